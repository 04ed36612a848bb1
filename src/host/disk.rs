//! Finding and reading files.

use std::fs::Metadata;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::{Map, Set};
use crate::report::escape::one_line;
use crate::session::Prelude;
use crate::syntax::Source;
use crate::syntax::encoding::{Encoding, EncodingError, MAX_FILE, decode};
use crate::theory::{File, Files, ReadError};

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read `{}`: {}", shown(.0), cause(.1))]
    Read(PathBuf, io::Error),
    #[error("cannot read `{}`: {}", shown(.0), .1)]
    NotText(PathBuf, EncodingError),
    #[error("cannot import `{}`: it is not a regular file", shown(.0))]
    NotRegular(PathBuf),
    #[error("cannot write `{}`: {}", shown(.0), cause(.1))]
    Write(PathBuf, io::Error),
    #[error(
        "cannot write `{}`: {}; it may be damaged, and all of its new text is in `{}`",
        shown(.0), cause(.1), shown(.2)
    )]
    Torn(PathBuf, io::Error, PathBuf),
    #[error("will not write `{}`: its old text cannot be kept: {}", shown(.0), cause(.1))]
    NoBackup(PathBuf, io::Error),
    #[error("cannot write `{}`: the file is read-only", shown(.0))]
    ReadOnly(PathBuf),
    #[error("cannot write `{}`: {}", shown(.0), .1)]
    Unencodable(PathBuf, EncodingError),
    #[error("will not write `{}`: it was read as input; choose another name", shown(.0))]
    IsInput(PathBuf),
    #[error(
        "will not write a report to `{}`: `.pkp` is for theories; \
         the name of the report goes right after its flag",
        shown(.0)
    )]
    IsTheory(PathBuf),
    #[error("`{}` changed while pka was working on it, and is left as it is now", shown(.0))]
    Changed(PathBuf),
}

fn shown(path: &Path) -> String {
    one_line(path.display())
}

/// The cause of an I/O error, in a few words.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or directory".to_owned(),
        ErrorKind::StorageFull => "no space left on device".to_owned(),
        kind @ (ErrorKind::PermissionDenied
        | ErrorKind::IsADirectory
        | ErrorKind::NotADirectory
        | ErrorKind::FileTooLarge
        | ErrorKind::ReadOnlyFilesystem) => kind.to_string(),
        _ => error.to_string(),
    }
}

/// A key that is the same under every name of one file, hard links included where the system tells.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Identity {
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

impl Identity {
    /// The identity of the file at `path`, which need not exist.
    pub fn of(path: &Path) -> Self {
        let inode = path.metadata().ok().and_then(|found| Self::inode(&found));
        inode.unwrap_or_else(|| Self::Path(canonical(path)))
    }

    #[cfg(unix)]
    fn inode(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self::Inode(metadata.dev(), metadata.ino()))
    }

    #[cfg(not(unix))]
    fn inode(_: &Metadata) -> Option<Self> {
        None
    }
}

/// What a file was read for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// The file's text was copied into a session, which no longer depends on the file.
    Loaded,
    Input,
}

/// The file system. It remembers what it has read, so that no output replaces an input.
#[derive(Default)]
pub struct Disk {
    inputs: Mutex<Map<Identity, Role>>,
}

impl Disk {
    /// The text of a file, and how it is encoded. `-` is standard input.
    pub fn text(&self, path: &Path) -> Result<(String, Encoding), FileError> {
        self.text_for(Role::Input, path)
    }

    fn text_for(&self, role: Role, path: &Path) -> Result<(String, Encoding), FileError> {
        let limit = MAX_FILE as u64 + 1;
        let mut bytes = Vec::new();
        let read = if is_standard_input(path) {
            self.note_standard_input();
            io::stdin().take(limit).read_to_end(&mut bytes)
        } else {
            self.note(path, role);
            std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
        };
        read.map_err(|error| FileError::Read(path.into(), error))?;
        decode(&bytes).map_err(|why| FileError::NotText(path.into(), why))
    }

