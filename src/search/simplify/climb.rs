//! Makes a term smaller, one edit at a time.
//!
//! The operands of a part are made small first. Then the smallest edit of the part that the judge accepts is taken, and
//! so on until no edit is smaller. A closed part is judged by itself. A part with a free fixpoint variable is judged in
//! the closed term around it, and so, in a last pass, is every part of a term with tests or hypotheses. That is how the
//! second `c` can go from `c;(a & c;b)`.

use super::edits::{edits, tidied, with_a_piece_replaced};
use super::judge::{Fingerprint, Judge};
use super::shape::{Shape, Sizes};
use crate::base::Map;
use crate::base::budget::within;
use crate::term::{Features, Node, Term, Var};

/// The work for finding one edit of a part.
const ONE_EDIT: u64 = 100_000_000;

/// Where a part stands in the closed term that is judged when the part is edited.
#[derive(Clone, Copy)]
struct Hole<'a> {
    /// The closed term as it was before the edit.
    whole: &'a Term,
    /// Gives the closed term with another part in this hole.
    with: &'a dyn Fn(&Term) -> Option<Term>,
    /// The fixpoint variables that are in scope.
    variables: &'a [Var],
    /// Whether closed parts are judged in this term too, and not by themselves.
    is_thorough: bool,
}

/// The search for a smaller term, and what it has learnt.
pub struct Climber<'a> {
    /// Says which edits leave a term equal.
    pub judge: Judge<'a>,
    sizes: Sizes,
    /// The result for each closed term that has been made small by itself.
    done: Map<Term, Term>,
    /// For each behaviour that has been seen, the smallest closed term.
    bank: Map<Fingerprint, Term>,
}

impl<'a> Climber<'a> {
    /// A climber that has seen only `skip` and `fail`.
    pub fn new(judge: Judge<'a>) -> Self {
        let mut climber = Self {
            judge,
            sizes: Sizes::default(),
            done: Map::default(),
            bank: Map::default(),
        };
        climber.remember(&Term::skip());
        climber.remember(&Term::fail());
        climber
    }

    /// The size of `term` as it is written.
    pub fn size(&mut self, term: &Term) -> u64 {
        self.sizes.of(term)
    }

    /// The smallest term that edits make of the closed `term`.
    pub fn smallest(&mut self, term: &Term) -> Term {
        let small = self.by_itself(term);
        // What a part does may not matter where it stands, if a test or a hypothesis rules that out.
        let has_context = [Features::TEST, Features::STORE]
            .iter()
            .any(|&kind| small.has(kind));
        if has_context || self.judge.problem.facts.has_hypotheses() {
            self.whole(&small, true)
        } else {
            small
        }
    }

    /// The closed `term` made small, with each of its closed parts judged by itself.
    fn by_itself(&mut self, term: &Term) -> Term {
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let small = self.whole(term, false);
        self.remember(&small);
        self.done.insert(term.clone(), small.clone());
        self.done.insert(small.clone(), small.clone());
        small
    }

    fn whole(&mut self, term: &Term, is_thorough: bool) -> Term {
        let hole = Hole {
            whole: term,
            with: &|part| Some(part.clone()),
            variables: &[],
            is_thorough,
        };
        self.climb(term, hole)
    }

    /// Puts `term` in the bank, unless a term of its behaviour that is no larger is there.
    fn remember(&mut self, term: &Term) {
        let Some(fingerprint) = self.judge.fingerprint(term) else {
            return;
        };
        let known = self.bank.entry(fingerprint).or_insert_with(|| term.clone());
        if self.sizes.of(term) < self.sizes.of(known) {
            *known = term.clone();
        }
    }

    /// Edits `part`, which stands in `hole`, until no edit is smaller. Each edit makes it smaller, so this ends.
    fn climb(&mut self, part: &Term, hole: Hole) -> Term {
        let mut part = part.clone();
        while !self.judge.is_tired() {
            part = self.with_small_operands(&part, hole);
            // The operands may have used up the work, and the edits of a long list take much.
            if self.judge.is_tired() {
                break;
            }
            match within(ONE_EDIT, || self.better(&part, hole)).flatten() {
                Some(smaller) => part = smaller,
                None => break,
            }
        }
        part
    }

