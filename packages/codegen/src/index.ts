export type * as core from "./core/ir.ts";
export { lowerToCore } from "./core/pipeline.ts";
export { printCore } from "./core/print.ts";
export { failureDiagnostic, printCursor, readReport, reportWords } from "./core/report.ts";
export { slotValue } from "./core/slots.ts";
export type { MappedText } from "./source-map.ts";
export * from "./source/types.ts";
export { emitGpuModule, type GpuModule, type GpuOptions } from "./gpu/module.ts";
export { describeParameters } from "./gpu/parameters.ts";
