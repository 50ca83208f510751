import type { ScalarName } from "@warploom/ir";
import type { Print } from "../../core/ir.ts";
import { bitsOf, isSigned } from "../../core/scalars.ts";
import { call, primary } from "../code.ts";
import type { Unit } from "../dialect.ts";
import { formatText } from "../text.ts";
import type { Flavor } from "./flavor.ts";

/** Floats get the digits that tell every value from its neighbours. */
function conversion(type: ScalarName, { longSuffix }: Flavor): string {
  if (type === "bool") return "%s";
  if (type === "float32" || type === "float64") return type === "float32" ? "%.9g" : "%.17g";
  return `%${bitsOf(type) > 32 ? longSuffix.toLowerCase() : ""}${isSigned(type) ? "d" : "u"}`;
}

export function printfCall(unit: Unit, flavor: Flavor, { items }: Print): string {
  const { syntax } = unit.dialect;
  const format = items.map((item) =>
    typeof item === "string" ? formatText(item) : conversion(item.type, flavor),
  );
  const values = items.flatMap((item) => {
    if (typeof item === "string") return [];
    const value = unit.expression(item);
    return item.type === "bool" ? syntax.select(value, primary('"True"'), primary('"False"')) : value;
  });
  return `${call("printf", `"${format.join(" ")}\\n"`, ...values).text};`;
}
