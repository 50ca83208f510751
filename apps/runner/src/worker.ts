/** The process that runs kernels for the service, which can then end an endless loop and outlive a crash. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { encodeMessage, type Reply } from "@warploom/protocol";
import { KernelStore } from "@warploom/runtime";
import { installRoot } from "@warploom/runtime/locations";
import { loadPlugins } from "./plugins.ts";
import { Folder } from "./service/folder.ts";
import type { FromWorker, ToWorker, WorkerRequest, WorkerSettings } from "./worker/messages.ts";
import { carryOut, type Body, type Workplace } from "./worker/requests.ts";

/** Compilers and drivers keep some memory for everything that they build, which only a new process gives back. */
const MAX_REQUESTS = 500;
const MAX_IDLE_BYTES = 2 ** 30;

// Exiting in the usual way could wait for a kernel that never ends.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
// Ctrl-C reaches the whole process group, and the service then ends its workers itself.
process.on("SIGINT", () => undefined);

const settings = JSON.parse(process.argv[2] ?? "") as WorkerSettings;
const ready = prepare();
const undelivered = new Set<Reply["type"]>();
let served = 0;

process.on("message", (message: ToWorker) => {
  if (message.kind === "delivered") undelivered.delete(message.type);
  else void serve(message.request);
});

/** Runs a small example, so that the first real request finds the device open and the compiler warm. */
async function prepare(): Promise<Pick<Workplace, "folder" | "kernels">> {
  const place = {
    folder: await Folder.open(settings.folder),
    kernels: new KernelStore(await loadPlugins(settings.plugins)),
  };
  const document = await readFile(join(installRoot(), "examples", "block_sum.loom.json"), "utf8").catch(
    () => "",
  );
  await carryOut(
    { type: "run", id: 0, document },
    { ...place, kernels: new KernelStore(), send: () => undefined, offer: async () => undefined },
  );
  return place;
}

async function serve(request: WorkerRequest): Promise<void> {
  const post = (body: Body, droppable = false, spent = false): void => {
    const message: FromWorker = {
      type: body.type,
      frame: encodeMessage({ ...body, id: request.id }),
      droppable,
      spent,
    };
    process.send?.(message);
  };
  undelivered.clear();
  const done = await carryOut(request, {
    ...(await ready),
    send: (body) => post(body),
    async offer(type, make) {
      if (undelivered.has(type)) return;
      undelivered.add(type);
      post(await make(), true);
    },
  });
  // A fault leaves a GPU's context unusable until its process ends.
  const mayBeBroken = done.diagnostics.some(
    ({ code }) => code === "internal-error" || code === "device-error",
  );
  const faultedOnGpu = !done.ok && "device" in request && /^(cuda|hip)/.test(request.device ?? "");
  post(
    done,
    false,
    mayBeBroken || faultedOnGpu || ++served >= MAX_REQUESTS || process.memoryUsage.rss() > MAX_IDLE_BYTES,
  );
}
