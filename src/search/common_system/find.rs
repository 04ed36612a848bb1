//! Finds a certificate for [`check`](crate::proof::common_system::check).
//!
//! The idea is that of a bisimulation up to congruence. The goal is read as a polynomial in states, and
//! stepped: in each case of the tests, what follows each action must cancel. Where it does not, the values
//! of the states on random samples suggest a relation among them. If that relation can be solved for one
//! state as a mixture of products of the others, the state is *eliminated*: `s = φ` joins the certificate,
//! φ stands for `s` from then on, and the new equation waits its turn to be stepped. If no state can be
//! eliminated, some are *split* into their first steps, which gives smaller states to solve for.
//!
//! An equation whose step has cancelled stays cancelled, since later eliminations substitute in both of
//! its sides alike. No value refers to a state that was eliminated before it, so the certificate is not
//! circular. The search ends because each elimination removes a state, and splits are counted.
//!
//! A guess can be wrong. Then some later step fails to cancel, the sample that shows this is kept, and the
//! search starts again.
//!
//! For `a*;b = fix y. b & a;y`, the sides are two states s and t. In the step of `s - t`, what follows `b` cancels, and
//! `s - t` is left after `a`. So one of the two is eliminated in favour of the other. The step of that equation then
//! cancels, and it is the whole certificate.

use std::collections::{BTreeSet, VecDeque};

use crate::base::Map;
use crate::base::budget::{announce, spend, within};
use crate::kernel::{Combination, Head, Mark, Reading, State, States};
use crate::search::evidence::{Circuit, Evidence, has_leading_expr};
use crate::search::invariant::equations::mixture;
use crate::search::invariant::{self, after_each_action, marginal};
use crate::term::{Bdd, Condition, Equation, Term};
use crate::weight::{Field, Monomial};

/// The most work for the exact coefficients of one relation. Another relation may do as well, for less.
const LIFT: u64 = 2_000_000;
/// How often the search may start again after a wrong guess.
const MOST_RESTARTS: usize = 20;
/// The most states that one search may split.
const MOST_SPLITS: usize = 120;
/// The number of products of states at which a group is widened no further.
const MOST_CANDIDATES: usize = 200;
/// The axioms take a multiset apart one copy at a time, so larger ones are left to invariants.
const MOST_COPIES: u64 = 3_000;
/// How many steps to follow a relation that can be neither used nor split.
const PATIENCE: u32 = 12;

/// Why a search stopped.
enum SearchError {
    /// The equation at hand seems to be false.
    Wrong,
    /// No state can be eliminated or split, or the multisets have grown too large.
    NoWay,
}

/// A certificate for `goal`, if one is found.
pub fn find(goal: &Equation, evidence: &mut Evidence) -> Option<Vec<Equation>> {
    announce("looking for a common system");
    evidence.attempt(|evidence| find_once(goal, evidence))
}

fn find_once(goal: &Equation, evidence: &mut Evidence) -> Option<Vec<Equation>> {
    let mut states = States::new(Reading::Generating);
    states.difference(goal);
    for _ in 0..MOST_RESTARTS {
        evidence.aim_at(goal, &mut states);
        let (solved, opaque) = Default::default();
        let mut finder = Finder {
            states: &mut states,
            evidence,
            solved,
            opaque,
            certificate: Vec::new(),
            todo: VecDeque::new(),
            splits: 0,
        };
        let Err((error, equation)) = finder.run(goal) else {
            return Some(finder.certificate);
        };
        match error {
            SearchError::NoWay => return None,
            SearchError::Wrong if has_leading_expr(goal) => evidence.height += 3,
            SearchError::Wrong if invariant::difference(goal, None, evidence).is_some() => {
                return None;
            }
            // The samples that show a guess false will keep it from being made again.
            SearchError::Wrong => {
                invariant::difference(&equation, None, evidence);
                evidence.height += 1;
            }
        }
    }
    None
}

/// One run of the search, from the goal to a certificate or to the first equation that cannot be shown.
struct Finder<'a> {
    states: &'a mut States,
    evidence: &'a mut Evidence,
    /// The value of each eliminated state, in states that were left at the time.
    solved: Map<State, Combination>,
    /// Each `e;K` for an `expr` e that has been met, with K in the states that were left.
    opaque: Vec<(Term, Combination)>,
    certificate: Vec<Equation>,
    /// The equations that have yet to be stepped.
    todo: VecDeque<Equation>,
    /// How many states have been split.
    splits: usize,
}

