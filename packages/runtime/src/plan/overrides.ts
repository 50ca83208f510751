/** Applies the command line's launch options to a document's run set-up. */
import { isHostArray, loadValue } from "@warploom/data";
import { launchesOf, mapLaunches, own, type GraphDocument, type LaunchStep } from "@warploom/graph";
import { refuse, type Rules, type ValueArgument } from "@warploom/ir";

interface Overrides {
  /** Only this kernel's first launch, in place of the whole plan. */
  readonly kernel?: string;
  readonly grid?: readonly number[];
  readonly block?: readonly number[];
  readonly sharedBytes?: number;
  readonly rules?: Rules;
  /** VALUEs by the name of a parameter, of the set-up's data, or of a constant. */
  readonly args?: ReadonlyMap<string, string>;
}

interface Overridden {
  readonly document: GraphDocument;
  readonly constants: Readonly<Record<string, string | ValueArgument>>;
  /** The data that `args` gave. */
  readonly given: ReadonlySet<string>;
}

export function dataNameOf({ args }: LaunchStep, parameter: string): string {
  return own(args, parameter) ?? parameter;
}

function kernelNames({ functions }: GraphDocument): string[] {
  return functions.filter(({ kind }) => kind === "kernel").map(({ name }) => name);
}

/** A launch that the set-up lacks gets an empty `grid` and `block` unless they are given, which only running minds. */
export async function applyOverrides(original: GraphDocument, overrides: Overrides): Promise<Overridden> {
  let document = withShape(
    withKernel({ ...original, rules: overrides.rules ?? original.rules }, overrides.kernel),
    overrides,
  );
  const constants = new Map<string, string | ValueArgument>();
  const given = new Set<string>();
  for (const [name, value] of overrides.args ?? []) {
    const data = dataFor(document, name);
    if (data === undefined) {
      constants.set(name, await constantValue(document, name, value));
      continue;
    }
    // In a single launch the array goes by the name that it was given under, also in the files that are written.
    const rebinds =
      document.run.steps.length === 1 && launchesOf(document.run.steps)[0] === document.run.steps[0];
    const target = rebinds && !usesData(document, name) ? name : data;
    if (target !== data)
      document = mapLaunches(document, (step) => ({ ...step, args: { ...step.args, [name]: name } }));
    document = { ...document, run: { ...document.run, data: { ...document.run.data, [target]: value } } };
    given.add(target);
  }
  const isAsWritten =
    !overrides.args?.size &&
    document.rules === original.rules &&
    JSON.stringify(document.run.steps) === JSON.stringify(original.run.steps);
  // The expected outputs are those of the set-up as it was written.
  if (!isAsWritten) document = { ...document, run: { ...document.run, expect: undefined } };
  return { document, constants: Object.fromEntries(constants), given };
}

function withKernel(document: GraphDocument, chosen: string | undefined): GraphDocument {
  const launches = launchesOf(document.run.steps);
  if (chosen === undefined && launches.length > 0) return document;
  const names = kernelNames(document);
  const kernel = chosen ?? (names.length === 1 ? names[0] : undefined);
  if (names.length === 0) refuse("no-kernel", "The file holds no kernel.");
  if (kernel === undefined || !names.includes(kernel)) {
    const fact =
      kernel === undefined
        ? "The file holds several kernels, and no launch"
        : `There is no kernel named ${kernel}`;
    refuse("usage", `${fact}. Choose one of ${names.join(", ")}.`);
  }
  const launch = launches.find((step) => step.kernel === kernel) ?? {
    kind: "launch",
    kernel,
    grid: [],
    block: [],
  };
  return { ...document, run: { ...document.run, steps: [launch] } };
}

function withShape(document: GraphDocument, { grid, block, sharedBytes }: Overrides): GraphDocument {
  if (!grid && !block && sharedBytes === undefined) return document;
  const kernels = new Set(launchesOf(document.run.steps).map(({ kernel }) => kernel));
  if (kernels.size > 1) {
    refuse(
      "usage",
      `The run plan launches ${[...kernels].join(" and ")}. Say with --kernel which of them the launch shape is for.`,
    );
  }
  return mapLaunches(document, (step) => ({
    ...step,
    grid: grid ?? step.grid,
    block: block ?? step.block,
    sharedBytes: sharedBytes ?? step.sharedBytes,
  }));
}

/** Each launch's parameters, with the data that they take. */
function bindingsOf(document: GraphDocument): { parameter: string; data: string }[] {
  return launchesOf(document.run.steps).flatMap((step) => {
    const kernel = document.functions.find(({ name, kind }) => kind === "kernel" && name === step.kernel);
    return (kernel?.parameters ?? []).map(({ name }) => ({ parameter: name, data: dataNameOf(step, name) }));
  });
}

function usesData(document: GraphDocument, name: string): boolean {
  return bindingsOf(document).some(({ data }) => data === name);
}

function dataFor(document: GraphDocument, name: string): string | undefined {
  return usesData(document, name)
    ? name
    : bindingsOf(document).find(({ parameter }) => parameter === name)?.data;
}

async function constantValue(
  document: GraphDocument,
  name: string,
  text: string,
): Promise<string | ValueArgument> {
  if (!document.constants.some((constant) => constant.name === name)) {
    const names = [
      ...bindingsOf(document).map(({ parameter }) => parameter),
      ...document.constants.map((each) => each.name),
    ];
    const known =
      names.length > 0 ? `The names are ${[...new Set(names)].join(", ")}.` : "The kernel takes none.";
    refuse("usage", `There is no argument named ${name}. ${known}`);
  }
  // A bare number or a type's name stays text, so that it is typed as it would be in the source.
  if (/^(?:[-+]?[\d.]+(?:e[-+]?\d+)?|\w+)$/i.test(text)) return text;
  const value = await loadValue(text, { rules: document.rules });
  return isHostArray(value)
    ? refuse("usage", `${name} is a compile-time constant, so it cannot be an array.`)
    : value;
}
