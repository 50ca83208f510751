/** A graph's wires carry no types, text, None or library functions, so a callee that is given one is copied for it. */
import { isLibraryPath } from "../host/externals.ts";
import { bind, newScope } from "../host/scope.ts";
import { is, type UserFunction, type Value } from "../host/values.ts";
import { namesBoundBy, statementsInScope, type Expr } from "../syntax/tree.ts";
import { hostValue, outerValue, type Context } from "./context.ts";

const copies = new WeakMap<UserFunction, Map<string, UserFunction>>();

function isAbstract(value: Value | undefined): value is Value {
  if (is(value, "external"))
    return isLibraryPath(value.path) && !/^cuda\.(laneid|\w+\.[xyz])$/.test(value.path);
  return value === null || typeof value === "string" || is(value, "type");
}

/** `args` follows the callee's parameters, with a gap where a default applies. The copy lacks the fixed parameters. */
export function specialise(
  context: Context,
  callee: UserFunction,
  args: readonly (Expr | undefined)[],
): UserFunction {
  const { definition, defaults, scope: outer } = callee;
  const assigned = new Set(statementsInScope(definition.body).flatMap(namesBoundBy));
  const fixed = new Map<string, Value>();
  definition.parameters.forEach(({ name }, i) => {
    const argument = args[i];
    const value = !argument
      ? defaults.get(name)?.value
      : argument.kind === "literal"
        ? hostValue(context, argument)
        : outerValue(context, argument);
    if (isAbstract(value) && !assigned.has(name)) fixed.set(name, value);
  });
  if (fixed.size === 0 || callee.jit?.signatures.length) return callee;

  const known = copies.get(callee) ?? new Map<string, UserFunction>();
  copies.set(callee, known);
  const key = JSON.stringify([...fixed]);
  let copy = known.get(key);
  if (!copy) {
    const scope = newScope(outer.file, outer);
    for (const [name, value] of fixed) bind(scope, { name, value });
    const parameters = definition.parameters.filter(({ name }) => !fixed.has(name));
    copy = { ...callee, scope, definition: { ...definition, parameters } };
    known.set(key, copy);
  }
  return copy;
}
