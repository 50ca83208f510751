import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { hasCommand } from "../../../../scripts/test/needs.ts";

const version = "0.4.2";
const llvmConfig = "llvm-config-14";

/**
 * Installs and builds llvm-bindings in the user's cache, once, and returns the folder to put on NODE_PATH.
 * Returns nothing on a system without LLVM 14's headers, such as Debian 13.
 */
export function setUpLlvmBindings(): string | undefined {
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "warploom-tests");
  const folder = join(cache, `llvm-bindings-${version}`);
  if (!existsSync(folder)) {
    if (!hasCommand(llvmConfig) || !existsSync(join(ask("--includedir").join(" "), "llvm"))) return undefined;
    mkdirSync(cache, { recursive: true });
    const scratch = mkdtempSync(`${folder}-`);
    try {
      build(scratch);
      renameSync(scratch, folder);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }
  return join(folder, "node_modules");
}

function ask(...options: string[]): string[] {
  return execFileSync(llvmConfig, options, { encoding: "utf8" }).trim().split(/\s+/);
}

/** The package's own build downloads Node's headers and takes minutes; one translation unit takes seconds. */
function build(folder: string): void {
  const install = ["install", "--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund", "--silent"];
  execFileSync("npm", [...install, `llvm-bindings@${version}`], { stdio: "inherit" });

  const root = join(folder, "node_modules", "llvm-bindings");
  const sources = readdirSync(join(root, "src"), { recursive: true, encoding: "utf8" });
  const includes = sources.filter((file) => file.endsWith(".cpp")).map((file) => `#include "src/${file}"\n`);
  writeFileSync(join(root, "all.cpp"), includes.join(""));
  mkdirSync(join(root, "build"));

  const nodeHeaders = dirname(createRequire(import.meta.url).resolve("node-api-headers/package.json"));
  const flags = ["-std=c++17", "-w", "-shared", "-fPIC", "-DNAPI_VERSION=8", ...ask("--cppflags")];
  const headers = ["-Iinclude", "-I../node-addon-api", `-I${join(nodeHeaders, "include")}`];
  const output = ["-o", "build/llvm-bindings.node", ...ask("--ldflags", "--libs")];
  execFileSync("c++", [...flags, ...headers, "all.cpp", ...output], { cwd: root, stdio: "inherit" });
}
