//! The part of the normal form that deals with tests. Cases are conditions, never lists of assignments,
//! so their number follows the branches of a program and not its tests.
//!
//! A list of cases is `c1;e1 & c2;e2 & …`, where the conditions exclude each other, and the bodies differ and are
//! sorted. Two lists are combined by splitting on a condition until each half has one case. So `c;a & b` is split on
//! `c`, and has the two cases `c;(a & b)` and `!c;b`.

use super::lists::{self, elements};
use super::{Form, Normaliser};
use crate::kernel::Axiom::*;
use crate::proof::trace::Proof;
use crate::term::Node::{Amp, Test};
use crate::term::{Condition, Connective, Term};

/// The `e` of a case `c;e`. Any other term is its own body.
fn body(case: &Term) -> &Term {
    case.guarded().and_then(|(_, body)| body).unwrap_or(case)
}

/// The disjunction of `conditions`.
fn any<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> Condition {
    conditions
        .into_iter()
        .cloned()
        .reduce(|c, d| c.or(&d))
        .unwrap_or_else(|| Condition::new(Connective::Constant(false)))
}

/// Proves `term = c;term & !c;term`.
fn split(term: &Term, c: &Condition) -> Proof {
    let cases = Term::test(c).amp(&Term::test(&c.not()));
    Proof::start(term)
        .back(SkipSeq, &Term::skip().seq(term))
        .first(|skip| Proof::start(skip).back(TestCases, &cases))
        .by(AmpSeq)
}

/// Proves `c & d = assert(c or d)`, where the two conditions exclude each other.
fn union(c: &Condition, d: &Condition) -> Proof {
    let simplify = |first: bool, part: &Term| {
        Proof::axiom(TestSeq, part).next(|both| match both.node() {
            Test(both) => Proof::boolean(both, if first { c } else { d }),
            _ => Proof::start(both),
        })
    };
    split(&Term::test(&c.or(d)), c).inside(simplify).flipped()
}

impl Normaliser {
    /// Whether a normal form is a list of cases.
    pub(super) fn is_guarded(&self, normal: &Term) -> bool {
        let first = if let Amp(first, _) = normal.node() {
            first
        } else {
            normal
        };
        self.form == Form::Cases && first.guarded().is_some()
    }

    /// Normalises `c;f`, where `c` is not the spelling that this normaliser keeps for its meaning.
    pub(super) fn rewrite_condition(&mut self, term: &Term, c: &Condition) -> Proof {
        let start = Proof::start(term);
        if c.meaning().decision().is_none() {
            let (constant, then) = if c.meaning().is(true) {
                (TestTrue, SkipSeq)
            } else {
                (TestFalse, FailSeq)
            };
            return start.first(|test| Proof::axiom(constant, test)).by(then);
        }
        let usual = self
            .conditions
            .entry(c.meaning().clone())
            .or_insert_with(|| c.clone())
            .clone();
        start
            .first(|_| Proof::boolean(c, &usual))
            .next(|term| self.prefix(term))
    }

    /// Normalises `c;d` or `c;d;f`.
    pub(super) fn join_conditions(&mut self, term: &Term) -> Proof {
        match term
            .operands()
            .and_then(|(c, rest)| Some((c, rest.operands()?)))
        {
            Some((c, (d, f))) => {
                let grouped = Proof::start(term).back(SeqAssoc, &c.seq(d).seq(f));
                grouped
                    .first(|both| Proof::axiom(TestSeq, both))
                    .next(|term| self.prefix(term))
            }
            None => Proof::axiom(TestSeq, term).next(|test| self.normal(test)),
        }
    }

    /// Normalises `e & f`, where both are `fail` or lists of cases, and no two cases overlap.
    pub(super) fn merge_cases(&mut self, term: &Term) -> Proof {
        if term
            .operands()
            .is_some_and(|(e, f)| e.is_fail() || f.is_fail())
        {
            return self.combine(term);
        }
        let mut fuse = |twins: &Term| {
            let Some(((c, Some(body)), (d, _))) = twins
                .operands()
                .and_then(|(e, f)| e.guarded().zip(f.guarded()))
            else {
                return Proof::start(twins);
            };
            let factored =
                Proof::start(twins).back(AmpSeq, &Term::test(c).amp(&Term::test(d)).seq(body));
            factored
                .first(|_| union(c, d))
                .next(|case| self.prefix(case))
        };
        lists::merge(term, body, Some(&mut fuse))
    }

    /// The conditions under which a normal form does anything.
    fn cases(&self, normal: &Term) -> Vec<Condition> {
        let condition = |case: &Term| Some(case.guarded()?.0.clone());
        match normal.node() {
            _ if !self.is_guarded(normal) => Vec::from_iter(
                (!normal.is_fail()).then(|| Condition::new(Connective::Constant(true))),
            ),
            Amp(..) => elements(normal, normal).filter_map(condition).collect(),
            _ => Vec::from_iter(condition(normal)),
        }
    }

    /// Normalises `e & f` or `e +[w] f`, whose operands are normal, and of which one has cases.
    pub(super) fn combine_cases(&mut self, term: &Term) -> Proof {
        let Some((e, f)) = term.operands() else {
            return Proof::start(term);
        };
        let (of_e, of_f) = (self.cases(e), self.cases(f));
        let (in_e, in_f) = (any(&of_e), any(&of_f));
        let distribute = if matches!(term.node(), Amp(..)) {
            TestAmp
        } else {
            TestChoice
        };
        if distribute == TestAmp && in_e.meaning().and(in_f.meaning()).is(false) {
            return self.merge_cases(term);
        }
        let (longer, anywhere) = (
            if of_e.len() >= of_f.len() {
                &of_e
            } else {
                &of_f
            },
            in_e.meaning().or(in_f.meaning()),
        );
        let narrower = of_e
            .iter()
            .chain(&of_f)
            .find(|c| *c.meaning() != anywhere)
            .cloned();
        let Some(c) = (longer.len() > 1)
            .then(|| any(&longer[..longer.len() / 2]))
            .or(narrower)
        else {
            // One case, the same on both sides: take it out.
            let test = Term::test(&any(longer));
            let guard = |side: &Term| {
                if side.is_fail() {
                    Proof::axiom(SeqFail, &test.seq(side)).flipped()
                } else {
                    Proof::start(side)
                }
            };
            let factored = Proof::start(term)
                .both(guard)
                .back(distribute, &test.seq(&term.with_operands(body(e), body(f))));
            return factored.second(|inner| self.combine(inner));
        };
        let mut restrict = |half: &Term| {
            Proof::axiom(distribute, half)
                .both(|side| self.prefix(side))
                .next(|pair| self.combine(pair))
        };
        split(term, &c)
            .both(&mut restrict)
            .next(|pair| self.merge_cases(pair))
    }
}
