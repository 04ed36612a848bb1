//! Explains a silent cycle that is not allowed, by what it passes.

use std::collections::VecDeque;

use crate::base::{Map, Name};
use crate::syntax::wording::clip;
use crate::syntax::{Diagnostic, Notation, Span};
use crate::term::silent::{Graph, Move, Place};
use crate::term::{Atom, Condition, Node, System, Term};

/// The most stops of a cycle that are shown.
const LONGEST: usize = 12;
/// A larger term is not worth printing only to be cut.
const LARGEST_SHOWN: u32 = 1000;

/// The variables of a system as they are written.
#[derive(Default)]
pub struct Variables<'a> {
    /// The name of each variable, in the order of the equations.
    pub names: &'a [Name],
    /// The uses of the variables that no action guards.
    pub unguarded: Vec<Use>,
}

/// A use of a variable that no action guards.
pub struct Use {
    /// The index of the variable that is used.
    pub variable: usize,
    /// The index of the variable in whose body the use stands.
    pub body: usize,
    /// Where the use is written.
    pub span: Span,
}

/// The error for `system`, if it has a forbidden cycle. A `*` or a `while` has no `variables`.
pub fn explain(
    system: &System,
    span: Span,
    variables: &Variables,
    notation: &Notation,
) -> Option<Diagnostic> {
    let graph = Graph::of(system.bodies());
    let (culprit, cases) = graph.forbidden()?;
    let example = cases.example();
    let holds = |atom: &Atom| example.contains(&(atom.clone(), true));
    let mut cycle = shortest_cycle(&graph, culprit, holds);
    // The first places are the variables, and a reader looks for the cycle from the first of those.
    let count = system.bodies().len();
    let start = (0..cycle.len()).min_by_key(|&at| cycle[at]);
    cycle.rotate_left(start.unwrap_or(0));

    let path = path(&graph, &cycle, variables, notation);
    let mut error = Diagnostic::new(span, "unproductive loop: it can go round without an action")
        .note(format!("the path with no action: {path}"));
    if !cases.is(true) {
        let condition = Term::test(&Condition::meaning_of(&cases));
        error = error.note(format!(
            "it is open where `{}`",
            short(&condition, notation)
        ));
    }
    error = error.note(cause(&graph, culprit));
    let passed = Vec::from_iter(cycle.iter().copied().filter(|&place| place < count));
    for (&from, &to) in passed.iter().zip(passed.iter().cycle().skip(1)).take(4) {
        let mut uses = variables.unguarded.iter();
        if let Some(used) = uses.find(|used| (used.body, used.variable) == (from, to)) {
            error = error.label(used.span, "reached with no action");
        }
    }
    Some(error)
}

/// The places of a shortest cycle through `start`, where the atoms that `holds` accepts hold.
fn shortest_cycle(graph: &Graph, start: Place, holds: impl Fn(&Atom) -> bool) -> Vec<Place> {
    let mut before = Map::default();
    let mut todo = VecDeque::from([start]);
    while let Some(place) = todo.pop_front() {
        for (case, next) in graph.moves()[place].edges() {
            if case.value_at(&holds) && !before.contains_key(&next) {
                before.insert(next, place);
                todo.push_back(next);
            }
        }
    }
    let mut cycle = Vec::new();
    let mut place = start;
    while let Some(&earlier) = before.get(&place) {
        cycle.push(earlier);
        place = earlier;
        if place == start {
            break;
        }
    }
    cycle.reverse();
    cycle
}

/// The part of the term at `place` that moves.
fn first_part(graph: &Graph, place: Place) -> &Term {
    let term = graph.term(place);
    match term.node() {
        Node::Seq(first, _) => first,
        _ => term,
    }
}

fn short(term: &Term, notation: &Notation) -> String {
    if term.size() > LARGEST_SHOWN || !term.is_closed() {
        return "an inner loop".to_owned();
    }
    clip(&notation.term(term), 40)
}

fn path(graph: &Graph, cycle: &[Place], variables: &Variables, notation: &Notation) -> String {
    let mut stops = Vec::new();
    for &place in cycle {
        let part = first_part(graph, place);
        match part.node() {
            Node::Var(_) => match variables.names.get(place) {
                Some(name) => stops.push(name.to_string()),
                None => stops.push("the loop".to_owned()),
            },
            Node::Skip | Node::Test(_) | Node::Expr { .. } | Node::Rec(..) => {
                stops.push(short(part, notation));
            }
            _ => {}
        }
    }
    let last = match stops.first() {
        Some(first) if stops.len() <= LONGEST => first.clone(),
        _ => "…".to_owned(),
    };
    stops.truncate(LONGEST);
    stops.push(last);
    stops.join(" → ")
}

fn cause(graph: &Graph, culprit: Place) -> String {
    match (&graph.moves()[culprit], first_part(graph, culprit).node()) {
        (_, Node::Expr { name, .. }) => format!(
            "`{name}` might do no action; if it always does one, declare `expr {name} : productive`"
        ),
        (Move::Choice(weight, ..), _) => format!(
            "it passes the weight {}, which can be 0 or 1, and the meaning jumps there; \
             give the parameters open ranges that keep it strictly between",
            clip(&weight.to_string(), 60)
        ),
        _ => "each round passes an `&`, so the agents would multiply without end; \
              put an action on the cycle"
            .to_owned(),
    }
}
