import { canStartQuickly, startQuickly } from "./quick-start.ts";

// A reader that stops early, as `head` does, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const args = process.argv.slice(2);
const main = canStartQuickly(args) ? startQuickly : (await import("./commands/main.ts")).main;
const status = await main(args);
// A kernel that ran out of time is still running, so the process cannot be left to end by itself.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write("", flushed))),
);
process.exit(status);
