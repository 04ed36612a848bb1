//! The typed library, and `--explain`.

use std::num::NonZeroU32;

use num_rational::BigRational;
use pka::{AttemptResult, ClaimKind, Grade, Options, Verdict, WitnessKind};

use crate::support::{Folder, json, stdout};

#[test]
fn a_counterexample_is_typed() {
    let report = pka::prove("t;(a +[r] b) = if t then a else fail");
    let found = report.counterexample().unwrap();
    assert_eq!(
        (found.depth, found.kind, found.least),
        (1, WitnessKind::Event, true)
    );
    assert_eq!(found.words[0].word.len(), 1);
    assert_eq!(found.tests[0].holding, ["t"]);
    let [left, right, r] = [&found.left, &found.right, &found.params["r"]].map(BigRational::from);
    let gap = if left < right {
        right - left
    } else {
        left - right
    };
    assert_eq!(gap + r, BigRational::from_integer(1.into()));
    assert!(report.proof().is_none() && report.errors().is_empty());
}

#[test]
fn proofs_and_errors_are_typed() {
    let text = "theorem swap : a & b = b & a
theorem uses : (c & d);e = (d & c);f given h : e = f
proof = (d & c);e by swap = (d & c);f by h qed
theorem open : a = b by sorry
refute broken : a + b = a";
    let [swap, uses, open, broken] = &pka::check(text, &Options::default())[..] else {
        panic!("there are four statements");
    };
    assert_eq!(swap.proof().unwrap().grade, Some(Grade::Axioms));
    let rests_on = &uses.proof().unwrap().rests_on;
    assert_eq!(rests_on.lemmas, ["swap"]);
    assert_eq!(rests_on.hypotheses, ["h"]);
    assert_eq!(open.verdict(), Verdict::Unknown);
    assert!(open.proof().unwrap().rests_on.sorry && open.proof().unwrap().grade.is_none());
    assert_eq!(
        (broken.kind(), broken.line()),
        (Some(ClaimKind::Refute), Some(5))
    );
    assert_eq!(
        (broken.errors()[0].line, broken.errors()[0].column),
        (5, 19)
    );
}

#[test]
fn the_options_of_the_library_are_those_of_the_command() {
    let folder = Folder::with(&[("lib.pkp", "let fair = a +[1/2] b")]);
    let path = folder.path("lib.pkp").display().to_string();
    let options = Options::default().load(&path).set("r", "1/2").explain();
    let options = options.effort(NonZeroU32::new(2).unwrap());
    let goal = "fair = a +[r] b";
    let flags = [
        "--load",
        &path,
        "--set",
        "r=1/2",
        "--explain",
        "--effort",
        "2",
    ];
    let report = pka::prove_with(goal, &options);
    assert!(report.holds());
    assert_eq!(
        report.to_json() + "\n",
        stdout(&[&["prove", "--json", goal], &flags[..]].concat())
    );
    let shallow = pka::prove_with("a;b = a;c", &Options::default().depth(1));
    assert_eq!(shallow.verdict(), Verdict::Unknown);
    for wrong in [
        Options::default().set("r", 2),
        Options::default().load("no"),
    ] {
        let reports = pka::check("theorem t : a +[r] a = a", &wrong);
        assert_eq!(reports[0].verdict(), Verdict::Error);
    }
}

#[test]
fn explain_lists_the_attempts_and_only_when_asked() {
    let goal = "(a;b)*;a = a;(b;a)*";
    assert!(json(&["prove", goal]).get("attempts").is_none());
    assert!(pka::prove(goal).attempts().is_empty());

    let report = pka::prove_with(goal, &Options::default().explain());
    let (last, earlier) = report.attempts().split_last().unwrap();
    assert_eq!(last.result, AttemptResult::Proved);
    assert!(last.work > 0 && !earlier.is_empty());
    let text = stdout(&["prove", "--explain", goal]);
    let expected =
        serde_json::json!({"method": last.method, "result": "proved", "work": last.work});
    assert!(
        report
            .attempts()
            .iter()
            .all(|one| text.contains(one.method))
    );
    assert_eq!(
        json(&["prove", "--explain", goal])["attempts"][earlier.len()],
        expected
    );

    let folder = Folder::with(&[("t.pkp", "theorem t : a = a by def")]);
    let (_, output) = folder.run(&["check", "--explain", "--json", "t.pkp"]);
    assert!(output.ends_with(",\"attempts\":[]}\n"), "{output}");
}

#[test]
fn set_and_load_add_up_on_both_sides_of_the_subcommand() {
    let folder = Folder::with(&[("f.pkp", "let f = a +[r] b"), ("g.pkp", "let g = a +[s] c")]);
    let command = "--load f.pkp --set r=1/2 prob --load g.pkp --set s=1/3 f;g count(a;a)=1";
    let args = Vec::from_iter(command.split(' '));
    assert_eq!(folder.run(&args), (0, "1/6\n".to_owned()));
}
