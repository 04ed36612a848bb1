//! Runs the grammar, on the statements of a file or on one argument.
//!
//! A file is cut into statements before the grammar sees it, so that an error in one cannot hide an error in the next:
//!
//! - `cut` finds where statements start, and `layout` says how tokens lie on their lines;
//! - `attempt` runs the grammar once;
//! - `comments` sets aside comments in the style of other languages, and `recover` stray lines;
//! - `error` says why the rest does not parse.

mod attempt;
mod comments;
mod cut;
mod error;
mod layout;
mod recover;

use std::iter::from_fn;

use self::attempt::{Failure, read};
pub use self::cut::statement_starts;
pub use self::error::SyntaxError;
use self::layout::{extent, parts};
use self::recover::Recovery;
use super::ast::{Parsed, Statement};
use super::lexer::code;
pub use super::reader::Phrase;
pub use super::token::STATEMENTS;
use super::token::Tokens;
use super::{Span, hints};
use crate::base::budget::{self, Limits};

/// Reads all of `text` from the offset `from` as one phrase.
pub fn phrase<T: Phrase>(text: &str, from: usize) -> Result<Parsed<T>, SyntaxError> {
    let mut tokens = code(text);
    tokens.retain(|token| token.1.start as usize >= from);
    let limits = Limits::default();
    read(text, &tokens, &limits)
        .map_err(|failure| SyntaxError::of::<T>(text, &tokens, failure, &limits))
}

/// Reads each statement of `text` by itself.
///
/// A text that parses is cut at its keywords and nowhere else. Only around a statement that does not parse are lines
/// set aside, such as `// a comment` or `lemma t : a = a`. Each of those is an error, so the text never passes.
pub fn statements(text: &str, limits: &Limits) -> Vec<Result<Statement, SyntaxError>> {
    budget::on_deep_stack(|| {
        let tokens = code(text);
        let attempts = read_each(text, &tokens, limits);
        let faults = attempts
            .iter()
            .filter(|attempt| matches!(attempt.1, Err(Failure::Unexpected(_))));
        let faults = Vec::from_iter(faults.map(|attempt| extent(attempt.0)));
        let (tokens, comments) = match faults.is_empty() {
            true => Default::default(),
            false => comments::set_aside(text, &faults),
        };
        if comments.is_empty() {
            return explain_each(text, attempts, limits);
        }
        let all = explain_each(text, read_each(text, &tokens, limits), limits);
        with_comments(text, all, &comments)
    })
}

/// Puts an error for each foreign comment in its place among `statements`.
fn with_comments(
    text: &str,
    statements: Vec<Result<Statement, SyntaxError>>,
    comments: &[Span],
) -> Vec<Result<Statement, SyntaxError>> {
    let error = |&comment: &Span| hints::comment(text, comment);
    let alone = |comment: &Span| Err(SyntaxError::alone(*comment, vec![error(comment)]));
    let mut comments = comments.iter().peekable();
    let mut all = Vec::new();
    for mut statement in statements {
        let span = statement
            .as_ref()
            .map_or_else(|error| error.span, |read| read.span);
        let mut before =
            |end| Vec::from_iter(from_fn(|| comments.next_if(|next| next.start < end)));
        all.extend(before(span.start).into_iter().map(alone));
        let inside = before(span.end);
        let mut errors = Vec::from_iter(inside.iter().copied().map(error));
        if let Err(error) = &mut statement {
            error.diagnostics.append(&mut errors);
        }
        all.push(statement);
        // It ends where its statement does, so that what lies between two results is never code.
        if !errors.is_empty() {
            all.push(Err(SyntaxError::alone(inside[0].to(span), errors)));
        }
    }
    all.extend(comments.map(alone));
    all
}

/// The tokens from one keyword to the next, and what the grammar made of them.
type Attempt<'t> = (&'t Tokens, Result<Statement, Failure>);

/// Cuts `tokens` into statements, and runs the grammar on each.
fn read_each<'t>(text: &str, tokens: &'t Tokens, limits: &Limits) -> Vec<Attempt<'t>> {
    let parts = parts(tokens, &statement_starts(text, tokens));
    let attempt = |part| (part, read(text, part, limits));
    parts.into_iter().map(attempt).collect()
}

/// The statement of each attempt that parsed, and for each other what recovery makes of its tokens.
fn explain_each(
    text: &str,
    attempts: Vec<Attempt>,
    limits: &Limits,
) -> Vec<Result<Statement, SyntaxError>> {
    let mut all = Vec::with_capacity(attempts.len());
    for (tokens, attempt) in attempts {
        match attempt {
            Ok(statement) => all.push(Ok(statement)),
            Err(failure) => all.extend(Recovery::run(text, tokens, failure, limits)),
        }
    }
    all
}
