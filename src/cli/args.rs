//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::host::args::{self, Common, Prove, Question, Rules, Simplify};

/// A proof assistant for probabilistic Kleene algebra with angelic nondeterminism.
///
/// With no command, starts the REPL; piped input is run as a script.
#[derive(Parser)]
#[command(name = "pka", version)]
#[command(after_help = "Exit code: 0 everything holds, 1 something does not, \
                        2 bad input, 3 a search ended undecided.")]
pub struct Cli {
    #[command(subcommand)]
    program: Option<Program>,
    #[command(flatten)]
    common: Common,
}

/// Reads `args`, which start with the name of the program. `None` is the REPL.
pub fn parse(mut args: Vec<OsString>) -> Result<(Option<Program>, Common), clap::Error> {
    // `--color` may stand alone, as well as take a value.
    for index in 0..args.len() {
        let next = args.get(index + 1).and_then(|next| next.to_str());
        if args[index] == "--color" && !matches!(next, Some("auto" | "always" | "never")) {
            args[index] = "--color=always".into();
        }
    }
    args::parse(Cli::command(), args)
}

/// Which front end to run.
#[derive(Subcommand)]
pub enum Program {
    #[command(flatten)]
    Command(Command),
    /// Serve an editor over standard input and output
    Lsp {
        /// Accepted, since some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

/// What to do.
#[derive(Subcommand)]
pub enum Command {
    /// Prove an equation, or find a counterexample
    Prove(Prove),
    /// Find a smaller expression that is equal
    Simplify(Simplify),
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
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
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
    pub shard: Option<Shard>,
    /// How many claims to check at once [default: one for each core]. With 1, no claim takes a second core
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print only what does not hold, and the summary
    #[arg(long, short)]
    pub quiet: bool,
}

/// One of several shares of the claims. `--shard 2/3` checks the second claim, the fifth, the eighth and so on.
#[derive(Clone, Copy)]
pub struct Shard {
    /// The number of this share, counted from 1.
    pub share: usize,
    /// How many shares there are.
    pub of: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("expected I/N with I from 1 to N, such as 2/4")]
struct ShardError;

fn shard(text: &str) -> Result<Shard, ShardError> {
    let (share, of) = text.split_once('/').ok_or(ShardError)?;
    match (share.parse(), of.parse()) {
        (Ok(share), Ok(of)) if (1..=of).contains(&share) => Ok(Shard { share, of }),
        _ => Err(ShardError),
    }
}
