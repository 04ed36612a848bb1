//! Reads what the questions take: an expression, an event, a pattern, an environment.

use super::elaborate::{Elaborator, Position};
use super::{InputError, Meaning, Theory};
use crate::base::Name;
use crate::base::budget::spend;
use crate::semantics::event::Event;
use crate::semantics::{Environment, Pattern, Word};
use crate::syntax::ast::{self, EventKind, PatternKind};
use crate::syntax::{Diagnostic, Notation, Source, lexer};
use crate::term::{Node, Term};

/// An expression that a question is about.
pub struct Subject {
    pub term: Term,
    pub notation: Notation,
}

impl Theory {
    /// An expression.
    pub fn subject(&self, text: &str) -> Result<Subject, InputError> {
        self.phrase(
            &Source::new("expression", text).into(),
            0,
            |elaborator, expr: &ast::Expr| {
                let (term, mut notation) = (
                    elaborator.subject(expr),
                    std::mem::take(&mut elaborator.notation),
                );
                notation.learn(&self.scope.layers.notation());
                Subject { term, notation }
            },
        )
    }

    /// An event, and the words that it counts.
    pub fn event(&self, text: &str) -> Result<(Event, Vec<Word>), InputError> {
        self.phrase(
            &Source::new("event", text).into(),
            0,
            |elaborator, ast::Query { event, given }| {
                if let Some(given) = given {
                    elaborator
                        .errors
                        .push(Diagnostic::new(given.span, "an event takes no `given` yet"));
                }
                let mut words = Vec::new();
                (
                    elaborator
                        .event(event, &mut words)
                        .unwrap_or(Event::Certain),
                    words,
                )
            },
        )
    }

    /// A pattern, and the place where it starts.
    pub fn pattern(&self, text: &str) -> Result<(Pattern, usize), InputError> {
        self.phrase(
            &Source::new("pattern", text).into(),
            0,
            |elaborator, written: &ast::Pattern| {
                let mut pattern = Pattern::default();
                let start = elaborator.pattern(written, &mut pattern, Pattern::END);
                elaborator.errors.dedup();
                (pattern, start)
            },
        )
    }

    /// The environment in which, for each `word:t,s`, those tests hold after that word.
    pub fn environment(&self, holds: &[String]) -> Result<Environment, InputError> {
        let mut environment = Environment::default();
        for entry in holds {
            let (word, tests) = entry.rsplit_once(':').unwrap_or(("skip", entry));
            let word = self.phrase(
                &Source::new("--holds", word).into(),
                0,
                |elaborator, word: &ast::Expr| elaborator.word(word),
            )?;
            let tests = tests
                .split(',')
                .map(|test| Name::new(&lexer::normal_name(test.trim())));
            environment
                .after
                .entry(word.unwrap_or_default())
                .or_default()
                .extend(tests);
        }
        Ok(environment)
    }
}

impl Elaborator<'_> {
    fn word(&mut self, expr: &ast::Expr) -> Option<Word> {
        let term = self.expr(expr);
        self.as_word(&term, expr.span)
    }

    fn counted_word(&mut self, pattern: &ast::Pattern) -> Option<Word> {
        let term = self.nested(|this| match pattern.kind() {
            PatternKind::Skip => Some(Ok(Term::skip())),
            PatternKind::Action(name) => this.name(name, pattern.span).map(Ok),
            PatternKind::Call(name, values, exprs) => {
                this.call(name, values, exprs, pattern.span).map(Ok)
            }
            PatternKind::Seq(v, w) => {
                Some(Err([this.counted_word(v)?, this.counted_word(w)?].concat()))
            }
            PatternKind::Power(w, n) => {
                let (word, count) = (this.counted_word(w)?, this.count(n, "an exponent")?);
                spend(100 * (word.len() * count) as u64);
                Some(Err(vec![word; count].concat()))
            }
            PatternKind::Either(..) | PatternKind::Star(_) => Some(Ok(Term::fail())),
        })?;
        term.map_or_else(Some, |term| self.as_word(&term, pattern.span))
    }

    fn as_word(&mut self, term: &Term, span: crate::syntax::Span) -> Option<Word> {
        let mut word = Vec::new();
        let mut todo = vec![term];
        while let Some(part) = todo.pop() {
            spend(100);
            match part.node() {
                Node::Skip => {}
                Node::Action(name) => word.push(name.clone()),
                Node::Seq(first, rest) => todo.extend([rest, first]),
                _ => {
                    return self.error(
                        Diagnostic::new(span, "this is not a word")
                            .note("a word is `skip`, or actions joined by `;`"),
                    );
                }
            }
        }
        Some(word)
    }

    fn event(&mut self, event: &ast::Event, words: &mut Vec<Word>) -> Option<Event> {
        self.nested(|this| {
            let mut part = |event| this.event(event, words).map(Box::new);
            Some(match event.kind() {
                EventKind::Certain => Event::Certain,
                EventKind::Not(event) => Event::Not(part(event)?),
                EventKind::And(first, second) => part(first)
                    .zip(part(second))
                    .map(|(first, second)| Event::And(first, second))?,
                EventKind::Or(first, second) => part(first)
                    .zip(part(second))
                    .map(|(first, second)| Event::Or(first, second))?,
                EventKind::Count(count, word, passes, number) => {
                    if &*count.value != "count" {
                        return this.error(
                            Diagnostic::new(
                                count.span,
                                "expected `count`, as in `count(a;b) >= 1`",
                            )
                            .note("`!` negates an event"),
                        );
                    }
                    let value = this.weight(number)?;
                    let Ok(whole @ 0..0x4000_0000_0000_0000) = crate::term::whole(&value) else {
                        return this.error(Diagnostic::new(
                            number.span,
                            "a count must be a whole number below the limit of 2^62",
                        ));
                    };
                    let word = this.counted_word(word)?;
                    let known = words.iter().position(|other| *other == word);
                    words.extend(known.is_none().then_some(word));
                    Event::Count {
                        word: known.unwrap_or(words.len() - 1),
                        passes: *passes,
                        number: whole.unsigned_abs(),
                    }
                }
            })
        })
    }

    /// Builds the place that matches `written` and goes on to `next`.
    fn pattern(&mut self, written: &ast::Pattern, pattern: &mut Pattern, next: usize) -> usize {
        self.nested(|this| match written.kind() {
            PatternKind::Skip => next,
            PatternKind::Action(name) if &**name == "_" => pattern.step(None, next),
            PatternKind::Action(name) => {
                match this.lookup(name, written.span, Position::Expression) {
                    Some(Meaning::Symbol(term)) if matches!(term.node(), Node::Action(_)) => {
                        pattern.step(Some(name.clone()), next)
                    }
                    other => other
                        .and_then(|other| this.misplaced(name, written.span, &other, "an action"))
                        .unwrap_or(next),
                }
            }
            PatternKind::Call(..) => {
                let word = this.counted_word(written).unwrap_or_default();
                word.into_iter()
                    .rfold(next, |next, action| pattern.step(Some(action), next))
            }
            PatternKind::Seq(first, second) => {
                let second = this.pattern(second, pattern, next);
                this.pattern(first, pattern, second)
            }
            PatternKind::Either(first, second) => {
                let [first, second] =
                    [first, second].map(|branch| this.pattern(branch, pattern, next));
                pattern.fork(first, second)
            }
            PatternKind::Star(body) => {
                pattern.star(next, |pattern, top| this.pattern(body, pattern, top))
            }
            PatternKind::Power(body, count) => (0..this.count(count, "an exponent").unwrap_or(0))
                .fold(next, |next, _| this.pattern(body, pattern, next)),
        })
    }
}
