//! The places at which one rewrite could turn one tidy term into another, and the redexes at each.
//!
//! The step from `a;b;(g & h) & k` to `a;(b;g & b;h) & k` has two *sites*: the whole, and the operand beside `k`. A
//! *redex* is the part of a site that a rule rewrites. It covers all that changes, and may take in some of what does
//! not. For `action_amp` it is the run `b;(g & h)` in the inner site.

use super::matches::{fit, fit_fork, fit_sequence, subsets};
use super::tidy::{Tidier, agents, split};
use crate::base::budget::spend;
use crate::proof::frame::{Frame, surrounded};
use crate::proof::matching::Matcher;
use crate::proof::rewrite;
use crate::term::{Equation, Node, Term};

/// How many of the operands that a step leaves alone may be tried as part of its redex, one by one.
const MOST_SHARED: usize = 2;
/// How many of the factors before a test are tried as what ensures it, besides all of them.
const LONGEST_RUN: usize = 8;

/// Two tidy parts that differ, with all that surrounds them the same.
pub struct Site {
    /// The part of the left side, and the part of the right side that stands in its place.
    pub parts: Equation,
    /// What surrounds the parts, outermost first.
    pub frames: Vec<Frame>,
}

/// Takes a match and what surrounds it within its site, and says whether to stop.
pub type Redex<'a> = &'a mut dyn FnMut(Matcher, &[Frame]) -> bool;

/// The sites of the tidy `step`, innermost first.
pub fn sites(step: &Equation, tidier: &mut Tidier) -> Vec<Site> {
    let mut sites = Vec::new();
    let mut todo = vec![Site {
        parts: step.clone(),
        frames: Vec::new(),
    }];
    while let Some(site) = todo.pop() {
        for (parts, more) in inside(&site.parts, tidier) {
            spend(site.frames.len() as u64);
            let frames = [site.frames.clone(), more].concat();
            todo.push(Site { parts, frames });
        }
        sites.push(site);
    }
    sites.reverse();
    sites
}

/// How many factors two sequences share at the start, and how many more at the end.
fn shared_ends(from: &[Term], to: &[Term]) -> (usize, usize) {
    let is_same = |pair: &(&Term, &Term)| pair.0 == pair.1;
    let start = from.iter().zip(to).take_while(is_same).count();
    let ends = from[start..].iter().rev().zip(to[start..].iter().rev());
    (start, ends.take_while(is_same).count())
}

/// The frames around a place in a sequence, which has the factors `before` and `after` it.
fn between(before: &[Term], after: &[Term]) -> Vec<Frame> {
    let mut frames = Vec::new();
    if !before.is_empty() {
        frames.push(Frame::Second(
            Term::sequence(before.iter().cloned()).seq(&Term::skip()),
        ));
    }
    if !after.is_empty() {
        frames.push(Frame::First(
            Term::skip().seq(&Term::sequence(after.iter().cloned())),
        ));
    }
    frames
}

/// The frames around a place in a fork, which has the operands `others` beside it.
fn beside(others: &[Term]) -> Vec<Frame> {
    let frame = || Frame::First(Term::skip().amp(&Term::all(others.iter().cloned())));
    Vec::from_iter((!others.is_empty()).then(frame))
}

/// The operands of the left side that could be all that has changed, each with what it would have become.
fn inside(step: &Equation, tidier: &mut Tidier) -> Vec<(Equation, Vec<Frame>)> {
    let Equation { left, right } = step;
    let mut found = Vec::new();
    match (left.node(), right.node()) {
        (Node::Seq(..), _) => {
            let (from, to) = (left.letters(), right.letters());
            let (start, end) = shared_ends(&from, &to);
            let mut add = |at: usize, result: Term| {
                found.push((
                    Equation::new(&from[at], &result),
                    between(&from[..at], &from[at + 1..]),
                ));
            };
            if right.is_fail() {
                (0..from.len()).for_each(|at| add(at, Term::fail()));
            } else if start + end + 1 == from.len() {
                add(
                    start,
                    Term::sequence(to[start..to.len() - end].iter().cloned()),
                );
            }
        }
        (Node::Amp(..), _) => {
            let (changed, shared) = split(&agents(left), &agents(right));
            if let [only] = changed.as_slice() {
                let result = Term::all(split(&agents(right), &shared).0.into_iter());
                found.push((Equation::new(only, &result), beside(&shared)));
            }
        }
        (Node::Choice(r, e, f), Node::Choice(s, g, h)) => {
            for (weight, g, h) in [(s.clone(), g, h), (s.complement(), h, g)] {
                if weight == *r && f == h {
                    found.push((Equation::new(e, g), vec![Frame::First(left.clone())]));
                } else if weight == *r && e == g {
                    found.push((Equation::new(f, h), vec![Frame::Second(left.clone())]));
                }
            }
        }
        (Node::Rec(..), Node::Rec(..)) => found.extend(in_a_body(step, tidier)),
        _ => {}
    }
    found
}

