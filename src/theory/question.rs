//! Reads what the questions take: an expression, an event, a pattern, costs, an environment.

use std::sync::Arc;

use super::declare::Theory;
use super::item::InputError;
use super::phrase::Read;
use crate::base::Name;
use crate::claim::{Gloss, Measured};
use crate::compile::Ends;
use crate::elaborate::{Expander, PartOf, Readable};
use crate::quantity::Question;
use crate::semantics::Environment;
use crate::syntax::parse::Phrase;
use crate::syntax::{Diagnostic, Notation, Source, Span, ast, lexer, nearest};
use crate::term::{Symbols, Term};

/// An expression that a question is about.
pub struct Subject {
    /// The expression as a term with no variables.
    pub term: Term,
    /// The user's names, to write the answer with.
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
    /// The word for the question, as a command and in a `measure`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Probability => "prob",
            Self::Expectation => "expect",
            Self::Cost => "cost",
        }
    }
}

/// Reads the parts of one question, and keeps their warnings.
pub struct Asker<'a> {
    theory: &'a Theory,
    /// Each warning, with the text that it is about.
    pub warnings: Vec<(Arc<Source>, Diagnostic)>,
}

impl<'a> Asker<'a> {
    /// A reader for one question in the scope of `theory`.
    pub fn new(theory: &'a Theory) -> Self {
        let warnings = Vec::new();
        Self { theory, warnings }
    }

    /// Reads `text`, which an error calls `name`.
    fn read<T: Phrase + Readable, R>(
        &mut self,
        (name, text): (&str, &str),
        part_of: PartOf,
        expand: impl Fn(&mut Expander, &T) -> R,
    ) -> Result<(R, Gloss), InputError> {
        let source = Source::new(name, text).into();
        let Read { value, found, .. } = self.theory.phrase((&source, part_of), 0, expand)?;
        self.warnings.extend(
            found
                .warnings
                .into_iter()
                .map(|warning| (source.clone(), warning)),
        );
        Ok((value, found.gloss))
    }

    /// Reads an expression, and leaves its variables uncompiled.
    #[cfg(test)]
    pub fn term(&mut self, text: &str) -> Result<Term, InputError> {
        let read = self.read(("expression", text), PartOf::Nothing, |expander, expr| {
            expander.subject(expr)
        });
        Ok(read?.0)
    }

    /// Reads an expression and compiles its variables away. If the result marks its final stores, this also says how.
    /// An answer that `is_symbolic` must equal the expression, so there a final store can leave nothing out.
    pub fn plain(
        &mut self,
        text: &str,
        is_symbolic: bool,
    ) -> Result<(Subject, Option<Ends>), InputError> {
        let read = self.read(("expression", text), PartOf::Nothing, |expander, expr| {
            let (term, ends) = expander.plain(expr, !is_symbolic);
            let mut notation = expander.full_notation();
            if let Some(Ends::Marked(stores)) = &ends {
                notation.write_as_assignments(stores);
            }
            (Subject { term, notation }, ends)
        });
        Ok(read?.0)
    }

    /// Reads a program, and the event, the pattern or the costs that `kind` asks of it in `argument`.
    pub fn number(
        &mut self,
        program: &str,
        kind: NumberKind,
        argument: &str,
    ) -> Result<(Measured, Question), InputError> {
        let (program, gloss) = self.read(
            ("expression", program),
            PartOf::Nothing,
            |expander, expr| expander.measured(expr),
        )?;
        let gloss = Arc::new(gloss);
        let part_of = PartOf::Question(&program, &gloss);
        let span = Span::new(0, argument.len() as u32);
        let (question, _) = match kind {
            NumberKind::Probability => {
                self.read(("event", argument), part_of, |expander, query| {
                    expander.probability(&program, query, span)
                })
            }
            NumberKind::Expectation => {
                self.read(("pattern", argument), part_of, |expander, pattern| {
                    expander.expectation(&program, pattern, span)
                })
            }
            NumberKind::Cost => self.read(
                ("costs", argument),
                part_of,
                |expander, costs: &ast::Costs| expander.cost(&program, costs, span),
            ),
        }?;
        Ok((program, question))
    }

    /// The environment for `program` in which, for each `word:t,s`, those tests hold after that word.
    pub fn environment(
        &mut self,
        holds: &[String],
        program: &Term,
    ) -> Result<Environment, InputError> {
        let mut environment = Environment::default();
        for entry in holds {
            let (word, tests) = entry.rsplit_once(':').unwrap_or(("skip", entry));
            let (word, _) = self.read(("--holds", word), PartOf::Nothing, |expander, word| {
                expander.word(word)
            })?;
            let holding = environment
                .after
                .entry(word.unwrap_or_default())
                .or_default();
            let asked = Symbols::of([program]).tests;
            for test in tests
                .split(',')
                .map(|test| Name::new(&lexer::normal_name(test.trim())))
            {
                if !test.is_empty() && !asked.contains(&test) {
                    let message =
                        format!("the program asks no test `{test}`, so this has no effect");
                    let warning = Diagnostic::warning(Span::new(0, entry.len() as u32), message);
                    let warning = warning.notes(nearest(&test, asked.iter().map(|test| &**test)));
                    self.warnings
                        .push((Source::new("--holds", entry).into(), warning));
                }
                holding.insert(test);
            }
        }
        Ok(environment)
    }
}
