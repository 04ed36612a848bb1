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
