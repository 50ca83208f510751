/** Follows host statements as far as their outcome is known, to learn the module's constants and kernels. */
import {
  namesBoundBy,
  statementsInScope,
  type Body,
  type Expr,
  type Stmt,
  type StmtOf,
} from "../syntax/tree.ts";
import { fill } from "./arrays.ts";
import { callValue, isCertain } from "./calls.ts";
import { anonymousRecord } from "./dtypes.ts";
import { defineFunction, evaluate, lambdaDefinition, spoilTarget, unpack } from "./evaluate.ts";
import type { Host } from "./host.ts";
import { binary, equal, itemsOf, truthOf } from "./operators.ts";
import { bind, moduleScope, newScope } from "./scope.ts";
import {
  attempt,
  is,
  spoil,
  tuple,
  unknown,
  type Arguments,
  type Binding,
  type Scope,
  type UserFunction,
  type Value,
} from "./values.ts";

const maxCallDepth = 24;

/** One run of a module's, class's or function's body. */
interface Frame {
  readonly host: Host;
  readonly scope: Scope;
  /** Where functions defined here look their names up. It skips a class's scope. */
  readonly closure: Scope;
  /** The names declared `global` or `nonlocal`. */
  readonly outer: Map<string, Scope>;
  /** The values that the function may return. */
  readonly results: Value[];
  /** Set by a `break` or `continue` that may or may not have run. */
  strayed: boolean;
}

type Exit = "break" | "continue" | "return" | undefined;

export function newFrame(host: Host, scope: Scope, closure = scope): Frame {
  host.madeUnder.set(scope, host.doubt);
  return { host, scope, closure, outer: new Map(), results: [], strayed: false };
}

export function executeBlock(frame: Frame, body: Body): Exit {
  for (const statement of body) {
    const exit = execute(frame, statement);
    if (exit) return exit;
  }
  return undefined;
}

export function execute(frame: Frame, statement: Stmt): Exit {
  const { host, scope } = frame;
  switch (statement.kind) {
    case "assign":
      assign(frame, statement);
      break;
    case "update":
      update(frame, statement);
      break;
    case "expression":
      evaluate(host, scope, statement.value);
      break;
    case "import":
      importNames(frame, statement);
      break;
    case "global":
    case "nonlocal":
      for (const name of statement.names) {
        frame.outer.set(name, statement.kind === "global" ? moduleScope(scope) : (scope.parent ?? scope));
      }
      break;
    case "def":
      setName(frame, { name: statement.name, value: decorate(frame, statement) });
      break;
    case "class":
      setName(frame, { name: statement.name, value: defineClass(frame, statement) });
      break;
    case "return":
      frame.results.push(statement.value ? evaluate(host, scope, statement.value) : null);
      return "return";
    case "break":
    case "continue":
      return statement.kind;
    case "if":
      return branch(frame, statement);
    case "for":
    case "while":
      return loop(frame, statement);
    case "block":
      if (statement.body.length === 0) executeInDoubt(frame, statement.alternatives);
      return executeBlock(frame, statement.body);
    case "invalid":
      executeInDoubt(frame, statement.body);
      break;
    default:
  }
  return undefined;
}

function isCode(value: Value): boolean {
  return (
    is(value, "function", "namespace", "partial") ||
    (is(value, "external") && /^(cuda|roc|numba|np|math)(\.n?jit)?$/.test(value.path))
  );
}

function setName({ host, scope, outer }: Frame, binding: Binding): void {
  const owner = outer.get(binding.name) ?? scope;
  const inDoubt = host.doubt > (host.madeUnder.get(owner) ?? 0);
  const before = inDoubt ? owner.history.get(binding.name)?.at(-1)?.binding : undefined;
  if (before && isCode(before.value)) return;
  const differs =
    before && !isCode(binding.value) && attempt(() => equal(before.value, binding.value)) !== true;
  bind(owner, differs ? { name: binding.name, value: unknown } : binding, ++host.time);
}

