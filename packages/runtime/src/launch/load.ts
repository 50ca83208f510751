import { fileURLToPath } from "node:url";
import type { Loaded } from "@warploom/graph";
import { printReal, type Extensions, type Rules, type ValueArgument } from "@warploom/ir";
import { chooseKernel, loadFile, loadSource } from "../files.ts";
import { defineKernel } from "./definition.ts";
import { Kernel, type KernelHooks } from "./kernel.ts";

export interface KernelOptions extends KernelHooks {
  /** Which kernel, where the source holds several. */
  readonly kernel?: string;
  /** In place of the source's own typing rules. */
  readonly rules?: Rules;
  /** Values for compile-time parameters. Text is a literal or a type's name. */
  readonly constants?: Readonly<Record<string, number | bigint | boolean | string | ValueArgument>>;
  /** User nodes, native functions and rewrite passes. */
  readonly plugins?: readonly Extensions[];
}

/** From a `.loom.json`, `.py` or `.ipynb` file. */
export async function loadKernel(file: string | URL, options: KernelOptions = {}): Promise<Kernel> {
  return kernelOf(loadFile(typeof file === "string" ? file : fileURLToPath(file), options.plugins), options);
}

/** From the text of a Numba module or of a graph file. */
export async function kernelFromSource(source: string, options: KernelOptions = {}): Promise<Kernel> {
  const name = source.trimStart().startsWith("{") ? "source.loom.json" : "source.py";
  return kernelOf(loadSource(name, source, options.plugins), options);
}

function kernelOf(loaded: Loaded, options: KernelOptions): Kernel {
  const { name, document } = chooseKernel(loaded, options.kernel);
  const constants = Object.fromEntries(
    Object.entries(options.constants ?? {}).map(([key, value]) => [
      key,
      typeof value === "object" || typeof value === "string"
        ? value
        : printReal(Number.isSafeInteger(value) ? BigInt(value) : value),
    ]),
  );
  const ruled = { ...document, rules: options.rules ?? document.rules };
  return new Kernel(defineKernel(ruled, name, { plugins: options.plugins, constants }), options);
}
