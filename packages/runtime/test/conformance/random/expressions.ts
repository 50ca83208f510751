/**
 * Random expressions whose value is the same to the bit on every device. So a product that rounds never feeds a sum,
 * which may fuse, and nothing shows the sign of a NaN, or of the zero that `min` and `max` pick.
 */
import { integerRange, numberTypes, type NumberName, type Rules } from "@warploom/ir";
import type { Profile } from "../devices.ts";
import { castName, code, literal, type Expr, type Random } from "./tree.ts";

export interface Helper {
  readonly name: string;
  readonly parameters: readonly NumberName[];
  readonly result: NumberName;
}

/** What holds for the whole kernel. */
export interface Plan {
  readonly random: Random;
  readonly profile: Profile;
  readonly rules: Rules;
  /** It has an input `x_T`, an output `out_T` and variables of each of these. */
  readonly types: readonly NumberName[];
  readonly threads: number;
  /** The length of each input. */
  readonly size: number;
  /** The type of the shared array `tile`, of the local array `scratch`, and of the fields of `pair`. */
  readonly tileType: NumberName;
  readonly scratchType: NumberName;
  readonly pairType: NumberName;
  readonly usesWarps: boolean;
  readonly helpers: Helper[];
  names: number;
}

export interface Variable {
  readonly name: string;
  readonly type: NumberName;
  /** It has one value in the whole block. */
  readonly uniform?: boolean;
  readonly fixed?: boolean;
}

export interface Scope {
  readonly plan: Plan;
  readonly variables: readonly Variable[];
  /** Indices into the inputs that a guard has made safe. */
  readonly guarded: readonly string[];
  /** In a helper there are no arrays. */
  readonly inKernel: boolean;
  /** While `sharing`, threads read any element of shared memory and write none. Else each keeps to its own. */
  readonly sharing: boolean;
  /** Only values that are the same in the whole block may be used. */
  readonly uniform?: boolean;
}

export const scratchLength = 5;
export const binCount = 7;
export const familyOf = (type: NumberName): string => numberTypes[type].family;
const isIntegral = (type: NumberName): boolean => ["int", "uint"].includes(familyOf(type));

export function cast(type: NumberName, value: Expr): Expr {
  return { type, parts: [`${castName(type)}(`, value, ")"] };
}

/** `value`, of type `from`, as a `to`, by a conversion that rounds the same everywhere. */
function converted({ plan }: Scope, to: NumberName, from: NumberName, value: Expr): Expr {
  const source = { ...value, type: from };
  if (from === to) return source;
  if (familyOf(from) === "complex" && familyOf(to) !== "complex")
    return cast(to, code`${source}.${plan.random.pick(["real", "imag"])}`);
  return cast(
    to,
    isIntegral(from) && !isIntegral(to) && !plan.profile.ieee ? code`${source} % 1000` : source,
  );
}

/** Any int32 from 0 to below `limit`, or now and then the negative index that means the same. */
export function index(scope: Scope, limit: number, depth: number): Expr {
  const { random, threads } = scope.plan;
  const varying = scope.inKernel && !scope.uniform;
  return random.weighted([
    [1, () => code`${random.between(-limit, limit - 1)}`],
    [3, () => code`${expression(scope, "int32", depth)} % ${limit}`],
    [1, () => code`${expression(scope, "int32", depth)} % ${limit} - ${limit}`],
    [varying && 2, () => code`(t + ${random.between(1, 40)}) % ${limit}`],
    [
      varying && limit >= threads && 3,
      () => random.pick([code`t`, code`${threads - 1} - t`, code`t - 1`, code`t // 2`]),
    ],
  ]);
}

function constant({ plan: { random } }: Scope, type: NumberName): Expr {
  if (type === "bool") return literal(type, random.below(2));
  if (!isIntegral(type)) return literal(type, random.between(-40, 40) / 4);
  const { min, max } = integerRange(type);
  return literal(
    type,
    random.chance(15) ? random.pick([min, max, max >> 1n]) : random.between(min < 0 ? -9 : 0, 33),
  );
}

