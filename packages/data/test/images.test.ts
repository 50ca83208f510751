import { arrayType, types } from "@warploom/ir";
import { encode } from "fast-png";
import jpeg from "jpeg-js";
import { expect, test } from "vitest";
import { hostArray, readDataFile, valuesOf, writeDataFile } from "../src/index.ts";

test.each([
  [Uint8Array, [2, 3]],
  [Uint8Array, [2, 3, 3]],
  [Uint8Array, [2, 3, 4]],
  [Uint16Array, [3, 2]],
])("a PNG of %o as %j reads back exactly", async (Kind, shape) => {
  const values = Kind.from({ length: shape.reduce((a, b) => a * b) }, (_, index) => index * 4099);
  const image = await readDataFile("a.png", await writeDataFile("png", hostArray(values, shape)));
  expect([image.shape, valuesOf(image)]).toEqual([shape, values]);
});

test("a palette is applied", async () => {
  const palette = [
    [1, 2, 3],
    [4, 5, 6],
  ];
  const image = await readDataFile(
    "a.png",
    encode({ width: 2, height: 1, channels: 1, data: Uint8Array.of(1, 0), palette }),
  );
  expect([image.shape, [...valuesOf(image)]]).toEqual([
    [1, 2, 3],
    [4, 5, 6, 1, 2, 3],
  ]);
});

test("floats are stretched to bytes, and bytes widen to a declared type", async () => {
  const file = await writeDataFile("png", hostArray(Float32Array.of(-2, 0, 2, 8), [2, 2]));
  const image = await readDataFile("a.png", file, { declared: arrayType(types.float32, 2) });
  expect(valuesOf(image)).toEqual(Float32Array.of(0, 51, 102, 255));
});

/** 16 by 8, red on the left and blue on the right. */
const photo = jpeg.encode(
  {
    width: 16,
    height: 8,
    data: Buffer.from(
      Array.from({ length: 128 }, (_, index) =>
        index % 16 < 8 ? [255, 0, 0, 255] : [0, 0, 255, 255],
      ).flat(),
    ),
  },
  100,
).data;
const colourAt = (values: ArrayLike<unknown>, pixel: number) =>
  [0, 1, 2].map((channel) => Math.round(Number(values[pixel * 3 + channel]) / 255));

test("a JPEG is read by its content, whatever its name", async () => {
  const image = await readDataFile("photo.png", photo);
  expect([image.shape, colourAt(valuesOf(image), 0), colourAt(valuesOf(image), 15)]).toEqual([
    [8, 16, 3],
    [1, 0, 0],
    [0, 0, 1],
  ]);
});

test("a JPEG is turned upright", async () => {
  const turnClockwise = Buffer.from(
    "ffe10022457869660000" + "4d4d002a00000008" + "0001" + "011200030000000100060000" + "00000000",
    "hex",
  );
  const image = await readDataFile(
    "a.jpg",
    Buffer.concat([photo.subarray(0, 2), turnClockwise, photo.subarray(2)]),
  );
  expect([image.shape, colourAt(valuesOf(image), 7), colourAt(valuesOf(image), 120)]).toEqual([
    [16, 8, 3],
    [1, 0, 0],
    [0, 0, 1],
  ]);
});
