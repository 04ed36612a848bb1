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
    pub statements: Vec<SeenStatement>,
    pub quantities: Vec<SeenQuantity>,
    pub calls: Vec<Call>,
    pub rows: Set<InnerList>,
    pub pairs: Set<Pair>,
}

/// What a claim says, with its symbols as they were declared.
pub struct SeenStatement {
    pub equation: Equation,
    pub given: Vec<(Equation, Span)>,
    /// The test after `from`.
    pub from: Option<(Term, Span)>,
    pub span: Span,
}

/// A number that is asked of a program.
pub struct SeenQuantity {
    pub program: Measured,
    /// What each name in its patterns stands for, where that is one step.
    pub named: Vec<(Span, Actions)>,
    pub costs: Option<Costs>,
    pub span: Span,
}

/// A use of an abbreviation, with an argument that reads the store.
pub struct Call {
    pub abbreviation: Arc<Macro>,
    pub values: Vec<Value>,
    pub exprs: Vec<Term>,
    pub span: Span,
}

/// A list inside a list that is assigned to `array`.
#[derive(PartialEq, Eq, Hash)]
pub struct InnerList {
    pub array: Variable,
    /// How many lists lie around it.
    pub depth: usize,
    /// The cells that it fills.
    pub cells: std::ops::Range<usize>,
    pub span: Span,
}

/// `uniform(v, w)` with two constants, which is assigned to `variable` by itself or in a sum.
#[derive(PartialEq, Eq, Hash)]
pub struct Pair {
    pub variable: Variable,
    /// The two constants, the lesser first.
    pub values: [i64; 2],
    /// The least and the greatest value of all that is assigned.
    pub extremes: [i64; 2],
    pub span: Span,
}
