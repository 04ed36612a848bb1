//! The rules for silent loops and for progress under hypotheses.

use super::*;

/// A system whose one body is `text`, with the variable in place of `g`. It may be ill-formed.
fn loop_on_g(text: &str) -> System {
    System::new(vec![binding(&[term("g")])(&term(text))])
}

/// `g = fix x. text[x/g]` from the hypothesis `g = text`, and from these `failures`.
fn solve_for_g(text: &str, failures: &[&str]) -> Result<Theorem, Error> {
    let failures: Vec<_> = failures.iter().map(|text| assume(text)).collect();
    let premise = assume(&format!("g == {text}"));
    let mut solved = Theorem::unique(&loop_on_g(text), &[&premise], &Vec::from_iter(&failures))?;
    Ok(solved.remove(0))
}

#[test]
fn which_silent_cycles_are_well_formed() {
    let allowed = [
        "g",
        "g & g",
        "g & fail",
        "g +[r] a",
        "g +[h] a",
        "g +[1] a",
        "a +[1] (g & b)",
        "g +[r] (a & b)",
        "g +[r] (a +[q] b)",
        "if t then g else a",
        "t;g & !t;(a +[q] b)",
        "g +[r] e",
        "u;g & a",
        "t;(!t;g & a)",
        "(while t do a);g",
    ];
    let forbidden = [
        "g & a",
        "a & g",
        "g & skip",
        "g & e",
        "g & a;fail",
        "(g & g) +[r] a",
        "t;g & w;a",
        "(t;g +[r] b) & a",
        "a*;g",
        "e;g +[r] a",
        "g +[q] a",
        "a +[q] g",
        "g +[2h] a",
        "g +[4r(1-r)] a",
        "a;(fix y. y & g) & b",
        "fail;(fix y. y & a;g)",
        "rec { y = a;z, z = z & b;g }",
        "rec { y = a;g, z = z & b;g }",
    ];
    for (texts, expected) in [(&allowed[..], true), (&forbidden, false)] {
        for text in texts {
            // The parser would refuse the inner loops, so their guard is taken out afterwards.
            let guarded = text.replace("y &", "d;y &").replace("z &", "d;z &");
            let mut unguard = replace(|part, _| (*part == term("d")).then(Term::skip));
            let body = unguard(&loop_on_g(&guarded).component(0));
            assert_eq!(body.is_well_formed(), expected, "{text}");
        }
    }
}

#[test]
fn a_stuck_variable_must_be_shown_to_fail() {
    let stuck_in = |text: &str, failures: &[&str]| match solve_for_g(text, failures) {
        Ok(_) => None,
        Err(Error::Stuck(case, _)) => Some(case.meaning().clone()),
        Err(other) => panic!("{text}: {other}"),
    };
    let table = [
        ("g +[r] a", None),
        ("g +[r] fail", None),
        ("g +[r] (fix y. y)", None),
        ("t;g +[r] a", None),
        ("a +[1] g", None),
        ("g", Some("true")),
        ("g +[1] a", Some("true")),
        ("a +[0] g", Some("true")),
        ("g & fail", Some("true")),
        ("fail & g", Some("true")),
        ("(g & g) +[2/3] fail", Some("true")),
        ("t;g", Some("t")),
        ("x := 0;g", Some("true")),
        ("if t then g else a", Some("t")),
        (
            "(if t then g else a) +[r] (if w then g else b)",
            Some("t and w"),
        ),
    ];
    for (text, case) in table {
        let expected = case.map(|case| condition(case).meaning().clone());
        assert_eq!(stuck_in(text, &[]), expected, "{text}");
    }
    let two = stuck_cases(&system("rec { y = a +[r] z, z = z & z }"));
    assert!(two[0].is(false) && two[1].is(true));
    let text = "if t then g else a";
    for (failure, accepted) in [
        ("t;g == fail", true),
        ("assert(t or w);g == fail", true),
        ("assert(t and w);g == fail", false),
        ("!t;g == fail", false),
        ("t;f == fail", false),
        ("t;g == a", false),
        ("g == fail", false),
    ] {
        assert_eq!(stuck_in(text, &[failure]).is_none(), accepted, "{failure}");
    }
    let solved = solve_for_g(text, &["t;g == fail"]).unwrap();
    assert_eq!(solved.hypotheses().len(), 2);
    assert!(solved.uses(Extension::UniqueSilent) && !solved.uses(Extension::Silent));
    assert!(
        !solve_for_g("a;g", &[])
            .unwrap()
            .uses(Extension::UniqueSilent)
    );
}

