import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { refuse } from "@warploom/ir";
import { installCommandFor } from "./install-commands.ts";

interface Part {
  /** The environment variable that gives its path, and so ends the search. */
  readonly variable: string;
  /** What it is needed for, as the start of a sentence. */
  readonly need: string;
  candidates(llvmVersion: number): string[];
}

const parts = {
  libdevice: {
    variable: "WARPLOOM_LIBDEVICE",
    need: "Math functions on NVIDIA GPUs need libdevice.10.bc from the CUDA toolkit",
    candidates: () => [
      ...cudaRoots().map((root) => join(root, "nvvm", "libdevice", "libdevice.10.bc")),
      "/usr/lib/nvidia-cuda-toolkit/libdevice/libdevice.10.bc",
    ],
  },
  ocml: {
    variable: "WARPLOOM_OCML",
    need: "Math functions on AMD GPUs need ocml.bc from the ROCm device libraries",
    // LLVM reads the bitcode of earlier releases only.
    candidates: (llvmVersion) =>
      [
        ...rocmRoots(),
        ...descending(llvmVersion).flatMap((version) => [
          `/usr/lib/llvm-${version}/lib/clang/${version}`,
          `/usr/lib64/rocm/llvm/lib/clang/${version}/lib`,
          `/usr/lib/clang/${version}`,
        ]),
        ...entriesOf("/usr/lib").filter((folder) => folder.endsWith("-linux-gnu")),
      ].map((root) => join(root, "amdgcn", "bitcode", "ocml.bc")),
  },
  lld: {
    variable: "WARPLOOM_LLD",
    need: "An AMD code object needs the linker ld.lld",
    candidates: (llvmVersion) => [
      ...onPath("ld.lld"),
      ...rocmRoots()
        .flatMap((root) => [join(root, "llvm", "bin"), join(root, "bin")])
        .map((bin) => program(bin, "ld.lld")),
      ...descending(llvmVersion).flatMap((version) => onPath(`ld.lld-${version}`)),
    ],
  },
} satisfies Record<string, Part>;

/** The path of a file that the vendor ships, or a diagnostic that says how to get it. */
export function locate(name: keyof typeof parts, llvmVersion: number): string {
  const { variable, need, candidates }: Part = parts[name];
  const chosen = process.env[variable];
  const found = (chosen ? [chosen] : candidates(llvmVersion)).find((path) => existsSync(path));
  if (found) return found;
  if (chosen) refuse("missing-tool", `${need}, but ${variable} names ${chosen}, which does not exist.`);
  const command = installCommandFor(name);
  const install = command ? `Install it with \`${command}\`` : "Install it";
  return refuse("missing-tool", `${need}, which was not found. ${install}, or set ${variable} to its path.`);
}

export function findPtxas(): string | undefined {
  const candidates = [...onPath("ptxas"), ...cudaRoots().map((root) => program(join(root, "bin"), "ptxas"))];
  return candidates.find((path) => existsSync(path));
}

export function cudaRoots(): string[] {
  const { CUDA_HOME, CUDA_PATH, CONDA_PREFIX } = process.env;
  const ofNvcc = onPath("nvcc")
    .filter((path) => existsSync(path))
    .map((path) => dirname(dirname(realpathSync(path))));
  return [
    CUDA_HOME,
    CUDA_PATH,
    ...ofNvcc,
    CONDA_PREFIX,
    "/usr/local/cuda",
    "/opt/cuda",
    "/usr/lib/cuda",
  ].filter((root): root is string => Boolean(root));
}

function rocmRoots(): string[] {
  return [process.env.ROCM_PATH, process.env.HIP_PATH, "/opt/rocm"].filter((root): root is string =>
    Boolean(root),
  );
}

function program(folder: string, name: string): string {
  return join(folder, process.platform === "win32" ? `${name}.exe` : name);
}

function onPath(name: string): string[] {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => program(folder, name));
}

function entriesOf(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

/** From this version down to 14. */
function descending(version: number): number[] {
  return Array.from({ length: version - 13 }, (_, index) => version - index);
}
