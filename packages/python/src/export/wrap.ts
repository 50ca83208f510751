const width = 100;
const step = "    ";

/** Breaks a long line where Python allows it: inside brackets, after a comma or before an operator. */
export function wrapLine(line: string, indent: string): string[] {
  if (indent.length + line.length <= width) return [indent + line];
  const { masked, depths } = scan(line);
  const [, head = "", colon = ""] =
    /^((?:el)?if |while |return |[^=]*? [^\s=!]{0,2}(?<![^<][<]|[^>][>])= ).*?(:?)$/.exec(masked) ?? [];
  const end = line.length - colon.length;
  if (head !== "" && breaksAt(masked, depths, head.length, end).length > 0) {
    return [
      `${indent}${line.slice(0, head.length)}(`,
      ...fill(line.slice(head.length, end), indent + step),
      `${indent})${colon}`,
    ];
  }
  return openBrackets(line, indent);
}

/** The last pair of outermost brackets takes its contents onto lines of their own. */
function openBrackets(line: string, indent: string): string[] {
  const { masked, depths } = scan(line);
  const close = masked.search(/[)\]][^)\]]*$/);
  const open = depths.lastIndexOf(0, close - 1);
  if (close < 0 || open < 0 || close - open < 2) return [indent + line];
  return [
    indent + line.slice(0, open + 1),
    ...fill(line.slice(open + 1, close), indent + step),
    indent + line.slice(close),
  ];
}

/** The line with its strings blanked, and how many brackets hold each character. */
function scan(line: string): { masked: string; depths: number[] } {
  const masked = line.replace(/"(?:\\.|[^"\\])*"/g, (text) => "_".repeat(text.length));
  let depth = 0;
  const depths = masked
    .split("")
    .map((character) => ("([".includes(character) ? depth++ : ")]".includes(character) ? --depth : depth));
  return { masked, depths };
}

const separators = [
  /(?<=,) /g,
  / (?=if |else )/g,
  / (?=or )/g,
  / (?=and )/g,
  / (?=[<>=!]=? )/g,
  / (?=[|^&] )/g,
  / (?=[-+] )/g,
  / (?=[*/%]+ )/g,
];

/** The spaces outside brackets that separate most loosely. */
function breaksAt(masked: string, depths: readonly number[], from: number, to: number): number[] {
  for (const separator of separators) {
    const found = [...masked.matchAll(separator)]
      .map(({ index }) => index)
      .filter((index) => index > from && index < to && depths[index] === 0);
    if (found.length > 0) return found;
  }
  return [];
}

/** Text that already stands inside brackets. */
function fill(text: string, indent: string): string[] {
  if (indent.length + text.length <= width) return [indent + text];
  const { masked, depths } = scan(text);
  const breaks = breaksAt(masked, depths, 0, text.length);
  if (breaks.length === 0) return openBrackets(text, indent);
  const lines: string[] = [];
  for (const [i, end] of [...breaks, text.length].entries()) {
    const piece = text.slice((breaks[i - 1] ?? -1) + 1, end);
    const last = lines.at(-1);
    if (last !== undefined && indent.length + last.length + piece.length < width)
      lines[lines.length - 1] = `${last} ${piece}`;
    else lines.push(piece);
  }
  return lines.flatMap((each) => fill(each, indent));
}
