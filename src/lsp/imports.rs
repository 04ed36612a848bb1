//! The files that a document imports: from the editor where they are open, and else from disk.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::host::disk::{self, Disk};
use crate::syntax::Source;
use crate::theory::{File, Files, ReadError};

/// The path and the text of each open document.
pub type Open = [(PathBuf, Arc<Source>)];

/// A file as it was when it was imported.
pub struct Import {
    path: PathBuf,
    /// The text of the file; `None` if it could not be read.
    text: Option<String>,
    stamp: Stamp,
}

/// When a file was last written, and its length; `None` if there is no such file.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Import {
    /// Whether the file has been written, made or removed since it was imported.
    pub fn has_changed_on_disk(&self) -> bool {
        stamp(&self.path) != self.stamp
    }
}

impl PartialEq for Import {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.text == other.text
    }
}

/// Reads imports, and notes each.
pub struct Overlay<'a> {
    open: &'a Open,
    read: RefCell<Vec<Import>>,
}

impl<'a> Overlay<'a> {
    /// An overlay that prefers the `open` documents to their files.
    pub fn new(open: &'a Open) -> Self {
        let read = RefCell::default();
        Self { open, read }
    }

    /// Every file that has been asked for, whether or not it could be read.
    pub fn into_imports(self) -> Vec<Import> {
        self.read.into_inner()
    }
}

impl Files for Overlay<'_> {
    fn read(&self, from: &str, written: &str) -> Result<File, ReadError> {
        let path = disk::resolve(from, written);
        let stamp = stamp(&path);
        let wanted = disk::canonical(&path);
        let mut open = self.open.iter();
        let file = match open.find(|(other, _)| disk::canonical(other) == wanted) {
            Some((_, source)) => Ok(disk::file(&path, source.text())),
            None => Disk::default().read(from, written),
        };
        let text = file.as_ref().ok().map(|file| file.source.text().to_owned());
        self.read.borrow_mut().push(Import { path, text, stamp });
        file
    }
}
