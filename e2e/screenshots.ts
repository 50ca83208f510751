/** Makes the README's picture. After `npm run build`: npx tsx e2e/screenshots.ts */
import { fileURLToPath } from "node:url";
import { withEditor } from "./standalone.ts";

await withEditor(
  { viewport: { width: 1600, height: 940 }, deviceScaleFactor: 1.5, colorScheme: "dark" },
  async (editor) => {
    await editor.openExample("mandelbrot");
    await editor.run();
    await editor.tab("CUDA");
    await editor.page.screenshot({
      path: fileURLToPath(new URL("../docs/images/editor.png", import.meta.url)),
    });
  },
);
