//! The table that says what each name in one statement refers to.
//!
//! In `for i in 1..2 do (a[i]; for i in 1..2 do b[i])` there are four symbols: `a`, `b`, and two indices that are
//! both spelt `i`. Each has a [`SymbolId`], and each use of a name is listed under the place where it is written.

use std::num::NonZeroU32;
use std::ops::Index;
use std::sync::Arc;

use super::entry::Entry;
use super::gloss::{Gloss, Position};
use crate::base::{Map, Name};
use crate::syntax::Span;
use crate::term::Var;

/// The identity of a symbol within its statement. No user can write one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(u32);

/// Something that a name can refer to. `M` is the type of meanings, one of which holds a table of names itself.
pub struct SymbolOf<M> {
    /// The name as it is written.
    pub spelling: Name,
    /// What binds or declares the symbol.
    pub origin: Origin<M>,
    /// Where it is bound; or if this statement does not bind it, where it is first used.
    pub span: Span,
    /// For a symbol that this statement binds, the symbol that its spelling means just outside the binder, if any.
    pub hides: Option<SymbolId>,
}

/// Where a symbol comes from.
pub enum Origin<M> {
    /// An earlier statement declared it, or used it with no declaration.
    Scope(Entry<M>),
    /// Nothing declares it, so its first use decides what it is. It is a test if any condition asks it.
    Undeclared { is_test: bool },
    /// The index of a `for`.
    Index,
    /// The variable of a `local` with a range.
    Local { is_bool: bool },
    /// A constant that comes earlier in the same `const`.
    Constant,
    /// An argument of a `let`, in square brackets.
    ValueArgument,
    /// An argument of a `let`, in round brackets. It is a test if any condition asks it.
    ExprArgument { is_test: bool },
    /// A name that a `let` or a `system` defines inside a proof.
    Definition { has_arguments: bool },
}

impl<M> SymbolOf<M> {
    /// The gloss of the symbol's declaration, if an earlier statement made one.
    pub fn gloss(&self) -> Option<&Arc<Gloss>> {
        match &self.origin {
            Origin::Scope(entry) => entry.gloss.as_ref(),
            _ => None,
        }
    }

    /// Whether neither this statement nor an earlier one has given it a meaning.
    pub fn is_undeclared(&self) -> bool {
        matches!(self.origin, Origin::Undeclared { .. })
    }

    /// Whether the symbol has no declaration, though an earlier definition may have used it.
    pub fn is_implicit(&self) -> bool {
        self.is_undeclared() || matches!(&self.origin, Origin::Scope(entry) if entry.is_implied)
    }

    /// Whether this statement binds it.
    pub fn is_bound(&self) -> bool {
        !matches!(self.origin, Origin::Scope(_) | Origin::Undeclared { .. })
    }
}

/// A word that has a meaning of its own in its place, unless the user has given it another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    Abs,
    Flip,
    Floor,
    Max,
    Min,
    Sqrt,
    Sum,
    Uniform,
    /// The `e-3` of `1e-3`.
    Exponent,
    /// `inf`, where it means infinity.
    Infinity,
    /// `_`, for an action or an index.
    Wildcard,
}

/// What one use of a name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referent {
    Symbol(SymbolId),
    /// The variable of a `fix`, a `rec` or a `system`, and where that binds it.
    Fixpoint(Var, Span),
    BuiltIn(BuiltIn),
}

/// One use of a name.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// What the name refers to.
    pub referent: Referent,
    /// The kind of place in which the name stands.
    pub position: Position,
    /// Where the name is written.
    pub span: Span,
}

/// What each name in one statement refers to.
pub struct NameTable<M> {
    symbols: Vec<SymbolOf<M>>,
    /// Every use of a name. The place that binds a symbol counts as a use of it.
    uses: Vec<Use>,
    /// The offset at which the statement starts.
    start: u32,
    /// For each offset from `start` on, the number of the use that starts there, counted from 1. A text may have
    /// millions of uses, and they are asked for in its order, which a hash table would scatter.
    numbers: Vec<Option<NonZeroU32>>,
    /// The symbols that the statement does not bind, by their spelling.
    free: Map<Name, SymbolId>,
    fixpoint_variables: Vec<Name>,
}

