//! Questions about one expression, and their answers.
//!
//! To add a question: a variant of [`Query`] and of [`Computed`], an arm in [`Question::answer`], its text and JSON in
//! `report::answer`, and its arguments in `host::args`.

use std::sync::Arc;

use super::error::SessionError;
use crate::base::budget;
use crate::compile::Ends;
use crate::quantity::{self, Curve, Plot, Quantity, QuantityError};
use crate::search::{has_leading_expr, minimal};
use crate::semantics::derivative::{self, Branch};
use crate::semantics::oracle::{self, Distribution, Outcome};
use crate::semantics::{Diagram, Environment, bekic, sample};
use crate::syntax::{Diagnostic, Notation, Source};
use crate::term::{Equation, Features, Symbols, Term};
use crate::theory::Theory;
pub use crate::theory::question::NumberKind;
use crate::theory::question::{Asker, Subject};

/// Listing outcomes takes much memory for its work, so it gets a fraction of the budget.
const LISTING_WORK: u64 = 100_000_000;

/// A question about an expression.
#[derive(Clone)]
pub struct Question {
    /// The text of the expression.
    pub expression: String,
    /// What is asked of the expression.
    pub query: Query,
    /// The tests that hold after words, each entry as `word:t,s`.
    pub holds: Vec<String>,
}

/// What a question asks of its expression.
#[derive(Clone)]
pub enum Query {
    /// The exact distribution of the words up to a length.
    Outcomes {
        depth: u64,
    },
    Number(Numerical),
    Sample(Sampling),
    Derivative,
    /// The automaton, with equal states merged.
    Automaton,
    /// An equal expression with no `rec`.
    Solution,
}

/// A question whose answer is a number.
#[derive(Clone)]
pub struct Numerical {
    /// Whether a probability, an expectation or a cost is asked.
    pub kind: NumberKind,
    /// The text of the event, the pattern or the costs.
    pub argument: String,
    /// The precision of a number that is not known exactly: its bounds are at most 10^-`digits` apart.
    pub digits: u32,
    /// Whether to draw the number against its parameter.
    pub plot: bool,
}

/// Which random runs to make.
#[derive(Clone, Copy)]
pub struct Sampling {
    /// How many actions each agent may do.
    pub depth: u64,
    /// The seed of the random numbers. The same seed gives the same runs.
    pub seed: u64,
    /// How many runs to make.
    pub runs: u64,
}

/// The answer to a [`Question`].
pub struct Answer {
    /// What was computed.
    pub value: Computed,
    /// How the words of the answer mark their final stores, if they do.
    pub ends: Option<Ends>,
    /// Whether the answer takes the tests that have no value to be false.
    pub assumes_tests_false: bool,
    /// Each warning about how the question was read, with the text that it is about.
    pub warnings: Vec<(Arc<Source>, Diagnostic)>,
}

/// The value of an answer, with a variant for each kind of [`Query`].
pub enum Computed {
    Outcomes {
        depth: u64,
        outcomes: Distribution,
    },
    Number {
        /// The number; `None` if it has no formula, and so is only plotted.
        answer: Option<quantity::Answer>,
        plot: Option<Plot>,
    },
    /// How often each outcome was seen, commonest first.
    Sample(Sampling, Vec<(Outcome, u64)>),
    Derivative {
        branches: Vec<Branch>,
        whole: Subject,
    },
    Automaton(Diagram),
    Expression(Subject),
}

impl Query {
    /// What to try when the question is too large.
    fn advice(&self) -> &'static str {
        match self {
            Self::Outcomes { .. } => {
                "try a smaller `--depth`, or `prob`, `expect` or `sample`, which list no outcomes"
            }
            Self::Number(numerical) => match numerical.kind {
                NumberKind::Probability => {
                    "try `--set` to give the parameters values, an event on fewer patterns or \
                     smaller counts, `expect` for a mean, or `sample`"
                }
                NumberKind::Expectation => {
                    "try `--set` to give the parameters values, a simpler pattern, or `sample`"
                }
                NumberKind::Cost => "try `--set` to give the parameters values, or `sample`",
            },
            Self::Sample(_) => "try a smaller `--depth` or fewer `--runs`, or `expect` for a mean",
            Self::Derivative => "try `automaton`, which shares what the derivative repeats",
            Self::Automaton => "try `--format dot` or `--format pkp`, or a part of the expression",
            Self::Solution => {
                "keep the `rec`, which every command takes, \
                 or merge its states first with `automaton`"
            }
        }
    }

    /// Whether the answer is an expression again, in which a test can stay a test.
    fn is_symbolic(&self) -> bool {
        matches!(self, Self::Derivative | Self::Automaton | Self::Solution)
    }

    /// Refuses a term with names that this query needs values for.
    fn admit(&self, term: &Term) -> Result<(), SessionError> {
        let keeps_exprs = || match self {
            Self::Solution => true,
            _ => self.is_symbolic() && !has_leading_expr(&Equation::new(term, term)),
        };
        if term.has(Features::EXPR) && !keeps_exprs() {
            let plain = Notation::default();
            let exprs = Symbols::of([term]).exprs;
            let exprs = exprs.iter().map(|expr| plain.term(expr)).collect();
            return Err(SessionError::NeedsExpressions { exprs });
        }
        if term.has(Features::PARAM) && matches!(self, Self::Sample(_)) {
            let params = Symbols::of([term]).params;
            let params = params.iter().map(|p| p.name().to_string()).collect();
            return Err(SessionError::NeedsValues { params });
        }
        Ok(())
    }
}

