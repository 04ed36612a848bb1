// What the page asks the library, and what it is told. `src/playground/messages.rs` has the same types.

/** In UTF-16 units, as CodeMirror counts. */
export interface Range {
  from: number;
  to: number;
}

export interface Statement extends Range {
  line: number;
  name: string | null;
}

export interface Outline {
  /** The claims, and the other statements that have errors. */
  statements: Statement[];
  words: { label: string; type: string; detail: string }[];
}

export interface Diagnostic extends Range {
  severity: "error" | "warning";
  message: string;
}

export interface Judgement {
  /** As in the JSON of `pka check`. */
  verdict: string;
  status: "holds" | "undecided" | "fails";
  headline: string;
  diagnostics: Diagnostic[];
  hasProof: boolean;
  canRecord: boolean;
}

export interface Edit extends Range {
  insert: string;
}

export interface Note extends Range {
  text: string;
}

/** An `index` counts the statements of the last outline. */
export type Request =
  | { kind: "read"; text: string; files: Record<string, string> }
  | { kind: "check"; index: number }
  | { kind: "show"; index: number }
  | { kind: "latex"; index: number }
  | { kind: "record"; index: number }
  | { kind: "simplify"; range: Range }
  | { kind: "format" }
  | { kind: "explain"; at: number };

/** What each kind of request gives. */
export interface Answers {
  read: Outline;
  check: Judgement;
  show: string;
  latex: string;
  record: Edit[];
  simplify: Edit[];
  format: Edit[];
  explain: Note | null;
}

/** After a `crash` the instance cannot be used again. */
export type Reply =
  { answer: Answers[keyof Answers] } | { failure: string } | { crash: "deep" | "large" };

/** The worker answers a list of requests in order, but stops early if that takes long. */
export interface Progress {
  reply: Reply;
  isLast: boolean;
}
