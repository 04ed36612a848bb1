// Keeps the verdicts up with the text.

import { type Engine, EngineError, StoppedError } from "./engine.ts";
import { EXAMPLE_FILES } from "./examples.ts";
import type { Judgement, Outline, Statement } from "./messages.ts";

/** In UTF-16 units. The editor could hold more, but not the storage of a browser. */
const LONGEST_TEXT = 2_000_000;
/** In milliseconds. A worker that is free by then is kept, with the verdicts that it knows. */
const PATIENCE = 250;
/** The most claims in one message. To wait for each answer in turn would take longer than most claims do. */
const BATCH = 100;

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
    while (version === this.version) {
      const waiting = this.waiting();
      if (waiting.length === 0) return;
      await this.judgeSome(waiting, version);
    }
  }

  /** The next statements to judge, the wanted one first. */
  private waiting(): number[] {
    const isOpen = (index: number) => !this.entries[index]?.judgement;
    const wanted = this.listener.wanted();
    const waiting = wanted !== undefined && isOpen(wanted) ? [wanted] : [];
    for (let index = 0; index < this.entries.length && waiting.length < BATCH; index += 1) {
      if (index !== wanted && isOpen(index)) waiting.push(index);
    }
    return waiting;
  }

  private async judgeSome(waiting: number[], version: number): Promise<void> {
    const requests = waiting.map((index) => ({ kind: "check", index }) as const);
    const settleNext = (result: (entry: Entry) => Partial<Entry>) => {
      const index = waiting.shift() ?? -1;
      const entry = this.entries[index];
      if (!entry || version !== this.version) return;
      Object.assign(entry, result(entry));
      this.listener.judged(index, entry);
    };
    try {
      await this.engine.callSome(requests, (judgement) => {
        settleNext(() => ({ judgement, isAnswered: true }));
      });
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      settleNext((entry) => ({ judgement: failure(entry, "unknown", error.message) }));
    }
  }
}
