//! Runs the grammar, on the statements of a file or on one argument.

use lalrpop_util::ParseError;

use super::ast::{self, Parsed, Spanned};
use super::lexer::{Entry, KEYWORDS, Token, normal_name, normal_number, tokens};
use super::{Diagnostic, Span, grammar, hints};
use crate::base::budget::{self, Limits, Stop};
use crate::base::{Map, Name, Set};
use crate::term::{MAX_DEPTH, TOO_DEEP};
use crate::weight::{Field, Rational};

/// The words that begin a statement.
pub const STATEMENTS: [&str; 10] = [
    "import", "action", "param", "dist", "test", "expr", "let", "system", "theorem", "refute",
];

/// The state of the grammar's actions.
pub struct Reader<'t> {
    text: &'t str,
    names: Map<&'t str, Name>,
    tests: Set<Name>,
}

impl Reader<'_> {
    pub(super) fn name(&mut self, start: u32, end: u32) -> Name {
        let text = Span::new(start, end).of(self.text);
        self.names
            .entry(text)
            .or_insert_with(|| Name::new(&normal_name(text)))
            .clone()
    }

    pub(super) fn test(&mut self, start: u32, end: u32) -> Name {
        let name = self.name(start, end);
        self.tests.insert(name.clone());
        name
    }

    pub(super) fn number(&self, span: Span) -> ast::Number {
        let unusual = || {
            let text = normal_number(span.of(self.text));
            let (top, bottom) = text.split_once('/').unwrap_or((&text, "1"));
            Rational::parse(top)?.over(&Rational::parse(bottom)?)
        };
        Spanned {
            value: Rational::parse(span.of(self.text))
                .or_else(unusual)
                .unwrap_or_else(Rational::zero),
            span,
        }
    }

    pub(super) fn string(&self, span: Span) -> Spanned<String> {
        let mut inside = span.of(self.text).chars();
        inside.next();
        inside.next_back();
        Spanned {
            value: inside.as_str().to_owned(),
            span,
        }
    }
}

/// Something that the grammar can read by itself.
pub trait Phrase: Sized {
    /// What to ask the grammar for.
    const START: Entry;
    /// Takes it out of what the grammar returns.
    fn take(input: Input) -> Option<Self>;
}

macro_rules! phrases {
    ($($variant:ident($kind:ty)),*) => {
        /// What the grammar returns.
        pub enum Input { $($variant($kind)),* }
        $(impl Phrase for $kind {
            const START: Entry = Entry::$variant;
            fn take(input: Input) -> Option<Self> {
                if let Input::$variant(value) = input { Some(value) } else { None }
            }
        })*
    };
}

phrases!(
    Statement(ast::StatementKind),
    Goal(Box<ast::Goal>),
    Expr(ast::Expr),
    Step(Box<ast::Step>),
    Justification(ast::Justification),
    Weight(ast::Weight),
    Event(ast::Event),
    Pattern(ast::Pattern)
);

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

fn too_deep(tokens: &[(Token, Span)]) -> Option<Span> {
    let mut depth = 0u32;
    let passes = |(token, _): &&(Token, Span)| {
        depth = (depth + u32::from(*token == Token::Open))
            .saturating_sub((*token == Token::Close).into());
        depth > MAX_DEPTH
    };
    tokens.iter().find(passes).map(|token| token.1)
}

fn read<T: Phrase>(
    text: &str,
    tokens: &[(Token, Span)],
    limits: &Limits,
) -> Result<Parsed<T>, SyntaxError> {
    let span = tokens
        .first()
        .zip(tokens.last())
        .map_or(Span::default(), |(first, last)| first.1.to(last.1));
    let first = tokens.first().map(|token| token.0);
    let fail = |diagnostics, unfinished| SyntaxError {
        span,
        diagnostics,
        unfinished,
        declares: declared(text, tokens),
        first,
    };
    if let Some(at) = too_deep(tokens) {
        return Err(fail(
            vec![Diagnostic::stopped(at, &Stop::TooLarge(TOO_DEEP))],
            false,
        ));
    }
    let mut reader = Reader {
        text,
        names: Map::default(),
        tests: Set::default(),
    };
    let stream = tokens.iter().map(|&(token, span)| {
        budget::spend(10);
        (span.start, token, span.end)
    });
    let stream = std::iter::once((span.start, Token::Start(T::START), span.start)).chain(stream);
    let (at, expected) = match budget::run(limits, || {
        grammar::InputParser::new().parse(&mut reader, stream)
    }) {
        Ok(Ok(input)) => {
            let value = T::take(input).expect("the start token decides what is read");
            return Ok(Parsed {
                value,
                span,
                tests: reader.tests,
            });
        }
        Err(stop) => return Err(fail(vec![Diagnostic::stopped(span, &stop)], false)),
        Ok(Err(ParseError::UnrecognizedToken { token, expected })) => (token.0, expected),
        Ok(Err(ParseError::UnrecognizedEof { expected, .. })) => (span.end, expected),
        Ok(Err(ParseError::ExtraToken { token })) => (token.0, Vec::new()),
        Ok(Err(_)) => (span.start, Vec::new()),
    };
    let index = tokens.partition_point(|token| token.1.start < at);
    Err(fail(
        hints::explain(text, tokens, index, &expected),
        index == tokens.len(),
    ))
}

