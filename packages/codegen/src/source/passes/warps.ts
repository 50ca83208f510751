/** Warp operations for a target that promises no subgroups of 32: lanes meet in shared memory, between barriers. */
import { required, types, volume, warpSize, type Origin, type ScalarName } from "@warploom/ir";
import {
  add,
  and,
  assign,
  bitcast,
  bitsOfValue,
  constant,
  convert,
  eq,
  isConstant,
  lt,
  math,
  not,
  operation,
  or,
  plain,
  position,
  select,
  sub,
  threadNumber,
  when,
  type Ids,
} from "../../core/build.ts";
import type {
  Access,
  Block,
  Buffer,
  DeviceFunction,
  Expr,
  Kernel,
  Stmt,
  Variable,
  Warp,
} from "../../core/ir.ts";
import { bitsOf } from "../../core/scalars.ts";
import { argumentAt, someStmt } from "../../core/walk.ts";
import { converge } from "./converge.ts";

const largestBlock = 1024;

class Emulation {
  readonly functions = new Map<string, DeviceFunction>();
  readonly buffer: Buffer;
  private readonly ids: Ids;
  private readonly word: ScalarName;
  private readonly at: Origin;

  constructor(kernel: Kernel, ids: Ids) {
    const wide = someStmt(
      kernel.body,
      (stmt) => stmt.kind === "warp" && stmt.args.some(({ type }) => bitsOf(type) > 32),
    );
    this.ids = ids;
    this.word = wide ? "uint64" : "uint32";
    this.at = kernel.at;
    const shape = [kernel.block ? volume(kernel.block) : largestBlock];
    this.buffer = {
      id: ids.take(),
      name: "lanes",
      space: "shared",
      element: types[this.word],
      shape,
      generated: true,
      at: kernel.at,
    };
  }

  replace({ op, args, result, at }: Warp, active: Expr): Block {
    const block: Stmt[] = [];
    const call = (callee: DeviceFunction, target: Variable, ...values: Expr[]): Variable => {
      block.push({ kind: "call", callee: callee.id, buffers: [], args: values, results: [target], at });
      return target;
    };
    // A thread that is switched off may have an index that is out of bounds.
    const operand = (index: number): Expr => {
      const value = argumentAt({ args }, index);
      return value.kind === "const" || value.kind === "variable"
        ? value
        : select(active, value, constant(0, value.type));
    };
    const matching = (name: string, value: Expr, wanted: Expr): Expr =>
      call(
        this.match(),
        this.ids.variable(name, "uint32"),
        convert(value, this.word),
        convert(wanted, this.word),
      );
    const ballot = (test: Expr, name = "lanes_true"): Expr =>
      matching(name, and(active, test), constant(1, "uint32"));
    const masked = (lanes: Expr): Expr =>
      isConstant(operand(0), 2 ** 32 - 1) ? lanes : operation("bitand", lanes, operand(0));
    const none = (test: Expr, name?: string): Expr => eq(masked(ballot(test, name)), 0);
    const present = (): Expr => ballot(constant(true, "bool"), "lanes_present");
    const equal = (): Expr => matching("lanes_equal", operand(1), operand(1));

    if (op.startsWith("shuffle")) {
      call(this.shuffle(op, result.type), result, operand(1), operand(2));
      return block;
    }
    const votes: Partial<Record<Warp["op"], () => Expr>> = {
      all: () => none(not(operand(1)), "lanes_false"),
      any: () => not(none(operand(1))),
      same: () => or(none(operand(1)), none(not(operand(1)), "lanes_false")),
      ballot: () => masked(ballot(operand(1))),
      matchAny: () => masked(operation("bitand", equal(), present())),
      matchAll: () =>
        select(eq(masked(operation("bitand", present(), operation("invert", equal()))), 0), operand(0), 0),
      activeMask: present,
    };
    const value = required(votes[op])();
    return [...block, assign(result, value, at)];
  }

  private lane(index: Expr): Access {
    return { buffer: this.buffer, offset: index, axes: [], path: [], type: this.word, at: this.at };
  }

  private read(index: Expr): Expr {
    return { kind: "load", type: this.word, access: this.lane(index) };
  }

