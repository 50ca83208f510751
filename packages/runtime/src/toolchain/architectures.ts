import { refuse } from "@warploom/ir";
import type { Machine } from "../native/addon.ts";

/** Each architecture, the PTX version that it needs here, and the first LLVM that knows both. In rising order. */
const nvidia = [
  { sm: 60, ptx: 70, llvm: 15 },
  { sm: 70, ptx: 70, llvm: 15 },
  { sm: 75, ptx: 70, llvm: 15 },
  { sm: 80, ptx: 70, llvm: 15 },
  { sm: 86, ptx: 71, llvm: 15 },
  { sm: 89, ptx: 78, llvm: 16 },
  { sm: 90, ptx: 78, llvm: 16 },
  { sm: 100, ptx: 86, llvm: 21 },
  { sm: 120, ptx: 87, llvm: 21 },
];

/** By the first LLVM that knows them. LLVM aborts on a processor that it does not know, so none is passed on trust. */
const amd: Readonly<Record<number, string>> = {
  15: "900 902 904 906 908 909 90a 90c 1010 1011 1012 1013 1030 1031 1032 1033 1034 1035 1036 1100 1101 1102 1103",
  17: "942 1150 1151",
  19: "1152 1200 1201",
  20: "950 1153",
};

/** A driver compiles PTX for any later GPU, so an architecture that this LLVM lacks gets the nearest earlier one. */
function nvidiaMachine(arch: string, llvmVersion: number): Machine {
  const wanted = Number(/^sm_(\d{2,3})[af]?$/.exec(arch)?.[1]);
  const best = nvidia.findLast(({ sm, llvm }) => sm <= wanted && llvm <= llvmVersion);
  if (!best)
    refuse("unsupported", `${arch} is not an NVIDIA architecture from sm_60 on. Name one such as sm_80.`);
  return { triple: "nvptx64-nvidia-cuda", cpu: `sm_${best.sm}`, features: `+ptx${best.ptx}` };
}

function amdMachine(arch: string, llvmVersion: number): Machine {
  const known = Object.entries(amd).flatMap(([llvm, list]) =>
    list.split(" ").map((number) => ({ name: `gfx${number}`, llvm: Number(llvm) })),
  );
  const found = known.find(({ name }) => name === arch);
  if (!found) {
    const names = known.map(({ name }) => name).join(", ");
    refuse("unsupported", `${arch} is not an AMD architecture that Warploom knows. Name one of ${names}.`);
  }
  if (found.llvm > llvmVersion) {
    refuse(
      "unsupported",
      `${arch} needs LLVM ${found.llvm} or newer, and this is LLVM ${llvmVersion}. Install one.`,
    );
  }
  return { triple: "amdgcn-amd-amdhsa", cpu: arch, features: "" };
}

export const vendors = {
  nvidia: { machine: nvidiaMachine, defaultArch: "sm_80" },
  amd: { machine: amdMachine, defaultArch: "gfx90a" },
} as const;

export type VendorName = keyof typeof vendors;

export function vendorOf(arch: string): VendorName {
  return arch.startsWith("gfx") ? "amd" : "nvidia";
}
