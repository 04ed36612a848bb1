//! What every front end wants: a theory, options, typed requests and answers, and edits to files.
//!
//! Nothing here does I/O. Files come in through [`Files`] and threads through [`Threads`], so a
//! session runs in a browser as it does in a terminal.

mod comparison;
pub mod edit;
mod error;
mod family;
mod finding;
mod goal;
pub mod illustration;
pub mod question;
pub mod reuse;
pub mod rewrite;
pub mod script;
mod shortening;
mod simplify;
mod standalone;
pub mod threads;
pub mod vocabulary;

use std::sync::Arc;

pub use comparison::{Comparison, Scope};
pub use error::SessionError;
pub use finding::{Checked, Detail, Finding, Support, Tally};
pub use goal::{Goal, Settled};
pub use simplify::Simplified;
pub use threads::Threads;

use self::question::{Answer, Question};
use crate::base::budget::Limits;
use crate::claim::Meaning;
use crate::syntax::parse::SyntaxError;
use crate::syntax::{Source, Span, ast};
use crate::theory::{File, Files, Item, Loader, Module, Options, Theory};

/// Something to have in scope from the start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prelude {
    /// The standard theory.
    Standard,
    /// The file at this path.
    File(String),
}

/// A theory, and the files that it has read. Every front end works through one.
///
/// A front end makes a session from its options, and puts the preludes in scope with [`Session::load`]. Then:
///
/// - for a file, [`Session::read`] gives its statements, and [`Finding::of`] checks each;
/// - for one equation, [`Session::prove`] gives a proof or a counterexample;
/// - for a question about an expression, [`Session::ask`] gives the answer;
/// - for a statement that is to stay in scope, as in the REPL, there is [`Session::take`].
pub struct Session<'a> {
    loader: Loader<'a>,
    /// What is in scope for every file and every request.
    pub theory: Theory,
}

impl<'a> Session<'a> {
    /// A session with nothing in scope, which reads imports from `files`.
    pub fn new(files: &'a dyn Files, options: Options) -> Self {
        let loader = Loader::new(files, options);
        let theory = Theory::new(loader.options.clone());
        Self { loader, theory }
    }

    /// Puts the declarations and lemmas of `preludes` in scope.
    pub fn load(&mut self, preludes: &[Prelude]) -> Result<(), SessionError> {
        for prelude in preludes {
            match prelude {
                Prelude::Standard => self.theory.import_standard(&mut self.loader),
                Prelude::File(path) => self
                    .theory
                    .import("", path, Span::default(), &mut self.loader)
                    .map_err(SessionError::Prelude)?,
            }
        }
        Ok(())
    }

    /// Puts the declarations and lemmas of `source` in scope, as if it were imported.
    pub fn load_text(&mut self, source: Source) -> Result<(), SessionError> {
        let module = self.loader.import_text(source);
        self.theory
            .add_module(&module, Span::default())
            .map_err(SessionError::Prelude)
    }

    /// Whether `options` give a value to a constant that is in scope.
    pub fn has_constant_set_by(&self, options: &Options) -> bool {
        let mut entries = options
            .settings
            .names()
            .filter_map(|name| self.theory.scope.names.get(name));
        entries.any(|entry| matches!(entry.value, Meaning::Constant(_)))
    }

    /// The limits on work and time, with the watch through which another thread can interrupt the session.
    pub fn limits(&self) -> &Limits {
        &self.theory.options.limits
    }

    /// Runs `job` with other options.
    pub fn under<T>(&mut self, options: Options, job: impl FnOnce(&Self) -> T) -> T {
        let own = std::mem::replace(&mut self.theory.options, options.into());
        let result = job(self);
        self.theory.options = own;
        result
    }

    /// Reads a file, which starts with what the session has in scope and adds nothing to it.
    /// Its claims are checked when a [`Finding`] is made of them.
    pub fn read(&mut self, file: File) -> Arc<Module> {
        self.loader.load(file, self.theory.clone())
    }

    /// Adds one statement to the theory.
    pub fn take(
        &mut self,
        source: &Arc<Source>,
        statement: Result<ast::Statement, SyntaxError>,
    ) -> Option<Item> {
        self.theory.take(source, statement, &mut self.loader)
    }

    /// Forgets the imported files, which may have changed.
    pub fn refresh(&mut self) {
        self.loader.refresh();
    }

    /// An error if a name was given a value, and nothing that has been read has that name.
    pub fn check_settings(&self) -> Result<(), SessionError> {
        let settings = &self.theory.options.settings;
        settings.check_used().map_err(SessionError::Settings)
    }

    /// Proves or refutes one equation.
    pub fn prove(&self, goal: &Goal, detail: Detail) -> Result<Settled, SessionError> {
        let claim = goal.read(&self.theory)?;
        self.check_settings()?;
        Settled::new(Checked::new(claim, detail), goal.expand)
    }

    /// Answers a question. Writing a large answer out is work too, so `show` runs under the same
    /// limits.
    pub fn ask<T: Send + 'static>(
        &self,
        question: &Question,
        show: impl Fn(&Answer) -> T + Send + Sync + 'static,
    ) -> Result<T, SessionError> {
        question.ask(&self.theory, show)
    }
}
