/** Random statements that never race: a thread writes only its own elements, and barriers part writing from sharing. */
import type { NumberName } from "@warploom/ir";
import {
  binCount,
  cast,
  expression,
  familyOf,
  index,
  scratchLength,
  type Scope,
  type Variable,
} from "./expressions.ts";
import { code, line, type Expr, type Stmt } from "./tree.ts";

export interface Flow extends Scope {
  /** The whole block gets here together, so a barrier may stand here. */
  readonly converged: boolean;
  /** Which threads may leave the enclosing loop: any, or only the whole block at once. */
  readonly jumps?: "any" | "together";
  /** Set where a Return may stand, to the type that it gives. */
  readonly returns?: NumberName | "void";
  readonly depth: number;
  readonly loops: number;
}

/** Each thread's elements in each output, besides those for its variables' last values. */
export const spareSlots = 3;

export function block(flow: Flow, count = flow.plan.random.between(1, 3)): Stmt[] {
  return Array.from({ length: count }, () => statement(flow)).flat();
}

function value(flow: Scope, type: NumberName): Expr {
  const result = expression(flow, type, flow.plan.random.between(1, 3));
  // Without infinities, a value that is kept must not grow from one iteration to the next.
  if (flow.plan.profile.ieee) return result;
  const bounded = (part: Expr): Expr => code`min(max(${part}, -1e6), 1e6)`;
  return familyOf(type) === "float" ? cast(type, bounded(result)) : result;
}

const together = (flow: Flow): Flow => ({ ...flow, uniform: true });

function statement(flow: Flow): Stmt[] {
  const { plan, inKernel, converged, sharing, depth } = flow;
  const { random } = plan;
  const nests = depth > 0;
  const targets = flow.variables.filter(({ fixed, uniform }) => !fixed && (converged || !uniform));
  const target = random.pick(targets);
  const assign = (to: Expr | string, type: NumberName, scope: Scope = flow): Stmt[] => [
    line`${to} = ${value(scope, type)}`,
  ];
  const stored = random.pick(plan.types);
  const int = (): Expr => value(flow, "int32");
  const fromInt = (result: Expr): Stmt[] => [line`total = int32(total * 3 + ${result})`];
  return random.weighted([
    [10, () => assign(target.name, target.type, target.uniform ? together(flow) : flow)],
    [2, () => swap(flow, targets)],
    [inKernel && 3, () => fromInt(int())],
    [
      inKernel && 3,
      () => assign(code`out_${stored}[${index(flow, spareSlots, 1)} % ${spareSlots}, i]`, stored),
    ],
    [inKernel && !sharing && 4, () => assign("tile[t]", plan.tileType)],
    [inKernel && 2, () => assign(code`scratch[${index(flow, scratchLength, 1)}]`, plan.scratchType)],
    [
      inKernel && 1,
      () => assign(random.chance(50) ? "pair.first" : code`pair.rest[${index(flow, 2, 0)}]`, plan.pairType),
    ],
    [inKernel && !sharing && 1, () => [line`cuda.atomic.add(bins, ${index(flow, binCount, 1)}, ${int()})`]],
    [inKernel && 1, () => sharedAtomic(flow, int())],
    [
      inKernel && 1,
      () => fromInt(code`cuda.atomic.${random.pick(["add", "sub", "exch", "min", "xor"])}(own, i, ${int()})`),
    ],
    [nests && 6, () => branch(flow)],
    [nests && inKernel && 3, () => guard(flow)],
    [nests && flow.loops < 2 && 6, () => loop(flow)],
    [(flow.jumps === "any" || (flow.jumps === "together" && converged)) && 4, () => jump(flow)],
    [flow.returns !== undefined && (inKernel ? 1 : 3), () => leave(flow)],
    [converged && nests && !sharing && 7, () => share(flow)],
    [
      converged && 1,
      () => [
        line`agreed = int32(cuda.syncthreads_${random.pick(["count", "and", "or"])}(${value(flow, "bool")}))`,
      ],
    ],
    [converged && plan.usesWarps && 5, () => warp(flow, targets)],
  ]);
}

function swap({ plan: { random } }: Flow, targets: readonly Variable[]): Stmt[] {
  const varying = targets.filter(({ uniform }) => !uniform);
  const first = random.pick(varying);
  const second = random.pick(varying.filter(({ type }) => type === first.type));
  return [line`${first.name}, ${second.name} = ${second.name}, ${first.name}`];
}

/** Each row of `totals` takes one operation, whose result does not depend on the order. */
function sharedAtomic(flow: Flow, operand: Expr): Stmt[] {
  const row = flow.plan.random.below(4);
  return [
    line`cuda.atomic.${["add", "max", "or_", "xor"][row]!}(totals, (${row}, ${index(flow, binCount, 1)}), ${operand})`,
  ];
}

function nested(flow: Flow, uniform: boolean): Flow {
  return { ...flow, depth: flow.depth - 1, converged: flow.converged && uniform };
}

