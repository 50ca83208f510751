/** Runs a kernel in the reference interpreter and, as a graph, on a device, and says how the two differ. */
import { describeDifference, isHostArray, loadValue, type DataValue } from "@warploom/data";
import { raise, standardLibrary } from "@warploom/graph";
import {
  DiagnosticError,
  infer,
  typeOfArray,
  type Diagnostic,
  type Dim3,
  type HostArray,
  type Module,
  type Program,
  type Rules,
} from "@warploom/ir";
import { simulate } from "@warploom/simulator";
import { untypedModule } from "../../../python/test/compile.ts";
import { defineKernel, typeResolver } from "../../src/launch/definition.ts";
import { Kernel } from "../../src/launch/kernel.ts";
import { mayRefuse, profileOf, type Profile } from "./devices.ts";

export interface Case {
  readonly name: string;
  /** Python text, whose last function is the kernel. */
  readonly source: string;
  readonly rules?: Rules;
  readonly grid?: readonly number[];
  readonly block: readonly number[];
  readonly sharedBytes?: number;
  /** By parameter, in order: a VALUE as on the command line, or what makes one from the earlier arguments. */
  readonly args: Readonly<Record<string, string | ((earlier: Record<string, HostArray>) => DataValue)>>;
  /** VALUEs worked out apart from the simulator, which is held to them too. */
  readonly expect?: Readonly<Record<string, string>>;
  readonly printed?: readonly string[];
  /** The code of the error that must end the launch. */
  readonly error?: string;
  /** Relative to the larger of the expected value and `floor`, which is 1 unless given. */
  readonly tolerance?: number;
  readonly floor?: number;
  /** A device whose profile lacks this does not run the case. */
  readonly needs?: Exclude<keyof Profile, "mathTolerance">;
}

export interface Verdict {
  /** `invalid` blames the case or the reference, and `refused` is a refusal that the device's profile allows. */
  readonly kind: "same" | "refused" | "different" | "invalid";
  readonly why?: string;
}

const dim3 = ([x = 1, y = 1, z = 1]: readonly number[] = []): Dim3 => [x, y, z];
const printAll = (diagnostics: readonly Diagnostic[]): string =>
  diagnostics
    .map(({ code, message, line }) => `${code}${line ? ` at line ${line}` : ""}: ${message}`)
    .join("\n");
const explain = (error: unknown): string =>
  error instanceof DiagnosticError ? printAll(error.diagnostics) : ((error as Error).stack ?? String(error));

export async function makeArguments({ args, rules = "gpu" }: Case, module: Module): Promise<DataValue[]> {
  const made: Record<string, DataValue> = {};
  for (const [name, value] of Object.entries(args)) {
    made[name] =
      typeof value === "string"
        ? await loadValue(value, { name, rules, resolveType: typeResolver(module) })
        : value(made as Record<string, HostArray>);
  }
  return Object.values(made);
}

interface Reference {
  readonly module: Module;
  readonly program: Program;
  readonly args: readonly DataValue[];
  readonly printed: readonly string[];
}

/** The case, typed and with its data, ready to launch. */
export async function prepare(test: Case) {
  const module = untypedModule(test.source, { rules: test.rules });
  const args = await makeArguments(test, module);
  const shape = { grid: dim3(test.grid), block: dim3(test.block), sharedBytes: test.sharedBytes ?? 0 };
  const argumentTypes = args.map((value) => (isHostArray(value) ? typeOfArray(value) : value.type));
  const { program, diagnostics } = infer(module, {
    argumentTypes,
    block: shape.block,
    extensions: standardLibrary,
  });
  if (!program) throw new DiagnosticError(diagnostics);
  return { name: test.name, module, program, args, shape };
}

async function runReference(test: Case): Promise<Reference> {
  const { module, program, args, shape } = await prepare(test);
  const result = simulate(program, args, shape, { checks: "errors", stepBudget: 5_000_000 });
  if (result.diagnostics[0]?.code !== test.error)
    throw new Error(printAll(result.diagnostics) || `There was no ${test.error}.`);
  for (const [name, text] of Object.entries(test.expect ?? {})) {
    const actual = args[Object.keys(test.args).indexOf(name)] as HostArray;
    const expected = (await loadValue(text, { name, resolveType: typeResolver(module) })) as HostArray;
    const difference = describeDifference(actual, expected, test.tolerance ?? 0);
    if (difference) throw new Error(`In the simulator's ${name}, ${difference}.`);
  }
  if (test.printed && !sameLines(result.printed, test.printed))
    throw new Error(`The simulator printed ${result.printed.join(" | ")}`);
  return { module, program, args, printed: result.printed };
}

const sameLines = (a: readonly string[], b: readonly string[]): boolean =>
  a.toSorted().join("\n") === b.toSorted().join("\n");

export async function compare(test: Case, device: string): Promise<Verdict> {
  const profile = profileOf(device);
  if (test.needs && !profile[test.needs]) return { kind: "refused" };
  let reference: Reference;
  try {
    reference = await runReference(test);
  } catch (error) {
    return { kind: "invalid", why: explain(error) };
  }

  const { module, program } = reference;
  const args = await makeArguments(test, module);
  const printed: string[] = [];
  let kernel: Kernel | undefined;
  try {
    kernel = new Kernel(defineKernel(raise(module), program.kernel.name, {}));
    const { grid = [1], block, sharedBytes } = test;
    await kernel.launch(
      { grid, block, sharedBytes, device, print: (lines) => printed.push(...lines) },
      ...args,
    );
  } catch (error) {
    const code = error instanceof DiagnosticError ? error.diagnostics[0]?.code : undefined;
    if (code === "unsupported" && mayRefuse(profile, program))
      return { kind: "refused", why: explain(error) };
    return code !== undefined && code === test.error
      ? { kind: "same" }
      : { kind: "different", why: explain(error) };
  } finally {
    kernel?.release();
  }

  const differences = Object.keys(test.args).flatMap((name, i) => {
    const [actual, expected] = [args[i], reference.args[i] as HostArray];
    const difference =
      isHostArray(actual) && describeDifference(actual, expected, test.tolerance ?? 0, test.floor);
    return difference ? [`In ${name}, ${difference}.`] : [];
  });
  if (test.error) differences.unshift(`There was no ${test.error}.`);
  if (!sameLines(printed, reference.printed)) differences.push(`It printed ${printed.join(" | ")}`);
  return differences.length > 0 ? { kind: "different", why: differences.join("\n") } : { kind: "same" };
}

/** The case as a person would write it down. */
export function printCase({ source, rules = "gpu", grid = [1], block, args }: Case): string {
  const used = Object.entries(args).map(
    ([name, value]) => `${name}=${typeof value === "string" ? value : "…"}`,
  );
  return `# rules ${rules}, grid ${grid.join()}, block ${block.join()}\n# ${used.join(" ")}\n${source}`;
}