function leaf(scope: Scope, type: NumberName, depth: number): Expr {
  const { plan, inKernel, uniform, guarded, sharing } = scope;
  const { random } = plan;
  const visible = scope.variables.filter((variable) => variable.uniform || !uniform);
  const matching = visible.filter((variable) => variable.type === type);
  const own = inKernel && !uniform;
  const from = (source: NumberName, value: Expr): Expr => converted(scope, type, source, value);
  const named = ({ name, type: source }: Variable): Expr => from(source, code`${name}`);
  const input = plan.types.includes(type) ? type : random.pick(plan.types);
  const load = (at: Expr | string): Expr => from(input, code`x_${input}[${at}]`);
  const position = (names: readonly string[]): Expr =>
    from("int32", code`cuda.${random.pick(names)}.${random.pick(["x", "x", "y", "z"])}`);
  return random.weighted([
    [3, () => constant(scope, type)],
    [matching.length > 0 && 10, () => named(random.pick(matching))],
    [visible.length > 0 && 3, () => named(random.pick(visible))],
    [
      inKernel && 1,
      () => position(uniform ? ["blockIdx", "blockDim", "gridDim"] : ["threadIdx", "blockIdx"]),
    ],
    [inKernel && depth >= 0 && 2, () => load(index(scope, plan.size, depth - 1))],
    [own && guarded.length > 0 && 8, () => load(random.pick(guarded))],
    [
      own && depth >= 0 && 1,
      () => from("int32", code`table[${index(scope, 6, -1)}, ${index(scope, plan.threads, -1)}]`),
    ],
    [
      own && depth >= 0 && 1,
      () => from("int32", code`table[${random.below(6)}, ::${random.pick([-1, 1])}][t]`),
    ],
    [own && !sharing && 1, () => from(plan.tileType, code`tile[t]`)],
    [
      inKernel && sharing && depth >= 0 && 8,
      () => from(plan.tileType, code`tile[${index(scope, plan.threads, depth - 1)}]`),
    ],
    [inKernel && sharing && depth >= 0 && 2, () => from("int32", code`bins[${index(scope, binCount, -1)}]`)],
    [
      own && depth >= 0 && 1,
      () => from(plan.scratchType, code`scratch[${index(scope, scratchLength, depth - 1)}]`),
    ],
    [
      own && depth >= 0 && 1,
      () =>
        from(plan.pairType, random.chance(50) ? code`pair.first` : code`pair.rest[${index(scope, 2, -1)}]`),
    ],
  ]);
}

export function expression(scope: Scope, type: NumberName, depth: number): Expr {
  const { random, types, helpers } = scope.plan;
  if (depth <= 0 || random.chance(15)) return leaf(scope, type, depth);
  const sub = (wanted = type): Expr => expression(scope, wanted, depth - 1);
  const other = random.pick(types);
  const helper = random.pick(helpers) as Helper | undefined;
  const call = ({ name, parameters, result }: Helper): Expr =>
    converted(scope, type, result, {
      parts: [`${name}(`, ...parameters.flatMap((each, i) => [i ? ", " : "", sub(each)]), ")"],
    });
  const operation =
    type === "bool" ? condition : isIntegral(type) ? integer : familyOf(type) === "float" ? float : complex;
  return random.weighted([
    [12, () => operation(scope, type, sub)],
    [2, () => ({ ...code`(${sub()} if ${sub("bool")} else ${sub()})`, type })],
    [2, () => converted(scope, type, other, sub(other))],
    [helper !== undefined && 2, () => call(helper!)],
    [1, () => ({ ...code`(${sub()}, ${sub()}, ${sub()})[${index(scope, 3, 0)}]`, type })],
  ]);
}

type Operand = (type?: NumberName) => Expr;

