//! Proves a goal as a person would: a few rewrites by the hypotheses, and then a step that needs none.
//!
//! Both sides are rewritten, breadth first, until two of their forms agree on random samples. A hypothesis
//! `e;c = fail` also serves to write `!c` after `e`, which is how a Hoare triple is used.
//!
//! Given `a;b = g`, the left side of `a;b;(h & k) = g;h & g;k` is rewritten to `g;(h & k)`. That has the same values as
//! the right side, and `algebra` joins the two.

use std::collections::VecDeque;

use super::notebook::Notebook;
use crate::base::budget::spend;
use crate::base::{Map, Name, Set};
use crate::kernel::Grade;
use crate::proof::algebra::{Form, Normaliser, by_algebra};
use crate::proof::modulo::{Gap, Tidier};
use crate::proof::script::{Reason, Rule};
use crate::proof::{Proof, traced, untraced};
use crate::search::attempt::Settled;
use crate::search::evidence::Evidence;
use crate::search::problem::Problem;
use crate::term::{Equation, Node, System, Term};

/// The most steps from either side.
const DEEPEST: usize = 5;
/// How much larger than the goal a term may grow.
const MOST_GROWTH: u32 = 24;

/// A short proof of the goal, if there is one of this kind.
pub fn by_direct_rewriting(problem: &Problem) -> Option<Settled> {
    let mut notebook = Notebook::new(problem);
    let moves = moves(&mut notebook);
    let mut search = Rewrites {
        largest: problem
            .goal
            .left
            .size()
            .max(problem.goal.right.size())
            .saturating_add(MOST_GROWTH),
        evidence: Evidence::new(problem.goal),
        tidier: Tidier::default(),
        notebook,
        moves,
        forms: Vec::new(),
    };
    let proof = search.run(problem.goal)?;
    traced(|| search.notebook.finish(proof))
}

/// One direction of a fact.
struct Move {
    equation: Equation,
    /// The local fact that says so.
    fact: Name,
    /// The justification that a chain shows for this move.
    by: Reason,
}

/// The moves that the local facts allow. None starts from `skip` or `fail`, which could be found anywhere.
fn moves(notebook: &mut Notebook) -> Vec<Move> {
    let mut moves = Vec::new();
    for (name, theorem) in notebook.facts.locals.clone() {
        let by = Reason::Rule(Rule::Local(name.clone()));
        for equation in [theorem.equation().clone(), theorem.equation().flipped()] {
            if equation.right.is_fail() {
                moves.extend(ensuring(&equation.left, &name, notebook));
            }
            if !equation.left.is_fail() && !equation.left.is_skip() {
                let (fact, by) = (name.clone(), by.clone());
                moves.push(Move { equation, fact, by });
            }
        }
    }
    moves
}

/// The move from `e` to `e;!c`, if the term `never` is `e;c`. The fact `name` says that it equals `fail`.
fn ensuring(never: &Term, name: &Name, notebook: &mut Notebook) -> Option<Move> {
    let mut factors = never.letters();
    let (condition, None) = factors.last()?.guarded()? else {
        return None;
    };
    let holds = condition.opposite();
    factors.pop();
    if factors.is_empty() {
        return None;
    }
    let run = Term::sequence(factors.into_iter());
    let premise = Equation::new(&run.seq(&Term::test(&holds.opposite())), &Term::fail());
    let proof = rewrite(&premise, name, notebook)?.never(&holds).ok()?;
    // No file can have this name, and the step is written as `never(name)`.
    let fact = Name::new(&format!("never({name})"));
    notebook.facts.add_local(&fact, &proof);
    Some(Move {
        equation: proof.equation().clone(),
        fact,
        by: Reason::Never(Reason::Rule(Rule::Local(name.clone())).into()),
    })
}

/// Proves `step` by one rewrite with the local `fact`, modulo bookkeeping.
fn rewrite(step: &Equation, fact: &Name, notebook: &Notebook) -> Option<Proof> {
    let mut tidier = Tidier::default();
    let mut gap = Gap::new(step, &mut tidier);
    let rule = Rule::Local(fact.clone());
    untraced(|| {
        notebook
            .facts
            .rewrite_modulo(&mut gap, &rule, Grade::Invariant)
    })
}

/// A term that one side has been rewritten to.
struct Reached {
    term: Term,
    /// The side that it comes from: 0 for the left, 1 for the right.
    side: usize,
    /// How many steps it is from that side.
    depth: usize,
    /// The number of the form before it, and that of the move from there. With no move, the step is by `algebra`.
    from: Option<(usize, Option<usize>)>,
}

/// The search from both sides.
struct Rewrites<'a> {
    notebook: Notebook<'a>,
    moves: Vec<Move>,
    evidence: Evidence,
    tidier: Tidier,
    /// The most nodes that a form may have.
    largest: u32,
    /// The forms that either side has reached, in the order in which they were visited.
    forms: Vec<Reached>,
}

