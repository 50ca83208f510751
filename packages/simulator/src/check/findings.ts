import { diagnostic, volume, type LaunchShape, type Origin, type Severity } from "@warploom/ir";
import { fault, type Thread } from "../machine/thread.ts";
import type { CheckLevel, ThreadId } from "../options.ts";
import type { Finding } from "../results.ts";

export type Description = Pick<Finding, "message" | "detail" | "related">;

export function originKey({ node, port, file, line, column }: Origin): string {
  return `${node}|${port}|${file}|${line}|${column}`;
}

export function printElement(array: string, index: readonly (number | bigint)[]): string {
  return index.length === 0 ? array : `${array}[${index.join(", ")}]`;
}

/** Keeps one finding for each code and place, however many threads meet it. */
export class Findings {
  /** How many threads were stopped. */
  faults = 0;
  readonly level: CheckLevel;
  private readonly shape: LaunchShape;
  private readonly byKey = new Map<string, { finding: Finding; count: number }>();
  /** The same entries, found without building a key. */
  private readonly byOrigin = new Map<Origin, Map<string, { count: number }>>();
  private readonly whole: Finding[] = [];

  constructor(shape: LaunchShape, level: CheckLevel) {
    this.shape = shape;
    this.level = level;
  }

  /** `thread 3 of block 1`, with only the axes that the launch has. */
  who({ thread, block }: ThreadId): string {
    const print = (position: readonly number[], extents: readonly number[]): string => {
      const axes = extents.findLastIndex((extent) => extent > 1) + 1;
      return axes > 1 ? `(${position.slice(0, axes).join(", ")})` : String(position[0]);
    };
    const inBlock = volume(this.shape.grid) > 1 ? ` of block ${print(block, this.shape.grid)}` : "";
    return `thread ${print(thread, this.shape.block)}${inBlock}`;
  }

  /** For a finding that is made once, when all is known. */
  add(finding: Finding): void {
    if (this.wants(finding.severity)) this.whole.push(finding);
  }

  /** `describe` runs only the first time, and gets the thread's name. */
  note(
    severity: Severity,
    code: string,
    at: Origin,
    thread: Thread,
    describe: (who: string) => Description,
  ): void {
    if (!this.wants(severity)) return;
    let codes = this.byOrigin.get(at);
    if (!codes) this.byOrigin.set(at, (codes = new Map<string, { count: number }>()));
    let entry = codes.get(code);
    if (!entry) {
      const key = `${code} ${originKey(at)}`;
      const { identity } = thread;
      const first = this.byKey.get(key) ?? {
        finding: { ...diagnostic(severity, code, "", at), ...describe(this.who(identity)), thread: identity },
        count: 0,
      };
      this.byKey.set(key, first);
      codes.set(code, (entry = first));
    }
    entry.count++;
  }

  /** Reports an error, and stops the thread. */
  stop(code: string, at: Origin, thread: Thread, describe: (who: string) => Description): never {
    this.note("error", code, at, thread, describe);
    this.faults++;
    throw fault;
  }

  /** Takes back a finding that turned out to follow from another. */
  withdraw(code: string, at: Origin): void {
    this.byKey.delete(`${code} ${originKey(at)}`);
  }

  list(): Finding[] {
    return [...[...this.byKey.values()].map(({ finding, count }) => ({ ...finding, count })), ...this.whole];
  }

  private wants(severity: Severity): boolean {
    return severity === "error" || this.level === "all";
  }
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** How a message points at a second place: ` at line 12`, ` in node store2`, or nothing. */
export function where({ line, node }: Origin): string {
  return line !== undefined ? ` at line ${line}` : node !== undefined ? ` in node ${node}` : "";
}
