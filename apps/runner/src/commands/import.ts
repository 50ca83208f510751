import { existsSync } from "node:fs";
import { join } from "node:path";
import { autoLayout, createCatalog, writeDocument } from "@warploom/graph";
import { hasErrors, refuse } from "@warploom/ir";
import { mergeExtensions, readUserFile } from "@warploom/runtime";
import type { Output } from "../terminal/output.ts";
import { openFile } from "./job.ts";
import { fileNameOf, writeUserFile } from "./write.ts";

interface ImportFlags {
  readonly out: string;
  readonly plugin?: string[];
}

export async function importKernels(path: string, flags: ImportFlags, output: Output): Promise<void> {
  const kernels: { name: string; ok: boolean; file?: string }[] = [];
  output.fields.kernels = kernels;
  if (!/\.(pyw?|ipynb)$/i.test(path))
    refuse("usage", `import reads .py and .ipynb files, and ${path} is neither.`);
  const { loaded, plugins } = await openFile(path, flags, output);
  output.report(loaded.diagnostics);
  if (loaded.kernels.length === 0 && !hasErrors(loaded.diagnostics)) {
    refuse("no-kernel", `${path} holds no kernel. A kernel is a function under @cuda.jit.`);
  }
  const catalog = createCatalog(mergeExtensions(plugins));
  for (const { name, document, diagnostics } of loaded.kernels) {
    output.report(diagnostics);
    if (!document || hasErrors(diagnostics)) {
      kernels.push({ name, ok: false });
      output.line(`${output.paint("red", "failed")}   ${name}`);
      continue;
    }
    const text = writeDocument(autoLayout(document, undefined, catalog));
    const file = placeFor(join(flags.out, fileNameOf(name)), text);
    await writeUserFile(file, text);
    kernels.push({ name, ok: true, file });
    output.line(`${output.paint("green", "imported")} ${name} as ${file}`);
  }
}

/** A graph that is there already may have been edited, so a different one goes beside it. */
function placeFor(stem: string, text: string): string {
  for (let count = 1; ; count++) {
    const file = `${stem}${count > 1 ? `-${count}` : ""}.loom.json`;
    if (!existsSync(file) || Buffer.from(text).equals(readUserFile(file))) return file;
  }
}
