//! `by decide`, `by stores`, and every search in which a variable occurs.
//!
//! The equation is compiled, and the plain equation goes to the methods of [`FIXED`], which need no lemma and no
//! hypothesis. Their answer is then translated back: a theorem by the kernel's rule `compile`, and a counterexample by
//! finding its initial store and taking off the actions that compiling added.

use super::forks::has_fork;
use crate::base::Name;
use crate::base::budget::{self, Stop, stop};
use crate::compile::{CompileError, Compiled};
use crate::kernel::Theorem;
use crate::proof::script::Reason;
use crate::proof::{Facts, Proof, durations, untraced};
use crate::search::attempt::{
    Attempt, AttemptResult, Failure, Obstacle, Settled, Truth, Unsettled,
};
use crate::search::counterexample::stores::{from_a_store, is_shallowest, plain_depth};
use crate::search::fixed::FIXED;
use crate::search::hypotheses::MODEL;
use crate::search::method::{Method, Search};
use crate::search::problem::{Problem, Strategy};
use crate::semantics::Counterexample;
use crate::term::{Equation, Features, Symbols};

/// How many cases are searched for a model, one by one.
const MOST_CASES: usize = 16;

/// An equation that is ready for the methods of [`FIXED`].
pub enum Decidable<'a> {
    /// An equation that has no variable.
    Plain(&'a Equation),
    /// An equation with variables, and the plain equation that it compiles to.
    Compiled(Box<Compiled>),
}

impl<'a> Decidable<'a> {
    /// Compiles `goal`, if it has variables.
    pub fn new(goal: &'a Equation) -> Result<Self, CompileError> {
        if !goal.has(Features::STORE) {
            return Ok(Self::Plain(goal));
        }
        Ok(Self::Compiled(Compiled::new(goal)?.into()))
    }

    fn plain(&self) -> &Equation {
        match self {
            Self::Plain(goal) => goal,
            Self::Compiled(compiled) => compiled.plain(),
        }
    }

    /// The justification to write for this equation: `decide`, or `stores` if an agent can fork.
    pub fn reason(&self) -> Reason {
        let forks = match self {
            Self::Plain(goal) => has_fork(goal),
            Self::Compiled(compiled) => compiled.has_fork(),
        };
        if forks {
            Reason::Stores
        } else {
            Reason::Decide
        }
    }

    /// Searches for a proof or a counterexample, with no lemma and no hypothesis.
    pub fn settle(&self, strategy: &Strategy) -> Search {
        let mut strategy = strategy.clone();
        if let Self::Compiled(compiled) = self {
            strategy.depth = plain_depth(compiled, strategy.depth);
        }
        let facts = Facts::default();
        let problem = Problem::new(self.plain(), &facts, &strategy);
        let mut search = untraced(|| Search::run(FIXED, problem));
        search.answer = match search.answer {
            Ok(Settled::Proved(proof, _)) => Ok(self.proved(proof.theorem())),
            Ok(Settled::Refuted(found)) => self.refuted(*found, &strategy),
            Err(unsettled) => Err(self.in_users_depths(unsettled)),
        };
        search
    }

    /// The proof of the equation, from the theorem of its `plain` form.
    fn proved(&self, plain: &Theorem) -> Settled {
        let theorem = match self {
            Self::Plain(_) => plain.clone(),
            Self::Compiled(compiled) => Theorem::compiled(compiled, plain)
                .unwrap_or_else(|error| stop(Stop::Rejected(error.to_string()))),
        };
        let reason = self.reason();
        Settled::Proved(Proof::step(theorem, || reason.clone()), reason)
    }

    /// The counterexample to the equation, from one that was `found` for its plain form.
    fn refuted(&self, found: Counterexample, strategy: &Strategy) -> Result<Settled, Unsettled> {
        let found = match self {
            Self::Plain(_) => Some(found),
            Self::Compiled(compiled) => from_a_store(compiled, found, &strategy.taken),
        };
        let lost = || Unsettled {
            out_of_work: vec!["counterexample"],
            ..Unsettled::with(Truth::False)
        };
        found
            .map(|found| Settled::Refuted(found.into()))
            .ok_or_else(lost)
    }

