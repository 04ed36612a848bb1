//! What the parser makes: the text as written, with no name resolved.

use std::ops::Deref;
use std::sync::Arc;

use super::Span;
use crate::base::{Name, Set, drop_deep};
pub use crate::term::Operator;
use crate::weight::Rational;

/// A value and where it was written.
#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// A name, and where it was written.
pub type Ident = Spanned<Name>;
/// A number, and where it was written.
pub type Number = Spanned<Rational>;
/// An expression, which stands for a program.
pub type Expr = Tree<ExprKind>;
/// A weight, a condition, an index or a value to assign: they share one grammar.
pub type Value = Tree<ValueKind>;
/// A number about a program: `prob(…)`, `expect(…)` or `cost(…)`.
pub type Quantity = Tree<QuantityKind>;
/// The actions that `cost` charges for, each with its cost.
pub type Costs = Vec<(Pattern, Value)>;
/// The proof of a claim or of a step: what follows `by`, or a block from `proof` to `qed`.
pub type Justification = Tree<JustificationKind>;
/// A condition on how many outputs match some patterns, such as `count(a) = 1`.
pub type Event = Tree<EventKind>;
/// A regular pattern of words, such as `_*;hit`.
pub type Pattern = Tree<PatternKind>;
/// The range of a parameter: its low and its high end, each with whether it is closed.
pub type Interval = [(Value, bool); 2];
/// A comparison, as whether it holds when its left side is less than, equal to and greater than its right. So `<=` is
/// `[true, true, false]`.
pub type Comparison = [bool; 3];

/// A node of a syntax tree, with its span.
///
/// A tree may be too deep for the usual recursive drop, so the node is taken out and dropped by `drop_deep`. The
/// `Option` is `None` only then.
#[derive(Debug)]
pub struct Tree<T: 'static>(Option<Box<Spanned<T>>>);

// A large text is mostly these nodes, so the rare forms that would make them larger are boxed.
const _: () = assert!(size_of::<Spanned<ExprKind>>() <= 48);
const _: () = assert!(size_of::<Spanned<ValueKind>>() <= 48);

impl<T> Tree<T> {
    /// The node written from `start` to `end`.
    pub fn new(start: u32, value: T, end: u32) -> Self {
        let span = Span::new(start, end);
        Self(Some(Box::new(Spanned { value, span })))
    }

    /// The node of a binary operator.
    pub fn joining(left: Self, right: Self, kind: impl FnOnce(Self, Self) -> T) -> Self {
        let (start, end) = (left.span.start, right.span.end);
        Self::new(start, kind(left, right), end)
    }

    /// The node with its span widened to take in the parentheses around it.
    pub fn widened(mut self, start: u32, end: u32) -> Self {
        if let Some(node) = &mut self.0 {
            node.span = Span::new(start, end);
        }
        self
    }

    /// What kind of node it is.
    pub fn kind(&self) -> &T {
        &self.value
    }
}

impl<T> Deref for Tree<T> {
    type Target = Spanned<T>;

    fn deref(&self) -> &Spanned<T> {
        let node = self.0.as_ref();
        node.expect("a tree loses its node only when dropped")
    }
}

impl<T> Drop for Tree<T> {
    fn drop(&mut self) {
        drop_deep(self.0.take());
    }
}

/// `name[values](exprs)`: an indexed action or cell, or a use of an abbreviation or a built-in such as `uniform`.
#[derive(Debug)]
pub struct Call {
    pub name: Ident,
    pub values: Vec<Value>,
    pub exprs: Vec<Each<Expr>>,
}

/// The forms of an expression.
#[derive(Debug)]
pub enum ExprKind {
    Skip,
    Fail,
    /// `0` for `fail`, or `1` for `skip`.
    Number(Number),
    Name(Name),
    Call(Box<Call>),
    /// `assert(c)`, `!t`, `(c and d)`, `true` or `false`. A bare test `t` is a `Name`.
    Test(Value),
    Amp(Expr, Expr),
    Seq(Expr, Expr),
    /// `e +[w] f`
    Choice(Expr, Value, Expr),
    /// `3e`, for `e & e & e`.
    Copies(Box<Number>, Expr),
    /// `e^3`, for `e;e;e`.
    Power(Expr, Value),
    Star(Expr),
    If(Value, Expr, Option<Expr>),
    While(Value, Expr),
    For(Box<Loop>, Expr),
    Fix(Ident, Expr),
    /// `rec { x = e, y = f }`, with the variable of a `.y` after it if there is one.
    Rec(Vec<(Ident, Expr)>, Option<Ident>),
    /// `choice(e: w, …)`
    Mixture(Vec<Each<(Expr, Value)>>),
    /// `&(e, …)`
    All(Vec<Each<Expr>>),
    Hide(Vec<Indexed>, Expr),
    /// `x := v`, or `(x, y) := (v, w)`.
    Assign(Box<[Indexed]>, Box<[Value]>),
    Local(Vec<Binding>, Expr),
}

