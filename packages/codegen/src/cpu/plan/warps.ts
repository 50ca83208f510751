import { alignUp, required, types, volume, warpSize, type Dim3, type ScalarName } from "@warploom/ir";
import {
  add,
  and,
  assign,
  constant,
  convert,
  eq,
  Ids,
  lt,
  not,
  operation,
  or,
  select,
  sub,
  threadNumber,
  when,
} from "../../core/build.ts";
import type { Access, Block, Buffer, Expr, Kernel, Stmt, Warp } from "../../core/ir.ts";
import { rewriteBlock } from "../../core/walk.ts";

const lane = operation("bitand", threadNumber(), warpSize - 1);
const laneBit = (number: Expr): Expr => operation("lshift", constant(1, "uint32"), convert(number, "uint32"));
const isSet = (bits: Expr): Expr => operation("ne", bits, 0);

/** The statements of one warp operation. */
class Exchange {
  readonly statements: Stmt[] = [];
  private readonly stmt: Warp;
  private readonly ids: Ids;
  private readonly cell: (role: string, type: ScalarName, index: Expr) => Access;

  constructor(stmt: Warp, ids: Ids, cell: Exchange["cell"]) {
    this.stmt = stmt;
    this.ids = ids;
    this.cell = cell;
  }

  result(): Expr {
    const { op, args } = this.stmt;
    if (op === "activeMask") return this.ballot(constant(true, "bool"));
    const [mask, value, amount] = args.map((arg) => this.keep(arg));
    return this.resultOf(required(mask), required(value), amount ?? lane);
  }

  private resultOf(mask: Expr, value: Expr, amount: Expr): Expr {
    const among = (test: Expr): Expr => operation("bitand", this.ballot(test), mask);
    const inWarp = (number: Expr): Expr => and(operation("ge", number, 0), lt(number, warpSize));
    const shuffle = (distance: Expr): Expr => {
      const read = this.publish(value);
      return select(inWarp(add(lane, distance)), read(add(threadNumber(), distance)), value);
    };
    switch (this.stmt.op) {
      case "shuffle":
        return this.publish(value)(add(sub(threadNumber(), lane), operation("bitand", amount, warpSize - 1)));
      case "shuffleUp":
        return shuffle(operation("neg", amount));
      case "shuffleDown":
        return shuffle(amount);
      case "shuffleXor":
        return shuffle(sub(operation("bitxor", lane, amount), lane));
      case "all":
        return eq(among(not(value)), 0);
      case "any":
        return isSet(among(value));
      case "same":
        return or(eq(among(value), 0), eq(among(not(value)), 0));
      case "matchAny":
        return this.matches(value, among(constant(true, "bool")));
      case "matchAll": {
        const present = among(constant(true, "bool"));
        return select(eq(this.matches(value, present), present), mask, 0);
      }
      default:
        return among(value);
    }
  }

  wait(): void {
    this.statements.push({ kind: "barrier", scope: "warp", at: this.stmt.at });
  }

  private keep(value: Expr): Expr {
    if (value.kind === "const" || value.kind === "variable") return value;
    const variable = this.ids.variable("operand", value.type);
    this.statements.push(assign(variable, value, this.stmt.at));
    return variable;
  }

  /** Gives a function that reads the value of the thread with some number. */
  private publish(value: Expr): (thread: Expr) => Expr {
    const { type } = value;
    this.statements.push({
      kind: "store",
      access: this.cell("lanes", type, threadNumber()),
      value,
      at: this.stmt.at,
    });
    this.wait();
    return (thread) => ({ kind: "load", type, access: this.cell("lanes", type, thread) });
  }

  private ballot(test: Expr): Expr {
    const { at } = this.stmt;
    const access = this.cell("votes", "uint32", operation("floordiv", threadNumber(), warpSize));
    this.statements.push({ kind: "store", access, value: constant(0, "uint32"), at });
    this.wait();
    this.statements.push({ kind: "atomic", op: "or", access, value: select(test, laneBit(lane), 0), at });
    this.wait();
    const votes = this.keep({ kind: "load", type: "uint32", access });
    this.wait();
    return votes;
  }

  private matches(value: Expr, present: Expr): Expr {
    const { at } = this.stmt;
    const read = this.publish(value);
    const [found, counter] = [this.ids.variable("matches", "uint32"), this.ids.variable("lane", "int32")];
    const same = eq(read(add(sub(threadNumber(), lane), counter)), value);
    const body = [when(same, [assign(found, operation("bitor", found, laneBit(counter)), at)], at)];
    const [start, stop, step] = [constant(0, "int32"), constant(warpSize, "int32"), constant(1, "int32")];
    this.statements.push(assign(found, 0, at), { kind: "for", counter, start, stop, step, body, at });
    return operation("bitand", found, present);
  }
}

/** Turns warp operations into exchanges through shared memory, with warp barriers between their steps. */
export function lowerWarps(kernel: Kernel, block: Dim3): Kernel {
  const ids = new Ids(kernel.nextId);
  const buffers = new Map<string, Buffer>();
  const shape = [alignUp(volume(block), warpSize)];
  const lower = (stmt: Warp): Block => {
    const { at } = stmt;
    const exchange = new Exchange(stmt, ids, (role, type, index) => {
      const name = `warp_${role}_${type}`;
      const buffer = buffers.get(name) ?? {
        id: ids.take(),
        name,
        space: "shared",
        element: types[type],
        shape,
        at,
      };
      buffers.set(name, buffer);
      return { buffer, offset: convert(index, kernel.indexType), axes: [], path: [], type, at };
    });
    const result = convert(exchange.result(), stmt.result.type);
    exchange.statements.push(assign(stmt.result, result, at));
    exchange.wait();
    return exchange.statements;
  };
  const body = rewriteBlock(kernel.body, (stmt) => (stmt.kind === "warp" ? lower(stmt) : stmt));
  return { ...kernel, body, buffers: [...kernel.buffers, ...buffers.values()], nextId: ids.next };
}
