/** A tile's code: uniform control flow that runs once, around phases that each loop over the lane groups. */
import { required } from "@warploom/ir";
import type { Block, CountingBarrier, Stmt, Variable } from "../../core/ir.ts";
import { between, wholeRange } from "../../core/ranges/interval.ts";
import { assignedBy, someStmt, walkBlock, walkExpressions } from "../../core/walk.ts";
import { binary, compare, emitConvert } from "../../llvm/arithmetic.ts";
import { callIntrinsic } from "../../llvm/math.ts";
import { literal, type Operand } from "../../llvm/values.ts";
import type { Target } from "../lanes/flow.ts";
import { countedLoop, loadFrom, maskBits, maskFromBits, restrict, storeTo } from "../lanes/masks.ts";
import { operate } from "../lanes/operations.ts";
import { copyState } from "../lanes/state.ts";
import {
  affine,
  always,
  baseOf,
  constantValue,
  negation,
  uniform,
  vectorOf,
  type Value,
} from "../lanes/value.ts";
import { isBarrier } from "../plan/queries.ts";
import { paddedThreads, type Context } from "./context.ts";
import { isWorthCopying } from "./costs.ts";
import { insist } from "./report.ts";
import type { Spills } from "./spills.ts";
import { emitLaneBlock, emitStatement } from "./statements.ts";

const returns = (block: Block): boolean => someStmt(block, ({ kind }) => kind === "return");
const word = (value: number): Operand => literal(value, "int64");
/** The spilled bits of the lanes that have not returned. */
const aliveKey = "alive";

export class TileWriter {
  private readonly context: Context;
  private readonly spills: Spills;
  /** The label at the end of the tile. */
  private readonly end: string;
  /** Whether a thread may return while others have phases to go. */
  private readonly tracksReturns: boolean;
  private readonly blockVariables = new Set<number>();
  /** Counts the lanes that are alive, and those whose predicate holds at a counting barrier. */
  private readonly cells: Record<"alive" | "votes", string>;

  constructor(context: Context, spills: Spills) {
    const { flow, plan } = context;
    const { body, slots } = plan.kernel;
    this.context = context;
    this.spills = spills;
    this.end = flow.fn.name("tile_done");
    this.tracksReturns = returns(body.slice(0, body.findLastIndex((stmt) => plan.blockLevel.has(stmt)) + 1));
    for (const slot of slots) if ("variable" in slot) this.blockVariables.add(slot.variable.id);
    for (const stmt of plan.blockLevel) for (const { id } of assignedBy(stmt)) this.blockVariables.add(id);
    this.cells = { alive: flow.fn.hoist("alloca i64", "alive"), votes: flow.fn.hoist("alloca i64", "votes") };
  }

  write(): void {
    const { flow, plan } = this.context;
    const { fn } = flow;
    const { tile } = plan.tiling;
    fn.scoped(() => {
      if (this.tracksReturns) {
        storeTo(fn, this.cells.alive, word(tile[0] * tile[1] * tile[2]));
        this.eachGroup((context) =>
          this.setAlive(context, maskBits(flow, vectorOf(flow, this.exists(context)))),
        );
      }
      this.block(plan.kernel.body);
    });
    if (flow.state.lanes !== "gone") fn.jump(this.end);
    fn.label(this.end);
  }

  private block(block: Block): void {
    const { flow, plan } = this.context;
    let run: Stmt[] = [];
    for (const stmt of block) {
      if (!plan.blockLevel.has(stmt)) {
        run.push(stmt);
        continue;
      }
      if (!flow.running) return;
      if (stmt.kind === "countingBarrier") this.count(run, stmt);
      else this.phase(run);
      run = [];
      if (!isBarrier(stmt)) emitStatement(this.context, stmt, [], (nested) => this.block(nested));
    }
    if (flow.running) this.phase(run);
  }

  private count(run: Block, barrier: CountingBarrier): void {
    const { flow } = this.context;
    const { fn } = flow;
    storeTo(fn, this.cells.votes, word(0));
    this.phase(run, barrier);
    const votes = loadFrom(fn, this.cells.votes, word(0));
    const result = barrier.op === "count" ? votes : compare(fn, barrier.op === "and" ? "eq" : "ne", votes, 0);
    const most = barrier.op === "count" ? paddedThreads(this.context.plan) : 1;
    flow.state.variables.set(barrier.result.id, uniform(emitConvert(fn, result, "int32"), between(0, most)));
  }

  private tally(cell: string, opcode: "add" | "sub", bits: Operand): void {
    const { fn } = this.context.flow;
    storeTo(fn, cell, binary(fn, opcode, loadFrom(fn, cell, bits), callIntrinsic(fn, "ctpop", [bits])));
  }

