// Generated from the sources by: npx vitest run scripts/test/generated --update
/** Where a piece of IR came from: a graph node, a place in source text, or both. */
interface Origin {
    readonly node?: string;
    /** The input port of `node` that this piece feeds, or whose formula holds it. */
    readonly port?: string;
    /** Set on exactly the expression that yields this output port of `node`. */
    readonly output?: string;
    /** Lines and columns count from 1. In a formula only the column is set. */
    readonly line?: number;
    readonly column?: number;
    /** Set when the line is not in the file that the user opened. */
    readonly file?: string;
}
type Severity = "error" | "warning" | "hint";
interface Diagnostic extends Omit<Origin, "output"> {
    /** Stable and in kebab case, such as `type-mismatch` or `race`. */
    readonly code: string;
    readonly severity: Severity;
    /** What is wrong and what to do, in whole sentences. The place is in the other fields. */
    readonly message: string;
    /** Other places involved, such as the second access of a race. */
    readonly related?: readonly Origin[];
}
/** Carries a user's mistake out of deep code, up to whoever collects diagnostics. */
declare class DiagnosticError extends Error {
    readonly name = "DiagnosticError";
    readonly diagnostics: readonly Diagnostic[];
    constructor(diagnostics: readonly Diagnostic[]);
}

type Annotation = string | number | boolean;
/** What every node of both ASTs has. */
interface NodeBase {
    readonly at: Origin;
    /** Facts that change no meaning. Inference carries a statement's over. `comment` holds the user's comment. */
    readonly annotations?: Readonly<Record<string, Annotation>>;
}
declare function annotate<N extends NodeBase>(node: N, key: string, value: Annotation): N;
declare function query(node: NodeBase, key: string): Annotation | undefined;

type Axis = 0 | 1 | 2;
type Dim3 = readonly [x: number, y: number, z: number];
/** `grid` is `blockIdx * blockDim + threadIdx`, and `gridsize` is `gridDim * blockDim`. `laneid` has no axis but 0. */
type PositionName = "threadIdx" | "blockIdx" | "blockDim" | "gridDim" | "grid" | "gridsize" | "laneid";
/** Each is indivisible, orders nothing else, and yields the element's old value. */
declare const atomics: {
    readonly add: {
        readonly title: "Atomic add";
        readonly python: "add";
        readonly elements: "real";
        readonly help: "Adds the value to the element.";
    };
    readonly sub: {
        readonly title: "Atomic subtract";
        readonly python: "sub";
        readonly elements: "real";
        readonly help: "Subtracts the value from the element.";
    };
    readonly min: {
        readonly title: "Atomic minimum";
        readonly python: "min";
        readonly elements: "real";
        readonly help: "Stores the value if it is less than the element. An element that is NaN stays.";
    };
    readonly max: {
        readonly title: "Atomic maximum";
        readonly python: "max";
        readonly elements: "real";
        readonly help: "Stores the value if it is greater than the element. An element that is NaN stays.";
    };
    readonly nanmin: {
        readonly title: "Atomic minimum, ignoring NaN";
        readonly python: "nanmin";
        readonly elements: "real";
        readonly help: "Keeps the smaller of the two, or the one that is not NaN.";
    };
    readonly nanmax: {
        readonly title: "Atomic maximum, ignoring NaN";
        readonly python: "nanmax";
        readonly elements: "real";
        readonly help: "Keeps the larger of the two, or the one that is not NaN.";
    };
    readonly and: {
        readonly title: "Atomic and";
        readonly python: "and_";
        readonly elements: "integer";
        readonly help: "Keeps the bits set in both.";
    };
    readonly or: {
        readonly title: "Atomic or";
        readonly python: "or_";
        readonly elements: "integer";
        readonly help: "Sets the value's bits in the element.";
    };
    readonly xor: {
        readonly title: "Atomic xor";
        readonly python: "xor";
        readonly elements: "integer";
        readonly help: "Flips the value's bits in the element.";
    };
    readonly exch: {
        readonly title: "Atomic exchange";
        readonly python: "exch";
        readonly elements: "real";
        readonly help: "Stores the value.";
    };
    readonly inc: {
        readonly title: "Atomic increment";
        readonly python: "inc";
        readonly elements: "unsigned";
        readonly help: "Stores 0 if the element is at least the value, else adds 1.";
    };
    readonly dec: {
        readonly title: "Atomic decrement";
        readonly python: "dec";
        readonly elements: "unsigned";
        readonly help: "Stores the value if the element is 0 or above it, else subtracts 1.";
    };
    readonly cas: {
        readonly title: "Compare and swap";
        readonly python: "cas";
        readonly elements: "integer";
        readonly help: "Stores the value if the element equals the expected one.";
    };
};
type AtomicName = keyof typeof atomics;
/** The lanes named in `mask` take part. A shuffle from a lane outside the warp yields the caller's own value. */
declare const warpOperations: {
    readonly shuffle: {
        readonly title: "Shuffle";
        readonly python: "shfl_sync";
        readonly inputs: readonly ["mask", "value", "lane"];
        readonly result: "value";
        readonly help: "The value held by the given lane, modulo 32.";
    };
    readonly shuffleUp: {
        readonly title: "Shuffle up";
        readonly python: "shfl_up_sync";
        readonly inputs: readonly ["mask", "value", "delta"];
        readonly result: "value";
        readonly help: "The value held by the lane delta below this one.";
    };
    readonly shuffleDown: {
        readonly title: "Shuffle down";
        readonly python: "shfl_down_sync";
        readonly inputs: readonly ["mask", "value", "delta"];
        readonly result: "value";
        readonly help: "The value held by the lane delta above this one.";
    };
    readonly shuffleXor: {
        readonly title: "Shuffle xor";
        readonly python: "shfl_xor_sync";
        readonly inputs: readonly ["mask", "value", "bits"];
        readonly result: "value";
        readonly help: "The value held by the lane whose number is this one's xor bits.";
    };
    readonly all: {
        readonly title: "Vote all";
        readonly python: "all_sync";
        readonly inputs: readonly ["mask", "predicate"];
        readonly result: "bool";
        readonly help: "True if the predicate holds in every lane.";
    };
    readonly any: {
        readonly title: "Vote any";
        readonly python: "any_sync";
        readonly inputs: readonly ["mask", "predicate"];
        readonly result: "bool";
        readonly help: "True if the predicate holds in some lane.";
    };
    readonly same: {
        readonly title: "Vote equal";
        readonly python: "eq_sync";
        readonly inputs: readonly ["mask", "predicate"];
        readonly result: "bool";
        readonly help: "True if the predicate is the same in every lane.";
    };
    readonly ballot: {
        readonly title: "Ballot";
        readonly python: "ballot_sync";
        readonly inputs: readonly ["mask", "predicate"];
        readonly result: "mask";
        readonly help: "One bit for each lane in which the predicate holds.";
    };
    readonly matchAny: {
        readonly title: "Match any";
        readonly python: "match_any_sync";
        readonly inputs: readonly ["mask", "value"];
        readonly result: "mask";
        readonly help: "One bit for each lane that holds the same bits as this one.";
    };
    readonly matchAll: {
        readonly title: "Match all";
        readonly python: "match_all_sync";
        readonly inputs: readonly ["mask", "value"];
        readonly result: "match";
        readonly help: "(mask, True) if every lane holds the same bits, else (0, False).";
    };
    readonly activeMask: {
        readonly title: "Active lanes";
        readonly python: "activemask";
        readonly inputs: readonly [];
        readonly result: "mask";
        readonly help: "One bit for each lane that runs this together with the caller.";
    };
};
type WarpName = keyof typeof warpOperations;
/**
 * `local` and `global` both wait for every thread of the block that has not returned. `global` (CUDA's
 * `syncthreads`) orders the block's accesses to shared and global memory; `local` only those to shared memory.
 * `warp` waits for the lanes in its mask, and orders their accesses.
 */
type BarrierScope = "local" | "global" | "warp";
/** A `global` barrier that yields, as int32, how many threads' predicates hold, or 1 if all or any do. */
type BarrierCount = "count" | "and" | "or";
type FenceScope = "block" | "device" | "system";

/**
 * The operation table. Inference, the node catalog and the Python reader and printer are driven by it.
 *
 * On every device:
 * - Integers wrap. `//` and `%` floor; on integers both give 0 for a zero divisor and for `MIN // -1`.
 *   On floats they follow NumPy's `floor_divide` and `remainder`.
 * - A shift by the width or more, or by a negative count, gives 0, or the sign for a signed `>>`.
 * - `**` with an integer exponent multiplies by repeated squaring, from the exponent's lowest bit up. A negative
 *   exponent then gives 1 / that for a float or complex base; for an integer base 0, unless the base is 1 or -1.
 * - `min` and `max` ignore NaN.
 * - `a * b + c` may fuse. Nothing else is reordered unless the kernel asks for `fastmath`.
 */
