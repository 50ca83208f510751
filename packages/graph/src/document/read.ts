import { diagnostic, DiagnosticError, refuse, type Diagnostic } from "@warploom/ir";
import { graphLimits } from "./limits.ts";
import { migrate } from "./migrations.ts";
import { own, stacksOf } from "./queries.ts";
import { describeIssue, documentSchema } from "./schema.ts";
import { FORMAT_VERSION, type GraphDocument, type GraphFunction, type Id } from "./types.ts";

/** There is a document exactly when there are no diagnostics. Mistakes in its logic are for `lower` to find. */
export interface ReadResult {
  readonly document?: GraphDocument;
  readonly diagnostics: readonly Diagnostic[];
}

const INVALID = "invalid-document";
const MAX_REPORTED = 10;

export function readDocument(text: string): ReadResult {
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    const reason = text.trim() === "" ? "it is empty" : `it is not JSON (${(error as Error).message})`;
    return { diagnostics: [diagnostic("error", INVALID, `This is not a graph file: ${reason}.`)] };
  }
  return validateDocument(json);
}

export function validateDocument(json: unknown): ReadResult {
  try {
    const document = parse(upgrade(json));
    checkStructure(document);
    return { document, diagnostics: [] };
  } catch (error) {
    if (error instanceof DiagnosticError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

function upgrade(json: unknown): object {
  if (typeof json !== "object" || json === null || !("format" in json) || json.format !== "warploom") {
    refuse(INVALID, 'This is not a graph file: it lacks "format": "warploom".');
  }
  const version = "version" in json ? json.version : undefined;
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1) {
    refuse(INVALID, `The graph's "version" must be a whole number from 1 to ${FORMAT_VERSION}.`);
  }
  if (version > FORMAT_VERSION) {
    refuse(
      "newer-version",
      `This graph has format version ${version}, and this Warploom reads up to ${FORMAT_VERSION}. Update Warploom to open it.`,
    );
  }
  checkJson(json, 1);
  return migrate(json, version);
}

/** Refuses what the schema cannot: nesting that would overflow it, and the one key that it drops unsaid. */
function checkJson(value: unknown, depth: number): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > graphLimits.jsonDepth) {
    refuse("graph-limit", `The file nests more than ${graphLimits.jsonDepth} levels deep.`);
  }
  if (Object.hasOwn(value, "__proto__")) refuse(INVALID, "Nothing in a graph can be named __proto__.");
  for (const item of Object.values(value)) checkJson(item, depth + 1);
}

function parse(json: object): GraphDocument {
  const result = documentSchema.safeParse(json, { error: describeIssue });
  if (result.success) return result.data;
  throw new DiagnosticError(
    result.error.issues
      .slice(0, MAX_REPORTED)
      .map(({ path, message }) =>
        diagnostic(
          "error",
          INVALID,
          `The graph file is damaged at ${path.join(".") || "its top"}: ${message}.`,
        ),
      ),
  );
}

function checkStructure({ functions }: GraphDocument): void {
  const ids = functions.flatMap((fn) => [fn.id, ...Object.keys(fn.nodes)]);
  if (ids.length > graphLimits.nodes) {
    refuse("graph-limit", `The graph has ${ids.length} nodes; the limit is ${graphLimits.nodes}.`);
  }
  const seen = new Set<Id>();
  for (const id of ids) {
    if (seen.has(id)) refuse(INVALID, `The id ${id} is used twice. Give each node its own.`, { node: id });
    seen.add(id);
  }
  functions.forEach(checkStacks);
}

/** The stacks must form one tree, whose root is the body. */
function checkStacks(fn: GraphFunction): void {
  const placed = new Set<Id>();
  const visit = (ids: readonly Id[], depth: number): void => {
    for (const id of ids) {
      const node = own(fn.nodes, id);
      if (!node) refuse(INVALID, `${fn.name} lists the statement ${id}, which is not among its nodes.`);
      if (placed.has(id)) refuse(INVALID, `The statement ${id} is listed twice.`, { node: id });
      if (depth > graphLimits.frameDepth) {
        refuse("graph-limit", `Frames nest more than ${graphLimits.frameDepth} deep.`, { node: id });
      }
      placed.add(id);
      for (const [, inner] of stacksOf(node)) visit(inner, depth + 1);
    }
  };
  visit(fn.body, 0);
  for (const [id, node] of Object.entries(fn.nodes)) {
    if (!placed.has(id) && stacksOf(node).some(([, inner]) => inner.length > 0)) {
      refuse(INVALID, `The frame ${id} holds statements, but is not in the body of ${fn.name}.`, {
        node: id,
      });
    }
  }
}
