/** Views, and the accesses that go through them. */
import { required, sizeOf, type Origin, type Type } from "@warploom/ir";
import {
  add,
  constant,
  convert,
  eq,
  lt,
  math,
  mul,
  operation,
  or,
  plain,
  select,
  sub,
  when,
  wrapIndex,
} from "../build.ts";
import type { Access, AccessAxis, Block, Buffer, Expr, Failure, PathStep } from "../ir.ts";
import { bitsOf, isSigned } from "../scalars.ts";
import { readsMemory } from "../walk.ts";
import type { Builder } from "./builder.ts";
import { aggregate, leavesOf, membersOf, scalarName, type Value, type View } from "./values.ts";

/** Wraps an index and, unless checks are off, fails if it is then outside its axis. */
export function checkedIndex(b: Builder, given: Expr, extent: Expr, failure: Failure, at: Origin): Expr {
  const type = bitsOf(given.type) > 32 ? "int64" : b.indexType;
  const original = b.share(given, "index");
  const [index, limit] = [convert(original, type), convert(extent, type)];
  const wrapped = isSigned(given.type) ? wrapIndex(index, limit) : index;
  if (b.options.checks === "none") return convert(wrapped, b.indexType);
  const checked = b.share(wrapped, "index");
  const outside = or(lt(checked, 0), operation("ge", checked, limit));
  b.emit(when(outside, [{ kind: "fail", failure, values: [original, extent], at }], at));
  return convert(checked, b.indexType);
}

function outOfBounds(view: View, axis: number): Failure {
  return { code: "out-of-bounds", array: view.buffers.map(({ name }) => name).join(" or "), axis };
}

/** Part of an element: where a value of some type lies in memory. */
export interface Location {
  readonly view: View;
  readonly axes: readonly AccessAxis[];
  readonly path: readonly PathStep[];
  readonly at: Origin;
}

export function locate(b: Builder, view: View, indices: readonly Expr[], at: Origin): Location {
  const axes = indices.map((given, axis): AccessAxis => {
    const [extent, stride] = [required(view.extents[axis]), required(view.strides[axis])];
    const { checks } = b.options;
    // An index wider than the index type cannot be narrowed until it has been checked.
    const checkHere =
      checks === "explicit" || (checks === "emitter" && bitsOf(given.type) > bitsOf(b.indexType));
    return checkHere
      ? { index: checkedIndex(b, given, extent, outOfBounds(view, axis), at), extent, stride, wrap: false }
      : { index: convert(given, b.indexType), extent, stride, wrap: isSigned(given.type) };
  });
  return { view, axes, path: [], at };
}

/** The step from a struct, a complex number or a fixed array to one of its members. */
export function stepInto(type: Type, member: number | Expr, b: Builder): PathStep {
  const members = required(membersOf(type));
  const first = required(members[0]);
  if (typeof member !== "number" || type.kind === "tuple") {
    return {
      kind: "item",
      index: typeof member === "number" ? b.index(member) : member,
      bytes: sizeOf(first.type),
    };
  }
  const offset = type.kind === "struct" ? required(type.fields[member]).offset : member * sizeOf(first.type);
  return { kind: "field", name: required(members[member]).name, offset };
}

/** For a location that several accesses use, none of which may see what the others store. */
function shareLocation(b: Builder, { view, axes, path, at }: Location): Location {
  return {
    view: { ...view, selector: b.share(view.selector, "which"), offset: b.share(view.offset, "offset") },
    axes: axes.map((axis) => ({ ...axis, index: b.share(axis.index, "index") })),
    path: path.map((step) => (step.kind === "item" ? { ...step, index: b.share(step.index, "item") } : step)),
    at,
  };
}

function mapScalars(
  b: Builder,
  place: Location,
  type: Type,
  visit: (place: Location, type: Type) => Expr,
): Value {
  const members = membersOf(type);
  if (!members) return visit(place, type);
  return aggregate(
    members.map((member, i) =>
      mapScalars(b, { ...place, path: [...place.path, stepInto(type, i, b)] }, member.type, visit),
    ),
  );
}

function accessTo({ view, axes, path, at }: Location, buffer: Buffer, type: Type): Access {
  return { buffer, offset: view.offset, axes, path, type: scalarName(type), at };
}

