//! Why a program cannot be compiled.

use crate::base::Name;
use crate::term::{ArithmeticError, Store, Term, Variable};
use crate::weight::Weight;

/// Why a step of a run has no meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// An operator has no value, as in a division by 0.
    Arithmetic(ArithmeticError),
    /// The variable is assigned this value, which is outside its range.
    OutOfRange(Variable, i64),
    /// The array has no cell with these indices.
    Index(Variable, Vec<i64>),
    /// This weight is not in `[0,1]`.
    Weight(Weight),
    /// The weights of a choice have this sum, which is not 1.
    Sum(Weight),
    /// A `uniform` has these ends, and its range is empty or too large.
    Draw(i64, i64),
    /// The step is a fork, an `expr` or a choice that no silent cycle may pass. The events are those of one that does.
    SilentCycle(Vec<Event>),
}

/// Something that happens in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The cells that an assignment changed, with their new values.
    Set(Store),
    /// The agent did this action or `expr`.
    Did(Term),
    /// The agent asked this test, and got this answer.
    Asked(Name, bool),
    /// So many events are left out here.
    Omitted(usize),
}

/// How a run comes to a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// The position, among the terms that were compiled, of the one that is run.
    pub side: usize,
    /// The initial store.
    pub start: Store,
    /// What happens on the way to the step.
    pub events: Vec<Event>,
    /// The store at the step.
    pub store: Store,
    /// The part of the program that the step comes from.
    pub part: Term,
}

/// Why a program cannot be compiled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CompileError {
    /// A run comes by this path to a step that has no meaning.
    Run(Cause, Box<Path>),
    /// A question's program reads these variables before it sets them.
    Unset(Vec<Variable>),
    /// There are too many initial stores. The variables to blame come each with a lower bound on its number of values,
    /// the largest first.
    TooManyInitialStores(Vec<(Variable, u64)>),
    /// There are too many reachable states. The variables to blame come each with its number of values in a sample.
    TooManyStates(Vec<(Variable, u64)>),
}
