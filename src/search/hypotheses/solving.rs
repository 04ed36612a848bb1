//! Solves hypotheses for their actions and `expr`s, as unification solves equations for their variables.
//!
//! In each case of the tests, a hypothesis may say one of three things that can be solved:
//!
//! - `p = e`, where `e` does not have `p`: a *definition*;
//! - `p;d = fail` or `p;d = p;d'`: that some outcomes of `p` are *forbidden*;
//! - `skip = fail`: that the case is *impossible*.
//!
//! Definitions go first, and each is put into all that follows. That ends, since each takes one case of one
//! atom out of play. What is forbidden or impossible is then read off, with a proof of each finding.
//!
//! So `a = b;g` defines `a`. The Hoare triple `c;p;!d = fail` forbids `p` to end in `!d` if it starts in `c`. And
//! `c;d = fail` makes the case `c and d` impossible.

use std::collections::BTreeMap;

use super::cases::{Case, after, before, branch, differing_cases, is_atom, single_step, test};
use super::notebook::Notebook;
use crate::base::Name;
use crate::proof::Proof;
use crate::proof::algebra::by_algebra;
use crate::semantics::is_program;
use crate::term::{Bdd, Equation, Node, Substitution, Term, binding, subterms};

/// Terms to put for atoms, each with a local fact which says that it equals its atom.
#[derive(Clone, Default)]
pub struct Images(pub BTreeMap<Term, (Term, Name)>);

impl Images {
    /// The substitution that puts each image for its atom.
    pub fn substitution(&self) -> Substitution {
        let image = |(atom, (image, _)): (&Term, &(Term, Name))| (atom.clone(), image.clone());
        Substitution {
            terms: self.0.iter().map(image).collect(),
            ..Substitution::default()
        }
    }

    /// The proof that `term` equals its image, unless that is ill-formed.
    pub fn apply(&self, term: &Term, notebook: &Notebook) -> Option<Proof> {
        let image = self.substitution().apply(term)?;
        let names: Vec<_> = self.0.values().map(|image| image.1.clone()).collect();
        if !image.is_well_formed() {
            return None;
        }
        notebook.subst(&names, term, &image)
    }

    /// `fact`, with the images put in on both sides.
    fn apply_to_fact(&self, fact: &Proof, notebook: &Notebook) -> Option<Proof> {
        let left = self.apply(&fact.equation().left, notebook)?;
        let right = self.apply(fact.end(), notebook)?;
        Some(left.flipped().then(fact.clone()).then(right))
    }

    /// The images that come of putting in these first, and then those of `next`.
    pub fn then(&self, next: &Self, notebook: &mut Notebook) -> Option<Self> {
        let mut both = next.clone();
        for (atom, (image, name)) in &self.0 {
            let proof = notebook
                .facts
                .local(name)?
                .then(next.apply(image, notebook)?);
            let name = notebook.have("general", &proof)?;
            both.0.insert(atom.clone(), (proof.end().clone(), name));
        }
        Some(both)
    }

    /// The single image that `proof` gives: its right side, for the atom that is its left side.
    pub fn of(proof: &Proof, stem: &str, notebook: &mut Notebook) -> Option<Self> {
        let image = (proof.end().clone(), notebook.have(stem, proof)?);
        Some(Self([(proof.equation().left.clone(), image)].into()))
    }
}

/// The finding that an atom which starts in the case `before` never ends in the case `after`.
#[derive(Clone)]
pub struct Forbidden {
    /// The case in which the atom starts.
    pub before: Bdd,
    /// The case in which it then cannot end.
    pub after: Bdd,
    /// The proof of `(before;atom);after = fail`.
    pub proof: Proof,
}

/// What the hypotheses say, as far as they could be solved.
#[derive(Default)]
pub struct Solution {
    /// The term that each defined atom equals.
    pub definitions: Images,
    /// The outcomes that each atom cannot have, once the definitions are put in.
    pub forbidden: BTreeMap<Term, Vec<Forbidden>>,
    /// The impossible cases, each with a proof that its test equals `fail`.
    pub impossible: Vec<(Bdd, Proof)>,
}

/// What an action may be defined as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definitions {
    /// Any term, as in a proof.
    Any,
    /// A program with no coin and no fork, as in a model.
    Programs,
}

impl Solution {
    /// Solves what it can of the facts that `notebook` was given.
    pub fn new(notebook: &mut Notebook, allowed: Definitions) -> Self {
        let mut solution = Self::default();
        let given = notebook.given.clone();
        while let Some(more) = given
            .iter()
            .find_map(|fact| solution.define(fact, allowed, notebook))
        {
            solution.definitions = more;
        }
        for fact in &given {
            let Some(fact) = solution.definitions.apply_to_fact(fact, notebook) else {
                continue;
            };
            for case in differing_cases(fact.equation()) {
                solution.restrict(&fact, &case);
                solution.restrict(&fact.clone().flipped(), &flipped(case));
            }
        }
        solution
    }

