/** What WGSL cannot do, or cannot promise. */
import { diagnostic, type Diagnostic, type Origin, type Program, type ScalarName } from "@warploom/ir";
import type { Kernel } from "../../core/ir.ts";
import { bitsOf } from "../../core/scalars.ts";
import { assignedBy, bodiesOf, expressionsOf, walkBlock, walkExpr } from "../../core/walk.ts";

const mostReported = 8;

/** Each place that needs 64 bits: the arguments first, since the rest often follows from them. */
function widePlaces({ wrapper }: Program, kernel: Kernel): { what: string; type: ScalarName; at: Origin }[] {
  const places = new Map<string, { what: string; type: ScalarName; at: Origin }>();
  const note = (what: string, type: ScalarName, at: Origin): void => {
    const key = at.node ?? `line ${at.line}`;
    if (bitsOf(type) > 32 && !places.has(key)) places.set(key, { what, type, at });
  };
  for (const slot of kernel.slots) {
    const parameter = slot.kind === "value" ? wrapper.parameters[slot.parameter] : undefined;
    if (parameter && "variable" in slot)
      note(`The argument ${parameter.name} is`, slot.variable.type, parameter.at);
  }
  for (const body of bodiesOf(kernel)) {
    walkBlock(body, (stmt) => {
      if ("access" in stmt) note(`The array ${stmt.access.buffer.name} holds`, stmt.access.type, stmt.at);
      for (const expr of expressionsOf(stmt)) {
        walkExpr(expr, (part) => {
          const what = part.kind === "load" ? `The array ${part.access.buffer.name} holds` : "This value is";
          if (part.kind !== "variable") note(what, part.type, part.at ?? stmt.at);
        });
      }
      for (const { type } of assignedBy(stmt)) note("This value is", type, stmt.at);
    });
  }
  return [...places.values()];
}

export function wideValueErrors(program: Program, kernel: Kernel): Diagnostic[] {
  const places = widePlaces(program, kernel);
  if (kernel.indexType === "int64") {
    const message =
      "WGSL has no 64-bit types, and the numba rules make every index int64 and every float literal float64. " +
      "Switch to the gpu rules (--rules gpu), or use another target.";
    return [diagnostic("error", "unsupported", message, places[0]?.at ?? kernel.at)];
  }
  return places.slice(0, mostReported).map(({ what, type, at }) => {
    const message = `${what} ${type}, and WGSL has no 64-bit types. Use ${type.replace("64", "32")}, or a target that has them, such as opencl.`;
    return diagnostic("error", "unsupported", message, at);
  });
}

export function fenceWarning(at: Origin): Diagnostic {
  const message =
    "WGSL has no memory fence, so other threads may see this thread's plain stores in any order. " +
    "Pass the data through atomics, across a barrier, or to a second launch.";
  return diagnostic("warning", "unsupported", message, at);
}