type OperatorTyping = "arithmetic" | "trueDivision" | "floorDivision" | "power" | "shift" | "bitwise" | "ordering" | "equality" | "sign" | "invert" | "not";
interface OperatorEntry {
    readonly title: string;
    /** As Python spells it. */
    readonly symbol: string;
    readonly inputs: readonly string[];
    /** Python's: a higher number binds tighter. `or` is 2, `and` 3, and a conditional expression 1. */
    readonly precedence: number;
    readonly typing: OperatorTyping;
    readonly help: string;
}
declare const operators: {
    readonly add: OperatorEntry;
    readonly sub: OperatorEntry;
    readonly mul: OperatorEntry;
    readonly div: OperatorEntry;
    readonly floordiv: OperatorEntry;
    readonly mod: OperatorEntry;
    readonly pow: OperatorEntry;
    readonly lshift: OperatorEntry;
    readonly rshift: OperatorEntry;
    readonly bitand: OperatorEntry;
    readonly bitxor: OperatorEntry;
    readonly bitor: OperatorEntry;
    readonly lt: OperatorEntry;
    readonly le: OperatorEntry;
    readonly gt: OperatorEntry;
    readonly ge: OperatorEntry;
    readonly eq: OperatorEntry;
    readonly ne: OperatorEntry;
    readonly neg: OperatorEntry;
    readonly pos: OperatorEntry;
    readonly invert: OperatorEntry;
    readonly not: OperatorEntry;
};
type OperatorName = keyof typeof operators;
type MathTyping = 
/** Floats in, the same float out. Integers become floats first. */
"real"
/** As `real`, and also complex in, complex out. */
 | "analytic"
/** A float or a complex number in, bool out. */
 | "classify"
/** An integer in, the same type out. */
 | "bits"
/** Has a rule of its own in inference. */
 | "special";
interface MathEntry {
    readonly title: string;
    /** As a Numba user writes it. A formula also takes the key of the entry. */
    readonly python: string;
    readonly inputs: readonly string[];
    /** How many of the last inputs may be left out. */
    readonly optional?: number;
    /** Takes any number of further inputs. */
    readonly variadic?: boolean;
    readonly typing: MathTyping;
    readonly help: string;
}
/** The functions that reach the typed AST, and so every back end. */
declare const primitiveMath: {
    readonly sqrt: MathEntry;
    readonly cbrt: MathEntry;
    readonly exp: MathEntry;
    readonly exp2: MathEntry;
    readonly expm1: MathEntry;
    readonly log: MathEntry;
    readonly log2: MathEntry;
    readonly log10: MathEntry;
    readonly log1p: MathEntry;
    readonly sin: MathEntry;
    readonly cos: MathEntry;
    readonly tan: MathEntry;
    readonly asin: MathEntry;
    readonly acos: MathEntry;
    readonly atan: MathEntry;
    readonly atan2: MathEntry;
    readonly sinh: MathEntry;
    readonly cosh: MathEntry;
    readonly tanh: MathEntry;
    readonly asinh: MathEntry;
    readonly acosh: MathEntry;
    readonly atanh: MathEntry;
    readonly erf: MathEntry;
    readonly erfc: MathEntry;
    readonly gamma: MathEntry;
    readonly lgamma: MathEntry;
    readonly floor: MathEntry;
    readonly ceil: MathEntry;
    readonly trunc: MathEntry;
    readonly rint: MathEntry;
    readonly hypot: MathEntry;
    readonly copysign: MathEntry;
    readonly fmod: MathEntry;
    readonly remainder: MathEntry;
    readonly nextafter: MathEntry;
    readonly fma: MathEntry;
    readonly isnan: MathEntry;
    readonly isinf: MathEntry;
    readonly isfinite: MathEntry;
    readonly popc: MathEntry;
    readonly clz: MathEntry;
    readonly ffs: MathEntry;
    readonly brev: MathEntry;
    readonly abs: MathEntry;
    readonly min: {
        readonly variadic: true;
        readonly title: string;
        /** As a Numba user writes it. A formula also takes the key of the entry. */
        readonly python: string;
        readonly inputs: readonly string[];
        /** How many of the last inputs may be left out. */
        readonly optional?: number;
        readonly typing: MathTyping;
        readonly help: string;
    };
    readonly max: {
        readonly variadic: true;
        readonly title: string;
        /** As a Numba user writes it. A formula also takes the key of the entry. */
        readonly python: string;
        readonly inputs: readonly string[];
        /** How many of the last inputs may be left out. */
        readonly optional?: number;
        readonly typing: MathTyping;
        readonly help: string;
    };
    readonly ldexp: MathEntry;
    readonly frexp: MathEntry;
};
declare const mathFunctions: {
    readonly fabs: MathEntry;
    readonly fpow: MathEntry;
    readonly degrees: MathEntry;
    readonly radians: MathEntry;
    readonly modf: MathEntry;
    readonly round: {
        readonly optional: 1;
        readonly title: string;
        /** As a Numba user writes it. A formula also takes the key of the entry. */
        readonly python: string;
        readonly inputs: readonly string[];
        /** Takes any number of further inputs. */
        readonly variadic?: boolean;
        readonly typing: MathTyping;
        readonly help: string;
    };
    readonly divmod: MathEntry;
    readonly int: MathEntry;
    readonly float: MathEntry;
    readonly complex: {
        readonly optional: 1;
        readonly title: string;
        /** As a Numba user writes it. A formula also takes the key of the entry. */
        readonly python: string;
        readonly inputs: readonly string[];
        /** Takes any number of further inputs. */
        readonly variadic?: boolean;
        readonly typing: MathTyping;
        readonly help: string;
    };
    readonly conjugate: MathEntry;
    readonly phase: MathEntry;
    readonly polar: MathEntry;
    readonly rect: MathEntry;
    readonly len: MathEntry;
    readonly sqrt: MathEntry;
    readonly cbrt: MathEntry;
    readonly exp: MathEntry;
    readonly exp2: MathEntry;
    readonly expm1: MathEntry;
    readonly log: MathEntry;
    readonly log2: MathEntry;
    readonly log10: MathEntry;
    readonly log1p: MathEntry;
    readonly sin: MathEntry;
    readonly cos: MathEntry;
    readonly tan: MathEntry;
    readonly asin: MathEntry;
    readonly acos: MathEntry;
    readonly atan: MathEntry;
    readonly atan2: MathEntry;
    readonly sinh: MathEntry;
    readonly cosh: MathEntry;
    readonly tanh: MathEntry;
    readonly asinh: MathEntry;
    readonly acosh: MathEntry;
    readonly atanh: MathEntry;
    readonly erf: MathEntry;
    readonly erfc: MathEntry;
    readonly gamma: MathEntry;
    readonly lgamma: MathEntry;
    readonly floor: MathEntry;
    readonly ceil: MathEntry;
    readonly trunc: MathEntry;
    readonly rint: MathEntry;
    readonly hypot: MathEntry;
    readonly copysign: MathEntry;
    readonly fmod: MathEntry;
    readonly remainder: MathEntry;
    readonly nextafter: MathEntry;
    readonly fma: MathEntry;
    readonly isnan: MathEntry;
    readonly isinf: MathEntry;
    readonly isfinite: MathEntry;
    readonly popc: MathEntry;
    readonly clz: MathEntry;
    readonly ffs: MathEntry;
    readonly brev: MathEntry;
    readonly abs: MathEntry;
    readonly min: {
        readonly variadic: true;
        readonly title: string;
        /** As a Numba user writes it. A formula also takes the key of the entry. */
        readonly python: string;
        readonly inputs: readonly string[];
        /** How many of the last inputs may be left out. */
        readonly optional?: number;
        readonly typing: MathTyping;
        readonly help: string;
    };
    readonly max: {
        readonly variadic: true;
        readonly title: string;
        /** As a Numba user writes it. A formula also takes the key of the entry. */
        readonly python: string;
        readonly inputs: readonly string[];
        /** How many of the last inputs may be left out. */
        readonly optional?: number;
        readonly typing: MathTyping;
        readonly help: string;
    };
    readonly ldexp: MathEntry;
    readonly frexp: MathEntry;
};
type PrimitiveMathName = keyof typeof primitiveMath;
type MathName = keyof typeof mathFunctions;

