import type { ast, Diagnostic, Origin, Type } from "@warploom/ir";
import type { GraphDocument } from "../document/types.ts";
import type { Body } from "../formula/bodies.ts";

/** A diagnostic, with as much of the checker's detail as a fix needs. */
export interface Problem extends Diagnostic {
  readonly detail?: {
    readonly kind: string;
    readonly array?: string;
    readonly index?: readonly number[];
    readonly first?: { readonly at: Origin };
    readonly second?: { readonly at: Origin };
    readonly remedy?: string;
  };
}

export interface Fix {
  readonly title: string;
  apply(): GraphDocument;
}

/** The function in which a problem lies, as AST without Ports. */
export interface Site {
  readonly problem: Problem;
  readonly fn: ast.FunctionDef;
  typeOfParameter(name: string): Type | undefined;
  /** A name for a new variable. */
  unusedName(base: string): string;
}

/** Gives the function's new body, or nothing where the fix would not be right. */
export type Repair = (site: Site) => Body | undefined;
