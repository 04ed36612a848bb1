//! From systems to plain `fix` expressions, by Bekić elimination (section 6.3 of the paper).
//!
//! The solution of one equation is put for its variable in the others, until one equation is left. That
//! can square the size at each step: seven equations that each mention all seven give millions of nodes.
//! So the steps are first planned on sizes alone, and no term is built for a result that is too large.
//!
//! ```text
//! rec { x = a;y, y = b;y +[1/2] c;x }    the system
//! y = fix y. b;y +[1/2] c;x              the solution for y, with x still free
//! fix x. a;(fix y. b;y +[1/2] c;x)       that put for y in the equation of x
//! ```

use std::collections::{BTreeMap, BTreeSet};

use crate::base::Map;
use crate::base::budget::{Stop, spend, stop};
use crate::term::{Features, Node, Term, Var};

const LARGEST_SOLUTION: u64 = 5_000_000;

/// Ends the computation if a term of this size is too large.
fn admit(size: u64) {
    if size > LARGEST_SOLUTION {
        stop(Stop::TooLarge(
            "the expression has more than 5,000,000 nodes",
        ));
    }
}

/// A term that is equal to `term`, and has no system of more than one equation. It ends the computation if that is too
/// large.
pub fn solve(term: &Term) -> Term {
    fn walk(term: &Term, known: &mut Map<Term, Term>) -> Term {
        spend(4);
        if !term.has(Features::LOOP) {
            admit(term.size().into());
            return term.clone();
        }
        if let Some(result) = known.get(term) {
            return result.clone();
        }
        let result = match term.node() {
            Node::Rec(system, _) if let [body] = system.bodies() => Term::fix(walk(body, known)),
            Node::Rec(system, index) => {
                eliminate(*index, |k| walk(&system.bodies()[k as usize], known))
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
        admit(result.size().into());
        known.insert(term.clone(), result.clone());
        result
    }
    walk(term, &mut Map::default())
}

/// Adds to `counts` how often `term` has each variable of the system that lies `binder` levels up.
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

/// Component `target` of a system as a plain `fix` expression. Equation `k` has the right-hand side `body(k)`.
fn eliminate(target: u32, mut body: impl FnMut(u32) -> Term) -> Term {
    let mut bodies = Map::default();
    let mut remaining = Remaining::default();
    let mut todo = vec![target];
    while let Some(k) = todo.pop() {
        bodies.entry(k).or_insert_with(|| {
            let body = body(k);
            todo.extend(remaining.add(k, &body));
            body
        });
    }
    for step in remaining.plan(target) {
        step.take(&mut bodies);
    }
    if remaining.open[&target].uses.is_empty() {
        return bodies[&target].open(|_| Term::fail());
    }
    let renumbered = |var: Var| variable(var.binder, if var.binder == 0 { 0 } else { var.index });
    Term::fix(bodies[&target].map_variables(renumbered))
}

/// The elimination of one variable.
struct Removal {
    index: u32,
    /// Whether its own equation uses it, so that its solution needs a `fix`.
    is_recursive: bool,
    /// The other equations that use it.
    users: BTreeSet<u32>,
}

impl Removal {
    /// Removes the variable's equation, and puts its solution for the variable in the others.
    fn take(&self, bodies: &mut Map<u32, Term>) {
        let Some(mut value) = bodies.remove(&self.index) else {
            return;
        };
        let is_own = |var: Var| (var.binder, var.index) == (0, self.index);
        let rebound = |var: Var| {
            if is_own(var) {
                return variable(0, 0);
            }
            variable(var.binder + 1, var.index)
        };
        if self.is_recursive {
            value = Term::fix(value.map_variables(rebound));
        }
        let solved = |var: Var| {
            if is_own(var) {
                return value.clone();
            }
            variable(var.binder, var.index)
        };
        for &user in &self.users {
            let substitute = |body: &mut Term| *body = body.map_variables(solved);
            bodies.entry(user).and_modify(substitute);
        }
    }
}

/// What the plan knows of an equation: the size of its body, and how often each variable is written there.
struct Open {
    size: u64,
    uses: BTreeMap<u32, u64>,
}

/// The equations that are left, and for each variable those that use it.
#[derive(Default)]
struct Remaining {
    open: BTreeMap<u32, Open>,
    users: Map<u32, BTreeSet<u32>>,
}

impl Remaining {
    /// Adds equation `k`, and lists the variables that it uses.
    fn add(&mut self, k: u32, body: &Term) -> Vec<u32> {
        let mut uses = BTreeMap::new();
        count(body, 0, &mut uses);
        let used = Vec::from_iter(uses.keys().copied());
        for &variable in &used {
            self.users.entry(variable).or_default().insert(k);
        }
        let size = body.size().into();
        self.open.insert(k, Open { size, uses });
        used
    }

    /// The steps that leave only `target`. The variable whose elimination adds least goes first.
    fn plan(&mut self, target: u32) -> Vec<Removal> {
        let others = self.open.keys().filter(|&&k| k != target);
        let mut costs: Map<_, _> = others.map(|&k| (k, self.cost(k))).collect();
        let mut queue: BTreeSet<_> = costs.values().copied().collect();
        let mut steps = Vec::new();
        while let Some((.., k)) = queue.pop_first() {
            let Some(equation) = self.open.remove(&k) else {
                continue;
            };
            let used = Vec::from_iter(equation.uses.keys().copied());
            let step = self.substitute(k, equation);
            for &near in step.users.iter().chain(&used) {
                if near == k || near == target {
                    continue;
                }
                let new = self.cost(near);
                if let Some(old) = costs.insert(near, new) {
                    queue.remove(&old);
                }
                queue.insert(new);
            }
            steps.push(step);
        }
        steps
    }

    /// How many nodes the elimination of `k` would add; then the size of its body and `k` itself, to break ties.
    fn cost(&self, k: u32) -> (u64, u64, u32) {
        spend(self.users[&k].len() as u64);
        let mut copies = 0u64;
        for user in self.users[&k].iter().filter(|&&user| user != k) {
            copies = copies.saturating_add(self.open[user].uses[&k]);
        }
        let size = self.open[&k].size;
        (copies.saturating_sub(1).saturating_mul(size), size, k)
    }

    /// Counts what the solution of `equation`, put for its variable `k`, adds to the others.
    fn substitute(&mut self, k: u32, equation: Open) -> Removal {
        let Open { size, mut uses } = equation;
        let is_recursive = uses.remove(&k).is_some();
        // Each copy takes the place of a variable, which was one node.
        let growth = size + u64::from(is_recursive) - 1;
        let mut users = self.users.remove(&k).unwrap_or_default();
        users.remove(&k);
        for &user in &users {
            let Some(other) = self.open.get_mut(&user) else {
                continue;
            };
            spend(10 * uses.len() as u64);
            let copies = other.uses.remove(&k).unwrap_or(0);
            other.size += copies * growth;
            // The target leads to every equation, so each ends up inside the result.
            admit(other.size);
            for (&used, times) in &uses {
                *other.uses.entry(used).or_default() += times * copies;
                self.users.entry(used).or_default().insert(user);
            }
        }
        for &used in uses.keys() {
            self.users.entry(used).or_default().remove(&k);
        }
        Removal {
            index: k,
            is_recursive,
            users,
        }
    }
}