/**
 * The untyped AST, as the Python reader and the graph produce it. It reads as Python does: operands are evaluated
 * from left to right, and an assignment's value before its target. Types are text in Numba's syntax (see
 * type-syntax.ts), where a name may also be a struct, a constant that holds a TypeName, or `array.dtype`.
 */

type Node$1<Kind extends string, Fields = unknown> = NodeBase & {
    readonly kind: Kind;
} & Readonly<Fields>;
/** A variable or parameter; else a module's constant, function or struct; else an extension's node. */
type Name$1 = Node$1<"Name", {
    name: string;
}>;
/**
 * A literal, with no type until it is used. `value` is `True` or `False`; an integer as `BigInt` reads it, with an
 * optional minus; or a float as `Number` reads it, `inf`, `-inf` or `nan`. An imaginary literal has no `j`.
 */
type Const$1 = Node$1<"Const", {
    literal: "bool" | "int" | "float" | "imaginary";
    value: string;
}>;
/** Only an item of Print, or the index of a struct: `record["x"]`. */
type Text = Node$1<"Text", {
    text: string;
}>;
/** Only the value of a module's constant: `real = float32`. Calling that constant casts. */
type TypeName = Node$1<"TypeName", {
    type: string;
}>;
/** Read-only data in C order. `values` are written as Const's; a complex number takes two, a struct one for each number in it. */
type ConstantArray$1 = Node$1<"ConstantArray", {
    dtype: string;
    shape: readonly number[];
    values: readonly string[];
}>;
type Operation$1 = Node$1<"Operation", {
    op: OperatorName;
    args: readonly Expr$1[];
}>;
type MathCall$1 = Node$1<"MathCall", {
    name: MathName;
    args: readonly Expr$1[];
}>;
/** Evaluates `right` only if it must, and yields one of the two, as Python does. */
type BoolOp$1 = Node$1<"BoolOp", {
    op: "and" | "or";
    left: Expr$1;
    right: Expr$1;
}>;
/** Select: evaluates only the side that it chooses. */
type IfElse$1 = Node$1<"IfElse", {
    test: Expr$1;
    then: Expr$1;
    otherwise: Expr$1;
}>;
/** With `reinterpret`, the same bits as another type of the same size. */
type Cast = Node$1<"Cast", {
    type: string;
    value: Expr$1;
    reinterpret?: boolean;
}>;
type Tuple$1 = Node$1<"Tuple", {
    items: readonly Expr$1[];
}>;
/** A tuple of functions of one signature, such as `float64(Pair)`, to be picked by a run-time index. */
type FunctionList = Node$1<"FunctionList", {
    signature: string;
    items: readonly Expr$1[];
}>;
type Slice$1 = Node$1<"Slice", {
    start?: Expr$1;
    stop?: Expr$1;
    step?: Expr$1;
}>;
/** An index that is a tuple stands for its items. Fewer indices than axes, or a slice, give a view. */
type Subscript = Node$1<"Subscript", {
    value: Expr$1;
    indices: readonly (Expr$1 | Slice$1)[];
}>;
/** A field; `real` or `imag`; or an array's `shape`, `strides`, `size`, `ndim`, `itemsize` or `nbytes`. */
type Attribute = Node$1<"Attribute", {
    value: Expr$1;
    name: string;
}>;
/** Of a function, closure, function value, struct constructor, type constant or extension; of a method, by an Attribute. */
type Call$1 = Node$1<"Call", {
    callee: Expr$1;
    args: readonly Expr$1[];
}>;
type ThreadPosition$1 = Node$1<"ThreadPosition", {
    name: PositionName;
    axis: Axis;
}>;
/** `shape` is a constant integer or a tuple of them. A shared array of shape 0 is dynamic. */
type ArrayNewEmpty$1 = Node$1<"ArrayNewEmpty", {
    space: "shared" | "local";
    shape: Expr$1;
    dtype: string;
}>;
/** Only `cas` has `expected`, which is evaluated before `value`. */
type Atomic$1 = Node$1<"Atomic", {
    op: AtomicName;
    array: Expr$1;
    indices: readonly Expr$1[];
    expected?: Expr$1;
    value: Expr$1;
}>;
type Warp$1 = Node$1<"Warp", {
    op: WarpName;
    args: readonly Expr$1[];
}>;
type CountingBarrier$1 = Node$1<"CountingBarrier", {
    op: BarrierCount;
    predicate: Expr$1;
}>;
/** Evaluates `value` and keeps it for each Clone of the same `id` that always runs after it in the same function. */
type Cloneable$1 = Node$1<"Cloneable", {
    id: string;
    value: Expr$1;
}>;
type Clone$1 = Node$1<"Clone", {
    id: string;
}>;
/** A variable of the compiler's, stored in one place before it is loaded. `id` also suggests its name in exports. */
interface Temp$1 {
    readonly kind: "Temp";
    readonly id: string;
}
type TempLoad$1 = Node$1<"TempLoad", {
    temp: Temp$1;
}>;
/** Runs statements, then yields. They may not assign to variables, or leave by Break, Continue or Return. */
type Expression$1 = Node$1<"Expression", {
    body: readonly Stmt$1[];
    value: Expr$1;
}>;
/** Means `value`. Its origin names the input port that gets the value's type, and any error about it. */
type Port = Node$1<"Port", {
    value: Expr$1;
}>;
/** Stands where an error has been reported already. Inference goes on around it, and yields no program. */
type BadValue$1 = Node$1<"BadValue">;
type Expr$1 = Name$1 | Const$1 | Text | TypeName | ConstantArray$1 | Operation$1 | MathCall$1 | BoolOp$1 | IfElse$1 | Cast | Tuple$1 | FunctionList | Subscript | Attribute | Call$1 | ThreadPosition$1 | ArrayNewEmpty$1 | Atomic$1 | Warp$1 | CountingBarrier$1 | Cloneable$1 | Clone$1 | TempLoad$1 | Expression$1 | Port | BadValue$1;
/** `target` is a Name, Subscript or Attribute, or a Tuple of targets to unpack into. A slice is filled or copied into. */
type Assign$1 = Node$1<"Assign", {
    target: Expr$1;
    value: Expr$1;
}>;
/** `target op= value`, which evaluates the target's indices once. */
type AugAssign = Node$1<"AugAssign", {
    target: Expr$1;
    op: OperatorName;
    value: Expr$1;
}>;
type TempStore$1 = Node$1<"TempStore", {
    temp: Temp$1;
    value: Expr$1;
}>;
/** Evaluates `value` for its effects. */
type MaybeUnused$1 = Node$1<"MaybeUnused", {
    value: Expr$1;
}>;
type If$1 = Node$1<"If", {
    test: Expr$1;
    body: readonly Stmt$1[];
    otherwise: readonly Stmt$1[];
}>;
/** `for name in range(start, stop, step)`. Leaving `start` out can change the type under Numba's rules. */
type For$1 = Node$1<"For", {
    name: string;
    start?: Expr$1;
    stop: Expr$1;
    step?: Expr$1;
    body: readonly Stmt$1[];
}>;
type While$1 = Node$1<"While", {
    test: Expr$1;
    body: readonly Stmt$1[];
}>;
type Break$1 = Node$1<"Break">;
type Continue$1 = Node$1<"Continue">;
type Return$1 = Node$1<"Return", {
    value?: Expr$1;
}>;
/** Only the `warp` scope has a mask, which defaults to every lane. */
type Barrier$1 = Node$1<"Barrier", {
    scope: BarrierScope;
    mask?: Expr$1;
}>;
type Fence$1 = Node$1<"Fence", {
    scope: FenceScope;
}>;
type Print$2 = Node$1<"Print", {
    items: readonly Expr$1[];
}>;
type Assert = Node$1<"Assert", {
    test: Expr$1;
    message?: string;
}>;
type Raise$1 = Node$1<"Raise", {
    exception: string;
    message?: string;
}>;
/** Defines an inner function. It reads the enclosing function's variables as they are when its name is used. */
type Closure$1 = Node$1<"Closure", {
    function: FunctionDef$1;
}>;
type Stmt$1 = Assign$1 | AugAssign | TempStore$1 | MaybeUnused$1 | If$1 | For$1 | While$1 | Break$1 | Continue$1 | Return$1 | Barrier$1 | Fence$1 | Print$2 | Assert | Raise$1 | Closure$1;
interface Parameter extends NodeBase {
    readonly name: string;
    /** Left out, the function is generic in this parameter. */
    readonly type?: string;
}
interface FunctionDef$1 extends NodeBase {
    readonly name: string;
    readonly role: "kernel" | "device";
    readonly parameters: readonly Parameter[];
    readonly result?: string;
    /** Further signatures that a kernel accepts, besides its parameters' types. */
    readonly overloads?: readonly string[];
    readonly fastmath?: boolean;
    readonly body: readonly Stmt$1[];
}
interface StructDef extends NodeBase {
    readonly name: string;
    /** A fixed array is written with its extents: `float32[3]`, `float64[2, 2]`. */
    readonly fields: readonly {
        readonly name: string;
        readonly type: string;
    }[];
    /** The first parameter is the struct. */
    readonly methods: readonly FunctionDef$1[];
}
/** Its value stands wherever its name does. With none, it is a compile-time parameter that the user must fill in. */
interface ConstantDef extends NodeBase {
    readonly name: string;
    readonly value?: Expr$1;
}
type Rules = "gpu" | "numba";
interface Module {
    readonly rules: Rules;
    readonly constants: readonly ConstantDef[];
    readonly structs: readonly StructDef[];
    readonly functions: readonly FunctionDef$1[];
}

