/**
 * Runs the manual as a reader would, one page at a time in a folder that holds `examples` and the installed package.
 *
 * - In an `sh` block, each `warploom` or `npx warploom` command must exit with 0, or as `# exits with N` says. One that
 *   serves must print its address. One with `…` in it is a pattern, and is not run.
 * - `kernels.py` and `saxpy.loom.json` stand for the reader's own files, and are there too.
 * - A block whose first line is a comment with only a file's name is saved under that name first.
 * - A page's other `ts` blocks are one program, which must type-check and run.
 */
import { spawn, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, describe, expect, test } from "vitest";
import { build } from "../build/build.ts";
import { fromRoot } from "../files.js";

await build(["runner"]);
const scratch = mkdtempSync(join(tmpdir(), "warploom-docs-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
mkdirSync(join(scratch, "node_modules"));
symlinkSync(fromRoot(), join(scratch, "node_modules/warploom"));
for (const name of ["@types", "ndarray"])
  symlinkSync(fromRoot("node_modules", name), join(scratch, "node_modules", name));

const readersFiles = {
  "kernels.py":
    "from numba import cuda\n@cuda.jit\ndef scale(x):\n    i = cuda.grid(1)\n    if i < x.size:\n        x[i] *= 2\n",
  "saxpy.loom.json": readFileSync(fromRoot("examples/saxpy.loom.json")),
};

const pages = ["README.md", ...readdirSync(fromRoot("docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md") && existsSync(fromRoot(path)))
  .map((path) => {
    const markdown = readFileSync(fromRoot(path), "utf8");
    const blocks = [...markdown.matchAll(/^ *```(\w*)\n(.*?)^ *```/gms)].map(([, language, code]) => ({
      language,
      code: code!,
      file: /^(?:#|\/\/) ([\w-]+\.\w+)\n/.exec(code!)?.[1],
    }));
    const codeIn = (wanted: string) =>
      blocks.flatMap(({ language, code, file }) => (language === wanted && !file ? code : [])).join("\n");
    const commands =
      codeIn("sh")
        .replace(/\\\n\s*/g, "")
        .match(/(?<=^\s*(npx )?)warploom\b(?!.*…).*/gm) ?? [];
    const folder = join(scratch, path);
    mkdirSync(folder, { recursive: true });
    if (blocks.length > 0) cpSync(fromRoot("examples"), join(folder, "examples"), { recursive: true });
    for (const [name, content] of Object.entries(readersFiles)) writeFileSync(join(folder, name), content);
    for (const { file, code } of blocks) if (file) writeFileSync(join(folder, file), code);
    const program = codeIn("ts") && join(folder, "page.mts");
    if (program) writeFileSync(program, codeIn("ts"));
    return { path, folder, commands, program };
  });

async function carryOut(command: string, cwd: string) {
  const serves = /^warploom(\s+(serve|--(?!help|version)|#).*)?\s*$/.test(command);
  const line = command.replace("warploom", '"$0" "$1"').replace(/\s+#.*/, "");
  const script = serves ? `exec ${line} --no-open --port 0` : line;
  const child = spawn("sh", ["-c", script, process.execPath, fromRoot("bin/warploom.js")], { cwd });
  child.stdout.on(
    "data",
    (chunk) => serves && String(chunk).includes("?token=") && !child.killed && child.kill("SIGINT"),
  );
  const [status, errors] = await Promise.all([
    new Promise((resolve) => child.on("exit", resolve)),
    text(child.stderr),
  ]);
  return { status, errors };
}

function node(cwd: string, ...args: string[]): void {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
}

describe.each(pages.filter(({ commands, program }) => commands.length > 0 || program))(
  "$path",
  ({ folder, commands, program }) => {
    for (const command of commands) {
      test(command, async () => {
        const { status, errors } = await carryOut(command, folder);
        expect(status, errors).toBe(Number(/# .*exits with (\d)/.exec(command)?.[1] ?? 0));
      });
    }

    if (program)
      test("its TypeScript runs", () => node(folder, fromRoot("node_modules/tsx/dist/cli.mjs"), program));
  },
);

test("the TypeScript of every page fits the published types", () => {
  const flags =
    "--noEmit --strict --skipLibCheck --module nodenext --target es2023 --lib es2023 --types node";
  const programs = pages.flatMap(({ program }) => program || []);
  node(scratch, fromRoot("node_modules/typescript/bin/tsc"), ...flags.split(" "), ...programs);
});
