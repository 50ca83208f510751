import { join } from "node:path";
import { previewArray, printArray, writeDataFile, writeNpy, type OutputFormat } from "@warploom/data";
import { launchesOf } from "@warploom/graph";
import { median, runJob, type NamedArray, type Timings } from "@warploom/runtime";
import type { Output } from "../terminal/output.ts";
import { harmless, printMs } from "../terminal/style.ts";
import { chooseDevice, jobOf, openFile, withinTime } from "./job.ts";
import type { LaunchFlags } from "./options.ts";
import { fileNameOf, writeUserFile } from "./write.ts";

interface RunFlags extends LaunchFlags {
  readonly device?: string;
  readonly out?: string;
  readonly format: OutputFormat;
  readonly repeat?: number;
  readonly unchecked?: boolean;
}

export async function run(path: string, flags: RunFlags, output: Output): Promise<void> {
  const job = await jobOf(await openFile(path, flags, output), flags, output);
  const device = await chooseDevice(flags.device, output);
  const { repeat = 0 } = flags;
  const { diagnostics, timings } = await withinTime(flags.timeout, (start) =>
    runJob(
      job,
      { device, repeat, checked: !flags.unchecked },
      {
        launched: start,
        print: output.print,
        progress: ({ launches, total }) => output.progress("Running", launches / total),
        timing: (done) => repeat > 0 && output.progress("Timing", done / repeat),
        results: (arrays) => showResults(arrays, flags, output),
      },
    ),
  );
  output.report(diagnostics);
  Object.assign(output.fields, { timings, device: device.id });
  const kernels = new Set(launchesOf(job.document.run.steps).map(({ kernel }) => kernel));
  output.line(`${output.paint("bold", [...kernels].join(", "))} on ${device.id}: ${printTimings(timings)}`);
}

async function showResults(
  arrays: readonly NamedArray[],
  { out, format }: RunFlags,
  output: Output,
): Promise<void> {
  for (const { name, array } of arrays) {
    output.line(
      `${output.paint("bold", harmless(name))}: ${harmless(printArray(array))} = ${previewArray(array)}`,
    );
    if (out === undefined) continue;
    const file = join(out, `${fileNameOf(name)}.${format}`);
    await writeUserFile(file, format === "npy" ? writeNpy(array) : await writeDataFile(format, array, name));
    output.line(`  written to ${file}`);
  }
}

function printTimings({ compileMs, uploadMs, kernelMs, downloadMs }: Timings): string {
  const [fastest, slowest] = [Math.min, Math.max].map((pick) =>
    printMs(kernelMs.reduce((a, b) => pick(a, b))),
  );
  const spread = kernelMs.length > 1 ? ` (median of ${kernelMs.length}; ${fastest} to ${slowest})` : "";
  return `kernel ${printMs(median(kernelMs))}${spread}, compile ${printMs(compileMs)}, upload ${printMs(uploadMs)}, download ${printMs(downloadMs)}`;
}