    /// `unsettled`, with its depth counted without the actions that compiling added.
    fn in_users_depths(&self, mut unsettled: Unsettled) -> Unsettled {
        if let Self::Compiled(compiled) = self {
            let extra = plain_depth(compiled, Some(0)).unwrap_or(0);
            unsettled.agrees_to = unsettled
                .agrees_to
                .and_then(|depth| depth.checked_sub(extra));
        }
        unsettled
    }
}

/// Tries `methods` in order, until one settles `problem`. A problem with variables is compiled and goes to [`FIXED`]
/// instead, and then, if it has hypotheses, to the search for a model.
pub fn settle(methods: &[Method], problem: Problem) -> Search {
    if !problem.goal.has(Features::STORE) && !problem.facts.use_store() {
        return Search::run(methods, problem);
    }
    let start = budget::spent();
    let Ok(decidable) = Decidable::new(problem.goal) else {
        return cannot_run(budget::spent() - start);
    };
    let mut search = decidable.settle(problem.strategy);
    if !problem.facts.has_hypotheses() || matches!(search.answer, Ok(Settled::Proved(..))) {
        return search;
    }
    // A false equation may still follow from the hypotheses. Looking for that proof is left to `plans`.
    search.answer = match in_a_model(&decidable, &problem, &mut search.attempts) {
        Some(found) => Ok(Settled::Refuted(found.into())),
        None => Err(Unsettled {
            has_hypotheses: true,
            ..Unsettled::with(Truth::Open)
        }),
    };
    search
}

fn cannot_run(work: u64) -> Search {
    let attempt = Attempt {
        method: "compile",
        result: AttemptResult::Failed(Failure::DoesNotApply(Obstacle::CannotRun)),
        work,
        share: budget::scaled(budget::WORK),
    };
    Search {
        answer: Err(Unsettled::with(Truth::Open)),
        attempts: vec![attempt],
    }
}

/// A counterexample in a model of all the cases of all the hypotheses.
fn in_a_model(
    goal: &Decidable,
    problem: &Problem,
    attempts: &mut Vec<Attempt>,
) -> Option<Counterexample> {
    let mut hypotheses = Vec::new();
    let mut compilations = Vec::new();
    for hypothesis in problem.facts.hypotheses() {
        match Decidable::new(hypothesis).ok()? {
            Decidable::Plain(plain) => hypotheses.push(plain.clone()),
            Decidable::Compiled(compiled) => {
                hypotheses.extend(compiled.cases().iter().map(|case| case.sides.clone()));
                compilations.push(compiled);
            }
        }
    }
    let mut facts = Facts {
        durations: durations(hypotheses.iter()).into(),
        ..Facts::default()
    };
    for (number, hypothesis) in (0..).zip(&hypotheses) {
        facts.add_local(&Name::reserved(number), &Proof::assume(hypothesis));
    }
    let is_made_up = |action: &Name| {
        let in_goal = matches!(goal, Decidable::Compiled(compiled) if compiled.has_made(action));
        in_goal
            || compilations
                .iter()
                .any(|compiled| compiled.has_made(action))
    };
    let mut refute = |sides: &Equation| {
        let methods = if hypotheses.is_empty() { FIXED } else { MODEL };
        let search = Search::run(methods, Problem::new(sides, &facts, problem.strategy));
        attempts.extend(search.attempts);
        let Ok(Settled::Refuted(found)) = search.answer else {
            return None;
        };
        // What a run ends in is no action of the user's, so a model may not change it.
        let changed = Symbols::of(found.model().iter().flat_map(|model| model.terms().keys()));
        (!changed.actions.iter().any(is_made_up)).then_some(*found)
    };
    match goal {
        Decidable::Plain(sides) => refute(sides),
        Decidable::Compiled(compiled) => {
            let mut cases = compiled.cases().iter().enumerate().take(MOST_CASES);
            let (case, mut found) =
                cases.find_map(|(number, case)| Some((number, refute(&case.sides)?)))?;
            found.least = found.least && is_shallowest(compiled, &found, &problem.strategy.taken);
            found.in_case(compiled, case)
        }
    }
}
