//! Takes in statements, one at a time.

use std::sync::Arc;

use super::claim::{Claim, Kind};
use super::declare::Theory;
use super::item::{InputError, Item, RootError};
use super::loader::Loader;
use super::meaning::Meaning;
use super::scope::{Entry, Place};
use super::statement::Additions;
use crate::base::{Name, budget};
use crate::syntax::ast::{self, Ident, StatementKind};
use crate::syntax::lexer::Token;
use crate::syntax::parse::{self, SyntaxError};
use crate::syntax::{Diagnostic, Source, Span};

/// A statement that could not be taken in.
struct Rejected {
    span: Span,
    errors: Vec<Diagnostic>,
    /// What kind of claim it was meant as, if any.
    kind: Option<Kind>,
    /// The names that it was meant to declare, and that are not in scope yet.
    names: Vec<Name>,
}

impl Rejected {
    fn unparsed(failure: SyntaxError) -> Self {
        Self {
            span: failure.span,
            errors: failure.diagnostics,
            kind: match failure.first {
                Some(Token::Theorem) => Some(Kind::Theorem),
                Some(Token::Refute) => Some(Kind::Refute(None)),
                Some(Token::Measure) => Some(Kind::Measure),
                _ => None,
            },
            names: failure.declares,
        }
    }

    fn unsound(statement: &ast::Statement, errors: Vec<Diagnostic>) -> Self {
        let heading = statement.value.heading();
        Self {
            span: statement.span,
            errors,
            kind: match statement.value {
                StatementKind::Theorem(..) => Some(Kind::Theorem),
                StatementKind::Refute(..) => Some(Kind::Refute(None)),
                StatementKind::Measure(..) => Some(Kind::Measure),
                _ => None,
            },
            names: Vec::from_iter(heading.map(|heading| heading.name.value.clone())),
        }
    }
}

impl Theory {
    /// Takes in every statement of `source`.
    pub fn read(&mut self, source: &Arc<Source>, loader: &mut Loader) -> Vec<Item> {
        budget::on_deep_stack(|| {
            let statements = parse::statements(source.text(), &self.reading_limits());
            let items = statements.into_iter();
            items
                .filter_map(|statement| self.take(source, statement, loader))
                .collect()
        })
    }

    /// Takes in one statement, or notes that it did not parse.
    pub fn take(
        &mut self,
        source: &Arc<Source>,
        statement: Result<ast::Statement, SyntaxError>,
        loader: &mut Loader,
    ) -> Option<Item> {
        let rejected = match statement {
            Err(failure) => Rejected::unparsed(failure),
            Ok(statement) => match self.statement(source, &statement, loader) {
                Ok(claim) => return claim.map(Item::Claim),
                Err(errors) => Rejected::unsound(&statement, errors),
            },
        };
        self.reject(source, rejected).map(Item::Error)
    }

    /// Marks the names of a statement as broken. Gives its error, unless there is nothing new to say.
    fn reject(&mut self, source: &Arc<Source>, rejected: Rejected) -> Option<InputError> {
        let Rejected {
            span,
            errors,
            kind,
            names,
        } = rejected;
        let place = |span| Place {
            source: source.clone(),
            span,
        };
        for name in names.iter().filter(|_| !self.interactive) {
            if kind.is_some() {
                let broken = Entry::declared(None, place(span));
                self.scope.claims.entry(name.clone()).or_insert(broken);
            } else {
                let broken = Entry::declared(Meaning::Broken, place(span));
                self.scope.names.entry(name.clone()).or_insert(broken);
            }
        }
        if let Some(first) = errors.first() {
            self.first_error.get_or_insert_with(|| RootError {
                place: place(first.span),
                message: first.message.clone(),
            });
        }
        let claim = names.into_iter().next().zip(kind);
        if errors.is_empty() && claim.is_none() {
            return None;
        }
        Some(InputError {
            source: source.clone(),
            span,
            errors,
            claim,
        })
    }

