// The list of the claims, each with its verdict.

import type { Entry } from "./checker.ts";
import { element, span } from "./dom.ts";
import { SIGNS } from "./marks.ts";

const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

export class ClaimList {
  private readonly list = element("claims", HTMLElement);
  private rows: HTMLElement[] = [];
  private current: number | undefined;

  /** `choose` is told when the user picks a statement. */
  constructor(private readonly choose: (index: number) => void) {
    this.list.onkeydown = (event) => {
      const step = STEPS[event.key];
      if (step === undefined) return;
      event.preventDefault();
      const next = (this.current ?? -1) + step;
      if (this.rows[next]) choose(next);
    };
  }

  show(entries: Entry[]): void {
    this.rows = entries.map((entry, index) => {
      const row = document.createElement("li");
      row.id = `claim-${index.toString()}`;
      row.role = "option";
      const name = entry.name ?? `line ${entry.line.toString()}`;
      row.append(span("sign", "…"), span("name", name), span("headline soft", ""));
      row.onclick = () => {
        this.choose(index);
      };
      return row;
    });
    this.current = undefined;
    this.list.replaceChildren();
    for (const row of this.rows) this.list.append(row);
    this.list.classList.remove("stale");
  }

  /** The text has changed, so the verdicts are no longer known. */
  expire(): void {
    if (this.list.classList.contains("stale")) return;
    this.list.classList.add("stale");
    for (const row of this.rows) delete row.dataset.verdict;
  }

  judged(index: number, { judgement }: Entry): void {
    const row = this.rows[index];
    if (!row || !judgement) return;
    row.dataset.verdict = judgement.verdict;
    row.firstChild?.replaceWith(span(`sign ${judgement.status}`, SIGNS[judgement.status]));
    row.lastChild?.replaceWith(span("headline soft", judgement.headline));
  }

  select(index: number | undefined): void {
    if (index === this.current) return;
    this.rows[this.current ?? -1]?.removeAttribute("aria-selected");
    this.current = index;
    const row = this.rows[index ?? -1];
    if (!row) return;
    row.ariaSelected = "true";
    this.list.setAttribute("aria-activedescendant", row.id);
    // `scrollIntoView` would move the whole page too, on a phone.
    const highest = row.offsetTop + row.offsetHeight - this.list.clientHeight;
    this.list.scrollTop = Math.min(Math.max(this.list.scrollTop, highest), row.offsetTop);
  }
}

/** A line on how the statements have fared. */
export function summary(entries: Entry[]): string {
  if (entries.length === 0) return "There is no claim yet.";
  const count = (status?: string) => entries.filter((e) => e.judgement?.status === status).length;
  const parts = [`${count("holds").toString()} of ${entries.length.toString()} hold`];
  if (count("undecided") > 0) parts.push(`${count("undecided").toString()} unknown`);
  if (count(undefined) > 0) parts.push(`${count(undefined).toString()} to check…`);
  return parts.join(", ");
}