impl Rewrites<'_> {
    fn run(&mut self, goal: &Equation) -> Option<Proof> {
        let start = |(side, term): (usize, &Term)| Reached {
            term: term.clone(),
            side,
            depth: 0,
            from: None,
        };
        let mut todo = VecDeque::from_iter(goal.sides().into_iter().enumerate().map(start));
        let mut seen = Set::default();
        let mut by_values = [Map::default(), Map::default()];
        while let Some(form) = todo.pop_front() {
            if !seen.insert((form.side, self.tidier.tidy(&form.term))) {
                continue;
            }
            let (at, side) = (self.forms.len(), form.side);
            let values = self.evidence.signature(&form.term);
            self.forms.push(form);
            if let Some(&other) = by_values[1 - side].get(&values) {
                let [left, right] = if side == 0 { [at, other] } else { [other, at] };
                if let Some(proof) = traced(|| self.joined(left, right)) {
                    return Some(proof);
                }
            }
            by_values[side].entry(values).or_insert(at);
            todo.extend(self.next(at));
        }
        None
    }

    /// The forms that one step makes of form number `at`.
    fn next(&mut self, at: usize) -> Vec<Reached> {
        let Reached {
            term,
            side,
            depth,
            from,
        } = &self.forms[at];
        let mut results = Vec::new();
        if *depth == DEEPEST {
            return Vec::new();
        }
        for (index, Move { equation, .. }) in self.moves.iter().enumerate() {
            let terms = rewritten(term, equation, &mut self.tidier);
            results.extend(terms.into_iter().map(|term| (term, Some(index))));
        }
        if !matches!(from, Some((_, None))) {
            let flat = Normaliser::new(Form::Flat).normal(term);
            results.push((flat.end().clone(), None));
        }
        results.retain(|(term, _)| term.size() <= self.largest && term.is_well_formed());
        let reached = |(term, by)| Reached {
            term,
            side: *side,
            depth: depth + 1,
            from: Some((at, by)),
        };
        results.into_iter().map(reached).collect()
    }

    /// The proof of the goal through two forms, if they are equal with no hypothesis.
    fn joined(&mut self, left: usize, right: usize) -> Option<Proof> {
        let middle = Equation::new(&self.forms[left].term, &self.forms[right].term);
        let middle = match by_algebra(&middle.left, &middle.right) {
            Some(proof) => proof,
            None => match self.notebook.settle(&middle)? {
                Settled::Proved(proof, reason) => Proof::step(proof.theorem().clone(), || reason),
                Settled::Refuted(_) => return None,
            },
        };
        Some(
            self.way_to(left)?
                .then(middle)
                .then(self.way_to(right)?.flipped()),
        )
    }

    /// The proof that leads to form number `at` from its side of the goal.
    fn way_to(&self, at: usize) -> Option<Proof> {
        let Reached { term, from, .. } = &self.forms[at];
        let Some((before, by)) = *from else {
            return Proof::try_start(term);
        };
        let way = self.way_to(before)?;
        let Some(Move { fact, by, .. }) = by.map(|index| &self.moves[index]) else {
            return way.algebra(term);
        };
        let step = rewrite(&Equation::new(way.end(), term), fact, &self.notebook)?;
        Some(way.then(Proof::step(step.theorem().clone(), || by.clone())))
    }
}

/// All that `rule`, from left to right, makes of `term` at one place.
fn rewritten(term: &Term, rule: &Equation, tidier: &mut Tidier) -> Vec<Term> {
    spend(20);
    let own = term.letters();
    let mut tidy = |terms: &[Term]| Vec::from_iter(terms.iter().map(|term| tidier.tidy(term)));
    let (tidy_own, from, to) = (
        tidy(&own),
        tidy(&rule.left.letters()),
        tidy(&rule.right.letters()),
    );
    let replacing = |start: usize, length: usize, new: &Term| {
        let all = [&own[..start], &new.letters(), &own[start + length..]].concat();
        like(term, all)
    };
    let mut results = Vec::new();
    for start in 0..own.len() {
        let rest = &tidy_own[start..];
        // Writing again what is there already leads nowhere.
        let is_idle = to.len() > from.len() && rest.starts_with(&to);
        if rest.starts_with(&from) && !is_idle {
            results.push(replacing(start, from.len(), &rule.right));
        }
        let inner = inside(&own[start], rule, tidier);
        results.extend(inner.iter().map(|new| replacing(start, 1, new)));
    }
    results
}

/// All that `rule` makes of `term` at one place inside its operands or bodies. The term is no sequence.
fn inside(term: &Term, rule: &Equation, tidier: &mut Tidier) -> Vec<Term> {
    let mut results = Vec::new();
    if let Some((e, f)) = term.operands() {
        results.extend(
            rewritten(e, rule, tidier)
                .iter()
                .map(|e| term.with_operands(e, f)),
        );
        results.extend(
            rewritten(f, rule, tidier)
                .iter()
                .map(|f| term.with_operands(e, f)),
        );
    }
    if let Node::Rec(system, component) = term.node() {
        for (place, body) in system.bodies().iter().enumerate() {
            for new in rewritten(body, rule, tidier) {
                let mut bodies = system.bodies().to_vec();
                bodies[place] = new;
                results.push(System::new(bodies).component(*component as usize));
            }
        }
    }
    results
}

/// The sequence of `factors`, bracketed so that a `*` or a `while` around `old` is still one.
fn like(old: &Term, mut factors: Vec<Term>) -> Term {
    let Some(again) = factors.pop_if(|last| matches!(last.node(), Node::Var(_))) else {
        return Term::sequence(factors.into_iter());
    };
    match (old.guarded(), factors.split_first()) {
        (Some((_, Some(_))), Some((guard, round))) if guard.guarded().is_some() => {
            guard.seq(&Term::sequence(round.iter().cloned()).seq(&again))
        }
        _ => Term::sequence(factors.into_iter()).seq(&again),
    }
}
