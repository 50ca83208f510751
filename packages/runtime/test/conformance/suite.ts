import { describe, expect, test } from "vitest";
import { compare, printCase, type Verdict } from "./compare.ts";
import { profileOf } from "./devices.ts";
import { edgeCases } from "./edge-values.ts";
import { compareExample, examples } from "./examples.ts";
import { languageCases } from "./language/index.ts";
import { randomKernel } from "./random/kernel.ts";
import { shrinkOn } from "./random/shrink.ts";

export interface SuiteOptions {
  /** How many random kernels to run. */
  readonly seeds?: number;
  /** Only the language's cases and the random kernels, for a device that compiles slowly. */
  readonly quick?: boolean;
}

const seedsPerTest = 25;

function expectSame({ kind, why }: Verdict): void {
  expect(["same", "refused"], why).toContain(kind);
}

/** Declares the tests that every device must pass. */
export function conformanceSuite(
  device: string,
  { quick = false, seeds = quick ? 5 : 100 }: SuiteOptions = {},
): void {
  const profile = profileOf(device);
  describe(`conformance of ${device}`, () => {
    for (const each of [...languageCases, ...(quick ? [] : edgeCases(profile))]) {
      test(each.name, async () => expectSame(await compare(each, device)));
    }
    for (const { name, document } of quick ? [] : examples()) {
      test(name, async () => expectSame(await compareExample(document, device)));
    }
    for (let first = 0; first < seeds; first += seedsPerTest) {
      const end = Math.min(first + seedsPerTest, seeds);
      test(`random kernels ${first} to ${end - 1}`, { timeout: 600_000 }, async () => {
        for (let seed = first; seed < end; seed++) {
          const kernel = randomKernel(seed, profile);
          const { kind, why } = await compare(kernel.caseOf(kernel.tree), device);
          const repro = kind === "different" ? printCase(await shrinkOn(kernel, device)) : "";
          expect(kind, `Seed ${seed}: ${why}\n${repro}`).toBe("same");
        }
      });
    }
  });
}
