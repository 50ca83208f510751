import { DiagnosticError, refuse, type Diagnostic } from "@warploom/ir";
import { gapsOf } from "@warploom/runtime";
import { checkJob, checkStatically } from "@warploom/runtime/check";
import { defaultErrstate, type Errstate } from "@warploom/simulator";
import type { Output } from "../terminal/output.ts";
import { isOneDocument, jobOf, openFile, type OpenFile } from "./job.ts";
import type { LaunchFlags } from "./options.ts";

interface CheckFlags extends LaunchFlags {
  readonly errstate?: ReadonlyMap<string, string>;
}

export async function check(path: string, flags: CheckFlags, output: Output): Promise<void> {
  const file = await openFile(path, flags, output);
  const { kernels, diagnostics } = file.loaded;
  const hasPlan = isOneDocument(file.loaded) && kernels[0]?.document?.run.steps.length;
  if (flags.kernel !== undefined || describesLaunch(flags) || hasPlan || kernels.length < 2) {
    output.report(await checkOne(file, flags, output));
  } else {
    output.report(diagnostics);
    for (const { name } of kernels) {
      output.report(await checkOne(file, { ...flags, kernel: name }, output).catch(diagnosticsOfKernel));
    }
  }
  if (output.isClean) output.line(`${output.paint("green", "No findings")} in ${path}.`);
}

function diagnosticsOfKernel(error: unknown): readonly Diagnostic[] {
  if (error instanceof DiagnosticError && error.diagnostics.every(({ code }) => code !== "usage"))
    return error.diagnostics;
  throw error;
}

function describesLaunch({ grid, block }: LaunchFlags): boolean {
  return grid !== undefined || block !== undefined;
}

async function checkOne(file: OpenFile, flags: CheckFlags, output: Output): Promise<readonly Diagnostic[]> {
  const errstate = errstateOf(flags.errstate);
  const job = await jobOf(file, flags, output);
  if (!describesLaunch(flags) && gapsOf(job).length > 0) return checkStatically(job);
  return checkJob(job, {
    errstate,
    timeoutMs: flags.timeout && flags.timeout * 1000,
    print: output.print,
    progress: (fraction) => output.progress("Simulating", fraction),
  });
}

function errstateOf(given: ReadonlyMap<string, string> = new Map()): Partial<Errstate> {
  const kinds = Object.keys(defaultErrstate);
  const entries = [...given].flatMap(([kind, action]) => {
    if (![...kinds, "all"].includes(kind) || !["ignore", "warn", "raise"].includes(action)) {
      refuse("usage", `--errstate takes one of ${kinds.join(", ")} or all, then =ignore, =warn or =raise.`);
    }
    return (kind === "all" ? kinds : [kind]).map((each) => [each, action] as const);
  });
  return Object.fromEntries(entries);
}
