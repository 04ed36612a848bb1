//! The control-flow graph of both sides of an equation.
//!
//! A term is translated together with the node that follows it, so the graph is about as large as the text. A
//! fixpoint variable stands only last in a sequence, so it is a jump to the top of its loop.
//!
//! The side `fix x. a;x +[1/2] skip` has its root at node 2 of:
//!
//! ```text
//! 0 Fail    1 End    2 Jump(4)    3 Action(a, 2)    4 Coin(1/2, 3, 1)
//! ```

use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::term::{Condition, Connective, Equation, Features, Node, System, Term};
use crate::weight::Probability;

/// The number of a node.
pub type Id = u32;
/// The node that fails.
pub const FAIL: Id = 0;
const END: Id = 1;

/// What an agent does at a node.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Fail,
    End,
    /// The top of a loop.
    Jump(Id),
    Action(&'a Name, Id),
    /// A condition, with the node where it holds and the node where it does not.
    Branch(&'a Condition, Id, Id),
    Fork(Id, Id),
    Coin(&'a Probability, Id, Id),
}

impl Place<'_> {
    /// The nodes that an agent here can move to with no action.
    pub fn silent_successors(self) -> impl Iterator<Item = Id> + use<> {
        let successors = match self {
            Self::Fail | Self::End | Self::Action(..) => [None, None],
            Self::Jump(next) => [Some(next), None],
            Self::Branch(_, e, f) | Self::Fork(e, f) | Self::Coin(_, e, f) => [Some(e), Some(f)],
        };
        successors.into_iter().flatten()
    }
}

/// The graph of an equation. An agent that never leaves a silent cycle outputs nothing.
pub struct Flow<'a> {
    goal: &'a Equation,
    places: Vec<Place<'a>>,
    roots: [Id; 2],
}

impl<'a> Flow<'a> {
    /// The graph of `goal`. `None` unless its sides are closed and well-formed, with no `expr` and no use of the store.
    pub fn of(goal: &'a Equation) -> Option<Self> {
        let has_a_meaning = |side: &Term| side.is_closed() && side.is_well_formed();
        if !goal.sides().into_iter().all(has_a_meaning)
            || goal.has(Features::EXPR)
            || goal.has(Features::STORE)
        {
            return None;
        }
        let mut builder = Builder {
            places: vec![Place::Fail, Place::End],
            binders: Vec::new(),
            terms: Map::default(),
            systems: Map::default(),
        };
        let roots = goal.sides().map(|side| builder.node(side, END));
        let places = builder.places;
        Some(Self {
            goal,
            places,
            roots,
        })
    }

    /// The equation that the graph was made from.
    pub fn goal(&self) -> &'a Equation {
        self.goal
    }

    /// What happens at each node.
    pub fn places(&self) -> &[Place<'a>] {
        &self.places
    }

    /// What happens at `node`.
    pub fn at(&self, node: Id) -> Place<'a> {
        self.places[node as usize]
    }

    /// Where each side starts.
    pub fn roots(&self) -> [Id; 2] {
        self.roots
    }

    /// Whether there is no coin and no fork, so that there is one agent, and the tests alone decide its run.
    pub fn is_guarded(&self) -> bool {
        !self.goal.has(Features::FORK) && !self.goal.has(Features::CHOICE)
    }

    /// Whether an agent at `node` outputs `word`, where `holds` says which tests hold after so many actions. `None`
    /// if it meets a coin or a fork.
    pub fn outputs(
        &self,
        mut node: Id,
        word: &[Name],
        holds: impl Fn(usize, &Name) -> bool,
    ) -> Option<bool> {
        let (mut done, mut silent_steps) = (0, 0);
        let mut truths = Map::default();
        // After more silent steps than there are nodes, the agent is on a cycle that it never leaves.
        while silent_steps <= self.places.len() {
            spend(1);
            silent_steps += 1;
            node = match self.at(node) {
                Place::End => return Some(done == word.len()),
                Place::Action(action, next) if word.get(done) == Some(action) => {
                    done += 1;
                    silent_steps = 0;
                    truths.clear();
                    next
                }
                Place::Fail | Place::Action(..) => break,
                Place::Jump(next) => next,
                Place::Branch(condition, yes, _)
                    if truth(condition, &|test| holds(done, test), &mut truths) =>
                {
                    yes
                }
                Place::Branch(_, _, no) => no,
                Place::Fork(..) | Place::Coin(..) => return None,
            };
        }
        Some(false)
    }
}

