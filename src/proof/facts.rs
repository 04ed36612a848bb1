//! The lemmas and hypotheses that a step may use.

use std::sync::Arc;

use super::durations::durations;
use super::matching::Matcher;
use super::modulo::{Gap, Tidier, bookkeeping, is_bookkeeping};
use super::script::{Home, Lemma, LemmaError, Reason, Rule};
use super::trace::Proof;
use super::{algebra, common_system, rewrite};
use crate::base::{Map, Name, Set, Stack};
use crate::kernel::{Durations, Grade, Theorem};
use crate::term::{Bdd, Condition, Equation, Features, Symbols, System, Term};

/// What is known at one place in a proof.
///
/// The checker and the searches both rewrite through this type, so a step that a search finds is one that the checker
/// accepts. [`Self::apply`] uses a rule at the top of a term, [`Self::rewrite`] at any one place in it, and
/// [`Self::rewrite_modulo`] also allows bookkeeping before and after.
#[derive(Clone, Default)]
pub struct Facts {
    /// The earlier theorems that are in scope, the latest on top.
    pub lemmas: Stack<Arc<dyn Lemma>>,
    /// The *local facts*: the hypotheses and the `have`s so far. A later one hides an earlier one of its name.
    pub locals: Vec<(Name, Theorem)>,
    /// A duration for each action, with as few actions vanishing as the hypotheses allow.
    pub durations: Arc<Durations>,
}

impl Facts {
    /// How many lemmas a search looks at, the latest first.
    const SEARCHED: usize = 200;

    /// The facts of a claim that has the hypotheses `given`, with no lemma.
    pub fn assuming(given: &[(Name, Equation)]) -> Self {
        let mut facts = Self {
            lemmas: Stack::default(),
            durations: durations(given.iter().map(|given| &given.1)).into(),
            locals: Vec::new(),
        };
        for (name, equation) in given {
            facts.add_local(name, &Proof::assume(equation));
        }
        facts
    }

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

