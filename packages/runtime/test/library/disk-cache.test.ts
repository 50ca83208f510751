import { mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { DiskCache } from "../../src/cache/disk.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "warploom-cache-"));
  return () => rmSync(folder, { recursive: true });
});

const code = Uint8Array.of(1, 2, 3);
const entries = () => readdirSync(folder).map((name) => join(folder, name));

test("an entry outlives its process, and belongs to its whole key", async () => {
  const build = vi.fn(() => code);
  for (const key of [
    ["ab", "c"],
    ["a", "bc"],
    ["ab", "c"],
  ])
    expect(await new DiskCache(folder).remember(key, build)).toEqual(code);
  expect(build).toHaveBeenCalledTimes(2);
});

test.each<[string, (file: Buffer) => Uint8Array]>([
  ["emptied", () => new Uint8Array()],
  ["cut short", (file) => file.subarray(0, -1)],
  ["changed", (file) => file.with(-1, 9)],
])("an entry that was %s is built again, once", async (_, damage) => {
  const [cache, build] = [new DiskCache(folder), vi.fn(() => code)];
  await cache.remember(["key"], build);
  writeFileSync(entries()[0]!, damage(readFileSync(entries()[0]!)));
  expect([await cache.remember(["key"], build), await cache.remember(["key"], build)]).toEqual([code, code]);
  expect(build).toHaveBeenCalledTimes(2);
});

test("the cache is bounded, and keeps what was used last", async () => {
  const [cache, build] = [new DiskCache(folder, 3500), vi.fn(() => new Uint8Array(1000))];
  for (let index = 0; index < 10; index++) {
    for (const path of entries()) utimesSync(path, 1, 1);
    await cache.remember(["favourite"], build);
    await cache.remember([String(index)], build);
  }
  expect([entries().length, build.mock.calls.length]).toEqual([3, 11]);
});

test("a folder that cannot be written costs only time", async () => {
  writeFileSync(join(folder, "file"), "");
  expect(await new DiskCache(join(folder, "file", "cache")).remember(["key"], () => code)).toEqual(code);
});
