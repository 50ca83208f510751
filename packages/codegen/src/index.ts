export type * as core from "./core/ir.ts";
export { lowerToCore } from "./core/pipeline.ts";
export { printCore } from "./core/print.ts";
export { failureDiagnostic, readReport, reportWords } from "./core/report.ts";
export { slotValue } from "./core/slots.ts";
export type { MappedText } from "./source-map.ts";
export * from "./source/types.ts";
