/** Integer division and remainders of lane groups. */
import { integerRange } from "@warploom/ir";
import type { Operator } from "../../core/ir.ts";
import { between, contains } from "../../core/ranges/interval.ts";
import { bitsOf, isSigned } from "../../core/scalars.ts";
import {
  asUnsigned,
  binary,
  cast,
  choose,
  compare,
  emitConvert,
  emitOperation,
} from "../../llvm/arithmetic.ts";
import { callIntrinsic } from "../../llvm/math.ts";
import { typed, type Operand } from "../../llvm/values.ts";
import { anyLane, restrict } from "./masks.ts";
import { phiText } from "./state.ts";
import { both, knownValue, vectorOf, type Group, type Value } from "./value.ts";

const exactLimit = 2 ** 52;
const exactInFloat64 = between(-exactLimit, exactLimit);
const quotientFitsInt32 = between(1 - 2 ** 31, 2 ** 31 - 1);

/** No CPU divides vectors of integers, but a float64 quotient rounds down to the right one if the dividend is small. */
function divideAsFloats({ fn }: Group, op: Operator, a: Operand, b: Operand, narrow = a): Operand {
  const real = (value: Operand): Operand => emitConvert(fn, value, "float64");
  const floor = callIntrinsic(fn, "floor", [binary(fn, "fdiv", real(narrow), real(b))]);
  const whole = cast(fn, isSigned(narrow.type) ? "fptosi" : "fptoui", floor, narrow.type);
  const quotient = emitConvert(fn, { ...whole, text: fn.pure(`freeze ${typed(whole)}`) }, a.type);
  const result = op === "mod" ? binary(fn, "sub", a, binary(fn, "mul", quotient, b)) : quotient;
  // A zero divisor and MIN // -1 both give a quotient that the type does not hold.
  const limit = Number(integerRange(a.type).max + 1n);
  const defined = both(fn, compare(fn, "ne", b, 0), compare(fn, "lt", floor, limit));
  return choose(fn, defined, result, fn.like(a, 0));
}

/** Most 64-bit integers are small, so one test picks the quick way. The other divides lane by lane. */
function divideLong(group: Group, op: Operator, x: Operand, y: Operand, slowly: () => Operand): Operand {
  const { fn } = group;
  const bias = isSigned(x.type) ? exactLimit : 0;
  const shifted = binary(fn, "add", x, bias);
  const large = restrict(group, group.state.mask, compare(fn, "ge", asUnsigned(shifted), exactLimit + bias));
  const [slow, quick, end] = [fn.name("large"), fn.name("small"), fn.name("divided")];
  // With no active lanes the operands may be poison.
  fn.branch(fn.assign(`freeze ${typed(anyLane(group, large))}`), slow, quick);
  const arms = (
    [
      [slow, slowly],
      [quick, () => divideAsFloats(group, op, x, y)],
    ] as const
  ).map(([label, write]) => {
    fn.label(label);
    const result = fn.scoped(write);
    fn.jump(end);
    return [result, label] as const;
  });
  fn.label(end);
  return { ...x, text: fn.assign(phiText(x, arms)) };
}

/** `x` and `y` are the vectors of `a` and `b`, in the type to divide in. */
export function divide(group: Group, op: Operator, a: Value, b: Value, [x, y]: [Operand, Operand]): Operand {
  const known = knownValue(b);
  if (known && known > 0n && (known & (known - 1n)) === 0n) {
    const [bitwise, operand] =
      op === "mod" ? (["bitand", known - 1n] as const) : (["rshift", known.toString(2).length - 1] as const);
    return emitOperation(group.fn, bitwise, [x, group.fn.like(x, operand)], true);
  }
  const exactly = (): Operand =>
    emitOperation(group.fn, op, [x, y], !!known && known > 0n && a.range.min >= 0n);
  // LLVM divides by a constant with a multiplication, but has none for vectors of 64 bits.
  if (known !== undefined && bitsOf(x.type) === 32) return exactly();
  // Before AVX-512, only 32-bit integers convert to and from floats as vectors.
  if (contains(quotientFitsInt32, a.range))
    return divideAsFloats(group, op, x, y, vectorOf(group, a, "int32"));
  if (contains(exactInFloat64, a.range)) return divideAsFloats(group, op, x, y);
  return group.lanes === 1 ? exactly() : divideLong(group, op, x, y, exactly);
}
