#!/usr/bin/env node
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

let command = new URL("../dist/cli.js", import.meta.url);
if (!existsSync(command)) {
  const { buildOnFirstUse } = await import("../scripts/first-use/cached-build.js");
  try {
    command = pathToFileURL(join(buildOnFirstUse(), "cli.js"));
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exit(2);
  }
}
await import(command.href);
