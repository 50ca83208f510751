import { alignUp, diagnostic, required, sizeOf, type ScalarName, type Type } from "@warploom/ir";
import { add, bitcast, bitsOfValue, constant, convert, mul, pathOffset, plain } from "../../core/build.ts";
import type { Access, Atomic, Block, Buffer, Expr } from "../../core/ir.ts";
import { bitsOf, isIntegral } from "../../core/scalars.ts";
import { buffersIn } from "../../core/walk.ts";
import { atomicUpdate, simplestAtomic } from "../atomics.ts";
import { assignment, braces, call, fill, from, primary, type Code, type Lines } from "../code.ts";
import { initializersOf } from "../constant-data.ts";
import { notLowered, type Memory, type Unit } from "../dialect.ts";
import { flatIndex } from "../expressions.ts";
import { atRunTime, shortName } from "../helpers.ts";
import { Structs } from "../structs.ts";
import type { Region } from "./regions.ts";
import { typeName } from "./syntax.ts";

// prettier-ignore
const builtinAtomics: Partial<Record<Atomic["op"], string>> = {
  add: "atomicAdd", sub: "atomicSub", min: "atomicMin", max: "atomicMax", and: "atomicAnd", or: "atomicOr",
  xor: "atomicXor", exch: "atomicExchange",
};

/** The most that every WebGPU implementation takes in one array's constructor. */
const longestConstant = 2047;
const longestConstantInDawn = 32767;

export class WgslMemory implements Memory {
  /** For a device: where each array starts in its binding, in bytes. */
  readonly offsets = new Map<Buffer, Expr>();
  private readonly unit: Unit;
  private readonly regions: readonly Region[];
  private readonly structs: Structs;
  private readonly names = new Map<Region, string>();

  constructor(unit: Unit, regions: readonly Region[]) {
    this.unit = unit;
    this.regions = regions;
    this.structs = new Structs(unit, {
      scalar: typeName,
      array: ([name, type], lengths) => [
        name,
        lengths.reduceRight((item, length) => `array<${item}, ${length}>`, type),
      ],
    });
  }

  nameOf(region: Region): string {
    const { names } = this.unit;
    const [first] = region.buffers;
    const name =
      this.names.get(region) ??
      (region.space === "function" ? names.local(first.name) : names.global(first.name));
    this.names.set(region, name);
    return name;
  }

  /** `length` is needed only where the launch decides it. */
  typeOf(region: Region, length: number | string | undefined = region.length): string {
    const item = region.element ? this.structs.typeName(region.element) : "u32";
    return `array<${region.atomic ? `atomic<${item}>` : item}${length === undefined ? "" : `, ${length}`}>`;
  }

  /** Of an array of fixed shape. */
  declaration(region: Region): Lines {
    const name = this.nameOf(region);
    const {
      space,
      buffers: [buffer],
    } = region;
    if (space !== "const")
      return from(
        [buffer.at],
        [`var${space === "function" ? "" : `<${space}>`} ${name}: ${this.typeOf(region)};`],
      );
    const values = region.element ? this.elements(buffer) : wordsOf(required(buffer.bytes));
    if (values.length > longestConstant) {
      const refused = values.length > longestConstantInDawn;
      const message = `The constant array ${buffer.name} has ${values.length} items, more than ${refused ? "WGSL takes" : "some WebGPU implementations take"}. Pass it as an argument.`;
      this.unit.report(diagnostic(refused ? "error" : "warning", "unsupported", message, buffer.at));
    }
    return from(
      [buffer.at],
      [`const ${name} = ${this.typeOf(region)}(`, ...fill(values).map((line) => `  ${line}`), ");"],
    );
  }

  declarations(body: Block): Lines {
    const used = buffersIn(body);
    return this.regions
      .filter(({ space, buffers }) => space === "function" && used.has(buffers[0]))
      .flatMap((region) => this.declaration(region));
  }

