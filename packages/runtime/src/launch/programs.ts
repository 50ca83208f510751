/** A kernel's typed programs: one for each signature, and for each launch configuration that typing depended on. */
import {
  DiagnosticError,
  infer,
  printType,
  typeKey,
  type Diagnostic,
  type Dim3,
  type Program,
  type Type,
} from "@warploom/ir";
import { RecentlyUsed } from "../cache/recently-used.ts";
import { reads, type LaunchScope } from "./config.ts";
import type { KernelDefinition } from "./definition.ts";

export interface Typed {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

/** A trie over the arguments' types. */
interface Branch {
  readonly next: Map<string, Branch>;
  /** Set when one program serves every launch. */
  general?: Typed;
  byShape?: RecentlyUsed<string, { typed?: Typed }>;
}

const MAX_CONFIGURATIONS = 256;

export function inferProgram(
  definition: KernelDefinition,
  argumentTypes: readonly (Type | undefined)[],
  block?: Dim3,
): Typed {
  const { module, name: kernel, constants, extensions } = definition;
  const { program, diagnostics } = infer(module, { kernel, argumentTypes, constants, block, extensions });
  if (!program) throw new DiagnosticError([...diagnostics, ...definition.warnings]);
  return { program, warnings: [...definition.warnings, ...diagnostics] };
}

export function printSignature(types: readonly Type[]): string {
  return `void(${types.map(printType).join(", ")})`;
}

export class Programs {
  readonly signatures = new Set<string>();
  private readonly definition: KernelDefinition;
  private readonly root: Branch = { next: new Map() };
  /** Configurations that lead to the same program share it, and so its compiled code. */
  private readonly byContent = new RecentlyUsed<string, Typed>(MAX_CONFIGURATIONS);

  constructor(definition: KernelDefinition) {
    this.definition = definition;
  }

  find(types: readonly Type[], scope: LaunchScope): Typed {
    let branch = this.root;
    for (const type of types) {
      const key = typeKey(type);
      let next = branch.next.get(key);
      if (!next) branch.next.set(key, (next = { next: new Map() }));
      branch = next;
    }
    return branch.general ?? this.findForLaunch(branch, types, scope);
  }

  private findForLaunch(branch: Branch, types: readonly Type[], scope: LaunchScope): Typed {
    const { grid, block, sharedBytes } = scope.shape;
    branch.byShape ??= new RecentlyUsed(MAX_CONFIGURATIONS);
    const slot = branch.byShape.remember([...grid, ...block, sharedBytes].join(), () => ({}));
    if (slot.typed) return slot.typed;

    scope.read = reads.nothing;
    const fresh = scope.during(() => inferProgram(this.definition, types, block));
    this.signatures.add(printSignature(fresh.program.wrapper.parameters.map(({ type }) => type)));
    if (scope.read === reads.nothing && !fresh.program.block) return (branch.general = fresh);
    const typed = this.byContent.remember(JSON.stringify(fresh.program), () => fresh);
    // No key can stand for the arguments' contents, so code that has seen them is typed again for every launch.
    if (scope.read !== reads.everything) slot.typed = typed;
    return typed;
  }
}
