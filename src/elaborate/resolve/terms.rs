//! Resolves the names in expressions and in values.

use super::error::ResolveError;
use super::resolver::Resolver;
use crate::base::Name;
use crate::claim::{BuiltIn, Meaning, Origin, Position, Symbol};
use crate::syntax::Span;
use crate::syntax::ast::{self, Each, ExprKind, Ident, Operator, ValueKind};

const FUNCTIONS: [(&str, BuiltIn); 8] = [
    ("abs", BuiltIn::Abs),
    ("flip", BuiltIn::Flip),
    ("floor", BuiltIn::Floor),
    ("max", BuiltIn::Max),
    ("min", BuiltIn::Min),
    ("sqrt", BuiltIn::Sqrt),
    ("sum", BuiltIn::Sum),
    ("uniform", BuiltIn::Uniform),
];

impl Resolver<'_> {
    /// Resolves the names in an expression.
    pub fn expr(&mut self, expr: &ast::Expr) {
        self.nested(|this| match expr.kind() {
            ExprKind::Skip | ExprKind::Fail | ExprKind::Number(_) => {}
            ExprKind::Name(name) => this.name(name, expr.span, Position::Expression),
            ExprKind::Call(call) => this.call(call),
            ExprKind::Test(c) => this.value(c, Position::Value),
            ExprKind::Amp(e, f) | ExprKind::Seq(e, f) => {
                this.expr(e);
                this.expr(f);
            }
            ExprKind::Choice(e, weight, f) => {
                this.expr(e);
                this.value(weight, Position::Weight);
                this.expr(f);
            }
            ExprKind::Copies(_, e) | ExprKind::Star(e) => this.expr(e),
            ExprKind::Power(e, count) => {
                this.expr(e);
                this.value(count, Position::Value);
            }
            ExprKind::If(c, e, f) => {
                this.value(c, Position::Value);
                this.expr(e);
                f.iter().for_each(|f| this.expr(f));
            }
            ExprKind::While(c, e) => {
                this.value(c, Position::Value);
                this.expr(e);
            }
            ExprKind::For(header, e) => {
                this.enter_loop(header);
                this.expr(e);
            }
            ExprKind::Fix(x, body) => this.in_fixpoint(&[x], |this| this.expr(body)),
            ExprKind::Rec(equations, chosen) => this.rec(equations, chosen.as_ref()),
            ExprKind::Mixture(branches) => this.each(branches, |this, (e, weight)| {
                this.expr(e);
                this.value(weight, Position::Weight);
            }),
            ExprKind::All(exprs) => this.each(exprs, Self::expr),
            ExprKind::Hide(actions, e) => this.hide(actions, e),
            ExprKind::Assign(targets, values) => this.assignment(targets, values),
            ExprKind::Local(bindings, e) => this.local(bindings, e),
        });
    }

    /// Resolves the header of a `for`, and brings its index into scope.
    pub fn enter_loop(&mut self, header: &ast::Loop) {
        self.range(&header.range);
        self.define(&header.name, Origin::Index);
        self.values(&header.filter, Position::Value);
    }

    fn each<T>(&mut self, list: &[Each<T>], resolve: impl Fn(&mut Self, &T)) {
        for Each { item, loops } in list {
            self.nested(|this| {
                loops.iter().for_each(|header| this.enter_loop(header));
                resolve(this, item);
            });
        }
    }

    /// Resolves the bodies of a system, with its variables in scope.
    #[inline(never)]
    pub fn system(&mut self, equations: &[(Ident, ast::Expr)]) {
        let variables = Vec::from_iter(equations.iter().map(|(x, _)| x));
        self.in_fixpoint(&variables, |this| {
            equations.iter().for_each(|(_, body)| this.expr(body));
        });
    }

    /// Resolves `rec { … }.x`. The `x` is resolved as if it stood inside the braces.
    #[inline(never)]
    fn rec(&mut self, equations: &[(Ident, ast::Expr)], chosen: Option<&Ident>) {
        self.system(equations);
        let Some(Ident { value: name, span }) = chosen else {
            return;
        };
        let variables = Vec::from_iter(equations.iter().map(|(x, _)| x));
        if variables.iter().any(|x| x.value == *name) {
            self.in_fixpoint(&variables, |this| {
                this.name(name, *span, Position::Expression)
            });
        } else {
            let fault = ResolveError::NoSuchVariable(name.clone());
            self.found.faults.insert(*span, fault);
        }
    }

    /// Resolves `name[values](exprs)`.
    #[inline(never)]
    pub fn call(
        &mut self,
        ast::Call {
            name,
            values,
            exprs,
        }: &ast::Call,
    ) {
        let is_macro = self.is_declared_as(name, takes_arguments);
        if &*name.value == "uniform" && values.is_empty() && !is_macro {
            self.built_in(name.span, BuiltIn::Uniform);
        } else {
            self.symbol(&name.value, name.span, Position::Expression);
        }
        let are_indices = !is_macro && exprs.is_empty();
        self.values(
            values,
            if are_indices {
                Position::Value
            } else {
                Position::Weight
            },
        );
        self.each(exprs, Self::expr);
    }

    /// Marks each `_` among the indices of an action, and says whether there was one.
    pub fn wildcards(&mut self, indices: &[ast::Value]) -> bool {
        let mut has_any = false;
        for index in indices {
            if self.is_undeclared_word(index, "_") {
                self.built_in(index.span, BuiltIn::Wildcard);
                has_any = true;
            }
        }
        has_any
    }

    /// Whether `value` is just `word`, and the user has given that no meaning.
    pub fn is_undeclared_word(&mut self, value: &ast::Value, word: &str) -> bool {
        matches!(value.kind(), ValueKind::Name(name)
            if &**name == word && self.declared(name, value.span).is_none())
    }

    /// Resolves a set of actions, such as `say[1, _]`.
    pub fn actions(&mut self, name: &Ident, indices: &[ast::Value]) {
        self.symbol(&name.value, name.span, Position::Expression);
        self.wildcards(indices);
        for index in indices {
            if self.names.built_in_at(index.span).is_none() {
                self.value(index, Position::Value);
            }
        }
    }

    #[inline(never)]
    fn hide(&mut self, actions: &[ast::Indexed], e: &ast::Expr) {
        for action in actions {
            self.actions(&action.name, &action.indices);
        }
        self.expr(e);
    }

    #[inline(never)]
    fn assignment(&mut self, targets: &[ast::Indexed], values: &[ast::Value]) {
        for ast::Indexed { name, indices, .. } in targets {
            self.symbol(&name.value, name.span, Position::Value);
            self.values(indices, Position::Value);
        }
        self.values(values, Position::Value);
    }

    /// Resolves a `local`. Its values are read outside it, but one may read a variable that an earlier binding
    /// declares, if that name means nothing outside.
    #[inline(never)]
    fn local(&mut self, bindings: &[ast::Binding], e: &ast::Expr) {
        let names = bindings.iter().map(|binding| &binding.variable.name);
        self.check_distinct(names, |name, _| ResolveError::ListedTwice(name));
        let mut hiding = Vec::new();
        for ast::Binding {
            variable,
            type_,
            value,
        } in bindings
        {
            variable
                .dimensions
                .iter()
                .for_each(|range| self.range(range));
            self.value(value, Position::Value);
            let Some(type_) = type_ else {
                self.symbol(&variable.name.value, variable.name.span, Position::Value);
                continue;
            };
            self.type_(type_);
            let is_bool = matches!(type_, ast::Type::Named(_));
            let id = self.introduce(&variable.name, Origin::Local { is_bool });
            match self.names[id].hides {
                Some(_) => hiding.push(id),
                None => self.bind(id),
            }
        }
        hiding.into_iter().for_each(|id| self.bind(id));
        self.expr(e);
    }

    /// Resolves the ends of a type that is a range.
    pub fn type_(&mut self, type_: &ast::Type) {
        if let ast::Type::Range(range) = type_ {
            self.range(range);
        }
    }

    /// Resolves both ends of a range.
    pub fn range(&mut self, range: &ast::Range) {
        self.values([&range.low, &range.high], Position::Value);
    }

    /// Resolves each of `values`, which all stand in `position`.
    pub fn values<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v ast::Value>,
        position: Position,
    ) {
        values
            .into_iter()
            .for_each(|value| self.value(value, position));
    }

    /// Resolves the names in a value that stands in `position`. Arithmetic passes that on to its operands, so the `r`
    /// of `a +[1-r] b` is in a weight; a comparison does not.
    pub fn value(&mut self, value: &ast::Value, position: Position) {
        use Operator::{Minus, Over, Plus, Power, Times};
        self.nested(|this| match value.kind() {
            ValueKind::Number(_) | ValueKind::Truth(_) => {}
            ValueKind::Scaled(_, scale) => this.factor_or(scale, BuiltIn::Exponent, position),
            ValueKind::Name(name) => this.named_value(name, value.span, position),
            ValueKind::Index(indexed) => this.indexed(indexed),
            ValueKind::Negative(v) => this.value(v, position),
            ValueKind::Not(c) => this.value(c, Position::Value),
            ValueKind::Binary(Plus | Minus | Times | Over | Power, v, w) => {
                this.values([v, w], position)
            }
            ValueKind::Binary(_, v, w) => this.values([v, w], Position::Value),
            ValueKind::If(c, v, w) => {
                this.value(c, Position::Value);
                this.values([v, w], position);
            }
            ValueKind::Apply(function, arguments) => this.apply(function, arguments, position),
            ValueKind::ApplyToRange(function, range) => {
                this.built_in(function.span, built_in_function(function));
                this.range(range);
            }
            ValueKind::Mixture(outcomes) => this.each(outcomes, |this, (v, weight)| {
                this.value(v, Position::Value);
                this.value(weight, Position::Weight);
            }),
            ValueKind::List(items) => this.each(items, |this, v| this.value(v, Position::Value)),
        });
    }

    fn named_value(&mut self, name: &Name, span: Span, position: Position) {
        if self.in_amount && &**name == "inf" && self.declared(name, span).is_none() {
            return self.built_in(span, BuiltIn::Infinity);
        }
        self.name(name, span, position);
    }

    /// Resolves `word` as a factor if the user has declared it as a number, and else as `built_in`. With a constant
    /// `e3`, `2e3` is a product.
    fn factor_or(&mut self, word: &Ident, built_in: BuiltIn, position: Position) {
        if self.is_declared_as(word, Symbol::is_value) {
            self.name(&word.value, word.span, position);
        } else {
            self.built_in(word.span, built_in);
        }
    }

    /// Resolves `deck[i]`, or `safe[i]` where that abbreviates a condition.
    #[inline(never)]
    fn indexed(&mut self, ast::Indexed { name, indices, .. }: &ast::Indexed) {
        self.name(&name.value, name.span, Position::Value);
        let is_macro = self.is_declared_as(name, takes_arguments);
        self.values(
            indices,
            if is_macro {
                Position::Weight
            } else {
                Position::Value
            },
        );
    }

    #[inline(never)]
    fn apply(&mut self, function: &Ident, arguments: &[Each<ast::Value>], position: Position) {
        let built_in = built_in_function(function);
        match arguments {
            [only] if only.loops.is_empty() => self.factor_or(function, built_in, position),
            _ => self.built_in(function.span, built_in),
        }
        let inner = match self.names.built_in_at(function.span) {
            _ if built_in == BuiltIn::Flip => Position::Weight,
            None | Some(BuiltIn::Sum) => position,
            Some(_) => Position::Value,
        };
        self.each(arguments, |this, argument| this.value(argument, inner));
    }
}

/// The function with this name. The parser applies no other word.
fn built_in_function(function: &Ident) -> BuiltIn {
    let row = FUNCTIONS.iter().find(|row| row.0 == &*function.value);
    row.map_or(BuiltIn::Sum, |row| row.1)
}

/// Whether `symbol` is a `let` with arguments, or may have been meant as one.
fn takes_arguments(symbol: &Symbol) -> bool {
    matches!(symbol.declared(), Some(Meaning::Macro(_) | Meaning::Broken))
        || matches!(
            symbol.origin,
            Origin::Definition {
                has_arguments: true
            }
        )
}
