import type { Diagnostic, Dim3 } from "@warploom/ir";
import type { Site, Slot } from "../core/ir.ts";
import type { MappedText } from "../source-map.ts";

export const sourceTargets = ["cuda", "hip", "opencl", "wgsl"] as const;
export type SourceTarget = (typeof sourceTargets)[number];

export interface ExportOptions {
  /** Adds bounds checks, which write to a report buffer. */
  readonly checks?: boolean;
  /** WGSL's default workgroup size. The other targets take the block shape at launch. */
  readonly block?: Dim3;
}

export interface SourceExport {
  /** Present exactly when there is no error. */
  readonly code?: MappedText;
  readonly diagnostics: readonly Diagnostic[];
}

export interface DeviceSourceOptions {
  readonly checks: boolean;
  readonly block: Dim3;
  /** WGSL only: the size of dynamic shared memory, which is fixed when the shader is compiled. */
  readonly sharedBytes?: number;
  /** WGSL only: by parameter, a number that arrays have in common if they share one binding. By default none do. */
  readonly bindingOf?: readonly (number | undefined)[];
}

/**
 * A slot of the core kernel, or one that only a device needs. `offset` is where an array's element at index zero is
 * in its buffer or binding, in bytes: int64 for OpenCL and uint32 for WGSL. `dynamicShared` is OpenCL's `local`
 * pointer. On WGSL a grid may be several dispatches: `blockOffset` is added to the workgroup's id, and `gridDim` is
 * the whole grid's extent; both are int32.
 */
export type DeviceSlot =
  | Slot
  | Readonly<{ kind: "offset"; parameter: number }>
  | Readonly<{ kind: "dynamicShared" }>
  | Readonly<{ kind: "blockOffset" | "gridDim"; axis: 0 | 1 | 2 }>;

export interface DeviceSource extends MappedText {
  readonly entry: string;
  /**
   * OpenCL: the kernel's parameters in order, where a bool is one byte. WGSL: those that are not `data` or `report`
   * are, in order, the 32-bit words of the uniform buffer at binding 0.
   */
  readonly slots: readonly DeviceSlot[];
  /** WGSL only: the storage buffers of group 0. The report buffer's has no parameters. */
  readonly bindings: readonly Readonly<{
    binding: number;
    parameters: readonly number[];
    written: boolean;
  }>[];
  /** For `readReport`. */
  readonly sites: readonly Site[];
  /** Shared memory that the code declares beyond the program's own, for votes and warp operations. */
  readonly extraSharedBytes: number;
  /** Warnings about rules that the target cannot keep. */
  readonly diagnostics: readonly Diagnostic[];
}
