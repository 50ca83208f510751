import { textOf } from "@warploom/graph";
import { type ReactNode, useEffect, useMemo, useState } from "react";
import { useAnalysis } from "../state/analysis.ts";
import { useLanguage } from "../state/language.ts";
import { Button } from "../ui/Button.tsx";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import { CodeView, type LineProblem } from "./CodeView.tsx";
import { linesOf, useLinking } from "./linking.ts";
import { ListingActions } from "./ListingActions.tsx";
import { type Listing, listingOf } from "./targets.ts";
import { discardTyping, finishTyping, type, useTyping } from "./typing.ts";

const pauseMs = 100;

/** Typed text differs from the graph's own in its spacing and blank lines, so its lines are matched by their words. */
function alignedWith(typed: string, { text, nodes }: Listing): Listing["nodes"] {
  const wordsOf = (whole: string): string[] => whole.split("\n").map((line) => line.replace(/[\s()]/g, ""));
  const own = wordsOf(text);
  let next = 0;
  return wordsOf(typed).map((line) => {
    const found = line === "" ? -1 : own.indexOf(line, next);
    if (found >= 0) next = found + 1;
    return nodes[found] ?? [];
  });
}

/** The graph in Python's syntax. Editing it edits the graph. */
export function TextView(): ReactNode {
  const analysis = useAnalysis();
  const { text: typed, errors } = useTyping();
  const [deferred, setDeferred] = useState(analysis);
  useEffect(() => {
    const timer = setTimeout(() => setDeferred(analysis), pauseMs);
    return () => clearTimeout(timer);
  }, [analysis]);
  // An edit on the canvas is drawn before its text is made. Typed text must not give way to an older one.
  if (typed !== undefined && deferred !== analysis) setDeferred(analysis);
  const { document, diagnostics } = typed === undefined ? deferred : analysis;
  const catalog = useLanguage((language) => language.catalog);
  const own = useMemo(() => {
    const { text, lines } = textOf(document, catalog);
    return listingOf(text, lines);
  }, [document, catalog]);
  const nodes = useMemo(() => (typed === undefined ? own.nodes : alignedWith(typed, own)), [typed, own]);
  const problems = useMemo((): LineProblem[] => {
    if (errors.length > 0) return errors.map(({ line = 1, message }) => ({ line, message }));
    return diagnostics.flatMap(({ severity, node, message }) => {
      const [line] = severity === "error" && node !== undefined ? linesOf(nodes, [node]) : [];
      return line === undefined ? [] : [{ line, message }];
    });
  }, [errors, diagnostics, nodes]);
  const { lit, onHover } = useLinking(nodes);
  const [error] = errors;
  const text = typed ?? own.text;
  return (
    <div className="code-listing fill">
      <CodeView
        label="The graph as text"
        language="python"
        {...{ text, lit, problems, onHover }}
        onChange={type}
        onBlur={finishTyping}
      />
      <ListingActions text={text} fileName={`${document.functions[0]?.name}.txt`} />
      {error && (
        <div className="code-footer row" role="alert">
          <SeverityIcon severity="error" />
          <span className="grow">
            {error.line !== undefined && `Line ${error.line}: `}
            {error.message}
          </span>
          <Button onClick={discardTyping}>Discard</Button>
        </div>
      )}
    </div>
  );
}
