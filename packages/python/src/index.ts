export { exportNumba, type NumbaOptions } from "./export/export.ts";
export { printExpression } from "./print/expressions.ts";
export { printModule } from "./print/text.ts";
export { importModule, type ImportOptions } from "./read/import.ts";
export { parseFormula, parseModule } from "./read/text.ts";
export { decodeSource } from "./source/decode.ts";
