/**
 * The core IR that every emitter takes: scalar values, expressions with no effects, and structured statements.
 * Complex numbers, structs, tuples, views, closures and function values are gone. It means what the typed AST means.
 */
import type {
  AtomicName,
  Axis,
  BarrierCount,
  BarrierScope,
  Dim3,
  ElementType,
  FenceScope,
  MemorySpace,
  OperatorName,
  Origin,
  PositionName,
  PrimitiveMathName,
  RealValue,
  ScalarName,
  typed,
  WarpName,
} from "@warploom/ir";

type Value<Kind extends string, Fields> = Readonly<{ kind: Kind; type: ScalarName; at?: Origin } & Fields>;
type Effect<Kind extends string, Fields = unknown> = Readonly<
  { kind: Kind; at: Origin; comment?: string } & Fields
>;

/** `name` is that of the user's module constant. */
export type Const = Value<"const", { value: RealValue; name?: string }>;
/**
 * `id` is unique in the kernel; compare that, not the object. `name` is raw text and need not be unique. A variable
 * needs no declaration, and is zero until it is assigned. `temporary` marks those that the user did not name.
 */
export type Variable = Value<"variable", { id: number; name: string; temporary?: boolean }>;

export type Operator = Exclude<OperatorName, "pos" | "pow">;
/**
 * Operands share one type of 32 or 64 bits; `not` takes bool, and `eq`, `ne`, `bitand`, `bitor` and `bitxor` may.
 * `div` takes only floats; `floordiv` and `mod` only integers. `plain` says that C's operator is proved to give the
 * same result: no signed overflow, a division with a dividend ≥ 0 and a divisor > 0, a shift count below the width.
 */
export type Operation = Value<"operation", { op: Operator; args: readonly Expr[]; plain?: boolean }>;
export type MathName = Exclude<PrimitiveMathName, "frexp"> | "pow";
/** On numbers of 32 or 64 bits, typed as in the typed AST. `pow` takes two floats. */
export type MathCall = Value<"math", { name: MathName; args: readonly Expr[] }>;
/** Evaluates only the side that it chooses. `a and b` is `a ? b : False`, and `a or b` is `a ? True : b`. */
export type Select = Value<"select", { test: Expr; then: Expr; otherwise: Expr }>;
/** Integers wrap, a float saturates into an integer with NaN as 0, and bool is `value != 0`. */
export type Convert = Value<"convert", { value: Expr }>;
/** Between an integer and a float of one size. */
export type Bitcast = Value<"bitcast", { value: Expr }>;
/** `expandPosition` gives `grid`, `gridsize` and `laneid` in terms of the other four, which are int32. */
export type Position = Value<"position", { name: PositionName; axis: Axis }>;
export type Load = Value<"load", { access: Access }>;
/** A plugin's pure function. `callee` says how each target spells it; its own `args` mean nothing here. */
export type Foreign = Value<
  "foreign",
  { callee: typed.LLVMIntrinsic | typed.LLVMExternalFunction | typed.LLMacro; args: readonly Expr[] }
>;
export interface Invocation {
  readonly callee: number;
  readonly buffers: readonly Buffer[];
  readonly args: readonly Expr[];
}
/** Of a function with one result and no effects. Never present under `inline`. */
export type PureCall = Value<"pureCall", Invocation>;

export type Expr =
  Const | Variable | Operation | MathCall | Select | Convert | Bitcast | Position | Load | Foreign | PureCall;

/** One array's memory. Each is one object, so identity compares them. Buffers of arguments may overlap. */
export interface Buffer {
  readonly id: number;
  readonly name: string;
  readonly space: MemorySpace;
  readonly element: ElementType;
  /** Of a shared, local or constant array. Shared buffers without one all start at the dynamic shared memory. */
  readonly shape?: readonly number[];
  /** The contents of a constant array. */
  readonly bytes?: readonly number[];
  /** Set on scratch memory that a pass added. */
  readonly generated?: boolean;
  readonly at: Origin;
}

/** All three have the kernel's index type. The stride counts elements, and a unit stride is the constant 1. */
export interface AccessAxis {
  readonly index: Expr;
  readonly extent: Expr;
  readonly stride: Expr;
  /** Whether a negative index has the extent added, once. */
  readonly wrap: boolean;
}

/** A step into an element. An item's index has the index type, and is already wrapped and checked. */
export type PathStep =
  | { readonly kind: "field"; readonly name: string; readonly offset: number }
  | { readonly kind: "item"; readonly index: Expr; readonly bytes: number };

/**
 * One scalar in memory: element `offset + Σ index * stride` of the buffer, then `pathOffset(path)` bytes further.
 * A bool is one byte, and true unless it is 0.
 */
export interface Access {
  readonly buffer: Buffer;
  readonly offset: Expr;
  readonly axes: readonly AccessAxis[];
  readonly path: readonly PathStep[];
  readonly type: ScalarName;
  readonly at: Origin;
}

/** Why a thread stops. `array` is the name of an array, or undefined for a tuple. */
export type Failure =
  | { readonly code: "assertion"; readonly message: string }
  | { readonly code: "out-of-bounds"; readonly array?: string; readonly axis: number };

export type Assign = Effect<"assign", { target: Variable; value: Expr }>;
export type Store = Effect<"store", { access: Access; value: Expr }>;
export type If = Effect<"if", { test: Expr; then: Block; otherwise: Block }>;
/**
 * Python's `range`, on integers of 32 or 64 bits: a step of 0 runs no iteration, and the count never overflows. The
 * body changes neither `counter` nor anything that `stop` and `step` read, and nothing reads `counter` after the
 * loop. `plain` says that the step is proved to have that sign, and `counter + step` never to overflow.
 */
