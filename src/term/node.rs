//! Terms and systems, each with the facts that follow from its structure.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::condition::{Condition, Connective};
use super::value::{Form, Target, Value};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Interned, Interner, Name, Shared};
use crate::weight::Probability;

/// How deep a term may nest.
pub const MAX_DEPTH: u32 = 100_000;
/// What passing [`MAX_DEPTH`] is reported as.
pub const TOO_DEEP: &str = "the term nests more than 100,000 deep";

/// A fixpoint variable: how many binders lie between it and its own, and its place in that system.
///
/// In `fix x. fix y. a;x & b;y`, the variable `y` has the binder 0 and `x` has the binder 1. Both have the index 0,
/// since a `fix` is a system of one equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    /// How many binders lie between this use and the system that binds it.
    pub binder: u32,
    /// Which equation of that system defines it.
    pub index: u32,
}

/// The outermost operator of a term.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    #[default]
    Fail,
    Skip,
    Action(Name),
    Test(Condition),
    /// Any closed expression; if `productive`, one that cannot finish without an action.
    Expr {
        name: Name,
        productive: bool,
    },
    Var(Var),
    Seq(Term, Term),
    Amp(Term, Term),
    Choice(Probability, Term, Term),
    /// One component of the solution of a system.
    Rec(System, u32),
    /// A command, which reads or writes the store.
    Store(Command),
}

/// Each target with the value that it gets. All indices and values are read before anything is written.
pub type Assignment = Vec<(Target, Value)>;

/// A term that uses the store. Only the compiler gives it a meaning; to the rest it is opaque.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Command {
    /// An assignment, such as `x := x + 1`.
    Assign(Assignment),
    /// The action `name[indices]`.
    Act(Name, Vec<Value>),
    /// A `local`: it sets whole variables, runs a closed term, and restores them.
    Local(Assignment, Term),
    /// A choice whose weights read the store, and must sum to 1.
    Choose(Vec<(Term, Value)>),
}

/// A set of constructs that may occur in a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u16);

impl Features {
    /// A condition used as a term, or a test inside a value.
    pub const TEST: Self = Self(1);
    /// An `expr`.
    pub const EXPR: Self = Self(2);
    /// A probabilistic choice, a `flip` or a `uniform`.
    pub const CHOICE: Self = Self(4);
    /// A weight with a parameter.
    pub const PARAM: Self = Self(8);
    /// A fixpoint.
    pub const LOOP: Self = Self(16);
    /// A command, or a condition that only a run can decide.
    pub const STORE: Self = Self(256);
    /// An `&` that is not written as the two branches of a condition.
    pub const FORK: Self = Self(512);
    /// A cycle that passes no action.
    pub const SILENT: Self = Self(32);
    /// A silent cycle in a system that is not closed, and so not yet known to be allowed.
    pub(super) const UNCHECKED: Self = Self(64);
    /// A free variable left of `;`, or a silent cycle that is not allowed.
    pub(super) const FAULT: Self = Self(128);
}

/// What follows from the structure of a term, cached.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Facts {
    /// How many enclosing binders the term needs.
    loose: u32,
    depth: u32,
    /// The number of nodes when written out as a tree, or `u32::MAX`.
    size: u32,
    features: Features,
    /// Whether some path reaches the end with no action.
    nullable: bool,
}

impl Facts {
    /// The facts of a system with these bodies, leaving its own cycles aside.
    pub(super) fn binding(bodies: &[Term]) -> Self {
        let all = bodies.iter().map(|body| body.0.facts);
        let mut facts = all.fold(Self::default(), Self::join);
        facts.loose = facts.loose.saturating_sub(1);
        facts.with(Features::LOOP, true)
    }

    /// Whether no fixpoint variable is free.
    pub(super) fn is_closed(self) -> bool {
        self.loose == 0
    }

    /// Whether any of `features` occurs.
    pub(super) fn has(self, features: Features) -> bool {
        self.features.0 & features.0 != 0
    }

