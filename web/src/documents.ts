// Which text is open, and the menu to open another.

import { button, element, tell } from "./dom.ts";
import { title } from "./examples.ts";
import { forgetLink, linkedText } from "./link.ts";
import * as shelf from "./shelf.ts";

export class Documents {
  private readonly menu = element("open", HTMLSelectElement);
  private current: shelf.Document = { key: undefined, text: "" };

  /** `show` puts a text in the editor. */
  constructor(private readonly show: (text: string) => void) {
    this.menu.onchange = () => {
      forgetLink();
      this.open(shelf.open(this.menu.value) ?? this.current);
    };
    button("new").onclick = () => {
      forgetLink();
      this.open({ key: undefined, text: "" });
    };
    button("delete").onclick = () => {
      if (!confirm(`Delete “${title(this.current.text)}”?`)) return;
      shelf.remove(this.current);
      forgetLink();
      this.open(shelf.openLast());
    };
    addEventListener("hashchange", () => {
      this.openFromAddress();
    });
  }

  /** The name to download the text under. */
  get fileName(): string {
    const isExample = this.current.key !== undefined && !shelf.isDraft(this.current);
    return isExample ? (this.current.key ?? "") : "theory.pkp";
  }

  openFromAddress(): void {
    const text = linkedText();
    this.open(text === undefined ? shelf.openLast() : { key: undefined, text });
    if (text !== undefined && shelf.drafts().length > 0) {
      tell("This text came with the link. Your own are in the Open menu.");
    }
  }

  save(text: string): void {
    const saved = shelf.save(this.current, text);
    if (!saved) {
      tell("This browser cannot store the text. Download it to keep it.");
      return;
    }
    const isListed = saved.key === this.current.key && title(text) === title(this.current.text);
    this.current = saved;
    forgetLink();
    if (!isListed) this.fillMenu();
  }

  private open(document: shelf.Document): void {
    this.current = document;
    this.fillMenu();
    this.show(document.text);
  }

  private fillMenu(): void {
    const unsaved = this.current.key === undefined ? [this.current] : [];
    const groups = { "Not stored": unsaved, Yours: shelf.drafts(), Examples: shelf.examples() };
    this.menu.replaceChildren();
    for (const [label, documents] of Object.entries(groups)) {
      if (documents.length === 0) continue;
      const group = Object.assign(document.createElement("optgroup"), { label });
      group.append(...documents.map(({ key, text }) => new Option(title(text), key ?? "")));
      this.menu.append(group);
    }
    this.menu.value = this.current.key ?? "";
    button("delete").hidden = !shelf.isDraft(this.current);
  }
}
