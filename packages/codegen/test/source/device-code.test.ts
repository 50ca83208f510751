import { describe, expect, test } from "vitest";
import { openIfPresent, runOn } from "./devices.ts";
import { narrowCases, wideCases } from "./language.ts";
import { expectSimulatorsResults, launchOf } from "./launches.ts";

for (const id of ["opencl", "webgpu"] as const) {
  const device = (await openIfPresent(id))!;
  const cases = Object.entries({ ...narrowCases, ...(id === "opencl" && wideCases) });

  describe.runIf(device)(`checked code for ${id}`, () => {
    test.each(cases)("%s gives the simulator's results", async (name, given) => {
      const launch = launchOf(name, given);
      const { results, diagnostics } = await runOn(device, launch, true);
      expect(diagnostics).toEqual([]);
      expectSimulatorsResults(launch, results);
    });

    test("a bad index ahead of a barrier in an endless loop ends the launch, and is reported", async () => {
      const source = `
        def search(x: int32[::1], out: int32[::1]):
            i = cuda.threadIdx.x
            while True:
                out[cuda.threadIdx.x] += x[i]
                i += 8
                cuda.syncthreads()`;
      const { diagnostics } = await runOn(
        device,
        launchOf("search", { source, block: [8], args: [[20], [8]] }),
        true,
      );
      expect(diagnostics).toMatchObject([
        {
          code: "out-of-bounds",
          line: 5,
          message: expect.stringMatching(/Index 2[0-3] .* of x, whose extent is 20/),
        },
      ]);
    });

    test("prints lines and reports an assertion, even unchecked", async () => {
      const source = `
        def tell(value):
            print("100% sure:", value, value > 0, float32(value) / 4)
        def speak(out: int32[::1]):
            i = cuda.grid(1)
            tell(int8(i - 1))
            cuda.syncthreads()
            assert i != 2, "not two"
            out[i] = 1`;
      const { printed, diagnostics } = await runOn(
        device,
        launchOf("speak", { source, block: [3], args: [[3]] }),
        false,
      );
      expect(printed).toEqual([
        "100% sure: -1 False -0.25",
        "100% sure: 0 False 0.0",
        "100% sure: 1 True 0.25",
      ]);
      expect(diagnostics).toMatchObject([
        { code: "assertion", message: expect.stringMatching(/thread \(2, 0, 0\).*not two/) },
      ]);
    });
  });
}
