/** Arguments that are not arrays. */
import { defaultTypes, exactReal, typeOfReal } from "@warploom/data";
import {
  familyOf,
  parseType,
  partType,
  printType,
  refuse,
  required,
  tupleType,
  type HostValue,
  type RealValue,
  type Rules,
  type Type,
  type ValueArgument,
} from "@warploom/ir";

function isReal(value: unknown): value is RealValue {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
}

function isTyped(value: unknown): value is ValueArgument {
  return (
    typeof value === "object" &&
    value !== null &&
    "type" in value &&
    "value" in value &&
    typeof value.type === "object"
  );
}

/** JavaScript does not tell 2 from 2.0, so a whole number is an integer. */
function naturalType(value: unknown, rules: Rules): Type {
  if (isTyped(value)) return value.type;
  if (Array.isArray(value)) return tupleType(value.map((item) => naturalType(item, rules)));
  if (!isReal(value)) return refuseValue(value);
  if (typeof value !== "number") return typeOfReal(value, rules);
  if (!Number.isSafeInteger(value) || Object.is(value, -0)) return defaultTypes[rules].float;
  return (value | 0) === value ? defaultTypes[rules].integer : defaultTypes.numba.integer;
}

function refuseValue(value: unknown): never {
  const kind =
    typeof value === "object" && value !== null
      ? (value.constructor as { name?: string } | undefined)?.name
      : typeof value;
  return refuse(
    "type-mismatch",
    `A kernel takes numbers, typed arrays and device arrays, and this is ${value === null ? "null" : kind}. ` +
      `registerArgHandler lets it take other objects.`,
  );
}

function convert(value: unknown, type: Type): HostValue {
  if (isTyped(value)) return convert(value.value, type);
  if (type.kind === "number" && isReal(value)) {
    const real = exactReal(value, partType(type));
    return familyOf(type) === "complex" ? [real, 0] : real;
  }
  const parts = partsOf(type);
  const items: unknown =
    type.kind === "struct" && isRecord(value) ? type.fields.map(({ name }) => value[name]) : value;
  if (!Array.isArray(items) && !isReal(items)) refuseValue(items);
  if (!Array.isArray(items) || items.length !== parts?.length) {
    refuse("type-mismatch", `The value does not fit the type ${printType(type)}.`);
  }
  return items.map((item, index) => convert(item, required(parts[index])));
}

function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function partsOf(type: Type): readonly Type[] | undefined {
  if (type.kind === "struct") return type.fields.map((field) => field.type);
  if (type.kind === "tuple") return type.items;
  return type.kind === "number" && familyOf(type) === "complex"
    ? [partType(type), partType(type)]
    : undefined;
}

/** A value takes the declared type, if it fits. Only a number that has a type of its own may change it. */
export function typedValue(value: unknown, declared: Type | undefined, rules: Rules): ValueArgument {
  const adapts = declared && declared.kind !== "array" && (!isTyped(value) || value.type.kind === "number");
  const type = adapts ? declared : naturalType(value, rules);
  return { type, value: convert(value, type) };
}

/** A value of exactly this type, as in `scalar("float32", 2)` or `scalar("complex64", [1, -1])`. */
export function scalar(
  type: string | Type,
  value: HostValue | Readonly<Record<string, HostValue>>,
): ValueArgument {
  const parsed = typeof type === "string" ? parseType(type) : type;
  return { type: parsed, value: convert(value, parsed) };
}
