import react from "@vitejs/plugin-react";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

/** All code loads with the page, which must go on working when the runner that served it stops. */
const output = { codeSplitting: false };

export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  base: "./",
  plugins: [react()],
  worker: { format: "es", rolldownOptions: { output } },
  build: {
    outDir: "../../dist/editor",
    emptyOutDir: true,
    // The page comes from the same machine, so neither download size nor request count matters much.
    chunkSizeWarningLimit: 4000,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // React Flow ships directives for the React compiler, which mean nothing in a bundle.
    rolldownOptions: { output, checks: { moduleLevelDirective: false } },
    // The themes rely on light-dark(), which older targets would rewrite.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
  },
});
