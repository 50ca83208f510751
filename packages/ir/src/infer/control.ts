/** If, For and While. */
import type * as ast from "../ast.ts";
import { makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import { bytesOf, integerType, isUnsigned } from "../rules.ts";
import type * as typed from "../typed.ts";
import { familyOf, types, type NumberType, type Type } from "../types.ts";
import { decided, nameOf } from "./build.ts";
import { convert, requireInteger, truth, typesTogether } from "./convert.ts";
import { assignedNames } from "./liveness.ts";
import { mergeBindings, mergeEnvironments, promote } from "./merge.ts";
import type { Binding, Edge, Environment, Scope } from "./scope.ts";

export function condition(scope: Scope, test: ast.Expr): typed.Expr | undefined {
  return scope.session.attempt(() => truth(scope, scope.infer(test, true)));
}

/** Types code that never runs, so that its ports show types, and leaves no other trace of it. */
export function typeUnreachable(scope: Scope, body: readonly ast.Stmt[]): void {
  const { environment, reachable, loop, returns, session } = scope;
  const [returnCount, errorCount] = [returns.length, session.diagnostics.length];
  scope.environment = new Map(environment);
  scope.reachable = true;
  scope.loop = loop && { breaks: [], continues: [] };
  scope.typer.statements(scope, body);
  Object.assign(scope, { environment, reachable, loop });
  returns.length = returnCount;
  session.diagnostics.length = errorCount;
}

/** Types a block from `start`. There is an edge if its end can be reached. */
function branch(scope: Scope, start: Environment, body: readonly ast.Stmt[]): [typed.Stmt[], Edge[]] {
  scope.environment = new Map(start);
  scope.reachable = true;
  const statements = scope.typer.statements(scope, body);
  const edge: Edge = { environment: scope.environment, append: (statement) => statements.push(statement) };
  return [statements, scope.reachable ? [edge] : []];
}

function continueFrom(scope: Scope, edges: readonly Edge[], live: ReadonlySet<string>, at: Origin): void {
  scope.reachable = edges.length > 0;
  if (!scope.reachable) return;
  scope.environment = mergeEnvironments(
    scope,
    edges.map(({ environment }) => environment),
    live,
  );
  for (const edge of edges) promote(scope, edge, scope.environment, at);
}

export function inferIf(scope: Scope, node: ast.If, out: typed.Stmt[], at: Origin): void {
  const test = condition(scope, node.test);
  const choice = test && decided(test);
  if (choice !== undefined) {
    typeUnreachable(scope, choice ? node.otherwise : node.body);
    scope.typer.statements(scope, choice ? node.body : node.otherwise, out);
    return;
  }
  const start = scope.environment;
  const [body, bodyEdges] = branch(scope, start, node.body);
  const [otherwise, otherEdges] = branch(scope, start, node.otherwise);
  continueFrom(scope, [...bodyEdges, ...otherEdges], scope.liveness.liveAfter(node), at);
  if (test) out.push({ kind: "If", test, body, otherwise, at });
}

export function inferWhile(scope: Scope, node: ast.While, out: typed.Stmt[], at: Origin): void {
  let test: typed.Expr | undefined;
  const body = inferLoop(scope, node, out, at, () => {
    test = condition(scope, node.test);
    return !(test && decided(test));
  });
  if (test) out.push({ kind: "While", test, body, at });
}

export function inferFor(scope: Scope, node: ast.For, out: typed.Stmt[], at: Origin): void {
  const range = scope.session.attempt(() => inferRange(scope, node, at));
  const variable = range && scope.variable(node.name, range.stop.type);
  const targetAt = at.node === undefined ? at : { ...at, output: "index" };
  if (variable) scope.session.recordOutput(targetAt, variable.type);
  const body = inferLoop(scope, node, out, at, () => {
    scope.environment.set(node.name, variable ? { kind: "variable", variable } : { kind: "failed" });
    return true;
  });
  if (range && variable) out.push({ kind: "For", target: nameOf(variable, targetAt), ...range, body, at });
}

function inferRange(scope: Scope, node: ast.For, at: Origin): Pick<typed.For, "start" | "stop" | "step"> {
  const written = [node.start, node.stop, node.step].filter((bound) => bound !== undefined);
  // Numba truncates a float bound, as in `range(math.ceil(n / 16))`, and picks the range's type as for an int32.
  const truncates = (type: Type): boolean => scope.rules === "numba" && familyOf(type) === "float";
  const operands = scope
    .inferAll(written)
    .map((bound) => (truncates(bound.type) ? bound : requireInteger(scope, bound, "A range's bound")));
  const given = typesTogether(scope, operands).map((type) =>
    truncates(type) ? types.int32 : type,
  ) as NumberType[];
  const unsigned = given.every(isUnsigned);
  const type =
    scope.rules === "gpu"
      ? integerType(unsigned && Math.max(...given.map(bytesOf)) >= 4, Math.max(4, ...given.map(bytesOf)))
      : given.every(({ name }) => name === "int32")
        ? types.int32
        : integerType(unsigned, 8);
  const bounds = operands.map((operand) => convert(scope, operand, type));
  return {
    start: node.start ? required(bounds.shift()) : makeConst(0n, type, at),
    stop: required(bounds.shift()),
    step: bounds.shift() ?? makeConst(1n, type, at),
  };
}

const maxPasses = 40;

/** Retypes the body until the types at its head hold still. `enter` begins a pass, and says if the head can exit. */
function inferLoop(
  scope: Scope,
  node: ast.For | ast.While,
  out: typed.Stmt[],
  at: Origin,
  enter: () => boolean,
): typed.Stmt[] {
  const { session, returns, loop: outer } = scope;
  const entry: Edge = { environment: scope.environment, append: (statement) => out.push(statement) };
  const live = scope.liveness.liveAtHead(node);
  const changed = [...assignedNames([node], true)];
  const carried = changed.filter((name) => live.has(name) || name === scope.self);
  const head = new Map(entry.environment);
  for (const name of changed) {
    const binding = head.get(name);
    if (!carried.includes(name)) head.delete(name);
    else if (binding?.kind === "variable") head.set(name, { ...binding, constant: undefined });
  }
  widen(scope, head, carried, scope.loopHeads.get(node));
  const [returnCount, errorCount] = [returns.length, session.diagnostics.length];
  for (let pass = 0; pass < maxPasses; pass++) {
    returns.length = returnCount;
    session.diagnostics.length = errorCount;
    const jumps = { breaks: [] as Edge[], continues: [] as Edge[] };
    scope.loop = jumps;
    scope.environment = new Map(head);
    const headExits = enter();
    const [body, ends] = branch(scope, scope.environment, node.body);
    scope.loop = outer;
    const backEdges = [...ends, ...jumps.continues];
    if (backEdges.map(({ environment }) => widen(scope, head, carried, environment)).includes(true)) continue;
    scope.loopHeads.set(node, head);
    const intoHead = [entry, ...backEdges];
    for (const edge of intoHead) promote(scope, edge, head, at);
    // No statement lies on the way out of the head, so its conversions go on every way into it.
    const fromHead: Edge = {
      environment: head,
      append: (statement) => intoHead.forEach((edge) => edge.append(statement)),
    };
    continueFrom(
      scope,
      [...(headExits ? [fromHead] : []), ...jumps.breaks],
      scope.liveness.liveAfter(node),
      at,
    );
    return body;
  }
  return refuse(
    "type-mismatch",
    "A variable takes a new type in every iteration of this loop. Give it one type.",
    at,
  );
}

/** Merges a path into the loop's head, and says whether that changed a type. */
function widen(
  scope: Scope,
  head: Environment,
  names: readonly string[],
  path: Environment | undefined,
): boolean {
  const identity = (binding: Binding | undefined): unknown =>
    binding?.kind === "variable" ? binding.variable : binding?.kind;
  let widened = false;
  for (const name of names) {
    const [old, next] = [head.get(name), path?.get(name)];
    // A failure may be due only to a type that the head has yet to learn.
    if (!next || (old && next.kind === "failed")) continue;
    const merged = required(
      mergeBindings(scope, name, old?.kind === "failed" && next.kind !== "failed" ? undefined : old, next),
    );
    widened ||= identity(merged) !== identity(old);
    head.set(name, merged);
  }
  return widened;
}
