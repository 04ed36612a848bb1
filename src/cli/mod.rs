//! The commands that run once and exit.

pub mod args;
mod check;
mod error;
mod rewrite;

use clap::CommandFactory;

use self::args::{Cli, Command};
use crate::check::Status;
use crate::host::args::{Audience, Common, Rules, with_repeatable};
use crate::host::console::{CommandError, Console};
use crate::host::disk::Disk;
use crate::host::requests;

/// Carries out one command.
pub fn run(
    command: Command,
    common: &Common,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let disk = Disk::default();
    match command {
        Command::Simplify(simplify) => {
            let audience = if simplify.proof {
                Audience::Reader
            } else {
                Audience::Kernel
            };
            let session = common.session(&disk, &Rules::default(), audience)?;
            requests::simplify(&simplify, &session, console)
        }
        Command::Prove(prove) => {
            let session = common.session(&disk, &prove.rules, Audience::Reader)?;
            Ok(requests::prove(&prove, &session, &disk, console)?.status())
        }
        Command::Check(check) => check::run(&check, common, console),
        Command::Question(question) => {
            let session = common.session(&disk, &Rules::default(), Audience::Kernel)?;
            requests::ask(question, &session, &disk, console)
        }
        Command::Record { paths, axioms_only } => {
            rewrite::record(&paths, axioms_only, common, console)
        }
        Command::Fmt { paths, check } => rewrite::fmt(&paths, check, common, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            let mut root = with_repeatable(Cli::command());
            clap_complete::generate(shell, &mut root, "pka", &mut script);
            console.print_exactly(&String::from_utf8_lossy(&script));
            Ok(Status::Holds)
        }
    }
}
