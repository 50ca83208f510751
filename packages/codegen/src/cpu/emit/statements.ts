import { required } from "@warploom/ir";
import type { Block, Expr, Fail, If, Stmt } from "../../core/ir.ts";
import { alwaysLeaves, expressionsOf } from "../../core/walk.ts";
import type { Side } from "../lanes/flow.ts";
import { anyLane, restrict } from "../lanes/masks.ts";
import type { Key } from "../lanes/state.ts";
import { isUniform, negation, vectorOf, type Value } from "../lanes/value.ts";
import type { VariableSet } from "../plan/liveness.ts";
import { withAddress } from "./addresses.ts";
import { atomic } from "./atomics.ts";
import type { Context } from "./context.ts";
import { isHarmlessBlock, isHarmlessStatement, isWorthCopying } from "./costs.ts";
import { evaluate } from "./expressions.ts";
import { emitFor, emitWhile } from "./loops.ts";
import { store } from "./memory.ts";
import { emitFailure, emitPrint, insist } from "./report.ts";

/** Writes nested statements. */
type BlockWriter = (block: Block) => void;

function among(live: VariableSet): (key: Key) => boolean {
  return (key) => typeof key === "number" && live.has(key);
}

function fail(context: Context, stmt: Fail): void {
  const values = stmt.values.map((value) => evaluate(context, value));
  emitFailure(context, { owner: stmt, stmt, lanes: context.flow.state.mask, values });
}

/** A failure ends the launch, so after this the mask is the one from before. */
function failIf(context: Context, test: Value, stmt: Fail): void {
  const { flow } = context;
  const { state } = flow;
  const mask = restrict(flow, state.mask, vectorOf(flow, test));
  insist(context, negation(flow.fn, anyLane(flow, mask)), () => {
    flow.state = { ...state, mask };
    fail(context, stmt);
  });
  flow.state = state;
  flow.learn(test, false);
}

function branch(
  context: Context,
  test: Value,
  sides: Pick<If, "then" | "otherwise">,
  live: VariableSet,
  write: BlockWriter,
): void {
  const side = (block: Block): Side => ({ write: () => write(block), harmless: isHarmlessBlock(block) });
  const worthCopying = !isUniform(test) && isWorthCopying([...sides.then, ...sides.otherwise]);
  context.flow.branch(test, {
    then: side(sides.then),
    otherwise: side(sides.otherwise),
    isLive: among(live),
    worthCopying,
  });
}

/** Says whether it has written the statements that follow too. */
function emitIf(context: Context, stmt: If, rest: Block, write: BlockWriter): boolean {
  const { liveness } = context.plan;
  const { then, otherwise } = stmt;
  const test = evaluate(context, stmt.test);
  const [first] = then;
  if (!isUniform(test) && first?.kind === "fail" && otherwise.length === 0) {
    failIf(context, test, first);
    return false;
  }
  // After an early exit the rest is in effect the other side, and can share its copy without masks.
  const last = rest.at(-1);
  if (last && !isUniform(test) && (alwaysLeaves(then) || alwaysLeaves(otherwise))) {
    const extend = (side: Block): Block => (alwaysLeaves(side) ? side : [...side, ...rest]);
    branch(context, test, { then: extend(then), otherwise: extend(otherwise) }, liveness.after(last), write);
    return true;
  }
  branch(context, test, stmt, liveness.after(stmt), write);
  return false;
}

/** Says whether it has written the statements that follow too. */
export function emitStatement(context: Context, stmt: Stmt, rest: Block, write: BlockWriter): boolean {
  const { flow } = context;
  const value = (expr: Expr): Value => evaluate(context, expr);
  flow.fn.origins = [stmt.at];
  switch (stmt.kind) {
    case "if":
      return emitIf(context, stmt, rest, write);
    case "for":
      emitFor(context, stmt, write);
      break;
    case "while":
      emitWhile(context, stmt, write);
      break;
    case "assign": {
      const result = value(stmt.value);
      flow.state.variables.set(stmt.target.id, result);
      break;
    }
    case "store": {
      const stored = value(stmt.value);

      withAddress(context, stmt.access, value, (address) => store(context, address, stored));
      break;
    }
    case "atomic": {
      const [operand, expected] = [value(stmt.value), stmt.expected && value(stmt.expected)];
      withAddress(context, stmt.access, value, (address) => {
        const old = atomic(context, stmt, address, operand, expected);
        if (stmt.result) flow.state.variables.set(stmt.result.id, required(old));
      });
      break;
    }
    case "return":
      context.onReturn?.();
      flow.jump(stmt.kind);
      break;
    case "break":
    case "continue":
      flow.jump(stmt.kind);
      break;
    case "fence":
      // A block runs on one core, in order.
      if (stmt.scope !== "block") flow.fn.emit("fence seq_cst");
      break;
    case "print":
      emitPrint(context, stmt, expressionsOf(stmt).map(value));
      break;
    case "fail":
      fail(context, stmt);
      flow.state.lanes = "gone";
      break;
    default:
      throw new Error(`Internal error: a ${stmt.kind} statement reached a lane group.`);
  }
  return false;
}

/** Writes statements that hold no barrier, for one lane group. */
export function emitLaneBlock(context: Context, block: Block): void {
  const { flow, plan } = context;
  const write: BlockWriter = (nested) => emitLaneBlock(context, nested);
  for (const [index, stmt] of block.entries()) {
    if (!flow.running) return;
    if (flow.state.lanes === "maybe" && !isHarmlessStatement(stmt)) {
      return flow.ifAnyLane(
        () => write(block.slice(index)),
        among(plan.liveness.after(required(block.at(-1)))),
      );
    }
    if (emitStatement(context, stmt, stmt.kind === "if" ? block.slice(index + 1) : [], write)) return;
  }
}
