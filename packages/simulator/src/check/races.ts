/**
 * Finds races and reads of uninitialised memory. For each cell it keeps the last write, and two reads and two atomics
 * that are not ordered with each other: a later access by any one thread then conflicts with at least one of the two.
 */
import type { Memory, View } from "../machine/memory.ts";
import type { Thread } from "../machine/thread.ts";
import { capitalise, printElement, type Findings } from "./findings.ts";
import type { Ordering } from "./ordering.ts";
import { reportConflicts, type Conflict } from "./race-findings.ts";
import type { Site } from "./site.ts";

const cellsPerPage = 256;
/** A record's words: the thread's id, the time, the site and the thread's path. */
const recordWords = 4;
const pairWords = 2 * recordWords;

export class Races {
  private readonly sites: Site[] = [];
  private readonly ordering: Ordering;
  private readonly findings: Findings;
  private readonly conflicts = new Map<number, Conflict>();
  /** The latest read that raced. If its thread then writes the same bytes, the two are an update. */
  private racingRead: { id: number; site: Site; memory: Memory; byte: number } | undefined;

  constructor(ordering: Ordering, findings: Findings) {
    this.ordering = ordering;
    this.findings = findings;
  }

  addSite(fields: Omit<Site, "id">): Site {
    const site = { id: this.sites.length, ...fields };
    this.sites.push(site);
    return site;
  }

  /** `unchanged` is set for a write of the value that the element holds already. */
  access(thread: Thread, site: Site, view: View, offset: number, unchanged: boolean): void {
    const { written, cellBytes } = view.memory;
    if (!written && !view.root.startsEmpty) return;
    for (const span of site.spans) {
      const end = offset + span.offset + span.bytes;
      for (let byte = offset + span.offset; byte < end; byte += cellBytes) {
        this.accessCell(thread, site, view, byte, unchanged);
      }
    }
  }

  report(): void {
    reportConflicts([...this.conflicts.values()], this.findings);
  }

  private accessCell(thread: Thread, site: Site, view: View, byte: number, unchanged: boolean): void {
    const { memory } = view;
    const cell = byte / memory.cellBytes;
    const page = Math.floor(cell / cellsPerPage);
    const slot = cell % cellsPerPage;
    // Shared and local memory are new in each block, so the records of earlier blocks count as none.
    const oldest = memory.space === "global" ? 1 : this.ordering.firstId;
    const writes = memory.writes[page];
    const atomics = memory.atomics[page];
    const wasWritten = writes !== undefined && (writes[slot * recordWords] as number) >= oldest;
    const wasChanged = atomics !== undefined && (atomics[slot * pairWords] as number) >= oldest;
    const harmless =
      wasWritten && this.compare(thread, site, view, byte, writes, slot * recordWords, unchanged);
    if (wasChanged && site.kind !== "atomic")
      this.comparePair(thread, site, view, byte, atomics, slot, oldest);

    if (site.kind === "write") {
      const reads = memory.reads[page];
      if (reads) this.comparePair(thread, site, view, byte, reads, slot, oldest);
      if (harmless) return;
      this.record(
        thread,
        site,
        (memory.writes[page] ??= new Uint32Array(cellsPerPage * recordWords)),
        slot * recordWords,
      );
      return;
    }
    if (!wasWritten && !wasChanged && view.root.startsEmpty) this.reportEmpty(thread, site, view.root, byte);
    if (memory.space === "local") return;
    const pages = site.kind === "read" ? memory.reads : memory.atomics;
    const records = (pages[page] ??= new Uint32Array(cellsPerPage * pairWords));
    this.recordInPair(thread, site, records, slot * pairWords, oldest, memory.space === "shared");
  }

  private record(thread: Thread, site: Site, records: Uint32Array, start: number): void {
    records[start] = thread.id;
    records[start + 1] = this.ordering.now;
    records[start + 2] = site.id;
    records[start + 3] = thread.path;
  }

  private recordInPair(
    thread: Thread,
    site: Site,
    records: Uint32Array,
    start: number,
    oldest: number,
    shared: boolean,
  ): void {
    const { ordering } = this;
    const first = records[start] as number;
    if (first < oldest || ordering.precedes(first, records[start + 1] as number, thread, shared)) {
      return this.record(thread, site, records, start);
    }
    const next = start + recordWords;
    const second = records[next] as number;
    // Of three, keep two from different warps, which no warp barrier can both order.
    if (
      second < oldest ||
      ordering.sameWarp(first, second) ||
      ordering.precedes(second, records[next + 1] as number, thread, shared)
    ) {
      this.record(thread, site, records, next);
    }
  }

  private comparePair(
    thread: Thread,
    site: Site,
    view: View,
    byte: number,
    records: Uint32Array,
    slot: number,
    oldest: number,
  ): void {
    for (let start = slot * pairWords; start < (slot + 1) * pairWords; start += recordWords) {
      if ((records[start] as number) >= oldest) this.compare(thread, site, view, byte, records, start, false);
    }
  }

  /** Notes a conflict with the recorded access. Returns whether there is one, and it cannot change the result. */
  private compare(
    thread: Thread,
    site: Site,
    view: View,
    byte: number,
    records: Uint32Array,
    start: number,
    unchanged: boolean,
  ): boolean {
    const id = records[start] as number;
    if (this.ordering.precedes(id, records[start + 1] as number, thread, view.memory.space === "shared"))
      return false;
    const earlier = this.sites[records[start + 2] as number] as Site;
    const sameBlock = id >= this.ordering.firstId;
    const agree = ({ stores }: Site): boolean => stores === "launch" || (stores === "block" && sameBlock);
    const harmless = unchanged && agree(site) && agree(earlier);
    const pair = Math.min(site.id, earlier.id) * this.sites.length + Math.max(site.id, earlier.id);
    const key = 4 * pair + (harmless ? 2 : 0) + (sameBlock ? 1 : 0);
    let conflict = this.conflicts.get(key);
    if (!conflict) {
      conflict = {
        earlier: { site: earlier, thread: this.ordering.identify(id) },
        later: { site, thread: thread.identity },
        array: view.name,
        space: view.memory.space,
        index: view.root.indexAt(byte),
        sameBlock,
        samePath: records[start + 3] === thread.path,
        harmless,
        underLock: thread.usedLock,
        count: 0,
      };
      this.conflicts.set(key, conflict);
    }
    conflict.count++;
    this.followUpdate(conflict, thread, site, view.memory, byte - (byte % (site.spans[0]?.bytes ?? 1)));
    return harmless;
  }

  private followUpdate(conflict: Conflict, { id }: Thread, site: Site, memory: Memory, byte: number): void {
    const read = this.racingRead;
    if (site.kind === "read") this.racingRead = { id, site, memory, byte };
    else if (read?.id === id && read.memory === memory && read.byte === byte) conflict.updates ??= read.site;
  }

  private reportEmpty(thread: Thread, site: Site, array: View, byte: number): void {
    thread.tainted = true;
    this.findings.note("error", "uninitialized-read", site.at, thread, (who) => {
      const index = array.indexAt(byte);
      const { space } = array.memory;
      const advice =
        space === "shared"
          ? "Store to every element that is read, also from threads past the end of the data, then add a barrier."
          : "Store to the element first.";
      return {
        message:
          `${capitalise(who)} ${site.kind === "read" ? "reads" : "updates"} ${printElement(array.name, index)}, which nothing has written. ` +
          `${space === "global" ? "This array" : `${capitalise(space)} memory`} starts with arbitrary contents. ${advice}`,
        detail: { kind: "element", array: array.name, index, shape: array.shape },
      };
    });
  }
}
