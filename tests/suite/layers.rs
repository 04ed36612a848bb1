//! The code keeps to its layers, as `docs/code-map.md` lists them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom up. Modules that share a layer may not import each other.
const LAYERS: &[&[&str]] = &[
    &["base"],
    &["weight"],
    &["term"],
    &["compile"],
    &["kernel"],
    &["syntax"],
    &["semantics"],
    &["quantity"],
    &["proof"],
    &["search"],
    &["claim"],
    &["elaborate"],
    &["check"],
    &["theory"],
    &["session"],
    &["report"],
    &["host"],
    &["cli", "repl", "lsp", "playground"],
    &["api", "program"],
];

fn level(module: &str) -> usize {
    let level = LAYERS.iter().position(|layer| layer.contains(&module));
    level.unwrap_or_else(|| panic!("`{module}` is in no layer"))
}

/// The path of a module or an item from the root of the crate.
type ItemPath = Vec<String>;

/// The code of each module, with no comments.
struct Modules(BTreeMap<ItemPath, String>);

impl Modules {
    fn of_pka() -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        modules
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let module = match stem {
                "lib" | "main" => continue,
                "mod" => parent.to_vec(),
                _ => [parent, &[stem.to_owned()]].concat(),
            };
            if path.is_dir() {
                self.read(&path, &module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.lines().filter(|line| !line.trim().starts_with("//"));
                self.0.insert(module, Vec::from_iter(code).join("\n"));
            }
        }
    }

    /// Every path into the crate that `module` writes, and whether that is only to pass it on.
    fn paths(&self, module: &[String]) -> Vec<(ItemPath, bool)> {
        let tokens = tokens(&self.0[module]);
        let mut found = Vec::new();
        for at in 1..tokens.len() - 1 {
            let child = [module, &[tokens[at].to_owned()]].concat();
            let is_ours =
                matches!(tokens[at], "crate" | "super" | "self") || self.0.contains_key(&child);
            if !is_ours || tokens[at + 1] != "::" || tokens[at - 1] == "::" {
                continue;
            }
            let is_export =
                tokens[at - 1] == "use" && at > 1 && ["pub", ")"].contains(&tokens[at - 2]);
            for path in expand(
                &mut tokens[at..].iter().copied().peekable(),
                module.to_vec(),
            ) {
                let name = path.last().map(String::as_str);
                let mentions = tokens.iter().filter(|token| Some(**token) == name).count();
                found.push((path, is_export && mentions == 1));
            }
        }
        found
    }

    /// The module that defines what `path` names, through any re-exports.
    fn home(&self, path: &[String]) -> ItemPath {
        let is_module = |length: &usize| self.0.contains_key(&path[..*length]);
        let length = (1..=path.len()).rfind(is_module).unwrap();
        let (module, rest) = path.split_at(length);
        let mut imported = self.paths(module).into_iter().map(|(path, _)| path);
        match imported.find(|other| other.last() == rest.first() && !path.starts_with(other)) {
            Some(origin) => self.home(&origin),
            None => module.to_vec(),
        }
    }

    /// The pairs of a module and another that it uses.
    fn imports(&self) -> BTreeSet<(ItemPath, ItemPath)> {
        let mut imports = BTreeSet::new();
        for module in self.0.keys() {
            for (path, is_passed_on) in self.paths(module) {
                let home = self.home(&path);
                if !is_passed_on && home != *module {
                    imports.insert((module.clone(), home));
                }
            }
        }
        imports
    }
}

/// Words, `::`, and other characters one by one.
fn tokens(code: &str) -> Vec<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut rest = code.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            _ if is_in_word(first) => rest.len() - rest.trim_start_matches(is_in_word).len(),
            _ if rest.starts_with("::") => 2,
            _ => first.len_utf8(),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The paths in the `use` tree that `tokens` start with, from `path`.
fn expand<'a>(
    tokens: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>,
    mut path: ItemPath,
) -> Vec<ItemPath> {
    loop {
        match tokens.next().unwrap() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" | "*" => {}
            "{" => break,
            name => path.push(name.to_owned()),
        }
        if tokens.next_if_eq(&"::").is_none() {
            return vec![path];
        }
    }
    let mut paths = Vec::new();
    while tokens.next_if_eq(&"}").is_none() {
        paths.extend(expand(tokens, path.clone()));
        while tokens
            .next_if(|token| ![",", "}"].contains(token))
            .is_some()
        {}
        tokens.next_if_eq(&",");
    }
    paths
}

fn is_test(module: &[String]) -> bool {
    module.iter().any(|name| name == "tests")
}

#[test]
fn imports_run_only_down_the_layers() {
    let imports = Modules::of_pka().imports();
    assert!(imports.len() > 500, "the imports were not found");
    for (from, to) in imports {
        // The kernel's tests write their terms as text.
        let ceiling = if is_test(&from) { "session" } else { &from[0] };
        assert!(
            from[0] == to[0] || level(&to[0]) < level(ceiling),
            "{from:?} imports {to:?}"
        );
    }
}

#[test]
fn no_two_files_import_each_other() {
    let imports = Modules::of_pka().imports();
    let mut pairs = Vec::new();
    for (from, to) in &imports {
        if from < to && imports.contains(&(to.clone(), from.clone())) {
            pairs.push(format!("{} and {}", from.join("/"), to.join("/")));
        }
    }
    assert!(pairs.is_empty(), "{pairs:#?}");
}

#[test]
fn only_the_host_and_the_front_ends_do_io() {
    for (module, code) in Modules::of_pka().0 {
        for io in ["std::fs", "std::io", "println!", "std::env", "Instant"] {
            let may = level(&module[0]) >= level("host");
            assert!(may || !code.contains(io), "{module:?} has {io}");
        }
    }
}

#[test]
fn a_report_computes_nothing() {
    let work = [".outcome()", "oracle::eval", "Diagram::of", "Comparison::"];
    for (module, code) in Modules::of_pka().0 {
        for call in work {
            let is_report = module[0] == "report";
            assert!(!is_report || !code.contains(call), "{module:?} has {call}");
        }
    }
}
