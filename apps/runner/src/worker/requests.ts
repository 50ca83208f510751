/** Carries out the requests that compile or run code. */
import { posix } from "node:path";
import { bytesOf } from "@warploom/data";
import { readDocument } from "@warploom/graph";
import { diagnostic, DiagnosticError, hasErrors, type Diagnostic, type HostArray } from "@warploom/ir";
import { limits, type Reply, type ReplyOf, type RequestOf } from "@warploom/protocol";
import {
  applyOverrides,
  defaultDeviceId,
  exportJob,
  listDevices,
  openDevice,
  runJob,
  tuneJob,
  type Job,
  type KernelStore,
  type NamedArray,
} from "@warploom/runtime";
import { diagnosticsOf } from "../failures.ts";
import type { Folder } from "../service/folder.ts";
import type { WorkerRequest } from "./messages.ts";

export type Body<Message = Reply> = Message extends unknown ? Omit<Message, "id"> : never;
type Ending = Partial<Omit<ReplyOf<"done">, "diagnostics">> & {
  readonly diagnostics?: readonly Diagnostic[];
};

export interface Workplace {
  readonly folder: Folder;
  readonly kernels: KernelStore;
  send(reply: Body): void;
  /** Sends what `make` gives, unless the client is behind. */
  offer(type: "frame" | "progress", make: () => Body | Promise<Body>): Promise<void>;
}

/** Gives the last reply, and never rejects. */
export async function carryOut(request: WorkerRequest, workplace: Workplace): Promise<Body<ReplyOf<"done">>> {
  const { diagnostics = [], ...rest } = await dispatch(request, workplace).catch((error: unknown) => ({
    diagnostics: diagnosticsOf(error),
  }));
  return { ...rest, type: "done", ok: !hasErrors(diagnostics), diagnostics: diagnostics.map(plain) };
}

/** The simulator's findings carry details that the protocol does not. */
function plain({ code, severity, message, node, port, line, column, file, related }: Diagnostic): Diagnostic {
  return { code, severity, message, node, port, line, column, file, related };
}

async function dispatch(request: WorkerRequest, workplace: Workplace): Promise<Ending> {
  const { send } = workplace;
  if (request.type === "devices") {
    send({ type: "devices", devices: await listDevices(), defaultDevice: await defaultDeviceId() });
    return {};
  }
  const job = await jobOf(request, workplace);
  if (request.type === "run") return run(request, job, workplace);
  if (request.type === "tune") {
    const device = await openDevice(request.device);
    send({ type: "compiling", device: device.id });
    const { best } = await tuneJob(job, device, {
      trial: (trial, index, total) => send({ type: "trial", index, total, trial }),
    });
    return { best };
  }
  const {
    content,
    origins = [],
    resources,
    diagnostics,
  } = await exportJob(job, request.target, { arch: request.arch });
  const nodes = origins.map((places) => places.find(({ node }) => node !== undefined)?.node ?? null);
  send({ type: "code", content, nodes, resources: { ...resources } });
  return { diagnostics };
}

async function jobOf(
  { document: text, kernel, path = "", files = [] }: RequestOf<"run" | "tune" | "export">,
  { folder, kernels }: Workplace,
): Promise<Job> {
  const read = readDocument(text);
  if (!read.document) throw new DiagnosticError(read.diagnostics);
  const { document } = await applyOverrides(read.document, { kernel });
  const beside = (name: string): string =>
    posix.isAbsolute(name) ? name : posix.join(posix.dirname(path), name);
  return {
    document,
    kernels,
    maxBytes: limits.arrayBytes,
    readFile: (name) =>
      files.find((file) => file.name === name)?.bytes ?? folder.read(beside(name), limits.arrayBytes),
  };
}

async function run(
  { device: id, repeat, checked }: RequestOf<"run">,
  job: Job,
  { send, offer }: Workplace,
): Promise<Ending> {
  const device = await openDevice(id);
  send({ type: "compiling", device: device.id });
  const omitted = new Set<string>();
  const { diagnostics, timings } = await runJob(
    job,
    { device, repeat, checked },
    {
      launched: (times) => send({ type: "launched", ...times }),
      print: (lines) => send({ type: "printed", lines: [...lines] }),
      progress: (state) => void offer("progress", () => ({ type: "progress", ...state })),
      frame: (round, download) =>
        offer("frame", async () => ({ type: "frame", round, arrays: fitting(await download(), omitted) })),
      results: (arrays, bytes) => send({ type: "results", arrays: fitting(arrays, omitted), bytes }),
      timing: (run, kernelMs) => send({ type: "timing", run, kernelMs }),
    },
  );
  const tooLarge = [...omitted].map((name) =>
    diagnostic(
      "warning",
      "limit",
      `${name} is not shown: a message holds at most ${limits.messageBytes} bytes. Use warploom run --out.`,
    ),
  );
  return { diagnostics: [...diagnostics, ...tooLarge], timings };
}

/** The arrays that one message has room for. */
function fitting(arrays: readonly NamedArray[], omitted: Set<string>): NamedArray[] {
  let room: number = limits.messageBytes;
  return arrays.flatMap(({ name, array }) => {
    const { length } = bytesOf(array);
    if (length > room) omitted.add(name);
    else room -= length;
    return omitted.has(name) ? [] : [{ name, array: alone(array) }];
  });
}

function alone(array: HostArray): HostArray {
  const bytes = bytesOf(array);
  return bytes.length === array.buffer.byteLength
    ? array
    : { ...array, buffer: bytes.slice().buffer, byteOffset: 0 };
}
