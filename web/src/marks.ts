// Verdicts in the editor: a sign in the margin, and a word at the end of the line.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, GutterMarker, gutter } from "@codemirror/view";
import type { Entry } from "./checker.ts";
import type { Judgement } from "./messages.ts";

export const SIGNS = { holds: "✓", undecided: "?", fails: "✗" };

/** Replaces the marks by those of these statements. */
export const setMarks = StateEffect.define<Entry[]>();

class Sign extends GutterMarker {
  constructor(private readonly judgement: Judgement) {
    super();
  }

  override toDOM(): Node {
    const sign = document.createElement("span");
    sign.className = this.judgement.status;
    sign.title = this.judgement.headline;
    sign.textContent = SIGNS[this.judgement.status];
    return sign;
  }
}

interface Marks {
  signs: RangeSet<Sign>;
  words: DecorationSet;
}

const marks = StateField.define<Marks>({
  create: () => ({ signs: RangeSet.of<Sign>([]), words: Decoration.none }),
  update(old, { effects, changes, newDoc }) {
    const entries = effects.find((effect) => effect.is(setMarks))?.value;
    if (!entries) return { signs: old.signs.map(changes), words: old.words.map(changes) };
    const signs = [];
    const words = [];
    for (const { from, judgement } of entries) {
      if (!judgement) continue;
      const start = newDoc.lineAt(from).from;
      const attributes = { "data-word": judgement.verdict, "data-status": judgement.status };
      signs.push(new Sign(judgement).range(start));
      words.push(Decoration.line({ attributes }).range(start));
    }
    return { signs: RangeSet.of(signs), words: Decoration.set(words) };
  },
  provide: (field) => EditorView.decorations.from(field, (value) => value.words),
});

export const verdictMarks: Extension = [
  marks,
  gutter({ class: "signs", markers: (view) => view.state.field(marks).signs }),
];
