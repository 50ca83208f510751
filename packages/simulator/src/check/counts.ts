/**
 * What each access and branch would cost on a GPU. The lanes of a warp that reach a site in the same iteration make
 * one request, as they would in lockstep.
 */
import { diagnostic, warpSize, type Origin } from "@warploom/ir";
import type { Thread } from "../machine/thread.ts";
import type { Finding, NodeCounts } from "../results.ts";
import { originKey, type Findings } from "./findings.ts";

const sectorBytes = 32;
const bankBytes = 4;
const banks = 32;
/** These bound the memory and the time that counting takes. */
const maxOpenRequests = 1024;
const maxRequests = 20_000;

interface Request {
  lanes: number;
  /** Each lane's byte offset, or the side that it took. */
  readonly values: number[];
}

class Counter {
  readonly at: Origin;
  readonly kind: NodeCounts["kind"];
  array: string | undefined;
  requests = 0;
  cost = 0;
  ideal = 0;
  /** The divergent requests that are more than a guard which trims the end of a warp. */
  costly = 0;
  private readonly bytes: number;
  private readonly twoSided: boolean;
  private readonly open = new Map<number, Request>();
  private readonly spare: Request[] = [];
  private readonly touched: Counter[];

  constructor(kind: NodeCounts["kind"], at: Origin, bytes: number, twoSided: boolean, touched: Counter[]) {
    this.kind = kind;
    this.at = at;
    this.bytes = bytes;
    this.twoSided = twoSided;
    this.touched = touched;
  }

  add(thread: Thread, value: number): void {
    if (this.requests >= maxRequests) return;
    let request = this.open.get(thread.path);
    if (!request) {
      if (this.open.size >= maxOpenRequests) return;
      if (this.open.size === 0) this.touched.push(this);
      request = this.spare.pop() ?? { lanes: 0, values: [] };
      this.open.set(thread.path, request);
    }
    if (request.lanes < warpSize) request.values[request.lanes++] = value;
  }

  close(): void {
    for (const request of this.open.values()) {
      this.requests++;
      if (this.kind === "divergence") this.countSides(request);
      else if (this.kind === "banks") this.countPasses(request.values, sortDistinct(request));
      else this.countSectors(request.values, sortDistinct(request));
      request.lanes = 0;
      this.spare.push(request);
    }
    this.open.clear();
  }

  private countSides({ values, lanes }: Request): void {
    let changes = 0;
    let taken = values[0] as number;
    for (let lane = 1; lane < lanes; lane++) {
      if (values[lane] !== values[lane - 1]) changes++;
      taken += values[lane] as number;
    }
    this.ideal++;
    this.cost += changes > 0 ? 2 : 1;
    if (changes > 3 || (this.twoSided && taken > 1 && taken < lanes - 1)) this.costly++;
  }

  /** A contiguous run is counted as if it were aligned, since the kernel's author can seldom choose that. */
  private countSectors(offsets: readonly number[], count: number): void {
    let sectors = 0;
    let lastSector = -1;
    let aligned = 0;
    let run = 0;
    for (let i = 0; i < count; i++) {
      const offset = offsets[i] as number;
      const end = Math.floor((offset + this.bytes - 1) / sectorBytes);
      sectors += end - Math.max(lastSector, Math.floor(offset / sectorBytes) - 1);
      lastSector = end;
      run += this.bytes;
      if (i + 1 < count && offsets[i + 1] === offset + this.bytes) continue;
      aligned += Math.ceil(run / sectorBytes);
      run = 0;
    }
    this.cost += Math.min(sectors, aligned);
    this.ideal += Math.ceil((count * this.bytes) / sectorBytes);
  }

  private countPasses(offsets: readonly number[], count: number): void {
    wordsInBank.fill(0);
    let words = 0;
    let passes = 0;
    let lastWord = -1;
    for (let i = 0; i < count; i++) {
      const offset = offsets[i] as number;
      const end = Math.floor((offset + this.bytes - 1) / bankBytes);
      for (let word = Math.max(lastWord + 1, Math.floor(offset / bankBytes)); word <= end; word++, words++) {
        passes = Math.max(passes, ++(wordsInBank[word % banks] as number));
      }
      lastWord = end;
    }
    this.cost += passes;
    this.ideal += Math.ceil(words / banks);
  }
}

