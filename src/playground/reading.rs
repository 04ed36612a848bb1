//! The statements of the text. They are read when they are first needed, and keep the outcomes that
//! an edit has not touched.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::session::{Session, reuse};
use crate::syntax::Source;
use crate::theory::{File, Files, Module, Options, ReadError};

#[derive(Debug, thiserror::Error)]
#[error("cannot read `{0}`: the playground can import only `std` and its own examples")]
struct NoExampleError(String);

/// The files that a text may import, by name.
pub struct Examples<'a> {
    files: &'a BTreeMap<String, String>,
    imported: RefCell<Vec<String>>,
}

impl<'a> Examples<'a> {
    /// A source of imports that has just these `files`, and has been asked for none.
    pub fn new(files: &'a BTreeMap<String, String>) -> Self {
        let imported = RefCell::default();
        Self { files, imported }
    }
}

impl Files for Examples<'_> {
    fn read(&self, _: &str, path: &str) -> Result<File, ReadError> {
        self.imported.borrow_mut().push(path.to_owned());
        match self.files.get(path) {
            Some(text) => Ok(file(path, text)),
            None => Err(NoExampleError(path.to_owned()).into()),
        }
    }
}

/// The text of the editor, as a file.
pub fn as_file(text: &str) -> File {
    file("playground", text)
}

fn file(name: &str, text: &str) -> File {
    File {
        identity: name.to_owned(),
        source: Source::new(name, text),
    }
}

/// What was last made of the text, with one set of options.
#[derive(Default)]
pub struct Reading {
    module: Option<Arc<Module>>,
    imports: Vec<String>,
    is_current: bool,
}

impl Reading {
    /// Notes that the text has changed, so that it is read again when it is next needed.
    pub fn expire(&mut self) {
        self.is_current = false;
    }

    /// The statements of `text`, which is read if it has changed.
    pub fn module(
        &mut self,
        text: &str,
        files: &BTreeMap<String, String>,
        options: Options,
    ) -> Arc<Module> {
        if let Some(module) = self.module.as_ref().filter(|_| self.is_current) {
            return module.clone();
        }
        let examples = Examples::new(files);
        let module = Session::new(&examples, options).read(as_file(text));
        let imports = examples.imported.take();
        // The examples never change, so the same names are the same imports.
        if let Some(old) = self.module.as_ref().filter(|_| self.imports == imports) {
            reuse::adopt(old, &module);
        }
        self.imports = imports;
        self.is_current = true;
        self.module.insert(module).clone()
    }
}
