//! Values as written. What is constant is computed here, and the rest when the program runs.

use super::error::ExpandError;
use super::expander::{Expander, stand_in};
use crate::base::Name;
use crate::claim::{BuiltIn, Meaning, Position};
use crate::syntax::Span;
use crate::syntax::ast::{self, Each, Ident, ValueKind};
use crate::term::{
    ArithmeticError, Form, MAX_DEPTH, Node, Operator, Term, Unary, Value, truth, whole,
};
use crate::weight::{Field, Param, Probability, Rational, Weight};

/// A value, and where it was written.
pub(super) type Operand = (Value, Span);

impl Expander<'_> {
    /// Reads a value that is known before anything runs. It is defined on the whole range of its parameters.
    pub fn fixed(&mut self, written: &ast::Value) -> Option<Weight> {
        let known = self.value(written)?.known();
        known.or_else(|| self.error(written.span, ExpandError::NotConstant))
    }

    /// Reads a constant whole number. In a trial it is 1 if it is not known yet.
    pub(super) fn whole(&mut self, written: &ast::Value, role: &'static str) -> Option<i64> {
        let number = self.fixed(written)?;
        self.as_whole(&number, written.span, role)
    }

    /// `number` as a whole number. If it is none, the error at `span` names its `role`, such as "an index".
    pub(super) fn as_whole(
        &mut self,
        number: &Weight,
        span: Span,
        role: &'static str,
    ) -> Option<i64> {
        match whole(number) {
            Ok(whole) => Some(whole),
            Err(_) if self.is_provisional(number) => Some(1),
            Err(ArithmeticError::TooLarge(_)) => self.error(
                span,
                ExpandError::TooLarge(role, "within the limit of 2^63"),
            ),
            Err(_) => self.error(span, ExpandError::NotWhole(role)),
        }
    }

    /// Reads a whole number that a term can be repeated by.
    pub(super) fn count(&mut self, written: &ast::Value, role: &'static str) -> Option<usize> {
        let number = self
            .fixed(written)
            .or_else(|| self.advise_a_family(written))?;
        let limit = Rational::from(i64::from(MAX_DEPTH));
        if number.constant().is_some_and(|number| *number >= limit) {
            return self.error(
                written.span,
                ExpandError::TooLarge(role, "below the limit of 100,000"),
            );
        }
        let count = usize::try_from(self.as_whole(&number, written.span, role)?);
        count
            .ok()
            .or_else(|| self.error(written.span, ExpandError::Negative(role)))
    }

    /// Whoever writes `a^n` with no `n` in scope means a claim for each `n`, which no variable would give. So if
    /// the last error is such a name in `count`, this replaces its advice.
    fn advise_a_family<T>(&mut self, count: &ast::Value) -> Option<T> {
        let span = self.made.errors.last()?.span;
        let name = self
            .unknown_name(span)
            .filter(|_| count.span.contains(span))?;
        *self.made.errors.last_mut()?.notes.last_mut()? = format!(
            "for a claim about each `{name}`, write a family, as in `theorem t for {name} in 0..9 : …`; \
             for one number, `const {name} = 3`"
        );
        None
    }

    /// Reads a value that draws nothing at random.
    pub(super) fn value(&mut self, written: &ast::Value) -> Option<Value> {
        let value = self.drawn(written)?;
        if value.is_random() {
            return self.error(written.span, ExpandError::Random);
        }
        Some(value)
    }

    /// Reads any value, which may draw at random.
    pub(super) fn drawn(&mut self, written: &ast::Value) -> Option<Value> {
        let span = written.span;
        self.nested(|this| match written.kind() {
            ValueKind::Number(number) => Some(Value::number(number.clone())),
            ValueKind::Scaled(number, scale) => this.scaled(number, scale),
            ValueKind::Truth(value) => Some(Value::new(Form::Truth(*value))),
            ValueKind::Name(name) => this.named(name, span),
            ValueKind::Index(indexed) => this.indexed(indexed),
            ValueKind::Negative(v) => this.prefixed(Unary::Negative, v),
            ValueKind::Not(v) => this.prefixed(Unary::Not, v),
            ValueKind::Binary(operator, v, w) => this.infix(v, *operator, w),
            ValueKind::If(c, v, w) => this.conditional(c, [v, w]),
            ValueKind::Apply(function, arguments) => this.apply(function, arguments),
            ValueKind::ApplyToRange(function, range) => this.uniform_value(function, range),
            ValueKind::Mixture(outcomes) => this.chosen_value(outcomes, span),
            ValueKind::List(_) => this.error(span, ExpandError::MisplacedList),
        })
    }

    /// Whether `value` is a number that depends on the arguments of a `let` that is being tried out.
    pub(super) fn is_stand_in(&self, value: &Value) -> bool {
        value
            .known()
            .is_some_and(|number| self.is_provisional(&number))
    }

    /// Reads a number with an exponent, such as `1e-3`. Where `e3` has been declared, `1e3` is a product.
    #[inline(never)]
    fn scaled(&mut self, number: &Rational, scale: &Ident) -> Option<Value> {
        let factor = if self.frame.names.built_in_at(scale.span).is_none() {
            self.named(&scale.value, scale.span)?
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
    fn named(&mut self, name: &Name, span: Span) -> Option<Value> {
        let position = self.position(span);
        let needed = if position == Position::Weight {
            "a weight"
        } else {
            "a value"
        };
        let meaning = self.lookup(name, span, needed)?;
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
            return self.error(span, ExpandError::Parameter(name.clone()));
        }
        match &meaning {
            Meaning::Param(param) => self.set_param(param, span).map(Value::number),
            _ => Some(value),
        }
    }

    /// `param`, or the value that `--set` gives it. That is put in at once, so that each range check sees all
    /// the values together.
    fn set_param(&mut self, param: &Param, span: Span) -> Option<Weight> {
        match self.context.settings.param(param) {
            Ok(weight) => Some(weight),
            Err(error) => self.error(span, ExpandError::Settings(error)),
        }
    }

    /// Reads `deck[i]`, or `safe[i]` where that abbreviates a condition.
    #[inline(never)]
    fn indexed(
        &mut self,
        ast::Indexed {
            name,
            indices,
            span,
        }: &ast::Indexed,
    ) -> Option<Value> {
        let meaning = self.lookup_declared(name, "an array")?;
        if !matches!(meaning, Meaning::Macro(_)) {
            return self.read(name, &meaning, indices);
        }
        let expansion: Term = self.call(name, indices, &[], *span)?;
        match expansion.node() {
            Node::Test(condition) => Some(condition.value()),
            _ => self.misplaced(&name.value, name.span, &meaning, "a value"),
        }
    }

    fn operand(&mut self, written: &ast::Value) -> Option<Operand> {
        Some((self.drawn(written)?, written.span))
    }

    fn prefixed(&mut self, operator: Unary, v: &ast::Value) -> Option<Value> {
        let operand = self.operand(v)?;
        self.unary(operator, operand)
    }

    #[inline(never)]
    fn unary(&mut self, operator: Unary, (value, span): Operand) -> Option<Value> {
        let unevaluated = || Value::new(Form::Unary(operator, value.clone()));
        let Some(number) = value.known() else {
            return Some(unevaluated());
        };
        if self.is_provisional(&number) {
            return Some(stand_in());
        }
        match operator.apply(&number) {
            Ok(result) if operator == Unary::Not => Some(truth_value(&result)),
            Ok(result) => Some(Value::number(result)),
            Err(error) => self.error(span, ExpandError::Arithmetic(error)),
        }
    }

    fn infix(&mut self, v: &ast::Value, operator: Operator, w: &ast::Value) -> Option<Value> {
        use Operator::{And, Or};
        let first = self.operand(v);
        let decided = first.as_ref().and_then(|first| self.decided(&first.0));
        if let (And, Some(false)) | (Or, Some(true)) = (operator, decided) {
            return Some(Value::new(Form::Truth(operator == Or)));
        }
        let second = self.operand(w);
        self.binary(first?, operator, second?)
    }

    /// The truth of a constant. In a trial there is none, since all the text must be read.
    fn decided(&self, value: &Value) -> Option<bool> {
        truth(&value.known()?).ok().filter(|_| !self.in_trial())
    }

    /// Applies `operator` to two values. The result is computed here if both are known, and otherwise by a run.
    #[inline(never)]
    pub(super) fn binary(
        &mut self,
        first: Operand,
        operator: Operator,
        second: Operand,
    ) -> Option<Value> {
        let unevaluated = || first.0.binary(operator, &second.0);
        let (Some(v), Some(w)) = (first.0.known(), second.0.known()) else {
            return Some(unevaluated());
        };
        if self.is_provisional(&v) || self.is_provisional(&w) {
            return Some(stand_in());
        }
        let span = first.1.to(second.1);
        let result = match operator {
            Operator::Over | Operator::Modulo if self.around.guards > 0 && w == 0.into() => {
                return Some(unevaluated());
            }
            Operator::Over => self.quotient(&v, &w, second.1)?,
            Operator::Power => self.power(v, first.1, &w, second.1)?,
            _ => match operator.apply(&v, &w) {
                Ok(result) => result,
                Err(error) => return self.error(span, ExpandError::Arithmetic(error)),
            },
        };
        match operator {
            Operator::Compare(_) | Operator::And | Operator::Or => Some(truth_value(&result)),
            _ => Some(Value::number(result)),
        }
    }

    #[inline(never)]
    fn conditional(&mut self, c: &ast::Value, [v, w]: [&ast::Value; 2]) -> Option<Value> {
        let condition = self.drawn(c)?;
        if let Some(holds) = self.decided(&condition) {
            return self.drawn(if holds { v } else { w });
        }
        self.around.guards += 1;
        let (yes, no) = (self.drawn(v), self.drawn(w));
        self.around.guards -= 1;
        let value = Value::new(Form::If(condition.clone(), yes?, no?));
        if self.in_trial() && condition.known().is_some() {
            return Some(stand_in());
        }
        Some(value)
    }

    /// Reads `min(x, 3)`, or a call of another built-in function.
    #[inline(never)]
    fn apply(&mut self, function: &Ident, written: &[Each<ast::Value>]) -> Option<Value> {
        let arguments = self.each(written, Self::operand)?;
        let has_loops = written.iter().any(|each| !each.loops.is_empty());
        let usage = match (
            self.frame.names.built_in_at(function.span),
            arguments.as_slice(),
        ) {
            // What the user has defined wins, so this is a product.
            (None, [only]) => {
                let factor = self.named(&function.value, function.span)?;
                return self.binary((factor, function.span), Operator::Times, only.clone());
            }
            // In a trial, the loops may have turned a different number of times than they will.
            _ if has_loops && self.in_trial() => return Some(stand_in()),
            (Some(BuiltIn::Sum), []) => return Some(Value::number(0)),
            (Some(BuiltIn::Sum), _) => return self.fold(Operator::Plus, arguments),
            (Some(BuiltIn::Min), [_, ..]) => return self.fold(Operator::Min, arguments),
            (Some(BuiltIn::Max), [_, ..]) => return self.fold(Operator::Max, arguments),
            (Some(BuiltIn::Floor), [only]) => return self.unary(Unary::Floor, only.clone()),
            (Some(BuiltIn::Abs), [only]) => return self.unary(Unary::Abs, only.clone()),
            (Some(BuiltIn::Flip), [only]) => return self.flip(only.clone()),
            (Some(BuiltIn::Uniform), [_, ..]) => {
                let alike = arguments
                    .into_iter()
                    .map(|(value, _)| (value, Probability::certain()));
                return one_of(alike.collect());
            }
            (Some(BuiltIn::Min | BuiltIn::Max | BuiltIn::Uniform), _) => "at least one value",
            (Some(BuiltIn::Sqrt), _) => {
                return self.error(function.span, ExpandError::NoArithmetic);
            }
            _ => "one value",
        };
        self.error(
            function.span,
            ExpandError::Usage(function.value.clone(), usage),
        )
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
        if let Some(number) = weight.known().filter(|_| self.around.guards == 0) {
            self.in_range(number, span)?;
        }
        Some(Value::new(Form::Flip(weight)))
    }

    /// Reads the random value `choice(v: w, …)`.
    #[inline(never)]
    fn chosen_value(
        &mut self,
        written: &[Each<(ast::Value, ast::Value)>],
        span: Span,
    ) -> Option<Value> {
        let outcomes = self.each(written, |this, (value, weight)| {
            let value = this.drawn(value);
            let number = this.fixed(weight)?;
            Some((value?, this.in_range(number, weight.span)?))
        })?;
        if !self.in_trial() {
            self.check_total(
                &Weight::sum(outcomes.iter().map(|(_, weight)| Weight::clone(weight))),
                span,
            )?;
        }
        one_of(outcomes)
    }

    /// Reads a draw from a range, such as `uniform(1..6)`.
    #[inline(never)]
    fn uniform_value(&mut self, function: &Ident, range: &ast::Range) -> Option<Value> {
        if self.frame.names.built_in_at(function.span) != Some(BuiltIn::Uniform) {
            let error = ExpandError::Usage(function.value.clone(), "values, and not a range");
            return self.error(range.span(), error);
        }
        let low = self.value(&range.low);
        let high = self.value(&range.high);
        Some(Value::new(Form::Uniform(low?, high?)))
    }
}

/// One of some values, with probabilities in proportion to their weights, as a chain of coins.
///
/// Three values of equal weight give `if flip(1/3) then u else if flip(1/2) then v else w`.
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
