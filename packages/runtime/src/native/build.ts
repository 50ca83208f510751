import { execFile } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { cacheFolder, installRoot } from "./locations.ts";
import { installCommand, NativeUnavailable } from "./missing.ts";

interface BuildProgress {
  readonly done: number;
  readonly total: number;
  /** The source that is being compiled. */
  readonly file: string;
}

interface Unit {
  readonly source: string;
  readonly object: string;
}

const compileFlags = [
  ...["-std=c++17", "-O2", "-fPIC", "-fvisibility=hidden", "-pthread", "-Wall", "-Wextra"],
  ...["-DNAPI_VERSION=8", "-DNODE_ADDON_API_CPP_EXCEPTIONS", "-DNODE_ADDON_API_CPP_EXCEPTIONS_ALL"],
];

/**
 * The path of the addon, which is compiled into the user's cache unless it is there already. Files there are
 * named by all that they are made from and appear by renaming, so any number of processes may build at once.
 */
export async function buildAddon(onProgress?: (progress: BuildProgress) => void): Promise<string> {
  const root = join(installRoot(), "native");
  const folder = join(cacheFolder(), "native");
  const extraFlags = process.env.WARPLOOM_CXXFLAGS?.split(/\s+/).filter(Boolean) ?? [];
  const read = (file: string): Buffer => readFileSync(join(root, file));
  const files = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((file) => !/^test[\\/]/.test(file))
    .sort();
  const headers = files.filter((file) => file.endsWith(".h")).map(read);
  const common = digest([process.platform, process.arch, ...compileFlags, ...extraFlags, ...headers]);
  const units = files
    .filter((file) => file.endsWith(".cc"))
    .map((source): Unit => ({ source, object: join(folder, `${digest([common, read(source)])}.o`) }));
  const objects = units.map((unit) => unit.object);
  const addon = join(folder, `${digest(objects)}.node`);
  if (existsSync(addon)) return addon;

  await mkdir(folder, { recursive: true }).catch((error: Error) => {
    throw new NativeUnavailable(`${error.message}. Set WARPLOOM_CACHE to a folder that you can write to.`);
  });
  const includes = [packageFolder("node-addon-api"), join(packageFolder("node-api-headers"), "include")];
  const flags = [...compileFlags, ...extraFlags, ...includes.flatMap((path) => ["-isystem", path])];
  const waiting = units.filter((unit) => !existsSync(unit.object));
  const total = waiting.length;
  const compileWaiting = async (): Promise<void> => {
    for (let unit = waiting.shift(); unit; unit = waiting.shift()) {
      onProgress?.({ done: total - waiting.length - 1, total, file: unit.source });
      await produce(unit.object, [...flags, "-c", join(root, unit.source)]);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, compileWaiting));
  await produce(addon, ["-shared", "-pthread", ...extraFlags, ...objects, ...linkFlags()]);
  return addon;
}

/** Node itself provides the N-API functions, which each system's linker is told in its own way. */
function linkFlags(): string[] {
  if (process.platform === "darwin") return ["-undefined", "dynamic_lookup"];
  return process.platform === "win32" ? ["-static", process.execPath] : ["-ldl"];
}

async function produce(output: string, flags: string[]): Promise<void> {
  const compiler = process.env.CXX || "c++";
  const partial = `${output}.${randomUUID()}`;
  try {
    await promisify(execFile)(compiler, [...flags, "-o", partial]);
    await rename(partial, output);
  } catch (error) {
    await rm(partial, { force: true });
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    const reason =
      code === "ENOENT"
        ? `No C++ compiler was found (tried ${compiler}).`
        : `${compiler} could not build the native addon:\n${stderr?.trim() || message}`;
    throw new NativeUnavailable(reason, installCommand("compiler"));
  }
}

function packageFolder(name: string): string {
  return dirname(createRequire(import.meta.url).resolve(name));
}

function digest(parts: readonly (string | Buffer)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 20);
}
