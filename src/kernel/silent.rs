//! The first step of a loop that may not act.
//!
//! In each case of the tests, the silent cycles through a well-formed loop are those of a finite Markov
//! chain: of the operands of a fork on such a cycle, at most one is live. The least fixpoint is where that
//! chain is absorbed, and an agent that is never absorbed outputs nothing. Cases are split only on the
//! conditions that the chain meets.
//!
//! In each round of `fix x. a +[1/2] (b +[1/2] x)`, an agent leaves for `a` with probability 1/2, leaves for `b` with
//! 1/4, and comes back with 1/4. Given that it leaves, those are 2/3 and 1/3, so the loop is equal to `a +[2/3] b`.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::budget::spend;
use crate::term::silent::{Graph, Move, Place};
use crate::term::{Bdd, Condition, Term};
use crate::weight::{Field, Probability};

/// A term equal to the closed, well-formed `fixpoint`, from which no silent path leads back to it.
pub fn solved(fixpoint: &Term) -> Term {
    let graph = Graph::of(std::slice::from_ref(fixpoint));
    let cycles = Cycles {
        live: graph.live(),
        inside: leading_back(&graph),
        graph,
    };
    let mut results: Vec<(Term, Bdd)> = Vec::new();
    let mut cases = vec![Bdd::constant(true)];
    while let Some(case) = cases.pop() {
        spend(results.len() as u64);
        match cycles.solve(START, &case) {
            Err(Undecided(condition)) => {
                cases.extend([case.and(&condition.not()), case.and(&condition)]);
            }
            Ok(term) if term.is_fail() => {}
            Ok(term) => match results.iter_mut().find(|result| result.0 == term) {
                Some(result) => result.1 = result.1.or(&case),
                None => results.push((term, case)),
            },
        }
    }
    let guarded = |(term, case): (Term, Bdd)| match case.is(true) {
        true => term,
        false => Term::test(&Condition::meaning_of(&case)).seq(&term),
    };
    Term::all(results.into_iter().map(guarded))
}

/// The place of the loop, which is the one body of the graph.
const START: Place = 1;

/// The places with a path to the start. What follows an `expr` is another state, so such paths stop there.
fn leading_back(graph: &Graph) -> BTreeSet<Place> {
    let mut found = BTreeSet::new();
    let mut todo = vec![START];
    while let Some(place) = todo.pop() {
        spend(4);
        if !matches!(graph.moves()[place], Move::Expr(_)) && found.insert(place) {
            todo.extend(graph.sources(place));
        }
    }
    found
}

/// The silent graph of one loop, with what is needed to read it as a Markov chain.
struct Cycles {
    graph: Graph,
    /// For each place, the cases in which it can reach an action or the end.
    live: Vec<Bdd>,
    /// The places that lead back to the loop. At any other, an agent has left the cycles.
    inside: BTreeSet<Place>,
}

/// A condition that holds in only a part of the present case.
struct Undecided(Bdd);

/// Whether `condition` holds in all of `case` or in none of it. Anything between is an error, which splits the case.
fn holds(condition: &Bdd, case: &Bdd) -> Result<bool, Undecided> {
    let both = case.and(condition);
    if both != *case && !both.is(false) {
        return Err(Undecided(condition.clone()));
    }
    Ok(both == *case)
}

/// Where a step of the chain leads.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Inside(Place),
    Exit(Term),
}

/// One row of the chain: the probability of each target of a step.
type Row = BTreeMap<Target, Probability>;

fn add(row: &mut Row, target: Target, probability: Probability) {
    spend(20);
    if !probability.is_zero() {
        let sum = row.remove(&target).map(|earlier| earlier.or(&probability));
        row.insert(target, sum.unwrap_or(probability));
    }
}

impl Cycles {
    /// Where an agent at `start` leaves the cycles in `case`, as a mixture.
    fn solve(&self, start: Place, case: &Bdd) -> Result<Term, Undecided> {
        let mut rows = BTreeMap::new();
        let mut todo = vec![start];
        while let Some(place) = todo.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = rows.entry(place) {
                todo.extend(inside(entry.insert(self.row(place, case)?)));
            }
        }
        let exits = absorbed(rows, start).into_iter();
        Ok(Term::mixture(exits.filter_map(|exit| match exit {
            (Target::Exit(term), probability) => Some((term, probability)),
            (Target::Inside(_), _) => None,
        })))
    }

    /// Where one step from `place` leads in `case`.
    fn row(&self, place: Place, case: &Bdd) -> Result<Row, Undecided> {
        let target = match self.graph.moves()[place] {
            _ if !self.inside.contains(&place) => Target::Exit(self.graph.term(place).clone()),
            Move::Go(next) => Target::Inside(next),
            Move::Test(ref condition, next) if holds(condition, case)? => Target::Inside(next),
            Move::Test(..) => Target::Exit(Term::fail()),
            Move::Fork(e, f) if !holds(&self.live[e], case)? => Target::Inside(f),
            Move::Fork(e, f) if !holds(&self.live[f], case)? => Target::Inside(e),
            // Both are live, so in this case neither comes back here, and the recursion ends.
            Move::Fork(e, f) => Target::Exit(self.solve(e, case)?.amp(&self.solve(f, case)?)),
            Move::Choice(ref weight, e, f) => {
                let mut row = Row::new();
                add(&mut row, Target::Inside(e), weight.clone());
                add(&mut row, Target::Inside(f), weight.complement());
                return Ok(row);
            }
            _ => Target::Exit(self.graph.term(place).clone()),
        };
        Ok(Row::from([(target, Probability::certain())]))
    }
}

/// The targets of `row` that are places and not exits.
fn inside(row: &Row) -> Vec<Place> {
    let place = |target: &Target| match target {
        Target::Inside(place) => Some(*place),
        Target::Exit(_) => None,
    };
    row.keys().filter_map(place).collect()
}

/// The probability that an agent at `start` leaves by each exit. The other places are eliminated, the last first, by
/// putting the row of each into every row that leads to it.
fn absorbed(mut rows: BTreeMap<Place, Row>, start: Place) -> Row {
    let mut users: BTreeMap<Place, BTreeSet<Place>> = BTreeMap::new();
    for (&user, row) in &rows {
        for place in inside(row) {
            users.entry(place).or_default().insert(user);
        }
    }
    let order = Vec::from_iter(rows.keys().rev().copied().filter(|&place| place != start));
    for place in order {
        let row = without_loop(place, rows.remove(&place).unwrap_or_default());
        for user in users.remove(&place).unwrap_or_default() {
            let Some(own) = rows.get_mut(&user) else {
                continue;
            };
            let Some(share) = own.remove(&Target::Inside(place)) else {
                continue;
            };
            for (target, probability) in &row {
                add(own, target.clone(), share.and(probability));
            }
            for next in inside(&row) {
                users.entry(next).or_default().insert(user);
            }
        }
    }
    without_loop(start, rows.remove(&start).unwrap_or_default())
}

/// The row of `place`, given that the agent leaves it. If it never does, it fails.
fn without_loop(place: Place, mut row: Row) -> Row {
    let Some(stay) = row.remove(&Target::Inside(place)) else {
        return row;
    };
    let given_leaving = |(target, probability): (Target, Probability)| {
        Some((target, probability.given(&stay.complement())?))
    };
    let row: Row = row.into_iter().filter_map(given_leaving).collect();
    if row.is_empty() {
        return Row::from([(Target::Exit(Term::fail()), Probability::certain())]);
    }
    row
}
