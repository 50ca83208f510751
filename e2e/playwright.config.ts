import { defineConfig } from "@playwright/test";
import { browserOptions } from "./browser.ts";

export default defineConfig({
  testMatch: "*.spec.ts",
  outputDir: "../test-results",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  // One browser and one runner already keep two cores busy.
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  use: {
    launchOptions: browserOptions,
    viewport: { width: 1440, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
    actionTimeout: 20_000,
    screenshot: "only-on-failure",
  },
});
