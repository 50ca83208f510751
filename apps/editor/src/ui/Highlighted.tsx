import { pythonLanguage } from "@codemirror/lang-python";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";
import { memo, type ReactNode } from "react";

const classes = tagHighlighter([
  { tag: [tags.keyword, tags.bool], class: "syntax-keyword" },
  { tag: tags.number, class: "syntax-number" },
  { tag: tags.string, class: "syntax-string" },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], class: "syntax-name" },
]);

/** A line of Python in colour, without the cost of an editor. */
export const Highlighted = memo(function Highlighted({ code }: { code: string }): ReactNode {
  const parts: ReactNode[] = [];
  const put = (text: string, className = ""): void => {
    parts.push(
      className === "" ? (
        text
      ) : (
        <span key={parts.length} className={className}>
          {text}
        </span>
      ),
    );
  };
  highlightCode(code, pythonLanguage.parser.parse(code), classes, put, () => put(" "));
  return parts;
});
