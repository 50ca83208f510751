import { copyArray, type DataValue, isHostArray, loadValue } from "@warploom/data";
import { type Catalog, type GraphDocument, lower, own } from "@warploom/graph";
import {
  DiagnosticError,
  type Extensions,
  infer,
  type Module,
  type Program,
  refuse,
  required,
  type Type,
  typeOfArray,
} from "@warploom/ir";
import { simulateInSlices, type Simulation, type SimulationOptions } from "@warploom/simulator";
import { contextOf } from "../../state/setup.ts";
import { launchesToSimulate, type PlannedLaunch } from "../launches.ts";

/** Called between slices of work with how far it has come. It rejects when the work is no longer wanted. */
export type Pause = (fraction: number) => Promise<void>;

type Data = ReadonlyMap<string, DataValue>;

interface Language {
  readonly catalog: Catalog;
  readonly extensions: Extensions;
}

/** For one array. The simulator needs a copy, and several times as much again to find races. */
const maxBytes = 2 ** 27;

export function copyOf(data: Data): Data {
  return new Map([...data].map(([name, value]) => [name, isHostArray(value) ? copyArray(value) : value]));
}

/** Runs the launches of one document in the simulator. */
export class Workbench {
  readonly document: GraphDocument;
  readonly language: Language;
  readonly launches: readonly PlannedLaunch[];
  private readonly files: ReadonlyMap<string, Uint8Array>;
  private module: Module | undefined;
  private initial: Promise<Data> | undefined;
  private latest: { readonly launch: number; readonly data: Data } | undefined;

  constructor(document: GraphDocument, language: Language, files: ReadonlyMap<string, Uint8Array>) {
    this.document = document;
    this.language = language;
    this.files = files;
    this.launches = launchesToSimulate(document);
  }

  /** The data as a launch finds it, which takes running every launch before it. The caller must not change it. */
  async dataBefore(launch: number, pause: Pause): Promise<Data> {
    const initial = await (this.initial ??= this.load());
    const from = this.latest && this.latest.launch <= launch ? this.latest : { launch: 0, data: initial };
    if (from.launch === launch) return from.data;
    const data = copyOf(from.data);
    for (let earlier = from.launch; earlier < launch; earlier++)
      await this.simulate(earlier, data, { checks: "faults" }, pause);
    this.latest = { launch, data };
    return data;
  }

  typesOf(launch: number, data: Data): Type[] {
    return this.argumentsOf(launch, data).map((value) =>
      isHostArray(value) ? typeOfArray(value) : value.type,
    );
  }

  programOf(launch: number, data: Data): Program {
    const { step, shape } = required(this.launches[launch]);
    const { program, diagnostics } = infer((this.module ??= lower(this.document, this.language).module), {
      kernel: step.kernel,
      argumentTypes: this.typesOf(launch, data),
      block: shape.block,
      extensions: this.language.extensions,
    });
    if (!program) throw new DiagnosticError(diagnostics);
    return program;
  }

  /** Changes the arrays of `data` in place. */
  async simulate(launch: number, data: Data, options: SimulationOptions, pause: Pause): Promise<Simulation> {
    const { shape } = required(this.launches[launch]);
    const slices = simulateInSlices(this.programOf(launch, data), this.argumentsOf(launch, data), shape, {
      ...options,
      extensions: this.language.extensions,
    });
    for (;;) {
      const slice = slices.next();
      if (slice.done) return slice.value;
      await pause(slice.value.fraction);
    }
  }

  private argumentsOf(launch: number, data: Data): DataValue[] {
    return required(this.launches[launch]).args.map((argument) => required(data.get(argument.data)));
  }

  private async load(): Promise<Data> {
    const { document, files, launches } = this;
    if (launches.length === 0 || launches.some(({ step }) => step.grid.length * step.block.length === 0))
      refuse("usage", "Give the kernel a grid and a block in the Launch tab.");
    const readFile = (path: string): Uint8Array =>
      files.get(path) ?? refuse("usage", `The file ${path} cannot be read.`);
    const data = new Map<string, DataValue>();
    for (const name of new Set(launches.flatMap(({ args }) => args.map((argument) => argument.data)))) {
      const text =
        own(document.run.data, name) ?? refuse("usage", `Give ${name} its data in the Launch tab.`);
      data.set(name, await loadValue(text, { ...contextOf(document, name, readFile), maxBytes }));
    }
    return data;
  }
}
