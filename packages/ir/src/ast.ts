/**
 * The untyped AST, as the Python reader and the graph produce it. It reads as Python does: operands are evaluated
 * from left to right, and an assignment's value before its target. Types are text in Numba's syntax (see
 * type-syntax.ts), where a name may also be a struct, a constant that holds a TypeName, or `array.dtype`.
 */
import type { NodeBase } from "./annotations.ts";
import type {
  AtomicName,
  Axis,
  BarrierCount,
  BarrierScope,
  FenceScope,
  PositionName,
  WarpName,
} from "./gpu-operations.ts";
import type { MathName, OperatorName } from "./operations.ts";

type Node<Kind extends string, Fields = unknown> = NodeBase & { readonly kind: Kind } & Readonly<Fields>;

/** A variable or parameter; else a module's constant, function or struct; else an extension's node. */
export type Name = Node<"Name", { name: string }>;
/**
 * A literal, with no type until it is used. `value` is `True` or `False`; an integer as `BigInt` reads it, with an
 * optional minus; or a float as `Number` reads it, `inf`, `-inf` or `nan`. An imaginary literal has no `j`.
 */
export type Const = Node<"Const", { literal: "bool" | "int" | "float" | "imaginary"; value: string }>;
/** Only an item of Print, or the index of a struct: `record["x"]`. */
export type Text = Node<"Text", { text: string }>;
/** Only the value of a module's constant: `real = float32`. Calling that constant casts. */
export type TypeName = Node<"TypeName", { type: string }>;
/** Read-only data in C order. `values` are written as Const's; a complex number takes two, a struct one for each number in it. */
export type ConstantArray = Node<
  "ConstantArray",
  { dtype: string; shape: readonly number[]; values: readonly string[] }
>;
export type Operation = Node<"Operation", { op: OperatorName; args: readonly Expr[] }>;
export type MathCall = Node<"MathCall", { name: MathName; args: readonly Expr[] }>;
/** Evaluates `right` only if it must, and yields one of the two, as Python does. */
export type BoolOp = Node<"BoolOp", { op: "and" | "or"; left: Expr; right: Expr }>;
/** Select: evaluates only the side that it chooses. */
export type IfElse = Node<"IfElse", { test: Expr; then: Expr; otherwise: Expr }>;
/** With `reinterpret`, the same bits as another type of the same size. */
export type Cast = Node<"Cast", { type: string; value: Expr; reinterpret?: boolean }>;
export type Tuple = Node<"Tuple", { items: readonly Expr[] }>;
/** A tuple of functions of one signature, such as `float64(Pair)`, to be picked by a run-time index. */
export type FunctionList = Node<"FunctionList", { signature: string; items: readonly Expr[] }>;
export type Slice = Node<"Slice", { start?: Expr; stop?: Expr; step?: Expr }>;
/** An index that is a tuple stands for its items. Fewer indices than axes, or a slice, give a view. */
export type Subscript = Node<"Subscript", { value: Expr; indices: readonly (Expr | Slice)[] }>;
/** A field; `real` or `imag`; or an array's `shape`, `strides`, `size`, `ndim`, `itemsize` or `nbytes`. */
export type Attribute = Node<"Attribute", { value: Expr; name: string }>;
/** Of a function, closure, function value, struct constructor, type constant or extension; of a method, by an Attribute. */
export type Call = Node<"Call", { callee: Expr; args: readonly Expr[] }>;
export type ThreadPosition = Node<"ThreadPosition", { name: PositionName; axis: Axis }>;
/** `shape` is a constant integer or a tuple of them. A shared array of shape 0 is dynamic. */
export type ArrayNewEmpty = Node<"ArrayNewEmpty", { space: "shared" | "local"; shape: Expr; dtype: string }>;
/** Only `cas` has `expected`, which is evaluated before `value`. */
export type Atomic = Node<
  "Atomic",
  { op: AtomicName; array: Expr; indices: readonly Expr[]; expected?: Expr; value: Expr }
