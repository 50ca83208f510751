import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { graphLimits } from "@warploom/graph";
import { encodeMessage, limits } from "@warploom/protocol";
import { afterAll, describe, expect, test, vi } from "vitest";
import { connect, graphOf, processes, serve } from "./client.ts";
import { example, folderWith } from "./command.ts";

const folder = folderWith();
const service = await serve(folder);
afterAll(() => service.stop());
const client = await connect(service.url);

const textOf = (name: string) => readFileSync(example(name), "utf8");
const saxpy = { type: "run", document: textOf("saxpy") } as const;
const forever = { type: "run", document: graphOf("forever", { x: "zeros(i4,2)" }) } as const;
const eventually = (check: () => void) => vi.waitFor(check, { timeout: 30_000, interval: 100 });
const alive = (pids: number[]) => processes().filter(({ pid }) => pids.includes(pid));

function edited(name: string, edit: (document) => void): string {
  const document = JSON.parse(textOf(name));
  edit(document);
  return JSON.stringify(document);
}

describe("requests", () => {
  test("a run streams its stages, each timing, and binary results", async () => {
    const run = client.ask({ type: "run", document: graphOf("bump", { x: "arange(i4,3)" }), repeat: 2 });
    expect((await run.first("done")).timings?.kernelMs).toHaveLength(2);
    const stages = run.replies.map(({ type }) => type).filter((type) => type !== "progress");
    expect(stages).toEqual(["compiling", "launched", "timing", "results", "timing", "timing", "done"]);
    expect(new Int32Array(run.all("results")[0]!.arrays[0]!.array.buffer)).toEqual(Int32Array.of(1, 1, 2));
  });

  test("a plan streams frames, and drops them for a client that does not read", async () => {
    const rounds = 100;
    const document = edited("heat_diffusion", ({ run }) => {
      run.data.heat = run.data.next = "zeros(f4,512,512)";
      run.steps[0].grid = run.steps[1].steps[0].grid = [1, 1];
      Object.assign(run.steps[1], { times: rounds, frameEvery: 1 });
    });
    const slow = await connect(service.url);
    const run = slow.ask({ type: "run", document });
    await run.first("launched");
    slow.socket.pause();
    await setTimeout(1500);
    slow.socket.resume();
    expect(await run.outcome()).toBe("ok");
    expect(run.all("frame").length).toBeGreaterThan(0);
    expect(run.all("frame").length).toBeLessThan(rounds / 2);
    expect(run.all("results")).toHaveLength(1);
  });

  test("export maps lines to nodes, and tune streams its trials", async () => {
    const { content, nodes } = await client.ask({ ...saxpy, type: "export", target: "cuda" }).first("code");
    expect(String(content).split("\n")[nodes.indexOf("store1")]).toContain("out[");
    const tune = client.ask({ ...saxpy, type: "tune" });
    const { best } = await tune.first("done");
    expect(tune.all("trial").map(({ trial }) => trial)).toContainEqual(best);
  });

  test("hello comes first, and with this version", async () => {
    const { ask } = await connect(service.url, { greet: false });
    expect(await ask({ type: "list" }).outcome()).toBe("protocol");
    expect(await ask({ type: "hello", version: 99 }).outcome()).toBe("protocol-version");
    expect(await ask({ type: "list" }).outcome()).toBe("protocol");
  });

  test.each(["cuda", "hip", "opencl", "wgsl", "numba", "llvm"] as const)(
    "notes and titles stay comments in %s",
    async (target) => {
      const text = 'a\nMARK\rMARK\u2028MARK */ MARK """ MARK ??/\\';
      const document = edited("saxpy", (graph) => {
        graph.title = graph.description = text;
        for (const node of Object.values<{ note: string }>(graph.functions[0].nodes)) node.note = text;
      });
      const { content } = await client.ask({ type: "export", target, document }).first("code");
      const lines = String(content).split(/[\n\r\u2028]/);
      // In C, a backslash at its end would draw the next line into the comment.
      const comment = target === "numba" ? /^\s*#/ : target === "llvm" ? /^\s*;/ : /^\s*\/\/.*[^\\]$/;
      expect(lines.filter((line) => line.includes("MARK") && !comment.test(line))).toEqual([]);
    },
  );

  test.each<[string, (kernel) => void]>([
    ["a variable's name", ({ nodes }) => (nodes.set1.settings.name = "i; MARK")],
    ["a parameter's name", ({ parameters }) => parameters.push({ name: "b) { MARK" })],
    ["a formula", ({ nodes }) => (nodes.lt1.inputs.b = "1); MARK(")],
  ])("%s cannot carry code", async (_, edit) => {
    const document = edited("saxpy", ({ functions }) => edit(functions[0]));
    const exported = client.ask({ type: "export", target: "cuda", document });
    expect(await exported.outcome()).not.toBeOneOf(["ok", "internal-error"]);
  });
});

