//! The REPL, on a terminal or from a pipe.

mod command;
mod editor;
mod error;
mod guide;
mod lines;
mod request;
mod save;
mod state;
mod transcript;

use std::io::{self, BufRead, ErrorKind, IsTerminal, Read};

use rustyline::error::ReadlineError;

use self::command::Input;
use self::editor::Editor;
use self::error::ReplError;
use self::lines::{Gatherer, is_unfinished};
use self::state::{Next, Repl};
use crate::check::Status;
use crate::host::args::Common;
use crate::host::console::{CommandError, Console};
use crate::host::disk::Disk;
use crate::syntax::encoding::{MAX_FILE, decode};

/// Reads and runs commands until the input ends.
pub fn run(common: &Common, console: &mut Console) -> Result<Status, CommandError> {
    let disk = Disk::default();
    let mut repl = Repl::new(&disk, common)?;
    if io::stdin().is_terminal() {
        // Whatever happened, leaving is a success.
        converse(&mut repl, console)?;
        return Ok(Status::Holds);
    }
    disk.note_standard_input();
    follow_script(&mut repl, console)?;
    Ok(repl.finish(console))
}

/// Runs the REPL on a terminal, with a prompt and a line editor.
fn converse(repl: &mut Repl, console: &mut Console) -> Result<(), ReplError> {
    let watch = repl.watch();
    let mut editor = Editor::new(watch.clone())?;
    let version = env!("CARGO_PKG_VERSION");
    let greeting = format!("pka {version}. Try `prove a & b = b & a`, or `:help`.\n");
    if io::stdout().is_terminal() {
        console.print(&greeting);
    } else {
        console.warn(&greeting);
    }
    let mut unfinished = String::new();
    loop {
        let prompt = match unfinished.as_str() {
            "" => repl.prompt(),
            _ => "...> ",
        };
        let typed = match editor.read(prompt, repl.words()) {
            Ok(typed) => typed,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Interrupted) => {
                editor.remember(&std::mem::take(&mut unfinished));
                continue;
            }
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                console.warn("error: that line is not UTF-8\n");
                continue;
            }
            Err(error) => return Err(error.into()),
        };

        // A paste may bring many inputs at once. Only the last can be waiting for more.
        let mut inputs = gathered(&std::mem::take(&mut unfinished), &typed);
        // An empty line ends unfinished input, so that its error can be seen.
        if !typed.trim().is_empty() {
            let last = inputs.pop_if(|last| is_unfinished(&Input::new(last)));
            unfinished = last.unwrap_or_default();
        }
        for input in &inputs {
            editor.remember(input);
        }
        watch.interrupt(false);
        for input in inputs.iter().take_while(|_| !watch.is_interrupted()) {
            if repl.enter(input, 1, console) == Next::Quit {
                return Ok(());
            }
            // The rest of a paste may count on the save, as a `:quit` would.
            if !repl.saver.confirm(&mut editor, console) {
                break;
            }
        }
    }
}

/// The inputs in `typed`, whose first line goes on with `unfinished`.
fn gathered(unfinished: &str, typed: &str) -> Vec<String> {
    let typed = plain_line_ends(typed);
    let mut lines = typed.lines();
    let mut gatherer = Gatherer::default();
    gatherer.push(&format!("{unfinished}{}", lines.next().unwrap_or_default()));
    let mut inputs = Vec::from_iter(lines.filter_map(|line| gatherer.push(line)));
    inputs.push(gatherer.take());
    inputs.into_iter().map(|(input, _)| input).collect()
}

fn plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Runs the commands that are piped to standard input.
fn follow_script(repl: &mut Repl, console: &mut Console) -> Result<(), ReplError> {
    let mut gatherer = Gatherer::default();
    while let Some(text) = read_some()? {
        for (input, line) in text.lines().filter_map(|line| gatherer.push(line)) {
            if repl.enter(&input, line, console) == Next::Quit || console.is_closed() {
                return Ok(());
            }
        }
    }
    let (input, line) = gatherer.take();
    repl.enter(&input, line, console);
    Ok(())
}

/// The next line of standard input, decoded as a file would be; or all the rest, if it is UTF-16.
fn read_some() -> Result<Option<String>, ReplError> {
    let mut input = io::stdin().lock().take(MAX_FILE as u64 + 1);
    let mut bytes = Vec::new();
    if input.read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.contains(&0) {
        input.read_to_end(&mut bytes)?;
    }
    let (text, _) = decode(&bytes)?;
    Ok(Some(plain_line_ends(&text)))
}
