import { required } from "@warploom/ir";
import type { Block, For, Variable, While } from "../../core/ir.ts";
import { between, contains, hull, sum, wholeRange, type Interval } from "../../core/ranges/interval.ts";
import { assignedBy, someStmt, walkBlock } from "../../core/walk.ts";
import { compare } from "../../llvm/arithmetic.ts";
import type { Flow } from "../lanes/flow.ts";
import { LoopMemory, writeLoop, type Loop } from "../lanes/loop.ts";
import { operate } from "../lanes/operations.ts";
import type { Key } from "../lanes/state.ts";
import { both, constantValue, isUniform, knownValue, uniform, type Value } from "../lanes/value.ts";
import { hasFirst, hasNext } from "../plan/divergence.ts";
import type { VariableSet } from "../plan/liveness.ts";
import { isLoop, jumpsOut } from "../plan/queries.ts";
import type { Context } from "./context.ts";
import { isHarmless, isWorthCopying, isWorthUnrolling } from "./costs.ts";
import { counterTest } from "./counter-bounds.ts";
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
  if (!loops.has(stmt)) loops.set(stmt, [new LoopMemory(), new LoopMemory(), new LoopMemory()]);
  const memory = required(loops.get(stmt))[flow.state.mask ? 1 : 0];
  const carried = among(plan.liveness.before(stmt));
  return { memory, carried, atContinue: carried, results: among(plan.liveness.after(stmt)) };
}

/** The test that every lane passes, or false where only a vector could tell. */
function allPass(flow: Flow, test: Value): Value {
  if (!test.ramp) return constantValue(false, "bool");
  return isUniform(test)
    ? test
    : { ...uniform(both(flow.fn, test.ramp.when, test.ramp.base)), ifTrue: test.ifTrue };
}

type Head = Pick<Loop, "carried" | "iteration">;

function canRunAhead({ flow }: Context, { body }: For | While): boolean {
  const leaves = jumpsOut(body, ["break"]) || someStmt(body, ({ kind }) => kind === "return");
  return !flow.state.mask && !leaves && !someStmt(body, isLoop) && isWorthCopying(body);
}

/** Writes a quicker copy of a loop, with a stricter test. The loop proper goes on from where the copy stops. */
function runAhead(context: Context, stmt: For | While, loop: Head, stricter: (test: Value) => Value): void {
  writeLoop(context.flow, {
    ...describe(context, stmt),
    memory: required(context.loops.get(stmt))[2],
    carried: loop.carried,
    results: loop.carried,
    iteration: ({ leaveUnless, body }) =>
      loop.iteration({ leaveUnless: (test) => leaveUnless(stricter(test)), body }),
  });
}

/**
 * Where the lanes count up together, a copy of the loop without masks runs for as long as all of them stay in it. The
 * loop proper then has only the ragged end to do. `test` is the one that the loop would make first.
 */
function runTogether(context: Context, stmt: For | While, test: Value, loop: Head): void {
  if (!isUniform(test) && test.ramp && canRunAhead(context, stmt))
    runAhead(context, stmt, loop, (each) => allPass(context.flow, each));
}

/** One thread at a time shares the cost of a check with no other, so a copy of the loop does without. */
function runUnchecked(context: Context, stmt: For, [start, stop]: readonly [Value, Value], loop: Head): void {
  if (context.flow.lanes > 1 || context.plan.blockLevel.has(stmt) || !canRunAhead(context, stmt)) return;
  const test = counterTest(context, stmt, start, stop);
  if (test) runAhead(context, stmt, loop, test);
}

export function emitWhile(context: Context, stmt: While, writeBlock: (block: Block) => void): void {
  const { fn } = context.flow;
  const loop: Loop = {
    ...describe(context, stmt),
    iteration({ leaveUnless, body }) {
      // The thread that this one waits for may have failed.
      if (context.plan.spins)
        insist(context, compare(fn, "eq", failedChunk(fn), 0), () => fn.emit("ret i32 1"));
      leaveUnless(evaluate(context, stmt.test));
      body(() => writeBlock(stmt.body), jumpsOut(stmt.body, ["continue"]));
    },
  };
  if (isHarmless(stmt.test)) runTogether(context, stmt, evaluate(context, stmt.test), loop);
  writeLoop(context.flow, loop);
}

/** With the counter a constant, indices fold, sums keep a range, and a local array can live in registers. */
function unrolled(
  context: Context,
  stmt: For,
  bounds: readonly Value[],
  writeBlock: (block: Block) => void,
): boolean {
  const { flow, plan } = context;
  const [start, stop, step] = bounds.map(knownValue);
  if (start === undefined || stop === undefined || !step || plan.blockLevel.has(stmt)) return false;
  const count = Math.ceil(Number(stop - start) / Number(step));
  const jumps =
    jumpsOut(stmt.body) || someStmt(stmt.body, ({ kind }) => kind === "return" || kind === "fail");
  if (jumps || !isWorthUnrolling(stmt.body, count, flow.state.mask !== undefined)) return false;
  for (let done = 0; done < count && flow.running; done++) {
    flow.state.variables.set(stmt.counter.id, constantValue(start + BigInt(done) * step, stmt.counter.type));
    writeBlock(stmt.body);
  }
  return true;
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
  if (unrolled(context, stmt, [start, stop, step], writeBlock)) return;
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
  const counted = { ...loop, carried: new Map([...loop.carried, [counter.id, type]]), iteration };
  if (simpleTest) runTogether(context, stmt, operate(flow, simpleTest, start, stop), counted);
  if (simpleTest === "lt" && [start, stop, step].every(isUniform))
    runUnchecked(context, stmt, [start, stop], counted);
  writeLoop(flow, counted);
}
