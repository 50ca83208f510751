import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fromRoot } from "../steps.ts";

/**
 * For `npm install --global git+URL`, npm prepares a temporary clone with an inner install that inherits `--global`.
 * That puts a link to the clone where the package belongs, and the package is then deleted with the clone
 * (https://github.com/npm/cli/issues/3692). `prepare` runs again after the inner install, and can put the folder back.
 */
export function undoLinkToTemporaryClone(): void {
  const {
    npm_config_global: global,
    npm_config_global_prefix: prefix,
    _PACOTE_NO_PREPARE_: inner,
  } = process.env;
  const clone = realpathSync(fromRoot());
  if (global !== "true" || !prefix || inner || !/[\\/]tmp[\\/]git-clone\w+$/.test(clone)) return;
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "warploom");
  if (!existsSync(place) || realpathSync(place) !== clone) return;
  unlinkSync(place);
  mkdirSync(place);
}
