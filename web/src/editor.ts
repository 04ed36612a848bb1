// The editor.

import {
  autocompletion,
  closeBrackets,
  completeFromList,
  type CompletionContext,
  type CompletionSource,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, type Tooltip } from "@codemirror/view";
import type { Entry } from "./checker.ts";
import { pkp } from "./language.ts";
import { setMarks, verdictMarks } from "./marks.ts";
import type { Edit, Note, Outline, Range } from "./messages.ts";

/** What the editor asks of the page. */
export interface Hooks {
  changed(): void;
  moved(): void;
  explain(at: number): Promise<Note | null>;
}

export class Editor {
  /** What can be completed. */
  words: Outline["words"] = [];
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, hooks: Hooks) {
    this.extensions = [
      lineNumbers(),
      verdictMarks,
      pkp,
      history(),
      bracketMatching(),
      closeBrackets(),
      // Only on request, so that Enter after a short name starts a line.
      autocompletion({
        activateOnTyping: false,
        override: [(context) => complete(this.words, context)],
      }),
      hoverTooltip(async (_, at) => tooltip(await hooks.explain(at))),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The theory" }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) hooks.changed();
        else if (update.selectionSet) hooks.moved();
      }),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get selection(): Range {
    const { from, to } = this.view.state.selection.main;
    return { from, to };
  }

  /** Starts anew on `text`, with nothing to undo. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  moveTo(at: number): void {
    const effects = EditorView.scrollIntoView(at, { y: "nearest", yMargin: 80 });
    this.view.dispatch({ selection: { anchor: at }, effects });
  }

  /** Makes the edits as one step, which can be undone. */
  apply(changes: Edit[]): void {
    this.view.dispatch({ changes, userEvent: "input.pka" });
  }

  /** Shows the verdicts and the errors of these statements in their places. */
  mark(entries: Entry[]): void {
    const diagnostics = entries.flatMap((entry) => entry.judgement?.diagnostics ?? []);
    const marks = { effects: setMarks.of(entries) };
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), marks);
  }
}

function tooltip(note: Note | null): Tooltip | null {
  if (!note) return null;
  const dom = document.createElement("div");
  dom.className = "note";
  dom.textContent = note.text;
  return { pos: note.from, end: note.to, above: true, create: () => ({ dom }) };
}

/** Half a word is read as a new action, so what is typed is never offered as its own completion. */
function complete(
  words: Outline["words"],
  context: CompletionContext,
): ReturnType<CompletionSource> {
  const typed = context.matchBefore(/[\p{L}\p{N}_']+/u)?.text;
  return completeFromList(words.filter(({ label }) => label !== typed))(context);
}
