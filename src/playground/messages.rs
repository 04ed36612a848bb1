//! What the page asks, and what it is told. `web/src/messages.ts` has the same types.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::report::data::Verdict;

/// What the page asks. An `index` counts the statements of the last [`Outline`].
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Request {
    /// Takes in a new text, which may import these files. Gives an [`Outline`].
    Read {
        text: String,
        files: BTreeMap<String, String>,
    },
    /// Checks a statement, and gives a [`Judgement`].
    Check { index: usize },
    /// Gives the statement's section of the HTML report.
    Show { index: usize },
    /// Gives the proof in LaTeX.
    Latex { index: usize },
    /// Gives the edits that put proofs in the place of its searches.
    Record { index: usize },
    /// Gives the edits that simplify the selection, or the expression around it.
    Simplify { range: Range },
    /// Gives the edits that set the layout.
    Format,
    /// Gives a [`Note`] on the name at an offset, if there is one.
    Explain { at: u32 },
}

/// What the page is told: the answer to its request, or why there is none.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Reply {
    Answer(Answer),
    Failure(String),
}

/// The answer to a [`Request`]. The page knows from its request which kind to expect.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Answer {
    Outline(Outline),
    Judgement(Judgement),
    Text(String),
    Edits(Vec<Edit>),
    Note(Option<Note>),
}

/// A stretch of the text, in UTF-16 units.
#[derive(Serialize, Deserialize)]
pub struct Range {
    /// The offset at which the stretch starts.
    pub from: u32,
    /// The offset just after its end.
    pub to: u32,
}

/// What reading a text gives, before any claim is checked.
#[derive(Serialize)]
pub struct Outline {
    /// The claims, and the other statements that have errors.
    pub statements: Vec<StatementRow>,
    /// The words that can be completed.
    pub words: Vec<Word>,
}

/// A statement as the page lists it.
#[derive(Serialize)]
pub struct StatementRow {
    /// Where the statement is written.
    #[serde(flatten)]
    pub range: Range,
    /// The line that the statement starts on.
    pub line: usize,
    /// The name of the statement, if it is a claim or was meant as one.
    pub name: Option<String>,
}

/// A word to complete, with the keys and the kinds of a completion in CodeMirror.
#[derive(Serialize)]
pub struct Word {
    /// The word itself.
    pub label: String,
    /// The kind of word: `keyword`, `function` for a justification, or `variable` for any other name.
    pub r#type: &'static str,
    /// A few words on what the word means.
    pub detail: String,
}

/// What became of one statement.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Judgement {
    /// What is known of the equation.
    pub verdict: Verdict,
    /// How the statement has fared: `holds`, `undecided` or `fails`.
    pub status: &'static str,
    /// The verdict in a line.
    pub headline: String,
    /// The errors and the warnings to mark in the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether there is a proof to show, finished or not.
    pub has_proof: bool,
    /// Whether the written proof has a search that [`Request::Record`] can replace.
    pub can_record: bool,
}

/// An error or a warning, for the editor to mark.
#[derive(Serialize)]
pub struct Diagnostic {
    /// The text to mark.
    #[serde(flatten)]
    pub range: Range,
    /// How grave it is: `error` or `warning`.
    pub severity: &'static str,
    /// The cause, and on further lines what to do about it.
    pub message: String,
}

/// A change to the text.
#[derive(Serialize)]
pub struct Edit {
    /// The text to replace.
    #[serde(flatten)]
    pub range: Range,
    /// The text to put in its place.
    pub insert: String,
}

/// What a name means, for a tooltip.
#[derive(Serialize)]
pub struct Note {
    /// Where the name is written.
    #[serde(flatten)]
    pub range: Range,
    /// How the name is read there, as plain text.
    pub text: String,
}
