import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { hostArray } from "@warploom/data";
import { autoLayout } from "@warploom/graph";
import type { HostArray } from "@warploom/ir";
import { beforeAll, describe, expect, test } from "vitest";
import { needs } from "../../../../scripts/test/needs.ts";
import { overlaps } from "../../../graph/test/graphs.ts";
import { openDevice } from "../../src/devices/registry.ts";
import { chooseKernel, loadFile } from "../../src/files.ts";
import { defineKernel } from "../../src/launch/definition.ts";
import { Kernel } from "../../src/launch/kernel.ts";
import { differences, hasNumba, saveArray, saveModule, simulate } from "./numba.ts";
import { exported, imported, logicOf } from "./round-trip.ts";

const file = fileURLToPath(new URL("kernels/idioms.py", import.meta.url));
const loaded = loadFile(file);
const kernels = loaded.kernels.map(({ name, aliases }) => aliases[0] ?? name);
const documentOf = (name: string) => chooseKernel(loaded, name).document;
const hasCpu = needs("LLVM", await openDevice("cpu").then(Boolean, () => false));
const shape = { grid: [2], block: [8] };

const freshArguments = (): HostArray[] => [
  hostArray(Float64Array.from({ length: 16 }, (_, i) => Math.sin(i * i + 1) * 1.5)),
  hostArray(BigInt64Array.from({ length: 16 }, (_, i) => BigInt(((i * 7) % 13) - 6))),
  hostArray(new Float64Array(64), [16, 4]),
];

test("every kernel of the file is found", () => {
  const decorated = [...readFileSync(file, "utf8").matchAll(/^@cuda\.jit(?!.*device=True).*\ndef ([^(]+)/gm)];
  expect(kernels.toSorted()).toEqual(
    [...decorated.map(([, name]) => name), "square", "cube", "jitted_later"].sort(),
  );
  expect(loaded.diagnostics).toEqual([]);
});

test.each(kernels)("%s is the same graph after an export and an import", (name) => {
  const document = documentOf(name);
  expect(logicOf(imported(exported(document)))).toEqual(logicOf(document));
});

test.each(kernels)("%s is laid out with no overlaps", async (name) => {
  expect(overlaps(await autoLayout(documentOf(name)))).toEqual([]);
});

describe.runIf(hasNumba)("beside Numba's simulator", () => {
  let expected: HostArray[][];
  beforeAll(async () => {
    expected = await simulate(
      kernels.map((kernel) => ({ file, kernel, ...shape, args: freshArguments().map(saveArray) })),
    );
  });

  describe.each(hasCpu ? ["sim", "cpu"] : ["sim"])("on %s", (device) => {
    test.each(kernels)("%s gives the same results", async (alias) => {
      const { name, document } = chooseKernel(loaded, alias);
      const args = freshArguments();
      await new Kernel(defineKernel(document, name, {})).launch({ grid: 2, block: 8, device }, ...args);
      expect(differences(args, expected[kernels.indexOf(alias)]!, 1e-12)).toEqual([]);
    });
  });

  test("each export gives the results of its source", async () => {
    const results = await simulate(
      kernels.map((name) => ({
        file: saveModule(exported(documentOf(name))),
        ...shape,
        args: freshArguments().map(saveArray),
      })),
    );
    const wrong = results.flatMap((args, i) =>
      differences(args, expected[i]!, 1e-12).map((why) => `${kernels[i]}: ${why}`),
    );
    expect(wrong).toEqual([]);
  });
});
