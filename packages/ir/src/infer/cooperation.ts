/** The GPU's own expressions: shared and local memory, atomics and warp operations. */
import type * as ast from "../ast.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { atomics, warpOperations, type WarpEntry } from "../gpu-operations.ts";
import { required } from "../invariant.ts";
import { volume } from "../launch.ts";
import { sizeOf } from "../layout.ts";
import { bytesOf, isComplex, isUnsigned } from "../rules.ts";
import { printType } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import { arrayType, isInteger, tupleType, types, type Type } from "../types.ts";
import { countIndices, inferIndices } from "./access.ts";
import { knownValue } from "./build.ts";
import { convert, describe, requireInteger, requireNumber, settle, truth } from "./convert.ts";
import { integerOf } from "./literals.ts";
import type { Scope } from "./scope.ts";
import { giveUp } from "./session.ts";
import { resolveType } from "./type-names.ts";

/** CUDA's limit on one thread's local memory. */
const maxLocalBytes = 512 * 1024;

export function inferAllocation(scope: Scope, node: ast.ArrayNewEmpty, at: Origin): typed.ArrayNewEmpty {
  const { session } = scope;
  const { space } = node;
  const element = resolveType(scope, node.dtype, at);
  if (element.kind !== "number" && element.kind !== "struct") {
    refuse("type-mismatch", `An array's elements are numbers or structs, not ${printType(element)}.`, at);
  }
  const written = settle(scope, scope.infer(node.shape));
  const place = scope.placeOf(written);
  const known = knownValue(scope, written);
  if (!known) {
    const advice = space === "shared" ? ", or a shape of 0 and the launch's shared bytes" : "";
    const message = `The shape of a ${space} array must be known when the kernel is compiled. Use a literal or a constant${advice}.`;
    refuse("non-constant-shape", message, place);
  }
  const shape = (known.kind === "Tuple" ? known.items : [known]).map(
    (extent) => integerOf(extent) ?? scope.mismatch(written, "A shape is an integer or a tuple of integers."),
  );
  const dynamic = space === "shared" && shape.length === 1 && shape[0] === 0;
  if (!dynamic && (shape.length === 0 || shape.some((extent) => extent < 1))) {
    scope.mismatch(written, `The shape (${shape.join(", ")}) needs every extent to be 1 or more.`);
  }
  const bytes = volume(shape) * sizeOf(element);
  if (bytes > (space === "local" ? maxLocalBytes : 2 ** 31)) {
    refuse(
      "launch-limit",
      `This ${space} array takes ${bytes} bytes, more than a GPU has. Use a smaller one, or an argument.`,
      place,
    );
  }
  const type = { ...arrayType(element, shape.length, "C", space), ...(dynamic ? {} : { shape }) };
  const id = scope.allocations.get(node) ?? session.ids.take(space);
  scope.allocations.set(node, id);
  session.allocations.set(id, { id, name: space, type, at });
  return { kind: "ArrayNewEmpty", type, allocation: id, at };
}

const atomicElements = {
  real: "int32, uint32, int64, uint64, float32 or float64",
  integer: "int32, uint32, int64 or uint64",
  unsigned: "uint32 or uint64",
};

export function inferAtomic(scope: Scope, node: ast.Atomic, at: Origin): typed.Atomic {
  const { session } = scope;
  const { title, elements } = atomics[node.op];
  const target = session.attempt(() => settle(scope, scope.infer(node.array)));
  const given = session.attempt(() => inferIndices(scope, node.indices, at, { truncates: true }));
  const operands = scope.inferAll(node.expected ? [node.expected, node.value] : [node.value]);
  const [array, indices] = [target ?? giveUp(), (given ?? giveUp()) as typed.Expr[]];
  if (array.type.kind !== "array" || array.type.space === "local" || array.type.space === "constant") {
    scope.mismatch(array, `${title} works on a global or shared array, and this is ${describe(array.type)}.`);
  }
  const type = array.type.element;
  const fits = { real: !isComplex(type), integer: isInteger(type), unsigned: isUnsigned(type) }[elements];
  if (type.kind !== "number" || bytesOf(type) < 4 || !fits) {
    scope.mismatch(
      array,
      `${title} takes an array of ${atomicElements[elements]}, and this one holds ${printType(type)}.`,
    );
  }
  if (indices.length !== array.type.ndim) {
    refuse(
      "type-mismatch",
      countIndices(array.type, indices.length),
      indices[0] ? scope.placeOf(indices[0]) : at,
    );
  }
  if ((node.op === "cas") !== (node.expected !== undefined)) {
    refuse("type-mismatch", "Compare and swap, and no other atomic, takes an expected value.", at);
  }
  const values = operands.map((operand) => convert(scope, requireNumber(scope, operand, title), type));
  const pointer: typed.DataPointer = { kind: "DataPointer", array, indices, at };
  const expected = node.expected ? { expected: required(values[0]) } : {};
  return { kind: "Atomic", type, op: node.op, pointer, ...expected, value: required(values.at(-1)), at };
}

export function inferWarp(scope: Scope, node: ast.Warp, at: Origin): typed.Warp {
  const { python, inputs, result }: WarpEntry = warpOperations[node.op];
  if (node.args.length !== inputs.length)
    refuse("type-mismatch", `${python} takes (${inputs.join(", ")}).`, at);
  const args = scope.inferAll(node.args).map((operand, index) => {
    const input = inputs[index];
    if (input === "predicate") return truth(scope, operand);
    if (input !== "value") {
      return convert(
        scope,
        requireInteger(scope, operand, `The ${input}`),
        input === "mask" ? types.uint32 : types.int32,
      );
    }
    if (isComplex(requireNumber(scope, operand, python).type)) {
      scope.mismatch(operand, `${python} takes a real number. Pass .real and .imag one at a time.`);
    }
    return settle(scope, operand);
  });
  const resultTypes: Record<WarpEntry["result"], Type | undefined> = {
    value: args[1]?.type,
    bool: types.bool,
    mask: types.uint32,
    match: tupleType([types.uint32, types.bool]),
  };
  return { kind: "Warp", type: required(resultTypes[result]), op: node.op, args, at };
}
