/** Reads the values of flags, and declares the flags that several commands share. */
import { InvalidArgumentError, Option, type Command } from "commander";
import type { Rules } from "@warploom/ir";

export interface LaunchFlags {
  readonly kernel?: string;
  readonly grid?: number[];
  readonly block?: number[];
  readonly sharedBytes?: number;
  readonly rules?: Rules;
  readonly timeout?: number;
  readonly arg?: ReadonlyMap<string, string>;
  readonly plugin?: string[];
}

export function wholeNumber(max: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > max)
      throw new InvalidArgumentError(`Give a whole number from 0 to ${max}.`);
    return Number(text);
  };
}

function extents(text: string): number[] {
  if (!/^\s*\d{1,15}(\s*[,x]\s*\d{1,15}){0,2}\s*$/.test(text)) {
    throw new InvalidArgumentError("Give one to three whole numbers, such as 256 or 16,16.");
  }
  return text.split(/[,x]/).map(Number);
}

/** A timer can count no further. */
const MAX_SECONDS = 2_000_000;

function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("Give a number of seconds above 0.");
  return Math.min(Number(text), MAX_SECONDS);
}

/** For a flag that may be given several times as NAME=VALUE. Of two with one name, the later wins. */
export function assignment(
  text: string,
  earlier: ReadonlyMap<string, string> = new Map(),
): Map<string, string> {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write it as NAME=VALUE.");
  return new Map(earlier).set(name, value);
}

export function pluginOption(): Option {
  return new Option("--plugin <MODULE>", "add the nodes of a JavaScript module; may be repeated").argParser(
    (path: string, earlier: string[] = []) => [...earlier, path],
  );
}

export function deviceOption(): Option {
  return new Option(
    "--device <ID>",
    "cpu (the default), sim, opencl, webgpu, cuda or hip, with :N for the Nth",
  );
}

/** The flags that choose a kernel and its types. */
export function withKernelFlags(command: Command): Command {
  return command
    .argument("<FILE>", "a .loom.json graph, or a Numba .py or .ipynb file")
    .option("--kernel <NAME>", "only this kernel's launch")
    .option("--arg <NAME=VALUE>", "an argument or a compile-time constant; may be repeated", assignment)
    .option("--block <X[,Y[,Z]]>", "threads in a block", extents)
    .addOption(
      new Option("--rules <RULES>", "typing rules, in place of the file's").choices(["gpu", "numba"]),
    )
    .addOption(pluginOption());
}

export function withLaunchFlags(command: Command): Command {
  return withKernelFlags(command)
    .option("--grid <X[,Y[,Z]]>", "blocks in the grid", extents)
    .option("--shared-bytes <N>", "dynamic shared memory for each block", wholeNumber(2 ** 31 - 1))
    .option("--timeout <SECONDS>", "stop after this long", seconds);
}
