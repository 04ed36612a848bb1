//! The code keeps to its layers, as `docs/code-map.md` lists them.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::modules::{ItemPath, Module, Modules};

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

fn is_test(module: &[String]) -> bool {
    module.iter().any(|name| name == "tests")
}

#[test]
fn imports_run_only_down_the_layers() {
    let imports = Modules::of_pka().imports();
    assert!(
        imports.values().flatten().count() > 500,
        "the imports were not found"
    );
    for (from, used) in imports {
        // The kernel's tests write their terms as text.
        let ceiling = if is_test(&from) { "session" } else { &from[0] };
        for to in used {
            assert!(
                from[0] == to[0] || level(&to[0]) < level(ceiling),
                "{from:?} imports {to:?}"
            );
        }
    }
}

/// The modules that are left when all are taken away that import none of the rest, or that none of the rest imports.
/// Those lie on a cycle, or between two.
fn on_cycles(mut imports: BTreeMap<ItemPath, BTreeSet<ItemPath>>) -> Vec<String> {
    loop {
        let rest = BTreeSet::from_iter(imports.keys().cloned());
        let imported = BTreeSet::from_iter(imports.values().flatten().cloned());
        imports.retain(|module, used| imported.contains(module) && !used.is_disjoint(&rest));
        if imports.len() == rest.len() {
            return rest.iter().map(|module| module.join("/")).collect();
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_cycle() {
    assert_eq!(on_cycles(Modules::of_pka().imports()), [""; 0]);
}

#[test]
fn a_long_cycle_is_seen_through_exports_and_macros() {
    let modules = Modules::of(&[
        ("a", "mod inner; pub use inner::f;"),
        ("a/inner", "use crate::b::{self}; pub fn f() { b::g() }"),
        ("b", "pub fn g() { assert!(super::c::h()) }"),
        ("c", "use crate::a as first; pub fn h() { first::f() }"),
        ("d", "use crate::c::*;"),
    ]);
    assert_eq!(on_cycles(modules.imports()), ["a/inner", "b", "c"]);
}

#[test]
fn the_methods_of_a_type_stay_in_its_folder() {
    let modules = Modules::of_pka();
    let mut strays = Vec::new();
    for (path, module) in &modules.0 {
        for type_ in &module.implemented {
            let Some(home) = modules.home(path, type_) else {
                continue;
            };
            let is_folder = modules.0[&home].is_folder;
            if !path.starts_with(&home[..(home.len() - usize::from(!is_folder)).max(1)]) {
                strays.push(format!("{type_:?} in {path:?}"));
            }
        }
    }
    assert_eq!(strays, [""; 0]);
}

#[test]
fn no_folder_has_more_than_twenty_files() {
    let mut files = BTreeMap::<_, usize>::new();
    for (path, module) in Modules::of_pka().0 {
        let folder = path[..path.len() - usize::from(!module.is_folder)].join("/");
        *files.entry(folder).or_default() += 1;
    }
    files.retain(|_, count| *count > 20);
    assert_eq!(files, BTreeMap::new());
}

#[test]
fn at_most_three_types_share_a_name() {
    let mut homes = BTreeMap::<_, Vec<_>>::new();
    for (path, module) in Modules::of_pka().0 {
        for name in module.types {
            homes.entry(name).or_default().push(path.join("/"));
        }
    }
    homes.retain(|_, homes| homes.len() > 3);
    assert_eq!(homes, BTreeMap::new());
}

#[test]
fn only_the_host_and_the_front_ends_do_io() {
    for (module, Module { code, .. }) in Modules::of_pka().0 {
        for io in ["std::fs", "std::io", "println!", "std::env", "Instant"] {
            let may = level(&module[0]) >= level("host");
            assert!(may || !code.contains(io), "{module:?} has {io}");
        }
    }
}

#[test]
fn a_report_computes_nothing() {
    let work = [".outcome()", "oracle::eval", "Diagram::of", "Comparison::"];
    for (module, Module { code, .. }) in Modules::of_pka().0 {
        for call in work {
            let is_report = module[0] == "report";
            assert!(!is_report || !code.contains(call), "{module:?} has {call}");
        }
    }
}
