//! The derived forms of the language.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::{Condition, Node, System, Term};
use crate::base::Name;
use crate::weight::Probability;

impl Term {
    /// `fix x. body`.
    pub fn fix(body: Self) -> Self {
        System::new(vec![body]).component(0)
    }

    /// `count` fresh `expr`s, to stand for the variables of a binder. Each `level` has its own, which
    /// sort after those of lower levels.
    pub fn unknowns(level: u32, count: usize) -> Vec<Self> {
        let unknown = |index| {
            Self::new(Node::Expr {
                name: Name::reserved(u64::from(level) << 32 | index),
                productive: false,
            })
        };
        (0..count as u64).map(unknown).collect()
    }

    /// `self*`.
    pub fn star(&self) -> Self {
        Self::fix(Self::skip().amp(&self.shifted(1).seq(&Self::var(0))))
    }

    /// `if condition then yes else no`.
    pub fn branch(condition: &Condition, yes: &Self, no: &Self) -> Self {
        Self::test(condition)
            .seq(yes)
            .amp(&Self::test(&condition.not()).seq(no))
    }

    /// `while condition do self`.
    pub fn repeat_while(&self, condition: &Condition) -> Self {
        let again = Self::test(condition).seq(&self.shifted(1).seq(&Self::var(0)));
        Self::fix(again.amp(&Self::test(&condition.not())))
    }

    /// `e1 & e2 & …`, or `fail` if there is none.
    pub fn all(terms: impl DoubleEndedIterator<Item = Self>) -> Self {
        terms
            .rev()
            .reduce(|rest, term| term.amp(&rest))
            .unwrap_or_else(Self::fail)
    }

    /// `count` copies, joined by `&`. A large count is written digit by digit: `100(100e) & 7e`.
    pub fn copies(&self, count: &BigUint) -> Self {
        if let Some(count) = count.to_usize().filter(|&count| count <= 1000) {
            return Self::all(std::iter::repeat_n(self.clone(), count));
        }
        let (hundreds, rest) = (
            self.copies(&(count / 100u8)).copies(&100u8.into()),
            count % 100u8,
        );
        if rest.is_zero() {
            hundreds
        } else {
            hundreds.amp(&self.copies(&rest))
        }
    }

    /// `e1 ; e2 ; …`, or `skip` if there is none.
    pub fn sequence(terms: impl DoubleEndedIterator<Item = Self>) -> Self {
        terms
            .rev()
            .reduce(|rest, term| term.seq(&rest))
            .unwrap_or_else(Self::skip)
    }

    /// `choice(e1: w1, …)`, with the weights scaled to sum to 1.
    pub fn mixture(branches: impl IntoIterator<Item = (Self, Probability)>) -> Self {
        let (mut terms, weights): (Vec<_>, Vec<_>) = branches.into_iter().unzip();
        let last = terms.pop().unwrap_or_else(Self::fail);
        let shares = Probability::conditionals(&weights);
        terms
            .iter()
            .zip(&shares)
            .rev()
            .fold(last, |rest, (term, share)| term.choice(share, &rest))
    }

    /// The branches of `e1 +[r] e2 +[s] …`, each with the probability that it is taken.
    pub fn branches(&self) -> Vec<(&Self, Probability)> {
        let (mut branches, mut rest, mut left) = (Vec::new(), self, Probability::certain());
        while let Node::Choice(weight, first, next) = rest.node() {
            crate::base::budget::spend(10);
            branches.push((first, left.and(weight)));
            (rest, left) = (next, left.and(&weight.complement()));
        }
        branches.push((rest, left));
        branches
    }

    /// The condition and the rest of `c` or `c;e`.
    pub fn guarded(&self) -> Option<(&Condition, Option<&Self>)> {
        match self.node() {
            Node::Test(c) => Some((c, None)),
            Node::Seq(first, rest) => match first.node() {
                Node::Test(c) => Some((c, Some(rest))),
                _ => None,
            },
            _ => None,
        }
    }
}
