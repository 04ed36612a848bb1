//! The equations of Table 1 and the rules for tests, each read from left to right.

use super::error::Error;
use super::silent::solved;
use crate::term::Node::{Action, Amp, Choice, Fail, Rec, Seq, Skip, Test};
use crate::term::{Features, Term};
use crate::weight::{Field, Probability};

/// An equation whose left side determines its right side. [`Self::TABLE`] states each one.
///
/// An axiom is applied only at the top of a term: `AmpUnit` takes `a & fail` to `a`, and does not match `b;(a & fail)`.
/// The rules of congruence and symmetry give its uses inside a term and from right to left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Axiom {
    AmpComm,
    AmpAssoc,
    AmpUnit,
    ChoiceComm,
    ChoiceAssoc,
    ChoiceOne,
    ChoiceIdem,
    SeqAssoc,
    SkipSeq,
    SeqSkip,
    FailSeq,
    SeqFail,
    AmpSeq,
    ChoiceSeq,
    ChoiceAmp,
    ActionAmp,
    ActionChoice,
    Unfold,
    Silent,
    TestTrue,
    TestFalse,
    TestSeq,
    TestCases,
    TestAmp,
    TestChoice,
}
use Axiom::*;

impl Axiom {
    /// Each axiom with its name and its equation, in the order of the variants.
    pub const TABLE: [(Self, &str, &str); 25] = [
        (AmpComm, "amp_comm", "e & f = f & e"),
        (AmpAssoc, "amp_assoc", "e & (f & g) = (e & f) & g"),
        (AmpUnit, "amp_unit", "e & fail = e"),
        (ChoiceComm, "choice_comm", "e +[r] f = f +[1-r] e"),
        (
            ChoiceAssoc,
            "choice_assoc",
            "(e +[r] f) +[s] g = e +[r*s] (f +[(s-r*s)/(1-r*s)] g)",
        ),
        (ChoiceOne, "choice_one", "e +[1] f = e"),
        (ChoiceIdem, "choice_idem", "e +[r] e = e"),
        (SeqAssoc, "seq_assoc", "(e;f);g = e;(f;g)"),
        (SkipSeq, "skip_seq", "skip;e = e"),
        (SeqSkip, "seq_skip", "e;skip = e"),
        (FailSeq, "fail_seq", "fail;e = fail"),
        (SeqFail, "seq_fail", "e;fail = fail"),
        (AmpSeq, "amp_seq", "(e & f);g = e;g & f;g"),
        (ChoiceSeq, "choice_seq", "(e +[r] f);g = e;g +[r] f;g"),
        (
            ChoiceAmp,
            "choice_amp",
            "(e +[r] f) & g = (e & g) +[r] (f & g)",
        ),
        (ActionAmp, "action_amp", "a;(e & f) = a;e & a;f"),
        (ActionChoice, "action_choice", "a;(e +[r] f) = a;e +[r] a;f"),
        (Unfold, "unfold", "fix x. e = e[(fix x. e)/x]"),
        (
            Silent,
            "silent",
            "fix x. x +[r] e = e, and so for every silent cycle",
        ),
        (TestTrue, "test_true", "true = skip"),
        (TestFalse, "test_false", "false = fail"),
        (TestSeq, "test_seq", "c;d = assert(c and d)"),
        (TestCases, "test_cases", "c & !c = skip"),
        (TestAmp, "test_amp", "c;(e & f) = c;e & c;f"),
        (TestChoice, "test_choice", "c;(e +[r] f) = c;e +[r] c;f"),
    ];

    /// The name that proofs use.
    pub fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    /// The right side of the instance whose left side is `term`.
    pub fn apply(self, term: &Term) -> Result<Term, Error> {
        if let (ChoiceAssoc, Choice(s, inner, g)) = (self, term.node())
            && let Choice(r, e, f) = inner.node()
        {
            let (outer, inner) =
                Probability::skew(r, s).ok_or_else(|| Error::CertainChoice(term.clone()))?;
            return Ok(e.choice(&outer, &f.choice(&inner, g)));
        }
        self.rewrite(term)
            .ok_or_else(|| Error::NoMatch(self.name(), term.clone()))
    }

