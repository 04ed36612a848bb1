//! What a method did, and what the failures of all methods add up to.

use std::fmt;

use crate::base::budget::{self, Stop};
use crate::proof::Proof;
use crate::proof::script::Reason;
use crate::semantics::Counterexample;

/// What a method found.
pub enum Settled {
    /// A proof, with a reason for it that `--no-search` accepts.
    Proved(Proof, Reason),
    /// A counterexample.
    Refuted(Box<Counterexample>),
}

/// Why a method is not tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("an `expr` stands left of a `;`")]
    LeadingExpr,
    #[error("without hypotheses the equation is false")]
    KnownFalse,
    #[error("the equation is known to be true")]
    KnownTrue,
    #[error("there is no hypothesis")]
    NoHypothesis,
    #[error("there is no lemma")]
    NoLemma,
    #[error("from some store a run has no meaning, or there are too many states")]
    CannotRun,
    #[error("it is for large programs with tests")]
    NoLargeProgram,
}

/// Why a method settled nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("does not apply: {0}")]
    DoesNotApply(Obstacle),
    /// It ran to its end, so more work would not help.
    #[error("found nothing")]
    FoundNothing,
    #[error("out of work")]
    OutOfWork,
    /// Names the limit that was passed.
    #[error("too large: {0}")]
    TooLarge(&'static str),
}

impl Failure {
    /// The failure of a method that `stop` cut short. A stop that concerns more than this method, such as a timeout, is
    /// raised again.
    pub fn of(stop: Stop) -> Self {
        match stop {
            Stop::Work => Self::OutOfWork,
            Stop::TooLarge(limit) => Self::TooLarge(limit),
            other => budget::stop(other),
        }
    }
}

/// How an attempt ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AttemptResult {
    /// The method proved the equation.
    Proved,
    /// The method found a counterexample.
    Refuted,
    /// The method settled nothing.
    Failed(Failure),
}

impl AttemptResult {
    /// One of five fixed phrases, with no details.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Failed(Failure::DoesNotApply(_)) => "does not apply",
            Self::Failed(Failure::FoundNothing) => "found nothing",
            Self::Failed(Failure::OutOfWork | Failure::TooLarge(_)) => "out of work",
        }
    }
}

impl fmt::Display for AttemptResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proved | Self::Refuted => f.write_str(self.word()),
            Self::Failed(failure) => failure.fmt(f),
        }
    }
}

/// One try of one method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// The name of the method, as `--explain` shows it.
    pub method: &'static str,
    /// How the attempt ended.
    pub result: AttemptResult,
    /// The work that it took, in the units of the budget.
    pub work: u64,
    /// The work that it was given. A method with several stages may give that much to each.
    pub share: u64,
}

/// What the methods so far have shown of an equation, leaving its hypotheses aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// Nothing has been shown.
    Open,
    /// The equation is false. It may still follow from its hypotheses.
    False,
    /// An invariant or a bisimulation proves the equation, but only a proof from the axioms is accepted.
    True,
}

/// Why no method settled an equation.
#[derive(Clone, Debug)]
pub struct Unsettled {
    /// What is known of the equation, leaving its hypotheses aside.
    pub truth: Truth,
    /// Whether anything was assumed.
    pub has_hypotheses: bool,
    /// Whether an `expr` stands left of a `;`, where no method is complete.
    pub has_leading_expr: bool,
    /// The depth up to which no counterexample was found, if one was looked for.
    pub agrees_to: Option<u32>,
    /// The methods whose last try ran out of work.
    pub out_of_work: Vec<&'static str>,
    /// The first limit on size that a method passed.
    pub too_large: Option<&'static str>,
}

impl Unsettled {
    /// An unsettled equation of which only `truth` is known.
    pub fn with(truth: Truth) -> Self {
        Self {
            truth,
            has_hypotheses: false,
            has_leading_expr: false,
            agrees_to: None,
            out_of_work: Vec::new(),
            too_large: None,
        }
    }

    fn findings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.truth == Truth::True {
            return f.write_str(
                "it holds by an invariant, but no proof from the axioms alone was found",
            );
        }
        if self.has_hypotheses {
            return f
                .write_str("no proof from the hypotheses was found, and no model that refutes it");
        }
        f.write_str("no counterexample was found")?;
        if let Some(depth) = self.agrees_to {
            write!(f, " up to depth {depth}")?;
        }
        match self.truth {
            Truth::False => Ok(()),
            _ if self.has_leading_expr => write!(
                f,
                " on the instances tried, and no proof: {}, where pka has no decision procedure",
                Obstacle::LeadingExpr
            ),
            _ => f.write_str(", and no proof"),
        }
    }
}

impl fmt::Display for Unsettled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings(f)?;
        if let Some(limit) = self.too_large {
            write!(f, "; {limit}, which is the limit")?;
        }
        if self.out_of_work.is_empty() {
            return Ok(());
        }
        let methods = self.out_of_work.join(", ");
        write!(
            f,
            "; the work budget ran out ({methods}), so a larger `--effort` may help"
        )
    }
}