export function load(b: Builder, location: Location, type: Type): Value {
  const single = !membersOf(type) && location.view.buffers.length === 1;
  return mapScalars(b, single ? location : shareLocation(b, location), type, (place, part) => {
    const { buffers, selector } = place.view;
    const from = (buffer: Buffer): Expr => {
      const access = accessTo(place, buffer, part);
      return { kind: "load", type: access.type, access, at: place.at };
    };
    const last = buffers.at(-1);
    if (!last) return constant(0, scalarName(part));
    return buffers
      .slice(0, -1)
      .reduceRight((rest, buffer) => select(eq(selector, buffer.id), from(buffer), rest), from(last));
  });
}

/** Emits the statements of an access for whichever buffer the view names at run time. */
export function forEachBuffer(
  b: Builder,
  location: Location,
  type: Type,
  make: (access: Access) => Block[number],
): void {
  const { buffers, selector } = location.view;
  const { parameters } = b.program.wrapper;
  const readOnly = (buffer: Buffer): boolean =>
    buffer.space === "constant" || parameters[buffer.id]?.written === false;
  const branches = buffers
    .filter((buffer) => !readOnly(buffer))
    .reduceRight<Block>((rest, buffer) => {
      const stmt = make(accessTo(location, buffer, type));
      return rest.length === 0 ? [stmt] : [when(eq(selector, buffer.id), [stmt], b.at, rest)];
    }, []);
  for (const stmt of branches) b.effect(stmt);
}

export function store(b: Builder, location: Location, type: Type, value: Value): void {
  const single = !membersOf(type) && location.view.buffers.length === 1;
  const leaves = leavesOf(value).map((leaf) => (single || !readsMemory(leaf) ? leaf : b.share(leaf)));
  mapScalars(b, single ? location : shareLocation(b, location), type, (place, part) => {
    const leaf = required(leaves.shift());
    forEachBuffer(b, place, part, (access) => ({ kind: "store", access, value: leaf, at: b.at }));
    return leaf;
  });
}

export interface SliceBounds {
  readonly kind: "slice";
  readonly start?: Expr;
  readonly stop?: Expr;
  readonly step?: Expr;
}

function sliceAxis(b: Builder, slice: SliceBounds, extent: Expr): { first: Expr; length: Expr; step: Expr } {
  const step = b.share(slice.step ?? b.index(1), "step");
  if (!slice.start && !slice.stop && !slice.step) return { first: b.index(0), length: extent, step };
  const backwards = lt(step, 0);
  const lowest = select(backwards, b.index(-1), 0);
  const highest = select(backwards, sub(extent, 1), extent);
  const clamp = (given: Expr | undefined, name: string, fallback: Expr): Expr => {
    if (!given) return b.share(fallback, name);
    const bound = b.share(given, "bound");
    return b.share(
      select(lt(bound, 0), math("max", add(bound, extent), lowest), math("min", bound, highest)),
      name,
    );
  };
  const first = clamp(slice.start, "start", select(backwards, highest, lowest));
  const last = clamp(slice.stop, "stop", select(backwards, lowest, highest));
  if (!slice.step) return { first, step, length: math("max", sub(last, first), 0) };
  const distance = b.share(sub(last, first), "distance");
  const count = add(operation("floordiv", add(distance, select(backwards, b.index(1), -1)), step), 1);
  const some = select(
    backwards,
    lt(distance, 0),
    select(lt(0, step), lt(0, distance), constant(false, "bool")),
  );
  return { first, step, length: select(some, count, 0) };
}

export function subview(b: Builder, view: View, axes: readonly (Expr | SliceBounds)[], at: Origin): View {
  let { offset } = view;
  const extents: Expr[] = [];
  const strides: Expr[] = [];
  const advance = (index: Expr, stride: Expr): void => {
    offset = plain("add", offset, plain("mul", index, stride));
  };
  axes.forEach((entry, axis) => {
    const [extent, stride] = [b.share(required(view.extents[axis]), "extent"), required(view.strides[axis])];
    if (entry.kind === "slice") {
      const { first, length, step } = sliceAxis(b, entry, extent);
      advance(first, stride);
      extents.push(b.share(length, "length"));
      strides.push(mul(stride, step));
    } else {
      advance(checkedIndex(b, entry, extent, outOfBounds(view, axis), at), stride);
    }
  });
  return { ...view, offset, extents, strides };
}
