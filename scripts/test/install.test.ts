/** Installs the package as a stranger would: outside the checkout, in a path with spaces, and then read-only. */
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { connect } from "../../apps/runner/test/client.ts";
import { printedAddress } from "../../e2e/runner.ts";
import * as library from "../../packages/runtime/src/library.ts";
import { fromRoot } from "../files.js";

const scratch = mkdtempSync(join(tmpdir(), "warploom install "));
const nobody = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
const run = (command: string, args: string[], options = {}) =>
  promisify(execFile)(command, args, { maxBuffer: 2 ** 26, ...options });
const npm = (cwd: string, ...args: string[]) =>
  run("npm", [...args, "--no-audit", "--no-fund", "--prefer-offline"], { cwd });

function folder(name: string, mode = 0o755): string {
  const path = join(scratch, name);
  mkdirSync(path, { recursive: true });
  chmodSync(path, mode);
  return path;
}

const home = folder("home", 0o777);
const registry = (await run("npm", ["config", "get", "registry"], { cwd: scratch })).stdout.trim();
const network = Object.entries(process.env).filter(([name]) => /_proxy$|^NODE_EXTRA_CA_CERTS$/i.test(name));

/** A user with nothing but Node, the system's programs and a way to npm's registry. */
const stranger = (cwd: string, env = {}) => ({
  ...nobody,
  cwd,
  env: {
    ...Object.fromEntries(network),
    npm_config_registry: registry,
    PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
    HOME: home,
    ...env,
  },
});

/** A cache that spares a second build of the JavaScript, but has no addon. */
function cacheWithoutAddon() {
  const cache = folder("cache without addon", 0o777);
  symlinkSync(join(home, ".cache/warploom/builds"), join(cache, "builds"));
  return cache;
}
const noCompiler = { CXX: "no-such-compiler", WARPLOOM_CACHE: cacheWithoutAddon() };

