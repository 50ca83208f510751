/** The processes that run kernels. One is kept started and warm, and a stopped or crashed one costs only its request. */
import { fork, type ChildProcess } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createRequire } from "node:module";
import { installRoot } from "@warploom/runtime/locations";
import type { FromWorker, ToWorker, WorkerRequest, WorkerSettings } from "../worker/messages.ts";

const MAX_BUSY = 4;
const MAX_IDLE = 2;

export interface Assignment {
  readonly request: WorkerRequest;
  started(): void;
  /** `delivered` is to be called once the client has taken the reply. */
  replied(reply: FromWorker, delivered: () => void): void;
  /** The process ended before its `done`. `cause` is a signal's name or an exit status. */
  crashed(cause: string): void;
}

function startProcess(settings: WorkerSettings): ChildProcess {
  const fromSource = import.meta.url.endsWith(".ts");
  const script = join(installRoot(), fromSource ? "apps/runner/src/worker.ts" : "dist/worker.js");
  const execArgv = fromSource
    ? ["--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href]
    : [];
  return fork(script, [JSON.stringify(settings)], {
    execArgv,
    serialization: "advanced",
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
}

function tell(worker: ChildProcess, message: ToWorker): void {
  // A failure to send means that the process is gone, and its exit is reported.
  worker.send(message, () => undefined);
}

export class Workers {
  private readonly settings: WorkerSettings;
  private readonly exits = new Map<ChildProcess, Promise<void>>();
  /** The one that worked last, and so has the latest kernels compiled, is at the end. */
  private idle: ChildProcess[] = [];
  private readonly busy = new Map<ChildProcess, Assignment>();
  private waiting: Assignment[] = [];
  private closed = false;

  constructor(settings: WorkerSettings) {
    this.settings = settings;
    this.idle.push(this.start());
  }

  assign(assignment: Assignment): void {
    this.waiting.push(assignment);
    this.advance();
  }

  /** The assignment hears nothing more. */
  cancel(assignment: Assignment): void {
    this.waiting = this.waiting.filter((each) => each !== assignment);
    for (const [worker, its] of this.busy) if (its === assignment) this.retire(worker);
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const worker of this.exits.keys()) this.retire(worker);
    await Promise.all(this.exits.values());
  }

  private advance(): void {
    while (!this.closed && this.busy.size < MAX_BUSY) {
      const assignment = this.waiting.shift();
      if (!assignment) return;
      const worker = this.idle.pop() ?? this.start();
      this.busy.set(worker, assignment);
      tell(worker, { kind: "request", request: assignment.request });
      assignment.started();
    }
  }

  private start(): ChildProcess {
    const worker = startProcess(this.settings);
    worker.on("message", (reply: FromWorker) => this.hear(worker, reply));
    const exit = new Promise<string>((resolve) => {
      worker.on("exit", (status, signal) => resolve(signal ?? `exit status ${status}`));
      worker.on("error", ({ message }) => resolve(message));
    });
    this.exits.set(
      worker,
      exit.then((cause) => this.bury(worker, cause)),
    );
    return worker;
  }

  private hear(worker: ChildProcess, reply: FromWorker): void {
    const assignment = this.busy.get(worker);
    assignment?.replied(reply, () => {
      if (reply.droppable && this.busy.get(worker) === assignment)
        tell(worker, { kind: "delivered", type: reply.type });
    });
    if (!assignment || reply.type !== "done") return;
    if (reply.spent) return this.retire(worker);
    this.busy.delete(worker);
    this.idle.push(worker);
    this.advance();
    if (this.idle.length > MAX_IDLE) this.idle.shift()?.kill("SIGKILL");
  }

  private retire(worker: ChildProcess): void {
    worker.kill("SIGKILL");
    this.busy.delete(worker);
    this.advance();
    if (!this.closed && this.idle.length === 0) this.idle.push(this.start());
  }

  /** An idle one is not replaced until it is needed, so that a process which cannot start is not started for ever. */
  private bury(worker: ChildProcess, cause: string): void {
    const assignment = this.busy.get(worker);
    this.exits.delete(worker);
    this.idle = this.idle.filter((each) => each !== worker);
    if (!assignment) return;
    this.retire(worker);
    assignment.crashed(cause);
  }
}
