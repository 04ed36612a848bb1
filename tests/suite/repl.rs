//! The REPL, from a pipe and on a real terminal.

use std::time::Duration;

use insta::assert_snapshot;

use crate::support::{Folder, has_tool};

fn session(folder: &Folder, script: &str) -> String {
    let (code, output) = folder.pipe(&[], script);
    format!("{output}[exit {code}]\n")
}

#[test]
fn a_session_is_saved_as_a_file_that_needs_no_search() {
    let folder = Folder::with(&[("lib.pkp", "let fair = a +[1/2] b\n")]);
    std::fs::create_dir(folder.path("out")).unwrap();
    let script = "import \"lib.pkp\"
# A comment is kept.
prove fair;c =
  a;c +[1/2] b;c
prove a & a = a
prove a + b = a
theorem t : a = b
theorem t : a* = skip & a*;a
theorem written : a & b & c = (b & c) & a

proof
  = (b & c) & a  by amp_comm
qed
eval fair at depth 1
prob fair +[r] c, count(a) = 1 --set r=1/3
expect 'fair*' '_;_'
proove a = a
:save out/session.pkp
";
    let shown = session(&folder, script)
        + &folder.read("out/session.pkp")
        + &folder.show(&["check", "--no-search", "out"]);
    assert_snapshot!(
        shown
            + &session(
                &folder,
                ":load out/session.pkp\nprove b* = skip & b*;b by t\n"
            )
    );
}

#[test]
fn a_guided_proof() {
    let script = "goal mine : a*;b = fix x. b & a;x
unique
rewrites left
apply 1
= b & a
= skip;b & (a;a*);b
undo 2
redo
redo
right = skip;b & a;a*;b by seq_assoc
right = skip;b & a;a*;b
qed
auto
qed
:save saved.pkp
goal a;c = b;c given h : a = b
rewrites
:list
";
    let folder = Folder::with(&[]);
    assert_snapshot!(
        session(&folder, script) + &folder.show(&["check", "--no-search", "saved.pkp"])
    );
}

/// A `pka` in a tmux of its own.
struct Terminal(Folder);

impl Terminal {
    fn tmux(&self, args: &[&str]) -> String {
        let output = self
            .0
            .command("tmux")
            .args(["-u", "-f", "/dev/null", "-S", "socket"])
            .args(args)
            .env("LANG", "C.UTF-8")
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap()
    }

