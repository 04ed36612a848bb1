//! The arguments that the command line and the REPL both take.

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, FromArgMatches, Subcommand, ValueEnum};

use super::clock;
use super::disk::{self, Disk};
use crate::base::budget::Limits;
use crate::quantity::{DIGITS, MOST_DIGITS};
use crate::report::answer::Drawing;
use crate::session::question::{self, NumberKind, Numerical, Query, Sampling};
use crate::session::{Prelude, Session, SessionError};
use crate::theory::{Options, parse_settings};

/// A longer time limit is as good as none, and may not fit the clock.
const LONGEST_TIMEOUT: f64 = 1e9;
const MOST_RUNS: u64 = 100_000_000;

/// The flags of every command.
#[derive(Args, Clone, Default)]
pub struct Common {
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Put the declarations and lemmas of a file, or of `std`, in scope
    #[arg(long, value_name = "FILE")]
    pub load: Vec<String>,
    /// Give a value to a parameter or a test: r=1/3, t=true
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Give up on a claim or a question after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Allow N times the usual work
    #[arg(long, global = true, value_name = "N")]
    pub effort: Option<NonZeroU32>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: clap::ColorChoice,
}

/// The flags of [`Common`] that add up. They are not `global`, because clap lets a global flag
/// after the subcommand replace the same flag before it.
const REPEATABLE: [&str; 2] = ["load", "set"];

/// `root`, which has the [`Common`] flags, with the repeatable ones on each subcommand as well.
pub fn with_repeatable(root: clap::Command) -> clap::Command {
    let arguments = root.get_arguments();
    let repeatable = arguments.filter(|argument| REPEATABLE.contains(&argument.get_id().as_str()));
    let repeatable = Vec::from_iter(repeatable.cloned());
    root.mut_subcommands(|subcommand| subcommand.args(&repeatable))
}

/// The subcommand in `args`, if there is one, and the flags from both sides of it.
pub fn parse<C: Subcommand>(
    root: clap::Command,
    args: impl IntoIterator<Item = impl Into<OsString> + Clone>,
) -> Result<(Option<C>, Common), clap::Error> {
    let matches = with_repeatable(root).try_get_matches_from(args)?;
    let mut common = Common::from_arg_matches(&matches)?;
    let Some((_, after)) = matches.subcommand() else {
        return Ok((None, common));
    };
    for (id, values) in REPEATABLE.iter().zip([&mut common.load, &mut common.set]) {
        values.extend(after.get_many::<String>(id).into_iter().flatten().cloned());
    }
    Ok((Some(C::from_arg_matches(&matches)?), common))
}

impl Common {
    /// The options that these flags and `rules` ask for.
    pub fn options(&self, rules: &Rules) -> Result<Options, SessionError> {
        let settings = parse_settings(&self.set).map_err(SessionError::Settings)?;
        Ok(Options {
            no_search: rules.no_search,
            axioms_only: rules.axioms_only,
            deny_warnings: rules.deny_warnings,
            depth: rules.depth,
            digits: rules.digits,
            explain: rules.explain,
            settings: Arc::new(settings),
            limits: Limits {
                timeout: self.timeout.map(clock::timeout),
                effort: self.effort,
                second_core: true,
                ..Limits::default()
            },
            ..Options::default()
        })
    }

    /// The files and the standard theory that `--load` names.
    pub fn preludes(&self) -> Vec<Prelude> {
        self.load.iter().map(|name| disk::prelude(name)).collect()
    }

    /// The session that these flags and `rules` ask for.
    pub fn session<'a>(
        &self,
        disk: &'a Disk,
        rules: &Rules,
        audience: Audience,
    ) -> Result<Session<'a>, SessionError> {
        let options = Options {
            readable: audience == Audience::Reader,
            ..self.options(rules)?
        };
        self.session_with(disk, options)
    }

    /// A session with these `options`, which has in scope what `--load` names.
    pub fn session_with<'a>(
        &self,
        disk: &'a Disk,
        options: Options,
    ) -> Result<Session<'a>, SessionError> {
        let mut session = Session::new(disk, options);
        session.load(&self.preludes())?;
        Ok(session)
    }
}

/// Who the proofs that are found are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// Someone will see the proofs, so they are worth making short.
    Reader,
    Kernel,
}

#[derive(Debug, thiserror::Error)]
enum SecondsError {
    #[error("expected a number of seconds, such as 2 or 0.5")]
    NotANumber,
    #[error("a time limit cannot be negative")]
    Negative,
}

fn seconds(text: &str) -> Result<Duration, SecondsError> {
    let seconds: f64 = text.parse().map_err(|_| SecondsError::NotANumber)?;
    if seconds.is_nan() {
        return Err(SecondsError::NotANumber);
    }
    Duration::try_from_secs_f64(seconds.min(LONGEST_TIMEOUT)).map_err(|_| SecondsError::Negative)
}

fn digits() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(0..=i64::from(MOST_DIGITS))
}

