//! What a method is, and how a table of them is run.
//!
//! A table is a list of rows, each a method with its needs and its share of the work. [`Search::run`] tries them in
//! order, and passes over a row whose needs are not met. A method that settles nothing may still leave what it has
//! learnt in the [`Problem`]. Once `counterexample` has shown a goal false without its hypotheses, for instance, the
//! rows that need [`Needs::MayHold`] are passed over.

use super::attempt::{Attempt, AttemptResult, Failure, Obstacle, Settled, Truth, Unsettled};
use super::evidence::has_leading_expr;
use super::problem::Problem;
use crate::base::budget;
use crate::term::{Equation, Features};

/// A middling share of work: about a third of a second.
pub const MEDIUM: u64 = 30_000_000;
/// The share of a last resort: about a second.
pub const LARGE: u64 = 100_000_000;

/// The fewest nodes of a goal that counts as a large program. A pair of programs with about 75 actions each has so
/// many.
const LARGE_PROGRAM: u32 = 500;

/// What a method makes of a problem.
pub type Finding = Result<Settled, Failure>;

/// What must hold for a method to be worth trying.
#[derive(Clone, Copy)]
pub enum Needs {
    /// The equation may be true without its hypotheses.
    MayHold,
    /// The equation may follow from its hypotheses.
    MayFollow,
    /// The equation may be false.
    MayFail,
    /// No `expr` stands left of a `;`.
    Decidable,
    /// The goal branches on tests, and is too large for a proof from the axioms to be quick or worth reading.
    LargeProgram,
    /// Something is assumed, and the equation is not known to be true without it.
    Hypotheses,
    /// Some lemma is in scope.
    Lemmas,
}

impl Needs {
    fn check(self, problem: &Problem) -> Result<(), Obstacle> {
        let (is_false, facts) = (problem.truth == Truth::False, problem.facts);
        match self {
            Self::MayHold if is_false => Err(Obstacle::KnownFalse),
            Self::MayFollow if is_false && !facts.has_hypotheses() => Err(Obstacle::KnownFalse),
            Self::MayFail if problem.truth == Truth::True => Err(Obstacle::KnownTrue),
            Self::MayFail if is_false && facts.has_hypotheses() => Err(Obstacle::KnownFalse),
            Self::Decidable if has_leading_expr(problem.goal) => Err(Obstacle::LeadingExpr),
            Self::LargeProgram if !is_large_program(problem.goal) => Err(Obstacle::NoLargeProgram),
            Self::Hypotheses if !facts.has_hypotheses() => Err(Obstacle::NoHypothesis),
            Self::Hypotheses if problem.truth == Truth::True => Err(Obstacle::KnownTrue),
            Self::Lemmas if !facts.has_lemmas() => Err(Obstacle::NoLemma),
            _ => Ok(()),
        }
    }
}

fn is_large_program(goal: &Equation) -> bool {
    let size = goal.left.size().saturating_add(goal.right.size());
    size >= LARGE_PROGRAM && goal.has(Features::TEST) && !goal.has(Features::EXPR)
}

/// A row of a table.
#[derive(Clone, Copy)]
pub struct Method {
    /// The name that `--explain` shows. Several rows may have the same.
    pub name: &'static str,
    /// What must hold for this row to be tried.
    pub needs: &'static [Needs],
    /// Gives the work that this row may take on a problem.
    pub share: fn(&Problem) -> u64,
    /// The method itself. It is given its share, and has to keep to it.
    pub run: fn(&mut Problem, u64) -> Finding,
}

/// A row of a table, written so that a table reads as one.
pub const fn row(
    name: &'static str,
    needs: &'static [Needs],
    share: fn(&Problem) -> u64,
    run: fn(&mut Problem, u64) -> Finding,
) -> Method {
    Method {
        name,
        needs,
        share,
        run,
    }
}

impl Method {
    /// Runs the method if its needs are met. A proof that needs a vanishing action to make progress does not count.
    fn attempt(&self, problem: &mut Problem, share: u64) -> Finding {
        for need in self.needs {
            need.check(problem).map_err(Failure::DoesNotApply)?;
        }
        match limited(u64::MAX, || (self.run)(problem, share))? {
            Settled::Proved(proof, _) if problem.facts.assumes_progress(proof.theorem()) => {
                Err(Failure::FoundNothing)
            }
            settled => Ok(settled),
        }
    }
}

/// Runs `job`, which fails if it needs more than `work`.
pub fn limited<T>(work: u64, job: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    budget::limited(work, job).map_err(Failure::of)?
}

/// What a table made of a problem.
pub struct Search {
    /// The proof or the counterexample, or why there is neither.
    pub answer: Result<Settled, Unsettled>,
    /// What each row did, in order, up to the one that settled the problem.
    pub attempts: Vec<Attempt>,
}

impl Search {
    /// Tries the methods in order, until one settles `problem`, which has no variable.
    pub(super) fn run(methods: &[Method], mut problem: Problem) -> Self {
        let mut attempts = Vec::new();
        for method in methods {
            let start = budget::spent();
            let share = (method.share)(&problem);
            let finding = method.attempt(&mut problem, share);
            attempts.push(Attempt {
                method: method.name,
                result: result_of(&finding),
                work: budget::spent() - start,
                share: budget::scaled(share),
            });
            if let Ok(settled) = finding {
                let answer = Ok(settled);
                return Self { answer, attempts };
            }
        }
        let answer = Err(unsettled(&problem, &attempts));
        Self { answer, attempts }
    }
}

fn result_of(finding: &Finding) -> AttemptResult {
    match finding {
        Ok(Settled::Proved(..)) => AttemptResult::Proved,
        Ok(Settled::Refuted(_)) => AttemptResult::Refuted,
        Err(failure) => AttemptResult::Failed(failure.clone()),
    }
}

/// Sums up why none of `attempts` settled `problem`.
fn unsettled(problem: &Problem, attempts: &[Attempt]) -> Unsettled {
    let mut unsettled = Unsettled {
        truth: problem.truth,
        has_hypotheses: problem.facts.has_hypotheses(),
        has_leading_expr: has_leading_expr(problem.goal),
        agrees_to: problem.agrees_to,
        out_of_work: Vec::new(),
        too_large: None,
    };
    for (index, attempt) in attempts.iter().enumerate() {
        // A later row of the same method has a larger share, or knows that none would help.
        let later = &attempts[index + 1..];
        if later.iter().any(|other| other.method == attempt.method) {
            continue;
        }
        match attempt.result {
            AttemptResult::Failed(Failure::OutOfWork) => unsettled.out_of_work.push(attempt.method),
            AttemptResult::Failed(Failure::TooLarge(limit)) => {
                unsettled.too_large.get_or_insert(limit);
            }
            _ => {}
        }
    }
    unsettled
}
