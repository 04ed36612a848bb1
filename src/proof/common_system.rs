//! Turns a certificate into a kernel proof, with no search.
//!
//! The certificate says that both sides solve one guarded system. It is a list of equations `s = φ`, each of which
//! gives a state as a mixture of `&`-products of other states. The states that are left are the variables of the
//! system.
//!
//! Let H be the system that gives each state its first step, so that the states solve H. Let G be H with `s = φ` in
//! place of the equation of each `s` in the certificate. If the solution of G solves H too, which is a matter of
//! algebra, then by `unique` it is the states, and the goal is a matter of algebra as well.
//!
//! For `a*;b = fix y. b & a;y`, call the sides s and t. The certificate is `s = t`, and apart from the state `skip` the
//! systems are:
//!
//! ```text
//! H:  s = b & a;s        G:  s = t
//!     t = b & a;t            t = b & a;t
//! ```
//!
//! In the solution of G, `s` unfolds to `t` and then to `b & a;t`. That is `b & a;s` too, so the solution solves H.

use super::algebra::{Form, Normaliser};
use super::trace::Proof;
use crate::base::budget::{announce, spend};
use crate::base::{Map, Set};
use crate::kernel::Axiom::{self, SeqSkip, Unfold};
use crate::kernel::{Reading, States};
use crate::term::{Equation, Node, System, Term};

/// What is wrong with a certificate. The numbers count its equations from 0.
#[derive(Debug, thiserror::Error)]
pub enum CertificateError {
    #[error("the left side of equation {} is not a single state, or is given twice", .0 + 1)]
    NotAState(usize),
    #[error("the equations define a state in terms of itself")]
    Circular,
    #[error("equation {} does not hold after one step", .0 + 1)]
    NotPreserved(usize),
    #[error("the two sides differ after one step, even with these equations")]
    NotImplied,
}

/// Proves `goal` from `certificate`.
pub fn check(goal: &Equation, certificate: &[Equation]) -> Result<Proof, CertificateError> {
    announce("checking a common system");
    let mut reader = Reader {
        states: States::new(Reading::Generating),
        terms: Vec::new(),
        known: Map::default(),
    };
    let sides = goal.sides().map(|side| reader.read(side, Depth::States));
    let mut defined = Map::default();
    for (number, equation) in certificate.iter().enumerate() {
        let [(_, state), (_, value)] = equation
            .sides()
            .map(|side| reader.read(side, Depth::States));
        let Node::Var(var) = state.node() else {
            return Err(CertificateError::NotAState(number));
        };
        if defined
            .insert(var.index as usize, (number, value))
            .is_some()
        {
            return Err(CertificateError::NotAState(number));
        }
    }
    let (mut steps, mut heads) = (Vec::new(), Vec::new());
    while let Some(state) = reader.terms.get(steps.len()).cloned() {
        let (step, head) = reader.read(&state, Depth::Head);
        steps.push(step);
        heads.push(head);
    }
    let body = |(state, head): (usize, &Term)| {
        defined
            .get(&state)
            .map_or(head, |definition| &definition.1)
            .clone()
    };
    let (g, h) = (
        System::new(heads.iter().enumerate().map(body).collect()),
        System::new(heads),
    );
    if is_circular(&defined, steps.len()) || !g.solution().iter().all(Term::is_well_formed) {
        return Err(CertificateError::Circular);
    }
    let y = g.solution();
    let aliases: Set<_> = defined.keys().map(|&state| y[state].clone()).collect();
    let mut algebra = Normaliser::with_definitions(Form::Cases, aliases.clone());
    let mut expander = Expander {
        aliases,
        known: Map::default(),
    };
    let mut solves = |(state, head): (usize, &Term)| {
        let first = expander.expand(&y[state]);
        let Some(&(number, _)) = defined.get(&state) else {
            return Ok(first);
        };
        let rest = algebra.equate(&Equation::new(
            first.end(),
            &head.open(|state| y[state].clone()),
        ));
        Ok(first.then(rest.ok_or(CertificateError::NotPreserved(number))?))
    };
    let premises = h
        .bodies()
        .iter()
        .enumerate()
        .map(&mut solves)
        .collect::<Result<_, _>>()?;
    let both = Proof::unique(&h, steps)
        .into_iter()
        .zip(Proof::unique(&h, premises));
    let states: Vec<_> = both.map(|(state, y)| state.then(y.flipped())).collect();
    let mut done = Map::default();
    let [left, right] = sides.map(|(read, shape)| {
        read.next(|term| fill(term, &shape, &states, &mut done))
            .next(|term| expander.expand(term))
    });
    let middle = algebra
        .equate(&Equation::new(left.end(), right.end()))
        .ok_or(CertificateError::NotImplied)?;
    Ok(left.then(middle).then(right.flipped()))
}