/// How claims are checked.
#[derive(Args, Clone, Default)]
pub struct Rules {
    /// Fail every step that is a search, so that no proof depends on a budget
    #[arg(long)]
    pub no_search: bool,
    /// Accept no proof that needs an invariant
    #[arg(long)]
    pub axioms_only: bool,
    /// Fail each claim that has a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// Look for no counterexample deeper than this
    #[arg(long, value_name = "N")]
    pub depth: Option<u32>,
    /// Where a `measure` is not known exactly, give bounds at most 10^-N apart [default: 15]
    #[arg(long, value_name = "N", value_parser = digits())]
    pub digits: Option<u32>,
    /// Show what each method did
    #[arg(long)]
    pub explain: bool,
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

/// The arguments of `simplify`.
#[derive(Args)]
pub struct Simplify {
    /// An expression, perhaps followed by `given h : e1 = e2`
    pub expression: String,
    /// Print the proof that the two are equal, as a file that passes `check --no-search`
    #[arg(long)]
    pub proof: bool,
}

/// The arguments of `prove`.
#[derive(Args)]
pub struct Prove {
    /// `e1 = e2`, perhaps followed by `from x > 0` and `given h : e3 = e4`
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

/// The environment of a question.
#[derive(Args, Clone)]
pub struct Holds {
    /// Tests that hold after a word, as in 'a;b:s,t' or 'skip:t'; no other test holds
    #[arg(long, value_name = "WORD:TESTS")]
    pub holds: Vec<String>,
}

/// The flags of a question whose answer is a number.
#[derive(Args, Clone)]
pub struct NumberFlags {
    /// Also draw the answer against its one parameter
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub holds: Holds,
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
    /// Print the probability of an event, over all lengths
    Prob {
        expression: String,
        /// Such as 'count(_*;b) = 1 or count(skip) >= 2', perhaps followed by `given` and another
        event: String,
        /// Where the answer is not known exactly, give bounds at most 10^-N apart
        #[arg(long, value_name = "N", default_value_t = DIGITS)]
        #[arg(value_parser = digits())]
        digits: u32,
        #[command(flatten)]
        flags: NumberFlags,
    },
    /// Print the expected number of outputs that match a pattern
    Expect {
        expression: String,
        /// Such as '_*;(a|b)', where `_` is any action
        pattern: String,
        #[command(flatten)]
        flags: NumberFlags,
    },
    /// Print the expected total cost of the actions of all outputs
    Cost {
        expression: String,
        /// Such as 'a: 1, b: 2'. Other actions cost 0, or what `_` is given
        costs: String,
        #[command(flatten)]
        flags: NumberFlags,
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
        #[arg(long, value_name = "K", default_value_t = 1)]
        #[arg(value_parser = clap::value_parser!(u64).range(1..=MOST_RUNS))]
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

impl Question {
    /// The question as a session takes it.
    pub fn request(self) -> question::Question {
        let ask = |expression, query, holds| question::Question {
            expression,
            query,
            holds,
        };
        let number = |expression, kind, argument, digits, flags: NumberFlags| {
            let numerical = Numerical {
                kind,
                argument,
                digits,
                plot: flags.plot.is_some(),
            };
            ask(expression, Query::Number(numerical), flags.holds.holds)
        };
        match self {
            Self::Eval {
                expression,
                depth,
                holds,
            } => ask(expression, Query::Outcomes { depth }, holds.holds),
            Self::Prob {
                expression,
                event,
                digits,
                flags,
            } => number(expression, NumberKind::Probability, event, digits, flags),
            Self::Expect {
                expression,
                pattern,
                flags,
            } => number(expression, NumberKind::Expectation, pattern, DIGITS, flags),
            Self::Cost {
                expression,
                costs,
                flags,
            } => number(expression, NumberKind::Cost, costs, DIGITS, flags),
            Self::Sample {
                expression,
                depth,
                seed,
                runs,
                holds,
            } => {
                let sampling = Sampling { depth, seed, runs };
                ask(expression, Query::Sample(sampling), holds.holds)
            }
            Self::Derive { expression } => ask(expression, Query::Derivative, Vec::new()),
            Self::Automaton { expression, .. } => ask(expression, Query::Automaton, Vec::new()),
            Self::Solve { expression } => ask(expression, Query::Solution, Vec::new()),
        }
    }

    /// Where to write a plot, if one is wanted.
    pub fn plot(&self) -> Option<PathBuf> {
        let (Self::Prob { flags, .. } | Self::Expect { flags, .. } | Self::Cost { flags, .. }) =
            self
        else {
            return None;
        };
        flags.plot.clone()
    }

    /// How to write the answer, if it is an automaton.
    pub fn drawing(&self) -> Drawing {
        let Self::Automaton { format, .. } = self else {
            return Drawing::default();
        };
        match format {
            AutomatonFormat::Pkp => Drawing::Pkp,
            AutomatonFormat::Dot => Drawing::Dot,
            AutomatonFormat::Svg => Drawing::Svg,
        }
    }
}
