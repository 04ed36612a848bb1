//! The lemmas and hypotheses that a step may use.

use std::sync::Arc;

use super::matching::Matcher;
use super::script::{Home, Lemma, LemmaError, Reason, Rule};
use super::{Proof, algebra, common, rewrite};
use crate::base::{Map, Name, Set, Stack};
use crate::kernel::{Durations, Grade, Theorem};
use crate::term::{Bdd, Condition, Equation, Features, Symbols, System, Term};

/// What is known at one place in a proof.
#[derive(Clone, Default)]
pub struct Facts {
    pub lemmas: Stack<Arc<dyn Lemma>>,
    /// The hypotheses and the `have`s so far.
    pub locals: Vec<(Name, Theorem)>,
    /// With as few actions vanishing as the hypotheses allow.
    pub durations: Arc<Durations>,
}

impl Facts {
    /// How many lemmas a search looks at, the latest first.
    const SEARCHED: usize = 200;

    /// Whether anything is assumed. If so, a false equation may still follow.
    pub fn has_hypotheses(&self) -> bool {
        self.locals
            .iter()
            .any(|(_, theorem)| !theorem.hypotheses().is_empty())
    }

    /// Whether a local fact has a variable.
    pub fn use_store(&self) -> bool {
        let mut facts = self.locals.iter().map(|(_, theorem)| theorem.equation());
        facts.any(|fact| fact.has(Features::STORE))
    }

    /// What is assumed, perhaps with repeats.
    pub fn hypotheses(&self) -> impl Iterator<Item = &Equation> {
        self.locals.iter().flat_map(|local| local.1.hypotheses())
    }

    /// Adds a hypothesis or a `have`.
    pub fn add_local(&mut self, name: &Name, proof: &Proof) {
        self.locals.push((name.clone(), proof.theorem().clone()));
    }

    /// Whether `unique` may be used on `system` under the hypotheses.
    pub fn makes_progress(&self, system: &System) -> bool {
        self.durations.missing_progress(system).is_empty()
    }

    /// Whether there is any lemma.
    pub fn has_lemmas(&self) -> bool {
        self.lemmas.iter().next().is_some()
    }

    /// The local fact with this name, as one step.
    pub fn local(&self, name: &Name) -> Option<Proof> {
        let (_, theorem) = self.locals.iter().rfind(|local| local.0 == *name)?;
        Some(Proof::step(theorem.clone(), || {
            Reason::Rule(Rule::Local(name.clone()))
        }))
    }

    /// Whether a new `have` with this name would hide something.
    pub fn is_taken(&self, name: &Name) -> bool {
        self.locals.iter().any(|local| local.0 == *name)
            || self.lemmas.iter().any(|lemma| lemma.name() == name)
    }

    /// The rules that a search may name: local facts, then lemmas that have no variable and that no later name hides.
    pub fn rules(&self) -> Vec<Rule> {
        let mut rules: Vec<_> = self
            .locals
            .iter()
            .map(|local| Rule::Local(local.0.clone()))
            .collect();
        for lemma in self.lemmas.iter().take(Self::SEARCHED) {
            if rules.iter().all(|rule| rule.name() != &**lemma.name()) {
                rules.push(Rule::Lemma(lemma.clone(), Vec::new()));
            }
        }
        rules.retain(|rule| !matches!(rule, Rule::Lemma(lemma, _) if lemma.uses_store()));
        rules
    }

    /// These facts without the lemmas of imported files.
    pub fn without_imports(&self) -> Self {
        let kept: Vec<_> = self.lemmas.iter().take(Self::SEARCHED).collect();
        let mut facts = Self {
            lemmas: Stack::default(),
            ..self.clone()
        };
        let hidden = |lemma: &Arc<dyn Lemma>| {
            kept.iter()
                .any(|other| other.home() == Home::Imported && other.name() == lemma.name())
        };
        kept.iter()
            .rev()
            .filter(|lemma| !hidden(lemma))
            .for_each(|&lemma| facts.lemmas.push(lemma.clone()));
        facts
    }