function branch(flow: Flow): Stmt[] {
  const uniform = flow.inKernel && flow.plan.random.chance(35);
  const inner = nested(flow, uniform);
  const test = value(uniform ? together(flow) : flow, "bool");
  return [
    {
      head: code`if ${test}`,
      body: block(inner),
      otherwise: flow.plan.random.chance(50) ? block(inner) : [],
    },
  ];
}

/** The bounds guards that real kernels have, from which a compiler may conclude that an access is safe. */
function guard(flow: Flow): Stmt[] {
  const { random } = flow.plan;
  const step = random.between(1, 5);
  const [test, ...safe] = random.pick([
    ["i < n", "i", "n - 1 - i", "i - 1"],
    [`i + ${step} < n`, "i", `i + ${step}`],
    [`${step} <= i < n`, `i - ${step}`, "i"],
    [`i * ${step} < n`, `i * ${step}`],
    ["t < n and i >= n // 2", "t"],
  ]);
  const inner = nested(flow, false);
  const body = block({ ...inner, guarded: [...flow.guarded, ...safe] });
  return [{ head: code`if ${test!}`, body, otherwise: random.chance(30) ? block(inner) : [] }];
}

function loop(flow: Flow): Stmt[] {
  const { plan } = flow;
  const { random } = plan;
  const uniform = flow.inKernel && random.chance(55);
  const withBarriers = uniform && flow.converged && random.chance(75);
  const name = `k${plan.names++}`;
  const bound = (limit: number): Expr =>
    code`${expression(uniform ? together(flow) : flow, "int32", 1)} % ${limit}`;
  const inner: Flow = {
    ...nested(flow, withBarriers),
    variables: [...flow.variables, { name: `int32(${name})`, type: "int32", uniform, fixed: true }],
    jumps: withBarriers ? "together" : "any",
    loops: flow.loops + 1,
  };
  const counted = (range: Expr, guarded: string[] = []): Stmt[] => [
    {
      head: code`for ${name} in range(${range})`,
      body: block({ ...inner, guarded: [...flow.guarded, ...guarded] }),
    },
  ];
  const test = (): Expr =>
    random.chance(50) ? code`` : code` and ${value(uniform ? together(flow) : flow, "bool")}`;
  return random.weighted([
    [2, () => counted(code`${random.between(1, 4)}`)],
    [3, () => counted(bound(5))],
    [2, () => counted(code`${bound(4)}, ${bound(9)}, ${random.between(1, 3)}`)],
    [
      1,
      () =>
        counted(
          code`${bound(6)}, ${bound(3)} - 2, ${random.pick([code`-1`, code`-2`, code`-1 - ${bound(2)}`])}`,
        ),
    ],
    [
      flow.inKernel && !uniform && 2,
      () => counted(code`t, n, ${Math.max(plan.threads, plan.size >> 2)}`, [name]),
    ],
    [
      4,
      () => [
        line`${name} = int32(${bound(6)})`,
        {
          head: code`while ${name} > 0${test()}`,
          body: [line`${name} = int32(${name} - 1)`, ...block(inner)],
        },
      ],
    ],
  ]);
}

function jump(flow: Flow): Stmt[] {
  const test = value(flow.jumps === "together" ? together(flow) : flow, "bool");
  return [{ head: code`if ${test}`, body: [line`${flow.plan.random.pick(["break", "continue"])}`] }];
}

function leave(flow: Flow): Stmt[] {
  if (flow.returns !== "void")
    return [{ head: code`if ${value(flow, "bool")}`, body: [line`return ${value(flow, flow.returns!)}`] }];
  return [{ head: code`if ${value(flow, "int32")} % 7 == 3`, body: [line`own[i] = total`, line`return`] }];
}

function share(flow: Flow): Stmt[] {
  const inner: Flow = { ...flow, sharing: true, jumps: undefined, depth: flow.depth - 1 };
  return [line`cuda.syncthreads()`, ...block(inner), line`cuda.syncthreads()`];
}

function warp(flow: Flow, targets: readonly Variable[]): Stmt[] {
  const { random } = flow.plan;
  const { name, type } = random.pick(
    targets.filter((each) => !each.uniform && familyOf(each.type) !== "complex"),
  );
  const all = "uint32(0xFFFFFFFF)";
  const shuffle = (kind: string, lane: Expr): Stmt[] => [
    line`${name} = cuda.shfl_${kind}sync(${all}, ${value(flow, type)}, ${lane})`,
  ];
  return random.weighted([
    [2, () => shuffle(random.pick(["up_", "down_", "xor_"]), code`${random.between(0, 31)}`)],
    [1, () => shuffle("", code`int32(${value(flow, "int32")} & 31)`)],
    [
      2,
      () => [
        line`total = int32(cuda.${random.pick(["ballot", "any", "all", "eq"])}_sync(${all}, ${value(flow, "bool")}))`,
      ],
    ],
  ]);
}
