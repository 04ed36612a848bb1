//! Runs the grammar, on the statements of a file or on one argument.

use lalrpop_util::ParseError;

use super::ast::{self, Parsed};
use super::lexer::{Token, code, normal_name};
pub use super::reader::Phrase;
use super::reader::Reader;
pub use super::token::{STATEMENTS, is_keyword};
use super::{Diagnostic, Span, context, grammar, hints};
use crate::base::Name;
use crate::base::budget::{self, Limits, Stop};
use crate::term::{MAX_DEPTH, TOO_DEEP};

/// Why a text does not parse.
#[derive(Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub diagnostics: Vec<Diagnostic>,
    /// The text stops too soon, and more could complete it.
    pub unfinished: bool,
    /// The names it seems to declare, so that their uses need not be reported too.
    pub declares: Vec<Name>,
    /// Its first token, which says what it was meant as.
    pub first: Option<Token>,
}

impl SyntaxError {
    fn new(text: &str, tokens: &[(Token, Span)], diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            span: extent(tokens),
            diagnostics,
            unfinished: false,
            declares: declared(text, tokens),
            first: tokens.first().map(|token| token.0),
        }
    }
}

fn extent(tokens: &[(Token, Span)]) -> Span {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.1.to(last.1),
        _ => Span::default(),
    }
}

/// The first parenthesis that nests deeper than a term may.
fn too_deep(tokens: &[(Token, Span)]) -> Option<Span> {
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

/// Reads `tokens` as they are read today, and as format 1 read them if that differs.
fn read<T: Phrase>(
    text: &str,
    tokens: &mut [(Token, Span)],
    limits: &Limits,
) -> Result<Parsed<T>, SyntaxError> {
    if !context::has_two_readings(text, tokens) {
        context::refine(text, tokens);
        return run_grammar(text, tokens, limits);
    }
    let earlier =
        context::as_in_format_1(tokens).and_then(|tokens| run_grammar(text, &tokens, limits).ok());
    match run_grammar(text, &context::as_today(text, tokens), limits) {
        Ok(parsed) => Ok(Parsed {
            in_format_1: earlier.map(Box::new),
            ..parsed
        }),
        Err(error) => earlier.ok_or(error),
    }
}

fn run_grammar<T: Phrase>(
    text: &str,
    tokens: &[(Token, Span)],
    limits: &Limits,
) -> Result<Parsed<T>, SyntaxError> {
    let span = extent(tokens);
    let stopped = |at, stop| SyntaxError::new(text, tokens, vec![Diagnostic::stopped(at, &stop)]);
    if let Some(at) = too_deep(tokens) {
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
    let (at, expected) = match budget::run(limits, parse).map_err(|stop| stopped(span, stop))? {
        Ok(input) => {
            return Ok(Parsed {
                value: T::take(input).expect("the start token decides what is read"),
                span,
                tests: reader.tests,
                in_format_1: None,
            });
        }
        Err(ParseError::UnrecognizedToken { token, expected }) => (token.0, expected),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (span.end, expected),
        Err(ParseError::ExtraToken { token }) => (token.0, Vec::new()),
        Err(_) => (span.start, Vec::new()),
    };
    let index = tokens.partition_point(|token| token.1.start < at);
    let diagnostics = hints::explain(text, tokens, index, &expected);
    Err(SyntaxError {
        unfinished: index == tokens.len(),
        ..SyntaxError::new(text, tokens, diagnostics)
    })
}

/// The names that a statement which does not parse seems to declare.
fn declared(text: &str, tokens: &[(Token, Span)]) -> Vec<Name> {
    let followed_by = |next: &[Token]| -> Vec<_> {
        let pairs = tokens.windows(2).filter(|pair| next.contains(&pair[1].0));
        pairs.map(|pair| pair[0]).collect()
    };
    let candidates = match tokens.first().map(|token| token.0) {
        Some(Token::Action | Token::Param | Token::Dist | Token::Test | Token::Expr) => {
            tokens.to_vec()
        }
        Some(Token::System | Token::Const) => followed_by(&[Token::Equals]),
        Some(Token::Var) => followed_by(&[Token::Comma, Token::Colon, Token::OpenSquare]),
        _ => Vec::from_iter(tokens.get(1).copied()),
    };
    candidates
        .into_iter()
        .filter(|(token, _)| matches!(token, Token::Name | Token::Function))
        .map(|(_, span)| Name::new(&normal_name(span.of(text))))
        .collect()
}

/// Reads all of `text` from the offset `from` as one phrase.
pub fn phrase<T: Phrase>(text: &str, from: usize) -> Result<Parsed<T>, SyntaxError> {
    let mut tokens = code(text);
    tokens.retain(|token| token.1.start as usize >= from);
    read(text, &mut tokens, &Limits::default())
}

/// Whether the token at `index` is like the first word of `Theorem t`. That is a mistake of its own, and no fault
/// of the statement before it.
fn is_miscased_start(text: &str, tokens: &[(Token, Span)], index: usize) -> bool {
    let is_reserved =
        |start: &&str| start.eq_ignore_ascii_case(tokens[index].1.of(text)) && is_keyword(start);
    matches!(
        tokens.get(index + 1),
        Some((Token::Name | Token::String, _))
    ) && STATEMENTS.iter().any(is_reserved)
}

/// Whether a name belongs at `index`. A keyword there is an error in this statement, not the start of another.
fn needs_name(text: &str, tokens: &[(Token, Span)], index: usize) -> bool {
    let (before, before_span) = tokens[index - 1];
    match before {
        Token::Theorem | Token::Refute | Token::Let | Token::Fix => {
            let after = tokens.get(index + 1);
            matches!(after, Some((Token::Colon | Token::Equals | Token::Dot, _)))
        }
        Token::Action | Token::Param | Token::Dist | Token::Test | Token::Expr | Token::Comma => {
            let gap = Span::new(before_span.end, tokens[index].1.start);
            !gap.of(text).contains(['\n', '\r'])
        }
        _ => false,
    }
}

/// Where each statement starts, as indices into `tokens`.
pub fn statement_starts(text: &str, tokens: &[(Token, Span)]) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut open_proofs = 0u32;
    for (index, &(token, _)) in tokens.iter().enumerate() {
        let begins = match token {
            Token::Let | Token::System => open_proofs == 0,
            Token::Name => is_miscased_start(text, tokens, index),
            _ => token.starts_statement(),
        };
        if index == 0 || (begins && !needs_name(text, tokens, index)) {
            starts.push(index);
            open_proofs = 0;
        }
        match token {
            Token::Proof => open_proofs += 1,
            Token::Qed => open_proofs = open_proofs.saturating_sub(1),
            _ => {}
        }
    }
    starts
}

/// Reads each statement of `text` by itself.
pub fn statements(text: &str, limits: &Limits) -> Vec<Result<ast::Statement, SyntaxError>> {
    let mut tokens = code(text);
    let starts = statement_starts(text, &tokens);
    let ends = starts.iter().skip(1).copied().chain([tokens.len()]);
    budget::on_deep_stack(|| {
        starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| read(text, &mut tokens[start..end], limits))
            .collect()
    })
}
