/** Reads and writes users' files, turning the system's errors into diagnostics. */
import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "@warploom/data";
import { loadDocuments, type Loaded, type LoadedKernel } from "@warploom/graph";
import { DiagnosticError, hasErrors, refuse, type Extensions } from "@warploom/ir";
import { mergeExtensions } from "./launch/definition.ts";

/** Such as `no such file or directory`. An error that is not the system's is thrown again. */
export function systemReason(error: unknown): string {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (code === "ERR_FS_FILE_TOO_LARGE") return "it is larger than 2 GiB";
  if (code === "ERR_INVALID_ARG_VALUE") return "that is not a path";
  if (code === "EISDIR") return "it is a folder";
  if (errno === undefined) throw error;
  return getSystemErrorMap().get(errno)?.[1] ?? String(code);
}

export function readUserFile(path: string, shown = path): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    return refuse("unreadable-file", `${shown} cannot be read: ${systemReason(error)}.`);
  }
}

/** `neighbours` is the folder where the modules that a Python file imports are looked for. */
export function loadSource(
  name: string,
  content: string | Uint8Array,
  plugins: readonly Extensions[] = [],
  neighbours?: string,
): Loaded {
  const readNeighbour = (relative: string): Uint8Array | undefined => {
    const path = neighbours === undefined ? undefined : resolve(neighbours, relative);
    return path && statSync(path, { throwIfNoEntry: false })?.isFile() ? readUserFile(path) : undefined;
  };
  // Only Python can name its own encoding.
  const source = typeof content === "string" || /\.pyw?$/i.test(name) ? content : decodeText(content);
  return loadDocuments(name, source, { readNeighbour, extensions: mergeExtensions(plugins) });
}

export function loadFile(path: string, plugins?: readonly Extensions[]): Loaded {
  return loadSource(path, readUserFile(path), plugins, dirname(path));
}

type ChosenKernel = LoadedKernel & Required<Pick<LoadedKernel, "document">>;

/** The kernel of that name, or the only one. */
export function chooseKernel({ kernels, diagnostics }: Loaded, name: string | undefined): ChosenKernel {
  const names = kernels.map((kernel) => kernel.name).join(", ");
  const named =
    kernels.find((kernel) => kernel.name === name) ??
    kernels.find(({ aliases }) => aliases.includes(name ?? ""));
  const kernel = name === undefined && kernels.length === 1 ? kernels[0] : named;
  if (!kernel) {
    if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
    if (kernels.length === 0) refuse("no-kernel", "The file holds no kernel.");
    const fact = name === undefined ? "The file holds several kernels" : `There is no kernel named ${name}`;
    refuse("usage", `${fact}. Choose one of ${names}.`);
  }
  const { document } = kernel;
  if (!document || hasErrors(kernel.diagnostics)) throw new DiagnosticError(kernel.diagnostics);
  return { ...kernel, document };
}
