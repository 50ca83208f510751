import { diagnostic, required, type ast, type AstNode, type Diagnostic, type Origin } from "@warploom/ir";
import { settingOf } from "../catalog/catalog.ts";
import type { InputSpec, NodeReader, Ports } from "../catalog/types.ts";
import { isWire, own } from "../document/queries.ts";
import type { GraphNode, Wire } from "../document/types.ts";
import { parseCached, parseIndex, type Scope } from "../formula/read.ts";
import { rewrite } from "../formula/rewrite.ts";

interface ReaderHost {
  readonly scope: Scope;
  /** The expression for what a wire carries into an input. */
  follow(wire: Wire, input: InputSpec, at: Origin): ast.Expr;
  report(diagnostic: Diagnostic): void;
}

const IDENTIFIER = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

/** Reads one node's settings and inputs as AST, with the node and port as the origin of each piece. */
export function readerOf(node: GraphNode, ports: Ports, at: Origin, host: ReaderHost): NodeReader {
  const fail = (code: string, message: string, port?: string): ast.BadValue => {
    host.report(diagnostic("error", code, message, port === undefined ? at : { ...at, port }));
    return { kind: "BadValue", at };
  };

  const reportAll = (diagnostics: readonly Diagnostic[], port: string): void => {
    for (const { line, ...problem } of diagnostics) host.report({ ...problem, ...at, port });
  };

  const parse = (text: string, port: string, inputs: readonly string[] = []): ast.Expr => {
    const { expression, diagnostics } = parseCached(text, {
      has: (name) => inputs.includes(name) || host.scope.has(name),
    });
    reportAll(diagnostics, port);
    if (!expression) return { kind: "BadValue", at };
    return rewrite(expression, (piece) =>
      piece.kind === "Name" && inputs.includes(piece.name)
        ? input(piece.name)
        : stamp(piece, { ...at, port }),
    );
  };

  const port = (name: string, value: ast.Expr): ast.Port => ({
    kind: "Port",
    value,
    at: { ...at, port: name },
  });

  const optional = (name: string): ast.Expr | undefined => {
    const source = own(node.inputs, name) ?? "";
    if (!isWire(source)) return source.trim() === "" ? undefined : port(name, parse(source, name));
    const spec = required(
      ports.inputs.find((candidate) => candidate.name === name),
      name,
    );
    const origin = { ...at, port: name };
    return { kind: "Port", value: host.follow(source, spec, origin), at: origin };
  };

  const input = (name: string): ast.Expr =>
    optional(name) ??
    fail("missing-input", `The input ${name} is empty. Wire a value to it, or type one in.`, name);

  const setting = (name: string): string => {
    const spec = required(
      ports.settings.find((candidate) => candidate.name === name),
      `setting ${name}`,
    );
    const text = String(settingOf(node, spec));
    if (spec.kind !== "choice") return spec.kind === "text" ? text : text.trim();
    if (spec.choices.includes(text)) return text;
    fail(
      "invalid-node",
      `The ${name} cannot be ${JSON.stringify(text)}. Choose from: ${spec.choices.join("; ")}.`,
      name,
    );
    return String(spec.default);
  };

  const empty = (name: string): ast.BadValue =>
    fail("missing-input", `The ${name} is empty. Type one in.`, name);

  return {
    at,
    ports,
    input,
    optional,
    setting,
    refuse: (message, name) => fail("invalid-node", message, name),
    formula: (name, inputs) => (setting(name) === "" ? empty(name) : parse(setting(name), name, inputs)),
    identifier(name) {
      const text = setting(name).trim();
      if (IDENTIFIER.test(text)) return text.normalize("NFKC");
      if (text === "") empty(name);
      else fail("invalid-node", `${JSON.stringify(text)} is not a name. Use letters, digits and _.`, name);
      return "_";
    },
    indices(name) {
      const source = own(node.inputs, name) ?? "";
      if (isWire(source) || source.trim() === "") return [input(name)];
      const { subscript, diagnostics } = parseIndex(source, host.scope);
      reportAll(diagnostics, name);
      if (!subscript) return [{ kind: "BadValue", at }];
      const { indices } = rewrite(subscript, (piece) => stamp(piece, { ...at, port: name }));
      return indices.map((index) => (index.kind === "Slice" ? index : port(name, index)));
    },
  };
}

/** Parsed formulas are shared between nodes, so each use gets its own origin, and its own ids for clones. */
function stamp(piece: AstNode, at: Origin): AstNode {
  if (piece.kind !== "Cloneable" && piece.kind !== "Clone") return { ...piece, at };
  return { ...piece, id: `${piece.id}_${at.node}_${at.port}`, at };
}
