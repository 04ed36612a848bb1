// Joins the editor, the checker and the panel.

import { Checker, type Entry } from "./checker.ts";
import { ClaimList, summary } from "./claims.ts";
import { dim, showRemark, showSection } from "./details.ts";
import { Documents } from "./documents.ts";
import { button, copy, download, element, tell } from "./dom.ts";
import { Editor } from "./editor.ts";
import { type Engine, EngineError, StoppedError } from "./engine.ts";
import { linkTo } from "./link.ts";
import type { Edit, Note } from "./messages.ts";

/** In milliseconds: how long typing must pause before the text is checked. */
const TYPING = 250;
/** In milliseconds: how often the editor is marked while verdicts come in. */
const REDRAW = 60;

export class Playground {
  private readonly checker: Checker;
  private readonly editor: Editor;
  private readonly documents: Documents;
  private readonly claims: ClaimList;
  /** The statement whose details are shown, or are on their way. */
  private shown: Entry | undefined;
  /** How many jobs the Stop button would stop. */
  private jobs = 0;
  private typingTimer: number | undefined;
  private redrawTimer: number | undefined;

  constructor(private readonly engine: Engine) {
    this.editor = new Editor(element("editor", HTMLElement), {
      changed: this.changed.bind(this),
      moved: this.follow.bind(this),
      explain: this.explain.bind(this),
    });
    this.checker = new Checker(engine, {
      read: (entries, words) => {
        this.editor.words = words;
        this.claims.show(entries);
        this.redrawSoon();
      },
      judged: (index, entry) => {
        this.claims.judged(index, entry);
        this.redrawSoon();
      },
      wanted: this.underCursor.bind(this),
    });
    this.claims = new ClaimList((index) => {
      const entry = this.checker.entries[index];
      if (entry && this.checker.isCurrent) this.editor.moveTo(entry.from);
    });
    this.documents = new Documents((text) => {
      tell("");
      this.editor.open(text);
      this.check();
    });
    this.connectButtons();
    this.documents.openFromAddress();
  }

  private connectButtons(): void {
    const onClick = (id: string, job: () => Promise<void>) => {
      button(id).onclick = () => void this.work(job);
    };
    onClick("format", () => this.edit(() => this.engine.call({ kind: "format" })));
    onClick("simplify", this.simplify.bind(this));
    onClick("record", () => this.record([this.underCursor() ?? 0]));
    onClick("record-all", () => this.record([...this.checker.entries.keys()]));
    onClick("latex", async () => {
      const index = this.underCursor() ?? 0;
      await copy(await this.engine.call({ kind: "latex", index }), "The LaTeX");
    });
    button("share").onclick = () => {
      const link = linkTo(this.editor.text);
      history.replaceState(null, "", link);
      void copy(link, "The link");
    };
    button("download").onclick = () => {
      download(this.editor.text, this.documents.fileName);
    };
    button("check").onclick = () => {
      if (this.jobs > 0) this.checker.stop();
      else this.check();
    };
  }

  private changed(): void {
    tell("");
    this.documents.save(this.editor.text);
    this.expire();
    this.typingTimer = window.setTimeout(this.check.bind(this), TYPING);
  }

  private expire(): void {
    clearTimeout(this.typingTimer);
    this.checker.expire();
    this.claims.expire();
    dim();
    this.enableButtons();
  }

  private check(): void {
    this.expire();
    void this.work(() => this.checker.check(this.editor.text));
  }

  /** Runs a job that the user can stop, and tells them if it fails. */
  private async work(job: () => Promise<void>): Promise<void> {
    this.countJobs(1);
    try {
      await job();
    } catch (error) {
      if (error instanceof EngineError) tell(`Sorry: ${error.message}.`);
      else if (!(error instanceof StoppedError)) throw error;
    } finally {
      this.countJobs(-1);
    }
  }

  private countJobs(change: number): void {
    this.jobs += change;
    button("check").textContent = this.jobs > 0 ? "Stop" : "Check";
  }

  private redrawSoon(): void {
    this.redrawTimer ??= window.setTimeout(() => {
      this.redrawTimer = undefined;
      if (!this.checker.isCurrent) return;
      this.editor.mark(this.checker.entries);
      element("summary", HTMLElement).textContent = summary(this.checker.entries);
      this.follow();
    }, REDRAW);
  }

  /** The statement that the cursor is in, or else the last before it, or else the first. */
  private underCursor(): number | undefined {
    const { entries, isCurrent } = this.checker;
    if (!isCurrent || entries.length === 0) return undefined;
    const at = this.editor.selection.from;
    const last = entries.findLastIndex((entry) => entry.from <= at);
    return Math.max(last, 0);
  }

  private enableButtons(): void {
    const { entries, isRead } = this.checker;
    const judgement = entries[this.underCursor() ?? -1]?.judgement;
    button("record").disabled = !judgement?.canRecord;
    button("latex").disabled = !judgement?.hasProof;
    button("record-all").disabled = !isRead || !entries.some((e) => e.judgement?.canRecord);
    button("format").disabled = !isRead;
    button("simplify").disabled = !isRead;
  }

  /** Shows the statement under the cursor. */
  private follow(): void {
    if (!this.checker.isCurrent) return;
    const index = this.underCursor();
    const entry = this.checker.entries[index ?? -1];
    this.claims.select(index);
    this.enableButtons();
    if (entry && entry === this.shown) return;
    this.shown = entry?.judgement && entry;
    if (index === undefined) {
      showRemark("Write a claim, such as: theorem swap : a & b = b & a");
    } else if (entry?.isAnswered) {
      dim();
      void this.work(async () => {
        const section = await this.engine.call({ kind: "show", index });
        if (entry === this.shown) showSection(section);
      });
    } else {
      showRemark(entry?.judgement?.headline ?? "Checking…");
    }
  }

  private async explain(at: number): Promise<Note | null> {
    if (!this.checker.isRead) return null;
    return this.engine.call({ kind: "explain", at }).catch(() => null);
  }

  /** Makes the edits that `find` gives, unless the text has changed meanwhile. */
  private async edit(find: () => Promise<Edit[]>): Promise<void> {
    const version = this.checker.version;
    const edits = await find();
    if (version === this.checker.version) this.editor.apply(edits);
  }

  private simplify(): Promise<void> {
    return this.edit(async () => {
      const edits = await this.engine.call({ kind: "simplify", range: this.editor.selection });
      if (edits.length === 0)
        tell("Nothing simpler was found. This works on a side of a claim, or the body of a let.");
      return edits;
    });
  }

  private record(indices: number[]): Promise<void> {
    const wanted = indices.filter((index) => this.checker.entries[index]?.judgement?.canRecord);
    return this.edit(async () => {
      const calls = wanted.map((index) => this.engine.call({ kind: "record", index }));
      return (await Promise.all(calls)).flat();
    });
  }
}
