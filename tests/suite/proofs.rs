//! Proofs and counterexamples as users see them.

use insta::assert_snapshot;
use pka::{Options, Verdict};

use crate::support::{Folder, assert_holds, assert_replays, json, show, show_check};

const VON_NEUMANN: &str =
    "fix x. (c;x +[r] a) +[r] (b +[r] c;x) = (fix x. skip +[2r(1-r)] c;x);(a +[1/2] b)";

#[test]
fn each_kind_of_proof() {
    assert_snapshot!(show(&[
        &["prove", "a & b = b & a"],
        &["prove", VON_NEUMANN],
        &[
            "prove",
            "(a +[r] b) & (c +[s] skip) = choice(a & c: r*s, a & skip: r(1-s), b & c: (1-r)s, b & skip: (1-r)(1-s))"
        ],
        &[
            "prove",
            "(fix x. skip +[1/2] a;x);(fix x. skip +[1/3] a;x) = (fix x. skip +[1/3] a;x);(fix x. skip +[1/2] a;x)"
        ],
        &["prove", "(2a)*;(3a)* = (3a)*;(2a)*"],
        &["prove", "(2a)*;(3a)* = (3a)*;(2a)*", "--axioms-only"],
        &["prove", "a*;b = b;a* given h : a;b = b;a"],
        &["prove", "p;(while c do q) = p given h : p = p;!c"],
        &[
            "prove",
            "a;(b & c) = a;c & a;b",
            "--by",
            "algebra",
            "--expand",
            "--format",
            "pkp"
        ],
    ]));
}

#[test]
fn each_kind_of_counterexample() {
    let folder = Folder::with(&[("names.pkp", "expr e, f, g\nparam r")]);
    let commands: [&[&str]; 8] = [
        &["prove", "(a & b);(c +[1/2] d) = (a & b);c +[1/2] (a & b);d"],
        &[
            "prove",
            "e;(f +[r] g) = e;f +[r] e;g",
            "--load",
            "names.pkp",
        ],
        &["prove", "while s do a = while s do (a;a)"],
        &[
            "prove",
            "(a & b)^40;(c +[1/2] d) = (a & b)^40;(c +[500001/1000000] d)",
        ],
        &["prove", "(2a)^40;(c +[1/2] d) = (2a)^40;(c +[1/3] d)"],
        &[
            "prove",
            "(a +[1/2] b)^5;c = (a +[1/2] b)^5;(c +[r] d)",
            "--set",
            "r=0.9",
        ],
        &["prove", "a^5;b = a^5;c", "--depth", "4"],
        &["prove", "a +[r] b = b +[r] a", "--json"],
    ];
    assert_snapshot!(commands.map(|command| folder.show(command)).join("\n"));
}

#[test]
fn a_wrong_step_says_what_would_be_right() {
    assert_snapshot!(show_check(
        "theorem chain : (a +[1/2] b) +[1/2] c = c +[1/2] a +[1/2] b
proof
  = a +[1/4] b +[1/2] c  by choice_assoc
  = (b +[1/2] c) +[3/4] a  by amp_comm
  = c +[1/2] a +[1/2] b  by auto
qed
theorem two_at_once : a;(b & c) & d;(b & c) = a;b & a;c & d;b & d;c by action_amp
theorem certain : (a +[1] b) +[1] c = a by choice_assoc
theorem no_unfolding : a* = skip & a;a* by algebra
theorem premise : b = fix x. a;x by unique(algebra)
theorem list : a & b & c = c & b & a by amp_comm, seq_assoc
theorem unproved : a;(b & c) & d;(b & c) = a;b & a;c & d;b & d;c by two_at_once
",
        &["--quiet"]
    ));
}

