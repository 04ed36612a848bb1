//! The ways in which a text can fail to expand, with what to do about each.

pub mod cycles;
pub mod runs;

use crate::base::Name;
use crate::elaborate::settings::SettingsError;
use crate::quantity::Actions;
use crate::syntax::wording::counted;
use crate::syntax::{Diagnostic, Span};
use crate::term::ArithmeticError;
use crate::weight::Param;

/// What a number is needed as, such as "an exponent".
type Role = &'static str;

/// Why a piece of text has no meaning.
#[derive(Debug, thiserror::Error)]
pub enum ExpandError {
    // Names.
    #[error("`{name}` is {what}, but {needed} is needed here")]
    Misplaced {
        name: Name,
        what: String,
        needed: &'static str,
        /// The use that decided how it is read, if it has no declaration.
        decided: Option<Span>,
    },
    #[error("`{name}` is already {what}")]
    Already {
        name: Name,
        what: String,
        since: Option<Span>,
    },
    #[error("`{0}` is used in its own definition")]
    Circular(Name),
    #[error("`{name}` takes no arguments")]
    NoArguments { name: Name, nearest: Option<String> },
    #[error("wrong number of arguments: this is used as `{0}`")]
    Arity(String),
    #[error("expected `{word}`{example}")]
    Expected {
        word: &'static str,
        example: &'static str,
        hint: Option<String>,
    },

    // Expressions.
    #[error("this number has no expression after it")]
    LoneNumber,
    #[error("{0} has a free fixpoint variable")]
    NotLast(Role),
    #[error("`uniform` has nothing to choose from")]
    NothingToChoose,
    #[error("a condition can draw only by `flip(w)`, `!`, `and` and `or`")]
    DrawInCondition,
    #[error("`hide` cannot be used here: {0}")]
    CannotHide(String),

