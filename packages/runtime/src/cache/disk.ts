import { createHash, randomUUID } from "node:crypto";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Awaitable, CodeCache } from "../devices/device.ts";

type Key = readonly (string | Uint8Array)[];

const MAX_BYTES = 256 * 2 ** 20;
const MAX_ENTRIES = 4096;
const DIGEST_BYTES = 32;

/**
 * Compiled code on disk, shared between processes. An entry is named by the hash of its key, and starts with the hash
 * of its name and content, so a damaged or misplaced one is built again. A disk that fails only costs that time.
 */
export class DiskCache implements CodeCache {
  private readonly folder: string;
  private readonly maxBytes: number;

  constructor(folder: string, maxBytes = MAX_BYTES) {
    this.folder = folder;
    this.maxBytes = maxBytes;
  }

  async remember(key: Key, build: () => Awaitable<Uint8Array>): Promise<Uint8Array> {
    const found = this.find(key);
    if (found) return found;
    const content = await build();
    this.keep(key, content);
    return content;
  }

  find(key: Key): Uint8Array | undefined {
    return tolerantly(() => this.read(digest(key).toString("hex")));
  }

  keep(key: Key, content: Uint8Array): void {
    tolerantly(() => this.write(digest(key).toString("hex"), content));
  }

  private read(name: string): Uint8Array | undefined {
    const path = join(this.folder, name);
    const file = readFileSync(path);
    const content = new Uint8Array(file.subarray(DIGEST_BYTES));
    if (!digest([name, content]).equals(file.subarray(0, DIGEST_BYTES))) return undefined;
    tolerantly(() => utimesSync(path, new Date(), new Date()));
    return content;
  }

  private write(name: string, content: Uint8Array): void {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const draft = join(this.folder, `${randomUUID()}.part`);
    writeFileSync(draft, Buffer.concat([digest([name, content]), content]));
    renameSync(draft, join(this.folder, name));
    // Listing a full cache takes as long as a small compilation, so only one in sixteen small entries sets that off.
    if (name.startsWith("0") || content.length > this.maxBytes / 1000) this.trim();
  }

  private trim(): void {
    const files = readdirSync(this.folder).flatMap((name) => {
      const path = join(this.folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats?.isFile() ? [{ path, bytes: stats.size, usedMs: stats.mtimeMs }] : [];
    });
    let total = 0;
    files
      .sort((a, b) => b.usedMs - a.usedMs)
      .forEach(({ path, bytes }, index) => {
        if ((total += bytes) > this.maxBytes || index >= MAX_ENTRIES) rmSync(path, { force: true });
      });
  }
}

function digest(parts: Key): Buffer {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest();
}

function tolerantly<T>(useDisk: () => T): T | undefined {
  try {
    return useDisk();
  } catch (error) {
    if (error instanceof Error && "syscall" in error) return undefined;
    throw error;
  }
}
