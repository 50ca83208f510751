import type { AtomicName } from "@warploom/ir";
import { add, eq, lt, math, operation, or, select, sub } from "../core/build.ts";
import type { Expr } from "../core/ir.ts";
import { isFloat } from "../core/scalars.ts";

/** What an atomic stores, for a target that must build it from compare-and-swap. */
export function atomicUpdate(op: Exclude<AtomicName, "cas">, old: Expr, value: Expr): Expr {
  switch (op) {
    case "add":
    case "sub":
      return operation(op, old, value);
    case "and":
    case "or":
    case "xor":
      return operation(`bit${op}`, old, value);
    case "min":
      return select(lt(value, old), value, old);
    case "max":
      return select(lt(old, value), value, old);
    case "nanmin":
    case "nanmax": {
      const ordinary = atomicUpdate(op === "nanmin" ? "min" : "max", old, value);
      return isFloat(old.type) ? select(math("isnan", old), value, ordinary) : ordinary;
    }
    case "exch":
      return value;
    case "inc":
      return select(lt(old, value), add(old, 1), 0);
    case "dec":
      return select(or(eq(old, 0), lt(value, old)), value, sub(old, 1));
  }
}

/** Integers have no NaN to ignore. */
export function simplestAtomic(op: AtomicName, { type }: Expr): AtomicName {
  return isFloat(type) ? op : op === "nanmin" ? "min" : op === "nanmax" ? "max" : op;
}
