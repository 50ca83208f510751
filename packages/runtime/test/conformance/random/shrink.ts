/** Makes a failing kernel small. A candidate that no longer types, or that races, is `invalid` and so is dropped. */
import { compare, type Case } from "../compare.ts";
import type { RandomKernel } from "./kernel.ts";
import { literal, printBlock, type Expr, type Stmt } from "./tree.ts";

function* descendants({ parts }: Expr): Generator<Expr> {
  for (const part of parts) {
    if (typeof part === "string") continue;
    yield part;
    yield* descendants(part);
  }
}

function* smallerExpressions(expr: Expr): Generator<Expr> {
  if (expr.type) {
    yield literal(expr.type, 1);
    for (const inner of descendants(expr)) if (inner.type === expr.type) yield inner;
  }
  for (const [i, part] of expr.parts.entries()) {
    if (typeof part === "string") continue;
    for (const smaller of smallerExpressions(part)) yield { ...expr, parts: expr.parts.with(i, smaller) };
  }
}

/** From the last statement up, since a statement can go only once its users have. */
function* smallerBlocks(block: readonly Stmt[], expressions: boolean): Generator<readonly Stmt[]> {
  for (const [i, statement] of [...block.entries()].reverse()) {
    const { head, body, otherwise } = statement;
    if (expressions)
      for (const smaller of smallerExpressions(head)) yield block.with(i, { ...statement, head: smaller });
    else for (const inPlace of [[], body, otherwise]) if (inPlace) yield block.toSpliced(i, 1, ...inPlace);
    for (const smaller of smallerBlocks(body ?? [], expressions))
      yield block.with(i, { ...statement, body: smaller });
    for (const smaller of smallerBlocks(otherwise ?? [], expressions))
      yield block.with(i, { ...statement, otherwise: smaller });
  }
}

async function shrink(
  kernel: RandomKernel,
  fails: (test: Case) => Promise<boolean>,
  attempts = 600,
): Promise<Case> {
  let { tree } = kernel;
  for (const expressions of [false, true, false]) {
    // After a success, it goes on from the same place in the list of candidates.
    for (let tried = 0, shrunk = true; shrunk;) {
      shrunk = false;
      const length = printBlock(tree).length;
      let place = 0;
      for (const candidate of smallerBlocks(tree, expressions)) {
        if (place++ < tried) continue;
        shrunk =
          printBlock(candidate).length < length && attempts-- > 0 && (await fails(kernel.caseOf(candidate)));
        if (shrunk) {
          tree = candidate;
          break;
        }
        tried++;
      }
    }
  }
  return kernel.caseOf(tree);
}

export function shrinkOn(kernel: RandomKernel, device: string): Promise<Case> {
  return shrink(kernel, async (test) => (await compare(test, device)).kind === "different");
}
