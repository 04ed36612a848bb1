//! What the actions of the grammar work with, and what they return.

use super::Span;
use super::ast::{self, Operator, Spanned, ValueKind};
use super::lexer::{normal_name, normal_number};
use super::token::StartSymbol;
use crate::base::{Map, Name, Set};
use crate::weight::{Field, Rational};

/// The state of the grammar's actions.
pub struct Reader<'t> {
    text: &'t str,
    names: Map<&'t str, Name>,
    /// The names that were used as conditions.
    pub(super) tests: Set<Name>,
}

impl<'t> Reader<'t> {
    /// A reader for the tokens of `text`, which has seen no name yet.
    pub(super) fn new(text: &'t str) -> Self {
        Self {
            text,
            names: Map::default(),
            tests: Set::default(),
        }
    }

    /// The name that is written from `start` to `end`, in its normal spelling.
    pub(super) fn name(&mut self, start: u32, end: u32) -> Name {
        let text = Span::new(start, end).of(self.text);
        self.names
            .entry(text)
            .or_insert_with(|| Name::new(&normal_name(text)))
            .clone()
    }

    /// Notes that `value` stands where a condition does.
    pub(super) fn condition(&mut self, value: ast::Value) -> ast::Value {
        if let ValueKind::Name(name) = value.kind() {
            self.tests.insert(name.clone());
        }
        value
    }

    /// Two conditions, joined by `and`, `or` or `xor`.
    pub(super) fn connected(
        &mut self,
        c: ast::Value,
        operator: Operator,
        d: ast::Value,
    ) -> ast::Value {
        ast::Value::binary(self.condition(c), operator, self.condition(d))
    }

    /// The number that is written at `span`.
    pub(super) fn number(&self, span: Span) -> ast::Number {
        let text = span.of(self.text);
        let value = Rational::parse(text).or_else(|| unusual_number(text));
        Spanned {
            value: value.unwrap_or_else(Rational::zero),
            span,
        }
    }

    /// The text between the quotation marks of the string at `span`.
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

/// The value of a number that is not written in ASCII, such as `½` or `²`.
fn unusual_number(text: &str) -> Option<Rational> {
    let text = normal_number(text);
    let (top, bottom) = text.split_once('/').unwrap_or((&text, "1"));
    Rational::parse(top)?.over(&Rational::parse(bottom)?)
}

/// Something that the grammar can read by itself.
pub trait Phrase: Sized {
    /// What to ask the grammar for.
    const START: StartSymbol;
    /// Takes the phrase out of what the grammar returns; `None` if that is another kind of phrase.
    fn take(input: Input) -> Option<Self>;
}

macro_rules! phrases {
    ($($variant:ident($kind:ty)),*) => {
        /// What the grammar returns.
        pub enum Input { $($variant($kind)),* }
        $(impl Phrase for $kind {
            const START: StartSymbol = StartSymbol::$variant;
            fn take(input: Input) -> Option<Self> {
                if let Input::$variant(value) = input { Some(value) } else { None }
            }
        })*
    };
}

phrases!(
    Statement(ast::StatementKind),
    Goal(Box<ast::Goal>),
    Assuming(Box<ast::Assuming>),
    Expr(ast::Expr),
    Step(Box<ast::Step>),
    Justification(ast::Justification),
    Value(ast::Value),
    Query(ast::Query),
    Costs(ast::Costs),
    Pattern(ast::Pattern)
);
