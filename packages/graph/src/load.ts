import { DiagnosticError, type Diagnostic, type Extensions, type Module } from "@warploom/ir";
import { decodeSource, importModule } from "@warploom/python";
import { createCatalog } from "./catalog/catalog.ts";
import type { Catalog } from "./catalog/types.ts";
import { readDocument } from "./document/read.ts";
import type { GraphDocument } from "./document/types.ts";
import { standardLibrary } from "./library/index.ts";
import { raise } from "./raise/raise.ts";

interface LoadOptions {
  /** Gives a file that a Python module imports, by its path relative to that module. */
  readonly readNeighbour?: (path: string) => string | Uint8Array | undefined;
  /** A plugin's nodes, besides the standard library. */
  readonly extensions?: Extensions;
}

export interface LoadedKernel {
  readonly name: string;
  /** Other names that the source gives it, as in `kernel = make_kernel(16)`. */
  readonly aliases: readonly string[];
  /** Missing if the kernel could not be imported. The kernels of a graph file share one. */
  readonly document?: GraphDocument;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Loaded {
  readonly kernels: readonly LoadedKernel[];
  /** About the file as a whole. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads a graph file, or imports a `.py` or `.ipynb` file as one document for each kernel, with no layout yet. */
export function loadDocuments(
  fileName: string,
  content: string | Uint8Array,
  options: LoadOptions = {},
): Loaded {
  try {
    const text = typeof content === "string" ? content : decodeSource(content);
    return /\.(py|pyw|ipynb)$/i.test(fileName) ? importKernels(fileName, text, options) : readKernels(text);
  } catch (error) {
    if (error instanceof DiagnosticError) return { kernels: [], diagnostics: error.diagnostics };
    throw error;
  }
}

function readKernels(text: string): Loaded {
  const { document, diagnostics } = readDocument(text);
  const kernels = (document?.functions ?? []).filter(({ kind }) => kind === "kernel");
  return {
    kernels: kernels.map(({ name }) => ({ name, aliases: [], document, diagnostics: [] })),
    diagnostics,
  };
}

function importKernels(fileName: string, text: string, options: LoadOptions): Loaded {
  const extensions = { nodes: [...standardLibrary.nodes, ...(options.extensions?.nodes ?? [])] };
  const catalog = createCatalog(options.extensions);
  const { kernels, diagnostics } = importModule(text, { ...options, fileName, extensions });
  return {
    kernels: kernels.map(({ name, aliases, module, diagnostics: problems }) => {
      const raised = module ? raiseOrReport(module, catalog) : { diagnostics: [] };
      return { name, aliases, ...raised, diagnostics: [...problems, ...raised.diagnostics] };
    }),
    diagnostics,
  };
}

function raiseOrReport(module: Module, catalog: Catalog): Pick<LoadedKernel, "document" | "diagnostics"> {
  try {
    return { document: raise(module, catalog), diagnostics: [] };
  } catch (error) {
    if (error instanceof DiagnosticError) return { diagnostics: error.diagnostics };
    throw error;
  }
}
