//! Takes the detours out of a chain. Saturation explains an equation by the way it happened to meet it,
//! which is seldom the way a person would go.

use std::cell::RefCell;

use super::algebra::{Form, Normaliser};
use super::script::{Claimed, Line, Reason, Rule};
use crate::base::budget::within;
use crate::term::{Equation, Term};

const WORK: u64 = 20_000_000;
/// A chain of single steps up to this long is easier to follow than one that says `algebra`.
const SHORT: usize = 12;

/// A reason that proves an equation in one step, if there is one.
type Shortcut<'a> = &'a dyn Fn(&Equation) -> Option<Reason>;

/// `reason`, which starts at `start`, with each shortcut taken that makes it shorter.
pub fn chain(start: &Term, reason: Reason, shortcut: Shortcut) -> Reason {
    within(WORK, || shortened(start, &reason, shortcut, 0)).unwrap_or(reason)
}

/// The same, where a long run of steps may become one `algebra`.
pub fn with_algebra(start: &Term, reason: Reason) -> Reason {
    let normaliser = RefCell::new(Normaliser::new(Form::Cases));
    let shortcut = |step: &Equation| {
        normaliser
            .borrow_mut()
            .equate(step)
            .map(|_| Reason::Algebra)
    };
    within(WORK, || shortened(start, &reason, &shortcut, SHORT)).unwrap_or(reason)
}

fn shortened(start: &Term, reason: &Reason, shortcut: Shortcut, leave: usize) -> Reason {
    let Reason::Chain(lines) = reason else {
        return reason.clone();
    };
    let steps = lines.iter().filter_map(|line| {
        if let Claimed::Step(term) = &line.claim {
            Some((term, &line.by))
        } else {
            None
        }
    });
    let (terms, reasons): (Vec<_>, Vec<_>) = [(start, reason)].into_iter().chain(steps).unzip();
    // For each term, the fewest steps to it, the term before it on that way, and the step from there.
    let mut best = vec![(0, 0, None)];
    for to in 1..terms.len() {
        let mut way = (best[to - 1].0 + 1, to - 1, Some(reasons[to].clone()));
        for from in (0..to - 1).filter(|_| terms.len() > leave + 1) {
            if terms[from] == terms[to] && best[from].0 < way.0 {
                way = (best[from].0, from, None);
            } else if let Some(by) = (best[from].0 + 1 < way.0)
                .then(|| shortcut(&Equation::new(terms[from], terms[to])))
                .flatten()
            {
                way = (best[from].0 + 1, from, Some(by));
            }
        }
        best.push(way);
    }
    let path = std::iter::successors(Some(terms.len() - 1), |&at| (at > 0).then(|| best[at].1));
    let mut kept: Vec<_> = path
        .filter_map(|at| {
            Some(Line::new(
                Claimed::Step(terms[at].clone()),
                best[at].2.clone()?,
            ))
        })
        .collect();
    // The lines are gathered last first, so a `have` is kept only if something after it uses it.
    for line in lines.iter().rev() {
        let Claimed::Have(name, equation) = &line.claim else {
            continue;
        };
        let mut used = false;
        Reason::Chain(kept.clone()).walk(&mut |reason| match reason {
            Reason::Rule(Rule::Local(cited)) => used |= cited == name,
            Reason::Premises(cited) => used |= cited.contains(name),
            _ => {}
        });
        kept.extend(used.then(|| {
            Line::new(
                line.claim.clone(),
                shortened(&equation.left, &line.by, shortcut, leave),
            )
        }));
    }
    kept.reverse();
    match kept.as_slice() {
        [] => Reason::Def,
        [only] => only.by.clone(),
        _ => Reason::Chain(kept),
    }
}
