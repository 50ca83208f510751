/** A core function may use what only the kernel can see on some targets. These passes hand it down as arguments. */
import { axisNames } from "@warploom/ir";
import { Ids } from "../../core/build.ts";
import type {
  Block,
  Buffer,
  DeviceFunction,
  Expr,
  Invocation,
  Kernel,
  Position,
  Variable,
} from "../../core/ir.ts";
import { buffersIn, mapExpr, mapExpressions, rewriteBlock } from "../../core/walk.ts";

function mapAll(body: Block, change: (expr: Expr) => Expr): Block {
  return rewriteBlock(body, (stmt) => mapExpressions(stmt, (expr) => mapExpr(expr, change)));
}

function extendCalls(body: Block, extend: <Call extends Invocation>(call: Call) => Call): Block {
  const statements = rewriteBlock(body, (stmt) => (stmt.kind === "call" ? extend(stmt) : stmt));
  return mapAll(statements, (expr) => (expr.kind === "pureCall" ? extend(expr) : expr));
}

/** Global and shared buffers, which OpenCL declares only in a kernel. */
export function passBuffers(kernel: Kernel): Kernel {
  const captured = new Map<number, Buffer[]>();
  const withArguments = (body: Block): Block =>
    extendCalls(body, (call) => ({
      ...call,
      buffers: [...call.buffers, ...(captured.get(call.callee) ?? [])],
    }));
  const functions = kernel.functions.map((callee): DeviceFunction => {
    const body = withArguments(callee.body);
    const extra = [...buffersIn(body)].filter(
      (buffer) =>
        (buffer.space === "global" || buffer.space === "shared") && !callee.buffers.includes(buffer),
    );
    captured.set(callee.id, extra);
    return { ...callee, body, buffers: [...callee.buffers, ...extra] };
  });
  return { ...kernel, functions, body: withArguments(kernel.body) };
}

/** Thread positions, which WGSL gives only to an entry point. */
export function passPositions(kernel: Kernel): Kernel {
  const ids = new Ids(kernel.nextId);
  const captured = new Map<number, Position[]>();
  const withArguments = (body: Block): Block =>
    extendCalls(body, (call) => ({ ...call, args: [...call.args, ...(captured.get(call.callee) ?? [])] }));
  const functions = kernel.functions.map((callee): DeviceFunction => {
    const extra = new Map<string, { position: Position; parameter: Variable }>();
    const body = mapAll(withArguments(callee.body), (expr) => {
      if (expr.kind !== "position") return expr;
      const name = `${expr.name}_${axisNames[expr.axis]}`;
      const entry = extra.get(name) ?? { position: expr, parameter: ids.variable(name, expr.type) };
      extra.set(name, entry);
      return { ...entry.parameter, at: expr.at };
    });
    const entries = [...extra.values()];
    captured.set(
      callee.id,
      entries.map(({ position }) => position),
    );
    return {
      ...callee,
      body,
      parameters: [...callee.parameters, ...entries.map(({ parameter }) => parameter)],
    };
  });
  return { ...kernel, functions, body: withArguments(kernel.body), nextId: ids.next };
}
