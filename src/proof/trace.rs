//! Theorems with a record of how they were made, and ways to chain them.

use std::cell::Cell;
use std::sync::Arc;

use super::script::{Reason, Rule};
use crate::base::budget::{Stop, stop};
use crate::kernel::{self, Axiom, Theorem};
use crate::term::{Condition, Equation, Substitution, System, Term};

thread_local!(static TRACING: Cell<bool> = const { Cell::new(false) });

/// Runs `job` so that its proofs can be turned into chains. That costs memory, so it is not the default.
pub fn traced<T>(job: impl FnOnce() -> T) -> T {
    with_tracing(true, job)
}

/// Runs `job` with no trace, for a proof that will be shown as one step.
pub fn untraced<T>(job: impl FnOnce() -> T) -> T {
    with_tracing(false, job)
}

fn with_tracing<T>(is_on: bool, job: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            TRACING.set(self.0);
        }
    }
    let _restore = Restore(TRACING.replace(is_on));
    job()
}

/// A theorem, and inside [`traced`] the steps that made it.
#[derive(Clone)]
pub struct Proof {
    theorem: Theorem,
    trace: Option<Arc<Trace>>,
}

/// How a proof was made from others.
pub(super) enum Trace {
    Step(Reason),
    Flipped(Proof),
    Then(Proof, Proof),
    Operands(Proof, Proof),
    /// The unknowns and the proofs about the bodies, and the component that this is about.
    UnderFix(Arc<(Vec<Term>, Vec<Proof>)>, usize),
    Instance(Proof, Substitution),
    Unique(Arc<[Proof]>),
}

/// A search must only take steps that are right; if one is not, its answer is `unknown`.
fn accepted<T>(result: Result<T, kernel::Error>) -> T {
    result.unwrap_or_else(|error| stop(Stop::Rejected(error.to_string())))
}

fn trace(make: impl FnOnce() -> Trace) -> Option<Arc<Trace>> {
    TRACING.get().then(|| Arc::new(make()))
}

fn theorems(proofs: &[Proof]) -> Vec<&Theorem> {
    proofs.iter().map(Proof::theorem).collect()
}

impl Proof {
    /// A theorem that a chain shows as one step.
    pub fn step(theorem: Theorem, reason: impl FnOnce() -> Reason) -> Self {
        Self {
            theorem,
            trace: trace(|| Trace::Step(reason())),
        }
    }

    /// `term = term`.
    pub fn start(term: &Term) -> Self {
        Self {
            theorem: accepted(Theorem::reflexivity(term)),
            trace: None,
        }
    }

    /// The same, for a term that may be ill-formed.
    pub fn try_start(term: &Term) -> Option<Self> {
        term.is_well_formed().then(|| Self::start(term))
    }

    /// `goal`, with itself as its hypothesis.
    pub fn assume(goal: &Equation) -> Self {
        Self::step(accepted(Theorem::assume(goal)), || Reason::Sorry)
    }

    /// The axiom at the top of `term`, if it applies.
    pub fn try_axiom(axiom: Axiom, term: &Term) -> Result<Self, kernel::Error> {
        Ok(Self::step(Theorem::axiom(axiom, term)?, || {
            Reason::Rule(Rule::Axiom(axiom))
        }))
    }

    /// The axiom at the top of `term`.
    pub fn axiom(axiom: Axiom, term: &Term) -> Self {
        accepted(Self::try_axiom(axiom, term))
    }

    /// From a proof for each term inside the command `term`, one for the whole.
    pub fn inside_command(term: &Term, parts: &[Self]) -> Self {
        Self::step(
            accepted(Theorem::inside_command(term, &theorems(parts))),
            || Reason::Stores,
        )
    }

    /// One unfolding of a fixpoint.
    pub fn unfold(fixpoint: &Term) -> Self {
        Self::axiom(Axiom::Unfold, fixpoint)
    }

    /// `c = d`, for equivalent conditions.
    pub fn boolean(c: &Condition, d: &Condition) -> Self {
        Self::step(accepted(Theorem::boolean(c, d)), || {
            Reason::Rule(Rule::Boolean)
        })
    }

    /// From `d_i = F_i[d]`, and the `failures` of the variables that are stuck, that `d_i = rec_i F`.
    pub fn try_unique(
        system: &System,
        premises: Vec<Self>,
        failures: &[Self],
    ) -> Result<Vec<Self>, kernel::Error> {
        let theorems = Theorem::unique(system, &theorems(&premises), &theorems(failures))?;
        let trace = trace(|| Trace::Unique(premises.into()));
        let proof = |theorem| Self {
            theorem,
            trace: trace.clone(),
        };
        Ok(theorems.into_iter().map(proof).collect())
    }

