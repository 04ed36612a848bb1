//! Runs programs with variables as they are read, so that a run with no meaning is an error in the input.

use super::error::ExpandError;
use super::error::runs::describe_run_error;
use super::expander::Expander;
use super::sightings::SeenStatement;
use crate::base::budget;
use crate::claim::Measured;
use crate::compile::{self, CompileError, Compiled, Ends};
use crate::semantics::Graph;
use crate::syntax::{Diagnostic, Span, ast};
use crate::term::{Command, Equation, Features, Node, Symbols, Term};

impl Expander<'_> {
    /// Runs the compiler with a budget of its own. Its errors are about the terms that are written at `spans`.
    fn compiling<T>(
        &mut self,
        spans: &[Span],
        job: impl FnOnce() -> Result<T, CompileError>,
    ) -> Option<T> {
        // A stand-in for a part with an error would only cause more errors.
        if !self.made.is_faultless() {
            return None;
        }
        let whole = spans.iter().copied().reduce(Span::to)?;
        match budget::run(&self.context.limits, job) {
            Ok(Ok(result)) => Some(result),
            Ok(Err(error)) => {
                let span = match &error {
                    CompileError::Run(_, path) => spans[path.side],
                    _ => whole,
                };
                let diagnostic = describe_run_error(&error, span, &self.full_notation());
                self.report(diagnostic)
            }
            Err(stop) => self.report(Diagnostic::stopped(whole, &stop)),
        }
    }

    /// Checks that every run of both sides has a meaning, from every store.
    pub(super) fn check_runs(&mut self, equation: &Equation, spans: [Span; 2]) {
        if equation.has(Features::STORE) {
            self.compiling(&spans, || Compiled::new(equation));
        }
    }

    /// `program`, which is written at `span`, after it has got the values that `--set` gives to its variables.
    fn with_settings(&mut self, program: &Term, span: Span) -> Term {
        let mut assignment = Vec::new();
        for variable in Symbols::of([program])
            .variables
            .iter()
            .filter(|it| !it.is_local())
        {
            match self.context.settings.assignment(variable) {
                Ok(pairs) => assignment.extend(pairs),
                Err(error) => self.made.errors.push(ExpandError::Settings(error).at(span)),
            }
        }
        if assignment.is_empty() {
            return program.clone();
        }
        Term::new(Node::Store(Command::Assign(assignment))).seq(program)
    }

    /// The program of a question, with its parameters and its variables spelt apart.
    fn program(&mut self, expr: &ast::Expr) -> Term {
        let term = self.subject(expr);
        self.made.sightings.statements.push(SeenStatement {
            equation: Equation::new(&term, &term),
            given: Vec::new(),
            from: None,
            span: expr.span,
        });
        self.respelling(&Symbols::of([&term])).term(&term)
    }

    /// Reads a program that a number is asked of, and compiles it if it has variables.
    pub fn measured(&mut self, expr: &ast::Expr) -> Measured {
        let term = self.program(expr);
        self.compiled(term, expr.span)
    }

    /// `term` as a program to ask a number of. It is compiled here, so that its errors are those of the input at
    /// `span`.
    pub(super) fn compiled(&mut self, term: Term, span: Span) -> Measured {
        if !term.has(Features::STORE) {
            return Measured {
                term,
                compiled: None,
            };
        }
        let term = self.with_settings(&term, span);
        let compiled = self.compiling(&[span], || {
            Ok(Graph::compiled(&compile::graph_of(&term)?).into())
        });
        Measured { term, compiled }
    }

    /// Reads the program of a question that asks no number, as a term with no variables. See [`compile::term_of`].
    pub fn plain(&mut self, expr: &ast::Expr, only_decided: bool) -> (Term, Option<Ends>) {
        let term = self.program(expr);
        if !term.has(Features::STORE) {
            return (term, None);
        }
        let term = self.with_settings(&term, expr.span);
        match self.compiling(&[expr.span], || compile::term_of(&term, only_decided)) {
            Some((plain, ends @ Ends::Marked(_))) => (plain, Some(ends)),
            Some((plain, Ends::Always(_))) => (plain, None),
            None => (Term::fail(), None),
        }
    }
}
