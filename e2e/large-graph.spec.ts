import { pointOf } from "./editor.ts";
import { expect, test } from "./fixtures.ts";
import { largeGraph, watchRenders } from "./large-graph.ts";

test("dragging one of 1,000 nodes renders only it and its wires", async ({ editor, page }) => {
  const takeRendered = await watchRenders(page);
  await page.reload();
  await editor.openGraph(largeGraph());
  await expect(editor.node("add1").locator(".output-type")).toHaveText("float32");
  expect(await page.locator("[data-node]").count()).toBeLessThan(200);

  const { x, y } = await pointOf(editor.grip("add1"));
  await editor.hold({ x, y }, { x: x + 10, y: y + 10 });
  await takeRendered();
  await page.mouse.move(x + 20, y + 40, { steps: 5 });
  expect(await takeRendered()).toEqual(["add1", "add1/a", "add1/b", "store1/value"]);
});
