//! `check`, `record` and `fmt`: their output, their exit codes, and what they do to files.

use insta::assert_snapshot;

use crate::support::equations::{Generator, equation};
use crate::support::{Folder, assert_replays, seeds, stdout};

fn mixed() -> Folder {
    Folder::with(&[
        (
            "theory/a good.PKP",
            "theorem swap : a & b = b & a\nrefute twice : a & a = a at depth 1\n",
        ),
        (
            "theory/deeper/false.pkp",
            "theorem <wrong> : a = a\n\ntheorem late : a;b = a;c\n",
        ),
        ("theory/notes.txt", "not a theory"),
        ("theory/.hidden/skipped.pkp", "nonsense"),
        ("open.pkp", "theorem open : a = b given h : a & a = b & b\n"),
        ("false.pkp", "theorem no : a = b\n"),
    ])
}

#[test]
fn every_format_of_check() {
    let formats: [&[&str]; 4] = [
        &[],
        &["--json"],
        &["--format", "github", "--quiet"],
        &["--format", "junit"],
    ];
    assert_snapshot!(
        formats
            .map(|flags| mixed().show(&[&["check", "theory", "open.pkp"], flags].concat()))
            .join("\n")
    );
}

#[test]
fn of_several_exit_codes_the_order_is_2_1_3() {
    let code = |paths: &[&str]| {
        mixed()
            .run(&[&["check", "theory/a good.PKP"], paths].concat())
            .0
    };
    assert_eq!(
        [
            code(&[]),
            code(&["open.pkp"]),
            code(&["open.pkp", "false.pkp"]),
            code(&["false.pkp", "missing.pkp"])
        ],
        [0, 3, 1, 2]
    );
    assert_eq!(
        [
            &["check"][..],
            &["frobnicate"],
            &["check", "open.pkp", "--shard", "0/2"],
            &["eval", "a", "--set", "r=1/2"]
        ]
        .map(|args| mixed().run(args).0),
        [2; 4]
    );
}

#[test]
fn output_is_the_same_on_any_number_of_threads_and_in_any_shards() {
    let claims = seeds(60).map(|seed| {
        format!(
            "theorem t{seed} : {}\n",
            equation(&Generator::new(seed, Default::default()).conjecture())
        )
    });
    let folder = Folder::with(&[(
        "t.pkp",
        &format!(
            "theorem base : a & b = b & a\n{}theorem last : c & d = d & c by base\n",
            claims.collect::<String>()
        ),
    )]);
    let run = |flags: &[&str]| folder.run(&[&["check", "t.pkp"], flags].concat()).1;
    for format in ["text", "json"] {
        let alone = run(&["--jobs", "1", "--format", format]);
        assert!(
            ["1", "2", "7"]
                .iter()
                .all(|jobs| run(&["--jobs", jobs, "--format", format]) == alone)
        );
    }
    let sorted = |text: String| {
        text.lines()
            .map(str::to_owned)
            .collect::<std::collections::BTreeSet<_>>()
    };
    let shards = ["1/3", "2/3", "3/3"].map(|shard| run(&["--json", "--shard", shard]));
    assert_eq!(shards.concat().lines().count(), 62);
    assert_eq!(sorted(shards.concat()), sorted(run(&["--json"])));
}

#[test]
fn record_replaces_searches_and_touches_nothing_else() {
    let folder = Folder::with(&[(
        "t.pkp",
        "# Odd   spacing and comments stay.
theorem   plain:a&b=b&a   # here
theorem chained : a;(b & skip) = a & a;b by egraph
theorem steps : (a & b);c = b;c & a;c
proof
    = (b & a);c   # why
    = b;c & a;c   by amp_seq, amp_comm
qed
theorem loops : a*;b = fix x. b & a;x by unique
theorem commented : a;(b & c) = a;c & a;b by # note
   auto
theorem assumed : a;b;c = b;a;c given h : a;b = b;a
theorem false_one : a = b
refute kept : a = b
",
    )]);
    let (shown, recorded) = (folder.show(&["record", "t.pkp"]), folder.read("t.pkp"));
    assert_replays(&recorded.replace("theorem false_one : a = b", ""));
    assert_snapshot!(shown + &recorded);
    folder.run(&["record", "t.pkp"]);
    assert_eq!(folder.read("t.pkp"), recorded);
}

#[test]
fn a_recorded_proof_does_not_lean_on_a_search_in_another_file() {
    let law = "(a;b)*;a = a;(b;a)*";
    let folder = Folder::with(&[
        ("lib.pkp", &format!("theorem slide : {law}")),
        ("t.pkp", &format!("import \"lib.pkp\" theorem t : {law}")),
    ]);
    assert_eq!(
        [
            folder.run(&["record", "t.pkp"]).0,
            folder.run(&["check", "--no-search", "t.pkp"]).0
        ],
        [0, 0]
    );
}

