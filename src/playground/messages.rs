//! What the page asks, and what it is told. `web/src/messages.ts` has the same types.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::report::data::Verdict;

/// An `index` counts the statements of the last [`Outline`].
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Request {
    /// Takes in a new text, which may import these files. Gives an [`Outline`].
    Read {
        text: String,
        files: BTreeMap<String, String>,
    },
    /// Gives a [`Judgement`].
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

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Reply {
    Answer(Answer),
    Failure(String),
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Answer {
    Outline(Outline),
    Judgement(Judgement),
    Text(String),
    Edits(Vec<Edit>),
    Note(Option<Note>),
}

/// In UTF-16 units.
#[derive(Serialize, Deserialize)]
pub struct Range {
    pub from: u32,
    pub to: u32,
}

#[derive(Serialize)]
pub struct Outline {
    /// The claims, and the other statements that have errors.
    pub statements: Vec<StatementRow>,
    /// What can be completed.
    pub words: Vec<Word>,
}

#[derive(Serialize)]
pub struct StatementRow {
    #[serde(flatten)]
    pub range: Range,
    pub line: usize,
    pub name: Option<String>,
}

/// With the keys and the kinds of a completion in CodeMirror.
#[derive(Serialize)]
pub struct Word {
    pub label: String,
    pub r#type: &'static str,
    pub detail: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Judgement {
    pub verdict: Verdict,
    /// `holds`, `undecided` or `fails`.
    pub status: &'static str,
    pub headline: String,
    pub diagnostics: Vec<Diagnostic>,
    pub has_proof: bool,
    pub can_record: bool,
}

#[derive(Serialize)]
pub struct Diagnostic {
    #[serde(flatten)]
    pub range: Range,
    /// `error` or `warning`.
    pub severity: &'static str,
    pub message: String,
}

#[derive(Serialize)]
pub struct Edit {
    #[serde(flatten)]
    pub range: Range,
    pub insert: String,
}

#[derive(Serialize)]
pub struct Note {
    #[serde(flatten)]
    pub range: Range,
    pub text: String,
}
