/** A real service in its own process, and clients of it. */
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { loadDocuments, writeDocument } from "@warploom/graph";
import {
  decodeReply,
  encodeMessage,
  PROTOCOL_VERSION,
  type Reply,
  type ReplyOf,
  type Request,
} from "@warploom/protocol";
import { WebSocket } from "ws";
import { exitOf, kernels, start } from "./command.ts";

export async function serve(folder: string, ...flags: string[]) {
  const child = start(folder, ["--no-open", "--port=0", ...flags]);
  const exit = exitOf(child);
  child.stderr.pipe(process.stderr);
  const lines: string[] = [];
  for await (const line of createInterface({ input: child.stdout })) {
    lines.push(line);
    if (line.includes("Ctrl-C")) break;
  }
  const url = new URL(/http:\S+/.exec(lines.join(" "))![0]);
  return {
    url,
    lines,
    pid: child.pid!,
    workers: () => processes().flatMap(({ pid, parent }) => (parent === child.pid ? pid : [])),
    stop: (signal: NodeJS.Signals = "SIGINT") => (child.kill(signal), exit),
  };
}

/** Those that are alive. */
export function processes() {
  return execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss=,stat="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .filter((line) => !line.includes("Z"))
    .map((line) => line.trim().split(/\s+/).map(Number))
    .map(([pid, parent, kilobytes]) => ({ pid: pid!, parent: parent!, megabytes: kilobytes! / 1024 }));
}

type Body<Message = Request> = Message extends unknown ? Omit<Message, "id"> : never;

/** The replies to one request. */
class Exchange {
  readonly id: number;
  readonly replies: Reply[] = [];
  private wake: () => void = () => undefined;

  constructor(id: number) {
    this.id = id;
  }

  add(reply: Reply): void {
    this.replies.push(reply);
    this.wake();
  }

  all<Type extends Reply["type"]>(type: Type) {
    return this.replies.filter((reply): reply is ReplyOf<Type> => reply.type === type);
  }

  async first<Type extends Reply["type"]>(type: Type): Promise<ReplyOf<Type>> {
    while (this.all(type).length === 0) {
      if (this.all("done").length > 0)
        throw new Error(`No ${type} came: ${JSON.stringify(this.all("done"))}`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.all(type)[0]!;
  }

  /** `ok`, `stopped`, or the code of the first error. */
  async outcome(): Promise<string> {
    const { ok, stopped, diagnostics } = await this.first("done");
    return ok ? "ok" : stopped ? "stopped" : diagnostics.find(({ severity }) => severity === "error")!.code;
  }
}

export async function connect(url: URL, { greet = true } = {}) {
  const socket = new WebSocket(`ws://${url.host}/socket${url.search}`);
  const exchanges = new Map<number, Exchange>();
  socket.on("message", (frame: Buffer) => {
    const reply = decodeReply(frame);
    exchanges.get(reply.id)?.add(reply);
    if (reply.type === "done") exchanges.delete(reply.id);
  });
  await once(socket, "open");
  const send = (frame: string | Uint8Array, id: number): Exchange => {
    exchanges.set(id, new Exchange(id));
    socket.send(frame);
    return exchanges.get(id)!;
  };
  let count = 0;
  const ask = (body: Body) => send(encodeMessage({ ...body, id: ++count }), count);
  if (greet) await ask({ type: "hello", version: PROTOCOL_VERSION }).first("done");
  return { socket, send, ask };
}

/** The text of a graph that launches one of the test kernels on one thread. */
export function graphOf(kernel: string, data: Record<string, string>): string {
  const { document } = loadDocuments("kernels.py", kernels).kernels.find(({ name }) => name === kernel)!;
  return writeDocument({
    ...document!,
    run: { data, steps: [{ kind: "launch", kernel, grid: [1], block: [1] }] },
  });
}
