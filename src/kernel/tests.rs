//! For each rule, a table of accepted and rejected uses. The kernel is private, so these tests live here.

mod bisimulation;
mod loops;
mod stores;

use super::Axiom::*;
use super::*;
use crate::base::Name;
use crate::claim::Meaning;
use crate::syntax::{Notation, Source};
use crate::term::{Condition, Equation, Node, Substitution, System, Term, binding, replace};
use crate::theory::question::Asker;
use crate::theory::{File, Files, Loader, Options, Theory};
use crate::weight::{Field, Param, Weight};

const DECLARATIONS: &str = "
    action a, b, c, d   param r, s   param q in [0, 1]   param h in (0, 1/2]   dist p1, p2, p3
    test t, w   expr e, f, g   expr u, v : productive   action out   var x, y : 0..3";

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &str, path: &str) -> Result<File, crate::theory::ReadError> {
        unreachable!("the declarations import {path}")
    }
}

thread_local! {
    static THEORY: Theory = {
        let mut loader = Loader::new(&NoFiles, Options::default());
        let mut theory = Theory::new(loader.options.clone());
        assert!(theory.read(&Source::new("", DECLARATIONS).into(), &mut loader).is_empty());
        theory
    };
}

fn term(text: &str) -> Term {
    THEORY
        .with(|theory| Asker::new(theory).term(text))
        .unwrap_or_else(|problem| panic!("{text}: {}", problem.message()))
}

fn equation(text: &str) -> Equation {
    let (left, right) = text.split_once(" == ").unwrap();
    Equation {
        left: term(left),
        right: term(right),
    }
}

fn assume(text: &str) -> Theorem {
    Theorem::assume(&equation(text)).unwrap()
}

fn condition(text: &str) -> Condition {
    term(&format!("assert({text})"))
        .guarded()
        .unwrap()
        .0
        .clone()
}

fn param(name: &str) -> Param {
    THEORY.with(|theory| match &theory.scope.names[&Name::new(name)].value {
        Meaning::Param(param) => param.clone(),
        _ => unreachable!(),
    })
}

fn system(text: &str) -> System {
    let fixpoint = term(text);
    let Node::Rec(system, _) = fixpoint.node() else {
        unreachable!()
    };
    system.clone()
}

fn proved_by_invariant() -> Theorem {
    Theorem::invariant(&equation("a & b == b & a"), &[]).unwrap()
}

/// Terms that the parser would never make.
fn ill_formed() -> [Term; 4] {
    let (x, a) = (Term::var(0), term("a"));
    [
        x.clone(),
        Term::fix(x.amp(&a)),
        Term::fix(a.seq(&x).seq(&a)),
        system("a*").component(1),
    ]
}

