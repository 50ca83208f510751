/** The comment at the top of an export. */
import { printDim3, printType } from "@warploom/ir";
import type { Unit } from "./dialect.ts";
import { largestExportedExtent } from "./prepare.ts";
import { comment } from "./text.ts";

export function header({ program, kernel }: Unit, notes: readonly string[]): string[] {
  const { parameters } = program.wrapper;
  const describe = ({ name, type, written }: (typeof parameters)[number]): string =>
    `  ${name}: ${printType(type)}${written ? ", written" : ""}`;
  const hasStrides = kernel.slots.some(({ kind }) => kind === "stride");
  const limit = `2^${Math.log2(largestExportedExtent)}`;
  return [
    `${kernel.name}, exported by Warploom under the ${program.rules} rules.`,
    ...parameters.map(describe),
    ...(hasStrides ? ["Strides count elements, not bytes."] : []),
    kernel.block
      ? `A block must have ${printDim3(kernel.block).replaceAll("×", " x ")} threads.`
      : "A block may have up to 1024 threads.",
    ...(kernel.indexType === "int32"
      ? [`An axis of an array may have up to ${limit} elements, and one of the grid ${limit} threads.`]
      : []),
    ...notes,
  ].flatMap(comment);
}
