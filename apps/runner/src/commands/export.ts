import { launchesOf } from "@warploom/graph";
import { refuse } from "@warploom/ir";
import { exportJob, type ExportTarget } from "@warploom/runtime";
import type { Output } from "../terminal/output.ts";
import { jobOf, openFile } from "./job.ts";
import type { LaunchFlags } from "./options.ts";
import { writeUserFile } from "./write.ts";

interface ExportFlags extends LaunchFlags {
  readonly to: ExportTarget;
  readonly signature?: string;
  readonly arch?: string;
  readonly checked?: boolean;
  readonly out?: string;
}

export async function exportKernel(path: string, flags: ExportFlags, output: Output): Promise<void> {
  const job = await jobOf(await openFile(path, flags, output), flags, output);
  const kernels = [...new Set(launchesOf(job.document.run.steps).map(({ kernel }) => kernel))];
  if (kernels.length > 1)
    refuse("usage", `The file holds several kernels. Choose one of ${kernels.join(", ")} with --kernel.`);
  const { content, resources, diagnostics = [] } = await exportJob(job, flags.to, flags);
  output.report(diagnostics);
  output.fields.resources = resources;
  if (flags.out !== undefined) {
    await writeUserFile(flags.out, content);
    output.fields.file = flags.out;
    output.line(`Wrote ${flags.out}.`);
  } else if (typeof content !== "string" && (output.json || process.stdout.isTTY)) {
    refuse("usage", `${flags.to} is a binary format. Name a file for it with --out.`);
  } else if (output.json) output.fields.code = content;
  else process.stdout.write(content);
  if (!resources || output.json) return;
  const { describeResources } = await import("@warploom/runtime/resources");
  process.stderr.write(`${describeResources(resources)}\n`);
}
