//! The surroundings of one step of a proof, and the ways in which a step can fail.

use super::outcome::{Premise, Undecided};
use crate::base::Name;
use crate::claim::Layers;
use crate::compile::CompileError;
use crate::kernel::Error;
use crate::proof::Facts;
use crate::proof::common_system::CertificateError;
use crate::proof::script::Reason;
use crate::search::{Problem, Strategy};
use crate::semantics::Counterexample;
use crate::syntax::Span;
use crate::term::{Condition, Equation, Term};

/// What a step may use, and how its terms are written.
#[derive(Clone)]
pub struct Context {
    /// The lemmas, the hypotheses and the `have`s in scope.
    pub facts: Facts,
    /// The options of a search.
    pub strategy: Strategy,
    /// The notation at this place in the theory, in which messages write terms.
    pub layers: Layers,
}

impl Context {
    /// The problem of settling `goal` in this context.
    pub fn problem<'a>(&'a self, goal: &'a Equation) -> Problem<'a> {
        Problem::new(goal, &self.facts, &self.strategy)
    }
}

/// Why a reason does not prove its goal.
pub enum StepError {
    /// The goal is false, as this counterexample shows.
    False(Box<Counterexample>),
    /// The goal may be true, but not for this reason.
    Wrong(Mistake),
    /// This kind of step is not accepted here, whether or not it would succeed.
    Refused(Refusal),
    /// The step was neither proved nor shown to be wrong.
    Undecided(Undecided),
    /// The chain ends before the right side. The goal is what is missing.
    StopsShort,
}

/// How a reason misses its goal.
pub enum Mistake {
    /// The step has no justification but the definitions, and its sides are different terms.
    NotTheSame,
    /// The step is by `decide`, but an agent can fork.
    Forks,
    /// The step is by `decide` or `stores`, which use no hypothesis, and it is false without them.
    NeedsHypotheses,
    /// The step is by `decide` or `stores`, and its sides cannot be compiled.
    CannotRun(Box<CompileError>),
    /// No single rewrite by the rule of this name joins the sides.
    NotOneRewrite(Name),
    /// The step is by `algebra`, and the normal forms differ.
    NormalFormsDiffer,
    /// Saturation with the listed rules ended without joining the sides.
    RulesDoNotJoin,
    /// The search of `bisimulation` found none.
    NoBisimulation,
    /// The step is by `unique(…)`, and no fixpoint stands where the sides differ.
    NoFixpoint,
    /// The step is by `unique(…)`, and the fixpoint is a system of several equations.
    NotOneEquation,
    /// The facts that `unique` was given are not the premises for this system.
    NotThePremises,
    /// In this case of the tests a fixpoint variable never leaves its silent cycle, and the term that is put for it is
    /// not shown to fail.
    Stuck(Condition, Term),
    /// The step is by `never`, and does not add or drop a test.
    NoPostcondition,
    /// The step is by `subst`, and the sides differ in more than the facts allow.
    NotASubstitution,
    /// The certificate of `unique { … }` is wrong.
    Certificate(CertificateError),
    /// The kernel refuses the step.
    Kernel(Error),
    /// The lemma has the right shape, but the kernel refuses the instance.
    Instance(Name, Error),
    /// A premise of the step is false.
    FalsePremise(Premise, Box<Counterexample>),
    /// The proof of a premise has this mistake.
    InPremise(Premise, Box<Mistake>),
    /// This fault lies in a `proof … qed` that stands as a justification.
    Inside(Box<Fault>),
}

/// A kind of step that is not accepted.
#[derive(thiserror::Error, Debug)]
pub enum Refusal {
    #[error(
        "this step is a search, which `--no-search` does not allow; `pka record` writes out the proof"
    )]
    Search,
    #[error("this step rests on an invariant, which `--axioms-only` does not accept")]
    Invariant,
    #[error("this step uses `{0}`, which is not proved")]
    Unproved(Name),
}

/// A step that failed, with all that advice on it needs.
pub struct Fault {
    /// What was in scope at the step.
    pub context: Context,
    /// The equation that the step claims.
    pub goal: Equation,
    /// The justification that was given.
    pub reason: Reason,
    /// Why the justification does not prove the equation.
    pub error: StepError,
    /// Where the terms of the step are written, and where its justification is.
    pub spans: (Span, Span),
}
