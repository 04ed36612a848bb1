//! Input that the REPL cannot act on.

use rustyline::error::ReadlineError;

use crate::host::console::CommandError;
use crate::host::disk::cause;
use crate::syntax::encoding::EncodingError;

/// Why the REPL cannot start, or cannot act on an input.
#[derive(Debug, thiserror::Error)]
pub enum ReplError {
    #[error("in the REPL, `--set` goes on the command that it is for: `eval e --set r=1/3`")]
    SetOnSession,
    #[error("in the REPL, use `import \"FILE\"` or `:load FILE`")]
    LoadOnRequest,
    #[error("cannot use the terminal: {0}")]
    Terminal(#[from] ReadlineError),
    #[error("cannot read the input: {}", cause(.0))]
    Unreadable(#[from] std::io::Error),
    #[error("cannot read the input: {0}")]
    NotText(#[from] EncodingError),
    #[error("this is not a command; {}", .hint.as_deref().unwrap_or("`:help` lists them"))]
    NotACommand { hint: Option<String> },
    /// The flags of a request are wrong. clap starts its message with `error: `, which the console adds too.
    #[error("{}", .0.to_string().trim_start_matches("error: ").trim_end())]
    Flags(#[from] clap::Error),
    #[error("a quotation mark is not closed")]
    OpenQuote,
    #[error(
        "write `prob EXPRESSION, EVENT`, `expect EXPRESSION, PATTERN` or `cost EXPRESSION, COSTS`"
    )]
    NeedsTwoArguments,
    #[error("write `{0} FILE`")]
    NeedsFile(&'static str),
    #[error("`{0}` takes a number")]
    NeedsNumber(&'static str),
    #[error("a goal is open already: finish it with `qed`, or `abort` it")]
    GoalOpen,
    #[error("no goal is open; open one with `goal e1 = e2`")]
    NoGoal,
    #[error("`{0}` is already the name of a claim")]
    NameTaken(String),
    #[error("`apply` takes a number from the list that `rewrites` prints")]
    NoSuchRewrite,
    #[error("`unique` needs one side to be a `fix`, a `*` or a `while`")]
    NoLoop,
}

impl From<ReplError> for CommandError {
    fn from(error: ReplError) -> Self {
        Self::Usage(error.into())
    }
}