    /// The equations that the local facts assume, perhaps with repeats.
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
        let mut taken = Set::from_iter(self.locals.iter().map(|local| &local.0));
        for lemma in self.lemmas.iter().take(Self::SEARCHED) {
            if taken.insert(lemma.name()) {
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
        let imported = kept.iter().filter(|lemma| lemma.home() == Home::Imported);
        let imported = Set::from_iter(imported.map(|lemma| lemma.name()));
        kept.iter()
            .rev()
            .filter(|lemma| !imported.contains(lemma.name()))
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
        let mut missing = Vec::new();
        for (pattern, side) in lemma.equation().sides().into_iter().zip(sides) {
            match side {
                Some(side) if !matcher.fit(pattern, side) => return None,
                Some(_) => {}
                None => missing.push(pattern),
            }
        }
        // A name that occurs only in a hypothesis is found by matching that with the local facts.
        for (_, hypothesis) in lemma.given() {
            matcher = self
                .fitting_a_local(hypothesis, &matcher)
                .unwrap_or(matcher);
        }
        let substitution = matcher.finish();
        if !substitution.covers(&Symbols::of(missing)) {
            return None;
        }
        let theorem = lemma.theorem().and_then(|theorem| {
            theorem
                .instantiate(&substitution)
                .map_err(LemmaError::Refused)
        });
        let instance = match theorem {
            Ok(instance) => instance,
            Err(error) => return Some(Err(error)),
        };
        let given = lemma
            .given()
            .iter()
            .map(|given| substitution.equation(&given.1));
        let given = given.collect::<Option<_>>()?;
        has_sides(instance.equation(), sides).then_some(Ok((instance, given)))
    }

    /// `matcher`, extended so that `pattern` becomes a local fact.
    fn fitting_a_local(&self, pattern: &Equation, matcher: &Matcher) -> Option<Matcher> {
        for (_, local) in &self.locals {
            for fact in [local.equation().clone(), local.equation().flipped()] {
                let mut wider = matcher.clone();
                if wider.fit(&pattern.left, &fact.left) && wider.fit(&pattern.right, &fact.right) {
                    return Some(wider);
                }
            }
        }
        None
    }

    /// Proves a hypothesis of a lemma with no search: by one local fact, or else by `algebra`.
    pub fn obvious(&self, goal: &Equation) -> Option<(Proof, Reason)> {
        let locals = self.locals.iter().rev();
        let locals: Vec<_> = locals.map(|local| Rule::Local(local.0.clone())).collect();
        if goal.left != goal.right
            && let Some((proof, rule)) = self.by_one_of(goal, locals, Grade::Invariant)
        {
            return Some((proof, Reason::Rule(rule)));
        }
        Some((algebra::prove(goal, algebra::SMALL)?, Reason::Algebra))
    }

    /// Proves `c;term = fail` for a `c` that covers `case`: by a local fact, or because the first step of `term` fails.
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
            obvious.or_else(|| common_system::check(&goal, &[]).ok())
        })
    }

    /// Applies `rule` at the top of a term, so that the step has those `sides` that are given. A lemma must be
    /// finished, of grade at most `worst`, and have hypotheses that are [obvious](Self::obvious).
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
        has_sides(proof.equation(), sides).then_some(proof)
    }

    /// Proves `goal` by one rewrite with `rule`, in either direction, anywhere in the term.
    pub fn rewrite(&self, goal: &Equation, rule: &Rule, worst: Grade) -> Option<Proof> {
        rewrite::somewhere(goal, &mut |here| {
            rewrite::either_way(here, |e| self.apply(rule, e.sides().map(Some), worst))
        })
    }

    /// Proves `goal` by the local facts with these `names`, at any number of places. Also gives the names that it used.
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

    /// The step of `gap`, with sides that one exact rewrite by `rule` joins.
    pub fn exact_step(&self, gap: &mut Gap, rule: &Rule) -> Option<Equation> {
        match rule {
            Rule::Axiom(axiom) if is_bookkeeping(*axiom) => None,
            Rule::Axiom(axiom) => gap.by_axiom(*axiom),
            Rule::Boolean => gap.by_boolean(),
            Rule::Local(name) => gap.by_equation(self.local(name)?.equation(), true),
            Rule::Lemma(lemma, _) => {
                let family = lemma.members();
                let mut claims = [lemma].into_iter().chain(&family);
                claims.find_map(|claim| gap.by_equation(claim.equation(), false))
            }
        }
    }

    /// Proves the step of `gap` by one rewrite with `rule`, modulo bookkeeping.
    pub fn rewrite_modulo(&self, gap: &mut Gap, rule: &Rule, worst: Grade) -> Option<Proof> {
        if let Rule::Axiom(axiom) = rule
            && gap.needs(*axiom)
        {
            return bookkeeping(gap.step());
        }
        let step = self.exact_step(gap, rule)?;
        let rewrite = self.rewrite(&step, rule, worst)?;
        let [before, after] = gap.around(&step)?;
        Some(before.then(rewrite).then(after))
    }

    /// A rule of which one rewrite proves `goal`.
    pub fn one_step(&self, goal: &Equation, worst: Grade) -> Option<(Proof, Rule)> {
        self.by_one_of(goal, Rule::built_in().chain(self.rules()).collect(), worst)
    }

    /// Proves `goal` by one rewrite with one of `rules`. An exact rewrite is cheaper than one modulo bookkeeping, so
    /// all the rules are tried that way first.
    fn by_one_of(&self, goal: &Equation, rules: Vec<Rule>, worst: Grade) -> Option<(Proof, Rule)> {
        for rule in &rules {
            if let Some(proof) = self.rewrite(goal, rule, worst) {
                return Some((proof, rule.clone()));
            }
        }
        if rules.is_empty() {
            return None;
        }
        let mut tidier = Tidier::default();
        let mut gap = Gap::new(goal, &mut tidier);
        let mut rules = rules.into_iter();
        rules.find_map(|rule| Some((self.rewrite_modulo(&mut gap, &rule, worst)?, rule)))
    }
}

/// Whether `equation` has those of its sides that are given.
fn has_sides(equation: &Equation, sides: [Option<&Term>; 2]) -> bool {
    let mut pairs = equation.sides().into_iter().zip(sides);
    pairs.all(|(own, wanted)| wanted.is_none_or(|wanted| own == wanted))
}
