/** Lets any package's tests write their kernels as Python text. */
import {
  DiagnosticError,
  infer,
  parseSignature,
  parseType,
  structType,
  type Inference,
  type InferOptions,
  type Module,
  type Program,
  type Rules,
  type Type,
} from "@warploom/ir";
import { parseModule } from "../src/index.ts";

export interface KernelOptions extends InferOptions {
  /** `gpu` unless given. */
  readonly rules?: Rules;
  /** The arguments' types as text, such as `float32[::1], int32`. It may name the source's structs. */
  readonly signature?: string;
}

/**
 * Reads text as `parseModule` does: it may be indented, needs no imports, and takes types as annotations.
 * If no function is marked `@cuda.jit`, the last one is the kernel.
 */
export function untypedModule(source: string, { rules, kernel }: KernelOptions = {}): Module {
  const { module, diagnostics } = parseModule(source, { rules });
  if (!module) throw new DiagnosticError(diagnostics);
  if (module.functions.some(({ role }) => role === "kernel")) return module;
  const main = module.functions.findLast(({ name }) => kernel === undefined || name === kernel);
  return {
    ...module,
    functions: module.functions.map((fn) => (fn === main ? { ...fn, role: "kernel" } : fn)),
  };
}

/** For tests that look at the diagnostics. */
export function inferKernel(source: string, options: KernelOptions = {}): Inference {
  const module = untypedModule(source, options);
  const resolve = (name: string): Type | undefined => {
    const fields = module.structs.find((struct) => struct.name === name)?.fields;
    return (
      fields &&
      structType(
        name,
        fields.map((field) => ({ ...field, type: parseType(field.type, { resolve }) })),
      )
    );
  };
  const { signature, argumentTypes } = options;
  return infer(module, {
    ...options,
    argumentTypes:
      signature === undefined ? argumentTypes : parseSignature(signature, { resolve }).parameters,
  });
}

/** Throws a DiagnosticError if the kernel has an error. */
export function typedKernel(source: string, options: KernelOptions = {}): Program {
  const { program, diagnostics } = inferKernel(source, options);
  if (!program) throw new DiagnosticError(diagnostics);
  return program;
}
