/** Checks a job: statically, and then in the simulator. */
import { distinct, launchesOf } from "@warploom/graph";
import { diagnostic, hasErrors, required, type Diagnostic } from "@warploom/ir";
import { staticFindings, type SimulationOptions } from "@warploom/simulator";
import { findDevice } from "../devices/registry.ts";
import { simulateInTurns } from "../devices/sim.ts";
import type { Print } from "../launch/launch.ts";
import { inferProgram } from "../launch/programs.ts";
import { launchShape } from "../launch/shape.ts";
import { argumentTypes, dataNamesOf, Inputs } from "./data.ts";
import type { Job } from "./job.ts";
import { countLaunches, unroll } from "./steps.ts";

interface CheckOptions extends Pick<SimulationOptions, "errstate" | "timeoutMs"> {
  readonly print?: Print;
  /** From 0 to 1. */
  readonly progress?: (fraction: number) => void;
}

/** Two rounds of a repeat see both sides of a swap. */
const ROUNDS = 2;

export async function checkJob(
  job: Job,
  { print, progress, errstate, timeoutMs }: CheckOptions = {},
): Promise<Diagnostic[]> {
  const inputs = await Inputs.load(job);
  const { steps } = job.document.run;
  const { defaultStream } = await findDevice("sim");
  const total = countLaunches(steps, ROUNDS);
  const deadline = performance.now() + (timeoutMs ?? Infinity);
  const found = [...inputs.warnings];
  const data = new Map(inputs.values);
  let done = 0;
  for (const step of unroll(steps, data, ROUNDS)) {
    if (step.kind !== "launch") continue;
    const kernel = inputs.kernelOf(step);
    const args = dataNamesOf(step, kernel).map((name) => required(data.get(name)));
    const { program, warnings } = kernel.typed(step, defaultStream, args);
    const options: SimulationOptions = {
      errstate,
      extensions: kernel.definition.extensions,
      sample: true,
      timeoutMs: timeoutMs && Math.max(1, deadline - performance.now()),
    };
    const report = (fraction: number): void => progress?.((done + fraction) / total);
    const { diagnostics, printed } = await simulateInTurns(program, args, launchShape(step), options, report);
    if (printed.length > 0) print?.(printed);
    const reported = new Set(found.map(kindOf));
    found.push(...[...warnings, ...diagnostics].filter((each) => !reported.has(kindOf(each))));
    done++;
    if (hasErrors(found)) return distinct(found);
  }
  const all = countLaunches(steps);
  const note = `The simulator ran ${ROUNDS} rounds of each repeat: ${total} of the plan's ${all} launches.`;
  return distinct([...found, ...(total < all ? [diagnostic("hint", "sampled", note)] : [])]);
}

/** A later launch would word the same finding with other threads. */
function kindOf({ code, node, line }: Diagnostic): string {
  return [code, node, line].join();
}

/** For a set-up that cannot run: what can be said of its kernels from the types that are known. */
export async function checkStatically(job: Job): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  for (const step of launchesOf(job.document.run.steps)) {
    const kernel = job.kernels.find(job, step.kernel);
    const { definition } = kernel;
    const types = await argumentTypes(job, step, kernel);
    const isTyped =
      definition.parameters.every(({ declared }, index) => declared ?? types[index]) &&
      definition.module.constants.every(({ name, value }) => value ?? job.constants?.[name]);
    const block = step.block.length > 0 ? launchShape({ grid: 1, block: step.block }).block : undefined;
    const typed = isTyped ? inferProgram(definition, types, block) : undefined;
    found.push(...(typed ? [...typed.warnings, ...staticFindings(typed.program)] : definition.warnings));
    const skipped = typed ? "simulated" : "typed or simulated";
    const at = definition.module.functions.find(({ name }) => name === step.kernel)?.at;
    const advice = "Give --grid, --block and an --arg for each parameter.";
    found.push(
      diagnostic(
        "warning",
        "not-simulated",
        `${step.kernel} was not ${skipped}, as it has no complete launch. ${advice}`,
        at,
      ),
    );
  }
  return distinct(found);
}
