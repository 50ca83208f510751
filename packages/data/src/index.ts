export {
  allocateArray,
  byteRange,
  bytesOf,
  checkedSize,
  copyArray,
  copyElements,
  dtypeOf,
  fieldOf,
  hostArray,
  isHostArray,
  orderOf,
  printArray,
  valuesOf,
  type Order,
  type TypedArray,
} from "./arrays.ts";
export { describeDifference } from "./compare.ts";
export {
  dataFileExtensions,
  outputFormats,
  readDataFile,
  writeArchive,
  writeDataFile,
  type OutputFormat,
} from "./files.ts";
export { writeNpy } from "./formats/npy.ts";
export type { ReadOptions } from "./read-options.ts";
export { decodeText } from "./text.ts";
export { defaultTypes, exactReal, typeOfReal } from "./values/convert.ts";
export { fileOfValue, loadValue, typeOfValue, type DataValue, type ValueContext } from "./values/value.ts";
export { previewArray, printValue } from "./preview.ts";