  load(access: Access): Code {
    const { unit } = this;
    const region = this.regionOf(access);
    const { type } = access;
    if (bitsOf(type) >= 32) {
      const stored = this.read(region, this.cell(region, access));
      return region.element ? stored : unit.expression(bitcast(unit.embed(stored, "uint32"), type));
    }
    const reader = this.define(region, "bytes_of", { address: "u32" }, "u32", ({ address }) => [
      `return ${this.read(region, `${this.nameOf(region)}[${address} / 4]`).text} >> (${address} % 4 * 8);`,
    ]);
    const word = unit.embed(call(reader, this.address(access)), "uint32");
    return unit.expression(convert(convert(word, type === "bool" ? "uint8" : type), type));
  }

  store(access: Access, value: Expr): string {
    const { unit } = this;
    const region = this.regionOf(access);
    const bits = bitsOf(access.type);
    if (bits >= 32) {
      const [cell, stored] = [
        this.cell(region, access),
        unit.expression(region.element ? value : bitsOfValue(value)),
      ];
      return region.atomic ? call("atomicStore", `&${cell}`, stored).text : assignment(cell, stored);
    }
    const writer = this.define(
      region,
      `store${bits}`,
      { address: "u32", bits: "u32" },
      undefined,
      (names) => {
        const cell = `${this.nameOf(region)}[${names.address} / 4]`;
        const placed = (word: string): string => `insertBits(${word}, ${names.address} % 4 * 8, ${bits})`;
        return region.atomic
          ? [
              `atomicAnd(&${cell}, ${placed("~0u, 0u")});`,
              `atomicOr(&${cell}, ${placed(`0u, ${names.bits}`)});`,
            ]
          : [`${cell} = ${placed(`${cell}, ${names.bits}`)};`];
      },
    );
    return call(writer, this.address(access), unit.expression(convert(value, "uint32"))).text;
  }

  atomic({ op: given, access, expected, value, result }: Atomic): Code {
    const { unit } = this;
    const region = this.regionOf(access);
    const { type } = access;
    const op = simplestAtomic(given, value);
    const word: ScalarName = region.element ? type : "uint32";
    const builtin =
      op === "exch" || (isIntegral(type) && (word === type || (op !== "min" && op !== "max")))
        ? builtinAtomics[op]
        : undefined;
    if (builtin) {
      const old = call(builtin, `&${this.cell(region, access)}`, unit.expression(bitcast(value, word)));
      return result ? unit.expression(bitcast(unit.embed(old, word), type)) : old;
    }
    const parameters = { index: "i32", ...(expected && { expected: typeName(type) }), value: typeName(type) };
    const loop = this.define(
      region,
      `atomic_${op}_${shortName(type)}`,
      parameters,
      typeName(type),
      (names) => {
        const [seen, swap] = [unit.names.local("seen"), unit.names.local("swap")];
        const named = (text: string | undefined, of: ScalarName = type): Expr =>
          unit.embed(primary(required(text)), of);
        const text = (expr: Expr): string => unit.expression(expr).text;
        const cell = `&${this.nameOf(region)}[${names.index}]`;
        const old = bitcast(named(seen, word), type);
        const next = op === "cas" ? named(names.value) : atomicUpdate(op, old, named(names.value));
        return [
          `var ${seen} = ${op === "cas" ? text(bitcast(named(names.expected), word)) : `atomicLoad(${cell})`};`,
          ...braces(
            ["loop"],
            [
              `let ${swap} = atomicCompareExchangeWeak(${cell}, ${seen}, ${text(bitcast(next, word))});`,
              ...(op === "cas"
                ? [
                    `if (${swap}.exchanged || ${swap}.old_value != ${seen}) { return ${text(bitcast(named(`${swap}.old_value`, word), type))}; }`,
                  ]
                : [`if (${swap}.exchanged) { return ${text(old)}; }`, `${seen} = ${swap}.old_value;`]),
            ],
          ),
        ];
      },
    );
    const operands = [convert(this.index(region, access), "int32"), ...(expected ? [expected] : []), value];
    return call(loop, ...operands.map((operand) => unit.expression(operand)));
  }

