/**
 * A sparse vector clock: for each thread or block, the time up to which its accesses are known to have
 * happened. It is an immutable radix tree whose versions share structure, so handing a lock down a
 * chain of n threads costs O(n log n) and not O(n²). `undefined` knows nothing.
 */
export type Clock = readonly Branch[] | undefined;
type Branch = Clock | number;

const FANOUT = 16;
const TOP_SPAN = FANOUT ** 8;

export function timeOf(clock: Clock, key: number): number {
  let branch: Branch = clock;
  for (let span = TOP_SPAN; typeof branch === "object"; span /= FANOUT) {
    branch = branch[Math.floor(key / span) % FANOUT];
  }
  return branch ?? 0;
}

export function advance(clock: Clock, key: number, time: number): Clock {
  const set = (branch: Branch, span: number): readonly Branch[] => {
    const copy = typeof branch === "object" ? [...branch] : [];
    const index = Math.floor(key / span) % FANOUT;
    copy[index] = span === 1 ? time : set(copy[index], span / FANOUT);
    return copy;
  };
  return set(clock, TOP_SPAN);
}

/** Everything that either knows. Gives back one of its arguments where it can, to keep the sharing. */
export function join(a: Clock, b: Clock): Clock {
  if (a === b || b === undefined) return a;
  if (a === undefined) return b;
  const joined: Branch[] = [];
  let sameAsA = true;
  let sameAsB = true;
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const left = a[index];
    const right = b[index];
    const branch =
      typeof left === "number" || typeof right === "number"
        ? Math.max(Number(left ?? 0), Number(right ?? 0))
        : join(left, right);
    joined.push(branch);
    sameAsA &&= branch === left;
    sameAsB &&= branch === right;
  }
  return sameAsB ? b : sameAsA ? a : joined;
}
