/** OpenCL C 1.2, which every driver takes. */
import { printDim3, type ScalarName } from "@warploom/ir";
import { convert, expandPosition, threadNumber } from "../../core/build.ts";
import type { CountingBarrier, MathCall, Position, Warp } from "../../core/ir.ts";
import { bitsOf, isFloat, unsignedOf } from "../../core/scalars.ts";
import { accessesIn, argumentAt, bodiesOf, someStmt } from "../../core/walk.ts";
import { binary, braces, call, from, listed, paragraphs, prefix, primary, type Code } from "../code.ts";
import {
  notLowered,
  type Dialect,
  type Effect,
  type GeneratedFile,
  type Purpose,
  type Syntax,
  type Target,
  type Unit,
} from "../dialect.ts";
import { header } from "../header.ts";
import { helper, shortName } from "../helpers.ts";
import { prepareOpencl } from "../prepare.ts";
import { comment } from "../text.ts";
import type { DeviceSlot } from "../types.ts";
import type { Flavor } from "./flavor.ts";
import { cMath } from "./math.ts";
import { CMemory } from "./memory.ts";
import { printfCall } from "./print.ts";
import { openclNames } from "./reserved.ts";
import { cSyntax } from "./syntax.ts";

// prettier-ignore
const typeNames: Flavor["types"] = {
  bool: "bool", int8: "char", int16: "short", int32: "int", int64: "long",
  uint8: "uchar", uint16: "ushort", uint32: "uint", uint64: "ulong", float32: "float", float64: "double",
};

// prettier-ignore
const atomicNames: Partial<Record<string, string>> = {
  add: "add", sub: "sub", min: "min", max: "max", and: "and", or: "or", xor: "xor", exch: "xchg", cas: "cmpxchg",
};

const flavor: Flavor = {
  types: typeNames,
  longSuffix: "L",
  isCpp: false,
  // LLVM may put a local array in the place of a static function's parameter, and PoCL then shares it among blocks.
  functionPrefix: (parameterTypes) => (parameterTypes.some((type) => /\blocal /.test(type)) ? "" : "static "),
  constantPrefix: "constant",
  spaces: { global: "global ", shared: "local ", constant: "constant ", local: "" },
  bitcast: (value, _, to) => call(`as_${typeNames[to]}`, value),
  atomic(op, type) {
    const name = isFloat(type) ? undefined : atomicNames[op];
    return name && `${bitsOf(type) > 32 ? "atom" : "atomic"}_${name}`;
  },
};

// prettier-ignore
const positionCalls = {
  threadIdx: "get_local_id", blockIdx: "get_group_id", blockDim: "get_local_size", gridDim: "get_num_groups",
  grid: "get_global_id", gridsize: "get_global_size",
} as const;

const bothFences = "CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE";

class Opencl implements Dialect {
  readonly target = "opencl";
  readonly syntax: Syntax;
  readonly memory: CMemory;
  private readonly unit: Unit;
  private readonly purpose: Purpose;
  private readonly typesUsed = new Set<ScalarName>();
  private counter = "";

  constructor(unit: Unit, purpose: Purpose) {
    this.unit = unit;
    this.purpose = purpose;
    this.syntax = cSyntax(unit, flavor, this.typesUsed);
    this.memory = new CMemory(unit, flavor);
  }

  math(expr: MathCall): Code {
    const { unit } = this;
    const { name, type } = expr;
    if (name !== "ffs" && name !== "brev")
      return cMath(unit, expr, (base) => (base === "popc" ? "popcount" : base));
    const [bits, word] = [bitsOf(type), typeNames[unsignedOf(type)]];
    const body =
      name === "ffs"
        ? [`return ${bits} - clz((${word})x & -(${word})x);`]
        : [
            `${word} reversed = 0;`,
            `for (int bit = 0; bit < ${bits}; bit++) { reversed = reversed << 1 | ((${word})x >> bit & 1); }`,
            "return reversed;",
          ];
    const title = `${name === "ffs" ? "first_set_bit" : "reverse_bits"}_${shortName(type)}`;
    return call(
      helper(unit, { name: title, parameters: { x: type }, result: type, body: () => body }),
      unit.operand(argumentAt(expr, 0)),
    );
  }

  position(expr: Position): Code {
    if (expr.name === "laneid")
      return this.unit.expression(convert(expandPosition({ ...expr, type: "int32" }), expr.type));
    return prefix(`(${typeNames[expr.type]})`, call(positionCalls[expr.name], String(expr.axis)));
  }

  effect(stmt: Effect): string[] {
    switch (stmt.kind) {
      case "barrier":
        return [`barrier(${stmt.scope === "local" ? "CLK_LOCAL_MEM_FENCE" : bothFences});`];
      case "fence":
        return [`mem_fence(${bothFences});`];
      case "print":
        return [printfCall(this.unit, flavor, stmt)];
      case "fail":
        return notLowered(stmt);
    }
  }

