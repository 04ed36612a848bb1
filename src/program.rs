//! The `pka` program: reads the command line, and starts the front end that it asks for.

use std::ffi::OsString;
use std::process::ExitCode;

use crate::base::budget;
use crate::check::Status;
use crate::cli::args::Program;
use crate::host::console::Console;
use crate::{cli, lsp, repl};

/// What a command did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The exit code.
    pub code: u8,
    /// What the command printed to standard output.
    pub stdout: String,
    /// The errors and the notes that the command printed to standard error.
    pub stderr: String,
}

/// Runs a `pka` command in this process, given the arguments after `pka`.
///
/// ```
/// let output = pka::run(["expect", "fix x. a +[1/3] b;x", "_*;a"]);
/// assert_eq!((output.code, output.stdout.as_str()), (0, "1\n"));
/// ```
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> Output {
    let mut all = vec!["pka".into()];
    all.extend(args.into_iter().map(Into::into));
    let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
    let code = exit_code(all, Console::new(&mut stdout, &mut stderr));
    Output {
        code,
        stdout: String::from_utf8_lossy(&stdout).into_owned(),
        stderr: String::from_utf8_lossy(&stderr).into_owned(),
    }
}

/// The whole `pka` program, on the arguments and the streams of this process.
pub fn main() -> ExitCode {
    let (mut stdout, mut stderr) = (std::io::stdout(), std::io::stderr());
    let console = Console::standard(&mut stdout, &mut stderr);
    exit_code(std::env::args_os().collect(), console).into()
}

fn exit_code(args: Vec<OsString>, mut console: Console) -> u8 {
    let status = start(args, &mut console);
    console.finish(status).code()
}

fn start(args: Vec<OsString>, console: &mut Console) -> Status {
    let (program, common) = match cli::args::parse(args) {
        Ok(parsed) => parsed,
        Err(error) if error.use_stderr() => {
            console.warn(&error.to_string());
            return Status::BadInput;
        }
        Err(help) => {
            console.print(&help.to_string());
            return Status::Holds;
        }
    };
    console.json = common.json;
    console.set_color(common.color);
    let result = budget::on_deep_stack(|| match program {
        None => repl::run(&common, console),
        Some(Program::Command(command)) => cli::run(command, &common, console),
        Some(Program::Lsp { .. }) => lsp::run(&common),
    });
    result.unwrap_or_else(|error| console.complain(error))
}
