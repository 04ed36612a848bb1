//! A proof under construction: the `have`s that it has made, and the kinds of step that it takes.
//!
//! Everything here must run inside [`traced`](crate::proof::traced), so that steps can be written down.

use crate::base::budget::within;
use crate::base::{Map, Name, Set};
use crate::proof::algebra::by_algebra;
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::proof::{Facts, Proof, untraced};
use crate::search::attempt::Settled;
use crate::search::fixed;
use crate::search::problem::{Problem, Strategy};
use crate::search::shorten::{self, polish};
use crate::term::{Condition, Equation, Term};

/// The most lines in one chain.
const LONGEST: usize = 20_000;
/// The work for one equation that needs no hypothesis.
const LEMMA: u64 = 20_000_000;

/// The facts of a problem, and those derived so far.
///
/// A method for hypotheses proves small equations on its way, such as `b;a* = a*;b`. [`Self::cite`] writes each down
/// once, as a `have` with a name like `commute1`, and gives it back as a single step. [`Self::finish`] puts the `have`s
/// that were used in front of the main chain.
pub struct Notebook<'a> {
    /// The facts of the problem, with each new `have` as a local fact.
    pub facts: Facts,
    /// The local facts that the problem came with, but for those that rest on no hypothesis.
    pub given: Vec<Proof>,
    strategy: &'a Strategy,
    /// The lines of the new `have`s, in order.
    haves: Vec<Line>,
    /// The name of the `have` for each equation that [`Self::plainly`] has searched for, or `None` if it failed.
    lemmas: Map<Equation, Option<Name>>,
}

impl<'a> Notebook<'a> {
    /// A notebook that has the facts of `problem`, and nothing derived yet.
    pub fn new(problem: &Problem<'a>) -> Self {
        let facts = problem.facts.clone();
        let names = facts.locals.iter().map(|local| &local.0);
        let mut given: Vec<_> = names.filter_map(|name| facts.local(name)).collect();
        given.retain(|fact| !fact.theorem().hypotheses().is_empty());
        Self {
            facts,
            given,
            strategy: problem.strategy,
            haves: Vec::new(),
            lemmas: Map::default(),
        }
    }

    /// The chain of the traced `proof`, with each run of `algebra` steps as one.
    fn reason(&self, proof: &Proof) -> Option<Reason> {
        let chain = proof.chain(LONGEST, &|name| self.facts.is_taken(name))?;
        Some(shorten::joining_algebra(&proof.equation().left, chain))
    }

    /// Notes `proof` under a name that starts with `stem`, unless it is a local fact already.
    pub fn have(&mut self, stem: &str, proof: &Proof) -> Option<Name> {
        let reason = self.reason(proof)?;
        if let Reason::Rule(Rule::Local(name)) = &reason
            && self.facts.local(name)?.equation() == proof.equation()
        {
            return Some(name.clone());
        }
        Some(self.note(stem, proof, reason))
    }

    /// Notes `proof` as [`Self::have`] does, and gives it back as one step for later chains.
    pub fn cite(&mut self, stem: &str, proof: &Proof) -> Option<Proof> {
        if let Reason::Rule(Rule::Local(name)) = self.reason(proof)?
            && let Some(fact) = self.facts.local(&name)
            && fact.equation().flipped() == *proof.equation()
        {
            return Some(fact.flipped());
        }
        let name = self.have(stem, proof)?;
        self.facts.local(&name)
    }

    fn note(&mut self, stem: &str, proof: &Proof, reason: Reason) -> Name {
        let mut number = 1;
        while self.facts.is_taken(&Name::new(&format!("{stem}{number}"))) {
            number += 1;
        }
        let name = Name::new(&format!("{stem}{number}"));
        let claim = Claimed::Have(name.clone(), proof.equation().clone());
        self.haves.push(Line::new(claim, reason));
        self.facts.add_local(&name, proof);
        name
    }

    /// What the methods that use no hypothesis make of `goal`.
    pub fn settle(&self, goal: &Equation) -> Option<Settled> {
        untraced(|| fixed::settle(goal, self.strategy))
    }

    /// Proves `from = to` with no hypothesis, as one step that may be taken anywhere: by `algebra`, or else by a
    /// `have`.
    pub fn plainly(&mut self, from: &Term, to: &Term) -> Option<Proof> {
        if let Some(step) = by_algebra(from, to) {
            return Some(step);
        }
        let goal = Equation::new(from, to);
        if !self.lemmas.contains_key(&goal) {
            let name = self.lemma(&goal);
            self.lemmas.insert(goal.clone(), name);
        }
        self.facts.local(self.lemmas[&goal].as_ref()?)
    }

    fn lemma(&mut self, goal: &Equation) -> Option<Name> {
        let is_writable = |side: &&Term| side.is_well_formed() && !side.has_unknowns();
        if !goal.sides().iter().all(is_writable) {
            return None;
        }
        match within(LEMMA, || self.settle(goal))?? {
            Settled::Proved(proof, reason) => Some(self.note("plain", &proof, reason)),
            Settled::Refuted(_) => None,
        }
    }

    /// Proves `from = to` as one step of `subst`, with those of `names` that it needs.
    pub fn subst(&self, names: &[Name], from: &Term, to: &Term) -> Option<Proof> {
        let goal = Equation::new(from, to);
        let (proof, used) = untraced(|| self.facts.subst(&goal, names))?;
        Some(Proof::step(proof.theorem().clone(), || Reason::Subst(used)))
    }

    /// Proves `e = e;!c` as one step of `never`, from the `premise` `e;c = fail`.
    pub fn never(&self, premise: &Proof) -> Option<Proof> {
        let (run, last) = premise.equation().left.operands()?;
        let (never, None) = last.guarded()? else {
            return None;
        };
        let holds = Condition::meaning_of(&never.meaning().not());
        // The checker asks for the premise with this spelling of the condition.
        let premise = by_algebra(
            &run.seq(&Term::test(&holds.opposite())),
            &premise.equation().left,
        )?
        .then(premise.clone());
        let mut reason = self.reason(&premise)?;
        if self.strategy.readable {
            let named = &Set::default();
            reason = untraced(|| polish(premise.equation(), &reason, &self.facts, named));
        }
        let reason = Reason::Never(reason.into());
        let conclusion = premise.never(&holds).ok()?;
        Some(Proof::step(conclusion.theorem().clone(), || reason))
    }

    /// `proof`, with a reason that has the `have`s which it needs.
    pub fn finish(self, proof: Proof) -> Option<Settled> {
        let own = match self.reason(&proof)? {
            Reason::Chain(lines) => lines,
            single => vec![Line::new(Claimed::Step(proof.end().clone()), single)],
        };
        let lines = shorten::without_unused([self.haves, own].concat());
        Some(Settled::Proved(proof, Reason::of_lines(lines)))
    }
}
