/** The HTTP side of the service: the editor's files, plugins' modules, and the WebSocket. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { AddressInfo } from "node:net";
import { basename, join, resolve } from "node:path";
import fastifyStatic from "@fastify/static";
import fastifyWebsocket from "@fastify/websocket";
import fastify, { type FastifyInstance } from "fastify";
import { createCatalog } from "@warploom/graph";
import { required, type ExtensionDefinition } from "@warploom/ir";
import { limits, type PluginNode } from "@warploom/protocol";
import { mergeExtensions } from "@warploom/runtime";
import { installRoot } from "@warploom/runtime/locations";
import { loadPlugins } from "../plugins.ts";
import { Gate, tokenFor } from "./access.ts";
import { Connection, type Facilities } from "./connection.ts";
import { Folder } from "./folder.ts";
import { Workers } from "./workers.ts";

interface ServiceOptions {
  readonly port: number;
  readonly folder: string;
  readonly plugins: readonly string[];
}

interface Service {
  /** With the token. */
  readonly url: string;
  readonly port: number;
  readonly folder: string;
  close(): Promise<void>;
}

const HOST = "127.0.0.1";
const NEARBY_PORTS = 20;
const TRY_AGAIN_LATER = 1013;

/** The simulator in the page builds functions from text, hence `unsafe-eval`. */
const pageHeaders = {
  "content-security-policy":
    "default-src 'self'; script-src 'self' 'unsafe-eval' blob:; worker-src 'self' blob:; style-src 'self' 'unsafe-inline'; " +
    "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
  "cross-origin-resource-policy": "same-origin",
};

export async function startService(options: ServiceOptions): Promise<Service> {
  const folder = await Folder.open(options.folder);
  const token = tokenFor(folder.root);
  const paths = options.plugins.map((path) => resolve(path));
  const plugins = await loadPlugins(options.plugins);
  const facilities: Facilities = {
    folder,
    catalog: createCatalog(mergeExtensions(plugins)),
    plugins: plugins.map(({ nodes }, index) => ({
      name: basename(required(paths[index])),
      url: `/plugins/${index}.js?token=${token}`,
      nodes: nodes.map(describeNode),
    })),
    workers: new Workers({ folder: folder.root, plugins: paths }),
  };
  const app = await createApp(new Gate(token), facilities, paths);
  const port = await listen(app, options.port);
  return {
    url: `http://${HOST}:${port}/?token=${token}`,
    port,
    folder: folder.root,
    async close() {
      await facilities.workers.close();
      for (const client of app.websocketServer.clients) client.terminate();
      await app.close();
    },
  };
}

function describeNode(node: ExtensionDefinition): PluginNode {
  const { kind, name, title, category, help, inputs, effects } = node;
  return {
    kind,
    name,
    title,
    category,
    help,
    inputs: [...inputs],
    effects,
    signature: kind === "user" ? undefined : node.signature,
  };
}

async function createApp(
  gate: Gate,
  facilities: Facilities,
  pluginPaths: readonly string[],
): Promise<FastifyInstance> {
  const app = fastify({ forceCloseConnections: true });
  const editor = join(installRoot(), "dist", "editor");
  await app.register(fastifyWebsocket, { options: { maxPayload: limits.messageBytes } });
  app.addHook("onRequest", async ({ headers, url, routeOptions }, reply) => {
    reply.headers(pageHeaders);
    const refusal = gate.refusal(headers, url, routeOptions.url === "/*");
    return refusal && reply.code(refusal.status).type("text/plain").send(`${refusal.reason}\n`);
  });
  await app.register(fastifyStatic, { root: editor, index: false, suppressWarning: true });

  app.get("/", async (_, reply) => {
    if (!existsSync(join(editor, "index.html")))
      return reply.code(503).send("The editor is not built. Run npm run build.\n");
    return reply
      .header("set-cookie", gate.cookie)
      .header("cache-control", "no-store")
      .sendFile("index.html", { cacheControl: false });
  });
  pluginPaths.forEach((path, index) => {
    app.get(`/plugins/${index}.js`, async (_, reply) =>
      reply.type("text/javascript").send(await readFile(path)),
    );
  });
  app.get("/socket", { websocket: true }, (socket) => {
    if (app.websocketServer.clients.size <= limits.connections) new Connection(socket, facilities);
    else socket.close(TRY_AGAIN_LATER, `The runner serves at most ${limits.connections} clients at once.`);
  });
  return app;
}

/** The port that was asked for, else the next free one, so that a second runner also keeps its port across restarts. */
async function listen(app: FastifyInstance, wanted: number): Promise<number> {
  const nearby = Array.from({ length: wanted === 0 ? 0 : NEARBY_PORTS }, (_, offset) => wanted + offset);
  for (const port of nearby.filter((each) => each <= 65535)) {
    try {
      await app.listen({ host: HOST, port });
      return port;
    } catch (error) {
      if (!["EADDRINUSE", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
  await app.listen({ host: HOST, port: 0 });
  return (app.server.address() as AddressInfo).port;
}
