import { exportSource, type MappedText, type SourceTarget } from "@warploom/codegen";
import { type Analysis, type GraphDocument, type Id, launchesOf } from "@warploom/graph";
import { type Diagnostic, type Dim3, type Origin, printProgramLines, type Program } from "@warploom/ir";
import type { ExportTarget } from "@warploom/protocol";
import { exportNumba } from "@warploom/python";
import { useLanguage } from "../state/language.ts";
import type { Language } from "./languages.ts";

/** Code, with the nodes that each of its lines came from. */
export interface Listing {
  readonly text: string;
  readonly nodes: readonly (readonly Id[])[];
  /** What the compiler reports of it, such as its registers. */
  readonly resources?: Readonly<Record<string, number>>;
}

export interface Generated {
  readonly listing?: Listing | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Subject {
  readonly document: GraphDocument;
  readonly analysis: Analysis;
  readonly kernel: string;
  readonly program: Program;
}

export interface Target {
  readonly id: ExportTarget;
  readonly title: string;
  readonly language: Language;
  readonly extension: string;
  /** Makes the code in the page. Without it, the runner is asked. */
  readonly generate?: (subject: Subject) => Generated;
}

export function listingOf(text: string, origins: readonly (readonly Origin[])[]): Listing {
  return { text, nodes: origins.map((line) => [...new Set(line.flatMap(({ node }) => node ?? []))]) };
}

function generated({
  code,
  diagnostics,
}: {
  code?: MappedText;
  diagnostics: readonly Diagnostic[];
}): Generated {
  return { listing: code && listingOf(code.text, code.origins), diagnostics };
}

function blockOf({ document, kernel }: Subject): Dim3 | undefined {
  const block = launchesOf(document.run.steps).find((launch) => launch.kernel === kernel)?.block;
  return block && [block[0] ?? 1, block[1] ?? 1, block[2] ?? 1];
}

function source(id: SourceTarget, title: string, extension: string): Target {
  const generate = (subject: Subject): Generated =>
    generated(exportSource(subject.program, id, { block: blockOf(subject) }));
  return { id, title, language: "c", extension, generate };
}

function numba(subject: Subject): Generated {
  const { analysis, kernel, program } = subject;
  const argumentTypes = program.wrapper.parameters.map(({ type }) => type);
  const { extensions } = useLanguage.getState();
  return generated(
    exportNumba(analysis.module, { kernel, argumentTypes, block: blockOf(subject), extensions }),
  );
}

export const targets: readonly Target[] = [
  { id: "numba", title: "Numba", language: "python", extension: "py", generate: numba },
  source("cuda", "CUDA", "cu"),
  source("hip", "HIP", "hip"),
  source("opencl", "OpenCL", "cl"),
  source("wgsl", "WGSL", "wgsl"),
  { id: "llvm", title: "LLVM IR", language: "assembly", extension: "ll" },
  { id: "ptx", title: "PTX", language: "assembly", extension: "ptx" },
  { id: "amd-assembly", title: "AMD", language: "assembly", extension: "amdgcn.s" },
  { id: "host-assembly", title: "Host", language: "assembly", extension: "s" },
  {
    id: "ast",
    title: "AST",
    language: "python",
    extension: "ast.txt",
    generate: ({ program }) => ({ listing: printProgramLines(program), diagnostics: [] }),
  },
];
