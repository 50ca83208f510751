export { analyse, type Analysis } from "./analysis/analyse.ts";
export { entriesThatFit, inputFor, whyCannotConnect } from "./analysis/connect.ts";
export { namesInScope, previewOf } from "./analysis/describe.ts";
export { withSampleRun } from "./analysis/samples.ts";
export { builtinCatalog, createCatalog, portsOf, settingOf } from "./catalog/catalog.ts";
export * from "./catalog/types.ts";
export { graphLimits } from "./document/limits.ts";
export {
  consumers,
  findFunction,
  findNode,
  framesAround,
  isWire,
  launchesOf,
  memoize,
  own,
  statementOf,
  statementPlaces,
  wiresOf,
} from "./document/queries.ts";
export { readDocument, validateDocument, type ReadResult } from "./document/read.ts";
export * from "./document/types.ts";
export { writeDocument } from "./document/write.ts";
export type { Attempt } from "./edits/attempt.ts";
export { copyNodes, duplicateNodes, pasteNodes } from "./edits/clipboard.ts";
export { renameDefinition } from "./edits/definitions.ts";
export { extractFunction } from "./edits/extract.ts";
export { collapseToFormula, expandFormula, insertOnWire } from "./edits/formulas.ts";
export * from "./edits/functions.ts";
export {
  addStatement,
  addValue,
  connect,
  disconnect,
  moveNodes,
  moveStatement,
  removeNodes,
  setCollapsed,
  setFormula,
  setNote,
  setSetting,
  withContents,
  type Created,
  type Preset,
} from "./edits/nodes.ts";
export { followShape } from "./edits/resize.ts";
export { mapLaunches, setData, setLaunch } from "./edits/run.ts";
export { fixesFor } from "./fixes/fixes.ts";
export { isIdentifier } from "./formula/read.ts";
export { unusedName } from "./formula/scope.ts";
export { enclose, geometryOf, portPoint } from "./geometry/geometry.ts";
export { METRICS } from "./geometry/metrics.ts";
export type * from "./geometry/types.ts";
export { autoLayout } from "./layout/auto.ts";
export { placeNewValues } from "./layout/place.ts";
export { standardLibrary } from "./library/index.ts";
export { loadDocuments, type Loaded, type LoadedKernel } from "./load.ts";
export { distinct, lower } from "./lower/lower.ts";
export { raise } from "./raise/raise.ts";
export { textOf, updateFromText, type DocumentText } from "./text/text.ts";
export { pythonNode } from "./library/define.ts";