impl Finder<'_> {
    /// Steps the goal, and each equation that joins the certificate. The error has the one that could not be shown.
    fn run(&mut self, goal: &Equation) -> Result<(), (SearchError, Equation)> {
        self.todo.push_back(goal.clone());
        while let Some(equation) = self.todo.pop_front() {
            let relation = self.states.difference(&equation);
            let heads = self.states.step(&relation);
            heads
                .iter()
                .try_for_each(|(_, head)| self.settle(head))
                .map_err(|error| (error, equation))?;
        }
        Ok(())
    }

    /// Eliminates states until `head` is 0. It stays 0 as more are eliminated.
    fn settle(&mut self, head: &Head) -> Result<(), SearchError> {
        loop {
            let rest = self.resolve_head(head);
            if rest.degree().max(head.degree()) > MOST_COPIES {
                return Err(SearchError::NoWay);
            }
            if rest.is_zero() {
                return Ok(());
            }
            self.improve(&rest, PATIENCE)?;
        }
    }

    /// The value of `state` in the states that are left.
    fn resolve_state(&mut self, state: State) -> Combination {
        spend(4);
        let Some(value) = self.solved.get(&state).cloned() else {
            return Combination::variable(state);
        };
        if value
            .variables()
            .iter()
            .all(|other| !self.solved.contains_key(other))
        {
            return value;
        }
        let value = self.resolve(&value);
        self.solved.insert(state, value.clone());
        value
    }

    fn resolve(&mut self, combination: &Combination) -> Combination {
        combination.compose(|&state| self.resolve_state(state))
    }

    /// `head` in the states that are left. The opaque marks of the result are places in `self.opaque`.
    fn resolve_head(&mut self, head: &Head) -> Head {
        head.compose(|&mark| match mark {
            Mark::End => Head::variable(mark),
            Mark::After(action, state) => self
                .resolve_state(state)
                .rename(|&state| Mark::After(action, state)),
            Mark::Opaque(label) => {
                let term = self.states.label(label).clone();
                let (expr, rest) = term
                    .operands()
                    .map_or((term.clone(), Term::skip()), |(e, rest)| {
                        (e.clone(), rest.clone())
                    });
                let rest = self.states.read(&rest);
                let item = (expr, self.resolve(&rest));
                if item.1 == Combination::one() {
                    return Head::one();
                }
                spend(self.opaque.len() as u64);
                let known = self.opaque.iter().position(|other| *other == item);
                self.opaque.extend(known.is_none().then_some(item));
                Head::variable(Mark::Opaque(known.unwrap_or(self.opaque.len() - 1)))
            }
        })
    }

    /// The products of states that follow each action, and each `expr`, in `rest`.
    fn groups(&self, rest: &Head) -> Vec<BTreeSet<Monomial<State>>> {
        let mut after_exprs = std::collections::BTreeMap::new();
        for mark in rest.variables() {
            if let Mark::Opaque(item) = mark {
                let (expr, then) = &self.opaque[item];
                let group = after_exprs
                    .entry(expr)
                    .or_insert_with(|| BTreeSet::from([Monomial::one()]));
                group.extend(then.terms().iter().map(|term| term.0.clone()));
            }
        }
        after_each_action(rest)
            .into_values()
            .chain(after_exprs.into_values())
            .collect()
    }

    /// Eliminates or splits a state, to bring `rest` nearer to 0.
    fn improve(&mut self, rest: &Head, patience: u32) -> Result<(), SearchError> {
        if after_each_action(rest)
            .into_keys()
            .any(|action| self.eliminate(&marginal(rest, action, Reading::Generating)))
        {
            return Ok(());
        }
        let (groups, mut smallest) = (self.groups(rest), None::<Circuit>);
        for widen in [
            Self::as_they_are,
            Self::with_divisors,
            Self::with_all_states,
        ] {
            for group in &groups {
                let mut monomials = widen(self, group);
                // Which relations come out depends on the order, so try a few.
                for turn in 0..4 {
                    let mut circuits = self.evidence.circuits(self.states, &monomials, None);
                    circuits.sort_by_key(Vec::len);
                    if circuits.iter().any(|circuit| self.eliminate_by(circuit)) {
                        return Ok(());
                    }
                    let few = circuits.len() < 2;
                    let own = circuits
                        .into_iter()
                        .filter(|circuit| circuit.iter().all(|term| group.contains(&term.0)));
                    smallest = own.chain(smallest).min_by_key(Vec::len);
                    let third = monomials.len() / 3;
                    match turn % 2 {
                        _ if few => break,
                        0 => monomials.reverse(),
                        _ => monomials.rotate_left(third),
                    }
                }
            }
            if smallest.is_none() {
                return Err(SearchError::Wrong);
            }
        }
        let relation = smallest
            .and_then(|circuit| self.evidence.lift(self.states, &circuit, None))
            .ok_or(SearchError::NoWay)?;
        if self.split(&relation) {
            return Ok(());
        }
        let heads = self.states.step(&relation);
        let deeper = heads
            .iter()
            .map(|(_, head)| self.resolve_head(head))
            .find(|rest| !rest.is_zero());
        self.improve(
            &deeper.ok_or(SearchError::NoWay)?,
            patience.checked_sub(1).ok_or(SearchError::NoWay)?,
        )
    }

    /// The narrowest choice of products among which to look for a relation: those of `group` alone.
    fn as_they_are(&self, group: &BTreeSet<Monomial<State>>) -> Vec<Monomial<State>> {
        group.iter().cloned().collect()
    }

    /// The products of `group`, the single states in them, and as many of their divisors as there is room for.
    fn with_divisors(&self, group: &BTreeSet<Monomial<State>>) -> Vec<Monomial<State>> {
        let singles = group
            .iter()
            .flat_map(|monomial| monomial.factors())
            .map(|factor| Monomial::of(factor.0));
        let (mut all, mut todo): (BTreeSet<_>, VecDeque<_>) = (
            singles.chain(group.clone()).collect(),
            group.iter().cloned().collect(),
        );
        while let Some(monomial) = todo.pop_front().filter(|_| all.len() < MOST_CANDIDATES) {
            let divisors = monomial
                .factors()
                .iter()
                .filter_map(|factor| monomial.over(&Monomial::of(factor.0)));
            todo.extend(divisors.filter(|divisor| all.insert(divisor.clone())));
        }
        all.into_iter().collect()
    }

    /// The widest choice of products: as [`Self::with_divisors`], and the first states that are left.
    fn with_all_states(&self, group: &BTreeSet<Monomial<State>>) -> Vec<Monomial<State>> {
        let left = (0..self.states.terms().len()).filter(|state| !self.solved.contains_key(state));
        let singles = left.take(MOST_CANDIDATES / 4).map(Monomial::of);
        self.with_divisors(&singles.chain(group.clone()).collect())
    }

    /// Eliminates a state by the exact relation that `circuit` suggests. Says whether it could.
    fn eliminate_by(&mut self, circuit: &Circuit) -> bool {
        (circuit.len() == 2 || circuit.iter().any(|term| term.0.degree() == 1))
            && within(LIFT, || self.evidence.lift(self.states, circuit, None))
                .flatten()
                .is_some_and(|relation| self.eliminate(&relation))
    }

    /// Solves `relation` for one state, if that leaves a mixture of the others.
    fn eliminate(&mut self, relation: &Combination) -> bool {
        // No state is 0, so a factor that all the products share can be cancelled.
        let shared = |shared: Monomial<State>, term: &(Monomial<State>, _)| {
            shared
                .factors()
                .iter()
                .map(|&(state, n)| (state, n.min(term.0.exponent(&state))))
                .collect()
        };
        let shared = relation
            .terms()
            .first()
            .map(|first| relation.terms().iter().fold(first.0.clone(), shared));
        let Some(relation) = shared.and_then(|shared| relation.over(&shared.into())) else {
            return false;
        };
        relation
            .terms()
            .iter()
            .filter(|term| term.0.degree() == 1)
            .any(|(monomial, coefficient)| {
                let value = coefficient.inverse().map(|scale| {
                    Combination::from(monomial.clone()).minus(&relation.scaled(&scale))
                });
                value.is_some_and(|value| self.define(monomial.factors()[0].0, &value))
            })
    }

    /// Eliminates `state` in favour of `value`, if that is a mixture which does not have the state. Says whether it is.
    fn define(&mut self, state: State, value: &Combination) -> bool {
        let resolved = self.resolve(value);
        let usable = !resolved.variables().contains(&state) && resolved.degree() <= MOST_COPIES;
        let Some(right) = usable.then(|| mixture(self.states, &resolved)).flatten() else {
            return false;
        };
        let equation = Equation {
            left: self.states.terms()[state].clone(),
            right,
        };
        self.solved.insert(state, resolved);
        self.certificate.push(equation.clone());
        self.todo.push_back(equation);
        true
    }

    /// Replaces the states of `relation` by their first steps, in new states such as `a;s`. Says whether any changed.
    fn split(&mut self, relation: &Combination) -> bool {
        let cases: Vec<Bdd> = self
            .states
            .step(relation)
            .into_iter()
            .map(|case| case.0)
            .collect();
        let before = self.splits;
        for state in relation.variables() {
            let own = self.states.head(&self.states.terms()[state].clone());
            let mut value = Combination::one();
            for (case, (_, head)) in cases
                .iter()
                .filter_map(|case| Some((case, own.iter().find(|own| !own.0.and(case).is(false))?)))
            {
                let part = self.resolve_head(head).compose(|&mark| {
                    let item = self.item(mark);
                    self.states.read(&if case.is(true) {
                        item
                    } else {
                        Term::test(&Condition::meaning_of(case)).seq(&item)
                    })
                });
                value = value.times(&part);
            }
            let changed = value.degree() != 1 || value.terms().len() > 1;
            self.splits +=
                usize::from(changed && self.splits < MOST_SPLITS && self.define(state, &value));
        }
        self.splits > before
    }

    /// The term that does just what `mark` stands for.
    fn item(&mut self, mark: Mark) -> Term {
        let (first, rest) = match mark {
            Mark::End => return Term::skip(),
            Mark::After(action, state) => (
                self.states.label(action).clone(),
                self.states.terms()[state].clone(),
            ),
            Mark::Opaque(item) => {
                let (expr, rest) = self.opaque[item].clone();
                (expr, mixture(self.states, &rest).unwrap_or_else(Term::fail))
            }
        };
        if rest.is_skip() {
            first
        } else {
            first.seq(&rest)
        }
    }
}
