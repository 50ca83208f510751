import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { numberNames } from "@warploom/ir";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { hasPythonModule, needs, systemPython } from "../../../scripts/test/needs.ts";
import { fieldOf, readDataFile, valuesOf, writeArchive, writeDataFile } from "../src/index.ts";

const arrays = `
import numpy as np
base = np.arange(6).reshape(2, 3)
arrays = {name: base.astype(name) for name in ${JSON.stringify(numberNames)}}
arrays.update({"big_" + name: a.astype(a.dtype.newbyteorder(">")) for name, a in list(arrays.items())})
fields = [("flag", "u1"), ("größe", ">f8"), ("v", "i2", (2,)), ("inner", [("c", "c8")])]
rows = [(1, 2.5, (3, 4), (1 + 2j,)), (5, -6.5, (7, 8), (3j,))]
arrays.update(
    fortran=np.asfortranarray(base.astype("f4")), empty=np.zeros((0, 3), "i4"), single=np.array(2.5),
    packed=np.array(rows, fields), aligned=np.array(rows, np.dtype(fields, align=True)))
`;

describe.runIf(needs("NumPy", hasPythonModule("numpy")))("NumPy's files", () => {
  const folder = mkdtempSync(join(tmpdir(), "warploom-data-"));
  const python = (script: string) =>
    execFileSync(systemPython, ["-Wignore", "-c", arrays + script], { cwd: folder }).toString();
  const read = (name: string, member?: string) =>
    readDataFile(name, readFileSync(join(folder, name)), { member });
  let names: string[];

  beforeAll(() => {
    names = python(`
for name, a in arrays.items(): np.save(name, a)
np.savez("stored", **arrays)
np.savez_compressed("deflated", **arrays)
np.save("objects", np.array([{}], object))
np.save("text", np.array(["a"]))
np.save("half", np.zeros(2, "f2"))
print(*arrays, end="")`).split(" ");
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(numberNames)("%s reads in both byte orders", async (name) => {
    const counting = [0, 1, 2, 3, 4, 5];
    const expected =
      name === "bool"
        ? counting.map(Math.sign)
        : name.startsWith("complex")
          ? counting.flatMap((n) => [n, 0])
          : counting;
    for (const array of [
      await read(`${name}.npy`),
      await read(`big_${name}.npy`),
      await read("deflated.npz", name),
    ]) {
      expect([
        array.dtype.name,
        array.shape,
        Array.from<number | bigint, number>(valuesOf(array), Number),
      ]).toEqual([name, [2, 3], expected]);
    }
  });

  test("Fortran order, empty and 0-d arrays keep their form", async () => {
    const fortran = await read("fortran.npy");
    expect([fortran.strides, [...valuesOf(fortran)]]).toEqual([
      [1, 2],
      [0, 1, 2, 3, 4, 5],
    ]);
    expect((await read("empty.npy")).shape).toEqual([0, 3]);
    const single = await read("single.npy");
    expect([single.shape, [...valuesOf(single)]]).toEqual([[], [2.5]]);
  });

  test("packed records become aligned ones", async () => {
    const [packed, aligned] = [await read("packed.npy"), await read("aligned.npy")];
    expect(packed.dtype).toEqual(aligned.dtype);
    expect([...valuesOf(fieldOf(packed, "größe"))]).toEqual([2.5, -6.5]);
    expect([...valuesOf(fieldOf(packed, "v"))]).toEqual([3, 4, 7, 8]);
  });

  test("NumPy reads back what is written", async () => {
    const all = new Map(
      await Promise.all(names.map(async (name) => [name, await read("stored.npz", name)] as const)),
    );
    for (const [name, array] of all)
      writeFileSync(join(folder, `out_${name}.npy`), await writeDataFile("npy", array));
    writeFileSync(join(folder, "out.npz"), await writeArchive(all));
    const differing = python(`
for name, a in arrays.items():
    for b in np.load(f"out_{name}.npy"), np.load("out.npz")[name]:
        if not (a.shape == b.shape and (a == b).all() and a.flags.f_contiguous == b.flags.f_contiguous): print(name)`);
    expect(differing).toBe("");
  });

  test.each([
    ["objects.npy", /Python objects/],
    ["text.npy", /holds text/],
    ["half.npy", /astype\('float32'\)/],
    ["stored.npz", /Name one after the path, as in FILE.npz:bool/],
  ])("%s is refused", async (name, cause) => {
    await expect(read(name)).rejects.toThrow(cause);
  });

  test("damage is noticed", async () => {
    const file = readFileSync(join(folder, "int32.npy"));
    await expect(readDataFile("a.npy", file.subarray(0, -1))).rejects.toThrow(/cut short/);
    const archive = await writeDataFile("npz", await read("int32.npy"));
    archive[Buffer.from(archive).indexOf(file.subarray(-8))]! ^= 1;
    await expect(readDataFile("a.npz", archive)).rejects.toThrow(/checksum/);
  });
});