const AXIOMS: &[(Axiom, &[&str], &[&str])] = &[
    (
        AmpComm,
        &["e & f == f & e", "a & b & c == (b & c) & a"],
        &["e;f", "e +[r] f", "e"],
    ),
    (
        AmpAssoc,
        &["e & (f & g) == (e & f) & g"],
        &["(e & f) & g", "e & (f +[r] g)", "e;(f & g)"],
    ),
    (
        AmpUnit,
        &["e & fail == e"],
        &["fail & e", "e & skip", "e;fail", "e +[r] fail"],
    ),
    (
        ChoiceComm,
        &["e +[r] f == f +[1-r] e", "a +[0] b == b +[1] a"],
        &["e & f"],
    ),
    (
        ChoiceAssoc,
        &[
            "(e +[r] f) +[s] g == e +[r*s] f +[(s-r*s)/(1-r*s)] g",
            "(a +[1] b) +[1/2] c == a +[1/2] b +[0] c",
        ],
        &[
            "(e +[1] f) +[1] g",
            "e +[r] f +[s] g",
            "(e & f) +[s] g",
            "(e +[r] f) & g",
        ],
    ),
    (
        ChoiceOne,
        &["e +[1] f == e"],
        &["e +[0] f", "e +[q] f", "e +[0.999] f", "e & f"],
    ),
    (
        ChoiceIdem,
        &["e +[r] e == e"],
        &["e +[r] f", "e & e", "e;e"],
    ),
    (
        SeqAssoc,
        &["(e;f);g == e;f;g"],
        &["e;f;g", "(e & f);g", "e;f & g"],
    ),
    (SkipSeq, &["skip;e == e"], &["e;skip", "skip & e", "t;e"]),
    (SeqSkip, &["e;skip == e"], &["skip;e", "e & skip", "e;t"]),
    (FailSeq, &["fail;e == fail"], &["e;fail", "fail & e"]),
    (SeqFail, &["e;fail == fail"], &["fail;e", "e & fail"]),
    (
        AmpSeq,
        &["(e & f);g == e;g & f;g"],
        &["g;(e & f)", "(e +[r] f);g", "(e & f) & g"],
    ),
    (
        ChoiceSeq,
        &["(e +[r] f);g == e;g +[r] f;g"],
        &["g;(e +[r] f)", "(e & f);g", "(e +[r] f) & g"],
    ),
    (
        ChoiceAmp,
        &["(e +[r] f) & g == e & g +[r] f & g"],
        &["g & (e +[r] f)", "(e & f) +[r] g", "(e +[r] f);g"],
    ),
    (
        ActionAmp,
        &["a;(e & f) == a;e & a;f"],
        &[
            "g;(e & f)",
            "u;(e & f)",
            "(a +[r] b);(e & f)",
            "(a;b);(e & f)",
            "t;(e & f)",
            "a;(e +[r] f)",
        ],
    ),
    (
        ActionChoice,
        &["a;(e +[r] f) == a;e +[r] a;f"],
        &[
            "g;(e +[r] f)",
            "u;(e +[r] f)",
            "(a & b);(e +[r] f)",
            "(2 skip);(e +[r] f)",
            "t;(e +[r] f)",
            "a;(e & f)",
        ],
    ),
    (
        Unfold,
        &[
            "u* == skip & u;u*",
            "fix x. a;(fix y. b;x & c;y) == a;(fix y. b;(fix x. a;(fix y. b;x & c;y)) & c;y)",
            "rec { x = a;y, y = b;x }.y == b;rec { x = a;y, y = b;x }",
        ],
        &["a", "a*;b"],
    ),
    (
        Silent,
        &[
            "fix x. x == fail",
            "fix x. x & x == fail",
            "fix x. x +[1] a == fail",
            "fix x. a +[1] x == a",
            "fix x. x +[r] e == e",
            "fix x. a +[1/2] (b +[1/2] x) == a +[2/3] b",
            "fix x. (a +[1/2] x) +[1/2] (a +[1/2] fail) == a +[1/3] (a +[1/2] fail)",
            "rec { x = y +[1/2] a, y = b +[1/2] x } == a +[2/3] b",
            "rec { x = y +[1/2] a, y = y +[1] x } == fail +[1/2] a",
            "fix x. a +[1/2] (fix y. y +[s] (b +[1/2] x)) == a +[2/3] b",
            "fix x. b +[1/2] (a +[0] x) == b",
            "fix x. (a +[1/2] x) +[1/2] (b +[1/2] (a +[1/2] x)) == a +[3/5] b",
            "fix x. if t then x +[1/2] a else (x +[1/3] a) == a",
            "while t do skip == !t",
            "fix x. t;x +[1/2] a == t;a & !t;(fail +[1/2] a)",
            "fix x. !t;a & t;x == !t;(!t;a)",
            "fix x. t;(!t;x & a) == t;a",
            "fix x. t;e;!t;x +[r] x == t;(e;!t;(fix x. t;e;!t;x +[r] x))",
            "fix x. (t;x & !t;a) & !t;b == !t;(!t;a & !t;b) & t;!t;b",
        ],
        &[
            "a*",
            "fix x. a;x +[r] b",
            "a;(fix x. x)",
            "fix x. a;x +[r] (fix y. y)",
        ],
    ),
    (
        TestTrue,
        &["true == skip", "assert(t or !t) == skip"],
        &["t", "false", "skip"],
    ),
    (
        TestFalse,
        &["false == fail", "assert(t and !t) == fail"],
        &["t", "true", "fail"],
    ),
    (
        TestSeq,
        &["t;!w == assert(t and !w)"],
        &["t;a", "a;t", "t & w"],
    ),
    (
        TestCases,
        &["t & !t == skip", "!(t or w) & assert(w or t) == skip"],
        &["t & t", "t & !w", "t & true", "t;!t"],
    ),
    (
        TestAmp,
        &["t;(e & f) == t;e & t;f"],
        &["e;(e & f)", "(t & w);(e & f)", "t;(e +[r] f)"],
    ),
    (
        TestChoice,
        &["t;(e +[r] f) == t;e +[r] t;f"],
        &["(t & w);(e +[r] f)", "t;(e & f)"],
    ),
];

