import { fromRoot } from "../files.js";

/** The bundled CommonJS packages call `require`, which an ES module lacks. */
const requireShim = `import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);`;

export async function bundleRunner(): Promise<void> {
  const { build } = await import("esbuild");
  const external = ["webgpu", "llvm-bindings"];
  const common = {
    absWorkingDir: fromRoot(),
    bundle: true,
    platform: "node",
    target: "node20.19",
    logLevel: "warning",
  } as const;
  await build({
    ...common,
    entryPoints: {
      cli: "apps/runner/src/cli.ts",
      worker: "apps/runner/src/worker.ts",
      library: "packages/runtime/src/library.ts",
    },
    outdir: "dist",
    // The entries share their modules, so a plugin that imports the library meets the runner's own.
    splitting: true,
    format: "esm",
    external,
    banner: { js: requireShim },
  });
  // The script that apps/runner/src/quick-start.ts runs.
  await build({
    ...common,
    entryPoints: ["apps/runner/src/commands/main.ts"],
    outfile: "dist/commands.cjs",
    format: "cjs",
    minifyWhitespace: true,
    lineLimit: 200,
    external: [...external, "./serve.ts"],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "scriptUrl" },
    banner: { js: '"use strict";' },
  });
}

export async function bundleEditor(): Promise<void> {
  // Vite bundles React's slow development build under any other value.
  process.env.NODE_ENV = "production";
  const { build } = await import("vite");
  await build({ configFile: fromRoot("apps/editor/vite.config.ts"), logLevel: "warn" });
}