describe("limits", () => {
  test("on arrays, nesting and nodes", async () => {
    const outcomeOf = (document: string) => client.ask({ type: "run", document }).outcome();
    expect(await outcomeOf(graphOf("bump", { x: "zeros(f8,100000,100000)" }))).toBe("limit");
    expect(
      await outcomeOf(`{"format":"warploom","version":1,"a":${"[".repeat(1e5)}${"]".repeat(1e5)}}`),
    ).toBe("graph-limit");
    const crowded = edited("saxpy", ({ functions }) => {
      for (let index = 0; index < graphLimits.nodes; index++)
        functions[0].nodes[`n${index}`] = { type: "grid" };
    });
    expect(await outcomeOf(crowded)).toBe("graph-limit");
  });

  test("on a message's header", async () => {
    const frame = encodeMessage({ ...saxpy, id: 1, document: " ".repeat(limits.headerBytes) });
    expect((await client.send(frame, -1).first("done")).diagnostics[0]!.message).toMatch(/the limit is/);
  });

  test("on a message's size, as soon as its length is known", async () => {
    const { socket } = await connect(service.url);
    // The start of a masked binary frame with a 64-bit length.
    const start = Buffer.from([0x82, 0xff, ...new Uint8Array(12)]);
    start.writeBigUInt64BE(BigInt(limits.messageBytes + 1), 2);
    Reflect.get(socket, "_socket").write(start);
    expect((await once(socket, "close"))[0]).toBe(1009);
    expect(await client.ask({ type: "list" }).outcome()).toBe("ok");
  });

  test("on clients", async ({ onTestFinished }) => {
    const crowded = await serve(folder);
    onTestFinished(async () => void (await crowded.stop()));
    const clients = await Promise.all(Array.from({ length: limits.connections }, () => connect(crowded.url)));
    const { socket } = await connect(crowded.url, { greet: false });
    expect((await once(socket, "close"))[0]).toBe(1013);
    expect(await clients.at(-1)!.ask({ type: "list" }).outcome()).toBe("ok");
  });

  test("on the requests that one client has under way", async () => {
    const { ask, socket } = await connect(service.url);
    for (let count = 0; count < limits.requestsInFlight; count++) ask(forever);
    expect(await ask({ type: "list" }).outcome()).toBe("limit");
    socket.close();
  });

  test("on run time", async () => {
    expect(await client.ask({ ...forever, timeoutSeconds: 0.1 }).outcome()).toBe("timeout");
  });
});

describe("the service survives", () => {
  test("malformed messages", async () => {
    const unknown = encodeMessage({ type: "reboot", id: 900 } as never);
    for (const [frame, id] of [
      ["text", -1],
      [Uint8Array.of(1), -1],
      [Uint8Array.of(1, 0, 0, 0, 123), -1],
      [unknown, 900],
    ] as const)
      expect(await client.send(frame, id).outcome()).toBe("protocol");
    expect(await client.ask({ type: "run", document: "{" }).outcome()).toBe("invalid-document");
    expect(await client.ask(saxpy).outcome()).toBe("ok");
  });

  test("an endless loop in one tab while another works, until it is stopped", async () => {
    const loop = client.ask(forever);
    await loop.first("launched");
    const other = await connect(service.url);
    await other.ask({ type: "stop", target: loop.id }).outcome();
    expect([await other.ask(saxpy).outcome(), loop.all("done")]).toEqual(["ok", []]);
    client.ask({ type: "stop", target: loop.id });
    expect(await loop.outcome()).toBe("stopped");
  });

  test("a killed worker", async () => {
    const loop = client.ask(forever);
    await loop.first("launched");
    for (const pid of service.workers()) process.kill(pid, "SIGKILL");
    expect(await loop.outcome()).toBe("crash");
    await eventually(() => expect(service.workers()).toHaveLength(1));
    expect(await client.ask(saxpy).outcome()).toBe("ok");
  });

  test("a client that vanishes, whose run then ends", async () => {
    const leaving = await connect(service.url);
    await leaving.ask(forever).first("launched");
    const before = service.workers();
    leaving.socket.terminate();
    await eventually(() => expect(alive(before)).toHaveLength(before.length - 1));
    expect(await client.ask(saxpy).outcome()).toBe("ok");
  });

  test("2,000 edits and runs, in flat memory", { timeout: 600_000 }, async () => {
    const graph = graphOf("scale", { a: "1", x: "ones(f4,10000)", out: "zeros(f4,10000)" });
    const peaks = [0, 0];
    for (let cycle = 0; cycle < 2000; cycle++) {
      const document = graph.replace('"out.size"', `"out.size + ${cycle}"`);
      expect(document).not.toBe(graph);
      expect(await client.ask({ type: "run", document, device: "sim" }).outcome()).toBe("ok");
      if (cycle % 100 !== 99) continue;
      const family = processes().filter(({ pid, parent }) => pid === service.pid || parent === service.pid);
      const half = Math.floor(cycle / 1000);
      peaks[half] = Math.max(
        peaks[half]!,
        family.reduce((sum, { megabytes }) => sum + megabytes, 0),
      );
    }
    expect(peaks[1]).toBeLessThan(peaks[0]! * 1.2);
  });
});

test.each([
  ["SIGINT", 0],
  ["SIGKILL", "SIGKILL"],
] as const)("%s in the middle of a run leaves no process behind", async (signal, status) => {
  const own = await serve(folder);
  const { ask, socket } = await connect(own.url);
  await ask(forever).first("launched");
  const [workers, closed] = [own.workers(), once(socket, "close")];
  expect([workers.length, await own.stop(signal)]).toEqual([1, status]);
  await closed;
  await eventually(() => expect(alive(workers)).toEqual([]));
});
