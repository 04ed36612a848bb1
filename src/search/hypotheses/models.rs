//! Looks for a model of the hypotheses in which the goal is false.
//!
//! The hypotheses that can be solved give their most general model. For those that are left, a few names at a
//! time are changed to small programs, fewest changes first. Random samples sift the candidates, and the
//! kernel has the last word.
//!
//! Take `a = b` given `a;b = b;a`, which cannot be solved. Putting `a` for `b` makes the hypothesis true, but the goal
//! too, so that is a dead end. Putting `fail` for one action makes the hypothesis true and leaves the goal false.

use super::cases::is_atom;
use super::elimination::most_general;
use super::notebook::Notebook;
use super::solving::{Definitions, Solution};
use crate::base::budget::{announce, spend, within};
use crate::base::{Name, Set};
use crate::kernel::Theorem;
use crate::proof::{rewrite, traced};
use crate::search::attempt::Settled;
use crate::search::evidence::Evidence;
use crate::search::fixed;
use crate::search::problem::Problem;
use crate::semantics::{Counterexample, Model};
use crate::term::{
    Bdd, Condition, Connective, Equation, Node, Substitution, Symbols, Term, subterms,
};

/// The most names that are changed beyond the most general model.
const MOST_CHANGES: usize = 5;
/// How many other names a name is tried as.
const MOST_OTHERS: usize = 6;
/// The work for confirming a candidate that the samples have passed.
const CONFIRM: u64 = 10_000_000;

/// A counterexample to the goal in a model of the hypotheses.
pub fn find_model(problem: &Problem) -> Option<Counterexample> {
    announce("looking for a model");
    let mut hypotheses: Vec<_> = problem.facts.hypotheses().cloned().collect();
    let mut seen = Set::default();
    hypotheses.retain(|hypothesis| seen.insert(hypothesis.clone()));
    let names = Symbols::of(
        hypotheses
            .iter()
            .chain([problem.goal])
            .flat_map(Equation::sides),
    );
    let mut search = ModelSearch {
        problem,
        evidence: Evidence::new(problem.goal),
        hypotheses,
        names,
    };
    let general = general_model(problem);
    // Solving can put `skip` under a star, where something simpler would do.
    for start in general.into_iter().chain([Substitution::default()]) {
        if let Some(found) = search.extend(&start) {
            return Some(found);
        }
    }
    None
}

/// The most general model of those hypotheses that can be solved.
pub fn general_model(problem: &Problem) -> Option<Substitution> {
    let solve = || Solution::new(&mut Notebook::new(problem), Definitions::Programs);
    let solution = traced(solve);
    let mut restricted = Substitution::default();
    for (atom, forbidden) in &solution.forbidden {
        restricted
            .terms
            .insert(atom.clone(), most_general(atom, forbidden));
    }
    let model = solution.definitions.substitution().then(&restricted)?;
    model.then(&forcing(&solution.possible()))
}

/// Conditions for the tests that make `possible` true: each is itself where that holds, and else as in one
/// fixed case. This is Löwenheim's formula.
fn forcing(possible: &Bdd) -> Substitution {
    let mut substitution = Substitution::default();
    for (name, value) in possible.example_tests() {
        let forced = possible.not().and(&Bdd::constant(value));
        let meaning = possible.and(named_test(&name).meaning()).or(&forced);
        substitution
            .tests
            .insert(name, Condition::meaning_of(&meaning));
    }
    substitution
}

fn named_test(name: &Name) -> Condition {
    Condition::new(Connective::Test(name.clone()))
}

/// The search for a model of the hypotheses of one problem.
struct ModelSearch<'a> {
    problem: &'a Problem<'a>,
    evidence: Evidence,
    hypotheses: Vec<Equation>,
    /// All the names of the claim.
    names: Symbols,
}

