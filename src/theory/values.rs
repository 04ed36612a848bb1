//! Values as written. What is constant is computed here, and the rest when the program runs.

use super::elaborate::{Elaborator, Position};
use super::meaning::Meaning;
use crate::base::Name;
use crate::syntax::ast::{self, Each, Ident, ValueKind};
use crate::syntax::{Diagnostic, Span};
use crate::term::{
    ArithmeticError, Form, MAX_DEPTH, Node, Operator, Term, Unary, Value, truth, whole,
};
use crate::weight::{Field, Param, Probability, Range, Rational, Weight};

/// A value, and where it was written.
pub(super) type Operand = (Value, Span);

impl Elaborator<'_> {
    /// A weight that is defined on the whole range of its parameters, and reads no variable.
    pub fn weight(&mut self, written: &ast::Value) -> Option<Weight> {
        self.fixed(written, Position::Weight)
    }

    /// A value that is known before anything runs.
    pub(super) fn fixed(&mut self, written: &ast::Value, position: Position) -> Option<Weight> {
        let value = self.value(written, position)?;
        value.known().or_else(|| {
            let error = Diagnostic::new(written.span, "this must be a constant");
            self.error(error.note("its value is needed before the program runs, so it can read no variable and no test"))
        })
    }

    /// A constant whole number. In a trial it is 1 if it is not known yet.
    pub(super) fn whole(&mut self, written: &ast::Value, role: &str) -> Option<i64> {
        let number = self.fixed(written, Position::Value)?;
        self.as_whole(&number, written.span, role)
    }

    pub(super) fn as_whole(&mut self, number: &Weight, span: Span, role: &str) -> Option<i64> {
        let message = match whole(number) {
            Ok(whole) => return Some(whole),
            Err(_) if self.is_provisional(number) => return Some(1),
            Err(ArithmeticError::TooLarge(_)) => {
                format!("too large: {role} must be within the limit of 2^63")
            }
            Err(_) => format!("{role} must be a whole number"),
        };
        self.error(Diagnostic::new(span, message))
    }

    /// A whole number that a term can be repeated by.
    pub(super) fn count(&mut self, written: &ast::Value, role: &str) -> Option<usize> {
        let number = self.fixed(written, Position::Value)?;
        let limit = Rational::from(i64::from(MAX_DEPTH));
        if number.constant().is_some_and(|number| *number >= limit) {
            let message = format!("too large: {role} must be below the limit of 100,000");
            return self.error(Diagnostic::new(written.span, message));
        }
        let count = self.as_whole(&number, written.span, role)?;
        let negative = || Diagnostic::new(written.span, format!("{role} must not be negative"));
        usize::try_from(count)
            .ok()
            .or_else(|| self.error(negative()))
    }

    /// A value that draws nothing at random.
    pub(super) fn value(&mut self, written: &ast::Value, position: Position) -> Option<Value> {
        let value = self.drawn(written, position)?;
        if value.is_random() {
            let error = Diagnostic::new(written.span, "a random value cannot stand here");
            return self.error(
                error.note("assign it first, as in `x := uniform(1..6)` or `b := flip(1/2)`"),
            );
        }
        Some(value)
    }

    /// Any value.
    pub(super) fn drawn(&mut self, written: &ast::Value, position: Position) -> Option<Value> {
        let span = written.span;
        self.nested(|this| match written.kind() {
            ValueKind::Number(number) => Some(Value::number(number.clone())),
            ValueKind::Scaled(number, scale) => this.scaled(number, scale, position),
            ValueKind::Truth(value) => Some(Value::new(Form::Truth(*value))),
            ValueKind::Name(name) => this.named(name, span, position),
            ValueKind::Index(indexed) => this.indexed(indexed),
            ValueKind::Negative(v) => this.prefixed(Unary::Negative, v, position),
            ValueKind::Not(v) => this.prefixed(Unary::Not, v, Position::Value),
            ValueKind::Binary(operator, v, w) => this.infix(v, *operator, w, position),
            ValueKind::If(c, v, w) => this.conditional(c, [v, w], position),
            ValueKind::Apply(function, arguments) => this.apply(function, arguments, position),
            ValueKind::ApplyToRange(function, range) => this.uniform_value(function, range),
            ValueKind::Mixture(outcomes) => this.chosen_value(outcomes, span),
            ValueKind::List(_) => this.error(Diagnostic::new(
                span,
                "a list can only be assigned to a whole array",
            )),
        })
    }

    /// In a trial, a value that is not known yet.
    pub(super) fn stand_in(&mut self) -> Value {
        let stand_ins = &mut self.trial.get_or_insert_default().stand_ins;
        let param = Param::new(Name::reserved(stand_ins.len() as u64), Range::default());
        stand_ins.insert(param.clone());
        Value::number(param.weight())
    }

    pub(super) fn is_stand_in(&self, value: &Value) -> bool {
        value
            .known()
            .is_some_and(|number| self.is_provisional(&number))
    }

    /// `1e-3`. Where `e3` has been declared, `1e3` is a product.
    #[inline(never)]
    fn scaled(&mut self, number: &Rational, scale: &Ident, position: Position) -> Option<Value> {
        let factor = if self.declared(&scale.value).is_some_and(Meaning::is_value) {
            self.named(&scale.value, scale.span, position)?
        } else {
            let digits = scale
                .value
                .trim_start_matches(|c: char| !c.is_ascii_digit());
            let sign = &scale.value[1..scale.value.len() - digits.len()];
            let mut exponent = Value::number(Rational::parse(digits)?);
            if !matches!(sign, "" | "+") {
                exponent = self.unary(Unary::Negative, (exponent, scale.span))?;
            }
            self.binary(
                (Value::number(10), scale.span),
                Operator::Power,
                (exponent, scale.span),
            )?
        };
        Some(Value::number(number.clone()).combine(Operator::Times, &factor))
    }

    #[inline(never)]
    fn named(&mut self, name: &Name, span: Span, position: Position) -> Option<Value> {
        let needed = if position == Position::Weight {
            "a weight"
        } else {
            "a value"
        };
        let meaning = self.lookup_value(name, span, position, needed)?;
        if meaning.target().is_some() {
            return self.read(
                &Ident {
                    value: name.clone(),
                    span,
                },
                &meaning,
                &[],
            );
        }
        let value = match &meaning {
            Meaning::Param(param) => Value::number(param.weight()),
            Meaning::Constant(value) | Meaning::Argument(value) => value.clone(),
            Meaning::Test => Value::new(Form::Test(name.clone())),
            Meaning::Abbreviation(term) if let Node::Test(condition) = term.node() => {
                condition.value()
            }
            other => return self.misplaced(name, span, other, needed),
        };
        let has_param = value
            .known()
            .is_some_and(|number| number.constant().is_none());
        if has_param && position != Position::Weight && !self.is_stand_in(&value) {
            let error = Diagnostic::new(
                span,
                format!("`{name}` depends on a parameter, but a number is needed here"),
            );
            return self.error(error.note("a parameter can stand only in a weight"));
        }
        Some(value)
    }

    /// `deck[i]`, or `safe[i]` where that abbreviates a condition.
    #[inline(never)]
    fn indexed(
        &mut self,
        ast::Indexed {
            name,
            indices,
            span,
        }: &ast::Indexed,
    ) -> Option<Value> {
        if self.declared(&name.value).is_none() {
            return self.undeclared(&name.value, name.span, Position::Value);
        }
        let meaning = self.lookup_value(&name.value, name.span, Position::Value, "an array")?;
        if !matches!(meaning, Meaning::Macro(_)) {
            return self.read(name, &meaning, indices);
        }
        let expansion: Term = self.call(name, indices, &[], *span)?;
        match expansion.node() {
            Node::Test(condition) => Some(condition.value()),
            _ => self.misplaced(&name.value, name.span, &meaning, "a value"),
        }
    }

    fn operand(&mut self, written: &ast::Value, position: Position) -> Option<Operand> {
        Some((self.drawn(written, position)?, written.span))
    }

    fn prefixed(&mut self, operator: Unary, v: &ast::Value, position: Position) -> Option<Value> {
        let operand = self.operand(v, position)?;
        self.unary(operator, operand)
    }

    #[inline(never)]
    fn unary(&mut self, operator: Unary, (value, span): Operand) -> Option<Value> {
        let unevaluated = || Value::new(Form::Unary(operator, value.clone()));
        let Some(number) = value.known() else {
            return Some(unevaluated());
        };
        match operator.apply(&number) {
            Ok(result) if operator == Unary::Not => Some(truth_value(&result)),
            Ok(result) => Some(Value::number(result)),
            Err(_) if self.is_provisional(&number) => Some(value),
            Err(error) => self.error(Diagnostic::new(span, error.to_string())),
        }
    }

    fn infix(
        &mut self,
        v: &ast::Value,
        operator: Operator,
        w: &ast::Value,
        position: Position,
    ) -> Option<Value> {
        use Operator::{And, Minus, Or, Over, Plus, Power, Times};
        let position = match operator {
            Plus | Minus | Times | Over | Power => position,
            _ => Position::Value,
        };
        let first = self.operand(v, position);
        let decided = first.as_ref().and_then(|first| self.decided(&first.0));
        if let (And, Some(false)) | (Or, Some(true)) = (operator, decided) {
            return Some(Value::new(Form::Truth(operator == Or)));
        }
        let second = self.operand(w, position);
        self.binary(first?, operator, second?)
    }

    /// The truth of a constant. In a trial there is none, since all the text must be read.
    fn decided(&self, value: &Value) -> Option<bool> {
        truth(&value.known()?).ok().filter(|_| self.trial.is_none())
    }

    #[inline(never)]
    fn binary(&mut self, first: Operand, operator: Operator, second: Operand) -> Option<Value> {
        let unevaluated = || first.0.binary(operator, &second.0);
        let (Some(v), Some(w)) = (first.0.known(), second.0.known()) else {
            return Some(unevaluated());
        };
        if self.is_provisional(&v) || self.is_provisional(&w) {
            return Some(self.stand_in());
        }
        let span = first.1.to(second.1);
        let result = match operator {
            Operator::Over | Operator::Modulo if self.guards > 0 && w == 0.into() => {
                return Some(unevaluated());
            }
            Operator::Over => self.quotient(&v, &w, second.1)?,
            Operator::Power => self.power(v, first.1, &w, second.1)?,
            _ => match operator.apply(&v, &w) {
                Ok(result) => result,
                Err(error) => return self.error(Diagnostic::new(span, error.to_string())),
            },
        };
        match operator {
            Operator::Compare(_) | Operator::And | Operator::Or => Some(truth_value(&result)),
            _ => Some(Value::number(result)),
        }
    }

    #[inline(never)]
    fn conditional(
        &mut self,
        c: &ast::Value,
        [v, w]: [&ast::Value; 2],
        position: Position,
    ) -> Option<Value> {
        let condition = self.drawn(c, Position::Value)?;
        if let Some(holds) = self.decided(&condition) {
            return self.drawn(if holds { v } else { w }, position);
        }
        self.guards += 1;
        let (yes, no) = (self.drawn(v, position), self.drawn(w, position));
        self.guards -= 1;
        let value = Value::new(Form::If(condition.clone(), yes?, no?));
        if self.trial.is_some() && condition.known().is_some() {
            return Some(self.stand_in());
        }
        Some(value)
    }

    /// `min(x, 3)` and the other built-in functions.
    #[inline(never)]
    fn apply(
        &mut self,
        function: &Ident,
        written: &[Each<ast::Value>],
        position: Position,
    ) -> Option<Value> {
        let is_factor = self
            .declared(&function.value)
            .is_some_and(Meaning::is_value)
            && matches!(written, [only] if only.loops.is_empty());
        let inner = match &*function.value {
            "flip" => Position::Weight,
            "sum" => position,
            _ if is_factor => position,
            _ => Position::Value,
        };
        let arguments = self.each(written, |this, value| this.operand(value, inner))?;
        let has_loops = written.iter().any(|each| !each.loops.is_empty());
        let usage = match (&*function.value, arguments.as_slice()) {
            // What the user has defined wins, so this is a product.
            (_, [only]) if is_factor => {
                let factor = self.named(&function.value, function.span, position)?;
                return self.binary((factor, function.span), Operator::Times, only.clone());
            }
            // In a trial, the loops may have turned a different number of times than they will.
            _ if has_loops && self.trial.is_some() => return Some(self.stand_in()),
            ("sum", []) => return Some(Value::number(0)),
            ("sum", _) => return self.fold(Operator::Plus, arguments),
            ("min", [_, ..]) => return self.fold(Operator::Min, arguments),
            ("max", [_, ..]) => return self.fold(Operator::Max, arguments),
            ("floor", [only]) => return self.unary(Unary::Floor, only.clone()),
            ("abs", [only]) => return self.unary(Unary::Abs, only.clone()),
            ("flip", [only]) => return self.flip(only.clone()),
            ("uniform", [_, ..]) => {
                let alike = arguments
                    .into_iter()
                    .map(|(value, _)| (value, Probability::certain()));
                return one_of(alike.collect());
            }
            ("min" | "max" | "uniform", _) => "at least one value",
            _ => "one value",
        };
        self.error(Diagnostic::new(
            function.span,
            format!("`{}` takes {usage}", function.value),
        ))
    }

    fn fold(&mut self, operator: Operator, operands: Vec<Operand>) -> Option<Value> {
        let mut operands = operands.into_iter();
        let mut total = operands.next()?;
        for next in operands {
            let span = next.1;
            total = (self.binary(total, operator, next)?, span);
        }
        Some(total.0)
    }

    fn flip(&mut self, (weight, span): Operand) -> Option<Value> {
        if let Some(number) = weight.known().filter(|_| self.guards == 0) {
            self.in_range(number, span)?;
        }
        Some(Value::new(Form::Flip(weight)))
    }

    /// `choice(v: w, …)`
    #[inline(never)]
    fn chosen_value(
        &mut self,
        written: &[Each<(ast::Value, ast::Value)>],
        span: Span,
    ) -> Option<Value> {
        let outcomes = self.each(written, |this, (value, weight)| {
            let value = this.drawn(value, Position::Value);
            let number = this.weight(weight)?;
            Some((value?, this.in_range(number, weight.span)?))
        })?;
        if self.trial.is_none() {
            self.check_total(
                &Weight::sum(outcomes.iter().map(|(_, weight)| Weight::clone(weight))),
                span,
            )?;
        }
        one_of(outcomes)
    }

    /// `uniform(1..6)`
    #[inline(never)]
    fn uniform_value(&mut self, function: &Ident, range: &ast::Range) -> Option<Value> {
        if &*function.value != "uniform" {
            let message = format!("`{}` takes values, and not a range", function.value);
            return self.error(Diagnostic::new(range.span(), message));
        }
        let low = self.value(&range.low, Position::Value);
        let high = self.value(&range.high, Position::Value);
        Some(Value::new(Form::Uniform(low?, high?)))
    }
}

/// One of some values, with probabilities in proportion to their weights, as a chain of coins.
fn one_of(outcomes: Vec<(Value, Probability)>) -> Option<Value> {
    let (mut values, weights): (Vec<_>, Vec<_>) = outcomes.into_iter().unzip();
    let mut chain = values.pop()?;
    for (value, share) in values
        .into_iter()
        .zip(Probability::conditionals(&weights))
        .rev()
    {
        let coin = Value::new(Form::Flip(Value::number(Weight::clone(&share))));
        chain = Value::new(Form::If(coin, value, chain));
    }
    Some(chain)
}

fn truth_value(number: &Weight) -> Value {
    Value::new(Form::Truth(*number == 1.into()))
}