    /// [`Self::try_unique`], where it must apply and no variable is stuck.
    pub fn unique(system: &System, premises: Vec<Self>) -> Vec<Self> {
        accepted(Self::try_unique(system, premises, &[]))
    }

    /// From proofs about bodies that are opened at `unknowns`, proofs about their fixpoints. `None` if
    /// those are not well-formed.
    pub fn under_fix(unknowns: &[Term], bodies: Vec<Self>) -> Option<Vec<Self>> {
        let theorems = Theorem::under_fix(unknowns, &theorems(&bodies)).ok()?;
        let premises = Arc::new((unknowns.to_vec(), bodies));
        let proof = |(component, theorem)| Self {
            theorem,
            trace: trace(|| Trace::UnderFix(premises.clone(), component)),
        };
        Some(theorems.into_iter().enumerate().map(proof).collect())
    }

    /// From `e;c = fail`, where `c` is the opposite of `holds`, that `e = e;holds`.
    pub fn never(&self, holds: &Condition) -> Result<Self, kernel::Error> {
        let conclusion = Self {
            theorem: self.theorem.never()?,
            trace: None,
        };
        Ok(conclusion.second(|_| Self::boolean(&holds.opposite().not(), holds)))
    }

    pub(super) fn trace(&self) -> Option<&Trace> {
        self.trace.as_deref()
    }

    /// Rewrites both operands of `term`.
    pub fn operands(term: &Term, first: Self, second: Self) -> Self {
        let theorem = accepted(Theorem::congruence(term, &first.theorem, &second.theorem));
        Self {
            theorem,
            trace: trace(|| Trace::Operands(first, second)),
        }
    }

    /// The theorem.
    pub fn theorem(&self) -> &Theorem {
        &self.theorem
    }

    /// What it proves.
    pub fn equation(&self) -> &Equation {
        self.theorem.equation()
    }

    /// The term that it has reached.
    pub fn end(&self) -> &Term {
        &self.equation().right
    }

    /// Whether it goes nowhere.
    pub fn is_trivial(&self) -> bool {
        self.equation().left == *self.end()
    }

    /// The same, read backwards.
    pub fn flipped(self) -> Self {
        let trace = trace(|| Trace::Flipped(self.clone()));
        Self {
            theorem: self.theorem.symmetry(),
            trace,
        }
    }

    /// An instance, if the kernel allows it.
    pub fn instantiate(self, substitution: Substitution) -> Option<Self> {
        let theorem = self.theorem.instantiate(&substitution).ok()?;
        let trace = trace(|| Trace::Instance(self, substitution));
        Some(Self { theorem, trace })
    }

    /// Goes on with `next`, which starts where this ends.
    pub fn then(self, next: Self) -> Self {
        let trace = trace(|| Trace::Then(self.clone(), next.clone()));
        Self {
            theorem: accepted(self.theorem.transitivity(next.theorem)),
            trace,
        }
    }

    /// Goes on with a proof about the term reached.
    pub fn next(self, step: impl FnOnce(&Term) -> Self) -> Self {
        let next = step(self.end());
        self.then(next)
    }

    /// Goes on with an axiom.
    pub fn by(self, axiom: Axiom) -> Self {
        self.next(|term| Self::axiom(axiom, term))
    }

    /// Goes on to `term`, by an axiom read from right to left.
    pub fn back(self, axiom: Axiom, term: &Term) -> Self {
        self.then(Self::axiom(axiom, term).flipped())
    }

    /// Goes on inside the operands. `step` gets `true` for the first and `false` for the second.
    pub fn inside(self, mut step: impl FnMut(bool, &Term) -> Self) -> Self {
        let Some((e, f)) = self.end().operands() else {
            return self;
        };
        let (first, second) = (step(true, e), step(false, f));
        if first.is_trivial() && second.is_trivial() {
            return self;
        }
        self.next(|term| Self::operands(term, first, second))
    }

    /// Goes on inside both operands.
    pub fn both(self, mut step: impl FnMut(&Term) -> Self) -> Self {
        self.inside(|_, term| step(term))
    }

    /// Goes on inside the first operand.
    pub fn first(self, mut step: impl FnMut(&Term) -> Self) -> Self {
        self.inside(|first, term| if first { step(term) } else { Self::start(term) })
    }

    /// Goes on inside the second operand.
    pub fn second(self, mut step: impl FnMut(&Term) -> Self) -> Self {
        self.inside(|first, term| if first { Self::start(term) } else { step(term) })
    }
}
