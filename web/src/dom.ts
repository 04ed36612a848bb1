// The elements of `index.html`.

export function element<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

export function button(id: string): HTMLButtonElement {
  return element(id, HTMLButtonElement);
}

export function span(className: string, text: string): HTMLSpanElement {
  return Object.assign(document.createElement("span"), { className, textContent: text });
}

/** Tells the user something, until the next edit. `toCopy` is shown in a box, selected. */
export function tell(message: string, toCopy?: string): void {
  const notice = element("notice", HTMLElement);
  notice.textContent = message;
  if (toCopy === undefined) return;
  const box = Object.assign(document.createElement("textarea"), { value: toCopy, readOnly: true });
  box.ariaLabel = "The text to copy";
  notice.append(box);
  box.select();
}

/** Puts `text` on the clipboard; or where the browser forbids that, shows it. */
export async function copy(text: string, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    tell(`${what} is on the clipboard.`);
  } catch {
    tell(`${what} is here to copy:`, text);
  }
}

export function download(text: string, name: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
