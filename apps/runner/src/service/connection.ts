/** One client's conversation with the service. */
import type { WebSocket } from "ws";
import type { Catalog } from "@warploom/graph";
import { diagnostic, hasErrors, refuse, type Diagnostic } from "@warploom/ir";
import {
  decodeRequest,
  encodeMessage,
  limits,
  PROTOCOL_VERSION,
  ProtocolError,
  type Reply,
  type ReplyOf,
  type Request,
} from "@warploom/protocol";
import { diagnosticsOf, timedOut } from "../failures.ts";
import type { WorkerRequest } from "../worker/messages.ts";
import { revisionOf, type Folder } from "./folder.ts";
import { approveSave } from "./saving.ts";
import type { Assignment, Workers } from "./workers.ts";

export interface Facilities {
  readonly folder: Folder;
  readonly workers: Workers;
  readonly catalog: Catalog;
  readonly plugins: ReplyOf<"welcome">["plugins"];
}

/** Replies that wait for a client which no longer reads. Beyond this it is cut off. */
const MAX_UNSENT_BYTES = 2 * limits.messageBytes;

export class Connection {
  private readonly socket: WebSocket;
  private readonly facilities: Facilities;
  /** What ends each request that is under way, by its id. */
  private readonly pending = new Map<number, (() => void) | undefined>();
  private greeted = false;

  constructor(socket: WebSocket, facilities: Facilities) {
    this.socket = socket;
    this.facilities = facilities;
    socket.on("message", (data: Buffer, isBinary) => void this.receive(data, isBinary));
    socket.on("close", () => {
      // The newest go first, or each that was waiting would start in the place of one that ended.
      for (const stop of [...this.pending.values()].reverse()) stop?.();
    });
  }

  private async receive(frame: Buffer, isBinary: boolean): Promise<void> {
    let request: Request;
    try {
      if (!isBinary) throw new ProtocolError("Messages are binary frames, and this one is text.");
      request = decodeRequest(frame);
      if (this.pending.has(request.id))
        throw new ProtocolError(`The id ${request.id} belongs to a request that is under way.`);
    } catch (error) {
      const id = error instanceof ProtocolError && !this.pending.has(error.id) ? error.id : -1;
      return this.finish(
        id,
        error instanceof ProtocolError
          ? [diagnostic("error", "protocol", error.message)]
          : diagnosticsOf(error),
      );
    }
    try {
      this.admit(request);
      if (isForWorker(request)) return this.delegate(request);
      const reply = await this.answer(request);
      if (reply) this.send(encodeMessage(reply));
      this.finish(request.id, []);
    } catch (error) {
      this.finish(request.id, diagnosticsOf(error));
    }
  }

  private admit({ type, id }: Request): void {
    if (!this.greeted && type !== "hello") refuse("protocol", "The first request must be hello.");
    if (this.pending.size >= limits.requestsInFlight && type !== "stop") {
      refuse(
        "limit",
        `A client may have ${limits.requestsInFlight} requests under way. Wait for one to be done.`,
      );
    }
    this.pending.set(id, undefined);
  }

  private async answer(request: Exclude<Request, WorkerRequest>): Promise<Reply | undefined> {
    const { folder, plugins, catalog } = this.facilities;
    const { id } = request;
    switch (request.type) {
      case "hello":
        if (request.version !== PROTOCOL_VERSION) {
          refuse(
            "protocol-version",
            `The runner speaks version ${PROTOCOL_VERSION} of the protocol, and this client ${request.version}. Reload the page.`,
          );
        }
        this.greeted = true;
        return { type: "welcome", id, version: PROTOCOL_VERSION, folder: folder.root, plugins };
      case "stop":
        this.pending.get(request.target)?.();
        return undefined;
      case "list":
        return { type: "files", id, files: await folder.list() };
      case "read": {
        const bytes = await folder.read(request.path);
        return { type: "file", id, bytes, revision: revisionOf(bytes) };
      }
      case "save":
        await folder.save(request.path, request.bytes, (current) => approveSave(request, current, catalog));
        return { type: "saved", id, revision: revisionOf(request.bytes) };
    }
  }

  private delegate(request: WorkerRequest): void {
    const { workers } = this.facilities;
    const { id } = request;
    const seconds =
      ("timeoutSeconds" in request ? request.timeoutSeconds : undefined) ?? limits.defaultRunSeconds;
    let timer: NodeJS.Timeout | undefined;
    const end = (diagnostics: Diagnostic[], stopped?: true): void => {
      clearTimeout(timer);
      workers.cancel(assignment);
      this.finish(id, diagnostics, stopped);
    };
    const allow = (allowed: number): void => {
      clearTimeout(timer);
      timer = setTimeout(() => end([timedOut(allowed)]), allowed * 1000);
    };
    const assignment: Assignment = {
      request,
      // A short time limit is for the kernel, and is not spent on starting a process or on compiling.
      started: () => allow(limits.defaultRunSeconds),
      replied: ({ type, frame }, delivered) => {
        if (type === (request.type === "tune" ? "compiling" : "launched")) allow(seconds);
        if (type === "done") {
          clearTimeout(timer);
          this.pending.delete(id);
        }
        this.send(frame, delivered);
      },
      crashed: (cause) =>
        end([
          diagnostic("error", "crash", `The process that ran the kernel ended (${cause}). ${CRASH_ADVICE}`),
        ]),
    };
    this.pending.set(id, () => end([], true));
    workers.assign(assignment);
  }

  private finish(id: number, diagnostics: readonly Diagnostic[], stopped?: true): void {
    this.pending.delete(id);
    this.send(
      encodeMessage({
        type: "done",
        id,
        ok: !stopped && !hasErrors(diagnostics),
        diagnostics: [...diagnostics],
        stopped,
      }),
    );
  }

  private send(frame: Uint8Array, delivered?: () => void): void {
    if (this.socket.bufferedAmount > MAX_UNSENT_BYTES) this.socket.terminate();
    else this.socket.send(frame, () => delivered?.());
  }
}

const CRASH_ADVICE = "Run again with bounds checks on, or with smaller arrays.";

function isForWorker(request: Request): request is WorkerRequest {
  return (
    request.type === "run" ||
    request.type === "tune" ||
    request.type === "export" ||
    request.type === "devices"
  );
}
