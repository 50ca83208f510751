import { diagnostic } from "@warploom/ir";
import {
  decodeReply,
  type DeviceStatus,
  encodeMessage,
  PROTOCOL_VERSION,
  type Reply,
  type ReplyOf,
  type Request,
} from "@warploom/protocol";
import { create } from "zustand";

interface RunnerState {
  readonly status: "connecting" | "connected" | "gone";
  /** Why a runner that answered would not serve this page. */
  readonly refusal?: string;
  readonly folder?: string;
  readonly plugins: ReplyOf<"welcome">["plugins"];
  readonly devices: readonly DeviceStatus[];
  readonly defaultDevice: string;
}

export const useRunner = create<RunnerState>(() => ({
  status: "connecting",
  plugins: [],
  devices: [],
  defaultDevice: "cpu",
}));

export function isConnected(): boolean {
  return useRunner.getState().status === "connected";
}

export type NamedArray = ReplyOf<"results">["arrays"][number];
type Done = ReplyOf<"done">;
type WithoutId<Message> = Message extends unknown ? Omit<Message, "id"> : never;

export interface Job {
  /** Never rejects: losing the runner is a diagnostic like any other. */
  readonly done: Promise<Done>;
  stop(): void;
}

const listeners = new Map<number, (reply: Reply) => void>();
let socket: WebSocket | undefined;
let nextId = 0;

function lost(id: number): Done {
  const message =
    "The runner is not connected. Start it again with warploom serve, and this page will reconnect.";
  return { type: "done", id, ok: false, diagnostics: [diagnostic("error", "no-runner", message)] };
}

export function send(request: WithoutId<Request>, onReply?: (reply: Reply) => void): Job {
  const id = nextId++;
  const done = new Promise<Done>((resolve) => {
    if (socket?.readyState !== WebSocket.OPEN) return resolve(lost(id));
    listeners.set(id, (reply) => {
      if (reply.type !== "done") return onReply?.(reply);
      listeners.delete(id);
      resolve(reply);
    });
    socket.send(encodeMessage({ ...request, id }));
  });
  return { done, stop: () => void (listeners.has(id) && send({ type: "stop", target: id })) };
}

export class RunnerError extends Error {
  readonly code: string | undefined;

  constructor({ diagnostics }: Done) {
    super(diagnostics.map(({ message }) => message).join(" "));
    this.code = diagnostics[0]?.code;
  }
}

/** For a request with one answer. Throws a RunnerError if it does not come. */
export async function ask<Type extends Reply["type"]>(
  request: WithoutId<Request>,
  type: Type,
): Promise<ReplyOf<Type>> {
  let answer: Reply | undefined;
  const done = await send(request, (reply) => {
    if (reply.type === type) answer = reply;
  }).done;
  if (!answer) throw new RunnerError(done);
  return answer as ReplyOf<Type>;
}

async function greet(): Promise<void> {
  const { folder, plugins } = await ask({ type: "hello", version: PROTOCOL_VERSION }, "welcome");
  useRunner.setState({ status: "connected", refusal: undefined, folder, plugins });
  const { devices, defaultDevice } = await ask({ type: "devices" }, "devices");
  useRunner.setState({ devices, defaultDevice });
}

const retryMs = { first: 250, longest: 3000 };

/** Connects, and goes on trying whenever the runner goes away. */
export function connect(waitMs = retryMs.first): void {
  const url = new URL("socket", location.href);
  url.protocol = url.protocol.replace("http", "ws");
  url.search = location.search;
  socket = new WebSocket(url);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => {
    waitMs = retryMs.first;
    greet().catch((error: RunnerError) => {
      if (isConnected() || error.code === "no-runner") return;
      useRunner.setState({ status: "gone", refusal: error.message });
    });
  };
  socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
    const reply = decodeReply(new Uint8Array(data));
    listeners.get(reply.id)?.(reply);
  };
  socket.onclose = () => {
    useRunner.setState({ status: "gone" });
    for (const [id, listener] of listeners) listener(lost(id));
    setTimeout(() => connect(Math.min(waitMs * 2, retryMs.longest)), waitMs);
  };
}
