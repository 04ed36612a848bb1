//! A claim with variables as a plain equation, and a question's program as a graph.
//!
//! The sides are equal if they are from every initial store. Only the cells that are live at the start of a side
//! can matter, so each of their values gives one *case*. In a case, a run that ends does one last action, which
//! names its final store. The cases are then joined by coins, each behind an action of its own.
//!
//! Take `x := 1 - x = x := 1`, where `x` ranges over `0..1`. The left side reads `x`, so there are two initial stores.
//! From `x = 0` both sides are the one action `⟨x = 1⟩`, which needs no proof. From `x = 1` the case is
//! `⟨x = 0⟩ = ⟨x = 1⟩`. As the only case left it is the plain equation, and it is false.

use super::blame;
use super::error::CompileError;
use super::graph::{Explorer, Graph, Id, MOST_STATES, Step};
use super::layout::{Block, Words};
use super::machine::State;
use super::program::Program;
use super::terms::Writer;
use super::trace::{Start, explain, explain_cycle};
use crate::base::budget::{announce, spend};
use crate::base::{Map, Name, Set};
use crate::term::{Equation, Node, Store, Term};
use crate::weight::{Field, Probability, Weight};

/// The two sides from one initial store.
pub struct Case {
    /// The initial store, on the cells that are live at the start.
    pub store: Store,
    /// The plain terms that the two sides come to from that store.
    pub sides: Equation,
}

/// How plain terms say in which store a run ends.
#[derive(Clone, Debug)]
pub enum Ends {
    /// Every run that ends does so in this store, so the terms need not name it.
    Always(Store),
    /// Each run ends with an action that names its final store. No user can write such a name.
    Marked(Map<Name, Store>),
}

impl Ends {
    /// Splits a word of a plain term into the actions that the program did and its final store.
    pub fn split<'a>(&'a self, word: &'a [Name]) -> Option<(&'a [Name], &'a Store)> {
        match self {
            Self::Always(store) => Some((word, store)),
            Self::Marked(stores) => {
                let (last, actions) = word.split_last()?;
                Some((actions, stores.get(last)?))
            }
        }
    }

    /// How much longer a plain word is than the program's.
    pub fn extra_depth(&self) -> u32 {
        matches!(self, Self::Marked(_)).into()
    }
}

/// An equation with variables, and a *plain* one, with none, that holds exactly if the first does.
pub struct Compiled {
    goal: Equation,
    cases: Vec<Case>,
    ends: Ends,
    plain: Equation,
    has_fork: bool,
}

impl Compiled {
    /// Compiles both sides of `goal`, which must be closed and well-formed.
    pub fn new(goal: &Equation) -> Result<Self, CompileError> {
        let program = Program::of(&goal.sides());
        let mut explored = Explored::new(&program, program.written())?;
        let stores = explored.final_stores();
        let marks_ends = stores.len() > 1;
        let (terms, ends) = explored.terms(stores, marks_ends)?;
        let mut seen = Set::default();
        let mut cases = Vec::new();
        for (start, sides) in explored.starts.iter().zip(terms) {
            let sides = Equation::new(&sides[0], &sides[1]);
            if sides.left != sides.right && seen.insert(sides.clone()) {
                let store = program.layout.unpack(&start.store, &explored.initial);
                cases.push(Case { store, sides });
            }
        }
        let plain = match cases.as_slice() {
            [] => Equation::new(&Term::skip(), &Term::skip()),
            [only] => only.sides.clone(),
            many => joined(many, 0),
        };
        let goal = goal.clone();
        let steps = &explored.explorer.graph.steps;
        let has_fork = steps.iter().any(|step| matches!(step, Step::Fork(..)));
        Ok(Self {
            goal,
            cases,
            ends,
            plain,
            has_fork,
        })
    }

    /// The equation with variables.
    pub fn goal(&self) -> &Equation {
        &self.goal
    }

    /// The plain equation. If there are several cases, each of its words starts with an action that names the case.
    pub fn plain(&self) -> &Equation {
        &self.plain
    }

