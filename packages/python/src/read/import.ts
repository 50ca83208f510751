import { diagnostic, DiagnosticError, type Diagnostic, type Extensions, type Module } from "@warploom/ir";
import type { FoundKernel, Host } from "../host/host.ts";
import { allStatements, newHost, readModule, type ReadNeighbour } from "../host/modules.ts";
import { ownBinding } from "../host/scope.ts";
import { is, type Scope } from "../host/values.ts";
import { printModule } from "../print/text.ts";
import { normalizeText } from "../source/decode.ts";
import { dedent, sourceFile } from "../source/file.ts";
import { readNotebook } from "../source/notebook.ts";
import { parseFile } from "../syntax/statements.ts";
import type { Body } from "../syntax/tree.ts";
import { readKernel } from "./kernel.ts";

export interface ImportOptions {
  /** A name that ends in `.ipynb` means a notebook. */
  readonly fileName?: string;
  readonly readNeighbour?: ReadNeighbour;
  /** The library's and plugins' nodes, which a kernel may call by name. */
  readonly extensions?: Extensions;
}

interface ImportedKernel {
  /** No two in a file are the same. */
  readonly name: string;
  /** Other names that the source gives it, as in `kernel = make_kernel(16)`. */
  readonly aliases: readonly string[];
  /** The kernel and all that it uses. Missing exactly when there is an error. */
  readonly module?: Module;
  readonly diagnostics: readonly Diagnostic[];
}

interface Imported {
  readonly kernels: readonly ImportedKernel[];
  /** About the file as a whole. */
  readonly diagnostics: readonly Diagnostic[];
}

const maxKernels = 1000;
/** How many different kernels are kept of a definition that a loop or a factory makes again and again. */
const maxVariants = 16;

/** Finds the Numba kernels of a module or a notebook. None of it is executed, and no mistake in it throws. */
export function importModule(text: string, options: ImportOptions = {}): Imported {
  try {
    const notebook = /\.ipynb$/i.test(options.fileName ?? "") ? readNotebook(normalizeText(text)) : undefined;
    const readNeighbour: ReadNeighbour = (path) => notebook?.files.get(path) ?? options.readNeighbour?.(path);
    const imported = importSource(notebook?.text ?? dedent(normalizeText(text)), {
      ...options,
      readNeighbour,
    });
    if (!notebook) return imported;
    const locate = (each: Diagnostic): Diagnostic =>
      each.line === undefined || each.file !== undefined
        ? each
        : { ...each, message: `${each.message} (${notebook.describe(each.line)})` };
    return {
      kernels: imported.kernels.map((kernel) => ({ ...kernel, diagnostics: kernel.diagnostics.map(locate) })),
      diagnostics: imported.diagnostics.map(locate),
    };
  } catch (error) {
    if (error instanceof DiagnosticError) return { kernels: [], diagnostics: error.diagnostics };
    throw error;
  }
}

function importSource(text: string, options: ImportOptions): Imported {
  const file = sourceFile(text);
  const body = parseFile(text);
  const host = newHost(options.readNeighbour);
  const scope = readModule(host, file, body);
  const extensions = new Set(options.extensions?.nodes.map(({ name }) => name));
  const found = distinctKernels(host, [...host.kernels, ...likelyKernels(host, text)], extensions);
  const names = chooseNames(found, scope);
  const kernels = found.map((kernel, i): ImportedKernel => {
    const name = names[i] ?? "";
    const aliases = [...new Set(kernel.aliases)].filter((alias) => !names.includes(alias));
    return { name, aliases, ...readKernel(host, kernel, name, extensions) };
  });
  const skipped = hostSyntaxErrors(body, found).map(({ message, from }) =>
    diagnostic(
      kernels.length > 0 ? "warning" : "error",
      "syntax",
      `${message} This statement was skipped.`,
      file.originAt(from),
    ),
  );
  if (kernels.length > 0) return { kernels, diagnostics: skipped };
  const advice = /vectorize|\.reduce\b/.test(text)
    ? "@vectorize, @guvectorize and @cuda.reduce functions are not kernels. Call the function from one marked @cuda.jit."
    : "Mark one with @cuda.jit.";
  return {
    kernels,
    diagnostics: [...skipped, diagnostic("error", "no-kernel", `This file defines no kernel. ${advice}`)],
  };
}

