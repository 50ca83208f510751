import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { pointOf } from "./editor.ts";
import { expect, test } from "./fixtures.ts";
import { startRunner } from "./runner.ts";

const racy = `
from numba import cuda, float32

@cuda.jit
def reverse(x, out):
    copy = cuda.shared.array(64, float32)
    t = cuda.threadIdx.x
    copy[t] = x[t]
    out[t] = copy[63 - t]
`;

test("imports a racy kernel, shows the race, mends it, runs it and exports CUDA", async ({
  editor,
  page,
}) => {
  await editor.dropFile("reverse.py", racy);
  await expect(page.locator(".signature")).toContainText("reverse(x, out)");
  await editor.tab("Launch");
  await editor.type("Blocks in the grid", "1");
  await editor.type("Data for x", "arange(f4,64)");
  await editor.type("Data for out", "zeros(f4,64)");
  await editor.checked();
  await editor.button("Bottom panel").click();

  const race = await page.getByRole("figure").getAttribute("aria-label");
  const [, cell, writer, reader] =
    /^A race on copy\[(\d+)\]: thread (\d+) of block 0 writes, and thread (\d+) of block 0 reads$/
      .exec(race!)!
      .map(Number);
  expect([writer, reader]).toEqual([cell, 63 - cell!]);
  await page.getByRole("figure").hover();
  await expect(page.locator('.node.lit[data-severity="error"]')).toHaveCount(2);

  await editor.button("Insert the barrier").click();
  await editor.checked();
  await expect(editor.button(/No problems/)).toBeVisible();
  await editor.run();
  await expect(editor.cells("out").first()).toHaveText("63.0");

  await editor.tab("CUDA");
  const download = page.waitForEvent("download");
  await editor.button("Download reverse.cu").click();
  expect(await readFile(await (await download).path(), "utf8")).toMatch(
    /copy\[.*__syncthreads\(\);.*copy\[/s,
  );
});

test("each of the other fixes takes one click, and one undo", async ({ editor, page }) => {
  const text = page.getByRole("textbox", { name: "The graph as text" });
  const mend = async (fix: string, mended: string | RegExp) => {
    await editor.checked();
    await page
      .getByRole("list", { name: "Problems" })
      .getByRole("button", { name: fix, exact: true })
      .first()
      .click();
    await expect(text).toContainText(mended);
    await editor.checked();
    await expect(editor.button(fix)).toHaveCount(0);
    await editor.button("Undo").click();
    await expect(text).not.toContainText(mended);
  };
  await editor.button("Bottom panel").click();
  await editor.openExample("broken_scale");
  await mend("Add the bounds guard", /if .*i < /);
  await editor.openExample("broken_sum");
  await mend("Make it atomic", "cuda.atomic.add(total, 0, x[i])");

  await editor.dropFile(
    "halve.py",
    'from numba import cuda\n@cuda.jit("void(float32[:])")\ndef halve(x):\n    x[cuda.grid(1)] *= 0.5\n',
  );
  await expect(text).toContainText("halve");
  await mend("Keep float32", "float32(0.5)");

  await editor.openExample("broken_sum");
  await editor.fill("store1", "array", "x");
  await editor.fill("store1", "index", "i");
  await editor.grip("store1").click();
  await page.keyboard.press("a");
  await page.getByRole("dialog").getByRole("combobox").fill("x[i] = 0");
  await page.keyboard.press("Enter");
  await editor.drag(editor.output("load1"), editor.input("store2", "value"));
  await mend("Pin the value", /\w+ = x\[i\]\s*#/);
});

test("wires show one thread's values, iteration by iteration", async ({ editor, page }) => {
  await editor.openExample("block_sum");
  await page.keyboard.press("t");
  await editor.type("Block x to follow", "2");
  await editor.type("Thread x to follow", "40");
  const value = (id: string) => editor.node(id).locator(".port-value");
  await expect(value("grid1")).toHaveText(String(2 * 256 + 40));
  await expect(value("set4")).toHaveText("128");
  await expect(value("load2")).toBeVisible();

  await page.getByRole("slider", { name: /^Iteration of While/ }).fill("2");
  await expect(value("set4")).toHaveText("32");
  await expect(value("lt2")).toHaveText("False");
  await expect(value("load2")).toBeHidden();

  await editor.button("Stop following the thread").click();
  await expect(page.locator(".port-value")).toHaveCount(0);
});

test("a probe maps a wire over all threads, and an output cell leads to its writer", async ({
  editor,
  page,
}) => {
  await editor.output("grid1").dblclick();
  const map = page.getByRole("img", { name: "Heat map of threads" });
  await expect(page.locator(".inspect .readout")).toContainText("max 1023");
  await map.hover();
  const [, thread, value] = /threads\[(\d+)\] = (\d+)/.exec(
    await page.locator(".inspect .readout").innerText(),
  )!;
  expect(value).toBe(thread);
  const { x, y } = await pointOf(map);
  await page.mouse.click(x, y);
  await expect(editor.node("grid1").locator(".port-value")).toHaveText(thread!);

  await editor.openExample("transpose");
  await editor.run();
  await editor.button("Table").click();
  await editor.cells("out").nth(1).click();
  await expect(page.locator(".inspect").getByRole("status")).toHaveText(
    "out[0, 1] is written by thread (1, 0) of block (0, 0).",
  );
  await expect(page.locator(".selected [data-node]")).toHaveAttribute("data-node", "store2");
  await editor.button("Zoom to fit").click();
  await expect(editor.node("threadIdx1").locator(".port-value")).toHaveText("(1, 0)");
});

test("overlays mark coalescing, bank conflicts and divergence", async ({ editor, page }) => {
  const badge = (id: string) => editor.node(id).locator(".node-badge");
  await editor.command("Coalescing overlay");
  await expect(badge("load1")).toHaveText("100% coalesced");
  await editor.fill("load1", "index", "i * 8 % 1000");
  await expect(badge("load1")).toHaveText("13% coalesced");

  await editor.command("Divergence overlay");
  await expect(badge("if1")).toHaveText("3% diverge");

  await editor.openExample("transpose");
  await editor.command("Bank conflicts overlay");
  await expect(page.locator(".node-badge")).toHaveText(["2-way conflict", "2-way conflict"]);
  await editor.tab("Launch");
  await editor.type("Threads in a block", "32, 32");
  await expect(page.locator(".node-badge")).toHaveText(["no conflict", "no conflict"]);
  await editor.fill("shared1", "shape", "32, 32");
  await expect(badge("load2")).toHaveText(/^\d\d(\.\d)?-way conflict$/);
});

test("the checker says what it has not run, and an edit cancels an endless check", async ({
  editor,
  page,
}) => {
  const status = page.getByRole("status", { name: "Checker" });
  await editor.openExample("heat_diffusion");
  await expect(status).toHaveText(/^Checked \d+ blocks in the first 3 launches$/);
  await editor.openExample("block_sum");
  await editor.fill("set5", "value", "count");
  await expect(status).toHaveText("Checking…");
  await editor.fill("set5", "value", "nothing");
  await expect(status).toHaveText("Not checked");
  await editor.fill("set5", "value", "half");
  await expect(status).toHaveText("Checked 40 blocks");
  await editor.tab("Launch");
  await editor.type("Data for x", "zeros(f4,100000000)");
  await expect(status).toContainText("Not simulated");
});

test("a plugin's nodes are checked and followed too", async ({ editor, page, runner: { folder } }) => {
  const plugin = fileURLToPath(new URL("../examples/plugin/plugin.js", import.meta.url));
  const runner = await startRunner(folder, "0", "--plugin", plugin);
  try {
    await editor.visit(runner.url);
    await editor.openExample("plugin/ripple");
    await editor.checked();
    await page.keyboard.press("t");
    await expect(page.locator(".port-value").first()).toBeVisible();
  } finally {
    await runner.stop();
  }
});
