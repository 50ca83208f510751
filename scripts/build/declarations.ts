import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import ts from "typescript";
import { fromRoot } from "../steps.ts";

const entry = "runtime/src/library.ts";

/** The workspace packages do not ship, so an import of one becomes a path to its declarations. */
function resolveImport(from: string, specifier: string): string | undefined {
  if (specifier.startsWith("@warploom/")) return `${specifier.slice("@warploom/".length)}/src/index.ts`;
  return specifier.startsWith(".") ? posix.join(posix.dirname(from), specifier) : undefined;
}

function save(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** Writes the library's types: one declaration file for each source file that they reach. */
export function writeDeclarations(): void {
  const { config } = ts.readConfigFile(fromRoot("tsconfig.base.json"), ts.sys.readFile) as {
    config: unknown;
  };
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, fromRoot());
  const emitting = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    types: ["node"],
  };
  // Found through node_modules, the workspace packages would count as libraries, and not be emitted.
  const paths = { "@warploom/*": [fromRoot("packages/*/src/index.ts")] };
  const program = ts.createProgram([fromRoot("packages", entry)], { ...options, ...emitting, paths });
  const reached = new Set([entry]);
  for (const file of reached) {
    program.emit(program.getSourceFile(fromRoot("packages", file)), (_, declarations) => {
      const text = declarations.replace(/(?<=from "|import\(")[^"]+/g, (specifier) => {
        const target = resolveImport(file, specifier);
        if (target === undefined) return specifier;
        reached.add(target);
        return `./${posix.relative(posix.dirname(file), target).replace(/\.ts$/, ".js")}`;
      });
      save(join(fromRoot("dist/types"), file.replace(/\.ts$/, ".d.ts")), text);
    });
  }
  save(fromRoot("dist/library.d.ts"), `export * from "./types/${entry.replace(/\.ts$/, ".js")}";\n`);
}
