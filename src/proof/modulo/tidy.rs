//! The normal form modulo bookkeeping, with no proof.
//!
//! Two terms differ only in bookkeeping if they have the same *tidy* form. That of `(b;skip) & (fail & a)` is `a & b`.
//! Nothing is distributed, and no choice is bracketed anew, since that would change its weights.

use crate::base::Map;
use crate::base::budget::spend;
use crate::kernel::Axiom::{self, *};
use crate::term::{Node, System, Term};

/// The axioms that only move brackets, operands and units, in the order in which a step is named after them.
pub const BOOKKEEPING: [Axiom; 9] = [
    SeqFail, FailSeq, AmpUnit, SkipSeq, SeqSkip, ChoiceComm, AmpComm, AmpAssoc, SeqAssoc,
];

/// Whether `axiom` is one of [`BOOKKEEPING`].
pub fn is_bookkeeping(axiom: Axiom) -> bool {
    BOOKKEEPING.contains(&axiom)
}

/// Computes tidy forms, and remembers them. Sequences and forks lean right, and forks and choices are sorted.
#[derive(Default)]
pub struct Tidier {
    /// An axiom that is not to be used.
    without: Option<Axiom>,
    terms: Map<Term, Term>,
    systems: Map<System, System>,
}

impl Tidier {
    /// A tidier that does all the bookkeeping but `axiom`. It shows whether a step needs that axiom.
    pub fn without(axiom: Axiom) -> Self {
        Self {
            without: Some(axiom),
            ..Self::default()
        }
    }

    fn may(&self, axiom: Axiom) -> bool {
        self.without != Some(axiom)
    }

    /// The tidy form of `term`, which may be open.
    pub fn tidy(&mut self, term: &Term) -> Term {
        spend(5);
        if let Some(known) = self.terms.get(term) {
            return known.clone();
        }
        let tidy = match term.node() {
            Node::Seq(..) => self.sequence(term),
            Node::Amp(..) => self.fork(term),
            Node::Choice(weight, e, f) => {
                let (e, f) = (self.tidy(e), self.tidy(f));
                let other = weight.complement();
                if self.may(ChoiceComm) && (&f, &other) < (&e, weight) {
                    f.choice(&other, &e)
                } else {
                    e.choice(weight, &f)
                }
            }
            Node::Rec(system, index) => self.system(system).component(*index as usize),
            _ => return term.clone(),
        };
        self.terms.insert(term.clone(), tidy.clone());
        tidy
    }

    fn system(&mut self, system: &System) -> System {
        if !self.systems.contains_key(system) {
            let bodies = system.bodies().iter().map(|body| self.tidy(body));
            let tidy = System::new(bodies.collect());
            self.systems.insert(system.clone(), tidy);
        }
        self.systems[system].clone()
    }

    /// The tidy operands of `term`, through all its brackets if `associativity` may be used.
    fn operands(&mut self, term: &Term, associativity: Axiom) -> Vec<Term> {
        let Some((first, second)) = term.operands() else {
            return Vec::new();
        };
        if !self.may(associativity) {
            return vec![self.tidy(first), self.tidy(second)];
        }
        let mut operands = Vec::new();
        let mut todo = vec![second.clone(), first.clone()];
        while let Some(mut part) = todo.pop() {
            spend(3);
            if !part.same_operator(term) {
                part = self.tidy(&part);
            }
            match part.operands().filter(|_| part.same_operator(term)) {
                Some((first, second)) => todo.extend([second.clone(), first.clone()]),
                None => operands.push(part),
            }
        }
        operands
    }

    fn sequence(&mut self, term: &Term) -> Term {
        let mut factors = self.operands(term, SeqAssoc);
        if self.may(FailSeq)
            && let Some(first) = factors.iter().position(Term::is_fail)
        {
            factors.truncate(first + 1);
        }
        if self.may(SeqFail)
            && let Some(last) = factors.iter().rposition(Term::is_fail)
        {
            factors.drain(..last);
        }
        let last = factors.len() - 1;
        let is_kept = |(at, factor): &(usize, Term)| {
            !factor.is_skip()
                || (*at < last && !self.may(SkipSeq))
                || (*at > 0 && !self.may(SeqSkip))
        };
        let kept = factors.into_iter().enumerate().filter(is_kept);
        Term::sequence(kept.map(|(_, factor)| factor))
    }

    fn fork(&mut self, term: &Term) -> Term {
        let mut operands = self.operands(term, AmpAssoc);
        if self.may(AmpUnit) {
            operands.retain(|operand| !operand.is_fail());
        }
        if self.may(AmpComm) {
            operands.sort();
        }
        Term::all(operands.into_iter())
    }
}

/// The operands of a tidy term as a fork, of which `fail` has none.
pub fn agents(tidy: &Term) -> Vec<Term> {
    let operands = tidy.forked().into_iter();
    operands
        .filter(|operand| !operand.is_fail())
        .cloned()
        .collect()
}

/// Splits the sorted `all` into the operands that the sorted `taken` lacks, and those that it has. Copies count, so
/// `[a, a, b]` and `[a, c]` give `[a, b]` and `[a]`.
pub fn split(all: &[Term], taken: &[Term]) -> (Vec<Term>, Vec<Term>) {
    let (mut left, mut shared) = (Vec::new(), Vec::new());
    let mut taken = taken.iter().peekable();
    for operand in all {
        spend(2);
        while taken.next_if(|other| *other < operand).is_some() {}
        match taken.next_if_eq(&operand) {
            Some(_) => shared.push(operand.clone()),
            None => left.push(operand.clone()),
        }
    }
    (left, shared)
}
