//! Writing files, so that no work is lost.
//!
//! A file is replaced by renaming a complete new one over it, so that a failure leaves the old one
//! whole. That would split a hard link, and it needs the right to give the new file the owner of the
//! old. Where either is in the way, the file is written in place, and restored if that fails.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::console::Console;
use super::disk::{Disk, FileError, Identity, canonical, is_pkp, is_special};

const STREAMS: [&str; 2] = ["/dev/stdout", "/dev/stderr"];

/// An error if a report must not go to `path`. Ask once all input has been read.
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
    let keeps_both = is_special(first) || STREAMS.iter().any(|stream| is(first, stream));
    !keeps_both && identity(first) == identity(second)
}

fn is(path: &Path, stream: &str) -> bool {
    Identity::of(path) == Identity::of(Path::new(stream))
}

fn admit(disk: &Disk, path: &Path) -> Result<(), FileError> {
    if disk.has_read(path) {
        return Err(FileError::IsInput(path.into()));
    }
    Ok(())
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
    let written = match target.metadata() {
        _ if is_special(&target) || target.is_symlink() => fs::write(path, bytes),
        Ok(old) if old.permissions().readonly() => return Err(FileError::ReadOnly(path.into())),
        Ok(old) => replace_existing(&target, &old, bytes),
        Err(_) => beside(&target, bytes).and_then(|new| rename(new, &target)),
    };
    written.map_err(|error| FileError::Write(path.into(), error))
}

fn replace_existing(target: &Path, old: &Metadata, bytes: &[u8]) -> io::Result<()> {
    // A rename asks nothing of the file itself, so find out whether it may be written.
    let mut file = File::options().write(true).open(target)?;
    let copy = match beside(target, bytes) {
        Ok(new) if can_stand_for(new.as_file(), old) => return rename(new, target),
        // The copy is what survives a crash during the write.
        Ok(new) => Some(new),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => None,
        Err(error) => return Err(error),
    };
    let before = fs::read(target)?;
    let written = overwrite(&mut file, bytes);
    if written.is_err() {
        overwrite(&mut file, &before)?;
    }
    drop(copy);
    written
}

/// A complete file with `bytes` in the folder of `target`. It is deleted unless it is renamed.
fn beside(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    let mut builder = tempfile::Builder::new();
    let mut new = builder
        .prefix(".pka")
        .make_in(folder, |path| File::create_new(path))?;
    overwrite(new.as_file_mut(), bytes)?;
    Ok(new)
}

fn rename(new: NamedTempFile, target: &Path) -> io::Result<()> {
    new.persist(target)?;
    Ok(())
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
