import { required } from "@warploom/ir";
import type { MathCall, MathName } from "../../core/ir.ts";
import { isFloat } from "../../core/scalars.ts";
import { argumentAt } from "../../core/walk.ts";
import { braces, call, type Code } from "../code.ts";
import type { Unit } from "../dialect.ts";
import { atRunTime, helper, shortName } from "../helpers.ts";
import { library } from "./library.ts";

/** The name of a function of the library, which is written out with all that it calls. */
export function libraryFunction(unit: Unit, key: string): string {
  return unit.define(key, (name) => {
    const { parameters, result = "f32", body } = required(library[key], key);
    const typed = parameters.split(" ").map((parameter) => {
      const [text = "", type = "f32"] = parameter.split(":");
      return [text, type] as const;
    });
    let depth = 0;
    const lines = body
      .replaceAll(/\$(\w+)/g, (_, other: string) => libraryFunction(unit, other))
      .split(/\n\s*/)
      .map((line) => {
        if (line.startsWith("}")) depth--;
        const indented = "  ".repeat(depth) + line;
        if (line.endsWith("{")) depth++;
        return indented;
      });
    return braces(unit.dialect.syntax.signature(name, typed, result), lines);
  });
}

type Names = Partial<Record<MathName, string>>;
const builtinNames: Names = {
  rint: "round",
  popc: "countOneBits",
  clz: "countLeadingZeros",
  brev: "reverseBits",
};
const libraryNames: Names = { min: "fmin", max: "fmax", ldexp: "scalbn", pow: "power" };

export function wgslMath(unit: Unit, expr: MathCall): Code {
  const { name, args } = expr;
  const { type } = argumentAt(expr, 0);
  const values = (): Code[] => args.map((arg) => unit.expression(arg));
  if (name === "ffs") {
    const body = (): string[] => ["return select(countTrailingZeros(x) + 1, 0, x == 0);"];
    return call(
      helper(unit, { name: `first_set_bit_${shortName(type)}`, parameters: { x: type }, result: type, body }),
      ...values(),
    );
  }
  const keys = [libraryNames[name] ?? name, ...(unit.kernel.fastmath ? [] : [`precise_${name}`])];
  const key = isFloat(type) ? keys.find((candidate) => library[candidate]) : undefined;
  if (key) return call(libraryFunction(unit, key), ...values());
  const allConstant = args.every(({ kind }) => kind === "const");
  return call(
    builtinNames[name] ?? name,
    ...(allConstant ? args.map((arg) => atRunTime(unit, arg)) : values()),
  );
}
