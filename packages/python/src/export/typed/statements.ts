import { familyOf, required, type ast, type NumberType, type typed } from "@warploom/ir";
import { assign, cast, compact, literal, name, operation } from "../../translate/build.ts";
import { keep } from "./expressions.ts";
import { isInMemory, replacePart, writeStore } from "./memory.ts";
import { unwidened, writeTest } from "./numbers.ts";
import { tidy } from "./tidy.ts";
import { apart, asVariable, each, exact, hasEffects, inType, type Writer } from "./writer.ts";

export function writeBlock(writer: Writer, body: readonly typed.Stmt[]): ast.Stmt[] {
  return tidy(apart(writer, () => writer.statements(body)).before, writer);
}

export function writeStatements(writer: Writer, body: readonly typed.Stmt[]): void {
  for (const statement of body) {
    const first = writer.out.length;
    const last = writeStatement(writer, statement);
    if (last) writer.out.push(last);
    const start = writer.out[first];
    if (start && statement.annotations) writer.out[first] = { ...start, annotations: statement.annotations };
  }
}

const unlabelled = "The condition does not hold.";

function writeStatement(writer: Writer, node: typed.Stmt): ast.Stmt | undefined {
  const { at } = node;
  switch (node.kind) {
    case "Assign":
      return writeAssignment(writer, node);
    case "TempStore":
      keep(writer, node.id, node.value, true);
      return undefined;
    case "MaybeUnused": {
      const value = writer.write(node.value).expr;
      return hasEffects([value]) ? { kind: "MaybeUnused", value, at } : undefined;
    }
    case "If":
      return {
        kind: "If",
        test: writeTest(writer, node.test),
        body: writeBlock(writer, node.body),
        otherwise: writeBlock(writer, node.otherwise),
        at,
      };
    case "For":
      return writeFor(writer, node);
    case "While": {
      const { before, result: test } = apart(writer, () => writeTest(writer, node.test));
      const body = writeBlock(writer, node.body);
      if (before.length === 0) return { kind: "While", test, body, at };
      const leave: ast.Stmt = {
        kind: "If",
        test: operation("not", [test], at),
        body: [{ kind: "Break", at }],
        otherwise: [],
        at,
      };
      return { kind: "While", test: literal(true, at), body: [...before, leave, ...body], at };
    }
    case "Return":
      return compact({ kind: "Return", value: node.value && asVariable(writer, node.value), at });
    case "Barrier": {
      const isEveryLane = node.mask?.kind === "Const" && node.mask.value === String(2 ** 32 - 1);
      return compact({
        kind: "Barrier",
        scope: node.scope,
        mask: node.mask && !isEveryLane ? exact(writer, node.mask).expr : undefined,
        at,
      });
    }
    case "Print": {
      const values = each(
        writer,
        node.items.filter((part) => typeof part !== "string"),
        exact,
      );
      return {
        kind: "Print",
        items: node.items.map((part) =>
          typeof part === "string" ? { kind: "Text", text: part, at } : required(values.shift()),
        ),
        at,
      };
    }
    case "Raise": {
      const [, exception = "RuntimeError", message = node.message] =
        /^(?:(\w+Error|Exception)(?:: |$))?([^]*)/.exec(node.message) ?? [];
      return {
        kind: "Raise",
        exception: builtinErrors.test(exception) ? exception : "RuntimeError",
        message,
        at,
      };
    }
    case "CheckError":
      return compact({
        kind: "Assert",
        test: writeTest(writer, node.test),
        message: node.raise.message === unlabelled ? undefined : node.raise.message,
        at,
      });
    case "Break":
    case "Continue":
    case "Fence":
      return node;
  }
}

const builtinErrors =
  /^((Arithmetic|Assertion|Index|NotImplemented|Overflow|Runtime|Type|Value|ZeroDivision)Error|Exception)$/;

function writeAssignment(writer: Writer, node: typed.Assign): ast.Stmt | undefined {
  const { target, value, at } = node;
  if (isInMemory(target)) return void writeStore(writer, node);
  // Python's variables are unset until they are set.
  if (value.kind === "BadValue") return undefined;
  if (target.kind !== "Name") return replacePart(writer, target, inType(writer, value).expr, at);
  const [variable, written] = [name(writer.variableName(target.id), target.at), asVariable(writer, value)];
  return written.kind === "Name" && written.name === variable.name
    ? undefined
    : assign(variable, written, at);
}

function writeFor(writer: Writer, { target, start, stop, step, body, at }: typed.For): ast.Stmt {
  const variable = name(writer.variableName(target.id), at);
  const [first, last, by] = each(writer, [start, stop, step].map(unwidened), exact);
  const is = (bound: ast.Expr | undefined, value: string): boolean =>
    bound?.kind === "Const" && bound.value === value;
  const bounds = {
    start: is(first, "0") && is(by, "1") ? undefined : first,
    stop: required(last),
    step: is(by, "1") ? undefined : by,
  };
  const { name: type } = target.type as NumberType;
  const narrowing = familyOf(target.type) === "uint" ? [assign(variable, cast(type, variable, at), at)] : [];
  return compact({
    kind: "For",
    name: variable.name,
    ...bounds,
    body: [...narrowing, ...writeBlock(writer, body)],
    at,
  });
}
