//! Variables as written: their declarations, assignments, `local`, and indexed actions.

use super::error::ExpandError;
use super::expander::Expander;
use super::sightings::{InnerList, Pair};
use crate::base::Name;
use crate::base::budget::{Stop, spend};
use crate::claim::{BuiltIn, Meaning};
use crate::syntax::ast::{self, Each, Ident, ValueKind};
use crate::syntax::lexer::is_blank;
use crate::syntax::{Diagnostic, Span};
use crate::term::{
    Assignment, Binder, Bounds, Command, Declaration, Domain, Form, Node, Operator, Target, Term,
    Value, Variable, whole,
};

/// The most cells that an array may have.
const MAX_CELLS: usize = 10_000;

impl Expander<'_> {
    /// The variable that `written` declares.
    pub(super) fn declaration(
        &mut self,
        written: &ast::Declared,
        domain: Option<Domain>,
        binder: Binder,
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
            binder,
        };
        if declaration.cells() > MAX_CELLS {
            let limit = Stop::TooLarge("an array has more than 10,000 cells");
            return self.report(Diagnostic::stopped(written.name.span, &limit));
        }
        Some(declaration)
    }

    /// Reads the type of a variable, which is `bool` or a range.
    pub(super) fn domain(&mut self, written: &ast::Type) -> Option<Domain> {
        match written {
            ast::Type::Range(range) => self.bounds(range).map(Domain::Range),
            ast::Type::Named(name) if matches!(name.kind(), ValueKind::Name(name) if &**name == "bool") => {
                Some(Domain::Bool)
            }
            ast::Type::Named(other) => self.error(other.span, ExpandError::NoType),
        }
    }

    fn bounds(&mut self, range: &ast::Range) -> Option<Bounds> {
        let low = self.whole(&range.low, "the end of a range");
        let high = self.whole(&range.high, "the end of a range");
        let (low, high) = (low?, high?);
        if self.in_trial() {
            return Some(Bounds { low: 0, high: 1 });
        }
        if low > high {
            return self.error(range.span(), ExpandError::EmptyRange(low, high));
        }
        if low < -Bounds::LIMIT || high > Bounds::LIMIT {
            let limit = Stop::TooLarge("the end of a range lies beyond 2^60");
            return self.report(Diagnostic::stopped(range.span(), &limit));
        }
        Some(Bounds { low, high })
    }

    fn index_values(&mut self, indices: &[ast::Value]) -> Option<Vec<Value>> {
        let values: Vec<_> = indices.iter().map(|index| self.value(index)).collect();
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
        let error = match target.variable.dimensions.len() {
            0 => ExpandError::NotAnArray(name.value.clone()),
            count => ExpandError::Indices(name.value.clone(), count),
        };
        self.error(name.span, error)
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
        let meaning = self.lookup_declared(name, "a variable")?;
        self.target(name, &meaning, indices)
    }

    /// `target` with the value that it gets; or for a list, each of its cells with one.
    fn pairs(&mut self, target: Option<Target>, written: &ast::Value) -> Option<Assignment> {
        if let ValueKind::List(items) = written.kind() {
            let (mut values, array) = (Vec::new(), target.as_ref().map(|it| &it.variable));
            self.add_listed(items, (array, 1), &mut values)?;
            return self.cell_by_cell(target?, values, written.span);
        }
        let value = self
            .drawn(written)
            .or_else(|| self.advise_a_semicolon(written));
        let (target, value) = (target?, value?);
        if target.indices.len() < target.variable.dimensions.len() && value.is_random() {
            return self.error(
                written.span,
                ExpandError::OneDraw(target.variable.name.clone()),
            );
        }
        self.note_pair(&target.variable, written, &value);
        Some(vec![(target, value)])
    }

    /// With no `;` between them, `x := 1` and an action `a` are read as `x := 1a`. So if the last error is a
    /// factor of that kind in `value`, this replaces its advice.
    fn advise_a_semicolon<T>(&mut self, value: &ast::Value) -> Option<T> {
        let span = self.made.errors.last()?.span;
        let (mut rest, text) = (value, self.context.source.text());
        while let ValueKind::Binary(_, v, w) = rest.kind() {
            if w.span.start == span.start && self.frame.call.is_none() {
                let is_value = self.declared(span).is_some_and(Meaning::is_value);
                let is_spaced = v.span.end < w.span.start && is_blank(text, v.span, w.span);
                let name = &self
                    .frame
                    .names
                    .symbol_at(span)
                    .filter(|_| is_spaced && !is_value)?
                    .spelling;
                let advice = format!(
                    "`{name}` is read as a factor; if it is the next step, a `;` is missing before it"
                );
                self.made.errors.last_mut()?.notes = vec![advice];
                break;
            }
            rest = if span.start < w.span.start { v } else { w };
        }
        None
    }

    /// Notes a draw between two numbers in the `value` of `variable`, for the warning that a range may be meant.
    fn note_pair(
        &mut self,
        variable: &Variable,
        written: &ast::Value,
        value: &Value,
    ) -> Option<()> {
        let (span, values) = self.pair_in(written, value)?;
        self.made.sightings.pairs.insert(Pair {
            variable: variable.clone(),
            values,
            extremes: extremes(value)?,
            span: self.sighted_at(span)?,
        });
        Some(())
    }

    /// The first `uniform(v, w)` among the summands of `written`, with the lesser and the greater of its numbers.
    fn pair_in(&self, written: &ast::Value, value: &Value) -> Option<(Span, [i64; 2])> {
        match (written.kind(), value.form()) {
            (ValueKind::Binary(ast::Operator::Plus, a, b), Form::Binary(_, v, w)) => {
                self.pair_in(a, v).or_else(|| self.pair_in(b, w))
            }
            (ValueKind::Apply(function, _), Form::If(..)) => {
                let is_uniform = self.frame.names.built_in_at(function.span)? == BuiltIn::Uniform;
                is_uniform.then_some((written.span, extremes(value)?))
            }
            _ => None,
        }
    }

    /// Adds the values in a list for `array`, row by row. Its items lie inside `depth` lists.
    fn add_listed(
        &mut self,
        items: &[Each<ast::Value>],
        (array, depth): (Option<&Variable>, usize),
        values: &mut Vec<Value>,
    ) -> Option<()> {
        let add = |this: &mut Self, item: &ast::Value| {
            let ValueKind::List(row) = item.kind() else {
                values.push(this.drawn(item)?);
                return Some(());
            };
            let first = values.len();
            this.nested(|this| this.add_listed(row, (array, depth + 1), values))?;
            if let (Some(array), Some(span)) = (array.cloned(), this.sighted_at(item.span)) {
                let cells = first..values.len();
                this.made.sightings.rows.insert(InnerList {
                    array,
                    depth,
                    cells,
                    span,
                });
            }
            Some(())
        };
        self.each(items, add).map(|_| ())
    }

    fn cell_by_cell(
        &mut self,
        Target { variable, indices }: Target,
        values: Vec<Value>,
        span: Span,
    ) -> Option<Assignment> {
        let is_array = indices.is_empty() && !variable.dimensions.is_empty();
        if !self.in_trial() && (!is_array || values.len() != variable.cells()) {
            return self.error(span, ExpandError::ListLength(values.len()));
        }
        let pair = |(cell, value)| (Target::cell(&variable, cell), value);
        Some(values.into_iter().enumerate().map(pair).collect())
    }

    /// Expands `x := v`, or `(x, y) := (v, w)`.
    #[inline(never)]
    pub(super) fn assignment(
        &mut self,
        targets: &[ast::Indexed],
        values: &[ast::Value],
        span: Span,
    ) -> Option<Term> {
        if targets.len() != values.len() {
            let (targets, values) = (targets.len(), values.len());
            return self.error(span, ExpandError::Unbalanced { values, targets });
        }
        let mut parts = Vec::new();
        for (target, value) in targets.iter().zip(values) {
            let target = self.assigned(&target.name, &target.indices);
            parts.push(self.pairs(target, value));
        }
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        Some(Term::new(Node::Store(Command::Assign(parts.concat()))))
    }

    /// Expands `local x := v, y : 0..3 := w in e`. The values are read outside it, but one may read a variable that an
    /// earlier binding declares, if that name means nothing outside.
    #[inline(never)]
    pub(super) fn local(&mut self, bindings: &[ast::Binding], e: &ast::Expr) -> Option<Term> {
        let outer = self.around.locals;
        let (mut parts, mut new) = (Vec::new(), Vec::new());
        for binding in bindings {
            let span = binding.variable.name.span;
            self.check_resolved(span);
            let target = self.localised(binding);
            parts.push(self.pairs(target.clone(), &binding.value));
            if binding.type_.is_some() {
                let variable = target.map(|target| target.variable);
                self.bind(
                    span,
                    variable.clone().map_or(Meaning::Broken, Meaning::Variable),
                );
                new.extend(variable);
            }
        }
        let body = self.closed(e, "the body of `local`");
        self.around.locals = outer;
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
            return self.error(e.span, ExpandError::OrderOfLocals);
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
                return self.error(name.span, ExpandError::PartOfLocal);
            }
            return Some(target);
        };
        let domain = self.domain(type_);
        // The number tells it from every local around it, whatever those are called.
        self.around.locals += 1;
        let declaration = self.declaration(variable, domain, Binder::Open(self.around.locals))?;
        Some(Target {
            variable: declaration.into(),
            indices: Vec::new(),
        })
    }

    /// Expands an action with indices, such as `say[i, j]`. With constant indices it is a plain action.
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
        binder: Binder::Open(u32::MAX),
    };
    Target {
        variable: declaration.into(),
        indices,
    }
}

/// The least and the greatest that `value` can be, if it is a sum of numbers and of draws between two numbers.
fn extremes(value: &Value) -> Option<[i64; 2]> {
    spend(1);
    match value.form() {
        Form::Number(number) => Some([whole(number).ok()?; 2]),
        Form::If(_, v, w) => {
            let (v, w) = (whole(&v.known()?).ok()?, whole(&w.known()?).ok()?);
            Some([v.min(w), v.max(w)])
        }
        Form::Binary(Operator::Plus, v, w) => {
            let ([a, b], [c, d]) = (extremes(v)?, extremes(w)?);
            Some([a.checked_add(c)?, b.checked_add(d)?])
        }
        _ => None,
    }
}
