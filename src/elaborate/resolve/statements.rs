//! Resolves the names in declarations, claims and questions.

use super::error::ResolveError;
use super::resolver::{Meanings, Resolution, Resolver};
use crate::claim::{BuiltIn, Origin, Position};
use crate::elaborate::text::{Context, PartOf, Readable, Text};
use crate::syntax::Span;
use crate::syntax::ast::{self, EventKind, Ident, PatternKind, QuantityKind, StatementKind};

/// Resolves the names of a text.
pub fn resolve(
    context: &Context,
    parsed: &ast::Parsed<impl Readable>,
    meanings: Meanings,
) -> Resolution {
    let mut resolver = Resolver::new(context.scope, parsed, meanings);
    if let PartOf::Proof(claim) = context.part_of {
        for (name, _) in &claim.given {
            let (value, span) = (name.clone(), Span::default());
            resolver.add_fact(Ident { value, span });
        }
    }
    match parsed.value.text() {
        Text::Statement(statement) => resolver.statement(statement),
        Text::Goal(goal) => resolver.goal(goal),
        Text::Assuming(assuming) => {
            resolver.expr(&assuming.expr);
            resolver.hypotheses(&assuming.given);
        }
        Text::Expr(expr) => resolver.expr(expr),
        Text::Weight(weight) => resolver.value(weight, Position::Weight),
        Text::Query(query) => resolver.query(query),
        Text::Pattern(pattern) => resolver.pattern(pattern),
        Text::Costs(costs) => resolver.costs(costs),
        Text::Step(step) => resolver.step(step),
        Text::Justification(justification) => resolver.justification(justification),
    }
    resolver.finish()
}

impl Resolver<'_> {
    fn statement(&mut self, statement: &StatementKind) {
        if !matches!(statement, StatementKind::Definition(_)) {
            self.check_distinct(statement.declared(), |name, _| {
                ResolveError::ListedTwice(name)
            });
        }
        for header in statement
            .heading()
            .iter()
            .flat_map(|heading| &heading.loops)
        {
            self.enter_loop(header);
        }
        match statement {
            StatementKind::Import(_) | StatementKind::ImportBuiltIn(_) => {}
            StatementKind::Actions(_) | StatementKind::Tests(_) => {}
            StatementKind::Exprs(..) | StatementKind::Dist(_) => {}
            StatementKind::Params(_, interval) => {
                let ends = interval.iter().flatten().map(|(end, _)| end);
                self.values(ends, Position::Weight);
            }
            StatementKind::Variables(groups) => {
                for (variables, type_) in groups {
                    let dimensions = variables.iter().flat_map(|it| &it.dimensions);
                    dimensions.for_each(|range| self.range(range));
                    self.type_(type_);
                }
            }
            StatementKind::Constants(constants) => {
                for (name, value) in constants {
                    self.value(value, Position::Value);
                    self.define(name, Origin::Constant);
                }
            }
            StatementKind::Definition(definition) => self.definition(definition),
            StatementKind::Theorem(_, goal) => self.goal(goal),
            StatementKind::Refute(_, denial) => {
                self.equation(&denial.equation);
                self.values(&denial.from, Position::Value);
                self.hypotheses(&denial.given);
                self.values(denial.depth.iter().map(|(_, depth)| depth), Position::Value);
            }
            StatementKind::Measure(_, measure) => self.measure(measure),
        }
    }

    /// Resolves the body of a `let` or a `system`. The name of a `let` is not in scope in its own body.
    pub fn definition(&mut self, definition: &ast::Definition) {
        let written = match definition {
            ast::Definition::System(equations) => return self.system(equations),
            ast::Definition::Let(written) => written,
        };
        let arguments = written.weights.iter().chain(&written.exprs);
        self.check_distinct(arguments, ResolveError::TwoArguments);
        self.nested(|this| {
            for name in &written.weights {
                this.define(name, Origin::ValueArgument);
            }
            for name in &written.exprs {
                let is_test = this.is_used_as_test(&name.value);
                this.define(name, Origin::ExprArgument { is_test });
            }
            this.expr(&written.body);
        });
    }

    /// Resolves both sides of an equation.
    pub fn equation(&mut self, equation: &ast::Equation) {
        self.expr(&equation.left);
        self.expr(&equation.right);
    }

    fn goal(&mut self, goal: &ast::Goal) {
        self.equation(&goal.equation);
        self.values(&goal.from, Position::Value);
        self.hypotheses(&goal.given);
        self.justification(&goal.proof);
    }

    fn measure(&mut self, measure: &ast::Measure) {
        self.quantity(&measure.left);
        match &measure.right {
            ast::Amount::Quantity(quantity) => self.quantity(quantity),
            ast::Amount::Value(side) if self.is_undeclared_word(side, "inf") => {
                self.built_in(side.span, BuiltIn::Infinity);
            }
            ast::Amount::Value(side) => self.amount(side),
        }
    }

    fn quantity(&mut self, quantity: &ast::Quantity) {
        self.expr(quantity.program());
        match quantity.kind() {
            QuantityKind::Prob(_, query) => self.query(query),
            QuantityKind::Expect(_, pattern) => self.pattern(pattern),
            QuantityKind::Cost(_, costs) => self.costs(costs),
        }
    }

    /// Resolves a cost, or a side of a `measure`, where `inf` may be infinity.
    fn amount(&mut self, amount: &ast::Value) {
        self.in_amount = self.meanings == Meanings::Present;
        self.value(amount, Position::Weight);
        self.in_amount = false;
    }

    fn costs(&mut self, costs: &ast::Costs) {
        for (actions, cost) in costs {
            self.pattern(actions);
            self.amount(cost);
        }
    }

    fn query(&mut self, query: &ast::Query) {
        self.event(&query.event);
        query.given.iter().for_each(|given| self.event(given));
    }

    fn event(&mut self, event: &ast::Event) {
        self.nested(|this| match event.kind() {
            EventKind::Certain => {}
            EventKind::Count(_, pattern, _, number) => {
                this.pattern(pattern);
                this.value(number, Position::Weight);
            }
            EventKind::Not(event) => this.event(event),
            EventKind::And(first, second) | EventKind::Or(first, second) => {
                this.event(first);
                this.event(second);
            }
        });
    }

    fn pattern(&mut self, pattern: &ast::Pattern) {
        self.nested(|this| match pattern.kind() {
            PatternKind::Skip => {}
            PatternKind::Action(name) if &**name == "_" => {
                this.built_in(pattern.span, BuiltIn::Wildcard)
            }
            PatternKind::Action(name) => this.symbol(name, pattern.span, Position::Expression),
            PatternKind::Call(call) if call.exprs.is_empty() && this.wildcards(&call.values) => {
                this.actions(&call.name, &call.values);
            }
            PatternKind::Call(call) => this.call(call),
            PatternKind::Seq(first, second) | PatternKind::Either(first, second) => {
                this.pattern(first);
                this.pattern(second);
            }
            PatternKind::Star(body) => this.pattern(body),
            PatternKind::Power(body, count) => {
                this.pattern(body);
                this.value(count, Position::Value);
            }
        });
    }
}
