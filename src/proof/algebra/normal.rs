//! Normal forms, with kernel proofs: a sorted choice among sorted multisets of words.
//!
//! A loop or an `expr` stays as a factor of its word, and what follows it is put in normal form by itself.
//!
//! Sequences are pushed inwards and coins are pulled outwards. Then forks and choices are sorted, and equal branches of
//! a choice become one:
//!
//! ```text
//! a;(b +[1/3] c) & d  =  (a;b +[1/3] a;c) & d          by action_choice
//!                     =  (a;b & d) +[1/3] (a;c & d)    by choice_amp
//! ```

use super::lists::{self, elements};
use crate::base::budget::spend;
use crate::base::{Map, Set};
use crate::kernel::Axiom::{self, *};
use crate::proof::trace::Proof;
use crate::term::Node::{self, Action, Amp, Choice, Rec, Seq, Test};
use crate::term::{Bdd, Condition, Equation, System, Term};
use crate::weight::Field;

/// A kind of normal form, which says how much is distributed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Sort and simplify, but distribute nothing. It never grows a term.
    Tidy,
    /// Distribute everything, treating a test like an action.
    Flat,
    /// As `Flat`, but split on tests: `c1;e1 & c2;e2 & …`, where the conditions exclude each other.
    Cases,
}

/// Computes normal forms of one kind, each with its proof. It remembers them, so a shared subterm costs only once.
pub struct Normaliser {
    /// The kind of normal form.
    pub(super) form: Form,
    /// The proof that leads to the normal form, for each term that has been normalised.
    known: Map<Term, Proof>,
    /// The proofs for the components of each system that has been normalised.
    systems: Map<System, Vec<Proof>>,
    /// For each meaning of a condition, the spelling that normal forms use: the first that was met.
    pub(super) conditions: Map<Bdd, Condition>,
    /// If set, loops are left as they are, except that these are unfolded.
    unfold: Option<Set<Term>>,
    /// How many binders lie around the term at hand. It numbers the unknowns of the next binder.
    binders: u32,
}

impl Normaliser {
    /// A normaliser that also works inside the bodies of loops.
    pub fn new(form: Form) -> Self {
        let (known, systems, conditions) = Default::default();
        Self {
            form,
            known,
            systems,
            conditions,
            unfold: None,
            binders: 0,
        }
    }

    /// A normaliser that unfolds the `defined` loops, and leaves all other loops as they are.
    pub fn with_definitions(form: Form, defined: Set<Term>) -> Self {
        Self {
            unfold: Some(defined),
            ..Self::new(form)
        }
    }

    /// Proves `goal` if its sides have the same normal form.
    pub fn equate(&mut self, goal: &Equation) -> Option<Proof> {
        // An attempt that ran out of budget may have stopped under a binder.
        self.binders = 0;
        let (left, right) = (self.normal(&goal.left), self.normal(&goal.right));
        (left.end() == right.end()).then(|| left.then(right.flipped()))
    }

    fn remembered(&mut self, term: &Term, compute: impl FnOnce(&mut Self) -> Proof) -> Proof {
        spend(10);
        if let Some(proof) = self.known.get(term) {
            return proof.clone();
        }
        let proof = compute(self);
        self.known.insert(term.clone(), proof.clone());
        proof
    }

    /// Proves that `term` equals its normal form.
    pub fn normal(&mut self, term: &Term) -> Proof {
        match term.node() {
            Amp(..) | Choice(..) | Seq(..) => self.remembered(term, |this| this.compound(term)),
            Test(_) => Proof::start(term)
                .back(SeqSkip, &term.seq(&Term::skip()))
                .next(|t| self.prefix(t)),
            Rec(system, index) => match &self.unfold {
                None => self.system(system)[*index as usize].clone(),
                Some(defined) if defined.contains(term) => self.remembered(term, |this| {
                    Proof::axiom(Unfold, term).next(|body| this.normal(body))
                }),
                Some(_) => Proof::start(term),
            },
            _ => Proof::start(term),
        }
    }

