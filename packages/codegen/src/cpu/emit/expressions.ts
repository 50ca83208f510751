import { required, type ScalarName } from "@warploom/ir";
import type { Expr, Load, Position, Select } from "../../core/ir.ts";
import { between } from "../../core/ranges/interval.ts";
import { bitsOf } from "../../core/scalars.ts";
import { readsMemory } from "../../core/walk.ts";
import { binary, cast, emitConvert } from "../../llvm/arithmetic.ts";
import { emitForeign } from "../../llvm/foreign.ts";
import { literal, type Operand } from "../../llvm/values.ts";
import type { Side } from "../lanes/flow.ts";
import { eachLane } from "../lanes/masks.ts";
import { convertValue, mapLanes, operate, selectValue } from "../lanes/operations.ts";
import { affine, baseOf, constantValue, isUniform, knownValue, uniform, type Value } from "../lanes/value.ts";
import { largestExtent } from "../options.ts";
import { withAddress, type Address, type Run } from "./addresses.ts";
import { placeInGrid, type Context } from "./context.ts";
import { isHarmless } from "./costs.ts";
import { mathValue } from "./math.ts";
import { load, prefetch } from "./memory.ts";
import { cacheLine } from "./spills.ts";

const largestGrid = 2 ** 31 - 1;

function position(context: Context, { name, axis, type }: Position): Value {
  const { flow, plan, gridDim } = context;
  const { fn, lanes } = flow;
  const limit = largestExtent(plan.kernel, context.facts);
  const tile = plan.tiling.tile[axis];
  const within = (base: Operand, min: number, max: number, step = 0, zeros = 0): Value =>
    affine(emitConvert(fn, base, type), step, between(min, max), zeros);
  const blocksOf = (extent: number): number => Math.min(largestGrid, Math.floor(limit / extent));
  const step = axis === 0 && lanes > 1 ? 1 : 0;
  const zerosOf = (value: number): number => Math.log2(value & -value);
  switch (name) {
    case "threadIdx":
      return within(context.thread[axis], 0, tile - 1, step, step && (tile <= lanes ? 64 : zerosOf(lanes)));
    case "blockIdx":
      return within(context.tileIndex[axis], 0, blocksOf(tile) - 1);
    case "grid":
      return within(
        placeInGrid(context, axis),
        0,
        limit,
        step,
        step && Math.min(zerosOf(lanes), zerosOf(tile)),
      );
    case "gridDim":
      return within(gridDim[axis], 1, blocksOf(plan.block[axis]));
    default: {
      const extent = plan.block[axis];
      return within(binary(fn, "mul nuw nsw", gridDim[axis], extent), 1, limit, 0, zerosOf(extent));
    }
  }
}

function select(context: Context, expr: Select): Value {
  const { flow } = context;
  const test = evaluate(context, expr.test);
  const sideOf = (outcome: boolean): Expr => (outcome ? expr.then : expr.otherwise);
  const assuming = (outcome: boolean): Value => {
    const { facts } = flow.state;
    flow.learn(test, outcome);
    const value = evaluate(context, sideOf(outcome));
    flow.state.facts = facts;
    return value;
  };
  const known = knownValue(test);
  if (known !== undefined) return assuming(known !== 0n);
  if (isHarmless(expr.then) && isHarmless(expr.otherwise))
    return selectValue(flow, test, assuming(true), assuming(false));
  return flow.yielding((give, key) => {
    const side = (outcome: boolean): Side => ({
      write: () => give(evaluate(context, sideOf(outcome))),
      harmless: isHarmless(sideOf(outcome)),
    });
    const worthCopying = readsMemory(expr.then) || readsMemory(expr.otherwise);
    flow.branch(test, {
      then: side(true),
      otherwise: side(false),
      isLive: (other) => other === key,
      worthCopying,
    });
  }, expr.type);
}

/** How many strides ahead a grid-stride loop asks for its data. The hardware does not look across pages. */
const stridesAhead = 2;
/** Reading records field by field jumps to and fro, which the hardware does not follow either. */
const groupsAhead = 2;

/** Whether the lanes between them touch every cache line that they span. */
function isDense({ space, step }: Run, type: ScalarName): boolean {
  return space === "global" && step > 0 && step * bitsOf(type) <= 8 * cacheLine;
}

function loaded(context: Context, { access, type }: Load): Value {
  const { flow, plan } = context;
  const value = (operand: Expr): Value => evaluate(context, operand);
  const stride = access.axes
    .map(({ index }) => (index.kind === "variable" ? plan.strides.get(index.id) : undefined))
    .find((step) => step !== undefined);
  const use = (address: Address): Value => {
    if (stride && "step" in address)
      prefetch(context, address, type, binary(flow.fn, "mul", baseOf(value(stride)), stridesAhead));
    else if (
      "offsets" in address &&
      address.run &&
      isDense(address.run, type) &&
      flow.fn.isFirst(`prefetch ${access.buffer.id}`)
    )
      prefetch(context, address.run, type, literal(groupsAhead * flow.lanes, "int64"));
    return load(context, address, type);
  };
  return flow.yielding((give) => withAddress(context, access, value, (address) => give(use(address))), type);
}

function evaluateNode(context: Context, expr: Expr): Value {
  const { flow } = context;
  const { fn } = flow;
  const value = (operand: Expr): Value => evaluate(context, operand);
  switch (expr.kind) {
    case "const":
      return constantValue(expr.value, expr.type);
    case "variable":
      return flow.read(expr.id, expr.type);
    case "position":
      return position(context, expr);
    case "operation": {
      const [a, b] = expr.args.map(value);
      return operate(flow, expr.op, required(a), b);
    }
    case "math":
      return mathValue(context, expr.name, expr.args.map(value));
    case "select":
      return select(context, expr);
    case "convert":
      return convertValue(flow, value(expr.value), expr.type);
    case "bitcast":
      return mapLanes(flow, [value(expr.value)], ([bits]) => cast(fn, "bitcast", required(bits), expr.type));
    case "load":
      return loaded(context, expr);
    case "foreign": {
      const args = expr.args.map(value);
      if (args.every(isUniform)) return uniform(emitForeign(fn, expr, args.map(baseOf)));
      return required(
        eachLane(flow, flow.state.mask, args, expr.type, (scalars) => emitForeign(fn, expr, scalars)),
      );
    }
    case "pureCall":
      throw new Error("Internal error: a call was not inlined.");
  }
}

export function evaluate(context: Context, expr: Expr): Value {
  const { flow } = context;
  const { origins } = flow.fn;
  if (expr.at) flow.fn.origins = [...origins.slice(0, 1), expr.at];
  const value = evaluateNode(context, expr);
  flow.fn.origins = origins;
  return flow.state.facts.refine(value);
}
