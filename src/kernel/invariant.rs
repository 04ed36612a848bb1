//! Proof by an invariant.
//!
//! Each equation of a certificate is read as a polynomial in states, its left side less its right. Below
//! any cut-off depth every state has the value of `fail`, so each polynomial is 0 there. If one step turns
//! each into a combination of copies of them all, one copy for each action, then by induction they are 0 at
//! every word, for every cut-off. So is whatever reduces to 0 by them.
//!
//! Take the certificate `S = T`, where `S` is `fix x. skip & a;x` and `T` is `fix x. a;x & skip`. Count outputs, and
//! write `S_a` for the value of `S` after `a`. One step turns `S - T` into `(End + S_a) - (T_a + End)`. That is
//! `S_a - T_a`, the copy of `S - T` for `a`, so the certificate is an invariant.

use super::{Combination, Error, Head, Mark, Reading, State, States};
use crate::base::Map;
use crate::base::budget::spend;
use crate::term::{Equation, Features};
use crate::weight::Monomial;

/// The *relations* of an invariant: polynomials in states that are taken to be 0, and so can be divided by. Where
/// several could divide, the earliest does.
///
/// A remainder of 0 shows that a polynomial follows from the relations. Any other remainder shows nothing, since they
/// need not be a Gröbner basis.
#[derive(Default)]
pub struct Relations {
    list: Vec<Combination>,
    /// For each state, the positions in `list` of the relations whose leading monomial has it as its greatest state.
    by_state: Map<State, Vec<usize>>,
}

impl Relations {
    /// The relations, each reduced by the earlier ones.
    pub fn list(&self) -> &[Combination] {
        &self.list
    }

    /// Adds the remainder of `relation` by the earlier ones, unless that is constant. Says whether it added anything.
    pub fn add(&mut self, relation: &Combination) -> bool {
        let relation = self.reduce(relation).monic();
        let Some(&(state, _)) = relation
            .terms()
            .first()
            .and_then(|(leading, _)| leading.factors().first())
        else {
            return false;
        };
        self.by_state
            .entry(state)
            .or_default()
            .push(self.list.len());
        self.list.push(relation);
        true
    }

    /// The position of the earliest relation whose leading monomial divides `monomial`.
    fn divisor(&self, monomial: &Monomial<State>) -> Option<usize> {
        let candidates = monomial
            .factors()
            .iter()
            .filter_map(|(state, _)| self.by_state.get(state));
        let divides = |&index: &usize| {
            spend(2);
            monomial.over(&self.list[index].terms()[0].0).is_some()
        };
        candidates
            .filter_map(|list| list.iter().copied().find(divides))
            .min()
    }

    /// The remainder of `combination` after division by the relations.
    pub fn reduce(&self, combination: &Combination) -> Combination {
        combination.remainder(|monomial| Some(self.list[self.divisor(monomial)?].clone()))
    }

    /// The remainder of `head` by a copy of the relations for each action.
    pub fn reduce_after(&self, head: &Head) -> Head {
        head.remainder(|monomial| {
            let divisors = Mark::by_action(monomial)
                .into_iter()
                .filter_map(|(a, part)| Some((self.divisor(&part)?, a)));
            let (index, action) = divisors.min()?;
            Some(self.list[index].rename(|&state| Mark::After(action, state)))
        })
    }
}

impl Mark {
    /// The number of the action, if this mark is the value of a state after one.
    pub fn action(&self) -> Option<usize> {
        if let Self::After(action, _) = self {
            Some(*action)
        } else {
            None
        }
    }

    /// For each action in a monomial, the states after it.
    pub fn by_action(monomial: &Monomial<Self>) -> Vec<(usize, Monomial<State>)> {
        let state = |&(mark, n): &(Self, u64)| {
            if let Self::After(_, state) = mark {
                Some((state, n))
            } else {
                None
            }
        };
        let groups = monomial
            .factors()
            .chunk_by(|x, y| x.0.action() == y.0.action());
        groups
            .filter_map(|group| {
                Some((
                    group[0].0.action()?,
                    group.iter().filter_map(state).collect(),
                ))
            })
            .collect()
    }
}

/// Checks that `certificate` is an invariant that implies `goal`, in either reading. Counting is tried first, but it
/// cannot see inside a choice. So if it fails and there is a choice, the generating reading has the last word.
pub(super) fn check(goal: &Equation, certificate: &[Equation]) -> Result<(), Error> {
    match check_as(Reading::Counting, goal, certificate) {
        Err(_)
            if certificate
                .iter()
                .chain([goal])
                .any(|equation| equation.has(Features::CHOICE)) =>
        {
            check_as(Reading::Generating, goal, certificate)
        }
        result => result,
    }
}

/// Checks in one reading that the goal reduces to 0 by the certificate, and that a step preserves each relation.
fn check_as(reading: Reading, goal: &Equation, certificate: &[Equation]) -> Result<(), Error> {
    let mut states = States::of(goal, reading);
    let mut relations = Relations::default();
    let kept: Vec<_> = (0..certificate.len())
        .filter(|&i| relations.add(&states.difference(&certificate[i])))
        .collect();
    if !relations.reduce(&states.difference(goal)).is_zero() {
        return Err(Error::NotImplied);
    }
    for (relation, number) in relations.list().iter().zip(kept) {
        if !states
            .step(relation)
            .iter()
            .all(|(_, head)| relations.reduce_after(head).is_zero())
        {
            return Err(Error::NotPreserved(number));
        }
    }
    Ok(())
}
