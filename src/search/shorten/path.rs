//! The cheapest way through the terms of a chain.
//!
//! Saturation explains an equation by the way it happened to meet it, which is seldom the way a person would go. In
//! `t0 = t1 = t2 = t3`, one rule may well lead from `t0` to `t2`, or `t3` may be `t1` again. So the terms are taken as
//! the nodes of a graph, whose edges are the steps of the chain and any shortcuts from an earlier term to a later one.
//! All edges run forwards, so one pass finds the cheapest way to each term in turn.
//!
//! Say that each step costs 1, and that one rule leads from `t0` to `t2`. Then the ways to `t1`, `t2` and `t3` cost 1,
//! 1 and 2, and the chain becomes `t0 = t2 = t3`.

use std::ops::Range;

use crate::base::budget::spend;
use crate::proof::script::{Claimed, Line, Reason};
use crate::term::{Equation, Term};

/// A step of a chain: the term that it reaches, and why.
pub type Link = (Term, Reason);

/// A single step that could take the place of one or more links, and that might be worth proving.
pub struct Shortcut {
    /// The equation between the earlier term and the later one.
    pub step: Equation,
    /// The links that it would replace.
    pub replaces: Range<usize>,
    /// The shortcut is of use only if it costs less than this.
    pub to_beat: usize,
}

/// The cheapest way that is known to one term.
struct Way {
    /// The sum of the costs of the steps from the start.
    cost: usize,
    /// The number of the term before it on this way, and the reason for the step from there.
    from: usize,
    by: Reason,
}

/// The cheapest way from `start` through some of the terms of `links` to the last. A link of the chain has the cost
/// that `cost_of` gives. `prove` is offered each shortcut over at most `reach` links, and gives its cost and its reason
/// if it has one.
pub fn cheapest(
    start: &Term,
    links: &[Link],
    reach: usize,
    cost_of: impl Fn(&Reason) -> usize,
    mut prove: impl FnMut(&Shortcut) -> Option<(usize, Reason)>,
) -> Vec<Link> {
    let terms = Vec::from_iter([start].into_iter().chain(links.iter().map(|link| &link.0)));
    let mut ways = vec![Way {
        cost: 0,
        from: 0,
        by: Reason::Def,
    }];
    for (last, (term, by)) in links.iter().enumerate() {
        let mut best = Way {
            cost: ways[last].cost + cost_of(by),
            from: last,
            by: by.clone(),
        };
        for from in (last + 1).saturating_sub(reach)..=last {
            spend(1);
            let shortcut = Shortcut {
                step: Equation::new(terms[from], term),
                replaces: from..last + 1,
                to_beat: best.cost.saturating_sub(ways[from].cost),
            };
            if let Some((cost, by)) = prove(&shortcut).filter(|found| found.0 < shortcut.to_beat) {
                let cost = ways[from].cost + cost;
                best = Way { cost, from, by };
            }
        }
        ways.push(best);
    }
    let mut path = Vec::new();
    let mut at = links.len();
    while at > 0 {
        let Way { from, by, .. } = &ways[at];
        if terms[*from] != terms[at] {
            path.push((terms[at].clone(), by.clone()));
        }
        at = *from;
    }
    path.reverse();
    path
}

/// The `have`s of a chain, and its links.
pub fn haves_and_links(lines: &[Line]) -> (Vec<Line>, Vec<Link>) {
    let (mut haves, mut links) = (Vec::new(), Vec::new());
    for line in lines {
        match &line.claim {
            Claimed::Step(term) => links.push((term.clone(), line.by.clone())),
            Claimed::Have(..) => haves.push(line.clone()),
        }
    }
    (haves, links)
}
