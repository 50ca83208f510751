/** These start on the saxpy example: set1 (i = grid1), if1 (lt1), and store1 (add1 of mul1 of load1, and load2). */
import { Editor, pointOf } from "./editor.ts";
import { expect, test } from "./fixtures.ts";

test("refuses a wire that cannot fit, and marks mistakes as they are typed", async ({ editor, page }) => {
  await editor.hold(editor.output("load2"), editor.input("load1", "index"));
  await expect(page.locator(".callout")).toContainText(
    "takes an integer or a tuple of integers, but this wire carries float32",
  );
  await page.mouse.up();
  await expect(page.getByRole("status", { name: "Messages" })).toContainText("Convert it with Cast");
  await expect(editor.wires).toHaveCount(6);
  await expect(editor.button("Undo")).toBeDisabled();

  await editor.field("lt1", "b").click();
  await page.keyboard.type("ou");
  await expect(page.getByRole("option", { name: "out", exact: true })).toBeVisible();
  await page.keyboard.type("ch");
  await expect(page.locator(".field-mistake")).toContainText("ouch");
  await page.keyboard.press("Enter");
  await expect(editor.node("lt1")).toHaveAttribute("data-severity", "error");
  await expect(page.locator(".callout")).toContainText("ouch");
  await page.keyboard.press("Control+z");
  await expect(editor.node("lt1")).not.toHaveAttribute("data-severity");
});

test("wires are pulled out, searched from and dropped on, each in one undo step", async ({
  editor,
  page,
}) => {
  const empty = await pointOf(page.locator(".canvas"), 0.2, 0.12);
  const value = editor.field("store1", "value");
  await editor.drag(editor.input("add1", "b"), empty);
  await expect(value).toHaveText("a * x[i] + …");

  await editor.drag(editor.input("add1", "b"), empty);
  await page.getByRole("dialog").getByRole("combobox").fill("store");
  await expect(page.getByRole("option", { name: /^Store/ })).toHaveCount(0);
  await editor.pick("4.5");
  await expect(value).toHaveText("a * x[i] + 4.5");
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");
  await expect(value).toHaveText("a * x[i] + y[i]");

  await editor.dragFromPalette("sqrt", empty);
  const [from, to] = [await pointOf(editor.output("grid1")), await pointOf(editor.input("set1", "value"))];
  await editor.drag(editor.grip("sqrt1"), { x: (from.x + to.x) / 2 - 50, y: (from.y + to.y) / 2 });
  await expect(editor.field("set1", "value")).toHaveText("math.sqrt(cuda.grid(1))");
  await page.keyboard.press("Control+z");
  await expect(editor.field("set1", "value")).toHaveText("cuda.grid(1)");
  await expect(editor.node("sqrt1")).toBeVisible();
  await page.keyboard.press("Control+Shift+z");
  await expect(editor.field("set1", "value")).toContainText("sqrt");
});

test("statements move between stacks, and frames size themselves and collapse", async ({ editor, page }) => {
  const box = async (id: string) => (await editor.node(id).boundingBox())!;
  const tall = (await box("if1")).height;
  await editor.drag(editor.grip("store1"), await pointOf(editor.node("set1"), 0.1, 0));
  await expect(editor.node("if1").locator(".empty-stack")).toBeVisible();
  expect((await box("store1")).y).toBeLessThan((await box("set1")).y);
  expect((await box("if1")).height).toBeLessThan(tall);
  await expect(editor.node("store1")).toHaveAttribute("data-severity", "error");

  for (let step = 0; step < 2; step++) await page.keyboard.press("Alt+ArrowDown");
  await expect(editor.node("if1").locator(".empty-stack")).toBeHidden();
  await editor.button("Collapse the frame").click();
  await expect(editor.node("store1")).toBeHidden();
  await expect(editor.node("load1")).toBeHidden();

  await page.keyboard.press("Control+f");
  await editor.pick("y · i");
  await expect(page.locator(".selected [data-node=load2]")).toBeVisible();
});

test("a selection becomes a formula, nodes again, and a device function", async ({ editor, page }) => {
  const selectProduct = async () => {
    await page.keyboard.down("Shift");
    await editor.drag(
      await pointOf(editor.node("load1"), -0.1, -0.2),
      await pointOf(editor.node("load1"), 1.1, 1.2),
    );
    await editor.grip("mul1").click();
    await page.keyboard.up("Shift");
    await expect(page.locator(".selected [data-node]")).toHaveCount(2);
  };
  await selectProduct();
  await page.keyboard.press("c");
  await expect(editor.field("mul1", "text")).toHaveText("a * x[i]");
  await page.keyboard.press("e");
  await expect(editor.wires).toHaveCount(6);
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");

  await selectProduct();
  await page.keyboard.press("Control+g");
  await expect(editor.field("store1", "value")).toContainText("helper(");
  await page.keyboard.press("i");
  await expect(page.locator(".signature")).toContainText("helper(");
  await page.keyboard.press("o");
  await expect(page.locator(".signature")).toContainText("saxpy(");
  await expect(editor.button(/No problems/)).toBeVisible();
});

