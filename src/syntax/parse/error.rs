//! What is reported of tokens that do not parse.

use super::attempt::{Failure, Unexpected, read};
use super::layout::extent;
use crate::base::Name;
use crate::base::budget::Limits;
use crate::syntax::lexer::normal_name;
use crate::syntax::reader::Phrase;
use crate::syntax::token::{Token, Tokens, is_keyword};
use crate::syntax::{Diagnostic, Span, context, hints};

/// How many keywords near an error are tried as names. Each try reads the statement once more.
const MOST_TRIES: usize = 3;

/// Why a text does not parse.
#[derive(Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the text stops too soon, so that more could complete it.
    pub unfinished: bool,
    /// The names that the text seems to declare, so that their uses need not be reported too.
    pub declares: Vec<Name>,
    /// The first token of the text, which says what kind of statement it was meant as.
    pub first: Option<Token>,
}

impl SyntaxError {
    /// An error in text that was not meant as a statement, such as a foreign comment. It declares nothing.
    pub(super) fn alone(span: Span, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            span,
            diagnostics,
            unfinished: false,
            declares: Vec::new(),
            first: None,
        }
    }

    /// An error in the statement that `tokens` were meant as, with the names that they seem to declare.
    pub(super) fn new(text: &str, tokens: &Tokens, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            span: extent(tokens),
            diagnostics,
            unfinished: false,
            declares: declared(text, tokens),
            first: tokens.first().map(|token| token.0),
        }
    }

    /// Explains why `tokens` do not parse as a `T`.
    pub(super) fn of<T: Phrase>(
        text: &str,
        tokens: &Tokens,
        failure: Failure,
        limits: &Limits,
    ) -> Self {
        let failure = match failure {
            Failure::Stopped(error) => return Self::new(text, tokens, vec![error]),
            Failure::Unexpected(failure) => failure,
        };
        let index = failure.index_in(&failure.tokens);
        let keyword = keyword_as_name::<T>(text, tokens, &failure, limits);
        let expected = failure.expected::<T>(text, limits);
        let errors = hints::explain(text, &failure.tokens, index, &expected, keyword);
        Self {
            unfinished: index == failure.tokens.len(),
            ..Self::new(text, tokens, errors)
        }
    }
}

/// The keyword near an error that was meant as a name: with a name in its place, the grammar gets well past both.
///
/// It may come before the error, as in `skip := 1`, or after it, as in `hide a, at in e`, where `hide` is a keyword
/// only before a list of names.
fn keyword_as_name<T: Phrase>(
    text: &str,
    tokens: &Tokens,
    failure: &Unexpected,
    limits: &Limits,
) -> Option<Span> {
    let error = failure.index_in(tokens);
    let near =
        (error..tokens.len().min(error + 12)).filter(|&at| is_keyword(tokens[at].1.of(text)));
    let just_before = error
        .checked_sub(1)
        .filter(|&at| is_keyword(tokens[at].1.of(text)));
    let mut candidates = Vec::from_iter(near.take(MOST_TRIES - 1));
    candidates.extend(just_before);
    let is_name = |&at: &usize| {
        let mut renamed = tokens.to_vec();
        renamed[at].0 = Token::Name;
        context::mark_keywords(text, &mut renamed);
        // The `then a` of `if then a` would pass for a product, though it is the condition that is missing.
        let next = tokens.get(at + 1).map(|token| token.0);
        let is_factor = matches!(next, Some(Token::Name | Token::Open));
        match read::<T>(text, &renamed, limits) {
            Ok(_) => true,
            Err(Failure::Unexpected(next)) => {
                !is_factor && next.index_in(tokens) > at.max(error) + 1
            }
            Err(Failure::Stopped(_)) => false,
        }
    };
    candidates.into_iter().find(is_name).map(|at| tokens[at].1)
}

/// The names that a statement which does not parse seems to declare.
fn declared(text: &str, tokens: &Tokens) -> Vec<Name> {
    use Token::{Becomes, Colon, Comma, Equals, OpenSquare};
    let second = tokens.get(1).copied();
    let followed_by = |next: &[Token]| -> Vec<_> {
        let pairs = tokens.windows(2).filter(|pair| next.contains(&pair[1].0));
        pairs.map(|pair| pair[0]).chain(second).collect()
    };
    let candidates = match tokens.first().map(|token| token.0) {
        Some(Token::Action | Token::Param | Token::Dist | Token::Test | Token::Expr) => {
            tokens.to_vec()
        }
        Some(Token::System | Token::Const) => followed_by(&[Equals, Becomes]),
        Some(Token::Var) => followed_by(&[Comma, Colon, OpenSquare]),
        _ => Vec::from_iter(second),
    };
    candidates
        .into_iter()
        .filter(|(token, _)| *token == Token::Name)
        .map(|(_, span)| Name::new(&normal_name(span.of(text))))
        .collect()
}