type ast_Assert = Assert;
type ast_Attribute = Attribute;
type ast_AugAssign = AugAssign;
type ast_Cast = Cast;
type ast_ConstantDef = ConstantDef;
type ast_FunctionList = FunctionList;
type ast_Module = Module;
type ast_Parameter = Parameter;
type ast_Port = Port;
type ast_Rules = Rules;
type ast_StructDef = StructDef;
type ast_Subscript = Subscript;
type ast_Text = Text;
type ast_TypeName = TypeName;
declare namespace ast {
  export type { ArrayNewEmpty$1 as ArrayNewEmpty, ast_Assert as Assert, Assign$1 as Assign, Atomic$1 as Atomic, ast_Attribute as Attribute, ast_AugAssign as AugAssign, BadValue$1 as BadValue, Barrier$1 as Barrier, BoolOp$1 as BoolOp, Break$1 as Break, Call$1 as Call, ast_Cast as Cast, Clone$1 as Clone, Cloneable$1 as Cloneable, Closure$1 as Closure, Const$1 as Const, ConstantArray$1 as ConstantArray, ast_ConstantDef as ConstantDef, Continue$1 as Continue, CountingBarrier$1 as CountingBarrier, Expr$1 as Expr, Expression$1 as Expression, Fence$1 as Fence, For$1 as For, FunctionDef$1 as FunctionDef, ast_FunctionList as FunctionList, If$1 as If, IfElse$1 as IfElse, MathCall$1 as MathCall, MaybeUnused$1 as MaybeUnused, ast_Module as Module, Name$1 as Name, Operation$1 as Operation, ast_Parameter as Parameter, ast_Port as Port, Print$2 as Print, Raise$1 as Raise, Return$1 as Return, ast_Rules as Rules, Slice$1 as Slice, Stmt$1 as Stmt, ast_StructDef as StructDef, ast_Subscript as Subscript, Temp$1 as Temp, TempLoad$1 as TempLoad, TempStore$1 as TempStore, ast_Text as Text, ThreadPosition$1 as ThreadPosition, Tuple$1 as Tuple, ast_TypeName as TypeName, Warp$1 as Warp, While$1 as While };
}

declare const numberTypes: {
    readonly bool: {
        readonly family: "bool";
        readonly bytes: 1;
    };
    readonly int8: {
        readonly family: "int";
        readonly bytes: 1;
    };
    readonly int16: {
        readonly family: "int";
        readonly bytes: 2;
    };
    readonly int32: {
        readonly family: "int";
        readonly bytes: 4;
    };
    readonly int64: {
        readonly family: "int";
        readonly bytes: 8;
    };
    readonly uint8: {
        readonly family: "uint";
        readonly bytes: 1;
    };
    readonly uint16: {
        readonly family: "uint";
        readonly bytes: 2;
    };
    readonly uint32: {
        readonly family: "uint";
        readonly bytes: 4;
    };
    readonly uint64: {
        readonly family: "uint";
        readonly bytes: 8;
    };
    readonly float32: {
        readonly family: "float";
        readonly bytes: 4;
    };
    readonly float64: {
        readonly family: "float";
        readonly bytes: 8;
    };
    readonly complex64: {
        readonly family: "complex";
        readonly bytes: 8;
    };
    readonly complex128: {
        readonly family: "complex";
        readonly bytes: 16;
    };
};
type NumberName = keyof typeof numberTypes;
/** The numbers that fit one register. */
type ScalarName = Exclude<NumberName, "complex64" | "complex128">;
interface NumberType {
    readonly kind: "number";
    readonly name: NumberName;
}
/** A tuple whose items share one type is also the fixed array: it takes a run-time index and can be a field. */
interface TupleType {
    readonly kind: "tuple";
    readonly items: readonly Type[];
}
interface StructField {
    readonly name: string;
    /** A number, a struct, or a fixed array of those. */
    readonly type: Type;
    readonly offset: number;
}
/** Laid out as NumPy's aligned record. Two structs with the same fields are the same type, whatever their names. */
interface StructType {
    readonly kind: "struct";
    readonly name: string;
    readonly fields: readonly StructField[];
    readonly bytes: number;
}
type ElementType = NumberType | StructType;
/** C order, Fortran order, or any strides. A contiguous array of one axis is always C. */
type Layout = "C" | "F" | "A";
type MemorySpace = "global" | "shared" | "local" | "constant";
/** A view of memory. With no axes it is a reference to one element, which is how Numba holds a record. */
interface ArrayType {
    readonly kind: "array";
    readonly element: ElementType;
    readonly ndim: number;
    readonly layout: Layout;
    readonly space: MemorySpace;
    /** Set when every extent is known at compile time. */
    readonly shape?: readonly number[];
}
/** A function chosen at run time. It captures nothing. */
interface FunctionType {
    readonly kind: "function";
    readonly parameters: readonly Type[];
    readonly result: Type;
}
/** A function known at compile time. At run time it is only the tuple of the values that it captures. */
interface ClosureType {
    readonly kind: "closure";
    readonly name: string;
    /** Tells apart inner functions that share a name. */
    readonly id: number;
    readonly captures: readonly Type[];
}
interface VoidType {
    readonly kind: "void";
}
type Type = NumberType | TupleType | StructType | ArrayType | FunctionType | ClosureType | VoidType;
/** One shared object for each number type: `types.float32`. */
declare const types: Readonly<Record<NumberName, NumberType>>;

/**
 * The typed AST. Every conversion is explicit, every variable has one type, and every function is specialised, so
 * back ends know nothing of the typing rules. Operands are evaluated in the order of their fields, and an
 * assignment's value before its target. operations.ts and gpu-operations.ts give the meaning of each operation.
 */

type Node<Kind extends string, Fields = unknown> = NodeBase & {
    readonly kind: Kind;
} & Readonly<Fields>;
type Value<Kind extends string, Fields = unknown, T extends Type = Type> = Node<Kind, Fields & {
    type: T;
}>;
/** `id` is a Variable of the enclosing function. */
type Name = Value<"Name", {
    id: string;
}>;
/**
 * Never complex. `value` is already rounded or wrapped to the type; read it with `constValue`. `name` is set where
 * the user wrote the name of a module's constant.
 */
type Const = Value<"Const", {
    value: string;
    name?: string;
}, NumberType>;
/** What a variable holds on a path that never assigned it. Reading it is a finding; compiled code uses zero. */
type BadValue = Value<"BadValue">;
/**
 * Operands have the result's type, which is at least 32 bits wide, with these exceptions. A comparison's operands
 * share any number type. The exponent of `pow` may be any integer type. `not` takes bool, and the bitwise operators
 * may. `neg` and `invert` may take a narrow integer. `div` never takes integers, and `pos` never appears.
 */
type Operation = Value<"Operation", {
    op: OperatorName;
    args: readonly Expr[];
}, NumberType>;
/**
 * Operands share one type, which is the result's, with these exceptions. The classifying functions yield bool. `abs`
 * of a complex number yields its part type. The exponent of `ldexp` is int32, and `frexp` yields (x's type, int32).
 * `min` and `max` have exactly two operands.
 */
