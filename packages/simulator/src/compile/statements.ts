import { printReal, required, type NumberType, type typed } from "@warploom/ir";
import { suspend, type Eval } from "../machine/code.ts";
import { toReal } from "../machine/values.ts";
import type { Int } from "../numbers/integer.ts";
import { compileStore, compileUpdate, isInMemory } from "./access.ts";
import type { Builder } from "./builder.ts";
import { compileBarrier } from "./cooperation.ts";
import { branchTest, compileFor, compileWhile } from "./loops.ts";

const maxPrintedLines = 10_000;

export function compileStatement(b: Builder, node: typed.Stmt): void {
  switch (node.kind) {
    case "Assign":
      if (node.target.kind === "Name")
        return b.set(b.variable("Name", node.target.id), recorded(b, node, assigned(b, node.value)));
      return isInMemory(node.target) ? compileStore(b, node) : compileUpdate(b, node);
    case "TempStore":
      return b.set(b.variable("TempLoad", node.id), b.expression(node.value));
    case "MaybeUnused":
      return b.perform(b.expression(node.value));
    case "If":
      return branch(b, node);
    case "For":
      return compileFor(b, node);
    case "While":
      return compileWhile(b, node);
    case "Break":
      return b.jump(required(b.jumps).leave);
    case "Continue":
      return b.jump(required(b.jumps).repeat);
    case "Return":
      return leave(b, node);
    case "Barrier":
      return compileBarrier(b, node);
    case "Fence": {
      const { ordering, races } = b.launch;
      return b.perform((thread) => races && ordering.fence(thread, node.scope));
    }
    case "Print":
      return print(b, node);
    case "Raise":
      return b.perform(raise(b, node));
    case "CheckError": {
      const [test, fail] = [b.expression(node.test), raise(b, node.raise)];
      return b.perform((thread) => test(thread) === 0 && fail(thread));
    }
  }
}

/** Where paths meet, inference copies a variable into one of a wider type. If it was unassigned, so is the copy. */
function assigned(b: Builder, node: typed.Expr): Eval<ReturnType<Eval> | undefined> {
  if (node.kind === "BadValue") return () => undefined;
  const value = b.expression(node);
  if (node.kind !== "Promotion" || node.value.kind !== "Name") return value;
  const source = b.variable("Name", node.value.id);
  return (thread) => (thread.registers[source] === undefined ? undefined : value(thread));
}

function recorded(b: Builder, node: typed.Assign, value: ReturnType<typeof assigned>): typeof value {
  const observe = !b.frame.blame && b.launch.recorder.assignmentObserver(node.at, node.value.type, b.loops);
  if (!observe) return value;
  return (thread) => {
    const result = value(thread);
    if (result !== undefined) observe(thread, result);
    return result;
  };
}

function branch(b: Builder, node: typed.If): void {
  const [otherwise, end] = [b.label(), b.label()];
  b.jumpUnless(branchTest(b, node, b.expression(node.test)), otherwise);
  b.block(node.body);
  if (node.otherwise.length > 0) b.jump(end);
  b.place(otherwise);
  b.block(node.otherwise);
  b.place(end);
}

function leave(b: Builder, node: typed.Return): void {
  const { exit, fn } = b.frame;
  const value = node.value && b.expression(node.value);
  if (exit) {
    if (value) b.set(exit.result, value);
    return b.jump(exit.label);
  }
  const [state, at] = [fn.body.includes(node) ? "finished" : "returned", b.origin(node)] as const;
  b.emit(() => (thread) => {
    value?.(thread);
    thread.state = state;
    thread.returnedAt = at;
    return suspend;
  });
}

function print(b: Builder, { items }: typed.Print): void {
  const { launch } = b;
  const values = b.operands<Int>(items.filter((item) => typeof item !== "string"));
  const words = items.map((item): Eval<string> => {
    if (typeof item === "string") return () => item;
    const value = required(values.shift());
    return (thread) => printReal(toReal(value(thread), item.type), item.type as NumberType);
  });
  b.perform((thread) => {
    const line = words.map((word) => word(thread)).join(" ");
    if (launch.printed.length < maxPrintedLines) launch.printed.push(line);
    else launch.printedMore = true;
  });
}

function raise(b: Builder, node: typed.Raise): Eval<never> {
  const { findings } = b.launch;
  const at = b.origin(node);
  return (thread) =>
    findings.stop("assertion", at, thread, (who) => ({
      message: `An assertion failed in ${who}${node.message ? `: ${node.message}` : "."}`,
    }));
}