    /// The instance of `lemma` whose sides are the given ones, and its hypotheses, still to be proved.
    /// A side that is not given must follow from the other.
    pub fn instance(
        &self,
        lemma: &dyn Lemma,
        sides: [Option<&Term>; 2],
    ) -> Option<Result<(Theorem, Vec<Equation>), LemmaError>> {
        let mut matcher = Matcher::default();
        let pairs = || lemma.equation().sides().into_iter().zip(sides);
        if !pairs().all(|(pattern, side)| side.is_none_or(|side| matcher.fit(pattern, side))) {
            return None;
        }
        // A name that occurs only in a hypothesis is found by matching that with the local facts.
        for (_, pattern) in lemma.given() {
            let fitted = |equation: Equation| {
                let mut wider = matcher.clone();
                (wider.fit(&pattern.left, &equation.left)
                    && wider.fit(&pattern.right, &equation.right))
                .then_some(wider)
            };
            let known = self
                .locals
                .iter()
                .flat_map(|(_, local)| [local.equation().clone(), local.equation().flipped()]);
            if let Some(wider) = known.filter_map(fitted).next() {
                matcher = wider;
            }
        }
        let substitution = matcher.finish();
        for (pattern, _) in pairs().filter(|pair| pair.1.is_none()) {
            let needed = Symbols::of([pattern]);
            let bound = |name: &Name| {
                substitution
                    .terms
                    .contains_key(&Term::new(crate::term::Node::Action(name.clone())))
            };
            let all_bound = needed.actions.iter().all(bound)
                && needed
                    .exprs
                    .iter()
                    .all(|expr| substitution.terms.contains_key(expr))
                && needed
                    .tests
                    .iter()
                    .all(|test| substitution.tests.contains_key(test))
                && needed
                    .params
                    .iter()
                    .all(|param| substitution.params.contains_key(param));
            all_bound.then_some(())?;
        }
        let fits = |equation: &Equation| {
            equation
                .sides()
                .into_iter()
                .zip(sides)
                .all(|(a, b)| b.is_none_or(|b| a == b))
        };
        let theorem = match lemma.theorem() {
            Ok(theorem) => theorem,
            Err(error) => return Some(Err(error)),
        };
        match theorem.instantiate(&substitution) {
            Ok(instance) if fits(instance.equation()) => {
                let given = lemma
                    .given()
                    .iter()
                    .map(|given| substitution.equation(&given.1))
                    .collect::<Option<_>>()?;
                Some(Ok((instance, given)))
            }
            Ok(_) => None,
            Err(error) => Some(Err(LemmaError::Refused(error))),
        }
    }

    /// Proves a hypothesis of a lemma with no search: by one local fact, or else by `algebra`.
    pub fn obvious(&self, goal: &Equation) -> Option<(Proof, Reason)> {
        let by_local = |(name, _): &(Name, Theorem)| {
            let rule = Rule::Local(name.clone());
            Some((
                self.rewrite(goal, &rule, Grade::Invariant)?,
                Reason::Rule(rule),
            ))
        };
        let local = if goal.left == goal.right {
            None
        } else {
            self.locals.iter().rev().find_map(by_local)
        };
        local.or_else(|| Some((algebra::prove(goal, algebra::SMALL)?, Reason::Algebra)))
    }

    /// `c;term = fail` for a `c` that covers `case`: by a local fact, or because its first step fails.
    pub fn fails_in(&self, case: &Bdd, term: &Term) -> Option<Proof> {
        let conditions = self
            .locals
            .iter()
            .filter_map(|(_, fact)| fact.equation().left.guarded());
        let conditions = conditions.map(|guarded| guarded.0.clone());
        let mut covering = conditions.chain([Condition::meaning_of(case)]);
        covering.find_map(|condition| {
            if case.and(condition.meaning()) != *case {
                return None;
            }
            let goal = Equation::new(&Term::test(&condition).seq(term), &Term::fail());
            let obvious = self.obvious(&goal).map(|found| found.0);
            obvious.or_else(|| common::check(&goal, &[]).ok())
        })
    }

