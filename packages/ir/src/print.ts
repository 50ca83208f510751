/** The typed AST as text for people: Python's syntax, with every type and conversion in view. */
import { axisNames } from "./gpu-operations.ts";
import { printDim3 } from "./launch.ts";
import { operators } from "./operations.ts";
import { printType } from "./type-syntax.ts";
import type * as typed from "./typed.ts";
import type { Type } from "./types.ts";
import { walk } from "./walk.ts";

interface PrintedProgram {
  readonly text: string;
  /** The graph nodes on each line, the first line first. */
  readonly nodes: readonly (readonly string[])[];
}

export function printProgram(program: typed.ProgramData): string {
  return printProgramLines(program).text;
}

export function printProgramLines(program: typed.ProgramData): PrintedProgram {
  const lines: Line[] = [];
  const add = (text: string): number => lines.push({ text, nodes: [] });
  add(
    `# rules: ${program.rules}${program.fastmath ? ", fastmath" : ""}${program.block ? `, block ${printDim3(program.block)}` : ""}`,
  );
  for (const { id, type } of [...program.constants, ...program.allocations]) add(`@${id}: ${describe(type)}`);
  for (const definition of [...program.functions, program.kernel]) {
    const parameters = definition.parameters.map(({ id, type }) => `${id}: ${describe(type)}`);
    add("");
    const keyword = definition === program.kernel ? "kernel" : "def";
    lines.push(
      lineOf(
        `${keyword} ${definition.id}(${parameters.join(", ")}) -> ${describe(definition.result)}:`,
        definition,
        [],
      ),
    );
    for (const { id, type } of definition.locals) add(`    ${id}: ${describe(type)}`);
    for (const line of block(definition.body)) lines.push(line);
  }
  return { text: lines.map(({ text }) => `${text}\n`).join(""), nodes: lines.map(({ nodes }) => nodes) };
}

interface Line {
  readonly text: string;
  readonly nodes: readonly string[];
}

function lineOf(
  text: string,
  { at }: Pick<typed.Stmt, "at">,
  parts: readonly (typed.Expr | typed.Stmt)[],
): Line {
  const nodes = new Set([at.node]);
  walk(parts, (part) => nodes.add(part.at.node));
  return { text, nodes: [...nodes].filter((node) => node !== undefined) };
}

function describe(type: Type): string {
  if (type.kind !== "array" || type.space === "global") return printType(type);
  return `${type.space} ${printType(type)}${type.shape ? ` of ${type.shape.join("×")}` : ""}`;
}

function block(body: readonly typed.Stmt[]): Line[] {
  const lines = body.length > 0 ? body.flatMap(statement) : [{ text: "pass", nodes: [] }];
  return lines.map((line) => ({ ...line, text: `    ${line.text}` }));
}

function statement(node: typed.Stmt): Line[] {
  const simple = (text: string): Line[] => [lineOf(text, node, [node])];
  switch (node.kind) {
    case "Assign":
      return simple(`${value(node.target)} = ${value(node.value)}`);
    case "TempStore":
      return simple(`%${node.id}: ${describe(node.value.type)} = ${value(node.value)}`);
    case "MaybeUnused":
      return simple(value(node.value));
    case "If": {
      const otherwise =
        node.otherwise.length > 0 ? [lineOf("else:", node, []), ...block(node.otherwise)] : [];
      return [lineOf(`if ${value(node.test)}:`, node, [node.test]), ...block(node.body), ...otherwise];
    }
    case "For": {
      const bounds = [node.start, node.stop, node.step];
      return [lineOf(`for ${node.target.id} in range(${list(bounds)}):`, node, bounds), ...block(node.body)];
    }
    case "While":
      return [lineOf(`while ${value(node.test)}:`, node, [node.test]), ...block(node.body)];
    case "Break":
    case "Continue":
      return simple(node.kind.toLowerCase());
    case "Return":
      return simple(node.value ? `return ${value(node.value)}` : "return");
    case "Barrier":
      return simple(`barrier.${node.scope}(${node.mask ? value(node.mask) : ""})`);
    case "Fence":
      return simple(`fence.${node.scope}()`);
    case "Print":
      return simple(
        `print(${node.items.map((item) => (typeof item === "string" ? JSON.stringify(item) : value(item))).join(", ")})`,
      );
    case "Raise":
      return simple(`raise ${JSON.stringify(node.message)}`);
    case "CheckError":
      return simple(`assert ${value(node.test)}, ${JSON.stringify(node.raise.message)}`);
  }
}

