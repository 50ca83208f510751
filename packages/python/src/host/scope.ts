import type { SourceFile } from "../source/file.ts";
import { exportsName, externalValue } from "./externals.ts";
import { is, type Binding, type Scope } from "./values.ts";

export function newScope(file: SourceFile, parent?: Scope): Scope {
  return { file, parent, history: new Map(), stars: [] };
}

export function bind(scope: Scope, binding: Binding, time = 0): void {
  const history = scope.history.get(binding.name);
  if (history) history.push({ binding, time });
  else scope.history.set(binding.name, [{ binding, time }]);
}

/** The scope's own binding at that time, or else the first one after it. */
export function ownBinding(
  scope: Scope,
  name: string,
  time = Infinity,
  seen = new Set<Scope>(),
): Binding | undefined {
  const history = scope.history.get(name);
  if (history) return (history.findLast((entry) => entry.time <= time) ?? history[0])?.binding;
  seen.add(scope);
  for (const { value: module } of scope.stars.toReversed()) {
    if (is(module, "external") && exportsName(module.path, name)) {
      return { name, value: externalValue(`${module.path}.${name}`) };
    }
    const found =
      is(module, "namespace") && !seen.has(module.scope) && ownBinding(module.scope, name, time, seen);
    if (found) return found;
  }
  return undefined;
}

export function lookUp(scope: Scope, name: string, time = Infinity): Binding | undefined {
  return ownBinding(scope, name, time) ?? (scope.parent && lookUp(scope.parent, name, time));
}

export function moduleScope(scope: Scope): Scope {
  return scope.parent ? moduleScope(scope.parent) : scope;
}
