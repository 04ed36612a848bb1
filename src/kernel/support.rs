//! What a theorem rests on. A conclusion inherits all of it from its premises.

use std::sync::Arc;

use crate::term::{Equation, Term};

/// What a proof needs beyond the hypotheses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// Table 1, the rules for fixpoints, and the rules for tests.
    #[default]
    Axioms,
    /// The rules of the grade `Axioms`, and at least one invariant or bisimulation.
    Invariant,
}

/// A rule that the paper does not have, since there every cycle passes an action, and there is no store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    /// A loop is replaced by where it leaves its silent cycles.
    Silent,
    /// `unique` is used on a system with a silent cycle.
    UniqueSilent,
    /// Equal bodies give equal fixpoints, where `unfold` and `unique` do not show it.
    UnderFix,
    /// `e = e;!c` follows from `e;c = fail`.
    Never,
    /// An equation with variables follows from the plain equation that it compiles to.
    Compile,
}

impl Extension {
    /// Each extension with the name that reports use.
    pub const TABLE: [(Self, &str); 5] = [
        (Self::Silent, "silent"),
        (Self::UniqueSilent, "unique_silent"),
        (Self::UnderFix, "under_fix"),
        (Self::Never, "never"),
        (Self::Compile, "compile"),
    ];
}

/// What a theorem takes for granted.
#[derive(Clone, Debug, Default)]
pub(super) struct Assumptions {
    /// The equations that are assumed, and not yet discharged.
    pub hypotheses: Vec<Equation>,
    /// The loops that `unique` was used on under hypotheses. Each is assumed to make progress.
    pub loops: Vec<Term>,
}

/// All that a theorem rests on: its grade, the extensions that it uses, and its assumptions.
#[derive(Clone, Debug, Default)]
pub(super) struct Support {
    /// The highest grade of any rule in the proof.
    pub grade: Grade,
    /// One bit for each [`Extension`] that the proof uses.
    extensions: u8,
    /// The assumptions, behind a pointer: most theorems have none, and should be cheap to copy.
    assumptions: Option<Arc<Assumptions>>,
}

impl Support {
    /// The equations that are assumed.
    pub fn hypotheses(&self) -> &[Equation] {
        self.assumptions.as_ref().map_or(&[], |all| &all.hypotheses)
    }

    /// The loops that are assumed to make progress.
    pub fn loops(&self) -> &[Term] {
        self.assumptions.as_ref().map_or(&[], |all| &all.loops)
    }

    /// The assumptions, to be changed. They are copied first if another theorem shares them.
    pub fn assumptions(&mut self) -> &mut Assumptions {
        Arc::make_mut(self.assumptions.get_or_insert_default())
    }

    /// Whether the proof uses `extension`.
    pub fn uses(&self, extension: Extension) -> bool {
        self.extensions & 1 << extension as u8 != 0
    }

    /// Records that the proof uses `extension`, if `is_used`. It never takes one away.
    pub fn note(&mut self, extension: Extension, is_used: bool) {
        self.extensions |= u8::from(is_used) << extension as u8;
    }

    /// Adds all that `premise` rests on.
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
