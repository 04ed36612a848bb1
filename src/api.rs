//! The library: typed values in, typed values out. It is kept small, because all of it is kept for
//! ever.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use crate::base::budget;
use crate::host::clock;
use crate::host::disk::{self, Disk};
use crate::report::data::Report;
use crate::session::{Detail, Finding, Goal, Session, SessionError};
use crate::syntax::Source;
use crate::theory::{self, File, parse_settings};

/// How [`check`] and [`prove_with`] work. The default allows everything and has no time limit.
#[derive(Clone, Debug, Default)]
pub struct Options {
    rules: theory::Options,
    load: Vec<String>,
    set: Vec<String>,
}

impl Options {
    /// Fails every step that is a search.
    #[must_use]
    pub fn no_search(mut self) -> Self {
        self.rules.no_search = true;
        self
    }

    /// Fails each claim that has a warning.
    #[must_use]
    pub fn deny_warnings(mut self) -> Self {
        self.rules.deny_warnings = true;
        self
    }

    /// Accepts no proof that needs an invariant.
    #[must_use]
    pub fn axioms_only(mut self) -> Self {
        self.rules.axioms_only = true;
        self
    }

    /// Gives up on a claim after this long.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.rules.limits.timeout = Some(clock::timeout(timeout));
        self
    }

    /// Allows so many times the usual work.
    #[must_use]
    pub fn effort(mut self, times: NonZeroU32) -> Self {
        self.rules.limits.effort = Some(times);
        self
    }

    /// Reports what each method did: see [`Report::attempts`].
    #[must_use]
    pub fn explain(mut self) -> Self {
        self.rules.explain = true;
        self
    }

    /// Looks for no counterexample deeper than this.
    #[must_use]
    pub fn depth(mut self, depth: u32) -> Self {
        self.rules.depth = Some(depth);
        self
    }

    /// Gives the bounds of a `measure` at most 10^-`digits` apart, up to 2,000 digits.
    #[must_use]
    pub fn digits(mut self, digits: u32) -> Self {
        self.rules.digits = Some(digits);
        self
    }

    /// Puts the declarations and lemmas of a file in scope. `std` is the standard theory.
    #[must_use]
    pub fn load(mut self, path: &str) -> Self {
        self.load.push(path.to_owned());
        self
    }

    /// Gives a value to a name, as `--set` does: `set("r", "1/3")`, `set("t", true)`.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl std::fmt::Display) -> Self {
        self.set.push(format!("{name}={value}"));
        self
    }

    fn session<'a>(&self, disk: &'a Disk, readable: bool) -> Result<Session<'a>, SessionError> {
        let settings = parse_settings(&self.set).map_err(SessionError::Settings)?;
        let options = theory::Options {
            settings: Arc::new(settings),
            readable,
            ..self.rules.clone()
        };
        let preludes = Vec::from_iter(self.load.iter().map(|name| disk::prelude(name)));
        let mut session = Session::new(disk, options);
        session.load(&preludes)?;
        Ok(session)
    }
}

/// Settles `e1 = e2`, which may be followed by `given …` and `by …`.
pub fn prove(equation: &str) -> Report {
    prove_with(equation, &Options::default())
}

/// Settles an equation as [`prove`] does, under `options`.
///
/// ```
/// let options = pka::Options::default().set("r", "1/3");
/// let report = pka::prove_with("a +[r] b = a +[1/2] b", &options);
/// let found = report.counterexample().unwrap();
/// assert_eq!((found.depth, found.right.to_f64()), (1, 0.5));
/// ```
pub fn prove_with(equation: &str, options: &Options) -> Report {
    let goal = Goal {
        equation,
        ..Goal::default()
    };
    let settle = || {
        let disk = Disk::default();
        let session = options.session(&disk, true)?;
        let settled = session.prove(&goal, Detail::Verdict)?;
        Ok(Report::of_goal(&settled, None))
    };
    budget::on_deep_stack(settle).unwrap_or_else(|error| Report::of_session_error(&error))
}

/// Checks the statements in `text`, in order. Its imports are relative to the current folder.
/// Options that are wrong give one report, with that error.
pub fn check(text: &str, options: &Options) -> Vec<Report> {
    let check_all = || {
        let disk = Disk::default();
        let mut session = options.session(&disk, false)?;
        let module = session.read(File {
            identity: String::new(),
            source: Source::new("input", text),
        });
        if module.claims().count() == module.items.len() {
            session.check_settings()?;
        }
        let report = |item| Report::of(&Finding::of(item, Detail::Verdict));
        Ok(module.items.iter().map(report).collect())
    };
    budget::on_deep_stack(check_all).unwrap_or_else(|error| vec![Report::of_session_error(&error)])
}
