import { findPtxas } from "./locate.ts";
import { runTool } from "./run-tool.ts";

/** What one thread, or for shared memory one block, of a kernel takes. */
export interface Resources {
  /** Vector registers, on AMD. */
  readonly registers: number;
  readonly scalarRegisters?: number;
  /** Without dynamic shared memory. */
  readonly sharedBytes: number;
  /** The stack: local arrays and spills. */
  readonly localBytes: number;
  readonly spilledBytes: number;
}

function figure(text: string, pattern: RegExp): number {
  return Number(pattern.exec(text)?.[1] ?? 0);
}

/** Only ptxas allocates registers. Without one that knows the architecture, there is nothing to report. */
export async function ptxResources(ptx: string, arch: string): Promise<Resources | undefined> {
  const ptxas = findPtxas();
  if (!ptxas) return undefined;
  const result = await runTool(ptxas, ptx, (input, output) => [
    "-v",
    `-arch=${arch}`,
    input,
    "-o",
    output,
  ]).catch(() => undefined);
  return result && readPtxasReport(result.stderr);
}

export function readPtxasReport(report: string): Resources {
  return {
    registers: figure(report, /Used (\d+) registers/),
    sharedBytes: figure(report, /(\d+) bytes smem/),
    localBytes: figure(report, /(\d+) bytes stack frame/),
    spilledBytes: figure(report, /(\d+) bytes spill stores/),
  };
}

/** From the metadata at the end of the assembly. Spilled scalar registers go to vector ones, not to memory. */
export function amdResources(assembly: string): Resources {
  const field = (name: string): number => figure(assembly, new RegExp(`^[ -]*\\.${name}: +(\\d+)$`, "m"));
  return {
    registers: field("vgpr_count"),
    scalarRegisters: field("sgpr_count"),
    sharedBytes: field("group_segment_fixed_size"),
    localBytes: field("private_segment_fixed_size"),
    spilledBytes: 4 * field("vgpr_spill_count"),
  };
}

/** One line, such as `18 registers, 2048 bytes of shared memory, no spills`. */
export function describeResources(resources: Resources): string {
  const { registers, scalarRegisters, sharedBytes, localBytes, spilledBytes } = resources;
  return [
    scalarRegisters === undefined
      ? `${registers} registers`
      : `${registers} vector and ${scalarRegisters} scalar registers`,
    `${sharedBytes} bytes of shared memory`,
    ...(localBytes > 0 ? [`${localBytes} bytes of stack`] : []),
    spilledBytes > 0 ? `${spilledBytes} bytes spilled` : "no spills",
  ].join(", ");
}
