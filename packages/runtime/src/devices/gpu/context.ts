import { type Argument, type Call, type Library, output } from "./library.ts";
import type { Vendor } from "./vendor.ts";

type FunctionName = keyof Vendor["names"];

/** Calls on one device. The current device belongs to a thread, so every call here first selects it. */
export class Context {
  readonly vendor: Vendor;
  private readonly library: Library;
  private readonly select: Call;

  constructor(vendor: Vendor, library: Library, index: number) {
    this.vendor = vendor;
    this.library = library;
    this.select = vendor.open(library, index);
  }

  call(name: FunctionName, ...args: Argument[]): void {
    this.library.call(...this.select);
    this.library.call(this.vendor.names[name], ...args);
  }

  /** Calls a function that gives a handle through its first argument. */
  create(name: FunctionName, ...args: Argument[]): bigint {
    return output(BigUint64Array, (out) => this.call(name, out, ...args));
  }

  /** Never fails: after a fault on the device every call does, and the fault has been reported. */
  release(name: FunctionName, handle: Argument): void {
    this.library.status(...this.select);
    this.library.status(this.vendor.names[name], handle);
  }

  wait(...calls: readonly Call[]): Promise<void> {
    return this.library.wait(this.select, ...calls);
  }
}
