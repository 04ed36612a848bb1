//! The rules that have premises: `unique` and `never`.

use super::checker::{Checker, Justified};
use super::step::Mistake;
use super::step::StepError::{self, Wrong};
use crate::base::Name;
use crate::base::budget::within;
use crate::kernel::{Error, stuck_cases};
use crate::proof::Proof;
use crate::proof::modulo::{Gap, Tidier};
use crate::proof::script::Reason;
use crate::search::LARGE;
use crate::term::{Condition, Equation, Node, System, Term};

impl Checker<'_> {
    /// `by unique(premise)`, at a place where one side is a fixpoint.
    pub(super) fn by_unique(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        self.somewhere(goal, Mistake::NoFixpoint, |this, here| {
            let Node::Rec(system, _) = here.right.node() else {
                return None;
            };
            Some(this.solves(here, system, premise))
        })
    }

    /// Proves `d = fix x. e` from a proof of `d = e[d/x]`.
    fn solves(&mut self, goal: &Equation, system: &System, premise: &Reason) -> Justified {
        let step = goal
            .premise_of_unique()
            .ok_or(Wrong(Mistake::NotOneEquation))?;
        let (proof, reason) = self.premise("unique", &step, premise)?;
        let conclusion = self.conclude_unique(system, vec![proof])?.remove(0);
        Ok((conclusion, Reason::Unique(Box::new(reason))))
    }

    /// Applies `unique` to `premises`. Where a variable is stuck, it adds a proof that it fails, if there is an obvious
    /// one.
    fn conclude_unique(
        &self,
        system: &System,
        premises: Vec<Proof>,
    ) -> Result<Vec<Proof>, StepError> {
        let mut failures = Vec::new();
        for (case, premise) in stuck_cases(system).iter().zip(&premises) {
            if !case.is(false) {
                failures.extend(self.context.facts.fails_in(case, &premise.equation().left));
            }
        }
        Proof::try_unique(system, premises, &failures).map_err(|error| match error {
            Error::Stuck(case, term) => Wrong(Mistake::Stuck(case, term)),
            _ => Wrong(Mistake::NotThePremises),
        })
    }

    /// `by never(premise)`: exactly if that will do, and else modulo bookkeeping.
    pub(super) fn by_never(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        let mut mistake = match self.by_exact_never(goal, premise) {
            Err(mistake) => mistake,
            proved => return proved,
        };
        let steps = within(LARGE, || Gap::new(goal, &mut Tidier::default()).by_never());
        for exact in steps.unwrap_or_default() {
            match self.by_exact_never(&exact, premise) {
                Ok(step) => return self.with_bookkeeping(goal, exact, step).ok_or(mistake),
                Err(error) if matches!(mistake, Wrong(Mistake::NoPostcondition)) => mistake = error,
                Err(_) => {}
            }
        }
        Err(mistake)
    }

    /// `by never(premise)`, at a place where the sides are exactly `e` and `e;c`.
    fn by_exact_never(&mut self, goal: &Equation, premise: &Reason) -> Justified {
        self.somewhere(goal, Mistake::NoPostcondition, |this, here| {
            let Node::Seq(run, last) = here.right.node() else {
                return None;
            };
            let Node::Test(holds) = last.node() else {
                return None;
            };
            (*run == here.left).then(|| this.ensures(run, holds, premise))
        })
    }

    /// Proves `run = run;holds` from a proof that the opposite test fails after `run`.
    fn ensures(&mut self, run: &Term, holds: &Condition, premise: &Reason) -> Justified {
        let step = Equation::new(&run.seq(&Term::test(&holds.opposite())), &Term::fail());
        let (proof, reason) = self.premise("never", &step, premise)?;
        let conclusion = proof.never(holds);
        let conclusion = conclusion.map_err(|error| Wrong(Mistake::Kernel(error)))?;
        Ok((conclusion, Reason::Never(reason.into())))
    }

    /// Proves the premise `goal` of `rule`.
    fn premise(&mut self, rule: &str, goal: &Equation, reason: &Reason) -> Justified {
        let result = self.justify_either_way(goal, reason);
        result.map_err(|error| self.in_premise(Name::new(rule), None, goal, error))
    }

    /// Proves the premise `goal` by `reason`. A chain for a premise may start from either of its sides.
    fn justify_either_way(&mut self, goal: &Equation, reason: &Reason) -> Justified {
        if reason.end() != Some(&goal.left) {
            return self.justify(goal, reason);
        }
        let (proof, found) = self.justify(&goal.flipped(), reason)?;
        Ok((proof.flipped(), found))
    }

    /// `by unique[names]`, where the local facts with these `names` are the premises, one for each equation of a
    /// system.
    pub(super) fn by_premises(&mut self, goal: &Equation, names: &[Name]) -> Justified {
        let premises = names.iter().map(|name| self.context.facts.local(name));
        let premises: Option<Vec<_>> = premises.collect();
        let premises = premises.ok_or(Wrong(Mistake::NotThePremises))?;
        self.somewhere(goal, Mistake::NotThePremises, |this, here| {
            let Node::Rec(system, index) = here.right.node() else {
                return None;
            };
            if premises.get(*index as usize)?.equation().left != here.left {
                return None;
            }
            let conclusions = this.conclude_unique(system, premises.clone());
            let reason = Reason::Premises(names.to_vec());
            Some(conclusions.map(|mut all| (all.swap_remove(*index as usize), reason)))
        })
    }
}
