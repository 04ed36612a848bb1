//! What reading a file gives: its claims and its errors.

use std::sync::Arc;

use super::claim::Claim;
use crate::base::Name;
use crate::check::Status;
use crate::claim::{Identity, Kind, Location, Mention, Scope};
use crate::syntax::{Diagnostic, Source, Span};

/// A statement that could not be taken in.
#[derive(Clone)]
pub struct InputError {
    pub source: Arc<Source>,
    pub span: Span,
    pub errors: Vec<Diagnostic>,
    /// Its name and kind, if it was meant as a claim.
    pub claim: Option<(Name, Kind)>,
}

impl InputError {
    /// Bad input; or undecided, if time ran out or the only fault lies in an earlier statement.
    pub fn status(&self) -> Status {
        if self.errors.iter().all(|error| error.timed_out) {
            Status::Undecided
        } else {
            Status::BadInput
        }
    }

    /// The line that it starts on.
    pub fn line(&self) -> usize {
        self.source.line(self.span.start)
    }

    /// All the errors as plain text.
    pub fn message(&self) -> String {
        match self.errors.as_slice() {
            [] => "not checked: it uses a statement that could not be read".to_owned(),
            errors => errors
                .iter()
                .map(Diagnostic::full_message)
                .collect::<Vec<_>>()
                .join("\n"),
        }
    }
}

/// A statement that has something to report.
#[derive(Clone)]
pub enum Item {
    Claim(Arc<Claim>),
    Error(InputError),
}

impl Item {
    /// The line that it starts on.
    pub fn line(&self) -> usize {
        match self {
            Self::Claim(claim) => claim.line(),
            Self::Error(error) => error.line(),
        }
    }

    /// Its name, if it is a claim or was meant as one.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Claim(claim) => Some(&claim.name),
            Self::Error(error) => error.claim.as_ref().map(|claim| &claim.0),
        }
    }

    /// How it has fared. A claim is checked if it has not been.
    pub fn status(&self) -> Status {
        match self {
            Self::Claim(claim) => claim.status(&claim.outcome()),
            Self::Error(error) => error.status(),
        }
    }
}

/// The first error of a file, or of the import that is to blame for it.
#[derive(Clone)]
pub struct RootError {
    pub place: Location,
    pub message: String,
}

impl std::fmt::Display for RootError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Location { source, span } = &self.place;
        write!(
            f,
            "{}:{}: {}",
            source.name,
            source.line(span.start),
            self.message
        )
    }
}

/// A file whose statements have all been read. Its claims are checked when they are asked for.
pub struct Module {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    pub scope: Scope,
    pub mentions: Vec<Mention>,
    pub(super) identity: Identity,
    pub(super) first_error: Option<RootError>,
}

impl Module {
    /// The statements that were read as claims, in order.
    pub fn claims(&self) -> impl Iterator<Item = &Arc<Claim>> {
        self.items.iter().filter_map(|item| {
            if let Item::Claim(claim) = item {
                Some(claim)
            } else {
                None
            }
        })
    }
}
