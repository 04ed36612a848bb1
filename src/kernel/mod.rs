//! The rules of inference: the only code that can make a [`Theorem`].
//!
//! Every theorem is an equation between closed, well-formed terms. So no rule needs a condition on free
//! variables, and nothing can be captured. Rewriting under a binder is derived, from `unfold` and `unique`.
//!
//! A theorem with parameters holds wherever the weights in it are defined. A rule may divide by a weight
//! that is 0 at some values, though not at all: at each depth both sides are continuous in their weights,
//! so the equation extends to those values.

mod axiom;
mod error;
mod invariant;
mod states;
mod step;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use axiom::Axiom;
pub use error::Error;
pub use invariant::Relations;
pub use states::{Combination, Head, Mark, Reading, State, States};
pub use step::Step;

use crate::term::{Condition, Equation, Node, Substitution, System, Term};
use crate::weight::Param;

/// What a proof needs beyond the hypotheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// Table 1, the fixpoint rule for systems, and the rules for tests.
    Axioms,
    /// Those, and at least one invariant.
    Invariant,
}

/// An equation that follows from its hypotheses.
#[derive(Clone, Debug)]
pub struct Theorem {
    equation: Equation,
    hypotheses: Option<Arc<Vec<Equation>>>,
    grade: Grade,
}

fn same(found: &Term, needed: &Term) -> Result<(), Error> {
    if found == needed {
        Ok(())
    } else {
        Err(Error::Mismatch {
            found: found.clone(),
            needed: needed.clone(),
        })
    }
}

fn admit(term: &Term) -> Result<(), Error> {
    if term.is_closed() && term.is_well_formed() {
        Ok(())
    } else {
        Err(Error::IllFormed(term.clone()))
    }
}

impl Theorem {
    /// What it says.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// What it assumes.
    pub fn hypotheses(&self) -> &[Equation] {
        self.hypotheses.as_deref().map_or(&[], Vec::as_slice)
    }

    /// Which rules it needs.
    pub fn grade(&self) -> Grade {
        self.grade
    }

    /// A conclusion, which inherits the hypotheses and the grade of its premises.
    fn conclude(left: Term, right: Term, premises: &[&Self]) -> Result<Self, Error> {
        admit(&left)?;
        admit(&right)?;
        let mut theorem = Self {
            equation: Equation { left, right },
            hypotheses: None,
            grade: Grade::Axioms,
        };
        for premise in premises {
            theorem.grade = theorem.grade.max(premise.grade);
            theorem.inherit(premise.hypotheses());
        }
        Ok(theorem)
    }

