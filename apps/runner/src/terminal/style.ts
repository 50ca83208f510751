const codes = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Paint = (style: keyof typeof codes, text: string) => string;

/** Colour only on a terminal, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function paintFor(
  stream: { readonly isTTY?: boolean },
  { NO_COLOR, FORCE_COLOR, TERM } = process.env,
): Paint {
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
  return isWanted && !NO_COLOR ? (style, text) => `\x1b[${codes[style]}m${text}\x1b[0m` : (_, text) => text;
}

/** Text from a file must not be able to steer the terminal. */
export function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

/** Three significant digits, as in `0.0421 ms` or `1.25 s`. */
export function printMs(milliseconds: number): string {
  const [value, unit] = milliseconds >= 1000 ? [milliseconds / 1000, "s"] : [milliseconds, "ms"];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Breaks at spaces, and keeps the line ends that the text has. */
export function wrap(text: string, width: number): string[] {
  if (!Number.isFinite(width)) return text.split("\n");
  return text
    .split("\n")
    .flatMap((line) => line.match(new RegExp(String.raw`\S.{0,${width - 1}}(?=\s|$)|\S+`, "g")) ?? [""]);
}