    /// These facts with `features` taken away.
    pub(super) fn without(mut self, features: Features) -> Self {
        self.features.0 &= !features.0;
        self
    }

    /// These facts, with `features` added if `present` is true.
    pub(super) fn with(mut self, features: Features, present: bool) -> Self {
        self.features.0 |= if present { features.0 } else { 0 };
        self
    }

    fn join(self, other: Self) -> Self {
        Self {
            loose: self.loose.max(other.loose),
            depth: self.depth.max(other.depth),
            size: self.size.saturating_add(other.size),
            features: Features(self.features.0 | other.features.0),
            nullable: self.nullable || other.nullable,
        }
    }

    /// These facts, with the features added that come from reading `value`.
    fn reading(self, value: &Value) -> Self {
        let mut facts = self.with(Features::STORE, true);
        for form in value.forms() {
            facts = facts
                .with(Features::TEST, matches!(form, Form::Test(_)))
                .with(
                    Features::CHOICE,
                    matches!(form, Form::Flip(_) | Form::Uniform(..)),
                )
                .with(
                    Features::PARAM,
                    matches!(form, Form::Number(w) if w.constant().is_none()),
                );
        }
        facts
    }

    fn of_command(command: &Command) -> Self {
        let own = match command {
            Command::Assign(_) => Self {
                nullable: true,
                ..Self::default()
            },
            Command::Act(..) => Self::default(),
            Command::Local(_, body) => Self::default().with(Features::FAULT, !body.is_closed()),
            Command::Choose(_) => Self::default().with(Features::CHOICE, true),
        };
        let terms = command.terms().into_iter();
        let inside = terms.fold(own, |facts, term| facts.join(term.0.facts));
        let values = command.values().into_iter();
        values.fold(inside.with(Features::STORE, true), Self::reading)
    }

    fn of(node: &Node) -> Self {
        let leaf = |nullable| Self {
            nullable,
            ..Self::default()
        };
        let below = match node {
            Node::Fail | Node::Action(_) => leaf(false),
            Node::Skip => leaf(true),
            Node::Test(c) => leaf(true)
                .with(Features::TEST, true)
                .with(Features::STORE, c.reads_store()),
            Node::Expr { productive, .. } => leaf(!productive).with(Features::EXPR, true),
            Node::Var(var) => Self {
                loose: var.binder + 1,
                ..leaf(false)
            },
            Node::Seq(e, f) => Self {
                nullable: e.is_nullable() && f.is_nullable(),
                ..e.0.facts.join(f.0.facts)
            }
            .with(Features::FAULT, !e.is_closed()),
            Node::Amp(e, f) => {
                e.0.facts
                    .join(f.0.facts)
                    .with(Features::FORK, Term::alternatives(e, f).is_none())
            }
            Node::Choice(w, e, f) => {
                e.0.facts
                    .join(f.0.facts)
                    .with(Features::CHOICE, true)
                    .with(Features::PARAM, w.constant().is_none())
            }
            Node::Rec(system, index) => system.facts(*index),
            Node::Store(command) => Self::of_command(command),
        };
        Self {
            depth: below.depth + 1,
            size: below.size.saturating_add(1),
            ..below
        }
    }
}

#[derive(Default)]
struct Data {
    node: Node,
    facts: Facts,
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl Eq for Data {}

impl std::hash::Hash for Data {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.node.hash(state);
    }
}

/// An expression. Cloning and comparing for equality take constant time.
///
/// Terms are hash-consed, and bound variables have no names. So `fix x. a;x` and `fix y. a;y` are one allocation, while
/// `a & b` and `b & a` are two: `==` compares structure, and only a theorem compares meanings.
///
/// A term that occurs twice is stored once, so a walk over terms should remember what it has visited. Facts such as
/// [`Self::is_closed`] and [`Self::has`] are computed once, when the term is made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Shared<Data>);

impl Interned for Data {
    fn table() -> &'static Interner<Self> {
        static TERMS: Interner<Data> = Interner::new();
        &TERMS
    }
}

