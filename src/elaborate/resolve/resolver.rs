//! The binders around the place that is being resolved, and the tables that are filled.

use std::sync::Arc;

use super::error::ResolveError;
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Set};
use crate::claim::{
    BuiltIn, Citable, Entry, Meaning, Names, Origin, Position, Referent, Scope, Symbol, SymbolId,
    Use,
};
use crate::proof::script::{Reason, Rule};
use crate::syntax::Span;
use crate::syntax::ast::{Ident, Parsed};
use crate::term::{MAX_DEPTH, TOO_DEEP, Var};

/// What `resolve` finds out about a text.
#[derive(Default)]
pub struct Resolution {
    /// What each name in the terms of the text refers to.
    pub names: Arc<Names>,
    /// What each name in a justification cites.
    pub citations: Map<Span, Cited>,
    /// The name of each hypothesis, in order, also of one that is written with none.
    pub hypotheses: Vec<Ident>,
    /// The names of all the hypotheses and `have`s.
    pub facts: Vec<Name>,
    /// The names that cannot be bound or cited where they are.
    pub faults: Map<Span, ResolveError>,
}

/// What a name in a justification cites.
pub enum Cited {
    /// A method that takes no proof in parentheses.
    Method(Reason),
    Unique,
    Never,
    Each,
    /// A hypothesis or a `have`, with the span at which it is stated.
    Fact(Span),
    Claim(Entry<Option<Arc<dyn Citable>>>),
    Rule(Rule),
    Unknown,
}

/// Which meanings the names of a text get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meanings {
    Present,
    /// An undeclared `inf` is infinity only as a whole side, and an abbreviation has its earlier meaning if any.
    Earlier,
}

/// A fixpoint that binds a name.
#[derive(Clone, Copy)]
struct Fixpoint {
    /// How many other fixpoints lie outside it.
    level: u32,
    index: u32,
    span: Span,
}

/// Walks over one text, and notes what each name refers to.
///
/// It keeps a stack of binders for each spelling. In `for i in 1..2 do a[i]`, the header pushes a new symbol for `i`,
/// the use in `a[i]` finds it on top, and [`Resolver::nested`] pops it where the loop ends. A name with no binder, such
/// as `a`, is looked up in the scope, and failing that becomes one undeclared symbol for the whole text.
pub(super) struct Resolver<'a> {
    /// What earlier statements have declared.
    pub scope: &'a Scope,
    /// The names that the text uses in conditions.
    tests: &'a Set<Name>,
    /// Whether names get their present meanings, or those of an earlier format.
    pub meanings: Meanings,
    /// Whether `inf` is infinity at this place.
    pub in_amount: bool,
    around: Around,
    /// The table of symbols and uses that is being filled.
    pub names: Names,
    /// The other tables that are being filled. [`Self::finish`] puts `names` among them.
    pub found: Resolution,
}

/// What is bound around the present place. Each list has the innermost last.
#[derive(Default)]
struct Around {
    symbols: Map<Name, Vec<SymbolId>>,
    /// The spellings of those symbols, in the order in which they were bound.
    order: Vec<Name>,
    fixpoints: Map<Name, Vec<Fixpoint>>,
    fixpoint_depth: u32,
    /// The hypotheses and the `have`s.
    facts: Vec<Ident>,
    nesting: u32,
}

impl<'a> Resolver<'a> {
    /// A resolver for `parsed`, with nothing bound yet.
    pub fn new<T>(scope: &'a Scope, parsed: &'a Parsed<T>, meanings: Meanings) -> Self {
        Self {
            scope,
            tests: &parsed.tests,
            meanings,
            in_amount: false,
            around: Around::default(),
            names: Names::new(parsed.span),
            found: Resolution::default(),
        }
    }

    /// Ends the walk, and gives the tables.
    pub fn finish(self) -> Resolution {
        Resolution {
            names: self.names.into(),
            ..self.found
        }
    }

    /// Goes one level down the syntax. What `resolve` binds there is out of scope afterwards.
    pub fn nested(&mut self, resolve: impl FnOnce(&mut Self)) {
        spend(5);
        self.around.nesting += 1;
        if self.around.nesting > MAX_DEPTH {
            stop(Stop::TooLarge(TOO_DEEP));
        }
        let (symbols, facts) = (self.around.order.len(), self.around.facts.len());
        resolve(self);
        for spelling in self.around.order.drain(symbols..) {
            self.around.symbols.get_mut(&spelling).and_then(Vec::pop);
        }
        self.around.facts.truncate(facts);
        self.around.nesting -= 1;
    }

    /// The symbol that `spelling` is bound or declared as at this place, if any. This is no use of it.
    pub fn declared(&mut self, spelling: &Name, span: Span) -> Option<SymbolId> {
        let mut bound = self.around.symbols.get(spelling).into_iter().flatten();
        if let Some(&innermost) = bound.next_back() {
            return Some(innermost);
        }
        if let Some(id) = self.names.free(spelling) {
            return (!self.names[id].is_undeclared()).then_some(id);
        }
        let entry = self.scope.names.get(spelling)?;
        let earlier = entry
            .earlier
            .as_deref()
            .filter(|_| self.meanings == Meanings::Earlier);
        let origin = Origin::Scope(earlier.unwrap_or(entry).clone());
        Some(self.add(spelling, origin, span, None))
    }

