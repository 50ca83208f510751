import {
  numberNames,
  sizeOf,
  type Diagnostic,
  type ElementType,
  type HostArray,
  type Type,
} from "@warploom/ir";
import * as z from "zod";

const count = z.int().nonnegative();

const origin = z.object({
  node: z.string().optional(),
  port: z.string().optional(),
  line: count.optional(),
  column: count.optional(),
  file: z.string().optional(),
});

export const diagnostic: z.ZodType<Diagnostic> = origin.extend({
  code: z.string(),
  severity: z.enum(["error", "warning", "hint"]),
  message: z.string(),
  related: z.array(origin).optional(),
});

const numberType = z.object({ kind: z.literal("number"), name: z.enum(numberNames) });
const fieldType: z.ZodType<Type> = z.lazy(() =>
  z.union([elementType, z.object({ kind: z.literal("tuple"), items: z.array(fieldType) })]),
);
const elementType: z.ZodType<ElementType> = z.union([
  numberType,
  z.object({
    kind: z.literal("struct"),
    name: z.string(),
    fields: z.array(z.object({ name: z.string(), type: fieldType, offset: count })),
    bytes: count,
  }),
]);

/** Contiguous, in C or Fortran order, and alone in its buffer. */
export const hostArray: z.ZodType<HostArray> = z
  .object({
    dtype: elementType,
    shape: z.array(count),
    strides: z.array(count),
    buffer: z.instanceof(ArrayBuffer),
    byteOffset: z.literal(0),
  })
  .refine(
    ({ dtype, shape, buffer }) => buffer.byteLength === shape.reduce((a, b) => a * b, sizeOf(dtype)),
    "The array's bytes do not match its shape",
  );

export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, "Expected bytes");