    fn inherit<'a>(&mut self, hypotheses: impl IntoIterator<Item = &'a Equation>) {
        for hypothesis in hypotheses {
            if !self.hypotheses().contains(hypothesis) {
                Arc::make_mut(self.hypotheses.get_or_insert_default()).push(hypothesis.clone());
            }
        }
    }

    /// `⊢ e = e`
    pub fn reflexivity(term: &Term) -> Result<Self, Error> {
        Self::conclude(term.clone(), term.clone(), &[])
    }

    /// `e = f ⊢ f = e`
    pub fn symmetry(self) -> Self {
        Self {
            equation: Equation {
                left: self.equation.right,
                right: self.equation.left,
            },
            ..self
        }
    }

    /// `e = f,  f = g ⊢ e = g`
    pub fn transitivity(mut self, next: Self) -> Result<Self, Error> {
        same(&next.equation.left, &self.equation.right)?;
        self.inherit(next.hypotheses());
        self.grade = self.grade.max(next.grade);
        self.equation.right = next.equation.right;
        Ok(self)
    }

    /// `e = e',  f = f' ⊢ e ∘ f = e' ∘ f'`, where `term` is `e ∘ f` and `∘` is `&`, `+[w]` or `;`.
    pub fn congruence(term: &Term, first: &Self, second: &Self) -> Result<Self, Error> {
        let (e, f) = term
            .operands()
            .ok_or_else(|| Error::IllFormed(term.clone()))?;
        same(&first.equation.left, e)?;
        same(&second.equation.left, f)?;
        let right = term.with_operands(&first.equation.right, &second.equation.right);
        Self::conclude(term.clone(), right, &[first, second])
    }

    /// `⊢ e = f`, where the axiom, read from left to right, takes `e` to `f`.
    pub fn axiom(axiom: Axiom, term: &Term) -> Result<Self, Error> {
        admit(term)?;
        Self::conclude(term.clone(), axiom.apply(term)?, &[])
    }

    /// `⊢ c = d`, where the two conditions are equal in Boolean algebra.
    pub fn boolean(c: &Condition, d: &Condition) -> Result<Self, Error> {
        if c.meaning() != d.meaning() {
            return Err(Error::NotEquivalent(c.clone(), d.clone()));
        }
        Self::conclude(Term::test(c), Term::test(d), &[])
    }

    /// `d_i = F_i[d]` for every `i`  `⊢ d_i = rec_i F` for every `i`
    pub fn unique(system: &System, premises: &[&Self]) -> Result<Vec<Self>, Error> {
        if premises.len() != system.bodies().len() {
            return Err(Error::Premises {
                found: premises.len(),
                needed: system.bodies().len(),
            });
        }
        let solution = system.solution();
        solution.iter().try_for_each(admit)?;
        let d = |index: usize| {
            premises
                .get(index)
                .map_or_else(|| Term::var(index), |p| p.equation.left.clone())
        };
        for (premise, body) in premises.iter().zip(system.bodies()) {
            same(&premise.equation.right, &body.open(d))?;
        }
        let all = Self::conclude(Term::skip(), Term::skip(), premises)?;
        solution
            .into_iter()
            .enumerate()
            .map(|(index, rec)| Self::conclude(d(index), rec, &[&all]))
            .collect()
    }

    /// `⊢ e = f`, under the hypothesis `e = f`.
    pub fn assume(hypothesis: &Equation) -> Result<Self, Error> {
        let mut theorem = Self::conclude(hypothesis.left.clone(), hypothesis.right.clone(), &[])?;
        theorem.inherit([hypothesis]);
        Ok(theorem)
    }

    /// Takes away the hypothesis that `proof` proves, and adds those of `proof`.
    pub fn discharge(&self, proof: &Self) -> Self {
        let mut theorem = Self {
            equation: self.equation.clone(),
            grade: self.grade.max(proof.grade),
            ..proof.clone()
        };
        theorem.inherit(
            self.hypotheses()
                .iter()
                .filter(|hypothesis| **hypothesis != proof.equation),
        );
        theorem
    }

    /// The same substitution in the equation and in every hypothesis, within what the declarations allow.
    pub fn instantiate(&self, substitution: &Substitution) -> Result<Self, Error> {
        substitution
            .terms
            .iter()
            .try_for_each(|(name, value)| may_stand_for(name, value))?;
        substitution
            .params
            .keys()
            .try_for_each(|param| stays_in_range(param, substitution))?;
        let instance = |equation| substitution.equation(equation).ok_or(Error::BadWeight);
        let Equation { left, right } = instance(&self.equation)?;
        let mut theorem = Self {
            grade: self.grade,
            ..Self::conclude(left, right, &[])?
        };
        theorem.inherit(
            &self
                .hypotheses()
                .iter()
                .map(instance)
                .collect::<Result<Vec<_>, _>>()?,
        );
        Ok(theorem)
    }

    /// `⊢ goal`, by induction on depth, if the goal follows from equations that every step preserves.
    pub fn invariant(goal: &Equation, certificate: &[Equation]) -> Result<Self, Error> {
        certificate
            .iter()
            .chain([goal])
            .flat_map(Equation::sides)
            .try_for_each(admit)?;
        invariant::check(goal, certificate)?;
        Ok(Self {
            equation: goal.clone(),
            hypotheses: None,
            grade: Grade::Invariant,
        })
    }
}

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
