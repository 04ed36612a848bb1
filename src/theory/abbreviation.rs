//! `let` and `system`: defining them, and expanding a `let` with arguments at each use.

use std::sync::Arc;

use super::elaborate::{Elaborator, Frame, Position, Trial};
use super::meaning::{Macro, Meaning};
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::syntax::ast::{self, Each, Ident, ValueKind};
use crate::syntax::{Diagnostic, Span, nearest};
use crate::term::{Condition, Connective, Features, Form, Node, Symbols, Term, Value};

impl Elaborator<'_> {
    /// `name[values](exprs)`: a `let` with arguments, an indexed action, a cell of an array, or `uniform`.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        name: &Ident,
        values: &[ast::Value],
        exprs: &[Each<ast::Expr>],
        span: Span,
    ) -> Option<Term> {
        let is_defined = matches!(
            self.declared(&name.value),
            Some(Meaning::Macro(_) | Meaning::Broken)
        );
        if &*name.value == "uniform" && values.is_empty() && !is_defined {
            return self.uniform(exprs, span);
        }
        let meaning = self.lookup(&name.value, name.span, Position::Expression);
        match &meaning {
            Some(meaning) if exprs.is_empty() && meaning.target().is_some() => {
                return self.as_test(name, meaning, values);
            }
            Some(meaning)
                if exprs.is_empty()
                    && let Some(action) = meaning.action() =>
            {
                return self.indexed_action(action, values);
            }
            Some(Meaning::Constant(_) | Meaning::Argument(_))
                if let ([], [only]) = (values, exprs)
                    && only.loops.is_empty() =>
            {
                return self.named_copies(name, &only.item);
            }
            _ => {}
        }
        let values: Vec<_> = values.iter().map(|value| self.argument(value)).collect();
        let exprs = self.exprs(exprs);
        let Meaning::Macro(definition) = meaning? else {
            return self.takes_no_arguments(name);
        };
        let (values, exprs): (Vec<_>, _) = (values.into_iter().collect::<Option<_>>()?, exprs?);
        let written = &definition.definition;
        if (values.len(), exprs.len()) != (written.weights.len(), written.exprs.len()) {
            let message = format!(
                "wrong number of arguments: this is used as `{}`",
                usage(written)
            );
            return self.error(Diagnostic::new(span, message));
        }
        let key = (Arc::as_ptr(&definition).addr(), values, exprs);
        if let Some(term) = self.expansions.get(&key) {
            return Some(term.clone());
        }
        let term = self.expand(&definition, &key.1, &key.2, span)?;
        self.expansions.insert(key, term.clone());
        Some(term)
    }

    /// `n(e)`, where `n` names a number.
    fn named_copies(&mut self, name: &Ident, e: &ast::Expr) -> Option<Term> {
        let Span { start, end } = name.span;
        let count = ast::Value::new(start, ValueKind::Name(name.value.clone()), end);
        let term = self.expr(e);
        let copies = self.count(&count, "a number of copies")?;
        Some(Term::all(std::iter::repeat_n(term, copies)))
    }

    /// An argument in brackets: any value, or a whole array.
    fn argument(&mut self, written: &ast::Value) -> Option<Value> {
        if let ValueKind::Name(name) = written.kind()
            && self
                .declared(name)
                .is_some_and(|meaning| meaning.target().is_some())
        {
            let target = self.lookup(name, written.span, Position::Value)?.target()?;
            return Some(Value::new(Form::Read(target)));
        }
        self.value(written, Position::Weight)
    }

    fn takes_no_arguments<T>(&mut self, name: &Ident) -> Option<T> {
        let names = self.scope.names.iter();
        let macros = names.filter(|(_, entry)| matches!(entry.value, Meaning::Macro(_)));
        let hint = nearest(
            &name.value,
            macros.map(|(name, _)| &**name).chain(["uniform"]),
        )
        .unwrap_or_else(|| "for a sequence, write `;` before the `(`".into());
        let error = Diagnostic::new(name.span, format!("`{}` takes no arguments", name.value));
        self.error(error.note(hint))
    }

    /// The body of an abbreviation for these arguments. Its text may be in another file, so errors point at the use.
    fn expand(
        &mut self,
        abbreviation: &Macro,
        values: &[Value],
        exprs: &[Term],
        span: Span,
    ) -> Option<Term> {
        let earlier = self.errors.len();
        let outer = std::mem::replace(&mut self.frame, frame_for(abbreviation, values, exprs));
        let term = self.expr(&abbreviation.definition.body);
        self.frame = outer;
        let Some(error) = self.errors.drain(earlier..).next() else {
            return Some(term);
        };
        self.failed_inside
            .push(abbreviation.definition.name.value.clone());
        if self.frame.closed.is_some() {
            return self.error(error);
        }
        let names = self.failed_inside.drain(..).rev();
        let names: String = names.map(|name| format!("`{name}`, ")).collect();
        let message = format!("with these arguments to {names}{}", error.message);
        self.error(Diagnostic::new(span, message).notes(error.notes))
    }

    /// The names that a `let` or a `system` defines.
    pub(super) fn definition(&mut self, definition: &ast::Definition) -> Vec<(Ident, Meaning)> {
        let errors = self.errors.len();
        let mut defined = match definition {
            ast::Definition::Let(written) => {
                vec![(written.name.clone(), self.abbreviation(written))]
            }
            ast::Definition::System(equations) => self.named_system(equations),
        };
        if self.errors.len() > errors || self.tainted {
            for (_, meaning) in &mut defined {
                *meaning = Meaning::Broken;
            }
        }
        defined
    }

    fn named_system(&mut self, equations: &[(Ident, ast::Expr)]) -> Vec<(Ident, Meaning)> {
        let spans = equations.iter().map(|(x, body)| x.span.to(body.span));
        let span = spans.reduce(Span::to).unwrap_or_default();
        let equations: Vec<_> = equations.iter().map(|(x, body)| (x, body)).collect();
        let first = self
            .system(&equations, span)
            .map(|system| self.settle(system.component(0), span));
        let meaning = |index| match first.as_ref().map(Term::node) {
            Some(Node::Rec(system, _)) => Meaning::Abbreviation(system.component(index)),
            _ => Meaning::Broken,
        };
        let names = equations.iter().map(|(name, _)| (*name).clone());
        names.zip((0..).map(meaning)).collect()
    }

    /// A `let`. One with arguments is tried on stand-ins, so that its errors show at once and its names are fixed.
    fn abbreviation(&mut self, written: &Arc<ast::Let>) -> Meaning {
        if written.weights.is_empty() && written.exprs.is_empty() {
            return Meaning::Abbreviation(self.term(&written.body));
        }
        self.check_distinct(written);
        let outer = self.locals.clone();
        self.trial = Some(Trial::default());
        for Ident { value: name, span } in &written.weights {
            let meaning = Meaning::Argument(self.stand_in());
            self.locals.insert(name.clone(), (meaning, *span));
        }
        for Ident { value: name, span } in &written.exprs {
            self.locals
                .insert(name.clone(), (self.stand_in_expr(name), *span));
        }
        self.expr(&written.body);
        self.locals = outer;
        // What was expanded in the trial may have been left unchecked.
        self.expansions.clear();
        Meaning::Macro(Arc::new(Macro {
            definition: written.clone(),
            captured: self.trial.take().unwrap_or_default().captured,
        }))
    }

    fn stand_in_expr(&self, name: &Name) -> Meaning {
        if self.is_used_as_test(name) {
            let test = Condition::new(Connective::Test(name.clone()));
            return Meaning::Abbreviation(Term::test(&test));
        }
        Meaning::Symbol(Term::new(Node::Expr {
            name: name.clone(),
            productive: true,
        }))
    }

    fn check_distinct(&mut self, written: &ast::Let) {
        let mut seen = Map::default();
        for Ident { value: name, span } in written.weights.iter().chain(&written.exprs) {
            if let Some(first) = seen.insert(name, *span) {
                let error = Diagnostic::new(*span, format!("two arguments are named `{name}`"));
                self.errors.push(error.label(first, "the first"));
            }
        }
    }
}

