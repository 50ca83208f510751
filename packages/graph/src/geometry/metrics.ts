/** Every size on the canvas, in pixels at zoom 1. Text is measured as 12px monospace. */
export const METRICS = {
  character: 7.25,
  header: 28,
  row: 24,
  noteLine: 16,
  /** Between a node's edge and its cells. */
  padding: 10,
  cellGap: 6,
  /** Between a field's edge and its text, both sides together. */
  fieldPadding: 12,
  minField: 36,
  /** Longer text is cut off in its field. */
  maxField: 620,
  /** Room for the arrow of a choice. */
  choiceArrow: 12,
  /** Room for the type beside an output. */
  typeLabel: 56,
  noteWidth: 260,
  minBodyWidth: 300,
  /** A stack grows up to this for the expressions that its wired inputs show. */
  previewWidth: 470,
  /** How far a frame's stacks stand in from its left and right edges. */
  indent: 20,
  inset: 6,
  statementGap: 6,
  stackLabel: 16,
  emptyStack: 26,
  /** An empty `else` is only a line to drop on. */
  emptyLabelledStack: 4,
  /** Between neighbours in an automatic layout. */
  columnGap: 30,
  valueGap: 10,
  /** How far values may stand below the port that they feed, before their statement moves to make room. */
  slack: 48,
} as const;

export function textWidth(text: string): number {
  return Math.ceil(text.length * METRICS.character);
}

/** Breaks text into lines that fit a width, at spaces where it can. */
export function wrap(text: string, width: number): string[] {
  const columns = Math.max(1, Math.floor(width / METRICS.character));
  const pieces = new RegExp(`.{1,${columns}}(?= |$)|.{${columns}}`, "gs");
  return text
    .split("\n")
    .flatMap((line) => line.match(pieces)?.map((piece, n) => (n > 0 ? piece.trimStart() : piece)) ?? [""]);
}
