import { type Attempt, emptyDocument, type GraphDocument } from "@warploom/graph";
import { DiagnosticError, refuse } from "@warploom/ir";
import { create } from "zustand";
import { notify } from "../ui/toasts.tsx";

interface History {
  readonly document: GraphDocument;
  /** Documents share whatever an edit leaves alone, so keeping whole ones is cheap. */
  readonly past: readonly GraphDocument[];
  readonly future: readonly GraphDocument[];
  readonly gesture?: symbol;
  /** Counts the documents that have been opened. */
  readonly opened: number;
}

const undoSteps = 500;

export const useDocument = create<History>(() => ({
  document: emptyDocument(),
  past: [],
  future: [],
  opened: 0,
}));

export function currentDocument(): GraphDocument {
  return useDocument.getState().document;
}

/**
 * Makes one undo step, which edits in a row share if they name the same `gesture`. A change that is refused tells
 * the user why, and gives false.
 */
export function edit(change: (document: GraphDocument) => GraphDocument, gesture?: symbol): boolean {
  const { document, past, gesture: previous } = useDocument.getState();
  let next: GraphDocument;
  try {
    next = change(document);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    notify("error", error.message);
    return false;
  }
  if (next === document) return true;
  const continues = gesture !== undefined && gesture === previous;
  useDocument.setState({
    document: next,
    past: continues ? past : [...past.slice(1 - undoSteps), document],
    future: [],
    gesture,
  });
  return true;
}

/** An edit that says what it made, or why it cannot be made. */
export function editFor<Result extends { readonly document: GraphDocument }>(
  change: (document: GraphDocument) => Attempt<Result>,
): Result | undefined {
  let result: Result | undefined;
  edit((document) => {
    const outcome = change(document);
    if ("refused" in outcome) refuse("refused-edit", outcome.refused);
    return (result = outcome).document;
  });
  return result;
}

export function undo(): void {
  const { document, past, future } = useDocument.getState();
  const previous = past.at(-1);
  if (!previous) return;
  useDocument.setState({
    document: previous,
    past: past.slice(0, -1),
    future: [...future, document],
    gesture: undefined,
  });
}

export function redo(): void {
  const { document, past, future } = useDocument.getState();
  const next = future.at(-1);
  if (!next) return;
  useDocument.setState({
    document: next,
    past: [...past, document],
    future: future.slice(0, -1),
    gesture: undefined,
  });
}

export function replaceDocument(document: GraphDocument): void {
  useDocument.setState(({ opened }) => ({
    document,
    past: [],
    future: [],
    gesture: undefined,
    opened: opened + 1,
  }));
}

/** Whether two documents differ at most in what cannot change a result, such as where their nodes are. */
export function sameMeaning(a: GraphDocument, b: GraphDocument): boolean {
  return (
    (["rules", "constants", "structs", "functions"] as const).every((key) => a[key] === b[key]) &&
    (["data", "steps", "expect"] as const).every((key) => a.run[key] === b.run[key])
  );
}
