import { describe, expect, test } from "vitest";
import { run } from "./launch.ts";

const x = "zeros(f4,32)";

describe("out-of-bounds", () => {
  test("is found on any axis, even where the address is inside the array", async () => {
    const source = `
      def k(a):
        a[cuda.blockIdx.x, cuda.threadIdx.x] = 1`;
    const { diagnostics } = await run(source, { grid: [2], args: { a: "zeros(f4,8,30)" } });
    expect(diagnostics).toMatchObject([
      { code: "out-of-bounds", line: 3, count: 4, detail: { array: "a", index: [0, 30], axis: 1 } },
    ]);
    expect(diagnostics[0]!.message).toBe(
      "Thread 30 of block 0 accesses a[0, 30], out of the bounds of a, whose axis 1 has 30 elements. " +
        "Guard the access with a test that the index is below 30.",
    );
  });

  test("brings no findings in its wake", async () => {
    const source = `
      def k(x):
        s = cuda.shared.array(32, float32)
        t = cuda.threadIdx.x
        s[t] = x[t + 1]
        cuda.syncthreads()
        x[t] = 1 / s[31 - t]`;
    expect((await run(source, { args: { x } })).codes).toEqual(["out-of-bounds"]);
  });

  test("ends the launch at once when only faults are checked", async () => {
    const result = await run("def k(x):\n  x[cuda.grid(1)] = 1", {
      checks: "faults",
      grid: [4],
      args: { x },
    });
    expect(result).toMatchObject({ blocksDone: 1, diagnostics: [{ count: 1 }] });
  });

  test("of dynamic shared memory with no size says so", async () => {
    const source = "def k(x):\n  s = cuda.shared.array(0, float32)\n  s[cuda.threadIdx.x] = 1";
    expect((await run(source, { args: { x } })).diagnostics[0]!.message).toContain(
      "give the launch shared bytes",
    );
  });
});

test("a computed negative index warns, and one that is written as negative does not", async () => {
  const codes = async (index: string) =>
    (await run(`def k(x, out):\n  i = cuda.grid(1)\n  out[i] = x[${index}]`, { args: { x, out: x } })).codes;
  expect(await codes("i - 1")).toEqual(["negative-index"]);
  for (const index of ["-1", "-i", "-1 - i", "-i - 1", "-(i + 1)", "(i - 1) % 32"])
    expect(await codes(index)).toEqual([]);
});

describe("uninitialized-read", () => {
  test("of shared memory, which is new in each block", async () => {
    const source = `
      def k(x):
        s = cuda.shared.array(1, float32)
        if cuda.blockIdx.x == 0:
          s[0] = 1
        x[cuda.blockIdx.x] = s[0]`;
    const { diagnostics } = await run(source, { grid: [2], block: [1], args: { x } });
    expect(diagnostics).toMatchObject([{ code: "uninitialized-read", thread: { block: [1, 0, 0] } }]);
  });

  test("by an atomic on bins that were never cleared", async () => {
    const source =
      "def k(x):\n  s = cuda.shared.array(4, int32)\n  cuda.atomic.add(s, cuda.threadIdx.x % 4, 1)";
    expect((await run(source, { args: { x } })).codes).toEqual(["uninitialized-read"]);
  });

  test("of a local array, which each thread has for itself", async () => {
    const source = `
      def k(x):
        mine = cuda.local.array(2, float32)
        t = cuda.threadIdx.x
        mine[t % 2] = 1
        x[t] = mine[0]`;
    const { diagnostics } = await run(source, { args: { x } });
    expect(diagnostics).toMatchObject([
      { code: "uninitialized-read", count: 16, detail: { array: "mine", index: [0] } },
    ]);
  });

  test("of an argument that the caller marks as empty", async () => {
    const source = "def k(x):\n  x[cuda.grid(1)] += 1";
    expect((await run(source, { args: { x }, uninitialized: ["x"] })).codes).toEqual(["uninitialized-read"]);
  });

  test.each(["gpu", "numba"] as const)(
    "of a variable, only on the path that did not set it (%s rules)",
    async (rules) => {
      const source = (limit: number) => `
      def k(x):
        t = cuda.threadIdx.x
        if t < 8:
          v = t
        if t < 4:
          v = x[t]
        if t < ${limit}:
          x[t] = v`;
      const errors = async (limit: number) =>
        (await run(source(limit), { rules, checks: "errors", args: { x } })).diagnostics;
      expect(await errors(8)).toEqual([]);
      expect(await errors(9)).toMatchObject([
        { code: "uninitialized-read", line: 9, message: expect.stringContaining("variable v,") },
      ]);
    },
  );
});

