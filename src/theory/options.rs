//! What the user can ask of a check.

use std::sync::Arc;

use crate::base::budget::Limits;
use crate::elaborate::Settings;

/// How claims are checked.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Fail every step that is a search.
    pub no_search: bool,
    /// Accept no proof that needs an invariant.
    pub axioms_only: bool,
    /// Fail a claim that has a warning.
    pub deny_warnings: bool,
    /// Someone will read the proofs that are found.
    pub readable: bool,
    /// Look for no counterexample deeper than this.
    pub depth: Option<u32>,
    /// A `measure` shows bounds at most 10 to the minus this apart.
    pub digits: Option<u32>,
    pub settings: Arc<Settings>,
    pub limits: Limits,
    /// Report what each method did.
    pub explain: bool,
    /// Note what each name means, for an editor.
    pub mentions: bool,
}
