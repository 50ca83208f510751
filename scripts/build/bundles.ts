import { fromRoot } from "../steps.ts";

/** The bundled CommonJS packages call `require`, which an ES module lacks. */
const requireShim = `import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);`;

export async function bundleRunner(): Promise<void> {
  const { build } = await import("esbuild");
  await build({
    absWorkingDir: fromRoot(),
    entryPoints: {
      cli: "apps/runner/src/cli.ts",
      worker: "apps/runner/src/worker.ts",
      library: "packages/runtime/src/library.ts",
    },
    outdir: "dist",
    bundle: true,
    // A command loads only the chunks that it needs, which keeps its start fast.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    external: ["webgpu", "llvm-bindings"],
    banner: { js: requireShim },
    logLevel: "warning",
  });
}

export async function bundleEditor(): Promise<void> {
  const { build } = await import("vite");
  await build({ configFile: fromRoot("apps/editor/vite.config.ts"), logLevel: "warn" });
}
