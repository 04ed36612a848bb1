//! Every warning about how a text is read: what it says, and how to write each thing that may be meant.

use crate::base::Name;
use crate::syntax::wording::counted;
use crate::syntax::{Diagnostic, Span};

/// A text that is legal, and probably not what its author meant. A `String` quotes the user's text.
#[derive(Debug, thiserror::Error)]
pub enum Warning {
    // Undeclared names.
    #[error("`{name}` is not declared, and {whose} does not mention it")]
    NotMentioned {
        name: Name,
        whose: &'static str,
        nearest: Option<String>,
    },
    #[error("`{0}` is read as a parameter in (0, 1), but no program here mentions it")]
    OnlyInAnAmount(Name),
    #[error(
        "this `{name}` is outside the `{binder}` that binds `{name}`, so it is read as a new name"
    )]
    OutOfScope { name: Name, binder: &'static str },
    #[error("`{name}` is read as a new name, and not as `{other}`")]
    InAnotherCase { name: Name, other: Name },
    #[error("`{name}` is read as one new parameter, and not as a product")]
    RunTogether { name: Name, product: String },
    #[error("`{0}` is read as a parameter, times what is in the brackets")]
    LikeAFunction(Name),
    #[error("`{0}` is read as a parameter, times the number before it")]
    LikeDigits(Name),
    #[error("`inf` is read as a parameter in (0, 1) here")]
    InfinityInAWeight,

    // Spellings.
    #[error("`{odd}` and `{other}` look alike, but are different names")]
    Confusable {
        odd: Name,
        other: Name,
        spellings: Vec<String>,
    },
    #[error("two different {kinds} here are both called `{name}`")]
    OneSpelling {
        name: Name,
        kinds: &'static str,
        each: String,
    },
    #[error("{files} each declare a variable `{name}`, and here those are one and the same")]
    SharedVariable { name: Name, files: String },

    // Hiding.
    #[error("this index hides the {what} `{name}`")]
    IndexHides { name: Name, what: &'static str },
    #[error("this local is a second variable `{name}`, which `{through}` does not see")]
    LocalHidesAVar { name: Name, through: Name },
    #[error("this reads the outer `{0}`, and not the one that this `local` sets")]
    ReadsTheOuterName(Name),
    #[error(
        "`{abbreviation}` uses its argument `{argument}` after it has assigned a variable of that argument"
    )]
    ReadTooLate { abbreviation: Name, argument: Name },

    // Layout and precedence.
    #[error("`{step}` is indented like the body of `{word}`, but that body is only `{body}`")]
    IndentedAsABody {
        word: &'static str,
        body: String,
        step: String,
    },
    #[error("this `else` is aligned with an outer `if`, but belongs to `if {0}`")]
    DanglingElse(String),
    #[error("this line goes on with the value above it, as the product `{first} * {second}`")]
    ProductAcrossLines { first: String, second: String },
    #[error(
        "the body of `{word}` is only `{body}`, so `{operator}` applies to all that stands before it"
    )]
    BodyBeforeAnOperator {
        word: &'static str,
        body: String,
        operator: String,
    },
    #[error(
        "these {count} branches are not equally likely: each coin is tossed only if those before it are lost"
    )]
    UnfairChain { count: usize, weight: String },
    #[error("this is read as `({top}/{bottom}) * {factor}`")]
    ProductAfterADivision {
        top: String,
        bottom: String,
        factor: String,
    },
    #[error("this is read as `({base}^{inner})^{outer}`")]
    PowerOfAPower {
        base: String,
        inner: String,
        outer: String,
    },
    #[error("`{0}` here is a number of copies, of the many-way `&(…)` after it")]
    CopiesOfAFork(u8),

    // Programs and values.
    #[error(
        "this coin chooses between the programs `{target} := {first}` and `{second}`, and not between values"
    )]
    CoinBetweenValues {
        target: String,
        first: String,
        weight: String,
        second: String,
    },
    #[error("this `&` forks into the programs `{target} := {first}` and `{second}`")]
    ForkBetweenValues {
        target: String,
        first: String,
        second: String,
    },
    #[error("this compares `{target}` with `{value}`, and assigns nothing")]
    EqualsForAnAssignment { target: String, value: String },
    #[error("`{numeral}` is read as a truth here, and is compared with nothing")]
    NumeralForAComparison {
        opening: String,
        first: String,
        word: &'static str,
        numeral: String,
    },
    #[error("this is read as `{left} = (!{right})`")]
    EqualsBeforeNot { left: String, right: String },

    // Ranges and lists.
    #[error("this range is empty, so the loop never runs")]
    BackwardRange { meant: String },
    #[error("this draws {low} or {high}, and nothing between them")]
    TwoEnds { low: i64, high: i64 },
    #[error("this list does not fit a row of `{array}`, which has {}", counted(*.wanted, "cell"))]
    MisshapenList { array: Name, wanted: usize },

    // Questions.
    #[error("the test `{0}` has no value, so it is taken to be false")]
    TestWithNoValue(Name),
    #[error("this matches nothing: the program does `{name}` with another number of indices")]
    NumberOfIndices { name: Name, has: usize },
    #[error("a pattern matches whole words, and `{0}` is only ever a part of one")]
    NoWord(String),
    #[error("some runs pay for ever and never end, and the cost leaves them out")]
    EndlessRun,

    // Hypotheses.
    #[error("these hypotheses contradict themselves, so the claim is about no program")]
    Contradiction { is_about_the_store: bool },
    #[error("a hypothesis holds in every store, so these make `{0}` equal to `fail`")]
    ActionFails(Name),
    #[error("no store satisfies this condition, so the equation is claimed of none")]
    NoInitialStore,
}