    /// `rule` at the top of the given sides, for a search: a lemma must be finished, of grade at most `worst`,
    /// and have obvious hypotheses.
    pub fn apply(&self, rule: &Rule, sides: [Option<&Term>; 2], worst: Grade) -> Option<Proof> {
        let proof = match (rule, sides) {
            (Rule::Axiom(axiom), [Some(left), _]) => Proof::try_axiom(*axiom, left).ok()?,
            (Rule::Axiom(axiom), [None, right]) => {
                Proof::try_axiom(*axiom, &rewrite::undo(*axiom, right?)?).ok()?
            }
            (Rule::Boolean, [left, right]) => {
                let ((c, None), (d, None)) = (left?.guarded()?, right?.guarded()?) else {
                    return None;
                };
                (c.meaning() == d.meaning()).then(|| Proof::boolean(c, d))?
            }
            (Rule::Local(name), _) => self.local(name)?,
            (Rule::Lemma(lemma, _), _) => {
                let (mut theorem, given) = self.instance(&**lemma, sides)?.ok()?;
                if theorem.grade() > worst
                    || theorem
                        .hypotheses()
                        .iter()
                        .any(|assumed| !given.contains(assumed))
                {
                    return None;
                }
                for hypothesis in &given {
                    theorem = theorem.discharge(self.obvious(hypothesis)?.0.theorem());
                }
                if self.assumes_progress(&theorem) {
                    return None;
                }
                Proof::step(theorem, || Reason::Rule(rule.clone()))
            }
        };
        let fits = proof
            .equation()
            .sides()
            .into_iter()
            .zip(sides)
            .all(|(a, b)| b.is_none_or(|b| a == b));
        fits.then_some(proof)
    }

    /// Proves `goal` by one rewrite with `rule`, in either direction, anywhere in the term.
    pub fn rewrite(&self, goal: &Equation, rule: &Rule, worst: Grade) -> Option<Proof> {
        rewrite::somewhere(goal, &mut |here| {
            rewrite::either_way(here, |e| self.apply(rule, e.sides().map(Some), worst))
        })
    }

    /// Proves `goal` by the local facts with these `names`, at any number of places. Also gives those used.
    pub fn subst(&self, goal: &Equation, names: &[Name]) -> Option<(Proof, Vec<Name>)> {
        let mut facts = Map::default();
        for name in names {
            let fact = self.local(name)?;
            facts.insert(fact.equation().flipped(), (name, fact.clone().flipped()));
            facts.insert(fact.equation().clone(), (name, fact));
        }
        let mut used = Set::default();
        let proof = rewrite::everywhere(goal, &mut |here| {
            let (name, fact) = facts.get(here)?;
            used.insert(*name);
            Some(fact.clone())
        })?;
        let used = names.iter().filter(|name| used.contains(name));
        Some((proof, used.cloned().collect()))
    }

    /// Whether `theorem` needs an action that vanishes to make progress, beyond what a local fact does.
    pub fn assumes_progress(&self, theorem: &Theorem) -> bool {
        let missing = |theorem: &Theorem| {
            let checked = theorem.clone().check_progress(&self.durations);
            checked.unwrap_or_default()
        };
        let mut own = missing(theorem);
        for (_, local) in &self.locals {
            if !own.is_empty() {
                own = &own - &missing(local);
            }
        }
        !own.is_empty()
    }

    /// A rule of which one rewrite proves `goal`.
    pub fn one_step(&self, goal: &Equation, worst: Grade) -> Option<(Proof, Rule)> {
        Rule::built_in()
            .chain(self.rules())
            .find_map(|rule| Some((self.rewrite(goal, &rule, worst)?, rule)))
    }
}
