//! From systems to plain `fix` expressions, by Bekić elimination (section 6.3 of the paper).

use std::collections::{BTreeMap, BTreeSet};

use crate::base::Map;
use crate::base::budget::spend;
use crate::term::{Features, Node, Term, Var};

/// The same behaviour, with no system of more than one equation.
pub fn solve(term: &Term) -> Term {
    fn walk(term: &Term, known: &mut Map<Term, Term>) -> Term {
        spend(4);
        if !term.has(Features::LOOP) {
            return term.clone();
        }
        if let Some(result) = known.get(term) {
            return result.clone();
        }
        let result = match term.node() {
            Node::Rec(system, _) if let [body] = system.bodies() => Term::fix(walk(body, known)),
            Node::Rec(system, index) => {
                let bodies = system.bodies().iter().map(|body| walk(body, known));
                eliminate(bodies.collect(), *index)
            }
            Node::Seq(e, f) | Node::Amp(e, f) | Node::Choice(_, e, f) => {
                term.with_operands(&walk(e, known), &walk(f, known))
            }
            Node::Fail
            | Node::Skip
            | Node::Action(_)
            | Node::Test(_)
            | Node::Expr { .. }
            | Node::Var(_)
            | Node::Store(_) => term.clone(),
        };
        known.insert(term.clone(), result.clone());
        result
    }
    walk(term, &mut Map::default())
}

/// How often each variable of the binder `binder` levels up is written in `term`.
fn count(term: &Term, binder: u32, counts: &mut BTreeMap<u32, u64>) {
    spend(2);
    if term.is_closed() {
        return;
    }
    match term.node() {
        Node::Var(var) if var.binder == binder => *counts.entry(var.index).or_default() += 1,
        Node::Rec(system, _) => {
            for body in system.bodies() {
                count(body, binder + 1, counts);
            }
        }
        Node::Seq(e, f) | Node::Amp(e, f) | Node::Choice(_, e, f) => {
            count(e, binder, counts);
            count(f, binder, counts);
        }
        Node::Store(command) => {
            for part in command.terms() {
                count(part, binder, counts);
            }
        }
        Node::Fail
        | Node::Skip
        | Node::Action(_)
        | Node::Test(_)
        | Node::Expr { .. }
        | Node::Var(_) => {}
    }
}

fn variable(binder: u32, index: u32) -> Term {
    Term::new(Node::Var(Var { binder, index }))
}

/// An equation of the system that is left.
struct Open {
    body: Term,
    uses: BTreeMap<u32, u64>,
}

/// The equations that are left, and for each variable those that use it.
#[derive(Default)]
struct Remaining {
    open: BTreeMap<u32, Open>,
    users: Map<u32, BTreeSet<u32>>,
}

/// Component `target` of the system with these bodies. The variable whose elimination adds least goes first.
fn eliminate(bodies: Vec<Term>, target: u32) -> Term {
    let mut remaining = Remaining::reached_from(target, &bodies);
    let others = remaining.open.keys().filter(|&&k| k != target);
    let mut costs: Map<_, _> = others.map(|&k| (k, remaining.cost(k))).collect();
    let mut queue: BTreeSet<_> = costs.values().copied().collect();
    while let Some((.., k)) = queue.pop_first() {
        for near in remaining.eliminate(k) {
            if near == k || near == target {
                continue;
            }
            let new = remaining.cost(near);
            if let Some(old) = costs.insert(near, new) {
                queue.remove(&old);
            }
            queue.insert(new);
        }
    }
    let Open { body, uses } = &remaining.open[&target];
    if uses.is_empty() {
        return body.open(|_| Term::fail());
    }
    let renumbered = |var: Var| variable(var.binder, if var.binder == 0 { 0 } else { var.index });
    Term::fix(body.map_variables(renumbered))
}

impl Remaining {
    fn reached_from(target: u32, bodies: &[Term]) -> Self {
        let mut remaining = Self::default();
        let mut todo = vec![target];
        while let Some(index) = todo.pop() {
            if remaining.open.contains_key(&index) {
                continue;
            }
            let body = bodies[index as usize].clone();
            let mut uses = BTreeMap::new();
            count(&body, 0, &mut uses);
            for &used in uses.keys() {
                remaining.users.entry(used).or_default().insert(index);
                todo.push(used);
            }
            remaining.open.insert(index, Open { body, uses });
        }
        remaining
    }

    /// How much the elimination of `k` would add; then its size and itself, to break ties.
    fn cost(&self, k: u32) -> (u64, u64, u32) {
        spend(self.users[&k].len() as u64);
        let mut copies = 0u64;
        for user in self.users[&k].iter().filter(|&&user| user != k) {
            copies = copies.saturating_add(self.open[user].uses[&k]);
        }
        let size = u64::from(self.open[&k].body.size());
        (copies.saturating_sub(1).saturating_mul(size), size, k)
    }

    /// Puts the solution of equation `k` for its variable, and lists the variables whose cost that changes.
    fn eliminate(&mut self, k: u32) -> Vec<u32> {
        let Some(Open { body, mut uses }) = self.open.remove(&k) else {
            return Vec::new();
        };
        let is_own = |var: Var| (var.binder, var.index) == (0, k);
        let rebound = |var: Var| {
            if is_own(var) {
                return variable(0, 0);
            }
            variable(var.binder + 1, var.index)
        };
        let value = match uses.remove(&k) {
            Some(_) => Term::fix(body.map_variables(rebound)),
            None => body,
        };
        let solved = |var: Var| {
            if is_own(var) {
                return value.clone();
            }
            variable(var.binder, var.index)
        };
        let using = self.users.remove(&k).unwrap_or_default();
        for &user in &using {
            let Some(equation) = self.open.get_mut(&user) else {
                continue;
            };
            let copies = equation.uses.remove(&k).unwrap_or(0);
            equation.body = equation.body.map_variables(solved);
            for (&used, times) in &uses {
                let total = equation.uses.entry(used).or_default();
                *total = total.saturating_add(times.saturating_mul(copies));
                self.users.entry(used).or_default().insert(user);
            }
        }
        for &used in uses.keys() {
            self.users.entry(used).or_default().remove(&k);
        }
        using.into_iter().chain(uses.into_keys()).collect()
    }
}