describe("divergent-barrier", () => {
  const bodies = {
    "a barrier on each side of a branch":
      "if t < 16:\n    cuda.syncthreads()\n  else:\n    cuda.syncthreads()",
    "one function called from both sides": "if t < 16:\n    wait()\n  else:\n    wait()",
    "a loop whose count varies": "for j in range(t // 16 + 1):\n    cuda.syncthreads()",
    "the same barrier in different iterations":
      "for j in range(2):\n    if j == t % 2:\n      cuda.syncthreads()",
    "a shuffle whose mask names lanes at a barrier":
      "if t < 16:\n    x[t] = cuda.shfl_sync(0xFFFFFFFF, t, 0)\n  cuda.syncthreads()",
  };
  test.each(Object.entries(bodies))("%s", async (_, body) => {
    const source = `def wait():\n  cuda.syncthreads()\ndef k(x):\n  t = cuda.threadIdx.x\n  ${body}`;
    expect((await run(source, { args: { x } })).codes).toEqual(["divergent-barrier"]);
  });

  test("is not a barrier that whole blocks skip, or one after a function that returns from a loop", async () => {
    const source = `
      def find(t):
        for j in range(40):
          if j == t:
            return j
        return 0
      def k(x):
        if cuda.blockIdx.x == 1:
          return
        x[find(cuda.threadIdx.x)] = 1
        cuda.syncthreads()`;
    expect((await run(source, { grid: [2], args: { x } })).codes).toEqual([]);
  });

  test("is only a warning for threads that return first", async () => {
    const source = `
      def k(x):
        if cuda.threadIdx.x > 20:
          return
        cuda.syncthreads()`;
    const { diagnostics } = await run(source, { args: { x } });
    expect(diagnostics).toMatchObject([
      { code: "return-before-barrier", severity: "warning", line: 4, related: [{ line: 5 }] },
    ]);
  });

  test("inside a library node is reported on that node", async () => {
    const source = `
      def k(x):
        t = cuda.threadIdx.x
        if t < 16:
          x[t] = block_reduce(t)`;
    expect((await run(source, { args: { x } })).diagnostics[0]).toMatchObject({
      code: "divergent-barrier",
      line: 5,
    });
  });
});

test("a failed assertion names its thread and message", async () => {
  const source = 'def k(x):\n  assert cuda.threadIdx.y < 3, "too tall"';
  const { diagnostics } = await run(source, { block: [2, 4], args: { x } });
  expect(diagnostics).toMatchObject([
    { code: "assertion", count: 2, message: "An assertion failed in thread (0, 3): too tall" },
  ]);
});

describe("timeout", () => {
  const stepBudget = 200_000;

  test("names the loop that is endless, not those around or inside it", async () => {
    const source = `
      def k(x):
        while x[0] == 0:
          n = 1
          while n > 0:
            m = 5
            while m > 0:
              m -= 1`;
    expect((await run(source, { stepBudget, args: { x } })).diagnostics[0]).toMatchObject({
      code: "timeout",
      line: 5,
    });
  });

  test.each(["cuda.syncthreads()", "cuda.atomic.add(x, 0, 0)"])("of a loop around %s", async (body) => {
    expect((await run(`def k(x):\n  while True:\n    ${body}`, { stepBudget, args: { x } })).codes).toEqual([
      "timeout",
    ]);
  });

  test("spares much work that comes to an end", async () => {
    const source = `
      def k(x):
        for j in range(100_000 if cuda.threadIdx.x == 0 else 0):
          n = 2
          while n > 0:
            n -= 1
        n = 20_000
        while n > 0:
          n -= 1`;
    expect((await run(source, { stepBudget, args: { x } })).codes).toEqual([]);
  });

  test("by the clock", async () => {
    const source = "def k(x):\n  for j in range(1_000_000_000):\n    pass";
    expect((await run(source, { timeoutMs: 1, args: { x } })).codes).toEqual(["timeout"]);
  });
});
