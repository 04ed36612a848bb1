//! What surrounds a place in a term.

use crate::base::budget::spend;
use crate::term::{Substitution, System, Term, binding};

/// One level of it.
#[derive(Clone)]
pub enum Frame {
    /// The first or the second operand of this term.
    First(Term),
    Second(Term),
    /// What is inside is more general than the whole, by this substitution.
    Instance(Substitution),
    /// One of the bodies of a system, which are opened at `unknowns`.
    Body {
        bodies: Vec<Term>,
        place: usize,
        unknowns: Vec<Term>,
        component: usize,
    },
}

impl Frame {
    fn around(&self, part: Term) -> Option<Term> {
        Some(match self {
            Self::First(term) => term.with_operands(&part, term.operands()?.1),
            Self::Second(term) => term.with_operands(term.operands()?.0, &part),
            Self::Instance(substitution) => substitution.apply(&part)?,
            Self::Body {
                bodies,
                place,
                unknowns,
                component,
            } => {
                spend(bodies.len() as u64);
                let mut bodies = bodies.clone();
                bodies[*place] = part;
                System::new(bodies.iter().map(binding(unknowns)).collect()).component(*component)
            }
        })
    }
}

/// `part` inside `frames`, which are listed outermost first, if that is well-formed.
pub fn surrounded(frames: &[Frame], part: &Term) -> Option<Term> {
    let mut whole = part.clone();
    for frame in frames.iter().rev() {
        whole = frame.around(whole)?;
    }
    whole.is_well_formed().then_some(whole)
}
