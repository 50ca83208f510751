import { walk, type Program } from "@warploom/ir";

/** What a device promises. It must run every kernel within that, and may refuse the rest as `unsupported`. */
export interface Profile {
  /** Numbers other than bool, int32, uint32, float32 and complex64. */
  readonly allTypes: boolean;
  /** NaN, infinity, subnormal numbers, and division and square roots that round correctly. */
  readonly ieee: boolean;
  readonly warps: boolean;
  /** Fences, and loops that wait for another thread. */
  readonly locks: boolean;
  /** The relative error allowed in a float32 math function. */
  readonly mathTolerance: number;
}

export const fullProfile: Profile = {
  allTypes: true,
  ieee: true,
  warps: true,
  locks: true,
  mathTolerance: 1e-6,
};

const profiles: Record<string, Profile> = {
  opencl: { ...fullProfile, locks: false, mathTolerance: 4e-6 },
  webgpu: { allTypes: false, ieee: false, warps: true, locks: false, mathTolerance: 2e-3 },
};

export function profileOf(device: string): Profile {
  return profiles[device.split(":")[0]!] ?? fullProfile;
}

export function mayRefuse(profile: Profile, program: Program): boolean {
  const kinds = new Set<string>();
  for (const fn of [program.kernel, ...program.functions]) walk(fn.body, ({ kind }) => kinds.add(kind));
  const otherTypes = /"name":"(u?int(8|16|64)|float64|complex128)"/.test(JSON.stringify(program));
  return (
    (!profile.allTypes && otherTypes) ||
    (!profile.warps && kinds.has("Warp")) ||
    (!profile.locks && kinds.has("Fence"))
  );
}