/// The forms of a value.
#[derive(Debug)]
pub enum ValueKind {
    Number(Rational),
    /// `1e-3`, as the number and the exponent.
    Scaled(Rational, Ident),
    Truth(bool),
    Name(Name),
    /// `deck[i]`
    Index(Box<Indexed>),
    Negative(Value),
    Not(Value),
    Binary(Operator, Value, Value),
    If(Value, Value, Value),
    /// `min(x, 3)`
    Apply(Ident, Box<[Each<Value>]>),
    /// `uniform(1..6)`
    ApplyToRange(Ident, Range),
    /// `choice(1: 1/3, 2: 2/3)`
    Mixture(Vec<Each<(Value, Value)>>),
    /// `[1, 2, 3]`, for the cells of an array.
    List(Vec<Each<Value>>),
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        let Span { start, end } = number.span;
        Self::new(start, ValueKind::Number(number.value), end)
    }
}

impl Value {
    /// `left operator right`.
    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        Self::joining(left, right, |v, w| ValueKind::Binary(operator, v, w))
    }
}

/// `name[i, j]`, or just `name`.
#[derive(Debug)]
pub struct Indexed {
    pub name: Ident,
    pub indices: Vec<Value>,
    pub span: Span,
}

/// `low..high`
#[derive(Debug)]
pub struct Range {
    pub low: Value,
    pub high: Value,
}

impl Range {
    /// The span that covers both ends, in whichever order they are written.
    pub fn span(&self) -> Span {
        let (low, high) = (self.low.span, self.high.span);
        low.min(high).to(low.max(high))
    }
}

/// `for name in range if filter`
#[derive(Debug)]
pub struct Loop {
    pub name: Ident,
    pub range: Range,
    /// Whether it is written `high downto low`.
    pub descends: bool,
    pub filter: Option<Value>,
}

/// An item of a list, once for each turn of its loops.
///
/// In `&(out[i] for i in 1..3, done)`, the first item has one loop and the second has none.
#[derive(Debug)]
pub struct Each<T> {
    pub item: T,
    pub loops: Vec<Loop>,
}

/// What a variable ranges over.
#[derive(Debug)]
pub enum Type {
    /// A type that is not written as a range. The grammar takes any value here, but only the name `bool` is valid.
    Named(Value),
    Range(Range),
}

/// A variable in a declaration, with the range of each index if it is an array.
#[derive(Debug)]
pub struct Declared {
    pub name: Ident,
    pub dimensions: Vec<Range>,
}

/// `x := v` or `x : type := v`, after `local`.
#[derive(Debug)]
pub struct Binding {
    pub variable: Declared,
    pub type_: Option<Type>,
    pub value: Value,
}

/// The forms of an event, for `prob`.
#[derive(Debug)]
pub enum EventKind {
    Certain,
    /// `count(pattern) >= n`
    Count(Ident, Pattern, Comparison, Value),
    Not(Event),
    And(Event, Event),
    Or(Event, Event),
}

/// `event`, or `event given event`.
#[derive(Debug)]
pub struct Query {
    pub event: Event,
    pub given: Option<Event>,
}

/// The forms of a pattern.
#[derive(Debug)]
pub enum PatternKind {
    Skip,
    Action(Name),
    /// An indexed action, or an abbreviation with arguments.
    Call(Box<Call>),
    Seq(Pattern, Pattern),
    Either(Pattern, Pattern),
    Star(Pattern),
    Power(Pattern, Value),
}

/// The forms of a quantity.
#[derive(Debug)]
pub enum QuantityKind {
    Prob(Expr, Query),
    Expect(Expr, Pattern),
    Cost(Expr, Costs),
}

impl Quantity {
    /// The program that the quantity is about.
    pub fn program(&self) -> &Expr {
        use QuantityKind::{Cost, Expect, Prob};
        let (Prob(program, _) | Expect(program, _) | Cost(program, _)) = self.kind();
        program
    }
}

/// What a quantity is compared with.
#[derive(Debug)]
pub enum Amount {
    Quantity(Quantity),
    Value(Value),
}

/// `quantity op amount`
#[derive(Debug)]
pub struct Measure {
    pub left: Quantity,
    pub comparison: Comparison,
    pub right: Amount,
}

/// `left = right`.
#[derive(Debug)]
pub struct Equation {
    pub left: Expr,
    pub right: Expr,
}

impl Equation {
    /// The span from the left side to the right side.
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }
}

/// An equation after `given`.
#[derive(Debug)]
pub struct Hypothesis {
    pub name: Option<Ident>,
    pub equation: Equation,
}

