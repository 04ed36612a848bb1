//! The docs say what pka does, and the code keeps to its layers.

use std::path::{Path, PathBuf};

use crate::support::{Folder, assert_holds};

fn files(folder: &Path) -> Vec<PathBuf> {
    let inside = |path: PathBuf| {
        if path.is_dir() {
            files(&path)
        } else {
            vec![path]
        }
    };
    folder
        .read_dir()
        .unwrap()
        .flat_map(|entry| inside(entry.unwrap().path()))
        .collect()
}

#[test]
fn the_examples_in_the_docs_are_right() {
    let blocks = |language: &str| {
        let pages = [
            include_str!("../../README.md"),
            include_str!("../../docs/tutorial.md"),
            include_str!("../../docs/trust.md"),
        ];
        Vec::from_iter(
            pages
                .iter()
                .flat_map(|page| page.split("```"))
                .filter_map(|block| block.strip_prefix(language)),
        )
    };
    assert!(blocks("pkp\n").len() > 3 && blocks("console\n").len() > 3);
    blocks("pkp\n")
        .into_iter()
        .for_each(|block| assert_holds(block, &pka::Options::default()));
    for example in blocks("console\n")
        .into_iter()
        .flat_map(|block| block.split("$ pka ").skip(1))
    {
        let (command, printed) = example.split_once('\n').unwrap();
        let args = shlex::split(command).unwrap();
        assert_eq!(
            Folder::with(&[])
                .run(&Vec::from_iter(args.iter().map(String::as_str)))
                .1,
            printed
        );
    }
}

#[test]
fn imports_run_only_down_the_layers() {
    let layers = [
        "base",
        "weight",
        "term",
        "kernel",
        "syntax",
        "semantics",
        "search",
        "theory",
        "report",
        "cli repl lsp",
    ];
    let level = |module: &str| {
        layers
            .iter()
            .position(|layer| layer.split(' ').any(|name| name == module))
            .unwrap()
    };
    for module in layers.iter().flat_map(|layer| layer.split(' ')) {
        for path in files(
            &Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("src")
                .join(module),
        )
        .iter()
        .filter(|path| !path.ends_with("tests.rs"))
        {
            let text = std::fs::read_to_string(path).unwrap();
            let mut used = text
                .split("crate::")
                .skip(1)
                .map(|rest| rest.split("::").next().unwrap());
            assert!(
                used.all(|used| level(used) <= level(module)),
                "{}",
                path.display()
            );
            let does_io = ["std::fs", "std::io", "println!", "std::env"]
                .iter()
                .any(|io| text.contains(io));
            assert!(
                !does_io || level(module) == level("cli"),
                "{}",
                path.display()
            );
        }
    }
}
