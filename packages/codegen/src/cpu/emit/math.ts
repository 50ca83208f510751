import { required } from "@warploom/ir";
import type { MathName } from "../../core/ir.ts";
import { contains, mathRange, wholeRange } from "../../core/ranges/interval.ts";
import { bitsOf, isIntegral } from "../../core/scalars.ts";
import { choose } from "../../llvm/arithmetic.ts";
import { emitMath, type MathLibrary } from "../../llvm/math.ts";
import type { Operand } from "../../llvm/values.ts";
import { eachLane } from "../lanes/masks.ts";
import { makeValue, mapLanes, operate } from "../lanes/operations.ts";
import { selectionRamp } from "../lanes/ramps.ts";
import { fromOperand, isUniform, narrowest, vectorOf, type Value } from "../lanes/value.ts";
import { vectorSymbol } from "../options.ts";
import type { Context } from "./context.ts";
import { shuffle } from "./memory.ts";

/** Inside the domain of nearly every function, so that idle lanes do not send the library down its slow path. */
const harmlessArgument = 0.5;

/** The library takes one register at a time. */
function callVectorLibrary(
  { flow }: Context,
  symbol: string,
  width: number,
  args: readonly Operand[],
): Operand {
  const {
    fn,
    lanes,
    state: { mask },
  } = flow;
  const inputs = args.map((arg) => (mask ? choose(fn, mask, arg, fn.like(arg, harmlessArgument)) : arg));
  const part = (start: number, count: number): Operand => {
    if (count > width)
      return shuffle(flow, part(start, count / 2), count, (lane) => lane, part(start + count / 2, count / 2));
    const slices = inputs.map((input) =>
      lanes === width ? input : shuffle(flow, input, width, (lane) => (start + lane) % lanes),
    );
    const result = fn.call(symbol, required(args[0]).type, slices);
    return count === width ? result : shuffle(flow, result, count, (lane) => lane);
  };
  return part(0, lanes);
}

function libraryFor(context: Context): MathLibrary {
  const { flow, target } = context;
  return (name, args) => {
    const { type, lanes } = required(args[0]);
    const scalarName = type === "float32" ? `${name}f` : name;
    if (lanes === 1) return flow.fn.call(scalarName, type, args);
    if (target.vectorMath?.functions.includes(scalarName)) {
      const symbol = vectorSymbol(target.vectorMath.abi, target.vectorBits, type, scalarName, args.length);
      return callVectorLibrary(context, symbol, target.vectorBits / bitsOf(type), args);
    }
    const values = args.map((arg) => fromOperand(arg));
    const results = eachLane(flow, flow.state.mask, values, type, (scalars) =>
      flow.fn.call(scalarName, type, scalars),
    );
    return vectorOf(flow, required(results));
  };
}

export function mathValue(context: Context, name: MathName, args: readonly Value[]): Value {
  const { flow } = context;
  const a = required(args[0]);
  const b = args[1] ?? a;
  const { type } = a;
  const apply = (operands: readonly Operand[]): Operand =>
    emitMath(flow.fn, name, operands, libraryFor(context));
  if (name === "pow" && isUniform(b) && b.ramp?.base.text === "2.0") return operate(flow, "mul", a, a);
  const exact = isIntegral(type) ? mathRange(name, a.range, b.range, type) : undefined;
  if (!exact || !contains(wholeRange(type), exact)) return mapLanes(flow, args, apply);
  if ((name !== "min" && name !== "max") || args.every(isUniform))
    return { ...mapLanes(flow, args, apply), range: exact };
  // A clamp leaves most lane groups alone, so the result keeps the ramp as a guess.
  const test = a.ramp && b.ramp ? operate(flow, name === "min" ? "le" : "ge", a, b).ramp : undefined;
  const narrow = narrowest(type, a.range, b.range);
  return makeValue(type, exact, selectionRamp(flow, test, a.ramp, b.ramp), () =>
    apply(args.map((arg) => vectorOf(flow, arg, narrow))),
  );
}
