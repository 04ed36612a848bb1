//! Why a program cannot be compiled.

use crate::base::Name;
use crate::term::{ArithmeticError, Store, Term, Variable};
use crate::weight::Weight;

/// Why a step of a run has no meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Arithmetic(ArithmeticError),
    OutOfRange(Variable, i64),
    Index(Variable, Vec<i64>),
    /// It is not in [0,1].
    Weight(Weight),
    /// That of the weights of a choice.
    Sum(Weight),
    /// The range of a draw, which is empty or too large.
    Draw(i64, i64),
    /// It is a fork, an `expr` or a weight that no silent cycle may pass, and this one does.
    SilentCycle(Vec<Event>),
}

/// Something that happens in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The cells that an assignment changed, with their new values.
    Set(Store),
    /// An action or an `expr`.
    Did(Term),
    Asked(Name, bool),
    /// So many events are left out here.
    Omitted(usize),
}

/// How a run comes to a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// Which of the terms that were compiled it is a run of.
    pub side: usize,
    pub start: Store,
    pub events: Vec<Event>,
    /// The store at the step, and the part of the program that the step is.
    pub store: Store,
    pub part: Term,
}

/// Why a program cannot be compiled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CompileError {
    Run(Cause, Box<Path>),
    /// A question's program reads these before it sets them.
    Unset(Vec<Variable>),
    /// With the variables that have the most values, and how many each has at least.
    TooManyInitialStores(Vec<(Variable, u64)>),
    TooManyStates(Vec<(Variable, u64)>),
}
