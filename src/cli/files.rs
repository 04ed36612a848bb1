//! Finding, reading and writing files.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use crate::base::Set;
use crate::syntax::Source;
use crate::syntax::encoding::{Encoding, MAX_FILE, decode};
use crate::theory::{File, Files};

/// The cause of an I/O error, without its number.
pub fn cause(error: &std::io::Error) -> String {
    error
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

/// The text of a file, and how it is encoded. `-` is standard input.
pub fn read(path: &Path) -> Result<(String, Encoding), String> {
    let (mut bytes, limit) = (Vec::new(), MAX_FILE as u64 + 1);
    let read = match path == Path::new("-") {
        true => std::io::stdin().take(limit).read_to_end(&mut bytes),
        false => {
            std::fs::File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes))
        }
    };
    read.map_err(|error| cause(&error))
        .and_then(|_| decode(&bytes))
        .map_err(|why| format!("cannot read `{}`: {why}", path.display()))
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

/// The file that `from` means by `path`.
pub fn resolve(from: &str, path: &str) -> PathBuf {
    let folder = Path::new(from).parent().unwrap_or(Path::new(""));
    let written = folder.join(path);
    // A path written on Windows should work elsewhere too.
    if written.exists() {
        written
    } else {
        folder.join(path.replace('\\', "/"))
    }
}

/// Imports from the file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, from: &str, path: &str) -> Result<File, String> {
        let path = resolve(from, path);
        if path == Path::new("-") || path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(format!(
                "cannot import `{}`: it is not a regular file",
                path.display()
            ));
        }
        Ok(file(&path, &read(&path)?.0))
    }
}

/// The files named, and the `.pkp` files under the folders named, each once. Hidden entries are passed over.
pub fn find(paths: &[PathBuf]) -> Vec<Result<PathBuf, String>> {
    let (mut found, mut seen, mut todo) = (
        Vec::new(),
        Set::default(),
        Vec::from_iter(paths.iter().rev().cloned()),
    );
    while let Some(path) = todo.pop() {
        if !seen.insert(canonical(&path)) {
            continue;
        }
        if !path.is_dir() {
            found.push(Ok(path));
            continue;
        }
        let wanted = |path: &PathBuf| {
            let is_pkp = path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("pkp"));
            let is_special = path.metadata().is_ok_and(|found| !found.is_file());
            path.file_name()
                .is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
                && (path.is_dir() || (is_pkp && !is_special))
        };
        match path.read_dir().and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.path()))
                .collect::<Result<Vec<_>, _>>()
        }) {
            Ok(mut entries) => {
                entries.sort();
                todo.extend(entries.into_iter().rev().filter(wanted));
            }
            Err(error) => found.push(Err(format!(
                "cannot read `{}`: {}",
                path.display(),
                cause(&error)
            ))),
        }
    }
    found
}

/// Replaces the file at `path` in one step, so that a failure leaves the old one whole.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let replace = || {
        // Through a link, it is the target that changes.
        let (target, old) = (canonical(path), path.metadata().ok());
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return std::fs::write(path, bytes);
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(std::io::Error::other("the file is read-only"));
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut new = tempfile::Builder::new()
            .prefix(".pka")
            .make_in(folder, |path| std::fs::File::create_new(path))?;
        new.as_file_mut().write_all(bytes)?;
        old.map_or(Ok(()), |old| {
            new.as_file().set_permissions(old.permissions())
        })?;
        new.as_file().sync_all()?;
        new.persist(target)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    replace().map_err(|error| format!("cannot write `{}`: {}", path.display(), cause(&error)))
}