    /// Normalises a sequence, a fork or a choice.
    fn compound(&mut self, term: &Term) -> Proof {
        if let Some(step) = self.expose(term) {
            return step.next(|term| self.normal(term));
        }
        match term.node() {
            Seq(first, _) if matches!(first.node(), Test(_)) => Proof::start(term)
                .second(|f| self.normal(f))
                .next(|t| self.prefix(t)),
            Seq(..) => Proof::start(term)
                .both(|e| self.normal(e))
                .next(|t| self.prefix(t)),
            _ => self.elements(term, term).next(|list| self.sort(list, term)),
        }
    }

    /// A step at the top of `term` that can be taken before its operands are normal, such as `(e & f);g = e;g & f;g`.
    fn expose(&self, term: &Term) -> Option<Proof> {
        let (first, second) = term.operands()?;
        // Lists are sorted from a spine on the right. A balanced tree is left alone: it may be shared.
        let leans_left = first.size() / 4 > second.size();
        match (term.node(), first.node()) {
            (Seq(..), Amp(..) | Choice(..)) if self.form == Form::Tidy => None,
            (Seq(..), _) => Some(Proof::axiom(Axiom::sequencing(term)?, term)),
            (Choice(w, ..), _) if w.is_one() => Some(Proof::axiom(ChoiceOne, term)),
            (Choice(w, ..), _) if w.is_zero() => Some(Proof::axiom(ChoiceComm, term).by(ChoiceOne)),
            (Choice(..), Choice(..)) | (Amp(..), Amp(..)) if leans_left => {
                Some(lists::lean_right(term))
            }
            _ => None,
        }
    }

    /// Normalises each element of a list whose operator is that of `like`.
    fn elements(&mut self, list: &Term, like: &Term) -> Proof {
        spend(4);
        if let Some(proof) = self.known.get(list) {
            return proof.clone();
        }
        match self.expose(list) {
            Some(step) => step.next(|list| self.elements(list, like)),
            None if lists::alike(list, like) => Proof::start(list).inside(|first, term| {
                if first {
                    self.normal(term)
                } else {
                    self.elements(term, like)
                }
            }),
            None => self.normal(list),
        }
    }

    /// Normalises a list, with the operator of `like`, whose elements are normal.
    fn sort(&mut self, list: &Term, like: &Term) -> Proof {
        let items: Vec<_> = elements(list, like).collect();
        let is_amp = matches!(like.node(), Amp(..));
        let is_factor =
            |item: &&Term| is_amp && self.form != Form::Tidy && matches!(item.node(), Choice(..));
        let multiplies = items.iter().any(is_factor);
        let plain = |item: &&Term| {
            !(lists::alike(item, like)
                || is_factor(item)
                || is_amp && item.is_fail()
                || self.is_guarded(item))
        };
        // The end of the list that is in order already counts as one element.
        let in_order = |pair: &&[&Term]| {
            pair.iter().all(plain) && (pair[0] < pair[1] || is_amp && pair[0] == pair[1])
        };
        let length = items.len() - items.windows(2).rev().take_while(in_order).count();
        // A product of many coins grows least when they are taken one at a time.
        let halve = |count: usize| if multiplies { 1 } else { count / 2 };
        lists::gather(list, length, length, &halve, &mut |pair| self.combine(pair))
    }

    /// Normalises `e & f` or `e +[w] f`, whose operands are normal.
    pub(super) fn combine(&mut self, term: &Term) -> Proof {
        let Some((e, f)) = term.operands() else {
            return Proof::start(term);
        };
        let mixed =
            |operand: &Term| self.form != Form::Tidy && matches!(operand.node(), Choice(..));
        match term.node() {
            Amp(..) if f.is_fail() => Proof::axiom(AmpUnit, term),
            Amp(..) if e.is_fail() => Proof::axiom(AmpComm, term).by(AmpUnit),
            _ if self.is_guarded(e) || self.is_guarded(f) => self.combine_cases(term),
            Amp(..) if mixed(e) => self.spread(term, ChoiceAmp, e, Self::remembered_combine),
            Amp(..) if mixed(f) => Proof::axiom(AmpComm, term).next(|term| self.combine(term)),
            Amp(..) => lists::merge(term, |item| item, None),
            _ => lists::merge(
                term,
                |item| item,
                Some(&mut |twins| Proof::axiom(ChoiceIdem, twins)),
            ),
        }
    }

