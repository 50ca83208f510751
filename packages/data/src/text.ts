import { refuse } from "@warploom/ir";

/**
 * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and makes every line end in `\n`. Other bytes
 * are refused, unless `legacy` allows Windows-1252, which suits a file whose words do not matter.
 */
export function decodeText(bytes: Uint8Array, { legacy = false } = {}): string {
  const encoding = wideEncoding(bytes) ?? "utf-8";
  let text = encoding.startsWith("utf-32")
    ? decodeUtf32(bytes, encoding === "utf-32le")
    : decode(bytes, encoding);
  if (text === undefined && legacy && encoding === "utf-8") text = decode(bytes, "windows-1252");
  if (text === undefined) {
    refuse("unreadable-file", `The file is not valid ${encoding.toUpperCase()} text. Save it as UTF-8.`);
  }
  if (text.includes("\0")) refuse("unreadable-file", "The file holds binary data, where text was expected.");
  // Old Windows tools end a file with Ctrl-Z.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.replace(/^\ufeff+/, "").replace(/\r{1,2}\n|\r/g, "\n");
}

/** With no mark, a wide encoding shows in the zero bytes of the ASCII character that the text begins with. */
function wideEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0 && second === 0) return "utf-32be";
  if (third === 0 && fourth === 0) return "utf-32le";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return undefined;
}

function decode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Array.from({ length: bytes.length / 4 }, (_, index) =>
    view.getUint32(index * 4, littleEndian),
  );
  return points.every((point) => point <= 0x10ffff)
    ? points.map((point) => String.fromCodePoint(point)).join("")
    : undefined;
}
