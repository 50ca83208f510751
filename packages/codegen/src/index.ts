export type * as core from "./core/ir.ts";
export { printCursor, readReport, reportWords } from "./core/report.ts";
export { slotValue } from "./core/slots.ts";
export type { MappedText } from "./source-map.ts";
export { deviceSource, exportSource } from "./source/emit.ts";
export * from "./source/types.ts";
export { emitGpuModule, type GpuModule, type GpuOptions } from "./gpu/module.ts";
export { describeParameters } from "./gpu/parameters.ts";
export { entryName, readFailure, readPrinted, reportWord, tileCounts, type CpuModule } from "./cpu/abi.ts";
export { emitCpuKernel, emitCpuModule, lowerForCpu } from "./cpu/module.ts";
export {
  marginBytes,
  mostLanes,
  smallExtent,
  vectorSymbol,
  type CpuTarget,
  type LaunchFacts,
} from "./cpu/options.ts";
export { reductionsOf, type ReductionName } from "./cpu/plan/reductions.ts";
export { addLineTable } from "./llvm/line-table.ts";
