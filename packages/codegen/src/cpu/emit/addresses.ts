/** Finds where an access goes in memory, and checks its bounds: once for all lanes wherever they form a ramp. */
import { sizeOf } from "@warploom/ir";
import type { Access, Expr } from "../../core/ir.ts";
import { between } from "../../core/ranges/interval.ts";
import { bitsOf } from "../../core/scalars.ts";
import { asUnsigned, binary, compare, emitConvert } from "../../llvm/arithmetic.ts";
import { literal, type Operand } from "../../llvm/values.ts";
import { advance, anyLane, endLane, laneOf, restrict } from "../lanes/masks.ts";
import { operate, selectValue } from "../lanes/operations.ts";
import {
  affine,
  always,
  baseOf,
  both,
  constantValue,
  isUniform,
  knownValue,
  narrowest,
  negation,
  neverWraps,
  vectorOf,
  type Value,
} from "../lanes/value.ts";
import { localCopies, paddedThreadNumber, type Context } from "./context.ts";
import { emitFailure, insist } from "./report.ts";

/** Lane k is at `pointer + k * step * size`, or at `pointer + offsets[k] * unit`. */
export type Address =
  | { readonly pointer: string; readonly step: number }
  | { readonly pointer: string; readonly offsets: Operand; readonly unit: number };

interface Bound {
  readonly extent: Value;
  readonly wrap: boolean;
  readonly axis: number;
}

/** It adds `index * stride * bytes` to the address. A `bound` is one that has yet to be checked. */
interface Term {
  readonly index: Value;
  readonly stride: Value;
  readonly bytes: number;
  readonly bound?: Bound;
}

/** Lanes that are up to this many scalars apart are quicker to load whole and shuffle than to gather. */
const widestInterleaving = 4;

function termsOf(context: Context, access: Access, evaluate: (expr: Expr) => Value): Term[] {
  const local = access.buffer.space === "local";
  const scale = local ? localCopies(context.plan) : 1;
  const bytes = sizeOf(access.buffer.element) * scale;
  const stride = constantValue(1, "int64");
  const terms: Term[] = [
    { index: evaluate(access.offset), stride, bytes },
    ...access.axes.map(({ index, extent, stride: given, wrap }, axis) => ({
      index: evaluate(index),
      stride: evaluate(given),
      bytes,
      bound: { extent: evaluate(extent), wrap, axis },
    })),
    ...access.path.map((step) =>
      step.kind === "item"
        ? { index: evaluate(step.index), stride, bytes: step.bytes * scale }
        : { index: constantValue(step.offset, "int64"), stride, bytes: scale },
    ),
  ];
  if (!local || scale === 1) return terms;
  const { lanes } = context.flow;
  const first = scale === lanes ? literal(0, "int64") : paddedThreadNumber(context);
  return [
    ...terms,
    {
      index: affine(first, lanes > 1 ? 1 : 0, between(0, scale - 1)),
      stride,
      bytes: bitsOf(access.type) / 8,
    },
  ];
}

/** The scalar test that the ramp of an index is within an extent in every active lane. */
function rampIsWithin({ flow }: Context, index: Value, extent: Value): Operand {
  const { fn, state } = flow;
  const step = index.ramp?.step ?? 0;
  const needed = new Set<"first" | "last">();
  const sure = neverWraps(flow, index, step);
  if (!sure || index.range.min < 0n) needed.add(step < 0 ? "last" : "first");
  if (!sure || !state.facts.isLess(index, extent)) needed.add(step > 0 ? "last" : "first");
  return [...needed].reduce((test, end) => {
    const lane = step === 0 ? literal(0, "int32") : endLane(flow, state.mask, end, index.type);
    const value = laneOf(flow, { ...index, vector: undefined }, lane);
    return both(fn, test, compare(fn, "lt", asUnsigned(value), asUnsigned(baseOf(extent))));
  }, always);
}

function mayWrap({ index, bound }: Term): boolean {
  return !!bound?.wrap && index.range.min < 0n;
}

