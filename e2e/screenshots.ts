/** Makes the pictures of the README and the docs. After `npm run build`: npx tsx e2e/screenshots.ts */
import { fileURLToPath } from "node:url";
import { withEditor } from "./standalone.ts";

const pathOf = (name: string): string =>
  fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url));

await withEditor(
  { viewport: { width: 1600, height: 940 }, deviceScaleFactor: 1.5, colorScheme: "dark" },
  async (editor) => {
    await editor.openExample("mandelbrot");
    await editor.run();
    await editor.checked();
    await editor.tab("CUDA");
    await editor.page.keyboard.press("[");
    await editor.page.getByRole("img", { name: "Heat map of out" }).click({ position: { x: 110, y: 130 } });
    await editor.page.getByRole("slider", { name: /^Iteration/ }).fill("3");
    await editor.button("Close the bottom panel").click();
    await editor.button("Zoom to fit").click();
    await editor.page.waitForTimeout(500);
    await editor.page.screenshot({ path: pathOf("editor") });
  },
);

await withEditor({ viewport: { width: 1280, height: 800 }, colorScheme: "light" }, async (editor) => {
  const { x, y, width, height } = (await editor.page.locator(".canvas").boundingBox())!;
  await editor.page.screenshot({
    path: pathOf("saxpy"),
    clip: { x, y: y + height / 4, width, height: height / 2.3 },
  });
  await editor.button("Bottom panel").click();
  await editor.openExample("broken_reverse");
  await editor.page.getByRole("figure").hover();
  await editor.page.locator("main").screenshot({ path: pathOf("race") });
});
