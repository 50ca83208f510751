import { atomics, operators, walk, type ast, type AstNode, type Module } from "@warploom/ir";
import { withoutPorts } from "../formula/rewrite.ts";

/** What a function's code shows of a name. */
export interface Usage {
  /** 0 for a scalar. */
  axes: number;
  integer: boolean;
  unsigned: boolean;
  read: boolean;
  written: boolean;
  randomStates: boolean;
}

const MAX_CALL_DEPTH = 8;
/** Each pass carries what is known of a variable back through one more assignment. */
const PASSES = 4;
const ARRAY_ATTRIBUTES = new Set(["size", "shape", "strides", "ndim"]);

/** By name, how a function and the device functions that it calls use its parameters and variables. */
export function usagesIn(
  module: Module,
  fn: ast.FunctionDef,
  known = new Map<string, Map<string, Usage>>(),
  depth = 0,
): Map<string, Usage> {
  const usages = known.get(fn.name) ?? new Map<string, Usage>();
  if (known.has(fn.name) || depth > MAX_CALL_DEPTH) return usages;
  known.set(fn.name, usages);
  const note = (node: AstNode | undefined, facts: Partial<Usage>): void => {
    if (node?.kind === "Subscript") {
      const dropped = node.indices.filter(({ kind }) => kind !== "Slice").length;
      return note(node.value, { ...facts, axes: facts.axes && facts.axes + dropped });
    }
    if (node?.kind !== "Name") return;
    const old = usages.get(node.name);
    const either = (key: Exclude<keyof Usage, "axes">): boolean => facts[key] === true || old?.[key] === true;
    const axes = Math.max(old?.axes ?? 0, facts.axes ?? 0);
    usages.set(node.name, {
      axes,
      integer: either("integer"),
      unsigned: either("unsigned"),
      read: either("read"),
      written: either("written"),
      randomStates: either("randomStates"),
    });
  };
  const isInteger = (node: AstNode): boolean =>
    node.kind === "ThreadPosition" ||
    (node.kind === "Name" && usages.get(node.name)?.integer === true) ||
    (node.kind === "Tuple" && node.items.every(isInteger));
  const needInteger = (node: AstNode | undefined): void => {
    if (node?.kind === "Tuple") node.items.forEach(needInteger);
    else if (node?.kind === "Slice") [node.start, node.stop, node.step].forEach(needInteger);
    else if (node?.kind === "Operation" && node.op !== "div") node.args.forEach(needInteger);
    else note(node?.kind === "Cloneable" ? node.value : node, { integer: true });
  };
  /** What holds of a name holds of the value that it is given. */
  const inherit = (value: AstNode | undefined, usage: Usage | undefined): void => {
    if (usage?.axes) note(value, usage);
    else if (usage?.integer) needInteger(value);
  };
  const targets = new Set<AstNode>();
  const visit = (node: AstNode): void => {
    if (node.kind === "Assign" || node.kind === "AugAssign") {
      if (node.kind === "Assign") targets.add(node.target);
      if (node.target.kind === "Subscript") return note(node.target, { written: true });
      if (isInteger(node.value)) needInteger(node.target);
      if (node.target.kind === "Name") inherit(node.value, usages.get(node.target.name));
      else if (isInteger(node.target)) needInteger(node.value);
      if (node.value.kind === "Attribute" && node.value.name === "shape" && node.target.kind === "Tuple") {
        note(node.value.value, { axes: node.target.items.length });
      }
    } else if (node.kind === "Subscript" || node.kind === "Atomic") {
      const array = node.kind === "Atomic" ? node.array : node.value;
      const [first] = node.indices;
      node.indices.forEach(needInteger);
      if (array.kind === "Attribute")
        return note(array.value, { axes: first?.kind === "Const" ? Number(first.value) + 1 : 1 });
      const axes = first?.kind === "Tuple" ? first.items.length : node.indices.length;
      if (node.kind === "Subscript") return note(array, { axes, read: !targets.has(node) });
      const { elements } = atomics[node.op];
      note(array, { axes, written: true, integer: elements !== "real", unsigned: elements === "unsigned" });
    } else if (node.kind === "Attribute" && ARRAY_ATTRIBUTES.has(node.name)) note(node.value, { axes: 1 });
    else if (node.kind === "MathCall" && node.name === "len") note(node.args[0], { axes: 1 });
    else if (node.kind === "For")
      [node.start, node.stop, node.step, { ...node, kind: "Name" as const }].forEach(needInteger);
    else if (node.kind === "Operation") {
      const { typing } = operators[node.op];
      if (typing === "shift" || typing === "bitwise" || (typing === "ordering" && node.args.some(isInteger)))
        node.args.forEach(needInteger);
    } else if (node.kind === "Call" && node.callee.kind === "Name") {
      const { name } = node.callee;
      const callee = module.functions.find((other) => other.name === name);
      const inner = callee && usagesIn(module, callee, known, depth + 1);
      callee?.parameters.forEach((parameter, n) => inherit(node.args[n], inner?.get(parameter.name)));
      if (name.startsWith("xoroshiro128p")) note(node.args[0], { axes: 1, randomStates: true });
    }
  };
  const body = fn.body.map(withoutPorts);
  for (let pass = 0; pass < PASSES; pass++) walk(body, visit);
  return usages;
}