    fn remembered_combine(&mut self, term: &Term) -> Proof {
        self.remembered(term, |this| this.combine(term))
    }

    /// Distributes over the elements of `list` with `axiom`, finishes each with `finish`, and sorts them.
    fn spread(
        &mut self,
        term: &Term,
        axiom: Axiom,
        list: &Term,
        finish: fn(&mut Self, &Term) -> Proof,
    ) -> Proof {
        fn over(
            this: &mut Normaliser,
            term: &Term,
            axiom: Axiom,
            count: usize,
            finish: fn(&mut Normaliser, &Term) -> Proof,
        ) -> Proof {
            if count == 1 {
                return finish(this, term);
            }
            Proof::axiom(axiom, term).inside(|first, part| {
                over(this, part, axiom, if first { 1 } else { count - 1 }, finish)
            })
        }
        over(self, term, axiom, elements(list, list).count(), finish)
            .next(|spread| self.sort(spread, list))
    }

    /// Normalises `e;f`, where `f` is normal and `e` is normal or a test.
    pub(super) fn prefix(&mut self, term: &Term) -> Proof {
        let Seq(first, rest) = term.node() else {
            return Proof::start(term);
        };
        let distributes = self.form != Form::Tidy;
        match (first.node(), rest.node()) {
            (_, Node::Fail) => Proof::axiom(SeqFail, term),
            (Test(c), _) if self.conditions.get(c.meaning()) != Some(c) => {
                self.rewrite_condition(term, c)
            }
            (Test(_), _) if rest.guarded().is_some() => self.join_conditions(term),
            (Test(_), Amp(..)) if self.is_guarded(rest) => Proof::axiom(TestAmp, term)
                .both(|part| self.prefix(part))
                .next(|pair| self.merge_cases(pair)),
            (Test(_), _) if self.form == Form::Cases => Proof::start(term),
            (_, Node::Skip) => Proof::axiom(SeqSkip, term),
            (Action(_), Amp(..)) if distributes => self.spread(term, ActionAmp, rest, Self::prefix),
            (Action(_), Choice(..)) if distributes => {
                self.spread(term, ActionChoice, rest, Self::prefix)
            }
            (Test(_), Amp(..)) if distributes => self.spread(term, TestAmp, rest, Self::prefix),
            (Test(_), Choice(..)) if distributes => {
                self.spread(term, TestChoice, rest, Self::prefix)
            }
            _ if self.expose(term).is_some() => self.normal(term),
            _ => Proof::start(term),
        }
    }

    /// Normalises the bodies, with unknowns standing for the variables so that their order is canonical.
    fn system(&mut self, system: &System) -> &[Proof] {
        if !self.systems.contains_key(system) {
            let unknowns = Term::unknowns(self.binders, system.bodies().len());
            let opened: Vec<_> = system
                .bodies()
                .iter()
                .map(|body| body.at(&unknowns))
                .collect();
            self.binders += 1;
            let normal = |body: &Term| body.is_well_formed().then(|| self.normal(body));
            let bodies: Option<Vec<_>> = opened.iter().map(normal).collect();
            self.binders -= 1;
            // Distributing can put a weight on a silent cycle that may not pass it. Then the loop stays.
            let proofs = bodies.and_then(|bodies| Proof::under_fix(&unknowns, bodies));
            let proofs =
                proofs.unwrap_or_else(|| system.solution().iter().map(Proof::start).collect());
            self.systems.insert(system.clone(), proofs);
        }
        &self.systems[system]
    }
}
