//! Why a request got no answer.

use crate::base::budget::Stop;
use crate::check::Status;
use crate::check::wording::impossible_condition;
use crate::elaborate::SettingsError;
use crate::quantity::{QuantityError, Stratum};
use crate::syntax::Diagnostic;
use crate::syntax::wording::listed;
use crate::theory::InputError;

/// Why a session could not do what was asked.
#[derive(thiserror::Error)]
pub enum SessionError {
    /// The input has an error, at a place in some text.
    #[error("{}", .0.message())]
    Input(InputError),
    #[error("{}", .0.full_message())]
    Prelude(Diagnostic),
    #[error("{0}")]
    Settings(SettingsError),
    #[error("an `expr` has no one behaviour: put an expression in place of {}", quoted(.exprs))]
    NeedsExpressions { exprs: Vec<String> },
    #[error("a run needs a value for {}, as in `--set {}=1/2`", quoted(.params), .params[0])]
    NeedsValues { params: Vec<String> },
    #[error("{}", needs_one_parameter(.params))]
    NeedsOneParameter { params: Vec<String> },
    #[error(
        "{}; give a value to {}, as in `--set {}=1/2`, or draw it with `--plot FILE.svg`",
        QuantityError::NoFormula, quoted(.params), .params[0]
    )]
    NoFormula { params: Vec<String> },
    #[error("{}", impossible_condition(&Stratum::default()))]
    ImpossibleCondition,
    #[error("{0}")]
    NoValue(QuantityError),
    /// A question was cut short. The advice says what to try if it was too large.
    #[error("{}", unanswered(.stop, .advice))]
    Unanswered { stop: Stop, advice: &'static str },
    /// There is a proof, but writing it out was cut short.
    #[error("{}", unwritten(.0))]
    Unwritten(Stop),
    #[error("the proof found for line {line} does not read back, so `{file}` is left as it is")]
    DoesNotReadBack { file: String, line: usize },
}

impl SessionError {
    /// How the failure counts: as bad input, or as undecided if nothing is known to be wrong.
    pub fn status(&self) -> Status {
        match self {
            Self::Input(error) => error.status(),
            Self::Unanswered { stop, .. } | Self::Unwritten(stop) if is_from_outside(stop) => {
                Status::Undecided
            }
            Self::NoFormula { .. } | Self::NoValue(QuantityError::Imprecise) => Status::Undecided,
            _ => Status::BadInput,
        }
    }
}

impl std::fmt::Debug for SessionError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl From<InputError> for SessionError {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

fn is_from_outside(stop: &Stop) -> bool {
    matches!(stop, Stop::Timeout | Stop::Interrupted)
}

fn quoted(names: &[String]) -> String {
    listed(names.iter().map(|name| format!("`{name}`")))
}

fn needs_one_parameter(params: &[String]) -> String {
    let [_, others @ ..] = params else {
        return "a plot needs a parameter, and this quantity has none".to_owned();
    };
    let (all, example) = (quoted(params), others.join("=1/2,"));
    format!(
        "a plot needs just one parameter, and this quantity has {all}; try `--set {example}=1/2`"
    )
}

fn unanswered(stop: &Stop, advice: &str) -> String {
    match stop {
        Stop::Work => format!("too large: this passes the limit on work; {advice}"),
        Stop::TooLarge(limit) => format!("too large: {limit}, which is the limit; {advice}"),
        _ => stop.to_string(),
    }
}

fn unwritten(stop: &Stop) -> String {
    if is_from_outside(stop) {
        return format!("proved, but {stop} while writing the proof out");
    }
    format!(
        "proved, but too large to write out in this way: {stop}; \
         try without `--expand` or `--format`"
    )
}
