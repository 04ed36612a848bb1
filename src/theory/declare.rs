//! A theory as it grows: the names and the claims that its statements have added.

use std::sync::Arc;

use super::claim::Claim;
use super::item::RootError;
use super::options::Options;
use crate::base::budget::Limits;
use crate::base::{Map, Name};
use crate::claim::{Citable, Entry, Kind, Layer, Location, Meaning, Mention, Scope};
use crate::elaborate::is_method;
use crate::proof::script::Home;
use crate::syntax::{Notation, Span};
use crate::term::{Node, Term};

/// The scope that some statements have built, and the options under which the next one is read.
///
/// [`Theory::take`] reads one statement in the scope and adds what it declares or claims. A claim is added unchecked,
/// so a false theorem is in scope too; it fails only the proofs that use it. A file is read into a clone of the
/// session's theory, and the REPL keeps one theory throughout.
#[derive(Clone)]
pub struct Theory {
    /// The names and the claims so far.
    pub scope: Scope,
    /// How statements are read and claims are checked.
    pub options: Arc<Options>,
    /// What each name so far means, if the options ask for that.
    pub mentions: Vec<Mention>,
    /// Whether a statement with an error leaves no trace, so that it can be typed again. In a file its names
    /// stay, so that their uses are not reported too.
    pub interactive: bool,
    /// The imported claim that the last claim hid, if any.
    pub(super) hidden: Option<Entry<Option<Arc<dyn Citable>>>>,
    /// Whether the statements are the user's own, or those of an import or of the standard theory.
    pub(super) home: Home,
    /// The first error so far, which a file that imports this one will quote.
    pub(super) first_error: Option<RootError>,
    /// How many statements have had errors.
    pub(super) rejected: usize,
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
            rejected: 0,
        }
    }

    /// The limits on reading a statement. `--timeout` is about the user's own statements, so an import has none.
    pub(super) fn reading_limits(&self) -> Limits {
        let mut limits = self.options.limits.clone();
        if self.home != Home::Here {
            limits.timeout = None;
        }
        limits
    }

    /// A name that no claim has: `stem`, or else `stem` and a number, as in `goal`, `goal2`, `goal3`. If the numbers so
    /// far leave no gap, it takes the next. That is found by halving, since a session may have thousands.
    pub fn fresh_name(&self, stem: &str) -> Name {
        let numbered = |number: usize| match number {
            1 => Name::new(stem),
            _ => Name::new(&format!("{stem}{number}")),
        };
        let is_taken = |number| self.scope.claims.contains_key(&numbered(number));
        let (mut taken, mut free) = (0, 1);
        while is_taken(free) {
            (taken, free) = (free, 2 * free);
        }
        while free - taken > 1 {
            let middle = taken.midpoint(free);
            if is_taken(middle) {
                taken = middle;
            } else {
                free = middle;
            }
        }
        numbered(free)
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
        self.scope.lemmas = claim.setting.lemmas.clone();
    }

    /// Puts `claim` in scope, under the name written at `span`.
    pub fn add_claim(&mut self, claim: Arc<Claim>, span: Span) {
        // A theorem with the name of a method is no lemma, since in a proof that name means the method.
        if claim.kind() == Kind::Theorem && !is_method(&claim.name) {
            self.scope.lemmas.push(claim.clone());
        }
        let name = claim.name.clone();
        let place = Location {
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
        let gloss = names.iter().find_map(|(_, entry)| entry.gloss.as_ref());
        let closed: Map<Term, Term> = gloss
            .iter()
            .flat_map(|gloss| gloss.closed.clone())
            .collect();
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
                        .entry(closed.get(term).unwrap_or(term).clone())
                        .or_insert(name.clone());
                }
                Meaning::Param(_) | Meaning::Test => self.options.settings.note(&name),
                _ => {}
            }
            layer.notation.reserved.insert(name.clone());
            self.scope.declare(name, entry);
        }
        self.scope.layers.push(layer);
    }
}
