import type { Origin } from "./diagnostics.ts";

export type Annotation = string | number | boolean;

/** What every node of both ASTs has. */
export interface NodeBase {
  readonly at: Origin;
  /** Facts that change no meaning. Inference carries a statement's over. `comment` holds the user's comment. */
  readonly annotations?: Readonly<Record<string, Annotation>>;
}

export function annotate<N extends NodeBase>(node: N, key: string, value: Annotation): N {
  return { ...node, annotations: { ...node.annotations, [key]: value } };
}

export function query(node: NodeBase, key: string): Annotation | undefined {
  return node.annotations && Object.hasOwn(node.annotations, key) ? node.annotations[key] : undefined;
}
