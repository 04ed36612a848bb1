//! Steps modulo bookkeeping, short proofs, and `simplify`.

use crate::support::equations::Generator;
use crate::support::{Folder, assert_replays, json, seeds, show, show_check, stdout};

const BOOKKEEPING: &str =
    "seq_assoc amp_assoc amp_comm choice_comm skip_seq seq_skip amp_unit fail_seq seq_fail";

#[test]
fn a_named_step_may_move_brackets_operands_and_units() {
    assert_replays(include_str!("../cases/modulo.pkp"));
}

#[test]
fn a_step_must_still_use_the_rule_that_it_names_once() {
    let wrong = [
        "(a;b);c = a;(b;c) by amp_comm",
        "a;skip = a by skip_seq",
        "a & b = b & a by action_amp",
        "a;b = b;a by seq_assoc",
        "a;b;a;b = c;c given h : a;b = c by h",
        "b;a;x = c;x given h : a;b = c by h",
        "(a;x);y = a;(x;y) given h : a;b = c by h",
        "a +[1/3] b = b +[1/3] a by choice_comm",
        "p;q = p;assert(t);q given h : q;!t = fail by never(h)",
    ];
    for step in wrong {
        let report = json(&["prove", "--no-search", step]);
        assert_eq!(report["ok"], false, "{step}");
        assert_ne!(report["verdict"], "unknown", "{step}");
    }
}

#[test]
fn a_rule_is_found_among_fifty_operands() {
    let operands = Vec::from_iter((0..50).map(|n| format!("a{n};b{n}")));
    let reversed = Vec::from_iter(operands.iter().rev().cloned());
    let (forwards, backwards) = (operands.join(" & "), reversed.join(" & "));
    let word = operands.join(";");
    assert_replays(&format!(
        "theorem fork : p;z & {forwards} & q;z = {backwards} & (q & p);z by amp_seq
         theorem word : {word};p;q;{word} = {word};z;{word} given h : p;q = z by h"
    ));
}

#[test]
fn so_may_a_step_about_variables() {
    assert_replays(
        "var n : 0..3
         theorem among : n := 1;a;b;n := 2 = n := 1;c;n := 2  given h : a;b = c  by h
         theorem inside : (local n := 0 in (d;a;b;d)) = (local n := 0 in (d;c;d))  given h : a;b = c  by h",
    );
}

#[test]
fn many_earlier_lemmas_cost_no_proof_when_it_is_recorded() {
    recorded(include_str!("../cases/random_true.pkp"));
}

#[test]
fn the_search_for_a_chain_keeps_to_its_budget() {
    // Both are small enough for saturation to try, and it finds no short chain. If it did not give up in time, the
    // claim would run out of work, and lose the proof that it already has.
    let text = recorded(
        "theorem dice : choice(c^1: 1/6, c^2: 1/6, c^3: 1/6, c^4: 1/6, c^5: 1/6, c^6: 1/6)^2
           = choice(c^2: 1/36, c^3: 2/36, c^4: 3/36, c^5: 4/36, c^6: 5/36, c^7: 6/36, c^8: 5/36, c^9: 4/36,
                    c^10: 3/36, c^11: 2/36, c^12: 1/36)
         theorem parity : rec { ev = skip +[1/2] c;od, od = lp +[1/2] c;ev, lp = c;c;lp +[1/2] c }
           = (fix x. c;c;x +[1/4] skip);(skip +[2/3] c;c;(fix x. c;c;x +[1/2] skip))
         theorem short : (a +[1/6] b);(c & d) = b;(d & c) +[5/6] a;(c & d)",
    );
    let is_a_reason = |line: &&str| line.contains(" by ");
    let reason = |line: &str| line.rsplit(" by ").next().unwrap().to_owned();
    let reasons = Vec::from_iter(text.lines().filter(is_a_reason).map(reason));
    assert_eq!(reasons, ["algebra", "unique {", "choice_seq"], "{text}");
}

#[test]
fn expand_writes_out_the_bookkeeping() {
    insta::assert_snapshot!(show(&[
        &[
            "prove",
            "x;a;b;y = x;c;y given h : a;b = c by h",
            "--expand"
        ],
        &[
            "prove",
            "a;c & d & b;c = d & (b & a);c by amp_seq",
            "--expand"
        ],
    ]));
}

#[test]
fn found_proofs_read_as_a_person_would_write_them() {
    insta::assert_snapshot!(recorded(
        "test A, B, C, D  expr u : productive
         theorem sequence : A;p;q;!C = fail  given A;p;!B = fail  given B;q;!C = fail
         theorem consequence : C;p;!D = fail  given C;!A = fail  given A;p;!B = fail  given B;!D = fail
         theorem propagation : p;q;m;v = p;q;n;v  given p = p;A  given A;q = q;A  given A;m = A;n
         theorem unrolling : while A do u = while A do (u;(if A then u else skip))
         theorem sliding : (a;b)*;a = a;(b;a)*
        "
    ));
}

