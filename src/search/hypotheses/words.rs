//! Normal forms modulo the hypotheses.
//!
//! After `algebra`, a term is a mixture of multisets of *words*, whose letters are actions, tests, `expr`s and
//! loops. Letters that commute are sorted. Any other hypothesis between words is a rule from the longer to the
//! shorter, and fits wherever commuting can bring its letters together. A rule is used only where it makes a
//! word smaller, so rewriting ends; but the rules are not completed, so equal words can stay apart.
//!
//! Given `b;g = g;b` and `a;g = a`, the word `a;b;g` has no `a;g` as it stands. But `g` can pass `b`, which gives
//! `a;g;b`, and the rule makes that `a;b`.

use super::commuting::Commuting;
use crate::base::Map;
use crate::base::budget::spend;
use crate::proof::algebra::{Form, Normaliser, by_algebra};
use crate::proof::{Proof, untraced};
use crate::term::{Node, Term, subterms};

/// The most rounds of rewriting for one term. A rule whose right side is no word can make new words for ever.
const MOST_ROUNDS: usize = 30;

/// A hypothesis, read from the side that is a word to the side that is simpler.
struct WordRule {
    /// The word that the rule replaces.
    letters: Vec<Term>,
    /// The proof that leads from that word to the simpler side.
    proof: Proof,
}

/// Computes normal forms modulo the hypotheses, and remembers them.
pub struct Rewriter<'a> {
    /// What knows which letters commute. It also holds the notebook.
    pub commuting: Commuting<'a>,
    rules: Vec<WordRule>,
    flat: Normaliser,
    known: Map<Term, Proof>,
}

/// The sequence of `letters`.
pub fn word(letters: &[Term]) -> Term {
    Term::sequence(letters.iter().cloned())
}

fn is_branching(term: &Term) -> bool {
    matches!(term.node(), Node::Amp(..) | Node::Choice(..))
}

/// The key by which letters are sorted. Tests come first, so that they meet, and loops last.
fn rank(letter: &Term) -> (u8, &Term) {
    match letter.node() {
        Node::Test(_) => (0, letter),
        Node::Action(_) | Node::Expr { .. } => (1, letter),
        _ => (2, letter),
    }
}

/// A well-founded order on words: by their actions and loops, then by their length, then as a dictionary.
fn weight(letters: &[Term]) -> impl Ord {
    let steps = letters
        .iter()
        .filter(|letter| rank(letter).0 > 0 && !letter.is_fail());
    let size: u64 = steps.map(|letter| u64::from(letter.size())).sum();
    let fails = letters.iter().any(Term::is_fail);
    (
        !fails,
        size,
        letters.len(),
        Vec::from_iter(letters.iter().map(rank)),
    )
}

/// Whether `letter` is the same as `wanted`, or a test that implies it.
fn fits(letter: &Term, wanted: &Term) -> bool {
    match (letter.node(), wanted.node()) {
        (Node::Test(c), Node::Test(d)) => c.meaning().and(d.meaning()) == *c.meaning(),
        _ => letter == wanted,
    }
}

/// A word while it is rewritten, with a proof that ends at some term of the same normal form.
struct Rewriting {
    letters: Vec<Term>,
    proof: Proof,
}

impl Rewriting {
    /// Rewrites the letters in `range`, which have the normal form of the left side of `step`.
    fn replace(&mut self, range: std::ops::Range<usize>, step: &Proof) -> Option<()> {
        let mut inner = step.clone();
        if range.end < self.letters.len() {
            let rest = word(&self.letters[range.end..]);
            inner = Proof::start(&step.equation().left.seq(&rest)).first(|_| step.clone());
        }
        for letter in self.letters[..range.start].iter().rev() {
            inner = Proof::start(&letter.seq(&inner.equation().left)).second(|_| inner.clone());
        }
        self.proof = self
            .proof
            .clone()
            .algebra(&inner.equation().left)?
            .then(inner);
        self.letters.splice(range, step.end().letters());
        Some(())
    }
}

impl<'a> Rewriter<'a> {
    /// A rewriter with a rule for each hypothesis that can be made one.
    pub fn new(commuting: Commuting<'a>) -> Self {
        let given = commuting.notebook.given.clone();
        let mut rewriter = Self {
            commuting,
            rules: Vec::new(),
            flat: Normaliser::new(Form::Flat),
            known: Map::default(),
        };
        for fact in given {
            rewriter.add_rule(fact.clone());
            rewriter.add_rule(fact.flipped());
        }
        rewriter
    }

