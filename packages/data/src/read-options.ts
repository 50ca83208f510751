import type { ArrayType, Diagnostic, ElementType, NumberType } from "@warploom/ir";

export interface ReadOptions {
  /** One array of an `.npz` file, one column of a table, or one field of records. */
  readonly member?: string;
  /** Converts to this type. */
  readonly dtype?: ElementType;
  /** The type of the parameter that takes the array. Tables and images, which do not name a type, follow it. */
  readonly declared?: ArrayType;
  /** The type of a table when nothing else gives one; float64 if left out. */
  readonly floatType?: NumberType;
  /** For a table that is ambiguous without them. */
  readonly separator?: string;
  readonly decimal?: "." | ",";
  /** Lets the array be a view of the file's bytes, where it would be a copy. */
  readonly keepsBytes?: boolean;
  readonly maxBytes?: number;
  readonly warn?: (warning: Diagnostic) => void;
}
