import { readFile } from "node:fs/promises";
import { pointOf } from "./editor.ts";
import { expect, test } from "./fixtures.ts";

test("takes a dropped file as data, follows a slider live, and downloads the result", async ({
  editor,
  page,
}) => {
  await editor.tab("Launch");
  await editor.dropFile("x.csv", "1\n2\n3\n", page.getByRole("group", { name: "x", exact: true }));
  await expect(page.getByRole("group", { name: "x", exact: true })).toContainText("float32[3]");
  await editor.dropFile("y.csv", "10\n20\n30\n");
  await editor.pick("y");
  await expect(page.getByLabel("Data for out")).toHaveValue("zeros(f4,3)");
  await expect(page.getByLabel("Blocks in the grid")).toHaveValue("1");
  await editor.button("Live").click();
  await editor.button("Table").click();
  await expect(editor.cells("out")).toHaveText(["12.0", "24.0", "36.0"]);

  const slider = page.getByRole("slider", { name: "Slider for a" });
  await editor.drag(await pointOf(slider, 0.4), await pointOf(slider, 1.1));
  await expect(editor.cells("out")).toHaveText(["15.0", "30.0", "45.0"]);

  await editor.button("Download out").click();
  const download = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "out.csv" }).click();
  const text = await readFile(await (await download).path(), "utf8");
  expect(text.trim().split(/\s+/).map(Number)).toEqual([15, 30, 45]);

  await editor.button("Undo").click();
  await expect(editor.cells("out")).toHaveText(["12.0", "24.0", "36.0"]);
});

test("shows a 4096×4096 result in every view", async ({ editor, page }) => {
  await editor.newKernel({ out: ["int32[:, :]", "zeros(i4,4096,4096)"] });
  await editor.dragFromPalette("Store", page.locator(".body-hint"));
  await editor.fill("store1", "array", "out");
  await editor.fill("store1", "index", "cuda.grid(2)[1], cuda.grid(2)[0]");
  await editor.fill("store1", "value", "cuda.grid(2)[1] * 10000 + cuda.grid(2)[0]");
  await editor.tab("Launch");
  await editor.type("Blocks in the grid", "64, 1024");
  await editor.type("Threads in a block", "64, 4");
  await editor.run();

  const heatMap = page.getByRole("img", { name: "Heat map of out" });
  await expect(page.locator(".readout")).toContainText("max 4.10e+7");
  await heatMap.hover();
  const [, row, column, value] = /out\[(\d+), (\d+)\] = (\d+)/
    .exec(await page.locator(".readout").innerText())!
    .map(Number);
  expect(value).toBe(row! * 10000 + column!);

  for (const view of ["Line plot", "Histogram", "Image"]) {
    await editor.button(view).click();
    await expect(page.getByRole("img", { name: `${view} of out` })).toBeVisible();
  }
  await editor.button("Table").click();
  await page.locator(".data-table").evaluate((table) => table.scrollTo(1e8, 1e8));
  await expect(editor.cells("out").last()).toHaveText("40954095");
  expect(await editor.cells("out").count()).toBeLessThan(200);
});

test("shows complex numbers, and slices of a 3-D array", async ({ editor, page }) => {
  await editor.newKernel({ z: ["complex64[:, :, :]", "zeros(c8,3,1,2)"] });
  await editor.dragFromPalette("Store", page.locator(".body-hint"));
  await editor.fill("store1", "array", "z");
  await editor.fill("store1", "index", "2, 0, 1");
  await editor.fill("store1", "value", "3 + 4j");
  await editor.run();
  await expect(editor.cells("z")).toHaveText(["0.0", "0.0"]);
  await page.getByRole("slider", { name: /axis 0/ }).fill("2");
  await expect(editor.cells("z")).toHaveText(["0.0", "3.0"]);
  await page.getByLabel("Part shown").selectOption("abs");
  await expect(editor.cells("z")).toHaveText(["0.0", "5.0"]);
});

test("a failed run names its node", async ({ editor, page }) => {
  await editor.fill("lt1", "b", "out.size + 1");
  await editor.run();
  await expect(page.locator(".failure")).toContainText("1000");
  await page.locator(".failure button").click();
  await expect(page.locator(".selected > .node")).toHaveAttribute("data-severity", "error");
});

test("animates a run plan, and stops it", async ({ editor, page }) => {
  await editor.openExample("heat_diffusion");
  await editor.tab("Launch");
  await editor.type("Rounds", "1000000");
  await editor.button("Run").click();
  const round = page.getByText(/^Round \d+$/);
  const first = await round.innerText();
  await expect(round).not.toHaveText(first);
  await expect(page.getByRole("progressbar", { name: "Running" })).toHaveAttribute("value", /\d/);
  await editor.button("Stop").click();
  await expect(page.getByText("Stopped", { exact: true })).toBeVisible();
});

test("keeps timings across edits, compares devices and tunes the launch", async ({ editor, page }) => {
  await editor.run();
  await editor.fill("mul1", "a", "3");
  await editor.button(/^Device:/).click();
  await page.getByRole("menuitem", { name: /^sim/ }).click();
  await editor.run();
  await editor.tab("Timings");
  await expect(page.getByRole("img", { name: /^5 repeats, from/ })).toBeVisible();
  await expect(page.locator(".figures")).toContainText("GB/s");
  await expect(page.getByRole("list", { name: /latest runs/ }).getByRole("listitem")).toContainText([
    "2. sim, edited",
    "1. cpu",
  ]);

  await editor.button("Compare all").click();
  await expect(
    page
      .getByRole("list", { name: /each device/ })
      .getByRole("listitem")
      .last(),
  ).toHaveText(/sim.*Agrees with cpu/, { timeout: 120_000 });

  await editor.button(/^Device:/).click();
  await page.getByRole("menuitem", { name: /^cpu/ }).click();
  await editor.button("Tune").click();
  await editor.button("Use it").click({ timeout: 120_000 });
  expect(
    await page
      .getByRole("list", { name: /each trial/ })
      .getByRole("listitem")
      .count(),
  ).toBeGreaterThan(2);
  await editor.tab("Launch");
  await expect(page.getByLabel("Threads in a block")).toHaveValue(
    await page.getByText("Fastest block").locator("b").innerText(),
  );
});

test("the gallery opens an example with its data file, and an image can replace that", async ({
  editor,
  page,
}) => {
  await editor.button("Examples").click();
  const gallery = page.getByRole("dialog");
  expect(await gallery.locator("img").count()).toBeGreaterThanOrEqual(15);
  await gallery.getByRole("button", { name: /blur/i }).click();
  await editor.checked();
  await editor.run();
  await expect(page.getByRole("img", { name: /^Image of/ })).toBeVisible();

  await editor.tab("Launch");
  const image = page.getByRole("group", { name: "image", exact: true });
  await editor.dropFile(
    "mine.png",
    await readFile(new URL("../examples/pictures/julia.png", import.meta.url)),
    image,
  );
  await expect(image).toContainText(/uint8\[\d+, \d+, [34]\]/);
  await expect(page.getByLabel("Data for image")).toHaveValue("mine.png");
});
