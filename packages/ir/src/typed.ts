/**
 * The typed AST. Every conversion is explicit, every variable has one type, and every function is specialised, so
 * back ends know nothing of the typing rules. Operands are evaluated in the order of their fields, and an
 * assignment's value before its target. operations.ts and gpu-operations.ts give the meaning of each operation.
 */
import type { NodeBase } from "./annotations.ts";
import type { Rules } from "./ast.ts";
import type {
  AtomicName,
  Axis,
  BarrierCount,
  BarrierScope,
  FenceScope,
  PositionName,
  WarpName,
  Dim3,
} from "./gpu-operations.ts";
import type { OperatorName, PrimitiveMathName } from "./operations.ts";
import type {
  ArrayType,
  ClosureType,
  FunctionType,
  NumberType,
  StructType,
  TupleType,
  Type,
} from "./types.ts";

type Node<Kind extends string, Fields = unknown> = NodeBase & { readonly kind: Kind } & Readonly<Fields>;
type Value<Kind extends string, Fields = unknown, T extends Type = Type> = Node<Kind, Fields & { type: T }>;

/** `id` is a Variable of the enclosing function. */
export type Name = Value<"Name", { id: string }>;
/**
 * Never complex. `value` is already rounded or wrapped to the type; read it with `constValue`. `name` is set where
 * the user wrote the name of a module's constant.
 */
export type Const = Value<"Const", { value: string; name?: string }, NumberType>;
/** What a variable holds on a path that never assigned it. Reading it is a finding; compiled code uses zero. */
export type BadValue = Value<"BadValue">;

/**
 * Operands have the result's type, which is at least 32 bits wide, with these exceptions. A comparison's operands
 * share any number type. The exponent of `pow` may be any integer type. `not` takes bool, and the bitwise operators
 * may. `neg` and `invert` may take a narrow integer. `div` never takes integers, and `pos` never appears.
 */
export type Operation = Value<"Operation", { op: OperatorName; args: readonly Expr[] }, NumberType>;
/**
 * Operands share one type, which is the result's, with these exceptions. The classifying functions yield bool. `abs`
 * of a complex number yields its part type. The exponent of `ldexp` is int32, and `frexp` yields (x's type, int32).
 * `min` and `max` have exactly two operands.
 */
export type MathCall = Value<"MathCall", { name: PrimitiveMathName; args: readonly Expr[] }>;
/** Both sides are bool, and `right` is evaluated only if it must be. */
export type BoolOp = Value<"BoolOp", { op: "and" | "or"; left: Expr; right: Expr }, NumberType>;
/** Evaluates only the side that it chooses. */
export type IfElse = Value<"IfElse", { test: Expr; then: Expr; otherwise: Expr }>;

/**
 * Cast is by the user, Coercion by inference, and Promotion where paths meet; all three mean the same. Between
 * numbers: integers wrap; a float truncates and saturates into an integer, with NaN as 0; bool is `value != 0`; a
 * real becomes complex with imaginary part 0, and a complex number becomes only complex or bool. An array becomes
 * the same view under a type that knows less of its layout or shape. Nothing else is converted by these nodes.
 */
export type Conversion = Value<"Cast" | "Coercion" | "Promotion", { value: Expr }>;
/** The same bits as another integer or float type of the same size. */
export type Bitcast = Value<"Bitcast", { value: Expr }, NumberType>;
/** A literal awaiting its type. It exists only during inference: `type` is the one it takes if nothing decides. */
export type DeferredCoercion = Value<"DeferredCoercion", { value: string; name?: string }, NumberType>;

export type Tuple = Value<"Tuple", { items: readonly Expr[] }, TupleType>;
/** A Const index is in range and not negative. Any other needs a fixed array, and wraps and is checked as an array's. */
export type TupleItem = Value<"TupleItem", { value: Expr; index: Expr }>;
export type Complex = Value<"Complex", { real: Expr; imag: Expr }, NumberType>;
export type ComplexAttribute = Value<"ComplexAttribute", { value: Expr; part: "real" | "imag" }, NumberType>;
export type ComplexConjugate = Value<"ComplexConjugate", { value: Expr }, NumberType>;
/** A struct from its fields, in order. */
export type StructVariable = Value<"StructVariable", { fields: readonly Expr[] }, StructType>;
/** Of a Dereference, it and TupleItem touch only the bytes that they name, not the whole element. */
export type StructAttribute = Value<"StructAttribute", { value: Expr; field: string }>;

/**
 * The address of one element, with an index for every axis. An index is a 32 or 64-bit integer. If it is signed and
 * negative, the extent is added once. It must then lie inside its axis, or the launch ends with `out-of-bounds`.
 */
