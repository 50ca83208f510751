import { systemNames } from "../native/missing.ts";

/** By what is missing, then by the ID of os-release. */
const commands = {
  opencl: {
    debian: "sudo apt install ocl-icd-libopencl1 pocl-opencl-icd",
    fedora: "sudo dnf install ocl-icd pocl",
    arch: "sudo pacman -S ocl-icd pocl",
  },
  vulkan: {
    debian: "sudo apt install libvulkan1 mesa-vulkan-drivers",
    fedora: "sudo dnf install vulkan-loader mesa-vulkan-drivers",
    arch: "sudo pacman -S vulkan-icd-loader vulkan-driver",
  },
  cuda: {
    ubuntu: "sudo ubuntu-drivers install",
    debian: "sudo apt install nvidia-driver",
    arch: "sudo pacman -S nvidia-open",
  },
  hip: {
    debian: "sudo apt install libamdhip64-dev",
    fedora: "sudo dnf install rocm-hip",
    arch: "sudo pacman -S hip-runtime-amd",
  },
  lld: {
    debian: "sudo apt install lld",
    fedora: "sudo dnf install lld",
    arch: "sudo pacman -S lld",
    darwin: "brew install lld",
  },
  ocml: {
    debian: "sudo apt install '^rocm-device-libs'",
    fedora: "sudo dnf install rocm-device-libs",
    arch: "sudo pacman -S rocm-device-libs",
  },
  libdevice: {
    debian: "sudo apt install nvidia-cuda-toolkit",
    arch: "sudo pacman -S cuda",
  },
} satisfies Record<string, Record<string, string>>;

type Installable = keyof typeof commands;

export function installCommandFor(missing: Installable): string | undefined {
  const bySystem: Record<string, string | undefined> = commands[missing];
  return systemNames()
    .map((name) => bySystem[name])
    .find(Boolean);
}
