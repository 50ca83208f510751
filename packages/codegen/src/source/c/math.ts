import { lt, neg, select } from "../../core/build.ts";
import type { MathCall } from "../../core/ir.ts";
import { isFloat } from "../../core/scalars.ts";
import { argumentAt } from "../../core/walk.ts";
import { call, primary, type Code } from "../code.ts";
import type { Unit } from "../dialect.ts";
import { helper, shortName } from "../helpers.ts";

const floatNames: Partial<Record<MathCall["name"], string>> = {
  abs: "fabs",
  min: "fmin",
  max: "fmax",
  gamma: "tgamma",
};

/** `spell` gets the name that C's library has for float64. */
export function cMath(unit: Unit, expr: MathCall, spell: (name: string) => string): Code {
  const { name, type, args } = expr;
  if (name !== "abs" || isFloat(type)) {
    return call(
      spell((isFloat(type) && floatNames[name]) || name),
      ...args.map((arg) => unit.expression(arg)),
    );
  }
  const x = unit.embed(primary("x"), type);
  const magnitude = helper(unit, {
    name: `wrapping_abs_${shortName(type)}`,
    parameters: { x: type },
    result: type,
    body: () => [`return ${unit.expression(select(lt(x, 0), neg(x), x)).text};`],
  });
  return call(magnitude, unit.operand(argumentAt(expr, 0)));
}