/** Wraps the index of a term, and fails unless it is then within its bound. */
function check(context: Context, access: Access, term: Term): Term {
  const { flow } = context;
  const { fn } = flow;
  const { bound, ...unbounded } = term;
  if (!bound) return term;
  const { extent, axis } = bound;
  const zero = constantValue(0, extent.type);
  const given =
    !term.index.vector && !mayWrap(term)
      ? term.index
      : isUniform(term.index)
        ? term.index
        : withoutRamp(context, term.index);
  const index = mayWrap(term)
    ? selectValue(flow, operate(flow, "lt", given, zero), operate(flow, "add", given, extent), given)
    : given;
  if (index.range.min < 0n || !flow.state.facts.isLess(index, extent)) {
    const stmt = {
      failure: { code: "out-of-bounds", array: access.buffer.name, axis },
      at: access.at,
    } as const;
    const fail = (lanes = flow.state.mask): void =>
      emitFailure(context, { owner: access.axes[axis] ?? access, stmt, lanes, values: [given, extent] });
    if (!index.vector && isUniform(extent)) insist(context, rampIsWithin(context, index, extent), fail);
    else {
      const type = narrowest(index.type, index.range, extent.range);
      const outside = compare(
        fn,
        "ge",
        asUnsigned(vectorOf(flow, index, type)),
        asUnsigned(vectorOf(flow, extent, type)),
      );
      const culprits = restrict(flow, flow.state.mask, outside);
      insist(context, negation(fn, anyLane(flow, culprits)), () => fail(culprits));
    }
    flow.state.facts = flow.state.facts.with([
      { op: "le", a: zero, b: index },
      { op: "lt", a: index, b: extent },
    ]);
  }
  return { ...unbounded, index };
}

function withoutRamp({ flow }: Context, { type, range, ...rest }: Value): Value {
  return {
    type,
    range,
    vector: rest.vector ?? vectorOf(flow, { type, range, ...rest }, narrowest(type, range)),
  };
}

/** How many bytes apart a term puts neighbouring lanes, if its ramp holds. */
function byteStep({ index: { ramp }, stride, bytes, bound }: Term): number {
  if (!ramp || !isUniform(stride) || (bound && !isUniform(bound.extent))) return NaN;
  return ramp.step === 0 ? 0 : ramp.step * bytes * Number(knownValue(stride));
}

/** Adds what the terms come to in lane 0, even if that lane is inactive. */
function addRamps({ flow }: Context, start: string, terms: readonly Term[]): string {
  const { fn } = flow;
  return terms.reduce((pointer, { index, stride, bytes }) => {
    if (knownValue(index) === 0n) return pointer;
    const step = index.ramp?.step ?? 0;
    let base = emitConvert(fn, baseOf(index), "int64");
    if (step < 0 && !neverWraps(flow, index, step)) {
      const lane = endLane(flow, flow.state.mask, "first", "int64");
      const active = emitConvert(fn, laneOf(flow, { ...index, vector: undefined }, lane), "int64");
      base = binary(fn, "sub", active, binary(fn, "mul", lane, step));
    }
    const scaled =
      knownValue(stride) === 1n ? base : binary(fn, "mul", base, emitConvert(fn, baseOf(stride), "int64"));
    return advance(fn, pointer, scaled, bytes);
  }, start);
}

function scattered(context: Context, access: Access, start: string, unchecked: readonly Term[]): Address {
  const { flow } = context;
  const { fn } = flow;
  const terms = unchecked.map((term) => check(context, access, term));
  const varying = terms.filter(({ index, stride }) => !isUniform(index) || !isUniform(stride));
  const pointer = addRamps(
    context,
    start,
    terms.filter((term) => !varying.includes(term)),
  );
  if (varying.length === 0) return { pointer, step: 0 };
  const unit = [8, 4, 2].find((size) => varying.every(({ bytes }) => bytes % size === 0)) ?? 1;
  const type = context.facts.small || access.buffer.space !== "global" ? "int32" : "int64";
  const offsets = varying
    .map(({ index, stride, bytes }) => {
      const elements = vectorOf(flow, index, type);
      const strided =
        knownValue(stride) === 1n ? elements : binary(fn, "mul", elements, vectorOf(flow, stride, type));
      return bytes === unit ? strided : binary(fn, "mul", strided, bytes / unit);
    })
    .reduce((total, next) => binary(fn, "add", total, next));
  return { pointer, offsets, unit };
}

/**
 * Calls `use` with the address. Where only a test can show that the lanes are next to each other, it does so twice,
 * on the two sides of a branch.
 */
export function withAddress(
  context: Context,
  access: Access,
  evaluate: (expr: Expr) => Value,
  use: (address: Address) => void,
): void {
  const { flow } = context;
  const start = context.pointers.get(access.buffer) ?? "null";
  const terms = termsOf(context, access, evaluate).map((term) => {
    const sure = isUniform(term.index) || (!term.index.vector && !mayWrap(term));
    return sure ? check(context, access, term) : term;
  });
  const step = terms.reduce((total, term) => total + byteStep(term), 0) / (bitsOf(access.type) / 8);
  const gather = (): void => use(scattered(context, access, start, terms));
  if (!Number.isInteger(step) || step < -1 || step > widestInterleaving) return gather();
  const test = terms.reduce((all, { index, bound }) => {
    const holds = both(flow.fn, all, index.ramp?.when ?? always);
    return bound ? both(flow.fn, holds, rampIsWithin(context, index, bound.extent)) : holds;
  }, always);
  const direct = (): void => use({ pointer: addRamps(context, start, terms), step });
  if (test.text === "true") direct();
  else flow.fork(test, direct, gather, undefined, true);
}
