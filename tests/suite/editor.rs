//! The language server, driven by a real client, and the TextMate grammar.

use crate::support::{Folder, has_tool};

#[test]
fn neovim_gets_every_feature() {
    if !has_tool("nvim") {
        return;
    }
    let folder = Folder::with(&[
        ("my lib.pkp", "action a, b\n\nlet fair = a +[1/2] b\n"),
        (
            "main.pkp",
            "import \"my lib.pkp\"\ntheorem 𝛂 : fair;c = a;c +[1/2] b;c\ntheorem   wrong : a & a = a\ntheorem named : c & a = a & c by amp_comm\n",
        ),
        ("setup.lua", include_str!("../../editors/neovim.lua")),
        ("drive.lua", include_str!("drive.lua")),
    ]);
    let output = folder
        .command("nvim")
        .args([
            "--headless",
            "--clean",
            "-n",
            "--cmd",
            "luafile setup.lua",
            "main.pkp",
            "-c",
            "luafile drive.lua",
        ])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    insta::assert_snapshot!(folder.read("seen.txt"));
}

#[test]
fn the_textmate_grammar_knows_every_rule() {
    let grammar: serde_json::Value = serde_json::from_str(include_str!(
        "../../editors/vscode/syntaxes/pkp.tmLanguage.json"
    ))
    .unwrap();
    let patterns: Vec<_> = grammar["patterns"]
        .as_array()
        .unwrap()
        .iter()
        .map(|pattern| pattern["match"].as_str().unwrap())
        .collect();
    let (_, rules) = Folder::with(&[]).pipe(&[], ":rules\n");
    for rule in rules
        .lines()
        .map(|line| line.split_whitespace().next().unwrap())
    {
        assert!(
            patterns
                .iter()
                .any(|pattern| pattern.split(['(', '|', ')']).any(|word| word == rule)),
            "{rule}"
        );
    }
}
