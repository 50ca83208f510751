/** An AMD wave has 32 or 64 lanes. These treat each 32 of them as a warp. */
import { warpSize, type WarpName } from "@warploom/ir";
import type { Warp } from "../../core/ir.ts";
import { braces, call, type Code } from "../code.ts";
import type { Unit } from "../dialect.ts";

const shuffles: Partial<Record<WarpName, string>> = {
  shuffleUp: "__shfl_up",
  shuffleDown: "__shfl_down",
  shuffleXor: "__shfl_xor",
  shuffle: "__shfl",
};

export function hipWarp(unit: Unit, { op, args }: Warp): Code {
  const shuffle = shuffles[op];
  if (shuffle) return call(shuffle, ...args.slice(1).map((arg) => unit.expression(arg)), String(warpSize));
  const define = (name: string, result: string, operand: string, body: () => string[]): string =>
    unit.define(`warp_${name}`, (given) => [
      ...(operand.startsWith("T ") ? ["template <typename T>"] : []),
      ...braces([`static __device__ ${result} ${given}(unsigned mask, ${operand})`], body()),
    ]);
  const vote = (name: string, result: string, value: () => string): string =>
    define(name, result, "bool predicate", () => [`return ${value()};`]);
  const ballot = (): string =>
    vote("ballot", "unsigned", () => "mask & (unsigned)(__ballot(predicate) >> (__lane_id() & 32))");
  const matchAny = (): string =>
    define("match_any", "unsigned", "T value", () => [
      "unsigned same = 0;",
      `for (int lane = 0; lane < 32; lane++) { same |= (unsigned)(__shfl(value, lane, 32) == value) << lane; }`,
      `return same & ${ballot()}(mask, true);`,
    ]);
  const values = args.map((arg) => unit.expression(arg));
  switch (op) {
    case "all":
      return call(
        vote(op, "bool", () => `${ballot()}(mask, !predicate) == 0`),
        ...values,
      );
    case "any":
      return call(
        vote(op, "bool", () => `${ballot()}(mask, predicate) != 0`),
        ...values,
      );
    case "same":
      return call(
        vote(op, "bool", () => `${ballot()}(mask, predicate) == 0 || ${ballot()}(mask, !predicate) == 0`),
        ...values,
      );
    case "matchAny":
      return call(matchAny(), ...values);
    case "matchAll": {
      const body = (): string[] => [
        `return ${matchAny()}(mask, value) == ${ballot()}(mask, true) ? mask : 0;`,
      ];
      return call(define("match_all", "unsigned", "T value", body), ...values);
    }
    default:
      return op === "activeMask" ? call(ballot(), "0xffffffffu", "true") : call(ballot(), ...values);
  }
}
