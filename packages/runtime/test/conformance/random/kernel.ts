/** A seeded random kernel, with its launch and data. */
import { allocateArray, valuesOf } from "@warploom/data";
import {
  convertReal,
  numberNames,
  partType,
  types,
  volume,
  type HostArray,
  type HostValue,
  type NumberName,
} from "@warploom/ir";
import type { Case } from "../compare.ts";
import type { Profile } from "../devices.ts";
import { arrayOf, edgeValues } from "../edge-values.ts";
import { binCount, expression, familyOf, scratchLength, type Plan, type Variable } from "./expressions.ts";
import { block, spareSlots, type Flow } from "./statements.ts";
import { castName, code, line, literal, printBlock, Random, type Stmt } from "./tree.ts";

export interface RandomKernel {
  readonly tree: readonly Stmt[];
  /** The case for this tree, or for a shrunk one. */
  caseOf(tree: readonly Stmt[]): Case;
}

// prettier-ignore
const blockShapes = [
  [1], [2], [7], [16], [17], [31], [32], [33], [48], [64], [96], [100],
  [3, 5], [8, 4], [16, 3], [17, 2], [1, 9], [4, 16], [32, 2], [5, 3, 2], [2, 2, 8], [1, 1, 5],
];
const grids = [[1], [2], [3], [2, 2], [1, 3], [2, 1, 2]];
const variablesPerType = 2;

function helper(plan: Plan): Stmt {
  const { random } = plan;
  const parameters = Array.from({ length: random.between(1, 3) }, () => random.pick(plan.types));
  const [name, result] = [`helper${plan.helpers.length}`, random.pick(plan.types)];
  const variables = parameters.map((type, i) => ({ name: `p${i}`, type }));
  const flow: Flow = {
    plan,
    variables,
    guarded: [],
    inKernel: false,
    sharing: false,
    converged: false,
    returns: result,
    depth: 2,
    loops: 1,
  };
  const body = [...block(flow, random.below(3)), line`return ${expression(flow, result, 2)}`];
  plan.helpers.push({ name, parameters, result });
  return { head: code`def ${name}(${variables.map((variable) => variable.name).join(", ")})`, body };
}

function inputOf(type: NumberName, { size, profile }: Plan, random: Random): HostArray {
  const edges = edgeValues(type, profile.ieee);
  const real = (): number => random.between(-400, 400) / 8;
  const ordinary = (): HostValue =>
    familyOf(type) === "complex"
      ? [real(), real()]
      : convertReal(
          type === "bool"
            ? random.chance(50)
            : Math.abs(real()) * (familyOf(type) === "uint" ? 1 : random.pick([1, -1])),
          partType(types[type]),
        );
  return arrayOf(
    type,
    Array.from({ length: size }, () => (random.chance(12) ? random.pick(edges) : ordinary())),
  );
}

/** Six rows with an element for each thread of the block: in C order, Fortran order, or with gaps and reversed. */
function tableOf(threads: number, random: Random): HostArray {
  const whole = allocateArray(types.int32, [12 * threads]);
  const values = valuesOf(whole);
  for (let i = 0; i < values.length; i++) values[i] = random.between(-50, 50);
  const [strides, first] = random.pick([
    [[threads, 1], 0],
    [[1, 6], 0],
    [[-2 * threads, 2], 10 * threads + 1],
  ] as const);
  return { ...whole, shape: [6, threads], strides, byteOffset: 4 * first };
}

function prologue(plan: Plan, variables: readonly Variable[]): Stmt[] {
  const { threads, size, tileType, scratchType, pairType, random } = plan;
  const input = (type: NumberName): string =>
    `x_${type}[(i * ${random.between(1, 3)} + ${random.below(size)}) % ${size}]`;
  return [
    line`t = int32(cuda.threadIdx.x + cuda.blockDim.x * (cuda.threadIdx.y + cuda.blockDim.y * cuda.threadIdx.z))`,
    line`b = int32(cuda.blockIdx.x + cuda.gridDim.x * (cuda.blockIdx.y + cuda.gridDim.y * cuda.blockIdx.z))`,
    line`i = int32(b * ${threads} + t)`,
    line`total = t`,
    line`agreed = b`,
    ...variables.map(({ name, type }) => line`${name} = ${input(type)}`),
    line`pair = Pair(${input(pairType)}, (${input(pairType)}, ${literal(pairType, 1)}))`,
    line`scratch = cuda.local.array(${scratchLength}, ${castName(scratchType)})`,
    {
      head: code`for slot in range(${scratchLength})`,
      body: [line`scratch[slot] = x_${scratchType}[(i + slot) % ${size}]`],
    },
    line`tile = cuda.shared.array(${threads}, ${castName(tileType)})`,
    line`tile[t] = ${input(tileType)}`,
    line`bins = cuda.shared.array(${binCount}, int32)`,
    { head: code`for slot in range(t, ${binCount}, ${threads})`, body: [line`bins[slot] = slot`] },
    line`cuda.syncthreads()`,
  ];
}

