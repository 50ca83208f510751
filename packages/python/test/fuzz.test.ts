/** Whatever a file holds, reading it gives kernels or diagnostics. It never throws or hangs. */
import { readFileSync } from "node:fs";
import { hasErrors, infer, parseType } from "@warploom/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import { importModule, parseFormula, printExpression, printModule } from "../src/index.ts";

const idioms = readFileSync(new URL("../../runtime/test/numba/kernels/idioms.py", import.meta.url), "utf8");
const [header = "", ...definitions] = idioms.split(/\n\n\n(?=@)/);
const argumentTypes = ["float64[:]", "int64[::1]", "float64[:, :]"].map((text) => parseType(text));
const tokensOf = (text: string): string[] => text.match(/\w+|\n *|[^]/g) ?? [];
const oddities =
  String.raw`( ) [ ] { } , : . * ** - = == @ " ''' \ # ... None True lambda yield def class if else for in not is return
  0 -1 1e999 0x 1j 99999999999999999999999 () [] x np cuda __proto__ constructor f"{x}" 😀`.split(/\s+/);
const token = fc.oneof(fc.constantFrom(...oddities), fc.constantFrom(...new Set(tokensOf(idioms))));
const options = { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

function mutated(text: string): fc.Arbitrary<string> {
  const words = tokensOf(text);
  const edit = fc.record({
    at: fc.nat(words.length - 1),
    drop: fc.nat(2),
    insert: fc.array(token, { maxLength: 2 }),
  });
  return fc
    .array(fc.noBias(edit), { minLength: 1, maxLength: 2 })
    .map((edits) =>
      edits.reduce((all, { at, drop, insert }) => all.toSpliced(at, drop, ...insert), words).join(""),
    );
}

function expectReadable(source: string): void {
  const { kernels, diagnostics } = importModule(source);
  expect(kernels.length > 0 || hasErrors(diagnostics)).toBe(true);
  for (const { module, diagnostics: problems } of kernels) {
    expect(module === undefined).toBe(hasErrors(problems));
    if (!module) continue;
    expect(printModule(module).text).toContain("def ");
    const inferred = infer(module, { argumentTypes });
    expect(inferred.program === undefined).toBe(hasErrors(inferred.diagnostics));
  }
}

test("damaged kernels", () => {
  const damaged = fc.constantFrom(...definitions).chain(mutated);
  fc.assert(
    fc.property(damaged, (text) => expectReadable(`${header}\n${text}`)),
    options,
  );
});

test("damaged host code", () => {
  const kernel = definitions.find((text) => text.includes("def constants("));
  fc.assert(
    fc.property(mutated(header), (text) => expectReadable(`${text}\n${kernel}`)),
    options,
  );
});

test("a damaged formula is refused, or prints as one that reads the same", () => {
  const formulas = fc
    .constantFrom("-a ** 2 + b[i, 1:] // (c - d)", "f(x.y, 1.5e3) if a < b <= c and not d else (1, 2j)")
    .chain(mutated);
  const property = fc.property(formulas, (text) => {
    const { expression, diagnostics } = parseFormula(text);
    expect(expression === undefined).toBe(hasErrors(diagnostics));
    if (!expression) return;
    const printed = printExpression(expression);
    expect(printExpression(parseFormula(printed).expression!)).toBe(printed);
  });
  fc.assert(property, options);
});

test.each([
  ["brackets", `${"(".repeat(5000)}1${")".repeat(5000)}`],
  ["a sum", `1${" + 1".repeat(20_000)}`],
  ["signs", `${"-".repeat(5000)}1`],
  ["attributes", `x${".real".repeat(5000)}`],
  ["a power", "9 ** 9 ** 9 ** 9"],
  ["a shift", "1 << 10 ** 12"],
  ["an array", "np.zeros((10 ** 6, 10 ** 6))"],
  ["a list", "[0] * 10 ** 12"],
  ["text", "'ab' * 10 ** 12"],
  ["recursion", "(lambda f: f(f))(lambda f: f(f) + f(f))"],
])("huge input: %s", (_, value) => {
  expectReadable(`N = ${value}\n@cuda.jit\ndef kernel(x, n, out):\n    x[0] = N`);
  expectReadable(`@cuda.jit\ndef kernel(x, n, out):\n    x[0] = ${value}`);
});