impl<M> Default for NameTable<M> {
    fn default() -> Self {
        Self {
            symbols: Vec::new(),
            uses: Vec::new(),
            start: 0,
            numbers: Vec::new(),
            free: Map::default(),
            fixpoint_variables: Vec::new(),
        }
    }
}

impl<M> NameTable<M> {
    /// An empty table for the statement at `span`.
    pub fn new(span: Span) -> Self {
        Self {
            start: span.start,
            numbers: vec![None; span.range().len()],
            ..Self::default()
        }
    }

    /// Gives `symbol` its identity.
    pub fn add(&mut self, symbol: SymbolOf<M>) -> SymbolId {
        let id = SymbolId(self.symbols.len() as u32);
        if !symbol.is_bound() {
            self.free.insert(symbol.spelling.clone(), id);
        }
        self.symbols.push(symbol);
        id
    }

    /// Notes that a fixpoint binds `spelling`.
    pub fn add_fixpoint_variable(&mut self, spelling: &Name) {
        self.fixpoint_variables.push(spelling.clone());
    }

    /// The spellings that the statement's fixpoints bind.
    pub fn fixpoint_variables(&self) -> &[Name] {
        &self.fixpoint_variables
    }

    /// Adds a use to the table, under the place where it is written.
    pub fn record(&mut self, used: Use) {
        self.uses.push(used);
        self.numbers[(used.span.start - self.start) as usize] =
            NonZeroU32::new(self.uses.len() as u32);
    }

    /// The use of the name that is written at `span`, if one is.
    pub fn at(&self, span: Span) -> Option<Use> {
        let number = (*self
            .numbers
            .get(span.start.checked_sub(self.start)? as usize)?)?;
        Some(self.uses[number.get() as usize - 1])
    }

    /// The symbol that the name at `span` refers to, unless that is a fixpoint variable or built in.
    pub fn id_at(&self, span: Span) -> Option<SymbolId> {
        match self.at(span)?.referent {
            Referent::Symbol(id) => Some(id),
            Referent::Fixpoint(..) | Referent::BuiltIn(_) => None,
        }
    }

    /// The symbol that the name at `span` refers to, where [`Self::id_at`] gives only its identity.
    pub fn symbol_at(&self, span: Span) -> Option<&SymbolOf<M>> {
        Some(&self[self.id_at(span)?])
    }

    /// The built-in meaning of the name at `span`, if it has one there.
    pub fn built_in_at(&self, span: Span) -> Option<BuiltIn> {
        match self.at(span)?.referent {
            Referent::BuiltIn(built_in) => Some(built_in),
            Referent::Symbol(_) | Referent::Fixpoint(..) => None,
        }
    }

    /// Whether any name has the meaning `built_in`.
    pub fn has_built_in(&self, built_in: BuiltIn) -> bool {
        let referent = Referent::BuiltIn(built_in);
        self.uses.iter().any(|used| used.referent == referent)
    }

    /// The symbol with this spelling that the statement uses and does not bind.
    pub fn free(&self, spelling: &Name) -> Option<SymbolId> {
        self.free.get(spelling).copied()
    }

    /// All the symbols, in the order in which they were met.
    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &SymbolOf<M>)> {
        (0..).map(SymbolId).zip(&self.symbols)
    }

    /// All the uses, in the order of the text.
    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        let numbers = self.numbers.iter().flatten();
        numbers.map(|number| &self.uses[number.get() as usize - 1])
    }

    /// The uses of symbols, in the order of the text, each with its symbol.
    pub fn uses_of_symbols(&self) -> impl Iterator<Item = (Use, &SymbolOf<M>)> {
        self.uses().filter_map(|used| match used.referent {
            Referent::Symbol(id) => Some((*used, &self[id])),
            Referent::Fixpoint(..) | Referent::BuiltIn(_) => None,
        })
    }
}

impl<M> Index<SymbolId> for NameTable<M> {
    type Output = SymbolOf<M>;

    fn index(&self, id: SymbolId) -> &SymbolOf<M> {
        &self.symbols[id.0 as usize]
    }
}
