//! Expressions as written to terms: expands the derived forms, and checks that the result is well-formed.

use super::error::ExpandError;
use super::error::cycles::{self, Use, Variables};
use super::expander::{Expander, Unguarded, placeholder};
use crate::base::Name;
use crate::base::budget::Stop;
use crate::claim::{Meaning, Referent};
use crate::syntax::ast::{self, ExprKind, Ident};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Equation, Node, System, Term, Var};
use crate::weight::Field;

const MAX_SIZE: u32 = 1_000_000_000;

impl Expander<'_> {
    /// Expands a whole expression, and puts in the values of `--set`.
    pub(super) fn term(&mut self, expr: &ast::Expr) -> Term {
        let term = self.expr(expr);
        self.settle(term, expr.span)
    }

    /// `term` with the values of `--set` put in. An error points at `span`.
    pub(super) fn settle(&mut self, term: Term, span: Span) -> Term {
        self.context.settings.apply(term).unwrap_or_else(|error| {
            self.error::<()>(span, ExpandError::Settings(error));
            placeholder()
        })
    }

    /// Expands an expression that is to be searched, and checks the limit on its size.
    pub fn subject(&mut self, expr: &ast::Expr) -> Term {
        let term = self.term(expr);
        if term.size() > MAX_SIZE {
            let limit = Stop::TooLarge(
                "with its abbreviations written out, the term has more than 1,000,000,000 nodes",
            );
            self.made
                .errors
                .push(Diagnostic::stopped(expr.span, &limit));
        }
        term
    }

    /// Expands both sides of a hypothesis, or of an equation in a proof, and closes their locals.
    pub(super) fn equation(&mut self, written: &ast::Equation) -> Equation {
        let equation = Equation::new(&self.term(&written.left), &self.term(&written.right));
        self.check_runs(&equation, [written.left.span, written.right.span]);
        Equation::new(&self.close(&equation.left), &self.close(&equation.right))
    }

    /// Expands an expression. One with an error gives a placeholder.
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Term {
        self.nested(|this| this.form(expr))
            .unwrap_or_else(placeholder)
    }

    fn form(&mut self, expr: &ast::Expr) -> Option<Term> {
        let span = expr.span;
        match expr.kind() {
            ExprKind::Skip => Some(Term::skip()),
            ExprKind::Fail => Some(Term::fail()),
            ExprKind::Number(number) => self.unit(number),
            ExprKind::Name(name) => self.name(name, span),
            ExprKind::Call(call) => self.call(&call.name, &call.values, &call.exprs, span),
            ExprKind::Test(condition) => self.assertion(condition),
            ExprKind::Amp(e, f) => Some(self.expr(e).amp(&self.expr(f))),
            ExprKind::Seq(e, f) => Some(self.sequence(e, f)),
            ExprKind::Choice(e, weight, f) => Some(self.coin(e, weight, f)),
            ExprKind::Copies(count, e) => self.copies(count, e),
            ExprKind::Power(e, count) => self.repeated(e, count),
            ExprKind::Star(e) => self.star(e, span),
            ExprKind::If(c, e, f) => Some(self.branch(c, e, f.as_ref())),
            ExprKind::While(c, e) => self.while_loop(c, e, span),
            ExprKind::For(header, e) => self.for_loop(header, e),
            ExprKind::Fix(x, body) => Some(self.system(&[(x, body)], span)?.component(0)),
            ExprKind::Rec(equations, chosen) => self.rec(equations, chosen.as_ref(), span),
            ExprKind::Mixture(branches) => self.mixture(branches, span),
            ExprKind::All(exprs) => Some(Term::all(self.exprs(exprs)?.into_iter())),
            ExprKind::Hide(actions, e) => self.hide(actions, e, span),
            ExprKind::Assign(targets, values) => self.assignment(targets, values, span),
            ExprKind::Local(bindings, e) => self.local(bindings, e),
        }
    }

    /// Expands a number that stands alone: `0` is `fail`, and `1` is `skip`.
    #[inline(never)]
    fn unit(&mut self, number: &ast::Number) -> Option<Term> {
        if number.value.is_zero() {
            return Some(Term::fail());
        }
        if number.value.is_one() {
            return Some(Term::skip());
        }
        self.error(number.span, ExpandError::LoneNumber)
    }

    /// Expands a name that stands alone as an expression.
    #[inline(never)]
    pub(super) fn name(&mut self, name: &Name, span: Span) -> Option<Term> {
        if let Some(variable) = self.fixpoint_variable(span) {
            self.note_if_unguarded(variable, span);
            return Some(Term::new(Node::Var(variable)));
        }
        let ident = Ident {
            value: name.clone(),
            span,
        };
        match self.lookup(name, span, "an expression")? {
            Meaning::Symbol(term) | Meaning::Abbreviation(term) => {
                Some(term.shifted(self.frame.depth))
            }
            Meaning::Macro(_) => self.call(&ident, &[], &[], span),
            other => self.as_test(&ident, &other, &[]),
        }
    }

    /// The fixpoint variable that is written at `span`, if one is.
    fn fixpoint_variable(&self, span: Span) -> Option<Var> {
        match self.frame.names.at(span)?.referent {
            Referent::Fixpoint(variable, _) => Some(variable),
            Referent::Symbol(_) | Referent::BuiltIn(_) => None,
        }
    }

    fn note_if_unguarded(&mut self, Var { binder, index }: Var, span: Span) {
        let level = self.frame.depth - 1 - binder;
        if level >= self.frame.unguarded_from {
            self.frame.unguarded.push(Unguarded { level, index, span });
        }
    }

    /// Expands an operand that something follows, in which no fixpoint variable may be free.
    pub(super) fn closed(&mut self, expr: &ast::Expr, role: &'static str) -> Term {
        let term = self.expr(expr);
        if term.is_closed() {
            return term;
        }
        self.error::<()>(expr.span, ExpandError::NotLast(role));
        placeholder()
    }

    fn sequence(&mut self, e: &ast::Expr, f: &ast::Expr) -> Term {
        let first = self.closed(e, "the left operand of `;`");
        let before = self.frame.unguarded_from;
        if !first.is_nullable() {
            self.frame.unguarded_from = self.frame.depth;
        }
        let rest = self.expr(f);
        self.frame.unguarded_from = before;
        first.seq(&rest)
    }

    #[inline(never)]
    fn copies(&mut self, count: &ast::Number, e: &ast::Expr) -> Option<Term> {
        let term = self.expr(e);
        let copies = self.count(&count.clone().into(), "a number of copies")?;
        Some(Term::all(std::iter::repeat_n(term, copies)))
    }

    #[inline(never)]
    fn repeated(&mut self, e: &ast::Expr, count: &ast::Value) -> Option<Term> {
        let count = self.count(count, "an exponent");
        let base = match count {
            Some(2..) => self.closed(e, "the base of `^`"),
            _ => self.expr(e),
        };
        Some(Term::sequence(std::iter::repeat_n(base, count?)))
    }

    #[inline(never)]
    fn star(&mut self, e: &ast::Expr, span: Span) -> Option<Term> {
        let body = self.closed(e, "the body of `*`");
        self.productive(body.star(), span, &Variables::default())
    }

    #[inline(never)]
    fn rec(
        &mut self,
        equations: &[(Ident, ast::Expr)],
        chosen: Option<&Ident>,
        span: Span,
    ) -> Option<Term> {
        let equations: Vec<_> = equations.iter().map(|(x, body)| (x, body)).collect();
        let system = self.system(&equations, span);
        let Some(chosen) = chosen else {
            return Some(system?.component(0));
        };
        self.check_resolved(chosen.span)?;
        Some(system?.component(self.fixpoint_variable(chosen.span)?.index as usize))
    }

    /// The system with these equations, if it is productive.
    #[inline(never)]
    pub(super) fn system(
        &mut self,
        equations: &[(&Ident, &ast::Expr)],
        span: Span,
    ) -> Option<System> {
        let first_use = self.frame.unguarded.len();
        for (x, _) in equations {
            self.check_resolved(x.span);
        }
        self.frame.depth += 1;
        let system = System::new(equations.iter().map(|(_, body)| self.expr(body)).collect());
        self.frame.depth -= 1;
        let names: Vec<_> = equations.iter().map(|(x, _)| x.value.clone()).collect();
        let variables = Variables {
            names: &names,
            unguarded: self.unguarded_uses(equations, first_use),
        };
        self.productive(system.component(0), span, &variables)?;
        self.made
            .notation
            .binders
            .entry(system.clone())
            .or_insert(names);
        Some(system)
    }

    /// The uses from `first_use` on of the variables of `equations`, each with the body that it is in.
    fn unguarded_uses(&self, equations: &[(&Ident, &ast::Expr)], first_use: usize) -> Vec<Use> {
        let own = self.frame.unguarded[first_use..].iter();
        let own = own.filter(|used| used.level == self.frame.depth);
        own.map(|used| Use {
            variable: used.index as usize,
            body: equations.partition_point(|(_, body)| body.span.end <= used.span.start),
            span: used.span,
        })
        .collect()
    }

    /// `fixpoint`, unless it has a silent cycle that is not allowed.
    pub(super) fn productive(
        &mut self,
        fixpoint: Term,
        span: Span,
        variables: &Variables,
    ) -> Option<Term> {
        if let Node::Rec(system, _) = fixpoint.node()
            && !fixpoint.is_well_formed()
            && let Some(error) = cycles::explain(system, span, variables, &self.full_notation())
        {
            return self.report(error);
        }
        Some(fixpoint)
    }
}
