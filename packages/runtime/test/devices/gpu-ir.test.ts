/** What the two vendors' IR spells differently, run on the host for four architectures and held against `sim`. */
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { kernelOf } from "./kernels.ts";
import { canStandIn, installStandIn, removeStandInFiles } from "./stand-in/index.ts";

const threads = 96;

/** Each writes to `row`, a thread's own 16 int64. `t` is the thread's number in its block of 8×4×3. */
const bodies = {
  positions: `
    row[0], row[1], row[2] = cuda.grid(3)
    row[3], row[4], row[5] = cuda.gridsize(3)
    row[6], row[7], row[8], row[9] = cuda.laneid, cuda.gridDim.x, cuda.gridDim.y, cuda.blockDim.z`,
  shuffles: `
    row[0] = cuda.shfl_sync(ALL, t, t * 7 - 40)
    row[1] = cuda.shfl_up_sync(ALL, t, 3)
    row[2] = cuda.shfl_down_sync(ALL, t, 31)
    row[3] = cuda.shfl_xor_sync(ALL, t, 5)
    row[4] = cuda.shfl_down_sync(ALL, t, 33)
    row[5] = cuda.shfl_up_sync(ALL, t, t % 40)
    row[6] = cuda.shfl_xor_sync(ALL, t, t % 50)
    row[7] = cuda.shfl_down_sync(ALL, (int64(t) << 40) - t, 1)
    row[8] = 8 * cuda.shfl_xor_sync(ALL, float64(t) / 8, 16)
    row[9] = 4 * cuda.shfl_up_sync(ALL, float32(t) / 4, 1)`,
  votes: `
    row[0] = cuda.ballot_sync(ALL, t % 3 == 0)
    row[1], row[2] = cuda.all_sync(ALL, t < 40), cuda.any_sync(ALL, t == 40)
    row[3] = cuda.eq_sync(ALL, t > 70)
    row[4] = cuda.match_any_sync(ALL, t // 5 - 9)
    row[5] = cuda.match_any_sync(ALL, int64(t % 3) << 40)
    row[6], row[7] = cuda.match_all_sync(ALL, t // 48)
    if t % 32 < 16:
        cuda.syncwarp(0xFFFF)
        row[8] = cuda.ballot_sync(0xFFFF, t % 2 == 0)
        row[9] = cuda.activemask()`,
  "counting barriers after thread 0 has returned": `
    if t < 5:
        return
    for i in range(3):
        row[i] = cuda.syncthreads_count(t % (i + 2) == 0)
    row[3], row[4] = cuda.syncthreads_and(t >= 5), cuda.syncthreads_and(t != 90)
    row[5], row[6] = cuda.syncthreads_or(t == 90), cuda.syncthreads_or(t < 5)`,
  "every kind of memory": `
    first = cuda.shared.array(0, int64)
    same = cuda.shared.array(0, int32)
    tile = cuda.shared.array((2, 96), uint8)
    own = cuda.local.array(5, float64)
    first[t], tile[1, t] = t, 3 * t
    for i in range(5):
        own[i] = i * t
    cuda.threadfence_block()
    cuda.threadfence()
    cuda.threadfence_system()
    cuda.syncthreads()
    row[0], row[1], row[2] = same[2 * (95 - t)], tile[-1, -t], own[t % 5]`,
  "loops whose counter would overflow": `
    for i in range(2147483600, 2147483647, t + 1):
        row[0] += 1
    for i in range(-2147483600, -2147483647, -t):
        row[1] += 1
    for i in range(t, 50, t - 48):
        if i % 3 == 0:
            continue
        row[2] += i`,
};

async function run(body: string, device: string) {
  const kernel = await kernelOf(`
def rows(out):
    ALL = uint32(0xFFFFFFFF)
    t = (cuda.threadIdx.z * 4 + cuda.threadIdx.y) * 8 + cuda.threadIdx.x
    row = out[((cuda.blockIdx.y * 2 + cuda.blockIdx.x) * ${threads} + t) * 16:]${body}`);
  const out = new BigInt64Array(2 * 3 * threads * 16);
  await kernel.launch({ grid: [2, 3], block: [8, 4, 3], sharedBytes: 8 * threads, device }, out);
  return out;
}

afterAll(removeStandInFiles);

for (const api of ["cuda", "hip"] as const) {
  describe.runIf(canStandIn(api))(`the IR for ${api}`, () => {
    beforeAll(() => installStandIn(api));

    test.each(Object.entries(bodies))("means what sim does: %s", async (_, body) => {
      const expected = await run(body, "sim");
      expect(expected.some((value) => value !== 0n)).toBe(true);
      for (const device of [api, `${api}:1`]) expect(await run(body, device), device).toEqual(expected);
    });
  });
}
