import { refuse } from "@warploom/ir";
import type { Foreign } from "../core/ir.ts";
import type { FunctionBuilder } from "./builder.ts";
import { globalName, llvmType, mangled, typed, type Operand } from "./values.ts";

/** Calls a plugin's function on scalars. */
export function emitForeign(fn: FunctionBuilder, expr: Foreign, args: readonly Operand[]): Operand {
  const { callee, type } = expr;
  if (callee.kind !== "LLMacro") return fn.call(callee.symbol, type, args, 1);
  if (callee.llvm === undefined) {
    const message = `The node ${callee.name} has no LLVM code. Give its plugin an llvm body, or use another device.`;
    refuse("unsupported", message, expr.at);
  }
  const name = globalName(["macro", callee.name, ...args.map(mangled)].join("."));
  const parameters = args.map((arg, index) => `${llvmType(arg.type)} %a${index}`).join(", ");
  fn.module.global(
    name,
    `define internal ${llvmType(type)} ${name}(${parameters}) alwaysinline {\n${callee.llvm}\n}`,
  );
  return { type, lanes: 1, text: fn.pure(`call ${llvmType(type)} ${name}(${args.map(typed).join(", ")})`) };
}
