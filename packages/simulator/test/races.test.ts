import { allocateArray } from "@warploom/data";
import { types } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import type { RaceDetail } from "../src/index.ts";
import { run, type Setup } from "./launch.ts";

/** The body may use the arrays `x` and `out`, a shared `s`, and the indices `t` and `i`. It starts at line 6. */
function check(body: string, setup: Partial<Setup> = {}) {
  const source = `
    def k(x, out):
      s = cuda.shared.array(64, int32)
      t = cuda.threadIdx.x
      i = cuda.grid(1)${body}`;
  return run(source, { block: [64], args: { x: "zeros(i4,256)", out: "zeros(i4,256)" }, ...setup });
}

async function onlyRace(body: string, setup?: Partial<Setup>) {
  const { codes, diagnostics } = await check(body, setup);
  expect(codes).toEqual(["race"]);
  return { ...diagnostics[0]!, ...(diagnostics[0]!.detail as RaceDetail) };
}

describe("a race", () => {
  test("names both accesses, both threads, the array and the index", async () => {
    const race = await onlyRace(`
      s[t] = t
      out[t] = s[63 - t]`);
    expect(race.message).toBe(
      "Race on s[32] in shared memory: thread 32 writes it at line 6, and thread 31 reads it at line 7. " +
        "Nothing orders the two. Add a barrier between them.",
    );
    expect(race).toMatchObject({
      line: 6,
      related: [{ line: 7 }],
      count: 64,
      remedy: "barrier",
      index: [32],
    });
  });

  test.each(["t - 1 if t > 0 else 0", "t + 1 if t < 63 else 63"])(
    "is found whichever thread runs first: s[%s]",
    async (index) => {
      const race = await onlyRace(`
      s[t] = t
      out[t] = s[${index}]`);
      expect([race.first.kind, race.second.kind]).toEqual(["write", "read"]);
    },
  );

  test("is found when the values happen to agree", async () => {
    expect((await onlyRace(`\n      out[0] = x[i]`)).remedy).toBe("separate-elements");
  });

  test.each([[1], [3]])("of a lost update is one finding, with %i blocks", async (blocks) => {
    expect((await onlyRace(`\n      out[t % 4] += 1`, { grid: [blocks] })).remedy).toBe("atomic");
  });

  test("between blocks is not mended by a barrier", async () => {
    const body = `
      x[i] = i
      cuda.syncthreads()
      out[i] = x[(i + 1) % 128]`;
    const race = await onlyRace(body, { grid: [2] });
    expect(race.remedy).toBe("separate-launches");
    expect(race.first.thread.block).not.toEqual(race.second.thread.block);
  });

  test("of each block's result into one element", async () => {
    const body = `
      s[t] = 1
      cuda.syncthreads()
      if t == 0:
        out[0] = s[5]`;
    expect((await onlyRace(body, { grid: [2] })).remedy).toBe("separate-elements");
  });

  test("with the next iteration needs a barrier at the end of the loop", async () => {
    const race = await onlyRace(`
      for j in range(2):
        s[t] = j
        cuda.syncthreads()
        out[t] += s[63 - t]`);
    expect(race).toMatchObject({
      remedy: "loop-barrier",
      first: { kind: "read" },
      second: { kind: "write" },
    });
  });

  test("in a tree reduction with no barrier, even inside one warp", async () => {
    const race = await onlyRace(`
      s[t] = t
      cuda.syncthreads()
      step = 16
      while step > 0:
        if t < step:
          s[t] += s[t + step]
        step //= 2`);
    expect(race.remedy).toBe("loop-barrier");
  });

  test("inside one statement says to split it", async () => {
    const race = await onlyRace(`
      s[t] = t
      cuda.syncthreads()
      for j in range(3):
        if t > 0:
          s[t] += s[t - 1]
        cuda.syncthreads()`);
    expect(race.message).toContain("Read s into a variable, add a barrier, then store");
  });

  test("with an earlier reader is found though the writer read the element last", async () => {
    await onlyRace(`
      out[t] = x[0]
      if t == 63:
        x[0] = 1`);
  });

  test("across warps is not hidden by a warp barrier", async () => {
    const body = `
      v = x[0]
      cuda.syncwarp()
      if t == 0:
        x[0] = v + 1`;
    await onlyRace(body);
    expect((await check(body, { block: [32] })).codes).toEqual([]);
  });

  test("in global memory is not ordered by a local barrier", async () => {
    const race = await onlyRace(`
      x[t] = t
      cuda.syncthreads(scope="local")
      out[t] = x[63 - t]`);
    expect(race.message).toContain("global scope");
  });

  test("of a plain access with an atomic", async () => {
    await onlyRace(`
      if t == 63:
        s[0] = 0
      cuda.atomic.add(s, 0, 1)`);
    await onlyRace(`
      cuda.atomic.max(x, 0, t)
      out[t] = x[0]`);
  });

  test("through two arguments that overlap", async () => {
    const x = allocateArray(types.int32, [65]);
    const args = { x, out: { ...x, shape: [64], byteOffset: 4 } };
    await onlyRace(`\n      out[t] = x[t]`, { args });
  });

  test("through a view gives the index in the whole array", async () => {
    const args = { x: "zeros(i4,4,8)", out: "zeros(i4,1)" };
    expect((await onlyRace(`\n      x[2, ::-1][1] = t`, { args })).index).toEqual([2, 6]);
  });

  test("under a lock without fences", async () => {
    const race = await onlyRace(`
      while cuda.atomic.cas(x, 0, 0, 1) != 0:
        pass
      out[0] += 1
      cuda.atomic.exch(x, 0, 0)`);
    expect(race.remedy).toBe("fence");
  });

  test("between blocks is not ordered by a block's fence", async () => {
    const body = `
      while cuda.atomic.cas(x, 0, 0, 1) != 0:
        pass
      out[0] += 1
      cuda.threadfence_block()
      cuda.atomic.exch(x, 0, 0)`;
    expect((await check(body)).codes).toEqual([]);
    await onlyRace(body, { grid: [2] });
  });
});

