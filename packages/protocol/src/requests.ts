import * as z from "zod";
import { limits } from "./limits.ts";
import { bytes } from "./values.ts";

function request<Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type>; id: z.ZodInt } & Shape> {
  return z.object({ type: z.literal(type), id: z.int().nonnegative(), ...shape });
}

const name = z.string().max(1024);

const work = {
  /** The text of a `.loom.json` file. */
  document: z.string(),
  /** Where the document lives in the runner's folder. The paths in its data are relative to that. */
  path: name.optional(),
  /** Data files by the name that the document gives them. They come before those in the runner's folder. */
  files: z.array(z.object({ name, bytes })).optional(),
  /** Only this kernel's first launch, in place of the whole run plan. */
  kernel: name.optional(),
};

const launch = {
  ...work,
  device: name.optional(),
  timeoutSeconds: z.number().positive().max(limits.runSeconds).optional(),
};

export const exportTargets = [
  "cuda",
  "hip",
  "opencl",
  "wgsl",
  "numba",
  "llvm",
  "bitcode",
  "ptx",
  "hsaco",
  "ast",
  "ast-text",
  "host-assembly",
  "amd-assembly",
] as const;
export type ExportTarget = (typeof exportTargets)[number];

/** The client picks each `id`. Every reply carries it, and the last reply to each request is `done`. */
export const requestSchema = z.discriminatedUnion("type", [
  /** Must come first. */
  request("hello", { version: z.int() }),
  request("devices", {}),
  request("run", {
    ...launch,
    /** How many more times to run, for timing, after the run that gives the results. */
    repeat: z.int().min(0).max(limits.repeats).optional(),
    /** False leaves out bounds checks where the device can. */
    checked: z.boolean().optional(),
  }),
  request("tune", launch),
  request("export", { ...work, target: z.enum(exportTargets), arch: name.optional() }),
  /** Ends the request `target`, whose `done` then has `stopped` set. */
  request("stop", { target: z.int() }),
  request("list", {}),
  request("read", { path: name }),
  request("save", {
    path: name,
    bytes,
    /** The `revision` that was last read or saved; null for a new file. Any other state of the file is a `conflict`. */
    replaces: z.string().nullable(),
  }),
]);

export type Request = z.infer<typeof requestSchema>;
export type RequestOf<Type extends Request["type"]> = Extract<Request, { type: Type }>;
