/** What the four GPU devices do alike around a launch. */
import {
  type core,
  type DeviceSource,
  printCursor,
  readReport,
  reportWords,
  slotValue,
} from "@warploom/codegen";
import {
  type Dim3,
  type Origin,
  printDim3,
  refuse,
  required,
  type ScalarName,
  sizeOf,
  types,
  writeValue,
  type RealValue,
} from "@warploom/ir";
import {
  type DeviceArgument,
  type DeviceBuffer,
  type DeviceView,
  type LaunchOutcome,
  MAX_PRINTED_LINES,
} from "../device.ts";

export type ViewOf<Buffer extends DeviceBuffer> = DeviceView & { readonly buffer: Buffer };

/** The argument of an array parameter. */
export function viewAt<Buffer extends DeviceBuffer>(
  args: readonly DeviceArgument[],
  parameter: number,
): ViewOf<Buffer> {
  return required(args[parameter], "an array argument") as ViewOf<Buffer>;
}

export function scalarBytes(type: ScalarName, value: RealValue): Uint8Array {
  const bytes = new Uint8Array(sizeOf(types[type]));
  writeValue(new DataView(bytes.buffer), 0, types[type], value);
  return bytes;
}

type ScalarSlot = Extract<core.Slot, { variable: unknown }>;

export function slotBytes(
  slot: ScalarSlot,
  args: readonly DeviceArgument[],
  sharedBytes: number,
): Uint8Array {
  return scalarBytes(slot.variable.type, slotValue(slot, args, sharedBytes));
}

/** For WGSL, where a narrow integer or a bool takes a whole word. */
export function slotWord(slot: ScalarSlot, args: readonly DeviceArgument[], sharedBytes: number): number {
  const value = Number(slotValue(slot, args, sharedBytes));
  return slot.variable.type === "float32"
    ? required(new Uint32Array(Float32Array.of(value).buffer)[0])
    : value >>> 0;
}

export const reportBytes = reportWords * Uint32Array.BYTES_PER_ELEMENT;

/** Generated code, as far as reading its results goes. Its diagnostics are warnings about the target. */
type Generated = Pick<DeviceSource, "slots" | "sites"> & Partial<Pick<DeviceSource, "diagnostics">>;

export function hasReport({ slots }: Generated): boolean {
  return slots.some(({ kind }) => kind === "report");
}

/** `download` copies the report buffer as the launch left it. It is called only if the code has one. */
export async function outcomeOf(
  code: Generated,
  kernelMs: number,
  download: (target: Uint8Array) => Promise<void>,
): Promise<LaunchOutcome> {
  const warnings = code.diagnostics ?? [];
  if (!hasReport(code)) return { kernelMs, diagnostics: warnings, printed: [] };
  const prints = code.sites.some(({ kind }) => kind === "print");
  const words = new Uint32Array(prints ? reportWords : printCursor);
  await download(new Uint8Array(words.buffer));
  const { diagnostics, lines } = readReport(code.sites, words);
  const printed = lines.slice(0, MAX_PRINTED_LINES);
  return {
    kernelMs,
    diagnostics: [...diagnostics, ...warnings],
    printed,
    printedMore: lines.length > printed.length,
  };
}

/** A kernel that needs many registers allows fewer threads than its device does. */
export function refuseLargeBlock(block: Dim3, most: number, at: Origin): never {
  refuse(
    "launch-limit",
    `A block of ${printDim3(block)} threads is too large: this device runs at most ${most} threads of this ` +
      `kernel in a block. Use a smaller block.`,
    at,
  );
}
