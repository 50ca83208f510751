import type { ast, Module } from "@warploom/ir";
import { withoutClashes } from "./clashes.ts";
import { ownSpelling } from "./expressions.ts";
import { printString } from "./literals.ts";
import { ModuleWriter, printAnnotation, type PrintedModule } from "./statements.ts";

/** A module in Python's syntax, under its own rules. `parseModule` reads it back. */
export function printModule(source: Module): PrintedModule {
  const module = withoutClashes(source);
  const writer = new ModuleWriter({ ...ownSpelling, isOwn: true, wrap: (line, indent) => [indent + line] });
  for (const constant of module.constants) {
    writer.comment(constant);
    writer.line(`${constant.name} = ${constant.value ? writer.expressions.print(constant.value) : "..."}`, [
      constant.at,
    ]);
  }
  for (const struct of module.structs) {
    writer.gap(2);
    writer.line(`class ${struct.name}:`, [struct.at]);
    writer.indented(() => {
      for (const field of struct.fields)
        writer.line(`${field.name}: ${printAnnotation(field.type)}`, [struct.at]);
      for (const method of struct.methods) {
        writer.gap(1);
        writer.definition(method, decoratorOf(method));
      }
    });
  }
  for (const fn of module.functions) {
    writer.gap(2);
    writer.definition(fn, decoratorOf(fn));
  }
  return writer.finish();
}

function decoratorOf({ role, overloads = [], fastmath }: ast.FunctionDef): string | undefined {
  const options = [
    ...(overloads.length > 0 ? [`overloads=[${overloads.map(printString).join(", ")}]`] : []),
    ...(fastmath ? ["fastmath=True"] : []),
  ];
  if (options.length === 0) return role === "kernel" ? "@cuda.jit" : undefined;
  return `@cuda.jit(${[...(role === "device" ? ["device=True"] : []), ...options].join(", ")})`;
}