export type DataPointer = Node<"DataPointer", { array: Expr; indices: readonly Expr[] }>;
export type Dereference = Value<"Dereference", { pointer: DataPointer }>;
/** Bounds have the index type, and wrap and clamp as Python's do. A step of 0 gives an empty axis. */
export type Slice = Node<"Slice", { start?: Expr; stop?: Expr; step?: Expr }>;
/** A view, with an entry for every axis of `array`. An index drops its axis, and is checked as in DataPointer. */
export type ArrayNew = Value<"ArrayNew", { array: Expr; axes: readonly (Expr | Slice)[] }, ArrayType>;
/** The whole of one of the program's allocations. It is the same memory each time that it is evaluated. */
export type ArrayNewEmpty = Value<"ArrayNewEmpty", { allocation: string }, ArrayType>;
/** The whole of one of the program's constant arrays. */
export type ConstantArray = Value<"ConstantArray", { constant: string }, ArrayType>;
/** The extent of an axis, in the index type. One that is known at compile time is a Const instead. */
export type ShapeAttribute = Value<"ShapeAttribute", { array: Expr; axis: number }, NumberType>;
/** The number of elements, or the stride of `axis` in bytes, in the index type. */
export type ArrayAttribute = Value<
  "ArrayAttribute",
  { array: Expr; attribute: "size" | "stride"; axis: number },
  NumberType
>;

/** `callee` is the id of one of the program's functions. Arguments have its parameters' types, and pass by value. */
export type NativeCall = Value<"NativeCall", { callee: string; args: readonly Expr[] }>;
/** As NativeCall; the first argument is the struct. */
export type ExtensionMethod = Value<
  "ExtensionMethod",
  { method: string; callee: string; args: readonly Expr[] }
>;
/** As NativeCall; `callee` is what the extension `name` specialised into. */
export type UserNode = Value<"UserNode", { name: string; callee: string; args: readonly Expr[] }>;
export type Closure = Value<"Closure", { captures: readonly Expr[] }, ClosureType>;
/** `callee` takes the closure's captures, then `args`. */
export type ClosureCall = Value<"ClosureCall", { closure: Expr; callee: string; args: readonly Expr[] }>;
/** `callee` is among the program's `functionValues`, and has exactly this type's signature. */
export type FunctionValue = Value<"FunctionValue", { callee: string }, FunctionType>;
export type NativeFunctionCall = Value<"NativeFunctionCall", { function: Expr; args: readonly Expr[] }>;

export type SourceTarget = "cuda" | "hip" | "opencl" | "wgsl" | "numba";
/** An expression for each source target that has one, with `$0`, `$1`, … for the arguments. */
export type SourceTemplates = Readonly<Partial<Record<SourceTarget, string>>>;
/** A plugin's pure function of real numbers. The simulator calls the `evaluate` of the extension `name`. */
interface Foreign {
  name: string;
  args: readonly Expr[];
  source: SourceTemplates;
}
/** `symbol` is the scalar intrinsic's full name, such as `llvm.sadd.sat.i32`. */
export type LLVMIntrinsic = Value<"LLVMIntrinsic", Foreign & { symbol: string }, NumberType>;
/** A C function, found in `library` or else in the process. */
export type LLVMExternalFunction = Value<
  "LLVMExternalFunction",
  Foreign & { symbol: string; library?: string },
  NumberType
>;
/** `llvm` is the body of a scalar LLVM function whose parameters are `%a0`, `%a1`, …; bool is `i1`. */
export type LLMacro = Value<"LLMacro", Foreign & { llvm?: string }, NumberType>;

export type Call = NativeCall | ExtensionMethod | UserNode | ClosureCall | NativeFunctionCall;
/** Means `call`, which may Raise: if it did, the caller stops too. */
export type Propagate = Value<"Propagate", { call: Call }>;

/** `grid` and `gridsize` have the index type; the others are int32. */
export type ThreadPosition = Value<"ThreadPosition", { name: PositionName; axis: Axis }, NumberType>;
/** On global or shared memory. Operands and result have the element's type. */
export type Atomic = Value<
  "Atomic",
  { op: AtomicName; pointer: DataPointer; expected?: Expr; value: Expr },
  NumberType
>;
export type Warp = Value<"Warp", { op: WarpName; args: readonly Expr[] }>;
export type CountingBarrier = Value<"CountingBarrier", { op: BarrierCount; predicate: Expr }, NumberType>;

/** Evaluates `value` and keeps it for the Clones of `id`, which always run after it. Ids are unique in a function. */
export type Cloneable = Value<"Cloneable", { id: string; value: Expr }>;
export type Clone = Value<"Clone", { id: string }>;
/** A variable of the compiler's, declared among the function's `temps`. */
export interface Temp {
  readonly kind: "Temp";
  readonly id: string;
  readonly type: Type;
}
export type TempLoad = Value<"TempLoad", { id: string }>;
/** Runs statements, then yields. They never leave by Break, Continue or Return. */
export type Expression = Value<"Expression", { body: readonly Stmt[]; value: Expr }>;