/** The work tree as one commit, so that the test sees changes that are not committed yet. */
async function repository(): Promise<string> {
  const copy = folder("repository");
  const { stdout } = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: fromRoot(),
  });
  for (const file of stdout.split("\0").filter((name) => name && existsSync(fromRoot(name))))
    cpSync(fromRoot(file), join(copy, file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Everything"]])
    await run("git", args, { cwd: copy });
  return copy;
}

const program = `
import { loadKernel, type LaunchResult } from "warploom";
const kernel = await loadKernel("node_modules/warploom/examples/saxpy.loom.json");
const out = new Float32Array(3);
const result: LaunchResult = await kernel.launch({ grid: 1, block: 4, device: "cpu" }, 2, Float32Array.of(1, 2, 3), Float32Array.of(4, 5, 6), out);
// @ts-expect-error The types are real, so they refuse this.
result.kernelMs.toUpperCase;
console.log(out.join());
`;

let repositoryUrl: string;
beforeAll(async () => {
  chmodSync(scratch, 0o755);
  repositoryUrl = `git+file://${await repository()}`;
});
afterAll(async () => {
  await run("chmod", ["-R", "u+w", scratch]);
  await rm(scratch, { recursive: true, force: true });
});

const unbuilt = "a git URL, with scripts disabled";
const installers: Record<string, (project: string) => Promise<unknown>> = {
  "a git URL": (project) => npm(project, "install", "--omit=optional", repositoryUrl),
  [unbuilt]: (project) => npm(project, "install", "--omit=optional", "--ignore-scripts", repositoryUrl),
  async "a tarball, with scripts disabled"(project) {
    await npm(fromRoot(), "pack", "--pack-destination", project);
    const tarball = readdirSync(project).find((name) => name.endsWith(".tgz"));
    await npm(project, "install", "--omit=optional", "--ignore-scripts", `./${tarball}`);
  },
};

describe.each(Object.entries(installers))("installed from %s", (source, install) => {
  const project = folder(source);
  const command = join(project, "node_modules/.bin/warploom");
  const example = "node_modules/warploom/examples/saxpy.loom.json";
  const asUser = (env = {}) => stranger(project, env);

  beforeAll(async () => {
    writeFileSync(join(project, "package.json"), '{ "type": "module" }');
    await install(project);
    await run("chmod", ["-R", "a+rX,a-w", join(project, "node_modules")]);
  }, 600_000);

  test("runs an example on cpu", { timeout: 300_000 }, async () => {
    const { stdout } = await run(command, ["run", example, "--device", "cpu", "--json"], asUser());
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, diagnostics: [] });
  });

  async function serve(work: string): Promise<URL> {
    const runner = spawn(command, ["serve", "--no-open", "--port", "0", "--dir", work], asUser());
    const exit = once(runner, "exit");
    onTestFinished(async () => void (runner.kill("SIGINT"), await exit));
    return new URL(await printedAddress(runner.stdout));
  }

  test("serves the editor", async () => {
    const url = await serve(folder("work", 0o777));
    const page = await (await fetch(url)).text();
    const script = new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1]!, url);
    script.search = url.search;
    const response = await fetch(script);
    expect(response.headers.get("content-type")).toContain("javascript");
    // Vitest sets NODE_ENV, which must not choose React's development build.
    expect((await response.text()).includes("Download the React DevTools")).toBe(false);
  });

  // Root may write anything, so only a runner under another user can show this.
  test("does not save over a read-only file", async () => {
    const [work, path] = [folder(`${source} work`, 0o777), "kept.loom.json"];
    const text = readFileSync(join(project, example), "utf8");
    writeFileSync(join(work, path), text, { mode: 0o444 });
    const client = await connect(await serve(work));
    const { revision } = await client.ask({ type: "read", path }).first("file");
    const saving = client.ask({ type: "save", path, bytes: Buffer.from(`${text}\n`), replaces: revision });
    expect(await saving.outcome()).toBe("unwritable-file");
    expect(readFileSync(join(work, path), "utf8")).toBe(text);
  });

  test("gives a TypeScript program the library and its types", async () => {
    writeFileSync(join(project, "main.ts"), program);
    const options = ["--strict", "--module", "nodenext", "--target", "es2022", "main.ts"];
    await run(fromRoot("node_modules/.bin/tsc"), options, { cwd: project });
    expect((await run(process.execPath, ["main.js"], asUser())).stdout).toBe("6,9,12\n");
  });

  test("gives all of the library to require, and builds nothing more for it", async () => {
    const script =
      'Object.entries(require("warploom")).flatMap(([name, value]) => (value ? name : [])).join()';
    const env = source === unbuilt ? {} : { WARPLOOM_CACHE: join(scratch, "unwritable") };
    const { stdout, stderr } = await run(process.execPath, ["--print", script], asUser(env));
    expect(stdout.trim().split(",")).toEqual(Object.keys(library).sort());
    expect(stderr).not.toContain("Building");
  });

  test("loads a plugin that imports the library", async () => {
    cpSync(fromRoot("examples/plugin"), project, { recursive: true });
    const args = ["run", "ripple.loom.json", "--plugin", "plugin.js", "--json"];
    const { stdout } = await run(command, args, asUser());
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, diagnostics: [] });
  });

  if (source === unbuilt) {
    test("says why its first build fails, and leaves nothing of it", async () => {
      const cache = folder("failing", 0o777);
      const withoutNpm = asUser({ WARPLOOM_CACHE: cache, PATH: cache });
      await expect(run(process.execPath, [command, "--version"], withoutNpm)).rejects.toMatchObject({
        code: 2,
        stdout: "",
        stderr: expect.stringMatching(/spawn npm ENOENT\n.*could not build itself.*tarball/),
      });
      expect(readdirSync(join(cache, "builds"))).toEqual([]);
    });

    test("leaves nothing of a first build that Ctrl-C ends", async () => {
      const cache = folder("interrupted", 0o777);
      const child = spawn(command, ["--version"], { ...asUser({ WARPLOOM_CACHE: cache }), detached: true });
      child.stderr.on("data", (chunk) => /Installing/.test(chunk) && process.kill(-child.pid!, "SIGINT"));
      expect(await once(child, "close")).toEqual([null, "SIGINT"]);
      expect(readdirSync(join(cache, "builds"))).toEqual([]);
    });
  }

  test.each([
    ["compiler", noCompiler, /install g\+\+/],
    ["LLVM", { WARPLOOM_LLVM: "99" }, /install .*llvm/],
  ])("with no %s, runs on sim, exports, and says what to install", async (_, env, advice) => {
    const { stdout } = await run(command, ["run", example, "--json"], asUser(env));
    expect(JSON.parse(stdout)).toMatchObject({
      ok: true,
      diagnostics: [{ message: expect.stringMatching(advice) }],
    });
    expect((await run(command, ["export", example, "--to", "cuda"], asUser(env))).stdout).toContain(
      "__global__",
    );
  });
});

describe("installed globally from a git URL", () => {
  const prefix = folder("global");
  const install = (...flags: string[]) =>
    npm(scratch, "install", "--global", "--prefix", prefix, ...flags, repositoryUrl);

  test("is refused where npm would leave a broken link", async () => {
    await expect(install()).rejects.toThrow("Add --install-links");
  });

  test("runs an example on cpu, with --install-links", { timeout: 600_000 }, async () => {
    await install("--install-links", "--ignore-scripts");
    const root = join(prefix, "lib/node_modules/warploom");
    expect(readdirSync(join(root, "node_modules"))).toContain("node-addon-api");
    const args = ["run", "examples/saxpy.loom.json", "--device", "cpu", "--json"];
    const { stdout } = await run(join(prefix, "bin/warploom"), args, stranger(root));
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, diagnostics: [] });
  });
});
