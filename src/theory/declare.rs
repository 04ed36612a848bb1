//! A theory as it grows: the names and the claims that its statements have added.

use std::sync::Arc;

use super::claim::{Claim, Kind};
use super::item::RootError;
use super::justification::METHODS;
use super::layers::Layer;
use super::meaning::Meaning;
use super::options::Options;
use super::scope::{Entry, Mention, Place, Scope};
use crate::base::Name;
use crate::base::budget::Limits;
use crate::search::script::Home;
use crate::syntax::{Notation, Span};
use crate::term::Node;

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
    pub(super) first_error: Option<RootError>,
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
            first_error: None,
        }
    }

    /// `--timeout` is about the user's own statements, so it does not cut short the reading of an import.
    pub(super) fn reading_limits(&self) -> Limits {
        let mut limits = self.options.limits.clone();
        if self.home != Home::Here {
            limits.timeout = None;
        }
        limits
    }

    /// `stem`, or `stem` and the first number with which it is the name of no claim.
    pub fn fresh_name(&self, stem: &str) -> Name {
        let mut name = Name::new(stem);
        let mut number = 1;
        while self.scope.claims.contains_key(&name) {
            number += 1;
            name = Name::new(&format!("{stem}{number}"));
        }
        name
    }

    /// Whether this theory itself, and not an import, has a claim named `name`.
    pub fn has_own_claim(&self, name: &Name) -> bool {
        self.scope.claims.get(name).is_some_and(Entry::is_own)
    }

    /// Takes back `claim`, which is the last thing that was added.
    pub fn retract(&mut self, claim: &Claim) {
        self.scope.claims.remove(&claim.name);
        if let Some(hidden) = self.hidden.take() {
            self.scope.claims.insert(claim.name.clone(), hidden);
        }
        self.scope.lemmas = claim.lemmas.clone();
    }

    /// Puts `claim` in scope, under the name written at `span`.
    pub fn add_claim(&mut self, claim: Arc<Claim>, span: Span) {
        // In a proof, such a name means the method.
        let is_method = METHODS.iter().any(|(name, _)| *name == &*claim.name);
        if claim.kind == Kind::Theorem && !is_method {
            self.scope.lemmas.push(claim.clone());
        }
        let name = claim.name.clone();
        let place = Place {
            source: claim.source.clone(),
            span,
        };
        self.hidden = self
            .scope
            .claims
            .insert(name, Entry::declared(Some(claim), place));
        if self.hidden.is_some() {
            self.scope.drop_hidden_lemmas();
        }
    }

    /// Puts the names of one statement in scope, with the notation that it has used.
    pub(super) fn add_names(&mut self, names: Vec<(Name, Entry<Meaning>)>, notation: Notation) {
        let mut layer = Layer {
            notation,
            actions: Vec::new(),
        };
        for (name, entry) in names {
            match &entry.value {
                Meaning::Symbol(term) if matches!(term.node(), Node::Action(_)) => {
                    layer.actions.push(name.clone())
                }
                Meaning::Abbreviation(term) if term.size() > 1 => {
                    layer
                        .notation
                        .abbreviations
                        .entry(term.clone())
                        .or_insert(name.clone());
                }
                Meaning::Param(_) | Meaning::Test => self.options.settings.note(&name),
                _ => {}
            }
            layer.notation.reserved.insert(name.clone());
            self.scope.has_unusual_name |= !name.is_ascii();
            self.scope.names.insert(name, entry);
        }
        self.scope.layers.0.push(layer.into());
    }
}