  parameter(buffer: Buffer): never {
    return notLowered({ kind: `parameter for ${buffer.name}` });
  }

  argument(buffer: Buffer): never {
    return this.parameter(buffer);
  }

  private regionOf({ buffer }: Access): Region {
    return required(this.regions.find(({ buffers }) => buffers.includes(buffer)));
  }

  private read({ atomic }: Region, cell: string): Code {
    return atomic ? call("atomicLoad", `&${cell}`) : primary(cell);
  }

  private byteAddress(access: Access): Expr {
    const { buffer, path } = access;
    const element = mul(convert(flatIndex(this.unit, access), "uint32"), sizeOf(buffer.element));
    return add(
      add(this.offsets.get(buffer) ?? constant(0, "uint32"), element),
      convert(pathOffset(path, "int32"), "uint32"),
    );
  }

  private address(access: Access): Code {
    return this.unit.expression(this.byteAddress(access));
  }

  /** Of the element, or of the word in a region that has no elements. */
  private index(region: Region, access: Access): Expr {
    if (!region.element && sizeOf(access.buffer.element) !== 4)
      return plain("floordiv", this.byteAddress(access), 4);
    const offset = this.offsets.get(access.buffer);
    const index = flatIndex(this.unit, access);
    return offset ? add(convert(plain("floordiv", offset, 4), "int32"), index) : index;
  }

  private cell(region: Region, access: Access): string {
    const { unit } = this;
    const index = this.index(region, access);
    // A constant index that is out of bounds would be an error even in code that never runs.
    const inside =
      index.kind === "const" && Number(index.value) >= 0 && Number(index.value) < (region.length ?? Infinity);
    const subscript = inside ? unit.expression(index) : atRunTime(unit, index);
    return `${this.nameOf(region)}[${subscript.text}]${region.element ? this.structs.path(access) : ""}`;
  }

  /** A function for one region, since core WGSL cannot pass a pointer to storage. Its names must not hide the region's. */
  private define<Key extends string>(
    region: Region,
    stem: string,
    parameters: Readonly<Partial<Record<Key, string>>>,
    result: string | undefined,
    body: (names: Partial<Record<Key, string>>) => Lines,
  ): string {
    const { unit } = this;
    return unit.define(`${stem}_${this.nameOf(region)}`, (name) =>
      unit.names.apart(() => {
        const entries = Object.entries<string | undefined>(parameters).map(
          ([key, type]) => [key, unit.names.local(key), required(type)] as const,
        );
        const head = unit.dialect.syntax.signature(
          name,
          entries.map(([, given, type]) => [given, type]),
          result,
        );
        return braces(
          head,
          body(
            Object.fromEntries(entries.map(([key, given]) => [key, given])) as Partial<Record<Key, string>>,
          ),
        );
      }),
    );
  }

  private elements(buffer: Buffer): string[] {
    const { syntax } = this.unit.dialect;
    return initializersOf(buffer, {
      scalar: (value, type) => syntax.literal(value, type).text,
      compound: (type, parts) => `${this.compoundName(type)}(${parts.join(", ")})`,
    });
  }

  private compoundName(type: Type): string {
    if (type.kind === "struct" || type.kind === "number") return this.structs.typeName(type);
    const { items } = required(type.kind === "tuple" ? type : undefined);
    return `array<${this.compoundName(required(items[0]))}, ${items.length}>`;
  }
}

function wordsOf(bytes: readonly number[]): string[] {
  const padded = new Uint8Array(alignUp(bytes.length, 4));
  padded.set(bytes);
  return Array.from(new Uint32Array(padded.buffer), (word) => `0x${word.toString(16)}`);
}
