//! Theorems, and the rules that make them.

use std::collections::BTreeSet;

use super::axiom::Axiom;
use super::bisimulation::congruence::{self, Guess};
use super::bisimulation::guarded::{self, Difference};
use super::bisimulation::{Flow, Id};
use super::error::Error;
use super::invariant;
use super::progress::{Durations, stuck_cases};
use super::support::{Extension, Grade, Support};
use crate::base::Name;
use crate::compile::Compiled;
use crate::term::{
    Bdd, Condition, Equation, Features, Node, Substitution, Symbols, System, Term, binding,
};
use crate::weight::Param;

/// An equation that follows from its hypotheses.
///
/// The fields are private, so a theorem can come only from the rules below, each of which checks its premises. Both
/// sides are closed and well-formed. No proof is kept, only what the proof rests on. This makes `fail & a = a`:
///
/// ```text
/// axiom(AmpComm, fail & a)    ⊢ fail & a = a & fail
/// axiom(AmpUnit, a & fail)    ⊢ a & fail = a
/// transitivity of the two     ⊢ fail & a = a
/// ```
#[derive(Clone, Debug)]
pub struct Theorem {
    equation: Equation,
    support: Support,
}

fn same(found: &Term, needed: &Term) -> Result<(), Error> {
    if found == needed {
        return Ok(());
    }
    Err(Error::Mismatch {
        found: found.clone(),
        needed: needed.clone(),
    })
}

/// Checks that `term` may be a side of a theorem: it is closed and well-formed.
fn admit(term: &Term) -> Result<(), Error> {
    if term.is_closed() && term.is_well_formed() {
        return Ok(());
    }
    Err(Error::IllFormed(term.clone()))
}

fn count(found: usize, needed: usize) -> Result<(), Error> {
    if found == needed {
        return Ok(());
    }
    Err(Error::Premises { found, needed })
}

fn support_of<'a>(premises: impl IntoIterator<Item = &'a Theorem>) -> Support {
    let mut support = Support::default();
    for premise in premises {
        support.inherit(&premise.support);
    }
    support
}

impl Theorem {
    /// The equation that the theorem states.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The equations that the theorem assumes.
    pub fn hypotheses(&self) -> &[Equation] {
        self.support.hypotheses()
    }

    /// Whether the proof needs only the axioms, or also an invariant or a bisimulation.
    pub fn grade(&self) -> Grade {
        self.support.grade
    }

    /// Whether the proof needs this rule from outside the paper.
    pub fn uses(&self, extension: Extension) -> bool {
        self.support.uses(extension)
    }

    /// The theorem `left = right`, once both sides are checked to be closed and well-formed.
    fn conclude(left: Term, right: Term, support: Support) -> Result<Self, Error> {
        admit(&left)?;
        admit(&right)?;
        let equation = Equation { left, right };
        Ok(Self { equation, support })
    }

    /// `⊢ e = e`
    pub fn reflexivity(term: &Term) -> Result<Self, Error> {
        Self::conclude(term.clone(), term.clone(), Support::default())
    }

    /// `e = f ⊢ f = e`
    pub fn symmetry(mut self) -> Self {
        std::mem::swap(&mut self.equation.left, &mut self.equation.right);
        self
    }

    /// `e = f,  f = g ⊢ e = g`
    pub fn transitivity(mut self, next: Self) -> Result<Self, Error> {
        same(&next.equation.left, &self.equation.right)?;
        self.support.inherit(&next.support);
        self.equation.right = next.equation.right;
        Ok(self)
    }

    /// `e = e',  f = f' ⊢ e ∘ f = e' ∘ f'`, where `term` is `e ∘ f` and `∘` is `&`, `+[w]` or `;`.
    pub fn congruence(term: &Term, first: &Self, second: &Self) -> Result<Self, Error> {
        let Some((e, f)) = term.operands() else {
            return Err(Error::IllFormed(term.clone()));
        };
        same(&first.equation.left, e)?;
        same(&second.equation.left, f)?;
        let right = term.with_operands(&first.equation.right, &second.equation.right);
        Self::conclude(term.clone(), right, support_of([first, second]))
    }

