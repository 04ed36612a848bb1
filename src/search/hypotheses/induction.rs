//! Proves a goal by normal forms modulo the hypotheses, and by `unique` where those differ.
//!
//! For a side `u;L;k` with a loop L, one round of L gives an equation `x = G[x]` that the side solves, if `u`
//! can be found again at the end of each round. Then the other side need only solve it too, which is a goal of
//! the same kind. The nesting of such goals is bounded.
//!
//! Given `a;b = b;g`, one round turns the side `b;g*` into `b & b;g;g*`, and `b;g` is `a;b`. So that side solves
//! `x = b & a;x`. So does `a*;b`, which proves `a*;b = b;g*`.

use super::commuting::Commuting;
use super::notebook::Notebook;
use super::words::{Rewriter, word};
use crate::base::budget::announce;
use crate::kernel::Axiom;
use crate::proof::{Proof, rewrite, traced};
use crate::search::attempt::Settled;
use crate::search::problem::Problem;
use crate::term::{Equation, Node, System, Term, binding};

/// How many uses of `unique` may lie inside each other.
const DEEPEST: u32 = 2;

/// Proves the goal with the hypotheses as rules on words.
pub fn by_rewriting(problem: &Problem) -> Option<Settled> {
    announce("rewriting with the hypotheses");
    traced(|| {
        let commuting = Commuting::new(problem.goal, Notebook::new(problem));
        let mut prover = Prover(Rewriter::new(commuting));
        let proof = (0..=DEEPEST).find_map(|depth| prover.prove(problem.goal, depth))?;
        prover.0.commuting.notebook.finish(proof)
    })
}

/// The normal form of `term`, with the hypotheses as rules on words.
pub fn rewritten(term: &Term, problem: &Problem) -> Option<Term> {
    traced(|| {
        let commuting = Commuting::new(problem.goal, Notebook::new(problem));
        Some(Rewriter::new(commuting).normal(term)?.end().clone())
    })
}

/// A rewriter that can also use `unique`.
struct Prover<'a>(Rewriter<'a>);

impl Prover<'_> {
    /// Proves `goal` with at most `depth` uses of `unique` inside each other.
    fn prove(&mut self, goal: &Equation, depth: u32) -> Option<Proof> {
        // A hypothesis may fit only once a round of a loop is written out.
        for [left, right] in [[false, false], [true, false], [false, true], [true, true]] {
            let left = self.normal(&goal.left, left)?;
            let right = self.normal(&goal.right, right)?;
            if let Some(middle) = self.directly(&Equation::new(left.end(), right.end())) {
                return Some(left.then(middle).then(right.flipped()));
            }
        }
        let depth = depth.checked_sub(1)?;
        let [left, right] = [self.0.normal(&goal.left)?, self.0.normal(&goal.right)?];
        let mut by_unique =
            |part: &Equation| rewrite::either_way(part, |part| self.by_unique(part, depth));
        let normal = Equation::new(left.end(), right.end());
        if let Some(middle) = rewrite::somewhere(&normal, &mut by_unique) {
            return Some(left.then(middle).then(right.flipped()));
        }
        // Rewriting inside a loop can hide how it matches the other side.
        (normal != *goal).then(|| by_unique(goal))?
    }

    /// Proves that `term` equals its normal form, after one round of its first loops if it `unfolds`.
    fn normal(&mut self, term: &Term, unfolds: bool) -> Option<Proof> {
        let mut proof = Proof::try_start(term)?;
        if unfolds {
            let flat = self.0.flatten(term);
            proof = proof.algebra(&flat)?.next(unfold_first_loops);
        }
        let normal = self.0.normal(proof.end())?;
        Some(proof.then(normal))
    }

    /// Proves `goal` with no hypothesis, or else with only those that [`Commuting::by_tests`] eliminates.
    fn directly(&mut self, goal: &Equation) -> Option<Proof> {
        let commuting = &mut self.0.commuting;
        let plain = commuting.notebook.plainly(&goal.left, &goal.right);
        plain.or_else(|| commuting.by_tests(goal, |notebook, e, f| notebook.plainly(e, f)))
    }

    /// Shows that both sides solve an equation made from a loop of the right side.
    fn by_unique(&mut self, goal: &Equation, depth: u32) -> Option<Proof> {
        if goal.sides().iter().any(|side| side.has_unknowns()) {
            return None;
        }
        let system = self.round(&goal.right)?;
        let fixpoint = system.component(0);
        if !fixpoint.is_well_formed() || !self.0.commuting.notebook.facts.makes_progress(&system) {
            return None;
        }
        let mut solves = |side: &Term, depth| {
            if *side == fixpoint {
                return Some(Proof::start(side));
            }
            let premise = Equation::new(side, &fixpoint).premise_of_unique()?;
            let premise = self.prove(&premise, depth)?;
            Proof::try_unique(&system, vec![premise], &[]).ok()?.pop()
        };
        let left = solves(&goal.left, depth)?;
        Some(left.then(solves(&goal.right, 0)?.flipped()))
    }

    /// An equation that `side` should solve: one round of its first loop.
    fn round(&mut self, side: &Term) -> Option<System> {
        let letters = side.letters();
        let is_loop = |letter: &Term| matches!(letter.node(), Node::Rec(..));
        let (prefix, rest) = letters.split_at(letters.iter().position(is_loop)?);
        let Node::Rec(system, _) = rest[0].node() else {
            return None;
        };
        let continued = match rest {
            _ if system.bodies().len() > 1 => return None,
            [_] => system.clone(),
            _ => system.continued(&word(&rest[1..])),
        };
        if prefix.is_empty() {
            return Some(continued);
        }
        let unknowns = Term::fresh_unknowns([side], 1);
        let round = word(prefix).seq(&continued.bodies()[0].at(&unknowns));
        let round = self.0.flatten(round.is_well_formed().then_some(&round)?);
        let body = self.without_prefix(&round, prefix, &unknowns[0])?;
        Some(System::new(vec![binding(&unknowns)(&body)]))
    }

    /// `term` with each word `w;X` changed to some `z;X` for which `z;prefix` has the normal form of `w`.
    fn without_prefix(&mut self, term: &Term, prefix: &[Term], unknown: &Term) -> Option<Term> {
        if let Node::Amp(e, f) | Node::Choice(_, e, f) = term.node() {
            let e = self.without_prefix(e, prefix, unknown)?;
            let f = self.without_prefix(f, prefix, unknown)?;
            return Some(term.with_operands(&e, &f));
        }
        let own = term.letters();
        let Some(own) = own.strip_suffix(std::slice::from_ref(unknown)) else {
            return (!term.has_unknowns()).then(|| term.clone());
        };
        let normal = self.0.normal(&word(own))?.end().clone();
        let spellings = [own.to_vec(), normal.letters()];
        for spelling in &spellings {
            let starts = (0..=spelling.len()).map(|length| &spelling[..length]);
            for round in starts.chain(spelling.get(prefix.len()..)) {
                if *self.0.normal(&word(&[round, prefix].concat()))?.end() == normal {
                    return Some(word(round).seq(unknown));
                }
            }
        }
        None
    }
}

/// Unfolds the first loop of each word of a flat term.
fn unfold_first_loops(term: &Term) -> Proof {
    let start = Proof::start(term);
    match term.node() {
        Node::Rec(..) => start.by(Axiom::Unfold),
        Node::Seq(first, _) if matches!(first.node(), Node::Rec(..)) => start.first(Proof::unfold),
        Node::Seq(..) => start.second(unfold_first_loops),
        _ => start.both(unfold_first_loops),
    }
}
