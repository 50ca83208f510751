/** CUDA C++, and HIP, which differs from it in little but its warps. */
import { axisNames, type ScalarName, type WarpName } from "@warploom/ir";
import { convert, expandPosition } from "../../core/build.ts";
import type { Atomic, CountingBarrier, MathCall, Position, Warp } from "../../core/ir.ts";
import { bitsOf, isFloat } from "../../core/scalars.ts";
import { bodiesOf, someStmt } from "../../core/walk.ts";
import { binary, braces, call, from, listed, paragraphs, primary, type Code, type Lines } from "../code.ts";
import type { Dialect, Effect, GeneratedFile, Parameter, Syntax, Target, Unit } from "../dialect.ts";
import { header } from "../header.ts";
import { failureLine } from "../passes/printed-failures.ts";
import { prepareCuda, prepareHip } from "../prepare.ts";
import { comment } from "../text.ts";
import type { Flavor } from "./flavor.ts";
import { hipWarp } from "./hip-warps.ts";
import { cMath } from "./math.ts";
import { CMemory } from "./memory.ts";
import { printfCall } from "./print.ts";
import { cppNames } from "./reserved.ts";
import { cSyntax } from "./syntax.ts";

type AtomicTable = Partial<Record<Atomic["op"], readonly [name: string, types: string]>>;

const words = "int32 uint32 uint64";
const hipAtomics: AtomicTable = {
  add: ["atomicAdd", `${words} float32 float64`],
  sub: ["atomicSub", "int32 uint32"],
  min: ["atomicMin", words],
  max: ["atomicMax", words],
  and: ["atomicAnd", words],
  or: ["atomicOr", words],
  xor: ["atomicXor", words],
  exch: ["atomicExch", `${words} float32`],
  inc: ["atomicInc", "uint32"],
  dec: ["atomicDec", "uint32"],
  cas: ["atomicCAS", words],
};
const cudaAtomics: AtomicTable = {
  ...hipAtomics,
  min: ["atomicMin", `${words} int64`],
  max: ["atomicMax", `${words} int64`],
};

// prettier-ignore
const typeNames: Flavor["types"] = {
  bool: "bool", int8: "signed char", int16: "short", int32: "int", int64: "long long", uint8: "unsigned char",
  uint16: "unsigned short", uint32: "unsigned", uint64: "unsigned long long", float32: "float", float64: "double",
};

function flavorWith(atomics: AtomicTable): Flavor {
  const bitsName = (type: ScalarName): string =>
    bitsOf(type) > 32 ? "longlong" : type === "int32" ? "int" : "uint";
  return {
    types: typeNames,
    longSuffix: "LL",
    isCpp: true,
    functionPrefix: () => "static __device__ ",
    constantPrefix: "constexpr",
    spaces: { global: "", shared: "__shared__ ", constant: "static __constant__ ", local: "" },
    bitcast(value, from, to) {
      if (isFloat(to)) return call(`__${bitsName(from)}_as_${typeNames[to]}`, value);
      const bits = call(`__${typeNames[from]}_as_${bitsName(to)}`, value);
      return to === "uint64" ? { text: `(${typeNames[to]})${bits.text}`, level: "unary" } : bits;
    },
    atomic: (op, type) => (atomics[op]?.[1].split(" ").includes(type) ? atomics[op][0] : undefined),
  };
}

// prettier-ignore
const cudaWarpCalls: Record<WarpName, string> = {
  shuffle: "__shfl_sync", shuffleUp: "__shfl_up_sync", shuffleDown: "__shfl_down_sync", shuffleXor: "__shfl_xor_sync",
  all: "__all_sync", any: "__any_sync", same: "__uni_sync", ballot: "__ballot_sync", matchAny: "__match_any_sync",
  matchAll: "__match_all_sync", activeMask: "__activemask",
};

function cudaWarp(unit: Unit, { op, args }: Warp): Code {
  const values = args.map((arg) => unit.expression(arg));
  if (op !== "matchAll") return call(cudaWarpCalls[op], ...values);
  const name = unit.define("match_all", (given) => [
    "template <typename T>",
    ...braces(
      [`static __device__ unsigned ${given}(unsigned mask, T value)`],
      ["int same;", `return ${cudaWarpCalls[op]}(mask, value, &same);`],
    ),
  ]);
  return call(name, ...values);
}

interface Vendor {
  readonly name: "cuda" | "hip";
  readonly flavor: Flavor;
  readonly include: string;
  readonly compile: string;
  readonly fastmath: string;
  readonly trap: string;
  warp(unit: Unit, stmt: Warp): Code;
  warpBarrier(mask: () => Code): string[];
}

const vendors = {
  cuda: {
    name: "cuda",
    flavor: flavorWith(cudaAtomics),
    include: "cuda_runtime.h",
    compile: "nvcc -c",
    fastmath: "--use_fast_math",
    trap: "__trap();",
    warp: cudaWarp,
    warpBarrier: (mask) => [`__syncwarp(${mask().text});`],
  },
  hip: {
    name: "hip",
    flavor: flavorWith(hipAtomics),
    include: "hip/hip_runtime.h",
    compile: "hipcc -c",
    fastmath: "-fapprox-func -freciprocal-math",
    trap: "__builtin_trap();",
    warp: hipWarp,
    warpBarrier: () => ["__threadfence_block();", "__builtin_amdgcn_wave_barrier();"],
  },
} as const satisfies Record<string, Vendor>;

const fences = {
  block: "__threadfence_block",
  device: "__threadfence",
  system: "__threadfence_system",
} as const;
const bitCounts = new Set(["popc", "clz", "ffs", "brev"]);

