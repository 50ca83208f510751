import { allocateArray, valuesOf } from "@warploom/data";
import { simulate } from "@warploom/simulator";
import { inferKernel, typedKernel, type KernelOptions } from "../../python/test/compile.ts";
import { printType, types } from "../src/index.ts";

const indented = (body: string) => body.replace(/^/gm, "    ");

/** The type of a function's result. `parameters` are as in a `def`, with their types. */
export function resultType(parameters: string, body: string, options: KernelOptions = {}) {
  const names = [...parameters.matchAll(/(\w+):\s/g)].map(([, name]) => name);
  const source = `def f(${parameters}):\n${indented(body)}\ndef k(${parameters}):\n    f(${names})`;
  return printType(typedKernel(source, options).functions.at(-1)!.result);
}

/** Runs one thread of a kernel whose only parameter is `out`, and gives what it stored there. */
export function outputs(source: string, count: number, options: KernelOptions = {}) {
  const program = typedKernel(source, { signature: "float64[::1]", ...options });
  const out = allocateArray(types.float64, [count]);
  const launch = { grid: [1, 1, 1], block: options.block ?? [1, 1, 1], sharedBytes: 0 } as const;
  const { diagnostics } = simulate(program, [out], launch, {
    checks: "errors",
    extensions: options.extensions,
  });
  if (diagnostics.length > 0) throw new Error(diagnostics.map(({ message }) => message).join("\n"));
  return [...(valuesOf(out) as Float64Array)];
}

export function errors(source: string, options: KernelOptions = {}) {
  const { program, diagnostics } = inferKernel(source, options);
  if (program) throw new Error("The kernel has no error.");
  return diagnostics.map(({ code, message, line }) => `${line} ${code}: ${message}`);
}