#[test]
fn a_lemma_is_instantiated_only_within_its_declarations() {
    let lemmas = "expr e  expr u : productive  param r  param q in [0, 1/2]  test t
        theorem idle : u;skip = u
        theorem open : e +[r] e = e
        theorem half : e +[2q] fail = fail +[1-2q] e
        theorem guard : t;t;a = t;a
        theorem rate : e +[2r(1-r)] fail = fail +[1-2r(1-r)] e\n";
    let holds = |claim: &str| {
        pka::check(&format!("{lemmas}theorem x : {claim}"), &Options::default())
            .pop()
            .unwrap()
            .holds()
    };
    let accepted = [
        "(b & c);skip = b & c by idle",
        "fix x. c;(b;x +[1/3] b;x) = fix x. c;b;x by open",
        "b +[1/3] fail = fail +[2/3] b by half",
        "!(t or s);!(t or s);b = !(t or s);b by guard",
        "b +[4/9] fail = fail +[5/9] b by rate",
    ];
    let rejected = [
        "b*;skip = b* by idle",
        "b +[1] b = b by open",
        "t;t;(b & c) = t;(b & c) by guard",
        "b +[2/3] fail = fail +[1/3] b by rate",
    ];
    assert_eq!(
        (accepted.map(holds), rejected.map(holds)),
        ([true; 5], [false; 4])
    );
}

#[test]
fn each_verdict_says_what_it_rests_on() {
    let text = "theorem past : a*;b = b;a* given h : a;b = b;a
theorem same : a*;a = a;a* by past
theorem other : c*;d = d;c* given k : d;c = c;d by past
theorem cheat : c*;d = d;c* by past
theorem halved : a = b given h : a & a = b & b
theorem gap : a & b = b & a by sorry
theorem after_gap : c & d = d & c by gap
theorem counts : (2a)*;(3a)* = (3a)*;(2a)*
theorem after_counts : b;(2c)*;(3c)* = b;(3c)*;(2c)* by counts
";
    assert_snapshot!(
        [&[][..], &["--axioms-only", "--quiet"]]
            .map(|flags| show_check(text, flags))
            .join("\n")
    );
}

#[test]
fn no_search_fails_every_search() {
    for search in [
        "",
        "by auto",
        "by egraph",
        "by amp_comm, amp_assoc",
        "by invariant",
        "by unique",
    ] {
        let text = format!("theorem t : fix x. a;x & b = fix x. b & a;x {search}");
        assert_holds(&text, &Options::default());
        assert_eq!(
            pka::check(&text, &Options::default().no_search())[0].verdict(),
            Verdict::Error,
            "{search}"
        );
    }
}

#[test]
fn hypotheses_work_under_loops() {
    for goal in [
        "(a +[r] c)*;b = b;(a +[r] c)* given h : a;b = b;a given k : c;b = b;c",
        "fix x. a;x +[r] c = fix x. b;x +[r] c given h : a = b",
        "l;(fix x. e +[r] l;w;x) = l;(fix x. e +[r] w;x) given a : l = l;!t given b : !t;l = !t given c : !t;w = !t;w;!t",
    ] {
        assert_replays(
            pka::prove(goal)
                .script()
                .unwrap_or_else(|| panic!("{goal}")),
        );
    }
}

#[test]
fn an_equation_beyond_the_methods_is_unknown() {
    let folder = Folder::with(&[("u.pkp", "expr u : productive")]);
    let result = json(&[
        "prove",
        "u;(2a)*;(3a)* & u = u & u;(3a)*;(2a)*",
        "--load",
        folder.path("u.pkp").to_str().unwrap(),
    ]);
    assert_eq!(result["verdict"], "unknown");
    assert!(result["reason"].as_str().unwrap().contains("up to depth"));
}

#[test]
fn a_timeout_gives_unknown_and_never_a_verdict() {
    for claim in ["theorem t : a* = (a;a)*;(skip & a)", "refute t : a = b"] {
        assert_eq!(
            Folder::with(&[("t.pkp", claim)])
                .run(&["check", "t.pkp", "--timeout", "0"])
                .0,
            3
        );
    }
}
