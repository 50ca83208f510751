import { sizeOf, type ArrayType, type Origin, type Program, type typed } from "@warploom/ir";
import { operation } from "../build.ts";
import type { Buffer, CoreOptions, Expr, Kernel, Slot } from "../ir.ts";
import { Builder } from "./builder.ts";
import { enter } from "./functions.ts";
import { commentOf } from "./statements.ts";
import { contiguousView, extentName, makeValue, type Value } from "./values.ts";

/** The buffer of an array argument has the parameter's index as its id. */
function flattenParameter(
  b: Builder,
  declared: typed.LaunchParameter,
  parameter: number,
  slots: Slot[],
): Value {
  return makeValue(declared.type, declared.name, {
    scalar(name, type, path) {
      const variable = b.fixed(name, type);
      slots.push({ kind: "value", parameter, path, variable });
      return variable;
    },
    view(name, { element, ndim, layout }) {
      const buffer: Buffer = { id: parameter, name, space: "global", element, at: declared.at };
      slots.push({ kind: "data", parameter, buffer, written: declared.written });
      const perAxis = (kind: "extent" | "stride"): Expr[] =>
        Array.from({ length: ndim }, (_, axis) => {
          const variable = b.fixed(
            kind === "extent" ? extentName(name, axis, ndim) : `${name}_stride${axis}`,
            b.indexType,
          );
          slots.push({ kind, parameter, axis, variable });
          return variable;
        });
      const view = contiguousView(buffer, perAxis("extent"), layout === "F" ? "F" : "C", b.indexType);
      return layout === "A" ? { ...view, strides: perAxis("stride") } : view;
    },
  });
}

function declareArrays(b: Builder, slots: Slot[]): Buffer[] {
  const { allocations, constants, kernel } = b.program;
  const sharedBytes = b.fixed("shared_bytes", b.indexType);
  if (allocations.some(({ type }) => !type.shape)) slots.push({ kind: "sharedBytes", variable: sharedBytes });
  const declare = (
    key: string,
    name: string,
    type: ArrayType,
    at: Origin,
    bytes?: readonly number[],
  ): Buffer => {
    const { space, element, shape } = type;
    const buffer: Buffer = { id: b.ids.take(), name, space, element, shape, bytes, at };
    const extents = shape?.map((extent) => b.index(extent)) ?? [
      operation("floordiv", sharedBytes, sizeOf(element)),
    ];
    b.arrays.set(key, contiguousView(buffer, extents, "C", b.indexType));
    return buffer;
  };
  return [
    ...allocations.map(({ id, name, type, at }) => declare(`allocation ${id}`, name, type, at)),
    ...constants.map(({ id, name, type, bytes }) => declare(`constant ${id}`, name, type, kernel.at, bytes)),
  ];
}

/** Takes the typed program apart into scalars and statements. */
export function lowerKernel(program: Program, options: CoreOptions): Kernel {
  const b = new Builder(program, options);
  const { kernel, wrapper } = program;
  b.ids.next = wrapper.parameters.length;
  const slots: Slot[] = [];
  const args = wrapper.parameters.map((declared, index) => flattenParameter(b, declared, index, slots));
  const buffers = declareArrays(b, slots);
  const { block: body } = b.collect(() => {
    const frame = enter(b, kernel, args, () => b.emit({ kind: "return", values: [], at: b.at }));
    frame.statements(kernel.body);
  });
  return {
    name: kernel.name,
    indexType: b.indexType,
    fastmath: program.fastmath,
    block: options.block ?? program.block,
    slots,
    buffers,
    functions: [...b.functions.values()],
    body,
    sites: [],
    nextId: b.ids.next,
    at: kernel.at,
    comment: commentOf(kernel),
  };
}
