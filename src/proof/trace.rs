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
///
/// A proof is built as a chain is written: it starts at a term, and each method goes on from the term that it has
/// reached. The kernel checks every step at once. A method that returns no `Option` or `Result` stops the search if the
/// kernel refuses its step.
///
/// ```text
/// Proof::start(a;(skip & b))                   a;(skip & b)
///     .by(ActionAmp)                         = a;skip & a;b
///     .first(|e| Proof::axiom(SeqSkip, e))   = a & a;b
/// ```
#[derive(Clone)]
pub struct Proof {
    theorem: Theorem,
    trace: Option<Arc<Trace>>,
}

/// How a proof was made from others.
pub(super) enum Trace {
    /// One step, which a chain shows with this reason.
    Step(Reason),
    /// A proof read backwards.
    Flipped(Proof),
    /// One proof after another.
    Then(Proof, Proof),
    /// A proof for each operand of a sequence, a fork or a choice.
    Operands(Proof, Proof),
    /// The unknowns and the proofs about the bodies, and the component that this is about.
    UnderFix(Arc<(Vec<Term>, Vec<Proof>)>, usize),
    /// An instance of a proof.
    Instance(Proof, Substitution),
    /// The rule `unique`, with its premises.
    Unique(Arc<[Proof]>),
}

/// The result of a kernel rule that must apply. A search takes only steps that are right, so if the kernel refuses one,
/// the search stops and its answer is `unknown`.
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

    /// Proves `term = term`, to start a chain. The term must be well-formed.
    pub fn start(term: &Term) -> Self {
        Self {
            theorem: accepted(Theorem::reflexivity(term)),
            trace: None,
        }
    }

    /// Proves `term = term`, or gives `None` if the term is ill-formed.
    pub fn try_start(term: &Term) -> Option<Self> {
        term.is_well_formed().then(|| Self::start(term))
    }

    /// Proves `goal` with itself as its hypothesis. A chain shows that as `sorry`.
    pub fn assume(goal: &Equation) -> Self {
        Self::step(accepted(Theorem::assume(goal)), || Reason::Sorry)
    }

    /// Rewrites `term` at its top by `axiom`, if that applies.
    pub fn try_axiom(axiom: Axiom, term: &Term) -> Result<Self, kernel::Error> {
        Ok(Self::step(Theorem::axiom(axiom, term)?, || {
            Reason::Rule(Rule::Axiom(axiom))
        }))
    }

    /// Rewrites `term` at its top by `axiom`, which must apply.
    pub fn axiom(axiom: Axiom, term: &Term) -> Self {
        accepted(Self::try_axiom(axiom, term))
    }

    /// Rewrites the command `term`, given a proof for each term inside it.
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

    /// Proves `c = d`, for conditions that are equal in Boolean algebra.
    pub fn boolean(c: &Condition, d: &Condition) -> Self {
        Self::step(accepted(Theorem::boolean(c, d)), || {
            Reason::Rule(Rule::Boolean)
        })
    }

    /// Proves that each `d_i` is component i of `system`, from the `premises` `d_i = F_i[d]`, where F is the bodies of
    /// the system. The `failures` show that each variable fails where it is stuck.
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

    /// Proves two fixpoints equal, component by component, from proofs about their bodies opened at `unknowns`. `None`
    /// if the fixpoints are not well-formed.
    pub fn under_fix(unknowns: &[Term], bodies: Vec<Self>) -> Option<Vec<Self>> {
        let theorems = Theorem::under_fix(unknowns, &theorems(&bodies)).ok()?;
        let premises = Arc::new((unknowns.to_vec(), bodies));
        let proof = |(component, theorem)| Self {
            theorem,
            trace: trace(|| Trace::UnderFix(premises.clone(), component)),
        };
        Some(theorems.into_iter().enumerate().map(proof).collect())
    }

    /// Proves `e = e;holds`, where this proof shows `e;c = fail` and `c` is the opposite of `holds`.
    pub fn never(&self, holds: &Condition) -> Result<Self, kernel::Error> {
        let conclusion = Self {
            theorem: self.theorem.never()?,
            trace: None,
        };
        Ok(conclusion.second(|_| Self::boolean(&holds.opposite().not(), holds)))
    }

    /// How this proof was made, if that was recorded.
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

    /// The kernel's theorem.
    pub fn theorem(&self) -> &Theorem {
        &self.theorem
    }

    /// The equation that is proved.
    pub fn equation(&self) -> &Equation {
        self.theorem.equation()
    }

    /// The term that the proof has reached: the right side of its equation.
    pub fn end(&self) -> &Term {
        &self.equation().right
    }

    /// Whether the proof ends at the term where it starts.
    pub fn is_trivial(&self) -> bool {
        self.equation().left == *self.end()
    }

    /// The proof read backwards, from its right side to its left.
    pub fn flipped(self) -> Self {
        let trace = trace(|| Trace::Flipped(self.clone()));
        Self {
            theorem: self.theorem.symmetry(),
            trace,
        }
    }

    /// The instance of this proof by `substitution`, if the kernel allows it.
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