    /// `part` with each of its operands made small.
    fn with_small_operands(&mut self, part: &Term, hole: Hole) -> Term {
        let (shape, mut operands) = Shape::of(part);
        let variables = in_scope(&shape, operands.len(), hole.variables);
        for index in 0..operands.len() {
            let in_part = |operand: &Term| {
                let mut operands = operands.clone();
                operands[index] = operand.clone();
                shape.with(&operands)
            };
            let operand = &operands[index];
            let small = if operand.is_closed() && !hole.is_thorough {
                self.by_itself(operand)
            } else {
                let inner = Hole {
                    with: &|operand| (hole.with)(&in_part(operand)?),
                    variables: &variables,
                    ..hole
                };
                self.climb(operand, inner)
            };
            if in_part(&small).is_some() {
                operands[index] = small;
            }
        }
        shape.with(&operands).unwrap_or_else(|| part.clone())
    }

    /// The smallest edit of `part` that leaves the whole as it is, if any is smaller.
    fn better(&mut self, part: &Term, hole: Hole) -> Option<Term> {
        let size = self.size(part);
        let tidy = tidied(part);
        if self.size(&tidy) < size && (hole.with)(&tidy).is_some() {
            return Some(tidy);
        }
        if let Some(smaller) = self.by_a_hypothesis(part, hole) {
            return Some(smaller);
        }
        let mut candidates = edits(part, &mut |piece| self.known_as(piece));
        candidates.extend(hole.variables.iter().map(|&var| Term::new(Node::Var(var))));
        if hole.is_thorough || !part.is_closed() {
            candidates.extend([Term::skip(), Term::fail()]);
        }
        candidates.retain(|candidate| self.sizes.of(candidate) < size);
        candidates.sort_by_cached_key(|candidate| self.sizes.of(candidate));
        candidates.into_iter().find(|candidate| {
            (hole.with)(candidate).is_some_and(|whole| self.judge.is_equal(hole.whole, &whole))
        })
    }

    /// A smaller term that has been seen to behave like `piece`.
    fn known_as(&mut self, piece: &Term) -> Option<Term> {
        if !piece.is_closed() || !piece.is_well_formed() {
            return None;
        }
        let known = self.bank.get(&self.judge.fingerprint(piece)?)?;
        (self.sizes.of(known) < self.sizes.of(piece)).then(|| known.clone())
    }

    /// `part` with the larger side of a hypothesis replaced by the smaller. Samples know nothing of most hypotheses.
    fn by_a_hypothesis(&mut self, part: &Term, hole: Hole) -> Option<Term> {
        let size = self.size(part);
        let facts = self.judge.problem.facts;
        for hypothesis in facts
            .hypotheses()
            .filter(|_| !hole.is_thorough && part.is_closed())
        {
            for rule in [hypothesis.clone(), hypothesis.flipped()] {
                let from = tidied(&rule.left);
                let mut by_rule =
                    |piece: &Term| (tidied(piece) == from).then(|| rule.right.clone());
                let results = with_a_piece_replaced(part, &mut by_rule);
                if let Some(smaller) = results
                    .into_iter()
                    .find(|result| self.sizes.of(result) < size)
                {
                    return Some(smaller);
                }
            }
        }
        None
    }
}

/// The variables in scope in the operands of `shape`, if `outer` are in scope around it.
fn in_scope(shape: &Shape, operands: usize, outer: &[Var]) -> Vec<Var> {
    if !matches!(shape, Shape::Fixpoint(_)) {
        return outer.to_vec();
    }
    let own = (0..operands as u32).map(|index| Var { binder: 0, index });
    let shifted = outer.iter().map(|var| Var {
        binder: var.binder + 1,
        ..*var
    });
    own.chain(shifted).collect()
}
