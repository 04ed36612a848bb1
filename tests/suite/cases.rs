//! Equations with known answers, the theories that ship, and the samples that must keep working.

use std::path::Path;

use crate::support::{Folder, check_each, json, stdout};

fn path(relative: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(relative)
        .display()
        .to_string()
}

#[test]
fn the_paper_needs_only_the_axioms() {
    stdout(&["check", "--axioms-only", &path("tests/cases/paper.pkp")]);
}

#[test]
fn the_proofs_of_the_paper_check_as_written() {
    stdout(&["check", "--no-search", &path("tests/cases/scripts.pkp")]);
}

#[test]
fn every_case_is_settled_and_its_recorded_proof_replays() {
    for name in [
        "paper",
        "laws",
        "programs",
        "deep",
        "random_true",
        "random_false",
        "random_tests",
    ] {
        let folder = Folder::with(&[(
            "t.pkp",
            &std::fs::read_to_string(path(&format!("tests/cases/{name}.pkp"))).unwrap(),
        )]);
        let grade: &[&str] = if name.starts_with("random") {
            &["--axioms-only"]
        } else {
            &[]
        };
        for command in [
            &["record", "t.pkp"][..],
            &[&["check", "--no-search", "t.pkp"], grade].concat(),
        ] {
            let (code, output) = folder.run(command);
            assert_eq!(code, 0, "{name}: {output}");
        }
    }
}

#[test]
fn bad_files_are_rejected_for_the_right_reason() {
    let shown = check_each(include_str!("../cases/reject.txt"));
    insta::assert_snapshot!(shown);
}

#[test]
fn the_theories_need_no_search_and_are_formatted() {
    stdout(&["check", "--no-search", "--deny-warnings", &path("theories")]);
    stdout(&["fmt", "--check", &path("theories")]);
}

#[test]
fn saturation_alone_proves_the_examples_of_the_paper() {
    let trick = [
        "fix x. (c;x +[r] a) +[r] (b +[r] c;x)",
        "fix y. (c;y +[1-r] b) +[1-r] (a +[1-r] c;y)",
    ];
    let waits = [
        "(fix x. skip +[2r(1-r)] c;x);(a +[1/2] b)",
        "(fix z. c;z +[1-2r(1-r)] skip);(b +[1/2] a)",
    ];
    let loops = [
        "if t then (u; while t do u) else skip",
        "if !t then skip else (u; while t do u)",
    ];
    let pairs = trick
        .iter()
        .flat_map(|left| waits.map(|right| (*left, right)))
        .chain(loops.map(|right| ("while t do u", right)));
    let folder = Folder::with(&[("u.pkp", "expr u : productive")]);
    for (left, right) in pairs {
        for equation in [
            format!("{left} = {right}"),
            format!("{right} = {left}")
                .replace('r', "bias")
                .replace('a', "zed"),
        ] {
            let result = json(&[
                "prove",
                "--by",
                "egraph",
                "--load",
                folder.path("u.pkp").to_str().unwrap(),
                &equation,
            ]);
            assert_eq!(result["grade"], "axioms", "{equation}: {result}");
            crate::support::assert_replays(result["script"].as_str().unwrap());
        }
    }
}

/// `old` is in `new`, which may have further keys.
fn is_kept(old: &serde_json::Value, new: &serde_json::Value) -> bool {
    match (old.as_object(), old.as_array()) {
        // A later release may settle what was unknown, or give another reason.
        (Some(_), _) if old["verdict"] == "unknown" => old["name"] == new["name"],
        (Some(keys), _) => keys.iter().all(|(key, value)| is_kept(value, &new[key])),
        (_, Some(items)) => new.as_array().is_some_and(|new| {
            new.len() == items.len() && items.iter().zip(new).all(|(a, b)| is_kept(a, b))
        }),
        _ => old == new,
    }
}

/// Nothing under `tests/frozen` may ever be edited: these are the files and the answers of earlier releases.
#[test]
fn frozen_files_and_json_keep_working() {
    for release in std::fs::read_dir(path("tests/frozen"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        stdout(&["check", "--no-search", release.to_str().unwrap()]);
        for line in std::fs::read_to_string(release.join("answers.jsonl"))
            .unwrap()
            .lines()
        {
            let sample: serde_json::Value = serde_json::from_str(line).unwrap();
            let args = sample["args"]
                .as_array()
                .unwrap()
                .iter()
                .map(|argument| argument.as_str().unwrap());
            let output = Folder::with(&[])
                .command("pka")
                .current_dir(&release)
                .args(args)
                .output()
                .unwrap();
            let printed = String::from_utf8(output.stdout)
                .unwrap()
                .lines()
                .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap())
                .collect();
            assert!(
                is_kept(&sample["prints"], &printed)
                    && sample["code"] == output.status.code().unwrap(),
                "{sample}\n{printed}"
            );
        }
    }
}
