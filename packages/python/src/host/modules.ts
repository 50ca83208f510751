/** Reads a file's host code, and the neighbouring modules that it imports from. */
import { DiagnosticError } from "@warploom/ir";
import { decodeSource, normalizeText } from "../source/decode.ts";
import { sourceFile, type SourceFile } from "../source/file.ts";
import { parseFile } from "../syntax/statements.ts";
import { blocksOf, type Body, type Stmt } from "../syntax/tree.ts";
import { callFunction, execute, executeBlock, newFrame } from "./execute.ts";
import { canonicalPath, externalValue, isLibraryPath } from "./externals.ts";
import type { Host } from "./host.ts";
import { bind, newScope, ownBinding } from "./scope.ts";
import {
  is,
  unknown,
  type Binding,
  type Namespace,
  type Scope,
  type UserFunction,
  type Value,
} from "./values.ts";

/**
 * Gives the file at a path relative to the imported file's folder, such as `util.py` or `../common/__init__.py`,
 * or nothing if it is missing or may not be read.
 */
export type ReadNeighbour = (path: string) => string | Uint8Array | undefined;

/** A step is about one expression or one array element. Each statement gets a few steps even after the total is spent. */
const budget = { total: 1_000_000, statement: 300_000, least: 3_000 };
/** How many folders, from a file's own upwards, may hold the package that it imports by its full name. */
const maxPackageDepth = 9;
const maxNeighbours = 200;

export function allStatements(body: Body): Stmt[] {
  return body.flatMap((statement) => [statement, ...blocksOf(statement).flatMap(allStatements)]);
}

export function newHost(readNeighbour?: ReadNeighbour): Host {
  const stack: UserFunction[] = [];
  const neighbours = new Map<string, Namespace | undefined>();
  const load = (path: string): Namespace | undefined => {
    if (neighbours.has(path) || neighbours.size >= maxNeighbours * maxPackageDepth)
      return neighbours.get(path);
    const text = neighbourText(readNeighbour?.(path));
    const scope = text === undefined ? undefined : newScope(sourceFile(text, path));
    neighbours.set(path, scope && { kind: "namespace", name: path, scope });
    if (scope) readNeighbourModule(host, scope);
    return neighbours.get(path);
  };
  const findModule = (file: SourceFile, module: string): Value => {
    if (!isLibraryPath(canonicalPath(module))) {
      for (const path of candidatePaths(file, module)) {
        const found = load(path);
        if (found) return found;
      }
    }
    return externalValue(module);
  };
  const host: Host = {
    time: 0,
    steps: budget.statement,
    doubt: 0,
    madeUnder: new WeakMap(),
    neighbourDepth: 0,
    usesMlir: false,
    kernels: [],
    defined: [],
    called: new Set(),
    replaced: new Set(),
    wrapped: [],
    skipped: new Map(),
    setLater: new Set(),
    callFunction: (callee, call) => callFunction(host, callee, call, stack),
    importName({ file }, module, name) {
      host.usesMlir ||= module.startsWith("numba_cuda_mlir");
      return lazyBinding(name ?? module, () => {
        const owner = findModule(file, module);
        if (name === undefined) return { name: module, value: owner };
        const member = is(owner, "namespace") ? ownBinding(owner.scope, name) : undefined;
        if (member && !is(member.value, "unknown")) return member;
        const inner = findModule(file, module.endsWith(".") ? module + name : `${module}.${name}`);
        return member && !is(inner, "namespace") ? member : { name, value: inner };
      });
    },
  };
  return host;
}

/** A neighbour is read only when one of its names is used. A name that imports itself is unknown. */
function lazyBinding(name: string, resolve: () => Binding): Binding {
  let resolved: Binding | undefined;
  const binding = (): Binding => {
    if (!resolved) {
      resolved = { name, value: unknown };
      resolved = resolve();
    }
    return resolved;
  };
  return {
    name,
    get value() {
      return binding().value;
    },
    get source() {
      return binding().source;
    },
  };
}

function neighbourText(content: string | Uint8Array | undefined): string | undefined {
  try {
    return content instanceof Uint8Array ? decodeSource(content) : content && normalizeText(content);
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

function candidatePaths(file: SourceFile, module: string): string[] {
  const dots = /^\.*/.exec(module)?.[0].length ?? 0;
  const names = module.slice(dots).split(".").filter(Boolean);
  const levels = dots > 0 ? [dots - 1] : Array.from({ length: maxPackageDepth }, (_, level) => level);
  return levels.flatMap((level) => {
    const folders = file.path?.split("/").slice(0, -1) ?? [];
    for (let up = 0; up < level; up++) {
      if (folders.length > 0 && folders.at(-1) !== "..") folders.pop();
      else folders.push("..");
    }
    const base = [...folders, ...names];
    return [...(names.length > 0 ? [`${base.join("/")}.py`] : []), [...base, "__init__.py"].join("/")];
  });
}

function readNeighbourModule(host: Host, scope: Scope): void {
  const { steps, doubt } = host;
  bind(scope, { name: "__name__", value: scope.file.path ?? "" });
  host.neighbourDepth++;
  host.doubt = 0;
  readTopLevel(host, scope, parseFile(scope.file.text), allowance(host));
  host.neighbourDepth--;
  Object.assign(host, { steps, doubt });
}

/** Runs pieces of work, each with its share of one budget. */
function allowance(host: Host): (work: () => void) => void {
  let left = budget.total;
  return (work) => {
    const granted = Math.max(budget.least, Math.min(budget.statement, left));
    host.steps = granted;
    work();
    left -= granted - host.steps;
  };
}

function readTopLevel(host: Host, scope: Scope, body: Body, spend: (work: () => void) => void): void {
  const frame = newFrame(host, scope);
  for (const statement of allStatements(body)) {
    if (statement.kind === "global") for (const name of statement.names) host.setLater.add(name);
  }
  for (const statement of body) spend(() => execute(frame, statement));
}

/** Follows the module, and then the functions and branches that it never reaches but that may define kernels. */
export function readModule(host: Host, file: SourceFile, body: Body): Scope {
  const scope = newScope(file);
  const spend = allowance(host);
  readTopLevel(host, scope, body, spend);
  const mayDefineKernel = (block: Body): boolean =>
    allStatements(block).some(
      ({ kind, from, to }) => kind === "def" || /jit\b/.test(file.text.slice(from, to)),
    );
  const visited = new Set<Body>();
  const visit = (block: Body, work: () => void): void => {
    if (visited.has(block)) return;
    visited.add(block);
    if (mayDefineKernel(block)) spend(work);
  };
  for (let before = -1; before !== visited.size;) {
    before = visited.size;
    for (const callee of host.defined) {
      const isDeviceCode = host.kernels.some((kernel) => kernel.function.definition === callee.definition);
      if (isDeviceCode || host.called.has(callee.definition)) continue;
      visit(callee.definition.body, () => host.callFunction(callee, { args: [], keywords: new Map() }));
    }
    for (const [block, outer] of host.skipped) {
      visit(block, () => executeBlock(newFrame(host, newScope(outer.file, outer)), block));
    }
  }
  return scope;
}
