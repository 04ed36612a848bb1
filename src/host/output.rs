//! Writing files, so that no work is lost.
//!
//! A file is replaced by renaming a complete new one over it, so that a failure leaves the old one
//! whole. That would split a hard link, and it needs the right to give the new file the owner of the
//! old. Where either is in the way, the file is written in place, and restored if that fails.
//! Signals wait until the file is whole, and a spare copy outlives whatever cannot be made to wait.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use super::console::Console;
use super::disk::{Disk, FileError, Identity, canonical, is_pkp, is_special};
use super::signals;

const STREAMS: [&str; 2] = ["/dev/stdout", "/dev/stderr"];

/// Checks that a report may go to `path`, which must be no theory and no input. Ask once all input has been read.
pub fn admit_report(disk: &Disk, path: &Path) -> Result<(), FileError> {
    let leads_to_theory = path.read_link().is_ok_and(|target| is_pkp(&target));
    if is_pkp(path) || is_pkp(&canonical(path)) || leads_to_theory {
        return Err(FileError::IsTheory(path.into()));
    }
    admit(disk, path)
}

/// Whether writing to one of these paths would undo writing to the other.
pub fn would_replace_each_other(first: &Path, second: &Path) -> bool {
    let identity = |path| Identity::of(&std::path::absolute(path).unwrap_or_default());
    !is_stream(first) && identity(first) == identity(second)
}

/// Whether there is a file at `path`, whose contents [`write`] would replace.
pub fn would_replace(path: &Path) -> bool {
    path.exists() && !is_stream(path)
}

/// Whether what is written to `path` follows what was written before, and does not replace it.
fn is_stream(path: &Path) -> bool {
    is_special(path) || STREAMS.iter().any(|stream| is(path, stream))
}

fn is(path: &Path, stream: &str) -> bool {
    Identity::of(path) == Identity::of(Path::new(stream))
}

/// Checks that the file at `path` has not been read as input.
pub fn admit(disk: &Disk, path: &Path) -> Result<(), FileError> {
    if disk.has_read(path) {
        return Err(FileError::IsInput(path.into()));
    }
    Ok(())
}

/// Checks that the file at `path`, which exists, may be written. A rename would not find that out, since it asks
/// nothing of the file itself.
pub fn admit_replacing(path: &Path) -> Result<(), FileError> {
    if path
        .metadata()
        .is_ok_and(|old| old.permissions().readonly())
    {
        return Err(FileError::ReadOnly(path.into()));
    }
    // The file is closed again at once, since Windows renames nothing over an open file.
    let opened = File::options().write(true).open(path);
    opened.map(drop).map_err(unwritten(path))
}

fn unwritten(path: &Path) -> impl Fn(io::Error) -> FileError {
    |error| FileError::Write(path.into(), error)
}

/// Writes something new to `path`, unless that is a file which was read.
pub fn write(disk: &Disk, path: &Path, text: &str, console: &mut Console) -> Result<(), FileError> {
    admit(disk, path)?;
    // Opened anew, a stream that is redirected to a file would lose what has been printed to it.
    let [out, err] = STREAMS;
    if is(path, out) {
        console.print(text);
    } else if is(path, err) {
        console.warn(text);
    } else {
        replace(path, text.as_bytes())?;
    }
    Ok(())
}

/// Makes `bytes` the contents of the file at `path`. Through a link, it is the target that changes.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let target = canonical(path);
    if is_special(&target) || target.is_symlink() {
        // A pipe may wait for its reader for ever, so here signals must get through.
        return fs::write(path, bytes).map_err(unwritten(path));
    }
    signals::deferred(|| {
        let Ok(old) = target.metadata() else {
            let new = beside(&target, None, bytes).and_then(|new| rename(new, &target));
            return new.map_err(unwritten(path));
        };
        admit_replacing(path)?;
        match beside(&target, Some(&old), bytes) {
            Ok(new) if can_stand_for(new.as_file(), &old) => {
                rename(new, &target).map_err(unwritten(path))
            }
            Ok(new) => in_place(path, bytes, Some(new)),
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                in_place(path, bytes, elsewhere(bytes).ok())
            }
            Err(error) => Err(unwritten(path)(error)),
        }
    })
}

/// Writes over the file at `path`. `spare` holds `bytes` too, and stays if the file may be damaged.
fn in_place(path: &Path, bytes: &[u8], spare: Option<NamedTempFile>) -> Result<(), FileError> {
    let before = fs::read(path).map_err(unwritten(path))?;
    let opened = File::options().write(true).open(path);
    let mut file = opened.map_err(unwritten(path))?;
    let Err(error) = overwrite(&mut file, bytes) else {
        return Ok(());
    };
    if overwrite(&mut file, &before).is_err()
        && let Some(Ok((_, spare))) = spare.map(NamedTempFile::keep)
    {
        return Err(FileError::Torn(path.into(), error, spare));
    }
    Err(unwritten(path)(error))
}

/// Copies the file at `path` to the first free name of `PATH.1.bak`, `PATH.2.bak` and so on, and
/// gives that name. If there can be no such file, the copy goes among the temporary files.
pub fn back_up(path: &Path) -> Result<PathBuf, FileError> {
    let copy = || {
        let (bytes, old) = (fs::read(path)?, path.metadata()?);
        let numbered = beside(path, Some(&old), &bytes).and_then(|new| number(new, path));
        numbered.or_else(|_| Ok(elsewhere(&bytes)?.keep()?.1))
    };
    copy().map_err(|error| FileError::NoBackup(path.into(), error))
}

/// Names `copy` as the next backup of `path`.
fn number(mut copy: NamedTempFile, path: &Path) -> io::Result<PathBuf> {
    let mut number = 1u64;
    loop {
        let name = path.with_added_extension(format!("{number}.bak"));
        match copy.persist_noclobber(&name) {
            Ok(_) => return Ok(name),
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => copy = taken.file,
            Err(failure) => return Err(failure.error),
        }
        number += 1;
    }
}

/// A complete file with `bytes` in the folder of `target`, with the mode of `old` if there is one.
/// It is deleted unless it is renamed.
fn beside(target: &Path, old: Option<&Metadata>, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let create = |path: &Path| File::create_new(path);
    let mut new = Builder::new().prefix(".pka").make_in(folder, create)?;
    if let Some(old) = old {
        // The mode is set before the text goes in, since that may be private. Some file systems have no modes.
        new.as_file().set_permissions(old.permissions()).ok();
    }
    overwrite(new.as_file_mut(), bytes)?;
    Ok(new)
}

/// A complete file with `bytes` among the system's temporary files. It is deleted unless it is kept.
fn elsewhere(bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut new = Builder::new().prefix("pka-").tempfile()?;
    overwrite(new.as_file_mut(), bytes)?;
    Ok(new)
}

fn rename(new: NamedTempFile, target: &Path) -> io::Result<()> {
    Ok(new.into_temp_path().persist(target)?)
}

fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Gives `new` the owner and the mode of `old`, and says whether nobody could then tell them apart.
fn can_stand_for(new: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 || fchown(new, Some(old.uid()), Some(old.gid())).is_err() {
            return false;
        }
    }
    new.set_permissions(old.permissions()).is_ok()
}
