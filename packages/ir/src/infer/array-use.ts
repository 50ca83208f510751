/** Which of a kernel's arrays it may read and write, by following each view back to its parameter. */
import type * as typed from "../typed.ts";
import type { Type } from "../types.ts";
import { children, walk, type TypedNode } from "../walk.ts";
import { rootOf } from "./places.ts";

function holdsArray(type: Type): boolean {
  if (type.kind === "tuple") return type.items.some(holdsArray);
  return type.kind === "closure" ? type.captures.some(holdsArray) : type.kind === "array";
}

/** The holders of views, each with the holders whose views may flow into it. */
class Flows {
  private readonly sources = new Map<string, string[]>();

  add(holder: string, sources: readonly string[]): void {
    if (sources.length > 0) this.sources.set(holder, [...(this.sources.get(holder) ?? []), ...sources]);
  }

  reaching(holder: string): Set<string> {
    const found = new Set([holder]);
    for (const next of found) for (const source of this.sources.get(next) ?? []) found.add(source);
    return found;
  }
}

const [read, written] = ["read", "written"];
const local = (owner: string, id: string): string => `${owner}\n${id}`;

export function arrayUse(
  kernel: typed.FunctionDef,
  { functions, functionValues }: Pick<typed.ProgramData, "functions" | "functionValues">,
): { readonly read: boolean; readonly written: boolean }[] {
  const flows = new Flows();
  const byId = new Map(functions.map((definition) => [definition.id, definition]));
  const calleesOf = (node: TypedNode): readonly string[] =>
    node.kind === "NativeFunctionCall"
      ? functionValues
      : "callee" in node && "args" in node
        ? [node.callee]
        : [];
  for (const { id: owner, body } of [...functions, kernel]) {
    const holders = (node: TypedNode): string[] => {
      if (!("type" in node) || !holdsArray(node.type)) return [];
      if (node.kind === "Name" || node.kind === "TempLoad" || node.kind === "Clone")
        return [local(owner, node.id)];
      const callees = calleesOf(node);
      return callees.length > 0
        ? callees.map((callee) => local(callee, ""))
        : children(node).flatMap(holders);
    };
    const stores = new Set<TypedNode>();
    walk(body, (node) => {
      if (node.kind === "Assign") {
        // An updated place is also the first operand of its value, so it is told apart by the count of its visits.
        const root = rootOf(node.target);
        if (root.kind === "Dereference") {
          stores.add(root);
          flows.add(written, holders(root.pointer.array));
        } else if (root.kind === "Name") flows.add(local(owner, root.id), holders(node.value));
      }
      if (node.kind === "Dereference" && !stores.delete(node)) flows.add(read, holders(node.pointer.array));
      if (node.kind === "Atomic")
        for (const use of [read, written]) flows.add(use, holders(node.pointer.array));
      if (node.kind === "TempStore" || node.kind === "Cloneable")
        flows.add(local(owner, node.id), holders(node.value));
      if (node.kind === "Return" && node.value) flows.add(local(owner, ""), holders(node.value));
      for (const callee of calleesOf(node)) {
        const parameters = byId.get(callee)?.parameters ?? [];
        const { args } = node as typed.Call;
        parameters.forEach(({ id, type }, index) => {
          const source =
            args[index - (parameters.length - args.length)] ?? (node as typed.ClosureCall).closure;
          if (source && holdsArray(type)) flows.add(local(callee, id), holders(source));
        });
      }
    });
  }
  const [reads, writes] = [flows.reaching(read), flows.reaching(written)];
  return kernel.parameters.map(({ id }) => ({
    read: reads.has(local(kernel.id, id)),
    written: writes.has(local(kernel.id, id)),
  }));
}
