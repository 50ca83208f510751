import { printReal, required, types, type RealValue, type ScalarName } from "@warploom/ir";
import { holds } from "../../core/fold.ts";
import { bitsOf, isFloat, isSigned, isUnsigned } from "../../core/scalars.ts";
import { binary, braces, call, listed, primary, type Code } from "../code.ts";
import type { Syntax, Unit } from "../dialect.ts";
import { atRunTime } from "../helpers.ts";
import { anyOf, type ReservedNames } from "../namer.ts";
import { libraryFunction } from "./math.ts";

/** A narrow integer is held in 32 bits, always within its own range. */
export function typeName(type: ScalarName): string {
  return type === "bool" ? "bool" : isFloat(type) ? "f32" : isSigned(type) ? "i32" : "u32";
}

const smallestNormal = 2 ** -126;

function floatBits(value: number): number {
  return required(new Uint32Array(Float32Array.of(value).buffer)[0]);
}

/** Whether a literal can spell it. */
export function isOrdinary(value: number): boolean {
  return Object.is(value, 0) || (Number.isFinite(value) && Math.abs(value) >= smallestNormal);
}

function literal(unit: Unit, value: RealValue, type: ScalarName): Code {
  if (typeof value !== "number") return primary(`${value}${isUnsigned(type) ? "u" : ""}`);
  if (!isOrdinary(value))
    return call(libraryFunction(unit, "from_bits"), `0x${floatBits(value).toString(16)}u`);
  // The shortest digits of the largest float round to it, but lie beyond it.
  return primary(printReal(value, Math.abs(value) > 3.4e38 ? types.float64 : types.float32));
}

function cast(value: Code, from: ScalarName, to: ScalarName): Code {
  const wide = typeName(from) === typeName(to) ? value : call(typeName(to), value);
  if (bitsOf(to) >= 32 || to === "bool" || isFloat(from) || holds(to, from)) return wide;
  return isSigned(to)
    ? call("extractBits", wide, "0", String(bitsOf(to)))
    : binary(wide, "&", primary(`0x${"f".repeat(bitsOf(to) / 4)}u`));
}

export function wgslSyntax(unit: Unit): Syntax {
  return {
    widensImplicitly: false,
    wraps: true,
    forever: "loop",
    type: typeName,
    literal: (value, type) => literal(unit, value, type),
    cast,
    bitcast: (value, to) => call(`bitcast<${typeName(to)}>`, atRunTime(unit, value)),
    select: (test, then, otherwise) => call("select", otherwise, then, test),
    discard: ({ text }) => primary(`_ = ${text}`),
    variable: (name, type, value, mutable) =>
      mutable ? `var ${name}: ${type} = ${value}` : `let ${name} = ${value}`,
    constant: (name, type, value) => `const ${name}: ${type} = ${value};`,
    signature: (name, parameters, result) =>
      listed(
        `fn ${name}`,
        parameters.map(([text, type]) => `${text}: ${type}`),
        result ? ` -> ${result}` : "",
      ),
    struct: (name, fields) =>
      braces(
        [`struct ${name}`],
        fields.map(([text, type]) => `${text}: ${type},`),
      ),
    construct: (name, values) => call(name, ...values),
  };
}

const keywords = `
  alias break case const const_assert continue continuing default diagnostic discard else enable false fn for if let
  loop override requires return struct switch true var while`;

const reservedWords = `
  NULL Self abstract active alignas alignof as asm asm_fragment async attribute auto await become binding_array cast
  catch class co_await co_return co_yield coherent column_major common compile compile_fragment concept const_cast
  consteval constexpr constinit crate debugger decltype delete demote demote_to_helper do dynamic_cast enum explicit
  export extends extern external fallthrough filter final finally friend from fxgroup get goto groupshared highp impl
  implements import inline instanceof interface layout lowp macro macro_rules match mediump meta mod module move mut
  mutable namespace new nil noexcept noinline nointerpolation non_coherent noncoherent noperspective null nullptr of
  operator package packoffset partition pass patch pixelfragment precise precision premerge priv protected pub public
  readonly ref regardless register reinterpret_cast require resource restrict self set shared sizeof smooth snorm
  static static_assert static_cast std subroutine super target template this thread_local throw trait try type typedef
  typeid typename typeof union unless unorm unsafe unsized use using varying virtual volatile wgsl where with
  writeonly yield`;

/** WGSL lets a name hide any builtin, so only those that generated code or a plugin's may call are kept free. */
const builtins = `
  bool [fiu]32 f16 vec[234][fhiu]? array atomic ptr bitcast select storage uniform workgroup private function read
  read_write abs min max clamp sign sqrt inverseSqrt exp2? log2? pow a?(sin|cos|tan)h? atan2 floor ceil trunc round
  fract fma frexp ldexp mix extractBits insertBits reverseBits count[A-Z][a-zA-Z]* atomic[A-Z][a-zA-Z]*
  (workgroup|storage)Barrier workgroupUniformLoad`;

export const wgslNames: ReservedNames = { everywhere: anyOf(keywords, reservedWords, builtins) };
