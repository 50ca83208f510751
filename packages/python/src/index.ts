export { exportNumba, type NumbaExport, type NumbaOptions } from "./export/export.ts";
export type { ReadNeighbour } from "./host/modules.ts";
export { printExpression } from "./print/expressions.ts";
export type { PrintedModule } from "./print/statements.ts";
export { printModule } from "./print/text.ts";
export { importModule, type Imported, type ImportedKernel, type ImportOptions } from "./read/import.ts";
export { parseFormula, parseModule, type ParsedFormula, type ParsedModule } from "./read/text.ts";
export { decodeSource } from "./source/decode.ts";
