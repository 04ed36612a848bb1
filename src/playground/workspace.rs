//! The text in the editor, and the answers about it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::columns::Columns;
use super::messages::{
    Answer, Diagnostic, Edit, Judgement, Note, Outline, Range, Reply, Request, StatementRow, Word,
};
use super::reading::{Examples, Reading, as_file};
use crate::claim::Kind;
use crate::report::data::Verdict;
use crate::report::{ci, html, latex, text};
use crate::session::illustration::Illustration;
use crate::session::vocabulary::{WordKind, completions, mention};
use crate::session::{Checked, Detail, Finding, Session, SessionError, edit, rewrite};
use crate::syntax::Span;
use crate::theory::{Item, Module, Options};

/// Why a request has no answer.
#[derive(Debug, thiserror::Error)]
enum PlaygroundError {
    #[error("there is no such statement")]
    NoStatement,
    #[error("this claim has no proof")]
    NoProof,
    #[error("a text with a syntax error cannot be laid out")]
    DoesNotParse,
    #[error("{0}")]
    Session(#[from] SessionError),
}

/// The text of the editor, and what has been made of it.
///
/// The text has two readings. The quick one gives every verdict as soon as it can. The readable one is asked only for a
/// proof that the user wants to see or to record, and spends the time to make that short.
#[derive(Default)]
pub struct Workspace {
    text: String,
    files: BTreeMap<String, String>,
    columns: Columns,
    /// The reading that gives the verdicts, where any proof will do.
    quick: Reading,
    /// The reading that gives the proofs which are shown, and so are worth making short.
    readable: Reading,
}

impl Workspace {
    /// Carries out one request of the page.
    pub fn answer(&mut self, request: Request) -> Reply {
        let answer = match request {
            Request::Read { text, files } => {
                self.columns = Columns::of(&text);
                self.text = text;
                self.files = files;
                self.quick.expire();
                self.readable.expire();
                Ok(Answer::Outline(self.outline()))
            }
            Request::Check { index } => self.check(index).map(Answer::Judgement),
            Request::Show { index } => self.show(index).map(Answer::Text),
            Request::Latex { index } => self.latex(index).map(Answer::Text),
            Request::Record { index } => self.record(index).map(Answer::Edits),
            Request::Simplify { range } => self.simplify(&range).map(Answer::Edits),
            Request::Format => self.format().map(Answer::Edits),
            Request::Explain { at } => Ok(Answer::Note(self.explain(at))),
        };
        match answer {
            Ok(answer) => Reply::Answer(answer),
            Err(error) => Reply::Failure(error.to_string()),
        }
    }

    fn module(&mut self, readable: bool) -> Arc<Module> {
        let options = Options {
            readable,
            mentions: !readable,
            ..Options::default()
        };
        let reading = if readable {
            &mut self.readable
        } else {
            &mut self.quick
        };
        reading.module(&self.text, &self.files, options)
    }

    fn outline(&mut self) -> Outline {
        let module = self.module(false);
        let statement = |item: &Item| StatementRow {
            range: self.columns.range(match item {
                Item::Claim(claim) => claim.span,
                Item::Error(error) => error.span,
            }),
            line: item.line(),
            name: item.name().map(|name| name.to_string()),
        };
        let word = |(label, (kind, detail)): (&str, _)| Word {
            label: label.to_owned(),
            r#type: match kind {
                WordKind::Keyword => "keyword",
                WordKind::Justification => "function",
                WordKind::Name => "variable",
            },
            detail,
        };
        Outline {
            statements: module.items.iter().map(statement).collect(),
            words: completions(&module).into_iter().map(word).collect(),
        }
    }

    fn finding(&mut self, index: usize, detail: Detail) -> Result<Finding, PlaygroundError> {
        let module = self.module(false);
        let item = module
            .items
            .get(index)
            .ok_or(PlaygroundError::NoStatement)?;
        Ok(Finding::of(item, detail))
    }

