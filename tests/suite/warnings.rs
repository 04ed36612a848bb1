//! A claim that passes is the claim that its author meant: readings, warnings and their harmless twins.

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{Folder, assert_holds, show, show_check};

/// The JSON lines of `pka check t.pkp`.
fn reports(folder: &Folder) -> Vec<Value> {
    let (_, output) = folder.run(&["check", "t.pkp", "--json"]);
    let objects = output.lines().filter(|line| line.starts_with('{'));
    objects
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The messages of all the warnings in `reports`.
fn warnings(reports: &[Value]) -> Vec<&str> {
    let lists = reports
        .iter()
        .filter_map(|report| report["warnings"].as_array());
    lists
        .flatten()
        .map(|warning| warning["message"].as_str().unwrap())
        .collect()
}

/// Whether `t.pkp` meets an expectation of `traps.txt`.
fn meets(folder: &Folder, expectation: &str) -> bool {
    let code = |args: &[&str]| folder.run(&[args, &["t.pkp"]].concat()).0;
    let reports = reports(folder);
    let errors = reports.iter().filter(|report| report["verdict"] == "error");
    let errors = Vec::from_iter(errors.filter_map(|report| report["message"].as_str()));
    let is_settled =
        |report: &Value| !matches!(report["verdict"].as_str(), Some("error" | "unknown"));
    match expectation.split_once(':').unwrap_or((expectation, "")) {
        ("holds", _) => code(&["check", "--deny-warnings"]) == 0,
        ("fails", _) => code(&["check"]) == 1,
        ("unknown", _) => matches!(code(&["check"]), 0 | 3),
        ("warns", "") => !warnings(&reports).is_empty() || !errors.is_empty(),
        ("warns", words) => warnings(&reports)
            .concat()
            .contains(&words.replace('_', " ")),
        ("unchecked", _) => !errors.is_empty() && !reports.iter().any(is_settled),
        ("records", _) => code(&["record"]) == 0 && code(&["check", "--no-search"]) == 0,
        ("says", word) => errors.concat().contains(word),
        _ => panic!("`{expectation}` is no expectation"),
    }
}

/// Each case of a file of traps, as its name, its expectation and its text.
fn cases(file: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    file.split("\n--- ").skip(1).map(|case| {
        let (head, text) = case.split_once('\n').unwrap();
        let (name, expectation) = head.split_once(' ').unwrap();
        (name, expectation, text)
    })
}

const TRAPS: [&str; 2] = [
    include_str!("../cases/traps.txt"),
    include_str!("../cases/traps_more.txt"),
];

#[test]
fn every_trap_meets_its_expectation_for_the_right_reason() {
    let mut reasons = String::new();
    for (name, expectation, text) in TRAPS.into_iter().flat_map(cases) {
        let folder = Folder::with(&[("t.pkp", text)]);
        let reports = reports(&folder);
        let errors = reports
            .iter()
            .filter_map(|report| report["message"].as_str());
        if let Some(first) = errors.chain(warnings(&reports)).next() {
            reasons += &format!("{name}: {}\n", first.lines().next().unwrap());
        }
        assert!(
            meets(&folder, expectation),
            "{name}: {}",
            folder.show(&["check", "t.pkp"])
        );
    }
    assert_snapshot!(reasons);
}

#[test]
fn the_formatter_neither_hides_a_warning_nor_makes_one() {
    let examples = examples("pkp warns\n").chain(examples("pkp\n"));
    for text in TRAPS
        .into_iter()
        .flat_map(cases)
        .map(|case| case.2)
        .chain(examples)
    {
        let folder = Folder::with(&[("t.pkp", text)]);
        let before = warnings(&reports(&folder)).len();
        if folder.run(&["fmt", "t.pkp"]).0 == 0 {
            let formatted = folder.read("t.pkp");
            assert_eq!(
                warnings(&reports(&folder)).len(),
                before,
                "{text}\n{formatted}"
            );
            assert_eq!(folder.run(&["fmt", "--check", "t.pkp"]).0, 0, "{formatted}");
        }
    }
}

/// The blocks of the page on warnings that open with `label`.
fn examples(label: &str) -> impl Iterator<Item = &'static str> {
    let blocks = include_str!("../../docs/warnings.md").split("```");
    blocks.filter_map(move |block| block.strip_prefix(label))
}

#[test]
fn the_docs_show_each_warning_and_the_ways_to_avoid_it() {
    let mut shown = String::new();
    for text in examples("pkp warns\n") {
        let folder = Folder::with(&[("t.pkp", text)]);
        for report in reports(&folder) {
            assert!(
                report["ok"] == true && report["warnings"].is_array(),
                "{text}{report}"
            );
        }
        shown += &folder.run(&["check", "t.pkp"]).1;
    }
    for text in examples("pkp\n") {
        assert!(
            meets(&Folder::with(&[("t.pkp", text)]), "holds"),
            "{}",
            show_check(text, &[])
        );
    }
    assert_snapshot!(shown);
}

#[test]
fn the_cases_get_no_warning_about_their_reading() {
    let root = env!("CARGO_MANIFEST_DIR");
    let (code, output) =
        Folder::with(&[]).run(&["check", "--deny-warnings", &format!("{root}/tests/cases")]);
    assert_eq!(code, 0, "{output}");
}

#[test]
fn a_family_rests_on_all_that_its_members_do() {
    let text = "theorem t for n in 0..1 : (if n = 0 then a else c) = (if n = 0 then b else d) given a = b, c = d";
    let reports = reports(&Folder::with(&[("t.pkp", text)]));
    assert_eq!(
        reports[0]["rests_on"]["hypotheses"],
        serde_json::json!(["h1", "h2"])
    );
}

