import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import {
  type Addon,
  loadAddon,
  type Machine,
  type NativeCompileOptions,
  type NativeKernel,
} from "./addon.ts";
import { installCommand, NativeUnavailable } from "./missing.ts";

export type CompileOptions = Pick<NativeCompileOptions, "ir" | "output" | keyof Machine> &
  Partial<Pick<NativeCompileOptions, "libraries" | "passes" | "level" | "largeCodeModel">>;

export interface Llvm {
  readonly path: string;
  /** The major version. */
  readonly version: number;
  readonly host: Machine;
  /** Parses, verifies, links, optimises and emits. Throws LLVM's message. */
  compile(options: CompileOptions): Buffer;
  /** Links an object for the host. Symbols come from the libraries, then from the process. */
  load(object: Uint8Array, entry: string, libraries: readonly string[]): NativeKernel;
}

const oldestVersion = 15;

const backEnds: readonly (readonly [RegExp, string])[] = [
  [/^(x86_64|i.86)/, "X86"],
  [/^(aarch64|arm64)/, "AArch64"],
  [/^nvptx/, "NVPTX"],
  [/^amdgcn/, "AMDGPU"],
  [/^riscv/, "RISCV"],
  [/^powerpc/, "PowerPC"],
];

/**
 * The library that `choice` names, by its path or its major version; else the newest on the machine.
 * Rejects with `NativeUnavailable`.
 */
export async function loadLlvm(choice = process.env.WARPLOOM_LLVM): Promise<Llvm> {
  const paths = candidates(choice);
  const failures: string[] = [];
  for (const path of paths) {
    const addon = await loadAddon();
    try {
      return open(addon, path);
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  const wanted = choice ? `LLVM ${choice}` : `LLVM ${oldestVersion} or newer`;
  throw new NativeUnavailable(
    failures.length > 0
      ? `${wanted} could not be loaded: ${failures.join("; ")}`
      : `${wanted} was not found. If it is installed, set WARPLOOM_LLVM to the path of libLLVM.`,
    installCommand("llvm"),
  );
}

/** The major versions that are installed where this system keeps libraries, newest first. */
export function installedLlvmVersions(): number[] {
  return [...new Set(candidates(undefined).map(versionInPath))].filter((version) => version !== undefined);
}

function open(addon: Addon, path: string): Llvm {
  const host = addon.describeHost(path);
  const version = versionInPath(path) ?? oldestVersion;
  if (version < oldestVersion) throw new Error(`${path} is older than LLVM ${oldestVersion}`);
  return {
    path,
    version,
    host,
    compile: (options) =>
      addon.compile(path, {
        libraries: [],
        passes: "",
        level: 2,
        largeCodeModel: false,
        backEnd: backEndOf(options.triple),
        ...options,
      }),
    load: (object, entry, libraries) =>
      new addon.Kernel(path, backEndOf(host.triple), object, entry, libraries),
  };
}

function backEndOf(triple: string): string {
  return backEnds.find(([pattern]) => pattern.test(triple))?.[1] ?? "";
}

function candidates(choice: string | undefined): string[] {
  if (choice && !/^\d+$/.test(choice)) return [existsSync(choice) ? realpathSync(choice) : choice];
  const found = libraryFolders()
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /^(libLLVM[-.\d]*\.(so[.\d]*|dylib|dll)|LLVM-C\.dll)$/.test(name))
        .map((name) => join(folder, name)),
    )
    .filter((path) => existsSync(path))
    .map((path) => realpathSync(path));
  const rank = (path: string): number => versionInPath(path) ?? oldestVersion;
  return [...new Set(found)]
    .filter((path) => (choice ? versionInPath(path) === Number(choice) : rank(path) >= oldestVersion))
    .sort((a, b) => rank(b) - rank(a));
}

function libraryFolders(): string[] {
  if (process.platform === "darwin") return ["/opt/homebrew/opt/llvm/lib", "/usr/local/opt/llvm/lib"];
  if (process.platform === "win32") return [join(process.env.ProgramFiles ?? "", "LLVM", "bin")];
  const multiarch = `/usr/lib/${process.arch === "arm64" ? "aarch64" : "x86_64"}-linux-gnu`;
  const own = process.env.LD_LIBRARY_PATH?.split(":").filter(Boolean) ?? [];
  return [...own, multiarch, "/usr/lib64", "/usr/lib", "/usr/local/lib"];
}

/** From `libLLVM-15.so.1`, `libLLVM.so.19.1` or Homebrew's `llvm/19.1.7/lib`. */
function versionInPath(path: string): number | undefined {
  const match = /(?:LLVM-|LLVM\.so\.)(\d\d)[^/\\]*$/.exec(path) ?? /llvm[-@/](\d\d)/.exec(path);
  return match ? Number(match[1]) : undefined;
}
