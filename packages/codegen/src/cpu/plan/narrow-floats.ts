import { assign, constant, convert } from "../../core/build.ts";
import type { Expr, Kernel } from "../../core/ir.ts";
import { assignedBy, rewriteBlock, walkBlock } from "../../core/walk.ts";
import { mapKernelExpressions } from "./queries.ts";

function asFloat32(expr: Expr): Expr | undefined {
  if (expr.kind === "convert" && expr.value.type === "float32") return expr.value;
  const exact = expr.kind === "const" && Object.is(Math.fround(Number(expr.value)), expr.value);
  return exact ? constant(expr.value, "float32") : undefined;
}

/**
 * Keeps in float32 the float64 variables that only ever hold a float32 value, as `best = math.inf` does when the
 * rest of a kernel is float32. No result changes, and twice as many lanes fit a register.
 */
export function narrowFloats(kernel: Kernel): Kernel {
  const narrow = new Map<number, boolean>();
  walkBlock(kernel.body, (stmt) => {
    for (const { id, type } of assignedBy(stmt)) {
      if (type === "float64")
        narrow.set(id, narrow.get(id) !== false && stmt.kind === "assign" && !!asFloat32(stmt.value));
    }
  });
  const body = rewriteBlock(kernel.body, (stmt) => {
    const value = stmt.kind === "assign" && narrow.get(stmt.target.id) && asFloat32(stmt.value);
    return value ? assign({ ...stmt.target, type: "float32" }, value, stmt.at) : stmt;
  });
  return mapKernelExpressions({ ...kernel, body }, (expr) =>
    expr.kind === "variable" && narrow.get(expr.id) ? convert({ ...expr, type: "float32" }, "float64") : expr,
  );
}
