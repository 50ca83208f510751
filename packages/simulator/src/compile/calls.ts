/** Calls are inlined, so a step's number tells through which calls a thread has reached a barrier. */
import { convertReal, findExtension, required, sameType, type typed } from "@warploom/ir";
import type { Eval } from "../machine/code.ts";
import { fromReal, toReal, type Value } from "../machine/values.ts";
import type { Int } from "../numbers/integer.ts";
import type { Builder, Frame } from "./builder.ts";

function inline(
  b: Builder,
  call: typed.Call,
  fn: typed.FunctionDef,
  args: readonly Eval[],
  result: number,
): void {
  const { frame: caller, jumps } = b;
  const blame = caller.blame ?? (call.kind === "UserNode" ? b.origin(call) : undefined);
  const label = b.label();
  const frame: Frame = { ...b.newFrame(fn), exit: { label, result }, ...(blame && { blame }) };
  const parameters = fn.parameters.map(({ id }) => b.variable("Name", id, frame));
  const locals = fn.locals.map(({ id }) => b.variable("Name", id, frame));
  const outerPath = b.register();
  b.perform((thread) => {
    const { registers } = thread;
    parameters.forEach((register, i) => (registers[register] = (args[i] as Eval)(thread)));
    for (const register of locals) registers[register] = undefined;
    registers[outerPath] = thread.path;
  });
  b.frame = frame;
  b.block(fn.body);
  b.frame = caller;
  b.jumps = jumps;
  b.place(label);
  // A Return may have left the function's loops from inside.
  b.perform((thread) => (thread.path = thread.registers[outerPath] as number));
}

export function compileCall(b: Builder, call: typed.Call): Eval {
  const result = b.register();
  if (call.kind === "NativeFunctionCall") {
    const [chosen, ...args] = b.operands([call.function, ...call.args]);
    const target = b.hold(required(chosen));
    const end = b.label();
    b.launch.program.functionValues.forEach((id, index) => {
      const fn = b.functionOf(id);
      const signature = {
        kind: "function",
        parameters: fn.parameters.map(({ type }) => type),
        result: fn.result,
      } as const;
      if (!sameType(signature, call.function.type)) return;
      const other = b.label();
      b.jumpUnless((thread) => Number(target(thread) === index), other);
      inline(b, call, fn, args, result);
      b.jump(end);
      b.place(other);
    });
    b.place(end);
  } else if (call.kind === "ClosureCall") {
    const fn = b.functionOf(call.callee);
    const [closure, ...args] = b.operands([call.closure, ...call.args]);
    const held = b.hold(required(closure)) as Eval<readonly Value[]>;
    const captures = fn.parameters.slice(args.length).map(
      (_, i): Eval =>
        (thread) =>
          held(thread)[i] as Value,
    );
    inline(b, call, fn, [...captures, ...args], result);
  } else {
    inline(b, call, b.functionOf(call.callee), b.operands(call.args), result);
  }
  return b.get(result);
}

export function compileForeign(
  b: Builder,
  node: typed.LLVMIntrinsic | typed.LLVMExternalFunction | typed.LLMacro,
): Eval {
  const { findings, extensions } = b.launch;
  const extension = findExtension(extensions, node.name);
  const args = b.operands<Int>(node.args);
  const at = b.origin(node);
  const fail =
    (why: string): Eval =>
    (thread) =>
      findings.stop("unsupported", at, thread, () => ({
        message: `The simulator cannot run ${node.name}: ${why}`,
      }));
  if (!extension || !("evaluate" in extension))
    return fail("its plugin is not loaded here. Run it with --plugin.");
  return (thread) => {
    const values = args.map((arg, i) => toReal(arg(thread), required(node.args[i]).type));
    try {
      return fromReal(convertReal(extension.evaluate(...values), node.type));
    } catch (error) {
      return fail(`its evaluate function failed with "${String(error)}". Mend the plugin.`)(thread);
    }
  };
}
