//! What a `measure` says.

use std::sync::Arc;

use crate::quantity::{Bound, Question, Relation};
use crate::semantics::Graph;
use crate::syntax::Span;
use crate::term::Term;

/// A claim that compares two numbers, such as `measure m : prob(a +[1/3] b, count(a) = 1) < 1/2`.
pub struct Measure {
    /// The left and the right side, each with where it is written.
    pub sides: [(Amount, Span); 2],
    /// How the left side is claimed to compare with the right.
    pub relation: Relation,
}

/// A side of a `measure`: a number that is asked of a program, or one that is written out.
#[derive(PartialEq)]
pub enum Amount {
    Asked(Measured, Question),
    Given(Bound),
}

/// A program that a number is asked of.
#[derive(Clone)]
pub struct Measured {
    /// The program, with its locals still open.
    pub term: Term,
    /// The graph of a program with variables, which was compiled when it was read. `None` for any other program.
    pub compiled: Option<Arc<Graph>>,
}

impl Measure {
    /// The span of both sides and the sign between them.
    pub fn span(&self) -> Span {
        self.sides[0].1.to(self.sides[1].1)
    }

    /// Whether `other` compares the same two numbers in the same way, wherever it is written.
    pub fn means_the_same(&self, other: &Self) -> bool {
        let mut pairs = self.sides.iter().zip(&other.sides);
        self.relation == other.relation && pairs.all(|(own, other)| own.0 == other.0)
    }

    /// Whether the right side is written out, and so needs no reporting.
    pub fn is_against_a_value(&self) -> bool {
        matches!(self.sides[1].0, Amount::Given(_))
    }
}

impl Amount {
    /// The program that this side is about; `fail` if the side is written out.
    pub fn program(&self) -> Term {
        match self {
            Self::Asked(program, _) => program.term.clone(),
            Self::Given(_) => Term::fail(),
        }
    }
}

impl Measured {
    /// The graph of the program, which is built here unless reading has compiled it.
    pub fn graph(&self) -> Arc<Graph> {
        let compiled = self.compiled.clone();
        compiled.unwrap_or_else(|| Graph::of(&self.term).into())
    }
}

impl PartialEq for Measured {
    fn eq(&self, other: &Self) -> bool {
        self.term == other.term
    }
}