    /// The cases that are not impossible.
    pub fn possible(&self) -> Bdd {
        let cases = self.impossible.iter();
        cases.fold(Bdd::constant(true), |all, case| all.and(&case.0.not()))
    }

    /// The definitions, with one more from `fact`.
    fn define(
        &self,
        fact: &Proof,
        allowed: Definitions,
        notebook: &mut Notebook,
    ) -> Option<Images> {
        let fact = self.definitions.apply_to_fact(fact, notebook)?;
        let mut candidates = Vec::new();
        for case in differing_cases(fact.equation()) {
            candidates.push((fact.clone().flipped(), flipped(case.clone())));
            candidates.push((fact.clone(), case));
        }
        // An `expr` can be anything, so it is the better one to define.
        candidates.sort_by_key(|(_, case)| matches!(case.sides[0].node(), Node::Action(_)));
        let direct = |(fact, case): &(Proof, Case)| definition(fact, case, allowed);
        let proof = (candidates.iter().find_map(direct))
            .or_else(|| recursive_definition(&fact, notebook))
            .or_else(|| recursive_definition(&fact.flipped(), notebook))?;
        let image = Images::of(&proof, "defined", notebook)?;
        self.definitions.then(&image, notebook)
    }

    /// Notes what the left side of `fact` may not do in `case`, since the right side does not.
    fn restrict(&mut self, fact: &Proof, case: &Case) -> Option<()> {
        let [own, other] = &case.sides;
        let always = Bdd::constant(true);
        if own.is_skip() && other.is_fail() {
            let proof = within(fact, case, &always, &test(&case.condition), &Term::fail())?;
            self.impossible.push((case.condition.clone(), proof));
            return Some(());
        }
        let (atom, outcomes) = single_step(own)?;
        let after = match single_step(other) {
            Some((same, allowed)) if same == atom => outcomes.and(&allowed.not()),
            None if other.is_fail() => outcomes,
            _ => return None,
        };
        if after.is(false) {
            return None;
        }
        let run = before(&case.condition, atom).seq(&test(&after));
        let forbidden = Forbidden {
            before: case.condition.clone(),
            proof: within(fact, case, &after, &run, &Term::fail())?,
            after,
        };
        self.forbidden
            .entry(atom.clone())
            .or_default()
            .push(forbidden);
        Some(())
    }
}

fn flipped(mut case: Case) -> Case {
    case.sides.reverse();
    case
}

/// Proves `from = to`, where those are the sides of `fact` in `case`, each followed by the test `outcomes`.
fn within(fact: &Proof, case: &Case, outcomes: &Bdd, from: &Term, to: &Term) -> Option<Proof> {
    let by = |fact: Proof| {
        by_algebra(from, &fact.equation().left)?
            .then(fact)
            .algebra(to)
    };
    if let Some(direct) = by(fact.clone()) {
        return Some(direct);
    }
    let mut narrowed = fact.clone();
    if !outcomes.is(true) {
        narrowed = Proof::start(&after(&fact.equation().left, outcomes)).first(|_| fact.clone());
    }
    if !case.condition.is(true) {
        let guarded = before(&case.condition, &narrowed.equation().left);
        narrowed = Proof::start(&guarded).second(|_| narrowed.clone());
    }
    by(narrowed)
}

/// Proves `p = if c then e else p`, where `fact` says that `p = e` in the case `c`.
fn definition(fact: &Proof, case: &Case, allowed: Definitions) -> Option<Proof> {
    let [atom, value] = &case.sides;
    let is_action = matches!(atom.node(), Node::Action(_));
    if !is_atom(atom) || subterms([value]).contains(&atom) {
        return None;
    }
    if is_action && allowed == Definitions::Programs && !is_program(value) {
        return None;
    }
    let [from, to] = [atom, value].map(|side| before(&case.condition, side));
    let here = within(fact, case, &Bdd::constant(true), &from, &to)?;
    if case.condition.is(true) {
        return Some(here);
    }
    let split = by_algebra(atom, &branch(&case.condition, atom, atom))?;
    Some(split.first(|_| here.clone()))
}

/// Proves `g = fix x. e[x/g]`, where `fact` is `g = e` for an `expr` g.
fn recursive_definition(fact: &Proof, notebook: &Notebook) -> Option<Proof> {
    let Equation { left, right } = fact.equation();
    if !matches!(left.node(), Node::Expr { .. }) || left == right {
        return None;
    }
    let fixpoint = Term::fix(binding(std::slice::from_ref(left))(right));
    let Node::Rec(system, _) = fixpoint.node() else {
        return None;
    };
    if !fixpoint.is_well_formed() || !notebook.facts.makes_progress(system) {
        return None;
    }
    Proof::try_unique(system, vec![fact.clone()], &[])
        .ok()?
        .pop()
}