    /// `import "path"`, with the error at `span`.
    pub fn import(
        &mut self,
        from: &str,
        path: &str,
        span: Span,
        loader: &mut Loader,
    ) -> Result<(), Diagnostic> {
        let module = loader
            .import(from, path)
            .map_err(|error| Diagnostic::new(span, error.to_string()))?;
        if module.first_error.is_none() || !self.interactive {
            for (name, entry) in &module.scope.names {
                if matches!(entry.value, Meaning::Param(_) | Meaning::Test) {
                    self.options.settings.note(name);
                }
            }
            self.scope.import(&module.scope, &module.identity, true);
        }
        let Some(root) = &module.first_error else {
            return Ok(());
        };
        self.first_error.get_or_insert_with(|| root.clone());
        let error = Diagnostic::new(span, format!("`{}` has errors", module.source.name));
        Err(error.note(root.to_string()))
    }

    /// `import std`
    pub fn import_standard(&mut self, loader: &mut Loader) {
        let standard = loader.standard();
        self.scope
            .import(&standard.scope, &standard.identity, false);
    }

    fn statement(
        &mut self,
        source: &Arc<Source>,
        statement: &ast::Statement,
        loader: &mut Loader,
    ) -> Result<Option<Arc<Claim>>, Vec<Diagnostic>> {
        match &statement.value {
            StatementKind::Import(path) => {
                let imported = self.import(&source.name, &path.value, path.span, loader);
                imported.map_err(|error| vec![error])?;
            }
            StatementKind::ImportBuiltIn(name) if &*name.value == "std" => {
                self.import_standard(loader)
            }
            StatementKind::ImportBuiltIn(name) => {
                let error = Diagnostic::new(name.span, "the only built-in theory is `std`");
                let note = format!("a file goes in quotes: `import \"{}.pkp\"`", name.value);
                return Err(vec![error.note(note)]);
            }
            _ => return self.add(source, statement),
        }
        Ok(None)
    }

    /// Takes in a statement that is no import.
    fn add(
        &mut self,
        source: &Arc<Source>,
        statement: &ast::Statement,
    ) -> Result<Option<Arc<Claim>>, Vec<Diagnostic>> {
        let reading = self.elaborate(source, statement, |elaborator, kind| {
            self.additions(elaborator, kind, statement.span)
        });
        self.mentions.extend(reading.mentions);
        let Additions { mut names, claim } = reading.value.unwrap_or_default();
        if reading.is_sound
            && let (Some(claim), Some(heading)) = (claim, statement.value.heading())
        {
            let claim = claim.shared();
            self.add_claim(claim.clone(), heading.name.span);
            return Ok(Some(claim));
        }
        let entry = |meaning, span| {
            let source = source.clone();
            Entry::declared(meaning, Place { source, span })
        };
        let mut entries = Vec::new();
        if reading.is_sound {
            for (name, (meaning, span)) in reading.implicit {
                let is_implied = true;
                entries.push((
                    name,
                    Entry {
                        is_implied,
                        ..entry(meaning, span)
                    },
                ));
            }
            // A name that an import implied stays the import's, and so free to be given a new meaning.
            entries.retain(|(name, _)| !self.scope.names.contains_key(name));
        } else {
            self.keep_to_avoid_more_errors(&mut names, &statement.value);
        }
        for (name, meaning) in names {
            entries.push((name.value, entry(meaning, name.span)));
        }
        self.add_names(entries, reading.notation);
        let declares_actions = matches!(statement.value, StatementKind::Actions(_));
        self.scope.strict |= declares_actions && (reading.is_sound || !self.interactive);
        if reading.is_sound {
            Ok(None)
        } else {
            Err(reading.errors)
        }
    }

    /// Leaves in `names` those that a statement with an error should declare all the same.
    fn keep_to_avoid_more_errors(
        &self,
        names: &mut Vec<(Ident, Meaning)>,
        statement: &StatementKind,
    ) {
        if let StatementKind::Definition(ast::Definition::Let(written)) = statement
            && names.is_empty()
        {
            names.push((written.name.clone(), Meaning::Broken));
        }
        names.retain(|(name, _)| !self.interactive && !self.scope.names.contains_key(&name.value));
    }
}
