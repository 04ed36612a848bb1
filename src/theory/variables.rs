//! Variables as written: their declarations, assignments, `local`, and indexed actions.

use super::elaborate::{Elaborator, Position};
use super::meaning::Meaning;
use super::wording::counted;
use crate::base::Name;
use crate::base::budget::Stop;
use crate::syntax::ast::{self, Each, Ident, ValueKind};
use crate::syntax::{Diagnostic, Span};
use crate::term::{
    Assignment, Bounds, Command, Declaration, Domain, Form, Node, Target, Term, Value, Variable,
};

/// The most cells that an array may have.
const MAX_CELLS: usize = 10_000;

impl Elaborator<'_> {
    /// The variable that `written` declares.
    pub(super) fn declaration(
        &mut self,
        written: &ast::Declared,
        domain: Option<Domain>,
    ) -> Option<Declaration> {
        let dimensions: Vec<_> = written
            .dimensions
            .iter()
            .map(|range| self.bounds(range))
            .collect();
        let declaration = Declaration {
            name: written.name.value.clone(),
            dimensions: dimensions.into_iter().collect::<Option<_>>()?,
            domain: domain?,
            is_local: false,
        };
        if declaration.cells() > MAX_CELLS {
            let limit = Stop::TooLarge("an array has more than 10,000 cells");
            return self.error(Diagnostic::stopped(written.name.span, &limit));
        }
        Some(declaration)
    }

    /// `bool`, or a range.
    pub(super) fn domain(&mut self, written: &ast::Type) -> Option<Domain> {
        match written {
            ast::Type::Range(range) => self.bounds(range).map(Domain::Range),
            ast::Type::Named(name) if matches!(name.kind(), ValueKind::Name(name) if &**name == "bool") => {
                Some(Domain::Bool)
            }
            ast::Type::Named(other) => {
                let error =
                    Diagnostic::new(other.span, "expected `bool`, or a range such as `0..9`");
                self.error(error.note("a variable has finitely many values"))
            }
        }
    }

    fn bounds(&mut self, range: &ast::Range) -> Option<Bounds> {
        let low = self.whole(&range.low, "the end of a range");
        let high = self.whole(&range.high, "the end of a range");
        let (low, high) = (low?, high?);
        if self.trial.is_some() {
            return Some(Bounds { low: 0, high: 1 });
        }
        if low > high {
            return self.error(Diagnostic::new(
                range.span(),
                format!("the range {low}..{high} is empty"),
            ));
        }
        if low < -Bounds::LIMIT || high > Bounds::LIMIT {
            let limit = Stop::TooLarge("the end of a range lies beyond 2^60");
            return self.error(Diagnostic::stopped(range.span(), &limit));
        }
        Some(Bounds { low, high })
    }

    fn index_values(&mut self, indices: &[ast::Value]) -> Option<Vec<Value>> {
        let values: Vec<_> = indices
            .iter()
            .map(|index| self.value(index, Position::Value))
            .collect();
        values.into_iter().collect()
    }

    /// The cell `name[indices]`, or all of an array if there is no index.
    fn target(
        &mut self,
        name: &Ident,
        meaning: &Meaning,
        indices: &[ast::Value],
    ) -> Option<Target> {
        let indices = self.index_values(indices)?;
        let Some(mut target) = meaning.target() else {
            if matches!(meaning, Meaning::Argument(value) if self.is_stand_in(value)) {
                return Some(stand_in_target(name, indices));
            }
            let needed = if indices.is_empty() {
                "a variable"
            } else {
                "an array"
            };
            return self.misplaced(&name.value, name.span, meaning, needed);
        };
        target.indices.extend(indices);
        if !target.indices.is_empty() && target.indices.len() != target.variable.dimensions.len() {
            return self.wrong_indices(name, &target);
        }
        Some(target)
    }

    fn wrong_indices<T>(&mut self, name: &Ident, target: &Target) -> Option<T> {
        let message = match target.variable.dimensions.len() {
            0 => format!("`{}` is not an array", name.value),
            1 => format!("the array `{}` needs one index here", name.value),
            count => format!("the array `{}` needs {count} indices here", name.value),
        };
        self.error(Diagnostic::new(name.span, message))
    }

    /// The value of the cell `name[indices]`.
    pub(super) fn read(
        &mut self,
        name: &Ident,
        meaning: &Meaning,
        indices: &[ast::Value],
    ) -> Option<Value> {
        let target = self.target(name, meaning, indices)?;
        if target.indices.len() != target.variable.dimensions.len() {
            return self.wrong_indices(name, &target);
        }
        Some(Value::new(Form::Read(target)))
    }

    fn assigned(&mut self, name: &Ident, indices: &[ast::Value]) -> Option<Target> {
        if self.declared(&name.value).is_none() {
            return self.undeclared(&name.value, name.span, Position::Value);
        }
        let meaning = self.lookup(&name.value, name.span, Position::Value)?;
        self.target(name, &meaning, indices)
    }

    /// `target` with the value that it gets; or for a list, each of its cells with one.
    fn pairs(&mut self, target: Option<Target>, written: &ast::Value) -> Option<Assignment> {
        if let ValueKind::List(items) = written.kind() {
            let values = self.listed_values(items);
            return self.cell_by_cell(target?, values?, written.span);
        }
        let value = self.drawn(written, Position::Value);
        let (target, value) = (target?, value?);
        if target.indices.len() < target.variable.dimensions.len() && value.is_random() {
            let name = &target.variable.name;
            let error = Diagnostic::new(
                written.span,
                format!("one draw cannot set all of the array `{name}`"),
            );
            return self
                .error(error.note(format!("draw for each cell: `{name} := [… for i in …]`")));
        }
        Some(vec![(target, value)])
    }

    /// The values in a list, row by row.
    fn listed_values(&mut self, items: &[Each<ast::Value>]) -> Option<Vec<Value>> {
        let rows = self.each(items, |this, item| match item.kind() {
            ValueKind::List(row) => this.nested(|this| this.listed_values(row)),
            _ => Some(vec![this.drawn(item, Position::Value)?]),
        });
        Some(rows?.concat())
    }

    fn cell_by_cell(
        &mut self,
        Target { variable, indices }: Target,
        values: Vec<Value>,
        span: Span,
    ) -> Option<Assignment> {
        let is_array = indices.is_empty() && !variable.dimensions.is_empty();
        if self.trial.is_none() && (!is_array || values.len() != variable.cells()) {
            let message = format!(
                "this list needs a whole array of {}",
                counted(values.len(), "cell")
            );
            return self.error(Diagnostic::new(span, message));
        }
        let pair = |(cell, value)| (Target::cell(&variable, cell), value);
        Some(values.into_iter().enumerate().map(pair).collect())
    }

    /// `x := v`, or `(x, y) := (v, w)`.
    #[inline(never)]
    pub(super) fn assignment(
        &mut self,
        targets: &[ast::Indexed],
        values: &[ast::Value],
        span: Span,
    ) -> Option<Term> {
        if targets.len() != values.len() {
            let (targets, values) = (
                counted(targets.len(), "variable"),
                counted(values.len(), "value"),
            );
            return self.error(Diagnostic::new(
                span,
                format!("this assigns {values} to {targets}"),
            ));
        }
        let mut parts = Vec::new();
        for (target, value) in targets.iter().zip(values) {
            let target = self.assigned(&target.name, &target.indices);
            parts.push(self.pairs(target, value));
        }
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        Some(Term::new(Node::Store(Command::Assign(parts.concat()))))
    }

    /// `local x := v, y : 0..3 := w in e`. The values are read outside it, but one may read a variable that an
    /// earlier binding declares, if that name means nothing outside.
    #[inline(never)]
    pub(super) fn local(&mut self, bindings: &[ast::Binding], e: &ast::Expr) -> Option<Term> {
        let outer = self.frame.bound.len();
        let mut parts = Vec::new();
        let mut hiding = Vec::new();
        let mut new = Vec::new();
        for (place, binding) in bindings.iter().enumerate() {
            let name = &binding.variable.name;
            if bindings[..place]
                .iter()
                .any(|earlier| earlier.variable.name.value == name.value)
            {
                self.errors.push(Diagnostic::new(
                    name.span,
                    format!("`{}` is listed twice", name.value),
                ));
            }
            let target = self.localised(binding);
            parts.push(self.pairs(target.clone(), &binding.value));
            if binding.type_.is_none() {
                continue;
            }
            let variable = target.map(|target| target.variable);
            let bound = (
                name.clone(),
                variable.clone().map_or(Meaning::Broken, Meaning::Variable),
            );
            if self.declared(&name.value).is_some() {
                hiding.push(bound);
            } else {
                self.frame.bound.push(bound);
                new.extend(variable);
            }
        }
        self.frame.bound.extend(hiding);
        let body = self.closed(e, "the body of `local`");
        self.frame.bound.truncate(outer);
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        let reads_new = |part: &Assignment| part.iter().any(|(_, value)| reads_any(value, &new));
        let around = |body, assignment| Term::new(Node::Store(Command::Local(assignment, body)));
        if !parts.iter().any(reads_new) {
            return Some(around(body, parts.concat()));
        }
        // Each binding is then a `local` of its own, which must not change what a later value reads outside.
        let set_here: Vec<_> = parts
            .concat()
            .into_iter()
            .map(|(target, _)| target.variable)
            .filter(|variable| !new.contains(variable))
            .collect();
        if parts
            .concat()
            .iter()
            .any(|(_, value)| reads_any(value, &set_here))
        {
            let error = Diagnostic::new(
                e.span,
                "it is not clear in which order this `local` sets its variables",
            );
            return self.error(error.note("write one `local` inside another"));
        }
        Some(parts.into_iter().rfold(body, around))
    }

    /// The whole variable that a binding of `local` sets.
    fn localised(
        &mut self,
        ast::Binding {
            variable, type_, ..
        }: &ast::Binding,
    ) -> Option<Target> {
        let name = &variable.name;
        let Some(type_) = type_ else {
            let target = self.assigned(name, &[])?;
            if !variable.dimensions.is_empty() || !target.indices.is_empty() {
                let error = Diagnostic::new(name.span, "`local` sets a whole variable");
                return self.error(error.note(
                    "to declare an array, give its values too: `local a[1..3] : 0..9 := 0`",
                ));
            }
            return Some(target);
        };
        let domain = self.domain(type_);
        let mut declaration = self.declaration(variable, domain)?;
        declaration.is_local = true;
        let is_free = |name: &Name| !self.frame.foreign.contains(name);
        if !is_free(&declaration.name) {
            declaration.name = declaration.name.primed(is_free);
        }
        Some(Target {
            variable: declaration.into(),
            indices: Vec::new(),
        })
    }

    /// `say[i, j]`. With constant indices it is a plain action.
    pub(super) fn indexed_action(&mut self, action: &Name, written: &[ast::Value]) -> Option<Term> {
        let mut indices: Vec<_> = action
            .indices()
            .iter()
            .map(|&index| Value::number(index))
            .collect();
        let own = self.index_values(written)?;
        let mut numbers = action.indices().to_vec();
        for (value, index) in own.iter().zip(written) {
            if let Some(number) = value.known() {
                numbers.push(self.as_whole(&number, index.span, "an index")?);
            }
        }
        indices.extend(own);
        if numbers.len() == indices.len() {
            return Some(Term::new(Node::Action(action.indexed(&numbers))));
        }
        Some(Term::new(Node::Store(Command::Act(action.stem(), indices))))
    }
}

fn reads_any(value: &Value, variables: &[Variable]) -> bool {
    let reads =
        |form: &&Form| matches!(form, Form::Read(target) if variables.contains(&target.variable));
    value.forms().iter().any(reads)
}

/// In a trial, a variable that is not known yet.
fn stand_in_target(name: &Ident, indices: Vec<Value>) -> Target {
    let declaration = Declaration {
        name: name.value.clone(),
        dimensions: vec![Domain::Bool.bounds(); indices.len()],
        domain: Domain::Bool,
        is_local: true,
    };
    Target {
        variable: declaration.into(),
        indices,
    }
}
