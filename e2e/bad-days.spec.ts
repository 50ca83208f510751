import { AxeBuilder } from "@axe-core/playwright";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Editor } from "./editor.ts";
import { expect, test } from "./fixtures.ts";
import { startRunner } from "./runner.ts";

test.describe("on the first visit", () => {
  test.use({ tour: true });

  test("the tour runs once, and every node has help", async ({ editor, page }) => {
    const tour = page.getByRole("region", { name: "Tour" });
    for (const step of ["Show me", "Next", "Next", "Next", "Next", "Done"])
      await tour.getByRole("button", { name: step }).click();
    await page.reload();
    await editor.grip("load1").click();
    await expect(tour).toBeHidden();
    await expect(page.getByRole("note")).toContainText("An element of an array");
    await page.keyboard.press("F1");
    await expect(page.getByRole("dialog", { name: "Load" })).toContainText(
      "an integer, or one for each axis",
    );
  });
});

test("saves into the runner's folder, opens from it, and asks before replacing a changed file", async ({
  editor,
  page,
  runner,
}) => {
  const path = join(runner.folder, "mine.loom.json");
  await editor.fill("mul1", "a", "a + 1");
  await page.keyboard.press("Control+s");
  await editor.type("File name", "mine");
  await expect(page.getByText("Saved mine.loom.json.")).toBeVisible();
  await expect(page.getByText("Unsaved", { exact: true })).toBeHidden();

  await writeFile(path, (await readFile(path, "utf8")).replace("a + 1", "a + 2"));
  await editor.fill("mul1", "a", "a + 3");
  await page.keyboard.press("Control+s");
  await editor.button("Keep it").click();
  expect(await readFile(path, "utf8")).toContain("a + 2");

  await page.keyboard.press("Control+o");
  await editor.pick("mine.loom.json");
  await expect(editor.field("mul1", "a")).toHaveText("a + 2");
  await page.keyboard.press("Control+o");
  await page.getByRole("option", { name: /unsaved/ }).click();
  await expect(editor.field("mul1", "a")).toHaveText("a + 3");

  await editor.dropFile("torn.loom.json", '{"format": "warp');
  await expect(page.getByRole("status", { name: "Messages" })).toContainText(
    "torn.loom.json cannot be opened",
  );
  await expect(editor.field("mul1", "a")).toHaveText("a + 3");
});

test("a reload or a lost tab loses nothing", async ({ editor, page, context, runner }) => {
  await editor.fill("mul1", "a", "a * 7");
  await editor.tab("Launch");
  await editor.dropFile("x.csv", "1\n2\n", page.getByRole("group", { name: "x", exact: true }));
  await expect(page.getByLabel("Data for x")).toHaveValue("x.csv");
  await page.reload();
  await expect(editor.field("mul1", "a")).toHaveText("a * 7");
  await page.close();

  const next = new Editor(await context.newPage());
  await next.visit(runner.url);
  await expect(next.field("mul1", "a")).toHaveText("a * 7");
  await expect(next.page.getByRole("group", { name: "x", exact: true })).toContainText("float32[2]");
});

test("goes on without the runner, and reconnects by itself", async ({ editor, page, runner: { folder } }) => {
  let runner = await startRunner(folder);
  try {
    await editor.visit(runner.url);
    // A page that opens on a type error has had no use for the checker by the time the runner goes.
    await editor.fill("lt1", "b", "oops");
    await editor.visit(runner.url);
    await expect(page.getByRole("status", { name: "Checker" })).toHaveText("Not checked");
    await runner.stop();
    await expect(page.getByRole("status", { name: "Runner" })).toContainText("reconnecting");
    await expect(editor.button("Run")).toBeDisabled();

    await editor.fill("lt1", "b", "out.size");
    await editor.fill("lt1", "b", "out.size + 1");
    await expect(editor.node("load1")).toHaveAttribute("data-severity", "error");
    await page.keyboard.press("Control+z");
    await expect(editor.field("lt1", "b")).toHaveText("out.size");
    await editor.fill("mul1", "a", "1234.5");
    await editor.tab("CUDA");
    await expect(page.getByRole("region", { name: "Code" })).toContainText("1234.5");

    await editor.tab("Launch");
    const x = page.getByRole("group", { name: "x", exact: true });
    await editor.dropFile("x.csv", "1\n2\n", x);
    await expect(x).toContainText("float32[2]");
    await expect(page.getByRole("status", { name: "Checker" })).toHaveText("Checked 1 block");

    runner = await startRunner(folder, new URL(runner.url).port);
    await editor.run();
    await expect(page.getByRole("img", { name: "Line plot of out" })).toBeVisible();
  } finally {
    await runner.stop();
  }
});

for (const theme of ["light", "dark"] as const) {
  test.describe(`the ${theme} theme at 1280×720`, () => {
    test.use({ colorScheme: theme, viewport: { width: 1280, height: 720 }, tour: true });

    test("fits, and has no serious accessibility finding", async ({ editor, page }) => {
      const audit = async (part = "body") => {
        const { violations } = await new AxeBuilder({ page }).setLegacyMode().include(part).analyze();
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        expect(
          serious.flatMap(({ id, nodes }) =>
            nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
          ),
        ).toEqual([]);
      };
      await expect(page.locator("html")).toHaveAttribute("data-theme", theme);
      await editor.run();
      await editor.button("Table").click();
      await editor.fill("mul1", "a", "oops");
      await editor.button("Bottom panel").click();
      await audit();
      for (const control of [
        editor.button("Run"),
        editor.button("Download out"),
        editor.button("Zoom to fit"),
      ]) {
        await expect(control).toBeInViewport({ ratio: 1 });
      }

      for (const [tab, part] of [
        ["Kernel", ".side.left"],
        ["Launch", ".side.left"],
        ["Timings", ".side.right"],
        ["Inspect", "main .lower"],
      ]) {
        await editor.tab(tab!);
        await audit(part);
      }
      for (const command of ["Keyboard shortcuts", "Examples", "Find"]) {
        await editor.command(command);
        await audit("[role=dialog]");
        await page.keyboard.press("Escape");
      }
    });
  });
}
