//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// A proof assistant for probabilistic Kleene algebra with angelic nondeterminism.
///
/// With no command, starts the REPL; piped input is run as a script.
#[derive(Parser)]
#[command(name = "pka", version)]
#[command(
    after_help = "Exit code: 0 everything holds, 1 something does not, 2 bad input, 3 a search ended undecided."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub common: Common,
}

/// The flags of every command.
#[derive(Args, Clone, Default)]
pub struct Common {
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Put the declarations and lemmas of a file, or of `std`, in scope
    #[arg(long, global = true, value_name = "FILE")]
    pub load: Vec<String>,
    /// Give a value to a parameter or a test: r=1/3, t=true
    #[arg(long, global = true, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Give up on a claim or a question after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: clap::ColorChoice,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds: f64 = text
        .parse()
        .map_err(|_| "expected a number of seconds, such as 2 or 0.5")?;
    Duration::try_from_secs_f64(if seconds > 1e9 { 1e9 } else { seconds })
        .map_err(|_| "a time limit cannot be negative".into())
}

/// What to do.
#[derive(Subcommand)]
pub enum Command {
    /// Prove an equation, or find a counterexample
    Prove(Prove),
    /// Check the claims in files and folders
    Check(Check),
    #[command(flatten)]
    Question(Question),
    /// Write the proofs that searches find into a file
    Record {
        #[arg(required = true, value_name = "FILE")]
        paths: Vec<PathBuf>,
        /// Accept no proof that needs an invariant
        #[arg(long)]
        axioms_only: bool,
    },
    /// Lay files out in the standard way
    Fmt {
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Change nothing; exit with 1 if a file would change
        #[arg(long)]
        check: bool,
    },
    /// Serve an editor over standard input and output
    Lsp {
        /// Accepted, since some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Limits on the proofs and counterexamples that count.
#[derive(Args, Clone, Default)]
pub struct Rules {
    /// Fail every step that is a search, so that no proof depends on a budget
    #[arg(long)]
    pub no_search: bool,
    /// Accept no proof that needs an invariant
    #[arg(long)]
    pub axioms_only: bool,
    /// Look for no counterexample deeper than this
    #[arg(long, value_name = "N")]
    pub depth: Option<u32>,
}

/// How to write a proof.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ProofFormat {
    /// The verdict and the theorem
    Text,
    /// A whole file that passes `check --no-search`
    Pkp,
    /// An `align*` block
    Latex,
}

/// The arguments of `prove`.
#[derive(Args)]
pub struct Prove {
    /// `e1 = e2`, perhaps followed by `given h : e3 = e4`
    pub equation: String,
    /// The justification to use in place of `auto`
    #[arg(long, value_name = "JUSTIFICATION")]
    pub by: Option<String>,
    #[command(flatten)]
    pub rules: Rules,
    /// Print every single axiom step
    #[arg(long)]
    pub expand: bool,
    /// How to write the proof
    #[arg(long, default_value = "text")]
    pub format: ProofFormat,
    /// Also write a page to look at
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}

/// How to write the results of `check`.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Text,
    /// Text, with GitHub annotations
    Github,
    /// JUnit XML
    Junit,
    /// The same as `--json`
    Json,
}

/// The arguments of `check`.
#[derive(Args)]
pub struct Check {
    /// Files, or folders to search for `.pkp` files; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub rules: Rules,
    /// How to write the results
    #[arg(long, default_value = "text")]
    pub format: CheckFormat,
    /// Also write JUnit XML to a file
    #[arg(long, value_name = "FILE.xml")]
    pub junit: Option<PathBuf>,
    /// Also write a page to look at
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Check only share I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<std::num::NonZeroUsize>,
    /// Print only what does not hold, and the summary
    #[arg(long, short)]
    pub quiet: bool,
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers = text
        .split_once('/')
        .and_then(|(share, of)| Some((share.parse().ok()?, of.parse().ok()?)));
    numbers
        .filter(|&(share, of)| (1..=of).contains(&share))
        .ok_or_else(|| "expected I/N with I from 1 to N, such as 2/4".into())
}

/// The environment of a question.
#[derive(Args, Clone)]
pub struct Holds {
    /// Tests that hold after a word, as in 'a;b:s,t' or 'skip:t'; no other test holds
    #[arg(long, value_name = "WORD:TESTS")]
    pub holds: Vec<String>,
}

/// How to write an automaton.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AutomatonFormat {
    /// One `rec { … }` expression
    Pkp,
    /// For Graphviz
    Dot,
    Svg,
}

/// The commands about one expression.
#[derive(Clone, Subcommand)]
pub enum Question {
    /// Print the exact distribution over outcomes
    Eval {
        expression: String,
        /// Leave out the words longer than this
        #[arg(long, value_name = "N", default_value_t = 3)]
        depth: u64,
        #[command(flatten)]
        holds: Holds,
    },
    /// Print the exact probability of an event
    Prob {
        expression: String,
        /// Such as 'count(a;b) = 1 or count(skip) >= 2'
        event: String,
        #[command(flatten)]
        holds: Holds,
    },
    /// Print the expected number of outputs that match a pattern
    Expect {
        expression: String,
        /// Such as '_*;(a|b)', where `_` is any action
        pattern: String,
    },
    /// Run an expression at random, agent by agent
    Sample {
        expression: String,
        /// Stop each agent after this many actions
        #[arg(long, value_name = "N", default_value_t = 3)]
        depth: u64,
        /// The same seed gives the same runs
        #[arg(long, value_name = "S", default_value_t = 0)]
        seed: u64,
        /// How many runs to make
        #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=100_000_000))]
        runs: u64,
        #[command(flatten)]
        holds: Holds,
    },
    /// Print the Brzozowski derivative, as an equal expression
    Derive { expression: String },
    /// Print the automaton, with equal states merged
    Automaton {
        expression: String,
        /// How to write it
        #[arg(long, default_value = "pkp")]
        format: AutomatonFormat,
    },
    /// Print an equal expression with no `rec`
    Solve { expression: String },
}