    // Values.
    #[error("this must be a constant")]
    NotConstant,
    #[error("{0} must be a whole number")]
    NotWhole(Role),
    #[error("{0} must not be negative")]
    Negative(Role),
    #[error("too large: {0} must be {1}")]
    TooLarge(Role, &'static str),
    #[error("a random value cannot stand here")]
    Random,
    #[error("a list can only be assigned to a whole array")]
    MisplacedList,
    #[error("`{0}` depends on a parameter, but a number is needed here")]
    Parameter(Name),
    #[error("`{0}` takes {1}")]
    Usage(Name, &'static str),
    #[error(transparent)]
    Arithmetic(ArithmeticError),
    #[error("division by zero: the denominator is 0{0}")]
    DivisionByZero(String),
    #[error("{message}")]
    NoProbability {
        message: String,
        param: Option<Param>,
    },
    #[error("the weights sum to {total}, not 1")]
    WrongTotal { total: String, has_params: bool },
    #[error(transparent)]
    Settings(SettingsError),

    // Variables.
    #[error("expected `bool`, or a range such as `0..9`")]
    NoType,
    #[error("the range {0}..{1} is empty")]
    EmptyRange(i64, i64),
    #[error("this range is empty")]
    EmptyInterval,
    #[error("the end of a range must be a number")]
    EndOfInterval,
    #[error("`{0}` is not an array")]
    NotAnArray(Name),
    #[error("the array `{0}` needs {needed} here", needed = indices(*.1))]
    Indices(Name, usize),
    #[error("one draw cannot set all of the array `{0}`")]
    OneDraw(Name),
    #[error("this list needs a whole array of {}", counted(*.0, "cell"))]
    ListLength(usize),
    #[error("this assigns {} to {}", counted(*.values, "value"), counted(*.targets, "variable"))]
    Unbalanced { values: usize, targets: usize },
    #[error("it is not clear in which order this `local` sets its variables")]
    OrderOfLocals,
    #[error("`local` sets a whole variable")]
    PartOfLocal,

    // Claims and questions.
    #[error("this family has no member")]
    EmptyFamily,
    #[error("a depth must be a whole number below 2^32")]
    Depth,
    #[error("the condition after `from` cannot draw at random")]
    RandomFrom,
    #[error("an `expr` has no one behaviour to measure")]
    ExprInMeasure,
    #[error("a count must be a whole number below the limit of 2^62")]
    Count,
    #[error("this is not a word")]
    NotAWord,
    #[error("only an action can have a cost")]
    CostOfWord,
    #[error("this has a cost already")]
    SecondCost,
    #[error("`{0}` has two costs, and neither is the more specific")]
    AmbiguousCost(Actions),
    #[error("a cost must be a number, a weight or `inf`")]
    NoCost,
    #[error("this has no value")]
    NoArithmetic,
    #[error("`sqrt` takes a number that is not negative")]
    NoRoot,

    // Proofs.
    #[error("only `invariant` and `unique` take equations in braces")]
    Braces,
    #[error("only `unique` and `subst` take facts in brackets")]
    Brackets,
    #[error("a premise of `{0}[…]` must be a hypothesis or a `have`")]
    Premise(Name),
    #[error("`each(J1)(J2)…` takes one justification for each claim of a family")]
    Each,
    #[error("too many proofs in parentheses after `{0}`")]
    TooManyProofs(Name),
    #[error("`{0}` is {1}, so it cannot be used as a lemma")]
    NoLemma(Name, &'static str),
}

fn indices(count: usize) -> String {
    match count {
        1 => "one index".to_owned(),
        _ => format!("{count} indices"),
    }
}

impl ExpandError {
    /// The error as the user sees it, for the text at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        let error = Diagnostic::new(span, self.to_string()).notes(self.advice());
        match self {
            Self::Misplaced {
                decided: Some(first),
                ..
            } => error.label(
                first,
                "it is not declared, and this use decided how it is read",
            ),
            Self::Already {
                since: Some(first), ..
            } => error.label(first, "since here"),
            _ => error,
        }
    }

    fn advice(&self) -> Option<String> {
        let advice = match self {
            Self::Circular(_) => "for recursion, write `fix x. …` or `system { … }`",
            Self::NoArguments {
                nearest: Some(hint),
                ..
            }
            | Self::Expected {
                hint: Some(hint), ..
            } => hint,
            Self::NoArguments { .. } => "for a sequence, write `;` before the `(`",
            Self::LoneNumber => "`3a` is `a & a & a`; by itself, `0` is `fail` and `1` is `skip`",
            Self::NotLast(_) => {
                "recursion that is not last in its sequence is no part of this algebra: `a;x;b` would not be regular; \
                 write the variable last, as in `a;x`, or bound the depth by `for` or a counter"
            }
            Self::DrawInCondition => "draw first, as in `x := uniform(1..6); if x < 3 then …`",
            Self::NotConstant => {
                "its value is needed before the program runs, so it can read no variable and no test"
            }
            Self::Random => "assign it first, as in `x := uniform(1..6)` or `b := flip(1/2)`",
            Self::Parameter(_) => "a parameter can stand only in a weight",
            Self::NoProbability {
                param: Some(param), ..
            } => {
                let (name, range) = (param.name(), param.range());
                &format!(
                    "`{name}` ranges over {range}; a declaration such as `param {name} in [0, 1/2]` narrows it"
                )
            }
            Self::WrongTotal {
                has_params: true, ..
            } => "parameters that sum to 1 are declared together: `dist p, q, r`",
            Self::NoType => "a variable has finitely many values",
            Self::OneDraw(name) => &format!("draw for each cell: `{name} := [… for i in …]`"),
            Self::OrderOfLocals => "write one `local` inside another",
            Self::PartOfLocal => {
                "to declare an array, give its values too: `local a[1..3] : 0..9 := 0`"
            }
            Self::RandomFrom => {
                "it says from which stores the equation is claimed, as in `from x > 0`"
            }
            Self::ExprInMeasure => "put an expression in its place",
            Self::NotAWord => "a word is `skip`, or actions joined by `;`",
            Self::CostOfWord => "as in `a: 1, b|c: 2, _: 1/2`, where `_` is every other action",
            Self::AmbiguousCost(actions) => &format!("give `{actions}` a cost of its own"),
            Self::NoArithmetic => {
                "`inf` and `sqrt(…)` can be combined with numbers by `+`, `-`, `*`, `/` and `^`, where that has one value"
            }
            Self::NoRoot => "to compare with the root of a parameter, square both sides",
            Self::TooManyProofs(_) => {
                "`unique` takes one, and a lemma one for each of its hypotheses"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }
}
