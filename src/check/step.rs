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
    pub facts: Facts,
    pub strategy: Strategy,
    pub layers: Layers,
}

impl Context {
    /// `goal`, for the methods to settle.
    pub fn problem<'a>(&'a self, goal: &'a Equation) -> Problem<'a> {
        Problem::new(goal, &self.facts, &self.strategy)
    }
}

/// Why a reason does not prove its goal.
pub enum StepError {
    False(Box<Counterexample>),
    /// The goal may be true, but not for this reason.
    Wrong(Mistake),
    /// This kind of step is not accepted here, whether or not it would succeed.
    Refused(Refusal),
    Undecided(Undecided),
    /// The chain ends before the right side. The goal is what is missing.
    StopsShort,
}

/// How a reason misses its goal.
pub enum Mistake {
    NotTheSame,
    /// For `decide`.
    Forks,
    NeedsHypotheses,
    CannotRun(Box<CompileError>),
    NotOneRewrite(Name),
    NormalFormsDiffer,
    RulesDoNotJoin,
    NoBisimulation,
    NoFixpoint,
    NotOneEquation,
    NotThePremises,
    /// In this case a variable never leaves its cycle, and its candidate is not shown to fail.
    Stuck(Condition, Term),
    NoPostcondition,
    NotASubstitution,
    Certificate(CertificateError),
    Kernel(Error),
    /// The lemma has the right shape, but the kernel refuses the instance.
    Instance(Name, Error),
    FalsePremise(Premise, Box<Counterexample>),
    InPremise(Premise, Box<Mistake>),
    /// In a `proof … qed` that stands as a justification.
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
    pub context: Context,
    pub goal: Equation,
    pub reason: Reason,
    pub error: StepError,
    /// Where its terms are, and where its justification is.
    pub spans: (Span, Span),
}