    /// `e_i = f_i` for every `i`  `⊢ C[e] = C[f]`, where `term` is `C[e]`: a `local`, or a choice that reads the store.
    pub fn inside_command(term: &Term, premises: &[&Self]) -> Result<Self, Error> {
        let Node::Store(command) = term.node() else {
            return Err(Error::IllFormed(term.clone()));
        };
        count(premises.len(), command.terms().len())?;
        for (premise, part) in premises.iter().zip(command.terms()) {
            same(&premise.equation.left, part)?;
        }
        let mut rights = premises.iter().map(|premise| &premise.equation.right);
        let right = command.map_terms(|part| rights.next().unwrap_or(part).clone());
        Self::conclude(
            term.clone(),
            Term::new(Node::Store(right)),
            support_of(premises.iter().copied()),
        )
    }

    /// `plain ⊢ goal`, for an equation with variables and the plain equation that it compiles to.
    pub fn compiled(compiled: &Compiled, plain: &Self) -> Result<Self, Error> {
        same(&plain.equation.left, &compiled.plain().left)?;
        same(&plain.equation.right, &compiled.plain().right)?;
        let assumed = Symbols::of(plain.hypotheses().iter().flat_map(Equation::sides));
        if assumed
            .actions
            .iter()
            .any(|action| compiled.has_made(action))
        {
            return Err(Error::Marker);
        }
        let mut support = plain.support.clone();
        support.note(Extension::Compile, true);
        let Equation { left, right } = compiled.goal().clone();
        Self::conclude(left, right, support)
    }

    /// `⊢ e = f`, where the axiom, read from left to right, takes `e` to `f`.
    pub fn axiom(axiom: Axiom, term: &Term) -> Result<Self, Error> {
        admit(term)?;
        let mut support = Support::default();
        support.note(Extension::Silent, axiom == Axiom::Silent);
        Self::conclude(term.clone(), axiom.apply(term)?, support)
    }

    /// `⊢ c = d`, where the two conditions are equal in Boolean algebra.
    pub fn boolean(c: &Condition, d: &Condition) -> Result<Self, Error> {
        if c.meaning() != d.meaning() {
            return Err(Error::NotEquivalent(c.clone(), d.clone()));
        }
        Self::conclude(Term::test(c), Term::test(d), Support::default())
    }

    /// `e;c = fail ⊢ e = e;!c`
    pub fn never(&self) -> Result<Self, Error> {
        same(&self.equation.right, &Term::fail())?;
        let left = &self.equation.left;
        if let Node::Seq(e, last) = left.node()
            && let Node::Test(c) = last.node()
        {
            let mut support = self.support.clone();
            support.note(Extension::Never, true);
            return Self::conclude(e.clone(), e.seq(&Term::test(&c.not())), support);
        }
        Err(Error::NoMatch("never", left.clone()))
    }

    /// `d_i = F_i[d]` for every `i`  `⊢ d_i = rec_i F` for every `i`. Where variable `i` is stuck in the
    /// case `c`, one of the `failures` must say `c;d_i = fail`.
    ///
    /// This is the paper's fixpoint rule: whatever solves a system is its solution. From `d = skip & a;d` it gives
    /// `d = a*`. The `failures` keep it from concluding `a = fix x. x` from `a = a`.
    pub fn unique(
        system: &System,
        premises: &[&Self],
        failures: &[&Self],
    ) -> Result<Vec<Self>, Error> {
        count(premises.len(), system.bodies().len())?;
        let solution = system.solution();
        solution.iter().try_for_each(admit)?;
        let d = |index: usize| match premises.get(index) {
            Some(premise) => premise.equation.left.clone(),
            None => Term::var(index),
        };
        for (premise, body) in premises.iter().zip(system.bodies()) {
            same(&premise.equation.right, &body.open(d))?;
        }
        for (index, case) in stuck_cases(system).iter().enumerate() {
            if !case.is(false) && !failures.iter().any(|fact| fact.fails_in(case, &d(index))) {
                return Err(Error::Stuck(Condition::meaning_of(case), d(index)));
            }
        }
        let mut support = support_of(premises.iter().chain(failures).copied());
        support.note(Extension::UniqueSilent, system.is_silent());
        if !support.hypotheses().is_empty() {
            support.assumptions().loops.push(system.component(0));
        }
        let conclude = |(index, rec)| Self::conclude(d(index), rec, support.clone());
        solution.into_iter().enumerate().map(conclude).collect()
    }

    /// Whether this theorem says `c;term = fail`, for a `c` that covers `case`.
    fn fails_in(&self, case: &Bdd, term: &Term) -> bool {
        let Some((c, Some(rest))) = self.equation.left.guarded() else {
            return false;
        };
        self.equation.right.is_fail() && rest == term && case.and(c.meaning()) == *case
    }

