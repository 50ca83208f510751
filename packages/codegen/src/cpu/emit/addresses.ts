/** Finds where an access goes in memory, and checks its bounds: once for all lanes wherever they form a ramp. */
import { sizeOf, type MemorySpace, type ScalarName } from "@warploom/ir";
import type { Access, Expr } from "../../core/ir.ts";
import { between } from "../../core/ranges/interval.ts";
import { bitsOf } from "../../core/scalars.ts";
import { asUnsigned, binary, compare, emitConvert } from "../../llvm/arithmetic.ts";
import { literal, vectorLiteral, type Operand } from "../../llvm/values.ts";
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
  type Group,
  type Value,
} from "../lanes/value.ts";
import { widestInterleaving } from "../options.ts";
import { localCopies, paddedThreadNumber, type Context } from "./context.ts";
import { emitFailure, insist } from "./report.ts";

interface Place {
  readonly pointer: string;
  readonly space: MemorySpace;
}

/** Lane k is at `pointer + k * step * size`. */
export interface Run extends Place {
  readonly step: number;
}

/** Lane k is at `pointer + offsets[k] * unit`. */
export interface Spread extends Place {
  readonly offsets: Operand;
  readonly unit: number;
  /** The lanes are expected to form a run nearly always, so this code should be short rather than quick. */
  readonly rare?: boolean;
  /** The bytes from each lane to the next, where that is the same for all. */
  readonly apart?: Operand;
  /** The same lanes as a run, where their step is known. */
  readonly run?: Run;
}

export type Address = Run | Spread;

export function spreadOf({ lanes }: Group, run: Run, type: ScalarName): Spread {
  const { pointer, step, space } = run;
  const offsets = vectorLiteral(
    Array.from({ length: lanes }, (_, lane) => lane * step),
    Math.abs(step) * lanes < 2 ** 31 ? "int32" : "int64",
  );
  const unit = bitsOf(type) / 8;
  return { pointer, space, offsets, unit, apart: literal(step * unit, "int64"), run };
}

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

/** The active lanes whose index is outside an extent. */
function lanesOutside({ flow }: Context, index: Value, extent: Value): Operand {
  const type = narrowest(index.type, index.range, extent.range);
  const unsigned = (value: Value): Operand => asUnsigned(vectorOf(flow, value, type));
  return restrict(flow, flow.state.mask, compare(flow.fn, "ge", unsigned(index), unsigned(extent)));
}

function isWithin(context: Context, index: Value, extent: Value): Operand {
  const { flow } = context;
  if (!index.vector && isUniform(extent)) return rampIsWithin(context, index, extent);
  return negation(flow.fn, anyLane(flow, lanesOutside(context, index, extent)));
}

/** Wraps the index of a term, and fails unless it is then within its bound. */
function check(context: Context, access: Access, term: Term): Term {
  const { flow } = context;
  const { bound, ...unbounded } = term;
  if (!bound) return term;
  const { extent, axis } = bound;
  const zero = constantValue(0, extent.type);
  const keepsRamp = isUniform(term.index) || (!term.index.vector && !mayWrap(term));
  const given = keepsRamp ? term.index : withoutRamp(context, term.index);
  const checked = (index: Value): Value => {
    if (index.range.min >= 0n && flow.state.facts.isLess(index, extent)) return index;
    insist(context, isWithin(context, index, extent), () => {
      const stmt = {
        failure: { code: "out-of-bounds", array: access.buffer.name, axis },
        at: access.at,
      } as const;
      const lanes =
        !index.vector && isUniform(extent) ? flow.state.mask : lanesOutside(context, index, extent);
      emitFailure(context, { owner: access.axes[axis] ?? access, stmt, lanes, values: [given, extent] });
    });
    return index;
  };
  const wrapped = (): Value =>
    checked(selectValue(flow, operate(flow, "lt", given, zero), operate(flow, "add", given, extent), given));
  // Few indices are ever negative, so one test does for both. But LLVM can move only straight code out of a loop.
  const seldomWrapped = (): Value =>
    flow.yielding(
      (give) =>
        flow.fork(
          isWithin(context, given, extent),
          () => give(given),
          () => give(wrapped()),
          undefined,
          true,
        ),
      given.type,
    );
  const index = !mayWrap(term)
    ? checked(given)
    : isUniform(given) && flow.lanes > 1
      ? wrapped()
      : seldomWrapped();
  flow.state.facts = flow.state.facts.with([
    { op: "le", a: zero, b: index },
    { op: "lt", a: index, b: extent },
  ]);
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

/** Whether the lanes are evenly spaced by strides that are known only at the launch, as down a column. */
function isEvenlySpaced({ index: { ramp }, stride, bound }: Term): boolean {
  return (
    !!ramp &&
    (ramp.when ?? always).text === "true" &&
    isUniform(stride) &&
    (!bound || isUniform(bound.extent))
  );
}

function evenlySpaced({ flow }: Context, { pointer, space }: Place, terms: readonly Term[]): Spread {
  const { fn, lanes } = flow;
  const apart = terms
    .map(({ index, stride, bytes }) =>
      binary(fn, "mul", emitConvert(fn, baseOf(stride), "int64"), (index.ramp?.step ?? 0) * bytes),
    )
    .reduce((total, next) => binary(fn, "add", total, next));
  const numbers = vectorLiteral(
    Array.from({ length: lanes }, (_, lane) => lane),
    "int64",
  );
  return { pointer, space, offsets: binary(fn, "mul", numbers, fn.splat(apart, lanes)), unit: 1, apart };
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
  const { space } = access.buffer;
  if (varying.length === 0) return { pointer, space, step: 0 };
  const unit = [8, 4, 2].find((size) => varying.every(({ bytes }) => bytes % size === 0)) ?? 1;
  const type = context.facts.small || space !== "global" ? "int32" : "int64";
  const offsets = varying
    .map(({ index, stride, bytes }) => {
      const elements = vectorOf(flow, index, type);
      const strided =
        knownValue(stride) === 1n ? elements : binary(fn, "mul", elements, vectorOf(flow, stride, type));
      return bytes === unit ? strided : binary(fn, "mul", strided, bytes / unit);
    })
    .reduce((total, next) => binary(fn, "add", total, next));
  return { pointer, space, offsets, unit };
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
  const gather = (rare: boolean): void => use({ ...scattered(context, access, start, terms), rare });
  const known = Number.isInteger(step);
  if (!known && (flow.state.mask || flow.lanes === 1 || !terms.every(isEvenlySpaced))) return gather(false);
  const test = terms.reduce((all, { index, bound }) => {
    const holds = both(flow.fn, all, index.ramp?.when ?? always);
    return bound ? both(flow.fn, holds, rampIsWithin(context, index, bound.extent)) : holds;
  }, always);
  const direct = (): void => {
    const run = { pointer: addRamps(context, start, terms), space: access.buffer.space, step };
    if (!known) return use(evenlySpaced(context, run, terms));
    use(step < -1 || step > widestInterleaving ? spreadOf(flow, run, access.type) : run);
  };
  if (test.text === "true") direct();
  else flow.fork(test, direct, () => gather(true), undefined, true);
}
