import { familyOf, refuse, types, type HostArray } from "@warploom/ir";
import { decode, encode, type DecodedPng } from "fast-png";
import { checkedSize, hostArray, printArray, valuesOf } from "../arrays.ts";
import type { ReadOptions } from "../read-options.ts";
import { decoding } from "./decoding.ts";

const MAX_PIXELS = 2 ** 28;

/** (height, width) for grey and (height, width, channels) otherwise, as uint8 or uint16. A palette is applied. */
export function readPng(bytes: Uint8Array, { maxBytes }: ReadOptions): HostArray {
  return decoding("PNG", () => {
    const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const [width, height, depth, interlaced] = [
      header.getUint32(16),
      header.getUint32(20),
      header.getUint8(24),
      header.getUint8(28),
    ];
    checkedSize(types.uint32, [height, width], Math.min(maxBytes ?? Infinity, MAX_PIXELS * 4));
    if (interlaced && depth < 8) {
      refuse(
        "unreadable-file",
        `An interlaced PNG of ${depth} bits a pixel cannot be read. Save it without interlacing.`,
      );
    }
    const image = decode(bytes, { checkCrc: true });
    const samples = depth < 8 ? unpack(image) : image.data;
    const pixels = image.palette && image.channels === 1 ? applyPalette(samples, image.palette) : samples;
    const channels = pixels.length / (width * height);
    return hostArray(pixels, channels === 1 ? [height, width] : [height, width, channels]);
  });
}

/** One byte for each sample. Greys are stretched to 0-255. */
function unpack({ data, depth, width, height, palette }: DecodedPng): Uint8Array {
  const [rowBytes, max] = [Math.ceil((width * depth) / 8), 2 ** depth - 1];
  return Uint8Array.from({ length: width * height }, (_, index) => {
    const bit = (index % width) * depth;
    const sample =
      ((data[Math.floor(index / width) * rowBytes + (bit >> 3)] ?? 0) >> (8 - depth - (bit & 7))) & max;
    return palette ? sample : (sample * 255) / max;
  });
}

function applyPalette(indices: ArrayLike<number>, palette: readonly (readonly number[])[]): Uint8Array {
  const channels = palette[0]?.length ?? 3;
  const pixels = new Uint8Array(indices.length * channels);
  for (let index = 0; index < indices.length; index++) {
    const colour = palette[indices[index] ?? 0];
    if (!colour) throw new Error("a pixel is not in the palette");
    pixels.set(colour, index * channels);
  }
  return pixels;
}

/** uint8 and uint16 are written as they are. Other types are stretched to 0-255, from 0-1 if they lie within it. */
export function writePng(array: HostArray): Uint8Array {
  const [height = 0, width = 0, channels = 1] = array.shape;
  const family = familyOf(array.dtype);
  if (
    !family ||
    family === "complex" ||
    array.shape.length > 3 ||
    height * width * channels === 0 ||
    channels > 4
  ) {
    refuse(
      "unsupported",
      `A PNG holds real numbers as (height, width) or (height, width, 1 to 4), and not ${printArray(array)}.`,
    );
  }
  const values = valuesOf(array);
  const asItIs = family === "uint" && (values instanceof Uint8Array || values instanceof Uint16Array);
  const data = asItIs ? values : stretch(Float64Array.from<number | bigint>(values, Number));
  return encode({ width, height, channels, data, depth: data instanceof Uint16Array ? 16 : 8 });
}

function stretch(values: Float64Array): Uint8ClampedArray {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low >= 0 && high <= 1) [low, high] = [0, 1];
  return Uint8ClampedArray.from(values, (value) => ((value - low) / (high - low)) * 255);
}
