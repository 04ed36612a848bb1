//! Syntax trees to terms: resolves names, expands the derived forms, and reports all that is wrong.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::scope::{Meaning, Mention, Origin, Place};
use super::{Options, Scope, productivity};
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name, Set};
use crate::syntax::ast::{self, ConditionKind, ExprKind, Ident};
use crate::syntax::{Diagnostic, Notation, Source, Span, nearest};
use crate::term::{Condition, Connective, Equation, MAX_DEPTH, Node, System, TOO_DEEP, Term, Var};
use crate::weight::{Param, Probability, Range, Weight};

const MAX_SIZE: u32 = 1_000_000_000;

/// Where a name is used, which decides how it is read if it is not declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Expression,
    Weight,
}

/// The fixpoint variables and arguments around the place being read.
#[derive(Default)]
struct Frame {
    /// For each name, the binders that have it, innermost last: level, index and place.
    variables: Map<Name, Vec<(usize, u32, Span)>>,
    depth: usize,
    /// No action lies between here and the binders from this level on.
    unguarded_from: usize,
    /// Where variables were met with no action before them.
    unguarded: Vec<(usize, u32, Span)>,
    /// Inside a `let` with arguments, the only names there are.
    closed: Option<Map<Name, Meaning>>,
}

/// Reads one statement.
pub struct Elaborator<'a> {
    pub(super) scope: &'a Scope,
    pub(super) source: &'a Arc<Source>,
    tests: &'a Set<Name>,
    options: &'a Options,
    frame: Frame,
    nesting: u32,
    pub(super) expansions: Map<(usize, Vec<Weight>, Vec<Term>), Term>,
    /// Local definitions, and the arguments of a `let` that is being defined.
    pub(super) locals: Map<Name, (Meaning, Span)>,
    pub(super) local_names: Vec<Name>,
    /// The hypotheses and `have`s in scope.
    pub(super) facts: Vec<Ident>,
    /// While a `let` with arguments is tried out: the names it uses. Its weights cannot be checked yet.
    pub(super) capturing: Option<Map<Name, Meaning>>,
    /// How the names with no declaration were read.
    pub implicit: BTreeMap<Name, (Meaning, Span)>,
    pub notation: Notation,
    pub errors: Vec<Diagnostic>,
    /// Whether something that it uses had an error of its own.
    pub tainted: bool,
    pub mentions: Vec<Mention>,
    pub(super) started: Instant,
}

/// Stands in for a term with an error. It is productive, so it causes no further errors.
fn placeholder() -> Term {
    Term::new(Node::Action(Name::new("?")))
}

impl<'a> Elaborator<'a> {
    /// For a statement that uses `tests` in conditions.
    pub fn new(
        scope: &'a Scope,
        source: &'a Arc<Source>,
        tests: &'a Set<Name>,
        options: &'a Options,
    ) -> Self {
        let (frame, expansions, locals, facts, implicit, notation, errors, mentions) =
            Default::default();
        let (nesting, capturing, tainted) = (0, None, false);
        Self {
            scope,
            source,
            tests,
            options,
            frame,
            nesting,
            expansions,
            locals,
            facts,
            capturing,
            implicit,
            notation,
            errors,
            tainted,
            mentions,
            local_names: Vec::new(),
            started: Instant::now(),
        }
    }

