// Links that carry a text: `index.html#src=TEXT`.

const PREFIX = "#src=";

/** The text in the address of the page, if it has one. */
export function linkedText(): string | undefined {
  if (!location.hash.startsWith(PREFIX)) return undefined;
  // A query is decoded so that a stray `%` stays as it is, but there `+` and `&` mean something else.
  const escaped = location.hash.slice(PREFIX.length).replace(/[+&]/g, encodeURIComponent);
  return new URLSearchParams(`text=${escaped}`).get("text") ?? "";
}

/** A link to `text`. */
export function linkTo(text: string): string {
  // Mail and chat programs end a link at these characters.
  const escape = (c: string) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`;
  const encoded = encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(
    /[!'()*.]/g,
    escape,
  );
  return new URL(PREFIX + encoded, location.href).href;
}

/** Takes the text out of the address, so that a reload does not bring it back. */
export function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
