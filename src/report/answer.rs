//! The answers to questions, as text and as JSON.

use serde::Serialize;

use super::data::{self, Pairs, WordCount};
use super::diagnostic::render;
use super::measurement::Amount;
use super::text::table;
use super::{number, picture};
use crate::check::wording;
use crate::compile::Ends;
use crate::quantity::QuantityError;
use crate::semantics::Diagram;
use crate::semantics::derivative::Branch;
use crate::semantics::oracle::Outcome;
use crate::session::question::{Answer, Computed, Sampling};
use crate::syntax::Notation;
use crate::syntax::wording::counted;
use crate::term::{Store, Term};
use crate::weight::{Rational, Weight};

/// How to write an automaton.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Drawing {
    /// One `rec { … }` expression.
    #[default]
    Pkp,
    Dot,
    Svg,
}

impl Drawing {
    /// The automaton `diagram` in this format.
    fn of(self, diagram: &Diagram, ends: Option<&Ends>) -> String {
        match self {
            Self::Pkp => picture::pkp(diagram, ends),
            Self::Dot => picture::dot(diagram),
            Self::Svg => picture::svg_file(diagram),
        }
    }
}

/// The warnings and the notes on how the question was read and answered; empty if there are none.
pub fn note(answer: &Answer, color: bool) -> String {
    let warnings = answer.warnings.iter();
    let mut note =
        String::from_iter(warnings.map(|(source, warning)| render(source, warning, color)));
    if answer.assumes_tests_false {
        note += "note: tests with no value are false; `--set t=true` makes one true\n";
    }
    note
}

/// The answer as text for a terminal.
pub fn text(answer: &Answer, drawing: Drawing) -> String {
    match &answer.value {
        Computed::Outcomes { depth, outcomes } => {
            let row = |(outcome, probability): &(Outcome, Weight)| {
                vec![probability.to_string(), wording::outcome(outcome)]
            };
            let rows = Vec::from_iter(outcomes.iter().map(row));
            let count = counted(outcomes.len(), "outcome");
            format!("{count} up to depth {depth}\n{}", table(&rows))
        }
        Computed::Number { answer, .. } => match answer {
            Some(answer) => number::text(answer),
            None => format!("{}\n", QuantityError::NoFormula),
        },
        Computed::Sample(Sampling { depth, seed, runs }, seen) => {
            let row = |(outcome, count): &(Outcome, u64)| {
                let share = format!("{:.4}", *count as f64 / *runs as f64);
                vec![count.to_string(), share, wording::outcome(outcome)]
            };
            let rows = table(&Vec::from_iter(seen.iter().map(row)));
            let runs = counted(*runs as usize, "run");
            format!("{runs} up to depth {depth}, from seed {seed}\n{rows}")
        }
        Computed::Automaton(diagram) => drawing.of(diagram, answer.ends.as_ref()),
        Computed::Derivative { whole, .. } | Computed::Expression(whole) => {
            format!("{}\n", whole.notation.term(&whole.term))
        }
    }
}

/// The picture that was asked for, as an SVG file.
pub fn plot(answer: &Answer) -> Option<String> {
    let Computed::Number { plot, .. } = &answer.value else {
        return None;
    };
    plot.as_ref().map(super::plot::file)
}

#[derive(Serialize)]
#[serde(untagged)]
enum Json {
    Outcomes {
        depth: u64,
        outcomes: Vec<Weighted>,
    },
    Number(Amount),
    Sample {
        depth: u64,
        seed: u64,
        runs: u64,
        outcomes: Vec<Seen>,
    },
    Derivative {
        expression: String,
        outcomes: Vec<FirstStep>,
    },
    Automaton {
        states: usize,
        #[serde(flatten)]
        drawn: Drawn,
    },
    Expression {
        expression: String,
    },
}

#[derive(Serialize)]
struct Weighted {
    probability: String,
    words: Vec<WordCount>,
}

#[derive(Serialize)]
struct Seen {
    runs: u64,
    frequency: Option<String>,
    words: Vec<WordCount>,
}

#[derive(Serialize)]
struct FirstStep {
    probability: String,
    skip: String,
    after: Pairs<Vec<Follower>>,
}

#[derive(Serialize)]
struct Follower {
    expression: String,
    count: String,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Drawn {
    Expression(String),
    Dot(String),
    Svg(String),
}

/// The answer as a line of JSON.
pub fn json(answer: &Answer, drawing: Drawing) -> String {
    let object = match &answer.value {
        Computed::Outcomes { depth, outcomes } => {
            let weighted = |(outcome, probability): &(Outcome, Weight)| Weighted {
                probability: probability.to_string(),
                words: WordCount::list(outcome, answer.ends.as_ref(), &Store::default()),
            };
            Json::Outcomes {
                depth: *depth,
                outcomes: outcomes.iter().map(weighted).collect(),
            }
        }
        Computed::Number { answer, .. } => Json::Number(Amount::of(answer.as_ref())),
        &Computed::Sample(Sampling { depth, seed, runs }, ref seen) => {
            let one = |(outcome, count): &(Outcome, u64)| Seen {
                runs: *count,
                frequency: Rational::new(*count as i64, runs as i64).map(|share| share.to_string()),
                words: WordCount::list(outcome, answer.ends.as_ref(), &Store::default()),
            };
            Json::Sample {
                depth,
                seed,
                runs,
                outcomes: seen.iter().map(one).collect(),
            }
        }
        Computed::Derivative { branches, whole } => {
            let step = |branch| first_step(branch, &whole.notation);
            Json::Derivative {
                expression: whole.notation.term(&whole.term),
                outcomes: branches.iter().map(step).collect(),
            }
        }
        Computed::Automaton(diagram) => {
            let text = drawing
                .of(diagram, answer.ends.as_ref())
                .trim_end()
                .to_owned();
            Json::Automaton {
                states: diagram.vertices.len(),
                drawn: match drawing {
                    Drawing::Pkp => Drawn::Expression(text),
                    Drawing::Dot => Drawn::Dot(text),
                    Drawing::Svg => Drawn::Svg(text),
                },
            }
        }
        Computed::Expression(whole) => Json::Expression {
            expression: whole.notation.term(&whole.term),
        },
    };
    data::json(&object) + "\n"
}

fn first_step(branch: &Branch, notation: &Notation) -> FirstStep {
    let follower = |(term, count): &(Term, u64)| Follower {
        expression: notation.term(term),
        count: count.to_string(),
    };
    let mut after = Vec::new();
    for (first, rest) in &branch.after {
        after.push((notation.term(first), rest.iter().map(follower).collect()));
    }
    FirstStep {
        probability: branch.probability.to_string(),
        skip: branch.skips.to_string(),
        after: Pairs(after),
    }
}