const ABOUT_SOME_STORES: &str =
    "to claim an equation from some stores only, write `e = f from x = 2`";

impl Warning {
    /// The warning as the user sees it, for the text at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::warning(span, self.to_string()).notes(self.advice())
    }

    /// How to write what was probably meant, and then how to say plainly what was read.
    fn advice(self) -> Vec<String> {
        macro_rules! notes {
            ($($note:literal),*) => { vec![$(format!($note)),*] };
        }
        match self {
            Self::NotMentioned { name, nearest, .. } => {
                let declare = format!(
                    "if an action that is never done is meant, declare it: `action {name}`"
                );
                nearest.into_iter().chain([declare]).collect()
            }
            Self::OnlyInAnAmount(name) => notes![
                "for a number, declare `const {name} = …`",
                "for a parameter, declare `param {name}`"
            ],
            Self::OutOfScope { name, binder } => notes![
                "to keep it inside, put all the body of the `{binder}` in brackets",
                "for a new name, choose another, or declare `{name}`"
            ],
            Self::InAnotherCase { name, other } => notes![
                "if `{other}` is meant, write that",
                "for a new name, declare `{name}`"
            ],
            Self::RunTogether { name, product } => notes![
                "for the product, write `{product}`",
                "for one parameter, declare `param {name}`"
            ],
            Self::LikeAFunction(name) => notes![
                "there is no function `{name}` in this place; write its value as a number",
                "for the product, write `{name} * (…)`"
            ],
            Self::LikeDigits(name) => notes![
                "write a number with no `_` between its digits",
                "for the product, write `*` before `{name}`"
            ],
            Self::InfinityInAWeight => notes![
                "`inf` is infinity only in a cost, or in a side of a `measure`",
                "for a parameter, declare `param inf`"
            ],
            Self::Confusable { spellings, .. } => spellings,
            Self::OneSpelling { name, each, .. } => notes![
                "they are {each}; in what pka prints, one that is hidden here is `{name}'`",
                "if one is meant, declare it only once; if two are, give one of them another name"
            ],
            Self::SharedVariable { name, .. } => notes![
                "if one is meant, declare `{name}` in one file, and import that into the other",
                "if two are, give one of them another name"
            ],
            Self::IndexHides { name, what } => notes![
                "inside this loop, `{name}` is never the outer {what}",
                "give the index another name"
            ],
            Self::LocalHidesAVar { name, .. } => notes![
                "to set the `var` for a while, leave out the range: `local {name} := …`",
                "for a second variable, choose another name"
            ],
            Self::ReadsTheOuterName(name) => notes![
                "for the new value, write one `local` inside another: `local {name} := … in local …`",
                "for the outer value, put this binding before that of `{name}`, or in a `local` around it"
            ],
            Self::ReadTooLate { argument, .. } => notes![
                "an argument goes by name, so `{argument}` is worked out anew at each use; \
                 for its value at the start, pass a copy: `local v : 0..9 := … in`",
                "if the later value is meant, write that in the body, and not as an argument"
            ],
            Self::IndentedAsABody { body, step, .. } => notes![
                "to make it part of the body, use brackets: `({body}; {step})`",
                "if it comes afterwards, indent it less"
            ],
            Self::DanglingElse(condition) => notes![
                "for the outer `if`, put the inner one in brackets: `(if {condition} then …) else …`",
                "for the inner `if`, align the `else` with that"
            ],
            Self::ProductAcrossLines { .. } => notes![
                "for a next step, end the line above with `;`",
                "for the product, end it with `*`"
            ],
            Self::BodyBeforeAnOperator {
                word,
                body,
                operator,
            } => {
                let whole = if word == "else" { "if" } else { word };
                notes![
                    "to make it part of the body, write `({body} {operator} …)`",
                    "otherwise put the whole `{whole}` in brackets: `({whole} … {body}) {operator} …`"
                ]
            }
            Self::UnfairChain { weight, .. } => notes![
                "for a fair choice, write `uniform(e, f, …)`",
                "if the chain is meant, use brackets: `e +[{weight}] (f +[{weight}] …)`"
            ],
            Self::ProductAfterADivision {
                top,
                bottom,
                factor,
            } => notes![
                "to divide by the product, write `{top}/({bottom} * {factor})`",
                "otherwise write `{top}/{bottom} * {factor}`"
            ],
            Self::PowerOfAPower { base, inner, outer } => notes![
                "for a power in the exponent, write `{base}^({inner}^{outer})`",
                "otherwise write `({base}^{inner})^{outer}`"
            ],
            Self::CopiesOfAFork(copies) => {
                let meant = if copies == 0 { "fail" } else { "skip" };
                notes!["if `{meant} & (…)` is meant, write that"]
            }
            Self::CoinBetweenValues {
                target,
                first,
                weight,
                second,
            } => notes![
                "for a random value, write `{target} := choice({first}: {weight}, {second}: 1 - {weight})`",
                "for the two programs, write `({target} := {first}) +[{weight}] {second}`"
            ],
            Self::ForkBetweenValues {
                target,
                first,
                second,
            } => notes![
                "for both truths, write `{target} := {first} and {second}`",
                "for the fork, write `({target} := {first}) & {second}`"
            ],
            Self::EqualsForAnAssignment { target, value } => notes![
                "to assign, write `{target} := {value}`",
                "to compare, write `assert({target} = {value})`"
            ],
            Self::NumeralForAComparison {
                opening,
                first,
                word,
                numeral,
            } => notes![
                "for a second comparison, write `{first} {word} {opening} {numeral}`",
                "for a truth, write `true` or `false`"
            ],
            Self::EqualsBeforeNot { left, right } => notes![
                "for \"differs from\", write `{left} != {right}`",
                "otherwise write `{left} = !{right}`"
            ],
            Self::BackwardRange { meant } => notes![
                "to count between these two numbers, write `{meant}`",
                "for no turn at all, write `skip`"
            ],
            Self::TwoEnds { low, high } => notes![
                "for the whole range, write `uniform({low}..{high})`",
                "for the two ends, write `choice({low}: 1/2, {high}: 1/2)`"
            ],
            Self::MisshapenList { .. } => notes![
                "the values fill the cells in order, row by row, whatever the inner brackets say",
                "give each row its own list, or write one flat list"
            ],
            Self::TestWithNoValue(test) => notes!["use a `bool` variable, or `--set {test}=true`"],
            Self::NumberOfIndices { name, has } => {
                let all = if has == 0 {
                    name.to_string()
                } else {
                    format!("{name}[{}]", vec!["_"; has].join(", "))
                };
                notes!["the program's actions have the form `{all}`, where `_` is any index"]
            }
            Self::NoWord(action) => notes![
                "for the words that contain it, write `_*; {action}; _*`",
                "for the word of this one action, write `skip; {action}`"
            ],
            Self::EndlessRun => notes![
                "a cost is paid for each word that is output, and such a run outputs none; \
                 to count its steps, end it after a bounded number of them",
                "if it is meant to cost nothing, write `fail` in its place"
            ],
            Self::Contradiction {
                is_about_the_store: true,
            } => {
                notes!["a hypothesis is about every store", "{ABOUT_SOME_STORES}"]
            }
            Self::Contradiction { .. } => {
                notes!["if that is meant, state `skip = fail` as a hypothesis"]
            }
            Self::ActionFails(action) => notes![
                "no action reads or changes the store; {ABOUT_SOME_STORES}",
                "if it is meant, state `{action} = fail` as a hypothesis"
            ],
            Self::NoInitialStore => notes![
                "check it against the ranges of its variables",
                "if that is meant, claim `assert(…) = fail`"
            ],
        }
    }
}
