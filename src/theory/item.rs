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
    /// The text that the statement is in.
    pub source: Arc<Source>,
    /// The span of the whole statement.
    pub span: Span,
    /// What is wrong. It is empty if the only fault lies in a declaration that the statement uses.
    pub errors: Vec<Diagnostic>,
    /// The name and the kind of the statement, if it was meant as a claim.
    pub claim: Option<(Name, Kind)>,
}

impl InputError {
    /// How the statement counts: as bad input, or as undecided if time ran out or the only fault lies in an earlier
    /// statement.
    pub fn status(&self) -> Status {
        if self.errors.iter().all(|error| error.timed_out) {
            Status::Undecided
        } else {
            Status::BadInput
        }
    }

    /// The line that the statement starts on.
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
    /// The line that the statement starts on.
    pub fn line(&self) -> usize {
        match self {
            Self::Claim(claim) => claim.line(),
            Self::Error(error) => error.line(),
        }
    }

    /// The name of the statement, if it is a claim or was meant as one.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Claim(claim) => Some(&claim.name),
            Self::Error(error) => error.claim.as_ref().map(|claim| &claim.0),
        }
    }

    /// How the statement has fared. This checks a claim that has not been checked.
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
    /// Where the error is.
    pub place: Location,
    /// The first line of what the error says.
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
    /// The text of the file.
    pub source: Arc<Source>,
    /// The claims and the statements with errors, in the order of the text.
    pub items: Vec<Item>,
    /// The scope at the end of the file, which is what an import brings.
    pub scope: Scope,
    /// What each name in the file means, if the options ask for that.
    pub mentions: Vec<Mention>,
    /// The identity of the file, whatever path led to it.
    pub(super) identity: Identity,
    /// The first error in the file or in its imports.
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
