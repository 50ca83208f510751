import type { Origin } from "@warploom/ir";
import type { MappedText } from "../source-map.ts";

export interface LineTable {
  readonly text: string;
  /** What line N of the debug information stands for, at index N - 1. */
  readonly lineOrigins: readonly (readonly Origin[])[];
}

/** The metadata nodes, numbered above those of the rest of the module. */
const [unit, file, scope, version, firstLocation] = [1000, 1001, 1002, 1003, 1004];

/** Turns a source map into debug locations, which LLVM carries through its passes into the assembly. */
export function addLineTable({ text, origins }: MappedText, header: string): LineTable {
  const numbers = new Map<string, number>();
  const lineOrigins: (readonly Origin[])[] = [];
  const lines = text.split("\n").map((line, index) => {
    if (line === `${header} {`) return `${header} !dbg !${scope} {`;
    const places = origins[index] ?? [];
    if (places.length === 0) return line;
    const key = JSON.stringify(places);
    const number = numbers.get(key) ?? lineOrigins.push(places) - 1;
    numbers.set(key, number);
    return `${line}, !dbg !${firstLocation + number}`;
  });
  const metadata = [
    `!llvm.dbg.cu = !{!${unit}}`,
    `!llvm.module.flags = !{!${version}}`,
    `!${unit} = distinct !DICompileUnit(language: DW_LANG_C, file: !${file}, isOptimized: true, emissionKind: DebugDirectivesOnly)`,
    `!${file} = !DIFile(filename: "graph", directory: "")`,
    `!${scope} = distinct !DISubprogram(name: "kernel", file: !${file}, type: !DISubroutineType(types: !{}), spFlags: DISPFlagDefinition, unit: !${unit})`,
    `!${version} = !{i32 2, !"Debug Info Version", i32 3}`,
    ...lineOrigins.map(
      (_, index) => `!${firstLocation + index} = !DILocation(line: ${index + 1}, scope: !${scope})`,
    ),
  ];
  return { text: [...lines, ...metadata, ""].join("\n"), lineOrigins };
}
