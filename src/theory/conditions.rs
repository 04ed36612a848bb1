//! Conditions as written, and the `if` and `while` that ask them.

use super::elaborate::{Elaborator, Position};
use super::meaning::Meaning;
use super::productivity::Variables;
use crate::syntax::ast::{self, Ident, ValueKind};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Condition, Connective, Domain, Form, Node, Operator, Term, Unary, Value, truth};

/// A condition, as far as it is known when it is read.
enum Guard {
    /// Constants decide it, as in `i < N`. What it rules out is not read, and so may be senseless.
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

impl Elaborator<'_> {
    /// `assert(c)`
    #[inline(never)]
    pub(super) fn assertion(&mut self, written: &ast::Value) -> Option<Term> {
        let condition = self.guard(written).condition();
        match self.chance(&condition, written.span) {
            Some(chance) => Some(self.toss(Term::skip(), chance, Term::fail(), written.span)),
            None => Some(Term::test(&condition)),
        }
    }

    /// `if c then e else f`
    #[inline(never)]
    pub(super) fn branch(&mut self, c: &ast::Value, e: &ast::Expr, f: Option<&ast::Expr>) -> Term {
        let otherwise = |this: &mut Self| f.map_or_else(Term::skip, |f| this.expr(f));
        let condition = match self.guard(c) {
            Guard::Decided(true) => return self.expr(e),
            Guard::Decided(false) => return otherwise(self),
            Guard::Asked(condition) => condition,
        };
        let (yes, no) = self.guarded_by(&condition, |this| (this.expr(e), otherwise(this)));
        match self.chance(&condition, c.span) {
            Some(chance) => self.toss(yes, chance, no, c.span),
            None => Term::branch(&condition, &yes, &no),
        }
    }

    /// `while c do e`
    #[inline(never)]
    pub(super) fn while_loop(&mut self, c: &ast::Value, e: &ast::Expr, span: Span) -> Option<Term> {
        let condition = self.guard(c).condition();
        let body = self.guarded_by(&condition, |this| this.closed(e, "the body of `while`"));
        let whole = match self.chance(&condition, c.span) {
            Some(chance) => {
                Term::fix(self.toss(body.seq(&Term::var(0)), chance, Term::skip(), c.span))
            }
            None => body.repeat_while(&condition),
        };
        self.productive(whole, span, &Variables::default())
    }

    fn guarded_by<T>(&mut self, condition: &Condition, read: impl FnOnce(&mut Self) -> T) -> T {
        let guards = u32::from(condition.reads_store());
        self.guards += guards;
        let result = read(self);
        self.guards -= guards;
        result
    }

    /// The probability that `condition` holds, if it flips a coin.
    fn chance(&mut self, condition: &Condition, span: Span) -> Option<Value> {
        if !condition.reads_store() || !condition.value().is_random() {
            return None;
        }
        chance(&condition.value()).or_else(|| {
            let error = Diagnostic::new(
                span,
                "a condition can draw only by `flip(w)`, `!`, `and` and `or`",
            );
            self.error(error.note("draw first, as in `x := uniform(1..6); if x < 3 then …`"))
        })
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

    /// `c or d` if one true operand is `decisive`, and `c and d` if one false operand is.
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
            let meaning = self.lookup_value(name, written.span, Position::Expression, "a test")?;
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
        let value = self.drawn(written, Position::Value)?;
        let Some(number) = value.known().filter(|number| !self.is_provisional(number)) else {
            return Some(Guard::Asked(Condition::holding(&value)));
        };
        match truth(&number) {
            // The names that a `let` uses are found by reading all of it.
            Ok(_) if self.trial.is_some() => {
                Some(Guard::Asked(Condition::holding(&self.stand_in())))
            }
            Ok(value) => Some(Guard::Decided(value)),
            Err(error) => self.error(Diagnostic::new(written.span, error.to_string())),
        }
    }

    /// A test or a Boolean variable, where an expression is wanted.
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