const wordsInBank = new Uint32Array(banks);

/** Moves the distinct values to the front in order, and gives their number. They are mostly in order already. */
function sortDistinct({ values, lanes }: Request): number {
  let count = 1;
  for (let lane = 1; lane < lanes; lane++) {
    const value = values[lane] as number;
    let place = count;
    while (place > 0 && (values[place - 1] as number) > value) place--;
    if (place > 0 && values[place - 1] === value) continue;
    for (let i = count++; i > place; i--) values[i] = values[i - 1] as number;
    values[place] = value;
  }
  return count;
}

type Total = { -readonly [Field in keyof NodeCounts]: NodeCounts[Field] } & { costly: number };

export class Counts {
  private readonly counters: Counter[] = [];
  private readonly touched: Counter[] = [];

  forAccess(space: "global" | "shared", at: Origin, bytes: number): Counter {
    return this.keep(
      new Counter(space === "global" ? "coalescing" : "banks", at, bytes, false, this.touched),
    );
  }

  forBranch(at: Origin, twoSided: boolean): Counter {
    return this.keep(new Counter("divergence", at, 0, twoSided, this.touched));
  }

  /** Call it when every lane of a warp has gone as far as it can. */
  endWarp(): void {
    for (let counter; (counter = this.touched.pop());) counter.close();
  }

  totals(): NodeCounts[] {
    return this.merged().map(({ costly, ...counts }) => counts);
  }

  report(findings: Findings): void {
    for (const total of this.merged()) {
      const hint = hintOn(total);
      if (hint) findings.add(hint);
    }
  }

  private keep(counter: Counter): Counter {
    this.counters.push(counter);
    return counter;
  }

  /** A device function's node has a counter for each call. */
  private merged(): Total[] {
    const totals = new Map<string, Total>();
    for (const { at, kind, array, requests, cost, ideal, costly } of this.counters) {
      if (requests === 0) continue;
      const key = `${kind} ${array} ${originKey(at)}`;
      const total = totals.get(key) ?? {
        at,
        kind,
        ...(array && { array }),
        requests: 0,
        cost: 0,
        ideal: 0,
        costly: 0,
      };
      total.requests += requests;
      total.cost += cost;
      total.ideal += ideal;
      total.costly += costly;
      totals.set(key, total);
    }
    return [...totals.values()];
  }
}

function hintOn({ at, kind, array, requests, cost, ideal, costly }: Total): Finding | undefined {
  const each = (total: number): string => String(Math.round((10 * total) / requests) / 10);
  const hint = (code: string, message: string): Finding => ({
    ...diagnostic("hint", code, message, at),
    count: requests,
  });
  const measured = requests === 1 ? "1 request" : `${requests.toLocaleString("en-US")} requests`;
  if (kind === "divergence") {
    if (2 * costly < requests) return undefined;
    return hint(
      "branch-divergence",
      `The threads of a warp go different ways here in ${(cost - ideal).toLocaleString("en-US")} of ${measured}, so the warp runs both. ` +
        `Arrange the work so that 32 neighbouring threads take the same side.`,
    );
  }
  if (cost < 1.9 * ideal) return undefined;
  return kind === "coalescing"
    ? hint(
        "uncoalesced-access",
        `This access to ${array} is not coalesced: a warp moves ${each(cost)} sectors of 32 bytes where ${each(ideal)} would do, over ${measured}. ` +
          `Let threads that are neighbours along x touch neighbouring elements, which in C order means the last index.`,
      )
    : hint(
        "bank-conflict",
        `This access to ${array} has bank conflicts: a warp needs ${each(cost)} passes where ${each(ideal)} would do, over ${measured}. ` +
          `Let neighbouring threads touch neighbouring elements, or pad each row so that a column spreads over the 32 banks.`,
      );
}
