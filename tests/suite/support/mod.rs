//! What the tests share.

pub mod equations;
pub mod interpreter;
pub mod judge;
pub mod modules;
pub mod programs;
pub mod property;
pub mod random;
pub mod silent;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// A folder to run `pka` in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program to run here, with the `pka` under test first on the path.
    pub fn command(&self, program: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_pka"))
            .parent()
            .unwrap()
            .to_owned();
        let path = std::env::join_paths(
            [built]
                .into_iter()
                .chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())),
        )
        .unwrap();
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", path)
            .env("PKA_HISTORY", self.path("history"));
        command
    }

    /// The exit code, and standard output followed by standard error.
    pub fn pipe(&self, args: &[&str], input: &str) -> (i32, String) {
        let mut child = self
            .command("pka")
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    pub fn run(&self, args: &[&str]) -> (i32, String) {
        self.pipe(args, "")
    }

    /// A command, all that it prints, and its exit code, for a snapshot.
    pub fn show(&self, args: &[&str]) -> String {
        let (code, output) = self.run(args);
        format!(
            "$ pka {}\n{output}[exit {code}]\n",
            shlex::try_join(args.iter().copied()).unwrap()
        )
    }
}

/// [`Folder::show`] for commands that need no file.
pub fn show(commands: &[&[&str]]) -> String {
    commands
        .iter()
        .map(|args| Folder::with(&[]).show(args))
        .collect::<Vec<_>>()
        .join("\n")
}

/// What checking `text` as a file prints.
pub fn show_check(text: &str, flags: &[&str]) -> String {
    Folder::with(&[("t.pkp", text)]).show(&[&["check", "t.pkp"], flags].concat())
}

/// The JSON that a command prints.
pub fn json(args: &[&str]) -> Value {
    let output = pka::run(args.iter().chain(&["--json"]));
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{args:?}: {output:?}"))
}

/// What a command prints, where it must succeed.
pub fn stdout(args: &[&str]) -> String {
    let output = pka::run(args);
    assert_eq!(output.code, 0, "{args:?}: {output:?}");
    output.stdout
}

/// Asserts that `text` has claims, and that they all hold.
pub fn assert_holds(text: &str, options: &pka::Options) {
    let reports = pka::check(text, options);
    assert!(!reports.is_empty());
    reports
        .iter()
        .for_each(|report| assert!(report.holds(), "{}\nin\n{text}", report.to_json()));
}

/// Asserts that `text` holds with no search.
pub fn assert_replays(text: &str) {
    assert_holds(text, &pka::Options::default().no_search());
}

/// Whether a program that some tests drive is installed. In CI it must be.
pub fn has_tool(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap())
        .any(|folder| folder.join(program).is_file());
    assert!(
        found || std::env::var_os("CI").is_none(),
        "CI needs `{program}`"
    );
    if !found {
        eprintln!("skipped: `{program}` is not installed");
    }
    found
}

/// The seeds of a property test: `count` of them, or the range `first..last` in `$PKA_SEEDS` for a campaign.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let range = std::env::var("PKA_SEEDS").ok().map(|range| {
        range
            .split("..")
            .map(|end| end.parse().unwrap())
            .collect::<Vec<_>>()
    });
    range.map_or(0..count, |ends| ends[0]..ends[1])
}

/// Checks each small file in `cases`, which starts at a line `--- name exit-code`, and gives all that was printed.
pub fn check_each(cases: &str) -> String {
    let mut shown = String::new();
    for case in cases.split("\n--- ").skip(1) {
        let (head, text) = case.split_once('\n').unwrap();
        let (code, output) = Folder::with(&[("t.pkp", text)]).run(&["check", "t.pkp"]);
        assert!(head.ends_with(&format!(" {code}")), "{head}: {output}");
        shown += &format!("--- {head}\n{output}");
    }
    shown
}
