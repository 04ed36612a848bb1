//! Runs programs with variables as they are read, so that a run with no meaning is an error in the input.

use std::sync::Arc;

use super::elaborate::Elaborator;
use super::run_errors::describe;
use crate::base::budget;
use crate::compile::{self, CompileError, Compiled, Ends};
use crate::semantics::Graph;
use crate::syntax::{Diagnostic, Span, ast};
use crate::term::{Command, Equation, Features, Node, Symbols, Target, Term, Variable};

impl Elaborator<'_> {
    /// Runs the compiler with a budget of its own. Its errors are about the terms that are written at `spans`.
    fn compiling<T>(
        &mut self,
        spans: &[Span],
        job: impl FnOnce() -> Result<T, CompileError>,
    ) -> Option<T> {
        // A stand-in for a part with an error would only cause more errors.
        if !self.is_sound() {
            return None;
        }
        let whole = spans.iter().copied().reduce(Span::to)?;
        match budget::run(&self.options.limits, job) {
            Ok(Ok(result)) => Some(result),
            Ok(Err(error)) => {
                let span = match &error {
                    CompileError::Run(_, path) => spans[path.side],
                    _ => whole,
                };
                let diagnostic = describe(&error, span, &self.full_notation());
                self.error(diagnostic)
            }
            Err(stop) => self.error(Diagnostic::stopped(whole, &stop)),
        }
    }

    /// Checks that every run of both sides has a meaning, from every store.
    pub(super) fn check_runs(&mut self, equation: &Equation, spans: [Span; 2]) {
        if equation.has(Features::STORE) {
            self.compiling(&spans, || Compiled::new(equation));
        }
    }

    /// `program` after it has got the values that `--set` gives to its variables.
    fn with_settings(&self, program: &Term) -> Term {
        let setting = |variable: Variable| {
            let value = self.options.settings.value(&variable.name)?;
            Some((
                Target {
                    variable,
                    indices: Vec::new(),
                },
                value,
            ))
        };
        let free = Symbols::of([program])
            .variables
            .into_iter()
            .filter(|variable| !variable.is_local);
        let assignment: Vec<_> = free.filter_map(setting).collect();
        if assignment.is_empty() {
            return program.clone();
        }
        Term::new(Node::Store(Command::Assign(assignment))).seq(program)
    }

    /// A program that a number is asked of. It is compiled now, so that its errors are those of the input.
    pub(super) fn measured(&mut self, expr: &ast::Expr) -> Measured {
        let term = self.subject(expr);
        if !term.has(Features::STORE) {
            return Measured { term, graph: None };
        }
        let term = self.with_settings(&term);
        let graph = self.compiling(&[expr.span], || {
            Ok(Graph::compiled(&compile::graph_of(&term)?).into())
        });
        Measured { term, graph }
    }

    /// The program of any other question as a plain term. See [`compile::term_of`].
    pub(super) fn plain(&mut self, expr: &ast::Expr, only_decided: bool) -> (Term, Option<Ends>) {
        let term = self.subject(expr);
        if !term.has(Features::STORE) {
            return (term, None);
        }
        let term = self.with_settings(&term);
        match self.compiling(&[expr.span], || compile::term_of(&term, only_decided)) {
            Some((plain, ends @ Ends::Marked(_))) => (plain, Some(ends)),
            Some((plain, Ends::Always(_))) => (plain, None),
            None => (Term::fail(), None),
        }
    }
}

/// A program that a number is asked of.
pub struct Measured {
    pub term: Term,
    /// Its graph, if it has variables.
    graph: Option<Arc<Graph>>,
}

impl Measured {
    /// Its graph.
    pub fn graph(&self) -> Arc<Graph> {
        self.graph
            .clone()
            .unwrap_or_else(|| Graph::of(&self.term).into())
    }
}

impl PartialEq for Measured {
    fn eq(&self, other: &Self) -> bool {
        self.term == other.term
    }
}
