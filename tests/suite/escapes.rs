//! A user's text is never obeyed by a terminal or by a CI runner.

use serde_json::Value;

use crate::support::Folder;

/// It would hide text, set a window's title, reverse a line, and raise an error in a CI log.
const NOISE: &str = "\x1b[8m \x1b]0;title\x07 \u{9b}2J \x7f \u{202e} ##[error]x";

fn path() -> String {
    format!("::warning::{NOISE}\n::error::\r.pkp")
}

fn folder() -> Folder {
    let claims = format!("theorem  t : a = b by amp_comm # {NOISE}\ntheorem u : a = a\n");
    let wrong = format!("import \"{NOISE}\"\ntheorem v : a = ) # {NOISE}\ntheorem w : a \x1b= a\n");
    Folder::with(&[(&path(), &claims), (&format!("x{}", path()), &wrong)])
}

fn assert_inert(output: &str) {
    let acts = |c: char| c == '\u{202e}' || (c.is_control() && c != '\n');
    assert!(!output.contains(acts), "{output:?}");
    assert!(!output.contains("##["), "{output:?}");
    let is_command = |line: &str| line.trim_start().starts_with("::");
    assert!(!output.lines().any(is_command), "{output:?}");
}

#[test]
fn no_command_passes_on_what_would_be_obeyed() {
    let (path, goal) = (path(), format!("a = a # {NOISE}"));
    let (missing, flag) = (format!("no/{path}"), format!("--{path}"));
    let commands: [&[&str]; 11] = [
        &["check", &path, "."],
        &["check", &path, ".", "--json"],
        &["check", &path, ".", "--format", "junit"],
        &["check", &path, ".", "--report", "/dev/stdout"],
        &["check", &missing],
        &["check", &flag],
        &["fmt", "--check", &path, "."],
        &["record", &path, "."],
        &["prove", &goal, "--load", &missing],
        &["prove", &format!("a = ) # {NOISE}")],
        &["prove", "a = a", "--report", &path],
    ];
    for command in commands {
        let (_, output) = folder().run(command);
        assert!(output.contains("error"), "{command:?}: {output}");
        assert_inert(&output);
    }
}

#[test]
fn the_repl_shows_a_comment_escaped_and_saves_it_as_it_is() {
    let folder = Folder::with(&[]);
    let (_, output) = folder.pipe(&[], &format!("# {NOISE}\n:list\n:save s.pkp"));
    assert!(output.starts_with(r"# \u001b[8m"), "{output}");
    assert_inert(&output);
    assert_eq!(folder.read("s.pkp"), format!("# {NOISE}\n"));
}

#[test]
fn the_only_commands_for_github_are_the_annotations() {
    let (_, output) = folder().run(&["check", &path(), ".", "--format", "github"]);
    insta::assert_snapshot!(output);
}

#[test]
fn the_only_colours_are_those_of_pka() {
    let (_, output) = folder().run(&["check", ".", "--color=always"]);
    assert!(output.contains("\x1b[1;32mproved\x1b[0m"), "{output:?}");
    assert!(!output.contains("\x1b[8m"), "{output:?}");
    let (_, plain) = folder().run(&["check", "."]);
    let after_code = |piece| str::split_once(piece, 'm').map_or(piece, |(_, rest)| rest);
    let mut pieces = output.split('\x1b');
    let first = pieces.next().unwrap();
    assert_eq!(
        first.to_owned() + &String::from_iter(pieces.map(after_code)),
        plain
    );
}

#[test]
fn what_a_program_reads_keeps_its_value() {
    let (_, output) = folder().run(&["check", &path(), "--json"]);
    let report: Value = serde_json::from_str(output.lines().next().unwrap()).unwrap();
    assert_eq!(report["file"], path());

    let text = format!("# {NOISE}\r\ntheorem t : a & b = b & a by amp_comm\r\n");
    for command in ["fmt", "record"] {
        assert_eq!(folder().pipe(&[command, "-"], &text), (0, text.clone()));
    }
}
