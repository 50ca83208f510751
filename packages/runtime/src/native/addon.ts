import { createRequire } from "node:module";
import { buildAddon } from "./build.ts";
import { NativeUnavailable } from "./missing.ts";

export interface Machine {
  readonly triple: string;
  readonly cpu: string;
  /** As LLVM spells them: `+avx2,-avx512f`. */
  readonly features: string;
}

export interface NativeCompileOptions extends Machine {
  readonly ir: string;
  /** LLVM's name for the back end of the triple. */
  readonly backEnd: string;
  /** Bitcode, from which only the functions that are called are linked. */
  readonly libraries: readonly Uint8Array[];
  /** A pipeline in the syntax of `opt -passes`, or nothing. */
  readonly passes: string;
  /** The effort of instruction selection and register allocation. */
  readonly level: 0 | 1 | 2 | 3;
  readonly largeCodeModel: boolean;
  readonly output: "ir" | "assembly" | "object";
}

/** Machine code in this process. native/thread_pool.h gives the signature of its entry. */
export interface NativeKernel {
  /** Runs every block on the calling thread, and returns the milliseconds that they took. */
  run(args: ArrayBuffer, report: ArrayBuffer, blocks: number, scratchBytes: number): number;
  /** The same on the pool. The caller keeps both buffers and all arrays alive until it settles. */
  start(
    args: ArrayBuffer,
    report: ArrayBuffer,
    blocks: number,
    scratchBytes: number,
    threads: number,
  ): Promise<number>;
  /** Frees the code, once any launch of it is over. Releasing twice is harmless. */
  release(): void;
}

/** `llvm` is the path of a libLLVM. Failures are thrown with LLVM's own message. */
export interface Addon {
  compile(llvm: string, options: NativeCompileOptions): Buffer;
  describeHost(llvm: string): Machine;
  findSymbols(library: string, names: readonly string[]): string[];
  readonly Kernel: new (
    llvm: string,
    backEnd: string,
    object: Uint8Array,
    entry: string,
    libraries: readonly string[],
  ) => NativeKernel;
  /** Zeroed, and aligned to a cache line. */
  allocate(bytes: number): ArrayBuffer;
  /** Detaches the buffer, so that its memory need not wait for the garbage collector. */
  free(buffer: ArrayBuffer): void;
  addressOf(bytes: Uint8Array): bigint;
  /** The functions of a GPU driver library that native/drivers/signatures.h lists for the API. */
  openDriver(api: string, file: string): unknown;
}

let loading: Promise<Addon> | undefined;

/** Builds the addon on first use. Rejects with `NativeUnavailable` where that cannot be done. */
export function loadAddon(): Promise<Addon> {
  return (loading ??= buildAddon().then(open));
}

function open(path: string): Addon {
  try {
    return createRequire(import.meta.url)(path) as Addon;
  } catch (error) {
    throw new NativeUnavailable(
      `The native addon does not load: ${(error as Error).message}. Delete ${path} to have it built again.`,
    );
  }
}
