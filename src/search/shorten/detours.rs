//! Takes the detours out of a chain. Saturation explains an equation by the way it happened to meet it,
//! which is seldom the way a person would go.

use std::cell::RefCell;

use crate::base::Set;
use crate::base::budget::within;
use crate::proof::algebra::{self, Form, Normaliser};
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::proof::untraced;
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

/// The best way found to one term of a chain.
struct Way {
    steps: usize,
    /// The term before it on this way.
    from: usize,
    /// The step from there; `None` if that is the same term.
    by: Option<Reason>,
}

/// Chains of at most `leave` steps stay as they are.
fn shortened(start: &Term, reason: &Reason, shortcut: Shortcut, leave: usize) -> Reason {
    let Reason::Chain(lines) = reason else {
        return reason.clone();
    };
    let mut haves = Vec::new();
    let mut steps = Vec::new();
    for line in lines {
        match &line.claim {
            Claimed::Step(term) => steps.push((term, &line.by)),
            Claimed::Have(..) => haves.push(line.clone()),
        }
    }
    let mut lines = without_unused([haves, shortest(start, &steps, shortcut, leave)].concat());
    for line in &mut lines {
        if let Claimed::Have(_, equation) = &line.claim {
            line.by = shortened(&equation.left, &line.by, shortcut, leave);
        }
    }
    Reason::of_lines(without_unused(lines))
}

/// A shortest path from `start` through some of the terms of `steps` to the last.
fn shortest(
    start: &Term,
    steps: &[(&Term, &Reason)],
    shortcut: Shortcut,
    leave: usize,
) -> Vec<Line> {
    let terms = Vec::from_iter([start].into_iter().chain(steps.iter().map(|step| step.0)));
    let mut ways = vec![Way {
        steps: 0,
        from: 0,
        by: None,
    }];
    for (last, &(term, by)) in steps.iter().enumerate() {
        let mut best = Way {
            steps: ways[last].steps + 1,
            from: last,
            by: Some(by.clone()),
        };
        for from in (0..last).filter(|_| steps.len() > leave) {
            let so_far = ways[from].steps;
            if terms[from] == term && so_far < best.steps {
                best = Way {
                    steps: so_far,
                    from,
                    by: None,
                };
            } else if so_far + 1 < best.steps
                && let Some(by) = shortcut(&Equation::new(terms[from], term))
            {
                best = Way {
                    steps: so_far + 1,
                    from,
                    by: Some(by),
                };
            }
        }
        ways.push(best);
    }
    let mut path = Vec::new();
    let mut at = steps.len();
    while at > 0 {
        if let Some(by) = ways[at].by.take() {
            path.push(Line::new(Claimed::Step(terms[at].clone()), by));
        }
        at = ways[at].from;
    }
    path.reverse();
    path
}
