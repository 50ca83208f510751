import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { buildAddon } from "../../packages/runtime/src/native/build.ts";
import { NativeUnavailable } from "../../packages/runtime/src/native/missing.ts";
import { filesUnder } from "../files.ts";
import { fromRoot, step } from "../steps.ts";
import { bundleEditor, bundleRunner } from "./bundles.ts";

const parts: Readonly<Record<string, () => Promise<void>>> = {
  runner: bundleRunner,
  editor: bundleEditor,
  types: async () => (await import("./declarations.ts")).writeDeclarations(),
};

function fingerprint(part: string): string {
  const hash = createHash("sha256");
  const sources = filesUnder("packages", `apps/${part}`, "examples", "scripts/build");
  for (const file of ["package-lock.json", ...sources.filter((path) => !path.includes("/test/"))]) {
    const { size, mtimeMs } = statSync(fromRoot(file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest("hex");
}

/** Builds the named parts into dist/, but only those whose sources have changed. */
export async function build(names: readonly string[] = ["runner", "editor"]): Promise<void> {
  for (const [name, bundle] of Object.entries(parts)) {
    if (!names.includes(name)) continue;
    const stamp = fromRoot("dist", `.${name}-sources`);
    const sources = fingerprint(name);
    if (existsSync(stamp) && readFileSync(stamp, "utf8") === sources) continue;
    await step(`Building the ${name}`, bundle);
    mkdirSync(fromRoot("dist"), { recursive: true });
    writeFileSync(stamp, sources);
  }
}

/** An ordinary build keeps old chunks, which a running service may still load. A package starts from none. */
export async function buildForPackage(): Promise<void> {
  for (const file of filesUnder("dist").filter((path) => /^dist\/([^/]+\.js|\.runner-sources)$/.test(path)))
    rmSync(fromRoot(file));
  await build(Object.keys(parts));
}

/** Without a compiler everything but the native devices still works, so that is only a notice. */
export async function prepareAddon(): Promise<void> {
  try {
    await buildAddon(({ done, total, file }) =>
      console.error(`Compiling the native addon: ${file} (${done + 1} of ${total})`),
    );
  } catch (error) {
    if (!(error instanceof NativeUnavailable)) throw error;
    console.error(error.message);
  }
}