static UNITS: LazyLock<[Term; 2]> = LazyLock::new(|| [Node::Fail, Node::Skip].map(Term::intern));

impl Term {
    /// The term with this outermost operator.
    pub fn new(node: Node) -> Self {
        spend(20);
        Self::intern(node)
    }

    fn intern(node: Node) -> Self {
        let facts = Facts::of(&node);
        if facts.depth > MAX_DEPTH {
            stop(Stop::TooLarge(TOO_DEEP));
        }
        Self(Shared::new(Data { node, facts }))
    }

    /// The term `fail`, which outputs nothing.
    pub fn fail() -> Self {
        UNITS[0].clone()
    }

    /// The term `skip`, which outputs the empty word.
    pub fn skip() -> Self {
        UNITS[1].clone()
    }

    /// A condition as an expression.
    pub fn test(condition: &Condition) -> Self {
        Self::new(Node::Test(condition.clone()))
    }

    /// Fixpoint variable number `index` of the nearest binder.
    pub fn var(index: usize) -> Self {
        Self::new(Node::Var(Var {
            binder: 0,
            index: index as u32,
        }))
    }

    /// `self & other`.
    pub fn amp(&self, other: &Self) -> Self {
        Self::new(Node::Amp(self.clone(), other.clone()))
    }

    /// `self +[weight] other`.
    pub fn choice(&self, weight: &Probability, other: &Self) -> Self {
        Self::new(Node::Choice(weight.clone(), self.clone(), other.clone()))
    }

    /// `self ; other`.
    pub fn seq(&self, other: &Self) -> Self {
        Self::new(Node::Seq(self.clone(), other.clone()))
    }

    /// The outermost operator.
    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// The operands of `&`, `+[w]` or `;`.
    pub fn operands(&self) -> Option<(&Self, &Self)> {
        match self.node() {
            Node::Seq(e, f) | Node::Amp(e, f) | Node::Choice(_, e, f) => Some((e, f)),
            _ => None,
        }
    }

    /// For a term `c` or `c;e` that starts with a condition: that condition, and `e` if there is one.
    pub fn guarded(&self) -> Option<(&Condition, Option<&Self>)> {
        match self.node() {
            Node::Test(c) => Some((c, None)),
            Node::Seq(first, rest) if let Node::Test(c) = first.node() => Some((c, Some(rest))),
            _ => None,
        }
    }

    /// Recognises the two branches of a conditional, `c;e` and `!c;f` in either order. It gives the condition of
    /// `first`, and what follows the condition in each branch.
    pub fn alternatives<'a>(
        first: &'a Self,
        second: &'a Self,
    ) -> Option<(&'a Condition, [Option<&'a Self>; 2])> {
        let ((c, e), (d, f)) = (first.guarded()?, second.guarded()?);
        let negates =
            |c: &Condition, d| matches!(c.connective(), Connective::Not(inner) if inner == d);
        (negates(c, d) || negates(d, c)).then_some((c, [e, f]))
    }

    /// The same binary operator on other operands. Any other term stays as it is.
    pub fn with_operands(&self, e: &Self, f: &Self) -> Self {
        match self.node() {
            _ if self.operands() == Some((e, f)) => self.clone(),
            Node::Seq(..) => e.seq(f),
            Node::Amp(..) => e.amp(f),
            Node::Choice(w, ..) => e.choice(w, f),
            _ => self.clone(),
        }
    }

    /// Whether the two terms have the same binary operator, with the same weight.
    pub fn same_operator(&self, other: &Self) -> bool {
        match (self.node(), other.node()) {
            (Node::Seq(..), Node::Seq(..)) | (Node::Amp(..), Node::Amp(..)) => true,
            (Node::Choice(r, ..), Node::Choice(s, ..)) => r == s,
            _ => false,
        }
    }

    /// Whether this is `fail`.
    pub fn is_fail(&self) -> bool {
        matches!(self.node(), Node::Fail)
    }

    /// Whether this is `skip`.
    pub fn is_skip(&self) -> bool {
        matches!(self.node(), Node::Skip)
    }

    /// Whether no fixpoint variable is free.
    pub fn is_closed(&self) -> bool {
        self.0.facts.is_closed()
    }

    /// How many enclosing binders the term needs to be closed.
    pub(super) fn loose(&self) -> u32 {
        self.0.facts.loose
    }

    /// Whether every left operand of `;` is closed and every silent cycle is allowed.
    pub fn is_well_formed(&self) -> bool {
        !self.has(Features::FAULT)
    }

    /// Whether some path through the term reaches its end with no action.
    pub fn is_nullable(&self) -> bool {
        self.0.facts.nullable
    }

    /// Whether the construct occurs.
    pub fn has(&self, features: Features) -> bool {
        self.0.facts.has(features)
    }

    /// The number of nodes when written out in full, up to `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.facts.size
    }
}