describe("there is no race", () => {
  const idioms = {
    "in a compare-and-swap loop": `
      old = out[0]
      while True:
        seen = cuda.atomic.cas(out, 0, old, old + 2)
        if seen == old:
          break
        old = seen`,
    "in a test that spares an atomic": `
      if i > out[0]:
        cuda.atomic.max(out, 0, i)`,
    "when a thread waits for a later one's flag": `
      if t == 63:
        x[i] = 5
        cuda.threadfence()
        cuda.atomic.exch(out, i, 1)
      if t == 0:
        while cuda.atomic.add(out, i + 63, 0) == 0:
          pass
        x[i] = x[i + 63]`,
    "when warp barriers chain through a third lane": `
      if t == 0:
        s[0] = 1
      if t < 2:
        cuda.syncwarp(3)
      if 1 <= t < 3:
        cuda.syncwarp(6)
      if t == 2:
        out[i] = s[0]`,
  };
  test.each(Object.entries(idioms))("%s", async (_, body) => {
    expect((await check(body, { grid: [2] })).codes).toEqual([]);
  });

  test("when threads raise one flag", async () => {
    const { codes, hints } = await check(`\n      if x[i] == 0:\n        out[0] = 1`, { grid: [2] });
    expect([codes, hints]).toEqual([[], ["redundant-write"]]);
  });

  test("between the fields of one struct", async () => {
    const source = `
      class Pair:
        a: int8
        b: float64
      def k(out):
        s = cuda.shared.array(1, Pair)
        if cuda.threadIdx.x == 0:
          s[0].a = 1
        else:
          s[0].b = 2
        cuda.syncthreads()
        whole = s[0]
        out[cuda.threadIdx.x] = whole.a + whole.b`;
    const { codes, values } = await run(source, { block: [2], args: { out: "zeros(f8,2)" } });
    expect([codes, values("out")]).toEqual([[], [3, 3]]);
  });
});