    /// Reads the file at `path`, and notes it as an input.
    pub fn file(&self, path: &Path) -> Result<File, FileError> {
        Ok(file(path, &self.text(path)?.0))
    }

    /// Reads the file at `path`, for a session that takes in its text as if it were typed.
    pub fn load(&self, path: &Path) -> Result<File, FileError> {
        Ok(file(path, &self.text_for(Role::Loaded, path)?.0))
    }

    /// Lets the file at `path` be replaced, unless it was read by other means than [`Self::load`].
    pub fn forget_loaded(&self, path: &Path) {
        let (mut inputs, identity) = (self.inputs(), Identity::of(path));
        if inputs.get(&identity) == Some(&Role::Loaded) {
            inputs.remove(&identity);
        }
    }

    /// Counts standard input as read, in case it is a file.
    pub fn note_standard_input(&self) {
        self.note(Path::new("/dev/stdin"), Role::Input);
    }

    fn note(&self, path: &Path, role: Role) {
        // A terminal or a pipe loses nothing by being written to.
        if path.is_file() {
            let mut inputs = self.inputs();
            let noted = inputs.entry(Identity::of(path)).or_insert(role);
            *noted = role.max(*noted);
        }
    }

    /// Whether the file at `path` has been read, under any name.
    pub fn has_read(&self, path: &Path) -> bool {
        self.inputs().contains_key(&Identity::of(path))
    }

    fn inputs(&self) -> MutexGuard<'_, Map<Identity, Role>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for Disk {
    fn read(&self, from: &str, path: &str) -> Result<File, ReadError> {
        let path = resolve(from, path);
        if is_standard_input(&path) || is_special(&path) {
            return Err(FileError::NotRegular(path).into());
        }
        Ok(self.file(&path)?)
    }
}

/// Whether `path` is `-`.
pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether there is something at `path` that is not a regular file.
pub(super) fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file())
}

/// Whether `path` ends in `.pkp`, in any case.
pub(super) fn is_pkp(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("pkp")
}

/// The one path of the file at `path`, or `path` itself if there is no such file.
pub fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// `text` as the file at `path`.
pub fn file(path: &Path, text: &str) -> File {
    File {
        identity: canonical(path).display().to_string(),
        source: Source::new(path.display().to_string(), text),
    }
}

/// What `--load` means by `name`: `std` is the standard theory, unless a file has that name.
pub fn prelude(name: &str) -> Prelude {
    if name == "std" && !Path::new(name).is_file() {
        return Prelude::Standard;
    }
    Prelude::File(name.to_owned())
}

/// The file that `from` means by `path`. If `from` is a symbolic link, that is beside the file itself, so that it
/// does not matter by which path a file is reached; or failing that, beside the link.
pub fn resolve(from: &str, path: &str) -> PathBuf {
    let from = Path::new(from);
    if from.is_symlink() {
        let beside_the_file = beside(&canonical(from), path);
        if beside_the_file.exists() {
            return beside_the_file;
        }
    }
    beside(from, path)
}

fn beside(file: &Path, path: &str) -> PathBuf {
    let folder = file.parent().unwrap_or(Path::new(""));
    let written = folder.join(path);
    if written.exists() {
        return written;
    }
    // A path written on Windows should work elsewhere too.
    folder.join(path.replace('\\', "/"))
}

/// The files named, and the `.pkp` files under the folders named, each once. Hidden entries are
/// passed over.
pub fn find(paths: &[PathBuf]) -> Vec<Result<PathBuf, FileError>> {
    let mut found = Vec::new();
    let mut seen = Set::default();
    let mut todo = Vec::from_iter(paths.iter().rev().cloned());
    while let Some(path) = todo.pop() {
        if !seen.insert(canonical(&path)) {
            continue;
        }
        if !path.is_dir() {
            found.push(Ok(path));
            continue;
        }
        match entries(&path) {
            Ok(entries) => todo.extend(entries.into_iter().rev()),
            Err(error) => found.push(Err(FileError::Read(path, error))),
        }
    }
    found
}

/// The folders and the theories in `folder`, in order.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && (path.is_dir() || (is_pkp(&path) && !is_special(&path))) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}
