import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { get, type IncomingMessage } from "node:http";
import { connect as dial, createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { fromRoot } from "../../../scripts/files.js";
import { connect, graphOf, serve } from "./client.ts";
import { example, folderWith } from "./command.ts";

const saxpy = readFileSync(example("saxpy"), "utf8");
const outer = folderWith({
  "private.csv": "1\n",
  "served-too/private.csv": "1\n",
  "served/data/x.csv": "1\n2\n",
  "served/newer.loom.json": saxpy.replace('"version": 1', '"version": 99'),
  "served/unknown.loom.json": saxpy.replace('"type": "mul"', '"type": "from_a_plugin"'),
});
const folder = join(outer, "served");
symlinkSync(outer, join(folder, "up"));
symlinkSync(join(outer, "private.csv"), join(folder, "link.csv"));
symlinkSync(join(outer, "new.csv"), join(folder, "dangling.csv"));

const service = await serve(outer, "--dir=served", `--plugin=${fromRoot("examples/plugin/plugin.js")}`);
afterAll(() => service.stop());
const { url } = service;
const client = await connect(url);

async function statusOf(path: string, headers: Record<string, string> = {}) {
  const [response] = (await once(get({ host: url.hostname, port: url.port, path, headers }), "response")) as [
    IncomingMessage,
  ];
  return response.resume().statusCode;
}

function handshake(query: string, headers: Record<string, string> = {}, host = url.host): Promise<string> {
  return new Promise((resolve) => {
    const socket = new WebSocket(`ws://${host}/socket${query}`, { headers });
    socket.on("open", () => (resolve("open"), socket.close()));
    socket.on("error", ({ message }) => resolve(message.slice(-3)));
  });
}

describe("access", () => {
  test("the printed address is on loopback, and carries the token", () => {
    expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=\w{32}$/);
  });

  test("every route needs the token", async () => {
    for (const path of ["/", "/index.html", "/plugins/0.js", "/socket", "/other"])
      expect([await statusOf(path), await statusOf(`${path}?token=wrong`)]).toEqual([401, 401]);
    expect([await handshake(""), await handshake(url.search)]).toEqual(["401", "open"]);
    expect(await statusOf(`/plugins/0.js${url.search}`)).toBe(200);
  });

  test("no route serves the folder or the package", async () => {
    for (const path of ["/data/x.csv", "/plugins/1.js", "/../cli.js", "/%2e%2e/cli.js"])
      expect(await statusOf(path + url.search)).toBeOneOf([403, 404]);
  });

  test.each<Record<string, string>>([
    { host: "foreign.invalid" },
    { host: "localhost.foreign.invalid" },
    { origin: "http://foreign.invalid" },
    { origin: "http://127.0.0.1:1" },
    { origin: "null" },
  ])("the headers %j are refused, even with the token", async (headers) => {
    expect([await statusOf(`/${url.search}`, headers), await handshake(url.search, headers)]).toEqual([
      403,
      "403",
    ]);
  });

  test("a tunnel may offer the service on another port", async () => {
    const tunnel = createServer((near) => {
      const far = dial(Number(url.port), url.hostname);
      near.pipe(far).pipe(near);
      for (const end of [near, far]) end.on("error", () => end.destroy());
    });
    await once(tunnel.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void tunnel.close());
    const { port } = tunnel.address() as AddressInfo;
    const headers = { host: `localhost:${port}`, origin: `http://localhost:${port}` };
    expect(await handshake(url.search, headers, `127.0.0.1:${port}`)).toBe("open");
  });

  test("a taken port gives way to a free one, and another folder has another token", async () => {
    const second = await serve(outer, `--port=${url.port}`);
    onTestFinished(async () => void (await second.stop()));
    expect(second.lines[0]).toBe(`Port ${url.port} is not free, so this runner took ${second.url.port}.`);
    expect(await handshake(url.search, {}, second.url.host)).toBe("401");
  });
});

const save = (path: string, text: string, replaces: string | null) =>
  client.ask({ type: "save", path, bytes: Buffer.from(text), replaces });
const revisionOf = async (path: string) => (await client.ask({ type: "read", path }).first("file")).revision;
const onDisk = (path: string) => readFileSync(join(folder, path), "utf8");

describe("the folder", () => {
  test.each([
    "../private.csv",
    "../served-too/private.csv",
    join(outer, "private.csv"),
    "up/private.csv",
    "up/new.csv",
    "link.csv",
    "dangling.csv",
  ])("%s is outside it", async (path) => {
    const document = graphOf("bump", { x: `load(${JSON.stringify(path)})` });
    const attempts = [
      client.ask({ type: "read", path }),
      save(path, "2", null),
      client.ask({ type: "run", document }),
    ];
    for (const attempt of attempts) expect(await attempt.outcome()).toBe("outside-folder");
    expect(readdirSync(outer).sort()).toEqual(["private.csv", "served", "served-too"]);
  });

  test("its listing follows no link out of it", async () => {
    const { files } = await client.ask({ type: "list" }).first("files");
    expect(files.map(({ path }) => path).filter((path) => path.endsWith("csv"))).toEqual(["data/x.csv"]);
  });

  test("a run reads data beside its graph", async () => {
    const run = client.ask({
      type: "run",
      path: "data/bump.loom.json",
      document: graphOf("bump", { x: "x.csv" }),
    });
    expect(new Float64Array((await run.first("results")).arrays[0]!.array.buffer)).toEqual(
      Float64Array.of(2, 2),
    );
  });
});

describe("saving", () => {
  test("replaces the file all at once, and keeps its permissions", async () => {
    const path = join(folder, "new", "a.loom.json");
    const { revision } = await save("new/a.loom.json", saxpy, null).first("saved");
    chmodSync(path, 0o666);
    const before = statSync(path);
    expect(await save("new/a.loom.json", `${saxpy}\n`, revision).outcome()).toBe("ok");
    expect(statSync(path).ino).not.toBe(before.ino);
    expect([statSync(path).mode, readdirSync(join(folder, "new"))]).toEqual([before.mode, ["a.loom.json"]]);
  });

  test("notices a file that has changed, appeared or gone", async () => {
    const { revision } = await save("b.loom.json", saxpy, null).first("saved");
    writeFileSync(join(folder, "b.loom.json"), "theirs");
    for (const attempt of [
      save("b.loom.json", saxpy, revision),
      save("b.loom.json", saxpy, null),
      save("gone.loom.json", saxpy, revision),
    ])
      expect(await attempt.outcome()).toBe("conflict");
    expect(onDisk("b.loom.json")).toBe("theirs");
  });

  test("of two saves over one revision, one wins", async () => {
    const { revision } = await save("c.csv", "0", null).first("saved");
    const outcomes = ["1", "2"].map((text) => save("c.csv", text, revision).outcome());
    expect([await Promise.all(outcomes), onDisk("c.csv")]).toEqual([["ok", "conflict"], "1"]);
  });

  test.each(["newer.loom.json", "unknown.loom.json"])("%s is not overwritten with less", async (path) => {
    const before = onDisk(path);
    expect(await save(path, saxpy, await revisionOf(path)).outcome()).toBe("would-lose-data");
    expect(onDisk(path)).toBe(before);
  });

  test("a file with an unknown node is saved as long as it keeps the node", async () => {
    const path = "unknown.loom.json";
    expect(await save(path, onDisk(path).replace("SAXPY", "Mine"), await revisionOf(path)).outcome()).toBe(
      "ok",
    );
  });
});
