// The gallery.

/** The text of each file of `theories/`, by name. `tools/bundle.ts` puts it here. */
declare const THEORIES: Record<string, string>;

export const EXAMPLE_FILES = THEORIES;

/** The first words of the comment or the code that a text starts with. */
export function title(text: string): string {
  const line = /^[#\s]*(.*)/.exec(text)?.[1] ?? "";
  const isComment = text.trimStart().startsWith("#");
  const phrase = (isComment ? line.split(/[.:(,]/)[0] : line)?.trim() ?? "";
  return phrase.length > 48 ? `${phrase.slice(0, 47)}…` : phrase || "Untitled";
}