    /// The distinct cases whose sides are not the same term.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// Whether an agent can fork, on either side.
    pub fn has_fork(&self) -> bool {
        self.has_fork
    }

    /// How the cases name their final stores.
    pub fn ends(&self) -> &Ends {
        &self.ends
    }

    /// Whether `action` is one that compiling has made up.
    pub fn has_made(&self, action: &Name) -> bool {
        let is_marker = matches!(&self.ends, Ends::Marked(stores) if stores.contains_key(action));
        is_marker || action.stem() == opening(0).stem()
    }

    /// Where there are several cases, the one that the plain equation puts behind `action`.
    pub fn case_behind(&self, action: &Name) -> Option<usize> {
        let number = usize::try_from(*action.indices().first()?).ok()?;
        (number < self.cases.len() && opening(number) == *action).then_some(number)
    }
}

/// The action that the plain equation puts before the case with this number.
fn opening(case: usize) -> Name {
    Name::new("⟨case⟩").indexed(&[case as i64])
}

/// All of `cases` in one equation, as a balanced tree of fair coins. Their opening actions are numbered from `first`.
fn joined(cases: &[Case], first: usize) -> Equation {
    if let [Case { sides, .. }] = cases {
        let opening = Term::new(Node::Action(opening(first)));
        return Equation::new(&opening.seq(&sides.left), &opening.seq(&sides.right));
    }
    let (low, high) = cases.split_at(cases.len() / 2);
    let (low, high) = (joined(low, first), joined(high, first + low.len()));
    let half = Weight::from(2)
        .inverse()
        .and_then(|half| Probability::new(half).ok());
    let half = half.expect("1/2 is a probability");
    Equation::new(
        &low.left.choice(&half, &high.left),
        &low.right.choice(&half, &high.right),
    )
}

/// The graph of a program that sets each variable before it reads it, and its first step. All final stores count
/// as one.
pub fn graph_of(term: &Term) -> Result<(Graph, Id), CompileError> {
    let program = Program::of(&[term]);
    let mut explored = Explored::alone(&program, program.layout.empty())?;
    if explored.explorer.graph.may_fork_silently() {
        // Writing the terms is what checks the rules for silent cycles.
        explored.terms(Vec::new(), false)?;
    }
    Ok((explored.explorer.graph, explored.starts[0].roots[0]))
}

/// The plain term of a program that sets each variable before it reads it, and how that term names its final stores.
/// With `only_decided`, those stores leave out each cell that a run may leave as it was.
pub fn term_of(term: &Term, only_decided: bool) -> Result<(Term, Ends), CompileError> {
    let program = Program::of(&[term]);
    let mut observed = program.written();
    if only_decided {
        let undecided = &program.live(&observed)[program.starts[0]];
        for (word, undecided) in observed.iter_mut().zip(undecided) {
            *word &= !undecided;
        }
    }
    let mut explored = Explored::alone(&program, observed)?;
    let stores = explored.final_stores();
    let marks_ends = stores.iter().any(|(_, store)| !store.0.is_empty());
    let (mut terms, ends) = explored.terms(stores, marks_ends)?;
    Ok((terms.swap_remove(0).swap_remove(0), ends))
}

/// All that a program can do, from every initial store.
struct Explored<'a> {
    explorer: Explorer<'a>,
    /// The mask of the cells that are live at the start.
    initial: Words,
    /// The mask of the cells that are compared at the end.
    observed: Words,
    /// The initial stores. Of those that lead to the same first steps, only the first is kept.
    starts: Vec<Start>,
}

impl<'a> Explored<'a> {
    /// Explores `program` from every initial store.
    fn new(program: &'a Program, observed: Words) -> Result<Self, CompileError> {
        Self::unexplored(program, observed).explore()
    }

    /// Explores a program that has no live cell at the start. One that has any is an error.
    fn alone(program: &'a Program, observed: Words) -> Result<Self, CompileError> {
        let this = Self::unexplored(program, observed);
        let mut unset: Vec<_> = program
            .layout
            .cells_in(&this.initial)
            .map(|(block, _)| block.variable.clone())
            .collect();
        unset.sort();
        unset.dedup();
        if !unset.is_empty() {
            return Err(CompileError::Unset(unset));
        }
        this.explore()
    }

