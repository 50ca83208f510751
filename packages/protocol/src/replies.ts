import * as z from "zod";
import { bytes, diagnostic, hostArray } from "./values.ts";

function reply<Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type>; id: z.ZodInt } & Shape> {
  return z.object({ type: z.literal(type), id: z.int(), ...shape });
}

const namedArrays = z.array(z.object({ name: z.string(), array: hostArray }));

const pluginNode = z.object({
  kind: z.enum(["user", "intrinsic", "external", "macro"]),
  name: z.string(),
  title: z.string().optional(),
  category: z.string().optional(),
  help: z.string(),
  inputs: z.array(z.string()),
  effects: z.boolean().optional(),
  signature: z.string().optional(),
});

const deviceStatus = z.discriminatedUnion("available", [
  z.object({ id: z.string(), available: z.literal(true), name: z.string(), details: z.string() }),
  z.object({
    id: z.string(),
    available: z.literal(false),
    reason: z.string(),
    install: z.string().optional(),
  }),
]);

const timings = z.object({
  compileMs: z.number(),
  uploadMs: z.number(),
  /** One for each repeat, or the first run's when there are none. A run plan's is the sum of its launches. */
  kernelMs: z.array(z.number()),
  downloadMs: z.number(),
});

const trial = z.object({
  grid: z.array(z.int()),
  block: z.array(z.int()),
  constants: z.record(z.string(), z.string()),
  /** The median. Absent when the trial was `discarded`, which says why. */
  kernelMs: z.number().optional(),
  discarded: z.string().optional(),
});

export const replySchema = z.discriminatedUnion("type", [
  reply("welcome", {
    version: z.int(),
    folder: z.string(),
    /** `url` serves the plugin's module, for a page that wants to type-check and simulate its nodes. */
    plugins: z.array(z.object({ name: z.string(), url: z.string(), nodes: z.array(pluginNode) })),
  }),
  reply("devices", { devices: z.array(deviceStatus), defaultDevice: z.string() }),

  reply("compiling", { device: z.string() }),
  reply("launched", { compileMs: z.number(), uploadMs: z.number() }),
  reply("printed", { lines: z.array(z.string()) }),
  /** How far a run plan has come. `kernelMs` is the sum so far. Dropped when the client is behind. */
  reply("progress", { launches: z.int(), total: z.number(), kernelMs: z.number() }),
  /** The written arrays after `round` rounds of a repeat. Dropped when the client is behind. */
  reply("frame", { round: z.int(), arrays: namedArrays }),
  /** The written arrays as the first run leaves them. `bytes` is the size of all the arrays that the kernels use. */
  reply("results", { arrays: namedArrays, bytes: z.number() }),
  /** Run 0 is the first, and the repeats follow. */
  reply("timing", { run: z.int(), kernelMs: z.number() }),

  /** The first trial is the document's own set-up, against whose results the others are held. */
  reply("trial", { index: z.int(), total: z.int(), trial }),

  reply("code", {
    content: z.union([z.string(), bytes]),
    /** The graph node that each line of the text came from. */
    nodes: z.array(z.string().nullable()),
    /** What the tools report, such as registers and spills. */
    resources: z.record(z.string(), z.number()),
  }),

  reply("files", { files: z.array(z.object({ path: z.string(), bytes: z.int(), modifiedMs: z.number() })) }),
  reply("file", { bytes, revision: z.string() }),
  reply("saved", { revision: z.string() }),

  /** `id` is -1 in answer to a message too broken to have one. */
  reply("done", {
    ok: z.boolean(),
    diagnostics: z.array(diagnostic),
    stopped: z.boolean().optional(),
    timings: timings.optional(),
    best: trial.optional(),
  }),
]);

export type Reply = z.infer<typeof replySchema>;
export type ReplyOf<Type extends Reply["type"]> = Extract<Reply, { type: Type }>;
export type DeviceStatus = z.infer<typeof deviceStatus>;
export type PluginNode = z.infer<typeof pluginNode>;
export type Timings = z.infer<typeof timings>;
export type Trial = z.infer<typeof trial>;
