//! What the parser makes: the text as written, with no name resolved.

use std::sync::Arc;

use super::Span;
use crate::base::{Name, Set, drop_deep};
use crate::weight::Rational;

/// A value and where it was written.
#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

pub type Ident = Spanned<Name>;
pub type Number = Spanned<Rational>;
pub type Expr = Tree<ExprKind>;
pub type Condition = Tree<ConditionKind>;
pub type Weight = Tree<WeightKind>;
pub type Justification = Tree<JustificationKind>;
pub type Event = Tree<EventKind>;
pub type Pattern = Tree<PatternKind>;
/// The low and the high end, each with whether it is closed.
pub type Interval = [(Weight, bool); 2];
/// Whether a count below, at and above a number passes.
pub type Comparison = [bool; 3];

/// A node of a syntax tree, which may be very deep.
#[derive(Debug)]
pub struct Tree<T> {
    pub span: Span,
    /// `None` only while it is dropped.
    kind: Option<Box<T>>,
}

impl<T> Tree<T> {
    /// The node written from `start` to `end`.
    pub fn new(start: u32, kind: T, end: u32) -> Self {
        Self {
            span: Span::new(start, end),
            kind: Some(Box::new(kind)),
        }
    }

    /// The node of a binary operator.
    pub fn joining(left: Self, right: Self, kind: impl FnOnce(Self, Self) -> T) -> Self {
        let (start, end) = (left.span.start, right.span.end);
        Self::new(start, kind(left, right), end)
    }

    /// The same node, with its parentheses.
    pub fn widened(mut self, start: u32, end: u32) -> Self {
        self.span = Span::new(start, end);
        self
    }

    /// What kind of node it is.
    pub fn kind(&self) -> &T {
        self.kind
            .as_ref()
            .expect("a tree loses its node only when dropped")
    }
}

impl<T> Drop for Tree<T> {
    fn drop(&mut self) {
        drop_deep(self.kind.take());
    }
}

/// The forms of an expression.
#[derive(Debug)]
pub enum ExprKind {
    Skip,
    Fail,
    Name(Name),
    Call(Ident, Vec<Weight>, Vec<Expr>),
    Test(Condition),
    Amp(Expr, Expr),
    Seq(Expr, Expr),
    Choice(Expr, Weight, Expr),
    /// `e + f`, which is an error.
    Plus(Expr, Span, Expr),
    Copies(Number, Expr),
    Power(Expr, Number),
    Star(Expr),
    If(Condition, Expr, Expr),
    While(Condition, Expr),
    Fix(Ident, Expr),
    Rec(Vec<(Ident, Expr)>, Option<Ident>),
    Mixture(Vec<(Expr, Weight)>),
    All(Vec<Expr>),
}

/// The forms of a condition.
#[derive(Debug)]
pub enum ConditionKind {
    Constant(bool),
    Test(Name),
    Not(Condition),
    And(Condition, Condition),
    Or(Condition, Condition),
}

/// The forms of a weight.
#[derive(Debug)]
pub enum WeightKind {
    Number(Rational),
    Name(Name),
    Negative(Weight),
    Sum(Weight, Weight),
    Difference(Weight, Weight),
    Product(Weight, Weight),
    Quotient(Weight, Weight),
    Power(Weight, Weight),
}

impl From<Number> for Weight {
    fn from(number: Number) -> Self {
        Self::new(
            number.span.start,
            WeightKind::Number(number.value),
            number.span.end,
        )
    }
}

/// The forms of an event, for `prob`.
#[derive(Debug)]
pub enum EventKind {
    Certain,
    /// `count(word) >= n`
    Count(Ident, Expr, Comparison, Number),
    Not(Event),
    And(Event, Event),
    Or(Event, Event),
}

/// The forms of a pattern, for `expect`.
#[derive(Debug)]
pub enum PatternKind {
    Skip,
    Action(Name),
    Seq(Pattern, Pattern),
    Either(Pattern, Pattern),
    Star(Pattern),
    Power(Pattern, Number),
}

/// `left = right`.
#[derive(Debug)]
pub struct Equation {
    pub left: Expr,
    pub right: Expr,
}

impl Equation {
    /// Both sides.
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }
}

/// An equation to prove, with its hypotheses and its proof.
#[derive(Debug)]
pub struct Goal {
    pub equation: Equation,
    pub given: Vec<(Ident, Equation)>,
    pub proof: Justification,
}

/// The forms of a justification.
#[derive(Debug)]
pub enum JustificationKind {
    /// Nothing is written, which means `auto`.
    Omitted,
    /// `name`, `name(J)`, or a list of those.
    Cited(Vec<Citation>),
    /// `name { l = r, … }`
    Certified(Ident, Vec<Equation>),
    /// `name[h1, …]`
    Premises(Ident, Vec<Ident>),
    /// `proof … qed`
    Block(Vec<Line>),
}

/// A name in a justification, and the justifications in parentheses after it.
#[derive(Debug)]
pub struct Citation {
    pub name: Ident,
    pub arguments: Vec<Justification>,
}

/// One item between `proof` and `qed`.
#[derive(Debug)]
pub enum Line {
    Definition(Definition),
    Have(Ident, Equation, Justification),
    Step(Step),
}

/// `= term by J`
#[derive(Debug)]
pub struct Step {
    pub term: Expr,
    pub by: Justification,
}

/// `let name[weights](exprs) = body`
#[derive(Debug)]
pub struct Let {
    pub name: Ident,
    pub weights: Vec<Ident>,
    pub exprs: Vec<Ident>,
    pub body: Expr,
}

/// A statement that gives names to terms.
#[derive(Debug)]
pub enum Definition {
    /// Shared, because one with arguments is expanded again at each use.
    Let(Arc<Let>),
    System(Vec<(Ident, Expr)>),
}

impl Definition {
    /// A `let`.
    pub fn let_(name: Ident, weights: Vec<Ident>, exprs: Vec<Ident>, body: Expr) -> Self {
        Self::Let(Arc::new(Let {
            name,
            weights,
            exprs,
            body,
        }))
    }
}

/// The forms of a statement.
#[derive(Debug)]
pub enum StatementKind {
    Import(Spanned<String>),
    ImportBuiltIn(Ident),
    Actions(Vec<Ident>),
    Params(Vec<Ident>, Option<Interval>),
    Dist(Vec<Ident>),
    Tests(Vec<Ident>),
    Exprs(Vec<Ident>, Option<Ident>),
    Definition(Definition),
    Theorem(Ident, Box<Goal>),
    /// With the word `depth` and the number after it.
    Refute(Ident, Equation, Option<(Ident, Number)>),
}

/// Something parsed, with the names that it uses in conditions.
#[derive(Debug)]
pub struct Parsed<T> {
    pub value: T,
    pub span: Span,
    pub tests: Set<Name>,
}

/// A statement of a file.
pub type Statement = Parsed<StatementKind>;