export type Expr =
  | Name
  | Const
  | BadValue
  | Operation
  | MathCall
  | BoolOp
  | IfElse
  | Conversion
  | Bitcast
  | Tuple
  | TupleItem
  | Complex
  | ComplexAttribute
  | ComplexConjugate
  | StructVariable
  | StructAttribute
  | Dereference
  | ArrayNew
  | ArrayNewEmpty
  | ConstantArray
  | ShapeAttribute
  | ArrayAttribute
  | Call
  | Closure
  | FunctionValue
  | LLVMIntrinsic
  | LLVMExternalFunction
  | LLMacro
  | Propagate
  | ThreadPosition
  | Atomic
  | Warp
  | CountingBarrier
  | Cloneable
  | Clone
  | TempLoad
  | Expression;

/** A variable or an array element, or a field or fixed-array item inside one: `value` is again a Place. */
export type Place = Name | Dereference | StructAttribute | TupleItem;

/** `value` has the target's type. */
export type Assign = Node<"Assign", { target: Place; value: Expr }>;
export type TempStore = Node<"TempStore", { id: string; value: Expr }>;
/** Evaluates `value`, which may be void, for its effects. */
export type MaybeUnused = Node<"MaybeUnused", { value: Expr }>;
export type If = Node<"If", { test: Expr; body: readonly Stmt[]; otherwise: readonly Stmt[] }>;
/**
 * Python's `range`: the bounds have the target's type and are read once, and `target` is assigned before each
 * iteration, whatever the body did to it. The count never overflows, and a step of 0 runs no iteration.
 */
export type For = Node<"For", { target: Name; start: Expr; stop: Expr; step: Expr; body: readonly Stmt[] }>;
export type While = Node<"While", { test: Expr; body: readonly Stmt[] }>;
export type Break = Node<"Break">;
export type Continue = Node<"Continue">;
/** A function with a result returns or raises on every path. A thread that has returned takes no part in barriers. */
export type Return = Node<"Return", { value?: Expr }>;
/** Exactly the `warp` scope has a mask, which is uint32. */
export type Barrier = Node<"Barrier", { scope: BarrierScope; mask?: Expr }>;
export type Fence = Node<"Fence", { scope: FenceScope }>;
/** One line: the items with a space between them. Each that is not text is a real number or bool. */
export type Print = Node<"Print", { items: readonly (Expr | string)[] }>;
/** Stops the thread, and ends the launch with the error `assertion`, this message, the thread and the origin. */
export type Raise = Node<"Raise", { message: string }>;
/** Runs `raise` unless `test` holds. */
export type CheckError = Node<"CheckError", { test: Expr; raise: Raise }>;

export type Stmt =
  | Assign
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
  | Raise
  | CheckError;

/** A user's variable that takes several types becomes several of these, with one `name`. */
export interface Variable {
  readonly id: string;
  readonly name: string;
  readonly type: Type;
}

export interface FunctionDef extends NodeBase {
  readonly id: string;
  readonly name: string;
  /** The body may assign to them. */
  readonly parameters: readonly Variable[];
  readonly locals: readonly Variable[];
  readonly temps: readonly Temp[];
  readonly result: Type;
  readonly body: readonly Stmt[];
}

/** Shared or local memory, in C order and uninitialised. */
export interface Allocation extends NodeBase {
  readonly id: string;
  readonly name: string;
  /** With no shape it is dynamic: one axis over the launch's shared bytes, where all dynamic arrays overlap. */
  readonly type: ArrayType;
}

export interface ConstantData {
  readonly id: string;
  readonly name: string;
  readonly type: ArrayType;
  /** The array's bytes in C order, little-endian. */
  readonly bytes: readonly number[];
}

/** A number, a tuple, a struct or a global array. */
export interface LaunchParameter extends NodeBase {
  readonly name: string;
  readonly type: Type;
  /** Whether the kernel may read or write the array's elements. An atomic does both. */
  readonly read: boolean;
  readonly written: boolean;
}

/** Unpacks a launch's arguments into the kernel's parameters, in order. Array arguments may overlap. */
export type FunctionWrapper = Node<"FunctionWrapper", { parameters: readonly LaunchParameter[] }>;

export interface ProgramData {
  readonly rules: Rules;
  /** The type of extents, sizes and grid positions. */
  readonly indexType: NumberType;
  readonly fastmath: boolean;
  /** Set when a user node read the block shape at compile time: the program is right for that shape only. */
  readonly block?: Dim3;
  readonly wrapper: FunctionWrapper;
  readonly kernel: FunctionDef;
  /** The device functions that the kernel reaches, each before its callers. None is recursive. */
  readonly functions: readonly FunctionDef[];
  /** The ids of the functions that a NativeFunctionCall may reach; it reaches only those of its signature. */
  readonly functionValues: readonly string[];
  readonly allocations: readonly Allocation[];
  readonly constants: readonly ConstantData[];
}

declare const validated: unique symbol;
/** Plain JSON data that has passed `validate`. Back ends take nothing else. */
export type Program = ProgramData & { readonly [validated]: true };
