import { readFileSync } from "node:fs";
import { allocateArray, loadValue } from "@warploom/data";
import { printType, readValue, types, type NumberName, type ValueArgument } from "@warploom/ir";
import { expect, test } from "vitest";
import { typedKernel } from "../../python/test/compile.ts";
import { simulate } from "../src/index.ts";
import { typeOf } from "./launch.ts";

/** Measured with Numba 0.56.4: a device function's body over a, b and c, and what it returns. */
const cases: { body: string; args: string[]; type: NumberName; value: string }[] = JSON.parse(
  readFileSync(new URL("fixtures/numba-values.json", import.meta.url), "utf8"),
);

test.each(cases)("$body with $args is $type $value", async ({ body, args, type, value }) => {
  const names = ["a", "b", "c"].slice(0, args.length).join(", ");
  const source = [
    "TAB = np.array([10, 20, 30, 40])",
    `def f(${names}):`,
    ...body.split("\n").map((line) => `    ${line}`),
    `def k(out, ${names}):`,
    `    out[0] = f(${names})`,
  ].join("\n");
  const out = allocateArray(types[type], [1]);
  const values = [out, ...(await Promise.all(args.map((text) => loadValue(text))))];
  const program = typedKernel(source, { rules: "numba", argumentTypes: values.map(typeOf) });
  expect(printType(program.functions.find(({ name }) => name === "f")!.result)).toBe(printType(types[type]));

  const shape = { grid: [1, 1, 1], block: [1, 1, 1], sharedBytes: 0 } as const;
  expect(simulate(program, values, shape, { checks: "errors" }).diagnostics).toEqual([]);
  const expected = (await loadValue(`${type}:${value.replace(/[()]/g, "")}`)) as ValueArgument;
  expect(readValue(new DataView(out.buffer), 0, types[type])).toEqual(expected.value);
});
