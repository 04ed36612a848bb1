//! Why a rule does not apply.

use crate::base::Name;
use crate::term::{Condition, Term};
use crate::weight::Param;

/// Why a rule does not apply.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("a term is not closed and well-formed")]
    IllFormed(Term),
    #[error("a premise has one term where another is needed")]
    Mismatch { found: Term, needed: Term },
    #[error("`{0}` does not apply")]
    NoMatch(&'static str, Term),
    #[error("`choice_assoc` needs the product of the two weights to differ from 1")]
    CertainChoice(Term),
    #[error("the two conditions are not equivalent")]
    NotEquivalent(Condition, Condition),
    #[error("the system has {needed} equations, but there are {found} premises")]
    Premises { found: usize, needed: usize },
    #[error(
        "an action stands only for an action, and a productive `expr` only for what is productive"
    )]
    BadInstance { name: Term, value: Term },
    #[error("the value for `{}` is outside its declared range", .0.name())]
    OutsideRange(Param),
    #[error("a weight of the instance is undefined or outside [0,1]")]
    BadWeight,
    #[error(
        "in one case a variable never leaves its silent cycle, and no premise says that it fails there"
    )]
    Stuck(Condition, Term),
    #[error(
        "each variable needs an `expr` of its own, that is not productive and is in no hypothesis"
    )]
    NotFresh,
    #[error(
        "a duration is negative, or a hypothesis is not shown to take one time on all its paths"
    )]
    Durations,
    #[error(
        "its proof runs a program with variables, so nothing may stand for `{0}` that uses the store, or has other indices"
    )]
    TouchesStore(Name),
    #[error("a hypothesis speaks of an action that compiling has made up")]
    Marker,
    #[error("an invariant cannot speak of variables")]
    Store,
    #[error("the equation does not follow from the invariant")]
    NotImplied,
    #[error("equation {} of the invariant is not preserved by a step", .0 + 1)]
    NotPreserved(usize),
}