function condition({ plan: { random, types } }: Scope, type: NumberName, sub: Operand): Expr {
  const compared = random.pick([...types.filter((each) => familyOf(each) !== "complex"), "int32"] as const);
  const order = (): string => random.pick(["<", "<=", ">", ">=", "==", "!="]);
  const value = random.weighted([
    [6, () => code`(${sub(compared)} ${order()} ${sub(compared)})`],
    [3, () => code`(${sub("int32")} % ${random.between(2, 5)} ${random.pick(["==", "!="])} 0)`],
    [3, () => code`(${sub()} ${random.pick(["and", "or", "and", "or", "&", "|", "^"])} ${sub()})`],
    [1, () => code`(not ${sub()})`],
    [1, () => code`(${sub(compared)} ${order()} ${sub(compared)} ${order()} ${sub(compared)})`],
  ]);
  return { ...value, type };
}

function integer({ plan: { random, types, rules } }: Scope, type: NumberName, sub: Operand): Expr {
  const mixed = random.pick([type, type, ...types.filter((each) => familyOf(each) === familyOf(type))]);
  const value = random.weighted([
    [8, () => code`${sub()} ${random.pick(["+", "+", "-", "*", "&", "|", "^"])} ${sub(mixed)}`],
    [
      3,
      () =>
        code`${sub()} ${random.pick(["+", "-", "*", "//", "%", "&", "<<", ">>"])} ${random.between(1, 17)}`,
    ],
    [2, () => code`${sub()} ${random.pick(["//", "%", "<<", ">>"])} ${sub()}`],
    [1, () => code`${random.pick(["min", "max"])}(${sub()}, ${sub()})`],
    [
      1,
      () =>
        code`${random.pick(["-", "~", "abs", "cuda.popc", "cuda.clz", "cuda.ffs", "cuda.brev"])}(${sub()})`,
    ],
    [rules === "gpu" && 1, () => code`${sub()} ** (${sub()} & 3)`],
  ]);
  return cast(type, value);
}

function float({ plan: { random, profile } }: Scope, type: NumberName, sub: Operand): Expr {
  const small = (): Expr => cast(type, code`${sub("int32")} % 100`);
  const value = random.weighted([
    [6, () => code`${sub()} ${random.pick(["+", "-"])} ${sub()}`],
    // `min` keeps the product from a sum. `abs` alone does not: LLVM drops it where it knows the sign.
    [profile.ieee && 3, () => code`min(abs(${sub()} * ${sub()}), ${literal(type, 2 ** 60)})`],
    [2, () => code`${small()} * ${small()} + ${sub()}`],
    [profile.ieee && 2, () => code`abs(${sub()} / ${sub()})`],
    [profile.ieee && 1, () => code`${sub()} ${random.pick(["//", "%"])} ${sub()}`],
    [profile.ieee && 1, () => code`math.sqrt(abs(${sub()}))`],
    [profile.ieee && 1, () => code`cuda.fma(${sub()}, ${sub()}, ${sub()})`],
    [2, () => code`${random.pick(["min", "max"])}(${sub()}, ${sub()})`],
    [
      2,
      () => code`${random.pick(["-", "abs", "math.floor", "math.ceil", "math.trunc", "np.rint"])}(${sub()})`,
    ],
    [1, () => code`math.copysign(${sub()}, ${small()})`],
  ]);
  return cast(type, value);
}

function complex({ plan: { random } }: Scope, type: NumberName, sub: Operand): Expr {
  const part = type === "complex64" ? "float32" : "float64";
  const small = (): Expr => code`complex(${part}(${sub("int32")} % 50), ${part}(${sub("int32")} % 9 - 4))`;
  const value = random.weighted([
    [3, () => code`${sub()} ${random.pick(["+", "-"])} ${sub()}`],
    [2, () => code`${small()} * ${small()}`],
    [2, () => code`complex(${sub(part)}, ${sub(part)})`],
    [1, () => code`${sub()}.conjugate()`],
  ]);
  return cast(type, value);
}
