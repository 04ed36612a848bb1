//! What names mean at one place in a theory.

use std::sync::Arc;

use super::entry::{Entry, Identity};
use super::layers::Layers;
use super::meaning::Meaning;
use super::stated::Stated;
use crate::base::{Map, Name, Set, Stack};
use crate::proof::script::Lemma;

/// A claim that a later proof can name.
pub trait Citable: Lemma {
    /// The claim as it is stated.
    fn stated(&self) -> &Stated;
}

/// The declarations and lemmas that are in force at one place in a theory.
///
/// Claims have a namespace of their own, so an action and a theorem may both be called `a`. A proof cites a claim
/// through `claims`, and a search draws on `lemmas`. Each lemma is the claim that its name means in `claims`, so that a
/// proof which a search finds can be written down.
#[derive(Clone, Default)]
pub struct Scope {
    /// What each name means, apart from the names of claims.
    pub names: Map<Name, Entry<Meaning>>,
    /// The claims by name. The value is `None` for a claim that had an error.
    pub claims: Map<Name, Entry<Option<Arc<dyn Citable>>>>,
    /// Whether this file has declared an action, so that undeclared names are errors.
    pub strict: bool,
    /// The theorems that a search may use, latest first.
    pub lemmas: Stack<Arc<dyn Lemma>>,
    /// The user's notation, for printing terms.
    pub layers: Layers,
    /// The files that this file has imported, directly or not.
    files: Set<Identity>,
    /// For each spelling in lower case, one name in scope that has it.
    lowercase: Map<String, Name>,
    /// Whether any name has a character outside ASCII.
    has_unusual_name: bool,
}

impl Scope {
    /// Gives `name` a meaning.
    pub fn declare(&mut self, name: Name, entry: Entry<Meaning>) {
        self.has_unusual_name |= !name.is_ascii();
        self.lowercase.insert(name.to_lowercase(), name.clone());
        self.names.insert(name, entry);
    }

    /// A name in scope that differs from `name` at most in the case of its letters.
    pub fn in_any_case(&self, name: &str) -> Option<&Name> {
        self.lowercase.get(&name.to_lowercase())
    }

    /// Whether any name has a character outside ASCII.
    pub fn has_unusual_name(&self) -> bool {
        self.has_unusual_name
    }

    /// Whether anything has been imported.
    pub fn has_imports(&self) -> bool {
        !self.files.is_empty()
    }

    /// Brings in the lemmas of `other`, the scope at the end of `file`; with `declarations`, its names too.
    pub fn import(&mut self, other: &Self, file: &Identity, declarations: bool) {
        let merger = Merger {
            file,
            seen_here: &self.files,
            seen_there: &other.files,
        };
        append(&mut self.lemmas, &other.lemmas);
        merger.merge(&mut self.claims, &other.claims);
        if declarations {
            merger.merge(&mut self.names, &other.names);
            self.has_unusual_name |= other.has_unusual_name;
            self.lowercase.extend(other.lowercase.clone());
            append(&mut self.layers.0, &other.layers.0);
        }
        self.files.extend(other.files.iter().chain([file]).cloned());
        self.drop_hidden_lemmas();
    }

    /// Keeps from the searches the lemmas whose names now mean another claim, since a proof that
    /// used one could not be written.
    pub fn drop_hidden_lemmas(&mut self) {
        let has_its_name = |lemma: &&Arc<dyn Lemma>| {
            let named = self.claims.get(lemma.name()).and_then(|e| e.value.as_ref());
            named.is_some_and(|claim| std::ptr::addr_eq(Arc::as_ptr(claim), Arc::as_ptr(lemma)))
        };
        let kept = Vec::from_iter(self.lemmas.iter().filter(has_its_name).cloned());
        self.lemmas = Stack::default();
        for lemma in kept.into_iter().rev() {
            self.lemmas.push(lemma);
        }
    }
}

/// Decides which meaning a name has after an import.
///
/// A file that imports a name and gives it a new meaning has the last word on it, so the order in which the two
/// sides of a diamond are imported does not matter. Of two files that know nothing of each other the later wins,
/// unless the earlier used the name with no declaration.
///
/// Say that `base` declares `r`, and `mine` imports `base` and declares `r` anew. A file that imports both gets the `r`
/// of `mine`, whichever it imports first.
struct Merger<'a> {
    file: &'a Identity,
    seen_here: &'a Set<Identity>,
    seen_there: &'a Set<Identity>,
}

impl Merger<'_> {
    fn merge<T: Clone>(&self, into: &mut Map<Name, Entry<T>>, from: &Map<Name, Entry<T>>) {
        for (name, entry) in from {
            let origin = entry.imported_from.as_ref().unwrap_or(self.file);
            if into
                .get(name)
                .is_none_or(|present| self.replaces(origin, present))
            {
                let imported = Entry {
                    imported_from: Some(origin.clone()),
                    ..entry.clone()
                };
                into.insert(name.clone(), imported);
            }
        }
    }

    /// Whether an entry from the file `origin` takes the place of `present`.
    fn replaces<T>(&self, origin: &Identity, present: &Entry<T>) -> bool {
        match &present.imported_from {
            None => false,
            // The same file again, which may have changed.
            Some(earlier) if earlier == origin => true,
            Some(_) if self.seen_here.contains(origin) => false,
            Some(earlier) => self.seen_there.contains(earlier) || !present.is_implied,
        }
    }
}

/// Pushes the items of `from` that `into` does not have yet, in their order.
fn append<T: ?Sized>(into: &mut Stack<Arc<T>>, from: &Stack<Arc<T>>) {
    let address = |item: &Arc<T>| Arc::as_ptr(item).addr();
    let present: Set<_> = into.iter().map(address).collect();
    let is_new = |item: &&Arc<T>| !present.contains(&address(item));
    let new: Vec<_> = from.iter().filter(is_new).cloned().collect();
    for item in new.into_iter().rev() {
        into.push(item);
    }
}
