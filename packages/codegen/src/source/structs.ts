/** The structs that arrays hold, for any target. */
import {
  alignmentOf,
  alignUp,
  partType,
  required,
  sizeOf,
  typeKey,
  type ElementType,
  type ScalarName,
  type Type,
} from "@warploom/ir";
import type { Access } from "../core/ir.ts";
import type { Lines } from "./code.ts";
import type { Parameter, Unit } from "./dialect.ts";

interface Field {
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
}

function fieldsOf(type: Type): readonly Field[] | undefined {
  if (type.kind === "struct") return type.fields;
  if (type.kind !== "number" || partType(type).name === type.name) return undefined;
  const part = partType(type);
  return ["real", "imag"].map((name, i) => ({ name, type: part, offset: i * sizeOf(part) }));
}

/** The parts of a struct, a complex number or a fixed array, as they lie in memory. */
export function partsOf(type: Type): readonly Omit<Field, "name">[] | undefined {
  return type.kind === "tuple"
    ? type.items.map((item, i) => ({ type: item, offset: i * sizeOf(item) }))
    : fieldsOf(type);
}

/** The scalars of a type in memory, in order. */
export function scalarsOf(type: Type): { type: ScalarName; offset: number }[] {
  const parts = partsOf(type);
  if (!parts) return type.kind === "number" ? [{ type: type.name as ScalarName, offset: 0 }] : [];
  return parts.flatMap((part) =>
    scalarsOf(part.type).map((scalar) => ({ ...scalar, offset: part.offset + scalar.offset })),
  );
}

interface StructSpelling {
  scalar(type: ScalarName): string;
  /** Makes a field of `type` into a fixed array of them, with the outermost length first. */
  array(field: Parameter, lengths: readonly number[]): Parameter;
  /** Lines that follow the definition. */
  check?(name: string, bytes: number): Lines;
}

export class Structs {
  private readonly unit: Unit;
  private readonly spelling: StructSpelling;
  private readonly fieldNames = new Map<string, string[]>();

  constructor(unit: Unit, spelling: StructSpelling) {
    this.unit = unit;
    this.spelling = spelling;
  }

  typeName(type: ElementType): string {
    const fields = fieldsOf(type);
    if (!fields) return this.spelling.scalar(type.name as ScalarName);
    const key = typeKey(type);
    return this.unit.define(
      type.name,
      (name) => {
        const names = this.unit.names.members(
          [...fields, ...fields].map((field, i) => (i < fields.length ? field.name : "padding")),
        );
        this.fieldNames.set(key, names);
        const declared = fields.flatMap((field, i) => {
          const end = fields[i + 1]?.offset ?? sizeOf(type);
          const natural = alignUp(
            field.offset + sizeOf(field.type),
            alignmentOf(fields[i + 1]?.type ?? type),
          );
          const own = this.field(required(names[i]), field.type);
          const gap = end - field.offset - sizeOf(field.type);
          const padding: Parameter = [required(names[fields.length + i]), this.spelling.scalar("uint8")];
          return end > natural ? [own, this.spelling.array(padding, [gap])] : [own];
        });
        return [
          ...this.unit.dialect.syntax.struct(name, declared),
          ...(this.spelling.check?.(name, sizeOf(type)) ?? []),
        ];
      },
      `struct ${key}`,
    );
  }

  /** What follows an element to name the scalar that an access means. */
  path({ buffer, path }: Access): string {
    this.typeName(buffer.element);
    let type = buffer.element as Type;
    let text = "";
    for (const step of path) {
      if (step.kind === "item") {
        type = required(type.kind === "tuple" ? type.items[0] : undefined);
        text += `[${this.unit.operand(step.index).text}]`;
      } else {
        const fields: readonly Field[] = required(fieldsOf(type));
        const index = fields.findIndex(({ name }) => name === step.name);
        text += `.${this.fieldNames.get(typeKey(type))?.[index]}`;
        type = required(fields[index]).type;
      }
    }
    return text;
  }

  private field(name: string, whole: Type): Parameter {
    const lengths: number[] = [];
    let type = whole;
    for (; type.kind === "tuple"; type = required(type.items[0])) lengths.push(type.items.length);
    return this.spelling.array([name, this.typeName(type as ElementType)], lengths);
  }
}
