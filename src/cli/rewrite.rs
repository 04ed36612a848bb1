//! `pka record` and `pka fmt`: the commands that change files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::error::UsageError;
use crate::check::Status;
use crate::host::args::{Audience, Common, Rules};
use crate::host::console::{CommandError, Console};
use crate::host::cores::Cores;
use crate::host::disk::{self, Disk, FileError};
use crate::host::output;
use crate::report::data::{self, Report};
use crate::report::escape::one_line;
use crate::session::{Checked, Session, rewrite};
use crate::syntax::encoding::Encoding;
use crate::syntax::wording::counted;
use crate::theory::{Item, Module};

/// A file as it was read.
struct Original {
    path: PathBuf,
    text: String,
    encoding: Encoding,
    module: Arc<Module>,
}

/// What `--json` prints for a file.
#[derive(Serialize)]
struct Changed {
    file: String,
    changed: bool,
}

/// Lays files out in the standard way; with `check`, only says which would change.
pub fn fmt(
    paths: &[PathBuf],
    check: bool,
    common: &Common,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let disk = Disk::default();
    let mut session = session(common, &disk, &Rules::default())?;
    each_file(paths, &disk, &mut session, console, |old, _, console| {
        let new = rewrite::formatted(&old.module, &old.text);
        let changed = new != old.text;
        if check {
            old.tell(changed, changed.then_some("would be reformatted"), console);
            return Ok(if changed {
                Status::Fails
            } else {
                Status::Holds
            });
        }
        old.replace(&new, changed.then_some("reformatted"), &disk, console)?;
        Ok(Status::Holds)
    })
}

/// Replaces each search by the proof that it finds.
pub fn record(
    paths: &[PathBuf],
    axioms_only: bool,
    common: &Common,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let disk = Disk::default();
    let rules = Rules {
        axioms_only,
        ..Rules::default()
    };
    let mut session = session(common, &disk, &rules)?;
    let watch = session.limits().watch.clone();
    let change = |old: &Original, session: &mut Session, console: &mut Console| {
        let read = |text: &str| session.read(disk::file(&old.path, text)).items.clone();
        let record =
            |_: &mut Console| rewrite::recorded(&old.module, &old.text, &Cores(None), read);
        let recorded = console.working(&watch, record);
        let status = show_failures(&old.module, console);
        let recorded = recorded?;
        let news = format!("recorded {}", counted(recorded.proofs, "proof"));
        old.replace(&recorded.text, Some(&news), &disk, console)?;
        Ok(status)
    };
    each_file(paths, &disk, &mut session, console, change)
}

fn session<'a>(
    common: &Common,
    disk: &'a Disk,
    rules: &Rules,
) -> Result<Session<'a>, CommandError> {
    if !common.set.is_empty() {
        return Err(UsageError::SetWhileWriting.into());
    }
    Ok(common.session(disk, rules, Audience::Reader)?)
}

/// Prints the claims that do not hold, and gives the worst status.
fn show_failures(module: &Module, console: &mut Console) -> Status {
    let mut worst = Status::Holds;
    for claim in module.claims() {
        let checked = Checked::new(claim.clone(), console.detail());
        worst = worst.max(checked.status());
        if checked.status() == Status::Holds {
            continue;
        }
        if console.json {
            console.report(&Report::of_claim(&checked));
        } else {
            console.print(&console.paint.entry(&checked));
        }
    }
    worst
}

/// Runs `change` on each file that has no error, and gives the worst status.
fn each_file(
    paths: &[PathBuf],
    disk: &Disk,
    session: &mut Session,
    console: &mut Console,
    change: impl Fn(&Original, &mut Session, &mut Console) -> Result<Status, CommandError>,
) -> Result<Status, CommandError> {
    let found = disk::find(paths);
    if found.is_empty() {
        return Err(UsageError::NoFile.into());
    }
    let mut worst = Status::Holds;
    for path in found {
        let result = match path.and_then(|path| Original::read(&path, disk, session)) {
            Err(error) => Err(error.into()),
            Ok(old) => match old.show_errors(console) {
                Some(status) => Ok(status),
                None => change(&old, session, console),
            },
        };
        worst = worst.max(result.unwrap_or_else(|error| console.complain(error)));
    }
    Ok(worst)
}

impl Original {
    fn read(path: &Path, disk: &Disk, session: &mut Session) -> Result<Self, FileError> {
        let (text, encoding) = disk.text(path)?;
        Ok(Self {
            module: session.read(disk::file(path, &text)),
            path: path.into(),
            text,
            encoding,
        })
    }

    /// Prints the statements that could not be read. If there are any, gives the worst status.
    fn show_errors(&self, console: &mut Console) -> Option<Status> {
        let mut worst = None;
        for item in &self.module.items {
            if let Item::Error(error) = item {
                worst = worst.max(Some(console.complain(error.clone().into())));
            }
        }
        if worst.is_some() {
            let path = one_line(self.path.display());
            console.warn(&format!("{path}: left as it is, because of its errors\n"));
        }
        worst
    }

    /// Saves `new` in the file's own encoding. What came from standard input is printed.
    fn replace(
        &self,
        new: &str,
        news: Option<&str>,
        disk: &Disk,
        console: &mut Console,
    ) -> Result<(), FileError> {
        if disk::is_standard_input(&self.path) {
            console.print_exactly(new);
            return Ok(());
        }
        let changed = new != self.text;
        if changed {
            // A search takes time, and an editor may have saved the file meanwhile.
            if disk.text(&self.path)?.0 != self.text {
                return Err(FileError::Changed(self.path.clone()));
            }
            let bytes = self.encoding.encode(new);
            let bytes = bytes.map_err(|why| FileError::Unencodable(self.path.clone(), why))?;
            output::replace(&self.path, &bytes)?;
        }
        self.tell(changed, news, console);
        Ok(())
    }

    fn tell(&self, changed: bool, news: Option<&str>, console: &mut Console) {
        let file = self.path.display().to_string();
        if console.json {
            console.print(&(data::json(&Changed { file, changed }) + "\n"));
        } else if let Some(news) = news {
            console.print(&format!("{}: {news}\n", one_line(file)));
        }
    }
}