    /// `term` as `algebra` leaves it.
    pub fn flatten(&mut self, term: &Term) -> Term {
        untraced(|| self.flat.normal(term)).end().clone()
    }

    /// Makes a rule of `proof`, if it leads from a word to something simpler and does more than swap two letters.
    fn add_rule(&mut self, proof: Proof) -> Option<()> {
        let [left, right] = proof.equation().sides().map(|side| self.flatten(side));
        let (from, to) = (left.letters(), right.letters());
        let is_commutation = from.len() == 2 && from.iter().rev().eq(&to);
        let is_simpler = match is_branching(&right) {
            true => !subterms([&right])
                .iter()
                .any(|part| part.letters().starts_with(&from)),
            false => weight(&to) < weight(&from),
        };
        if from.is_empty() || is_branching(&left) || is_commutation || !is_simpler {
            return None;
        }
        if let [run @ .., last] = from.as_slice()
            && matches!(last.node(), Node::Test(_))
            && right.is_fail()
            && !run.is_empty()
        {
            // The opposite of a test that always fails here always holds, and can go.
            let premise = by_algebra(&word(run).seq(last), &proof.equation().left)?;
            let premise = premise.then(proof.clone()).algebra(&right)?;
            let holds = self.commuting.notebook.never(&premise)?.flipped();
            let holds = self.commuting.notebook.cite("after", &holds)?;
            let letters = self.flatten(&holds.equation().left).letters();
            self.rules.push(WordRule {
                letters,
                proof: holds,
            });
        }
        self.rules.push(WordRule {
            letters: from,
            proof,
        });
        Some(())
    }

    /// The proof that `term` equals its normal form.
    pub fn normal(&mut self, term: &Term) -> Option<Proof> {
        if let Some(known) = self.known.get(term) {
            return Some(known.clone());
        }
        let mut proof = Proof::try_start(term)?;
        for _ in 0..MOST_ROUNDS {
            let flat = self.flatten(proof.end());
            let rewritten = self.inside(&flat)?;
            let is_done = rewritten.is_trivial();
            proof = proof.algebra(&flat)?.then(rewritten);
            if is_done {
                break;
            }
        }
        self.known.insert(term.clone(), proof.clone());
        Some(proof)
    }

    /// One round of rewriting in a flat term: in its parts if that changes anything, and else at the top.
    fn inside(&mut self, term: &Term) -> Option<Proof> {
        spend(10);
        let in_parts = self.in_parts(term)?;
        if !in_parts.is_trivial() || is_branching(term) {
            return Some(in_parts);
        }
        let mut rewriting = Rewriting {
            letters: term.letters(),
            proof: in_parts,
        };
        if !self.apply_rules(&mut rewriting)? {
            let order = self.sorted(&rewriting.letters);
            self.permute(&mut rewriting, order)?;
        }
        Some(rewriting.proof)
    }

    /// Rewrites the operands of a fork or a choice, the bodies of a loop, or inside the letters of a word.
    fn in_parts(&mut self, term: &Term) -> Option<Proof> {
        match term.node() {
            Node::Amp(e, f) | Node::Choice(_, e, f) => {
                Some(Proof::operands(term, self.inside(e)?, self.inside(f)?))
            }
            Node::Seq(e, f) => Some(Proof::operands(term, self.in_parts(e)?, self.in_parts(f)?)),
            Node::Rec(system, index) => {
                let unknowns = Term::fresh_unknowns([term], system.bodies().len());
                let normal = |body: &Term| self.normal(&body.at(&unknowns));
                let bodies: Option<_> = system.bodies().iter().map(normal).collect();
                let proofs = bodies.and_then(|bodies| Proof::under_fix(&unknowns, bodies));
                let proof = proofs.and_then(|proofs| proofs.into_iter().nth(*index as usize));
                // The unknowns may sort in another order than `algebra` gives them, which is no progress.
                let changes = |proof: &Proof| self.flatten(proof.end()) != *term;
                Some(proof.filter(changes).unwrap_or_else(|| Proof::start(term)))
            }
            _ => Some(Proof::start(term)),
        }
    }

    fn commute(&mut self, e: &Term, f: &Term) -> bool {
        spend(4);
        !is_branching(e) && !is_branching(f) && self.commuting.swap(e, f).is_some()
    }