impl Question {
    /// Answers the question in the scope of `theory` and hands the answer to `show`, both within the limits.
    pub(super) fn ask<T: Send + 'static>(
        &self,
        theory: &Theory,
        show: impl Fn(&Answer) -> T + Send + Sync + 'static,
    ) -> Result<T, SessionError> {
        let question = self.clone();
        let own_theory = theory.clone();
        let job = move || Ok(show(&question.answer(&own_theory)?));
        let advice = self.query.advice();
        budget::run_punctually(&theory.options.limits, job)
            .map_err(|stop| SessionError::Unanswered { stop, advice })?
    }

    fn answer(&self, theory: &Theory) -> Result<Answer, SessionError> {
        budget::announce("computing");
        let mut asker = Asker::new(theory);
        if let Query::Number(numerical) = &self.query {
            let (program, asked) =
                asker.number(&self.expression, numerical.kind, &numerical.argument)?;
            let environment = self.prepare(theory, &mut asker, &program.term)?;
            let value = self.number(
                numerical,
                &Quantity::new(&program.graph(), &environment, &asked),
            )?;
            return Ok(self.about(&program.term, value, None, asker));
        }
        let (subject, ends) = asker.plain(&self.expression, self.query.is_symbolic())?;
        let term = &subject.term;
        let environment = self.prepare(theory, &mut asker, term)?;
        let with_end = |depth: u64| depth.saturating_add(ends.is_some().into());
        let value = match self.query {
            Query::Outcomes { depth } => {
                let eval = || oracle::eval(term, with_end(depth), &environment);
                let outcomes = budget::at_most(LISTING_WORK, eval);
                Computed::Outcomes { depth, outcomes }
            }
            Query::Sample(sampling) => {
                let Sampling { depth, seed, runs } = sampling;
                let seen = sample::sample(term, with_end(depth), &environment, seed, runs);
                Computed::Sample(sampling, seen)
            }
            Query::Derivative => derive(&subject),
            Query::Automaton => Computed::Automaton(minimal::automaton(term)),
            Query::Solution => solve(&subject),
            Query::Number(_) => unreachable!("a number has been answered above"),
        };
        Ok(self.about(term, value, ends, asker))
    }

    /// Checks that the question can be asked of `term`, and gives the values of the tests.
    fn prepare(
        &self,
        theory: &Theory,
        asker: &mut Asker,
        term: &Term,
    ) -> Result<Environment, SessionError> {
        let settings = &theory.options.settings;
        settings.check_used().map_err(SessionError::Settings)?;
        self.query.admit(term)?;
        Ok(asker.environment(&self.holds, term)?)
    }

    fn about(&self, term: &Term, value: Computed, ends: Option<Ends>, asker: Asker) -> Answer {
        let has_tests = || term.has(Features::TEST) && !Symbols::of([term]).tests.is_empty();
        Answer {
            value,
            ends,
            warnings: asker.warnings,
            assumes_tests_false: !self.query.is_symbolic() && self.holds.is_empty() && has_tests(),
        }
    }

    fn number(&self, numerical: &Numerical, quantity: &Quantity) -> Result<Computed, SessionError> {
        let params = Vec::from_iter(quantity.params());
        let names = || {
            params
                .iter()
                .map(|param| param.name().to_string())
                .collect()
        };
        if numerical.plot && params.len() != 1 {
            return Err(SessionError::NeedsOneParameter { params: names() });
        }
        let answer = match quantity.answer(numerical.digits) {
            Ok(answer) if answer.value == quantity::Value::Undefined => {
                return Err(SessionError::ImpossibleCondition);
            }
            Ok(answer) => Some(answer),
            Err(QuantityError::NoFormula) if numerical.plot => None,
            Err(QuantityError::NoFormula) => {
                return Err(SessionError::NoFormula { params: names() });
            }
            Err(error) => return Err(SessionError::NoValue(error)),
        };
        let plot = params.first().filter(|_| numerical.plot).map(|param| {
            let label = format!(
                "{}({}, {})",
                numerical.kind.name(),
                self.expression,
                numerical.argument
            );
            Plot {
                param: param.clone(),
                curves: vec![(label, Curve::new(quantity, answer.as_ref(), param))],
            }
        });
        Ok(Computed::Number { answer, plot })
    }
}

fn derive(subject: &Subject) -> Computed {
    let branches = derivative::derivative(&subject.term);
    let term = derivative::as_term(&branches);
    let mut notation = subject.notation.clone();
    notation.abbreviations.remove(&term);
    if branches.len() > 2 {
        notation.many_way.insert(term.clone());
    }
    let whole = Subject { term, notation };
    Computed::Derivative { branches, whole }
}

fn solve(subject: &Subject) -> Computed {
    let term = bekic::solve(&subject.term);
    // An abbreviation might stand for a `rec`.
    let mut notation = subject.notation.clone();
    notation.abbreviations.clear();
    Computed::Expression(Subject { term, notation })
}
