//! The steps that go to a search: `auto`, a list of rules, `decide`, `stores` and `bisimulation`. The last three have a
//! budget like the others, but `--no-search` accepts them.

use std::cell::RefCell;

use super::checker::{Checker, Justified};
use super::outcome::Undecided;
use super::step::Mistake;
use super::step::StepError::{self, False, StopsShort, Wrong};
use crate::base::budget::{WORK, scaled, spent, within};
use crate::kernel::bisimulation::Flow;
use crate::proof::script::{Reason, Rule};
use crate::proof::{Abstraction, Proof, untraced};
use crate::search::{
    self, Attempt, AttemptResult, Decidable, Failure, LARGE, Planner, Search, Settled,
    bisimulation, polish,
};
use crate::term::{Equation, Features};

impl Checker<'_> {
    /// `by auto`. If a goal with variables stays undecided, it follows each plan of the [`Planner`] until one checks.
    pub(super) fn by_auto(&mut self, goal: &Equation) -> Justified {
        let result = self.found(goal, search::auto(self.context.problem(goal)));
        let has_variables = goal.has(Features::STORE) || self.context.facts.use_store();
        if !has_variables || !matches!(result, Err(StepError::Undecided(_))) {
            return result;
        }
        let context = self.context.clone();
        for plan in Planner::PLANS {
            let mut planner = Planner::new(&context.problem(goal));
            let reason = plan(&mut planner);
            self.attempts.append(&mut planner.attempts);
            let Some(reason) = reason else { continue };
            let earlier = self.faults.len();
            let checked = self.justify(goal, &reason);
            if let Ok(justified) = self.without_faults(earlier, checked)
                && !context.facts.assumes_progress(justified.0.theorem())
            {
                return Ok(justified);
            }
        }
        result
    }

    /// `by decide` or `by stores`, about the whole goal.
    pub(super) fn by_deciding(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        let decidable =
            Decidable::new(goal).map_err(|error| Wrong(Mistake::CannotRun(error.into())))?;
        if matches!(
            (reason, decidable.reason()),
            (Reason::Decide, Reason::Stores)
        ) {
            return Err(Wrong(Mistake::Forks));
        }
        match self.found(goal, decidable.settle(&self.context.strategy)) {
            Ok((proof, _)) => Ok((proof, reason.clone())),
            Err(False(_)) if self.context.facts.has_hypotheses() => {
                Err(Wrong(Mistake::NeedsHypotheses))
            }
            Err(error) => Err(error),
        }
    }

    /// `by bisimulation`, which may take all the work that the claim has.
    pub(super) fn by_bisimulation(&mut self, goal: &Equation) -> Result<Proof, StepError> {
        let start = spent();
        let theorem = Flow::of(goal).and_then(|flow| bisimulation::prove(&flow));
        self.attempts.push(Attempt {
            method: "bisimulation",
            result: match theorem {
                Some(_) => AttemptResult::Proved,
                None => AttemptResult::Failed(Failure::FoundNothing),
            },
            work: spent() - start,
            share: scaled(WORK),
        });
        let theorem = theorem.ok_or(Wrong(Mistake::NoBisimulation))?;
        Ok(Proof::step(theorem, || Reason::Bisimulation))
    }

    /// Checks a certificate with a stand-in for each command.
    pub(super) fn by_abstraction(
        &mut self,
        goal: &Equation,
        reason: &Reason,
    ) -> Result<Proof, StepError> {
        let abstraction = RefCell::new(Abstraction::default());
        let plain_goal = abstraction.borrow_mut().equation(goal);
        let plain_reason = reason.map_terms(&|term| abstraction.borrow_mut().term(term));
        let (plain, _) = untraced(|| self.by(&plain_goal, &plain_reason))?;
        let theorem = abstraction.borrow().instance(plain.theorem());
        let theorem = theorem.map_err(|error| Wrong(Mistake::Kernel(error)))?;
        Ok(Proof::step(theorem, || reason.clone()))
    }

    /// The proof or the error that `search` gives for `goal`. Its attempts are noted.
    pub(super) fn found(&mut self, goal: &Equation, search: Search) -> Justified {
        self.attempts.extend(search.attempts);
        let unsettled = |why| StepError::Undecided(Undecided::Unsettled(why));
        self.polished(goal, search.answer.map_err(unsettled)?)
    }

    /// The proof that a search has found. If someone will read its chain, that is polished and checked again. The chain
    /// stays as it was if the polished one fails.
    fn polished(&mut self, goal: &Equation, settled: Settled) -> Justified {
        let (proof, reason) = match settled {
            Settled::Proved(proof, reason) => (proof, reason),
            Settled::Refuted(counterexample) => return Err(False(counterexample)),
        };
        if !self.context.strategy.readable || !matches!(reason, Reason::Chain(_)) {
            return Ok((proof, reason));
        }
        let earlier = self.faults.len();
        let again = within(LARGE, || {
            let named = self
                .context
                .layers
                .notation()
                .abbreviations
                .into_keys()
                .collect();
            let polished = polish(goal, &reason, &self.context.facts, &named);
            self.justify(goal, &polished)
        });
        let again = again.unwrap_or(Err(StopsShort));
        match self.without_faults(earlier, again) {
            Ok(better) if !self.context.facts.assumes_progress(better.0.theorem()) => Ok(better),
            _ => Ok((proof, reason)),
        }
    }

    /// `by r1, r2, …`: saturation with these `rules` alone, after a quick look for a counterexample.
    pub(super) fn by_rules(&mut self, goal: &Equation, rules: &[Rule]) -> Justified {
        let context = &self.context;
        if !context.facts.has_hypotheses()
            && let Some(counterexample) = search::refute_quickly(goal, &context.strategy)
        {
            return Err(False(counterexample));
        }
        match search::by_rules(&context.problem(goal), rules, LARGE) {
            Ok(settled) => self.polished(goal, settled),
            Err(Failure::FoundNothing) => Err(Wrong(Mistake::RulesDoNotJoin)),
            Err(failure) => Err(StepError::Undecided(Undecided::Rules(failure))),
        }
    }
}
