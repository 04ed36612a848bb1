//! A question whose number is about something else than it seems.

use std::collections::{BTreeMap, BTreeSet};

use super::linter::Linter;
use super::runs::Runs;
use super::warning::Warning;
use crate::base::{Name, Set};
use crate::elaborate::text::Text;
use crate::quantity::{Actions, Cost};
use crate::semantics::State;
use crate::syntax::Span;
use crate::syntax::ast::{self, EventKind, PatternKind, QuantityKind};
use crate::syntax::visit::{Part, walk};
use crate::term::{Command, Features, Node, Symbols, subterms};
use crate::weight::Field;

/// Warns of a test in a `measure`, where nothing gives it a value.
pub fn test_with_no_value(linter: &mut Linter) {
    let quantities = linter
        .sightings
        .quantities
        .iter()
        .filter(|_| linter.measure().is_some());
    for seen in Vec::from_iter(quantities.filter(|seen| seen.program.term.has(Features::TEST))) {
        if let Some(test) = Symbols::of([&seen.program.term]).tests.pop_first() {
            linter.warn(seen.span, Warning::TestWithNoValue(test));
        }
    }
}

/// Warns of `count(say[1])`, where every `say` of the program has two indices.
pub fn wrong_number_of_indices(linter: &mut Linter) {
    let quantities = &linter.sightings.quantities;
    let indexed = |(span, actions): &(Span, Actions)| match actions {
        Actions::Indexed(stem, indices) => Some((*span, stem.clone(), indices.len())),
        Actions::One(action) if !action.indices().is_empty() => {
            Some((*span, action.stem(), action.indices().len()))
        }
        _ => None,
    };
    let asked = BTreeSet::from_iter(
        quantities
            .iter()
            .flat_map(|seen| &seen.named)
            .filter_map(indexed),
    );
    if asked.is_empty() {
        return;
    }
    let mut done: BTreeMap<Name, BTreeSet<usize>> = BTreeMap::new();
    for part in subterms(quantities.iter().map(|seen| &seen.program.term)) {
        match part.node() {
            Node::Action(action) => done
                .entry(action.stem())
                .or_default()
                .insert(action.indices().len()),
            Node::Store(Command::Act(stem, indices)) => {
                done.entry(stem.clone()).or_default().insert(indices.len())
            }
            _ => false,
        };
    }
    for (span, name, count) in asked {
        if let Some(&has) = done
            .get(&name)
            .filter(|counts| !counts.contains(&count))
            .and_then(BTreeSet::last)
        {
            linter.warn(span, Warning::NumberOfIndices { name, has });
        }
    }
}

/// Warns of `count(crash)`, where `crash` is only ever a part of a longer word.
pub fn action_that_is_no_word(linter: &mut Linter) {
    if linter.sightings.quantities.is_empty() {
        return;
    }
    let whole = whole_patterns(linter);
    // The names that are a word in some program or member, and those that are only a part of one in some.
    let (mut words, mut parts) = (Set::default(), BTreeSet::new());
    for seen in &linter.sightings.quantities {
        let is_open = |(span, actions): &&(Span, Actions)| {
            whole.contains(span) && !words.contains(span) && *actions != Actions::All
        };
        let open = Vec::from_iter(seen.named.iter().filter(is_open));
        if open.is_empty() {
            continue;
        }
        let runs = Runs::of(&seen.program);
        let is_silent = |state: &State| !matches!(state, State::Action(..));
        let (first, last) = (runs.reached(is_silent), runs.ending(is_silent));
        let (reached, ending) = (runs.reached(|_| true), runs.ending(|_| true));
        for (span, actions) in open {
            let occurs = |before: &[bool], after: &[bool]| {
                runs.states().any(|(id, state)| {
                matches!(state, State::Action(action, next) if before[id] && after[*next] && actions.contains(action))
            })
            };
            if occurs(&first, &last) {
                words.insert(*span);
            } else if occurs(&reached, &ending) {
                parts.insert(*span);
            }
        }
    }
    for span in parts.into_iter().filter(|span| !words.contains(span)) {
        linter.warn(span, Warning::NoWord(linter.quote(span)));
    }
}

/// Where a name is a whole pattern that is counted, or a whole alternative of one.
fn whole_patterns(linter: &Linter) -> Set<Span> {
    let mut todo: Vec<&ast::Pattern> = Vec::new();
    if let Text::Pattern(pattern) = linter.text {
        todo.push(pattern);
    }
    walk(linter.parts(), |part| match part {
        Part::Event(event) if let EventKind::Count(_, pattern, ..) = event.kind() => {
            todo.push(pattern)
        }
        Part::Quantity(quantity) if let QuantityKind::Expect(_, pattern) = quantity.kind() => {
            todo.push(pattern)
        }
        _ => {}
    });
    let mut whole = Set::default();
    while let Some(pattern) = todo.pop() {
        match pattern.kind() {
            PatternKind::Either(first, second) => todo.extend([first, second]),
            _ => whole.extend([pattern.span]),
        }
    }
    whole
}

/// Warns of a cost where some run never ends and pays all the while. Only the words that are output are charged.
pub fn endless_run(linter: &mut Linter) {
    for seen in &linter.sightings.quantities {
        let Some(costs) = &seen.costs else { continue };
        let is_paid = |state: &State| match state {
            State::Action(action, _) => costs
                .of(action)
                .is_some_and(|it| !matches!(it, Cost::Finite(w) if w.is_zero())),
            _ => false,
        };
        let runs = Runs::of(&seen.program);
        let endless = runs.paying_for_ever(is_paid);
        let reached = runs.reached(|_| true);
        if runs.states().any(|(id, _)| reached[id] && endless[id]) {
            return linter.warn(seen.span, Warning::EndlessRun);
        }
    }
}
