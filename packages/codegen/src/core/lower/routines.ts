import { required } from "@warploom/ir";
import type { Buffer, DeviceFunction, Expr } from "../ir.ts";
import { someStmt } from "../walk.ts";
import type { Builder } from "./builder.ts";

const effectFree = new Set(["assign", "if", "for", "while", "break", "continue", "return"]);

/** Calls a function, as an expression where that is possible, and gives its results. */
export function invoke(
  b: Builder,
  callee: DeviceFunction,
  buffers: readonly Buffer[],
  args: readonly Expr[],
): readonly Expr[] {
  const invocation = { callee: callee.id, buffers, args };
  const pure = !someStmt(callee.body, ({ kind }) => !effectFree.has(kind));
  const [only, second] = callee.results;
  if (pure && only && !second) return [{ kind: "pureCall", type: only.type, ...invocation }];
  const results = callee.results.map(({ name, type }) => b.fixed(name, type));
  const call = { kind: "call", results, ...invocation, at: b.at } as const;
  if (pure) b.emit(call);
  else b.effect(call);
  return results;
}

/**
 * Arithmetic that takes several statements. It becomes a function, so that source code shows it once and by name.
 * `build` gets cheap expressions for `inputs`, and yields one result or a complex number's two.
 */
export function routine<Inputs extends Record<string, Expr>>(
  b: Builder,
  name: string,
  inputs: Inputs,
  build: (inputs: Record<keyof Inputs, Expr>) => readonly Expr[],
): readonly Expr[] {
  const entries = Object.entries(inputs);
  const named = (values: readonly Expr[]): Record<keyof Inputs, Expr> =>
    Object.fromEntries(entries.map(([key], i) => [key, required(values[i])])) as Record<keyof Inputs, Expr>;
  if (b.options.inline === true) return build(named(entries.map(([key, value]) => b.share(value, key))));

  const key = `routine ${name} ${entries.map(([, { type }]) => type).join()}`;
  let callee = b.functions.get(key);
  if (!callee) {
    const parameters = entries.map(([text, { type }]) => b.fixed(text, type));
    const { block, value: values } = b.collectApart(() => build(named(parameters)));
    const results = values.map(({ type }, i) => ({ name: i === 0 ? "real" : "imag", type }));
    const body = [...block, { kind: "return", values, at: b.at } as const];
    callee = { id: b.ids.take(), name, buffers: [], parameters, results, body, at: b.at };
    b.functions.set(key, callee);
  }
  return invoke(b, callee, [], Object.values(inputs));
}
