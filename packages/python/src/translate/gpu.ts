/** The calls of `numba.cuda` and `numba.roc`. */
import {
  atomics,
  warpOperations,
  type ast,
  type AtomicName,
  type Axis,
  type BarrierCount,
  type FenceScope,
  type PositionName,
  type WarpName,
} from "@warploom/ir";
import type { Expr, ExprOf } from "../syntax/tree.ts";
import { allArguments, matchArguments, misuse } from "./arguments.ts";
import { cast, compact, literal, operation } from "./build.ts";
import { hostValue, type Context } from "./context.ts";
import { readType } from "./values.ts";

type Call = ExprOf<"call">;

const rocPositions: ReadonlyMap<string, PositionName> = new Map([
  ["roc.get_global_id", "grid"],
  ["roc.get_global_size", "gridsize"],
  ["roc.get_local_id", "threadIdx"],
  ["roc.get_local_size", "blockDim"],
  ["roc.get_group_id", "blockIdx"],
  ["roc.get_num_groups", "gridDim"],
]);

function smallInteger(context: Context, call: Call, least: number): number {
  const value = hostValue(context, allArguments(context, call, least === 0 ? "dim" : "ndim")[0]);
  if (typeof value === "bigint" && value >= least && value <= least + 2) return Number(value);
  return misuse(context, call, `takes a constant: ${least}, ${least + 1} or ${least + 2}`);
}

export function gpuValue(context: Context, path: string, call: Call): ast.Expr | undefined {
  const at = context.at(call);
  const position = (name: PositionName, axis: number): ast.Expr => ({
    kind: "ThreadPosition",
    name,
    axis: axis as Axis,
    at,
  });
  const [, last = ""] = /^(?:cuda|roc)\.(.*)/.exec(path) ?? [];
  const rocPosition = rocPositions.get(path);
  if (rocPosition) {
    const value = position(rocPosition, smallInteger(context, call, 0));
    return rocPosition === "grid" || rocPosition === "gridsize" ? value : cast("int64", value, at);
  }
  switch (last) {
    case "grid":
    case "gridsize": {
      const items = Array.from({ length: smallInteger(context, call, 1) }, (_, axis) => position(last, axis));
      return items.length === 1 ? items[0] : { kind: "Tuple", items, at };
    }
    case "shared.array":
    case "local.array":
    case "shared_array":
    case "local_array": {
      const [shape, dtype] = matchArguments(context, call, ["shape", "dtype", "alignment"], 2) as [
        Expr,
        Expr,
      ];
      const space = last.startsWith("shared") ? "shared" : "local";
      return {
        kind: "ArrayNewEmpty",
        space,
        shape: context.globals.shape?.(context, shape) ?? context.expr(shape),
        dtype: readType(context, dtype),
        at,
      };
    }
    case "const.array_like":
      return context.expr(allArguments(context, call, "ary")[0]);
    case "syncthreads_count":
    case "syncthreads_and":
    case "syncthreads_or": {
      const predicate = context.expr(allArguments(context, call, "predicate")[0]);
      return {
        kind: "CountingBarrier",
        op: last.slice("syncthreads_".length) as BarrierCount,
        predicate,
        at,
      };
    }
    case "selp": {
      const [test, then, otherwise] = allArguments(context, call, "predicate", "a", "b");
      return {
        kind: "IfElse",
        test: context.expr(test),
        then: context.expr(then),
        otherwise: context.expr(otherwise),
        at,
      };
    }
    case "lanemask_lt": {
      const one = literal(1n, at);
      return cast(
        "uint32",
        operation("sub", [operation("lshift", [one, position("laneid", 0)], at), one], at),
        at,
      );
    }
    default:
      return last.startsWith("atomic.")
        ? atomic(context, last.slice("atomic.".length), call)
        : warp(context, last, call);
  }
}

function atomic(context: Context, python: string, call: Call): ast.Expr | undefined {
  const at = context.at(call);
  if (python === "compare_and_swap") {
    const [array, old, value] = allArguments(context, call, "ary", "old", "val");
    const operands = { array: context.expr(array), indices: [literal(0n, at)], expected: context.expr(old) };
    return { kind: "Atomic", op: "cas", ...operands, value: context.expr(value), at };
  }
  const op = (Object.keys(atomics) as AtomicName[]).find((key) => atomics[key].python === python);
  if (!op) return undefined;
  const names = op === "cas" ? ["ary", "idx", "old", "val"] : ["ary", "idx", "val"];
  const [array, index, ...rest] = allArguments(context, call, ...names).map(context.expr) as [
    ast.Expr,
    ast.Expr,
    ...ast.Expr[],
  ];
  const [value, expected] = rest.reverse() as [ast.Expr, ast.Expr?];
  return compact({
    kind: "Atomic",
    op,
    array,
    indices: index.kind === "Tuple" ? index.items : [index],
    expected,
    value,
    at,
  });
}

function warp(context: Context, python: string, call: Call): ast.Expr | undefined {
  const op = (Object.keys(warpOperations) as WarpName[]).find((key) => warpOperations[key].python === python);
  if (!op) return undefined;
  const lane = op === "shuffle" ? "src_lane" : "lane_mask";
  const names = warpOperations[op].inputs.map((input) =>
    input === "lane" || input === "bits" ? lane : input,
  );
  return {
    kind: "Warp",
    op,
    args: allArguments(context, call, ...names).map(context.expr),
    at: context.at(call),
  };
}

export const fenceNames: Readonly<Record<FenceScope, string>> = {
  block: "cuda.threadfence_block",
  device: "cuda.threadfence",
  system: "cuda.threadfence_system",
};

/** The calls that give no value. */
export function gpuStatement(context: Context, path: string, call: Call): ast.Stmt[] | undefined {
  const at = context.at(call);
  const option = (name: string): Expr | undefined => matchArguments(context, call, [name], 0)[0];
  const isLocal = (flags: Expr | undefined): boolean =>
    flags !== undefined && hostValue(context, flags) === 1n;
  switch (path) {
    case "cuda.syncthreads": {
      const scope = option("scope");
      return [
        { kind: "Barrier", scope: scope && hostValue(context, scope) === "local" ? "local" : "global", at },
      ];
    }
    case "roc.barrier":
      return [{ kind: "Barrier", scope: isLocal(option("flags")) ? "local" : "global", at }];
    case "cuda.syncwarp":
    case "roc.wavebarrier": {
      const mask = option("mask");
      return [compact({ kind: "Barrier", scope: "warp", mask: mask && context.expr(mask), at })];
    }
    case "roc.mem_fence":
      return [{ kind: "Fence", scope: isLocal(option("flags")) ? "block" : "device", at }];
    // It may sleep for any time up to the one asked, and that includes none.
    case "cuda.nanosleep":
      return [];
    default: {
      const scope = (Object.keys(fenceNames) as FenceScope[]).find((key) => fenceNames[key] === path);
      return scope && [{ kind: "Fence", scope, at }];
    }
  }
}
