import { pointOf } from "./editor.ts";
import { expect, test } from "./fixtures.ts";

test("builds a guarded saxpy by dragging and wiring, and runs it", async ({ editor, page }) => {
  await editor.newKernel({
    a: ["float32", "2.5"],
    x: ["float32[:]", "arange(f4,7)"],
    y: ["float32[:]", "ones(f4,7)"],
    out: ["float32[:]", "zeros(f4,7)"],
  });
  const body = await pointOf(page.locator(".node.body"), 0, 0);
  const beside = (left: number, down: number) => ({ x: body.x - left, y: body.y + down });

  await editor.dragFromPalette("Set", page.locator(".body-hint"));
  await editor.fill("set1", "name", "i");
  await editor.dragFromPalette("If", await pointOf(page.locator(".node.body"), 0.5, 0.9));
  await editor.dragFromPalette("Store", editor.node("if1").locator(".empty-stack"));
  await editor.fill("store1", "array", "out");
  await editor.fill("store1", "index", "i");

  await editor.dragFromPalette("cuda.grid", beside(150, 10));
  await editor.drag(editor.output("grid1"), editor.input("set1", "value"));
  await expect(editor.node("set1").locator(".output-type")).toHaveText("int32");

  await editor.dragFromPalette("<", beside(130, 60));
  await editor.fill("lt1", "a", "i");
  await editor.fill("lt1", "b", "out.size");
  await editor.drag(editor.output("lt1"), editor.input("if1", "condition"));

  await editor.dragFromPalette("Add", beside(110, 170));
  await editor.dragFromPalette("Multiply", beside(300, 170));
  await editor.dragFromPalette("Load", beside(330, 300));
  await editor.fill("load1", "array", "x");
  await editor.fill("load1", "index", "i");
  await editor.fill("mul1", "a", "a");
  await editor.fill("add1", "b", "y[i]");
  await editor.drag(editor.output("load1"), editor.input("mul1", "b"));
  await editor.drag(editor.output("mul1"), editor.input("add1", "a"));
  await editor.drag(editor.output("add1"), editor.input("store1", "value"));

  await expect(editor.wires).toHaveCount(5);
  await expect(editor.field("store1", "value")).toHaveText("a * x[i] + y[i]");
  await expect(editor.node("add1").locator(".output-type")).toHaveText("float32");

  // 64 threads meet 7 elements, so only the guard keeps this launch from failing.
  await editor.run();
  await expect(editor.cells("out")).toHaveText(["1.0", "3.5", "6.0", "8.5", "11.0", "13.5", "16.0"]);
  await expect(page.locator(".run-times")).toHaveText(
    /kernel [\d.]+ .?s.*compile [\d.]+ .?s.*transfer [\d.]+ .?s/,
  );
});

test("stops an endless loop, and then runs again", async ({ editor, page }) => {
  await editor.newKernel({ out: ["int32[:]", "zeros(i4,1)"] });
  await editor.dragFromPalette("While", page.locator(".body-hint"));
  await editor.fill("while1", "condition", "out[0] != 3");
  await editor.dragFromPalette("Store", editor.node("while1").locator(".empty-stack"));
  await editor.fill("store1", "array", "out");
  await editor.fill("store1", "index", "0");
  await editor.fill("store1", "value", "1");

  await editor.button("Run").click();
  await expect(page.getByRole("status", { name: "Progress" })).toHaveText("Running…");
  await editor.button("Stop").click();
  await expect(page.getByText("Stopped", { exact: true })).toBeVisible();

  await editor.fill("store1", "value", "3");
  await editor.run();
  await expect(editor.cells("out")).toHaveText(["3"]);
});
