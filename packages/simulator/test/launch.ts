import { isHostArray, loadValue, valuesOf, type DataValue } from "@warploom/data";
import { analyse, raise, standardLibrary, type GraphDocument } from "@warploom/graph";
import {
  DiagnosticError,
  typeOfArray,
  type Dim3,
  type HostArray,
  type Program,
  type Rules,
} from "@warploom/ir";
import { typedKernel, untypedModule } from "../../python/test/compile.ts";
import { simulate, type Simulation, type SimulationOptions } from "../src/index.ts";

export interface Setup extends SimulationOptions {
  readonly rules?: Rules;
  readonly grid?: readonly number[];
  readonly block?: readonly number[];
  readonly sharedBytes?: number;
  /** By parameter, in order. Text is a VALUE as on the command line. */
  readonly args: Readonly<Record<string, string | DataValue>>;
}

interface Outcome extends Simulation {
  /** Of the errors and warnings. */
  readonly codes: string[];
  readonly hints: string[];
  values(name: string): (number | bigint)[];
}

const dim3 = ([x = 1, y = 1, z = 1]: readonly number[] = []): Dim3 => [x, y, z];
export const shapeOf = ({ grid, block = [32], sharedBytes = 0 }: Setup) => ({
  grid: dim3(grid),
  block: dim3(block),
  sharedBytes,
});
export const typeOf = (value: DataValue) => (isHostArray(value) ? typeOfArray(value) : value.type);

export function argumentsOf({ args, rules = "gpu" }: Setup): Promise<DataValue[]> {
  return Promise.all(
    Object.entries(args).map(([name, value]) =>
      typeof value === "string" ? loadValue(value, { name, rules }) : value,
    ),
  );
}

function outcomeOf(program: Program, args: DataValue[], setup: Setup): Outcome {
  const result = simulate(program, args, shapeOf(setup), setup);
  const codes = (hints: boolean) =>
    result.diagnostics.filter(({ severity }) => (severity === "hint") === hints).map(({ code }) => code);
  const values = (name: string) => [...valuesOf(args[Object.keys(setup.args).indexOf(name)] as HostArray)];
  return { ...result, codes: codes(false), hints: codes(true), values };
}

/** Runs Python text, in a block of 32 threads unless told otherwise. Line 1 is the text's first, empty line. */
export async function run(source: string, setup: Setup): Promise<Outcome> {
  const args = await argumentsOf(setup);
  const { rules, extensions = standardLibrary } = setup;
  const program = typedKernel(source, {
    rules,
    extensions,
    argumentTypes: args.map(typeOf),
    block: shapeOf(setup).block,
  });
  return outcomeOf(program, args, setup);
}

export function graphOf(source: string): GraphDocument {
  return raise(untypedModule(source));
}

export async function runGraph(document: GraphDocument, setup: Setup): Promise<Outcome> {
  const args = await argumentsOf({ ...setup, rules: document.rules });
  const { name } = document.functions.find(({ kind }) => kind === "kernel")!;
  const { programs, diagnostics } = analyse(document, { signatures: { [name]: args.map(typeOf) } });
  const program = programs.get(name);
  if (!program) throw new DiagnosticError(diagnostics);
  return outcomeOf(program, args, setup);
}
