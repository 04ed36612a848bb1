//! Writes a traced proof as a chain, with one line for each step and a `have` for each premise.
//!
//! A trace is a tree, in which a step may be about a small part of the term. A chain is a list, in which each line has
//! the whole term. So the writer walks the tree, and keeps the [`Frame`]s around the part that it is in. A proof that
//! rewrites both operands of `skip;a & b;skip` becomes:
//!
//! ```text
//! = a & b;skip    by skip_seq
//! = a & b         by seq_skip
//! ```

use super::frame::{Frame, surrounded};
use super::script::{Claimed, Line, Reason, Rule};
use super::trace::{Proof, Trace};
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::term::{Equation, Term};

impl Proof {
    /// The traced steps as a chain of at most `most` lines, whose `have`s avoid the names that are `taken`.
    pub fn chain(&self, most: usize, taken: &dyn Fn(&Name) -> bool) -> Option<Reason> {
        let mut writer = Writer {
            haves: Vec::new(),
            named: Map::default(),
            room: most,
            taken,
        };
        let steps = writer.steps(self)?;
        Some(Reason::of_lines([writer.haves, steps].concat()))
    }
}

/// What all the chains of one proof share while they are written.
struct Writer<'a> {
    /// The `have`s for the premises of `unique`, which go before the steps.
    haves: Vec<Line>,
    /// The name of the `have` that proves each premise.
    named: Map<Equation, Name>,
    /// How many more lines may be written.
    room: usize,
    taken: &'a dyn Fn(&Name) -> bool,
}

/// A chain that is being written, and the place in it that the next step rewrites.
#[derive(Default)]
struct Position {
    steps: Vec<Line>,
    /// What surrounds that place in the term, outermost first.
    frames: Vec<Frame>,
}

/// Where `proof` starts and where it ends, when it is read in this direction.
fn ends(proof: &Proof, flipped: bool) -> [&Term; 2] {
    let [left, right] = proof.equation().sides();
    if flipped {
        [right, left]
    } else {
        [left, right]
    }
}

impl Writer<'_> {
    fn steps(&mut self, proof: &Proof) -> Option<Vec<Line>> {
        let mut position = Position::default();
        self.write(proof, false, &mut position)?;
        Some(position.steps)
    }

    /// Adds the lines of `proof`, read backwards if it is `flipped`. `None` if it has no trace or does not fit.
    fn write(&mut self, proof: &Proof, flipped: bool, at: &mut Position) -> Option<()> {
        spend(10);
        if proof.is_trivial() {
            return Some(());
        }
        let [from, to] = ends(proof, flipped);
        match proof.trace()? {
            Trace::Step(reason) => self.line(to, reason.clone(), at),
            Trace::Unique(premises) => {
                let reason = self.unique(premises)?;
                self.line(to, reason, at)
            }
            Trace::Instance(inner, substitution) => {
                self.inside(Frame::Instance(substitution.clone()), inner, flipped, at)
            }
            Trace::Flipped(inner) => self.write(inner, !flipped, at),
            Trace::Then(first, second) => {
                let order = if flipped {
                    [second, first]
                } else {
                    [first, second]
                };
                self.write(order[0], flipped, at)?;
                self.write(order[1], flipped, at)
            }
            Trace::Operands(first, second) => {
                self.inside(Frame::First(from.clone()), first, flipped, at)?;
                self.inside(Frame::Second(to.clone()), second, flipped, at)
            }
            Trace::UnderFix(premises, component) => {
                let (unknowns, proofs) = &**premises;
                let start = |proof| ends(proof, flipped)[0].clone();
                let mut bodies: Vec<_> = proofs.iter().map(start).collect();
                for (place, proof) in proofs.iter().enumerate() {
                    spend(bodies.len() as u64);
                    let frame = Frame::Body {
                        bodies: bodies.clone(),
                        place,
                        unknowns: unknowns.clone(),
                        component: *component,
                    };
                    self.inside(frame, proof, flipped, at)?;
                    bodies[place] = ends(proof, flipped)[1].clone();
                }
                Some(())
            }
        }
    }

    fn inside(
        &mut self,
        frame: Frame,
        proof: &Proof,
        flipped: bool,
        at: &mut Position,
    ) -> Option<()> {
        at.frames.push(frame);
        self.write(proof, flipped, at)?;
        at.frames.pop();
        Some(())
    }

    fn line(&mut self, part: &Term, reason: Reason, at: &mut Position) -> Option<()> {
        let whole = surrounded(&at.frames, part)?;
        self.room = self.room.checked_sub(1)?;
        at.steps.push(Line::new(Claimed::Step(whole), reason));
        Some(())
    }

    /// The reason for a use of `unique`. A lone premise of one step is written in place, and any other gets a `have`.
    fn unique(&mut self, premises: &[Proof]) -> Option<Reason> {
        let mut names = Vec::new();
        for premise in premises {
            let equation = premise.equation();
            if equation.sides().iter().any(|side| side.has_unknowns()) {
                return None;
            }
            if !self.named.contains_key(equation) {
                let by = Reason::of_lines(self.steps(premise)?);
                if premises.len() == 1 && !matches!(by, Reason::Chain(_)) {
                    return Some(Reason::Unique(Box::new(by)));
                }
                self.have(equation, by);
            }
            names.push(self.named[equation].clone());
        }
        Some(match names.as_slice() {
            [only] => Reason::Unique(Box::new(Reason::Rule(Rule::Local(only.clone())))),
            _ => Reason::Premises(names),
        })
    }

    fn have(&mut self, equation: &Equation, by: Reason) {
        let mut name = Name::new(&format!("round{}", self.haves.len() + 1));
        while (self.taken)(&name) {
            name = Name::new(&format!("{name}'"));
        }
        let claim = Claimed::Have(name.clone(), equation.clone());
        self.haves.push(Line::new(claim, by));
        self.named.insert(equation.clone(), name);
    }
}
