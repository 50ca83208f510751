/** Race-free kernels of nothing but control flow around barriers and warp votes, to try the rewrite of returns. */
import type { Case } from "./launches.ts";

/** Who is sure to be running a piece of code together: all that is left of the block, of a warp, or one thread. */
type Together = "block" | "warp" | "thread";

export function randomFlow(seed: number): Case {
  let state = seed * 7919 + 1;
  const below = (count: number) => (state = (state * 48271) % 2147483647) % count;
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  let loops = 0;

  const value = (among: Together): string =>
    pick(
      {
        block: ["n", "u", `x[b + ${below(9)}]`, "b"],
        warp: [`x[w + ${below(9)}]`, "w"],
        thread: ["v", "t", `x[t + ${below(9)}]`],
      }[among],
    );
  const narrower = (together: Together): Together =>
    pick((["block", "warp", "thread"] as const).slice(["block", "warp", "thread"].indexOf(together)));
  const test = (among: Together) =>
    `(${value(among)} + ${below(5)}) % ${2 + below(4)} ${pick(["==", "!="])} 0`;
  const nested = (lines: string[]) => lines.map((line) => `    ${line}`);

  const block = (together: Together, loop: Together | undefined, depth: number): string[] =>
    Array.from({ length: 1 + below(3) + (depth === 0 ? 3 : 0) }, () =>
      statement(together, loop, depth),
    ).flat();

  const statement = (together: Together, loop: Together | undefined, depth: number): string[] => {
    const inner = narrower(together);
    const head = pick([together, inner]);
    const choice = below(depth < 3 ? 12 : 7);
    if (choice < 2 && together === "block") {
      return choice === 0
        ? [
            "stage[t] = v",
            "cuda.syncthreads()",
            `v += stage[(t + ${1 + below(40)}) % 48]`,
            "cuda.syncthreads()",
          ]
        : ["u = u % 100 + cuda.syncthreads_count(v % 3 == 0)", "v += u"];
    }
    if (choice < 4 && together !== "thread")
      return [`v += cuda.popc(cuda.ballot_sync(0xFFFFFFFF, ${test("thread")}))`];
    if (choice === 4)
      return [
        `if ${test(pick(["block", "thread"]))} and ${test(pick(["block", "thread"]))}:`,
        "    out[i] += v",
        "    return",
      ];
    if (choice === 5 && loop && (loop === together || loop === "thread"))
      return [`if ${test(loop)}:`, `    ${pick(["break", "continue"])}`];
    if (choice < 7) return [`v = v * 3 + ${value("thread")}`, "out[i] ^= v"];
    if (choice < 10) {
      const otherwise = below(2) ? ["else:", ...nested(block(inner, loop, depth + 1))] : [];
      return [`if ${test(head)}:`, ...nested(block(inner, loop, depth + 1)), ...otherwise];
    }
    const counter = `k${loops++}`;
    const count = pick(["2", `${value(head)} % 4`]);
    const body = nested([`v += ${counter}`, ...block(inner, inner, depth + 1)]);
    return choice === 10
      ? [`for ${counter} in range(${count}):`, ...body]
      : [`${counter} = ${count}`, `while ${counter} > 0:`, `    ${counter} -= 1`, ...body];
  };

  const start = [
    "stage = cuda.shared.array(48, int32)",
    "t = cuda.threadIdx.x",
    "b = cuda.blockIdx.x",
    "i = cuda.grid(1)",
    "w = t // 32 + b",
  ];
  const body = [
    ...start,
    "u = n",
    "v = x[i]",
    "stage[t] = 0",
    "cuda.syncthreads()",
    ...block("block", undefined, 0),
    "out[i] += v",
  ];
  return {
    source: ["def flow(x: int32[::1], n: int32, out: int32[::1]):", ...nested(body)].join("\n"),
    grid: [4],
    block: [48],
    args: [[192], BigInt(below(7)), [192]],
  };
}
