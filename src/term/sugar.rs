//! The derived forms of the language.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::{Condition, Node, System, Term};
use crate::base::budget::spend;
use crate::weight::Probability;

impl Term {
    /// `fix x. body`.
    pub fn fix(body: Self) -> Self {
        System::new(vec![body]).component(0)
    }

    /// `self*`, which is `fix x. skip & self;x`.
    pub fn star(&self) -> Self {
        Self::fix(Self::skip().amp(&self.shifted(1).seq(&Self::var(0))))
    }

    /// `if condition then yes else no`, which is `condition;yes & !condition;no`.
    pub fn branch(condition: &Condition, yes: &Self, no: &Self) -> Self {
        Self::test(condition)
            .seq(yes)
            .amp(&Self::test(&condition.not()).seq(no))
    }

    /// `while condition do self`, which is `fix x. condition;self;x & !condition`.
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
            spend(10);
            branches.push((first, left.and(weight)));
            (rest, left) = (next, left.and(&weight.complement()));
        }
        branches.push((rest, left));
        branches
    }

    /// The operands of `e1 & (e2 & …)`, or the term itself if it is no fork.
    pub fn forked(&self) -> Vec<&Self> {
        self.spine(|node| matches!(node, Node::Amp(..)))
    }

    /// The operands of `e1;(e2;…)`, or the term itself if it is no sequence.
    pub fn factors(&self) -> Vec<&Self> {
        self.spine(|node| matches!(node, Node::Seq(..)))
    }

    /// The factors of a sequence, however it is bracketed and with no `skip`: `(a;skip);(b;c)` gives `a`, `b` and `c`.
    pub fn letters(&self) -> Vec<Self> {
        let mut letters = Vec::new();
        let mut todo = vec![self];
        while let Some(part) = todo.pop() {
            spend(1);
            match part.node() {
                Node::Skip => {}
                Node::Seq(e, f) => todo.extend([f, e]),
                _ => letters.push(part.clone()),
            }
        }
        letters
    }

    /// The operands of a chain that nests to the right, whose operators `is_joint` accepts.
    fn spine(&self, is_joint: impl Fn(&Node) -> bool) -> Vec<&Self> {
        let mut operands = Vec::new();
        let mut rest = self;
        while let Some((first, next)) = rest.operands().filter(|_| is_joint(rest.node())) {
            spend(1);
            operands.push(first);
            rest = next;
        }
        operands.push(rest);
        operands
    }
}
