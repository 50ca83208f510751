/** Finds float32 data that Numba's rules widen to float64 although nobody asked for float64. */
import {
  children,
  constValue,
  diagnostic,
  isInteger,
  partType,
  printReal,
  walk,
  type Origin,
  type Program,
  type Type,
  type typed,
  type TypedNode,
} from "@warploom/ir";
import type { Finding } from "../results.ts";
import { Facts } from "./facts.ts";
import { originKey } from "./findings.ts";

const precisionOf = (type: Type): string | undefined =>
  type.kind === "number" ? partType(type).name : undefined;
const isDouble = (node: TypedNode): boolean => "type" in node && precisionOf(node.type) === "float64";

/** These yield float64 only where the user's data or types say so. */
const deliberate = new Set<TypedNode["kind"]>([
  "Cast",
  "Bitcast",
  "Dereference",
  "StructAttribute",
  "Atomic",
  "UserNode",
  "NativeFunctionCall",
  "LLMacro",
  "LLVMIntrinsic",
  "LLVMExternalFunction",
]);

function isWidening(node: TypedNode): node is typed.Conversion {
  const unasked = node.kind === "Coercion" || node.kind === "Promotion";
  return (
    unasked && isDouble(node) && precisionOf(node.value.type) === "float32" && node.value.kind !== "Const"
  );
}

function isStatement(node: TypedNode): boolean {
  return !("type" in node) && node.kind !== "DataPointer" && node.kind !== "Slice";
}

/** The findings that need no launch. */
export function staticFindings(program: Program): Finding[] {
  if (program.rules !== "numba") return [];
  const intent = new Intent(program);
  const found = new Map<string, Finding>();
  const library = new Set<string>();
  for (const fn of [program.kernel, ...program.functions.toReversed()]) {
    const visit = (node: TypedNode, statement: TypedNode): void => {
      if (node.kind === "UserNode" || (library.has(fn.id) && "callee" in node)) library.add(node.callee);
      const within = isStatement(node) ? node : statement;
      for (const child of children(node)) visit(child, within);
      // One for each statement: the first widening causes the rest.
      const key = originKey(within.at);
      const finding =
        found.has(key) || library.has(fn.id) ? undefined : intent.promotionAt(node, fn, within.at);
      if (finding) found.set(key, finding);
    };
    for (const statement of fn.body) visit(statement, statement);
  }
  return [...found.values()];
}

/** Follows float64 values back, to tell those that the user asked for from those that a literal or an integer caused. */
class Intent {
  private readonly program: Program;
  private readonly facts = new Map<typed.FunctionDef, Facts>();
  private readonly calls: { caller: typed.FunctionDef; callee: string; args: readonly typed.Expr[] }[] = [];

  constructor(program: Program) {
    this.program = program;
    for (const caller of [program.kernel, ...program.functions]) {
      walk(caller.body, (node) => {
        if ("callee" in node && "args" in node)
          this.calls.push({ caller, callee: node.callee, args: node.args });
      });
    }
  }

  promotionAt(node: TypedNode, fn: typed.FunctionDef, statement: Origin): Finding | undefined {
    const operands = this.operandsOf(node, fn);
    const widened = (node.kind === "Assign" ? [node.value] : operands).find(isWidening);
    if (!widened || (node.kind === "Assign" && widened.kind !== "Promotion")) return undefined;
    const others = operands.filter((operand) => !isWidening(operand));
    if (others.some((other) => this.asksForDouble(other, fn))) return undefined;
    const cause = others[0] && this.factsOf(fn).resolve(others[0]);
    // Comparing with a constant that float32 holds exactly gives the same answer, and compilers narrow it again.
    const exact =
      cause?.kind === "Const" && Math.fround(Number(constValue(cause))) === Number(constValue(cause));
    if (exact && node.kind === "Operation" && node.type.name === "bool") return undefined;
    const [narrow, wide] =
      widened.type.kind === "number" && widened.type.name === "complex128"
        ? ["complex64", "complex128"]
        : ["float32", "float64"];
    const message =
      `${narrow} data is widened to ${wide} here, ${explain(cause, fn)}. Most GPUs compute in float64 far more slowly. ` +
      `Wrap that value in float32(…), or switch to the gpu rules, which never widen unasked.`;
    const placed = node.at.node !== undefined || node.at.line !== undefined;
    return diagnostic("warning", "float64-promotion", message, placed ? node.at : statement);
  }

  /** The values that inference brought to one type here. */
  private operandsOf(node: TypedNode, fn: typed.FunctionDef): readonly TypedNode[] {
    if (node.kind === "Operation" || node.kind === "MathCall") return node.args;
    if (node.kind === "IfElse") return [node.then, node.otherwise];
    return node.kind === "Assign" ? this.factsOf(fn).sourcesOf(node.target) : [];
  }

  private factsOf(fn: typed.FunctionDef): Facts {
    const facts = this.facts.get(fn) ?? new Facts(fn, fn === this.program.kernel);
    this.facts.set(fn, facts);
    return facts;
  }

  private asksForDouble(start: TypedNode, fn: typed.FunctionDef): boolean {
    const reached = new Map([[start, fn]]);
    for (const [node, owner] of reached) {
      if (!("type" in node) || (node.type.kind !== "tuple" && !isDouble(node))) continue;
      if (deliberate.has(node.kind)) return true;
      for (const [value, from] of this.valuesThroughCalls(node, owner)) {
        // An argument or a result is coerced only to a type that is declared.
        if (value.kind === "Coercion") return true;
        reached.set(value, from);
      }
      const sources = this.factsOf(owner).sourcesOf(node);
      if (!("callee" in node)) for (const next of [...children(node), ...sources]) reached.set(next, owner);
    }
    return false;
  }

  /** What a call returns, or what is passed for a parameter, each with the function that holds it. */
  private valuesThroughCalls(node: TypedNode, fn: typed.FunctionDef): [TypedNode, typed.FunctionDef][] {
    const found: [TypedNode, typed.FunctionDef][] = [];
    const callee = "callee" in node && this.program.functions.find(({ id }) => id === node.callee);
    if (callee) {
      walk(callee.body, (inner) => {
        if (inner.kind === "Return" && inner.value) found.push([inner.value, callee]);
      });
    }
    const position = fn.parameters.findIndex(({ id }) => node.kind === "Name" && id === node.id);
    for (const { caller, callee: id, args } of position < 0 ? [] : this.calls) {
      // A closure's captures come before its arguments.
      const argument = id === fn.id ? args.at(position - fn.parameters.length) : undefined;
      if (argument) found.push([argument, caller]);
    }
    return found;
  }
}

function explain(cause: TypedNode | undefined, fn: typed.FunctionDef): string {
  if (cause?.kind === "Const") {
    return `because under Numba's rules ${cause.name ?? `the literal ${printReal(constValue(cause))}`} has 64 bits`;
  }
  if (cause?.kind === "For" || (cause && "type" in cause && isInteger(cause.type))) {
    return "because it meets an integer of 32 or 64 bits";
  }
  const variable =
    cause?.kind === "Name" && [...fn.parameters, ...fn.locals].find(({ id }) => id === cause.id);
  if (!variable) return "because it meets a float64 value that comes from a literal or an integer";
  return fn.parameters.includes(variable)
    ? `because the argument ${variable.name} is float64`
    : `because ${variable.name} is float64, as a variable that starts from a plain literal is`;
}
