/** Barriers and warp operations: the steps at which a thread waits for others. */
import { familyOf, sizeOf, types, type typed } from "@warploom/ir";
import { reinterpreter } from "../machine/codecs.ts";
import { suspend, type Eval } from "../machine/code.ts";
import type { Meeting } from "../machine/thread.ts";
import type { Int } from "../numbers/integer.ts";
import type { Builder } from "./builder.ts";

interface Brought {
  readonly mask?: Eval<Int> | undefined;
  readonly offered?: Eval<Int> | undefined;
  readonly selector?: Eval<Int> | undefined;
}

function meet(b: Builder, meeting: Meeting, { mask, offered, selector }: Brought): void {
  const state = meeting.kind === "block" ? "at-barrier" : "at-warp";
  b.emit((next) => (thread) => {
    thread.mask = mask ? Number(mask(thread)) : 0;
    if (offered) thread.offered = offered(thread);
    if (selector) thread.selector = Number(selector(thread));
    thread.meeting = meeting;
    thread.state = state;
    thread.next = next;
    return suspend;
  });
  if (meeting.kind === "block") b.barriersAbove++;
}

export function compileBarrier(b: Builder, node: typed.Barrier): void {
  const at = b.origin(node);
  if (node.mask) meet(b, { kind: "warp", op: "barrier", at }, { mask: b.expression(node.mask) as Eval<Int> });
  else meet(b, { kind: "block", ordersGlobal: node.scope === "global", at }, {});
}

export function compileCountingBarrier(b: Builder, node: typed.CountingBarrier): Eval {
  const offered = b.expression(node.predicate) as Eval<Int>;
  meet(b, { kind: "block", ordersGlobal: true, count: node.op, at: b.origin(node) }, { offered });
  return b.hold((thread) => thread.received);
}

export function compileWarp(b: Builder, node: typed.Warp): Eval {
  const [mask, value, selector] = b.operands<Int>(node.args);
  const type = node.args[1]?.type;
  let offered = value;
  if (value && type && familyOf(type) === "float" && (node.op === "matchAny" || node.op === "matchAll")) {
    const bitsOf = reinterpreter(type, sizeOf(type) === 4 ? types.int32 : types.int64);
    offered = (thread) => bitsOf(value(thread));
  }
  meet(b, { kind: "warp", op: node.op, at: b.origin(node) }, { mask, offered, selector });
  return b.hold((thread) => thread.received);
}
