/** Gathers what a kernel reaches. */
import { required } from "../invariant.ts";
import type * as typed from "../typed.ts";
import { sameType, type FunctionType } from "../types.ts";
import { walk } from "../walk.ts";
import { refuseRecursion } from "./names.ts";
import type { Session } from "./session.ts";

type Linked = Pick<typed.ProgramData, "functions" | "functionValues" | "allocations" | "constants">;

export function link(session: Session, kernel: typed.FunctionDef): Linked {
  const values = new Map<string, FunctionType>();
  const allocations = new Set<string>();
  const constants = new Set<string>();
  const reached = new Map<typed.FunctionDef, typed.Expr[]>([[kernel, []]]);
  const functionOf = (id: string): typed.FunctionDef =>
    required(session.functions.get(id), `the function ${id}`);
  for (const [{ body }, uses] of reached) {
    walk(body, (node) => {
      if (node.kind === "ArrayNewEmpty") allocations.add(node.allocation);
      if (node.kind === "ConstantArray") constants.add(node.constant);
      if (node.kind === "FunctionValue") values.set(node.callee, node.type);
      if (node.kind === "NativeFunctionCall" || "callee" in node) uses.push(node);
      if ("callee" in node && !reached.has(functionOf(node.callee))) reached.set(functionOf(node.callee), []);
    });
  }
  const calleesOf = (use: typed.Expr): string[] =>
    use.kind === "NativeFunctionCall"
      ? [...values].flatMap(([id, type]) => (sameType(type, use.function.type) ? [id] : []))
      : "callee" in use
        ? [use.callee]
        : [];
  const ordered = new Set<typed.FunctionDef>();
  const visit = (path: readonly typed.FunctionDef[], caller: typed.FunctionDef): void => {
    for (const use of required(reached.get(caller))) {
      for (const callee of calleesOf(use).map(functionOf)) {
        if (path.includes(callee))
          refuseRecursion(
            [...path.slice(path.indexOf(callee)), callee].map(({ name }) => name),
            use.at,
          );
        if (!ordered.has(callee)) visit([...path, callee], callee);
      }
    }
    if (caller !== kernel) ordered.add(caller);
  };
  visit([kernel], kernel);
  return {
    functions: [...ordered],
    functionValues: [...values.keys()],
    allocations: [...allocations].map((id) => required(session.allocations.get(id))),
    constants: [...session.constantData.values()].filter(({ id }) => constants.has(id)),
  };
}