#[test]
fn fmt_keeps_comments() {
    let text = "\n\n# head\naction a,b  param r in[0,1/2]\n\n\n\nlet f[w](e)=e+[ w*(1 -w) ]2 skip #tail\nsystem{x=a;y,\n# inside\ny=b ; x\n}\n";
    let text = text.to_owned()
        + "theorem t:choice(a:1/2,b : 1/2)=b⊕_{1/2}a given h:a^2=a ; a proof let g=&(a,b) =b+[1/2]a by choice_comm # one\n# two\n=b +[0.5] a by def qed";
    let folder = Folder::with(&[("t.pkp", &text)]);
    let shown = [
        &["fmt", "--check", "t.pkp"][..],
        &["fmt", "."],
        &["fmt", "--check", "t.pkp"],
    ]
    .map(|args| folder.show(args));
    assert_snapshot!(shown.concat() + &folder.read("t.pkp"));
}

#[test]
fn fmt_is_idempotent_and_changes_only_space() {
    let samples = [
        include_str!("../frozen/1/language.pkp")
            .replace("import \"imported.pkp\"", "theorem spread : a = a"),
        include_str!("../cases/scripts.pkp").into(),
    ];
    for seed in seeds(30) {
        let mut random = crate::support::random::Random::new(seed);
        let (_, code) = samples[seed as usize % 2].split_once('\n').unwrap();
        let text: String = code
            .split(' ')
            .map(|piece| {
                format!(
                    "{piece}{}",
                    random.pick(&[" ", " ", " ", "  ", "\n", "\n\n", "\t", " # note\n"])
                )
            })
            .collect();
        let folder = Folder::with(&[("t.pkp", &text)]);
        let verdicts = || {
            folder
                .run(&["check", "t.pkp"])
                .1
                .lines()
                .last()
                .unwrap()
                .to_owned()
        };
        let before = verdicts();
        assert_eq!(
            [
                folder.run(&["fmt", "t.pkp"]).0,
                folder.run(&["fmt", "--check", "t.pkp"]).0
            ],
            [0, 0],
            "seed {seed}"
        );
        assert_eq!(
            (
                folder.read("t.pkp").replace(char::is_whitespace, ""),
                verdicts()
            ),
            (text.replace(char::is_whitespace, ""), before)
        );
    }
}

#[test]
fn a_file_with_errors_is_left_as_it_is() {
    let text = "theorem   fine : a & b = b & a\ntheorem broken : a + b = a\n";
    let folder = Folder::with(&[("t.pkp", text)]);
    assert_eq!(
        (
            ["fmt", "record"].map(|command| folder.run(&[command, "t.pkp"]).0),
            folder.read("t.pkp").as_str()
        ),
        ([2, 2], text)
    );
}

#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let text = "theorem   t : a & b = b & a\n";
    let folder = Folder::with(&[("t.pkp", text)]);
    for command in ["fmt", "record"] {
        // A limit of zero on the size of files fails a write just as a full disk does.
        let output = folder
            .command("sh")
            .args([
                "-c",
                &format!("trap '' XFSZ; ulimit -f 0; pka {command} t.pkp"),
            ])
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(2)
                && output.stderr.starts_with(b"error: cannot write `t.pkp`"),
            "{output:?}"
        );
        assert_eq!(
            (
                folder.read("t.pkp").as_str(),
                folder.path("").read_dir().unwrap().count()
            ),
            (text, 1)
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with(&[(
        "t.pkp",
        &(0..5_000)
            .map(|i| format!("theorem t{i} : a = a\n"))
            .collect::<String>(),
    )]);
    for command in ["eval '(a +[1/2] b)*' --depth 11", "check t.pkp"] {
        let output = folder
            .command("sh")
            .args(["-c", &format!("pka {command} | head -n 1")])
            .output()
            .unwrap();
        assert_eq!(
            (
                output.stdout.iter().filter(|&&byte| byte == b'\n').count(),
                output.stderr
            ),
            (1, Vec::new())
        );
    }
}

#[test]
fn colour_is_only_on_request_when_piped() {
    let coloured =
        |flags: &[&str]| stdout(&[&["prove"], flags, &["a = a"]].concat()).contains('\x1b');
    assert_eq!(
        [
            &[][..],
            &["--color", "never"],
            &["--color", "always"],
            &["--color"]
        ]
        .map(coloured),
        [false, false, true, true]
    );
}

#[test]
fn shell_completions_know_the_commands() {
    assert!(["bash", "zsh", "fish"].iter().all(|shell| {
        ["automaton", "no-search"]
            .iter()
            .all(|word| stdout(&["completions", shell]).contains(word))
    }));
}

#[test]
fn a_gigabyte_of_address_space_is_enough() {
    let folder = Folder::with(&[(
        "t.pkp",
        "theorem s : a*;a = a;a*  theorem t : a & b = b & a",
    )]);
    let mut shell = folder.command("sh");
    let limited = shell.args(["-c", "ulimit -v 1000000; pka check t.pkp"]);
    assert!(limited.output().unwrap().status.success());
}
