//! Takes in statements, one at a time.

use std::sync::Arc;

use super::claim::Claim;
use super::declare::Theory;
use super::item::{InputError, Item, Module, RootError};
use super::loader::Loader;
use crate::base::{Name, budget};
use crate::claim::{Entry, Gloss, Kind, Location, Meaning};
use crate::elaborate::{Elaborated, PartOf};
use crate::syntax::ast::{self, Ident, StatementKind};
use crate::syntax::lexer::Token;
use crate::syntax::parse::{self, SyntaxError};
use crate::syntax::{Diagnostic, Source, Span};

/// A statement that could not be taken in.
struct Rejected {
    span: Span,
    errors: Vec<Diagnostic>,
    /// The kind of claim that the statement was meant as, if any.
    kind: Option<Kind>,
    /// The names that the statement was meant to declare.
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

    fn unread(statement: &ast::Statement, errors: Vec<Diagnostic>) -> Self {
        let claim = statement.value.heading().map(|heading| &heading.name);
        let names = claim.into_iter().chain(statement.value.declared());
        Self {
            span: statement.span,
            errors,
            kind: match statement.value {
                StatementKind::Theorem(..) => Some(Kind::Theorem),
                StatementKind::Refute(..) => Some(Kind::Refute(None)),
                StatementKind::Measure(..) => Some(Kind::Measure),
                _ => None,
            },
            names: Vec::from_iter(names.map(|name| name.value.clone())),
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
                Err(errors) => Rejected::unread(&statement, errors),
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
        let place = |span| Location {
            source: source.clone(),
            span,
        };
        for name in names.iter().filter(|_| !self.interactive) {
            if kind.is_some() {
                let broken = Entry::declared(None, place(span));
                self.scope.claims.entry(name.clone()).or_insert(broken);
            } else {
                // Even if it had a meaning before, that is not the one that the author now has in mind.
                self.scope
                    .declare(name.clone(), Entry::declared(Meaning::Broken, place(span)));
            }
        }
        self.rejected += 1;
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

    /// Carries out `import "path"` in the file `from`. An error points at `span`.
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
        self.add_module(&module, span)
    }

    /// Puts in scope all that `module` has. If it has an error, so has the import at `span`.
    pub fn add_module(&mut self, module: &Module, span: Span) -> Result<(), Diagnostic> {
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

    /// Carries out `import std`, which brings the lemmas of the standard theory and none of its names.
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
        let read = self.elaborate((source, PartOf::Nothing), statement, |expander, kind| {
            expander.claims(kind, statement.span)
        });
        let declares_actions = matches!(statement.value, StatementKind::Actions(_));
        self.scope.strict |= declares_actions && (read.is_ok() || !self.interactive);
        let mut read = read.map_err(|found| {
            self.mentions.extend(found.mentions);
            found.errors
        })?;
        self.mentions.append(&mut read.found.mentions);
        let Some(heading) = statement.value.heading() else {
            self.declare(source, read.found);
            return Ok(None);
        };
        let claim = self.claim(read);
        self.add_claim(claim.clone(), heading.name.span);
        Ok(Some(claim))
    }

    /// Puts in scope the names that a statement declares, and those that it has used with no declaration.
    fn declare(&mut self, source: &Arc<Source>, found: Elaborated) {
        let mut entries = Vec::new();
        for (name, meaning, span) in found.implicit {
            // A name that an import implied stays the import's, and so free to be given a new meaning.
            if !self.scope.names.contains_key(&name) {
                let mut entry = Entry::declared(
                    meaning,
                    Location {
                        source: source.clone(),
                        span,
                    },
                );
                entry.is_implied = true;
                entries.push((name, entry));
            }
        }
        let earlier = found
            .earlier
            .and_then(|earlier| glossed(source, earlier.declared, earlier.gloss).next());
        let earlier = earlier.map(|(_, entry)| Arc::new(entry));
        for (name, mut entry) in glossed(source, found.declared, found.gloss) {
            entry.earlier.clone_from(&earlier);
            entries.push((name, entry));
        }
        self.add_names(entries, found.notation);
    }
}

/// The entries for the `names` that one statement of `source` declares.
fn glossed(
    source: &Arc<Source>,
    names: Vec<(Ident, Meaning)>,
    gloss: Gloss,
) -> impl Iterator<Item = (Name, Entry<Meaning>)> {
    let gloss = Arc::new(gloss);
    names
        .into_iter()
        .map(move |(Ident { value: name, span }, meaning)| {
            let mut entry = Entry::declared(
                meaning,
                Location {
                    source: source.clone(),
                    span,
                },
            );
            entry.gloss = Some(gloss.clone());
            (name, entry)
        })
}
