#!/usr/bin/env node
import { existsSync } from "node:fs";

const command = new URL("../dist/cli.js", import.meta.url);
if (!existsSync(command)) {
  console.error("Warploom is not built yet. Run `npm run build` in its folder.");
  process.exit(2);
}
await import(command.href);
