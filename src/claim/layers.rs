//! The user's notation, as it grows from one statement to the next.

use std::sync::Arc;

use crate::base::{Name, Set, Stack};
use crate::syntax::Notation;

/// The names that one statement adds, for printing.
#[derive(Default)]
pub struct Layer {
    /// The abbreviations and the spellings that the statement adds.
    pub notation: Notation,
    /// Those of the statement's new names that are actions.
    pub actions: Vec<Name>,
}

/// The notation at one place in a theory, as a stack with a layer for each statement that added any.
///
/// Every claim keeps the notation of its place. The stacks share their older layers, so that costs no copy of a table.
#[derive(Clone, Default)]
pub struct Layers(pub(super) Stack<Arc<Layer>>);

impl Layers {
    /// Adds the names of one statement.
    pub fn push(&mut self, layer: Layer) {
        if !layer.notation.is_empty() {
            self.0.push(layer.into());
        }
    }

    /// The notation of all the layers in one table.
    pub fn notation(&self) -> Notation {
        let mut all = Notation::default();
        self.0.iter().for_each(|layer| all.learn(&layer.notation));
        all
    }

    /// The names that mean something other than an action.
    pub fn not_actions(&self) -> Set<Name> {
        let names = self.0.iter().flat_map(|layer| {
            layer
                .notation
                .reserved
                .iter()
                .filter(|name| !layer.actions.contains(name))
        });
        names.cloned().collect()
    }
}
