import { test as base, expect } from "@playwright/test";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Editor } from "./editor.ts";
import { type Runner, startRunner } from "./runner.ts";

export { expect };

export const test = base.extend<{ editor: Editor; tour: boolean }, { runner: Runner }>({
  runner: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const runner = await startRunner(await mkdtemp(join(tmpdir(), "warploom-e2e-")));
      await use(runner);
      await runner.stop();
      await rm(runner.folder, { recursive: true });
    },
    { scope: "worker" },
  ],

  tour: [false, { option: true }],

  /** The editor on its first example. Any console error, or any request to another host, fails the test. */
  async editor({ page, context, runner, tour }, use) {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error().stack)));
    context.on("console", (message) => {
      // The browser itself logs each attempt to reach a runner that a test has stopped.
      if (message.type() === "error" && !message.text().startsWith("WebSocket connection to"))
        faults.push(message.text());
    });
    context.on("request", (request) => {
      const { protocol, hostname } = new URL(request.url());
      if (protocol.startsWith("http") && hostname !== new URL(runner.url).hostname)
        faults.push(`A request to ${request.url()}`);
    });
    const editor = new Editor(page);
    await editor.visit(runner.url);
    if (!tour) await editor.button("Dismiss the tour").click();
    await use(editor);
    expect(faults).toEqual([]);
  },
});
