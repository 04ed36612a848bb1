//! Looks for a small expression that equals a given one.
//!
//! It starts from the expression, and from those that its automaton, its derivatives and its normal forms give. Each
//! start is made smaller by one edit at a time, innermost parts first, and the smallest result wins. Edits are only
//! guesses, which a [`Judge`] sifts. The caller proves the result, so nothing here is trusted.

mod climb;
mod edits;
mod judge;
mod list;
mod rolling;
mod shape;

use self::climb::Climber;
use self::judge::Judge;
pub use self::judge::Trust;
use super::{Problem, Strategy, hypotheses, minimal};
use crate::base::budget::{announce, within};
use crate::proof::Facts;
use crate::proof::algebra::{Form, Normaliser};
use crate::semantics::bekic;
use crate::term::{Equation, Features, Term};

/// The work for finding one start.
const START: u64 = 10_000_000;
/// A start that is more than this many times the size of the best so far is not worth climbing from.
const MOST_GROWTH: u64 = 8;
/// How often the starts are taken afresh from a better result.
const ROUNDS: usize = 3;

/// The smallest term found that seems to equal `term` under `facts`; `term` itself if none is smaller.
pub fn simplify(term: &Term, facts: &Facts, strategy: &Strategy, trust: Trust) -> Term {
    announce("simplifying");
    let goal = Equation::new(term, term);
    let problem = Problem::new(&goal, facts, strategy);
    let mut climber = Climber::new(Judge::new(&problem, trust));
    let mut best = term.clone();
    for _ in 0..ROUNDS {
        let from = best.clone();
        for start in STARTS {
            let Some(start) = within(START, || start(&best, &problem)).flatten() else {
                continue;
            };
            if climber.size(&start) > MOST_GROWTH.saturating_mul(climber.size(&best)) {
                continue;
            }
            let found = climber.smallest(&start);
            if climber.size(&found) < climber.size(&best) && climber.judge.accepts(term, &found) {
                best = found;
            }
        }
        if best == from || climber.judge.is_tired() {
            break;
        }
    }
    best
}

/// Another way to write a term.
type Start = fn(&Term, &Problem) -> Option<Term>;

/// The starts of each round, in the order in which they are tried.
const STARTS: [Start; 6] = [
    |term, _| Some(term.clone()),
    by_automaton,
    |term, _| has_plain_loop(term).then(|| rolling::rolled(term)),
    |term, _| normal(term, Form::Flat),
    |term, _| normal(term, Form::Cases).filter(|_| term.has(Features::TEST)),
    by_hypotheses,
];

/// Whether `term` has a loop, and neither a variable nor an `expr`.
fn has_plain_loop(term: &Term) -> bool {
    term.has(Features::LOOP) && !term.has(Features::STORE) && !term.has(Features::EXPR)
}

/// The term of the minimal automaton, which rolls up loops and solves those that are silent.
fn by_automaton(term: &Term, _: &Problem) -> Option<Term> {
    if !has_plain_loop(term) {
        return None;
    }
    let system = minimal::automaton(term).system(|_| true);
    Some(bekic::solve(&system.component(0)))
}

fn normal(term: &Term, form: Form) -> Option<Term> {
    let is_plain = !term.has(Features::STORE);
    is_plain.then(|| Normaliser::new(form).normal(term).end().clone())
}

fn by_hypotheses(term: &Term, problem: &Problem) -> Option<Term> {
    let is_plain = !term.has(Features::STORE) && !problem.facts.use_store();
    (is_plain && problem.facts.has_hypotheses()).then(|| hypotheses::rewritten(term, problem))?
}
