//! The shapes of the axioms, as terms whose names stand for anything of their kind.

use crate::base::Name;
use crate::kernel::Axiom::{self, *};
use crate::term::{Condition, Connective, Node, Term};
use crate::weight::{Param, Probability, Range};

/// The left side of `axiom`, and the right side if it is worth matching too. That of `e & fail = e` is not, since it
/// fits every term, and that of `amp_comm` would find nothing new.
///
/// For `unfold` and `silent` the left side is a lone `expr`, though only a fixpoint will do.
pub fn sides(axiom: Axiom) -> (Term, Option<Term>) {
    let [e, f, g] = ["e", "f", "g"].map(|name| {
        let name = Name::new(name);
        Term::new(Node::Expr {
            name,
            productive: false,
        })
    });
    let [c, d] =
        ["c", "d"].map(|name| Term::test(&Condition::new(Connective::Test(Name::new(name)))));
    let [r, s] = ["r", "s"].map(|name| {
        let weight = Param::new(Name::new(name), Range::default()).weight();
        Probability::new(weight).expect("a parameter in (0, 1) is a probability")
    });
    let a = Term::new(Node::Action(Name::new("a")));
    let (both, either) = (e.amp(&f), e.choice(&r, &f));
    let after = |first: &Term, pair: &Term| {
        let spread = pair.with_operands(&first.seq(&e), &first.seq(&f));
        (first.seq(pair), Some(spread))
    };
    let before = |pair: &Term| {
        (
            pair.seq(&g),
            Some(pair.with_operands(&e.seq(&g), &f.seq(&g))),
        )
    };
    match axiom {
        AmpComm => (both, None),
        AmpAssoc => (e.amp(&f.amp(&g)), Some(both.amp(&g))),
        AmpUnit => (e.amp(&Term::fail()), None),
        ChoiceComm | ChoiceOne => (either, None),
        ChoiceAssoc => (either.choice(&s, &g), Some(e.choice(&r, &f.choice(&s, &g)))),
        ChoiceIdem => (e.choice(&r, &e), None),
        SeqAssoc => (e.seq(&f).seq(&g), Some(e.seq(&f.seq(&g)))),
        SkipSeq => (Term::skip().seq(&e), None),
        SeqSkip => (e.seq(&Term::skip()), None),
        FailSeq => (Term::fail().seq(&e), None),
        SeqFail => (e.seq(&Term::fail()), None),
        AmpSeq => before(&both),
        ChoiceSeq => before(&either),
        ChoiceAmp => (either.amp(&g), Some(e.amp(&g).choice(&r, &f.amp(&g)))),
        ActionAmp => after(&a, &both),
        ActionChoice => after(&a, &either),
        Unfold | Silent => (e, None),
        TestTrue | TestFalse => (c, None),
        TestSeq => (c.seq(&d), None),
        TestCases => (c.amp(&d), None),
        TestAmp => after(&c, &both),
        TestChoice => after(&c, &either),
    }
}