  private eachGroup(write: (context: Context) => void): void {
    const { flow, plan } = this.context;
    const { fn, lanes, state } = flow;
    const [width, height, depth] = plan.tiling.tile;
    countedLoop(fn, "z", word(0), word(depth), (z) =>
      countedLoop(fn, "y", word(0), word(height), (y) =>
        countedLoop(fn, "group", word(0), word(Math.ceil(width / lanes)), (group) => {
          const x = group.text === "0" ? group : binary(fn, "mul nuw nsw", group, lanes);
          flow.state = copyState(state);
          fn.scoped(() => write({ ...this.context, thread: [x, y, z] }));
          if (flow.state.lanes === "gone") fn.label(fn.name("unreached"));
        }),
      ),
    );
    flow.state = state;
  }

  /** The last group of a row may have lanes beyond the tile. */
  private exists({ flow, plan, thread }: Context): Value {
    const [width] = plan.tiling.tile;
    const { lanes } = flow;
    const x = affine(
      thread[0],
      lanes > 1 ? 1 : 0,
      between(0, Math.ceil(width / lanes) * lanes - 1),
      Math.log2(lanes),
    );
    return operate(flow, "lt", x, constantValue(width, "int64"));
  }

  private setAlive(context: Context, bits: Operand): void {
    this.spills.store(context, aliveKey, uniform(bits));
  }

  private aliveBits(context: Context): Operand {
    return baseOf(this.spills.load(context, aliveKey, "uint64"));
  }

  private isAlive(context: Context): Value {
    const { flow } = context;
    if (!this.tracksReturns) return this.exists(context);
    const bits = this.aliveBits(context);
    const when = compare(flow.fn, "eq", bits, maskBits(flow, undefined));
    if (flow.lanes === 1) return uniform(when);
    const ramp = { base: always, step: 0, when, zeros: 0 };
    return { type: "bool", range: wholeRange("bool"), vector: maskFromBits(flow, bits), ramp };
  }

  private phase(run: Block, barrier?: CountingBarrier): void {
    const { flow } = this.context;
    const { fn } = flow;
    if (run.length === 0) return;
    this.eachGroup((context) => {
      flow.branch(this.isAlive(context), {
        then: { write: () => this.group(context, run, barrier), harmless: false },
        otherwise: { write: () => undefined, harmless: true },
        isLive: () => false,
        worthCopying: isWorthCopying(run),
      });
    });
    if (!this.tracksReturns || !returns(run)) return;
    // What runs once for the block may assume that some thread is there to run it.
    insist(this.context, compare(fn, "ne", loadFrom(fn, this.cells.alive, word(0)), 0), () =>
      fn.jump(this.end),
    );
  }

  private group(context: Context, run: Block, barrier?: CountingBarrier): void {
    const { flow, plan } = context;
    const { fn } = flow;
    const [assigned, touched] = [new Map<number, Variable>(), new Map<number, Variable>()];
    walkBlock(run, (stmt) => assignedBy(stmt).forEach((variable) => assigned.set(variable.id, variable)));
    walkExpressions(run, (expr) => expr.kind === "variable" && touched.set(expr.id, expr));
    const [before, after] = [
      plan.liveness.before(required(run[0])),
      plan.liveness.after(required(run.at(-1))),
    ];
    for (const [id, { type }] of new Map([...touched, ...assigned])) {
      if (before.has(id) && !this.blockVariables.has(id))
        flow.state.variables.set(id, this.spills.load(context, id, type));
    }

    const onReturn = (): void => {
      const leaving = maskBits(flow, flow.state.mask);
      this.setAlive(context, binary(fn, "xor", this.aliveBits(context), leaving));
      this.tally(this.cells.alive, "sub", leaving);
    };
    const entry = copyState(flow.state);
    const traits = { staggered: false, leaky: false };
    const exit: Target = {
      kind: "return",
      name: "return",
      traits,
      carried: new Map(),
      edges: [],
      mask: entry.mask,
    };
    flow.targets.push(exit);
    fn.scoped(() => {
      emitLaneBlock({ ...context, onReturn: this.tracksReturns ? onReturn : undefined }, run);
      if (!flow.running) return;
      fn.origins = [];
      for (const [id, { type }] of assigned) {
        const predicate = barrier?.predicate.kind === "variable" && barrier.predicate.id === id;
        if (predicate) this.vote(flow.read(id, type), barrier);
        else if (after.has(id)) this.spills.store(context, id, flow.read(id, type));
      }
    });
    flow.targets.pop();
    flow.leaveBy(exit.edges);
    const done = fn.name("group_done");
    for (const { resume } of exit.edges) resume(() => fn.jump(done));
    fn.label(done);
    flow.state = entry;
  }

  /** For `and` the votes are those against. */
  private vote(predicate: Value, { op }: CountingBarrier): void {
    const { flow } = this.context;
    const holds = vectorOf(flow, predicate);
    const voters = restrict(flow, flow.state.mask, op === "and" ? negation(flow.fn, holds) : holds);
    this.tally(this.cells.votes, "add", maskBits(flow, voters));
  }
}
