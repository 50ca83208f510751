import { refuse, type ast } from "@warploom/ir";
import { printExpression } from "@warploom/python";
import { updateSymbol } from "../catalog/assignment.ts";
import { ifSet } from "../catalog/define.ts";
import { graphLimits } from "../document/limits.ts";
import type { Id, Input } from "../document/types.ts";
import { bodiesOf } from "../formula/bodies.ts";
import { printParameters } from "../formula/parameters.ts";
import { noteOf, type Builder, type Draft } from "./builder.ts";
import { itemsDraft, ValueRaiser } from "./values.ts";

/** Makes one node of each statement, in the same order and with the same names. */
export class StatementRaiser {
  private readonly builder: Builder;
  private readonly values: ValueRaiser;
  private depth = 0;

  constructor(builder: Builder) {
    this.builder = builder;
    this.values = new ValueRaiser(builder);
  }

  stack(statements: readonly ast.Stmt[]): Id[] {
    const [first] = statements;
    if (first && this.depth > graphLimits.frameDepth) {
      refuse(
        "graph-limit",
        `Frames nest more than ${graphLimits.frameDepth} deep. Move some into a device function.`,
        first.at,
      );
    }
    this.depth++;
    const ids = statements.map((statement) => {
      this.builder.line = statement.at.line;
      const note = noteOf(statement);
      const old = this.builder.reuse?.statement(statement);
      const { type, settings, inputs } = old?.unchanged ?? this.draft(statement);
      const id = old?.id ?? this.builder.around.nextId(type);
      const stacks = Object.fromEntries(bodiesOf(statement).map(([name, body]) => [name, this.stack(body)]));
      return this.builder.add(
        { type, settings, inputs, stacks, ...ifSet("note", note) },
        statement.at.line,
        id,
      );
    });
    this.depth--;
    return ids;
  }

  private optional(expression: ast.Expr | undefined): Input | undefined {
    return expression && this.values.value(expression);
  }

  private draft(statement: ast.Stmt): Draft {
    const { values } = this;
    switch (statement.kind) {
      case "Assign":
        return this.result(statement.value, statement.target) ?? this.assignment(statement, "=");
      case "AugAssign":
        return this.assignment(statement, updateSymbol(statement.op));
      case "MaybeUnused":
        return (
          this.result(statement.value) ?? {
            type: "evaluate",
            inputs: { value: values.value(statement.value) },
          }
        );
      case "If":
        return {
          type: "if",
          inputs: { condition: values.value(statement.test) },
        };
      case "For":
        return {
          type: "for",
          settings: { name: statement.name },
          inputs: {
            start: this.optional(statement.start),
            stop: values.value(statement.stop),
            step: this.optional(statement.step),
          },
        };
      case "While":
        return {
          type: "while",
          inputs: { condition: values.value(statement.test) },
        };
      case "Break":
        return { type: "break" };
      case "Continue":
        return { type: "continue" };
      case "Return":
        return { type: "return", inputs: { value: this.optional(statement.value) } };
      case "Barrier":
        if (statement.scope === "warp")
          return { type: "warpBarrier", inputs: { mask: this.optional(statement.mask) } };
        return { type: "barrier", settings: { scope: statement.scope } };
      case "Fence":
        return { type: "fence", settings: { scope: statement.scope } };
      case "Print":
        return { type: "print", ...itemsDraft(statement.items, values) };
      case "Assert":
        return {
          type: "assert",
          settings: { message: statement.message },
          inputs: { condition: values.value(statement.test) },
        };
      case "Raise":
        return { type: "raise", settings: { exception: statement.exception, message: statement.message } };
      case "Closure": {
        const { name, parameters, result } = statement.function;
        return {
          type: "closure",
          settings: { name, parameters: printParameters(parameters), returns: result },
        };
      }
      case "TempStore":
        throw new Error("Internal error: temporaries become variables before a function is raised.");
    }
  }

  private assignment({ target, value }: ast.Assign | ast.AugAssign, operator: string): Draft {
    const { values } = this;
    if (target.kind !== "Subscript") {
      return {
        type: "set",
        settings: { name: printList(target), operator },
        inputs: { value: values.value(value) },
      };
    }
    const inputs = {
      array: values.value(target.value),
      index: values.index(target.indices),
      value: values.value(value),
    };
    return { type: "store", settings: { operator }, inputs };
  }

  /** A value with effects is a statement of its own, if it is all that the source's statement evaluates. */
  private result(value: ast.Expr, target?: ast.Expr): Draft | undefined {
    const { values } = this;
    if (target?.kind === "Subscript") return undefined;
    const result = target && printList(target);
    switch (value.kind) {
      case "ArrayNewEmpty":
        if (target?.kind !== "Name") return undefined;
        return {
          type: value.space,
          settings: { name: result, dtype: value.dtype },
          inputs: { shape: printList(value.shape) },
        };
      case "Atomic": {
        const inputs = {
          array: values.value(value.array),
          index: values.index(value.indices),
          expected: this.optional(value.expected),
          value: values.value(value.value),
        };
        return { type: `atomic.${value.op}`, settings: { result }, inputs };
      }
      case "CountingBarrier":
        return {
          type: "countingBarrier",
          settings: { operation: value.op, result },
          inputs: { predicate: values.value(value.predicate) },
        };
      case "Call": {
        if (target && !(value.callee.kind === "Name" && this.builder.around.hasEffects(value.callee.name)))
          return undefined;
        const draft = values.call(value, values, "statement");
        return { ...draft, settings: { ...draft.settings, result } };
      }
      default:
        return undefined;
    }
  }
}

/** A tuple without its brackets, as people write a target or a shape. */
function printList(expression: ast.Expr): string {
  const bare = expression.kind === "Tuple" && expression.items.length > 1;
  return bare
    ? expression.items.map((item) => printExpression(item)).join(", ")
    : printExpression(expression);
}
