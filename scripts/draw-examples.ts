/** Draws the gallery's pictures from each example's results: npx tsx scripts/draw-examples.ts */
import { hostArray, valuesOf, writeDataFile } from "@warploom/data";
import { required, type HostArray } from "@warploom/ir";
import { interpolateViridis } from "d3-scale-chromatic";
import { writeFileSync } from "node:fs";
import { exampleNames, examplesFolder, readExample, runExample } from "./run-example.ts";

type Colour = readonly number[];
/** Both coordinates run from 0 up to 1, from the top left. */
type Picture = (x: number, y: number) => Colour;

const [width, height] = [320, 160];
const ground: Colour = [27, 24, 64];
const faulty: Colour = [255, 96, 112];

function ramp(level: number): Colour {
  return [...Buffer.from(interpolateViridis(level).slice(1), "hex")];
}

function rangeOf(values: readonly number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function levelsOf(values: readonly number[], [low, high] = rangeOf(values)): number[] {
  return values.map((value) => (value - low) / (high - low || 1));
}

function bars(values: readonly number[], isFaulty: (bar: number) => boolean = () => false): Picture {
  const count = Math.min(values.length, 80);
  const levels = levelsOf(
    Array.from({ length: count }, (_, bar) => values[Math.floor((bar * values.length) / count)] ?? 0),
  );
  return (x, y) => {
    const bar = Math.floor(x * count);
    const level = levels[bar] ?? 0;
    const filled = 1 - y < 0.1 + 0.75 * level && x * count - bar < 0.74;
    return filled ? (isFaulty(bar) ? faulty : ramp(0.3 + 0.7 * level)) : ground;
  };
}

function histogram(values: readonly number[], bins = 20): Picture {
  const binOf = levelsOf(values).map((level) => Math.min(bins - 1, Math.floor(level * bins)));
  return bars(Array.from({ length: bins }, (_, bin) => binOf.filter((other) => other === bin).length));
}

/** The middle of a heat map or an image, cut to the picture's proportions. */
function raster([rows = 1, columns = 1, channels]: readonly number[], values: readonly number[]): Picture {
  const levels = levelsOf(values);
  const across = Math.min(columns, (rows * width) / height);
  return (x, y) => {
    const row = Math.floor(rows / 2 + ((y - 0.5) * across * height) / width);
    const cell = row * columns + Math.floor(columns / 2 + (x - 0.5) * across);
    return channels ? values.slice(cell * channels, cell * channels + 3) : ramp(levels[cell] ?? 0);
  };
}

async function save(path: string, array: HostArray): Promise<void> {
  writeFileSync(new URL(path, examplesFolder), await writeDataFile("png", array));
}

/** A broken example has no result, so it gets a row of threads of which some have gone wrong. */
function brokenPicture(index: number): Picture {
  const patterns = [(bar: number) => bar < 8, (bar: number) => bar > 12, (bar: number) => bar % 3 === 1];
  return bars([...Array(16).keys()], patterns[index % patterns.length]);
}

async function pictureOf(name: string): Promise<Picture> {
  const document = readExample(name);
  if (document.broken)
    return brokenPicture(exampleNames.filter((other) => readExample(other).broken).indexOf(name));
  const results = await runExample(document);
  const views = Object.entries(document.run.views ?? {});
  const [output, view] = required(
    views.find(([array, shown]) => results.has(array) && shown !== "table"),
    `a view in ${name}`,
  );
  const array = required(results.get(output));
  const values = Array.from<number | bigint, number>(valuesOf(array), Number);
  return view === "histogram"
    ? histogram(values)
    : array.shape.length === 1
      ? bars(values)
      : raster(array.shape, values);
}

// The blur's input is what the ray tracer renders.
await save("spheres.png", required((await runExample(readExample("spheres"))).get("image")));
for (const name of exampleNames) {
  const picture = await pictureOf(name);
  const pixels = Array.from({ length: width * height }, (_, n) =>
    picture(((n % width) + 0.5) / width, (Math.floor(n / width) + 0.5) / height),
  );
  await save(`pictures/${name}.png`, hostArray(Uint8Array.from(pixels.flat()), [height, width, 3]));
}
