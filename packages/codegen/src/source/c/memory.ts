/** Arrays and atomics in CUDA, HIP and OpenCL C. */
import { contiguousStrides, required, sizeOf, volume, type ScalarName } from "@warploom/ir";
import { bitcast, bitsOfValue, convert, isConstant } from "../../core/build.ts";
import type { Access, Atomic, Block, Buffer, Expr } from "../../core/ir.ts";
import { isFloat, unsignedOf } from "../../core/scalars.ts";
import { accessesIn, bodiesOf, buffersIn, callsIn } from "../../core/walk.ts";
import { atomicUpdate, simplestAtomic } from "../atomics.ts";
import {
  assignment,
  binary,
  braces,
  call,
  fill,
  from,
  prefix,
  primary,
  type Code,
  type Lines,
} from "../code.ts";
import { initializersOf } from "../constant-data.ts";
import type { Memory, Parameter, Unit } from "../dialect.ts";
import { axisIndices, flatIndex } from "../expressions.ts";
import { shortName } from "../helpers.ts";
import { Structs } from "../structs.ts";
import type { Flavor } from "./flavor.ts";

const cudaConstantBytes = 64 * 1024;

/** Whether an access indexes an array of fixed shape as it was declared. */
function followsShape({ buffer: { shape = [] }, offset, axes }: Access): boolean {
  const strides = contiguousStrides(shape);
  return (
    isConstant(offset, 0) &&
    axes.length === shape.length &&
    axes.every(
      ({ stride, extent }, axis) =>
        isConstant(stride, required(strides[axis])) && isConstant(extent, required(shape[axis])),
    )
  );
}

export class CMemory implements Memory {
  /** Gives the untyped dynamic shared memory, as the current function sees it. */
  dynamicShared: () => string = () =>
    this.unit.define("dynamic_shared", (name) => [
      `extern __shared__ __align__(16) unsigned char ${name}[];`,
    ]);
  private readonly unit: Unit;
  private readonly flavor: Flavor;
  private readonly structs: Structs;
  private readonly names = new Map<Buffer, string>();
  private readonly written = new Set<Buffer>();
  private readonly read = new Set<Buffer>();
  /** Those that have one axis in the code, whatever their shape. */
  private readonly flat = new Set<Buffer>();
  /** The shared arrays that several functions name. */
  private readonly common = new Set<Buffer>();

  constructor(unit: Unit, flavor: Flavor) {
    this.unit = unit;
    this.flavor = flavor;
    this.structs = new Structs(unit, {
      scalar: (type) => unit.dialect.syntax.type(type === "bool" ? "uint8" : type),
      array: ([name, type], lengths) => [name + lengths.map((length) => `[${length}]`).join(""), type],
      check: (name, bytes) =>
        flavor.isCpp ? [`static_assert(sizeof(${name}) == ${bytes}, "the layout of a NumPy record");`] : [],
    });
    const { functions } = unit.kernel;
    const seen = new Set<Buffer>();
    for (const body of bodiesOf(unit.kernel)) {
      for (const { kind, access } of accessesIn(body)) {
        if (kind !== "load") this.written.add(access.buffer);
        if (kind !== "store") this.read.add(access.buffer);
        if (!followsShape(access)) this.flat.add(access.buffer);
      }
      for (const { callee, buffers } of callsIn(body)) {
        const formals = required(functions.find(({ id }) => id === callee)).buffers;
        buffers.forEach((buffer, i) => {
          if (this.written.has(required(formals[i]))) this.written.add(buffer);
          this.read.add(buffer);
          this.flat.add(buffer);
        });
      }
      for (const buffer of buffersIn(body)) (seen.has(buffer) ? this.common : seen).add(buffer);
    }
  }

  load(access: Access): Code {
    const element = primary(this.element(access));
    return access.type === "bool" ? binary(element, "!=", primary("0")) : element;
  }

  store(access: Access, value: Expr): string {
    return assignment(this.element(access), this.unit.operand(value));
  }

  atomic({ op: given, access, expected, value, result }: Atomic): Code {
    const { unit, flavor } = this;
    const { type } = access;
    const op = simplestAtomic(given, value);
    const address = prefix("&", primary(this.element(access)));
    const operands = expected ? [expected, value] : [value];
    const builtin = flavor.atomic(op, type);
    if (builtin) return call(builtin, address, ...operands.map((operand) => unit.expression(operand)));
    const word = unsignedOf(type);
    const sameOnBits = op === "exch" || (!isFloat(type) && op !== "min" && op !== "max");
    const onBits = sameOnBits ? flavor.atomic(op, word) : undefined;
    if (!onBits) return call(this.atomicLoop(op, access), address, unit.operand(value));
    const bits = operands.map((operand) => unit.expression(bitsOfValue(operand)));
    const old = call(onBits, prefix(`(${this.pointer(access.buffer, word)})`, address), ...bits);
    return result ? this.atomicResult(old, word, type) : old;
  }

