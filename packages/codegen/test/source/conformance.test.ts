/** Exports keep their functions and drop the checks, so they are other code than a device runs. */
import { copyArray } from "@warploom/data";
import { describe, expect, test } from "vitest";
import { hasCommand, hasPythonModule, needs } from "../../../../scripts/test/needs.ts";
import { prepare, type Case } from "../../../runtime/test/conformance/compare.ts";
import { fullProfile, profileOf, type Profile } from "../../../runtime/test/conformance/devices.ts";
import { languageCases } from "../../../runtime/test/conformance/language/index.ts";
import { randomKernel } from "../../../runtime/test/conformance/random/kernel.ts";
import { openIfPresent } from "./devices.ts";
import { expectSimulatorsResults, isArray, launchOf as launchOfSource, type Launch } from "./launches.ts";
import { randomFlow } from "./random-flow.ts";
import { openDawn, runCudaOnHost, runOpencl, runWgsl } from "./run-exports.ts";

const seeds = Number(process.env.WARPLOOM_TEST_SEEDS ?? 12);

function randomCases(profile: Profile): Case[] {
  return Array.from({ length: seeds }, (_, seed) => {
    const kernel = randomKernel(seed, profile);
    return kernel.caseOf(kernel.tree);
  });
}

async function launchOf(given: Case): Promise<Launch> {
  const { name, program, args, shape } = await prepare(given);
  const { parameters } = program.wrapper;
  const typed = args.map((value, i) =>
    isArray(value) ? copyArray(value) : { ...value, type: parameters[i]!.type },
  );
  return { name, program, args: typed, shape };
}

test.runIf(needs("g++", hasCommand("g++")))(
  "the CUDA exports of the conformance suite give the simulator's results on the host",
  { timeout: 600_000 },
  async () => {
    // The host's stand-in for CUDA has no notion of convergence, or of threads that run at once.
    const quiet = languageCases.filter(
      ({ error, printed, needs, source }) =>
        !error && !printed && needs !== "locks" && !source.includes("activemask"),
    );
    const launches = await Promise.all([...quiet, ...randomCases(fullProfile)].map(launchOf));
    const { results, ...output } = runCudaOnHost(launches);
    expect(output).toEqual({ status: 0, stdout: "", stderr: "" });
    launches.forEach((launch, i) => expectSimulatorsResults(launch, results[i]!));
  },
);

describe.runIf(await openIfPresent("webgpu"))("the WGSL export", async () => {
  const dawn = await openDawn();
  test.each(randomCases(profileOf("webgpu")).slice(0, seeds / 4))(
    "of $name gives the simulator's results",
    async (given) => {
      const launch = await launchOf(given);
      expectSimulatorsResults(launch, await runWgsl(dawn.device, launch));
    },
  );
});

test.runIf(needs("oclgrind and pyopencl", hasCommand("oclgrind") && hasPythonModule("pyopencl")))(
  "returns ahead of barriers are rewritten so that every barrier is uniform",
  () => {
    const launches = Array.from({ length: seeds }, (_, seed) =>
      launchOfSource(`flow${seed}`, randomFlow(seed)),
    );
    const { results, ...output } = runOpencl(launches, ["oclgrind", "--data-races", "--uniform-writes"]);
    expect(output).toEqual({ status: 0, stdout: "", stderr: "" });
    launches.forEach((launch, i) => expectSimulatorsResults(launch, results[i]!));
  },
);