#[test]
fn axioms() {
    assert!(
        AXIOMS
            .iter()
            .map(|row| row.0)
            .eq(Axiom::TABLE.map(|row| row.0))
    );
    for &(axiom, accepted, rejected) in AXIOMS {
        for instance in accepted.iter().map(|text| equation(text)) {
            let theorem = Theorem::axiom(axiom, &instance.left).unwrap();
            assert_eq!(
                (theorem.equation(), theorem.hypotheses(), theorem.grade()),
                (&instance, &[][..], Grade::Axioms),
                "{axiom:?} gives {}",
                Notation::default().term(&theorem.equation().right)
            );
        }
        for &text in rejected {
            let expected = match text {
                "(e +[1] f) +[1] g" => Error::CertainChoice(term(text)),
                _ => Error::NoMatch(axiom.name(), term(text)),
            };
            assert_eq!(
                Theorem::axiom(axiom, &term(text)).unwrap_err(),
                expected,
                "{axiom:?} on {text}"
            );
        }
    }
    assert_eq!(
        (AmpComm.name(), TestChoice.name()),
        ("amp_comm", "test_choice")
    );
}

#[test]
fn no_rule_takes_an_ill_formed_term() {
    for bad in ill_formed() {
        let (refused, sides) = (
            Error::IllFormed(bad.clone()),
            Equation::new(&term("a"), &bad),
        );
        assert_eq!(Theorem::reflexivity(&bad).unwrap_err(), refused);
        assert_eq!(Theorem::assume(&sides).unwrap_err(), refused);
        assert_eq!(Theorem::assume(&sides.flipped()).unwrap_err(), refused);
        assert_eq!(Theorem::invariant(&sides, &[]).unwrap_err(), refused);
        assert_eq!(
            Theorem::invariant(&equation("a == a"), &[sides]).unwrap_err(),
            refused
        );
        // The result would be well-formed, so only the check on the way in can refuse this.
        assert!(matches!(
            Theorem::axiom(SeqFail, &bad.seq(&Term::fail())),
            Err(Error::IllFormed(_))
        ));
        let instance = Substitution {
            terms: [(term("e"), bad)].into(),
            ..Substitution::default()
        };
        assert_eq!(
            assume("a == a").instantiate(&instance).unwrap_err(),
            refused
        );
    }
}

#[test]
fn equality() {
    let (first, second) = (assume("a == b"), assume("b == c"));
    assert_eq!(
        *Theorem::reflexivity(&term("e")).unwrap().equation(),
        equation("e == e")
    );
    assert_eq!(*first.clone().symmetry().equation(), equation("b == a"));
    let both = first.clone().transitivity(second.clone()).unwrap();
    assert_eq!(
        (both.equation(), both.hypotheses()),
        (
            &equation("a == c"),
            &[equation("a == b"), equation("b == c")][..]
        )
    );
    assert_eq!(
        second.transitivity(first.clone()).unwrap_err(),
        Error::Mismatch {
            found: term("a"),
            needed: term("c")
        }
    );
    assert_eq!(
        first
            .clone()
            .transitivity(first.symmetry())
            .unwrap()
            .hypotheses(),
        [equation("a == b")]
    );
}

