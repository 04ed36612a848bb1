//! One run of the grammar over some tokens.

use lalrpop_util::ParseError;

use super::layout::extent;
use crate::base::budget::{self, Limits, Stop};
use crate::syntax::ast::Parsed;
use crate::syntax::reader::{Phrase, Reader};
use crate::syntax::token::{Token, Tokens};
use crate::syntax::{Diagnostic, Span, context, grammar};
use crate::term::{MAX_DEPTH, TOO_DEEP};

/// Why the grammar did not get through.
pub enum Failure {
    /// A limit was passed, and the tokens may have no fault.
    Stopped(Diagnostic),
    Unexpected(Unexpected),
}

/// A token that does not fit, or an end that comes too soon.
pub struct Unexpected {
    /// The tokens as the grammar saw them.
    pub tokens: Vec<(Token, Span)>,
    /// The offset in the text of the token that does not fit, or of the end.
    pub at: u32,
    /// The terminals that the grammar was left waiting for.
    awaited: Vec<String>,
}

impl Unexpected {
    /// The index in `tokens` of the token that does not fit. They may be marked otherwise than `self.tokens`.
    pub fn index_in(&self, tokens: &Tokens) -> usize {
        tokens.partition_point(|token| token.1.start < self.at)
    }

    /// All the terminals that would have fitted. The grammar may finish an operand on seeing a token, and only then
    /// find that token wrong, when it has forgotten the operators. So it is asked again, with one that it never takes.
    pub fn expected<T: Phrase>(&self, text: &str, limits: &Limits) -> Vec<String> {
        let mut tokens = self.tokens[..self.index_in(&self.tokens)].to_vec();
        tokens.push((Token::Unknown, Span::new(self.at, self.at)));
        match run_grammar::<T>(text, tokens, limits) {
            Err(Failure::Unexpected(exact)) => exact.awaited,
            _ => self.awaited.clone(),
        }
    }
}

/// The first parenthesis that nests deeper than a term may.
fn too_deep(tokens: &Tokens) -> Option<Span> {
    let mut depth = 0u32;
    for &(token, span) in tokens {
        match token {
            Token::Open | Token::OpenCondition => depth += 1,
            Token::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Some(span);
        }
    }
    None
}

/// Reads `tokens` in the current format, and as the earlier formats read them if that differs. If only an earlier
/// format can read them, the result is the latest such reading.
pub fn read<T: Phrase>(text: &str, tokens: &Tokens, limits: &Limits) -> Result<Parsed<T>, Failure> {
    if !context::has_two_readings(text, tokens) {
        let mut tokens = tokens.to_vec();
        context::refine(text, &mut tokens);
        return run_grammar(text, tokens, limits);
    }
    let earlier = |tokens: Option<Vec<_>>| run_grammar(text, tokens?, limits).ok().map(Box::new);
    let in_format_1 = earlier(context::as_in_format_1(tokens));
    let in_format_2 = earlier(context::as_in_format_2(text, tokens));
    match run_grammar(text, context::as_today(text, tokens), limits) {
        Ok(parsed) => Ok(Parsed {
            in_format_1,
            in_format_2,
            ..parsed
        }),
        Err(failure) => in_format_2
            .or(in_format_1)
            .map(|parsed| *parsed)
            .ok_or(failure),
    }
}

/// Runs the grammar on `tokens`, which are refined already, within `limits`.
fn run_grammar<T: Phrase>(
    text: &str,
    tokens: Vec<(Token, Span)>,
    limits: &Limits,
) -> Result<Parsed<T>, Failure> {
    let span = extent(&tokens);
    let stopped = |at, stop| Failure::Stopped(Diagnostic::stopped(at, &stop));
    if let Some(at) = too_deep(&tokens) {
        return Err(stopped(at, Stop::TooLarge(TOO_DEEP)));
    }
    let mut reader = Reader::new(text);
    let start = (span.start, Token::Start(T::START), span.start);
    let rest = tokens.iter().map(|&(token, span)| {
        budget::spend(10);
        (span.start, token, span.end)
    });
    let stream = std::iter::once(start).chain(rest);
    let parse = || grammar::InputParser::new().parse(&mut reader, stream);
    let (at, awaited) = match budget::run(limits, parse).map_err(|stop| stopped(span, stop))? {
        Ok(input) => {
            return Ok(Parsed {
                value: T::take(input).expect("the start token decides what is read"),
                span,
                tests: reader.tests,
                in_format_1: None,
                in_format_2: None,
            });
        }
        Err(ParseError::UnrecognizedToken { token, expected }) => (token.0, expected),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (span.end, expected),
        Err(ParseError::ExtraToken { token }) => (token.0, Vec::new()),
        Err(_) => (span.start, Vec::new()),
    };
    Err(Failure::Unexpected(Unexpected {
        tokens,
        at,
        awaited,
    }))
}