    /// Whether `name` is bound or declared as a symbol that passes `test`.
    pub fn is_declared_as(&mut self, name: &Ident, test: impl FnOnce(&Symbol) -> bool) -> bool {
        let id = self.declared(&name.value, name.span);
        id.is_some_and(|id| test(&self.names[id]))
    }

    fn add(
        &mut self,
        spelling: &Name,
        origin: Origin<Meaning>,
        span: Span,
        hides: Option<SymbolId>,
    ) -> SymbolId {
        self.names.add(Symbol {
            spelling: spelling.clone(),
            origin,
            span,
            hides,
        })
    }

    /// Whether a condition anywhere in the text asks `spelling`.
    pub fn is_used_as_test(&self, spelling: &Name) -> bool {
        self.tests.contains(spelling)
    }

    /// Makes a new symbol for `name`, which is not in scope yet.
    pub fn introduce(&mut self, name: &Ident, origin: Origin<Meaning>) -> SymbolId {
        let hides = self.declared(&name.value, name.span);
        let id = self.add(&name.value, origin, name.span, hides);
        self.record(name.span, Referent::Symbol(id), Position::Value);
        id
    }

    /// Brings a symbol into scope, until the present level of the syntax ends.
    pub fn bind(&mut self, id: SymbolId) {
        let spelling = &self.names[id].spelling;
        let symbols = self.around.symbols.entry(spelling.clone());
        symbols.or_default().push(id);
        self.around.order.push(spelling.clone());
    }

    /// Makes a new symbol for `name`, and brings it into scope.
    pub fn define(&mut self, name: &Ident, origin: Origin<Meaning>) {
        let id = self.introduce(name, origin);
        self.bind(id);
    }

    fn record(&mut self, span: Span, referent: Referent, position: Position) {
        self.names.record(Use {
            referent,
            position,
            span,
        });
    }

    /// Notes that the word at `span` has its built-in meaning.
    pub fn built_in(&mut self, span: Span, built_in: BuiltIn) {
        self.record(span, Referent::BuiltIn(built_in), Position::Value);
    }

    /// Resolves a name in a place where no fixpoint variable can stand, such as before `[` or `:=`.
    pub fn symbol(&mut self, spelling: &Name, span: Span, position: Position) {
        let known = self.declared(spelling, span);
        let id = known.or(self.names.free(spelling)).unwrap_or_else(|| {
            let is_test = self.is_used_as_test(spelling);
            self.add(spelling, Origin::Undeclared { is_test }, span, None)
        });
        self.record(span, Referent::Symbol(id), position);
    }

    /// Resolves a name that stands by itself. A fixpoint variable hides every other meaning, except that in a
    /// value it hides no variable of the store and no constant.
    pub fn name(&mut self, spelling: &Name, span: Span, position: Position) {
        let fixpoints = self.around.fixpoints.get(spelling);
        let Some(&fixpoint) = fixpoints.and_then(|all| all.last()) else {
            return self.symbol(spelling, span, position);
        };
        let declared = self.declared(spelling, span).map(|id| &self.names[id]);
        if position != Position::Expression && declared.is_some_and(is_variable_or_constant) {
            return self.symbol(spelling, span, position);
        }
        let variable = Var {
            binder: self.around.fixpoint_depth - 1 - fixpoint.level,
            index: fixpoint.index,
        };
        self.record(span, Referent::Fixpoint(variable, fixpoint.span), position);
    }

    /// Runs `resolve` inside a fixpoint with these variables.
    pub fn in_fixpoint(&mut self, variables: &[&Ident], resolve: impl FnOnce(&mut Self)) {
        let level = self.around.fixpoint_depth;
        for (Ident { value: name, span }, index) in variables.iter().zip(0..) {
            let binders = self.around.fixpoints.entry(name.clone()).or_default();
            if let Some(first) = binders.last().filter(|first| first.level == level) {
                let fault = ResolveError::TwoEquations(name.clone(), first.span);
                self.found.faults.insert(*span, fault);
            }
            self.names.add_fixpoint_variable(name);
            let span = *span;
            binders.push(Fixpoint { level, index, span });
        }
        self.around.fixpoint_depth += 1;
        resolve(self);
        self.around.fixpoint_depth -= 1;
        for variable in variables {
            let binders = self.around.fixpoints.get_mut(&variable.value);
            binders.and_then(Vec::pop);
        }
    }

    /// Gives each of `names` that an earlier one of them spells alike the `fault` that comes of both.
    pub fn check_distinct<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n Ident>,
        fault: impl Fn(Name, Span) -> ResolveError,
    ) {
        let mut seen = Map::default();
        for Ident { value: name, span } in names {
            if let Some(first) = seen.insert(name, *span) {
                self.found.faults.insert(*span, fault(name.clone(), first));
            }
        }
    }

    /// Brings a hypothesis or a `have` into scope, until the present level of the syntax ends.
    pub fn add_fact(&mut self, name: Ident) {
        self.found.facts.push(name.value.clone());
        self.around.facts.push(name);
    }

    /// Where the hypothesis or the `have` with this name is stated, if one is in scope.
    pub fn fact(&self, name: &Name) -> Option<Span> {
        let mut facts = self.around.facts.iter();
        Some(facts.rfind(|fact| fact.value == *name)?.span)
    }
}

fn is_variable_or_constant(symbol: &Symbol) -> bool {
    let is_declared = matches!(
        symbol.declared(),
        Some(Meaning::Variable(_) | Meaning::Constant(_))
    );
    is_declared || matches!(symbol.origin, Origin::Index | Origin::Local { .. })
}
