/** Where a kernel's variables and arrays are. */
import { alignmentOf, required, sizeOf, volume } from "@warploom/ir";
import type { Buffer, Slot, Variable } from "../core/ir.ts";
import { assignedBy, walkBlock } from "../core/walk.ts";
import { emitConvert } from "../llvm/arithmetic.ts";
import {
  escapeBytes,
  literal,
  llvmType,
  scalarOperand,
  storedType,
  typed,
  type Operand,
} from "../llvm/values.ts";
import { addressSpaces, type Pointer, type Writer } from "./writer.ts";

/** NVIDIA's limit on the constant memory of a module. Tables beyond it go to global memory. */
const constantBankBytes = 64 * 1024;

/** The register of a kernel parameter. */
export function slotRegister(slot: Slot, index: number): string {
  const { name } = "buffer" in slot ? slot.buffer : slot.variable;
  return `%${name.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_")}.arg${index}`;
}

export class Storage {
  private readonly w: Writer;
  private readonly stackSpace: number;
  private readonly buffers = new Map<Buffer, Pointer>();
  private readonly parameters = new Map<number, Operand>();
  /** The alloca of each variable that is assigned, after its type. LLVM turns them into registers. */
  private readonly cells = new Map<number, string>();
  private constantBytes = 0;

  /** Writes the start of the function. */
  constructor(w: Writer, stackSpace: number) {
    this.w = w;
    this.stackSpace = stackSpace;
    const { slots, buffers, body } = w.kernel;
    slots.forEach((slot, index) => this.receive(slot, slotRegister(slot, index)));
    for (const buffer of buffers) this.buffers.set(buffer, this.declare(buffer));
    walkBlock(body, (stmt) => assignedBy(stmt).forEach((variable) => this.addCell(variable)));
  }

  baseOf(buffer: Buffer): Pointer {
    return required(this.buffers.get(buffer), `the buffer ${buffer.name}`);
  }

  read({ id, name, type }: Variable): Operand {
    const cell = this.cells.get(id);
    if (cell) return scalarOperand(type, this.w.fn.assign(`load ${llvmType(type)}, ${cell}`, name));
    return this.parameters.get(id) ?? literal(0, type);
  }

  write({ id }: Variable, value: Operand): void {
    this.w.fn.emit(`store ${typed(value)}, ${required(this.cells.get(id))}`);
  }

  private receive(slot: Slot, text: string): void {
    if ("buffer" in slot) {
      this.buffers.set(slot.buffer, { space: addressSpaces.global, text });
    } else {
      const { id, type } = slot.variable;
      this.parameters.set(id, emitConvert(this.w.fn, scalarOperand(storedType(type), text), type));
    }
  }

  private addCell(variable: Variable): void {
    if (this.cells.has(variable.id)) return;
    const type = llvmType(variable.type);
    const cell = this.allocate(type, variable.name);
    this.cells.set(variable.id, `${this.w.pointers.type(this.stackSpace, type)} ${cell}`);
    this.write(variable, literal(0, variable.type));
  }

  private allocate(what: string, name: string): string {
    return this.w.fn.hoist(`alloca ${what}${this.stackSpace ? `, addrspace(${this.stackSpace})` : ""}`, name);
  }

  private declare({ name, space, element, shape, bytes = [] }: Buffer): Pointer {
    const { w, stackSpace } = this;
    const size = shape ? volume(shape) * sizeOf(element) : 0;
    // An array of no bytes would stand for dynamic shared memory.
    const type = `[${shape ? Math.max(size, 1) : 0} x i8]`;
    const align = `align ${alignmentOf(element)}`;
    if (space === "local") return w.bytesOf(this.allocate(`${type}, ${align}`, name), stackSpace, type);

    const define = (symbol: string, linkage: string, where: number, rest: string): Pointer => {
      w.fn.module.global(`${symbol} = ${linkage} addrspace(${where}) ${rest}`);
      return w.bytesOf(symbol, where, type);
    };
    const { global, shared, constant } = addressSpaces;
    if (!shape) return define("@__dynamic_shared", "external", shared, `global ${type}, align 16`);
    const symbol = `@${w.fn.name(name)}`;
    if (space === "shared") return define(symbol, "internal", shared, `global ${type} undef, ${align}`);
    this.constantBytes += size + alignmentOf(element);
    const contents = size > 0 ? `c"${escapeBytes(bytes)}"` : "zeroinitializer";
    const where = this.constantBytes <= constantBankBytes ? constant : global;
    return define(symbol, "internal", where, `constant ${type} ${contents}, ${align}`);
  }
}
