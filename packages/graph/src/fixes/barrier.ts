import { required, type ast } from "@warploom/ir";
import type { Body } from "../formula/bodies.ts";
import { touchesMemory } from "../formula/read.ts";
import { contains } from "../formula/rewrite.ts";
import { namesIn, pathTo, spliceAt, variablesSetBy, type Step } from "./paths.ts";
import type { Repair, Site } from "./types.ts";
import { divergenceIn } from "./varying.ts";

const barrier: ast.Barrier = { kind: "Barrier", scope: "global", at: {} };

/** Statements to run ahead of the barrier, and after it. */
type Halves = readonly [before: Body, after: Body];

/** Puts a barrier between the two accesses of a race, at a place that every thread of the block reaches. */
export const addBarrier: Repair = (site) => {
  const { first, second, remedy } = site.problem.detail ?? {};
  const [from, to] = [first, second].map((access) => access && pathTo(site.fn.body, access.at));
  if (!from || !to) return undefined;
  const shared = to.filter((step, depth) => step.body === from[depth]?.body);
  const diverges = divergenceIn(site.fn);
  const last = required(shared.at(-1));
  const together = last.statement === from[shared.length - 1]?.statement;
  if (remedy === "loop-barrier" && !(together && readsAndWrites(last.statement))) {
    return inLoop(together ? shared : shared.slice(0, -1), diverges);
  }
  const halves = together ? splitStatement(last.statement, site) : ([[], [last.statement]] as const);
  return halves && lift(shared, halves, diverges, site);
};

function inLoop(frames: readonly Step[], diverges: (frame: ast.Stmt) => boolean): Body | undefined {
  const firstDivergent = frames.findIndex(({ statement }) => diverges(statement));
  const even = firstDivergent < 0 ? frames : frames.slice(0, firstDivergent);
  const depth = even.findLastIndex(({ statement }) => statement.kind === "For" || statement.kind === "While");
  const loop = even[depth]?.statement;
  if (loop?.kind !== "For" && loop?.kind !== "While") return undefined;
  // A Continue would skip a barrier at the end, and one at the start parts the rounds just as well.
  const body = contains(loop, "Continue") ? [barrier, ...loop.body] : [...loop.body, barrier];
  return spliceAt(even.slice(0, depth + 1), 1, [{ ...loop, body }]);
}

function readsAndWrites(statement: ast.Stmt): statement is ast.Assign | ast.AugAssign {
  if (statement.kind !== "Assign" && statement.kind !== "AugAssign") return false;
  const { target, value } = statement;
  return (
    target.kind === "Subscript" && namesIn([target.value]).some((name) => namesIn([value]).includes(name))
  );
}

/** `a[t] += a[t - step]` must read in all threads before it writes in any. */
function splitStatement(statement: ast.Stmt, site: Site): Halves | undefined {
  if (!readsAndWrites(statement)) return undefined;
  const kept: ast.Name = { kind: "Name", name: site.unusedName("value"), at: {} };
  return [
    [{ kind: "Assign", target: kept, value: statement.value, at: {} }],
    [{ ...statement, value: kept }],
  ];
}

/** Takes the barrier out of each If that only some threads enter, by cutting that If in two. */
function lift(
  path: readonly Step[],
  halves: Halves,
  diverges: (frame: ast.Stmt) => boolean,
  site: Site,
): Body | undefined {
  const frames = path.slice(0, -1);
  if (!frames.some(({ statement }) => diverges(statement)))
    return spliceAt(path, 1, [...halves[0], barrier, ...halves[1]]);
  const { body, index } = required(path.at(-1));
  const frame = required(frames.at(-1)).statement;
  if (frame.kind !== "If") return undefined;
  const [before, after] = [
    [...body.slice(0, index), ...halves[0]],
    [...halves[1], ...body.slice(index + 1)],
  ];
  const changes =
    touchesMemory(frame.test) || variablesSetBy(before).some((name) => namesIn([frame.test]).includes(name));
  const test: ast.Expr = changes ? { kind: "Name", name: site.unusedName("taken"), at: {} } : frame.test;
  const keep: Body = changes ? [{ kind: "Assign", target: test, value: frame.test, at: {} }] : [];
  const [head, tail]: [ast.If, ast.If] =
    body === frame.body
      ? [
          { ...frame, test, body: before, otherwise: [] },
          { kind: "If", test, body: after, otherwise: frame.otherwise, at: {} },
        ]
      : [
          { ...frame, test, otherwise: before },
          { kind: "If", test, body: [], otherwise: after, at: {} },
        ];
  return lift(frames, [[...keep, head], [tail]], diverges, site);
}
