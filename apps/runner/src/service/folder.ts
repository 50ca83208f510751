/** The folder that the editor may read and write, and nothing outside it. */
import { createHash, randomUUID } from "node:crypto";
import {
  access,
  constants,
  lstat,
  mkdir,
  open,
  readdir,
  readFile,
  realpath,
  rename,
  rm,
  stat,
} from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { dataFileExtensions } from "@warploom/data";
import { DiagnosticError, refuse } from "@warploom/ir";
import { limits, type ReplyOf } from "@warploom/protocol";
import { systemReason } from "@warploom/runtime";

type Entry = ReplyOf<"files">["files"][number];

const listed = new RegExp(String.raw`\.(loom\.json|py|ipynb|${dataFileExtensions.join("|")})$`, "i");
const skipped = /^(\.|node_modules$|__pycache__$|site-packages$)/;
const listing = { files: 5000, folders: 1000 };

export function revisionOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 32);
}

async function explaining<T>(code: string, fact: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof DiagnosticError) throw error;
    return refuse(code, `${fact}: ${systemReason(error)}.`);
  }
}

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code === "ENOENT") return undefined;
  throw error;
}

export class Folder {
  /** With no symbolic link in it. */
  readonly root: string;
  private lastSave: Promise<unknown> = Promise.resolve();

  private constructor(root: string) {
    this.root = root;
  }

  static open(path: string): Promise<Folder> {
    return explaining("unreadable-file", `The folder ${path} cannot be used`, async () => {
      const root = await realpath(path);
      if (!(await stat(root)).isDirectory()) refuse("unreadable-file", `${path} is not a folder.`);
      return new Folder(root);
    });
  }

  /** Graphs, Python files and data, nearest first. */
  async list(): Promise<Entry[]> {
    const [files, folders] = [[] as Entry[], [""]];
    for (const folder of folders) {
      for (const entry of await readdir(join(this.root, folder), { withFileTypes: true }).catch(() => [])) {
        const path = folder + entry.name;
        if (skipped.test(entry.name)) continue;
        if (entry.isDirectory() && folders.length < listing.folders) folders.push(`${path}/`);
        if (!listed.test(entry.name)) continue;
        const stats = await this.locate(path)
          .then((real) => stat(real))
          .catch(() => undefined);
        if (stats?.isFile()) files.push({ path, bytes: stats.size, modifiedMs: stats.mtimeMs });
        if (files.length === listing.files) return files;
      }
    }
    return files;
  }

  read(path: string, maxBytes: number = limits.messageBytes): Promise<Uint8Array> {
    return explaining("unreadable-file", `${path} cannot be read`, async () => {
      const real = await this.locate(path);
      const stats = await stat(real);
      if (!stats.isFile()) refuse("unreadable-file", `${path} is not a plain file.`);
      if (stats.size > maxBytes)
        refuse("limit", `${path} has ${stats.size} bytes, and the limit is ${maxBytes}.`);
      return readFile(real);
    });
  }

  /** Replaces the file all at once, if `approve` accepts what it holds now. Saves take turns, so none slips in between. */
  save(path: string, bytes: Uint8Array, approve: (current: Uint8Array | undefined) => void): Promise<void> {
    const save = async (): Promise<void> => {
      const real = await this.locate(path);
      const stats = await stat(real).catch(unlessMissing);
      approve(stats && (await this.read(path)));
      // Renaming would replace a read-only file too.
      if (stats) await access(real, constants.W_OK);
      await mkdir(dirname(real), { recursive: true });
      await replaceFile(real, bytes, stats?.mode);
    };
    const saved = this.lastSave.then(() => explaining("unwritable-file", `${path} cannot be written`, save));
    this.lastSave = saved.catch(() => undefined);
    return saved;
  }

  /** The real path of a file that may not exist yet. */
  private async locate(path: string): Promise<string> {
    const refuseOutside = (): never =>
      refuse(
        "outside-folder",
        `${path} is outside the runner's folder. Copy it in, or start the runner with another --dir.`,
      );
    const inside = (full: string): string => {
      const way = relative(this.root, full);
      return way.split(sep)[0] === ".." || isAbsolute(way) ? refuseOutside() : full;
    };
    const follow = async (full: string): Promise<string> => {
      if (!(await lstat(full).catch(unlessMissing))) return join(await follow(dirname(full)), basename(full));
      // A link to nothing could be made to lead anywhere.
      return (await realpath(full).catch(unlessMissing)) ?? refuseOutside();
    };
    return inside(await follow(inside(resolve(this.root, path))));
  }
}

async function replaceFile(path: string, bytes: Uint8Array, mode: number | undefined): Promise<void> {
  const draft = join(dirname(path), `.warploom-${randomUUID()}`);
  try {
    const file = await open(draft, "wx", mode);
    try {
      // The umask has been applied to the mode that it was opened with.
      if (mode !== undefined) await file.chmod(mode);
      await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