/// The one body in which two fixpoints differ, opened at fresh unknowns, and its frame.
fn in_a_body(step: &Equation, tidier: &mut Tidier) -> Option<(Equation, Vec<Frame>)> {
    let (place, parts) = rewrite::differing(step)?;
    let Node::Rec(system, component) = step.left.node() else {
        return None;
    };
    let unknowns = Term::fresh_unknowns(step.sides(), system.bodies().len());
    let [left, right] = parts.map(|body| tidier.tidy(&body.at(&unknowns)));
    let frame = Frame::Body {
        bodies: system
            .bodies()
            .iter()
            .map(|body| body.at(&unknowns))
            .collect(),
        place,
        unknowns,
        component: *component as usize,
    };
    Some((Equation { left, right }, vec![frame]))
}

impl Site {
    /// The ways in which the tidy `pattern` fits the left part, or enough of it to cover what changes.
    pub fn redexes(&self, pattern: &Term, matcher: &Matcher, found: Redex) -> bool {
        match pattern.node() {
            Node::Seq(..) => self.runs(&pattern.letters(), matcher, found),
            Node::Amp(..) => self.groups(&agents(pattern), matcher, found),
            _ => fit(pattern, &self.parts.left, matcher.clone(), &mut |matcher| {
                found(matcher, &[])
            }),
        }
    }

    /// The whole steps from `e` to `e;c` that fit, if the right part is the left with one more test `c`.
    pub fn postconditions(&self) -> Vec<Equation> {
        let [from, to] = self.parts.sides().map(Term::letters);
        let (at, after) = shared_ends(&from, &to);
        let is_inserted = to.len() == from.len() + 1 && at + after == from.len();
        if !is_inserted || !matches!(to[at].node(), Node::Test(_)) {
            return Vec::new();
        }
        let step = |start: usize| {
            let frames = [self.frames.clone(), between(&from[..start], &from[at..])].concat();
            let run = Term::sequence(from[start..at].iter().cloned());
            let [left, right] = [&run, &run.seq(&to[at])].map(|side| surrounded(&frames, side));
            Some(Equation::new(&left?, &right?))
        };
        (0..at)
            .filter(|start| *start == 0 || at - start <= LONGEST_RUN)
            .filter_map(step)
            .collect()
    }

    /// Fits `pattern` to each run of factors that covers what changes, the shortest run first.
    fn runs(&self, pattern: &[Term], matcher: &Matcher, found: Redex) -> bool {
        let [from, to] = self.parts.sides().map(Term::letters);
        let is_rigid = pattern
            .iter()
            .all(|part| !matches!(part.node(), Node::Expr { .. }));
        // Where the shared ends overlap, the change may lie at either border.
        let reversed = |factors: &[Term]| Vec::from_iter(factors.iter().rev().cloned());
        let (mut last_start, _) = shared_ends(&from, &to);
        let (mut most_after, _) = shared_ends(&reversed(&from), &reversed(&to));
        if self.parts.right.is_fail() {
            (last_start, most_after) = (from.len(), from.len());
        }
        for length in (1..=from.len()).filter(|&length| !is_rigid || length == pattern.len()) {
            let outside = from.len() - length;
            for start in outside.saturating_sub(most_after)..=last_start.min(outside) {
                let (before, rest) = from.split_at(start);
                let (run, after) = rest.split_at(length);
                let mut found = |matcher| found(matcher, &between(before, after));
                if fit_sequence(pattern, run, matcher.clone(), &mut found) {
                    return true;
                }
            }
        }
        false
    }

    /// Fits `pattern` to groups of the operands of a fork: those that change, and as few others as will do.
    fn groups(&self, pattern: &[Term], matcher: &Matcher, found: Redex) -> bool {
        let all = agents(&self.parts.left);
        let (changed, shared) = split(&all, &agents(&self.parts.right));
        let mut with = |extra: &[Term]| {
            let mut group = [&changed[..], extra].concat();
            group.sort();
            let others = split(&shared, extra).0;
            fit_fork(pattern, &group, matcher.clone(), &mut |matcher| {
                found(matcher, &beside(&others))
            })
        };
        let named = split(&shared, &split(pattern, &changed).0).1;
        with(&[])
            || with(&named)
            || with(&shared)
            || (1..=MOST_SHARED).any(|size| subsets(&shared, size, &mut Vec::new(), &mut with))
    }
}
