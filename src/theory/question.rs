//! Reads what the questions take: an expression, an event, a pattern, costs, an environment.

use super::declare::Theory;
use super::elaborate::Elaborator;
use super::item::InputError;
use super::running::Measured;
use crate::base::Name;
use crate::base::budget::spend;
use crate::compile::Ends;
use crate::semantics::quantity::{Costs, Event, Patterns, Question};
use crate::semantics::{Environment, Word};
use crate::syntax::ast::{self, EventKind, PatternKind};
use crate::syntax::{Diagnostic, Notation, Source, Span, lexer};
use crate::term::{Node, Term};
use crate::weight::Weight;

/// A count in an event is below this, so that no sum of two overflows.
const COUNT_LIMIT: i64 = 1 << 62;
/// In a pattern, any action.
const ANY: &str = "_";

/// An expression that a question is about.
pub struct Subject {
    pub term: Term,
    pub notation: Notation,
}

/// The questions whose answer is a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    Probability,
    Expectation,
    Cost,
}

impl NumberKind {
    /// As a command, and in a `measure`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Probability => "prob",
            Self::Expectation => "expect",
            Self::Cost => "cost",
        }
    }
}

impl Theory {
    /// An expression as it is written.
    #[cfg(test)]
    pub fn subject(&self, text: &str) -> Result<Subject, InputError> {
        let source = Source::new("expression", text).into();
        self.phrase(&source, 0, |elaborator, expr: &ast::Expr| {
            let term = elaborator.subject(expr);
            let notation = elaborator.full_notation();
            Subject { term, notation }
        })
    }

    /// An expression to ask a number of.
    pub fn measured(&self, text: &str) -> Result<Measured, InputError> {
        let source = Source::new("expression", text).into();
        self.phrase(&source, 0, |elaborator, expr| elaborator.measured(expr))
    }

    /// An expression to run, as one with no variable, and how that marks its final stores if it does. An answer
    /// that `is_symbolic` must equal the expression, so there a final store can leave nothing out.
    pub fn plain(
        &self,
        text: &str,
        is_symbolic: bool,
    ) -> Result<(Subject, Option<Ends>), InputError> {
        let source = Source::new("expression", text).into();
        self.phrase(&source, 0, |elaborator, expr| {
            let (term, ends) = elaborator.plain(expr, !is_symbolic);
            let mut notation = elaborator.full_notation();
            if let Some(Ends::Marked(stores)) = &ends {
                notation.write_as_assignments(stores);
            }
            (Subject { term, notation }, ends)
        })
    }

    /// The event, the pattern or the costs that `kind` takes.
    pub fn question(&self, kind: NumberKind, text: &str) -> Result<Question, InputError> {
        let source = |name| Source::new(name, text).into();
        match kind {
            NumberKind::Probability => {
                self.phrase(&source("event"), 0, |this, query| this.probability(query))
            }
            NumberKind::Expectation => self.phrase(&source("pattern"), 0, |this, pattern| {
                this.expectation(pattern)
            }),
            NumberKind::Cost => self.phrase(&source("costs"), 0, |this, costs: &ast::Costs| {
                this.cost(costs)
            }),
        }
    }

    /// The environment in which, for each `word:t,s`, those tests hold after that word.
    pub fn environment(&self, holds: &[String]) -> Result<Environment, InputError> {
        let mut environment = Environment::default();
        for entry in holds {
            let (word, tests) = entry.rsplit_once(':').unwrap_or(("skip", entry));
            let source = Source::new("--holds", word).into();
            let word = self.phrase(&source, 0, |this, word: &ast::Expr| {
                let term = this.expr(word);
                this.word(&term, word.span)
            })?;
            let holding = environment
                .after
                .entry(word.unwrap_or_default())
                .or_default();
            holding.extend(
                tests
                    .split(',')
                    .map(|test| Name::new(&lexer::normal_name(test.trim()))),
            );
        }
        Ok(environment)
    }
}

