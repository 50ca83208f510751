import { describe } from "vitest";
import { needs } from "../../../../scripts/test/needs.ts";
import { statusesOf } from "../../src/devices/registry.ts";
import { conformanceSuite, type SuiteOptions } from "./suite.ts";

/** On `sim` the suite compares the kernel as a graph with the kernel as text. */
const usual: Record<string, SuiteOptions> = {
  sim: { quick: true },
  cpu: { seeds: 200 },
  opencl: { quick: true },
  webgpu: { quick: true },
};

/** `WARPLOOM_TEST_DEVICES=cuda,hip:1` runs all of the suite on those devices instead. */
const chosen = process.env.WARPLOOM_TEST_DEVICES?.split(",");
const devices = chosen ? Object.fromEntries(chosen.map((id) => [id.trim(), {}])) : usual;

for (const [id, options] of Object.entries(devices)) {
  const present =
    chosen !== undefined ||
    needs(
      id,
      (await statusesOf(id)).some(({ available }) => available),
    );
  describe.runIf(present)(id, () => conformanceSuite(id, options));
}