/// The frame in which the body of an abbreviation is read.
fn frame_for(
    Macro {
        definition,
        captured,
    }: &Macro,
    values: &[Value],
    exprs: &[Term],
) -> Frame {
    spend(10 * captured.len() as u64);
    let mut names = captured.clone();
    let mut symbols = Symbols::of(exprs.iter().filter(|expr| expr.has(Features::STORE)));
    for (name, value) in definition.weights.iter().zip(values) {
        names.insert(name.value.clone(), Meaning::Argument(value.clone()));
        symbols.add_value(value);
    }
    for (name, expr) in definition.exprs.iter().zip(exprs) {
        names.insert(name.value.clone(), Meaning::Abbreviation(expr.clone()));
    }
    Frame {
        closed: Some(names),
        foreign: symbols
            .variables
            .iter()
            .map(|variable| variable.name.clone())
            .collect(),
        ..Frame::default()
    }
}

/// `name[w](e, f)`
fn usage(written: &ast::Let) -> String {
    let mut text = written.name.value.to_string();
    for (names, open, close) in [(&written.weights, '[', ']'), (&written.exprs, '(', ')')] {
        let names: Vec<_> = names.iter().map(|name| &*name.value).collect();
        if !names.is_empty() {
            text += &format!("{open}{}{close}", names.join(", "));
        }
    }
    text
}