function assign(frame: Frame, { targets, value: expression, comment }: StmtOf<"assign">): void {
  const { host, scope } = frame;
  const time = host.time;
  const [first] = targets;
  const name = first?.kind === "name" ? first.name : undefined;
  let value =
    expression.kind === "lambda" && name !== undefined
      ? defineFunction(host, frame.closure, lambdaDefinition(expression, name))
      : evaluate(host, scope, expression);
  if (
    name !== undefined &&
    is(value, "type") &&
    value.type.kind === "struct" &&
    value.type.name === anonymousRecord
  ) {
    value = { kind: "type", type: { ...value.type, name } };
  }
  for (const target of targets) {
    unpack(host, scope, target, value, (bound, part) => {
      const source = target.kind === "name" ? { expression, comment, scope, time } : undefined;
      setName(frame, { name: bound, value: part, source });
      if (!scope.parent && is(part, "function"))
        host.kernels.findLast((kernel) => kernel.function === part)?.aliases.push(bound);
    });
  }
}

function update(frame: Frame, { target, operator, value }: StmtOf<"update">): void {
  const { host, scope } = frame;
  const before = evaluate(host, scope, target);
  const after = attempt(() => binary(operator, before, evaluate(host, scope, value))) ?? unknown;
  if (is(before, "array") && before.shape.length > 0) {
    host.steps -= before.places.length;
    if (!isCertain(host, before) || !attempt(() => (fill(before, after), true))) spoil(before);
    return;
  }
  // `+=` changes a list in place, for its other names too.
  spoil(before);
  unpack(host, scope, target, after, (name, part) => setName(frame, { name, value: part }));
}

export function importNames(frame: Frame, { module, names }: StmtOf<"import">): void {
  const { host, scope } = frame;
  for (const { path, alias } of names) {
    const root = path.split(".")[0] ?? path;
    if (module !== undefined && path === "*") {
      scope.stars.push(host.importName(scope, module));
      continue;
    }
    const imported =
      module === undefined
        ? host.importName(scope, alias ? path : root)
        : host.importName(scope, module, path);
    setName(frame, {
      name: alias ?? root,
      get value() {
        return imported.value;
      },
      get source() {
        return imported.source;
      },
    });
  }
}

/** A decorator that is not understood is taken to keep the function's meaning. */
function decorate({ host, scope, closure }: Frame, definition: StmtOf<"def">): Value {
  const plain = defineFunction(host, closure, definition);
  if (host.neighbourDepth === 0) host.defined.push(plain);
  return definition.decorators.reduceRight((inner: UserFunction, decorator) => {
    const call = { args: [inner], keywords: new Map<string, Value>() };
    const result = attempt(() => callValue(host, evaluate(host, scope, decorator), call));
    if (is(result, "function") && (result.jit ?? !inner.jit)) return result;
    if (!inner.jit && host.neighbourDepth === 0) host.wrapped.push(inner);
    return inner;
  }, plain);
}

function defineClass({ host, scope, closure }: Frame, definition: StmtOf<"class">): Value {
  const members = newScope(scope.file, scope);
  const frame = newFrame(host, members, closure);
  const fields: string[] = [];
  let count = 0n;
  for (const statement of definition.body) {
    const [name] =
      statement.kind === "declare" && statement.target.kind === "name"
        ? [statement.target.name]
        : namesBoundBy(statement);
    if (name !== undefined && "annotation" in statement && statement.annotation) fields.push(name);
    if (name !== undefined && statement.kind === "assign" && isEnumAuto(statement.value))
      setName(frame, { name, value: count + 1n });
    else execute(frame, statement);
    const last = name === undefined ? undefined : members.history.get(name)?.at(-1)?.binding.value;
    if (typeof last === "bigint") count = last;
  }
  return { kind: "namespace", name: definition.name, scope: members, fields, definition };
}

function isEnumAuto(value: Expr): boolean {
  return value.kind === "call" && "name" in value.callee && value.callee.name === "auto";
}