export type For = Effect<
  "for",
  { counter: Variable; start: Expr; stop: Expr; step: Expr; body: Block; plain?: "up" | "down" }
>;
export type While = Effect<"while", { test: Expr; body: Block }>;
/**
 * In the kernel it has no values and ends the thread, which then takes no part in barriers. `failed` marks one that
 * is left of a Fail.
 */
export type Return = Effect<"return", { values: readonly Expr[]; failed?: boolean }>;
/** `result` is left out when nothing reads the old value. */
export type Atomic = Effect<
  "atomic",
  { result?: Variable; op: AtomicName; access: Access; expected?: Expr; value: Expr }
>;
export type Barrier = Effect<"barrier", { scope: BarrierScope; mask?: Expr }>;
export type CountingBarrier = Effect<
  "countingBarrier",
  { result: Variable; op: BarrierCount; predicate: Expr }
>;
export type Fence = Effect<"fence", { scope: FenceScope }>;
/** A shuffled value has 32 or 64 bits, and a matched one is uint32 or uint64. `matchAll` yields only the mask. */
export type Warp = Effect<"warp", { result: Variable; op: WarpName; args: readonly Expr[] }>;
export type Print = Effect<"print", { items: readonly (Expr | string)[] }>;
/**
 * Ends the thread as a Return does, and the launch with an error. Only in the kernel. For `out-of-bounds` the values
 * are the index as the user gave it, and the extent.
 */
export type Fail = Effect<"fail", { failure: Failure; values: readonly Expr[] }>;
/** Never present under `inline`. */
export type Call = Effect<"call", Invocation & { results: readonly Variable[] }>;

export type Stmt =
  | Assign
  | Store
  | If
  | For
  | While
  | Effect<"break">
  | Effect<"continue">
  | Return
  | Atomic
  | Barrier
  | CountingBarrier
  | Fence
  | Warp
  | Print
  | Fail
  | Call;

export type Block = readonly Stmt[];

/** It may also use the kernel's buffers. It never assigns to its parameters, and never fails. */
export interface DeviceFunction {
  readonly id: number;
  readonly name: string;
  readonly buffers: readonly Buffer[];
  readonly parameters: readonly Variable[];
  readonly results: readonly { readonly name: string; readonly type: ScalarName }[];
  readonly body: Block;
  readonly at: Origin;
  readonly comment?: string;
}

/**
 * One flattened argument of a launch. `parameter` indexes the program's `wrapper.parameters`. An array is its `data`,
 * an `extent` for each axis and, only if its layout is `A`, a `stride` in elements for each axis. Any other value is
 * a `value` for each scalar in it, where `path` indexes into the HostValue. `sharedBytes` follows if there is dynamic
 * shared memory, and `report` if there is a report buffer. The variables are never assigned.
 */
export type Slot =
  | Readonly<{ kind: "data"; parameter: number; buffer: Buffer; written: boolean }>
  | Readonly<{ kind: "extent" | "stride"; parameter: number; axis: number; variable: Variable }>
  | Readonly<{ kind: "value"; parameter: number; path: readonly number[]; variable: Variable }>
  | Readonly<{ kind: "sharedBytes"; variable: Variable }>
  | Readonly<{ kind: "report"; buffer: Buffer }>;

/** What a record in the report buffer stands for. A print's item is its text, or the type of its value. */
export type Site =
  | Readonly<{ kind: "fail"; failure: Failure; types: readonly ScalarName[]; at: Origin }>
  | Readonly<{ kind: "print"; items: readonly (string | { readonly type: ScalarName })[]; at: Origin }>;

export interface Kernel {
  readonly name: string;
  readonly indexType: "int32" | "int64";
  readonly fastmath: boolean;
  /** Set when the code is right for this block shape only. */
  readonly block?: Dim3;
  readonly slots: readonly Slot[];
  /** The shared, local and constant buffers. Those of arguments are in `slots`. */
  readonly buffers: readonly Buffer[];
  /** Each before its callers. */
  readonly functions: readonly DeviceFunction[];
  readonly body: Block;
  /** Empty unless the `report` pass has run. */
  readonly sites: readonly Site[];
  /** Above every id of a variable, a buffer or a function. */
  readonly nextId: number;
  readonly at: Origin;
  readonly comment?: string;
}

export interface CoreOptions {
  /** True leaves no functions and no calls; `waiting` leaves no function that waits for other threads. */
  readonly inline: boolean | "waiting";
  /**
   * Who checks indices. Under `emitter`, the emitter checks the axes of each Access, and other checks are Fail
   * statements. Under `explicit`, all are Fail statements. Assertions are Fail statements even under `none`.
   */
  readonly checks: "emitter" | "explicit" | "none";
  /** Turns Fail and Print into plain atomics and stores on a report buffer, which `readReport` decodes. */
  readonly report?: boolean;
  /** Compiles for one block shape. */
  readonly block?: Dim3;
  /** Gives a function a copy for each set of arrays that it is called with, for a target that cannot pass them. */
  readonly specializeBuffers?: boolean;
  /** The largest extent of an array or the grid that the code must be right for, if less than the index type's. */
  readonly maxExtent?: number;
  /** Sees the kernel after each pass; `printCore` makes it text. */
  readonly onPass?: (name: string, kernel: Kernel) => void;
}
