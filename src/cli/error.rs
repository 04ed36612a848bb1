//! Commands that cannot be carried out as they were given.

use crate::host::console::CommandError;

/// Why a command cannot be carried out as it was given.
#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error(
        "nothing to check: there is no `theorem`, `refute` or `measure` in any `.pkp` file there"
    )]
    NothingToCheck,
    #[error("there is no `.pkp` file there")]
    NoFile,
    #[error("`--set` cannot be used with a command that writes to the file")]
    SetWhileWriting,
    #[error("`--junit` and `--report` name the same file")]
    SameOutput,
}

impl From<UsageError> for CommandError {
    fn from(error: UsageError) -> Self {
        Self::Usage(error.into())
    }
}
