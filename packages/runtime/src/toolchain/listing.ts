import type { MappedText } from "@warploom/codegen";
import type { Origin } from "@warploom/ir";

/** The debug directives that carried the origins through LLVM, and the labels that only they needed. */
const debugLine = /^\s*(\.(loc|file|cfi_\w+)\b|\.section\s+\.debug_|(\$?L__|\.L)(tmp|func_begin)\d+:$)/;
const instruction = /^\s+[@a-z]/;

/**
 * Assembly with a source map in place of its line directives. Line N of the debug information stands for
 * `lineOrigins[N - 1]`, and line 0 for code that belongs to no one place.
 */
export function mapAssembly(assembly: string, lineOrigins: readonly (readonly Origin[])[]): MappedText {
  const lines: string[] = [];
  const origins: (readonly Origin[])[] = [];
  let current: readonly Origin[] = [];
  for (const line of assembly.split("\n")) {
    const location = /^\s*\.loc\s+\d+\s+(\d+)/.exec(line);
    if (location) current = lineOrigins[Number(location[1]) - 1] ?? [];
    else if (/^(\}|\.Lfunc_end)/.test(line)) current = [];
    if (debugLine.test(line)) continue;
    lines.push(line);
    origins.push(instruction.test(line) ? current : []);
  }
  return { text: lines.join("\n"), origins };
}
