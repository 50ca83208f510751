import { required, type ast, type AstNode } from "@warploom/ir";
import { headerOf, type Body } from "../formula/bodies.ts";
import { hasEffects, parseCached } from "../formula/read.ts";
import { contains, findAll, mapChildren, textOfExpression } from "../formula/rewrite.ts";
import { arraysIn, namesIn, pathTo, spliceAt, variablesSetBy } from "./paths.ts";
import type { Repair, Site } from "./types.ts";

type Access = ast.Subscript | ast.Atomic;

/**
 * Puts the statement, and those that go with it, under an If. Where every thread must still get there, as ahead of a
 * barrier, the load gives 0 instead.
 */
export const addGuard: Repair = (site) => {
  const path = pathTo(site.fn.body, site.problem);
  const step = path?.at(-1);
  if (!path || !step) return undefined;
  const { statement } = step;
  const accesses = accessesIn(headerOf(statement)).filter(
    (access) => access.at.node === site.problem.node && arrayText(access) === site.problem.detail?.array,
  );
  const test = testFor(accesses, site);
  if (!test) return undefined;
  if (statement.kind === "While") {
    return spliceAt(path, 1, [
      { ...statement, test: { kind: "BoolOp", op: "and", left: test, right: statement.test, at: {} } },
    ]);
  }
  const guarded = withDependents(step.body.slice(step.index), accesses);
  const isLoad = (access: Access): boolean =>
    access.kind === "Subscript" && !("target" in statement && statement.target === access);
  const fillsShared =
    statement.kind === "Assign" &&
    statement.target.kind === "Subscript" &&
    arraysIn(site.fn.body, "shared").includes(arrayText(statement.target));
  const everyThread = guarded.some((each) => contains(each, "Barrier", "CountingBarrier", "Warp"));
  const conditional = findAll(
    [headerOf(statement)],
    ({ kind }) => kind === "IfElse" || kind === "BoolOp",
  ).some((choice) => accessesIn(choice).some((access) => accesses.includes(access)));
  if (accesses.every(isLoad) && (fillsShared || everyThread || conditional)) {
    return spliceAt(path, 1, [withZeroOutside(statement, accesses, site) as ast.Stmt]);
  }
  const body = everyThread ? [statement] : guarded;
  if (body.some((each) => contains(each, "Barrier", "CountingBarrier", "Warp"))) return undefined;
  return spliceAt(path, body.length, [{ kind: "If", test, body, otherwise: [], at: {} }]);
};

function accessesIn(node: AstNode): Access[] {
  return findAll([node], ({ kind }) => kind === "Subscript" || kind === "Atomic") as Access[];
}

function arrayText(access: Access): string {
  return textOfExpression(access.kind === "Atomic" ? access.array : access.value);
}

function indicesOf({ indices }: Access): readonly (ast.Expr | ast.Slice)[] {
  const [only] = indices;
  return indices.length === 1 && only?.kind === "Tuple" ? only.items : indices;
}

/** `i < x.size`, or `row < a.shape[0] and col < a.shape[1]`. An index that subtracts is also kept from below. */
function testFor(accesses: readonly Access[], site: Site): ast.Expr | undefined {
  const wentBelow = site.problem.detail?.index?.some((index) => index < 0) ?? false;
  const terms = accesses.flatMap((access) => {
    const array = arrayText(access);
    const type = site.typeOfParameter(array);
    const isFlat = indicesOf(access).length === 1 && (type?.kind !== "array" || type.ndim === 1);
    return indicesOf(access).flatMap((index, axis) => {
      if (index.kind === "Slice") return [];
      const text =
        index.kind === "IfElse" || index.kind === "BoolOp"
          ? `(${textOfExpression(index)})`
          : textOfExpression(index);
      const below = `${text} < ${array}.${isFlat ? "size" : `shape[${axis}]`}`;
      return [wentBelow || text.includes("-") ? `0 <= ${below}` : below];
    });
  });
  const evaluatedOnce = findAll(accesses.flatMap(indicesOf), hasEffects).length > 0;
  if (terms.length === 0 || evaluatedOnce) return undefined;
  const names = new Set(namesIn(accesses));
  return parseCached([...new Set(terms)].join(" and "), names).expression;
}

/** The first statement, and those after it up to the last that needs its results or uses the same index. */
function withDependents(statements: Body, accesses: readonly Access[]): Body {
  const indexText = (access: Access): string =>
    indicesOf(access)
      .map((index) => (index.kind === "Slice" ? ":" : textOfExpression(index)))
      .join();
  const indices = new Set(accesses.map(indexText));
  let end = 1;
  const results = new Set(variablesSetBy([required(statements[0])]));
  let sameIndex = true;
  for (const [at, statement] of [...statements.entries()].slice(1)) {
    const rebinds = variablesSetBy([statement]).some((name) =>
      namesIn(accesses.flatMap(indicesOf)).includes(name),
    );
    sameIndex &&= !rebinds && !contains(statement, "Barrier", "CountingBarrier", "Warp");
    const needs = namesIn([statement]).some((name) => results.has(name));
    if (!needs && !(sameIndex && accessesIn(statement).some((access) => indices.has(indexText(access)))))
      continue;
    for (const name of variablesSetBy(statements.slice(end, at + 1))) results.add(name);
    end = at + 1;
  }
  return statements.slice(0, end);
}

function withZeroOutside(node: AstNode, accesses: readonly Access[], site: Site): AstNode {
  const access = accesses.find((each) => each === node);
  const test = access && testFor([access], site);
  if (!access || !test) return mapChildren(node, (child) => withZeroOutside(child, accesses, site));
  const type = site.typeOfParameter(arrayText(access));
  const zero: ast.Expr = { kind: "Const", literal: "int", value: "0", at: {} };
  const element =
    type?.kind === "array" && type.element.kind === "number"
      ? type.element.name
      : `${arrayText(access)}.dtype`;
  return {
    kind: "IfElse",
    test,
    then: access,
    otherwise: { kind: "Cast", type: element, value: zero, at: {} },
    at: {},
  };
}
