//! Hypotheses, and conditions after `from`, that make a claim hold for nothing.

use super::linter::Linter;
use super::warning::Warning;
use crate::base::{Name, Set, budget};
use crate::compile::{Compiled, Ends};
use crate::proof::Facts;
use crate::search::{Problem, REFUTE, Settled, Strategy, settle};
use crate::term::{Equation, Features, Node, Symbols, Term, replace};

/// The work that one try at a proof may take. A slip shows at once, or not at all.
const TRY: u64 = 1_000_000;
/// How many final stores and how many actions of the hypotheses are looked at.
const MOST_TRIED: usize = 8;

/// Warns of hypotheses from which `skip = fail` follows, or which speak of the store and so make an action `fail`.
pub fn contradiction(linter: &mut Linter) {
    let mut seen = Set::default();
    for statement in &linter.sightings.statements {
        let (Some((_, first)), Some((_, last))) = (statement.given.first(), statement.given.last())
        else {
            continue;
        };
        let given = Vec::from_iter(statement.given.iter().map(|(hypothesis, _)| hypothesis));
        let is_outright = |hypothesis: &&Equation| says_fail(hypothesis, &Term::skip());
        if seen.insert(given.clone())
            && !given.iter().any(is_outright)
            && let Some(warning) = vacuity(&given)
        {
            return linter.warn(first.to(*last), warning);
        }
    }
}

fn says_fail(hypothesis: &Equation, term: &Term) -> bool {
    let outright = Equation::new(term, &Term::fail());
    *hypothesis == outright || *hypothesis == outright.flipped()
}

fn vacuity(given: &[&Equation]) -> Option<Warning> {
    let (of_the_store, plain): (Vec<_>, Vec<_>) =
        given.iter().partition(|it| it.has(Features::STORE));
    let plain = Vec::from_iter(
        plain
            .into_iter()
            .map(|&hypothesis: &&Equation| hypothesis.clone()),
    );
    let instances = Vec::from_iter(
        of_the_store
            .into_iter()
            .flat_map(|it: &&Equation| at_each_store(it)),
    );
    let all = [&plain[..], &instances].concat();
    // Where every side must do an action, they all hold if every action fails, so there is no contradiction.
    let may_be_silent = all.iter().flat_map(Equation::sides).any(Term::is_nullable);
    if may_be_silent && is_absurd(&all) {
        let is_about_the_store = !instances.is_empty() && !is_absurd(&plain);
        return Some(Warning::Contradiction { is_about_the_store });
    }
    let actions = Symbols::of(instances.iter().flat_map(Equation::sides)).actions;
    let failing = actions.into_iter().take(MOST_TRIED).find(|action| {
        let action = Term::new(Node::Action(action.clone()));
        fails_under(&all, &action) && !fails_under(&plain, &action)
    });
    failing.map(Warning::ActionFails)
}

/// Equations with no variable that follow from `hypothesis`: one for each initial store and each final store.
fn at_each_store(hypothesis: &Equation) -> Vec<Equation> {
    let Some(Ok(compiled)) = budget::within(TRY, || Compiled::new(hypothesis)) else {
        return Vec::new();
    };
    let cases = compiled
        .cases()
        .iter()
        .map(|case| case.sides.clone())
        .take(MOST_TRIED);
    let Ends::Marked(markers) = compiled.ends() else {
        return cases.collect();
    };
    let ending_in = |case: &Equation, end: &Name| {
        let mut only = replace(|term, _| match term.node() {
            Node::Action(action) if action == end => Some(Term::skip()),
            Node::Action(action) if markers.contains_key(action) => Some(Term::fail()),
            _ => None,
        });
        Equation::new(&only(&case.left), &only(&case.right))
    };
    let mut instances = Vec::new();
    for case in cases {
        let actions = Symbols::of(case.sides()).actions;
        let ends = actions.iter().filter(|action| markers.contains_key(action));
        instances.extend(ends.take(MOST_TRIED).map(|end| ending_in(&case, end)));
    }
    instances
}

/// Whether one of `hypotheses` is false and has no name that could mend it, or they prove `skip = fail`.
fn is_absurd(hypotheses: &[Equation]) -> bool {
    let is_false = |hypothesis: &Equation| {
        Symbols::of(hypothesis.sides()).names().is_empty()
            && matches!(short_search(&[], hypothesis), Some(Settled::Refuted(_)))
    };
    hypotheses.iter().any(is_false) || fails_under(hypotheses, &Term::skip())
}

/// Whether a short search proves `term = fail` from `hypotheses`.
fn fails_under(hypotheses: &[Equation], term: &Term) -> bool {
    let goal = Equation::new(term, &Term::fail());
    matches!(short_search(hypotheses, &goal), Some(Settled::Proved(..)))
}

fn short_search(hypotheses: &[Equation], goal: &Equation) -> Option<Settled> {
    let search = || {
        let name = |number| Name::new(&format!("h{number}"));
        let given = Vec::from_iter((1..).map(name).zip(hypotheses.iter().cloned()));
        let (facts, strategy) = (Facts::assuming(&given), Strategy::default());
        settle(&REFUTE, Problem::new(goal, &facts, &strategy)).answer
    };
    budget::within(TRY, search)?.ok()
}

/// Warns of a condition after `from` that no store satisfies, in any member of the family.
pub fn no_initial_store(linter: &mut Linter) {
    let statements = &linter.sightings.statements;
    let mut conditions = statements
        .iter()
        .filter_map(|statement| statement.from.as_ref())
        .peekable();
    let Some(&&(_, span)) = conditions.peek() else {
        return;
    };
    if conditions.all(|(test, _)| fails_under(&[], test)) {
        linter.warn(span, Warning::NoInitialStore);
    }
}
