import { axisNames } from "@warploom/ir";
import { position } from "../../core/build.ts";
import type { Expr, Fail, Kernel, Print } from "../../core/ir.ts";
import { rewriteBlock } from "../../core/walk.ts";

/** The line with which an export tells of a failure, since no runtime reads a report for it. */
export function failureLine({ failure, values, at }: Fail): Print {
  const where = (name: "threadIdx" | "blockIdx"): Expr[] =>
    axisNames.map((_, axis) => position(name, axis as 0 | 1 | 2));
  const who = ["in thread", ...where("threadIdx"), "of block", ...where("blockIdx")];
  if (failure.code === "assertion") {
    return {
      kind: "print",
      items: ["Assertion failed", ...who, ...(failure.message ? [`- ${failure.message}`] : [])],
      at,
    };
  }
  const place = failure.array === undefined ? "a tuple" : `axis ${failure.axis} of ${failure.array}`;
  const items = [
    "Index",
    ...values.slice(0, 1),
    `is out of bounds for ${place}, of extent`,
    ...values.slice(1),
    ...who,
  ];
  return { kind: "print", items, at };
}

/** For a target that cannot stop a launch: the thread says what went wrong, and returns. */
export function printFailures(kernel: Kernel): Kernel {
  const body = rewriteBlock(kernel.body, (stmt) =>
    stmt.kind === "fail"
      ? [failureLine(stmt), { kind: "return", values: [], failed: true, at: stmt.at }]
      : stmt,
  );
  return { ...kernel, body };
}
