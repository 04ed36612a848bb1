//! A sequence, a fork or a choice as a flat list of its operands.
//!
//! A choice gives each operand its probability in the whole. So `a +[1/2] (b +[1/3] g)` is the list of `a`, `b` and
//! `g`, with 1/2, 1/6 and 1/3.

use std::collections::BTreeMap;

use crate::base::budget::spend;
use crate::term::{Node, Term};
use crate::weight::Probability;

/// In a list that is longer than this, only neighbours are taken together.
const MOST_PAIRED: usize = 12;
/// The most factors that are taken together.
const LONGEST_RUN: usize = 6;

/// The operator between the items of a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    Sequence,
    Fork,
    Choice,
}

/// An operand, and the probability that it is chosen, if it is one of a choice.
type Item = (Term, Probability);

/// The operands of one operator, through all its brackets.
pub struct List {
    /// The operator between the items.
    pub joint: Joint,
    /// The operands, from left to right, without the units of the operator.
    pub items: Vec<Item>,
}

impl List {
    /// `term` as a list with this `joint`, of one item if its operator is another.
    pub fn of(term: &Term, joint: Joint) -> Self {
        let mut items = Vec::new();
        let mut todo = vec![(term.clone(), Probability::certain())];
        while let Some((part, share)) = todo.pop() {
            spend(5);
            match (joint, part.node()) {
                (Joint::Sequence, Node::Skip) | (Joint::Fork, Node::Fail) => {}
                (Joint::Sequence, Node::Seq(e, f)) | (Joint::Fork, Node::Amp(e, f)) => {
                    todo.extend([(f.clone(), share.clone()), (e.clone(), share)]);
                }
                (Joint::Choice, Node::Choice(weight, e, f)) => todo.extend([
                    (f.clone(), share.and(&weight.complement())),
                    (e.clone(), share.and(weight)),
                ]),
                _ => items.push((part, share)),
            }
        }
        Self { joint, items }
    }

    /// `term` as a list of its own operator, if that is one of the three.
    pub fn at_the_top(term: &Term) -> Option<Self> {
        let joint = match term.node() {
            Node::Seq(..) => Joint::Sequence,
            Node::Amp(..) => Joint::Fork,
            Node::Choice(..) => Joint::Choice,
            _ => return None,
        };
        Some(Self::of(term, joint))
    }

    /// The items without their probabilities.
    pub fn terms(self) -> Vec<Term> {
        self.items.into_iter().map(|item| item.0).collect()
    }

    /// The term that has the operator of this list between `items`.
    pub fn join(&self, items: Vec<Item>) -> Term {
        match self.joint {
            Joint::Sequence => Term::sequence(items.into_iter().map(|item| item.0)),
            Joint::Fork => Term::all(items.into_iter().map(|item| item.0)),
            Joint::Choice => Term::mixture(items),
        }
    }

    /// The term that is made of the items at the places of `group` alone.
    pub fn piece(&self, group: &[usize]) -> Term {
        self.join(group.iter().map(|&at| self.items[at].clone()).collect())
    }

    /// The whole list as a term, with `term` in the place of the items of `group`, or with those left out.
    pub fn replacing(&self, group: &[usize], term: Option<Term>) -> Term {
        spend(5 * self.items.len() as u64);
        let shares = group.iter().map(|&at| self.items[at].1.clone());
        let share = match self.joint {
            Joint::Choice => shares.fold(Probability::certain().complement(), |sum, share| {
                sum.or(&share)
            }),
            Joint::Sequence | Joint::Fork => Probability::certain(),
        };
        let mut new = term.map(|term| (term, share));
        let items = self.items.iter().enumerate();
        let items = items.filter_map(|(at, item)| match group.contains(&at) {
            true => new.take(),
            false => Some(item.clone()),
        });
        self.join(items.collect())
    }

    /// The groups of two or more places that are worth taking together.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let count = self.items.len();
        let mut groups = Vec::new();
        for first in 0..count {
            let ends = first + 2..=count.min(first + LONGEST_RUN);
            groups.extend(ends.map(|end| Vec::from_iter(first..end)));
            if self.joint != Joint::Sequence && count <= MOST_PAIRED {
                groups.extend((first + 2..count).map(|second| vec![first, second]));
            }
        }
        groups
    }

    /// For each key that several items have, their places.
    pub fn sharing(&self, mut keys: impl FnMut(&Term) -> Vec<Term>) -> Vec<(Term, Vec<usize>)> {
        let mut classes = BTreeMap::<Term, Vec<usize>>::new();
        for (at, item) in self.items.iter().enumerate() {
            for key in keys(&item.0) {
                let class = classes.entry(key).or_default();
                if class.last() != Some(&at) {
                    class.push(at);
                }
            }
        }
        classes
            .into_iter()
            .filter(|class| class.1.len() > 1)
            .collect()
    }

    /// The term that is made of the items of `group`, each as `cut` leaves it.
    fn remains(&self, group: &[usize], cut: impl Fn(&Term) -> Term) -> Term {
        let items = group.iter().map(|&at| &self.items[at]);
        self.join(
            items
                .map(|(term, share)| (cut(term), share.clone()))
                .collect(),
        )
    }

    /// The ways to write the list with a first factor, a last factor or an agent that several items share taken out.
    /// For `a;b & a;g` there is one, `a;(b & g)`.
    pub fn factored(&self) -> Vec<Term> {
        let factors = |term: &Term| List::of(term, Joint::Sequence).terms();
        let agents = |term: &Term| List::of(term, Joint::Fork).terms();
        let mut results = Vec::new();
        for (first, group) in self.sharing(|term| Vec::from_iter(factors(term).first().cloned())) {
            let rest = self.remains(&group, |term| {
                Term::sequence(factors(term).into_iter().skip(1))
            });
            results.push(self.replacing(&group, Some(first.seq(&rest))));
        }
        for (last, group) in self.sharing(|term| Vec::from_iter(factors(term).pop())) {
            let rest = self.remains(&group, |term| {
                Term::sequence(factors(term).into_iter().rev().skip(1).rev())
            });
            results.push(self.replacing(&group, Some(rest.seq(&last))));
        }
        for (agent, group) in self
            .sharing(agents)
            .into_iter()
            .filter(|_| self.joint == Joint::Choice)
        {
            let rest = self.remains(&group, |term| {
                let mut others = agents(term);
                let at = others.iter().position(|other| *other == agent);
                others.remove(at.unwrap_or_default());
                Term::all(others.into_iter())
            });
            results.push(self.replacing(&group, Some(agent.amp(&rest))));
        }
        results
    }
}
