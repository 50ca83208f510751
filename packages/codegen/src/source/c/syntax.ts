import { integerRange, printReal, types, type RealValue, type ScalarName } from "@warploom/ir";
import { bitsOf, isUnsigned } from "../../core/scalars.ts";
import { braces, listed, prefix, primary, within, type Code } from "../code.ts";
import type { Syntax, Unit } from "../dialect.ts";
import type { Flavor } from "./flavor.ts";

export function cSyntax(unit: Unit, flavor: Flavor, typesUsed = new Set<ScalarName>()): Syntax {
  const type = (name: ScalarName): string => {
    typesUsed.add(name);
    return flavor.types[name];
  };
  const cast = (value: Code, _: ScalarName, to: ScalarName): Code => prefix(`(${type(to)})`, value);

  const literal = (value: RealValue, name: ScalarName): Code => {
    typesUsed.add(name);
    if (typeof value === "boolean") return primary(String(value));
    if (typeof value === "number") {
      if (Number.isFinite(value))
        return primary(printReal(value, types[name]) + (name === "float32" ? "f" : ""));
      const special = primary(Number.isNaN(value) ? "NAN" : value > 0 ? "INFINITY" : "-INFINITY");
      return name === "float32" ? special : cast(special, "float32", name);
    }
    if (bitsOf(name) < 32) return primary(String(value));
    const suffix = (isUnsigned(name) ? "u" : "") + (bitsOf(name) > 32 ? flavor.longSuffix : "");
    // C reads the least integer as the negation of one that is too large for the type.
    if (value < 0n && value === integerRange(name).min) return primary(`(${value + 1n}${suffix} - 1)`);
    const isMask = isUnsigned(name) && value > 0xffff && /^f+$/.test(value.toString(16));
    return primary(`${isMask ? `0x${value.toString(16)}` : value}${suffix}`);
  };

  return {
    widensImplicitly: true,
    wraps: false,
    forever: "while (true)",
    type,
    literal,
    cast,
    bitcast: (value, to) => {
      typesUsed.add(to);
      return flavor.bitcast(unit.expression(value), value.type, to);
    },
    select: (test, then, otherwise) => ({
      text: `${within(test, "comparison")} ? ${within(then, "logical")} : ${otherwise.text}`,
      level: "choice",
    }),
    discard: (value) => prefix("(void)", value),
    variable: (name, typeName, value, mutable) => `${mutable ? "" : "const "}${typeName} ${name} = ${value}`,
    constant: (name, typeName, value) => `${flavor.constantPrefix} ${typeName} ${name} = ${value};`,
    signature: (name, parameters, result) =>
      listed(
        `${flavor.functionPrefix(parameters.map(([, typeName]) => typeName))}${result ?? "void"} ${name}`,
        parameters.length === 0 && !flavor.isCpp
          ? ["void"]
          : parameters.map(([text, typeName]) => `${typeName} ${text}`),
      ),
    struct(name, fields) {
      const members = fields.map(([text, typeName]) => `${typeName} ${text};`);
      return flavor.isCpp
        ? braces([`struct ${name}`], members, "};")
        : braces(["typedef struct"], members, `} ${name};`);
    },
    construct: (name, values) =>
      primary(`${flavor.isCpp ? name : `(${name})`}{${values.map(({ text }) => text).join(", ")}}`),
  };
}
