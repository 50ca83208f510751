/** What can be assigned to: a variable, an array element, or a field or item inside one. */
import { refuse, type Origin } from "../diagnostics.ts";
import type * as typed from "../typed.ts";
import type { ArrayType } from "../types.ts";
import { isRepeatable, store } from "./build.ts";
import type { Scope } from "./scope.ts";

export function rootOf(value: typed.Expr): typed.Expr {
  return value.kind === "StructAttribute" || value.kind === "TupleItem" ? rootOf(value.value) : value;
}

export function requireWritable(array: typed.Expr, at: Origin): void {
  if ((array.type as ArrayType).space === "constant") {
    refuse("type-mismatch", "A constant array is read-only. Pass the data as an argument to change it.", at);
  }
}

/** Checks that a part of a variable, or an element, may be changed, and forgets what was known of its value. */
export function changePlace(scope: Scope, value: typed.Expr, at: Origin): typed.Place {
  const root = rootOf(value);
  if (root.kind === "Dereference") requireWritable(root.pointer.array, at);
  else {
    const binding = root.kind === "Name" && root !== value ? scope.bindingOf(root) : undefined;
    const whole = root.kind === "Name" && root.type.kind === "struct" ? scope.bindingOf(root) : undefined;
    const { variable, frozen } = binding ?? whole ?? {};
    if (!variable) {
      refuse(
        "type-mismatch",
        "Only a variable or an array element can be changed. Set a variable to this value first.",
        at,
      );
    }
    if (frozen) refuse("unsupported", `${variable.name} ${frozen}`, at);
    scope.environment.set(variable.name, { kind: "variable", variable });
  }
  return value as typed.Place;
}

/** The same place, safe to evaluate twice: what is not goes into temporaries, by statements added to `body`. */
export function pinPlace(scope: Scope, body: typed.Stmt[], place: typed.Expr): typed.Expr {
  const pin = (value: typed.Expr, hint: string): typed.Expr =>
    isRepeatable(value) ? value : store(scope, body, value, hint);
  switch (place.kind) {
    case "Dereference": {
      const { pointer } = place;
      const array = pin(pointer.array, "view");
      return {
        ...place,
        pointer: { ...pointer, array, indices: pointer.indices.map((index) => pin(index, "index")) },
      };
    }
    case "StructAttribute":
      return { ...place, value: pinPlace(scope, body, place.value) };
    case "TupleItem":
      return { ...place, value: pinPlace(scope, body, place.value), index: pin(place.index, "index") };
    default:
      return place;
  }
}
