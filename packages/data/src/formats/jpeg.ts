import { required, type HostArray } from "@warploom/ir";
import jpeg from "jpeg-js";
import { copyArray, hostArray } from "../arrays.ts";
import type { ReadOptions } from "../read-options.ts";
import { decoding } from "./decoding.ts";

const MAX_MEGAPIXELS = 200;

/** uint8 as (height, width) for grey and (height, width, 3) for colour, turned upright as a viewer shows it. */
export function readJpeg(bytes: Uint8Array, { maxBytes = Infinity }: ReadOptions): HostArray {
  return decoding("JPEG", () => {
    const { width, height, data } = jpeg.decode(bytes, {
      useTArray: true,
      formatAsRGBA: false,
      tolerantDecoding: false,
      maxResolutionInMP: Math.min(MAX_MEGAPIXELS, maxBytes / 3e6),
      maxMemoryUsageInMB: 4096,
    });
    const { components, orientation } = readSegments(
      new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    );
    const colour = hostArray(data, [height, width, 3]);
    const image = components === 1 ? { ...colour, shape: [height, width], strides: [width * 3, 3] } : colour;
    return copyArray(upright(image, orientation), "C");
  });
}

function readSegments(file: DataView): { components: number; orientation: number } {
  const [EXIF_SEGMENT, EXIF_TAG, FRAME_SEGMENTS] = [0xffe1, 0x45786966, [0xffc0, 0xffc1, 0xffc2]];
  let orientation = 1;
  for (let offset = 2; ; offset += 2 + file.getUint16(offset + 2)) {
    while (file.getUint16(offset) === 0xffff) offset++;
    const marker = file.getUint16(offset);
    if (FRAME_SEGMENTS.includes(marker)) return { components: file.getUint8(offset + 9), orientation };
    if (marker === EXIF_SEGMENT && file.getUint32(offset + 4) === EXIF_TAG)
      orientation = readOrientation(file, offset + 10);
  }
}

function readOrientation(file: DataView, tiffStart: number): number {
  const [ORIENTATION_TAG, ENTRY_BYTES] = [0x0112, 12];
  const little = file.getUint16(tiffStart) === 0x4949;
  const directory = tiffStart + file.getUint32(tiffStart + 4, little);
  for (let index = 0; index < file.getUint16(directory, little); index++) {
    const entry = directory + 2 + index * ENTRY_BYTES;
    if (file.getUint16(entry, little) === ORIENTATION_TAG) return file.getUint16(entry + 8, little);
  }
  return 1;
}

/** A view that undoes an Exif orientation. */
function upright(image: HostArray, orientation: number): HostArray {
  const [shape, strides] = [[...image.shape], [...image.strides]];
  let { byteOffset } = image;
  const flip = (axis: number): void => {
    byteOffset += (required(shape[axis]) - 1) * required(strides[axis]);
    strides[axis] = -required(strides[axis]);
  };
  if ([3, 4, 6, 7].includes(orientation)) flip(0);
  if ([2, 3, 7, 8].includes(orientation)) flip(1);
  const transposed = (list: number[]): number[] =>
    orientation >= 5 && orientation <= 8 ? [...list.slice(0, 2).reverse(), ...list.slice(2)] : list;
  return { ...image, shape: transposed(shape), strides: transposed(strides), byteOffset };
}
