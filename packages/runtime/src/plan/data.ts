/** Makes the arrays and values that a run set-up names. */
import {
  bytesOf,
  isHostArray,
  loadValue,
  typeOfValue,
  type DataValue,
  type ValueContext,
} from "@warploom/data";
import { launchesOf, own, type LaunchStep, type RunStep } from "@warploom/graph";
import {
  diagnostic,
  DiagnosticError,
  refuse,
  required,
  typeOfArray,
  type Diagnostic,
  type Type,
} from "@warploom/ir";
import { typeResolver, type KernelParameter } from "../launch/definition.ts";
import type { Kernel } from "../launch/kernel.ts";
import type { Job } from "./job.ts";
import { dataNameOf } from "./overrides.ts";

export function dataNamesOf(step: LaunchStep, kernel: Kernel): string[] {
  return kernel.definition.parameters.map(({ name }) => dataNameOf(step, name));
}

export function swapsOf(steps: readonly RunStep[]): (readonly [string, string])[] {
  return steps.flatMap((step) =>
    step.kind === "swap" ? [step.arrays] : step.kind === "repeat" ? swapsOf(step.steps) : [],
  );
}

function textOf({ document }: Job, name: string): string | undefined {
  return own(document.run.data, name);
}

function contextFor(job: Job, kernel: Kernel, name: string, declared: Type | undefined): ValueContext {
  return {
    name,
    declared,
    rules: job.document.rules,
    resolveType: typeResolver(kernel.definition.module),
    readFile: (path) => job.readFile(path, name),
    keepsFiles: job.keepsFiles,
    maxBytes: job.maxBytes,
  };
}

async function aboutData<T>(
  name: string,
  parameter: KernelParameter | undefined,
  load: () => Promise<T>,
): Promise<T> {
  try {
    return await load();
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    const place = { node: parameter?.at.node, port: parameter?.at.port };
    throw new DiagnosticError(
      error.diagnostics.map((each) => ({
        ...each,
        ...place,
        message: `The value of ${name}: ${each.message}`,
      })),
    );
  }
}

/** The types of a launch's arguments, as far as the set-up gives them. It makes no array but those in files. */
export async function argumentTypes(
  job: Job,
  step: LaunchStep,
  kernel: Kernel,
): Promise<(Type | undefined)[]> {
  const types = kernel.definition.parameters.map(async (parameter) => {
    const name = dataNameOf(step, parameter.name);
    const text = textOf(job, name);
    if (text === undefined) return undefined;
    const context = contextFor(job, kernel, name, parameter.declared);
    return aboutData(
      name,
      parameter,
      async () => typeOfValue(text, context) ?? typeOfData(await loadValue(text, context)),
    );
  });
  return Promise.all(types);
}

function typeOfData(value: DataValue): Type {
  return isHostArray(value) ? typeOfArray(value) : value.type;
}

/** What a set-up lacks before it can run. */
export function gapsOf(job: Job): Diagnostic[] {
  return launchesOf(job.document.run.steps).flatMap((step) => {
    const kernel = job.kernels.find(job, step.kernel);
    const missing = dataNamesOf(step, kernel).filter((name) => textOf(job, name) === undefined);
    const lacks = [
      ...(["grid", "block"] as const)
        .filter((part) => step[part].length === 0)
        .map((part) => `--${part} X[,Y[,Z]]`),
      ...missing.map((name) => `--arg ${name}=VALUE`),
    ];
    const message = `The launch of ${step.kernel} is not complete. Give ${lacks.join(" ")}, or add that to the run set-up.`;
    return lacks.length > 0 ? [diagnostic("error", "usage", message)] : [];
  });
}

/** A job's kernels and data, on the host. */
export class Inputs {
  readonly job: Job;
  readonly launches: readonly LaunchStep[];
  readonly values = new Map<string, DataValue>();
  readonly warnings: Diagnostic[] = [];
  /** Of all the arrays. */
  bytes = 0;
  private readonly kernels = new Map<string, Kernel>();

  private constructor(job: Job) {
    this.job = job;
    this.launches = launchesOf(job.document.run.steps);
    for (const { kernel } of this.launches) this.kernels.set(kernel, job.kernels.find(job, kernel));
  }

  static async load(job: Job): Promise<Inputs> {
    const gaps = gapsOf(job);
    if (gaps.length > 0) throw new DiagnosticError(gaps);
    const inputs = new Inputs(job);
    for (const step of inputs.launches) {
      const kernel = inputs.kernelOf(step);
      for (const parameter of kernel.definition.parameters)
        await inputs.add(dataNameOf(step, parameter.name), kernel, parameter);
    }
    for (const name of swapsOf(job.document.run.steps).flat()) {
      if (textOf(job, name) !== undefined)
        await inputs.add(name, inputs.kernelOf(required(inputs.launches[0])));
      if (!isHostArray(inputs.values.get(name)))
        refuse("bad-plan", `The run plan swaps ${name}, which is not one of its arrays.`);
    }
    return inputs;
  }

  /** The same data, for a job that differs in its constants or launch shapes. */
  forJob(job: Job): Inputs {
    const inputs = new Inputs(job);
    for (const [name, value] of this.values) inputs.values.set(name, value);
    return inputs;
  }

  kernelOf({ kernel }: LaunchStep): Kernel {
    return required(this.kernels.get(kernel));
  }

  /** A VALUE that is not itself data of the set-up, such as an expected output. */
  read(name: string, text: string, declared: Type): Promise<DataValue> {
    const context = contextFor(this.job, this.kernelOf(required(this.launches[0])), name, declared);
    return aboutData(name, undefined, () => loadValue(text, context));
  }

  private async add(name: string, kernel: Kernel, parameter?: KernelParameter): Promise<void> {
    if (this.values.has(name)) return;
    const { job } = this;
    const context: ValueContext = {
      ...contextFor(job, kernel, name, parameter?.declared),
      maxBytes: job.maxBytes && job.maxBytes - this.bytes,
      warn: (warning) => this.warnings.push(warning),
    };
    const value = await aboutData(name, parameter, () => loadValue(required(textOf(job, name)), context));
    this.values.set(name, value);
    if (isHostArray(value)) this.bytes += bytesOf(value).length;
  }
}
