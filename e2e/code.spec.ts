import { expect, test } from "./fixtures.ts";

test("every target's code follows the graph, and its lines are linked with their nodes", async ({
  editor,
  page,
}) => {
  const code = page.getByRole("region", { name: "Code" });
  await editor.fill("mul1", "a", "1234.5");
  for (const target of ["Numba", "HIP", "OpenCL", "WGSL", "AST", "CUDA"]) {
    await editor.tab(target);
    await expect(async () => expect(await editor.copiedCode()).toContain("1234.5")).toPass();
  }
  await editor.grip("lt1").hover();
  await expect(code.locator(".cm-lit")).toContainText(["if ("]);
  await code.locator(".cm-line", { hasText: "1234.5" }).hover();
  await expect(editor.node("mul1")).toHaveClass(/\blit\b/);
  await expect(editor.node("lt1")).not.toHaveClass(/\blit\b/);

  for (const [target, sign] of [
    ["LLVM IR", "define "],
    ["PTX", ".entry"],
    ["AMD", "s_endpgm"],
    ["Host", "ret"],
  ] as const) {
    await editor.tab(target);
    await expect(async () => expect(await editor.copiedCode()).toContain(sign)).toPass();
  }
});

test("the graph follows its text, and untouched nodes stay where they were", async ({ editor, page }) => {
  const text = page.getByRole("textbox", { name: "The graph as text" });
  const before = await editor.node("lt1").boundingBox();
  await text.getByText("y").last().click();
  await page.keyboard.press("End");
  await page.keyboard.type(" + (");
  await expect(page.locator(".code-footer")).toContainText("Line 7");
  await page.keyboard.type("7)");
  await expect(editor.field("store1", "value")).toHaveText("a * x[i] + y[i] + 7");
  expect(await editor.node("lt1").boundingBox()).toEqual(before);
  await editor.button("Undo").click();
  await expect(editor.field("store1", "value")).toHaveText("a * x[i] + y[i]");
});

test("pasted Python and a dropped notebook are imported", async ({ editor, page }) => {
  const kernel = (name: string) => `@cuda.jit\ndef ${name}(x):\n    x[cuda.grid(1)] = 1\n`;
  await page.evaluate(
    (text) => navigator.clipboard.writeText(text),
    `from numba import cuda\n${kernel("pasted")}`,
  );
  await page.keyboard.press("Control+v");
  await expect(page.locator(".signature")).toContainText("pasted(x)");

  const cells = ["from numba import cuda", kernel("first"), kernel("second")].map((source) => ({
    cell_type: "code",
    source,
  }));
  await editor.dropFile("two.ipynb", JSON.stringify({ nbformat: 4, cells }));
  await editor.button("Open second").click();
  await expect(page.locator(".signature")).toContainText("second(x)");
});