    /// The claim at `index` with a proof to read, if it has any proof.
    fn proved(&mut self, index: usize) -> Result<Checked, PlaygroundError> {
        let Finding::Claim(quick) = self.finding(index, Detail::Verdict)? else {
            return Err(PlaygroundError::NoProof);
        };
        if quick.proof().is_none() {
            return Err(PlaygroundError::NoProof);
        }
        match Finding::of(&self.module(true).items[index], Detail::Verdict) {
            Finding::Claim(readable) if readable.proof().is_some() => Ok(readable),
            _ => Ok(quick),
        }
    }

    fn check(&mut self, index: usize) -> Result<Judgement, PlaygroundError> {
        let finding = self.finding(index, Detail::Outcomes)?;
        let mut diagnostics = Vec::new();
        for diagnostic in ci::diagnostics(&finding) {
            let is_warning = ci::is_warning(&finding, &diagnostic);
            diagnostics.push(Diagnostic {
                range: self.columns.range(diagnostic.span),
                severity: if is_warning { "warning" } else { "error" },
                message: diagnostic.full_message(),
            });
        }
        let proved = match &finding {
            Finding::Claim(checked) if checked.proof().is_some() => Some(&checked.claim),
            _ => None,
        };
        Ok(Judgement {
            verdict: Verdict::of(&finding),
            status: html::class(finding.status()),
            headline: text::headline(&finding),
            diagnostics,
            has_proof: proved.is_some(),
            can_record: proved
                .is_some_and(|it| it.kind() == Kind::Theorem && it.proof().reason.has_search()),
        })
    }

    fn show(&mut self, index: usize) -> Result<String, PlaygroundError> {
        let finding = match self.proved(index) {
            Ok(checked) => Finding::Claim(checked),
            Err(_) => self.finding(index, Detail::Verdict)?,
        };
        let illustration = match &finding {
            Finding::Claim(checked) => Some(Illustration::of(checked)),
            Finding::Error(_) => None,
        };
        Ok(html::section(&finding, illustration.as_ref()).into_string())
    }

    fn latex(&mut self, index: usize) -> Result<String, PlaygroundError> {
        let checked = self.proved(index)?;
        let proof = checked.proof().ok_or(PlaygroundError::NoProof)?;
        Ok(latex::proof(&checked.claim, proof))
    }

    fn record(&mut self, index: usize) -> Result<Vec<Edit>, PlaygroundError> {
        let edits = edit::for_claim(&self.proved(index)?.claim);
        Ok(edits.into_iter().map(|edit| self.edit(edit)).collect())
    }

    fn simplify(&self, range: &Range) -> Result<Vec<Edit>, PlaygroundError> {
        let [start, end] = [range.from, range.to].map(|units| self.columns.offset(units));
        let examples = Examples::new(&self.files);
        let mut session = Session::new(&examples, Options::default());
        let edits = session.simplify_in(as_file(&self.text), Span::new(start, end))?;
        Ok(edits.into_iter().map(|edit| self.edit(edit)).collect())
    }

    fn format(&mut self) -> Result<Vec<Edit>, PlaygroundError> {
        let module = self.module(false);
        let text = module.source.text();
        if !rewrite::parses(text) {
            return Err(PlaygroundError::DoesNotParse);
        }
        let whole = Span::new(0, text.len() as u32);
        let formatted = rewrite::formatted(&module, text);
        Ok(vec![self.edit((whole, formatted))])
    }

    fn edit(&self, (span, insert): edit::Edit) -> Edit {
        let range = self.columns.range(span);
        Edit { range, insert }
    }

    fn explain(&mut self, at: u32) -> Option<Note> {
        let module = self.module(false);
        let mention = mention(&module, self.columns.offset(at))?;
        Some(Note {
            range: self.columns.range(mention.span),
            text: text::without_fences(&mention.about),
        })
    }
}