  /** A function in which each thread publishes its first argument, and then reads those of its warp. */
  private exchange(
    name: string,
    comment: string,
    inputs: Readonly<Record<string, ScalarName>>,
    resultType: ScalarName,
    gather: (names: Record<"value" | "other" | "result" | "lane" | "first" | "count", Variable>) => Block,
  ): DeviceFunction {
    const key = `${name} ${resultType}`;
    const known = this.functions.get(key);
    if (known) return known;
    const { ids, at } = this;
    const parameters = Object.entries(inputs).map(([text, type]) => ids.variable(text, type));
    const [value, other] = [required(parameters[0]), required(parameters[1])];
    const local = (text: string, type: ScalarName = "int32"): Variable => ids.variable(text, type, false);
    const [thread, lane, first, count] = [local("thread"), local("lane"), local("first"), local("count")];
    const result = local("result", resultType);
    const threads = plain(
      "mul",
      plain("mul", position("blockDim", 0), position("blockDim", 1)),
      position("blockDim", 2),
    );
    const barrier: Stmt = { kind: "barrier", scope: "local", at };
    const body: Block = [
      assign(thread, threadNumber(), at),
      assign(lane, plain("mod", thread, warpSize), at),
      assign(first, plain("sub", thread, lane), at),
      assign(count, math("min", plain("sub", threads, first), warpSize), at),
      { kind: "store", access: this.lane(thread), value: convert(bitsOfValue(value), this.word), at },
      barrier,
      ...gather({ value, other, result, lane, first, count }),
      barrier,
      { kind: "return", values: [result], at },
    ];
    const made = { id: ids.take(), name, buffers: [], parameters, results: [result], body, at, comment };
    this.functions.set(key, made);
    return made;
  }

  private shuffle(op: Warp["op"], type: ScalarName): DeviceFunction {
    const { at } = this;
    const name = `warp_${op.replaceAll(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`;
    const comment = "Every thread of the block must call this.";
    return this.exchange(
      name,
      comment,
      { value: type, by: "int32" },
      type,
      ({ value, other, result, lane, first, count }) => {
        const source = this.ids.variable("source", "uint32", false);
        const [own, by] = [convert(lane, "uint32"), convert(other, "uint32")];
        const sources: Partial<Record<Warp["op"], Expr>> = {
          shuffleUp: sub(own, by),
          shuffleDown: add(own, by),
          shuffleXor: operation("bitxor", own, by),
        };
        const bits = convert(
          this.read(plain("add", first, convert(source, "int32"))),
          bitsOfValue(value).type,
        );
        return [
          assign(source, sources[op] ?? operation("bitand", by, warpSize - 1), at),
          assign(result, value, at),
          when(lt(source, convert(count, "uint32")), [assign(result, bitcast(bits, type), at)], at),
        ];
      },
    );
  }

  private match(): DeviceFunction {
    const { at, word } = this;
    const comment =
      "A bit for each lane whose value is the wanted one. Every thread of the block must call this.";
    return this.exchange(
      "warp_lanes_with",
      comment,
      { value: word, wanted: word },
      "uint32",
      ({ other, result, first, count }) => {
        const counter = this.ids.variable("other", "int32", false);
        const bit = plain(
          "lshift",
          convert(eq(this.read(plain("add", first, counter)), other), "uint32"),
          convert(counter, "uint32"),
        );
        const body = [assign(result, operation("bitor", result, bit), at)];
        const [start, step] = [constant(0, "int32"), constant(1, "int32")];
        return [{ kind: "for", counter, start, stop: count, step, plain: "up", body, at }];
      },
    );
  }
}

/** Brings all threads to each barrier, and makes a barrier and shared memory of each warp operation. */
export function convergeWithoutWarps(kernel: Kernel): Kernel {
  let emulation: Emulation | undefined;
  let current: Ids | undefined;
  const converged = converge(kernel, {
    waits: ({ kind }) => kind === "barrier" || kind === "countingBarrier" || kind === "warp",
    replace(stmt, active, ids) {
      if (stmt.kind !== "warp")
        return [stmt.kind === "barrier" && stmt.mask ? { ...stmt, scope: "global", mask: undefined } : stmt];
      // Each round of `converge` starts afresh.
      if (!emulation || current !== ids) [emulation, current] = [new Emulation(kernel, ids), ids];
      return emulation.replace(stmt, active);
    },
  });
  if (!emulation) return converged;
  const functions = [...emulation.functions.values(), ...converged.functions];
  return { ...converged, functions, buffers: [...converged.buffers, emulation.buffer] };
}