function hostSyntaxErrors(body: Body, kernels: readonly FoundKernel[]): { message: string; from: number }[] {
  const inKernels = new Set(kernels.flatMap((kernel) => allStatements(kernel.function.definition.body)));
  return allStatements(body)
    .filter((statement) => statement.kind === "invalid")
    .filter((statement) => !inKernels.has(statement))
    .slice(0, 10);
}

/** The functions that read their thread's position and return nothing, under a decorator that may wrap `cuda.jit`. */
function likelyKernels(host: Host, text: string): FoundKernel[] {
  const position = /\b(cuda\.grid|threadIdx|blockIdx|get_global_id)\b/;
  return (host.kernels.length > 0 ? host.wrapped : [...host.wrapped, ...host.defined])
    .filter(({ definition }, index, all) => {
      const statements = allStatements(definition.body);
      return (
        definition.parameters[0]?.name !== "self" &&
        all.findIndex((other) => other.definition === definition) === index &&
        !host.kernels.some((kernel) => kernel.function.definition === definition) &&
        !definition.decorators.some(({ from, to }) => /device\s*=\s*True/.test(text.slice(from, to))) &&
        !statements.some((each) => each.kind === "def" || (each.kind === "return" && each.value)) &&
        statements.some(
          (each) =>
            each.kind !== "expression" &&
            position.test(text.slice(each.from, each.to).replace(/["'][^]*["']/, "")),
        )
      );
    })
    .map((fn) => ({ function: fn, aliases: [] }));
}

/** In the order of the source, and without those that are the same graph. */
function distinctKernels(
  host: Host,
  all: readonly FoundKernel[],
  extensions: ReadonlySet<string>,
): FoundKernel[] {
  const groups = new Map<unknown, FoundKernel[]>();
  for (const kernel of all) {
    const { definition } = kernel.function;
    groups.set(definition, [...(groups.get(definition) ?? []).slice(0, 4 * maxVariants), kernel]);
  }
  const distinct = [...groups.values()].flatMap((group) => {
    if (group.length === 1) return group;
    const variants = new Map<string, FoundKernel>();
    for (const kernel of group) {
      const { module, diagnostics } = readKernel(host, kernel, kernel.function.definition.name, extensions);
      const key = module ? printModule(module).text : JSON.stringify(diagnostics);
      const same = variants.get(key);
      if (same) same.aliases.push(...kernel.aliases);
      else variants.set(key, kernel);
    }
    return [...variants.values()].slice(0, maxVariants);
  });
  const place = ({ function: { definition, scope } }: FoundKernel): number =>
    scope.file.path === undefined ? definition.from : -1;
  return distinct.sort((a, b) => place(a) - place(b)).slice(0, maxKernels);
}

/** Of several with one name, it goes to the one that has it when the module ends. The others take an alias or a number. */
function chooseNames(kernels: readonly FoundKernel[], scope: Scope): string[] {
  const own = kernels.map((kernel) => kernel.function.definition.name);
  const taken = new Set(own);
  return kernels.map((kernel, index) => {
    const name = own[index] ?? "";
    const sharing = kernels.filter((_, other) => own[other] === name);
    const last = ownBinding(scope, name)?.value;
    const holder =
      sharing.find((other) => other.function === last) ??
      sharing.find(
        (other) =>
          other.aliases.length === 0 && is(last, "function") && other.function.definition === last.definition,
      ) ??
      sharing.find((other) => other.aliases.length === 0);
    if (sharing.length === 1 || kernel === holder) return name;
    let chosen = kernel.aliases.find((alias) => !taken.has(alias));
    for (let n = 2; chosen === undefined; n++) if (!taken.has(`${name}_${n}`)) chosen = `${name}_${n}`;
    taken.add(chosen);
    return chosen;
  });
}
