//! Takes in statements, one at a time.

use std::sync::Arc;

use super::elaborate::Elaborator;
use super::justification::span_after;
use super::scope::{Entry, Layer, Origin};
use super::statement::Additions;
use super::{
    Claim, InputError, Item, Kind, Loader, Meaning, Mention, Module, Options, Place, Scope,
};
use crate::base::Name;
use crate::base::budget::{self, Limits};
use crate::search::script::Home;
use crate::syntax::ast::{self, Ident, Parsed, StatementKind};
use crate::syntax::lexer::Token;
use crate::syntax::parse::{self, SyntaxError};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::Node;

/// The work that reading one statement may take.
const READING: u64 = 300_000_000;

/// A theory as it grows.
#[derive(Clone)]
pub struct Theory {
    pub scope: Scope,
    pub options: Arc<Options>,
    pub mentions: Vec<Mention>,
    /// Whether a statement with an error leaves no trace, so that it can be typed again. In a file its names
    /// stay, so that their uses are not reported too.
    pub interactive: bool,
    /// The imported claim that the last claim hid, if any.
    pub(super) hidden: Option<Entry<Option<Arc<Claim>>>>,
    pub(super) home: Home,
}

impl Theory {
    /// An empty theory.
    pub fn new(options: Arc<Options>) -> Self {
        Self {
            scope: Scope::default(),
            options,
            mentions: Vec::new(),
            interactive: false,
            hidden: None,
            home: Home::Here,
        }
    }

    /// `--timeout` is about the user's own statements, so it does not cut short the reading of an import.
    fn reading_limits(&self) -> Limits {
        Limits {
            timeout: self
                .options
                .limits
                .timeout
                .filter(|_| self.home == Home::Here),
            ..self.options.limits.clone()
        }
    }

