//! What `expand` notes on its way, for the warnings that need terms.
//!
//! Each span is in the text that is being read. For something inside an abbreviation with arguments, it is the
//! span of the use.

use std::sync::Arc;

use crate::base::Set;
use crate::claim::{Macro, Measured};
use crate::quantity::{Actions, Costs};
use crate::syntax::Span;
use crate::term::{Equation, Term, Value, Variable};

/// All that was noted in one text, for every member if it is a family.
#[derive(Default)]
pub struct Sightings {
    /// What the text claims, or the program that it asks about.
    pub statements: Vec<SeenStatement>,
    /// The numbers that the text asks for.
    pub quantities: Vec<SeenQuantity>,
    /// The uses of abbreviations that have an argument which reads the store.
    pub calls: Vec<Call>,
    /// The inner lists of what is assigned to arrays.
    pub rows: Set<InnerList>,
    /// The draws between two constants that are assigned to variables.
    pub pairs: Set<Pair>,
}

/// What a claim says, with its symbols as they were declared.
pub struct SeenStatement {
    /// The two sides, with their locals still open.
    pub equation: Equation,
    /// The hypotheses, each with where it is written.
    pub given: Vec<(Equation, Span)>,
    /// The test after `from`, with where it is written.
    pub from: Option<(Term, Span)>,
    /// Where the equation and its hypotheses are written.
    pub span: Span,
}

/// A number that is asked of a program.
pub struct SeenQuantity {
    /// The program that the number is asked of.
    pub program: Measured,
    /// What each name in its patterns stands for, where that is one step.
    pub named: Vec<(Span, Actions)>,
    /// The costs of the actions, if the number is a cost.
    pub costs: Option<Costs>,
    /// Where a warning about the question points.
    pub span: Span,
}

/// A use of an abbreviation, with an argument that reads the store.
pub struct Call {
    /// The `let` that is used.
    pub abbreviation: Arc<Macro>,
    /// The arguments in square brackets.
    pub values: Vec<Value>,
    /// The arguments in round brackets.
    pub exprs: Vec<Term>,
    /// Where the use is written.
    pub span: Span,
}

/// A list inside a list that is assigned to `array`.
#[derive(PartialEq, Eq, Hash)]
pub struct InnerList {
    /// The array that the outer list is assigned to.
    pub array: Variable,
    /// How many lists lie around this one.
    pub depth: usize,
    /// The cells that this list fills, counted row by row from 0.
    pub cells: std::ops::Range<usize>,
    /// Where this list is written.
    pub span: Span,
}

/// `uniform(v, w)` with two constants, which is assigned to `variable` by itself or in a sum.
#[derive(PartialEq, Eq, Hash)]
pub struct Pair {
    /// The variable that is assigned.
    pub variable: Variable,
    /// The two constants, the lesser first.
    pub values: [i64; 2],
    /// The least and the greatest value of all that is assigned.
    pub extremes: [i64; 2],
    /// Where the `uniform` is written.
    pub span: Span,
}
