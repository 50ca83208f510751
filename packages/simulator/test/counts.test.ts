import { expect, test } from "vitest";
import { run } from "./launch.ts";

test.each([
  ["i", 4, []],
  ["i + 1", 4, []],
  ["63 - i", 4, []],
  ["i * 2", 8, ["uncoalesced-access"]],
  ["i * 32", 32, ["uncoalesced-access"]],
])("x[%s] moves %i sectors a warp", async (index, sectors, expected) => {
  const source = `def k(x):\n  i = cuda.grid(1)\n  x[${index}] = 1`;
  const { counts, hints } = await run(source, { block: [64], args: { x: "zeros(f4,2048)" } });
  expect(counts).toMatchObject([
    { kind: "coalescing", array: "x", requests: 2, cost: 2 * sectors, ideal: 8 },
  ]);
  expect(hints).toEqual(expected);
});

test("lanes that skip iterations are still counted with their own iteration", async () => {
  const source = `
    def k(x):
      t = cuda.threadIdx.x
      for j in range(8):
        if t >= j * 4:
          x[j, t] = 1`;
  const { counts, hints } = await run(source, { args: { x: "zeros(f4,8,32)" } });
  expect(counts.find(({ kind }) => kind === "coalescing")).toMatchObject({
    requests: 8,
    cost: 20,
    ideal: 20,
  });
  expect(hints).toEqual([]);
});

test.each([
  [32, "t, 0", 32],
  [33, "t, 0", 1],
  [32, "0, t", 1],
  [32, "t % 2, t // 2", 2],
])("a tile %i wide, at [%s], takes %i passes", async (width, index, passes) => {
  const source = `def k(x):\n  s = cuda.shared.array((32, ${width}), float32)\n  t = cuda.threadIdx.x\n  s[${index}] = t`;
  const { counts, hints } = await run(source, { args: { x: "zeros(f4,1)" } });
  expect(counts).toMatchObject([{ kind: "banks", requests: 1, cost: passes, ideal: 1 }]);
  expect(hints).toEqual(passes > 1 ? ["bank-conflict"] : []);
});

test.each([
  ["t % 2 == 0", 2, ["branch-divergence"]],
  ["t < 50", 1, []],
  ["t // 32 == 0", 0, []],
])("if %s splits %i of 2 warps", async (condition, split, expected) => {
  const source = `def k(x):\n  t = cuda.threadIdx.x\n  if ${condition}:\n    t += 1`;
  const { counts, hints } = await run(source, { block: [64], args: { x: "zeros(f4,1)" } });
  expect(counts).toMatchObject([{ kind: "divergence", requests: 2, cost: 2 + split }]);
  expect(hints).toEqual(expected);
});