    /// Takes in every statement of `source`.
    pub fn read(&mut self, source: &Arc<Source>, loader: &mut Loader) -> Vec<Item> {
        budget::on_deep_stack(|| {
            let statements = parse::statements(source.text(), &self.reading_limits());
            statements
                .into_iter()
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
        let span = statement
            .as_ref()
            .map_or_else(|failure| failure.span, |statement| statement.span);
        let (errors, claim, names) = match statement {
            Err(failure) => match failure.first {
                Some(Token::Theorem) => {
                    (failure.diagnostics, Some(Kind::Theorem), failure.declares)
                }
                Some(Token::Refute) => (
                    failure.diagnostics,
                    Some(Kind::Refute(None)),
                    failure.declares,
                ),
                _ => (failure.diagnostics, None, failure.declares),
            },
            Ok(statement) => match self.statement(source, &statement, loader) {
                Ok(claim) => return claim.map(Item::Claim),
                Err(errors) => match &statement.value {
                    StatementKind::Theorem(name, _) => {
                        (errors, Some(Kind::Theorem), vec![name.value.clone()])
                    }
                    StatementKind::Refute(name, ..) => {
                        (errors, Some(Kind::Refute(None)), vec![name.value.clone()])
                    }
                    _ => (errors, None, Vec::new()),
                },
            },
        };
        let place = Place {
            source: source.clone(),
            span,
        };
        for name in names.iter().filter(|_| !self.interactive) {
            let (place, origin) = (place.clone(), Origin::Declared);
            match claim {
                Some(_) => drop(self.scope.claims.entry(name.clone()).or_insert(Entry {
                    value: None,
                    place,
                    origin,
                })),
                None => drop(self.scope.names.entry(name.clone()).or_insert(Entry {
                    value: Meaning::Broken,
                    place,
                    origin,
                })),
            }
        }
        let error = InputError {
            source: source.clone(),
            span,
            errors,
            claim: names.into_iter().next().zip(claim),
        };
        (!error.errors.is_empty() || error.claim.is_some()).then_some(Item::Error(error))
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
            .map_err(|message| Diagnostic::new(span, message))?;
        let result = first_error(&module).map_or(Ok(()), |note| {
            Err(Diagnostic::new(span, format!("`{}` has errors", module.source.name)).note(note))
        });
        if result.is_ok() || !self.interactive {
            module
                .scope
                .names
                .keys()
                .for_each(|name| self.options.settings.note(name));
            self.scope.import(&module.scope, true);
        }
        result
    }

    /// `import std`
    pub fn import_standard(&mut self, loader: &mut Loader) {
        self.scope.import(&loader.standard().scope, false);
    }

    /// Runs `read` on something parsed from `source`, in this scope. Gives its result, or every error.
    pub fn elaborate<T, R>(
        &self,
        source: &Arc<Source>,
        parsed: &Parsed<T>,
        read: impl FnOnce(&mut Elaborator, &T) -> R,
    ) -> Result<R, Vec<Diagnostic>> {
        let mut elaborator = Elaborator::new(&self.scope, source, &parsed.tests, &self.options);
        match budget::run(&self.reading_limits(), || {
            budget::at_most(READING, || read(&mut elaborator, &parsed.value))
        }) {
            Ok(value) if elaborator.errors.is_empty() && !elaborator.tainted => Ok(value),
            Ok(_) => Err(elaborator.errors),
            Err(stop) => Err(elaborator
                .errors
                .into_iter()
                .chain([Diagnostic::stopped(parsed.span, &stop)])
                .collect()),
        }
    }

    /// Reads `e1 = e2 [given …] [by …]` from the offset `from`, as a theorem that is not added to the theory.
    pub fn goal(
        &self,
        source: &Arc<Source>,
        from: usize,
        name: &Name,
    ) -> Result<Arc<Claim>, InputError> {
        let claim = self.phrase::<Box<ast::Goal>, _>(source, from, |elaborator, goal| {
            let end = goal
                .given
                .last()
                .map_or(goal.equation.span(), |given| given.1.span());
            self.theorem(
                elaborator,
                name,
                goal,
                goal.equation.span().to(span_after(end, &goal.proof)),
            )
            .shared()
        });
        claim.map_err(|error| InputError {
            claim: Some((name.clone(), Kind::Theorem)),
            ..error
        })
    }

    fn statement(
        &mut self,
        source: &Arc<Source>,
        statement: &ast::Statement,
        loader: &mut Loader,
    ) -> Result<Option<Arc<Claim>>, Vec<Diagnostic>> {
        match &statement.value {
            StatementKind::Import(path) => {
                return self
                    .import(&source.name, &path.value, path.span, loader)
                    .map(|()| None)
                    .map_err(|e| vec![e]);
            }
            StatementKind::ImportBuiltIn(name) if &*name.value == "std" => {
                self.import_standard(loader);
                return Ok(None);
            }
            StatementKind::ImportBuiltIn(name) => {
                let error = Diagnostic::new(name.span, "the only built-in theory is `std`");
                return Err(vec![error.note(format!(
                    "a file goes in quotes: `import \"{}.pkp\"`",
                    name.value
                ))]);
            }
            _ => {}
        }
        let (mut added, mut implicit, mut notation, mut mentions) = Default::default();
        let result = self.elaborate(source, statement, |elaborator, kind| {
            added = self.additions(elaborator, kind, statement.span);
            (implicit, notation, mentions) = (
                elaborator.implicit.clone(),
                std::mem::take(&mut elaborator.notation),
                std::mem::take(&mut elaborator.mentions),
            );
        });
        self.mentions.append(&mut mentions);
        let Additions { mut names, claim } = added;
        if result.is_err() {
            if let (StatementKind::Definition(ast::Definition::Let(written)), true) =
                (&statement.value, names.is_empty())
            {
                names.push((written.name.clone(), Meaning::Broken));
            }
            names.retain(|(name, _)| {
                !self.interactive && !self.scope.names.contains_key(&name.value)
            });
        }
        if let (
            Ok(()),
            Some(claim),
            StatementKind::Theorem(name, _) | StatementKind::Refute(name, ..),
        ) = (&result, claim, &statement.value)
        {
            let claim = claim.shared();
            self.add_claim(claim.clone(), name.span);
            return Ok(Some(claim));
        }
        let mut layer = Layer {
            notation,
            actions: Vec::new(),
        };
        let implied = implicit
            .into_iter()
            .filter(|_| result.is_ok())
            .map(|(value, (meaning, span))| (Ident { value, span }, meaning, Origin::Implied));
        for (name, value, origin) in implied.chain(
            names
                .into_iter()
                .map(|(name, meaning)| (name, meaning, Origin::Declared)),
        ) {
            match &value {
                Meaning::Symbol(term) if matches!(term.node(), Node::Action(_)) => {
                    layer.actions.push(name.value.clone())
                }
                Meaning::Abbreviation(term) if term.size() > 1 => {
                    layer
                        .notation
                        .abbreviations
                        .entry(term.clone())
                        .or_insert(name.value.clone());
                }
                Meaning::Param(_) | Meaning::Test => self.options.settings.note(&name.value),
                _ => {}
            }
            layer.notation.reserved.insert(name.value.clone());
            self.scope.names.insert(
                name.value,
                Entry {
                    value,
                    place: Place {
                        source: source.clone(),
                        span: name.span,
                    },
                    origin,
                },
            );
        }
        self.scope.layers.0.push(layer.into());
        self.scope.strict |= matches!(statement.value, StatementKind::Actions(_))
            && (result.is_ok() || !self.interactive);
        result.map(|()| None)
    }

    /// `stem`, or `stem` and the first number with which it is the name of no claim.
    pub fn fresh_name(&self, stem: &str) -> Name {
        let names = (1..).map(|number| {
            Name::new(&if number == 1 {
                stem.to_owned()
            } else {
                format!("{stem}{number}")
            })
        });
        names
            .into_iter()
            .find(|name| !self.scope.claims.contains_key(name))
            .unwrap_or_else(|| Name::new(stem))
    }

    /// Whether this theory itself, and not an import, has a claim named `name`.
    pub fn has_own_claim(&self, name: &Name) -> bool {
        self.scope
            .claims
            .get(name)
            .is_some_and(|entry| entry.origin == Origin::Declared)
    }

    /// Takes back `claim`, which is the last thing that was added.
    pub fn retract(&mut self, claim: &Claim) {
        self.scope.claims.remove(&claim.name);
        self.scope
            .claims
            .extend(self.hidden.take().map(|entry| (claim.name.clone(), entry)));
        self.scope.lemmas = claim.lemmas.clone();
    }

    /// Puts `claim` in scope, under the name written at `span`.
    pub fn add_claim(&mut self, claim: Arc<Claim>, span: Span) {
        if claim.kind == Kind::Theorem {
            self.scope.lemmas.push(claim.clone());
        }
        let place = Place {
            source: claim.source.clone(),
            span,
        };
        self.hidden = self.scope.claims.insert(
            claim.name.clone(),
            Entry {
                value: Some(claim),
                place,
                origin: Origin::Declared,
            },
        );
    }
}

fn first_error(module: &Module) -> Option<String> {
    let error = module.items.iter().find_map(|item| {
        if let Item::Error(error) = item {
            error.errors.first()
        } else {
            None
        }
    })?;
    let cause = error
        .notes
        .first()
        .filter(|_| error.message.ends_with("has errors"));
    Some(cause.cloned().unwrap_or_else(|| {
        format!(
            "{}:{}: {}",
            module.source.name,
            module.source.line(error.span.start),
            error.message
        )
    }))
}
