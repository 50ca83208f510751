import { type GraphDocument, type GraphFunction, launchesOf, own, setData } from "@warploom/graph";
import { familyOf, printType, sameType, type Type, volume } from "@warploom/ir";
import { dataFacts } from "../state/data.ts";
import { argumentsOf, readType } from "../state/setup.ts";

/** Data of a type, with about one element for each thread. */
function sampleOf(type: Type | undefined, threads: readonly number[]): string | undefined {
  if (type?.kind === "number")
    return type.name === "bool" ? "True" : familyOf(type) === "float" ? "2.0" : "2";
  if (type?.kind !== "array") return undefined;
  const extents =
    type.ndim === 1
      ? [volume(threads)]
      : Array.from({ length: type.ndim }, (_, axis) => (threads.length === type.ndim && threads[axis]) || 8);
  const maker =
    type.element.kind === "struct" ? "zeros" : familyOf(type.element) === "float" ? "random" : "arange";
  return `${maker}(${[printType(type.element), ...extents].join(",")})`;
}

function suits(found: Type | undefined, wanted: Type): boolean {
  if (found?.kind === "array" && wanted.kind === "array")
    return found.ndim === wanted.ndim && sameType(found.element, wanted.element);
  return found !== undefined && sameType(found, wanted);
}

/** Gives a kernel's parameter data of its type, unless it has some that suits it, or a file. So a new kernel runs at once. */
export function withSample(document: GraphDocument, kernel: GraphFunction, index: number): GraphDocument {
  const launch = launchesOf(document.run.steps).find((step) => step.kernel === kernel.name);
  const parameter = launch && argumentsOf(document, launch)[index];
  const wanted = parameter?.type && readType(document, parameter.type).type;
  if (!launch || !parameter || !wanted) return document;
  const old = own(document.run.data, parameter.data) ?? "";
  if (/\.[a-z]/i.test(old) || suits(dataFacts(document, parameter.data).type, wanted)) return document;
  const sample = sampleOf(
    wanted,
    launch.block.map((extent, axis) => extent * (launch.grid[axis] ?? 1)),
  );
  return sample === undefined ? document : setData(document, parameter.data, sample);
}