impl Elaborator<'_> {
    pub(super) fn probability(&mut self, query: &ast::Query) -> Question {
        let mut patterns = Patterns::default();
        let mut read = |event| self.event(event, &mut patterns).unwrap_or(Event::Certain);
        let event = read(&query.event);
        let given = query.given.as_ref().map(read);
        Question::Probability {
            patterns,
            event,
            given,
        }
    }

    pub(super) fn expectation(&mut self, written: &ast::Pattern) -> Question {
        let mut patterns = Patterns::default();
        self.add_pattern(written, &mut patterns);
        Question::Expectation(patterns)
    }

    pub(super) fn cost(&mut self, written: &[(ast::Pattern, ast::Value)]) -> Question {
        let mut costs = Costs::default();
        for (actions, cost) in written {
            if let Some(cost) = self.amount(cost) {
                self.charge(actions, &cost, &mut costs);
            }
        }
        Question::Cost(costs)
    }

    /// A weight that need not be a probability, with the values of `--set` put in.
    pub(super) fn amount(&mut self, written: &ast::Value) -> Option<Weight> {
        let weight = self.weight(written)?;
        match self.options.settings.apply_to_weight(&weight) {
            Ok(weight) => Some(weight),
            Err(error) => self.error(Diagnostic::new(written.span, error.to_string())),
        }
    }

    /// Gives `cost` to one action, to `_`, or to each of `a|b`.
    fn charge(&mut self, actions: &ast::Pattern, cost: &Weight, costs: &mut Costs) -> Option<()> {
        let earlier = match actions.kind() {
            PatternKind::Either(first, second) => {
                self.nested(|this| this.charge(first, cost, costs));
                return self.nested(|this| this.charge(second, cost, costs));
            }
            PatternKind::Action(name) if &**name == ANY => costs.others.replace(cost.clone()),
            _ => {
                let Ok([action]) = <[Name; 1]>::try_from(self.named_word(actions)?) else {
                    let error = Diagnostic::new(actions.span, "only an action can have a cost");
                    return self.error(
                        error.note("as in `a: 1, b|c: 2, _: 1/2`, where `_` is every other action"),
                    );
                };
                costs.named.insert(action, cost.clone())
            }
        };
        match earlier {
            Some(_) => self.error(Diagnostic::new(actions.span, "this has a cost already")),
            None => Some(()),
        }
    }

    fn word(&mut self, term: &Term, span: Span) -> Option<Word> {
        let mut word = Vec::new();
        let mut todo = vec![term];
        while let Some(part) = todo.pop() {
            spend(100);
            match part.node() {
                Node::Skip => {}
                Node::Action(name) => word.push(name.clone()),
                Node::Seq(first, rest) => todo.extend([rest, first]),
                _ => {
                    let error = Diagnostic::new(span, "this is not a word");
                    return self.error(error.note("a word is `skip`, or actions joined by `;`"));
                }
            }
        }
        Some(word)
    }

    /// The word that a name in a pattern stands for: an action, perhaps with indices, or an abbreviation.
    fn named_word(&mut self, written: &ast::Pattern) -> Option<Word> {
        let term = match written.kind() {
            PatternKind::Action(name) => self.name(name, written.span)?,
            PatternKind::Call(call) => {
                self.call(&call.name, &call.values, &call.exprs, written.span)?
            }
            _ => return Some(Word::new()),
        };
        self.word(&term, written.span)
    }

    fn event(&mut self, event: &ast::Event, patterns: &mut Patterns) -> Option<Event> {
        self.nested(|this| {
            let mut part = |event| this.event(event, patterns).map(Box::new);
            Some(match event.kind() {
                EventKind::Certain => Event::Certain,
                EventKind::Not(event) => Event::Not(part(event)?),
                EventKind::And(first, second) => {
                    let (first, second) = (part(first), part(second));
                    Event::And(first?, second?)
                }
                EventKind::Or(first, second) => {
                    let (first, second) = (part(first), part(second));
                    Event::Or(first?, second?)
                }
                EventKind::Count(count, pattern, comparison, number) => Event::Count {
                    number: this.counted_number(count, number)?,
                    pattern: this.add_pattern(pattern, patterns),
                    relation: (*comparison).into(),
                },
            })
        })
    }

    /// The `number` in `count(…) = number`.
    fn counted_number(&mut self, count: &ast::Ident, number: &ast::Value) -> Option<u64> {
        if &*count.value != "count" {
            let error = Diagnostic::new(count.span, "expected `count`, as in `count(a;b) >= 1`");
            return self.error(error.note("`!` negates an event"));
        }
        let value = self.weight(number)?;
        let Ok(whole @ 0..COUNT_LIMIT) = crate::term::whole(&value) else {
            let message = "a count must be a whole number below the limit of 2^62";
            return self.error(Diagnostic::new(number.span, message));
        };
        Some(whole.unsigned_abs())
    }

    fn add_pattern(&mut self, written: &ast::Pattern, patterns: &mut Patterns) -> usize {
        let number = patterns.add(|patterns, end| self.pattern(written, patterns, end));
        // A power reads its base many times.
        self.errors.dedup();
        number
    }

    /// Builds the place that matches `written` and goes on to `next`.
    fn pattern(&mut self, written: &ast::Pattern, patterns: &mut Patterns, next: usize) -> usize {
        self.nested(|this| match written.kind() {
            PatternKind::Skip => next,
            PatternKind::Action(name) if &**name == ANY => patterns.step(None, next),
            PatternKind::Action(_) | PatternKind::Call(..) => {
                let word = this.named_word(written).unwrap_or_default();
                word.into_iter()
                    .rfold(next, |next, action| patterns.step(Some(action), next))
            }
            PatternKind::Seq(first, second) => {
                let second = this.pattern(second, patterns, next);
                this.pattern(first, patterns, second)
            }
            PatternKind::Either(first, second) => {
                let [first, second] =
                    [first, second].map(|branch| this.pattern(branch, patterns, next));
                patterns.fork(first, second)
            }
            PatternKind::Star(body) => {
                patterns.star(next, |patterns, top| this.pattern(body, patterns, top))
            }
            PatternKind::Power(body, count) => {
                let count = this.count(count, "an exponent").unwrap_or(0);
                (0..count).fold(next, |next, _| this.pattern(body, patterns, next))
            }
        })
    }
}