#[test]
fn congruence() {
    let (first, second) = (assume("a == b"), assume("c == d"));
    for text in ["a & c == b & d", "a;c == b;d", "a +[r] c == b +[r] d"] {
        let theorem = Theorem::congruence(&equation(text).left, &first, &second).unwrap();
        assert_eq!(
            (theorem.equation(), theorem.hypotheses().len()),
            (&equation(text), 2)
        );
    }
    for text in ["c & a", "a & a", "c & c"] {
        assert!(
            matches!(
                Theorem::congruence(&term(text), &first, &second),
                Err(Error::Mismatch { .. })
            ),
            "{text}"
        );
    }
    assert!(Theorem::congruence(&term("a*"), &first, &second).is_err());
}

#[test]
fn boolean_algebra() {
    for (c, d) in [
        ("!(t or w)", "!t and !w"),
        ("t", "!!t"),
        ("t or t and w", "t"),
        ("t or !t", "true"),
    ] {
        let theorem = Theorem::boolean(&condition(c), &condition(d)).unwrap();
        assert_eq!(
            *theorem.equation(),
            equation(&format!("assert({c}) == assert({d})"))
        );
    }
    for (c, d) in [("t", "w"), ("t or w", "t and w"), ("t", "true")] {
        assert!(matches!(
            Theorem::boolean(&condition(c), &condition(d)),
            Err(Error::NotEquivalent(..))
        ));
    }
}

#[test]
fn unique() {
    let premises = [assume("e == a;f"), assume("f == b;e & c")];
    let [first, second] = premises.each_ref();
    let pair = system("rec { x = a;y, y = b;x & c }");
    let solved = Theorem::unique(&pair, &[first, second], &[]).unwrap();
    assert_eq!(
        *solved[0].equation(),
        equation("e == rec { x = a;y, y = b;x & c }")
    );
    assert_eq!(
        *solved[1].equation(),
        equation("f == rec { x = a;y, y = b;x & c }.y")
    );
    assert!(solved.iter().all(|theorem| theorem.hypotheses().len() == 2));
    assert!(matches!(
        Theorem::unique(&pair, &[second, first], &[]),
        Err(Error::Mismatch { .. })
    ));
    assert!(matches!(
        Theorem::unique(&pair, &[first, &assume("f == b;f & c")], &[]),
        Err(Error::Mismatch { .. })
    ));
    assert_eq!(
        Theorem::unique(&pair, &[first], &[]).unwrap_err(),
        Error::Premises {
            found: 1,
            needed: 2
        }
    );
}

/// `x = x & fail` has every term as a solution, so `unique` on it would prove anything.
#[test]
fn unique_needs_a_guard() {
    let (x, fail) = (Term::var(0), Term::fail());
    let padded = Theorem::axiom(AmpUnit, &term("a & fail"))
        .unwrap()
        .symmetry();
    assert!(matches!(
        Theorem::unique(&System::new(vec![x.amp(&fail)]), &[&padded], &[]),
        Err(Error::Stuck(..))
    ));
    for (guard, accepted) in [
        ("e", false),
        ("t", false),
        ("(a +[1] skip)", true),
        ("(a +[0] skip)", false),
        ("a*", false),
        ("u", true),
        ("fail", true),
    ] {
        let result = Theorem::unique(
            &System::new(vec![term(guard).seq(&x)]),
            &[&assume(&format!("g == {guard};g"))],
            &[],
        );
        assert_eq!(result.is_ok(), accepted, "{guard}");
    }
}

