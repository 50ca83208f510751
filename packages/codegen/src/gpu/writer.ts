import type { ScalarName } from "@warploom/ir";
import type { Kernel } from "../core/ir.ts";
import type { FunctionBuilder } from "../llvm/builder.ts";
import { llvmType, scalarOperand, type Operand } from "../llvm/values.ts";

/** NVPTX and AMDGPU number these alike. */
export const addressSpaces = { global: 1, shared: 3, constant: 4 } as const;

/** An address of bytes. */
export interface Pointer {
  readonly space: number;
  readonly text: string;
}

/** Spells pointers as LLVM 15 and later do or, with their element types, as LLVM 14 does. */
export class Pointers {
  readonly typed: boolean;

  constructor(typed: boolean) {
    this.typed = typed;
  }

  type(space: number, element = "i8"): string {
    const qualifier = space === 0 ? "" : ` addrspace(${space})`;
    return this.typed ? `${element}${qualifier}*` : `ptr${qualifier}`;
  }
}

/** A kernel's function, with what both vendors' code needs beyond the plain builder. */
export class Writer {
  readonly fn: FunctionBuilder;
  readonly kernel: Kernel;
  readonly pointers: Pointers;
  /** Whether the code calls libdevice or OCML. */
  needsMathLibrary = false;

  constructor(fn: FunctionBuilder, kernel: Kernel, pointers: Pointers) {
    this.fn = fn;
    this.kernel = kernel;
    this.pointers = pointers;
  }

  /** The address of the first byte of a global or an alloca of the given type. */
  bytesOf(name: string, space: number, element: string): Pointer {
    const { pointers } = this;
    if (!pointers.typed) return { space, text: name };
    const cast = `bitcast ${pointers.type(space, element)} ${name} to ${pointers.type(space)}`;
    return { space, text: this.fn.hoist(cast) };
  }

  /** `index` steps of `bytes` further. */
  advance({ space, text }: Pointer, index: Operand, bytes = 1): Pointer {
    if (index.text === "0") return { space, text };
    const { fn, pointers } = this;
    const step = `[${bytes} x i8]`;
    const base = this.as({ space, text }, step);
    const indices = `${llvmType(index.type)} ${index.text}${pointers.typed ? ", i32 0" : ""}`;
    return { space, text: fn.pure(`getelementptr inbounds ${step}, ${base}, ${indices}`, "address") };
  }

  /** The pointer after its type, as the operand of an instruction on an `element`. */
  as({ space, text }: Pointer, element: string): string {
    const [from, to] = [this.pointers.type(space), this.pointers.type(space, element)];
    return `${to} ${from === to ? text : this.fn.pure(`bitcast ${from} ${text} to ${to}`)}`;
  }

  /** Calls an intrinsic whose result depends on other threads, and so is never reused. */
  cooperate(name: string, type: ScalarName, args: readonly Operand[]): Operand {
    return scalarOperand(type, this.fn.assign(this.callText(llvmType(type), name, args)));
  }

  perform(name: string, args: readonly Operand[] = []): void {
    this.fn.emit(this.callText("void", name, args));
  }

  /** Reads a register whose value lies from `lowest` up to, but not including, `limit`. */
  register(name: string, lowest: number, limit: number): Operand {
    const range = `!range !{i32 ${lowest}, i32 ${limit | 0}}`;
    return scalarOperand("int32", this.fn.pure(`${this.callText("i32", name, [])}, ${range}`));
  }

  private callText(result: string, name: string, args: readonly Operand[]): string {
    return this.fn.callText(
      result,
      name,
      args.map(({ type, text }) => [llvmType(type), text]),
    );
  }
}