    pub(super) fn error<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.push(error);
        None
    }

    pub(super) fn mention(
        &mut self,
        span: Span,
        about: impl FnOnce() -> String,
        declared: Option<Place>,
    ) {
        if self.options.mentions && self.frame.closed.is_none() {
            self.mentions.push(Mention {
                span,
                about: about(),
                declared,
            });
        }
    }

    pub(super) fn here(&self, span: Span) -> Place {
        Place {
            source: self.source.clone(),
            span,
        }
    }

    /// Goes one level down a syntax tree.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        spend(5);
        self.nesting += 1;
        if self.nesting > MAX_DEPTH {
            stop(Stop::TooLarge(TOO_DEEP));
        }
        let result = read(self);
        self.nesting -= 1;
        result
    }

    /// What `name` means, if it is no fixpoint variable.
    pub(super) fn lookup(
        &mut self,
        name: &Name,
        span: Span,
        position: Position,
    ) -> Option<Meaning> {
        let entry = self.scope.names.get(name);
        let (meaning, place) = if let Some(closed) = &self.frame.closed {
            (closed.get(name).cloned().unwrap_or(Meaning::Broken), None)
        } else if let Some((meaning, at)) = self.locals.get(name) {
            (meaning.clone(), Some(self.here(*at)))
        } else if let Some(entry) = entry {
            if entry.origin == Origin::Implied {
                self.implicit
                    .entry(name.clone())
                    .or_insert_with(|| (entry.value.clone(), span));
            }
            (
                entry.value.clone(),
                self.options.mentions.then(|| entry.place.clone()),
            )
        } else if self.scope.strict {
            return self.undeclared(name, span, position);
        } else {
            let read = || match position {
                Position::Weight => Meaning::Param(Param::new(name.clone(), Range::default())),
                Position::Expression if self.tests.contains(name) => Meaning::Test,
                Position::Expression => Meaning::Symbol(Term::new(Node::Action(name.clone()))),
            };
            (
                self.implicit
                    .entry(name.clone())
                    .or_insert_with(|| (read(), span))
                    .0
                    .clone(),
                None,
            )
        };
        let how = if place.is_none() {
            ", read so because it is not declared"
        } else {
            ""
        };
        self.mention(
            span,
            || format!("`{name}` is {}{how}", meaning.describe()),
            place,
        );
        if let Some(captured) = self
            .capturing
            .as_mut()
            .filter(|_| self.frame.closed.is_none())
        {
            captured.insert(name.clone(), meaning.clone());
        }
        self.tainted |= matches!(meaning, Meaning::Broken);
        Some(meaning).filter(|meaning| !matches!(meaning, Meaning::Broken))
    }

    fn undeclared<T>(&mut self, name: &Name, span: Span, position: Position) -> Option<T> {
        let keyword = match position {
            Position::Weight => "param",
            Position::Expression if self.tests.contains(name) => "test",
            Position::Expression => "action",
        };
        let is_param = |c: char| matches!(self.scope.names.get(&Name::new(&c.to_string())), Some(e) if matches!(e.value, Meaning::Param(_)));
        let product = name.chars().all(is_param).then(|| {
            format!(
                "`{name}` is one name; for a product write `{}`",
                name.chars().map(String::from).collect::<Vec<_>>().join("*")
            )
        });
        spend(20 * self.scope.names.len() as u64);
        let known = self
            .scope
            .names
            .keys()
            .chain(self.locals.keys())
            .chain(self.frame.variables.keys())
            .map(|name| &**name);
        let hint = product.or_else(|| nearest(name, known.chain(["skip", "fail"])));
        let error = Diagnostic::new(span, format!("`{name}` is not declared")).notes(hint);
        self.error(error.note(format!(
            "this file declares its actions, so it must declare every name: `{keyword} {name}`"
        )))
    }

    /// Reports that `name` is the wrong kind of thing for its place.
    pub(super) fn misplaced<T>(
        &mut self,
        name: &Name,
        span: Span,
        meaning: &Meaning,
        needed: &str,
    ) -> Option<T> {
        let mut error = Diagnostic::new(
            span,
            format!(
                "`{name}` is {}, but {needed} is needed here",
                meaning.describe()
            ),
        );
        if let Some((_, first)) = self.implicit.get(name).filter(|(_, first)| *first != span) {
            error = error.label(
                *first,
                "it is not declared, and this use decided how it is read",
            );
        }
        self.error(error)
    }

    pub(super) fn is_variable(&self, name: &Name) -> bool {
        self.frame
            .variables
            .get(name)
            .is_some_and(|binders| !binders.is_empty())
    }

    /// A whole expression, with the values of `--set` put in.
    pub fn term(&mut self, expr: &ast::Expr) -> Term {
        let term = self.expr(expr);
        self.settle(term, expr.span)
    }

    pub(super) fn settle(&mut self, term: Term, span: Span) -> Term {
        let settled = self.options.settings.apply(term);
        settled
            .map_or_else(|message| self.error(Diagnostic::new(span, message)), Some)
            .unwrap_or_else(placeholder)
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
    pub(super) fn claimed(&mut self, equation: &ast::Equation) -> Equation {
        Equation {
            left: self.subject(&equation.left),
            right: self.subject(&equation.right),
        }
    }

    /// Both sides.
    pub fn equation(&mut self, equation: &ast::Equation) -> Equation {
        Equation {
            left: self.term(&equation.left),
            right: self.term(&equation.right),
        }
    }

    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Term {
        self.nested(|this| this.form(expr))
            .unwrap_or_else(placeholder)
    }

    fn form(&mut self, expr: &ast::Expr) -> Option<Term> {
        Some(match expr.kind() {
            ExprKind::Skip => Term::skip(),
            ExprKind::Fail => Term::fail(),
            ExprKind::Name(name) => self.name(name, expr.span)?,
            ExprKind::Test(condition) => Term::test(&self.condition(condition)),
            ExprKind::Amp(e, f) => self.expr(e).amp(&self.expr(f)),
            ExprKind::Seq(e, f) => {
                let first = self.closed(e, "the left operand of `;`");
                let guards = if first.is_nullable() {
                    self.frame.unguarded_from
                } else {
                    self.frame.depth
                };
                let before = std::mem::replace(&mut self.frame.unguarded_from, guards);
                let rest = self.expr(f);
                self.frame.unguarded_from = before;
                first.seq(&rest)
            }
            ExprKind::Choice(e, weight, f) => {
                let (e, weight, f) = (self.expr(e), self.probability(weight), self.expr(f));
                e.choice(&weight.unwrap_or_else(Probability::certain), &f)
            }
            _ => self.derived_form(expr)?,
        })
    }

    /// Kept apart from [`Self::form`], whose stack frame should be small.
    #[inline(never)]
    fn derived_form(&mut self, expr: &ast::Expr) -> Option<Term> {
        let repeat = |term: Term, count| std::iter::repeat_n(term, count);
        Some(match expr.kind() {
            ExprKind::Plus(e, plus, f) => {
                let error = Diagnostic::new(*plus, "there is no plain `+` in this algebra");
                self.errors.push(
                    error.note("write `e & f` to do both, or `e +[w] f` to do `e` with probability w and else `f`"),
                );
                self.expr(e).amp(&self.expr(f))
            }
            ExprKind::Call(name, weights, exprs) => self.call(name, weights, exprs, expr.span)?,
            ExprKind::Copies(count, e) => Term::all(repeat(
                self.expr(e),
                self.count(count, "a number of copies")?,
            )),
            ExprKind::Power(e, count) => {
                let count = self.count(count, "an exponent");
                let base = if count > Some(1) {
                    self.closed(e, "the base of `^`")
                } else {
                    self.expr(e)
                };
                Term::sequence(repeat(base, count?))
            }
            ExprKind::Star(e) => {
                let body = self.closed(e, "the body of `*`");
                self.productive(body.star(), expr.span, None)?
            }
            ExprKind::If(c, e, f) => Term::branch(&self.condition(c), &self.expr(e), &self.expr(f)),
            ExprKind::While(c, e) => {
                let (condition, body) = (self.condition(c), self.closed(e, "the body of `while`"));
                self.productive(body.repeat_while(&condition), expr.span, None)?
            }
            ExprKind::Fix(x, body) => self.system(&[(x, body)], expr.span)?.component(0),
            ExprKind::Rec(equations, chosen) => {
                let system = self.system(
                    &equations
                        .iter()
                        .map(|(x, body)| (x, body))
                        .collect::<Vec<_>>(),
                    expr.span,
                );
                let Some(chosen) = chosen else {
                    return Some(system?.component(0));
                };
                let missing = || {
                    Diagnostic::new(
                        chosen.span,
                        format!("this system has no variable `{}`", chosen.value),
                    )
                };
                let index = equations
                    .iter()
                    .position(|(x, _)| x.value == chosen.value)
                    .or_else(|| self.error(missing()));
                system?.component(index?)
            }
            ExprKind::Mixture(branches) => self.mixture(branches, expr.span)?,
            ExprKind::All(exprs) => Term::all(
                exprs
                    .iter()
                    .map(|e| self.expr(e))
                    .collect::<Vec<_>>()
                    .into_iter(),
            ),
            _ => return None,
        })
    }

    fn name(&mut self, name: &Name, span: Span) -> Option<Term> {
        if let Some(&(level, index, at)) = self
            .frame
            .variables
            .get(name)
            .and_then(|binders| binders.last())
        {
            self.frame
                .unguarded
                .extend((level >= self.frame.unguarded_from).then_some((level, index, span)));
            self.mention(
                span,
                || format!("`{name}` is a fixpoint variable"),
                Some(self.here(at)),
            );
            return Some(Term::new(Node::Var(Var {
                binder: (self.frame.depth - 1 - level) as u32,
                index,
            })));
        }
        match self.lookup(name, span, Position::Expression)? {
            Meaning::Symbol(term) | Meaning::Abbreviation(term) => {
                Some(term.shifted(self.frame.depth as u32))
            }
            Meaning::Test => Some(Term::test(&Condition::new(Connective::Test(name.clone())))),
            Meaning::Macro(_) => self.call(
                &Ident {
                    value: name.clone(),
                    span,
                },
                &[],
                &[],
                span,
            ),
            other => self.misplaced(name, span, &other, "an expression"),
        }
    }

    /// An operand that something follows, in which no variable may be free.
    fn closed(&mut self, expr: &ast::Expr, role: &str) -> Term {
        let term = self.expr(expr);
        if term.is_closed() {
            return term;
        }
        let error = Diagnostic::new(expr.span, format!("{role} has a free fixpoint variable"));
        self.errors
            .push(error.note("a variable may come only last in a sequence, as in `a;x`: `a;x;b` would not be regular"));
        placeholder()
    }

    /// The system with these equations, if it is productive.
    pub(super) fn system(
        &mut self,
        equations: &[(&Ident, &ast::Expr)],
        span: Span,
    ) -> Option<System> {
        let (level, first_use) = (self.frame.depth, self.frame.unguarded.len());
        for ((x, _), index) in equations.iter().zip(0..) {
            let binders = self.frame.variables.entry(x.value.clone()).or_default();
            if let Some(&(_, _, first)) = binders.last().filter(|binder| binder.0 == level) {
                let error = Diagnostic::new(x.span, format!("`{}` has two equations", x.value));
                self.errors.push(error.label(first, "the first is here"));
            }
            binders.push((level, index, x.span));
        }
        self.frame.depth += 1;
        let system = System::new(equations.iter().map(|(_, body)| self.expr(body)).collect());
        self.frame.depth -= 1;
        for (x, _) in equations {
            self.frame.variables.get_mut(&x.value).and_then(Vec::pop);
        }
        let names: Vec<_> = equations.iter().map(|(x, _)| x.value.clone()).collect();
        let cycle = system.unproductive_cycle().unwrap_or_default();
        let hops = cycle
            .iter()
            .zip(cycle.iter().cycle().skip(1))
            .take(4)
            .filter_map(|(&from, &to)| {
                let within = equations.get(from as usize)?.1.span.range();
                let uses = &self.frame.unguarded[first_use..];
                uses.iter()
                    .find(|use_| {
                        (use_.0, use_.1) == (level, to) && within.contains(&(use_.2.start as usize))
                    })
                    .map(|use_| use_.2)
            });
        let hops = hops.collect();
        self.productive(system.component(0), span, Some((&names, hops)))?;
        self.notation.binders.entry(system.clone()).or_insert(names);
        Some(system)
    }

    fn productive(
        &mut self,
        fixpoint: Term,
        span: Span,
        variables: Option<(&[Name], Vec<Span>)>,
    ) -> Option<Term> {
        match fixpoint.node() {
            Node::Rec(system, _) if system.unproductive_cycle().is_some() => {
                let mut notation = self.notation.clone();
                notation.learn(&self.scope.layers.notation());
                self.error(productivity::explain(system, span, variables, &notation))
            }
            _ => Some(fixpoint),
        }
    }

    /// `expr` where there are no names but these, and no fixpoint variables.
    pub(super) fn expr_among(&mut self, names: Map<Name, Meaning>, expr: &ast::Expr) -> Term {
        let outer = std::mem::replace(
            &mut self.frame,
            Frame {
                closed: Some(names),
                ..Frame::default()
            },
        );
        let term = self.expr(expr);
        self.frame = outer;
        term
    }

    fn condition(&mut self, condition: &ast::Condition) -> Condition {
        let connective = self.nested(|this| match condition.kind() {
            ConditionKind::Constant(value) => Some(Connective::Constant(*value)),
            ConditionKind::Not(c) => Some(Connective::Not(this.condition(c))),
            ConditionKind::And(c, d) => Some(Connective::And(this.condition(c), this.condition(d))),
            ConditionKind::Or(c, d) => Some(Connective::Or(this.condition(c), this.condition(d))),
            ConditionKind::Test(name) => this.test(name, condition.span),
        });
        Condition::new(connective.unwrap_or(Connective::Constant(true)))
    }

    fn test(&mut self, name: &Name, span: Span) -> Option<Connective> {
        if self.is_variable(name) {
            return self.error(Diagnostic::new(
                span,
                format!("`{name}` is a fixpoint variable, but a test is needed here"),
            ));
        }
        match self.lookup(name, span, Position::Expression)? {
            Meaning::Test => Some(Connective::Test(name.clone())),
            Meaning::Abbreviation(ref term) if let Node::Test(condition) = term.node() => {
                Some(condition.connective().clone())
            }
            other => self.misplaced(name, span, &other, "a test"),
        }
    }

    /// Whether an argument named `name` is used as a condition.
    pub(super) fn is_used_as_test(&self, name: &Name) -> bool {
        self.tests.contains(name)
    }
}
