import {
  DiagnosticError,
  type ast,
  type ExtensionInfo,
  type Type,
  type UserNodeContext,
  type UserNodeDefinition,
} from "@warploom/ir";
import { parseModule } from "@warploom/python";

/** A user node for one list of input types. */
export interface Expansion {
  readonly result: Type;
  /** The function's body, as lines of Python over the node's inputs. */
  body(): readonly string[];
}

/** A user node written as Python text. `helpers` are further functions that its body may call. */
export function pythonNode(
  info: ExtensionInfo,
  expand: (args: readonly Type[], context: UserNodeContext) => Expansion,
  helpers = "",
): UserNodeDefinition {
  return {
    ...info,
    kind: "user",
    inferType: (args, context) => expand(args, context).result,
    specialize(args, context): readonly ast.FunctionDef[] {
      const lines = [
        `def ${info.name}(${info.inputs.join(", ")}):`,
        ...indent(expand(args, context).body()),
        helpers,
      ];
      const { module, diagnostics } = parseModule(lines.join("\n"), { rules: "gpu" });
      if (!module) throw new DiagnosticError(diagnostics);
      return module.functions;
    },
  };
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `    ${line}`);
}
