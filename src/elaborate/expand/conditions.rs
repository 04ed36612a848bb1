//! Conditions as written, and the `if` and `while` that ask them.

use super::error::ExpandError;
use super::error::cycles::Variables;
use super::expander::{Expander, stand_in};
use crate::claim::Meaning;
use crate::syntax::Span;
use crate::syntax::ast::{self, Ident, ValueKind};
use crate::term::{Condition, Connective, Domain, Form, Node, Operator, Term, Unary, Value, truth};
use crate::weight::Probability;

/// A condition, as far as it is known when it is read.
enum Guard {
    /// Constants decide the condition, as in `i < N`. What it rules out is not read, and so may be senseless.
    Decided(bool),
    Asked(Condition),
}

impl Guard {
    fn condition(self) -> Condition {
        match self {
            Self::Decided(value) => Condition::new(Connective::Constant(value)),
            Self::Asked(condition) => condition,
        }
    }
}

impl Expander<'_> {
    /// Expands `assert(c)`.
    #[inline(never)]
    pub(super) fn assertion(&mut self, written: &ast::Value) -> Option<Term> {
        let condition = self.guard(written).condition();
        match self.coins(&condition, written.span) {
            Some(coins) => Some(self.by_coins(&coins, Term::skip(), Term::fail(), written.span)),
            None => Some(Term::test(&condition)),
        }
    }

    /// The test that `from c` puts before both sides of an equation.
    pub(super) fn initial_stores(&mut self, written: &ast::Value) -> Option<Term> {
        let condition = self.guard(written).condition();
        if is_random(&condition) {
            return self.error(written.span, ExpandError::RandomFrom);
        }
        Some(self.settle(Term::test(&condition), written.span))
    }

    /// Expands `if c then e else f`. If constants decide `c`, only the branch that is taken is read.
    #[inline(never)]
    pub(super) fn branch(&mut self, c: &ast::Value, e: &ast::Expr, f: Option<&ast::Expr>) -> Term {
        let otherwise = |this: &mut Self| f.map_or_else(Term::skip, |f| this.expr(f));
        let condition = match self.guard(c) {
            Guard::Decided(true) => return self.expr(e),
            Guard::Decided(false) => return otherwise(self),
            Guard::Asked(condition) => condition,
        };
        let (yes, no) = self.guarded_by(&condition, |this| (this.expr(e), otherwise(this)));
        match self.coins(&condition, c.span) {
            Some(coins) => self.by_coins(&coins, yes, no, c.span),
            None => Term::branch(&condition, &yes, &no),
        }
    }

    /// Expands `while c do e`.
    #[inline(never)]
    pub(super) fn while_loop(&mut self, c: &ast::Value, e: &ast::Expr, span: Span) -> Option<Term> {
        let condition = self.guard(c).condition();
        let body = self.guarded_by(&condition, |this| this.closed(e, "the body of `while`"));
        let whole = match self.coins(&condition, c.span) {
            Some(coins) => {
                Term::fix(self.by_coins(&coins, body.seq(&Term::var(0)), Term::skip(), c.span))
            }
            None => body.repeat_while(&condition),
        };
        self.productive(whole, span, &Variables::default())
    }

    /// Runs `read` on a part that a run comes to only by way of `condition`.
    fn guarded_by<T>(&mut self, condition: &Condition, read: impl FnOnce(&mut Self) -> T) -> T {
        let guards = u32::from(condition.reads_store());
        self.around.guards += guards;
        let result = read(self);
        self.around.guards -= guards;
        result
    }

    /// `condition` as a value, if it flips a coin.
    fn coins(&mut self, condition: &Condition, span: Span) -> Option<Value> {
        let value = is_random(condition).then(|| condition.value())?;
        if chance(&value).is_none() {
            return self.error(span, ExpandError::DrawInCondition);
        }
        Some(value)
    }

    /// Expands `if c then yes else no`, where `c` may flip coins.
    ///
    /// It is one coin with the chance of `c` if that hides no error: `flip(1/2) and flip(1/3)` gives `yes +[1/6] no`.
    /// Otherwise the parts of `c` are asked one after the other, so that a run checks each that it comes to.
    fn by_coins(&mut self, c: &Value, yes: Term, no: Term, span: Span) -> Term {
        if !c.is_random() {
            return Term::branch(&Condition::holding(c), &yes, &no);
        }
        if let Some(chance) = chance(c).filter(|_| is_checked_by_its_chance(c)) {
            return self.toss(yes, chance, no, span);
        }
        self.around.guards += 1;
        let term = self.nested(|this| match c.form() {
            Form::Binary(Operator::And, c, d) => {
                let second = this.by_coins(d, yes, no.clone(), span);
                this.by_coins(c, second, no, span)
            }
            Form::Binary(_, c, d) => {
                let second = this.by_coins(d, yes.clone(), no, span);
                this.by_coins(c, yes, second, span)
            }
            Form::Unary(_, c) => this.by_coins(c, no, yes, span),
            _ => unreachable!("`chance` accepts no other form that hides an error"),
        });
        self.around.guards -= 1;
        term
    }

    fn guard(&mut self, written: &ast::Value) -> Guard {
        let guard = self.nested(|this| match written.kind() {
            ValueKind::Truth(value) => {
                Some(Guard::Asked(Condition::new(Connective::Constant(*value))))
            }
            ValueKind::Not(c) => Some(match this.guard(c) {
                Guard::Decided(value) => Guard::Decided(!value),
                Guard::Asked(c) => Guard::Asked(c.not()),
            }),
            ValueKind::Binary(Operator::And, c, d) => Some(this.junction(c, false, d)),
            ValueKind::Binary(Operator::Or, c, d) => Some(this.junction(c, true, d)),
            _ => this.atom(written),
        });
        guard.unwrap_or_else(|| Guard::Asked(Condition::new(Connective::Constant(true))))
    }

    /// Expands `c or d` if `decisive` is true, and `c and d` if it is false. If constants give `c` that value, `d` is
    /// not read.
    fn junction(&mut self, c: &ast::Value, decisive: bool, d: &ast::Value) -> Guard {
        let first = match self.guard(c) {
            Guard::Decided(value) if value == decisive => return Guard::Decided(value),
            Guard::Decided(_) => return self.guard(d),
            Guard::Asked(first) => first,
        };
        let second = self.guarded_by(&first, |this| this.guard(d).condition());
        Guard::Asked(if decisive {
            first.or(&second)
        } else {
            first.and(&second)
        })
    }

    #[inline(never)]
    fn atom(&mut self, written: &ast::Value) -> Option<Guard> {
        if let ValueKind::Name(name) = written.kind() {
            let meaning = self.lookup(name, written.span, "a test")?;
            match &meaning {
                Meaning::Test => {
                    return Some(Guard::Asked(Condition::new(Connective::Test(name.clone()))));
                }
                Meaning::Abbreviation(term) if let Node::Test(condition) = term.node() => {
                    return Some(Guard::Asked(condition.clone()));
                }
                Meaning::Variable(_) | Meaning::Constant(_) | Meaning::Argument(_) => {}
                other => return self.misplaced(name, written.span, other, "a test"),
            }
        }
        let value = self.drawn(written)?;
        let Some(number) = value.known().filter(|number| !self.is_provisional(number)) else {
            return Some(Guard::Asked(Condition::holding(&value)));
        };
        match truth(&number) {
            // The names that a `let` uses are found by reading all of it.
            Ok(_) if self.in_trial() => Some(Guard::Asked(Condition::holding(&stand_in()))),
            Ok(value) => Some(Guard::Decided(value)),
            Err(error) => self.error(written.span, ExpandError::Arithmetic(error)),
        }
    }

    /// Expands a test or a Boolean variable that stands where an expression is wanted.
    pub(super) fn as_test(
        &mut self,
        name: &Ident,
        meaning: &Meaning,
        indices: &[ast::Value],
    ) -> Option<Term> {
        if let Meaning::Test = meaning {
            return Some(Term::test(&Condition::new(Connective::Test(
                name.value.clone(),
            ))));
        }
        if meaning
            .target()
            .is_none_or(|target| target.variable.domain != Domain::Bool)
        {
            return self.misplaced(&name.value, name.span, meaning, "an expression");
        }
        let cell = self.read(name, meaning, indices)?;
        Some(Term::test(&Condition::holding(&cell)))
    }
}

