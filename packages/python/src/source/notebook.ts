import { refuse } from "@warploom/ir";
import { normalizeText } from "./decode.ts";
import { dedent } from "./file.ts";

interface Notebook {
  /** The code cells, one after another, with IPython's own lines blanked. */
  readonly text: string;
  /** The modules that the notebook writes with `%%writefile`. */
  readonly files: ReadonlyMap<string, string>;
  /** Such as `code cell 3, line 2`, for a line of `text`. */
  describe(line: number): string;
}

/** The cell magics whose body is Python. */
const pythonMagic = /^%%(time|timeit|capture|prun|file|writefile|python3?|px|debug)\b/;
const lineMagic = /^([ \t]*)(?:([\w, ]+=)\s*)?(?:%[a-z]\w+|![^=]|\?\??\w|[\w.]+\?\??\s*$)(?:.*\\\n)*.*/gm;

export function readNotebook(json: string): Notebook {
  const files = new Map<string, string>();
  const cells = codeCells(json).map((source) => {
    const cell = dedent(normalizeText(source)).replace(/\n?$/, "\n");
    const [header = "", magic] = /^(?:[ \t]*(?:#.*)?\n)*(%%.*)/.exec(cell) ?? [];
    if (magic === undefined) return withoutLineMagics(cell);
    const body = cell.slice(header.length);
    const written = /^%%(?:write)?file\s+(\S+\.py)\s*$/.exec(magic)?.[1];
    if (written !== undefined) files.set(written, body);
    return pythonMagic.test(magic) ? lineBreaks(header) + withoutLineMagics(body) : lineBreaks(cell);
  });
  return {
    text: cells.join(""),
    files,
    describe(line) {
      let rest = line;
      for (const [index, cell] of cells.entries()) {
        const length = lineBreaks(cell).length;
        if (rest <= length) return `code cell ${index + 1}, line ${rest}`;
        rest -= length;
      }
      return "the last cell";
    },
  };
}

function lineBreaks(text: string): string {
  return text.replace(/[^\n]/g, "");
}

/** A magic may be all of a block, or give a variable a value that is not known. */
function withoutLineMagics(code: string): string {
  return code.replace(
    lineMagic,
    (whole: string, indent: string, target: string | undefined, offset: number) => {
      const isOperator = /^\s*%/.test(whole) && isInsideBrackets(code.slice(0, offset));
      return isOperator ? whole : `${indent}${target ? `${target} ...` : "pass"}${lineBreaks(whole)}`;
    },
  );
}

function isInsideBrackets(before: string): boolean {
  const code = before.replace(/#.*|^\s*!.*|"[^"\n]*"|'[^'\n]*'/gm, "");
  return code.split(/[([{]/).length > code.split(/[)\]}]/).length;
}

function field(object: unknown, name: string): unknown {
  return typeof object === "object" && object !== null
    ? (object as Record<string, unknown>)[name]
    : undefined;
}

function codeCells(json: string): string[] {
  let notebook: unknown;
  try {
    notebook = JSON.parse(json);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    refuse("syntax", `This notebook is not valid JSON (${reason}). Open and save it in Jupyter.`);
  }
  // Before format 4, cells sat in a worksheet and their source was called input.
  const cells = field(notebook, "cells") ?? field(field(field(notebook, "worksheets"), "0"), "cells");
  if (!Array.isArray(cells)) refuse("syntax", "This is not a Jupyter notebook: it has no list of cells.");
  return (cells as unknown[])
    .filter((cell) => field(cell, "cell_type") === "code")
    .map((cell) =>
      [field(cell, "source") ?? field(cell, "input")]
        .flat()
        .filter((part) => typeof part === "string")
        .join(""),
    );
}
