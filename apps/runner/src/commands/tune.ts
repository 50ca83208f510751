import { printDim3, refuse, required } from "@warploom/ir";
import { tuneJob, type Job, type Trial } from "@warploom/runtime";
import type { Output } from "../terminal/output.ts";
import { harmless, printMs } from "../terminal/style.ts";
import { chooseDevice, jobOf, openFile, withinTime } from "./job.ts";
import type { LaunchFlags } from "./options.ts";

interface TuneFlags extends LaunchFlags {
  readonly device?: string;
  readonly sweep?: ReadonlyMap<string, string>;
}

const REASON_WIDTH = 70;

export async function tune(path: string, flags: TuneFlags, output: Output): Promise<void> {
  const job = withChoices(await jobOf(await openFile(path, flags, output), flags, output), flags.sweep);
  const device = await chooseDevice(flags.device, output);
  const trial = (
    { grid, block, constants, kernelMs, discarded = "" }: Trial,
    index: number,
    total: number,
  ): void => {
    const count = `${index + 1}/${total}`.padStart(7);
    const shape = `block ${printDim3(block).padEnd(8)} grid ${printDim3(grid).padEnd(10)}`;
    const reason = discarded.length > REASON_WIDTH ? `${discarded.slice(0, REASON_WIDTH)}…` : discarded;
    const outcome =
      kernelMs === undefined ? output.paint("dim", `discarded: ${harmless(reason)}`) : printMs(kernelMs);
    output.line([count, shape, ...assignments(constants).map((each) => each.padEnd(10)), outcome].join(" "));
  };
  const { trials, best } = await withinTime(flags.timeout, (start) => {
    start();
    return tuneJob(job, device, { trial });
  });
  Object.assign(output.fields, { best, trials, device: device.id });
  const [bestMs, ownMs] = [required(best.kernelMs), required(trials[0]?.kernelMs)];
  const gain =
    best === trials[0]
      ? "the launch as it is"
      : `${(ownMs / bestMs).toFixed(2)} times as fast as the launch as it is`;
  const options = [
    `--grid ${best.grid.join()}`,
    `--block ${best.block.join()}`,
    ...assignments(best.constants).map((each) => `--arg ${each}`),
  ];
  output.line(
    `\nBest on ${device.id}: ${printMs(bestMs)}, ${gain}.\n  ${output.paint("bold", options.join(" "))}`,
  );
}

function assignments(constants: Trial["constants"]): string[] {
  return Object.entries(constants).map(([name, value]) => harmless(`${name}=${value}`));
}

function withChoices(job: Job, sweeps: ReadonlyMap<string, string> = new Map()): Job {
  const { document } = job;
  for (const name of sweeps.keys()) {
    if (job.constants?.[name] !== undefined)
      refuse("usage", `${name} cannot be both fixed by --arg and swept.`);
    if (document.constants.some((constant) => constant.name === name)) continue;
    const names = document.constants.map((constant) => constant.name).join(", ");
    refuse(
      "usage",
      `There is no constant named ${name}. ${names ? `The constants are ${names}.` : "The kernel has none."}`,
    );
  }
  const constants = document.constants.map((constant) => {
    const choices = sweeps.get(constant.name)?.split(",") ?? constant.choices;
    return { ...constant, choices, value: constant.value ?? choices?.[0] };
  });
  return { ...job, document: { ...document, constants } };
}