#[test]
fn hypotheses_are_discharged_only_by_their_proofs() {
    let both = assume("a & b == b & a")
        .transitivity(assume("b & a == c"))
        .unwrap();
    let rest = both.discharge(&Theorem::axiom(AmpComm, &term("a & b")).unwrap());
    assert_eq!(
        (rest.equation(), rest.hypotheses()),
        (both.equation(), &[equation("b & a == c")][..])
    );
    assert_eq!(
        both.discharge(&Theorem::axiom(AmpComm, &term("b & a")).unwrap())
            .hypotheses()
            .len(),
        2
    );
    assert_eq!(
        rest.discharge(&assume("b & a == c")).hypotheses(),
        [equation("b & a == c")]
    );
}

#[test]
fn the_grade_is_inherited() {
    let (invariant, start) = (
        proved_by_invariant(),
        Theorem::reflexivity(&term("a & b")).unwrap(),
    );
    let looped = assume("a & b == c;(a & b)").discharge(&invariant);
    let derived = [
        invariant.clone().symmetry(),
        start.clone().transitivity(invariant.clone()).unwrap(),
        invariant
            .clone()
            .transitivity(Theorem::reflexivity(&term("b & a")).unwrap())
            .unwrap(),
        Theorem::congruence(&term("(a & b);(a & b)"), &start, &invariant).unwrap(),
        invariant.instantiate(&Substitution::default()).unwrap(),
        invariant.discharge(&start),
        Theorem::unique(&system("fix x. c;x"), &[&looped], &[])
            .unwrap()
            .remove(0),
    ];
    assert!(
        derived
            .iter()
            .all(|theorem| theorem.grade() == Grade::Invariant)
    );
}

#[test]
fn instances_of_names() {
    let put = |name: &str, value: &str| {
        let substitution = Substitution {
            terms: [(term(name), term(value))].into(),
            ..Substitution::default()
        };
        assume(&format!("{name};b == b")).instantiate(&substitution)
    };
    for (name, value) in [
        ("a", "c"),
        ("e", "skip"),
        ("e", "a*"),
        ("u", "a +[r] fail"),
        ("u", "v"),
        ("u", "t;a"),
    ] {
        let (instance, expected) = (
            put(name, value).unwrap(),
            equation(&format!("({value});b == b")),
        );
        assert_eq!(
            (instance.equation(), instance.hypotheses()),
            (&expected, &[expected.clone()][..])
        );
    }
    for (name, value) in [
        ("a", "a & c"),
        ("a", "u"),
        ("a", "t"),
        ("u", "e"),
        ("u", "a +[1] skip"),
        ("u", "t"),
        ("skip", "a"),
    ] {
        assert_eq!(
            put(name, value).unwrap_err(),
            Error::BadInstance {
                name: term(name),
                value: term(value)
            }
        );
    }
    let tests = Substitution {
        tests: [(Name::new("t"), condition("t or w"))].into(),
        ..Substitution::default()
    };
    assert_eq!(
        *assume("!t == a").instantiate(&tests).unwrap().equation(),
        equation("!(t or w) == a")
    );
}

