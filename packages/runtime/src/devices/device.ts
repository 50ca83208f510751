/**
 * What a device does for the runtime. The runtime checks launch limits, skips empty launches, converts values to
 * their parameters' types and keeps order, so a device does none of that. A failure that the user can mend, such as
 * exhausted memory or an unsupported type, is a thrown DiagnosticError.
 */
import type {
  ArrayShape,
  Diagnostic,
  Dim3,
  Extensions,
  HostValue,
  LaunchLimits,
  LaunchShape,
  Program,
} from "@warploom/ir";

/** Quick work returns its result at once, which spares a small launch the cost of a promise. */
export type Awaitable<T> = T | Promise<T>;

export interface DeviceInfo {
  /** Such as `NVIDIA A100`. */
  readonly name: string;
  /** One line on the driver or compiler, such as `LLVM 19.1, 16 lanes, 8 threads`. */
  readonly details: string;
  readonly limits: LaunchLimits;
}

export type Discovery =
  | { readonly devices: readonly DeviceInfo[] }
  /** `missing` is a sentence that says why; `install` is a command that mends it. */
  | { readonly missing: string; readonly install?: string };

/** One kind of device. */
export interface Driver {
  /** A missing library or tool is an answer, not an exception. */
  discover(): Awaitable<Discovery>;
  /** Called at most once for each of the discovered devices. An idle device must not keep the process alive. */
  open(index: number): Awaitable<Device>;
}

export interface Device {
  /** Whether compiled code serves only the block shape and `overlapping` that it was compiled for. */
  readonly specialises: boolean;
  /** The contents are unspecified. `bytes` may be 0. */
  allocate(bytes: number): DeviceBuffer;
  createQueue(): Queue;
  compile(program: Program, options: CompileOptions): Awaitable<DeviceKernel>;
  /** Page-locks host memory, and returns what undoes that. Left out where copies gain nothing by it. */
  pin?(memory: Uint8Array): () => void;
}

export interface DeviceBuffer {
  /** Called once, when no operation is using the buffer. */
  release(): void;
}

export interface CompileOptions {
  readonly block: Dim3;
  /** False promises that no array which the kernel writes shares a buffer with another argument. */
  readonly overlapping: boolean;
  /** False lets the device leave out bounds checks, for timing. */
  readonly checked: boolean;
  readonly cache: CodeCache;
  /** The launch that asks for the code, which comes before its arrays are on the device. Later ones may differ. */
  readonly first?: { readonly args: readonly (ArrayShape | HostValue)[]; readonly shape: LaunchShape };
  /** What the program was typed with. An interpreter evaluates plugins' native functions by them. */
  readonly extensions?: Extensions;
}

export interface CodeCache {
  /**
   * The bytes that `build` made for this key, from disk if they are there. The key holds all that affects them: the
   * generated text, the compiler's version, the target and the flags.
   */
  remember(key: readonly (string | Uint8Array)[], build: () => Awaitable<Uint8Array>): Promise<Uint8Array>;
}

export interface DeviceKernel {
  /** Called once, when no launch is using the kernel. */
  release(): void;
}

/** An array in device memory. It never changes, and a device array passes the same object to every launch. */
export interface DeviceView extends ArrayShape {
  readonly buffer: DeviceBuffer;
  /** Where the element at index zero starts: a multiple of the element's alignment. */
  readonly byteOffset: number;
}

/** One for each of `program.wrapper.parameters`: a view for an array, and otherwise a value of exactly that type. */
export type DeviceArgument = DeviceView | HostValue;

export interface LaunchOutcome {
  /** Measured as near to the device as it allows. */
  readonly kernelMs: number;
  /** What went wrong in the kernel, such as `out-of-bounds` or `assertion`, each at its origin. */
  readonly diagnostics: readonly Diagnostic[];
  /** The lines that the kernel printed, without line ends. A device keeps at most `MAX_PRINTED_LINES`. */
  readonly printed: readonly string[];
  /** Set when it printed more than that. */
  readonly printedMore?: boolean;
}

export const MAX_PRINTED_LINES = 10_000;

/**
 * Each operation returns, or its promise settles, when the work is finished, and only then does the queue get the
 * next one. Several queues may be busy at once. Work that may take long must not block the event loop.
 */
export interface Queue {
  /** Offsets and lengths are any number of bytes above zero; they need not be multiples of 4. */
  write(buffer: DeviceBuffer, byteOffset: number, source: Uint8Array): Awaitable<void>;
  read(buffer: DeviceBuffer, byteOffset: number, target: Uint8Array): Awaitable<void>;
  /** Views may share a buffer and overlap, and may be empty. */
  launch(kernel: DeviceKernel, args: readonly DeviceArgument[], shape: LaunchShape): Awaitable<LaunchOutcome>;
  release(): void;
}