function executeInDoubt(frame: Frame, body: Body): Exit {
  frame.host.doubt++;
  const exit = executeBlock(frame, body);
  frame.host.doubt--;
  if (exit === "break" || exit === "continue") frame.strayed = true;
  return exit;
}

function branch(frame: Frame, { condition, body, otherwise }: StmtOf<"if">): Exit {
  const { host, scope } = frame;
  const taken = attempt(() => truthOf(evaluate(host, scope, condition)));
  if (taken === undefined) {
    const exits = [executeInDoubt(frame, body), executeInDoubt(frame, otherwise)];
    return exits.every((exit) => exit === "return") ? "return" : undefined;
  }
  if (host.neighbourDepth === 0) host.skipped.set(taken ? otherwise : body, scope);
  return executeBlock(frame, taken ? body : otherwise);
}

function loop(frame: Frame, statement: StmtOf<"for" | "while">): Exit {
  const { host, scope, strayed } = frame;
  const items =
    statement.kind === "for" ? attempt(() => itemsOf(evaluate(host, scope, statement.iterable))) : undefined;
  const advance = (turn: number): boolean | undefined => {
    if (statement.kind !== "for") return attempt(() => truthOf(evaluate(host, scope, statement.condition)));
    const item = items?.[turn];
    if (item !== undefined)
      unpack(host, scope, statement.target, item, (name, value) => setName(frame, { name, value }));
    return items && item !== undefined;
  };
  frame.strayed = false;
  let exit: Exit;
  let goesOn: boolean | undefined = true;
  for (let turn = 0; goesOn && exit !== "break" && exit !== "return"; turn++) {
    goesOn = host.steps-- > 0 ? advance(turn) : undefined;
    if (goesOn) exit = executeBlock(frame, statement.body);
    if (frame.strayed) goesOn = undefined;
  }
  if (goesOn === undefined) {
    forget(frame, [statement]);
    executeInDoubt(frame, statement.body);
  }
  frame.strayed = strayed;
  if (goesOn === false) return executeBlock(frame, statement.otherwise);
  return goesOn && exit === "return" ? exit : undefined;
}

/** Makes unknown whatever these statements may set or change. */
function forget(frame: Frame, body: Body): void {
  const { host, scope } = frame;
  for (const statement of statementsInScope(body)) {
    if (statement.kind === "def" || statement.kind === "class") continue;
    const targets =
      statement.kind === "assign" ? statement.targets : statement.kind === "update" ? [statement.target] : [];
    for (const target of targets)
      if (target.kind !== "name" || statement.kind === "update") spoilTarget(host, scope, target);
    for (const name of namesBoundBy(statement))
      bind(frame.outer.get(name) ?? scope, { name, value: unknown }, ++host.time);
  }
}

/** Gives a parameter with no argument its default, or else an unknown value. `stack` holds the calls under way. */
export function callFunction(
  host: Host,
  callee: UserFunction,
  { args, keywords }: Arguments,
  stack: UserFunction[],
): Value {
  const { definition, defaults } = callee;
  if (callee.jit?.kernel || host.steps <= 0 || stack.length >= maxCallDepth) {
    args.forEach(spoil);
    return unknown;
  }
  host.called.add(definition);
  host.steps -= definition.body.length;
  const frame = newFrame(host, newScope(callee.scope.file, callee.scope));
  const unused = new Map(keywords);
  let position = 0;
  for (const { name, rest } of definition.parameters) {
    let value: Value | undefined;
    if (rest === "*") [value, position] = [tuple(args.slice(position)), Infinity];
    else if (rest === "**") value = { kind: "dict", entries: [...unused] };
    else value = position < args.length ? args[position++] : keywords.get(name);
    if (value === undefined && !keywords.has("**")) value = defaults.get(name)?.value;
    unused.delete(name);
    setName(frame, { name, value: value === undefined ? unknown : value });
  }
  stack.push(callee);
  if (executeBlock(frame, definition.body) !== "return") frame.results.push(null);
  stack.pop();
  const [only = null] = frame.results;
  return frame.results.length === 1 ? only : (frame.results.findLast(isCode) ?? unknown);
}
