//! What becomes of a claim.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use crate::base::Name;
use crate::base::budget::Stop;
use crate::kernel::Theorem;
use crate::proof::script::Reason;
use crate::quantity::Compared;
use crate::search::{Attempt, Failure, Unsettled};
use crate::semantics::Counterexample;
use crate::syntax::Diagnostic;

/// What is known of an equation.
#[derive(Clone)]
pub enum Verdict {
    /// The theorem, and a proof of it that `--no-search` accepts.
    Proved(Theorem, Arc<Reason>),
    /// The equation is false, as this counterexample shows.
    Refuted(Arc<Counterexample>),
    /// The proof has a `sorry`, or uses one.
    Unfinished(Theorem, Arc<Reason>),
    /// Neither a proof nor a counterexample was found, for this reason.
    Unknown(Undecided),
    /// The written proof is wrong.
    Wrong,
    /// The sides of a `measure`, and whether they compare as it says.
    Computed(Arc<Compared>),
}

/// The result of checking a claim.
#[derive(Clone)]
pub struct Outcome {
    /// What is known of the claim's equation or comparison.
    pub verdict: Verdict,
    /// What is wrong with the written proof.
    pub faults: Vec<Diagnostic>,
    /// What each method did, in all the searches of the proof.
    pub attempts: Vec<Attempt>,
    /// The actions that vanish under the hypotheses, though the proof needs them to make progress.
    pub progress: BTreeSet<Name>,
}

impl Outcome {
    /// The outcome of a check that `stop` cut short.
    pub fn stopped(stop: Stop) -> Self {
        Self {
            verdict: Verdict::Unknown(Undecided::Stopped(stop)),
            faults: Vec::new(),
            attempts: Vec::new(),
            progress: BTreeSet::new(),
        }
    }
}

/// How a claim, or a whole run, has fared. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// The claim is found to be as it says.
    Holds,
    /// The claim is neither shown to hold nor shown to fail.
    Undecided,
    /// The claim is false, or its proof is wrong or unfinished.
    Fails,
    /// The input has an error.
    BadInput,
}

impl Status {
    /// The exit code.
    pub fn code(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Fails => 1,
            Self::BadInput => 2,
            Self::Undecided => 3,
        }
    }
}

/// Why a verdict is `unknown`.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Undecided {
    #[error("{0}")]
    Unsettled(Unsettled),
    #[error("{0}{advice}", advice = advice(*.0 == Stop::Work))]
    Stopped(Stop),
    #[error("the normal forms are too large{}", advice(*.0 == Failure::OutOfWork))]
    NormalForms(Failure),
    #[error("saturation with these rules did not end{}", advice(*.0 == Failure::OutOfWork))]
    Rules(Failure),
    #[error("it uses `{0}`, which is undecided")]
    Lemma(Name),
    /// The line is counted from the start of the statement.
    #[error("at line {0} of the statement, {1}")]
    AtLine(usize, Box<Undecided>),
    #[error("{0}, but {1}")]
    InPremise(Premise, Box<Undecided>),
}

fn advice(out_of_work: bool) -> &'static str {
    if out_of_work {
        ", so a larger `--effort` may help"
    } else {
        ""
    }
}

/// An equation that a step needs proved.
#[derive(Clone, Debug)]
pub struct Premise {
    /// The rule or the lemma that needs it.
    pub of: Name,
    /// The name of the equation, if it is a hypothesis of a lemma.
    pub hypothesis: Option<Name>,
    /// The equation, in the user's notation.
    pub text: String,
}

impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { of, text, .. } = self;
        match &self.hypothesis {
            Some(name) => write!(f, "`{of}` needs its hypothesis `{name}`, `{text}`"),
            None => write!(f, "`{of}` needs its premise, `{text}`"),
        }
    }
}