#[test]
fn never() {
    let concluded = assume("(e;f);t == fail").never().unwrap();
    assert_eq!(*concluded.equation(), equation("e;f == (e;f);!t"));
    assert_eq!(concluded.hypotheses().len(), 1);
    assert!(concluded.uses(Extension::Never));
    for premise in [
        "e;t == skip",
        "fail == e;t",
        "e;a == fail",
        "t;e == fail",
        "e & t == fail",
    ] {
        assert!(assume(premise).never().is_err(), "{premise}");
    }
}

#[test]
fn under_fix() {
    let commuted = Theorem::axiom(ChoiceComm, &term("e +[r] a")).unwrap();
    let concluded = Theorem::under_fix(&[term("e")], &[&commuted])
        .unwrap()
        .remove(0);
    assert_eq!(
        *concluded.equation(),
        equation("fix x. x +[r] a == fix x. a +[1-r] x")
    );
    assert!(concluded.uses(Extension::UnderFix));
    let under = |unknown: &str, premise: &Theorem| Theorem::under_fix(&[term(unknown)], &[premise]);

    // From `X = a`, for one X, it would follow that `fix x. x = a`.
    assert_eq!(under("e", &assume("e == a")).unwrap_err(), Error::NotFresh);
    // What holds of every action, or of all that is productive, need not hold of the variable.
    let spread = Theorem::axiom(ActionAmp, &term("b;(a & u)")).unwrap();
    assert_eq!(under("a", &spread).unwrap_err(), Error::NotFresh);
    assert_eq!(under("u", &spread).unwrap_err(), Error::NotFresh);
    assert_eq!(under("t", &spread).unwrap_err(), Error::NotFresh);
    assert!(!under("e", &spread).unwrap()[0].uses(Extension::UnderFix));
    for bad in ["e & a", "e;a"] {
        let same = Theorem::reflexivity(&term(bad)).unwrap();
        assert!(
            matches!(under("e", &same), Err(Error::IllFormed(_))),
            "{bad}"
        );
    }
    assert!(Theorem::under_fix(&[], &[&spread]).is_err());
    let assumed = under("e", &assume("a == b")).unwrap().remove(0);
    assert!(assumed.hypotheses().len() == 1 && assumed.uses(Extension::UnderFix));
    let dropped = Theorem::axiom(ChoiceOne, &term("a +[1] e")).unwrap();
    assert!(under("e", &dropped).unwrap()[0].uses(Extension::UnderFix));
    assert!(under("e", &dropped.symmetry()).unwrap()[0].uses(Extension::UnderFix));
}

fn durations(entries: &[(&str, i64)]) -> Durations {
    let entry = |&(name, time): &(&str, i64)| (Name::new(name), time.into());
    Durations(entries.iter().map(entry).collect())
}

#[test]
fn durations_must_fit_the_hypotheses() {
    type Times = &'static [(&'static str, i64)];
    let table: [(&str, Times, bool); 14] = [
        ("a;b == b;a", &[], true),
        ("a;b == c", &[], false),
        ("a;b == c", &[("c", 2)], true),
        ("t;a == t", &[], false),
        ("t;a == t", &[("a", 0)], true),
        ("a;b == skip", &[("a", -1)], false),
        ("a & b;c == a", &[], false),
        ("a == a +[r] b;c", &[("c", 0)], true),
        ("a* == a*", &[], false),
        ("a*;b == b", &[("a", 0)], true),
        ("a & b;c;fail == a", &[], true),
        ("t;a*;!w == fail", &[], true),
        ("e;a == e", &[], true),
        ("(a;b);c == a;c", &[("a", 5)], false),
    ];
    for (hypothesis, times, fits) in table {
        let checked = durations(times).check(&[equation(hypothesis)]);
        assert_eq!(checked.is_ok(), fits, "{hypothesis} with {times:?}");
    }
}

#[test]
fn an_action_that_vanishes_guards_no_loop() {
    let table = [
        ("a;g", true),
        ("a;g & b", true),
        ("(a;g & a;g) +[1/4] b", true),
        ("if t then a;g else b", true),
        ("a;g +[q] b", true),
        ("a;e;g +[r] b", true),
        ("a;a*;g +[r] b", true),
        // The action may change the tests, to the case in which the loop does not leave.
        ("a;(if t then g else (g +[r] b))", true),
        ("t;a;!t;a;g", true),
        ("x := 0;a;g", true),
        ("a;b;g", false),
        ("b;g", false),
        ("a;u;g", false),
        ("a;g +[r] b", false),
        ("a;g +[r] fail", false),
        ("a;g +[r] (b & c)", false),
        ("(fix y. a;y & c);b;g", false),
        ("if t then (a;g +[r] b) else (c +[s] a;g)", false),
    ];
    let vanishing = durations(&[("a", 0)]);
    for (text, is_missing) in table {
        let missing = solve_for_g(text, &[])
            .unwrap()
            .check_progress(&vanishing)
            .unwrap();
        assert_eq!(
            Vec::from_iter(missing),
            Vec::from_iter(is_missing.then(|| Name::new("a"))),
            "{text}"
        );
    }
}

