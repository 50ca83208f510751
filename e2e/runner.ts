import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";

export interface Runner {
  /** The editor's address, with its token. */
  readonly url: string;
  readonly folder: string;
  stop(): Promise<void>;
}

const command = fileURLToPath(new URL("../bin/warploom.js", import.meta.url));

export async function printedAddress(output: Readable): Promise<string> {
  for await (const line of createInterface(output)) {
    const url = /http:\/\/\S+/.exec(stripVTControlCharacters(line))?.[0];
    if (url) return url;
  }
  throw new Error("The runner ended before it printed its address. Has npm run build been run?");
}

/** Starts the built runner, as `npm run build` leaves it. */
export async function startRunner(folder: string, port = "0", ...options: string[]): Promise<Runner> {
  const child = spawn(
    process.execPath,
    [command, "serve", "--no-open", "--port", port, "--dir", folder, ...options],
    {
      stdio: ["ignore", "pipe", "inherit"],
    },
  );
  const ended = once(child, "exit");
  const stop = async (): Promise<void> => {
    child.kill();
    await ended;
  };
  return { url: await printedAddress(child.stdout), folder, stop };
}
