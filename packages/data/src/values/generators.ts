import {
  familyOf,
  integerRange,
  partType,
  refuse,
  sizeOf,
  volume,
  writeValue,
  type ElementType,
  type HostArray,
  type NumberType,
  type Type,
} from "@warploom/ir";
import { allocateArray, bytesOf, contiguous, numberWriter, type Order } from "../arrays.ts";
import type { Call, Literal } from "../literal.ts";
import { valueOfLiteral } from "./convert.ts";
import { fillRngStates, rngStateType, seedOfName, uniformSource } from "./random.ts";

/** An array that has not been made yet. */
export interface Recipe {
  readonly dtype: ElementType;
  readonly shape: readonly number[];
  readonly order: Order;
  /** `name` seeds random numbers. */
  make(name: string, maxBytes: number | undefined): HostArray;
}

interface Generator {
  readonly usage: string;
  readonly keywords: readonly string[];
  /** Fills an array of zeros in C order. */
  fill(array: HostArray, call: Call, name: string): void;
}

const generators = new Map<string, Generator>(
  Object.entries({
    zeros: { usage: "zeros(f4,64,64)", keywords: [], fill: () => undefined },
    ones: {
      usage: "ones(f4,64,64)",
      keywords: [],
      fill: (array) => fillNumbers(array, (_, imaginary) => () => (imaginary ? 0 : 1)),
    },
    full: { usage: "full(f4,64,value=2.5)", keywords: ["value"], fill: fillConstant },
    arange: { usage: "arange(i4,64)", keywords: ["start", "step"], fill: fillRange },
    random: { usage: "random(f4,64,64)", keywords: ["low", "high", "seed"], fill: fillRandom },
    array: { usage: "array(f4,[[1,2],[3,4]])", keywords: [], fill: fillListed },
    rng_states: {
      usage: "rng_states(1024,seed=1)",
      keywords: ["seed"],
      fill: (array, call, name) => fillRngStates(array, seedOf(call, name)),
    },
  } satisfies Record<string, Generator>),
);

export const generatorNames: readonly string[] = [...generators.keys()];

/** Undefined when the call names no generator. */
export function recipeOf(call: Call, typeNamed: (name: string) => Type): Recipe | undefined {
  const generator = generators.get(call.name);
  if (!generator) return undefined;
  const misuse = (fact: string): never => refuse("bad-value", `${fact} Write it as in ${generator.usage}.`);

  const [first, ...rest] = call.args;
  const isStates = call.name === "rng_states";
  const dtype = isStates ? rngStateType : first && "text" in first ? typeNamed(first.text) : undefined;
  if (dtype?.kind !== "number" && dtype?.kind !== "struct")
    return misuse("The element type must come first.");
  for (const keyword of call.keywords.keys()) {
    if (keyword !== "order" && !generator.keywords.includes(keyword)) {
      misuse(`${call.name} has no option ${keyword}; it has ${[...generator.keywords, "order"].join(", ")}.`);
    }
  }
  const ordering = call.keywords.get("order") ?? { kind: "name", text: "C" };
  const order =
    "text" in ordering && (ordering.text === "C" || ordering.text === "F")
      ? ordering.text
      : misuse("The order is C or F.");

  const extents = (isStates ? call.args : rest).flatMap((arg) => ("items" in arg ? arg.items : [arg]));
  const shape =
    call.name === "array"
      ? listedShape(rest.length === 1 && rest[0] ? rest[0] : misuse("One list must follow the type."))
      : extents.map((extent) =>
          extent.kind === "real" && typeof extent.value !== "boolean"
            ? Number(extent.value)
            : misuse("Extents are numbers."),
        );
  return {
    dtype,
    shape,
    order,
    make(name, maxBytes) {
      const array = allocateArray(dtype, shape, { maxBytes });
      generator.fill(array, call, name);
      return contiguous(array, order);
    },
  };
}

function option(call: Call, keyword: string): number | undefined {
  const literal = call.keywords.get(keyword);
  if (literal && literal.kind !== "real") refuse("bad-value", `The option ${keyword} takes a real number.`);
  return literal && Number(literal.value);
}