const LIBRARY: &str = "let theirs = fix x. try;(done +[r] x)
let coin = a +[r] b
var x : 0..3
let tell[k] = say[x + k]
let sloppy = a +[1/2r] b
";

#[test]
fn two_names_of_one_spelling_stay_apart() {
    let text = "import \"lib.pkp\"
param r in [0, 1)
var x : 0..2
measure m : cost(fix x. try;(done +[r] x), try: 1) <= cost(theirs, try: 1)
theorem t : coin & c;c;c = (a +[r] b) & c;c;d
theorem u : x := 1; tell[0] = x := 1; say[1]
refute v : sloppy = a
";
    let folder = Folder::with(&[("lib.pkp", LIBRARY), ("t.pkp", text)]);
    assert_snapshot!(folder.show(&["check", "t.pkp"]));
}

#[test]
fn a_variable_that_two_imports_declare_gets_a_warning_unless_they_share_it() {
    let warnings_with = |receiver: &str| {
        let folder = Folder::with(&[
            ("sender.pkp", "var turn : 0..1\nlet send = turn := 1"),
            (
                "receiver.pkp",
                &format!("{receiver}\nlet receive = got[turn]"),
            ),
            (
                "t.pkp",
                "import \"sender.pkp\"\nimport \"receiver.pkp\"\ntheorem t : send; receive = send; got[1]",
            ),
        ]);
        let reports = reports(&folder);
        assert_eq!(reports[0]["verdict"], "proved");
        warnings(&reports).concat()
    };
    assert!(warnings_with("var turn : 0..1").contains("each declare a variable `turn`"));
    assert_eq!(warnings_with("import \"sender.pkp\""), "");
}

#[test]
fn a_printed_file_checks_whatever_its_names_hide() {
    let own = "import \"lib.pkp\"\nparam r in [0, 1)\nvar x : 0..2\nlet say = shout\ndist p, q";
    let folder = Folder::with(&[("lib.pkp", LIBRARY), ("own.pkp", own)]);
    for equation in [
        "c; coin; tell[1]; out[x]; say = d; coin; tell[1]; out[x]; say given c = d",
        "(coin +[r] tell[0]) & out[x] = out[x] & (tell[0] +[1-r] coin)",
        "c; (local x : 0..3 := 1 in tell[x]) = d; tell[1] given c = d",
        "out[x] +[p] tell[0] = tell[0] +[q] out[1] from x = 1",
    ] {
        for format in ["pkp", "text"] {
            let output = folder
                .command("pka")
                .args(["prove", "--load", "own.pkp", "--format", format, equation])
                .output();
            let printed = String::from_utf8(output.unwrap().stdout).unwrap();
            let file = match format {
                "pkp" => printed,
                _ => format!(
                    "import \"own.pkp\"\n{}",
                    &printed[printed.find("theorem").unwrap()..]
                ),
            };
            folder.write("t.pkp", file.as_bytes());
            let flags: &[&str] = if format == "pkp" {
                &["--deny-warnings"]
            } else {
                &[]
            };
            let (code, checked) = folder.run(&[&["check", "--no-search", "t.pkp"], flags].concat());
            assert_eq!(code, 0, "{file}{checked}");
        }
    }
}

#[test]
fn the_command_line_reads_as_a_file_does() {
    assert_snapshot!(show(&[
        &["cost", "a", "a: 2.5e-3"],
        &["cost", "a", "a: floor(7/2)"],
        &["cost", "send[1]; crash", "send: 1, crash: inf"],
        &["cost", "a;a", "a: price"],
        &[
            "prob",
            "choice(a: p, b: q, c: 1-p-q)",
            "count(c) = 1",
            "--set",
            "p=0.3,q=0.1"
        ],
        &[
            "prob",
            "choice(a: p, b: q, c: 1-p-q)",
            "count(c) = 1",
            "--set",
            "p=0.8,q=0.3"
        ],
        &["eval", "if t then a else b", "--holds", "skip:tt"],
        &["expect", "local r : 0..3 := 0 in r := r + 1; a", "r"],
        &["prove", "while c do a +[1/2] b = b +[1/2] (while c do a)"],
    ]));
}

#[test]
fn set_takes_cells_and_in_the_repl_constants() {
    let folder = Folder::with(&[("v.pkp", "var A[1..2] : bool, m[0..1, 0..1] : 0..5")]);
    let ask =
        |program, set| folder.show(&["expect", "--load", "v.pkp", program, "a", "--set", set]);
    let session = "const N = 2\nlet p = tick^N\ncost p, tick: 1 --set N=5\nprove p = tick^5 --set N=5\ncost p, tick: 1\n:list\n";
    assert_snapshot!(
        [
            ask("A[2]; a", "A[2]=true"),
            ask(
                "assert(A[1] and !A[2] and m[0, 1] = 4); a",
                "A=true,A[2]=false,m[0,1]=4"
            ),
            ask("A[2]; a", "A[3]=true"),
            folder.pipe(&[], session).1,
        ]
        .join("\n")
    );
}

#[test]
fn in_the_repl_from_may_have_a_line_of_its_own() {
    let script = "var x : 0..3\ntheorem t : out[x] = out[2]\n  from x = 2\nprove out[x] = out[1] from\n  x = 1\n";
    let (code, output) = Folder::with(&[]).pipe(&[], script);
    assert_eq!((code, output.matches("proved").count()), (0, 2), "{output}");
}

#[test]
fn a_chain_of_abbreviations_that_doubles_is_defined_at_once() {
    let double = |n: usize| format!("let p{}[n] = p{n}[2*n]; p{n}[2*n+1]\n", n + 1);
    let text = format!(
        "let p0[n] = a[n]\n{}theorem t : p1[1] = a[2]; a[3]",
        String::from_iter((0..40).map(double))
    );
    assert_holds(&text, &pka::Options::default());
}
