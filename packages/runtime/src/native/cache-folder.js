/** This is JavaScript because an install that has not been built yet needs it too. */
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/**
 * Where the addon and compiled kernels are kept. It may not exist yet.
 * @returns {string}
 */
export function cacheFolder() {
  const { WARPLOOM_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (WARPLOOM_CACHE) return resolve(WARPLOOM_CACHE);
  if (XDG_CACHE_HOME) return resolve(XDG_CACHE_HOME, "warploom");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "warploom", "Cache");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "warploom");
}
