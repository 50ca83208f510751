import { required } from "@warploom/ir";
import type { Block, For, Variable, While } from "../../core/ir.ts";
import { between, contains, hull, sum, wholeRange, type Interval } from "../../core/ranges/interval.ts";
import { assignedBy, walkBlock } from "../../core/walk.ts";
import { compare } from "../../llvm/arithmetic.ts";
import { LoopMemory, writeLoop, type Loop } from "../lanes/loop.ts";
import { operate } from "../lanes/operations.ts";
import type { Key } from "../lanes/state.ts";
import type { Value } from "../lanes/value.ts";
import { hasFirst, hasNext } from "../plan/divergence.ts";
import type { VariableSet } from "../plan/liveness.ts";
import { jumpsOut } from "../plan/queries.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { failedChunk, insist } from "./report.ts";

function describe({ flow, plan, loops }: Context, stmt: For | While): Omit<Loop, "iteration"> {
  const changed: Variable[] = [];
  const ownLevel = plan.blockLevel.has(stmt);
  walkBlock(
    stmt.body,
    (nested) => plan.blockLevel.has(nested) === ownLevel && changed.push(...assignedBy(nested)),
  );
  const among = (live: VariableSet): Map<Key, Value["type"]> =>
    new Map(changed.filter(({ id }) => live.has(id)).map(({ id, type }) => [id, type]));
  if (!loops.has(stmt)) loops.set(stmt, [new LoopMemory(), new LoopMemory()]);
  const memory = required(loops.get(stmt))[flow.state.mask ? 1 : 0];
  const carried = among(plan.liveness.before(stmt));
  return { memory, carried, atContinue: carried, results: among(plan.liveness.after(stmt)) };
}

export function emitWhile(context: Context, stmt: While, writeBlock: (block: Block) => void): void {
  const { fn } = context.flow;
  writeLoop(context.flow, {
    ...describe(context, stmt),
    iteration({ leaveUnless, body }) {
      // The thread that this one waits for may have failed.
      if (context.plan.spins)
        insist(context, compare(fn, "eq", failedChunk(fn), 0), () => fn.emit("ret i32 1"));
      leaveUnless(evaluate(context, stmt.test));
      body(() => writeBlock(stmt.body), jumpsOut(stmt.body, ["continue"]));
    },
  });
}

export function emitFor(context: Context, stmt: For, writeBlock: (block: Block) => void): void {
  const { flow } = context;
  const { counter } = stmt;
  const { type } = counter;
  const named = (role: string, value: Value): Variable => {
    const variable = { ...counter, id: -3 * counter.id - (role === "stop" ? 1 : 2) };
    flow.state.variables.set(variable.id, value);
    return variable;
  };
  const [start, stop, step] = [stmt.start, stmt.stop, stmt.step].map((bound) => evaluate(context, bound)) as [
    Value,
    Value,
    Value,
  ];
  const [stopName, stepName] = [named("stop", stop), named("step", step)];
  const direction = step.range.min > 0n ? "lt" : step.range.max < 0n ? "gt" : undefined;
  const span = hull(start.range, stop.range);
  const inside: Interval =
    direction === "gt"
      ? between(span.min + 1n, start.range.max)
      : step.range.min >= 0n
        ? between(start.range.min, span.max - 1n)
        : span;
  const beyond = hull(start.range, sum(inside, step.range));
  // Where the counter cannot overflow, one comparison at the top does for all.
  const simpleTest = contains(wholeRange(type), beyond) ? direction : undefined;
  const within = (range: Interval): Value => {
    const value = { ...flow.read(counter.id, type), range: range.min <= range.max ? range : span };
    flow.state.variables.set(counter.id, value);
    return value;
  };

  const loop = describe(context, stmt);
  const atTop = simpleTest ? beyond : span;
  flow.state.variables.set(counter.id, start);
  within(atTop);
  const iteration: Loop["iteration"] = ({ leaveUnless, body }) => {
    const current = within(atTop);
    if (simpleTest) leaveUnless(operate(flow, simpleTest, current, stop));
    else leaveUnless(evaluate(context, hasFirst(counter, stopName, stepName)));
    const kept = within(inside);
    body(() => writeBlock(stmt.body), jumpsOut(stmt.body, ["continue"]));
    if (!simpleTest && flow.running) leaveUnless(evaluate(context, hasNext(counter, stopName, stepName)));
    if (!flow.running) return;
    flow.state.variables.set(counter.id, operate(flow, "add", kept, step));
    within(atTop);
  };
  writeLoop(flow, { ...loop, carried: new Map([...loop.carried, [counter.id, type]]), iteration });
}