fn declared(text: &str, tokens: &[(Token, Span)]) -> Vec<Name> {
    let name = |(token, span): &(Token, Span)| {
        (*token == Token::Name).then(|| Name::new(&normal_name(span.of(text))))
    };
    match tokens.first() {
        Some((Token::Action | Token::Param | Token::Dist | Token::Test | Token::Expr, _)) => {
            tokens.iter().filter_map(name).collect()
        }
        Some((Token::System, _)) => tokens
            .windows(2)
            .filter(|pair| pair[1].0 == Token::Equals)
            .filter_map(|pair| name(&pair[0]))
            .collect(),
        _ => tokens.get(1).and_then(name).into_iter().collect(),
    }
}

fn code(text: &str) -> Vec<(Token, Span)> {
    let mut tokens = tokens(text);
    tokens.retain(|token| token.0 != Token::Comment);
    tokens
}

/// Reads all of `text` from the offset `from` as one phrase.
pub fn phrase<T: Phrase>(text: &str, from: usize) -> Result<Parsed<T>, SyntaxError> {
    let mut tokens = code(text);
    tokens.retain(|token| token.1.start as usize >= from);
    read(text, &tokens, &Limits::default())
}

/// Where each statement starts, as indices into `tokens`.
pub fn statement_starts(text: &str, tokens: &[(Token, Span)]) -> Vec<usize> {
    let (mut starts, mut proofs) = (Vec::new(), 0u32);
    for (index, &(token, span)) in tokens.iter().enumerate() {
        let begins = match token {
            Token::Let | Token::System => proofs == 0,
            Token::Import
            | Token::Action
            | Token::Param
            | Token::Dist
            | Token::Test
            | Token::Expr => true,
            Token::Theorem | Token::Refute => true,
            // `Theorem t` is a mistake of its own, and no fault of the statement before it.
            Token::Name if span.end - span.start > 2 => {
                STATEMENTS
                    .iter()
                    .any(|word| word.eq_ignore_ascii_case(span.of(text)))
                    && matches!(
                        tokens.get(index + 1),
                        Some((Token::Name | Token::String, _))
                    )
            }
            _ => false,
        };
        // A keyword where a name belongs is an error in this statement, not the start of another.
        let needs_name = index > 0
            && match tokens[index - 1].0 {
                Token::Theorem | Token::Refute | Token::Let | Token::Fix => {
                    matches!(
                        tokens.get(index + 1),
                        Some((Token::Colon | Token::Equals | Token::Dot, _))
                    )
                }
                Token::Action
                | Token::Param
                | Token::Dist
                | Token::Test
                | Token::Expr
                | Token::Comma => !text[tokens[index - 1].1.end as usize..span.start as usize]
                    .contains(['\n', '\r']),
                _ => false,
            };
        if index == 0 || (begins && !needs_name) {
            starts.push(index);
            proofs = 0;
        }
        proofs = (proofs + u32::from(token == Token::Proof))
            .saturating_sub((token == Token::Qed).into());
    }
    starts
}

/// Reads each statement of `text` by itself.
pub fn statements(text: &str, limits: &Limits) -> Vec<Result<ast::Statement, SyntaxError>> {
    let tokens = code(text);
    let starts = statement_starts(text, &tokens);
    let ends = starts.iter().skip(1).copied().chain([tokens.len()]);
    budget::on_deep_stack(|| {
        starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| read(text, &tokens[start..end], limits))
            .collect()
    })
}

/// Whether `word` cannot be a name.
pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.0 == word)
}
