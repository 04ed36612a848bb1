//! The `pka` command.

pub mod args;
mod check;
pub mod console;
pub mod files;
pub mod prove;
pub mod question;
mod rewrite;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::sync::Arc;

use clap::{ColorChoice, CommandFactory, Parser};

use self::args::{Cli, Command, Common, Rules};
use self::console::{CommandError, Console};
use self::files::Disk;
use crate::base::budget::{self, Limits};
use crate::report::text::Paint;
use crate::syntax::Span;
use crate::theory::{Loader, Options, Settings, Status, Theory};

impl Common {
    /// The options that these flags and `rules` ask for.
    pub fn options(&self, rules: &Rules) -> Result<Options, String> {
        let (settings, limits) = (
            Arc::new(Settings::parse(&self.set)?),
            Limits {
                timeout: self.timeout,
                ..Limits::default()
            },
        );
        Ok(Options {
            no_search: rules.no_search,
            axioms_only: rules.axioms_only,
            depth: rules.depth,
            settings,
            limits,
            ..Options::default()
        })
    }

    /// A theory that has imported what `--load` names.
    pub fn theory(&self, loader: &mut Loader) -> Result<Theory, String> {
        let mut theory = Theory::new(loader.options.clone());
        for path in &self.load {
            if path == "std" && !std::path::Path::new(path).is_file() {
                theory.import_standard(loader);
            } else {
                theory
                    .import("", path, Span::default(), loader)
                    .map_err(|error| error.full_message())?;
            }
        }
        Ok(theory)
    }
}

/// Lets `--color` stand alone, as well as take a value.
fn with_color_value(mut args: Vec<OsString>) -> Vec<OsString> {
    for index in 0..args.len() {
        if args[index] == "--color"
            && args.get(index + 1).is_none_or(|next| {
                ["auto", "always", "never"]
                    .iter()
                    .all(|value| next != value)
            })
        {
            args[index] = "--color=always".into();
        }
    }
    args
}

/// Runs the command in `args`, which start with the name of the program. `own_streams` says whether the console is
/// the process's own.
pub fn run(args: Vec<OsString>, mut console: Console, own_streams: bool) -> u8 {
    let cli = match Cli::try_parse_from(with_color_value(args)) {
        Ok(cli) => cli,
        Err(error) => {
            if error.use_stderr() {
                console.warn(&error.to_string())
            } else {
                console.print(&error.to_string())
            }
            return console
                .finish(if error.use_stderr() {
                    Status::BadInput
                } else {
                    Status::Holds
                })
                .code();
        }
    };
    let capable = own_streams
        && std::io::stderr().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let wanted = capable
        && std::io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    console.paint = Paint(
        cli.common.color == ColorChoice::Always
            || (cli.common.color == ColorChoice::Auto && wanted),
    );
    (console.json, console.shows_progress) = (cli.common.json, capable);
    let status = budget::on_deep_stack(|| dispatch(cli, &mut console))
        .unwrap_or_else(|error| console.complain(error));
    console.finish(status).code()
}

fn dispatch(Cli { command, common }: Cli, console: &mut Console) -> Result<Status, CommandError> {
    let theory = |options| common.theory(&mut Loader::new(&Disk, options));
    match command {
        None => crate::repl::run(&common, console),
        Some(Command::Prove(prove)) => {
            let theory = theory(Options {
                readable: true,
                ..common.options(&prove.rules)?
            })?;
            prove::run(&prove, &theory, console).map(|claim| claim.status(&claim.outcome()))
        }
        Some(Command::Check(check)) => check::run(&check, &common, console),
        Some(Command::Question(question)) => question::run(
            &question,
            &theory(common.options(&Rules::default())?)?,
            console,
        ),
        Some(Command::Record { paths, axioms_only }) => {
            rewrite::record(&paths, axioms_only, &common, console)
        }
        Some(Command::Fmt { paths, check }) => rewrite::fmt(&paths, check, &common, console),
        Some(Command::Lsp { .. }) => Ok(crate::lsp::run(common.options(&Rules::default())?)),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pka", &mut script);
            console.print(&String::from_utf8_lossy(&script));
            Ok(Status::Holds)
        }
    }
}
