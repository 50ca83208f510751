import { describe, expect, test } from "vitest";
import { typedKernel } from "../../python/test/compile.ts";
import { simulateInSlices } from "../src/index.ts";
import { argumentsOf, graphOf, run, runGraph, shapeOf, typeOf } from "./launch.ts";

describe("recording", () => {
  const document = graphOf(`
    def k(out):
      i = cuda.grid(1)
      for j in range(3):
        out[(i + 1) % 8] = math.floor(float32(i * 10 + j))`);
  const idOf = (type: string) =>
    Object.entries(document.functions[0]!.nodes).find(([, node]) => node.type === type)![0];
  const setup = { grid: [2], block: [4], args: { out: "zeros(f4,8)" } };
  const thread = { block: [1, 0, 0], thread: [2, 0, 0] } as const;

  test("gives one thread's values at every node, by iteration", async () => {
    const { traces } = await runGraph(document, {
      ...setup,
      trace: { threads: [thread] },
      blocks: [thread.block],
    });
    const valuesAt = (type: string) => traces.find(({ node }) => node === idOf(type))!.values;
    expect(valuesAt("formula")).toEqual(
      [0, 1, 2].map((j) => ({
        thread,
        iteration: [j],
        loops: [expect.objectContaining({ node: idOf("for") })],
        value: 60 + j,
      })),
    );
    expect(valuesAt("for").map(({ value }) => value)).toEqual([0n, 1n, 2n]);
  });

  test("keeps no more than the limit, and says how many there were", async () => {
    const { traces } = await runGraph(document, { ...setup, trace: { nodes: [idOf("formula")], limit: 5 } });
    expect(traces.map(({ values, total }) => [values.length, total])).toEqual([[5, 24]]);
  });

  test("probes one node in all threads", async () => {
    const { probe } = await runGraph(document, { ...setup, probe: { node: idOf("formula"), occurrence: 1 } });
    expect([probe!.shape, [...probe!.values]]).toEqual([
      [1, 1, 8],
      [1, 11, 21, 31, 41, 51, 61, 71],
    ]);
  });

  test("finds the thread that wrote an element", async () => {
    const { writer } = await runGraph(document, {
      ...setup,
      checks: "faults",
      writerOf: { array: "out", index: [7] },
    });
    expect(writer).toMatchObject({ thread, at: { node: idOf("store") } });
  });
});

describe("sampling", () => {
  const guarded = (test: string) => `def k(x):\n  i = cuda.grid(1)\n  if ${test}:\n    x[i] = 1`;
  const setup = { grid: [1_000_000], sample: 50_000, args: { x: "zeros(u1,1234567)" } };

  test("says that it sampled", async () => {
    const { sampled, blocksDone, codes, hints } = await run(guarded("i < x.size"), setup);
    expect([sampled, codes, hints]).toEqual([true, [], ["sampled"]]);
    expect(blocksDone).toBeLessThan(1000);
  });

  test("includes the block in which the data ends", async () => {
    expect((await run(guarded("i <= x.size"), setup)).codes).toEqual(["out-of-bounds"]);
  });

  test("includes every corner of the grid", async () => {
    const source = "def k(x):\n  assert cuda.blockIdx.x < 999 or cuda.blockIdx.y > 0";
    expect((await run(source, { ...setup, grid: [1000, 1000] })).codes).toEqual(["assertion"]);
  });

  test("includes neighbours, so that it sees them race", async () => {
    const source =
      "def k(x):\n  i = cuda.grid(1)\n  if cuda.threadIdx.x == 0 and 0 < i < x.size:\n    x[i] = x[i - 32]";
    expect((await run(source, setup)).codes).toEqual(["race"]);
  });

  test("runs all of a launch that fits", async () => {
    expect(await run(guarded("i < x.size"), { ...setup, grid: [20] })).toMatchObject({
      sampled: false,
      blocksDone: 20,
    });
  });

  test("stops inside a block that is too long", async () => {
    const source = "def k(x):\n  for j in range(1_000_000_000):\n    pass";
    expect(await run(source, { ...setup, stepBudget: 100_000 })).toMatchObject({
      sampled: true,
      codes: [],
      blocksDone: 0,
    });
  });

  test("reports progress as it goes", async () => {
    const large = { ...setup, sample: 500_000 };
    const args = await argumentsOf(large);
    const program = typedKernel(guarded("i < x.size"), { argumentTypes: args.map(typeOf) });
    const fractions = [...simulateInSlices(program, args, shapeOf(large), large)].map(
      ({ fraction }) => fraction,
    );
    expect(fractions.length).toBeGreaterThan(5);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBeGreaterThan(0.8);
  });
});
