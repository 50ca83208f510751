import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView, tooltips } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const highlights = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.meta], color: "var(--syntax-keyword)" },
  { tag: [tags.number, tags.atom], color: "var(--syntax-number)" },
  { tag: [tags.string, tags.typeName], color: "var(--syntax-string)" },
  {
    tag: [
      tags.function(tags.variableName),
      tags.function(tags.propertyName),
      tags.standard(tags.variableName),
    ],
    color: "var(--syntax-name)",
  },
  { tag: tags.comment, color: "var(--syntax-comment)", fontStyle: "italic" },
]);

const theme = EditorView.theme({
  "&": { fontSize: "var(--text-sm)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--font-code)", lineHeight: "18px" },
  ".cm-content": { caretColor: "var(--ink)", outline: "none" },
  ".cm-gutters": { border: "none", background: "var(--panel)", color: "var(--syntax-comment)" },
  ".cm-lit": { background: "var(--lit)", boxShadow: "inset 2px 0 var(--warning)" },
  ".cm-tooltip": {
    maxWidth: "480px",
    overflow: "hidden",
    border: "1px solid var(--line-strong)",
    borderRadius: "var(--radius-md)",
    background: "var(--raised)",
    boxShadow: "var(--shadow-lg)",
  },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--font-code)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "3px var(--space-2)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: "var(--accent-wash)",
    color: "var(--ink)",
  },
  ".cm-completionDetail": { color: "var(--ink-soft)", fontStyle: "normal" },
});

/** The look that every CodeMirror of the editor shares. */
export function codeLook(): Extension {
  return [theme, syntaxHighlighting(highlights), tooltips({ parent: document.body })];
}
