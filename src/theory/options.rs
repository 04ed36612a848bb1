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
    /// Make the proofs that are found short, since someone will read them.
    pub readable: bool,
    /// Look for no counterexample deeper than this.
    pub depth: Option<u32>,
    /// The precision of a `measure` that is not known exactly: with `n` digits, its bounds are at most 10^-`n` apart.
    pub digits: Option<u32>,
    /// The values that `--set` gives.
    pub settings: Arc<Settings>,
    /// The limits on work and time.
    pub limits: Limits,
    /// Report what each method did.
    pub explain: bool,
    /// Note what each name means, for an editor.
    pub mentions: bool,
}
