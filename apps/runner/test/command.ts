/** Runs the built command, as a user does. */
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll } from "vitest";
import { build } from "../../../scripts/build/build.ts";
import { fromRoot } from "../../../scripts/files.js";

await build(["runner"]);

export const example = (name: string) => fromRoot("examples", `${name}.loom.json`);

/** A folder with these files, which lasts for the test file. Its path has a space in it. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "warploom test-")));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function start(
  cwd: string,
  args: string[],
  env: NodeJS.ProcessEnv = {},
): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [fromRoot("bin/warploom.js"), ...args], {
    cwd,
    // Nothing here uses TLS, and reading extra certificates is a third of a start.
    env: { ...process.env, NO_COLOR: "", FORCE_COLOR: "", NODE_EXTRA_CA_CERTS: undefined, ...env },
  });
}

/** The exit status, or the name of the signal that ended it. */
export function exitOf(child: ChildProcessWithoutNullStreams): Promise<number | string | null> {
  return new Promise((resolve) => child.on("exit", (status, signal) => resolve(signal ?? status)));
}

export async function finish(child: ChildProcessWithoutNullStreams) {
  const [status, stdout, stderr] = await Promise.all([exitOf(child), text(child.stdout), text(child.stderr)]);
  return { status, stdout, stderr };
}

export const kernels = `
from numba import cuda, float32

@cuda.jit
def scale(a, x, out):
    i = cuda.grid(1)
    if i < out.size:
        out[i] = a * x[i]

@cuda.jit
def bump(x):
    x[cuda.grid(1)] += 1

@cuda.jit
def forever(x):
    while x[0] >= 0:
        x[1] += 1

@cuda.jit
def chatter(x):
    print(cuda.grid(1))

@cuda.jit
def keep(value, out):
    out[0] = value

@cuda.jit
def dynamic(out):
    out[0] = cuda.shared.array(0, float32).size
`;
