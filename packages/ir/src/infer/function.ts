/** Types one function for one list of parameter types. */
import { DiagnosticError, refuse, type Diagnostic, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import type * as typed from "../typed.ts";
import { tupleType, voidType, type Type } from "../types.ts";
import { walk } from "../walk.ts";
import { tupleOf } from "./build.ts";
import { convert, describe, unifyAll } from "./convert.ts";
import { inferExpression } from "./expressions.ts";
import { Liveness } from "./liveness.ts";
import { refuseRecursion } from "./names.ts";
import { Scope, type PendingReturn, type Typer } from "./scope.ts";
import { exactKey, followUp, type Session, type Specialisation, type SpecialiseRequest } from "./session.ts";
import { inferReturn, inferStatements } from "./statements.ts";
import { resolveType } from "./type-names.ts";

export const typer: Typer = { expression: inferExpression, statements: inferStatements, specialise };

function specialise({ session, home }: Scope, request: SpecialiseRequest, at: Origin): Specialisation {
  const { definition, parameters, result, yieldsSelf } = request;
  const { active, specialisations } = session;
  if (active.includes(definition)) {
    refuseRecursion(
      [...active.slice(active.indexOf(definition)), definition].map(({ name }) => name),
      at,
    );
  }
  const key = [...parameters.map(exactKey), result && exactKey(result), yieldsSelf ?? false].join("\n");
  const known = specialisations.get(definition) ?? new Map<string, Specialisation>();
  specialisations.set(definition, known);
  const found = known.get(key) ?? typeFunction(session, request);
  known.set(key, found);
  if (found.function) return found;
  const entersForeign = request.home.foreign && !home.foreign;
  throw new DiagnosticError(
    found.diagnostics.map((problem) => (entersForeign ? atCall(problem, definition.name, at) : problem)),
  );
}

function atCall(problem: Diagnostic, name: string, at: Origin): Diagnostic {
  return problem === followUp ? problem : { ...problem, message: `In ${name}: ${problem.message}`, ...at };
}

/** A parameter with no type is one whose lack has been reported. */
export function typeFunction(
  session: Session,
  request: Omit<SpecialiseRequest, "parameters"> & { readonly parameters: readonly (Type | undefined)[] },
): Specialisation {
  const { definition, home, captures } = request;
  const scope = new Scope(session, home, typer, new Liveness(definition.body));
  const at = scope.originOf(definition);
  const mark = session.diagnostics.length;
  const names = [...captures, ...definition.parameters.map(({ name }) => name)];
  const parameters = names.flatMap((name, index) => {
    const type = request.parameters[index];
    const variable = type && scope.variable(name, type);
    const frozen =
      index < captures.length
        ? "belongs to the enclosing function, so an inner one cannot change it."
        : undefined;
    scope.environment.set(name, variable ? { kind: "variable", variable, frozen } : { kind: "failed" });
    const declared = definition.parameters[index - captures.length];
    if (type && declared && !home.foreign) session.recordOutput({ output: "value", ...declared.at }, type);
    return variable ? [variable] : [];
  });
  scope.self = request.yieldsSelf ? names[0] : undefined;
  session.active.push(definition);
  const body = inferStatements(scope, definition.body);
  const fallsOff = scope.reachable;
  if (fallsOff) session.attempt(() => inferReturn(scope, undefined, body, at));
  session.active.pop();
  const failed = (): boolean => session.diagnostics.length > mark || parameters.length < names.length;
  const result = failed() ? undefined : session.attempt(() => finishReturns(scope, request, at));
  if (!result || failed())
    return { raises: false, diagnostics: [...session.diagnostics.splice(mark), followUp] };
  if (fallsOff && result.kind === "void") body.pop();
  const { locals, temps, raises } = survey(scope, body, parameters);
  const { name, annotations } = definition;
  const typed = {
    id: session.ids.take(name),
    name,
    parameters,
    locals,
    temps,
    result,
    body,
    at,
    ...(annotations && { annotations }),
  };
  session.functions.set(typed.id, typed);
  return { function: typed, raises, diagnostics: [] };
}

/** Converts every returned value to one type, and yields the function's result. */
function finishReturns(
  scope: Scope,
  request: Pick<SpecialiseRequest, "definition" | "result">,
  at: Origin,
): Type {
  const { definition } = request;
  const { name } = definition;
  const given = scope.returns.flatMap(({ value }) => (value ? [value] : []));
  const written = definition.result;
  const declared =
    request.result ??
    (written === undefined ? undefined : scope.outside(() => resolveType(scope, written, at)));
  const [first] = given;
  if (
    first &&
    (declared?.kind === "void" || (definition.role === "kernel" && scope.session.active.length === 0))
  ) {
    const why =
      definition.role === "kernel"
        ? "A kernel returns no value. Store it in an array instead."
        : `${name} is declared void.`;
    scope.mismatch(first, `This returns ${describe(first.type)}. ${why}`);
  }
  // A returned view keeps the memory space that it has.
  const values =
    declared && declared.kind !== "array"
      ? given.map((value) => convert(scope, value, declared))
      : first
        ? unifyAll(scope, given, "The result")
        : [];
  const result = values[0]?.type ?? declared ?? voidType;
  let next = 0;
  for (const pending of scope.returns) {
    pending.replace(finalReturn(scope, pending, pending.value && values[next++], result, name));
  }
  const self = scope.returns[0]?.self?.type;
  return !self ? result : result.kind === "void" ? self : tupleType([self, result]);
}

function finalReturn(
  scope: Scope,
  { self, at }: PendingReturn,
  value: typed.Expr | undefined,
  result: Type,
  name: string,
): typed.Stmt {
  if (!value && result.kind !== "void") {
    // Numba compiles this too, and fails only if the path is taken.
    if (scope.rules === "numba")
      return { kind: "Raise", message: `${name} ended without returning a value.`, at };
    refuse(
      "missing-return",
      `${name} returns ${describe(result)}, but one path through it returns nothing. Add a Return there.`,
      at,
    );
  }
  const whole = self && value ? tupleOf([self, value], at) : (self ?? value);
  return { kind: "Return", ...(whole && { value: whole }), at };
}

/** Reads the final tree, since trial passes over loops leave variables that nothing uses. */
function survey(
  scope: Scope,
  body: readonly typed.Stmt[],
  parameters: readonly typed.Variable[],
): Pick<typed.FunctionDef, "locals" | "temps"> & { readonly raises: boolean } {
  const locals = new Set<typed.Variable>();
  const temps = new Map<string, typed.Temp>();
  let raises = false;
  walk(body, (node) => {
    if (node.kind === "Name") locals.add(required(scope.variables.get(node.id), `the variable ${node.id}`));
    if (node.kind === "TempStore") temps.set(node.id, { kind: "Temp", id: node.id, type: node.value.type });
    raises ||= node.kind === "Raise" || node.kind === "Propagate";
  });
  for (const parameter of parameters) locals.delete(parameter);
  return { locals: [...locals], temps: [...temps.values()], raises };
}
