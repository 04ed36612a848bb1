//! A walk over all the expressions and values in a piece of syntax.

use super::ast::{
    self, Each, EventKind, ExprKind, Indexed, Loop, PatternKind, QuantityKind, ValueKind,
};
use crate::base::budget::spend;

/// A piece of syntax.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Expr(&'a ast::Expr),
    Value(&'a ast::Value),
    Loop(&'a Loop),
    Quantity(&'a ast::Quantity),
    Event(&'a ast::Event),
    Pattern(&'a ast::Pattern),
}

/// Calls `visit` on each of `roots` and on all that is inside it, in no particular order.
pub fn walk<'a>(roots: Vec<Part<'a>>, mut visit: impl FnMut(Part<'a>)) {
    let mut todo = Parts(roots);
    while let Some(part) = todo.0.pop() {
        spend(1);
        visit(part);
        todo.inside(part);
    }
}

/// A list of parts that is being put together.
#[derive(Default)]
pub struct Parts<'a>(pub Vec<Part<'a>>);

impl<'a> Parts<'a> {
    /// Adds expressions.
    pub fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>) {
        self.0.extend(exprs.into_iter().map(Part::Expr));
    }

    /// Adds values.
    pub fn values(&mut self, values: impl IntoIterator<Item = &'a ast::Value>) {
        self.0.extend(values.into_iter().map(Part::Value));
    }

    /// Adds the ends of ranges.
    pub fn ranges(&mut self, ranges: impl IntoIterator<Item = &'a ast::Range>) {
        self.values(
            ranges
                .into_iter()
                .flat_map(|range| [&range.low, &range.high]),
        );
    }

    /// Adds the ends of a type, if it is a range.
    pub fn type_(&mut self, type_: &'a ast::Type) {
        if let ast::Type::Range(range) = type_ {
            self.ranges([range]);
        }
    }

    /// Adds the two events of a query.
    pub fn query(&mut self, query: &'a ast::Query) {
        let events = [&query.event].into_iter().chain(&query.given);
        self.0.extend(events.map(Part::Event));
    }

    /// Adds the patterns and the values of a list of costs.
    pub fn costs(&mut self, costs: &'a ast::Costs) {
        for (actions, cost) in costs {
            self.0.extend([Part::Pattern(actions), Part::Value(cost)]);
        }
    }

    /// Adds each item of `list` by `add`, and its loops.
    fn each<T>(&mut self, list: &'a [Each<T>], add: impl Fn(&mut Self, &'a T)) {
        for Each { item, loops } in list {
            add(self, item);
            self.0.extend(loops.iter().map(Part::Loop));
        }
    }

    fn indices(&mut self, names: &'a [Indexed]) {
        self.values(names.iter().flat_map(|name| &name.indices));
    }

    fn call(&mut self, call: &'a ast::Call) {
        self.values(&call.values);
        self.each(&call.exprs, |parts, e| parts.exprs([e]));
    }

    /// Adds the parts that lie directly inside `part`.
    fn inside(&mut self, part: Part<'a>) {
        match part {
            Part::Expr(expr) => self.inside_expr(expr.kind()),
            Part::Value(value) => self.inside_value(value.kind()),
            Part::Loop(header) => {
                self.ranges([&header.range]);
                self.values(&header.filter);
            }
            Part::Quantity(quantity) => self.inside_quantity(quantity),
            Part::Event(event) => match event.kind() {
                EventKind::Certain => {}
                EventKind::Count(_, pattern, _, number) => {
                    self.0.extend([Part::Pattern(pattern), Part::Value(number)]);
                }
                EventKind::Not(event) => self.0.push(Part::Event(event)),
                EventKind::And(e, f) | EventKind::Or(e, f) => {
                    self.0.extend([e, f].map(Part::Event))
                }
            },
            Part::Pattern(pattern) => self.inside_pattern(pattern.kind()),
        }
    }

    fn inside_expr(&mut self, expr: &'a ExprKind) {
        match expr {
            ExprKind::Skip | ExprKind::Fail | ExprKind::Number(_) | ExprKind::Name(_) => {}
            ExprKind::Call(call) => self.call(call),
            ExprKind::Test(c) => self.values([c]),
            ExprKind::Amp(e, f) | ExprKind::Seq(e, f) => self.exprs([e, f]),
            ExprKind::Choice(e, weight, f) => {
                self.exprs([e, f]);
                self.values([weight]);
            }
            ExprKind::Copies(_, e) | ExprKind::Star(e) | ExprKind::Fix(_, e) => self.exprs([e]),
            ExprKind::Power(e, v) | ExprKind::While(v, e) => {
                self.exprs([e]);
                self.values([v]);
            }
            ExprKind::If(c, e, f) => {
                self.exprs([e].into_iter().chain(f));
                self.values([c]);
            }
            ExprKind::For(header, e) => self.0.extend([Part::Loop(header), Part::Expr(e)]),
            ExprKind::Rec(equations, _) => self.exprs(equations.iter().map(|(_, body)| body)),
            ExprKind::Mixture(branches) => self.each(branches, |parts, (e, weight)| {
                parts.0.extend([Part::Expr(e), Part::Value(weight)]);
            }),
            ExprKind::All(exprs) => self.each(exprs, |parts, e| parts.exprs([e])),
            ExprKind::Hide(actions, e) => {
                self.indices(actions);
                self.exprs([e]);
            }
            ExprKind::Assign(targets, values) => {
                self.indices(targets);
                self.values(values);
            }
            ExprKind::Local(bindings, e) => {
                for binding in bindings {
                    self.ranges(&binding.variable.dimensions);
                    binding.type_.iter().for_each(|type_| self.type_(type_));
                    self.values([&binding.value]);
                }
                self.exprs([e]);
            }
        }
    }

    fn inside_value(&mut self, value: &'a ValueKind) {
        match value {
            ValueKind::Number(_) | ValueKind::Scaled(..) => {}
            ValueKind::Truth(_) | ValueKind::Name(_) => {}
            ValueKind::Index(indexed) => self.values(&indexed.indices),
            ValueKind::Negative(v) | ValueKind::Not(v) => self.values([v]),
            ValueKind::Binary(_, v, w) => self.values([v, w]),
            ValueKind::If(c, v, w) => self.values([c, v, w]),
            ValueKind::Apply(_, items) => self.each(items, |parts, v| parts.values([v])),
            ValueKind::List(items) => self.each(items, |parts, v| parts.values([v])),
            ValueKind::ApplyToRange(_, range) => self.ranges([range]),
            ValueKind::Mixture(items) => self.each(items, |parts, (v, w)| parts.values([v, w])),
        }
    }

    fn inside_quantity(&mut self, quantity: &'a ast::Quantity) {
        self.exprs([quantity.program()]);
        match quantity.kind() {
            QuantityKind::Prob(_, query) => self.query(query),
            QuantityKind::Expect(_, pattern) => self.0.push(Part::Pattern(pattern)),
            QuantityKind::Cost(_, costs) => self.costs(costs),
        }
    }

    fn inside_pattern(&mut self, pattern: &'a PatternKind) {
        match pattern {
            PatternKind::Skip | PatternKind::Action(_) => {}
            PatternKind::Call(call) => self.call(call),
            PatternKind::Seq(p, q) | PatternKind::Either(p, q) => {
                self.0.extend([p, q].map(Part::Pattern));
            }
            PatternKind::Star(p) => self.0.push(Part::Pattern(p)),
            PatternKind::Power(p, count) => self.0.extend([Part::Pattern(p), Part::Value(count)]),
        }
    }
}
