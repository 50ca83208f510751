import { types, type Origin } from "@warploom/ir";
import { add, bitsOfValue, constant, convert, eq, Ids, lt, operation, position, when } from "../build.ts";
import type { Access, Block, Buffer, Expr, Fail, Kernel, Print, Site, Stmt } from "../ir.ts";
import { printCursor, recordHeaderWords, reportWords } from "../report.ts";
import { bitsOf } from "../scalars.ts";
import { mapBodies, rewriteBlock } from "../walk.ts";

const word = (value: number): Expr => constant(value, "uint32");

/** Turns each Fail and Print into a record in the report buffer, which ../report.ts describes. */
export function writeReports(kernel: Kernel): Kernel {
  const ids = new Ids(kernel.nextId);
  const buffer: Buffer = {
    id: ids.take(),
    name: "report",
    space: "global",
    element: types.uint32,
    at: kernel.at,
  };
  const sites: Site[] = [];

  const accessTo = (index: Expr, at: Origin): Access => {
    const offset = convert(index, kernel.indexType);
    return { buffer, offset, axes: [], path: [], type: "uint32", at };
  };

  /** All of a record but its first word. A value of 32 bits or fewer leaves its high word 0. */
  const fill = (start: Expr, values: readonly Expr[], at: Origin): Stmt[] => {
    const put = (offset: number, value: Expr): Stmt => {
      return { kind: "store", access: accessTo(add(start, offset), at), value: convert(value, "uint32"), at };
    };
    const header = (["blockIdx", "threadIdx"] as const).flatMap((name) =>
      ([0, 1, 2] as const).map((axis) => position(name, axis)),
    );
    return [
      ...header.map((part, i) => put(1 + i, part)),
      ...values.flatMap((value, i) => {
        const [offset, bits] = [recordHeaderWords + 2 * i, bitsOfValue(value)];
        return bitsOf(value.type) > 32
          ? [put(offset, bits), put(offset + 1, operation("rshift", bits, 32))]
          : [put(offset, bits)];
      }),
    ];
  };

  const fail = ({ failure, values, at }: Fail): Block => {
    const value = word(sites.push({ kind: "fail", failure, types: values.map(({ type }) => type), at }));
    const result = ids.variable("earlier_error", "uint32");
    return [
      { kind: "atomic", op: "cas", result, access: accessTo(word(0), at), expected: word(0), value, at },
      when(eq(result, 0), fill(word(0), values, at), at),
      { kind: "return", values: [], failed: true, at },
    ];
  };

  const print = ({ items, at }: Print): Block => {
    const shown = items.map((item) => (typeof item === "string" ? item : { type: item.type }));
    const site = word(sites.push({ kind: "print", items: shown, at }));
    const values = items.filter((item) => typeof item !== "string");
    const size = recordHeaderWords + 2 * values.length;
    const cursor = accessTo(word(printCursor), at);
    const result = ids.variable("record", "uint32");
    const start = add(result, printCursor + 1);
    const write: Block = [
      { kind: "store", access: accessTo(start, at), value: site, at },
      ...fill(start, values, at),
    ];
    // Holding the cursor down keeps it from wrapping round to the first records.
    const full: Block = [{ kind: "atomic", op: "min", access: cursor, value: word(reportWords), at }];
    return [
      { kind: "atomic", op: "add", result, access: cursor, value: word(size), at },
      when(lt(result, reportWords - printCursor - size), write, at, full),
    ];
  };

  const written = mapBodies(kernel, (body) =>
    rewriteBlock(body, (stmt) =>
      stmt.kind === "fail" ? fail(stmt) : stmt.kind === "print" ? print(stmt) : stmt,
    ),
  );
  if (sites.length === 0) return kernel;
  return { ...written, sites, slots: [...kernel.slots, { kind: "report", buffer }], nextId: ids.next };
}
