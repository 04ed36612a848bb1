// Highlighting, from the grammar that editors use. That is a flat list of patterns, each within one line.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import grammar from "../../editors/vscode/syntaxes/pkp.tmLanguage.json";

/** CodeMirror's token for each start of a TextMate scope. The first that fits counts. */
const TOKENS = [
  ["comment", "comment"],
  ["string", "string"],
  ["keyword.operator", "operator"],
  ["keyword", "keyword"],
  ["constant.numeric", "number"],
  ["constant", "atom"],
  ["entity", "labelName"],
  ["support", "macroName"],
  ["invalid", "invalid"],
] as const;

const PATTERNS = grammar.patterns.map(({ name, match }) => ({
  token: TOKENS.find(([scope]) => name.startsWith(scope))?.[1] ?? null,
  // Oniguruma's `\w` takes the letters of every script.
  regex: new RegExp(match.replaceAll("\\w", "\\p{L}\\p{N}_"), "uy"),
}));

const language = StreamLanguage.define({
  name: "pkp",
  languageData: { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{"] } },
  token(stream) {
    for (const { token, regex } of PATTERNS) {
      regex.lastIndex = stream.pos;
      if (regex.test(stream.string)) {
        stream.pos = regex.lastIndex;
        return token;
      }
    }
    stream.next();
    return null;
  },
});

const style = HighlightStyle.define([
  { tag: tags.comment, color: "var(--soft)" },
  { tag: tags.keyword, color: "var(--keyword)" },
  { tag: [tags.number, tags.atom, tags.string], color: "var(--constant)" },
  { tag: tags.operator, color: "var(--witness)" },
  { tag: tags.labelName, fontWeight: "bold" },
  { tag: tags.macroName, color: "var(--link)" },
  { tag: tags.invalid, color: "var(--fails)", fontWeight: "bold" },
]);

export const pkp: Extension = [language, syntaxHighlighting(style)];
