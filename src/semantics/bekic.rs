//! From systems to plain `fix` expressions, by Bekić elimination (section 6.3 of the paper).

use std::collections::{BTreeMap, BTreeSet};

use crate::base::Map;
use crate::base::budget::spend;
use crate::term::{Features, Node, Term, Var};

/// The same behaviour, with no system of more than one equation.
pub fn solve(term: &Term) -> Term {
    fn walk(term: &Term, known: &mut Map<Term, Term>) -> Term {
        spend(4);
        if let Some(result) = known
            .get(term)
            .or((!term.has(Features::LOOP)).then_some(term))
        {
            return result.clone();
        }
        let result = match (term.node(), term.operands()) {
            (Node::Rec(system, _), _) if let [body] = system.bodies() => {
                Term::fix(walk(body, known))
            }
            (Node::Rec(system, index), _) => eliminate(
                system
                    .bodies()
                    .iter()
                    .map(|body| walk(body, known))
                    .collect(),
                *index,
            ),
            (_, Some((e, f))) => term.with_operands(&walk(e, known), &walk(f, known)),
            _ => term.clone(),
        };
        known.insert(term.clone(), result.clone());
        result
    }
    walk(term, &mut Map::default())
}

/// How often each variable of the binder `binder` levels up is written in `term`.
fn count(term: &Term, binder: u32, counts: &mut BTreeMap<u32, u64>) {
    spend(2);
    match term.node() {
        _ if term.is_closed() => {}
        Node::Var(var) if var.binder == binder => *counts.entry(var.index).or_default() += 1,
        Node::Rec(system, _) => system
            .bodies()
            .iter()
            .for_each(|body| count(body, binder + 1, counts)),
        _ => term
            .operands()
            .into_iter()
            .flat_map(<[_; 2]>::from)
            .for_each(|part| count(part, binder, counts)),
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

/// Component `target` of the system with these bodies. The variable whose elimination adds least goes first.
fn eliminate(bodies: Vec<Term>, target: u32) -> Term {
    let (mut open, mut users, mut todo) = (
        BTreeMap::new(),
        Map::<u32, BTreeSet<u32>>::default(),
        vec![target],
    );
    while let Some(index) = todo.pop() {
        if let std::collections::btree_map::Entry::Vacant(entry) = open.entry(index) {
            let (body, mut uses) = (bodies[index as usize].clone(), BTreeMap::new());
            count(&body, 0, &mut uses);
            uses.keys()
                .for_each(|used| users.entry(*used).or_default().extend([index]));
            todo.extend(uses.keys());
            entry.insert(Open { body, uses });
        }
    }
    let cost = |k: u32, open: &BTreeMap<u32, Open>, users: &Map<u32, BTreeSet<u32>>| {
        spend(users[&k].len() as u64);
        let copies = users[&k]
            .iter()
            .filter(|&&user| user != k)
            .fold(0u64, |sum, user| sum.saturating_add(open[user].uses[&k]));
        let size = u64::from(open[&k].body.size());
        (copies.saturating_sub(1).saturating_mul(size), size, k)
    };
    let mut costs: Map<_, _> = open
        .keys()
        .filter(|&&k| k != target)
        .map(|&k| (k, cost(k, &open, &users)))
        .collect();
    let mut queue: BTreeSet<_> = costs.values().copied().collect();
    while let Some((.., k)) = queue.pop_first() {
        let Some(Open { body, mut uses }) = open.remove(&k) else {
            continue;
        };
        let own = |var: Var| {
            if var
                == (Var {
                    binder: 0,
                    index: k,
                })
            {
                variable(0, 0)
            } else {
                variable(var.binder + 1, var.index)
            }
        };
        let value = if uses.remove(&k).is_some() {
            Term::fix(body.map_variables(own))
        } else {
            body
        };
        let using = users.remove(&k).unwrap_or_default();
        for &user in using.iter().filter(|&&user| user != k) {
            let Some(equation) = open.get_mut(&user) else {
                continue;
            };
            let copies = equation.uses.remove(&k).unwrap_or(0);
            equation.body = equation.body.map_variables(|var| {
                if (var.binder, var.index) == (0, k) {
                    value.clone()
                } else {
                    variable(var.binder, var.index)
                }
            });
            for (used, n) in &uses {
                let total = equation.uses.entry(*used).or_default();
                *total = total.saturating_add(n.saturating_mul(copies));
                users.entry(*used).or_default().insert(user);
            }
        }
        uses.keys()
            .for_each(|used| users.entry(*used).or_default().retain(|&user| user != k));
        for &near in using
            .iter()
            .chain(uses.keys())
            .filter(|&&near| near != k && near != target)
        {
            let new = cost(near, &open, &users);
            costs.insert(near, new).map(|old| queue.remove(&old));
            queue.insert(new);
        }
    }
    let Open { body, uses } = &open[&target];
    if uses.is_empty() {
        body.open(|_| Term::fail())
    } else {
        Term::fix(
            body.map_variables(|var| {
                variable(var.binder, if var.binder == 0 { 0 } else { var.index })
            }),
        )
    }
}
