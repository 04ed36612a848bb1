//! Expressions as written to terms: expands the derived forms, and checks that the result is well-formed.

use super::elaborate::{Elaborator, Occurrence, Position, placeholder};
use super::meaning::Meaning;
use super::productivity::{self, Use, Variables};
use crate::base::budget::Stop;
use crate::base::{Name, Set};
use crate::syntax::ast::{self, ExprKind, Ident};
use crate::syntax::{Diagnostic, Span};
use crate::term::{
    Command, Equation, Features, Node, Symbols, System, Term, Var, replace, subterms,
};
use crate::weight::Field;

const MAX_SIZE: u32 = 1_000_000_000;

impl Elaborator<'_> {
    /// A whole expression, with the values of `--set` put in.
    pub fn term(&mut self, expr: &ast::Expr) -> Term {
        let term = self.expr(expr);
        self.settle(term, expr.span)
    }

    pub(super) fn settle(&mut self, term: Term, span: Span) -> Term {
        self.options.settings.apply(term).unwrap_or_else(|error| {
            self.errors.push(Diagnostic::new(span, error.to_string()));
            placeholder()
        })
    }

    /// An expression that is to be searched, which has a limit on its size.
    pub(super) fn subject(&mut self, expr: &ast::Expr) -> Term {
        let term = self.term(expr);
        if term.size() > MAX_SIZE {
            let limit = Stop::TooLarge(
                "with its abbreviations written out, the term has more than 1,000,000,000 nodes",
            );
            self.errors.push(Diagnostic::stopped(expr.span, &limit));
        }
        term
    }

    /// Both sides of a claim.
    pub(super) fn claimed(&mut self, written: &ast::Equation) -> Equation {
        let equation = Equation::new(&self.subject(&written.left), &self.subject(&written.right));
        self.check_runs(&equation, [written.left.span, written.right.span]);
        equation
    }

    /// Both sides.
    pub fn equation(&mut self, written: &ast::Equation) -> Equation {
        let equation = Equation::new(&self.term(&written.left), &self.term(&written.right));
        self.check_runs(&equation, [written.left.span, written.right.span]);
        equation
    }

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

    /// `0` or `1`.
    #[inline(never)]
    fn unit(&mut self, number: &ast::Number) -> Option<Term> {
        if number.value.is_zero() {
            return Some(Term::fail());
        }
        if number.value.is_one() {
            return Some(Term::skip());
        }
        let error = Diagnostic::new(number.span, "this number has no expression after it");
        self.error(error.note("`3a` is `a & a & a`; by itself, `0` is `fail` and `1` is `skip`"))
    }

    #[inline(never)]
    pub(super) fn name(&mut self, name: &Name, span: Span) -> Option<Term> {
        if let Some(binder) = self.binder(name) {
            return Some(self.fixpoint_variable(name, span, binder));
        }
        let ident = Ident {
            value: name.clone(),
            span,
        };
        match self.lookup(name, span, Position::Expression)? {
            Meaning::Symbol(term) | Meaning::Abbreviation(term) => {
                Some(term.shifted(self.frame.depth as u32))
            }
            Meaning::Macro(_) => self.call(&ident, &[], &[], span),
            other => self.as_test(&ident, &other, &[]),
        }
    }

    fn fixpoint_variable(&mut self, name: &Name, span: Span, binder: Occurrence) -> Term {
        if binder.level >= self.frame.unguarded_from {
            self.frame.unguarded.push(Occurrence { span, ..binder });
        }
        let about = || format!("`{name}` is a fixpoint variable");
        self.mention(span, about, Some(self.here(binder.span)));
        Term::new(Node::Var(Var {
            binder: (self.frame.depth - 1 - binder.level) as u32,
            index: binder.index,
        }))
    }

    /// An operand that something follows, in which no variable may be free.
    pub(super) fn closed(&mut self, expr: &ast::Expr, role: &str) -> Term {
        let term = self.expr(expr);
        if term.is_closed() {
            return term;
        }
        let error = Diagnostic::new(expr.span, format!("{role} has a free fixpoint variable"));
        let note = "a variable may come only last in a sequence, as in `a;x`: `a;x;b` would not be regular";
        self.errors.push(error.note(note));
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
        let is_spaced_amp = e.span.of(self.source.text()).starts_with("& ");
        if copies < 2 && is_spaced_amp && self.frame.closed.is_none() {
            let meant = if copies == 0 { "fail" } else { "skip" };
            let message =
                format!("`{copies}` here is a number of copies, of the many-way `&(…)` after it");
            let warning = Diagnostic::warning(count.span.to(e.span), message);
            self.warnings
                .push(warning.note(format!("if `{meant} & (…)` is meant, write that")));
        }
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
        let Some(index) = equations.iter().position(|(x, _)| x.value == chosen.value) else {
            let message = format!("this system has no variable `{}`", chosen.value);
            return self.error(Diagnostic::new(chosen.span, message));
        };
        Some(system?.component(index))
    }

    /// The system with these equations, if it is productive.
    #[inline(never)]
    pub(super) fn system(
        &mut self,
        equations: &[(&Ident, &ast::Expr)],
        span: Span,
    ) -> Option<System> {
        let level = self.frame.depth;
        let first_use = self.frame.unguarded.len();
        for ((x, _), index) in equations.iter().zip(0..) {
            self.bind(
                x,
                Occurrence {
                    level,
                    index,
                    span: x.span,
                },
            );
        }
        self.frame.depth += 1;
        let system = System::new(equations.iter().map(|(_, body)| self.expr(body)).collect());
        self.frame.depth -= 1;
        for (x, _) in equations {
            self.frame
                .variables
                .entry(x.value.clone())
                .or_default()
                .pop();
        }
        let names: Vec<_> = equations.iter().map(|(x, _)| x.value.clone()).collect();
        let variables = Variables {
            names: &names,
            unguarded: self.unguarded_uses(equations, first_use),
        };
        self.productive(system.component(0), span, &variables)?;
        self.notation.binders.entry(system.clone()).or_insert(names);
        Some(system)
    }

    fn bind(&mut self, x: &Ident, binder: Occurrence) {
        if let Some(first) = self
            .binder(&x.value)
            .filter(|first| first.level == binder.level)
        {
            let error = Diagnostic::new(x.span, format!("`{}` has two equations", x.value));
            self.errors
                .push(error.label(first.span, "the first is here"));
        }
        self.frame
            .variables
            .entry(x.value.clone())
            .or_default()
            .push(binder);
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
            && let Some(error) =
                productivity::explain(system, span, variables, &self.full_notation())
        {
            return self.error(error);
        }
        Some(fixpoint)
    }

    /// `hide c, d in e`. A name with no index hides the action with every index too.
    #[inline(never)]
    fn hide(&mut self, actions: &[ast::Indexed], e: &ast::Expr, span: Span) -> Option<Term> {
        let hidden: Vec<_> = actions
            .iter()
            .map(|action| self.hidden_action(action))
            .collect();
        let body = self.expr(e);
        let hidden: Set<Name> = hidden.into_iter().collect::<Option<_>>()?;
        // The arguments of a `let` that is being tried out look like `expr`s and tests.
        if self.trial.is_some() {
            return Some(body);
        }
        if let Some(obstacle) = obstacle_to_hiding(&body, &hidden) {
            return self.error(Diagnostic::new(
                span,
                format!("`hide` cannot be used here: {obstacle}"),
            ));
        }
        let result = without(&body, &hidden);
        for part in subterms([&result])
            .into_iter()
            .filter(|part| !part.is_well_formed())
        {
            if self
                .productive(part.clone(), span, &Variables::default())
                .is_none()
            {
                let error = self.errors.pop()?;
                return self.error(error.note("the loop is so once its hidden actions are `skip`"));
            }
        }
        Some(result)
    }

    fn hidden_action(&mut self, ast::Indexed { name, indices, .. }: &ast::Indexed) -> Option<Name> {
        let meaning = self.lookup(&name.value, name.span, Position::Expression)?;
        let indices: Vec<_> = indices
            .iter()
            .map(|index| self.whole(index, "an index"))
            .collect();
        let indices: Vec<_> = indices.into_iter().collect::<Option<_>>()?;
        match meaning.action() {
            Some(action) if indices.is_empty() => Some(action.clone()),
            Some(action) => Some(action.indexed(&indices)),
            None if self.trial.is_some() => Some(name.value.clone()),
            None => self.misplaced(&name.value, name.span, &meaning, "an action"),
        }
    }
}

/// Why putting `skip` for the hidden actions would not hide them.
fn obstacle_to_hiding(body: &Term, hidden: &Set<Name>) -> Option<String> {
    let symbols = Symbols::of([body]);
    if let Some(test) = symbols.tests.first() {
        return Some(format!("a hidden action might change the test `{test}`"));
    }
    if body.has(Features::EXPR) {
        return Some("an `expr` might do a hidden action".to_owned());
    }
    let is_partly_hidden =
        |action: &&Name| !action.indices().is_empty() && symbols.indexed.contains(&action.stem());
    let action = hidden.iter().filter(is_partly_hidden).min()?;
    Some(format!(
        "which action is `{action}` depends on the store; hide all of `{}`",
        action.stem()
    ))
}

/// `body` with `skip` for the hidden actions.
fn without(body: &Term, hidden: &Set<Name>) -> Term {
    replace(|term, _| match term.node() {
        Node::Action(name) | Node::Store(Command::Act(name, _))
            if hidden.contains(name) || hidden.contains(&name.stem()) =>
        {
            Some(Term::skip())
        }
        _ => None,
    })(body)
}
