//! The commands about one expression: `eval`, `prob`, `expect`, `sample`, `derive`, `automaton`, `solve`.

use serde_json::{Value, json};

use super::args::{AutomatonFormat, Question};
use super::console::{CommandError, Console};
use crate::base::budget::{self, Stop, stop};
use crate::report::{json as to_json, picture, text};
use crate::search::{has_leading_expr, minimal};
use crate::semantics::{Probe, Solution, bekic, derivative, expectation, oracle, sample};
use crate::syntax::Notation;
use crate::term::{Equation, Features, Symbols, Term};
use crate::theory::question::Subject;
use crate::theory::wording::{self, counted, listed};
use crate::theory::{Status, Theory};
use crate::weight::Weight;

const MOST_DRAWN: usize = 2_000;
/// Listing outcomes takes much memory for its work, so it gets a fraction of the budget.
const LISTING: u64 = 100_000_000;

impl Question {
    fn expression(&self) -> &str {
        let (Self::Eval { expression, .. }
        | Self::Prob { expression, .. }
        | Self::Expect { expression, .. }
        | Self::Sample { expression, .. }
        | Self::Derive { expression }
        | Self::Automaton { expression, .. }
        | Self::Solve { expression }) = self;
        expression
    }

    /// What to try when the request is too large.
    fn alternative(&self) -> &'static str {
        match self {
            Self::Eval { .. } => {
                "try a smaller `--depth`, or `prob`, `expect` or `sample`, which list no outcomes"
            }
            Self::Prob { .. } => {
                "try an event on fewer or shorter words, `expect` for a mean, or `sample`"
            }
            Self::Expect { .. } => {
                "try `--set` to give the parameters values, a simpler pattern, or `sample`"
            }
            Self::Sample { .. } => {
                "try a smaller `--depth` or fewer `--runs`, or `expect` for a mean"
            }
            Self::Derive { .. } => "try `automaton`, which shares what the derivative repeats",
            Self::Automaton { .. } => {
                "try `--format dot` or `--format pkp`, or a part of the expression"
            }
            Self::Solve { .. } => {
                "keep the `rec`, which every command takes, or merge its states first with `automaton`"
            }
        }
    }

    /// Refuses a subject with names that this question needs values for.
    fn admit(&self, term: &Term) -> Result<(), String> {
        let names = |names: Vec<String>| listed(names.into_iter().map(|name| format!("`{name}`")));
        let symbolic = matches!(self, Self::Solve { .. })
            || (matches!(self, Self::Derive { .. } | Self::Automaton { .. })
                && !has_leading_expr(&Equation::new(term, term)));
        if term.has(Features::EXPR) && !symbolic {
            let exprs = Symbols::of([term])
                .exprs
                .iter()
                .map(|expr| Notation::default().term(expr))
                .collect();
            return Err(format!(
                "an `expr` has no one behaviour: put an expression in place of {}",
                names(exprs)
            ));
        }
        if term.has(Features::PARAM) && matches!(self, Self::Sample { .. }) {
            let params = Vec::from_iter(
                Symbols::of([term])
                    .params
                    .iter()
                    .map(|param| param.name().to_string()),
            );
            return Err(format!(
                "a run needs a value for {}, as in `--set {}=1/2`",
                names(params.clone()),
                params[0]
            ));
        }
        Ok(())
    }
}

/// An answer in the form that was asked for.
fn either(as_json: bool, json: impl FnOnce() -> Value, text: impl FnOnce() -> String) -> String {
    if as_json {
        format!("{}\n", json())
    } else {
        text()
    }
}

fn value(as_json: bool, value: &Weight) -> String {
    either(
        as_json,
        || json!({"value": value.to_string()}),
        || format!("{value}\n"),
    )
}

