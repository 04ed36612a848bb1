//! `pka lsp`: the language server.

mod client;
mod diagnostics;
mod document;
mod imports;
mod inbox;
mod position;
mod requests;
mod server;
mod transport;

use std::path::Path;

use self::document::Setup;
use self::server::Server;
use crate::check::Status;
use crate::host::args::{Audience, Common, Rules};
use crate::host::console::CommandError;
use crate::host::disk::{Disk, canonical};
use crate::session::Prelude;

/// Serves one editor, until it says to exit or goes away.
pub fn run(common: &Common) -> Result<Status, CommandError> {
    let disk = Disk::default();
    let session = common.session(&disk, &Rules::default(), Audience::Reader)?;
    let mut options = (*session.theory.options).clone();
    options.mentions = true;
    let mut preludes = common.preludes();
    for prelude in &mut preludes {
        // Go to definition needs the whole path.
        if let Prelude::File(path) = prelude {
            *path = canonical(Path::new(path)).display().to_string();
        }
    }
    let messages = transport::incoming().map_err(|error| CommandError::Usage(error.into()))?;
    Ok(Server::new(Setup { options, preludes }, messages).serve())
}