    /// Sends keys, and waits for the screen to show `expected`. The wait is bounded only so that a failure ends.
    fn expect(&self, keys: &[&str], expected: &str) {
        self.tmux(&[&["send-keys"], keys].concat());
        let screen = || self.tmux(&["capture-pane", "-p"]);
        let shown = (0..3_000)
            .inspect(|_| std::thread::sleep(Duration::from_millis(20)))
            .any(|_| screen().contains(expected));
        assert!(shown, "no `{expected}` after {keys:?}:\n{}", screen());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn on_a_terminal() {
    if !has_tool("tmux") {
        return;
    }
    let terminal = Terminal(Folder::with(&[]));
    terminal.tmux(&[
        "new-session",
        "-d",
        "-x",
        "150",
        "-y",
        "100",
        env!("CARGO_BIN_EXE_pka"),
    ]);
    terminal.expect(&[""], "pka>");
    terminal.expect(&["let fairness = (a +[1/2]", "Enter"], "...>");
    terminal.expect(&["b)", "Enter"], "b)\npka>");
    terminal.expect(&["prove fairn", "Tab"], "prove fairness");
    terminal.expect(
        &[" = b +[1/2] a by choice_c", "Tab", "Enter"],
        "by choice_comm\npka>",
    );
    terminal.expect(
        &[
            "Up",
            "Home",
            "Delete",
            "Delete",
            "Delete",
            "Delete",
            "Delete",
            "theorem again :",
            "Enter",
        ],
        "again: proved from the axioms\npka>",
    );
    terminal.expect(
        &[
            "goal hard : (a & b & c)*;(d +[r] e) = (a & b & c)*;d given h : d & d = e & e",
            "Enter",
        ],
        "goal>",
    );
    terminal.expect(&["auto", "Enter"], "saturating an e-graph");
    terminal.expect(&["C-c"], "interrupted\nthe goal is as it was\ngoal>");
    terminal.expect(&["abort", "Enter"], "as a comment\npka>");
    terminal.expect(&["half typed", "C-c"], "half typed\npka>");
    terminal.expect(&["goal a & b = b & a", "Enter"], "right  b & a\ngoal>");
    terminal.expect(&["apply 1", "Enter"], "records the proof\ngoal>");
    terminal.expect(&["qed", "Enter"], "goal2: proved from the axioms\npka>");
    terminal.expect(&[":save s.pkp", "Enter"], "saved 3 claims");
    assert_eq!(terminal.0.run(&["check", "--no-search", "s.pkp"]).0, 0);
    assert!(terminal.0.read("history").contains("apply 1"));
}

/// A terminal that runs `command` in a shell, once the REPL has prompted.
fn start(folder: Folder, command: &str) -> Option<Terminal> {
    if !has_tool("tmux") {
        return None;
    }
    let terminal = Terminal(folder);
    terminal.tmux(&["new-session", "-d", "-x", "150", "-y", "100", command]);
    terminal.expect(&[""], "pka>");
    Some(terminal)
}

#[test]
fn lines_typed_ahead_or_pasted_are_all_run() {
    let Some(terminal) = start(Folder::with(&[]), "pka") else {
        return;
    };
    let ahead = "theorem one : a = a\rtheorem two : b = b\rtheorem three : c = c\r";
    terminal.expect(&["-l", ahead], "three: proved");
    let pasted = "prove a & b =\n  b & a\ntheorem four : d;skip = d\nproof\n  = d by seq_skip\nqed\n\
                  prob a +[1/7] b, count(a) = 1\nlet open = (a &";
    terminal.tmux(&["set-buffer", pasted]);
    terminal.tmux(&["paste-buffer", "-p"]);
    terminal.expect(&["Enter"], "1/7\n...>");
    terminal.expect(&["b)", "Enter", ":save s.pkp", "Enter"], "saved 5 claims");
    assert!(terminal.0.read("s.pkp").contains("let open"));
}

#[test]
fn saving_over_other_text_asks_first() {
    for command in ["pka", "TERM=dumb pka"] {
        let old = "theorem old : b = b\n";
        let Some(terminal) = start(Folder::with(&[("s.pkp", old)]), command) else {
            return;
        };
        terminal.expect(&["let new = a", "Enter", ":save s.pkp", "Enter"], "[y/N]");
        terminal.expect(&[":quit", "Enter"], ":quit\nreplace it?");
        terminal.expect(&["Enter"], "not saved\npka>");
        assert_eq!(terminal.0.read("s.pkp"), old);
        let question = "./s.pkp has text that is not in this session\nreplace it?";
        terminal.expect(&[":save ./s.pkp", "Enter"], question);
        terminal.expect(&["y", "Enter"], "saved 0 claims");
        terminal.expect(&["prove a = a", "Enter", ":save s.pkp", "Enter"], "saved 1");
        assert!(terminal.0.read("s.pkp").starts_with("let new = a\n"));
    }
}

#[test]
fn prompts_stay_out_of_redirected_output() {
    for command in ["pka > out", "TERM=dumb pka > out"] {
        let Some(terminal) = start(Folder::with(&[]), command) else {
            return;
        };
        terminal.expect(&["expect 3a, a", "Enter"], "3a, a\npka>");
        assert_eq!(terminal.0.read("out"), "3\n");
    }
}

#[test]
fn ctrl_c_works_on_a_dumb_terminal() {
    let Some(terminal) = start(Folder::with(&[]), "TERM=dumb pka") else {
        return;
    };
    terminal.expect(&["let f = (a &", "Enter"], "...>");
    terminal.expect(&["C-c"], "^C\npka>");
    let endless = "sample (a +[1/2] b)* --depth 40 --runs 100000000 --effort 1000";
    terminal.expect(&[endless, "Enter"], "--effort 1000");
    terminal.expect(&["C-c"], "unknown: interrupted\npka>");
    terminal.expect(&["expect 3a, a", "Enter"], "3a, a\n3\npka>");
}

#[test]
fn a_bad_line_in_the_history_and_a_space_in_a_path_do_no_harm() {
    let folder = Folder::with(&[("my (old) proofs.pkp", "theorem mine : a = a")]);
    folder.write("history", b"#V2\nprove a = a\nbad \xff\nexpect 7a, a\n");
    let Some(terminal) = start(folder, "pka") else {
        return;
    };
    terminal.expect(&["Up", "Enter"], "7\npka>");
    terminal.expect(&[":load my", "Tab"], "proofs.pkp");
    terminal.expect(&["Enter"], "mine: proved");
    let history = terminal.0.read("history");
    assert!(history.contains("prove a = a") && history.contains(":load my"));
}
