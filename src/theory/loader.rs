//! Whole files, and the files that they import.

use std::sync::Arc;

use super::{Claim, Kind, Mention, Options, Scope, Status, Theory};
use crate::base::{Map, Name};
use crate::search::script::Home;
use crate::syntax::{Diagnostic, Source, Span};

const STANDARD: &str = include_str!("../../theories/std.pkp");
const MAX_IMPORT_DEPTH: usize = 500;

/// A file that has been read.
pub struct File {
    /// The same for every path to one file.
    pub identity: String,
    pub source: Source,
}

/// Where imports come from.
pub trait Files {
    /// The file at `path`, relative to the source named `from`; or why it cannot be read.
    fn read(&self, from: &str, path: &str) -> Result<File, String>;
}

/// A statement that could not be taken in.
#[derive(Clone)]
pub struct InputError {
    pub source: Arc<Source>,
    pub span: Span,
    pub errors: Vec<Diagnostic>,
    /// Its name and kind, if it was meant as a claim.
    pub claim: Option<(Name, Kind)>,
}

impl InputError {
    /// Bad input; or undecided, if time ran out or the only fault lies in an earlier statement.
    pub fn status(&self) -> Status {
        if self.errors.iter().all(|error| error.timed_out) {
            Status::Undecided
        } else {
            Status::BadInput
        }
    }

    /// The line that it starts on.
    pub fn line(&self) -> usize {
        self.source.line(self.span.start)
    }

    /// All the errors as plain text.
    pub fn message(&self) -> String {
        match self.errors.as_slice() {
            [] => "not checked: it uses a statement that could not be read".to_owned(),
            errors => errors
                .iter()
                .map(Diagnostic::full_message)
                .collect::<Vec<_>>()
                .join("\n"),
        }
    }
}

/// A statement that has something to report.
#[derive(Clone)]
pub enum Item {
    Claim(Arc<Claim>),
    Error(InputError),
}

impl Item {
    /// The text that it is in.
    pub fn source(&self) -> &Source {
        match self {
            Self::Claim(claim) => &claim.source,
            Self::Error(error) => &error.source,
        }
    }

    /// The line that it starts on.
    pub fn line(&self) -> usize {
        match self {
            Self::Claim(claim) => claim.line(),
            Self::Error(error) => error.line(),
        }
    }

    /// Its name, if it is a claim or was meant as one.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Claim(claim) => Some(&claim.name),
            Self::Error(error) => error.claim.as_ref().map(|claim| &claim.0),
        }
    }

    /// How it has fared. A claim is checked if it has not been.
    pub fn status(&self) -> Status {
        match self {
            Self::Claim(claim) => claim.status(&claim.outcome()),
            Self::Error(error) => error.status(),
        }
    }
}

/// A file whose statements have all been read. Its claims are checked when they are asked for.
pub struct Module {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    pub scope: Scope,
    pub mentions: Vec<Mention>,
}

impl Module {
    /// The statements that were read as claims, in order.
    pub fn claims(&self) -> impl Iterator<Item = &Arc<Claim>> {
        self.items.iter().filter_map(|item| {
            if let Item::Claim(claim) = item {
                Some(claim)
            } else {
                None
            }
        })
    }
}

/// Reads each file once.
pub struct Loader<'a> {
    files: &'a dyn Files,
    pub options: Arc<Options>,
    modules: Map<String, Arc<Module>>,
    standard: Option<Arc<Module>>,
    /// The identity and the name of each file that is being read.
    open: Vec<(String, String)>,
}

impl<'a> Loader<'a> {
    /// One that reads imports from `files`.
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
        self.open.push((file.identity, file.source.name.clone()));
        let source = Arc::new(file.source);
        let items = theory.read(&source, self);
        self.open.pop();
        Arc::new(Module {
            source,
            items,
            scope: theory.scope,
            mentions: theory.mentions,
        })
    }

    /// Forgets the imported files, which may have changed.
    pub fn refresh(&mut self) {
        self.modules.clear();
    }

    /// The start of a file that the user did not name: `--set` and `--depth` are not about it.
    fn for_imports(&self) -> Theory {
        let options = Options {
            settings: Arc::default(),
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

    /// The file that `from` imports as `path`; or an error message.
    pub(super) fn import(&mut self, from: &str, path: &str) -> Result<Arc<Module>, String> {
        let file = self.files.read(from, path)?;
        if let Some(start) = self.open.iter().position(|open| open.0 == file.identity) {
            let names: Vec<_> = self.open[start..]
                .iter()
                .map(|open| &*open.1)
                .chain([&*file.source.name])
                .collect();
            return Err(format!("import cycle: {}", names.join(" → ")));
        }
        if self.open.len() > MAX_IMPORT_DEPTH {
            return Err("imports nest more than 500 deep".into());
        }
        let identity = file.identity.clone();
        if !self.modules.contains_key(&identity) {
            let module = self.load(file, self.for_imports());
            self.modules.insert(identity.clone(), module);
        }
        Ok(self.modules[&identity].clone())
    }
}