>;
export type Warp = Node<"Warp", { op: WarpName; args: readonly Expr[] }>;
export type CountingBarrier = Node<"CountingBarrier", { op: BarrierCount; predicate: Expr }>;
/** Evaluates `value` and keeps it for each Clone of the same `id` that always runs after it in the same function. */
export type Cloneable = Node<"Cloneable", { id: string; value: Expr }>;
export type Clone = Node<"Clone", { id: string }>;
/** A variable of the compiler's, stored in one place before it is loaded. `id` also suggests its name in exports. */
export interface Temp {
  readonly kind: "Temp";
  readonly id: string;
}
export type TempLoad = Node<"TempLoad", { temp: Temp }>;
/** Runs statements, then yields. They may not assign to variables, or leave by Break, Continue or Return. */
export type Expression = Node<"Expression", { body: readonly Stmt[]; value: Expr }>;
/** Means `value`. Its origin names the input port that gets the value's type, and any error about it. */
export type Port = Node<"Port", { value: Expr }>;
/** Stands where an error has been reported already. Inference goes on around it, and yields no program. */
export type BadValue = Node<"BadValue">;

export type Expr =
  | Name
  | Const
  | Text
  | TypeName
  | ConstantArray
  | Operation
  | MathCall
  | BoolOp
  | IfElse
  | Cast
  | Tuple
  | FunctionList
  | Subscript
  | Attribute
  | Call
  | ThreadPosition
  | ArrayNewEmpty
  | Atomic
  | Warp
  | CountingBarrier
  | Cloneable
  | Clone
  | TempLoad
  | Expression
  | Port
  | BadValue;

/** `target` is a Name, Subscript or Attribute, or a Tuple of targets to unpack into. A slice is filled or copied into. */
export type Assign = Node<"Assign", { target: Expr; value: Expr }>;
/** `target op= value`, which evaluates the target's indices once. */
export type AugAssign = Node<"AugAssign", { target: Expr; op: OperatorName; value: Expr }>;
export type TempStore = Node<"TempStore", { temp: Temp; value: Expr }>;
/** Evaluates `value` for its effects. */
export type MaybeUnused = Node<"MaybeUnused", { value: Expr }>;
export type If = Node<"If", { test: Expr; body: readonly Stmt[]; otherwise: readonly Stmt[] }>;
/** `for name in range(start, stop, step)`. Leaving `start` out can change the type under Numba's rules. */
export type For = Node<"For", { name: string; start?: Expr; stop: Expr; step?: Expr; body: readonly Stmt[] }>;
export type While = Node<"While", { test: Expr; body: readonly Stmt[] }>;
export type Break = Node<"Break">;
export type Continue = Node<"Continue">;
export type Return = Node<"Return", { value?: Expr }>;
/** Only the `warp` scope has a mask, which defaults to every lane. */
export type Barrier = Node<"Barrier", { scope: BarrierScope; mask?: Expr }>;
export type Fence = Node<"Fence", { scope: FenceScope }>;
export type Print = Node<"Print", { items: readonly Expr[] }>;
export type Assert = Node<"Assert", { test: Expr; message?: string }>;
export type Raise = Node<"Raise", { exception: string; message?: string }>;
/** Defines an inner function. It reads the enclosing function's variables as they are when its name is used. */
export type Closure = Node<"Closure", { function: FunctionDef }>;

export type Stmt =
  | Assign
  | AugAssign
  | TempStore
  | MaybeUnused
  | If
  | For
  | While
  | Break
  | Continue
  | Return
  | Barrier
  | Fence
  | Print
  | Assert
  | Raise
  | Closure;

export interface Parameter extends NodeBase {
  readonly name: string;
  /** Left out, the function is generic in this parameter. */
  readonly type?: string;
}

export interface FunctionDef extends NodeBase {
  readonly name: string;
  readonly role: "kernel" | "device";
  readonly parameters: readonly Parameter[];
  readonly result?: string;
  /** Further signatures that a kernel accepts, besides its parameters' types. */
  readonly overloads?: readonly string[];
  readonly fastmath?: boolean;
  readonly body: readonly Stmt[];
}

export interface StructDef extends NodeBase {
  readonly name: string;
  /** A fixed array is written with its extents: `float32[3]`, `float64[2, 2]`. */
  readonly fields: readonly { readonly name: string; readonly type: string }[];
  /** The first parameter is the struct. */
  readonly methods: readonly FunctionDef[];
}

/** Its value stands wherever its name does. With none, it is a compile-time parameter that the user must fill in. */
export interface ConstantDef extends NodeBase {
  readonly name: string;
  readonly value?: Expr;
}

export type Rules = "gpu" | "numba";

export interface Module {
  readonly rules: Rules;
  readonly constants: readonly ConstantDef[];
  readonly structs: readonly StructDef[];
  readonly functions: readonly FunctionDef[];
}