class Cuda implements Dialect {
  readonly target: "cuda" | "hip";
  readonly syntax: Syntax;
  readonly memory: CMemory;
  private readonly unit: Unit;
  private readonly vendor: Vendor;

  constructor(unit: Unit, vendor: Vendor) {
    this.target = vendor.name;
    this.unit = unit;
    this.vendor = vendor;
    this.syntax = cSyntax(unit, vendor.flavor);
    this.memory = new CMemory(unit, vendor.flavor);
  }

  math(expr: MathCall): Code {
    const { name, type } = expr;
    if (!bitCounts.has(name))
      return cMath(this.unit, expr, (base) => (type === "float32" ? `${base}f` : base));
    // The two vendors disagree on whether these are signed.
    return this.syntax.cast(
      cMath(this.unit, expr, () => `__${name}${bitsOf(type) > 32 ? "ll" : ""}`),
      "int32",
      type,
    );
  }

  position(expr: Position): Code {
    const { name, type } = expr;
    const part = (of: string): Code => primary(`${of}.${axisNames[expr.axis]}`);
    const cast = (code: Code): Code => this.syntax.cast(code, "uint32", type);
    if (name === "laneid")
      return this.unit.expression(convert(expandPosition({ ...expr, type: "int32" }), type));
    if (name !== "grid" && name !== "gridsize") return cast(part(name));
    const wide = bitsOf(type) > 32;
    const blocks = part(name === "grid" ? "blockIdx" : "gridDim");
    const product = binary(wide ? cast(blocks) : blocks, "*", part("blockDim"));
    const whole = name === "grid" ? binary(product, "+", part("threadIdx")) : product;
    return type === "int64" ? whole : cast(whole);
  }

  effect(stmt: Effect): string[] {
    const { unit, vendor } = this;
    switch (stmt.kind) {
      case "barrier": {
        const { mask } = stmt;
        return mask ? vendor.warpBarrier(() => unit.expression(mask)) : ["__syncthreads();"];
      }
      case "fence":
        return [`${fences[stmt.scope]}();`];
      case "print":
        return [printfCall(unit, vendor.flavor, stmt)];
      case "fail":
        return [printfCall(unit, vendor.flavor, failureLine(stmt)), vendor.trap];
    }
  }

  collective(stmt: CountingBarrier | Warp): Code {
    if (stmt.kind === "warp") return this.vendor.warp(this.unit, stmt);
    const result = call(`__syncthreads_${stmt.op}`, this.unit.expression(stmt.predicate));
    return stmt.op === "count" ? result : binary(result, "!=", primary("0"));
  }

  file(): GeneratedFile {
    const { unit, vendor } = this;
    const { kernel, names } = unit;
    const entry = names.global(kernel.name);
    const launcher = names.global(`launch_${entry}`);
    const functions = unit.functions();
    const parameters = kernel.slots.map((slot): Parameter => {
      if (!("variable" in slot))
        return this.memory.parameter(slot.buffer, slot.kind === "report" || slot.written);
      const name = names.local(slot.variable.name);
      unit.bind(slot.variable, primary(name));
      return [name, this.syntax.type(slot.variable.type)];
    });
    const body = names.scope(() => unit.body(kernel.body));
    const main = braces(
      listed(
        `__global__ void ${entry}`,
        parameters.map(([name, type]) => `${type} ${name}`),
      ),
      body,
    );
    const prints = bodiesOf(kernel).some((block) =>
      someStmt(block, ({ kind }) => kind === "print" || kind === "fail"),
    );
    const lines = paragraphs([
      header(unit, [
        `Compile it with ${vendor.compile}${kernel.fastmath ? ` ${vendor.fastmath}` : ""}, and call ${launcher} with pointers to device memory.`,
      ]),
      [vendor.include, "math.h", ...(prints ? ["stdio.h"] : [])].map((file) => `#include <${file}>`),
      ["namespace warploom {"],
      unit.definitions(),
      functions,
      from([kernel.at], [...comment(kernel.comment), ...main]),
      this.launcher(launcher, entry, parameters),
      ["}  // namespace warploom"],
    ]);
    return { lines, entry, slots: kernel.slots, bindings: [] };
  }

  private launcher(name: string, entry: string, parameters: readonly Parameter[]): Lines {
    const { kernel, names } = this.unit;
    const api = this.vendor.name;
    const [grid, block, stream] = ["grid", "block", "stream"].map((text) => names.local(text));
    const sharedBytes = parameters[kernel.slots.findIndex(({ kind }) => kind === "sharedBytes")]?.[0] ?? "0";
    const shape = kernel.block ? `dim3(${kernel.block.join(", ")})` : block;
    const head = [`dim3 ${grid}`, ...(kernel.block ? [] : [`dim3 ${block}`]), `${api}Stream_t ${stream}`];
    return braces(
      listed(`extern "C" ${api}Error_t ${name}`, [
        ...head,
        ...parameters.map(([text, type]) => `${type} ${text}`),
      ]),
      [
        ...listed(
          `${entry}<<<${grid}, ${shape}, ${sharedBytes}, ${stream}>>>`,
          parameters.map(([text]) => text),
          ";",
        ),
        `return ${api}GetLastError();`,
      ],
    );
  }
}

export const cuda: Target = {
  reserved: cppNames,
  prepare: prepareCuda,
  dialect: (unit) => new Cuda(unit, vendors.cuda),
};
export const hip: Target = {
  reserved: cppNames,
  prepare: prepareHip,
  dialect: (unit) => new Cuda(unit, vendors.hip),
};