/// The value of `condition` as it is written, which is much cheaper than its decision diagram.
fn truth<'a>(
    condition: &'a Condition,
    holds: &dyn Fn(&Name) -> bool,
    known: &mut Map<&'a Condition, bool>,
) -> bool {
    spend(3);
    if let Some(&value) = known.get(condition) {
        return value;
    }
    let value = match condition.connective() {
        Connective::Constant(value) => *value,
        Connective::Test(test) => holds(test),
        Connective::Not(c) => !truth(c, holds, known),
        Connective::And(c, d) => truth(c, holds, known) && truth(d, holds, known),
        Connective::Or(c, d) => truth(c, holds, known) || truth(d, holds, known),
        Connective::Holds(_) => unreachable!("a flow graph has no variable"),
    };
    known.insert(condition, value);
    value
}

struct Builder<'a> {
    places: Vec<Place<'a>>,
    /// For each system round the present term, innermost last, the node of its first variable. The others follow.
    binders: Vec<Id>,
    terms: Map<(&'a Term, Context), Id>,
    systems: Map<(&'a System, Context), Id>,
}

/// All that the node of a term depends on besides the term: the node that follows it and, if the term is open, the
/// innermost binder, which determines the outer ones.
type Context = (Id, Option<Id>);

impl<'a> Builder<'a> {
    fn add(&mut self, place: Place<'a>) -> Id {
        self.places.push(place);
        self.places.len() as Id - 1
    }

    fn context(&self, term: &Term, next: Id) -> Context {
        (
            next,
            self.binders.last().copied().filter(|_| !term.is_closed()),
        )
    }

    /// The node for `term` and then `next`.
    fn node(&mut self, term: &'a Term, next: Id) -> Id {
        spend(6);
        let key = (term, self.context(term, next));
        if let Some(&node) = self.terms.get(&key) {
            return node;
        }
        let node = match term.node() {
            Node::Fail => FAIL,
            Node::Skip => next,
            Node::Action(action) => self.add(Place::Action(action, next)),
            Node::Test(condition) => self.add(Place::Branch(condition, next, FAIL)),
            Node::Seq(e, f) => {
                let rest = self.node(f, next);
                self.node(e, rest)
            }
            Node::Amp(e, f) => {
                let place = match Term::alternatives(e, f) {
                    Some((condition, rests)) => {
                        let [yes, no] =
                            rests.map(|rest| rest.map_or(next, |rest| self.node(rest, next)));
                        Place::Branch(condition, yes, no)
                    }
                    None => Place::Fork(self.node(e, next), self.node(f, next)),
                };
                self.add(place)
            }
            Node::Choice(weight, e, f) => {
                let place = Place::Coin(weight, self.node(e, next), self.node(f, next));
                self.add(place)
            }
            Node::Rec(system, index) => self.system(system, key.1) + index,
            Node::Var(var) => {
                self.binders[self.binders.len() - 1 - var.binder as usize] + var.index
            }
            Node::Expr { .. } | Node::Store(_) => unreachable!("`Flow::of` has refused these"),
        };
        self.terms.insert(key, node);
        node
    }

    /// Adds a node for each variable of `system`, in a row, and gives the first.
    fn system(&mut self, system: &'a System, context: Context) -> Id {
        if let Some(&first) = self.systems.get(&(system, context)) {
            return first;
        }
        let first = self.places.len();
        self.places
            .resize(first + system.bodies().len(), Place::Fail);
        self.binders.push(first as Id);
        for (index, body) in system.bodies().iter().enumerate() {
            self.places[first + index] = Place::Jump(self.node(body, context.0));
        }
        self.binders.pop();
        self.systems.insert((system, context), first as Id);
        first as Id
    }
}
