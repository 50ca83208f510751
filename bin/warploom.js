#!/usr/bin/env node
import { existsSync } from "node:fs";

const command = new URL("../dist/cli.js", import.meta.url);
if (!existsSync(command)) {
  console.error(
    "Warploom is not built. In a checkout, run `npm run build`. An install from a git URL builds it by a script: " +
      "allow scripts for it, or install the tarball that `npm pack` makes, which needs none.",
  );
  process.exit(2);
}
await import(command.href);
