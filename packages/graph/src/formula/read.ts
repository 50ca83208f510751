import { children, diagnostic, walk, type ast, type AstNode, type Diagnostic } from "@warploom/ir";
import { parseFormula } from "@warploom/python";

interface Parsed {
  readonly expression?: ast.Expr;
  readonly diagnostics: readonly Diagnostic[];
}

/** The user's names, which hide built-in ones such as `min`. */
export type Scope = Pick<ReadonlySet<string>, "has">;

/** For text that consists of the user's names alone. */
const allNames: Scope = { has: () => true };

export const WORD = /[\p{ID_Start}_]\p{ID_Continue}*/gu;

function wordsOf(text: string): string[] {
  return text.normalize("NFKC").match(WORD) ?? [];
}

const MAX_CACHED = 20_000;
const cache = new Map<string, { words: readonly string[]; byNames: Map<string, Parsed> }>();

/** Every edit lowers every formula again, and most of them are the same few names. */
export function parseCached(text: string, scope: Scope): Parsed {
  let entry = cache.get(text);
  if (!entry) {
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(text, (entry = { words: wordsOf(text), byNames: new Map() }));
  }
  const names = entry.words.filter((word) => scope.has(word));
  const key = names.join();
  let parsed = entry.byNames.get(key);
  if (!parsed) entry.byNames.set(key, (parsed = parseFormula(text, { names: new Set(names) })));
  return parsed;
}

/** Reads what stands between square brackets, as the subscript of a stand-in array. */
export function parseIndex(
  text: string,
  scope: Scope,
): { subscript?: ast.Subscript; diagnostics: readonly Diagnostic[] } {
  const { expression, diagnostics } = parseCached(`_[${text}]`, scope);
  if (!expression) return { diagnostics: diagnostics.map(({ column, ...rest }) => rest) };
  if (expression.kind === "Subscript" && expression.value.kind === "Name")
    return { subscript: expression, diagnostics };
  return {
    diagnostics: [diagnostic("error", "syntax", "Write the indices without brackets, as in row, col.")],
  };
}

interface NameUse {
  times: number;
  /** Some use of it is evaluated whatever the conditions in the formula. */
  always: boolean;
}

export function namesRead(expression: ast.Expr): Map<string, NameUse> {
  const uses = new Map<string, NameUse>();
  const visit = (node: AstNode, always: boolean): void => {
    if (node.kind === "Name") {
      const use = uses.get(node.name);
      uses.set(node.name, { times: (use?.times ?? 0) + 1, always: always || use?.always === true });
    }
    const first = node.kind === "IfElse" ? node.test : node.kind === "BoolOp" ? node.left : undefined;
    for (const child of children(node)) visit(child, always && (!first || child === first));
  };
  visit(expression, true);
  return uses;
}

const FIXED_ATTRIBUTES = new Set(["shape", "size", "ndim", "strides", "itemsize", "nbytes", "real", "imag"]);

/** Whether a formula can give another result, or do something, while the variables in it stay as they are. */
export function touchesMemory(expression: ast.Expr): boolean {
  let touches = false;
  walk([expression], (node) => {
    if (node.kind === "Subscript")
      touches ||= node.value.kind !== "Attribute" || !FIXED_ATTRIBUTES.has(node.value.name);
    else if (node.kind === "Attribute") touches ||= !FIXED_ATTRIBUTES.has(node.name);
    else if (node.kind === "MathCall")
      touches ||= (node.name === "min" || node.name === "max") && node.args.length === 1;
    else touches ||= hasEffects(node);
  });
  return touches;
}

/** Whether this node itself, leaving its children aside, may do more than give a value. */
export function hasEffects({ kind }: AstNode): boolean {
  return (
    kind === "Call" ||
    kind === "Atomic" ||
    kind === "CountingBarrier" ||
    kind === "Warp" ||
    kind === "ArrayNewEmpty"
  );
}

/** The variables that an assignment to `target` changes, wholly or in part. */
export function namesAssigned(target: ast.Expr): string[] {
  switch (target.kind) {
    case "Name":
      return [target.name];
    case "Tuple":
      return target.items.flatMap(namesAssigned);
    case "Subscript":
    case "Attribute":
      return namesAssigned(target.value);
    default:
      return [];
  }
}

/** The same, for a target as it is typed. */
export function namesInTarget(text: string): string[] {
  const { expression } = parseCached(text, allNames);
  return expression ? namesAssigned(expression) : [];
}

export function isIdentifier(text: string): boolean {
  const { expression } = parseCached(text, allNames);
  return expression?.kind === "Name" && expression.name === text;
}