    /// The right side of the instance whose left side is `term`, if there is one, for every axiom but `choice_assoc`.
    fn rewrite(self, term: &Term) -> Option<Term> {
        let Some((l, r)) = term.operands() else {
            return match (self, term.node()) {
                (Unfold, _) => term.unfolded(),
                (Silent, Rec(system, index))
                    if system.is_silent_from(*index) && !term.has(Features::STORE) =>
                {
                    Some(solved(term))
                }
                (TestTrue, Test(c)) if c.meaning().is(true) => Some(Term::skip()),
                (TestFalse, Test(c)) if c.meaning().is(false) => Some(Term::fail()),
                _ => None,
            };
        };
        Some(match (self, term.node(), l.node(), r.node()) {
            (AmpComm, Amp(..), _, _) => r.amp(l),
            (AmpAssoc, Amp(..), _, Amp(f, g)) => l.amp(f).amp(g),
            (AmpUnit, Amp(..), _, Fail) => l.clone(),
            (ChoiceComm, Choice(w, ..), _, _) => r.choice(&w.complement(), l),
            (ChoiceOne, Choice(w, ..), _, _) if w.is_one() => l.clone(),
            (ChoiceIdem, Choice(..), _, _) if l == r => l.clone(),
            (SeqAssoc, Seq(..), Seq(e, f), _) => e.seq(&f.seq(r)),
            (SkipSeq, Seq(..), Skip, _) => r.clone(),
            (SeqSkip, Seq(..), _, Skip) => l.clone(),
            (FailSeq, Seq(..), Fail, _) | (SeqFail, Seq(..), _, Fail) => Term::fail(),
            (AmpSeq, Seq(..), Amp(e, f), _) => e.seq(r).amp(&f.seq(r)),
            (ChoiceSeq, Seq(..), Choice(w, e, f), _) => e.seq(r).choice(w, &f.seq(r)),
            (ChoiceAmp, Amp(..), Choice(w, e, f), _) => e.amp(r).choice(w, &f.amp(r)),
            (ActionAmp, Seq(..), Action(_), Amp(e, f)) | (TestAmp, Seq(..), Test(_), Amp(e, f)) => {
                l.seq(e).amp(&l.seq(f))
            }
            (ActionChoice, Seq(..), Action(_), Choice(w, e, f))
            | (TestChoice, Seq(..), Test(_), Choice(w, e, f)) => l.seq(e).choice(w, &l.seq(f)),
            (TestSeq, Seq(..), Test(c), Test(d)) => Term::test(&c.and(d)),
            (TestCases, Amp(..), Test(c), Test(d)) if c.meaning().not() == *d.meaning() => {
                Term::skip()
            }
            _ => return None,
        })
    }

    /// The axiom that moves the `;` at the top of `term` inwards or takes it away (section 6.2 of the paper).
    pub fn sequencing(term: &Term) -> Option<Self> {
        let Seq(first, _) = term.node() else {
            return None;
        };
        match first.node() {
            Skip => Some(SkipSeq),
            Fail => Some(FailSeq),
            Seq(..) => Some(SeqAssoc),
            Amp(..) => Some(AmpSeq),
            Choice(..) => Some(ChoiceSeq),
            _ => None,
        }
    }

    /// The axiom that gives a fixpoint its first step.
    pub fn opening(fixpoint: &Term) -> Self {
        match fixpoint.node() {
            Rec(system, index) if system.is_silent_from(*index) => Silent,
            _ => Unfold,
        }
    }

    /// `fixpoint` after one step of [`Self::opening`]. It must be closed and well-formed.
    pub fn opened(fixpoint: &Term) -> Option<Term> {
        Self::opening(fixpoint).rewrite(fixpoint)
    }

    /// `term` after one step of [`Self::sequencing`].
    pub fn sequenced(term: &Term) -> Option<Term> {
        Self::sequencing(term)?.rewrite(term)
    }
}
