//! Matches a pattern with a tidy term, modulo bookkeeping.
//!
//! This is backtracking: each function calls `found` for every way that it finds, until that says to stop.
//! What has only one way to match goes first, and an `expr` that could take any share of a list goes last.
//!
//! The pattern `e;f` fits `a;b;c` in four ways: `e` takes `a`, then `a;b`, then `a;b;c`, and last `skip`, and `f` takes
//! the rest.

use super::tidy::{agents, split};
use crate::base::budget::spend;
use crate::proof::matching::Matcher;
use crate::term::{Node, Term};

/// Takes a match, and says whether to stop.
pub type Found<'a> = &'a mut dyn FnMut(Matcher) -> bool;

/// Whether `pattern` is an `expr` that has no value yet.
fn is_free(pattern: &Term, matcher: &Matcher) -> bool {
    matches!(pattern.node(), Node::Expr { .. }) && matcher.value(pattern).is_none()
}

/// Calls `found` for each way in which the tidy `pattern` fits `term`. Says whether it was told to stop.
pub fn fit(pattern: &Term, term: &Term, mut matcher: Matcher, found: Found) -> bool {
    spend(20);
    match (pattern.node(), term.node()) {
        (Node::Seq(..), _) => fit_sequence(&pattern.letters(), &term.letters(), matcher, found),
        (Node::Amp(..), _) => fit_fork(&agents(pattern), &agents(term), matcher, found),
        (Node::Choice(r, e, f), Node::Choice(s, g, h)) => {
            [(s.clone(), [g, h]), (s.complement(), [h, g])]
                .into_iter()
                .any(|(weight, [g, h])| {
                    let mut matcher = matcher.clone();
                    matcher.fit_weight(r, &weight)
                        && fit_all(
                            &[e.clone(), f.clone()],
                            &[g.clone(), h.clone()],
                            matcher,
                            found,
                        )
                })
        }
        (Node::Rec(s, i), Node::Rec(t, j)) => {
            i == j && fit_all(s.bodies(), t.bodies(), matcher, found)
        }
        _ => matcher.fit(pattern, term) && found(matcher),
    }
}

/// Fits each of `patterns` to the term at the same place in `terms`.
fn fit_all(patterns: &[Term], terms: &[Term], matcher: Matcher, found: Found) -> bool {
    match (patterns, terms) {
        ([], []) => found(matcher),
        ([pattern, patterns @ ..], [term, terms @ ..]) => {
            fit(pattern, term, matcher, &mut |matcher| {
                fit_all(patterns, terms, matcher, found)
            })
        }
        _ => false,
    }
}

/// Fits the factors `patterns` to all of the factors `terms`, in order.
pub fn fit_sequence(patterns: &[Term], terms: &[Term], matcher: Matcher, found: Found) -> bool {
    spend(5);
    let [pattern, rest @ ..] = patterns else {
        return terms.is_empty() && found(matcher);
    };
    let lengths = match matcher.value(pattern) {
        Some(value) => vec![value.letters().len()],
        None if !is_free(pattern, &matcher) => vec![1],
        None if rest.is_empty() => vec![terms.len()],
        None => (1..=terms.len()).chain([0]).collect(),
    };
    lengths
        .into_iter()
        .filter(|&length| length <= terms.len())
        .any(|length| {
            let (own, others) = terms.split_at(length);
            let own = Term::sequence(own.iter().cloned());
            fit(pattern, &own, matcher.clone(), &mut |matcher| {
                fit_sequence(rest, others, matcher, found)
            })
        })
}

/// Fits the operands `patterns` of a fork to all of the sorted operands `terms`, in any order.
pub fn fit_fork(patterns: &[Term], terms: &[Term], matcher: Matcher, found: Found) -> bool {
    spend(5);
    if patterns.is_empty() {
        return terms.is_empty() && found(matcher);
    }
    let next = patterns
        .iter()
        .position(|pattern| !is_free(pattern, &matcher));
    let mut rest = patterns.to_vec();
    let pattern = &rest.remove(next.unwrap_or(0));
    let mut take = |own: &[Term]| {
        let (others, taken) = split(terms, own);
        taken == own
            && fit(
                pattern,
                &Term::all(taken.into_iter()),
                matcher.clone(),
                &mut |matcher| fit_fork(&rest, &others, matcher, found),
            )
    };
    if let Some(value) = matcher.value(pattern) {
        return take(&agents(value));
    }
    if next.is_some() {
        return subsets(terms, 1, &mut Vec::new(), &mut take);
    }
    if patterns.len() == 1 {
        return take(terms);
    }
    let mut sizes = (1..=terms.len()).chain([0]);
    sizes.any(|size| subsets(terms, size, &mut Vec::new(), &mut take))
}

/// Calls `take` on `chosen` with each different choice of `size` more of the sorted `terms`, until it says to stop.
pub fn subsets(
    terms: &[Term],
    size: usize,
    chosen: &mut Vec<Term>,
    take: &mut dyn FnMut(&[Term]) -> bool,
) -> bool {
    spend(2);
    if size == 0 {
        return take(chosen);
    }
    for (at, term) in terms.iter().enumerate() {
        if at > 0 && terms[at - 1] == *term {
            continue;
        }
        chosen.push(term.clone());
        if subsets(&terms[at + 1..], size - 1, chosen, take) {
            return true;
        }
        chosen.pop();
    }
    false
}
