/** Writes a job's first kernel in another language. Each target loads only the code that it needs. */
import type { MappedText, SourceTarget } from "@warploom/codegen";
import { launchesOf } from "@warploom/graph";
import {
  DiagnosticError,
  printProgram,
  required,
  type Diagnostic,
  type Dim3,
  type Origin,
  type Program,
  type Type,
} from "@warploom/ir";
import { signatureTypes, type KernelDefinition } from "../launch/definition.ts";
import { inferProgram } from "../launch/programs.ts";
import { launchShape } from "../launch/shape.ts";
import type { deviceCode } from "../toolchain/device-code.ts";
import type { Resources } from "../toolchain/resources.ts";
import { argumentTypes } from "./data.ts";
import type { Job } from "./job.ts";

interface ExportOptions {
  /** In place of the types of the run set-up's data. */
  readonly signature?: string;
  readonly arch?: string;
  /** Adds bounds checks. */
  readonly checked?: boolean;
}

interface Exported {
  readonly content: string | Uint8Array;
  /** For each line, where the content is text. */
  readonly origins?: readonly (readonly Origin[])[];
  readonly resources?: Resources;
  readonly diagnostics?: readonly Diagnostic[];
}

interface Subject extends ExportOptions {
  readonly definition: KernelDefinition;
  readonly types: readonly (Type | undefined)[];
  readonly block: Dim3 | undefined;
  /** Typing is left to the target, since Numba can keep a kernel generic. */
  program(): Program;
}

type Exporter = (subject: Subject) => Promise<Exported>;

/** For code that must be compiled for some block, when the set-up names none. */
const USUAL_BLOCK: Dim3 = [256, 1, 1];

function fromText({
  code,
  diagnostics = [],
}: {
  code?: MappedText;
  diagnostics?: readonly Diagnostic[];
}): Exported {
  if (!code) throw new DiagnosticError(diagnostics);
  return { content: code.text, origins: code.origins, diagnostics };
}

function source(target: SourceTarget): Exporter {
  return async ({ program, checked, block }) =>
    fromText((await import("@warploom/codegen")).exportSource(program(), target, { checks: checked, block }));
}

function compiled(target: keyof typeof deviceCode): Exporter {
  return async ({ program, arch, checked }) =>
    (await import("../toolchain/device-code.ts")).deviceCode[target](program(), { arch, checked });
}

const exporters = {
  cuda: source("cuda"),
  hip: source("hip"),
  opencl: source("opencl"),
  wgsl: source("wgsl"),
  async numba({ definition: { module, name, constants, extensions }, types, block }) {
    const { exportNumba } = await import("@warploom/python");
    return fromText(
      exportNumba(module, { kernel: name, argumentTypes: types, constants, block, extensions }),
    );
  },
  async llvm({ program, arch, checked = false, block = USUAL_BLOCK }) {
    const { emitCpuModule, emitGpuModule } = await import("@warploom/codegen");
    return fromText({
      code: arch ? emitGpuModule(program(), { arch, checked }) : emitCpuModule(program(), { block }),
    });
  },
  bitcode: compiled("bitcode"),
  ptx: compiled("ptx"),
  hsaco: compiled("hsaco"),
  ast: async ({ program }) => ({ content: `${JSON.stringify(program(), undefined, 2)}\n` }),
  "ast-text": async ({ program }) => ({ content: printProgram(program()) }),
  async "host-assembly"({ program, block = USUAL_BLOCK }): Promise<Exported> {
    return fromText({
      code: await (await import("../devices/cpu/assembly.ts")).hostAssembly(program(), block),
    });
  },
  "amd-assembly": compiled("amd-assembly"),
} satisfies Record<string, Exporter>;

export type ExportTarget = keyof typeof exporters;
export const exportTargets = Object.keys(exporters) as readonly ExportTarget[];

/** Rejects with a DiagnosticError for what the user can mend. */
export async function exportJob(
  job: Job,
  target: ExportTarget,
  options: ExportOptions = {},
): Promise<Exported> {
  const step = required(launchesOf(job.document.run.steps)[0]);
  const kernel = job.kernels.find(job, step.kernel);
  const { definition } = kernel;
  const types =
    options.signature === undefined
      ? await argumentTypes(job, step, kernel)
      : signatureTypes(definition, options.signature);
  const block = step.block.length > 0 ? launchShape({ grid: 1, block: step.block }).block : undefined;
  const warnings: Diagnostic[] = [];
  const program = (): Program => {
    const typed = inferProgram(definition, types, block);
    warnings.push(...typed.warnings);
    return typed.program;
  };
  const exported: Exported = await exporters[target]({ ...options, definition, types, block, program });
  return { ...exported, diagnostics: [...(exported.diagnostics ?? []), ...warnings] };
}