#[test]
fn instances_of_parameters() {
    let fraction = |n: i64, d: i64| Weight::from(n).over(&d.into()).unwrap();
    let put = |theorem: &Theorem, values: &[(&str, Weight)]| {
        let params = values
            .iter()
            .map(|(name, value)| (param(name), value.clone()))
            .collect();
        theorem.instantiate(&Substitution {
            params,
            ..Substitution::default()
        })
    };
    let coins = assume("a +[r] b +[q] c == a +[2h] b +[p1] c +[p2] d");
    let [r, q] = ["r", "q"].map(|name| param(name).weight());
    let instance = put(
        &coins,
        &[
            ("r", r.times(&r)),
            ("q", 1.into()),
            ("h", fraction(1, 2)),
            ("p1", fraction(1, 2)),
            ("p2", fraction(1, 4)),
        ],
    );
    assert_eq!(
        *instance.unwrap().equation(),
        equation("a +[r^2] b +[1] c == a +[1] b +[1/2] c +[1/4] d")
    );
    for (name, value) in [
        ("r", 1.into()),
        ("r", 0.into()),
        ("r", q),
        ("q", 2.into()),
        ("h", r),
        ("p1", fraction(1, 2)),
    ] {
        assert_eq!(
            put(&coins, &[(name, value)]).unwrap_err(),
            Error::OutsideRange(param(name))
        );
    }
    // Skew associativity makes the weight q(1-k)/(1-qk), which is 0/0 where both are 1.
    let k = Param::new(Name::new("k"), param("q").range().clone());
    let inner = term("a").choice(
        &crate::weight::Probability::new(k.weight()).unwrap(),
        &term("b"),
    );
    let Node::Choice(outer, ..) = term("a +[q] b").node().clone() else {
        unreachable!()
    };
    let skewed = Theorem::axiom(ChoiceAssoc, &inner.choice(&outer, &term("c"))).unwrap();
    let corner = Substitution {
        params: [(k, 1.into()), (param("q"), 1.into())].into(),
        ..Substitution::default()
    };
    assert_eq!(skewed.instantiate(&corner).unwrap_err(), Error::BadWeight);
}

