//! The cheap ways to shorten a chain, which drop detours, runs of `algebra` and unused `have`s. A search takes them
//! whether or not anyone will read its proof.

use super::path::{Shortcut, cheapest, haves_and_links};
use crate::base::Set;
use crate::base::budget::within;
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::proof::{algebra, untraced};
use crate::term::{Equation, Term};

/// The work for taking the detours out of one proof.
const WORK: u64 = 20_000_000;

/// Gives a reason that proves an equation in one step, if there is one.
type OneStep<'a> = &'a dyn Fn(&Equation) -> Option<Reason>;

/// `reason`, which starts at `start`, in as few steps as its own and those of `one_step` allow. If the work runs out,
/// it stays as it is.
pub fn without_detours(start: &Term, reason: Reason, one_step: OneStep) -> Reason {
    within(WORK, || shortened(start, &reason, one_step)).unwrap_or(reason)
}

/// The cheapest way through the chain `reason` and through those of its `have`s, where every step costs 1.
fn shortened(start: &Term, reason: &Reason, one_step: OneStep) -> Reason {
    let Reason::Chain(lines) = reason else {
        return reason.clone();
    };
    let prove = |Shortcut { step, to_beat, .. }: &Shortcut| {
        if step.left == step.right {
            return Some((0, Reason::Def));
        }
        if *to_beat <= 1 {
            return None;
        }
        one_step(step).map(|by| (1, by))
    };
    let (mut lines, links) = haves_and_links(lines);
    let links = cheapest(start, &links, usize::MAX, |_| 1, prove).into_iter();
    lines.extend(links.map(|(term, by)| Line::new(Claimed::Step(term), by)));
    let mut lines = without_unused(lines);
    for line in &mut lines {
        if let Claimed::Have(_, equation) = &line.claim {
            line.by = shortened(&equation.left, &line.by, one_step);
        }
    }
    Reason::of_lines(without_unused(lines))
}

/// `reason`, which starts at `start`, with each run of `algebra` steps as one.
pub fn joining_algebra(start: &Term, reason: Reason) -> Reason {
    let Reason::Chain(lines) = reason else {
        return reason;
    };
    let mut kept: Vec<Line> = Vec::new();
    // The terms that the steps in `kept` start from, and the one that they reach.
    let mut terms = vec![start.clone()];
    for line in lines {
        let Claimed::Step(term) = &line.claim else {
            kept.push(line);
            continue;
        };
        if let (
            Reason::Algebra,
            Some(Line {
                claim: Claimed::Step(_),
                by: Reason::Algebra,
                ..
            }),
        ) = (&line.by, kept.last())
            && let [.., before, _] = terms.as_slice()
            && untraced(|| algebra::prove(&Equation::new(before, term), algebra::SMALL)).is_some()
        {
            kept.pop();
            terms.pop();
        }
        if terms.last() != Some(term) {
            terms.push(term.clone());
            kept.push(line);
        }
    }
    Reason::of_lines(kept)
}

/// `lines` without the `have`s that nothing after them uses.
pub fn without_unused(lines: Vec<Line>) -> Vec<Line> {
    let mut cited = Set::default();
    let mut kept = Vec::new();
    for line in lines.into_iter().rev() {
        if matches!(&line.claim, Claimed::Have(name, _) if !cited.contains(name)) {
            continue;
        }
        line.by.walk(&mut |reason| match reason {
            Reason::Rule(Rule::Local(name)) => cited.extend([name.clone()]),
            Reason::Premises(names) | Reason::Subst(names) => cited.extend(names.iter().cloned()),
            _ => {}
        });
        kept.push(line);
    }
    kept.reverse();
    kept
}
