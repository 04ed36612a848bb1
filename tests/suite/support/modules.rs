//! The modules of pka's own source, parsed far enough to tell what each one uses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

/// The names along a path to a module or an item.
pub type ItemPath = Vec<String>;

/// What one file says.
#[derive(Default)]
pub struct Module {
    /// Its text, with no comments.
    pub code: String,
    /// Whether the file is the `mod.rs` of a folder.
    pub is_folder: bool,
    /// The names of the types that it defines.
    pub types: Vec<String>,
    /// The types that it gives methods of their own, as it writes them.
    pub implemented: Vec<ItemPath>,
    /// The path behind each name that a `use` brings in.
    aliases: BTreeMap<String, ItemPath>,
    /// Each path that it writes, but for those that it only passes on with `pub use`.
    paths: BTreeSet<ItemPath>,
}

fn names(path: &syn::Path) -> ItemPath {
    let segments = path.segments.iter();
    segments.map(|segment| segment.ident.to_string()).collect()
}

impl Module {
    fn parse(text: &str) -> Self {
        let code = text.lines().filter(|line| !line.trim().starts_with("//"));
        let mut module = Self {
            code: Vec::from_iter(code).join("\n"),
            ..Self::default()
        };
        module.visit_file(&syn::parse_file(text).unwrap());
        module
    }

    fn add_use(&mut self, tree: &UseTree, mut path: ItemPath, is_export: bool) {
        let alias = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_export);
            }
            UseTree::Group(group) => {
                let add = |tree| self.add_use(tree, path.clone(), is_export);
                return group.items.iter().for_each(add);
            }
            UseTree::Glob(_) => "*".to_owned(),
            UseTree::Name(last) if last.ident == "self" => path.last().unwrap().clone(),
            UseTree::Name(last) => {
                path.push(last.ident.to_string());
                last.ident.to_string()
            }
            UseTree::Rename(last) => {
                path.push(last.ident.to_string());
                last.rename.to_string()
            }
        };
        if !is_export {
            self.paths.insert(path.clone());
        }
        self.aliases.insert(alias, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(it) => {
                let is_export = !matches!(it.vis, Visibility::Inherited);
                self.add_use(&it.tree, Vec::new(), is_export);
            }
            Item::Struct(it) => self.types.push(it.ident.to_string()),
            Item::Enum(it) => self.types.push(it.ident.to_string()),
            Item::Trait(it) => self.types.push(it.ident.to_string()),
            Item::Type(it) => self.types.push(it.ident.to_string()),
            Item::Impl(it) if it.trait_.is_none() => {
                if let syn::Type::Path(type_) = &*it.self_ty {
                    self.implemented.push(names(&type_.path));
                }
            }
            _ => {}
        }
        visit::visit_item(self, item);
    }

    /// The `super` of `pub(super)` uses nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.insert(names(path));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let parser = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        for argument in call.parse_body_with(parser).iter().flatten() {
            self.visit_expr(argument);
        }
    }
}

/// Each module of a crate, under its path from the root.
pub struct Modules(pub BTreeMap<ItemPath, Module>);

impl Modules {
    pub fn of_pka() -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        modules
    }

    /// A crate with these texts, each under a path such as `a/inner`.
    pub fn of(texts: &[(&str, &str)]) -> Self {
        let module = |(path, text): &(&str, &str)| {
            let path = path.split('/').map(str::to_owned).collect();
            (path, Module::parse(text))
        };
        Self(texts.iter().map(module).collect())
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for entry in folder.read_dir().unwrap() {
            let file = entry.unwrap().path();
            let stem = file.file_stem().unwrap().to_str().unwrap();
            let path = match stem {
                "lib" | "main" => continue,
                "mod" => parent.to_vec(),
                _ => [parent, &[stem.to_owned()]].concat(),
            };
            if file.is_dir() {
                self.read(&file, &path);
            } else if file.extension().is_some_and(|extension| extension == "rs") {
                let mut module = Module::parse(&std::fs::read_to_string(&file).unwrap());
                module.is_folder = stem == "mod" || file.with_extension("").is_dir();
                self.0.insert(path, module);
            }
        }
    }

    /// The module that defines what `path` names inside `module`, through any re-exports. `None` if that is
    /// outside the crate.
    pub fn home(&self, module: &[String], path: &[String]) -> Option<ItemPath> {
        let Some((first, rest)) = path.split_first() else {
            return Some(module.to_vec());
        };
        let child = [module, std::slice::from_ref(first)].concat();
        match first.as_str() {
            "crate" => self.home(&[], rest),
            "super" => self.home(&module[..module.len() - 1], rest),
            "self" => self.home(module, rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            _ => match self.0.get(module)?.aliases.get(first) {
                // `use maud::{self}` names an outside crate by its own name.
                Some(origin) if origin[0] == *first => None,
                Some(origin) => self.home(module, &[origin, rest].concat()),
                None => Some(module.to_vec()),
            },
        }
    }

    /// For each module, the others that it uses.
    pub fn imports(&self) -> BTreeMap<ItemPath, BTreeSet<ItemPath>> {
        let used_by = |(path, module): (&ItemPath, &Module)| {
            // A lone name that no `use` brings in is a local one, even if a module is called the same.
            let is_foreign = |it: &&ItemPath| it.len() > 1 || module.aliases.contains_key(&it[0]);
            let written = module.paths.iter().filter(is_foreign);
            let homes = written.filter_map(|written| self.home(path, written));
            let others = homes.filter(|home| home != path && !home.is_empty());
            (path.clone(), others.collect())
        };
        self.0.iter().map(used_by).collect()
    }
}
