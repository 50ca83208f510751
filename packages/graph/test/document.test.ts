import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { migrate, migrations } from "../src/document/migrations.ts";
import {
  analyse,
  FORMAT_VERSION,
  graphLimits,
  loadDocuments,
  readDocument,
  validateDocument,
  writeDocument,
  type GraphNode,
} from "../src/index.ts";
import { graph, run } from "./graphs.ts";

const fixtures = new URL("fixtures/", import.meta.url);
const textOfVersion = (version: number) =>
  readFileSync(new URL(`version-${version}.loom.json`, fixtures), "utf8");
const text = textOfVersion(FORMAT_VERSION);
const document = readDocument(text).document!;

describe("versions", () => {
  const versions = Array.from({ length: FORMAT_VERSION }, (_, n) => n + 1);

  test("each has a fixture, and each but the first a migration", () => {
    expect(readdirSync(fixtures).filter((name) => name.startsWith("version-"))).toHaveLength(FORMAT_VERSION);
    expect(migrations).toHaveLength(FORMAT_VERSION - 1);
  });

  test.each(versions)("a file of version %i still runs", async (version) => {
    const old = readDocument(textOfVersion(version)).document!;
    expect((await run(old, old.run.data, 4)).arrays.out).toEqual([1, 5, 9]);
  });

  test("migrations run in order from the file's version", () => {
    const steps = ["a", "b", "c"].map((mark) => (json: object) => ({
      marks: [...(json as { marks: string[] }).marks, mark],
    }));
    expect(migrate({ marks: [] }, 2, steps)).toEqual({ marks: ["b", "c"], version: 4 });
  });

  test("a newer file is refused, so it cannot be saved with less than it held", () => {
    expect(validateDocument({ ...document, version: FORMAT_VERSION + 1 })).toMatchObject({
      diagnostics: [{ code: "newer-version" }],
    });
  });
});

describe("saving", () => {
  test("gives the same text whatever the order of keys", () => {
    const reversed = JSON.parse(text, (_, value) =>
      typeof value === "object" && !Array.isArray(value)
        ? Object.fromEntries(Object.entries(value).reverse())
        : value,
    );
    expect(writeDocument(reversed)).toBe(text);
  });

  test("keeps a node of an unknown type", () => {
    const odd = {
      type: "user.teleport",
      settings: { far: true },
      inputs: { where: "x" },
      stacks: { after: ["inner"] },
    };
    const original = graph(["odd"], { odd, inner: { type: "break" } });
    expect(readDocument(writeDocument(original)).document).toEqual(original);
  });

  test("keeps names that every object inherits", () => {
    const original = graph(["constructor"], {
      constructor: { type: "set", settings: { name: "toString" }, inputs: { value: "1" } } as GraphNode,
    });
    expect(readDocument(writeDocument(original)).document).toEqual(original);
    expect(analyse(original).diagnostics).toEqual([]);
  });
});

test.each<[string, Uint8Array]>([
  ["a byte-order mark", Buffer.from(`\uFEFF${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16 with no mark", Buffer.from(text, "utf16le")],
])("a file saved with %s opens", (_, bytes) => {
  expect(loadDocuments("a.loom.json", bytes).kernels[0]?.document).toEqual(document);
});

function nested(depth: number) {
  const frames = Array.from({ length: depth }, (_, n) => [
    `if${n}`,
    { type: "if", inputs: { condition: "True" }, stacks: { then: [`if${n + 1}`] } },
  ]);
  return graph(["if0"], { ...Object.fromEntries(frames), [`if${depth}`]: { type: "barrier" } });
}

test("frames may nest up to the limit", () => {
  expect(analyse(readDocument(writeDocument(nested(graphLimits.frameDepth))).document!).diagnostics).toEqual(
    [],
  );
});

test.each<[string, string, RegExp]>([
  ["nothing", " ", /empty/],
  ["a cut file", text.slice(0, 200), /not JSON/],
  ["other JSON", "[1]", /not a graph file/],
  ["an unknown key", JSON.stringify({ ...document, colour: 1 }), /no key colour/],
  ["a wrong type", text.replace('"grid": [1]', '"grid": "one"'), /run\.steps\.0\.grid: expected array/],
  ["no function", JSON.stringify({ ...document, functions: [] }), /at least one function/],
  ["a missing statement", JSON.stringify(graph(["gone"], {})), /gone, which is not among/],
  [
    "a frame inside itself",
    JSON.stringify(graph(["a"], { a: { type: "if", stacks: { then: ["a"] } } })),
    /listed twice/,
  ],
  ["an id used twice", JSON.stringify(graph([], { kernel1: { type: "grid" } })), /used twice/],
  ["frames nested too deep", JSON.stringify(nested(graphLimits.frameDepth + 1)), /nest more than/],
  [
    "JSON nested too deep",
    text.replace('"rules"', `"deep": ${"[".repeat(50_000)}${"]".repeat(50_000)}, "rules"`),
    /nests more than/,
  ],
])("%s is refused with the cause", (_, damaged, reason) => {
  expect(readDocument(damaged)).toEqual({
    diagnostics: [expect.objectContaining({ message: expect.stringMatching(reason) })],
  });
});