function seedOf(call: Call, name: string): bigint {
  const literal = call.keywords.get("seed");
  if (!literal) return BigInt(seedOfName(name));
  return literal.kind === "real" && typeof literal.value === "bigint"
    ? literal.value
    : refuse("bad-value", "A seed is a whole number.");
}

/** Gives every number its value, in records too. `sourceFor` is called once for each number of an element. */
function fillNumbers(
  array: HostArray,
  sourceFor: (type: NumberType, imaginary: boolean) => ((index: number) => number) | undefined,
): void {
  const [count, size] = [volume(array.shape), sizeOf(array.dtype)];
  const fill = (type: Type, offset: number): void => {
    if (type.kind === "struct") for (const field of type.fields) fill(field.type, offset + field.offset);
    if (type.kind === "tuple") type.items.forEach((item, index) => fill(item, offset + index * sizeOf(item)));
    if (type.kind !== "number") return;
    const part = partType(type);
    const bytes = sizeOf(part);
    const store = numberWriter({ ...array, dtype: part, shape: [(count * size) / bytes], strides: [1] });
    for (let half = 0; half * bytes < sizeOf(type); half++) {
      const source = sourceFor(part, half === 1);
      const [first, step] = [offset / bytes + half, size / bytes];
      for (let index = 0; source && index < count; index++) store(first + index * step, source(index));
    }
  };
  fill(array.dtype, 0);
}

function fillRange(array: HostArray, call: Call): void {
  const [start, step] = [option(call, "start") ?? 0, option(call, "step") ?? 1];
  fillNumbers(array, (type, imaginary) => {
    if (imaginary) return undefined;
    const wrap = familyOf(type) === "int" ? BigInt.asIntN : BigInt.asUintN;
    const narrow = familyOf(type) !== "float" && familyOf(type) !== "bool" && sizeOf(type) < 4;
    // A narrow integer wraps, as in NumPy, where a cast from a float would saturate.
    return narrow && Number.isInteger(start + step)
      ? (index) => Number(wrap(sizeOf(type) * 8, BigInt(Math.trunc(start + index * step))))
      : (index) => start + index * step;
  });
}

function fillRandom(array: HostArray, call: Call, name: string): void {
  let stream = seedOf(call, name) << 16n;
  fillNumbers(array, (type) => {
    const isFloat = familyOf(type) === "float";
    const low = option(call, "low") ?? 0;
    const high =
      option(call, "high") ?? (isFloat ? 1 : Math.min(256, Number(integerRange(type.name).max) + 1));
    if (!(low < high)) refuse("bad-value", `random needs low below high, and they are ${low} and ${high}.`);
    // No more bits than the type holds, or a value just under 1 would round up to it.
    const uniform = uniformSource(stream++, type.name === "float32" ? 24 : 53);
    const width = high - low;
    return isFloat ? () => low + uniform() * width : () => Math.floor(low + uniform() * width);
  });
}

function fillConstant(array: HostArray, call: Call): void {
  const literal =
    call.keywords.get("value") ?? refuse("bad-value", "full needs a value, as in full(f4,64,value=2.5).");
  const value = valueOfLiteral(literal, array.dtype);
  const bytes = bytesOf(array);
  if (bytes.length > 0) writeValue(new DataView(array.buffer), 0, array.dtype, value);
  for (let filled = sizeOf(array.dtype); filled < bytes.length; filled *= 2)
    bytes.copyWithin(filled, 0, filled);
}

function listedShape(literal: Literal): number[] {
  return literal.kind === "list"
    ? [literal.items.length, ...(literal.items[0] ? listedShape(literal.items[0]) : [])]
    : [];
}

function fillListed(array: HostArray, call: Call): void {
  const view = new DataView(array.buffer);
  let count = 0;
  const fill = (literal: Literal, axis: number): void => {
    if (axis === array.shape.length && literal.kind !== "list") {
      writeValue(view, count++ * sizeOf(array.dtype), array.dtype, valueOfLiteral(literal, array.dtype));
    } else if (literal.kind === "list" && literal.items.length === array.shape[axis]) {
      for (const item of literal.items) fill(item, axis + 1);
    } else refuse("bad-value", "The lists of one axis must all have the same length.");
  };
  for (const list of call.args.slice(1)) fill(list, 0);
}
