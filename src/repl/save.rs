//! `:save`, which must not destroy what a file already holds.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::editor::Editor;
use crate::base::Map;
use crate::host::console::Console;
use crate::host::disk::{self, Disk, FileError};
use crate::host::output;
use crate::report::escape::one_line;
use crate::syntax::encoding::MAX_FILE;
use crate::syntax::wording::counted;

/// The session as a file, and where it is to go.
pub struct Save {
    /// Where the file is to go.
    pub path: PathBuf,
    /// The session as the text of a file.
    pub text: String,
    /// How many claims the text has.
    pub claims: usize,
}

/// Carries out each `:save` of a session.
pub struct Saver<'a> {
    disk: &'a Disk,
    /// What the session last wrote to each file, by canonical path.
    written: Map<PathBuf, String>,
    /// A save that would lose text, and that the person at the terminal has yet to agree to.
    waiting: Option<Save>,
}

impl<'a> Saver<'a> {
    /// A saver that has saved nothing yet.
    pub fn new(disk: &'a Disk) -> Self {
        Self {
            disk,
            written: Map::default(),
            waiting: None,
        }
    }

    /// Saves at once if that loses nothing. Otherwise a terminal is asked, in [`Self::confirm`], and
    /// a script, which cannot be asked, gets a copy of the old file.
    pub fn save(&mut self, save: Save, console: &mut Console) -> Result<(), FileError> {
        if self.loses_nothing(&save) {
            self.disk.forget_loaded(&save.path);
            return self.write(save, console);
        }
        output::admit(self.disk, &save.path)?;
        output::admit_replacing(&save.path)?;
        if io::stdin().is_terminal() {
            self.waiting = Some(save);
            return Ok(());
        }
        let copy = output::back_up(&save.path)?;
        let [path, copy] = [&save.path, &copy].map(|path| one_line(path.display()));
        console.warn(&format!("note: the old text of {path} is kept in {copy}\n"));
        self.write(save, console)
    }

    /// Asks about the save that is waiting, if there is one. False if the session stays unsaved.
    pub fn confirm(&mut self, editor: &mut Editor, console: &mut Console) -> bool {
        let Some(save) = self.waiting.take() else {
            return true;
        };
        let path = one_line(save.path.display());
        console.warn(&format!("{path} has text that is not in this session\n"));
        if !agrees(editor) {
            console.warn("not saved\n");
            return false;
        }
        let written = self.write(save, console);
        written.map_err(|why| console.complain(why.into())).is_ok()
    }

    /// Whether the file is as this session left it, or has only lines that the new text has too.
    fn loses_nothing(&self, save: &Save) -> bool {
        if !output::would_replace(&save.path) {
            return true;
        }
        let is_small = |old: std::fs::Metadata| old.len() <= MAX_FILE.max(save.text.len()) as u64;
        let own = self.written.get(&disk::canonical(&save.path));
        save.path.metadata().is_ok_and(is_small)
            && std::fs::read_to_string(&save.path)
                .is_ok_and(|old| own == Some(&old) || has_every_line(&save.text, &old))
    }

    fn write(&mut self, save: Save, console: &mut Console) -> Result<(), FileError> {
        output::write(self.disk, &save.path, &save.text, console)?;
        let (claims, path) = (counted(save.claims, "claim"), one_line(save.path.display()));
        console.remark(&format!("saved {claims} to {path}\n"));
        self.written.insert(disk::canonical(&save.path), save.text);
        Ok(())
    }
}

/// Whether `new` has the lines of `old` that are not blank, in their order.
fn has_every_line(new: &str, old: &str) -> bool {
    let mut new = new.lines().map(str::trim);
    let mut old = old.lines().map(str::trim);
    old.all(|line| line.is_empty() || new.any(|other| other == line))
}

/// Asks until the answer is yes or no, so that a command that was typed ahead is taken for neither.
fn agrees(editor: &mut Editor) -> bool {
    loop {
        let answer = editor.read("replace it? [y/N] ", Vec::new());
        match answer.unwrap_or_default().trim().to_lowercase().as_str() {
            "y" | "yes" => return true,
            "n" | "no" | "" => return false,
            _ => {}
        }
    }
}
