//! The REPL, on a terminal or from a pipe.

mod command;
mod editor;
mod guide;
mod session;
mod transcript;

use std::io::{BufRead, IsTerminal, Read};

use rustyline::error::ReadlineError;

use self::command::{continues, is_unfinished, starts_anew};
use self::session::{Flow, Session};
use crate::cli::args::{Common, Rules};
use crate::cli::console::{CommandError, Console};
use crate::cli::files::{Disk, cause};
use crate::syntax::encoding::{MAX_FILE, decode};
use crate::theory::{Loader, Options, Status};

/// Reads and runs commands until the input ends.
pub fn run(common: &Common, console: &mut Console) -> Result<Status, CommandError> {
    if !common.set.is_empty() {
        return Err(
            "in the REPL, `--set` goes on the command that it is for: `eval e --set r=1/3`"
                .to_owned()
                .into(),
        );
    }
    let loader = Loader::new(
        &Disk,
        Options {
            readable: true,
            ..common.options(&Rules::default())?
        },
    );
    let mut session = Session::new(loader, common)?;
    if std::io::stdin().is_terminal() {
        converse(&mut session, console)
    } else {
        follow_script(&mut session, console)
    }
}

/// On a terminal. Whatever happened, leaving is a success.
fn converse(session: &mut Session, console: &mut Console) -> Result<Status, CommandError> {
    let unusable = |error: ReadlineError| format!("cannot use the terminal: {error}");
    let (mut editor, watch) = (editor::Editor::new().map_err(unusable)?, session.watch());
    // While a line is edited the terminal sends no signal, so this sees only a Ctrl-C during work.
    ctrlc::set_handler(move || watch.interrupt(true)).ok();
    console.print(&format!(
        "pka {}. Try `prove a & b = b & a`, or `:help`.\n",
        env!("CARGO_PKG_VERSION")
    ));
    let mut input = String::new();
    loop {
        let prompt = if input.is_empty() {
            session.prompt()
        } else {
            "...> "
        };
        match editor.read(prompt, session.words()) {
            // An empty line ends unfinished input, so that its error can be seen.
            Ok(line)
                if is_unfinished(&format!("{input}{line}"))
                    && (input.is_empty() || !line.trim().is_empty()) =>
            {
                input += &format!("{line}\n")
            }
            Ok(line) => {
                let text = std::mem::take(&mut input) + &line;
                editor.remember(text.trim_end());
                session.watch().interrupt(false);
                if session.enter(&text, console) == Flow::Quit {
                    return Ok(Status::Holds);
                }
            }
            Err(ReadlineError::Interrupted) => {
                editor.remember(std::mem::take(&mut input).trim_end())
            }
            Err(ReadlineError::Eof) => return Ok(Status::Holds),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console.warn("error: that line is not UTF-8\n")
            }
            Err(error) => return Err(unusable(error).into()),
        }
    }
}

/// The lines of standard input as they come. Input that is not plain UTF-8 is decoded as a file would be.
fn lines() -> impl Iterator<Item = Result<Vec<String>, String>> {
    let mut input = std::io::stdin().lock();
    std::iter::from_fn(move || {
        let (mut bytes, limit) = (Vec::new(), MAX_FILE as u64 + 1);
        let mut read = input.by_ref().take(limit).read_until(b'\n', &mut bytes);
        if bytes.contains(&0) {
            read = input.by_ref().take(limit).read_to_end(&mut bytes);
        }
        let text = read
            .map_err(|error| cause(&error))
            .and_then(|_| decode(&bytes))
            .map_err(|why| format!("cannot read the input: {why}"));
        (!bytes.is_empty()).then(|| {
            Ok(text?
                .0
                .replace("\r\n", "\n")
                .replace('\r', "\n")
                .lines()
                .map(str::to_owned)
                .collect())
        })
    })
}

/// From a pipe. The exit code is that of the worst thing that happened.
fn follow_script(session: &mut Session, console: &mut Console) -> Result<Status, CommandError> {
    let (mut input, mut number) = (String::new(), 0);
    for batch in lines() {
        for line in batch? {
            number += 1;
            let goes_on = !input.is_empty()
                && (continues(&input, &line)
                    || (!starts_anew(&input, &line) && is_unfinished(&input)));
            if !goes_on
                && (session.enter(&std::mem::take(&mut input), console) == Flow::Quit
                    || console.is_closed())
            {
                return Ok(session.finish(console));
            }
            if input.is_empty() {
                session.line = number;
            }
            input += &format!("{line}\n");
        }
    }
    session.enter(&input, console);
    Ok(session.finish(console))
}