impl ModelSearch<'_> {
    /// A counterexample in a model that is `start` followed by a few changes. The search is breadth first, and each
    /// change is to a name in a hypothesis that still fails.
    fn extend(&mut self, start: &Substitution) -> Option<Counterexample> {
        // A difference on a rare path escapes the samples, so the start gets a full trial.
        if self.failing(start)?.is_none() {
            return self
                .confirm(start)
                .map(|found| self.simplified(start, found));
        }
        let mut seen = Set::default();
        let mut level = vec![start.clone()];
        let assumed = Symbols::of(self.hypotheses.iter().flat_map(Equation::sides));
        for _ in 0..assumed.names().len().clamp(2, MOST_CHANGES) {
            for model in std::mem::take(&mut level) {
                let Some(Some(failing)) = self.failing(&model) else {
                    continue;
                };
                for change in self.changes(&failing) {
                    let Some(next) = model.then(&change) else {
                        continue;
                    };
                    if !seen.insert(next.clone()) || !self.may_refute(&next) {
                        continue;
                    }
                    match self.failing(&next) {
                        Some(Some(_)) => level.push(next),
                        Some(None) => {
                            if let Some(found) = within(CONFIRM, || self.confirm(&next)).flatten() {
                                return Some(self.simplified(&next, found));
                            }
                        }
                        None => {}
                    }
                }
            }
        }
        None
    }

    /// The instance of the first hypothesis that samples refute, if any. `None` if one is ill-formed.
    fn failing(&mut self, model: &Substitution) -> Option<Option<Equation>> {
        for hypothesis in &self.hypotheses {
            let instance = model.well_formed(hypothesis)?;
            if self.evidence.tells_apart(&instance) {
                return Some(Some(instance));
            }
        }
        Some(None)
    }

    /// Whether samples show the goal false in `model`. What is true stays true under further changes, so any other
    /// model is a dead end.
    fn may_refute(&mut self, model: &Substitution) -> bool {
        spend(200);
        let goal = model.well_formed(self.problem.goal);
        goal.is_some_and(|goal| self.evidence.tells_apart(&goal))
    }

    /// The changes of one name that might make `failing` true, the simplest first.
    fn changes(&self, failing: &Equation) -> Vec<Substitution> {
        let mut changes = Vec::new();
        for atom in subterms(failing.sides())
            .into_iter()
            .filter(|part| is_atom(part))
            .rev()
        {
            for value in self.values(atom, failing) {
                let mut change = Substitution::default();
                change.terms.insert(atom.clone(), value);
                changes.push(change);
            }
        }
        let tests = Symbols::of(failing.sides()).tests;
        for name in &tests {
            let others = tests
                .iter()
                .filter(|other| *other != name)
                .take(MOST_OTHERS);
            let constants = [true, false].map(|value| Condition::new(Connective::Constant(value)));
            for value in constants.into_iter().chain(others.map(named_test)) {
                let mut change = Substitution::default();
                change.tests.insert(name.clone(), value);
                changes.push(change);
            }
        }
        changes
    }

    /// Small programs for `atom`.
    fn values(&self, atom: &Term, failing: &Equation) -> Vec<Term> {
        let parts = subterms(failing.sides());
        let is_other = |part: &&Term| matches!(part.node(), Node::Action(_)) && *part != atom;
        let others: Vec<_> = parts
            .iter()
            .copied()
            .filter(is_other)
            .take(MOST_OTHERS)
            .collect();
        let own_tests = Symbols::of(failing.sides()).tests;
        let tests = own_tests
            .into_iter()
            .take(MOST_OTHERS)
            .chain([self.spare_test()]);
        let tests: Vec<_> = tests
            .flat_map(|name| [named_test(&name), named_test(&name).not()])
            .collect();

        let mut values = vec![Term::skip()];
        values.extend(others.iter().copied().cloned());
        values.push(Term::fail());
        for other in &others {
            values.extend([other.seq(other), other.seq(atom), atom.seq(other)]);
        }
        for condition in &tests {
            let test = Term::test(condition);
            let establish = Term::branch(condition, &Term::skip(), &atom.seq(&test));
            let keep = Term::branch(
                condition,
                &atom.seq(&test),
                &atom.seq(&Term::test(&condition.not())),
            );
            values.extend([
                test.clone(),
                atom.seq(&test),
                test.seq(atom),
                establish,
                keep,
            ]);
            values.push(test.seq(atom).seq(&Term::test(&condition.not())));
        }
        if matches!(atom.node(), Node::Expr { .. }) {
            values.extend(facing(atom, failing));
        }
        let may_be_idle = match atom.node() {
            Node::Action(name) => self.problem.facts.durations.vanishes(name),
            _ => atom.is_nullable(),
        };
        values.retain(|value| may_be_idle || !value.is_nullable());
        values
    }

    /// A test that the claim does not have.
    fn spare_test(&self) -> Name {
        let used = self.names.names();
        let taken = &self.problem.strategy.taken;
        let mut name = Name::new("t");
        while used.contains(&name) || taken.contains(&name) {
            name = Name::new(&format!("{name}'"));
        }
        name
    }

    /// The counterexample `found`, or one in a model that changes fewer atoms than `model` does.
    fn simplified(&mut self, model: &Substitution, mut found: Counterexample) -> Counterexample {
        let mut model = model.clone();
        for atom in Vec::from_iter(model.terms.keys().cloned()) {
            let mut fewer = model.clone();
            fewer.terms.remove(&atom);
            if self.failing(&fewer) == Some(None)
                && let Some(simpler) = within(CONFIRM, || self.confirm(&fewer)).flatten()
            {
                (model, found) = (fewer, simpler);
            }
        }
        found
    }

    /// The counterexample in `model`, if the kernel proves each hypothesis there and the goal is false there.
    fn confirm(&self, model: &Substitution) -> Option<Counterexample> {
        let mut model = model.clone();
        let mut found = self.refute(&model)?;
        if !found.instance.exprs.is_empty() {
            let mut instance = Substitution::default();
            instance.terms.clone_from(&found.instance.exprs);
            model = model.then(&instance)?;
            found = self.refute(&model)?;
        }
        let proofs = self
            .hypotheses
            .iter()
            .map(|hypothesis| self.prove(&model, hypothesis));
        let proofs: Vec<_> = proofs.collect::<Option<_>>()?;
        let durations = &self.problem.facts.durations;
        let model = Model::new(self.trimmed(model), &self.hypotheses, &proofs, durations)?;
        found.in_model(self.problem.goal, model)
    }

    /// `model` without what it leaves unchanged, or says of names that the claim does not have.
    fn trimmed(&self, mut model: Substitution) -> Substitution {
        model.terms.retain(|atom, value| atom != value);
        model
            .tests
            .retain(|name, value| self.names.tests.contains(name) && *value != named_test(name));
        model
    }

    /// A counterexample to the instance of the goal in `model`.
    fn refute(&self, model: &Substitution) -> Option<Counterexample> {
        let goal = model.well_formed(self.problem.goal)?;
        let mut strategy = self.problem.strategy.clone();
        strategy.taken.extend(self.names.names());
        match fixed::settle(&goal, &strategy)? {
            Settled::Refuted(found) => Some(*found),
            Settled::Proved(..) => None,
        }
    }

    /// The theorem that `hypothesis` holds in `model`, with nothing assumed.
    fn prove(&self, model: &Substitution, hypothesis: &Equation) -> Option<Theorem> {
        let mut strategy = self.problem.strategy.clone();
        strategy.axioms_only = false;
        match fixed::settle(&model.well_formed(hypothesis)?, &strategy)? {
            Settled::Proved(proof, _) => Some(proof.theorem().clone()),
            Settled::Refuted(_) => None,
        }
    }
}

/// What stands opposite `expr`, if that is all that the sides of `equation` differ in.
fn facing(expr: &Term, equation: &Equation) -> Option<Term> {
    let mut here = equation.clone();
    loop {
        if here.left == *expr {
            return Some(here.right);
        }
        if here.right == *expr {
            return Some(here.left);
        }
        here = rewrite::difference(&here)?;
    }
}
