/** From a file and flags to a job and a device. */
import { dirname, resolve } from "node:path";
import type { Loaded } from "@warploom/graph";
import { diagnostic, DiagnosticError, type Extensions } from "@warploom/ir";
import {
  applyOverrides,
  chooseKernel,
  describeMissing,
  KernelStore,
  loadFile,
  openDevice,
  readUserFile,
  statusesOf,
  type ComputeDevice,
  type Job,
} from "@warploom/runtime";
import { timedOut } from "../failures.ts";
import { loadPlugins } from "../plugins.ts";
import type { Output } from "../terminal/output.ts";
import type { LaunchFlags } from "./options.ts";

export interface OpenFile {
  readonly path: string;
  readonly loaded: Loaded;
  readonly plugins: readonly Extensions[];
}

export async function openFile(
  path: string,
  flags: Pick<LaunchFlags, "plugin">,
  output: Output,
): Promise<OpenFile> {
  const plugins = await loadPlugins(flags.plugin);
  output.subject = { path };
  return { path, plugins, loaded: loadFile(path, plugins) };
}

/** A graph's kernels share one document, with one run plan. Each kernel of a Python file has its own. */
export function isOneDocument({ kernels }: Loaded): boolean {
  return kernels.every(({ document }) => document && document === kernels[0]?.document);
}

export async function jobOf(
  { path, loaded, plugins }: OpenFile,
  flags: LaunchFlags,
  output: Output,
): Promise<Job> {
  const chosen = chooseKernel(
    loaded,
    flags.kernel ?? (isOneDocument(loaded) ? loaded.kernels[0]?.name : undefined),
  );
  output.subject = { path, document: chosen.document };
  output.report(chosen.diagnostics);
  const kernel = flags.kernel === undefined ? undefined : chosen.name;
  const { document, constants, given } = await applyOverrides(chosen.document, {
    ...flags,
    kernel,
    args: flags.arg,
  });
  return {
    document,
    constants,
    kernels: new KernelStore(plugins),
    readFile: (file, data) => readUserFile(given.has(data) ? file : resolve(dirname(path), file), file),
    keepsFiles: true,
  };
}

/** Says so when `sim` stands in for `cpu`. */
export async function chooseDevice(id: string | undefined, output: Output): Promise<ComputeDevice> {
  const device = await openDevice(id);
  const [cpu] = id === undefined && device.id !== "cpu" ? await statusesOf("cpu").catch(() => []) : [];
  if (cpu && !cpu.available) {
    const message = `This ran on sim, which is far slower than cpu. ${describeMissing(cpu.reason, cpu.install)}`;
    output.report([diagnostic("warning", "device-unavailable", message)]);
  }
  return device;
}

/** `work` calls `start` to set the clock going, so that a first compilation does not count. */
export function withinTime<T>(
  seconds: number | undefined,
  work: (start: () => void) => Promise<T>,
): Promise<T> {
  return new Promise((succeed, fail) => {
    const start = (): void => {
      if (seconds !== undefined)
        setTimeout(() => fail(new DiagnosticError([timedOut(seconds)])), seconds * 1000).unref();
    };
    work(start).then(succeed, fail);
  });
}