function epilogue({ tileType, scratchType, pairType }: Plan, variables: readonly Variable[]): Stmt[] {
  const last = spareSlots + variablesPerType;
  return [
    ...variables.map(
      ({ name, type }, i) => line`out_${type}[${spareSlots + (i % variablesPerType)}, i] = ${name}`,
    ),
    line`out_${tileType}[${last}, i] = tile[t]`,
    line`out_${scratchType}[${last + 1}, i] = scratch[t % ${scratchLength}]`,
    line`out_${pairType}[${last + 2}, i] = pair.first if t % 3 == 0 else pair.rest[t % 2]`,
    line`own[i] += total + agreed`,
  ];
}

export function randomKernel(seed: number, profile: Profile): RandomKernel {
  const random = new Random(seed);
  const [shape, grid] = [random.pick(blockShapes), random.pick(grids)];
  const threads = volume(shape);
  const all = threads * volume(grid);
  const pool = profile.allTypes ? numberNames : (["int32", "uint32", "float32", "float32", "bool"] as const);
  const kinds = [...new Set<NumberName>(["int32", random.pick(pool), random.pick(pool)])];
  const plan: Plan = {
    random,
    profile,
    rules: profile.allTypes && random.chance(30) ? "numba" : "gpu",
    types: kinds,
    threads,
    size: Math.max(2, all - random.below(threads)),
    tileType: random.pick(kinds),
    scratchType: random.pick(kinds),
    pairType: random.pick(kinds),
    usesWarps: profile.warps && threads % 32 === 0 && random.chance(60),
    helpers: [],
    names: 0,
  };
  const variables = kinds.flatMap((type) =>
    Array.from({ length: variablesPerType }, (_, i) => ({ name: `${type}_${i}`, type })),
  );
  const builtIn: Variable[] = [
    ...["t", "i"].map((name) => ({ name, type: "int32", fixed: true }) as const),
    ...["b", "n"].map((name) => ({ name, type: "int32", fixed: true, uniform: true }) as const),
    { name: "total", type: "int32" },
    { name: "agreed", type: "int32", uniform: true },
  ];
  const helpers = Array.from({ length: random.below(3) }, () => helper(plan));
  // A shuffle from a lane that has returned has no defined value.
  const returns = !plan.usesWarps && random.chance(30) ? "void" : undefined;
  const flow: Flow = {
    plan,
    variables: [...variables, ...builtIn],
    guarded: [],
    inKernel: true,
    sharing: false,
    converged: true,
    returns,
    depth: 3,
    loops: 0,
  };
  const body = [
    ...prologue(plan, variables),
    ...block(flow, random.between(3, 6)),
    ...epilogue(plan, variables),
  ];

  const args: Record<string, Case["args"][string]> = {
    n: `int32:${plan.size}`,
    table: () => tableOf(threads, new Random(seed)),
    own: `arange(int32,${all})`,
    totals: `zeros(int32,4,${binCount})`,
  };
  kinds.forEach((type, i) => {
    args[`x_${type}`] = () => inputOf(type, plan, new Random(seed + i + 1));
    const order = random.chance(25) ? "F" : "C";
    args[`out_${type}`] = () =>
      allocateArray(types[type], [spareSlots + variablesPerType + 3, all], { order });
  });
  const field = castName(plan.pairType);
  const pair = { head: code`class Pair`, body: [line`first: ${field}`, line`rest: ${field}[2]`] };
  return {
    tree: [pair, ...helpers, { head: code`def kernel(${Object.keys(args).join(", ")})`, body }],
    caseOf: (tree) => ({
      name: `seed ${seed}`,
      source: printBlock(tree),
      rules: plan.rules,
      grid,
      block: shape,
      args,
    }),
  };
}