  collective(stmt: CountingBarrier | Warp): Code {
    if (stmt.kind === "warp") return notLowered(stmt);
    const { unit, syntax } = this;
    const name = unit.define("count_threads", (given) => [
      "// A barrier that counts the threads for which the predicate holds.",
      ...braces(
        syntax.signature(
          given,
          [
            ["counter", "local int*"],
            ["predicate", "bool"],
          ],
          "int",
        ),
        [
          `if (${unit.expression(threadNumber()).text} == 0) { *counter = 0; }`,
          "barrier(CLK_LOCAL_MEM_FENCE);",
          "if (predicate) { atomic_inc(counter); }",
          `barrier(${bothFences});`,
          "const int count = *counter;",
          "barrier(CLK_LOCAL_MEM_FENCE);",
          "return count;",
        ],
      ),
    ]);
    const predicate = unit.expression(stmt.predicate);
    const count = call(name, `&${this.counter}`, stmt.op === "and" ? prefix("!", predicate) : predicate);
    return stmt.op === "count" ? count : binary(count, stmt.op === "and" ? "==" : "!=", primary("0"));
  }

  file(): GeneratedFile {
    const { unit, purpose } = this;
    const { kernel, names } = unit;
    const entry = names.global(kernel.name);
    const functions = unit.functions();
    const { slots, parameters, prologue } = this.parameters();
    if (someStmt(kernel.body, ({ kind }) => kind === "countingBarrier")) {
      prologue.push(`local int ${(this.counter = names.local("thread_count"))};`);
    }
    const body = [...prologue, ...unit.body(kernel.body)];
    const size = kernel.block ? [`__attribute__((reqd_work_group_size(${kernel.block.join(", ")})))`] : [];
    const main = [
      ...comment(kernel.comment),
      ...size,
      ...braces(listed(`kernel void ${entry}`, parameters), body),
    ];
    const top = purpose.device ? [] : header(unit, this.notes(slots));
    const lines = paragraphs([top, this.pragmas(), unit.definitions(), functions, from([kernel.at], main)]);
    return { lines, entry, slots, bindings: [] };
  }

  private parameters(): { slots: DeviceSlot[]; parameters: string[]; prologue: string[] } {
    const { unit, memory } = this;
    const slots: DeviceSlot[] = [];
    const parameters: string[] = [];
    const prologue: string[] = [];
    const add = (slot: DeviceSlot, type: string, name: string): string => {
      slots.push(slot);
      parameters.push(`${type} ${name}`);
      return name;
    };
    for (const slot of unit.kernel.slots) {
      if ("variable" in slot) {
        const { name, type } = slot.variable;
        unit.bind(
          slot.variable,
          primary(add(slot, this.syntax.type(type === "bool" ? "uint8" : type), unit.names.local(name))),
        );
        if (slot.kind !== "sharedBytes") continue;
        const memoryName = add({ kind: "dynamicShared" }, "local ulong*", unit.names.local("dynamic_shared"));
        memory.dynamicShared = () => memoryName;
        continue;
      }
      const [name, type] = memory.parameter(slot.buffer, slot.kind === "report" || slot.written);
      if (slot.kind === "report" || !this.purpose.device) {
        add(slot, type, name);
        continue;
      }
      const base = add(slot, "global char*", unit.names.local(`${name}_buffer`));
      const offset = add(
        { kind: "offset", parameter: slot.parameter },
        "long",
        unit.names.local(`${name}_offset`),
      );
      prologue.push(`${type} const ${name} = (${type})(${base} + ${offset});`);
    }
    return { slots, parameters, prologue };
  }

  private pragmas(): string[] {
    const wideAtomics = bodiesOf(this.unit.kernel)
      .flatMap(accessesIn)
      .some(({ kind, access }) => kind === "atomic" && bitsOf(access.type) > 32);
    return [
      ...(this.typesUsed.has("float64") ? ["cl_khr_fp64"] : []),
      ...(wideAtomics ? ["cl_khr_int64_base_atomics", "cl_khr_int64_extended_atomics"] : []),
    ].map((extension) => `#pragma OPENCL EXTENSION ${extension} : enable`);
  }

  private notes(slots: readonly DeviceSlot[]): string[] {
    const { block, fastmath } = this.unit.kernel;
    return [
      `Enqueue it with ${block ? printDim3(block).replaceAll("×", " x ") : "the block"} as the local size, and grid * block as the global size.`,
      ...(slots.some(({ kind }) => kind === "dynamicShared")
        ? [
            "Pass the size of the dynamic shared memory twice: as a number, then as the size of a local argument.",
          ]
        : []),
      `Build it with ${fastmath ? "-cl-mad-enable" : "-cl-fp32-correctly-rounded-divide-sqrt, where the device has that"}.`,
    ];
  }
}

export const opencl: Target = {
  reserved: openclNames,
  prepare: prepareOpencl,
  dialect: (unit, purpose) => new Opencl(unit, purpose),
};
