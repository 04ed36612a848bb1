//! Whole files, and the files that they import.

use std::sync::Arc;

use super::declare::Theory;
use super::item::Module;
use super::options::Options;
use crate::base::Map;
use crate::proof::script::Home;
use crate::syntax::Source;

const STANDARD: &str = include_str!("../../theories/std.pkp");
const MAX_IMPORT_DEPTH: usize = 500;

/// A file that has been read.
pub struct File {
    /// A key that is the same for every path to this file.
    pub identity: String,
    /// The name and the text of the file.
    pub source: Source,
}

/// Why a host could not give a file, in its own type.
pub type ReadError = Box<dyn std::error::Error + Send + Sync>;

/// Where imports come from.
pub trait Files {
    /// The file at `path`, relative to the source named `from`; or why it cannot be read.
    fn read(&self, from: &str, path: &str) -> Result<File, ReadError>;
}

/// Why a file cannot be imported.
#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("{0}")]
    Unreadable(ReadError),
    /// The files import each other. The list names each file on the cycle, and then the first again.
    #[error("import cycle: {}", .0.join(" → "))]
    Cycle(Vec<String>),
    #[error("imports nest more than {MAX_IMPORT_DEPTH} deep")]
    TooDeep,
}

/// Reads files into modules, and keeps each import so that it is read only once.
///
/// If `left` and `right` both import `base`, they get the same [`Module`]. So they share its claims, and a lemma of
/// `base` is checked at most once.
pub struct Loader<'a> {
    files: &'a dyn Files,
    /// The options of the user's own files. Those of an import are derived from them.
    pub options: Arc<Options>,
    modules: Map<String, Arc<Module>>,
    standard: Option<Arc<Module>>,
    /// The identity and the name of each file that is being read.
    open: Vec<(String, String)>,
}

impl<'a> Loader<'a> {
    /// A loader that reads imports from `files`.
    pub fn new(files: &'a dyn Files, options: Options) -> Self {
        Self {
            files,
            options: Arc::new(options),
            modules: Map::default(),
            standard: None,
            open: Vec::new(),
        }
    }

    /// Reads the statements of `file`, starting from what `theory` has.
    pub fn load(&mut self, file: File, mut theory: Theory) -> Arc<Module> {
        self.open
            .push((file.identity.clone(), file.source.name.clone()));
        let source = Arc::new(file.source);
        let items = theory.read(&source, self);
        self.open.pop();
        Arc::new(Module {
            source,
            items,
            scope: theory.scope,
            mentions: theory.mentions,
            identity: file.identity.into(),
            first_error: theory.first_error,
        })
    }

    /// Forgets the imported files, which may have changed.
    pub fn refresh(&mut self) {
        self.modules.clear();
    }

    /// The empty theory that an import starts from. `--depth` is not about an import, and `--set` only about its
    /// constants.
    fn for_imports(&self) -> Theory {
        let options = Options {
            settings: self.options.settings.for_imports().into(),
            depth: None,
            mentions: false,
            readable: false,
            ..(*self.options).clone()
        };
        Theory {
            home: Home::Imported,
            ..Theory::new(options.into())
        }
    }

    /// The standard theory.
    pub(super) fn standard(&mut self) -> Arc<Module> {
        if let Some(module) = &self.standard {
            return module.clone();
        }
        let file = File {
            identity: "std".into(),
            source: Source::new("std.pkp", STANDARD),
        };
        let module = self.load(
            file,
            Theory {
                home: Home::Standard,
                ..self.for_imports()
            },
        );
        self.standard.insert(module).clone()
    }

    /// Reads `source`, which is in no file, as an import is read.
    pub fn import_text(&mut self, source: Source) -> Arc<Module> {
        let identity = source.name.clone();
        self.load(File { identity, source }, self.for_imports())
    }

    /// The file that `from` imports as `path`.
    pub(super) fn import(&mut self, from: &str, path: &str) -> Result<Arc<Module>, ImportError> {
        let file = self
            .files
            .read(from, path)
            .map_err(ImportError::Unreadable)?;
        if let Some(start) = self.open.iter().position(|open| open.0 == file.identity) {
            let names = self.open[start..].iter().map(|open| open.1.clone());
            return Err(ImportError::Cycle(
                names.chain([file.source.name]).collect(),
            ));
        }
        if self.open.len() > MAX_IMPORT_DEPTH {
            return Err(ImportError::TooDeep);
        }
        let identity = file.identity.clone();
        if let Some(module) = self.modules.get(&identity) {
            return Ok(module.clone());
        }
        let module = self.load(file, self.for_imports());
        self.modules.insert(identity, module.clone());
        Ok(module)
    }
}
