import { chromium, type BrowserContextOptions } from "@playwright/test";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { browserOptions } from "./browser.ts";
import { Editor } from "./editor.ts";
import { startRunner } from "./runner.ts";

/** Gives a script an editor with a browser and a runner of its own. */
export async function withEditor(
  options: BrowserContextOptions,
  work: (editor: Editor) => Promise<void>,
): Promise<void> {
  const runner = await startRunner(await mkdtemp(join(tmpdir(), "warploom-")));
  const browser = await chromium.launch(browserOptions);
  try {
    const editor = new Editor(await browser.newPage(options));
    await editor.visit(runner.url);
    await editor.button("Dismiss the tour").click();
    await work(editor);
  } finally {
    await browser.close();
    await runner.stop();
    await rm(runner.folder, { recursive: true });
  }
}
