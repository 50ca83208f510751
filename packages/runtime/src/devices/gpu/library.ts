import { DiagnosticError, refuse } from "@warploom/ir";
import { loadAddon } from "../../native/addon.ts";
import { NativeUnavailable } from "../../native/missing.ts";
import { installCommandFor } from "../../toolchain/install-commands.ts";
import type { Discovery } from "../device.ts";

/**
 * An argument of a C function. Where it takes a pointer, a bigint is an address or a handle, a string ends in a zero
 * byte, a typed array is its memory, and a list is an array of pointers.
 */
export type Argument = number | bigint | string | null | NodeJS.TypedArray | readonly Argument[];
/** The name is one of those in native/drivers/signatures.h. */
export type Call = readonly [name: string, ...args: Argument[]];

interface NativeLibrary {
  /** The function's status, or the address that it returned. */
  call(call: Call): bigint;
  /** Makes the calls in order on a thread of their own, up to the first whose status is not zero. */
  callInBackground(calls: readonly Call[]): Promise<number[]>;
  readString(address: bigint): string;
}

export interface Api {
  readonly id: "opencl" | "cuda" | "hip";
  readonly title: string;
  /** The environment variable that names the library, in place of `files`. */
  readonly variable: string;
  /** The library's names, in the order to try. */
  readonly files: Partial<Record<NodeJS.Platform, readonly string[]>>;
  /** A sentence on how to get the library. */
  readonly advice: string;
  /** What to tell the user about the statuses that they can do something about. */
  readonly failures: Readonly<Record<number, { readonly code: string; readonly advice: string }>>;
  describe(status: number, library: Library): string;
}

/** A vendor's library, whose failures become diagnostics. */
export class Library {
  readonly native: NativeLibrary;
  private readonly api: Api;

  constructor(api: Api, native: NativeLibrary) {
    this.api = api;
    this.native = native;
  }

  status(...call: Call): number {
    return Number(this.native.call(call));
  }

  call(...call: Call): void {
    this.check(call[0], this.status(...call));
  }

  /** For work that waits for the device. */
  async wait(...calls: readonly Call[]): Promise<void> {
    const statuses = await this.native.callInBackground(calls);
    statuses.forEach((status, index) => this.check(calls[index]?.[0] ?? "", status));
  }

  check(name: string, status: number): void {
    if (status === 0) return;
    const known = this.api.failures[status];
    const fact = `${this.api.title} failed in ${name}: ${this.api.describe(status, this)} (${status}).`;
    refuse(known?.code ?? "device-error", known ? `${fact} ${known.advice}` : fact);
  }
}

/** Rejects with `NativeUnavailable`. */
export async function openLibrary(api: Api): Promise<Library> {
  const addon = await loadAddon();
  const chosen = process.env[api.variable];
  const reasons: string[] = [];
  for (const file of chosen ? [chosen] : (api.files[process.platform] ?? [])) {
    try {
      return new Library(api, addon.openDriver(api.id, file) as NativeLibrary);
    } catch (error) {
      reasons.push((error as Error).message);
    }
  }
  const reason = reasons.find((text) => !text.includes("No such file")) ?? (chosen && reasons[0]);
  const fact = reason ? `does not load (${reason})` : "is not installed";
  throw new NativeUnavailable(`The ${api.title} library ${fact}. ${api.advice}`, installCommandFor(api.id));
}

/** The text up to the first zero byte. */
export function cString(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end)).trim();
}

/** The one value that a C function writes through a pointer. */
export function output<Out extends NodeJS.TypedArray>(
  Kind: new (length: number) => Out,
  fill: (out: Out) => void,
): Out[number] {
  const out = new Kind(1);
  fill(out);
  return out[0] as Out[number];
}

/** Turns a missing library, or a driver that fails to start, into an answer. */
export async function discovery(find: () => Promise<Discovery>): Promise<Discovery> {
  try {
    return await find();
  } catch (error) {
    if (error instanceof NativeUnavailable) return { missing: error.message, install: error.install };
    if (error instanceof DiagnosticError) return { missing: error.message };
    throw error;
  }
}
