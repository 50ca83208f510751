/** Function bodies: the kernel's, inlined ones, and those that stay functions. */
import { required, walk, type Origin, type Program, type Type, type typed } from "@warploom/ir";
import type { Buffer, DeviceFunction, Expr, Variable } from "../ir.ts";
import type { Builder } from "./builder.ts";
import { removeReturns } from "./early-returns.ts";
import { lowerExpression } from "./expressions.ts";
import { tempKey, type Frame } from "./frame.ts";
import { variableOf } from "./places.ts";
import { invoke } from "./routines.ts";
import { commentOf, lowerStatements } from "./statements.ts";
import {
  aggregate,
  contiguousView,
  extentName,
  leavesOf,
  makeValue,
  mapLeaves,
  viewsOf,
  type Value,
} from "./values.ts";

interface Traits {
  readonly assigned: ReadonlySet<string>;
  readonly returns: number;
  /** These two count the functions that it calls too. */
  readonly fails: boolean;
  readonly waits: boolean;
}

const knownTraits = new WeakMap<typed.FunctionDef, Traits>();

function definitionOf(program: Program, id: string): typed.FunctionDef {
  return required(
    program.functions.find((definition) => definition.id === id),
    `the function ${id}`,
  );
}

/** A library function comes from no place of its own, so all of it takes that of its call. */
function placedAt(definition: typed.FunctionDef, at: Origin): typed.FunctionDef {
  if (definition.at.node !== undefined || definition.at.line !== undefined) return definition;
  const { output, ...place } = at;
  const move = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(move);
    if (typeof value !== "object" || value === null || !("at" in value)) return value;
    const own = value.at as Origin;
    const fields = Object.fromEntries(Object.entries(value).map(([key, field]) => [key, move(field)]));
    return own.node === undefined && own.line === undefined ? { ...fields, at: place } : fields;
  };
  return move(definition) as typed.FunctionDef;
}

function traitsOf(program: Program, definition: typed.FunctionDef): Traits {
  const known = knownTraits.get(definition);
  if (known) return known;
  const traits = { assigned: new Set<string>(), returns: 0, fails: false, waits: false };
  const reaches = (id: string): void => {
    const callee = traitsOf(program, definitionOf(program, id));
    traits.fails ||= callee.fails;
    traits.waits ||= callee.waits;
  };
  const index = program.functions.findIndex(({ id }) => id === definition.id);
  const earlier = index < 0 ? program.functions : program.functions.slice(0, index);
  walk(definition.body, (node) => {
    if (node.kind === "Assign" || node.kind === "For") traits.assigned.add(variableOf(node.target) ?? "");
    if (node.kind === "Return") traits.returns++;
    if (node.kind === "Raise") traits.fails = true;
    if (node.kind === "Barrier" || node.kind === "CountingBarrier" || node.kind === "Warp")
      traits.waits = true;
    if ("callee" in node && node.kind !== "FunctionValue") reaches(node.callee);
    if (node.kind === "NativeFunctionCall") {
      for (const { id } of earlier) if (program.functionValues.includes(id)) reaches(id);
    }
  });
  knownTraits.set(definition, traits);
  return traits;
}

/** Binds the parameters, and gives the frame in which to lower the body. */
export function enter(
  b: Builder,
  definition: typed.FunctionDef,
  args: readonly Value[],
  leave: Frame["leave"],
): Frame {
  const { assigned } = traitsOf(b.program, definition);
  const variables = new Map<string, Value>();
  definition.parameters.forEach(({ id, name, type }, i) => {
    const value = required(args[i]);
    const bound = assigned.has(id)
      ? b.store(b.storage(type, name, false), value)
      : mapLeaves(value, (leaf) => b.share(leaf, name));
    variables.set(id, bound);
  });
  for (const { id, name, type } of definition.locals) variables.set(id, b.storage(type, name, false));
  for (const { id, type } of definition.temps)
    variables.set(tempKey(id), b.storage(type, /^\p{L}/u.test(id) ? id : "value"));
  const frame: Frame = {
    b,
    definition,
    variables,
    clones: new Map(),
    expression: (expr) => lowerExpression(frame, expr),
    statements: (body) => lowerStatements(frame, body),
    call: (callee, values, at) => lowerCall(b, placedAt(definitionOf(b.program, callee), at), values),
    leave,
  };
  return frame;
}

function lowerCall(b: Builder, definition: typed.FunctionDef, args: readonly Value[]): Value {
  const { inline, checks } = b.options;
  const { fails, waits } = traitsOf(b.program, definition);
  const staysFunction =
    inline !== true &&
    checks === "none" &&
    !fails &&
    !(waits && inline === "waiting") &&
    viewsOf(b.storage(definition.result, "result")).length === 0 &&
    args.flatMap(viewsOf).every(({ buffers }) => buffers.length === 1);
  return staysFunction ? callFunction(b, definition, args) : inlineCall(b, definition, args);
}

