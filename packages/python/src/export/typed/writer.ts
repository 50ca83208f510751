import {
  walk,
  type ast,
  type NumberType,
  type Origin,
  type Program,
  type StructType,
  type Type,
  type typed,
} from "@warploom/ir";
import { nodesIn } from "../../print/rewrite.ts";
import { assign, cast, name } from "../../translate/build.ts";
import type { NamedConstants } from "./constants.ts";
import type { Magnitudes } from "./magnitudes.ts";

/** An expression for Numba, and how far what Numba makes of it is from what the graph means. */
export interface Written {
  readonly expr: ast.Expr;
  /** The type that Numba gives a number. An int32 that Numba may have widened counts as int64. */
  readonly held?: NumberType;
  /** It has the right value only after a cast to the graph's type. */
  readonly needsCast?: boolean;
}

/** What the functions of one program share. */
export interface Shared {
  readonly program: Program;
  readonly constants: NamedConstants;
  /** The names of the module's constants that have been written. */
  readonly usedConstants: Set<string>;
  functionName(id: string): string;
  /** The function that calls a function value, which is its index among the program's. */
  dispatcher(type: Type): string;
  constantArray(id: string): string;
  /** A type's text, in which a struct is a record dtype. */
  typeText(type: Type): string;
  /** The named tuple that holds a struct by value. */
  tupleClass(type: StructType): string;
}

/** The state of writing one function. */
export interface Writer extends Shared {
  readonly magnitudes: Magnitudes;
  /** The statements so far. An expression adds here what has to run before it. */
  out: ast.Stmt[];
  /** What each temporary and clone stands for. */
  readonly kept: Map<string, Written>;
  /** The variables that the writer made up. */
  readonly temporaries: Set<string>;
  variableName(id: string): string;
  fresh(base: string): string;
  write(node: typed.Expr): Written;
  statements(body: readonly typed.Stmt[]): void;
}

function castTo(type: Type, { expr }: Written): Written {
  return type.kind === "number" ? { expr: cast(type.name, expr, expr.at), held: type } : { expr };
}

/** With the right value, in whatever type. */
export function exact(writer: Writer, node: typed.Expr): Written {
  const written = writer.write(node);
  return written.needsCast ? castTo(node.type, written) : written;
}

/** With the right value and the graph's type. */
export function inType(writer: Writer, node: typed.Expr): Written {
  const written = writer.write(node);
  const differs = node.type.kind === "number" && written.held?.name !== node.type.name;
  return written.needsCast || differs ? castTo(node.type, written) : written;
}

/** As a variable, a parameter or a result holds it: in its type, but that an int32 may be widened. */
export function asVariable(writer: Writer, node: typed.Expr): ast.Expr {
  return (node.type.kind === "number" && node.type.name === "int32" ? exact : inType)(writer, node).expr;
}

export function temporary(writer: Writer, hint: string, value: ast.Expr): ast.Expr {
  const variable = name(writer.fresh(hint), value.at);
  writer.temporaries.add(variable.name);
  writer.out.push(assign(variable, value, value.at));
  return variable;
}

/** For a value that is read more than once. */
export function reusable(writer: Writer, hint: string, value: ast.Expr): ast.Expr {
  const isPath = nodesIn([value]).every(
    ({ kind }) => kind === "Name" || kind === "Const" || kind === "Attribute" || kind === "Subscript",
  );
  return isPath ? value : temporary(writer, hint, value);
}

/** The statements that `work` adds, which stay out of the function's. */
export function apart<T>(writer: Writer, work: () => T): { readonly before: ast.Stmt[]; readonly result: T } {
  const { out } = writer;
  const before: ast.Stmt[] = (writer.out = []);
  const result = work();
  writer.out = out;
  return { before, result };
}

export function hasEffects(nodes: readonly (ast.Expr | ast.Stmt)[]): boolean {
  let found = false;
  walk(
    nodes,
    ({ kind }) =>
      (found ||= kind === "Call" || kind === "Atomic" || kind === "Warp" || kind === "CountingBarrier"),
  );
  return found;
}

/** Writes operands so that the statements which a later one needs do not overtake an earlier one. */
export function inOrder(writer: Writer, operands: readonly (() => Written)[]): Written[] {
  const results: Written[] = [];
  for (const operand of operands) {
    const { before, result } = apart(writer, operand);
    for (const [i, earlier] of before.length > 0 ? results.entries() : []) {
      const isOvertaken =
        earlier.expr.kind !== "Const" &&
        earlier.expr.kind !== "Name" &&
        hasEffects([...before, earlier.expr]);
      if (isOvertaken) results[i] = { ...earlier, expr: temporary(writer, "operand", earlier.expr) };
    }
    writer.out.push(...before);
    results.push(result);
  }
  return results;
}

export function each(
  writer: Writer,
  nodes: readonly typed.Expr[],
  write: (writer: Writer, node: typed.Expr) => Written | ast.Expr,
): ast.Expr[] {
  const written = inOrder(
    writer,
    nodes.map((node) => (): Written => {
      const result = write(writer, node);
      return "expr" in result ? result : { expr: result };
    }),
  );
  return written.map(({ expr }) => expr);
}

export function call(callee: string, args: readonly ast.Expr[], at: Origin): ast.Expr {
  return { kind: "Call", callee: name(callee, at), args, at };
}