#[test]
fn invariants() {
    const GEOMETRIC: &str = "fix x. skip +[1/2] a;x";
    let commute = "(2a)*;(3a)* == (3a)*;(2a)*";
    let (twice, rolled) = ("a* == (a;a)*;(skip & a)", "a;(b +[r] c) == a;b +[r] a;c");
    let branching = "fix x. skip +[1/2] a;2x == fix y. skip +[1/2] (a;y & a;y)";
    let (looped, loops) = (
        "while t do a == while !!t do (a;skip)",
        "fix x. a;x & b;x == fail",
    );
    let coin = "(2a)*;(3a)*;(b +[r] c) == (3a)*;(2a)*;(b +[r] c)";
    let both = "a;(c;skip & d) & b;(c;skip) +[r] fail == a;(c & d) & b;c +[r] fail";
    let pair = "a;(c;skip & d) +[r] b == a;(c & d;skip) +[r] b";
    let one_case = "(!t;a & b) & t;a == b & t;(a & fail)";
    let padded = format!("{GEOMETRIC} == ({GEOMETRIC});(skip +[1/3] skip)");
    let cases: &[(&str, &[&str], Result<(), Error>)] = &[
        (
            commute,
            &[commute, "(2a)*;(3a)* & 2 (2a)* == 3 (3a)*"],
            Ok(()),
        ),
        (
            commute,
            &[commute, "(2a)*;(3a)* & 3 (2a)* == 3 (3a)*"],
            Err(Error::NotPreserved(0)),
        ),
        (commute, &[commute], Err(Error::NotPreserved(0))),
        (commute, &["a == a", commute], Err(Error::NotPreserved(1))),
        (commute, &[], Err(Error::NotImplied)),
        (
            twice,
            &[
                twice,
                "skip & a;(a;a)*;(skip & a) == a*",
                "a;(a;a)*;(skip & a) == a;a*",
            ],
            Ok(()),
        ),
        (rolled, &[rolled], Ok(())),
        (
            "a;(b +[r] c) == a;b +[s] a;c",
            &["a;(b +[r] c) == a;b +[s] a;c"],
            Err(Error::NotPreserved(0)),
        ),
        (branching, &[branching], Ok(())),
        (&padded, &[&padded], Ok(())),
        (loops, &[loops], Ok(())),
        (
            looped,
            &[looped, "skip;(while !!t do (a;skip)) == while t do a"],
            Ok(()),
        ),
        ("t;a & !t;a == a", &["t;a & !t;a == a"], Ok(())),
        (
            "t;(a +[r] b) & !t;c == (t;a & !t;c) +[r] (t;b & !t;c)",
            &["t;(a +[r] b) & !t;c == (t;a & !t;c) +[r] (t;b & !t;c)"],
            Ok(()),
        ),
        (
            "(t;a & w;b) & skip;c == w;b & t;a & c",
            &["(t;a & w;b) & skip;c == w;b & t;a & c"],
            Ok(()),
        ),
        (
            "a;e == a;e;skip",
            &["a;e == a;e;skip"],
            Err(Error::NotPreserved(0)),
        ),
        (
            "a;(e & f) == a;f & a;e",
            &["a;(e & f) == a;f & a;e"],
            Ok(()),
        ),
        (
            coin,
            &[
                coin,
                "(2a)*;(3a)*;(b +[r] c) & 2((2a)*;(b +[r] c)) == 3((3a)*;(b +[r] c))",
            ],
            Ok(()),
        ),
        ("fail;a == fail", &[], Ok(())),
        (
            "t;fail & fail;a == fail",
            &["t;fail & fail;a == fail"],
            Ok(()),
        ),
        (
            both,
            &[
                both,
                "c;skip & d == c & d",
                "c;skip & 2d == c & 2d",
                "c;skip == c",
            ],
            Ok(()),
        ),
        (pair, &[pair, "c;skip & d == c & d;skip"], Ok(())),
        // Each of these is false, and its own equation must not prove it.
        (
            "a +[r] b == a +[s] b",
            &["a +[r] b == a +[s] b"],
            Err(Error::NotPreserved(0)),
        ),
        ("t;a == w;a", &["t;a == w;a"], Err(Error::NotPreserved(0))),
        (
            "t;a == a;t",
            &["t;a == a;t", "t == skip"],
            Err(Error::NotPreserved(0)),
        ),
        (
            "t & w == assert(t or w)",
            &["t & w == assert(t or w)"],
            Err(Error::NotPreserved(0)),
        ),
        (one_case, &[one_case], Err(Error::NotPreserved(0))),
        ("a == b", &["a == b"], Err(Error::NotPreserved(0))),
        (
            "a;b == a;c",
            &["a;b == a;c", "b == c"],
            Err(Error::NotPreserved(1)),
        ),
        ("e == f", &["e == f"], Err(Error::NotPreserved(0))),
        ("e;a == e;b", &["e;a == e;b"], Err(Error::NotPreserved(0))),
        (
            "skip == fail",
            &["skip == fail"],
            Err(Error::NotPreserved(0)),
        ),
        (
            "2a +[1/2] fail == a",
            &["2a +[1/2] fail == a"],
            Err(Error::NotPreserved(0)),
        ),
        (
            "2a == a",
            &["2a == a", "2 skip == skip"],
            Err(Error::NotPreserved(1)),
        ),
        ("a*;b == a*", &["a*;b == a*"], Err(Error::NotPreserved(0))),
    ];
    for (goal, certificate, expected) in cases {
        let result = Theorem::invariant(
            &equation(goal),
            &certificate
                .iter()
                .map(|text| equation(text))
                .collect::<Vec<_>>(),
        );
        let result = result.map(|theorem| {
            assert_eq!(
                (theorem.equation(), theorem.grade()),
                (&equation(goal), Grade::Invariant)
            )
        });
        assert_eq!(result, *expected, "{goal} by {certificate:?}");
    }
}

/// Recorded certificates depend on which terms are states, and on their order.
#[test]
fn states_are_numbered_breadth_first() {
    let goal = equation("a;(b;c +[r] fail) & t;d == (if t then a else b);c");
    let states = States::of(&goal, Reading::Generating);
    let expected = [
        "a;(b;c +[r] fail)",
        "t;d",
        "(t;a);c & (!t;b);c",
        "b;c",
        "skip",
        "c",
    ];
    assert_eq!(states.terms(), expected.map(term));
    assert_eq!(
        (states.label(0), states.reading()),
        (&term("a"), Reading::Generating)
    );
}
