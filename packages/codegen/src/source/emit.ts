import { DiagnosticError, hasErrors, sizeOf, volume, type Program } from "@warploom/ir";
import type { Kernel } from "../core/ir.ts";
import { someStmt } from "../core/walk.ts";
import { cuda, hip } from "./c/cuda.ts";
import { opencl } from "./c/opencl.ts";
import { from } from "./code.ts";
import type { Purpose, Target } from "./dialect.ts";
import { Printer } from "./printer.ts";
import type {
  DeviceSource,
  DeviceSourceOptions,
  ExportOptions,
  SourceExport,
  SourceTarget,
} from "./types.ts";
import { wgsl } from "./wgsl/dialect.ts";

const targets: Record<SourceTarget, Target> = { cuda, hip, opencl, wgsl };

/** The two words of a counting barrier, each of which WGSL rounds up to 16 bytes. */
const voteBytes = 32;

function extraSharedBytes({ buffers, body }: Kernel): number {
  const scratch = buffers.filter(({ generated }) => generated);
  const votes = someStmt(body, ({ kind }) => kind === "countingBarrier") ? voteBytes : 0;
  return scratch.reduce((bytes, { shape = [], element }) => bytes + volume(shape) * sizeOf(element), votes);
}

function generate(program: Program, target: SourceTarget, purpose: Purpose): DeviceSource {
  const printer = new Printer(program, targets[target], purpose);
  const { kernel, diagnostics } = printer;
  const { lines: mixed, ...layout } = printer.dialect.file();
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  const lines = from([], mixed);
  return {
    ...layout,
    text: lines.map(({ text }) => `${text}\n`).join(""),
    origins: lines.map(({ origins }) => origins),
    sites: kernel.sites,
    extraSharedBytes: extraSharedBytes(kernel),
    diagnostics,
  };
}

/** The code that the `opencl` and `webgpu` devices compile. What the target cannot do is a DiagnosticError. */
export function deviceSource(
  program: Program,
  target: "opencl" | "wgsl",
  options: DeviceSourceOptions,
): DeviceSource {
  return generate(program, target, { ...options, device: true });
}

/** A source file for people to keep. */
export function exportSource(
  program: Program,
  target: SourceTarget,
  { checks = false, block }: ExportOptions = {},
): SourceExport {
  try {
    const { text, origins, diagnostics } = generate(program, target, { device: false, checks, block });
    return { code: { text, origins }, diagnostics };
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    return { diagnostics: error.diagnostics };
  }
}
