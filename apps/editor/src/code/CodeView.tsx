import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, StateEffect, StateField, Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { codeLook } from "../ui/codemirror.ts";
import { clamp } from "../ui/numbers.ts";
import { type Language, languages } from "./languages.ts";

export interface LineProblem {
  readonly line: number;
  readonly message: string;
}

interface CodeViewProps {
  readonly label: string;
  readonly text: string;
  readonly language: Language;
  /** Lines count from 1, here and in the callbacks. */
  readonly lit: readonly number[];
  readonly problems?: readonly LineProblem[];
  readonly onHover: (line: number | undefined) => void;
  readonly onPick?: (line: number) => void;
  /** Without it, the text cannot be edited. */
  readonly onChange?: (text: string) => void;
  readonly onBlur?: () => void;
}

const light = StateEffect.define<DecorationSet>();
const litLine = Decoration.line({ class: "cm-lit" });
const litLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (lines, { effects, changes }) => effects.find((e) => e.is(light))?.value ?? lines.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});
const fromProps = Annotation.define<true>();

function lineUnder(view: EditorView, event: MouseEvent): number | undefined {
  const height = event.clientY - view.documentTop;
  const block = view.lineBlockAtHeight(height);
  return height > block.bottom ? undefined : view.state.doc.lineAt(block.from).number;
}

export function CodeView(props: CodeViewProps): ReactNode {
  const { label, text, language, lit, problems } = props;
  const editable = props.onChange !== undefined;
  const host = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<EditorView>();
  const latest = useEffectEvent(() => props);

  useEffect(() => {
    const created = new EditorView({
      parent: host.current ?? undefined,
      extensions: [
        codeLook(),
        languages[language],
        lineNumbers(),
        litLines,
        history(),
        indentUnit.of("    "),
        keymap.of([...defaultKeymap, ...historyKeymap, ...(editable ? [indentWithTab] : [])]),
        EditorState.readOnly.of(!editable),
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(fromProps))) {
            latest().onChange?.(state.doc.toString());
          }
        }),
        EditorView.domEventHandlers({
          mousemove: (event, self) => latest().onHover(lineUnder(self, event)),
          mouseleave: () => latest().onHover(undefined),
          blur: () => latest().onBlur?.(),
          click(event, self) {
            const line = lineUnder(self, event);
            if (line !== undefined && self.state.selection.main.empty) latest().onPick?.(line);
          },
        }),
      ],
    });
    setView(created);
    return () => created.destroy();
  }, [editable, label, language]);

  useEffect(() => {
    if (!view || view.state.doc.toString() === text) return;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      annotations: [fromProps.of(true), Transaction.addToHistory.of(false)],
    });
  }, [view, text]);

  useEffect(() => {
    if (!view) return;
    const { doc } = view.state;
    const starts = lit.filter((line) => line <= doc.lines).map((line) => doc.line(line).from);
    const marks = starts.map((from) => litLine.range(from));
    const effects: StateEffect<unknown>[] = [light.of(Decoration.set(marks, true))];
    const beingRead = view.hasFocus || view.dom.matches(":hover");
    if (starts[0] !== undefined && !beingRead)
      effects.push(EditorView.scrollIntoView(starts[0], { yMargin: 40 }));
    view.dispatch({ effects });
  }, [view, lit, text]);

  useEffect(() => {
    if (!view || !problems) return;
    const { doc } = view.state;
    const marks = problems.map(({ line, message }) => {
      const { from, to, text: content } = doc.line(clamp(line, 1, doc.lines));
      return { from: from + content.search(/\S|$/), to, message, severity: "error" as const };
    });
    view.dispatch(setDiagnostics(view.state, marks));
  }, [view, problems]);

  return <div ref={host} className="code-view fill" />;
}