/// The probability that `condition` holds, if it draws only by `flip` under `!`, `and` and `or`.
fn chance(condition: &Value) -> Option<Value> {
    let either = |c: &Value, yes: Value, no: Value| {
        if !c.is_random() {
            return Some(Value::new(Form::If(c.clone(), yes, no)));
        }
        let first = chance(c)?;
        let (yes, no) = (
            first.combine(Operator::Times, &yes),
            first.complement().combine(Operator::Times, &no),
        );
        Some(yes.combine(Operator::Plus, &no))
    };
    match condition.form() {
        _ if !condition.is_random() => Some(condition.clone()),
        Form::Flip(weight) if !weight.is_random() => Some(weight.clone()),
        Form::Unary(Unary::Not, c) => Some(chance(c)?.complement()),
        Form::Binary(Operator::And, c, d) => either(c, chance(d)?, Value::number(0)),
        Form::Binary(Operator::Or, c, d) => either(c, Value::number(1), chance(d)?),
        _ => None,
    }
}

fn is_random(condition: &Condition) -> bool {
    condition.reads_store() && condition.value().is_random()
}

/// Whether a run that checks the [`chance`] of `condition` has checked all its parts. A product can hide an error:
/// at `x = 2`, the chance of `flip(x) and flip(1/4)` is a harmless 1/2.
fn is_checked_by_its_chance(condition: &Value) -> bool {
    match condition.form() {
        Form::Unary(Unary::Not, c) => is_checked_by_its_chance(c),
        Form::Binary(Operator::And | Operator::Or, c, d) if !c.is_random() => {
            is_checked_by_its_chance(d)
        }
        Form::Binary(..) => is_plainly_a_chance(condition),
        _ => true,
    }
}

/// Whether the form of `condition` shows that each part is a truth, or a flip with a weight in [0,1].
fn is_plainly_a_chance(condition: &Value) -> bool {
    match condition.form() {
        Form::Unary(Unary::Not, c) if c.is_random() => is_plainly_a_chance(c),
        Form::Binary(Operator::And | Operator::Or, c, d) if condition.is_random() => {
            is_plainly_a_chance(c) && is_plainly_a_chance(d)
        }
        Form::Flip(weight) => match weight.known() {
            Some(number) => Probability::new(number).is_ok(),
            None => is_plainly_a_truth(weight),
        },
        _ => is_plainly_a_truth(condition),
    }
}

/// Whether `value` is 0 or 1 whenever it has a value.
fn is_plainly_a_truth(value: &Value) -> bool {
    match value.form() {
        Form::Truth(_) | Form::Test(_) | Form::Unary(Unary::Not, _) => true,
        Form::Binary(Operator::Compare(_) | Operator::And | Operator::Or, ..) => true,
        Form::Read(target) => {
            let bounds = target.variable.domain.bounds();
            bounds.low >= 0 && bounds.high <= 1
        }
        Form::Number(number) => truth(number).is_ok(),
        _ => false,
    }
}