/// Whether the `defined` ones among `count` states lead to each other in a cycle.
fn is_circular(defined: &Map<usize, (usize, Term)>, count: usize) -> bool {
    let body = |state| {
        defined
            .get(&state)
            .map_or_else(Term::fail, |(_, value)| value.clone())
    };
    System::new((0..count).map(body).collect()).is_silent()
}

/// Rewrites each state of `term`, which has the variables of `shape` in their places.
fn fill(term: &Term, shape: &Term, states: &[Proof], done: &mut Map<Term, Proof>) -> Proof {
    spend(4);
    if let Some(proof) = done.get(shape) {
        return proof.clone();
    }
    let proof = match (shape.node(), shape.operands()) {
        (Node::Var(var), _) => states[var.index as usize].clone(),
        (_, Some((e, f))) => Proof::start(term)
            .inside(|first, part| fill(part, if first { e } else { f }, states, done)),
        _ => Proof::start(term),
    };
    done.insert(shape.clone(), proof.clone());
    proof
}

/// Unfolds components of G until an action guards each one that is left.
struct Expander {
    /// The components that the certificate defines. Their bodies have no action, so they are unfolded further.
    aliases: Set<Term>,
    known: Map<Term, Proof>,
}

impl Expander {
    fn expand(&mut self, term: &Term) -> Proof {
        spend(4);
        if let Some(proof) = self.known.get(term) {
            return proof.clone();
        }
        let proof = match term.node() {
            Node::Rec(..) if self.aliases.contains(term) => {
                Proof::axiom(Unfold, term).next(|value| self.expand(value))
            }
            Node::Rec(..) => Proof::axiom(Unfold, term),
            _ => Proof::start(term).both(|part| self.expand(part)),
        };
        self.known.insert(term.clone(), proof.clone());
        proof
    }
}

/// How far to take a term apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Depth {
    /// Down to states.
    States,
    /// Down to the first actions, and after those to states.
    Head,
}

/// Takes terms apart into states and first steps, as [`States`] does, but with a proof of each step.
struct Reader {
    states: States,
    /// The term of each state that has been met. Its place in this list is its variable in a shape.
    terms: Vec<Term>,
    known: Map<(Term, Depth), (Proof, Term)>,
}

impl Reader {
    /// A shape, with a variable for each state, and a proof that `term` is that shape with the states put in.
    fn read(&mut self, term: &Term, depth: Depth) -> (Proof, Term) {
        spend(10);
        let key = (term.clone(), depth);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let start = Proof::start(term);
        let first = term
            .operands()
            .filter(|_| matches!(term.node(), Node::Seq(..)))
            .map(|(first, _)| first.node());
        let result = match (Axiom::sequencing(term), term.node(), first) {
            _ if depth == Depth::States && self.states.is_state(term) => {
                self.terms.push(term.clone());
                (start, Term::var(self.terms.len() - 1))
            }
            (Some(axiom), ..) => self.after(start.by(axiom), depth),
            (_, Node::Skip | Node::Fail, _) => (start, term.clone()),
            (_, Node::Rec(..), _) => self.after(start.by(Axiom::opening(term)), depth),
            (_, _, Some(Node::Rec(..))) => self.after(
                start.first(|first| Proof::axiom(Axiom::opening(first), first)),
                depth,
            ),
            (_, Node::Amp(..) | Node::Choice(..), _) => self.operands(term, [Some(depth); 2]),
            (_, _, Some(Node::Test(_))) => self.operands(term, [None, Some(Depth::Head)]),
            (_, _, Some(_)) => self.operands(term, [None, Some(Depth::States)]),
            _ => self.after(start.back(SeqSkip, &term.seq(&Term::skip())), depth),
        };
        self.known.insert(key, result.clone());
        result
    }

    /// Reads the term that `step` reaches.
    fn after(&mut self, step: Proof, depth: Depth) -> (Proof, Term) {
        let (rest, shape) = self.read(step.end(), depth);
        (step.then(rest), shape)
    }

    /// Reads each operand of `term` to its depth. An operand with no depth stays as it is.
    fn operands(&mut self, term: &Term, depths: [Option<Depth>; 2]) -> (Proof, Term) {
        let mut shapes = Vec::new();
        let proof = Proof::start(term).inside(|_, part| {
            let (proof, shape) = depths[shapes.len()].map_or_else(
                || (Proof::start(part), part.clone()),
                |depth| self.read(part, depth),
            );
            shapes.push(shape);
            proof
        });
        (proof, term.with_operands(&shapes[0], &shapes[1]))
    }
}
