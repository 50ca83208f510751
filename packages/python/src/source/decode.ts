import { refuse } from "@warploom/ir";

/** Python's names for encodings, where the web's differ. */
const encodingLabels: readonly (readonly [RegExp, string])[] = [
  [/^(utf-?8|u8)(-.*)?$/, "utf-8"],
  [/^latin-?(\d+)$/, "latin$1"],
  [/^iso-?8859-?(\d+)(-unix|-dos|-mac)?$/, "iso-8859-$1"],
  [/^(cp932|shift-?jis|sjis)$/, "shift_jis"],
  [/^(cp936|gb2312)$/, "gbk"],
  [/^(cp949|euc-?kr)$/, "euc-kr"],
  [/^cp950$/, "big5"],
  [/^mac-?roman$/, "macintosh"],
];

/** Turns a saved `.py` or `.ipynb` into text, by its byte-order mark, its coding line, or as UTF-8. Throws a DiagnosticError. */
export function decodeSource(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes) ?? declaredEncoding(bytes) ?? "utf-8";
  if (encoding === "utf-32") return refuse("encoding", "This file is UTF-32. Save it as UTF-8.");
  const label = encodingLabels.reduce((name, [pattern, web]) => name.replace(pattern, web), encoding);
  let text: string;
  try {
    text = new TextDecoder(label).decode(bytes);
  } catch {
    return refuse(
      "encoding",
      `The coding line names an unknown encoding, ${encoding}. Save the file as UTF-8.`,
    );
  }
  if (text.includes("\0"))
    return refuse("encoding", "This is not a text file. Expected Python source or a notebook.");
  if (isValid(bytes, label)) return normalizeText(text);
  const line = normalizeText(text.slice(0, text.indexOf("\ufffd"))).split("\n").length;
  const advice = "Save it as UTF-8, or name its encoding on the first line, as in `# coding: cp1252`.";
  return refuse("encoding", `Line ${line} is not valid ${encoding.toUpperCase()}. ${advice}`, { line });
}

/** Drops a byte-order mark and makes every line end in `\n`. */
export function normalizeText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r*\n|\r/g, "\n");
}

function markedEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return "utf-32";
  // Without a mark, UTF-16 shows in the zero byte of the ASCII character with which source begins.
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return undefined;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = normalizeText(new TextDecoder("latin1").decode(bytes.subarray(0, 1024)));
  const name = /^(?:[ \t\f]*(?:#.*)?\n)??[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/.exec(start)?.[1];
  return name?.toLowerCase().replaceAll("_", "-");
}

function isValid(bytes: Uint8Array, label: string): boolean {
  try {
    new TextDecoder(label, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