    fn unexplored(program: &'a Program, observed: Words) -> Self {
        announce("running the program");
        let explorer = Explorer::new(program, &observed);
        let mut initial = program.layout.empty();
        for &start in &program.starts {
            for (word, live) in initial.iter_mut().zip(&explorer.live[start]) {
                *word |= live;
            }
        }
        Self {
            explorer,
            initial,
            observed,
            starts: Vec::new(),
        }
    }

    fn explore(mut self) -> Result<Self, CompileError> {
        let program = self.explorer.program;
        let cells: Vec<_> = program.layout.cells_in(&self.initial).collect();
        let counts = cells
            .iter()
            .map(|(block, _)| block.variable.domain.bounds().count());
        if counts.fold(1, u64::saturating_mul) > MOST_STATES as u64 {
            return Err(blame::initial_stores(&cells));
        }
        let mut store = program.layout.empty();
        let mut seen = Set::default();
        loop {
            let settle = |&place| {
                self.explorer.settle(State {
                    place,
                    store: store.clone(),
                })
            };
            let roots: Result<_, _> = program.starts.iter().map(settle).collect();
            let start = Start {
                store: store.clone(),
                roots: roots.map_err(|_| blame::states(&self.explorer))?,
            };
            if seen.insert(start.roots.clone()) {
                self.starts.push(start);
            }
            if !count_up(&cells, &mut store) {
                break;
            }
        }
        match self.explorer.finish() {
            Ok(()) => Ok(self),
            Err(fault) => Err(explain(
                &mut self.explorer,
                &self.starts,
                &self.initial,
                fault,
            )),
        }
    }

    /// Each step that is an end, with what its store has in the observed cells.
    fn final_stores(&self) -> Vec<(Id, Store)> {
        let explorer = &self.explorer;
        let steps = (0..).zip(&explorer.graph.steps);
        let ends = steps
            .filter(|(_, step)| **step == Step::End)
            .map(|(id, _)| {
                let state = explorer.state(explorer.origin(id));
                (
                    id,
                    explorer.program.layout.unpack(&state.store, &self.observed),
                )
            });
        ends.collect()
    }

    /// For each start, the plain term of each root. With `marks_ends`, each end is an action that names its store.
    fn terms(
        &mut self,
        mut stores: Vec<(Id, Store)>,
        marks_ends: bool,
    ) -> Result<(Vec<Vec<Term>>, Ends), CompileError> {
        let mut markers = Map::default();
        let ends = if !marks_ends {
            Ends::Always(stores.pop().map(|end| end.1).unwrap_or_default())
        } else {
            let mark = |(id, store): (Id, Store)| {
                let name = Name::new(&format!("⟨{store}⟩"));
                markers.insert(id, Term::new(Node::Action(name.clone())));
                (name, store)
            };
            Ends::Marked(stores.into_iter().map(mark).collect())
        };
        let end = |id| markers.get(&id).cloned().unwrap_or_else(Term::skip);
        let roots = self
            .starts
            .iter()
            .flat_map(|start| start.roots.iter().copied());
        let mut writer = Writer::new(&self.explorer.graph, roots, &end);
        let write = |start: &Start| start.roots.iter().map(|&root| writer.term(root)).collect();
        match self.starts.iter().map(write).collect() {
            Ok(terms) => Ok((terms, ends)),
            Err(cycle) => Err(explain_cycle(
                &mut self.explorer,
                &self.starts,
                &self.initial,
                &cycle,
            )),
        }
    }
}

/// Goes on to the next values of `cells`, as an odometer does. Says whether there were any.
fn count_up(cells: &[(&Block, usize)], store: &mut Words) -> bool {
    for &(block, number) in cells.iter().rev() {
        spend(1);
        let cell = block.cells[number];
        let next = (cell.get(store) + 1) % block.variable.domain.bounds().count();
        cell.set(store, next);
        if next > 0 {
            return true;
        }
    }
    false
}
