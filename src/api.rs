//! The public surface. It is kept small, because all of it is kept for ever.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use serde_json::Value;

use crate::base::budget;
use crate::cli::console::Console;
use crate::cli::files::Disk;
use crate::report::json;
use crate::syntax::Source;
use crate::theory::{self, File, Item, Loader, Theory};

/// What is known of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel has checked a proof.
    Proved,
    /// There is an exact counterexample.
    Refuted,
    /// A search ended undecided, or the proof is unfinished.
    Unknown,
    /// The input, or the written proof, is wrong.
    Error,
}

/// The result for one claim, or for one statement with an error.
#[derive(Clone, Debug)]
pub struct Report(Value);

impl Report {
    /// The verdict on the equation.
    pub fn verdict(&self) -> Verdict {
        match self.0["verdict"].as_str() {
            Some("proved") => Verdict::Proved,
            Some("refuted") => Verdict::Refuted,
            Some("unknown") => Verdict::Unknown,
            _ => Verdict::Error,
        }
    }

    /// Whether the claim holds as written: a `theorem` is proved, or a `refute` is refuted.
    pub fn holds(&self) -> bool {
        self.0["ok"] == true
    }

    /// The name of the claim.
    pub fn name(&self) -> Option<&str> {
        self.0["name"].as_str()
    }

    /// For a refutation, the least depth at which the sides differ.
    pub fn depth(&self) -> Option<u64> {
        self.0["counterexample"]["depth"].as_u64()
    }

    /// For a proof from [`prove`], a whole `.pkp` file that checks with no search.
    pub fn script(&self) -> Option<&str> {
        self.0["script"].as_str()
    }

    /// What is wrong, or why the verdict is unknown.
    pub fn message(&self) -> Option<&str> {
        self.0["message"].as_str().or(self.0["reason"].as_str())
    }

    /// Everything, as the line that `--json` prints.
    pub fn to_json(&self) -> String {
        self.0.to_string()
    }
}

/// How [`check`] works. The default allows everything and has no time limit.
#[derive(Clone, Debug, Default)]
pub struct Options(theory::Options);

impl Options {
    /// Fails every step that is a search.
    #[must_use]
    pub fn no_search(self) -> Self {
        Self(theory::Options {
            no_search: true,
            ..self.0
        })
    }

    /// Accepts no proof that needs an invariant.
    #[must_use]
    pub fn axioms_only(self) -> Self {
        Self(theory::Options {
            axioms_only: true,
            ..self.0
        })
    }

    /// Gives up on a claim after this long.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.0.limits.timeout = Some(timeout);
        self
    }
}

/// Settles `e1 = e2`, which may be followed by `given …` and `by …`.
pub fn prove(equation: &str) -> Report {
    let output = run(["prove", "--json", "--", equation]);
    Report(serde_json::from_str(&output.stdout).unwrap_or_else(|_| json::error(&output.stderr)))
}

/// Checks the statements in `text`, in order. Its imports are relative to the current folder.
pub fn check(text: &str, options: &Options) -> Vec<Report> {
    let mut loader = Loader::new(&Disk, options.0.clone());
    let (file, theory) = (
        File {
            identity: String::new(),
            source: Source::new("input", text),
        },
        Theory::new(loader.options.clone()),
    );
    let report = |item: &Item| match item {
        Item::Claim(claim) => Report(json::claim(claim, &claim.outcome())),
        Item::Error(problem) => Report(json::problem(problem)),
    };
    budget::on_deep_stack(|| loader.load(file, theory).items.iter().map(report).collect())
}

/// What a command did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The exit code.
    pub code: u8,
    /// What it printed.
    pub stdout: String,
    /// Its errors and notes.
    pub stderr: String,
}

/// Runs a `pka` command in this process, given the arguments after `pka`.
///
/// ```
/// let output = pka::run(["expect", "fix x. a +[1/3] b;x", "_*;a"]);
/// assert_eq!((output.code, output.stdout.as_str()), (0, "1\n"));
/// ```
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> Output {
    let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
    let args = ["pka".into()]
        .into_iter()
        .chain(args.into_iter().map(Into::into))
        .collect();
    let code = crate::cli::run(args, Console::new(&mut stdout, &mut stderr), false);
    let [stdout, stderr] =
        [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Output {
        code,
        stdout,
        stderr,
    }
}

/// The whole `pka` program, on the arguments and the streams of this process.
pub fn main() -> ExitCode {
    crate::cli::run(
        std::env::args_os().collect(),
        Console::new(&mut std::io::stdout(), &mut std::io::stderr()),
        true,
    )
    .into()
}
