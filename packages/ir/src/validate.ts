/** Holds a typed program against what typed.ts promises, so that a fault shows here and not in a back end. */
import { operators } from "./operations.ts";
import { bytesOf, isComplex, isInexact } from "./rules.ts";
import type * as typed from "./typed.ts";
import { isInteger, itemTypeOf, partType, sameType, tupleType, types, voidType, type Type } from "./types.ts";
import { walk, type TypedNode } from "./walk.ts";

interface Context {
  readonly program: typed.ProgramData;
  readonly result: Type;
  /** The functions that stand before this one, and so may be called. */
  readonly callable: ReadonlyMap<string, typed.FunctionDef>;
  readonly variables: ReadonlyMap<string, Type>;
  readonly temps: ReadonlyMap<string, Type>;
  readonly clones: ReadonlyMap<string, Type>;
}

/** Throws on a broken invariant, which is never a user's mistake. */
export function validate(program: typed.ProgramData): typed.Program {
  const callable = new Map<string, typed.FunctionDef>();
  const typesById = (items: readonly { id: string; type: Type }[]): Map<string, Type> =>
    new Map(items.map(({ id, type }) => [id, type]));
  for (const definition of [...program.functions, program.kernel]) {
    const fail = (node: TypedNode): never => {
      throw new Error(
        `Internal error: an invalid ${node.kind} in ${definition.id}, from ${JSON.stringify(node.at)}.`,
      );
    };
    const clones = new Map<string, Type>();
    walk(definition.body, (node) => {
      if (node.kind === "Cloneable") clones.set(node.id, node.type);
    });
    const variables = typesById([...definition.parameters, ...definition.locals]);
    const context = {
      program,
      result: definition.result,
      callable,
      variables,
      temps: typesById(definition.temps),
      clones,
    };
    walk(definition.body, (node) => holds(node, context) || fail(node));
    callable.set(definition.id, definition);
  }
  return program as typed.Program;
}

const is = ({ type }: { readonly type: Type }, wanted: Type | undefined): boolean =>
  wanted !== undefined && sameType(type, wanted);
const allAre = (values: readonly typed.Expr[], wanted: Type): boolean =>
  values.every((value) => is(value, wanted));
const isIndex = ({ type }: typed.Expr): boolean =>
  type.kind === "number" && isInteger(type) && bytesOf(type) >= 4;
const typeOfAll = (values: readonly { readonly type: Type }[]): Type =>
  tupleType(values.map(({ type }) => type));

function holds(node: TypedNode, context: Context): boolean {
  const { program } = context;
  switch (node.kind) {
    case "Name":
      return is(node, context.variables.get(node.id));
    case "TempLoad":
      return is(node, context.temps.get(node.id));
    case "TempStore":
      return is(node.value, context.temps.get(node.id));
    case "Clone":
      return is(node, context.clones.get(node.id));
    case "Cloneable":
    case "Expression":
      return is(node, node.value.type);
    case "Const":
      return !isComplex(node.type);
    case "Operation":
      return operationHolds(node);
    case "MathCall":
      return node.args[0] !== undefined && (node.name === "ldexp" || allAre(node.args, node.args[0].type));
    case "BoolOp":
      return allAre([node, node.left, node.right], types.bool);
    case "IfElse":
      return is(node.test, types.bool) && allAre([node.then, node.otherwise], node.type);
    case "Cast":
    case "Coercion":
    case "Promotion":
      return (
        node.type.kind === node.value.type.kind && (node.type.kind === "number" || node.type.kind === "array")
      );
    case "Tuple":
      return is(node, typeOfAll(node.items));
    case "TupleItem": {
      const { type } = node.value;
      if (type.kind !== "tuple" || !isIndex(node.index)) return false;
      return is(node, node.index.kind === "Const" ? type.items[Number(node.index.value)] : itemTypeOf(type));
    }
    case "Complex":
      return isComplex(node.type) && allAre([node.real, node.imag], partType(node.type));
    case "ComplexAttribute":
    case "ComplexConjugate":
      return isComplex(node.value.type);
    case "StructVariable":
      return sameType(typeOfAll(node.fields), typeOfAll(node.type.fields));
    case "StructAttribute": {
      const { type } = node.value;
      return type.kind === "struct" && is(node, type.fields.find(({ name }) => name === node.field)?.type);
    }
    case "DataPointer":
      return (
        node.array.type.kind === "array" &&
        node.array.type.ndim === node.indices.length &&
        node.indices.every(isIndex)
      );
    case "Dereference":
    case "Atomic": {
      const { type } = node.pointer.array;
      return (
        type.kind === "array" &&
        is(node, type.element) &&
        (node.kind !== "Atomic" || is(node, node.value.type))
      );
    }
    case "Slice":
      return [node.start, node.stop, node.step].every((bound) => !bound || is(bound, program.indexType));
    case "ArrayNew":
      return (
        node.array.type.kind === "array" &&
        node.array.type.ndim === node.axes.length &&
        node.type.ndim === node.axes.filter(({ kind }) => kind === "Slice").length
      );
    case "ArrayNewEmpty":
      return is(node, program.allocations.find(({ id }) => id === node.allocation)?.type);
    case "ConstantArray":
      return is(node, program.constants.find(({ id }) => id === node.constant)?.type);
    case "ShapeAttribute":
    case "ArrayAttribute":
      return node.array.type.kind === "array" && is(node, program.indexType);
    case "NativeCall":
    case "ExtensionMethod":
    case "UserNode":
      return calls(
        context,
        node.callee,
        node.args.map(({ type }) => type),
        node.type,
      );
    case "ClosureCall": {
      const { type } = node.closure;
      return (
        type.kind === "closure" &&
        calls(context, node.callee, [...type.captures, ...node.args.map((arg) => arg.type)], node.type)
      );
    }
    case "FunctionValue":
      return (
        program.functionValues.includes(node.callee) &&
        calls(context, node.callee, node.type.parameters, node.type.result)
      );
    case "NativeFunctionCall":
      return is(node.function, {
        kind: "function",
        parameters: node.args.map(({ type }) => type),
        result: node.type,
      });
    case "Assign":
      return is(node.value, node.target.type);
    case "If":
    case "While":
    case "CheckError":
      return is(node.test, types.bool);
    case "For":
      return isIndex(node.target) && allAre([node.start, node.stop, node.step], node.target.type);
    case "Return":
      return sameType(node.value?.type ?? voidType, context.result);
    case "Barrier":
      return node.mask ? node.scope === "warp" && is(node.mask, types.uint32) : node.scope !== "warp";
    default:
      return (node.kind as string) !== "DeferredCoercion";
  }
}

function calls({ callable }: Context, id: string, args: readonly Type[], result: Type): boolean {
  const callee = callable.get(id);
  return (
    callee !== undefined &&
    sameType(callee.result, result) &&
    sameType(typeOfAll(callee.parameters), tupleType(args))
  );
}

function operationHolds({ op, args, type }: typed.Operation): boolean {
  const { inputs, typing } = operators[op];
  const [first, second] = args;
  if (!first || args.length !== inputs.length || op === "pos") return false;
  if (typing === "ordering" || typing === "equality") return type.name === "bool" && allAre(args, first.type);
  if (typing === "trueDivision" && !isInexact(type)) return false;
  const wideEnough = bytesOf(type) >= 4 || !second || (typing === "bitwise" && type.name === "bool");
  return wideEnough && allAre(typing === "power" && second && isInteger(second.type) ? [first] : args, type);
}