fn answer(
    question: &Question,
    theory: &Theory,
    Subject { term, notation }: &Subject,
    as_json: bool,
) -> Result<String, CommandError> {
    Ok(match question {
        Question::Eval { depth, holds, .. } => {
            let environment = theory.environment(&holds.holds)?;
            let outcomes = budget::at_most(LISTING, || oracle::eval(term, *depth, &environment));
            let object = |(outcome, p): &(Vec<_>, Weight)| {
                json!({"probability": p.to_string(), "words": to_json::words(outcome)}).to_string()
            };
            let row =
                |(outcome, p): &(Vec<_>, Weight)| vec![p.to_string(), wording::outcome(outcome)];
            match as_json {
                true => format!(
                    "{{\"depth\":{depth},\"outcomes\":[{}]}}\n",
                    outcomes.iter().map(object).collect::<Vec<_>>().join(",")
                ),
                false => format!(
                    "{} up to depth {depth}\n{}",
                    counted(outcomes.len(), "outcome"),
                    text::table(&Vec::from_iter(outcomes.iter().map(row)))
                ),
            }
        }
        Question::Prob { event, holds, .. } => {
            let (event, words) = theory.event(event)?;
            value(
                as_json,
                &event.probability(
                    term,
                    &Probe {
                        words,
                        environment: theory.environment(&holds.holds)?,
                    },
                ),
            )
        }
        Question::Expect { pattern, .. } => {
            let (pattern, start) = theory.pattern(pattern)?;
            match expectation::expectation(term, pattern, start) {
                Solution::Infinite => {
                    either(as_json, || json!({"value": "inf"}), || "inf\n".to_owned())
                }
                Solution::Finite(mean, conditions) if conditions.is_empty() => {
                    value(as_json, &mean)
                }
                Solution::Finite(mean, conditions) => {
                    let condition = conditions
                        .iter()
                        .map(wording::positive)
                        .collect::<Vec<_>>()
                        .join(" and ");
                    either(
                        as_json,
                        || json!({"value": mean.to_string(), "condition": condition}),
                        || format!("{mean}\nif {condition}; otherwise inf\n"),
                    )
                }
            }
        }
        Question::Sample {
            depth,
            seed,
            runs,
            holds,
            ..
        } => {
            let seen = sample::sample(
                term,
                *depth,
                &theory.environment(&holds.holds)?,
                *seed,
                *runs,
            );
            let share = |count: u64| {
                crate::weight::Rational::new(count as i64, *runs as i64)
                    .map(|share| share.to_string())
            };
            let object = |(outcome, count): &(Vec<_>, u64)| json!({"runs": count, "frequency": share(*count), "words": to_json::words(outcome)});
            let row = |(outcome, count): &(Vec<_>, u64)| {
                vec![
                    count.to_string(),
                    format!("{:.4}", *count as f64 / *runs as f64),
                    wording::outcome(outcome),
                ]
            };
            let head = format!(
                "{} up to depth {depth}, from seed {seed}",
                counted(*runs as usize, "run")
            );
            let json = || json!({"depth": depth, "seed": seed, "runs": runs, "outcomes": Value::from_iter(seen.iter().map(object))});
            either(as_json, json, || {
                format!(
                    "{head}\n{}",
                    text::table(&Vec::from_iter(seen.iter().map(row)))
                )
            })
        }
        Question::Derive { .. } => {
            let (branches, mut notation) = (derivative::derivative(term), notation.clone());
            let whole = derivative::as_term(&branches);
            notation.abbreviations.remove(&whole);
            notation
                .many_way
                .extend((branches.len() > 2).then(|| whole.clone()));
            let object = |branch: &derivative::Branch| {
                let follows = |rest: &Vec<(Term, u64)>| {
                    Value::from_iter(rest.iter().map(
                        |(e, n)| json!({"expression": notation.term(e), "count": n.to_string()}),
                    ))
                };
                let after = serde_json::Map::from_iter(
                    branch
                        .after
                        .iter()
                        .map(|(first, rest)| (notation.term(first), follows(rest))),
                );
                json!({"probability": branch.probability.to_string(), "skip": branch.skips.to_string(), "after": after})
            };
            let text = notation.term(&whole);
            either(
                as_json,
                || json!({"expression": text, "outcomes": Value::from_iter(branches.iter().map(object))}),
                || format!("{text}\n"),
            )
        }
        Question::Automaton { format, .. } => {
            let diagram = minimal::automaton(term);
            let (key, text) = match format {
                AutomatonFormat::Pkp => ("expression", picture::pkp(&diagram)),
                AutomatonFormat::Dot => ("dot", picture::dot(&diagram)),
                AutomatonFormat::Svg if diagram.vertices.len() > MOST_DRAWN => {
                    stop(Stop::TooLarge("the picture has more than 2,000 states"))
                }
                AutomatonFormat::Svg => (
                    "svg",
                    picture::svg(&diagram, &Default::default(), usize::MAX).0,
                ),
            };
            either(
                as_json,
                || json!({"states": diagram.vertices.len(), key: text.trim_end()}),
                || text.clone(),
            )
        }
        Question::Solve { .. } => {
            let solved = bekic::solve(term);
            if solved.size() > 5_000_000 {
                stop(Stop::TooLarge(
                    "the expression has more than 5,000,000 nodes",
                ));
            }
            let text = Notation {
                abbreviations: Default::default(),
                ..notation.clone()
            }
            .term(&solved);
            either(
                as_json,
                || json!({"expression": text}),
                || format!("{text}\n"),
            )
        }
    })
}

/// The answer, and a note on what it assumed.
fn respond(
    question: &Question,
    theory: &Theory,
    as_json: bool,
) -> Result<(String, &'static str), CommandError> {
    budget::announce("computing");
    let subject = theory.subject(question.expression())?;
    theory.options.settings.check_used()?;
    question.admit(&subject.term)?;
    let has_default_tests = match question {
        Question::Eval { holds, .. }
        | Question::Prob { holds, .. }
        | Question::Sample { holds, .. } => holds.holds.is_empty(),
        _ => matches!(question, Question::Expect { .. }),
    };
    let assumes = has_default_tests
        && subject.term.has(Features::TEST)
        && !Symbols::of([&subject.term]).tests.is_empty();
    let note = if assumes {
        "note: tests with no value are false; `--set t=true` makes one true\n"
    } else {
        ""
    };
    Ok((answer(question, theory, &subject, as_json)?, note))
}

/// Answers one question.
pub fn run(
    question: &Question,
    theory: &Theory,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let (limits, asked) = (
        &theory.options.limits,
        (question.clone(), theory.clone(), console.json),
    );
    let job = move || respond(&asked.0, &asked.1, asked.2);
    let (text, note) = match console.working(&limits.watch, |_| budget::run_punctually(limits, job))
    {
        Ok(answer) => answer?,
        Err(stop @ (Stop::Timeout | Stop::Interrupted)) => {
            return Err(CommandError::Undecided(stop.to_string()));
        }
        Err(Stop::Work) => {
            return Err(format!(
                "too large: this passes the limit on work; {}",
                question.alternative()
            )
            .into());
        }
        Err(stop) => {
            return Err(format!(
                "too large: {stop}, which is the limit; {}",
                question.alternative()
            )
            .into());
        }
    };
    console.warn(note);
    console.print(&text);
    Ok(Status::Holds)
}