fn recorded(text: &str) -> String {
    let folder = Folder::with(&[("t.pkp", text)]);
    for command in [
        &["record", "t.pkp"][..],
        &["fmt", "t.pkp"],
        &["check", "--no-search", "t.pkp"],
    ] {
        let (code, output) = folder.run(command);
        assert_eq!(code, 0, "{output}");
    }
    folder.read("t.pkp")
}

#[test]
fn at_most_a_tenth_of_the_steps_found_are_bookkeeping() {
    let files = [
        include_str!("../cases/laws.pkp"),
        include_str!("../cases/programs.pkp"),
    ]
    .map(recorded);
    let words = Vec::from_iter(files.iter().flat_map(|text| text.split_whitespace()));
    let steps = Vec::from_iter(
        words
            .windows(2)
            .filter(|pair| pair[0] == "by")
            .map(|pair| pair[1]),
    );
    let is_bookkeeping = |step: &&&str| BOOKKEEPING.split(' ').any(|rule| rule == **step);
    let bookkeeping = steps.iter().filter(is_bookkeeping).count();
    assert!(
        steps.len() > 40 && 10 * bookkeeping <= steps.len(),
        "{bookkeeping} of {}",
        steps.len()
    );
}

#[test]
fn a_part_that_is_shared_is_not_written_out() {
    let doubling = (1..=24).map(|n| format!("let x{n} = x{0};x{0}\n", n - 1));
    let text = format!(
        "let x0 = a\n{}theorem t : x24;skip = x24",
        String::from_iter(doubling)
    );
    assert!(show_check(&text, &[]).contains("1 proved"));
}

/// The simplified `text`, whose script has been checked.
fn simplified(text: &str) -> String {
    let report = json(&["simplify", text]);
    assert_replays(report["script"].as_str().unwrap());
    report["expression"].as_str().unwrap().to_owned()
}

#[test]
fn simplify_finds_the_form_that_a_person_would() {
    let cases = [
        ("a;b;c +[1/3] a;d;c", "a;(b +[1/3] d);c"),
        ("(skip & a);(a;a)*", "a*"),
        ("while t do (a;(if t then a else skip))", "while t do a"),
        ("fix x. (x +[r] a) +[r] (b +[r] x)", "a +[1/2] b"),
        ("p;(if t then q else m) given p = p;t", "p;q"),
        ("fix x. b & a;x", "a*;b"),
        (
            "if t then (if t then a else b) else c",
            "if t then a else c",
        ),
        ("if t then (a;(while t do a)) else skip", "while t do a"),
        ("assert(t and u or t and !u);a", "t;a"),
        ("x;a;b;y given a;b = c", "x;c;y"),
        ("a;b;a given a;b = b;a, a;a = a", "a;b"),
    ];
    for (given, smallest) in cases {
        assert_eq!(simplified(given), smallest);
    }
}

#[test]
fn simplify_leaves_what_only_looks_redundant() {
    for text in [
        "a & a",
        "(a & b);c +[1/2] (a & b);d",
        "a^20",
        "while t do (a;a)",
        "a^12;(b +[1/2] c)",
        "p;(if t then q else m)",
    ] {
        assert_eq!(simplified(text), text);
    }
    // The branches differ only on a path that samples do not reach.
    let rare =
        "if t1 and t2 and t3 and t4 and t5 and t6 and t7 and t8 and t9 and t10 then a else b";
    assert_eq!(simplified(&format!("({rare});skip")), rare);
}

#[test]
fn simplify_gives_back_what_is_too_long_to_search() {
    for long in ["a^400", "5000a"] {
        assert_eq!(stdout(&["simplify", long]), format!("{long}\n"));
    }
}

#[test]
fn simplify_proves_what_it_prints_and_is_never_longer() {
    for seed in seeds(25) {
        let mut generator = Generator::new(seed, Default::default());
        let given = generator.truth()[1].text(&Default::default());
        let found = simplified(&given);
        let names = |text: &str| text.matches(['a', 'b', 'c']).count();
        assert!(
            names(&found) <= names(&given) || found.len() <= given.len(),
            "{given} gave {found}"
        );
    }
}

#[test]
fn simplify_on_the_command_line_and_in_the_repl() {
    let typed =
        "var n : 0..3\nlet twice = a;(skip;a)\nsimplify twice;skip\nsimplify n := 1;n := 2;skip\n";
    let (code, in_repl) = Folder::with(&[]).pipe(&[], typed);
    assert_eq!(code, 0, "{in_repl}");
    let commands = show(&[
        &["simplify", "a;b +[r] a;b", "--proof"],
        &["simplify", "a;(b"],
        &["simplify", "a given b"],
    ]);
    insta::assert_snapshot!(commands + &in_repl);
    assert_eq!(stdout(&["simplify", "a & fail"]), "a\n");
}
