import { DiagnosticError, parseType, printType, refuse, type ast } from "@warploom/ir";

/** The parts of `text` between the commas that no bracket holds. */
function splitList(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    if ("([".includes(character)) depth++;
    else if (")]".includes(character)) depth--;
    if (character === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter((part) => part !== "");
}

/** Reads `result(a, b)`, `(a, b)` or `a, b`. */
function splitSignature(signature: string): { result?: string; parameters: string[] } {
  const listed = splitList(signature.replace(/\s+/g, " "));
  const [only = ""] = listed;
  if (listed.length !== 1 || !only.endsWith(")")) return { parameters: listed.map(usualSpelling) };
  let open = only.length - 1;
  for (let depth = 1; depth > 0 && open > 0;) {
    open--;
    depth += only[open] === ")" ? 1 : only[open] === "(" ? -1 : 0;
  }
  const result = only.slice(0, open).trim();
  return {
    result: result === "" ? undefined : usualSpelling(result),
    parameters: splitList(only.slice(open + 1, -1)).map(usualSpelling),
  };
}

/** `f8[:,:]` is `float64[:, :]`. A record's name or a mistake stays as it is, for inference to judge. */
function usualSpelling(type: string): string {
  try {
    return printType(parseType(type));
  } catch (error) {
    if (error instanceof DiagnosticError) return type;
    throw error;
  }
}

function respelled(signature: string): string {
  const { result = "void", parameters } = splitSignature(signature);
  return `${result}(${parameters.join(", ")})`;
}

/** The first signature types the parameters. A kernel keeps the others as overloads. */
export function withSignatures(fn: ast.FunctionDef, signatures: readonly string[]): ast.FunctionDef {
  const [first, ...overloads] = signatures;
  // A device function with several signatures is as good as generic.
  if (first === undefined || (fn.role === "device" && overloads.length > 0)) return fn;
  const { result, parameters } = splitSignature(first);
  if (parameters.length !== fn.parameters.length) {
    const counts = `${parameters.length} types, but ${fn.name} has ${fn.parameters.length} parameters`;
    refuse("type-mismatch", `The signature ${first} lists ${counts}. Give one type for each.`, fn.at);
  }
  return {
    ...fn,
    parameters: fn.parameters.map((parameter, i) => ({ ...parameter, type: parameters[i] })),
    ...(fn.role === "device" && result !== undefined && !/\b(void|none)$/.test(result) && { result }),
    ...(overloads.length > 0 && { overloads: overloads.map(respelled) }),
  };
}