    /// The least order of `letters` that commuting reaches: the least that can come first does, and so on.
    fn sorted(&mut self, letters: &[Term]) -> Vec<usize> {
        let mut rest = Vec::from_iter(0..letters.len());
        let mut order = Vec::new();
        while !rest.is_empty() {
            let mut best = 0;
            for at in 1..rest.len() {
                let letter = &letters[rest[at]];
                if rank(letter) < rank(&letters[rest[best]])
                    && rest[..at]
                        .iter()
                        .all(|&other| self.commute(&letters[other], letter))
                {
                    best = at;
                }
            }
            order.push(rest.remove(best));
        }
        order
    }

    /// Puts the letters in `order`, by swapping neighbours.
    fn permute(&mut self, rewriting: &mut Rewriting, order: Vec<usize>) -> Option<()> {
        let mut present = Vec::from_iter(0..order.len());
        for (goal, wanted) in order.into_iter().enumerate() {
            let from = present.iter().position(|&other| other == wanted)?;
            for at in (goal..from).rev() {
                let pair = &rewriting.letters[at..at + 2];
                let swap = self.commuting.swap(&pair[0], &pair[1])?;
                rewriting.replace(at..at + 2, &swap)?;
                present.swap(at, at + 1);
            }
        }
        Some(())
    }

    /// Applies rules for as long as one fits, and says whether any did.
    fn apply_rules(&mut self, rewriting: &mut Rewriting) -> Option<bool> {
        let mut changed = false;
        while let Some((order, range, step)) = self.find_step(&rewriting.letters) {
            self.permute(rewriting, order)?;
            rewriting.replace(range, &step)?;
            changed = true;
            if rewriting.letters.iter().any(is_branching) {
                break;
            }
        }
        Some(changed)
    }

    /// An order of `letters`, a range of them in that order, and a step that makes that range smaller.
    fn find_step(&mut self, own: &[Term]) -> Option<(Vec<usize>, std::ops::Range<usize>, Proof)> {
        for rule in 0..self.rules.len() {
            let wanted = self.rules[rule].letters.clone();
            for start in (0..own.len()).filter(|&start| fits(&own[start], &wanted[0])) {
                let Some((order, at)) = self.gather(own, start, &wanted) else {
                    continue;
                };
                let range = at..at + wanted.len();
                let found = Vec::from_iter(order[range.clone()].iter().map(|&i| own[i].clone()));
                if let Some(step) = self.instance(rule, &found) {
                    return Some((order, range, step));
                }
            }
        }
        None
    }

    /// Applies rule number `rule` to the letters `found`. A test at either end that says more than the rule asks stays
    /// there. `None` if the result is a word that is no smaller.
    fn instance(&mut self, rule: usize, found: &[Term]) -> Option<Proof> {
        let WordRule {
            letters: wanted,
            proof,
        } = &self.rules[rule];
        let mut step = proof.clone();
        let last = found.len() - 1;
        if last > 0 && !fits(&wanted[last], &found[last]) {
            step = Proof::start(&step.equation().left.seq(&found[last])).first(|_| step.clone());
        }
        if !fits(&wanted[0], &found[0]) {
            step = Proof::start(&found[0].seq(&step.equation().left)).second(|_| step.clone());
        }
        let result = self.flatten(step.end());
        if !is_branching(&result) && weight(&result.letters()) >= weight(found) {
            return None;
        }
        by_algebra(&word(found), &step.equation().left)?
            .then(step)
            .algebra(&result)
    }

    /// An order of `letters` in which the `wanted` ones stand together from the one at `start`, and where.
    fn gather(
        &mut self,
        letters: &[Term],
        start: usize,
        wanted: &[Term],
    ) -> Option<(Vec<usize>, usize)> {
        let mut before = Vec::from_iter(0..start);
        let (mut block, mut after) = (vec![start], Vec::new());
        for (at, letter) in letters.iter().enumerate().skip(start + 1) {
            let mut passes = |others: &[usize]| {
                others
                    .iter()
                    .all(|&other| self.commute(&letters[other], letter))
            };
            match wanted.get(block.len()) {
                None => after.push(at),
                Some(next) if fits(letter, next) && passes(&after) => block.push(at),
                Some(_) if passes(&block) && passes(&after) => before.push(at),
                Some(_) => after.push(at),
            }
        }
        let at = before.len();
        (block.len() == wanted.len()).then(|| ([before, block, after].concat(), at))
    }
}
