import * as z from "zod/mini";
import { FORMAT_VERSION, type GraphDocument, type RunStep } from "./types.ts";

// Objects are strict, because a key that was skipped on reading would be lost on saving.

const id = z.string().check(z.regex(/^[\p{L}][\p{L}\p{N}_-]*$/u, "expected an id such as add1"));
const text = z.string();
const count = z.int().check(z.gte(0));
const line = z.optional(count);
const finite = z.optional(z.number());
const extent = z.array(count).check(z.minLength(1), z.maxLength(3));

const node = z.strictObject({
  type: text,
  settings: z.optional(z.record(text, z.union([text, z.number(), z.boolean()]))),
  inputs: z.optional(z.record(text, z.union([text, z.strictObject({ from: id, output: text })]))),
  stacks: z.optional(z.record(text, z.array(id))),
  note: z.optional(text),
  line,
});

const graphFunction = z.strictObject({
  id,
  name: text,
  kind: z.enum(["kernel", "device"]),
  methodOf: z.optional(text),
  parameters: z.array(z.strictObject({ name: text, type: z.optional(text) })),
  returns: z.optional(text),
  overloads: z.optional(z.array(text)),
  fastmath: z.optional(z.boolean()),
  note: z.optional(text),
  file: z.optional(text),
  line,
  body: z.array(id),
  nodes: z.record(id, node),
});

const step: z.ZodMiniType<RunStep> = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("launch"),
    kernel: text,
    grid: extent,
    block: extent,
    sharedBytes: z.optional(count),
    args: z.optional(z.record(text, text)),
  }),
  z.strictObject({ kind: z.literal("swap"), arrays: z.tuple([text, text]) }),
  z.strictObject({
    kind: z.literal("repeat"),
    times: count,
    frameEvery: z.optional(z.int().check(z.gte(1))),
    steps: z.array(z.lazy(() => step)),
  }),
]);

const run = z.strictObject({
  data: z.record(text, text),
  steps: z.array(step),
  expect: z.optional(
    z.array(z.strictObject({ array: text, value: text, tolerance: z.optional(z.number().check(z.gte(0))) })),
  ),
  views: z.optional(z.record(text, z.enum(["table", "plot", "histogram", "heatmap", "image"]))),
});

export const documentSchema: z.ZodMiniType<GraphDocument> = z.strictObject({
  format: z.literal("warploom"),
  version: z.literal(FORMAT_VERSION),
  title: z.optional(text),
  description: z.optional(text),
  broken: z.optional(z.boolean()),
  rules: z.enum(["gpu", "numba"]),
  constants: z._default(
    z.array(
      z.strictObject({
        name: text,
        value: z.optional(text),
        choices: z.optional(z.array(text)),
        note: z.optional(text),
        line,
      }),
    ),
    [],
  ),
  structs: z._default(
    z.array(
      z.strictObject({ name: text, fields: z.array(z.strictObject({ name: text, type: text })), line }),
    ),
    [],
  ),
  functions: z.array(graphFunction).check(z.minLength(1, "a graph needs at least one function")),
  run: z._default(run, { data: {}, steps: [] }),
  layout: z._default(
    z.record(id, z.strictObject({ x: finite, y: finite, gap: finite, collapsed: z.optional(z.boolean()) })),
    {},
  ),
});

export function describeIssue(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return `expected ${issue.expected}, found ${issue.input === undefined ? "nothing" : typeof issue.input}`;
    case "unrecognized_keys":
      return `format version ${FORMAT_VERSION} has no key ${issue.keys.join(" or ")}`;
    case "invalid_value":
      return `expected ${issue.values.map(String).join(" or ")}`;
    case "invalid_key":
      return "an id is a letter, then letters, digits, _ or -";
    case "too_small":
      return `the least allowed is ${issue.minimum}`;
    case "too_big":
      return `the most allowed is ${issue.maximum}`;
    default:
      return "this is none of the forms that docs/file-format.md allows here";
  }
}
