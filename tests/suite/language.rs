//! Reading the language: what is accepted, and the errors for what is not.

use insta::assert_snapshot;

use crate::support::{Folder, assert_replays, json, show, show_check};

#[test]
fn one_run_reports_every_error() {
    assert_snapshot!(show_check(
        "action a, b
param r, s
test t
theorem plus : a + b = a b
theorem product : a +[rs] b = a +[t] r
theorem open : (a & b = a
Theorem capital : a = a
theorem comma : a +[0,5] b = a
theorem greek : a\u{37e}b = a
let twice(e) = e;e
theorem arity : twice(a, b) = twice[1/2](a)
theorem loops : fix x. a;twice(x) = a^1.5
let broken = nothing
theorem quiet : broken = a
theorem misspelt : a & b = b & a by amp_com
theorem fine : a = a
",
        &[]
    ));
}

#[test]
fn a_weight_must_be_a_probability_on_its_whole_range() {
    let accepted = [
        "4r(1-r)",
        "(r-s)^2",
        "(2r^2-1)^2",
        "r/(r+s)",
        "r*s/(1-r+r*s)",
        "2q",
        "q/(1-q)",
        "p1+p2",
        "p1/(p1+p3)",
        "4p1*p2",
        "r^9999",
        "1/(1+k^2)",
    ];
    let rejected = [
        "5r(1-r)",
        "r+s",
        "r-s",
        "r/s",
        "1/(2-4q)",
        "q/q",
        "(3r-1)/(3r-1)",
        "(2r^2-1)/(2r^2-1)",
        "2p1",
        "p1-p3",
        "k",
        "1000001r(1-r)/250000",
    ];
    let check = |weight: &str| {
        let text = format!(
            "param r, s  param q in [0, 1/2]  param k in [-2, 2]  dist p1, p2, p3  theorem t : a +[{weight}] a = a"
        );
        let report = pka::check(&text, &pka::Options::default()).remove(0);
        format!(
            "{weight}: {}\n",
            report
                .message()
                .map_or("accepted", |message| message.lines().next().unwrap())
        )
    };
    assert!(
        accepted
            .iter()
            .all(|weight| check(weight).ends_with("accepted\n")),
        "{:?}",
        accepted.map(check)
    );
    assert_snapshot!(rejected.map(check).concat());
}

#[test]
fn terms_print_with_few_parentheses_and_the_users_names() {
    let terms = [
        "((a;(b;c)) & ((a +[1/2] b) & c))",
        "(fix again. ((a;again) +[(2*r*(1-r))] (skip)))",
        "fix x. skip & a;x",
        "(a & a) & (a & a)",
        "a;a;a;(b;b)",
        "t;a & !t;(while s and !(t or s) do (a;b))",
        "choice(a: 1/3, b: 1/3, c: 1/3)",
        "rec { even = skip & a;odd, odd = a;even }.odd",
        "fix a. b;(fix y. c;a & c;y)",
    ];
    let printed = terms.map(|term| {
        json(&["prove", &format!("{term} = {term}")])["script"]
            .as_str()
            .unwrap()
            .lines()
            .last()
            .unwrap()
            .to_owned()
    });
    assert_snapshot!(printed.join("\n"));
}

#[test]
fn undeclared_names_are_read_by_their_use() {
    assert_snapshot!(show(&[
        &[
            "prove",
            "(if t then a else b) +[r] c = c +[1-r] (t;a & !t;b)"
        ],
        &["prove", "r +[r] a = a"]
    ]));
}

#[test]
fn a_branch_of_weight_zero_is_never_taken() {
    assert_replays("theorem t : choice(a: 0, b: 1, c: 0) = b by def");
    for equation in [
        "fix x. choice(a: 1, x: 0) = a",
        "choice(a: 1, skip: 0)* = a*",
    ] {
        assert!(pka::prove(equation).holds(), "{equation}");
    }
}

#[test]
fn arguments_are_not_captured() {
    assert_replays(
        "let guard[w](e) = fix x. e +[w] b;x
         let when(c, e) = if c then e else skip
         theorem t : fix x. a;guard[1/3](c;x) = fix y. a;(fix x. c;y +[1/3] b;x) by def
         theorem u : when(!s, a) = !s;a & !!s;skip by def",
    );
}

#[test]
fn imports() {
    let folder = Folder::with(&[
        (
            "lib/coins.pkp",
            "action a, b\nexpr e\nlet fair = a +[1/2] b\ntheorem twice : fair;e = a;e +[1/2] b;e\ntheorem open : a = b by sorry",
        ),
        (
            "uses.pkp",
            "import \"lib/coins.pkp\"\nimport std\ntheorem t : fair;c = a;c +[1/2] b;c by twice\ntheorem u : c = d by open",
        ),
        ("one.pkp", "import \"two.pkp\"\ntheorem t : a = a"),
        ("two.pkp", "import \"one.pkp\""),
        ("missing.pkp", "import \"nowhere.pkp\"\nimport coins"),
    ]);
    assert_snapshot!(
        ["uses.pkp", "one.pkp", "missing.pkp"]
            .map(|file| folder.show(&["check", file]))
            .join("\n")
    );
}

#[test]
fn terms_nested_ten_thousand_deep_work_in_every_command() {
    const DEEP: usize = 10_000;
    let shapes = [
        format!("{}a{}", "(".repeat(DEEP), ";b)".repeat(DEEP)),
        format!("{}b", "a +[1/2] ".repeat(DEEP)),
        format!("{}x", "fix x. a;".repeat(DEEP)),
    ];
    for shape in shapes {
        let folder = Folder::with(&[(
            "t.pkp",
            &format!("let e = {shape}\ntheorem t : e = fail & e\nrefute u : e = e & c"),
        )]);
        let questions: [&[&str]; 8] = [
            &["eval"],
            &["derive"],
            &["automaton"],
            &["solve"],
            &["sample"],
            &["expect", "_*"],
            &["prob", "count(a) = 1"],
            &["prove"],
        ];
        let questions = questions.map(|q| {
            [
                &[
                    q[0],
                    if q[0] == "prove" { "e;skip = e" } else { "e" },
                    "--load",
                    "t.pkp",
                ],
                &q[1..],
            ]
            .concat()
        });
        for command in questions
            .into_iter()
            .chain(["check", "record", "fmt"].map(|command| vec![command, "t.pkp"]))
        {
            assert_eq!(
                folder.run(&command).0,
                0,
                "{command:?} on {}",
                &shape[shape.len() - 20..]
            );
        }
    }
}

#[test]
fn what_passes_a_limit_is_refused_within_four_gigabytes() {
    let doubled: String = (0..80)
        .map(|i| format!("let x{} = x{i} & x{i}\n", i + 1))
        .collect();
    let inputs = [
        format!(
            "theorem t : {}a{} = a",
            "(".repeat(1_000_000),
            ")".repeat(1_000_000)
        ),
        "theorem t : a^99999999999999999999 = a".into(),
        "theorem t : a +[(1/3)^99999999999] b = a".into(),
        "theorem t : a +[((1/3)^99999)^99999] b = a".into(),
        "theorem t : a +[((1+r)/2)^9999] b = a".into(),
        "theorem t : (a^99999)^99999 = a".into(),
        format!("let x0 = a\n{doubled}theorem t : x80 = a"),
    ];
    let capped = |folder: Folder, command: &str| {
        let output = folder
            .command("sh")
            .args(["-c", &format!("ulimit -v 4194304; pka {command}")])
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2));
        String::from_utf8(output.stderr)
            .unwrap()
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    let files = inputs.map(|input| capped(Folder::with(&[("t.pkp", &input)]), "check t.pkp"));
    let questions = [
        "eval '(a +[1/2] b)*' --depth 60",
        "sample '(a & b)*' --depth 60",
    ]
    .map(|command| capped(Folder::with(&[]), command));
    assert_snapshot!([&files[..], &questions].concat().join("\n"));
}