    /// `e_i[X/x] = f_i[X/x]` for every `i`  `⊢ rec_i e = rec_i f` for every `i`, where the `unknowns` X are
    /// `expr`s of which nothing is assumed.
    pub fn under_fix(unknowns: &[Term], premises: &[&Self]) -> Result<Vec<Self>, Error> {
        count(premises.len(), unknowns.len())?;
        let mut support = support_of(premises.iter().copied());
        let assumed = Symbols::of(support.hypotheses().iter().flat_map(Equation::sides));
        for unknown in unknowns {
            let is_any_expr = matches!(unknown.node(), Node::Expr { .. }) && unknown.is_nullable();
            if !is_any_expr || assumed.exprs.contains(unknown) {
                return Err(Error::NotFresh);
            }
        }
        if !support.loops().is_empty() {
            // An unknown stays arbitrary, so no later instance may put `fail` for it in these loops.
            let arbitrary = Term::new(Node::Action(Name::reserved(0)));
            let mut hide = Substitution::default();
            hide.terms
                .extend(unknowns.iter().map(|x| (x.clone(), arbitrary.clone())));
            let loops = hide.apply_all(support.loops());
            support.assumptions().loops = loops.ok_or(Error::BadWeight)?;
        }
        let mut bind = binding(unknowns);
        let [from, to] = [0, 1].map(|side| {
            let bodies = premises
                .iter()
                .map(|premise| premise.equation.sides()[side]);
            System::new(bodies.map(&mut bind).collect())
        });
        // With no silent cycle and no hypothesis, `unfold` and `unique` derive this rule, so it is no extension.
        let is_needed = from.is_silent() || to.is_silent() || !support.hypotheses().is_empty();
        support.note(Extension::UnderFix, is_needed);
        let conclude = |i| Self::conclude(from.component(i), to.component(i), support.clone());
        (0..unknowns.len()).map(conclude).collect()
    }

    /// `⊢ e = f`, under the hypothesis `e = f`.
    pub fn assume(hypothesis: &Equation) -> Result<Self, Error> {
        let mut support = Support::default();
        support.assumptions().hypotheses.push(hypothesis.clone());
        Self::conclude(hypothesis.left.clone(), hypothesis.right.clone(), support)
    }

    /// Takes away the hypothesis that `proof` proves, and adds those of `proof`.
    pub fn discharge(&self, proof: &Self) -> Self {
        let mut theorem = self.clone();
        let hypotheses = &mut theorem.support.assumptions().hypotheses;
        hypotheses.retain(|hypothesis| *hypothesis != proof.equation);
        theorem.support.inherit(&proof.support);
        // With no hypothesis left, the whole proof is one about words, where every action makes progress.
        if theorem.hypotheses().is_empty() {
            theorem.support.assumptions().loops.clear();
        }
        theorem
    }

    /// The actions that vanish under `durations`, though the proof needs them to make progress. If there is
    /// none, the theorem holds of all programs that satisfy its hypotheses, and forgets its loops.
    pub fn check_progress(&mut self, durations: &Durations) -> Result<BTreeSet<Name>, Error> {
        let mut missing = BTreeSet::new();
        if self.support.loops().is_empty() {
            return Ok(missing);
        }
        durations.check(self.hypotheses())?;
        for fixpoint in self.support.loops() {
            if let Node::Rec(system, _) = fixpoint.node() {
                missing.extend(durations.missing_progress(system));
            }
        }
        // A hypothesis with an `expr` puts no constraint on the durations, but its instances may.
        let has_expr = |hypothesis: &Equation| hypothesis.has(Features::EXPR);
        if missing.is_empty() && !self.hypotheses().iter().any(has_expr) {
            self.support.assumptions().loops.clear();
        }
        Ok(missing)
    }

    /// The instance of this theorem: `substitution` is applied to the equation and to all that it assumes. It must put
    /// an action for an action, a productive term for a productive `expr`, and a weight in range for a parameter.
    pub fn instantiate(&self, substitution: &Substitution) -> Result<Self, Error> {
        for (name, value) in &substitution.terms {
            may_stand_for(name, value)?;
        }
        if self.uses(Extension::Compile) {
            leaves_the_store(substitution)?;
        }
        for param in substitution.params.keys() {
            stays_in_range(param, substitution)?;
        }
        let instance = |equation| substitution.equation(equation).ok_or(Error::BadWeight);
        let mut support = self.support.clone();
        if !self.hypotheses().is_empty() {
            let (hypotheses, loops) = (self.hypotheses(), self.support.loops());
            let assumptions = support.assumptions();
            assumptions.hypotheses = hypotheses.iter().map(instance).collect::<Result<_, _>>()?;
            assumptions.loops = substitution.apply_all(loops).ok_or(Error::BadWeight)?;
        }
        let Equation { left, right } = instance(&self.equation)?;
        Self::conclude(left, right, support)
    }