test("nodes are duplicated, and copied to another tab", async ({ editor, page, context, runner }) => {
  await editor.grip("if1").click();
  await page.keyboard.press("Control+c");
  await page.keyboard.press("Control+d");
  await expect(page.getByRole("group", { name: "Store" })).toHaveCount(2);

  const other = new Editor(await context.newPage());
  await other.visit(runner.url);
  await other.command("New kernel");
  await other.page.keyboard.press("Control+v");
  await expect(other.page.locator("[data-input=value]")).toHaveText("a * x[i] + y[i]");
});

test("a whole kernel is built and run from the keyboard", async ({ editor, page }) => {
  const keys = async (...names: string[]) => {
    for (const name of names) await page.keyboard.press(name);
  };
  const tabTo = async (label: string) => {
    const focused = () => page.evaluate(() => document.activeElement?.getAttribute("aria-label"));
    await expect.poll(async () => (await keys("Tab"), focused()), { intervals: [0] }).toBe(label);
  };
  const add = async (title: string, ...fields: string[]) => {
    await keys("a");
    await editor.pick(title);
    for (const [n, text] of fields.entries()) {
      await page.keyboard.insertText(text);
      await keys(n < fields.length - 1 ? "Tab" : "Enter");
    }
  };
  await editor.command("New kernel");
  await keys("2");
  await tabTo("Add a parameter");
  await keys("Enter", "Escape");

  await add("Set", "i");
  await keys("Enter", "Tab", "Tab", "Control+Enter");
  await editor.pick("Global index");
  await keys("ArrowRight");
  await add("if i < x.size");
  await add("Store", "x", "i");
  await add("Multiply", "i", "i");
  await keys("w");
  await editor.pick("Store: value");
  await keys("n");
  await page.keyboard.insertText("Squares");
  await keys("Enter", "l", "m", "Control+Enter");

  await expect(editor.cells("x").nth(5)).toHaveText("25.0");
  await expect(editor.node("note1")).toHaveText("Squares");
  await expect(page.getByRole("img", { name: "Minimap" })).toBeVisible();
});

test("struct types, constants, rules and run plans have forms", async ({ editor, page }) => {
  await editor.newKernel({ counts: ["int32[:]", "zeros(i4,1)"] });
  await editor.tab("Kernel");
  await editor.button("Add a struct type").click();
  await editor.button("Add a field to Point").click();
  await editor.type("Type of Point.y", "int33");
  await expect(page.getByRole("alert")).toContainText("int33");
  await editor.type("Type of Point.y", "int32");
  await editor.button("Add a constant").click();
  await editor.type("Value of N", "7");
  await page.getByLabel("Typing rules").selectOption("numba");

  await editor.tab("Nodes");
  await editor.dragFromPalette("Store", page.locator(".body-hint"));
  await editor.fill("store1", "array", "counts");
  await editor.fill("store1", "index", "0");
  await editor.fill("store1", "value", "counts[0] + Point(0.5, N).y");
  await editor.tab("Kernel");
  await editor.type("Name of constant 1", "STEP");
  await expect(editor.field("store1", "value")).toContainText("STEP");

  await editor.tab("Launch");
  await editor.type("Threads in a block", "1");
  await editor.button("Add a step").click();
  await page.getByRole("menuitem", { name: "Repeat these steps" }).click();
  await editor.type("Rounds", "6");
  await editor.run();
  await expect(editor.cells("counts")).toHaveText(["42"]);
});

test("notes, the automatic layout, the minimap and the list of shortcuts", async ({ editor, page }) => {
  const gap = async () => (await pointOf(editor.node("lt1"))).y - (await pointOf(editor.node("if1"))).y;
  await editor.drag(editor.grip("lt1"), await pointOf(page.locator(".canvas"), 0.3, 0.8));
  expect(await gap()).toBeGreaterThan(150);
  await page.keyboard.press("l");
  await expect.poll(async () => Math.abs(await gap())).toBeLessThan(60);

  await page.keyboard.press("n");
  await expect(page.locator(".node.note").getByRole("textbox")).toBeFocused();
  await page.keyboard.insertText("<b>as typed</b>");
  await page.locator(".document-title").click();
  await expect(page.locator(".node.note")).toHaveText("<b>as typed</b>");

  await editor.command("Show or hide the minimap");
  await expect(page.getByRole("img", { name: "Minimap" })).toBeVisible();
  await page.keyboard.press("?");
  await expect(page.getByRole("dialog")).toContainText("Follow a thread");
});
