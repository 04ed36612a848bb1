// Keeps the verdicts up with the text.

import { type Engine, EngineError, StoppedError } from "./engine.ts";
import { EXAMPLE_FILES } from "./examples.ts";
import type { Judgement, Outline, Statement } from "./messages.ts";

/** In UTF-16 units. The editor could hold more, but not the storage of a browser. */
const LONGEST_TEXT = 2_000_000;
/** In milliseconds. A worker that is free by then is kept, with the verdicts that it knows. */
const PATIENCE = 250;

/** A statement, and what is known of it. */
export interface Entry extends Statement {
  judgement?: Judgement;
  /** Whether the library gave the judgement, and so has details to show. */
  isAnswered?: boolean;
}

/** Who is told how the checking goes. */
export interface Listener {
  read(entries: Entry[], words: Outline["words"]): void;
  judged(index: number, entry: Entry): void;
  /** The statement that the user is looking at, which is checked first. */
  wanted(): number | undefined;
}

/** The judgement on a statement that the library could not answer for. */
function failure(statement: Statement, verdict: "unknown" | "error", why: string): Judgement {
  const severity = verdict === "error" ? "error" : "warning";
  return {
    verdict,
    status: verdict === "error" ? "fails" : "undecided",
    headline: `${verdict}: ${why}`,
    diagnostics: [{ from: statement.from, to: statement.to, severity, message: why }],
    hasProof: false,
    canRecord: false,
  };
}

export class Checker {
  entries: Entry[] = [];
  /** Counts the texts, so that late answers about an old one can be told apart. */
  version = 0;
  /** Whether `entries` are those of the text in the editor. */
  isCurrent = false;
  /** Whether the library has that text too, and so can be asked about it. */
  isRead = false;

  constructor(
    private readonly engine: Engine,
    private readonly listener: Listener,
  ) {}

  /** The text has changed. */
  expire(): void {
    this.version += 1;
    this.isCurrent = false;
    this.isRead = false;
  }

  async check(text: string): Promise<void> {
    this.expire();
    const version = this.version;
    const isFree = await this.engine.settles(PATIENCE);
    if (version !== this.version) return;
    if (!isFree) this.engine.stop();

    const start = performance.now();
    try {
      await this.read(text, version);
      await this.judgeAll(version);
    } catch (error) {
      if (!(error instanceof StoppedError)) throw error;
    }
    if (version !== this.version) return;
    performance.measure("check", { start });
  }

  /** Gives up on all that is not settled yet. */
  stop(): void {
    this.version += 1;
    this.engine.stop();
    if (!this.isCurrent)
      this.show({ statements: [{ from: 0, to: 0, line: 1, name: null }], words: [] });
    for (const [index, entry] of this.entries.entries()) {
      if (entry.judgement) continue;
      entry.judgement = failure(entry, "unknown", "stopped");
      this.listener.judged(index, entry);
    }
  }

  private show(outline: Outline): void {
    this.entries = outline.statements;
    this.isCurrent = true;
    this.listener.read(this.entries, outline.words);
  }

  private async read(text: string, version: number): Promise<void> {
    try {
      if (text.length > LONGEST_TEXT) {
        throw new EngineError("this text is too large for the playground; try the pka command");
      }
      const outline = await this.engine.call({ kind: "read", text, files: EXAMPLE_FILES });
      if (version !== this.version) return;
      this.isRead = true;
      this.show(outline);
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      if (version !== this.version) return;
      const whole: Entry = { from: 0, to: 0, line: 1, name: null };
      whole.judgement = failure(whole, "error", error.message);
      this.show({ statements: [whole], words: [] });
      this.listener.judged(0, whole);
    }
  }

  private async judgeAll(version: number): Promise<void> {
    const entries = this.entries;
    let first = 0;
    while (version === this.version) {
      while (entries[first]?.judgement) first += 1;
      const wanted = this.listener.wanted() ?? first;
      const index = entries[wanted]?.judgement ? first : wanted;
      const entry = entries[index];
      if (!entry) return;
      const result = await this.judge(entry, index);
      if (version !== this.version) return;
      Object.assign(entry, result);
      this.listener.judged(index, entry);
    }
  }

  private async judge(entry: Entry, index: number): Promise<Partial<Entry>> {
    try {
      return { judgement: await this.engine.call({ kind: "check", index }), isAnswered: true };
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      return { judgement: failure(entry, "unknown", error.message) };
    }
  }
}
