import type * as ast from "../ast.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { printType } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import { types } from "../types.ts";
import { attributeOf, inferSubscript } from "./access.ts";
import { after, tupleOf } from "./build.ts";
import { construct, inferCall, reinterpret } from "./calls.ts";
import { convert, settle, truth } from "./convert.ts";
import { inferAllocation, inferAtomic, inferWarp } from "./cooperation.ts";
import { isLiteral, readLiteral } from "./literals.ts";
import { applyMath } from "./math.ts";
import { constantArray, inferName } from "./names.ts";
import { applyOperator, inferBoolOp, inferIfElse } from "./operators.ts";
import type { Scope } from "./scope.ts";
import { giveUp, type Operand } from "./session.ts";
import { resolveType } from "./type-names.ts";

/** Every back end recurses over the tree, so its depth is bounded here, once. */
const maxDepth = 500;

export function descend<T>(scope: Scope, at: Origin, work: () => T): T {
  if (++scope.session.depth > maxDepth) {
    refuse("unsupported", `This nests more than ${maxDepth} deep. Set variables to some of its parts.`, at);
  }
  const result = work();
  scope.session.depth--;
  return result;
}

export function inferExpression(scope: Scope, node: ast.Expr, asCondition: boolean): Operand {
  const { session } = scope;
  if (node.kind === "Port") {
    const value = inferExpression(scope, node.value, asCondition);
    session.ports.set(value, node.at);
    session.recordInput(node.at, value.type);
    return value;
  }
  const at = scope.originOf(node);
  const value = descend(scope, at, () => dispatch(scope, node, asCondition, at));
  if (node.at.output === undefined || scope.home.foreign) return value;
  session.recordOutput(node.at, value.type);
  return { ...value, at: node.at };
}

function dispatch(
  scope: Scope,
  node: Exclude<ast.Expr, ast.Port>,
  asCondition: boolean,
  at: Origin,
): Operand {
  switch (node.kind) {
    case "Name":
      return inferName(scope, node.name, at);
    case "Const":
      return readLiteral(scope.rules, node, at);
    case "Text":
      return refuse("type-mismatch", "A kernel can only print text, or name a field with it.", at);
    case "TypeName":
      return refuse("type-mismatch", `${node.type} is a type, and a value belongs here.`, at);
    case "ConstantArray":
      return constantArray(scope, node, "table", at);
    case "Operation": {
      const args = scope.session.attemptAll(node.args, (arg) => scope.infer(arg, node.op === "not"));
      return applyOperator(scope, node.op, args, at);
    }
    case "MathCall":
      return applyMath(scope, node.name, scope.inferAll(node.args), at);
    case "BoolOp":
      return inferBoolOp(scope, node, asCondition, at);
    case "IfElse":
      return inferIfElse(scope, node, at);
    case "Cast": {
      const value = scope.infer(node.value);
      const type = resolveType(scope, node.type, at);
      return node.reinterpret ? reinterpret(scope, value, type, at) : construct(scope, type, [value], at);
    }
    case "Tuple":
      return tupleOf(
        scope.inferAll(node.items).map((item) => settle(scope, item)),
        at,
      );
    case "FunctionList":
      return functionList(scope, node, at);
    case "Subscript":
      return inferSubscript(scope, node, at);
    case "Attribute":
      return attributeOf(scope, scope.infer(node.value), node.name, at);
    case "Call":
      return inferCall(scope, node, at);
    case "ThreadPosition": {
      const type = node.name === "grid" || node.name === "gridsize" ? scope.session.indexType : types.int32;
      return { kind: "ThreadPosition", type, name: node.name, axis: node.axis, at };
    }
    case "ArrayNewEmpty":
      return inferAllocation(scope, node, at);
    case "Atomic":
      return inferAtomic(scope, node, at);
    case "Warp":
      return inferWarp(scope, node, at);
    case "CountingBarrier": {
      const predicate = truth(scope, scope.infer(node.predicate, true));
      return { kind: "CountingBarrier", type: types.int32, op: node.op, predicate, at };
    }
    case "Cloneable":
      return cloneable(scope, node, at);
    case "Clone":
      return { ...(scope.clones.get(node.id) ?? giveUp()), at };
    case "TempLoad":
      return { ...(scope.temps.get(node.temp.id) ?? giveUp()), at };
    case "Expression": {
      const body = scope.typer.statements(scope, node.body);
      const value = scope.infer(node.value, asCondition);
      return body.length === 0 ? value : after(body, settle(scope, value), at);
    }
    case "BadValue":
      return giveUp();
  }
}

function cloneable(scope: Scope, node: ast.Cloneable, at: Origin): Operand {
  scope.clones.delete(node.id);
  const value = scope.infer(node.value);
  if (isLiteral(value) || value.kind === "Const") {
    scope.clones.set(node.id, value);
    return value;
  }
  const { type } = value;
  const id = scope.ids.take(node.id);
  scope.clones.set(node.id, { kind: "Clone", type, id, at });
  return { kind: "Cloneable", type, id, value, at };
}

function functionList(scope: Scope, node: ast.FunctionList, at: Origin): typed.Expr {
  const type = resolveType(scope, node.signature, at);
  if (type.kind !== "function") {
    refuse(
      "type-mismatch",
      `A function list needs a signature such as float64(int32), not ${printType(type)}.`,
      at,
    );
  }
  if (node.items.length === 0) refuse("type-mismatch", "A function list needs at least one function.", at);
  return tupleOf(
    scope.session.attemptAll(node.items, (item) => convert(scope, scope.infer(item), type)),
    at,
  );
}
