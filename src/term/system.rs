//! Systems of equations, and the productivity assumption: every cycle passes an action.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::{Facts, Features, Node, Term, Var};
use crate::base::budget::spend;
use crate::base::{Interner, Set, Shared};

/// What a component can reach with no action.
#[derive(Clone, Default)]
struct Reach {
    end: bool,
    /// Variables of outer binders, counted from outside the system.
    outer: BTreeSet<Var>,
}

#[derive(Default)]
struct Data {
    bodies: Vec<Term>,
    facts: Facts,
    reach: Vec<Reach>,
    cycle: Option<Vec<u32>>,
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        self.bodies == other.bodies
    }
}

impl Eq for Data {}

impl std::hash::Hash for Data {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.bodies.hash(state);
    }
}

/// Equations `x_i = body_i`. In the bodies, `x_i` is variable `i` of the nearest binder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct System(Shared<Data>);

static SYSTEMS: Interner<Data> = Interner::new();

impl System {
    /// The system with these right-hand sides.
    pub fn new(bodies: Vec<Term>) -> Self {
        let mut search = Search {
            bodies: &bodies,
            reach: vec![None; bodies.len()],
            path: Vec::new(),
            cycle: None,
        };
        let reach: Vec<_> = (0..bodies.len() as u32)
            .map(|index| search.visit(index))
            .collect();
        // With variables, a cycle is one of places and stores together, and so for the compiler to find.
        let uses_store = bodies.iter().any(|body| body.has(Features::STORE));
        let cycle = search.cycle.filter(|_| !uses_store);
        let facts = bodies
            .iter()
            .fold(Facts::default(), |facts, body| facts.join(body.0.facts));
        let facts = Facts {
            loose: facts.loose.saturating_sub(1),
            ..facts
        };
        let facts = facts
            .with(Features::LOOP, true)
            .with(Features::FAULT, cycle.is_some());
        Self(SYSTEMS.intern(Data {
            bodies,
            facts,
            reach,
            cycle,
        }))
    }

    /// The right-hand sides.
    pub fn bodies(&self) -> &[Term] {
        &self.0.bodies
    }

    /// The term for variable `index` of the solution.
    pub fn component(&self, index: usize) -> Term {
        Term::new(Node::Rec(self.clone(), index as u32))
    }

    /// The terms for all variables of the solution.
    pub fn solution(&self) -> Vec<Term> {
        (0..self.bodies().len())
            .map(|index| self.component(index))
            .collect()
    }

    /// Variables of which each reaches the next, and the last the first, with no action.
    pub fn unproductive_cycle(&self) -> Option<&[u32]> {
        self.0.cycle.as_deref()
    }

    pub(super) fn facts(&self, index: u32) -> Facts {
        let reach = self.0.reach.get(index as usize);
        Facts {
            nullable: reach.is_some_and(|reach| reach.end),
            ..self.0.facts
        }
        .with(Features::FAULT, reach.is_none())
    }
}

/// A depth-first search along the paths that have no action.
struct Search<'a> {
    bodies: &'a [Term],
    /// `Some(None)` while a component is on the path.
    reach: Vec<Option<Option<Reach>>>,
    path: Vec<u32>,
    cycle: Option<Vec<u32>>,
}

impl Search<'_> {
    fn visit(&mut self, index: u32) -> Reach {
        spend(10);
        match self.reach.get(index as usize) {
            Some(None) => {}
            Some(Some(Some(reach))) => return reach.clone(),
            // On the path already, or no such component: ill-formed either way.
            _ => {
                let path = &self.path;
                self.cycle.get_or_insert_with(|| {
                    path.iter().copied().skip_while(|&i| i != index).collect()
                });
                return Reach::default();
            }
        }
        self.reach[index as usize] = Some(None);
        self.path.push(index);
        let body = &self.bodies[index as usize];
        let mut reach = Reach {
            end: body.is_nullable(),
            outer: BTreeSet::new(),
        };
        for var in body.unguarded() {
            if var.binder == 0 {
                let further = self.visit(var.index);
                spend(4 * further.outer.len() as u64);
                reach.end |= further.end;
                reach.outer.extend(further.outer);
            } else {
                reach.outer.insert(Var {
                    binder: var.binder - 1,
                    ..var
                });
            }
        }
        self.path.pop();
        self.reach[index as usize] = Some(Some(reach.clone()));
        reach
    }
}

impl Term {
    /// The free variables that can be reached with no action.
    pub fn unguarded(&self) -> BTreeSet<Var> {
        let (mut found, mut seen, mut todo) = (BTreeSet::new(), Set::default(), vec![self]);
        while let Some(term) = todo.pop() {
            spend(4);
            if term.is_closed() || !seen.insert(term) {
                continue;
            }
            match term.node() {
                Node::Var(var) => found.extend([*var]),
                Node::Seq(e, f) => todo.extend(e.is_nullable().then_some(f)),
                Node::Amp(e, f) | Node::Choice(_, e, f) => todo.extend([e, f]),
                Node::Rec(system, index) => {
                    found.extend(
                        system
                            .0
                            .reach
                            .get(*index as usize)
                            .iter()
                            .flat_map(|reach| &reach.outer),
                    );
                }
                Node::Store(command) => todo.extend(command.terms()),
                _ => {}
            }
        }
        found
    }
}

impl Ord for System {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            self.bodies().cmp(other.bodies())
        }
    }
}

impl PartialOrd for System {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
