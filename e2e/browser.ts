import type { LaunchOptions } from "@playwright/test";
import { existsSync } from "node:fs";

/** The system's Chromium where there is one, and otherwise the one that Playwright installs. */
export const browserOptions: LaunchOptions = {
  executablePath: ["/usr/bin/chromium", "/usr/bin/chromium-browser"].find((path) => existsSync(path)),
  // With no GPU, painting in software costs far less than emulating one.
  args: ["--disable-gpu"],
};