#[test]
fn a_loop_is_remembered_until_its_progress_is_shown() {
    let vanishing = durations(&[("a", 0)]);
    let is_missing = |theorem: &Theorem| {
        !theorem
            .clone()
            .check_progress(&vanishing)
            .unwrap()
            .is_empty()
    };
    let for_a = |names: &[&str]| Substitution {
        terms: names.iter().map(|name| (term(name), term("a"))).collect(),
        ..Substitution::default()
    };

    // A hypothesis with an `expr` leaves the question to its instances.
    for (body, guard) in [("u;g", "u"), ("b;g", "b")] {
        let mut lemma = solve_for_g(body, &[]).unwrap();
        assert!(
            lemma
                .check_progress(&Durations::default())
                .unwrap()
                .is_empty()
        );
        let instance = lemma.instantiate(&for_a(&[guard])).unwrap();
        assert!(!is_missing(&lemma) && is_missing(&instance));
        assert!(is_missing(
            &assume("c == g").transitivity(instance.clone()).unwrap()
        ));
        assert!(is_missing(&instance.discharge(&assume("g == a;g"))));
    }

    // Without one, the lemma holds of all programs.
    let premise = assume("c;d == b;c;d");
    let mut timed = Theorem::unique(&system("fix x. b;x"), &[&premise], &[])
        .unwrap()
        .remove(0);
    assert_eq!(
        timed.clone().check_progress(&Durations::default()),
        Err(Error::Durations)
    );
    assert!(
        !timed
            .check_progress(&durations(&[("b", 0)]))
            .unwrap()
            .is_empty()
    );
    assert!(is_missing(&timed.instantiate(&for_a(&["b"])).unwrap()));
    let premise = assume("c;fail == b;c;fail");
    let mut timed = Theorem::unique(&system("fix x. b;x"), &[&premise], &[])
        .unwrap()
        .remove(0);
    assert!(is_missing(&timed.instantiate(&for_a(&["b"])).unwrap()));
    assert!(
        timed
            .check_progress(&Durations::default())
            .unwrap()
            .is_empty()
    );
    assert!(!is_missing(&timed.instantiate(&for_a(&["b"])).unwrap()));

    // A proof that needs no hypothesis is one about words.
    let star = term("a*");
    let unfolded = Theorem::axiom(Unfold, &star).unwrap();
    let assumed = Theorem::assume(unfolded.equation()).unwrap();
    let solve = |premise| {
        Theorem::unique(&system("a*"), &[premise], &[])
            .unwrap()
            .remove(0)
    };
    assert!(is_missing(&solve(&assumed)) && !is_missing(&solve(&unfolded)));
    assert!(!is_missing(&solve(&assumed).discharge(&unfolded)));
}

/// The loop below needs progress for every X but `fail`, so no instance may excuse it.
#[test]
fn an_unknown_stays_arbitrary_in_the_loops_of_a_proof() {
    let assumed = assume("g == (a;g +[r] b) & f");
    let solved = solve_for_g("(a;g +[r] b) & f", &[]).unwrap();
    let instance = Substitution {
        terms: [(term("g"), term("fix x. (a;x +[r] b) & f"))].into(),
        ..Substitution::default()
    };
    let premise = assumed.instantiate(&instance).unwrap();
    let unfolded = Theorem::axiom(Unfold, &premise.equation().left).unwrap();
    let detour = assume("c == d").discharge(&unfolded);
    let looped = Theorem::congruence(
        &term("c;(fix x. (a;x +[r] b) & f)"),
        &detour,
        &solved.instantiate(&instance).unwrap(),
    );
    let looped = looped.unwrap().discharge(&unfolded);
    let bound = Theorem::under_fix(&[term("f")], &[&looped])
        .unwrap()
        .remove(0);
    let harmless = Substitution {
        terms: [(term("f"), Term::fail())].into(),
        ..Substitution::default()
    };
    let missing = |theorem: &Theorem| {
        let mut instance = theorem.instantiate(&harmless).unwrap();
        instance
            .check_progress(&durations(&[("a", 0)]))
            .unwrap()
            .len()
    };
    assert_eq!((missing(&looped), missing(&bound)), (0, 1));
}
