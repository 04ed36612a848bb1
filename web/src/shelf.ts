// The texts that the user can open: their own drafts, the examples, and the text of a link.
//
// Only drafts are stored. Editing anything else starts a new draft, so nothing that is opened can
// replace what the user has written.

import { EXAMPLE_FILES } from "./examples.ts";
import WELCOME from "./welcome.pkp";

const DRAFT = "pka.draft.";
const LAST = "pka.last";
const EXAMPLES: Record<string, string> = { "welcome.pkp": WELCOME, ...EXAMPLE_FILES };

/** A text, and the key that opens it again. The text of a link has no key. */
export interface Document {
  key: string | undefined;
  text: string;
}

/** A browser may deny all storage. */
function stored(key: string): string | undefined {
  try {
    return localStorage.getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Says whether it worked. */
function store(key: string, value: string): boolean {
  try {
    localStorage.setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

export function isDraft(document: Document): boolean {
  return document.key?.startsWith(DRAFT) ?? false;
}

export function examples(): Document[] {
  return Object.entries(EXAMPLES).map(([key, text]) => ({ key, text }));
}

/** The latest first. */
export function drafts(): Document[] {
  if (stored(LAST) === undefined) return [];
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(DRAFT));
  const latestFirst = keys.sort().reverse();
  return latestFirst.map((key) => ({ key, text: stored(key) ?? "" }));
}

/** The draft or the example with this key, which a later visit starts with too. */
export function open(key: string): Document | undefined {
  const text = key.startsWith(DRAFT) ? stored(key) : EXAMPLES[key];
  if (text === undefined) return undefined;
  store(LAST, key);
  return { key, text };
}

/** What the user had open last. */
export function openLast(): Document {
  return open(stored(LAST) ?? "") ?? drafts()[0] ?? { key: "welcome.pkp", text: WELCOME };
}

/** Stores `text` as the new text of `document`. Gives `undefined` if the browser will not. */
export function save(document: Document, text: string): Document | undefined {
  let key = document.key;
  // Another tab may have changed the same draft. Then each goes on with its own.
  if (key === undefined || !isDraft(document) || stored(key) !== document.text) {
    key = `${DRAFT}${Date.now().toString()}${Math.random().toFixed(4)}`;
  }
  return store(key, text) && store(LAST, key) ? { key, text } : undefined;
}

export function remove(document: Document): void {
  if (document.key !== undefined) localStorage.removeItem(document.key);
}
