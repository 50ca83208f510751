/** What the service and a worker process say to each other. A worker does one request at a time. */
import type { Reply, RequestOf } from "@warploom/protocol";

export type WorkerRequest = RequestOf<"run" | "tune" | "export" | "devices">;

export interface WorkerSettings {
  readonly folder: string;
  readonly plugins: readonly string[];
}

export type ToWorker =
  | { readonly kind: "request"; readonly request: WorkerRequest }
  /** The client has taken a reply that could have been dropped, so the worker may send another of that type. */
  | { readonly kind: "delivered"; readonly type: Reply["type"] };

export interface FromWorker {
  readonly type: Reply["type"];
  /** The reply, encoded. */
  readonly frame: Uint8Array;
  readonly droppable: boolean;
  /** With `done`: the process should do no more work. */
  readonly spent: boolean;
}
