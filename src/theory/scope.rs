//! What names mean at one place in a theory.

use std::sync::Arc;

use super::Claim;
use crate::base::{Map, Name, Set, Stack};
use crate::search::script::Lemma;
use crate::syntax::{Notation, Source, Span, ast};
use crate::term::{Node, Term};
use crate::weight::{Param, Range, Weight};

/// A `let` with arguments.
pub struct Macro {
    pub definition: Arc<ast::Let>,
    /// What its other names meant where it was defined.
    pub captured: Map<Name, Meaning>,
}

/// What a name stands for.
#[derive(Clone)]
pub enum Meaning {
    /// An action or an `expr`.
    Symbol(Term),
    Test,
    Param(Param),
    /// A weight argument of a `let`, or a parameter whose range is one value.
    Weight(Weight),
    Abbreviation(Term),
    Macro(Arc<Macro>),
    /// Its declaration had an error, which has been reported.
    Broken,
}

impl Meaning {
    /// Whether declaring both under one name says the same thing twice.
    pub fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::Param(a), Self::Param(b)) => a == b,
            (Self::Test, Self::Test) => true,
            _ => false,
        }
    }

    /// The keyword that would declare an undeclared name with this meaning.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Test => "test",
            Self::Param(_) => "param",
            _ => "action",
        }
    }

    /// What it is, as a noun phrase.
    pub fn describe(&self) -> String {
        match self {
            Self::Symbol(term) => match term.node() {
                Node::Expr {
                    productive: true, ..
                } => "a productive `expr`",
                Node::Expr { .. } => "an `expr`",
                _ => "an action",
            },
            Self::Param(param) if matches!(param.range(), Range::Dist(_)) => {
                "a parameter of a `dist`"
            }
            Self::Param(param) => return format!("a parameter in {}", param.range()),
            Self::Test => "a test",
            Self::Weight(_) => "a weight",
            Self::Abbreviation(_) | Self::Broken => "an abbreviation",
            Self::Macro(_) => "an abbreviation with arguments",
        }
        .to_owned()
    }
}

/// Where something was declared.
#[derive(Clone)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

/// One use of a name, for an editor.
#[derive(Clone)]
pub struct Mention {
    pub span: Span,
    /// How the name is read there, in Markdown.
    pub about: String,
    pub declared: Option<Place>,
}

/// How a name came into a scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Declared,
    /// A file may give an imported name a new meaning.
    Imported,
    /// Used in a definition with no declaration, and so read the same way from then on.
    Implied,
}

/// A name's entry in a scope.
#[derive(Clone)]
pub struct Entry<T> {
    pub value: T,
    pub place: Place,
    pub origin: Origin,
}

/// The names that one statement adds, for printing.
#[derive(Default)]
pub struct Layer {
    pub notation: Notation,
    pub actions: Vec<Name>,
}

/// The notation at one place in a theory.
#[derive(Clone, Default)]
pub struct Layers(pub(super) Stack<Arc<Layer>>);

impl Layers {
    /// All of it in one table.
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

/// The declarations and lemmas so far.
#[derive(Clone, Default)]
pub struct Scope {
    pub names: Map<Name, Entry<Meaning>>,
    /// `None` for a claim that had an error.
    pub claims: Map<Name, Entry<Option<Arc<Claim>>>>,
    /// Whether this file has declared an action, so that undeclared names are errors.
    pub strict: bool,
    pub(super) lemmas: Stack<Arc<dyn Lemma>>,
    pub(super) layers: Layers,
}

impl Scope {
    /// Brings in the lemmas of `other`, and with `declarations` its names too.
    pub(super) fn import(&mut self, other: &Self, declarations: bool) {
        fn merge<T: Clone>(into: &mut Map<Name, Entry<T>>, from: &Map<Name, Entry<T>>) {
            for (name, entry) in from {
                if into
                    .get(name)
                    .is_none_or(|own| own.origin == Origin::Imported)
                {
                    let origin = if entry.origin == Origin::Implied {
                        Origin::Implied
                    } else {
                        Origin::Imported
                    };
                    into.insert(
                        name.clone(),
                        Entry {
                            origin,
                            ..entry.clone()
                        },
                    );
                }
            }
        }
        fn append<T: ?Sized>(
            into: &mut Stack<Arc<T>>,
            from: &Stack<Arc<T>>,
            wanted: impl Fn(&Arc<T>) -> bool,
        ) {
            let address = |item: &Arc<T>| Arc::as_ptr(item).addr();
            let present: Set<_> = into.iter().map(address).collect();
            let new: Vec<_> = from
                .iter()
                .filter(|item| !present.contains(&address(item)) && wanted(item))
                .cloned()
                .collect();
            new.into_iter().rev().for_each(|item| into.push(item));
        }
        let own = |name: &Name| {
            self.claims
                .get(name)
                .is_some_and(|entry| entry.origin == Origin::Declared)
        };
        append(&mut self.lemmas, &other.lemmas, |lemma| !own(lemma.name()));
        merge(&mut self.claims, &other.claims);
        if declarations {
            merge(&mut self.names, &other.names);
            append(&mut self.layers.0, &other.layers.0, |_| true);
        }
    }
}
