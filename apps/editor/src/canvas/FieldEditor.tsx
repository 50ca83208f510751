import {
  acceptCompletion,
  autocompletion,
  type CompletionSource,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { type Diagnostic, linter } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, placeholder as hint } from "@codemirror/view";
import { DiagnosticError } from "@warploom/ir";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { searchToJoin } from "../editing/adding.tsx";
import { openField, openNextField, sameField, textOfField, withFieldText } from "../editing/fields.ts";
import { analyseDocument } from "../state/analysis.ts";
import { currentDocument, edit } from "../state/document.ts";
import { type FieldRef, useView } from "../state/view.ts";
import { codeLook } from "../ui/codemirror.ts";
import { completionsFor, memberCompletions } from "./completions.ts";

/** What would be wrong with a field if it held `text`. */
function mistakesIn(field: FieldRef, text: string): Diagnostic[] {
  if (text.trim() === "") return [];
  try {
    return analyseDocument(withFieldText(currentDocument(), field, text))
      .diagnostics.filter(
        ({ node, port, severity }) => node === field.node && port === field.name && severity !== "hint",
      )
      .map(({ message, column = 1 }) => {
        const from = Math.min(text.length - 1, text.search(/\S/) + column - 1);
        return {
          from,
          to: from + (/^\w+/.exec(text.slice(from))?.[0].length ?? 1),
          severity: "error",
          message,
        };
      });
  } catch (error) {
    if (error instanceof DiagnosticError)
      return [{ from: 0, to: text.length, severity: "error", message: error.message }];
    throw error;
  }
}

function completer(field: FieldRef): CompletionSource {
  const options = completionsFor(field);
  return (context) => {
    const word = context.matchBefore(/[\w.]+/);
    if (word ? /^\.?\d/.test(word.text) : !context.explicit) return null;
    const { from = context.pos, text = "" } = word ?? {};
    const matching = options.filter(({ label }) => label.startsWith(text) || label.includes(`.${text}`));
    if (matching.length > 0 || !text.includes(".")) return { from, options: matching };
    return { from: from + text.lastIndexOf(".") + 1, options: memberCompletions() };
  };
}

/** One line of code, open over a field. It commits on Enter, on Tab and on leaving. */
export function FieldEditor({
  field,
  label,
  placeholder,
}: {
  field: FieldRef;
  label: string;
  placeholder: string;
}): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const [mistake, setMistake] = useState<string>();

  useEffect(() => {
    const text = textOfField(currentDocument(), field);
    let closed = false;
    const close = (keep: boolean, then = () => openField(undefined)): boolean => {
      if (closed) return true;
      closed = true;
      if (keep) edit((document) => withFieldText(document, field, view.state.doc.toString()));
      if (sameField(useView.getState().editing, field)) then();
      return true;
    };
    const wireIn = (): void => {
      openField(undefined);
      if (field.kind === "input") searchToJoin({ node: field.node, input: field.name });
    };
    const view = new EditorView({
      parent: host.current ?? undefined,
      doc: text,
      selection: { anchor: 0, head: text.length },
      extensions: [
        codeLook(),
        pythonLanguage,
        hint(placeholder),
        history(),
        // Nothing is chosen until an arrow key chooses it, so Enter and Tab never change what was typed.
        autocompletion({
          override: [completer(field)],
          icons: false,
          selectOnOpen: false,
          interactionDelay: 0,
        }),
        linter(
          ({ state }) => {
            const found = closed ? [] : mistakesIn(field, state.doc.toString());
            setMistake(found[0]?.message);
            return found;
          },
          { delay: 350, tooltipFilter: () => [] },
        ),
        keymap.of([
          { key: "Enter", run: () => close(true) },
          { key: "Mod-Enter", run: () => close(true, wireIn) },
          { key: "Escape", run: () => close(false) },
          {
            key: "Tab",
            run: (self) =>
              selectedCompletion(self.state)
                ? acceptCompletion(self)
                : close(true, () => openNextField(field, 1)),
            shift: () => close(true, () => openNextField(field, -1)),
          },
          ...standardKeymap,
          ...historyKeymap,
        ]),
        EditorState.transactionFilter.of((change) => (change.newDoc.lines > 1 ? [] : change)),
        EditorView.clipboardInputFilter.of((pasted) => pasted.replace(/\s*\n\s*/g, " ")),
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.domEventHandlers({ blur: () => void (document.hasFocus() && close(true)) }),
      ],
    });
    view.focus();
    return () => {
      // Scrolling the node out of sight, or opening another field, must not lose what was typed.
      close(true);
      view.destroy();
    };
  }, [field, label, placeholder]);

  return (
    <div ref={host} className="field-editor nodrag nopan nokey" onClick={(event) => event.stopPropagation()}>
      {mistake && (
        <p className="field-mistake floating" role="alert">
          {mistake}
        </p>
      )}
    </div>
  );
}
