import { existsSync, readFileSync } from "node:fs";

/** Something that native code needs is not on this machine. The message says what; `install` mends it. */
export class NativeUnavailable extends Error {
  readonly install: string | undefined;

  constructor(message: string, install?: string) {
    super(message);
    this.name = "NativeUnavailable";
    this.install = install;
  }
}

/** By the ID or ID_LIKE of os-release, or by Node's name for the platform. */
const installCommands: Record<string, { compiler: string; llvm: string }> = {
  ubuntu: { compiler: "sudo apt install g++", llvm: "sudo apt install '^libllvm1[58](t64)?$'" },
  debian: { compiler: "sudo apt install g++", llvm: "sudo apt install libllvm19" },
  fedora: { compiler: "sudo dnf install gcc-c++", llvm: "sudo dnf install llvm-libs" },
  suse: { compiler: "sudo zypper install gcc-c++", llvm: "sudo zypper install llvm" },
  arch: { compiler: "sudo pacman -S gcc", llvm: "sudo pacman -S llvm-libs" },
  alpine: { compiler: "sudo apk add g++", llvm: "sudo apk add llvm" },
  darwin: { compiler: "xcode-select --install", llvm: "brew install llvm" },
  win32: {
    compiler: "pacman -S mingw-w64-ucrt-x86_64-gcc (in MSYS2)",
    llvm: "winget install LLVM.LLVM",
  },
};

export function installCommand(tool: "compiler" | "llvm"): string | undefined {
  const known = systemNames().find((name) => Object.hasOwn(installCommands, name));
  return known && installCommands[known]?.[tool];
}

export function systemNames(): string[] {
  if (!existsSync("/etc/os-release")) return [process.platform];
  const release = readFileSync("/etc/os-release", "utf8");
  return ["ID", "ID_LIKE"].flatMap(
    (key) => new RegExp(`^${key}="?([^"\\n]*)`, "m").exec(release)?.[1]?.split(" ") ?? [],
  );
}