type MathCall = Value<"MathCall", {
    name: PrimitiveMathName;
    args: readonly Expr[];
}>;
/** Both sides are bool, and `right` is evaluated only if it must be. */
type BoolOp = Value<"BoolOp", {
    op: "and" | "or";
    left: Expr;
    right: Expr;
}, NumberType>;
/** Evaluates only the side that it chooses. */
type IfElse = Value<"IfElse", {
    test: Expr;
    then: Expr;
    otherwise: Expr;
}>;
/**
 * Cast is by the user, Coercion by inference, and Promotion where paths meet; all three mean the same. Between
 * numbers: integers wrap; a float truncates and saturates into an integer, with NaN as 0; bool is `value != 0`; a
 * real becomes complex with imaginary part 0, and a complex number becomes only complex or bool. An array becomes
 * the same view under a type that knows less of its layout or shape. Nothing else is converted by these nodes.
 */
type Conversion = Value<"Cast" | "Coercion" | "Promotion", {
    value: Expr;
}>;
/** The same bits as another integer or float type of the same size. */
type Bitcast = Value<"Bitcast", {
    value: Expr;
}, NumberType>;
type Tuple = Value<"Tuple", {
    items: readonly Expr[];
}, TupleType>;
/** A Const index is in range and not negative. Any other needs a fixed array, and wraps and is checked as an array's. */
type TupleItem = Value<"TupleItem", {
    value: Expr;
    index: Expr;
}>;
type Complex = Value<"Complex", {
    real: Expr;
    imag: Expr;
}, NumberType>;
type ComplexAttribute = Value<"ComplexAttribute", {
    value: Expr;
    part: "real" | "imag";
}, NumberType>;
type ComplexConjugate = Value<"ComplexConjugate", {
    value: Expr;
}, NumberType>;
/** A struct from its fields, in order. */
type StructVariable = Value<"StructVariable", {
    fields: readonly Expr[];
}, StructType>;
/** Of a Dereference, it and TupleItem touch only the bytes that they name, not the whole element. */
type StructAttribute = Value<"StructAttribute", {
    value: Expr;
    field: string;
}>;
/**
 * The address of one element, with an index for every axis. An index is a 32 or 64-bit integer. If it is signed and
 * negative, the extent is added once. It must then lie inside its axis, or the launch ends with `out-of-bounds`.
 */
type DataPointer = Node<"DataPointer", {
    array: Expr;
    indices: readonly Expr[];
}>;
type Dereference = Value<"Dereference", {
    pointer: DataPointer;
}>;
/** Bounds have the index type, and wrap and clamp as Python's do. A step of 0 gives an empty axis. */
type Slice = Node<"Slice", {
    start?: Expr;
    stop?: Expr;
    step?: Expr;
}>;
/** A view, with an entry for every axis of `array`. An index drops its axis, and is checked as in DataPointer. */
type ArrayNew = Value<"ArrayNew", {
    array: Expr;
    axes: readonly (Expr | Slice)[];
}, ArrayType>;
/** The whole of one of the program's allocations. It is the same memory each time that it is evaluated. */
type ArrayNewEmpty = Value<"ArrayNewEmpty", {
    allocation: string;
}, ArrayType>;
/** The whole of one of the program's constant arrays. */
type ConstantArray = Value<"ConstantArray", {
    constant: string;
}, ArrayType>;
/** The extent of an axis, in the index type. One that is known at compile time is a Const instead. */
type ShapeAttribute = Value<"ShapeAttribute", {
    array: Expr;
    axis: number;
}, NumberType>;
/** The number of elements, or the stride of `axis` in bytes, in the index type. */
type ArrayAttribute = Value<"ArrayAttribute", {
    array: Expr;
    attribute: "size" | "stride";
    axis: number;
}, NumberType>;
/** `callee` is the id of one of the program's functions. Arguments have its parameters' types, and pass by value. */
type NativeCall = Value<"NativeCall", {
    callee: string;
    args: readonly Expr[];
}>;
/** As NativeCall; the first argument is the struct. */
type ExtensionMethod = Value<"ExtensionMethod", {
    method: string;
    callee: string;
    args: readonly Expr[];
}>;
/** As NativeCall; `callee` is what the extension `name` specialised into. */
type UserNode = Value<"UserNode", {
    name: string;
    callee: string;
    args: readonly Expr[];
}>;
type Closure = Value<"Closure", {
    captures: readonly Expr[];
}, ClosureType>;
/** `callee` takes the closure's captures, then `args`. */
type ClosureCall = Value<"ClosureCall", {
    closure: Expr;
    callee: string;
    args: readonly Expr[];
}>;
/** `callee` is among the program's `functionValues`, and has exactly this type's signature. */
type FunctionValue = Value<"FunctionValue", {
    callee: string;
}, FunctionType>;
type NativeFunctionCall = Value<"NativeFunctionCall", {
    function: Expr;
    args: readonly Expr[];
}>;
type SourceTarget = "cuda" | "hip" | "opencl" | "wgsl" | "numba";
/** An expression for each source target that has one, with `$0`, `$1`, … for the arguments. */
type SourceTemplates = Readonly<Partial<Record<SourceTarget, string>>>;
/** A plugin's pure function of real numbers. The simulator calls the `evaluate` of the extension `name`. */
interface Foreign {
    name: string;
    args: readonly Expr[];
    source: SourceTemplates;
}
/** `symbol` is the scalar intrinsic's full name, such as `llvm.sadd.sat.i32`. */
type LLVMIntrinsic = Value<"LLVMIntrinsic", Foreign & {
    symbol: string;
}, NumberType>;
/** A C function, found in `library` or else in the process. */
type LLVMExternalFunction = Value<"LLVMExternalFunction", Foreign & {
    symbol: string;
    library?: string;
}, NumberType>;
/** `llvm` is the body of a scalar LLVM function whose parameters are `%a0`, `%a1`, …; bool is `i1`. */
type LLMacro = Value<"LLMacro", Foreign & {
    llvm?: string;
}, NumberType>;
type Call = NativeCall | ExtensionMethod | UserNode | ClosureCall | NativeFunctionCall;
/** Means `call`, which may Raise: if it did, the caller stops too. */
type Propagate = Value<"Propagate", {
    call: Call;
}>;
/** `grid` and `gridsize` have the index type; the others are int32. */
type ThreadPosition = Value<"ThreadPosition", {
    name: PositionName;
    axis: Axis;
}, NumberType>;
/** On global or shared memory. Operands and result have the element's type. */
type Atomic = Value<"Atomic", {
    op: AtomicName;
    pointer: DataPointer;
    expected?: Expr;
    value: Expr;
}, NumberType>;
type Warp = Value<"Warp", {
    op: WarpName;
    args: readonly Expr[];
}>;
type CountingBarrier = Value<"CountingBarrier", {
    op: BarrierCount;
    predicate: Expr;
}, NumberType>;
/** Evaluates `value` and keeps it for the Clones of `id`, which always run after it. Ids are unique in a function. */
type Cloneable = Value<"Cloneable", {
    id: string;
    value: Expr;
}>;
type Clone = Value<"Clone", {
    id: string;
}>;
/** A variable of the compiler's, declared among the function's `temps`. */
interface Temp {
    readonly kind: "Temp";
    readonly id: string;
    readonly type: Type;
}
type TempLoad = Value<"TempLoad", {
    id: string;
}>;
/** Runs statements, then yields. They never leave by Break, Continue or Return. */
type Expression = Value<"Expression", {
    body: readonly Stmt[];
    value: Expr;
}>;
type Expr = Name | Const | BadValue | Operation | MathCall | BoolOp | IfElse | Conversion | Bitcast | Tuple | TupleItem | Complex | ComplexAttribute | ComplexConjugate | StructVariable | StructAttribute | Dereference | ArrayNew | ArrayNewEmpty | ConstantArray | ShapeAttribute | ArrayAttribute | Call | Closure | FunctionValue | LLVMIntrinsic | LLVMExternalFunction | LLMacro | Propagate | ThreadPosition | Atomic | Warp | CountingBarrier | Cloneable | Clone | TempLoad | Expression;
/** A variable or an array element, or a field or fixed-array item inside one: `value` is again a Place. */
type Place = Name | Dereference | StructAttribute | TupleItem;
/** `value` has the target's type. */
type Assign = Node<"Assign", {
    target: Place;
    value: Expr;
}>;
type TempStore = Node<"TempStore", {
    id: string;
    value: Expr;
}>;
/** Evaluates `value`, which may be void, for its effects. */
type MaybeUnused = Node<"MaybeUnused", {
    value: Expr;
}>;
type If = Node<"If", {
    test: Expr;
    body: readonly Stmt[];
    otherwise: readonly Stmt[];
}>;
/**
 * Python's `range`: the bounds have the target's type and are read once, and `target` is assigned before each
 * iteration, whatever the body did to it. The count never overflows, and a step of 0 runs no iteration.
 */