/// What a variable of a system can reach with no action.
#[derive(Clone, Default)]
pub(super) struct Reach {
    /// Whether the variable reaches the end of the system.
    pub end: bool,
    /// Whether the variable reaches a cycle among the variables of its own system.
    pub cycle: bool,
    /// The variables of outer binders that are reached, counted from outside the system.
    pub outer: BTreeSet<Var>,
}

#[derive(Default)]
struct Equations {
    bodies: Vec<Term>,
    facts: Facts,
    reach: Vec<Reach>,
}

impl PartialEq for Equations {
    fn eq(&self, other: &Self) -> bool {
        self.bodies == other.bodies
    }
}

impl Eq for Equations {}

impl std::hash::Hash for Equations {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.bodies.hash(state);
    }
}

/// A system of equations `x_i = body_i`, which stands for its least solution.
///
/// In the bodies, `x_i` is variable `i` of the nearest binder. A system is not itself a term, but each
/// [component](Self::component) of its solution is. For `x = a;y` and `y = skip & b;x`, component 0 is the term for
/// `x`. The fixpoint `fix x. e` is component 0 of the system with the one body `e`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct System(Shared<Equations>);

impl Interned for Equations {
    fn table() -> &'static Interner<Self> {
        static SYSTEMS: Interner<Equations> = Interner::new();
        &SYSTEMS
    }
}

impl System {
    /// The one copy of the system with these bodies. `facts` and `reach` must be what follows from them.
    pub(super) fn intern(bodies: Vec<Term>, facts: Facts, reach: Vec<Reach>) -> Self {
        Self(Shared::new(Equations {
            bodies,
            facts,
            reach,
        }))
    }

    /// The right-hand sides.
    pub fn bodies(&self) -> &[Term] {
        &self.0.bodies
    }

    /// The term for variable `index` of the solution.
    pub fn component(&self, index: usize) -> Term {
        Term::new(Node::Rec(self.clone(), index as u32))
    }

    /// The terms for all variables of the solution.
    pub fn solution(&self) -> Vec<Term> {
        let indices = 0..self.bodies().len();
        indices.map(|index| self.component(index)).collect()
    }

    /// Whether some of the system's own variables are on a silent cycle.
    pub fn is_silent(&self) -> bool {
        self.0.facts.has(Features::SILENT) && self.0.reach.iter().any(|reach| reach.cycle)
    }

    /// Whether variable `index` leads with no action to a silent cycle among the system's own variables.
    pub fn is_silent_from(&self, index: u32) -> bool {
        self.reach(index).is_some_and(|reach| reach.cycle)
    }

    /// What variable `index` can reach with no action; `None` if the system has no such variable.
    pub(super) fn reach(&self, index: u32) -> Option<&Reach> {
        self.0.reach.get(index as usize)
    }

    fn facts(&self, index: u32) -> Facts {
        match self.reach(index) {
            Some(reach) => Facts {
                nullable: reach.end,
                ..self.0.facts
            },
            None => self.0.facts.with(Features::FAULT, true),
        }
    }
}

impl Ord for System {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            self.bodies().cmp(other.bodies())
        }
    }
}

impl PartialOrd for System {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