/// An expression, and the hypotheses under which it is to be simplified.
#[derive(Debug)]
pub struct Assuming {
    pub expr: Expr,
    pub given: Vec<Hypothesis>,
}

/// An equation to refute.
#[derive(Debug)]
pub struct Denial {
    pub equation: Equation,
    /// The condition on the initial stores, if there is one.
    pub from: Option<Value>,
    pub given: Vec<Hypothesis>,
    /// The word `depth`, and the number after it.
    pub depth: Option<(Ident, Value)>,
}

/// The name of a claim, and the loops that make it a family.
#[derive(Debug)]
pub struct Heading {
    pub name: Ident,
    pub loops: Vec<Loop>,
}

/// An equation to prove, with its hypotheses and its proof.
#[derive(Debug)]
pub struct Goal {
    pub equation: Equation,
    /// The condition on the initial stores, if there is one.
    pub from: Option<Value>,
    pub given: Vec<Hypothesis>,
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
    /// A `let`. It is shared, because one with arguments is expanded again at each use.
    Let(Arc<Let>),
    System(Vec<(Ident, Expr)>),
}

impl Let {
    /// Whether it takes any argument, of either kind.
    pub fn has_arguments(&self) -> bool {
        !self.weights.is_empty() || !self.exprs.is_empty()
    }
}

impl Definition {
    /// The names that it defines.
    pub fn names(&self) -> Vec<&Ident> {
        match self {
            Self::Let(written) => vec![&written.name],
            Self::System(equations) => equations.iter().map(|(name, _)| name).collect(),
        }
    }

    /// The definition `let name[weights](exprs) = body`.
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
    /// `expr e, f`, with the word after its `:`, as in `expr body : productive`.
    Exprs(Vec<Ident>, Option<Ident>),
    Definition(Definition),
    Variables(Vec<(Vec<Declared>, Type)>),
    Constants(Vec<(Ident, Value)>),
    Theorem(Heading, Box<Goal>),
    Refute(Heading, Box<Denial>),
    Measure(Heading, Box<Measure>),
}

/// A statement or an argument as the grammar read it.
///
/// A few texts meant something else in an earlier format. Those are parsed in each way, since only the declarations in
/// scope can tell which is meant, and `elaborate` chooses.
#[derive(Debug)]
pub struct Parsed<T> {
    pub value: T,
    pub span: Span,
    /// The names that stand where a condition does. Such a name is read as a test if it is not declared.
    pub tests: Set<Name>,
    /// How format 1 read the same text, if that differs. There `1e-3` was `1*e - 3`, and `floor(r)` a product.
    pub in_format_1: Option<Box<Self>>,
    /// How format 2 read the same text, if that differs. There `from` was a name, and `sqrt(2)` a product.
    pub in_format_2: Option<Box<Self>>,
}

/// A statement of a file.
pub type Statement = Parsed<StatementKind>;

impl StatementKind {
    /// The names that it declares or defines. A claim has none.
    pub fn declared(&self) -> Vec<&Ident> {
        match self {
            Self::Actions(names) | Self::Tests(names) | Self::Dist(names) => names.iter().collect(),
            Self::Params(names, _) | Self::Exprs(names, _) => names.iter().collect(),
            Self::Definition(definition) => definition.names(),
            Self::Variables(groups) => {
                let variables = groups.iter().flat_map(|(variables, _)| variables);
                variables.map(|variable| &variable.name).collect()
            }
            Self::Constants(constants) => constants.iter().map(|(name, _)| name).collect(),
            Self::Import(_) | Self::ImportBuiltIn(_) => Vec::new(),
            Self::Theorem(..) | Self::Refute(..) | Self::Measure(..) => Vec::new(),
        }
    }

    /// The heading of the statement, if it is a claim.
    pub fn heading(&self) -> Option<&Heading> {
        match self {
            Self::Theorem(heading, _) | Self::Refute(heading, _) | Self::Measure(heading, _) => {
                Some(heading)
            }
            _ => None,
        }
    }
}

impl Justification {
    /// The span of the justification. If it is left out, that is the empty span at the end of `before`, where it would
    /// go.
    pub fn span_after(&self, before: Span) -> Span {
        match self.kind() {
            JustificationKind::Omitted => Span::new(before.end, before.end),
            _ => self.span,
        }
    }
}

impl Goal {
    /// The span of the goal's proof, or the empty span where a proof would go.
    pub fn proof_span(&self) -> Span {
        let hypothesis = self.given.last().map(|last| last.equation.span());
        let from = self.from.as_ref().map(|condition| condition.span);
        let last = hypothesis.or(from).unwrap_or(self.equation.span());
        self.proof.span_after(last)
    }
}