type Part = typed.Expr | typed.Slice | typed.DataPointer;

const list = (items: readonly Part[]): string => items.map(value).join(", ");

function operand(node: typed.Expr): string {
  return ["Operation", "BoolOp", "IfElse"].includes(node.kind) ? `(${value(node)})` : value(node);
}

function value(node: Part): string {
  switch (node.kind) {
    case "Name":
      return node.id;
    case "Const":
      return node.type.name === "bool" ? node.value : `${node.value}:${node.type.name}`;
    case "BadValue":
      return "unset";
    case "Operation": {
      const { symbol } = operators[node.op];
      const args = node.args.map(operand);
      return args.length === 1
        ? `${symbol}${node.op === "not" ? " " : ""}${args.join()}`
        : args.join(` ${symbol} `);
    }
    case "BoolOp":
      return `${operand(node.left)} ${node.op} ${operand(node.right)}`;
    case "IfElse":
      return `${operand(node.then)} if ${operand(node.test)} else ${operand(node.otherwise)}`;
    case "Cast":
    case "Coercion":
    case "Promotion":
    case "Bitcast":
      return `${node.kind.toLowerCase()}<${printType(node.type)}>(${value(node.value)})`;
    case "Tuple":
      return `(${list(node.items)}${node.items.length === 1 ? "," : ""})`;
    case "TupleItem":
      return `${operand(node.value)}[${value(node.index)}]`;
    case "Complex":
      return `complex(${list([node.real, node.imag])})`;
    case "ComplexAttribute":
      return `${operand(node.value)}.${node.part}`;
    case "ComplexConjugate":
      return `conjugate(${value(node.value)})`;
    case "StructVariable":
      return `${node.type.name}(${list(node.fields)})`;
    case "StructAttribute":
      return `${operand(node.value)}.${node.field}`;
    case "DataPointer":
      return `${operand(node.array)}[${list(node.indices)}]`;
    case "Dereference":
      return value(node.pointer);
    case "Slice":
      return [node.start, node.stop, ...(node.step ? [node.step] : [])]
        .map((bound) => (bound ? ` ${value(bound)} ` : ""))
        .join(":")
        .trim();
    case "ArrayNew":
      return `view ${operand(node.array)}[${list(node.axes)}]`;
    case "ArrayNewEmpty":
      return `@${node.allocation}`;
    case "ConstantArray":
      return `@${node.constant}`;
    case "ShapeAttribute":
      return `${operand(node.array)}.shape[${node.axis}]`;
    case "ArrayAttribute":
      return `${operand(node.array)}.${node.attribute === "size" ? "size" : `strides[${node.axis}]`}`;
    case "NativeCall":
    case "ExtensionMethod":
    case "UserNode":
      return `${node.callee}(${list(node.args)})`;
    case "Closure":
      return `closure ${node.type.name}(${list(node.captures)})`;
    case "ClosureCall":
      return `${node.callee}(${[`*${value(node.closure)}`, ...node.args.map(value)].join(", ")})`;
    case "FunctionValue":
      return `&${node.callee}`;
    case "NativeFunctionCall":
      return `${operand(node.function)}(${list(node.args)})`;
    case "MathCall":
    case "LLVMIntrinsic":
    case "LLVMExternalFunction":
    case "LLMacro":
      return `${node.name}(${list(node.args)})`;
    case "Propagate":
      return `try ${value(node.call)}`;
    case "ThreadPosition":
      return node.name === "laneid" ? node.name : `${node.name}.${axisNames[node.axis]}`;
    case "Atomic":
      return `atomic.${node.op}(${list([node.pointer, ...(node.expected ? [node.expected] : []), node.value])})`;
    case "Warp":
      return `warp.${node.op}(${list(node.args)})`;
    case "CountingBarrier":
      return `barrier.${node.op}(${value(node.predicate)})`;
    case "Cloneable":
      return `(%${node.id} := ${value(node.value)})`;
    case "Clone":
    case "TempLoad":
      return `%${node.id}`;
    case "Expression":
      return `{ ${[...node.body.flatMap(statement).map(({ text }) => text.trim()), value(node.value)].join("; ")} }`;
  }
}
