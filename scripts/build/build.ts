import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { buildAddon } from "../../packages/runtime/src/native/build.ts";
import { NativeUnavailable } from "../../packages/runtime/src/native/missing.ts";
import { filesUnder, fromRoot } from "../files.js";
import { step } from "../steps.ts";
import { bundleEditor, bundleRunner } from "./bundles.ts";

const parts: Readonly<Record<string, () => Promise<void>>> = {
  runner: bundleRunner,
  editor: bundleEditor,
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

/** See entry/library.js. */
function pointEntryAtBundle(): void {
  const file = fromRoot("entry/package.json");
  const text = `${JSON.stringify({ type: "module", imports: { "#library": "./built.js" } }, null, 2)}\n`;
  if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
}

/** Builds the named parts into dist/, but only those whose sources have changed. */
export async function build(names: readonly string[] = Object.keys(parts)): Promise<void> {
  if (names.includes("runner")) pointEntryAtBundle();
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
  await build();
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