function inlineCall(b: Builder, definition: typed.FunctionDef, args: readonly Value[]): Value {
  const { body, name } = definition;
  const { returns } = traitsOf(b.program, definition);
  const onlyAtEnd = returns === (body.at(-1)?.kind === "Return" ? 1 : 0);
  let result = b.storage(definition.result, `${name}_result`);
  const frame = enter(b, definition, args, (value = aggregate([])) => {
    result = onlyAtEnd ? value : b.store(result, value);
    if (!onlyAtEnd) b.emit({ kind: "return", values: [], at: b.at });
  });
  const { block } = b.collect(() => frame.statements(body));
  b.emit(...(onlyAtEnd ? block : removeReturns(block, b.ids.variable(`${name}_returned`, "bool"))));
  return result;
}

/** What a call passes, and how the callee sees it. The constant parts of a view are compiled in instead. */
interface Binding {
  readonly formals: Value[];
  readonly parameters: Variable[];
  readonly args: Expr[];
  readonly formalBuffers: Buffer[];
  readonly buffers: Buffer[];
  readonly key: unknown[];
}

function bind(b: Builder, definition: typed.FunctionDef, values: readonly Value[]): Binding {
  const binding: Binding = {
    formals: [],
    parameters: [],
    args: [],
    formalBuffers: [],
    buffers: [],
    key: [definition.id],
  };
  const pass = (name: string, arg: Expr): Expr => {
    const parameter = b.fixed(name, arg.type);
    binding.parameters.push(parameter);
    binding.args.push(arg);
    return parameter;
  };
  const passPart = (name: string, arg: Expr): Expr => {
    binding.key.push(arg.kind === "const" ? arg.value : "?");
    return arg.kind === "const" ? arg : pass(name, arg);
  };
  const passBuffer = (name: string, buffer: Buffer): Buffer => {
    const readOnly = b.program.wrapper.parameters[buffer.id]?.written === false;
    binding.key.push(b.options.specializeBuffers ? buffer.id : `${buffer.space} ${readOnly}`);
    if (b.options.specializeBuffers) return buffer;
    const formal = { id: b.ids.take(), name, space: buffer.space, element: buffer.element, at: buffer.at };
    binding.formalBuffers.push(formal);
    binding.buffers.push(buffer);
    return formal;
  };
  const formal = (type: Type, name: string, value: Value): Value => {
    const [scalars, views] = [scalarsOutsideViews(value), viewsOf(value)];
    return makeValue(type, name, {
      scalar: (text) => pass(text, required(scalars.shift())),
      view(text, { layout, ndim }) {
        const view = required(views.shift());
        const buffer = passBuffer(text, required(view.buffers[0]));
        const offset = passPart(`${text}_offset`, view.offset);
        const extents = view.extents.map((extent, axis) => passPart(extentName(text, axis, ndim), extent));
        const whole = { ...contiguousView(buffer, extents, layout === "F" ? "F" : "C", b.indexType), offset };
        if (layout !== "A") return whole;
        return {
          ...whole,
          strides: view.strides.map((stride, axis) => passPart(`${text}_stride${axis}`, stride)),
        };
      },
    });
  };
  definition.parameters.forEach(({ type, name }, i) =>
    binding.formals.push(formal(type, name, required(values[i]))),
  );
  return binding;
}

function scalarsOutsideViews(value: Value): Expr[] {
  return value.kind === "aggregate"
    ? value.items.flatMap(scalarsOutsideViews)
    : value.kind === "view"
      ? []
      : [value];
}

function callFunction(b: Builder, definition: typed.FunctionDef, values: readonly Value[]): Value {
  const { formals, parameters, args, formalBuffers, buffers, key } = bind(b, definition, values);
  const shape = b.storage(definition.result, "result");
  let callee: DeviceFunction | undefined = b.functions.get(key.join());
  if (!callee) {
    const { name, at } = definition;
    const { block: body } = b.collectApart(() => {
      b.at = at;
      const frame = enter(b, definition, formals, (value) => {
        b.emit({ kind: "return", values: value ? leavesOf(value) : [], at: b.at });
      });
      frame.statements(definition.body);
    });
    const results = leavesOf(shape) as Variable[];
    callee = {
      id: b.ids.take(),
      name,
      buffers: formalBuffers,
      parameters,
      results,
      body,
      at,
      comment: commentOf(definition),
    };
    b.functions.set(key.join(), callee);
  }
  const results = [...invoke(b, callee, buffers, args)];
  return mapLeaves(shape, () => required(results.shift()));
}
