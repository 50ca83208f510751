export { staticFindings } from "./check/static-findings.ts";
export * from "./options.ts";
export type * from "./results.ts";
export { simulate, simulateInSlices } from "./simulate.ts";
