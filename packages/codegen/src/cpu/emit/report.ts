/** The code that writes failures and printed lines to the report, which ../abi.ts describes. */
import type { Block, Fail, Print } from "../../core/ir.ts";
import { isFloat } from "../../core/scalars.ts";
import { expressionsOf, walkBlock } from "../../core/walk.ts";
import { binary, compare, emitConvert } from "../../llvm/arithmetic.ts";
import type { FunctionBuilder } from "../../llvm/builder.ts";
import { literal, scalarOperand, typed, type Operand } from "../../llvm/values.ts";
import { lineHeaderWords, reportWord } from "../abi.ts";
import {
  advance,
  eachLane,
  endLane,
  laneOf,
  loadFrom,
  maskBits,
  storeTo,
  type Mask,
} from "../lanes/masks.ts";
import { baseOf, constantValue, type Value } from "../lanes/value.ts";
import { placeInGrid, siteNumber, type Context } from "./context.ts";

const word = (value: number): Operand => literal(value, "int64");
const wordAt = (fn: FunctionBuilder, index: number): string => advance(fn, "%report", word(index), 8);
const failureFields = ["site", "lanes", "index", "step", "extent", "x", "y", "z"];

/** One more than the first tile of a chunk that has failed, or 0. */
export function failedChunk(fn: FunctionBuilder): Operand {
  const pointer = wordAt(fn, reportWord.failedChunk);
  return scalarOperand("uint64", fn.assign(`load atomic i64, ptr ${pointer} monotonic, align 8`, "failed"));
}

/** The test that no chunk before this one has failed. */
export function isEarliest(fn: FunctionBuilder): Operand {
  return compare(fn, "gt", binary(fn, "sub", failedChunk(fn), 1), scalarOperand("uint64", "%first"));
}

function defineFail(fn: FunctionBuilder): void {
  const lock = wordAt(fn, reportWord.lock);
  fn.jump("lock");
  fn.label("lock");
  const held = scalarOperand("int64", fn.assign(`atomicrmw xchg ptr ${lock}, i64 1 acquire`));
  fn.branch(compare(fn, "eq", held, 0).text, "locked", "lock");
  fn.label("locked");
  fn.branch(isEarliest(fn).text, "record", "unlock");
  fn.label("record");
  const chunk = binary(fn, "add", scalarOperand("int64", "%first"), 1);
  fn.emit(`store atomic ${typed(chunk)}, ptr ${wordAt(fn, reportWord.failedChunk)} monotonic, align 8`);
  failureFields.forEach((name, index) =>
    storeTo(fn, wordAt(fn, reportWord.site + index), scalarOperand("int64", `%${name}`), 8),
  );
  fn.jump("unlock");
  fn.label("unlock");
  fn.emit(`store atomic i64 0, ptr ${lock} release, align 8`);
  fn.emit("ret void");
}

interface Failed {
  /** What the site stands for. */
  readonly owner: object;
  readonly stmt: Pick<Fail, "failure" | "at">;
  /** With an affine index, the host finds which of these lanes is at fault. */
  readonly lanes: Mask;
  readonly values: readonly Value[];
}

/** Records a failure and ends the chunk, which also ends the block of code. */
export function emitFailure(context: Context, { owner, stmt: { failure, at }, lanes, values }: Failed): void {
  const { flow } = context;
  const { fn } = flow;
  const parameters = failureFields.map((name) => `i64 %${name}`).join(", ");
  fn.module.define(
    "fail",
    `define internal void @fail(ptr %report, i64 %first, ${parameters}) cold noinline nounwind`,
    defineFail,
  );
  const site = siteNumber(context, owner, {
    kind: "fail",
    failure,
    types: values.map(({ type }) => type),
    at,
  });
  const [index = constantValue(0, "int64"), extent = index] = values;
  const wide = (value: Value): Operand =>
    emitConvert(
      fn,
      value.vector ? laneOf(flow, value, endLane(flow, lanes, "first", "int32")) : baseOf(value),
      "int64",
    );
  const fields = [
    word(site),
    maskBits(flow, lanes),
    wide(index),
    word(index.vector ? 0 : (index.ramp?.step ?? 0)),
    wide(extent),
    ...([0, 1, 2] as const).map((axis) => placeInGrid(context, axis)),
  ];
  fn.emit(`call void @fail(ptr %report, i64 %first, ${fields.map(typed).join(", ")})`);
  fn.emit("ret i32 1");
}

/** Goes on only if a scalar test holds. */
export function insist({ flow: { fn } }: Context, test: Operand, otherwise: () => void): void {
  if (test.text === "true") return;
  const [passed, failed] = [fn.name("checked"), fn.name("failed")];
  fn.branch(test.text, passed, failed, true);
  fn.label(failed);
  fn.scoped(otherwise);
  fn.label(passed);
}

/** The words that the longest printed line takes, or 0 if there is none. */
export function lineWordsOf(body: Block): number {
  let words = 0;
  walkBlock(body, (stmt) => {
    if (stmt.kind === "print") words = Math.max(words, lineHeaderWords + expressionsOf(stmt).length);
  });
  return words;
}

export function emitPrint(context: Context, stmt: Print, values: readonly Value[]): void {
  const { flow } = context;
  const { fn } = flow;
  const items = stmt.items.map((item) => (typeof item === "string" ? item : { type: item.type }));
  const site = word(siteNumber(context, stmt, { kind: "print", items, at: stmt.at }));
  eachLane(flow, flow.state.mask, values, undefined, (scalars, lane) => {
    const line = scalarOperand(
      "int64",
      fn.assign(`atomicrmw add ptr ${wordAt(fn, reportWord.printed)}, i64 1 monotonic`),
    );
    const capacity = loadFrom(fn, wordAt(fn, reportWord.capacity), line, 8);
    const write = (): void => {
      const record = advance(
        fn,
        wordAt(fn, reportWord.lines),
        line,
        8 * lineWordsOf(context.plan.kernel.body),
      );
      const thread = [
        binary(fn, "add", placeInGrid(context, 0), lane),
        placeInGrid(context, 1),
        placeInGrid(context, 2),
      ];
      [site, ...thread, ...scalars].forEach((field, index) => {
        storeTo(
          fn,
          advance(fn, record, word(index), 8),
          isFloat(field.type) ? field : emitConvert(fn, field, "int64"),
        );
      });
    };
    flow.fork(compare(fn, "lt", line, capacity), write, () => undefined);
    return undefined;
  });
}
