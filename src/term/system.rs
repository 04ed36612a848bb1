//! Making a system: what each of its variables can reach with no action, and whether that is allowed.

use std::collections::BTreeSet;

use super::node::{Facts, Features, Node, Reach, System, Term, Var};
use super::silent::Graph;
use crate::base::Set;
use crate::base::budget::spend;

impl System {
    /// The system with these right-hand sides.
    pub fn new(bodies: Vec<Term>) -> Self {
        Self::make(bodies, |bodies| Graph::of(bodies).forbidden().is_some())
    }

    /// The system with these right-hand sides, whose silent cycles are known to be allowed and are not checked again.
    pub(super) fn already_checked(bodies: Vec<Term>) -> Self {
        Self::make(bodies, |_| false)
    }

    fn make(bodies: Vec<Term>, has_forbidden_cycle: fn(&[Term]) -> bool) -> Self {
        let reach = reach(&bodies);
        let is_silent = reach.iter().any(|reach| reach.cycle);
        let mut facts = Facts::binding(&bodies)
            .with(Features::SILENT, is_silent)
            .with(Features::UNCHECKED, is_silent);
        // What a fork can reach is known only once every variable is bound.
        if facts.is_closed() && facts.has(Features::UNCHECKED) {
            // With variables, a cycle is one of places and stores together, and so for the compiler to find.
            let is_faulty = !facts.has(Features::FAULT)
                && !facts.has(Features::STORE)
                && [Features::FORK, Features::EXPR, Features::PARAM]
                    .iter()
                    .any(|&what| facts.has(what))
                && has_forbidden_cycle(&bodies);
            facts = facts
                .without(Features::UNCHECKED)
                .with(Features::FAULT, is_faulty);
        }
        Self::intern(bodies, facts, reach)
    }
}

/// What each variable of a system can reach with no action: what its body reaches directly, and all that the unguarded
/// variables of that body reach.
///
/// In `x = y` and `y = skip & a;x`, both variables reach the end. Neither reaches a cycle, since `a` guards `x`.
fn reach(bodies: &[Term]) -> Vec<Reach> {
    let mut reach = Vec::new();
    let mut users = vec![Vec::new(); bodies.len()];
    let mut waits_for = vec![0usize; bodies.len()];
    for (index, body) in bodies.iter().enumerate() {
        let mut outer = BTreeSet::new();
        for var in body.unguarded() {
            if let Some(binder) = var.binder.checked_sub(1) {
                outer.insert(Var { binder, ..var });
            } else if let Some(users) = users.get_mut(var.index as usize) {
                users.push(index);
                waits_for[index] += 1;
            }
        }
        reach.push(Reach {
            end: body.is_nullable(),
            outer,
            cycle: true,
        });
    }
    // A variable is clear of cycles once all that it reaches are.
    let mut clear = Vec::from_iter((0..bodies.len()).filter(|&index| waits_for[index] == 0));
    while let Some(index) = clear.pop() {
        reach[index].cycle = false;
        for &user in &users[index] {
            inherit(&mut reach, user, index);
            waits_for[user] -= 1;
            if waits_for[user] == 0 {
                clear.push(user);
            }
        }
    }
    let mut changed = Vec::from_iter((0..bodies.len()).filter(|&index| reach[index].cycle));
    while let Some(index) = changed.pop() {
        for &user in &users[index] {
            if inherit(&mut reach, user, index) {
                changed.push(user);
            }
        }
    }
    reach
}

/// Lets `user` reach what `used` does, and says whether that is more.
fn inherit(reach: &mut [Reach], user: usize, used: usize) -> bool {
    let Reach { end, outer, .. } = reach[used].clone();
    spend(10 + 4 * outer.len() as u64);
    let user = &mut reach[user];
    let before = (user.end, user.outer.len());
    user.end |= end;
    user.outer.extend(outer);
    (user.end, user.outer.len()) != before
}

impl Term {
    /// The free fixpoint variables that can be reached with no action. In `a;x & y`, only `y` is unguarded.
    pub fn unguarded(&self) -> BTreeSet<Var> {
        let mut found = BTreeSet::new();
        let mut seen = Set::default();
        let mut todo = vec![self];
        while let Some(term) = todo.pop() {
            spend(4);
            if term.is_closed() || !seen.insert(term) {
                continue;
            }
            match term.node() {
                Node::Var(var) => found.extend([*var]),
                Node::Seq(e, f) if e.is_nullable() => todo.push(f),
                Node::Amp(e, f) | Node::Choice(_, e, f) => todo.extend([e, f]),
                Node::Rec(system, index) => {
                    found.extend(system.reach(*index).iter().flat_map(|reach| &reach.outer));
                }
                Node::Store(command) => todo.extend(command.terms()),
                Node::Seq(..)
                | Node::Fail
                | Node::Skip
                | Node::Action(_)
                | Node::Test(_)
                | Node::Expr { .. } => {}
            }
        }
        found
    }
}