    /// `⊢ goal`, by induction on depth, if the goal follows from equations that every step preserves.
    pub fn invariant(goal: &Equation, certificate: &[Equation]) -> Result<Self, Error> {
        let mut support = Support::default();
        support.grade = Grade::Invariant;
        for side in certificate.iter().chain([goal]).flat_map(Equation::sides) {
            admit(side)?;
            if side.has(Features::STORE) {
                return Err(Error::Store);
            }
            support.note(Extension::Silent, side.has(Features::SILENT));
        }
        invariant::check(goal, certificate)?;
        Self::conclude(goal.left.clone(), goal.right.clone(), support)
    }

    /// `⊢ e = f`, where the sides have no coin and no fork and the same runs. The error has a run in which they differ,
    /// or is `None` if there is a coin or a fork.
    pub fn guarded(flow: &Flow) -> Result<Self, Option<Difference>> {
        if !flow.is_guarded() {
            return Err(None);
        }
        match guarded::difference(flow) {
            None => Ok(Self::bisimilar(flow)),
            difference => Err(difference),
        }
    }

    /// `⊢ e = f`, where the sides are in one class of `guess`, and each class is a set of equal nodes. The error has
    /// the nodes for which that could not be shown.
    pub fn congruent(flow: &Flow, guess: &Guess) -> Result<Self, Vec<Id>> {
        let [left, right] = flow.roots().map(|root| guess.classes[root as usize]);
        if left != right {
            return Err(Vec::new());
        }
        match congruence::doubtful(flow, guess) {
            Some(doubtful) if doubtful.is_empty() => Ok(Self::bisimilar(flow)),
            doubtful => Err(doubtful.unwrap_or_default()),
        }
    }

    /// The goal of `flow` as a theorem, once a bisimulation has been checked. Its sides need no check here, since a
    /// flow graph is made only of sides that are closed and well-formed.
    fn bisimilar(flow: &Flow) -> Self {
        let equation = flow.goal().clone();
        let mut support = Support::default();
        support.grade = Grade::Invariant;
        support.note(Extension::Silent, equation.has(Features::SILENT));
        Self { equation, support }
    }
}

/// Checks that `value` may be put for `name`: an action for an action, and for an `expr` any closed, well-formed term,
/// which must be productive if the `expr` is.
fn may_stand_for(name: &Term, value: &Term) -> Result<(), Error> {
    admit(value)?;
    match (name.node(), value.node()) {
        (Node::Action(_), Node::Action(_)) => Ok(()),
        (Node::Expr { productive, .. }, _) if !(*productive && value.is_nullable()) => Ok(()),
        _ => Err(Error::BadInstance {
            name: name.clone(),
            value: value.clone(),
        }),
    }
}

/// Checks that `substitution` keeps what compiling has assumed: that `expr`s and tests leave the store alone, and that
/// `say[x]` is `say[1]` where `x` is 1.
fn leaves_the_store(substitution: &Substitution) -> Result<(), Error> {
    for (atom, value) in &substitution.terms {
        if let Node::Action(name) | Node::Expr { name, .. } = atom.node()
            && (value.has(Features::STORE) || (!name.indices().is_empty() && atom != value))
        {
            return Err(Error::TouchesStore(name.clone()));
        }
    }
    match substitution
        .tests
        .iter()
        .find(|(_, condition)| condition.reads_store())
    {
        Some((test, _)) => Err(Error::TouchesStore(test.clone())),
        None => Ok(()),
    }
}

/// Checks that `param`, and each other member of its `dist`, still lies in its range after `substitution`.
fn stays_in_range(param: &Param, substitution: &Substitution) -> Result<(), Error> {
    let value = |member: &Param| {
        member
            .weight()
            .substitute(|v| substitution.params.get(v).cloned())
    };
    let inside = param
        .family()
        .iter()
        .all(|member| value(member).is_some_and(|value| value.lies_in(param.range())));
    if inside {
        Ok(())
    } else {
        Err(Error::OutsideRange(param.clone()))
    }
}