type For = Node<"For", {
    target: Name;
    start: Expr;
    stop: Expr;
    step: Expr;
    body: readonly Stmt[];
}>;
type While = Node<"While", {
    test: Expr;
    body: readonly Stmt[];
}>;
type Break = Node<"Break">;
type Continue = Node<"Continue">;
/** A function with a result returns or raises on every path. A thread that has returned takes no part in barriers. */
type Return = Node<"Return", {
    value?: Expr;
}>;
/** Exactly the `warp` scope has a mask, which is uint32. */
type Barrier = Node<"Barrier", {
    scope: BarrierScope;
    mask?: Expr;
}>;
type Fence = Node<"Fence", {
    scope: FenceScope;
}>;
/** One line: the items with a space between them. Each that is not text is a real number or bool. */
type Print$1 = Node<"Print", {
    items: readonly (Expr | string)[];
}>;
/** Stops the thread, and ends the launch with the error `assertion`, this message, the thread and the origin. */
type Raise = Node<"Raise", {
    message: string;
}>;
/** Runs `raise` unless `test` holds. */
type CheckError = Node<"CheckError", {
    test: Expr;
    raise: Raise;
}>;
type Stmt = Assign | TempStore | MaybeUnused | If | For | While | Break | Continue | Return | Barrier | Fence | Print$1 | Raise | CheckError;
/** A user's variable that takes several types becomes several of these, with one `name`. */
interface Variable {
    readonly id: string;
    readonly name: string;
    readonly type: Type;
}
interface FunctionDef extends NodeBase {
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
interface Allocation extends NodeBase {
    readonly id: string;
    readonly name: string;
    /** With no shape it is dynamic: one axis over the launch's shared bytes, where all dynamic arrays overlap. */
    readonly type: ArrayType;
}
interface ConstantData {
    readonly id: string;
    readonly name: string;
    readonly type: ArrayType;
    /** The array's bytes in C order, little-endian. */
    readonly bytes: readonly number[];
}
/** A number, a tuple, a struct or a global array. */
interface LaunchParameter extends NodeBase {
    readonly name: string;
    readonly type: Type;
    /** Whether the kernel may read or write the array's elements. An atomic does both. */
    readonly read: boolean;
    readonly written: boolean;
}
/** Unpacks a launch's arguments into the kernel's parameters, in order. Array arguments may overlap. */
type FunctionWrapper = Node<"FunctionWrapper", {
    parameters: readonly LaunchParameter[];
}>;
interface ProgramData {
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
type Program = ProgramData & {
    readonly [validated]: true;
};

/** A real number on the host: bool is a boolean, every integer type a bigint, and a float a number. */
type RealValue = boolean | bigint | number;

/** What the palette shows of an extension. A graph or a formula calls it by `name`. */
interface ExtensionInfo {
    readonly name: string;
    readonly title?: string;
    readonly category?: string;
    readonly help: string;
    readonly inputs: readonly string[];
    /** It writes memory or waits for other threads, so in a graph it is a statement. */
    readonly effects?: boolean;
}
interface UserNodeContext {
    readonly rules: Rules;
    /** The launch's block shape. Reading it ties the compiled code to that shape. */
    block(): Dim3;
    /** Reports a `type-mismatch` on the node, or on its input of that index. */
    refuse(message: string, input?: number): never;
}
/** What the simulator runs in place of native code. The result is converted to the node's type. */
type Evaluate = (...args: RealValue[]) => RealValue;
type UserNodeDefinition = ExtensionInfo & {
    readonly kind: "user";
    /** Checks the inputs, and gives the type that the result is converted to. */
    inferType(args: readonly Type[], context: UserNodeContext): Type;
} & ({
    /** The function to call, then its helpers. They are typed under the `gpu` rules, whatever the caller's. */
    specialize(args: readonly Type[], context: UserNodeContext): readonly FunctionDef$1[];
} | {
    /** Code for each target, for a pure function of real numbers. See LLMacro. */
    codegen(args: readonly Type[], context: UserNodeContext): SourceTemplates & {
        readonly llvm?: string;
    };
    readonly evaluate: Evaluate;
});
/** A pure function of real numbers with one signature, such as `float32(float32, float32)`. */
type ForeignDefinition = ExtensionInfo & {
    readonly signature: string;
    readonly source?: SourceTemplates;
    readonly evaluate: Evaluate;
} & ({
    readonly kind: "intrinsic";
    readonly symbol: string;
} | {
    readonly kind: "external";
    readonly symbol: string;
    readonly library?: string;
} | {
    readonly kind: "macro";
    readonly llvm: string;
});
type ExtensionDefinition = UserNodeDefinition | ForeignDefinition;
/** What the library and plugins add to the language. Only they can name native code; a graph file cannot. */
interface Extensions {
    readonly nodes: readonly ExtensionDefinition[];
    /** Run in order on the untyped module, before inference. */
    readonly rewrites?: readonly ((module: Module) => Module)[];
}

interface LaunchShape {
    /** In blocks. */
    readonly grid: Dim3;
    readonly block: Dim3;
    /** The size of dynamic shared memory. */
    readonly sharedBytes: number;
}
/** What an array is apart from where its bytes are. */
interface ArrayShape {
    readonly dtype: ElementType;
    readonly shape: readonly number[];
    /** In elements. They may be negative or zero. */
    readonly strides: readonly number[];
}
/** A little-endian view of host memory. Arrays that share a `buffer` may overlap. */
interface HostArray extends ArrayShape {
    readonly buffer: ArrayBufferLike;
    /** Where the element at index zero starts. */
    readonly byteOffset: number;
}
/** A value that is not an array. A complex number is its two parts, a tuple its items, and a struct its fields. */
type HostValue = RealValue | readonly HostValue[];
interface ValueArgument {
    readonly type: Type;
    readonly value: HostValue;
}
interface LaunchLimits {
    readonly threadsPerBlock: number;
    readonly block: Dim3;
    readonly grid: Dim3;
    readonly sharedBytes: number;
}

interface InferOptions {
    /** May be left out when the module has one kernel. A device function's name is typed as if it were the kernel. */
    readonly kernel?: string;
    /**
     * The arguments' types, by position. A parameter with a declared type needs none; given one, the two must agree,
     * and the launch converts a number to the type in `wrapper.parameters`.
     */
    readonly argumentTypes?: readonly (Type | undefined)[];
    /** Fill in or override the module's constants: a literal as `3` or `2.5`, a type's name, or a typed value. */
    readonly constants?: Readonly<Record<string, string | ValueArgument>>;
    /** For user nodes that read it. */
    readonly block?: Dim3;
    readonly extensions?: Extensions;
}

declare const typedArrays: {
    readonly int8: Int8ArrayConstructor;
    readonly int16: Int16ArrayConstructor;
    readonly int32: Int32ArrayConstructor;
    readonly int64: BigInt64ArrayConstructor;
    readonly uint8: Uint8ArrayConstructor;
    readonly uint16: Uint16ArrayConstructor;
    readonly uint32: Uint32ArrayConstructor;
    readonly uint64: BigUint64ArrayConstructor;
    readonly float32: Float32ArrayConstructor;
    readonly float64: Float64ArrayConstructor;
    readonly bool: Uint8ArrayConstructor;
};
type TypedArray = InstanceType<(typeof typedArrays)[ScalarName]>;
type Order = "C" | "F";
/** A view of a typed array's memory. `dtype` reads it as another type, such as complex64, bool or a struct. */
declare function hostArray(values: ArrayBufferView, shape?: readonly number[], { order, dtype }?: {
    readonly order?: Order;
    readonly dtype?: ElementType;
}): HostArray;
/** The numbers in C order: a view where the array is in that order, else a copy. A complex number takes two. */
declare function valuesOf(array: HostArray): TypedArray;

/**
 * What a device does for the runtime. The runtime checks launch limits, skips empty launches, converts values to
 * their parameters' types and keeps order, so a device does none of that. A failure that the user can mend, such as
 * exhausted memory or an unsupported type, is a thrown DiagnosticError.
 */

/** Quick work returns its result at once, which spares a small launch the cost of a promise. */
type Awaitable<T> = T | Promise<T>;
interface DeviceInfo {
    /** Such as `NVIDIA A100`. */
    readonly name: string;
    /** One line on the driver or compiler, such as `LLVM 19.1, 16 lanes, 8 threads`. */
    readonly details: string;
    readonly limits: LaunchLimits;
}
interface Device {
    /** Whether compiled code serves only the block shape and `overlapping` that it was compiled for. */
    readonly specialises: boolean;
    /** The contents are unspecified. `bytes` may be 0. */
    allocate(bytes: number): DeviceBuffer;
    createQueue(): Queue;
    compile(program: Program, options: CompileOptions): Awaitable<DeviceKernel>;
    /** Page-locks host memory, and returns what undoes that. Left out where copies gain nothing by it. */
    pin?(memory: Uint8Array): () => void;
}
interface DeviceBuffer {
    /** Called once, when no operation is using the buffer. */
    release(): void;
}
interface CompileOptions {
    readonly block: Dim3;
    /** False promises that no array which the kernel writes shares a buffer with another argument. */
    readonly overlapping: boolean;
    /** False lets the device leave out bounds checks, for timing. */
    readonly checked: boolean;
    readonly cache: CodeCache;
    /** The launch that asks for the code, which comes before its arrays are on the device. Later ones may differ. */
    readonly first?: {
        readonly args: readonly (ArrayShape | HostValue)[];
        readonly shape: LaunchShape;
    };
    /** What the program was typed with. An interpreter evaluates plugins' native functions by them. */
    readonly extensions?: Extensions;
}
interface CodeCache {
    /**
     * The bytes that `build` made for this key, from disk if they are there. The key holds all that affects them: the
     * generated text, the compiler's version, the target and the flags.
     */
    remember(key: readonly (string | Uint8Array)[], build: () => Awaitable<Uint8Array>): Promise<Uint8Array>;
}
interface DeviceKernel {
    /** Called once, when no launch is using the kernel. */
    release(): void;
}
/** An array in device memory. It never changes, and a device array passes the same object to every launch. */
interface DeviceView extends ArrayShape {
    readonly buffer: DeviceBuffer;
    /** Where the element at index zero starts: a multiple of the element's alignment. */
    readonly byteOffset: number;
}
/** One for each of `program.wrapper.parameters`: a view for an array, and otherwise a value of exactly that type. */
type DeviceArgument = DeviceView | HostValue;
interface LaunchOutcome {
    /** Measured as near to the device as it allows. */
    readonly kernelMs: number;
    /** What went wrong in the kernel, such as `out-of-bounds` or `assertion`, each at its origin. */
    readonly diagnostics: readonly Diagnostic[];
    /** The lines that the kernel printed, without line ends. A device keeps at most `MAX_PRINTED_LINES`. */
    readonly printed: readonly string[];
    /** Set when it printed more than that. */
    readonly printedMore?: boolean;
}
/**
 * Each operation returns, or its promise settles, when the work is finished, and only then does the queue get the
 * next one. Several queues may be busy at once. Work that may take long must not block the event loop.
 */
interface Queue {
    /** Offsets and lengths are any number of bytes above zero; they need not be multiples of 4. */
    write(buffer: DeviceBuffer, byteOffset: number, source: Uint8Array): Awaitable<void>;
    read(buffer: DeviceBuffer, byteOffset: number, target: Uint8Array): Awaitable<void>;
    /** Views may share a buffer and overlap, and may be empty. */
    launch(kernel: DeviceKernel, args: readonly DeviceArgument[], shape: LaunchShape): Awaitable<LaunchOutcome>;
    release(): void;
}

interface Releasable {
    release(): void;
}
interface Holdable {
    hold(): void;
    letGo(): void;
}
/** A device's buffer or code. It is freed once it is released, or forgotten, and no queued work holds it. */
declare class SharedResource<Resource extends Releasable> implements Holdable {
    readonly resource: Resource;
    released: boolean;
    private holders;
    constructor(resource: Resource);
    hold(): void;
    letGo(): void;
    release(): void;
    private free;
}

/** An open device. */
declare class ComputeDevice {
    /** Such as `cpu` or `opencl:1`. */
    readonly id: string;
    readonly name: string;
    readonly details: string;
    readonly limits: LaunchLimits;
    /** Where work goes that names no stream. */
    readonly defaultStream: Stream;
    /** @internal */
    readonly backend: Device;
    /** @internal */
    constructor(id: string, { name, details, limits }: DeviceInfo, backend: Device);
    /** A further line of work, which runs beside the others. */
    createStream(): Stream;
}
/** A point in a stream's work. */
interface TimingEvent {
    /** Settles when the stream gets there, with the time on the clock of `performance.now()`. */
    readonly reached: Promise<number>;
    /** The milliseconds from an earlier event to this one, once both are reached. */
    since(start: TimingEvent): Promise<number>;
}
/**
 * Copies and launches that run in the order that they were asked for. Each returns a promise. On a stream from
 * `createStream` those need no `await`, because `synchronize` reports a failure.
 */
declare class Stream {
    readonly device: ComputeDevice;
    private readonly isDefault;
    private queue;
    /** Settles, without failing, when all the work so far is over. Undefined when it is. */
    private tail;
    private failure;
    private loan;
    private released;
    /** @internal */
    constructor(device: ComputeDevice, isDefault: boolean);
    /** Waits for all the work so far. Rejects with the first failure since the last call. */
    synchronize(): Promise<void>;
    /** Calls `body`, then synchronizes, even if `body` throws. */
    autoSynchronize<T>(body: (stream: Stream) => T | Promise<T>): Promise<T>;
    recordEvent(): TimingEvent;
    /** Holds back later work until an event of another stream is reached. */
    waitFor(event: TimingEvent): void;
    /** Frees the stream when its work is over. The default stream stays. */
    release(): void;
    /**
     * Runs `work` in its turn, which on an idle stream is now, and keeps what it `uses` alive until it is over.
     * @internal
     */
    submit<T>(work: (queue: Queue) => Awaitable<T>, uses?: readonly Holdable[]): Promise<T>;
    /**
     * For work whose turn it is, and which calls users' code. What that code asks of this stream goes ahead of the
     * rest, where it would otherwise wait for the very work that is waiting for it.
     * @internal
     */
    lend(isBorrower: () => boolean, body: () => Promise<void>): Promise<void>;
    /**
     * Reports work that was refused before its turn.
     * @internal
     */
    fail(error: unknown): Promise<never>;
    private note;
    private openQueue;
}

type DeviceStatus = {
    readonly id: string;
    readonly available: true;
    readonly name: string;
    readonly details: string;
} | {
    readonly id: string;
    readonly available: false;
    readonly reason: string;
    readonly install?: string;
};
/** Every device, and for each kind that has none, why. */
declare function listDevices(): Promise<DeviceStatus[]>;
/** `id` is `cpu`, `sim`, `opencl`, `webgpu`, `cuda` or `hip`, with `:N` for the Nth. The default is `cpu`, or else `sim`. */
declare function openDevice(id?: string): Promise<ComputeDevice>;
/** Where work goes: a stream, else a device's default stream, else the default device's. */
interface Placement {
    readonly device?: ComputeDevice | string;
    readonly stream?: Stream;
}

/** Immutable. Its printed forms name each array without showing it. */
interface LaunchConfig {
    readonly kernel: {
        readonly name: string;
    };
    /** As the caller gave them, before any handler. */
    readonly args: readonly unknown[];
    readonly grid: Dim3;
    readonly block: Dim3;
    readonly stream: Stream;
    readonly sharedBytes: number;
}
type PreLaunchCallback = (config: LaunchConfig) => void | Promise<void>;
/** The launch that the calling code is part of, or undefined outside one. */
declare function currentLaunchConfig(): LaunchConfig | undefined;
/** The same, but it throws outside a launch. */
declare function ensureCurrentLaunchConfig(): LaunchConfig;

/** A typed array is an array of one axis. */
type HostData = HostArray | TypedArray | Uint8ClampedArray;

/** A contiguous array in a device's memory. */
declare class DeviceArray implements ArrayShape {
    readonly device: ComputeDevice;
    readonly dtype: ElementType;
    readonly shape: readonly number[];
    /** In elements. */
    readonly strides: readonly number[];
    readonly size: number;
    /** @internal */
    readonly memory: SharedResource<DeviceBuffer>;
    /** @internal */
    readonly view: DeviceView;
    /** @internal */
    readonly type: ArrayType;
    /** @internal */
    constructor(device: ComputeDevice, memory: SharedResource<DeviceBuffer>, dtype: ElementType, shape: readonly number[], order: Order);
    isCContiguous(): boolean;
    isFContiguous(): boolean;
    /** A view of the same memory, read in `order`. One extent may be -1, for whatever is left. */
    reshape(shape: readonly number[], order?: Order): DeviceArray;
    /** A view of the same memory with one axis. */
    ravel(order?: Order): DeviceArray;
    /** Copies into a new host array. */
    copyToHost(options?: {
        readonly stream?: Stream;
    }): Promise<HostArray>;
    /** Copies into an array of the same type and shape. A typed array needs only the same size, and gets C order. */
    copyToHost<Target extends HostData>(options: {
        readonly into: Target;
        readonly stream?: Stream;
    }): Promise<Target>;
    /** Overwrites the array. The source is read when the copy's turn comes. */
    copyToDevice(source: HostData, { stream }?: {
        readonly stream?: Stream;
    }): Promise<void>;
    /** Frees the memory, which its views share, as soon as the work that is queued on it is over. */
    release(): void;
    toString(): string;
    private matching;
    private copy;
}
/** A new array with unspecified contents. `dtype` is a name such as `float32` or `f4`, or another array's dtype. */
declare function deviceArray(shape: number | readonly number[], dtype: string | ElementType, { order, ...placement }?: Placement & {
    readonly order?: Order;
}): Promise<DeviceArray>;
/** A new array with the shape, type and order of another, and unspecified contents. It is on the same device by default. */
declare function deviceArrayLike(array: HostData | DeviceArray, placement?: Placement): Promise<DeviceArray>;
/** A copy on the device, in Fortran order if the source is, and otherwise in C order. */
declare function toDevice(data: HostData, placement?: Placement): Promise<DeviceArray>;

/** What a kernel takes with no handler. A JavaScript array is a tuple, or the parts of a struct or complex parameter. */
type KernelArgument = DeviceArray | HostData | number | bigint | boolean | ValueArgument | readonly KernelArgument[];
interface ArgHandler<Value = never, Argument extends KernelArgument = KernelArgument> {
    /** Gives what to pass in place of `value`. `parameter.type` is the declared type, such as `float32[:]`, if there is one. */
    toArgument(value: Value, parameter: {
        readonly name: string;
        readonly type?: string;
    }): Argument;
    /** Called after a launch that may have written the argument. A host array holds the results by then. */
    writeBack?(value: Value, argument: Argument): void;
}
/** A class. A handler serves its direct instances, and not those of its subclasses. */
type HandledType<Value = unknown> = abstract new (...args: never[]) => Value;
/** A handler for one kernel alone. */
interface ArgExtension {
    readonly types: readonly HandledType[];
    readonly handler: ArgHandler;
}
/** Lets every kernel take instances of these classes. Returns what undoes that. */
declare function registerArgHandler<Value, Argument extends KernelArgument>(types: HandledType<Value> | readonly HandledType<Value>[], handler: ArgHandler<Value, Argument>): () => void;

/** A user node for one list of input types. */
interface Expansion {
    readonly result: Type;
    /** The function's body, as lines of Python over the node's inputs. */
    body(): readonly string[];
}
/** A user node written as Python text. `helpers` are further functions that its body may call. */
declare function pythonNode(info: ExtensionInfo, expand: (args: readonly Type[], context: UserNodeContext) => Expansion, helpers?: string): UserNodeDefinition;

/** What a kernel is made from, and the types that its source declares. */

interface KernelParameter {
    readonly name: string;
    /** Undefined where the argument decides. */
    readonly declared: Type | undefined;
    readonly at: Origin;
}
interface KernelDefinition {
    readonly name: string;
    readonly module: Module;
    readonly parameters: readonly KernelParameter[];
    readonly extensions: Extensions;
    readonly constants: InferOptions["constants"];
    /** From reading and lowering the source. */
    readonly warnings: readonly Diagnostic[];
}

/** Turns what the caller passes into arrays and typed values. */

type BoundArgument = DeviceArray | HostArray | ValueArgument;

/** A kernel's typed programs: one for each signature, and for each launch configuration that typing depended on. */

interface Typed {
    readonly program: Program;
    readonly warnings: readonly Diagnostic[];
}

interface LaunchResult {
    /** Measured as near to the device as it allows, without transfers. */
    readonly kernelMs: number;
    /** Warnings and hints. An error rejects the launch's promise with a DiagnosticError. */
    readonly diagnostics: readonly Diagnostic[];
}
type Print = (lines: readonly string[]) => void;

/** Along x, then optionally y and z. */
type Extents = number | readonly number[];
interface ShapeOptions {
    /** In blocks. */
    readonly grid: Extents;
    /** In threads. */
    readonly block: Extents;
    /** The size of dynamic shared memory. */
    readonly sharedBytes?: number;
}

interface LaunchOptions extends ShapeOptions, Placement {
    /** False leaves out bounds checks where the device can. A bad index may then crash the process. */
    readonly checked?: boolean;
    /** Run after the kernel's own. */
    readonly preLaunch?: readonly PreLaunchCallback[];
    /** Takes what the kernel prints. By default it goes to the console. */
    readonly print?: Print;
}
interface KernelHooks {
    /** Argument handlers for this kernel alone. */
    readonly extensions?: readonly ArgExtension[];
    /** Run in order before each launch, when its turn has come. One that fails stops the launch. */
    readonly preLaunch?: readonly PreLaunchCallback[];
}
/** A kernel is typed and compiled at its first launch with each signature. */
declare class Kernel {
    readonly name: string;
    /** @internal */
    readonly definition: KernelDefinition;
    private readonly identity;
    private readonly hooks;
    private readonly handlers;
    private readonly programs;
    private readonly builds;
    private readonly frozen;
    /** @internal */
    constructor(definition: KernelDefinition, hooks?: KernelHooks, frozen?: readonly Type[]);
    get parameters(): string[];
    /** Those that it has been compiled for, such as `void(float32, float32[::1])`. */
    get signatures(): string[];
    /**
     * Settles when the kernel has finished and the host arrays that it writes hold its results. With no device or stream
     * it runs where its device arrays are.
     */
    launch(options: LaunchOptions, ...args: unknown[]): Promise<LaunchResult>;
    /** Does all that this launch would do before it runs, so that it will not have to. */
    compile(options: LaunchOptions, ...args: unknown[]): Promise<void>;
    /** A kernel that takes only one signature: the one given as text, or that of these arguments. */
    specialize(...signatureOrArguments: unknown[]): Kernel;
    /** Frees the compiled code now, which otherwise waits for the garbage collector. A later launch compiles again. */
    release(): void;
    /**
     * The program that this launch would run.
     * @internal
     */
    typed(options: ShapeOptions, stream: Stream, args: readonly BoundArgument[]): Typed;
    private start;
    private prepare;
    private typesOf;
}

interface KernelOptions extends KernelHooks {
    /** Which kernel, where the source holds several. */
    readonly kernel?: string;
    /** In place of the source's own typing rules. */
    readonly rules?: Rules;
    /** Values for compile-time parameters. Text is a literal or a type's name. */
    readonly constants?: Readonly<Record<string, number | bigint | boolean | string | ValueArgument>>;
    /** User nodes, native functions and rewrite passes. */
    readonly plugins?: readonly Extensions[];
}
/** From a `.loom.json`, `.py` or `.ipynb` file. */
declare function loadKernel(file: string | URL, options?: KernelOptions): Promise<Kernel>;
/** From the text of a Numba module or of a graph file. */
declare function kernelFromSource(source: string, options?: KernelOptions): Promise<Kernel>;

/**
 * Lets every kernel take `ndarray` arrays of up to 8 axes. It takes the package's own function, because that makes a
 * class for each element type and number of axes. Returns what undoes the registration.
 */
declare function registerNdarray(ndarray: (data: never, shape: number[]) => object): () => void;

/** A value of exactly this type, as in `scalar("float32", 2)` or `scalar("complex64", [1, -1])`. */
declare function scalar(type: string | Type, value: HostValue | Readonly<Record<string, HostValue>>): ValueArgument;

/** Page-locks an array until `deregister`, which speeds up copies on the devices that can use it. */
declare function register(data: HostData, placement?: Placement): Promise<void>;
declare function deregister(data: HostData): void;
/** Keeps arrays registered while `body` runs. */
declare function withRegistered<T>(arrays: readonly HostData[], body: () => T | Promise<T>, placement?: Placement): Promise<T>;

export { type ComputeDevice, type DeviceArray, DiagnosticError, type Kernel, type Stream, annotate, type ast, currentLaunchConfig, deregister, deviceArray, deviceArrayLike, ensureCurrentLaunchConfig, hostArray, kernelFromSource, listDevices, loadKernel, openDevice, pythonNode, query, register, registerArgHandler, registerNdarray, scalar, toDevice, types, valuesOf, withRegistered };
export type { ArgExtension, ArgHandler, DeviceStatus, Diagnostic, HostArray, KernelArgument, KernelOptions, LaunchConfig, LaunchOptions, LaunchResult, Extensions as Plugin, PreLaunchCallback, TimingEvent, Type };