  declarations(body: Block, formals: readonly Buffer[]): Lines {
    const { kernel } = this.unit;
    return [...buffersIn(body)].flatMap((buffer) => {
      if (!kernel.buffers.includes(buffer) || formals.includes(buffer)) return [];
      const atFileScope =
        buffer.space === "constant" ||
        (this.flavor.isCpp && buffer.space === "shared" && buffer.shape && this.common.has(buffer));
      const write = (name: string): Lines => from([buffer.at], this.declaration(buffer, name));
      const name = atFileScope
        ? this.unit.define(buffer.name, write, `buffer ${buffer.id}`)
        : this.unit.names.local(buffer.name);
      this.names.set(buffer, name);
      return atFileScope ? [] : write(name);
    });
  }

  parameter(buffer: Buffer, written = this.written.has(buffer)): Parameter {
    const name = this.unit.names.local(buffer.name);
    this.names.set(buffer, name);
    const qualifier = written || (buffer.space === "constant" && !this.flavor.isCpp) ? "" : "const ";
    return [name, `${this.qualifier(buffer)}${qualifier}${this.structs.typeName(buffer.element)}*`];
  }

  argument(buffer: Buffer): Code {
    return primary(required(this.names.get(buffer), buffer.name));
  }

  private qualifier({ space }: Buffer): string {
    return this.flavor.isCpp ? "" : this.flavor.spaces[space];
  }

  private pointer(buffer: Buffer, type: ScalarName): string {
    return `${this.qualifier(buffer)}${this.unit.dialect.syntax.type(type)}*`;
  }

  private element(access: Access): string {
    const { unit } = this;
    const { buffer } = access;
    const nested = buffer.shape && buffer.shape.length > 1 && !buffer.bytes && !this.flat.has(buffer);
    const indices = nested ? axisIndices(unit, access) : [flatIndex(unit, access)];
    const subscripts = indices.map((index) => `[${unit.operand(index).text}]`).join("");
    return this.argument(buffer).text + subscripts + this.structs.path(access);
  }

  private declaration(buffer: Buffer, name: string): Lines {
    const { flavor, unit } = this;
    const { shape, space } = buffer;
    const type = this.structs.typeName(buffer.element);
    const unread = flavor.isCpp && !this.read.has(buffer) ? "[[maybe_unused]] " : "";
    if (!shape) {
      const pointer = `${this.qualifier(buffer)}${type}*`;
      return [`${pointer} const ${name} = (${pointer})${this.dynamicShared()};`];
    }
    const lengths = this.flat.has(buffer) || buffer.bytes || shape.length === 0 ? [volume(shape)] : shape;
    const array = `${type} ${name}${lengths.map((length) => `[${Math.max(length, 1)}]`).join("")}`;
    if (!buffer.bytes) return [`${unread}${flavor.spaces[space]}${array};`];
    const values = initializersOf(buffer, {
      // In OpenCL, NAN is no constant expression.
      scalar: (value, scalar) =>
        Number.isNaN(value) && !flavor.isCpp
          ? "0.0f / 0.0f"
          : unit.dialect.syntax.literal(value, scalar).text,
      compound: (_, parts) => `{${parts.join(", ")}}`,
    });
    const total = unit.kernel.buffers.reduce(
      (bytes, other) => bytes + (other.bytes?.length ?? 0) + sizeOf(other.element),
      0,
    );
    const home =
      flavor.isCpp && total > cudaConstantBytes ? "static __device__ const " : flavor.spaces[space];
    return braces([`${home}${array} =`], values.length > 0 ? fill(values) : ["0"], "};");
  }

  private atomicResult(old: Code, word: ScalarName, type: ScalarName): Code {
    return this.unit.expression(bitcast(this.unit.embed(old, word), type));
  }

  /** The first guess at the element is 0, because a plain read of it would race with the other atomics. */
  private atomicLoop(op: Atomic["op"], { buffer, type }: Access): string {
    const { unit, flavor } = this;
    const { syntax } = unit.dialect;
    const word = unsignedOf(type);
    const name = [
      "atomic",
      op,
      ...(flavor.isCpp ? [] : [flavor.spaces[buffer.space].trim()]),
      shortName(type),
    ].join("_");
    return unit.define(name, (given) => {
      const named = (text: string, of: ScalarName): Expr => unit.embed(primary(text), of);
      const next = atomicUpdate(
        required(op === "cas" ? undefined : op),
        named("old", type),
        named("value", type),
      );
      const swap = call(
        required(flavor.atomic("cas", word)),
        `(${this.pointer(buffer, word)})address`,
        "expected",
        unit.expression(convert(bitsOfValue(next), word)),
      );
      const parameters: Parameter[] = [
        ["address", this.pointer(buffer, type)],
        ["value", syntax.type(type)],
      ];
      return braces(syntax.signature(given, parameters, syntax.type(type)), [
        `${syntax.type(word)} expected = 0;`,
        ...braces(
          [syntax.forever],
          [
            `const ${syntax.type(type)} old = ${this.atomicResult(primary("expected"), word, type).text};`,
            `const ${syntax.type(word)} found = ${swap.text};`,
            "if (found == expected) { return old; }",
            "expected = found;",
          ],
        ),
      ]);
    });
  }
}
