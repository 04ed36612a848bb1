//! `simplify` as an edit: the expression at a place in a file, in the scope and under the hypotheses
//! that it has there.

use super::Session;
use super::edit::Edit;
use super::error::SessionError;
use super::finding::Detail;
use super::goal::Goal;
use crate::base::Name;
use crate::check::Status;
use crate::syntax::ast::{self, Definition, Statement, StatementKind};
use crate::syntax::lexer::{Token, normal_name, tokens};
use crate::syntax::{Source, Span, parse};
use crate::theory::File;

/// The parts of a statement that can be simplified, and what is assumed there.
struct Candidates<'a> {
    expressions: Vec<Span>,
    /// The text of the hypotheses, from the first `given` on.
    given: &'a str,
}

impl<'a> Candidates<'a> {
    /// The candidates in `statement`. `None` if it is no theorem, `refute` or `let`, or if a `for` or its arguments
    /// bind names that the scope does not have.
    fn of(statement: &Statement, text: &'a str) -> Option<Self> {
        let (equation, from, given) = match &statement.value {
            StatementKind::Theorem(heading, goal) if heading.loops.is_empty() => {
                (&goal.equation, &goal.from, &goal.given)
            }
            StatementKind::Refute(heading, denial) if heading.loops.is_empty() => {
                (&denial.equation, &denial.from, &denial.given)
            }
            StatementKind::Definition(Definition::Let(named)) if !named.has_arguments() => {
                let expressions = vec![named.body.span];
                return Some(Self {
                    expressions,
                    given: "",
                });
            }
            _ => return None,
        };
        // A side is simplified for all stores, so `from` is left out.
        let claimed = from
            .as_ref()
            .map_or(equation.span(), |condition| condition.span);
        let last = given.last().map_or(claimed, |last| last.equation.span());
        Some(Self {
            expressions: vec![equation.left.span, equation.right.span],
            given: Span::new(claimed.end, last.end).of(text),
        })
    }
}

impl Session<'_> {
    /// The edits that simplify what is `selected` in `file`, which this session then has read up to
    /// that statement. That is the selection, if it is an expression; or else the side or the body
    /// that it lies in; or else both sides. There are none if nothing smaller is found.
    pub fn simplify_in(&mut self, file: File, selected: Span) -> Result<Vec<Edit>, SessionError> {
        let text = file.source.text();
        let statements = parse::statements(text, self.limits());
        let mut parsed = statements.iter().flatten();
        let Some(statement) = parsed.rfind(|statement| statement.span.contains(selected)) else {
            return Ok(Vec::new());
        };
        let Some(place) = Candidates::of(statement, text) else {
            return Ok(Vec::new());
        };
        let before = &text[..statement.span.start as usize];
        let module = self.read(File {
            identity: file.identity,
            source: Source::new(file.source.name.clone(), before),
        });
        self.theory.scope = module.scope.clone();
        let tests = self.declare_tests(statement);

        let around = place.expressions.iter().find(|e| e.contains(selected));
        let mut edits = Vec::new();
        for &whole in around.map_or(&place.expressions[..], std::slice::from_ref) {
            let is_part = whole.contains(selected)
                && parse::phrase::<ast::Expr>(selected.of(text), 0).is_ok();
            let part = if is_part { selected } else { whole };
            edits.extend(self.simplify_part(text, whole, part, place.given)?);
        }
        if !keeps_tests(statement.span, text, &edits, &tests) {
            edits.clear();
        }
        Ok(edits)
    }

    /// Declares the names that are tests only because `statement` has them in a condition, so that
    /// each part of it is read as it is there.
    fn declare_tests(&mut self, statement: &Statement) -> Vec<Name> {
        let scope = &self.theory.scope;
        let undeclared = statement.tests.iter().cloned();
        let tests = Vec::from_iter(undeclared.filter(|name| !scope.names.contains_key(name)));
        for name in &tests {
            let source = Source::new("", &format!("test {name}")).into();
            self.theory.read(&source, &mut self.loader);
        }
        tests
    }

    /// The edit that simplifies `part` of the expression `whole`. A part with a comment in it is left alone.
    fn simplify_part(
        &self,
        text: &str,
        whole: Span,
        part: Span,
        given: &str,
    ) -> Result<Option<Edit>, SessionError> {
        let old = part.of(text);
        if tokens(old)
            .iter()
            .any(|(token, _)| *token == Token::Comment)
        {
            return Ok(None);
        }
        let simplified = self.simplify(&format!("{old}{given}"))?;
        if !simplified.is_smaller {
            return Ok(None);
        }
        if part == whole {
            return Ok(Some((part, simplified.expression)));
        }
        // A selection need not be a subterm, and what replaces it may need parentheses.
        let before = Span::new(whole.start, part.start).of(text);
        let after = Span::new(part.end, whole.end).of(text);
        let is_right = |new: &String| {
            let equation = format!("{} = {before}{new}{after}{given}", whole.of(text));
            let goal = Goal {
                equation: &equation,
                ..Goal::default()
            };
            let settled = self.prove(&goal, Detail::Verdict);
            settled.is_ok_and(|settled| settled.checked.status() == Status::Holds)
        };
        let enclosed = format!("({})", simplified.expression);
        let new = [simplified.expression, enclosed].into_iter().find(is_right);
        Ok(new.map(|new| (part, new)))
    }
}

/// Whether each of the undeclared `tests` that is left in the statement after `edits` is still in a
/// condition. Otherwise it would become an action.
fn keeps_tests(statement: Span, text: &str, edits: &[Edit], tests: &[Name]) -> bool {
    let edited = super::edit::apply(&text[..statement.end as usize], edits, "\n");
    let edited = &edited[statement.start as usize..];
    let Some(Ok(new)) = parse::statements(edited, &Default::default()).pop() else {
        return false;
    };
    let words = tokens(edited).into_iter();
    let mut names = words.map(|(_, span)| Name::new(&normal_name(span.of(edited))));
    names.all(|name| !tests.contains(&name) || new.tests.contains(&name))
}
