//! What a theorem rests on. A conclusion inherits all of it from its premises.

use std::sync::Arc;

use crate::term::{Equation, Term};

/// What a proof needs beyond the hypotheses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// Table 1, the rules for fixpoints, and the rules for tests.
    #[default]
    Axioms,
    /// Those, and at least one invariant.
    Invariant,
}

/// A rule that the paper does not have, since there every cycle passes an action, and there is no store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Silent,
    UniqueSilent,
    UnderFix,
    Never,
    Compile,
}

impl Extension {
    /// Each with its name.
    pub const TABLE: [(Self, &str); 5] = [
        (Self::Silent, "silent"),
        (Self::UniqueSilent, "unique_silent"),
        (Self::UnderFix, "under_fix"),
        (Self::Never, "never"),
        (Self::Compile, "compile"),
    ];
}

#[derive(Clone, Debug, Default)]
pub(super) struct Assumptions {
    pub hypotheses: Vec<Equation>,
    /// The loops that `unique` was used on under hypotheses. Each is assumed to make progress.
    pub loops: Vec<Term>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Support {
    pub grade: Grade,
    extensions: u8,
    /// Most theorems have none, and should be cheap to copy.
    assumptions: Option<Arc<Assumptions>>,
}

impl Support {
    pub fn hypotheses(&self) -> &[Equation] {
        self.assumptions.as_ref().map_or(&[], |all| &all.hypotheses)
    }

    pub fn loops(&self) -> &[Term] {
        self.assumptions.as_ref().map_or(&[], |all| &all.loops)
    }

    pub fn assumptions(&mut self) -> &mut Assumptions {
        Arc::make_mut(self.assumptions.get_or_insert_default())
    }

    pub fn uses(&self, extension: Extension) -> bool {
        self.extensions & 1 << extension as u8 != 0
    }

    pub fn note(&mut self, extension: Extension, is_used: bool) {
        self.extensions |= u8::from(is_used) << extension as u8;
    }

    pub fn inherit(&mut self, premise: &Self) {
        self.grade = self.grade.max(premise.grade);
        self.extensions |= premise.extensions;
        for hypothesis in premise.hypotheses() {
            if !self.hypotheses().contains(hypothesis) {
                self.assumptions().hypotheses.push(hypothesis.clone());
            }
        }
        for fixpoint in premise.loops() {
            if !self.loops().contains(fixpoint) {
                self.assumptions().loops.push(fixpoint.clone());
            }
        }
    }
}
