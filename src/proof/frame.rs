//! What surrounds a place in a term.
//!
//! A list of frames is a term with a hole. The place of `b` in `a;(b & c)` has the frames `Second(a;(b & c))` and
//! `First(b & c)`, and [`surrounded`] with the part `d` gives `a;(d & c)`.

use crate::base::budget::spend;
use crate::term::{Substitution, System, Term, binding};

/// One level of what surrounds a place.
#[derive(Clone)]
pub enum Frame {
    /// The place is the first operand of this term.
    First(Term),
    /// The place is the second operand of this term.
    Second(Term),
    /// The term outside is the instance, by this substitution, of the term inside.
    Instance(Substitution),
    /// The place is body number `place` of a system, whose `bodies` are opened at `unknowns`. The term outside is that
    /// `component` of the system.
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
