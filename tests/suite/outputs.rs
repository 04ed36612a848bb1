//! Writing a file loses no work.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::support::{Folder, assert_replays};

const ONE: &str = "theorem   one : a & b = b & a\n";

fn shell(folder: &Folder, script: &str) -> i32 {
    let output = folder.command("sh").args(["-c", script]).output().unwrap();
    output.status.code().unwrap()
}

#[test]
fn no_output_replaces_a_theory_or_a_file_that_was_read() {
    let folder = Folder::with(&[
        ("one.pkp", ONE),
        ("lib.txt", ONE),
        ("two.pkp", "import \"lib.txt\" theorem two : a = a"),
        ("save.txt", ":save save.txt"),
    ]);
    symlink("one.pkp", folder.path("soft.html")).unwrap();
    symlink("new.pkp", folder.path("dangling.html")).unwrap();
    std::fs::hard_link(folder.path("lib.txt"), folder.path("hard.html")).unwrap();
    let commands = [
        "pka check --report one.pkp two.pkp",
        "pka check --junit one.pkp two.pkp",
        "pka check --junit new.PKP two.pkp",
        "pka check --report soft.html two.pkp",
        "pka check --report dangling.html two.pkp",
        "pka check --report ./lib.txt two.pkp",
        "pka check --junit hard.html two.pkp",
        "pka check --report lib.txt - < lib.txt",
        "pka check --report new.html --junit ./new.html two.pkp",
        "pka prove a=a --report one.pkp",
        "pka prove a=a --load two.pkp --report lib.txt",
        "echo 'prove a = a --report one.pkp' | pka",
        "printf 'import \"two.pkp\"\\n:save lib.txt' | pka",
        "printf ':load one.pkp\\n:save soft.html' | pka",
        "echo ':save one.pkp' | pka --load one.pkp",
        "pka < save.txt",
    ];
    for command in commands {
        assert_eq!(shell(&folder, command), 2, "{command}");
        assert_eq!([folder.read("one.pkp"), folder.read("lib.txt")], [ONE; 2]);
        assert_eq!(folder.path("").read_dir().unwrap().count(), 7, "{command}");
    }
    let twice = "printf 'prove a = a\\n:save s.pkp\\n:save s.pkp' | pka";
    assert_eq!(shell(&folder, twice), 0);
}

#[test]
fn a_script_that_saves_over_other_text_keeps_a_copy() {
    let folder = Folder::with(&[("old.pkp", ONE), ("old.pkp.1.bak", "older")]);
    std::fs::set_permissions(folder.path("old.pkp"), PermissionsExt::from_mode(0o600)).unwrap();
    let script = "prove a = a\n:save old.pkp\nprove b = b\n:save old.pkp";
    let (code, output) = folder.pipe(&[], script);
    let note = "note: the old text of old.pkp is kept in old.pkp.2.bak\n";
    assert!(code == 0 && output.ends_with(note), "{output}");
    assert!(folder.read("old.pkp").contains("b = b"));
    assert_eq!(folder.read("old.pkp.1.bak"), "older");
    assert_eq!(folder.read("old.pkp.2.bak"), ONE);
    let copy = folder.path("old.pkp.2.bak").metadata().unwrap();
    assert_eq!(copy.mode() & 0o777, 0o600);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
}

#[test]
fn a_save_that_loses_nothing_keeps_no_copy() {
    let folder = Folder::with(&[("s.pkp", "")]);
    let scripts = [
        "prove a = a\n:save s.pkp",
        "prove a = a\nprove b = b\n:save s.pkp",
        ":load s.pkp\nprove c = c\n:save s.pkp\nprove d = d\n:save ./s.pkp",
        ":load s.pkp\ngoal e & f = f & e\n:save s.pkp\nauto\nqed\n:save s.pkp",
    ];
    for script in scripts {
        let (code, output) = folder.pipe(&[], script);
        assert_eq!(code, 0, "{output}");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 1, "{output}");
    }
    let (_, output) = folder.run(&["check", "--no-search", "s.pkp"]);
    assert!(output.contains("5 claims: 5 proved"), "{output}");
}

#[test]
fn a_file_that_is_imported_as_well_as_loaded_is_not_saved_over() {
    let folder = Folder::with(&[("s.pkp", "# mine\n")]);
    let (code, _) = folder.pipe(&[], "import \"s.pkp\"\n:load s.pkp\n:save s.pkp");
    assert_eq!((code, folder.read("s.pkp").as_str()), (2, "# mine\n"));
}

#[test]
fn a_report_can_go_to_a_stream() {
    let folder = Folder::with(&[("one.pkp", ONE)]);
    let commands = [
        "pka check one.pkp --junit /dev/stdout | cat > out",
        "pka check one.pkp --junit /dev/stdout > out",
        "pka check one.pkp --junit /dev/stderr > out 2>&1",
    ];
    for command in commands {
        assert_eq!(shell(&folder, command), 0);
        let out = folder.read("out");
        assert!(out.starts_with("one.pkp:1: one: proved"), "{command}");
        assert!(out.ends_with("</testsuites>\n"), "{command}");
    }
}

#[test]
fn rewriting_a_file_keeps_its_links_its_owner_and_its_mode() {
    for (command, is_linked) in [("fmt", true), ("fmt", false), ("record", true)] {
        let folder = Folder::with(&[("one.pkp", ONE)]);
        let path = folder.path("one.pkp");
        if is_linked {
            std::fs::hard_link(&path, folder.path("twin")).unwrap();
        }
        // Only root may give a file away.
        chown(&path, Some(1234), Some(5678)).ok();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
        let facts = || {
            path.metadata()
                .map(|m| (m.uid(), m.gid(), m.mode(), m.nlink()))
        };
        let before = facts().unwrap();
        assert_eq!(folder.run(&[command, "one.pkp"]).0, 0);
        assert_eq!(facts().unwrap(), before);
        assert_ne!(folder.read("one.pkp"), ONE);
        assert!(!is_linked || folder.read("twin") == folder.read("one.pkp"));
    }
}

#[test]
fn a_failed_write_leaves_a_linked_file_whole() {
    let folder = Folder::with(&[("one.pkp", ONE)]);
    let script = "ln one.pkp twin; trap '' XFSZ; ulimit -f 0; pka record one.pkp";
    assert_eq!(shell(&folder, script), 2);
    assert_eq!(folder.read("twin"), ONE);
}

#[test]
fn a_signal_waits_until_the_write_is_undone() {
    let folder = Folder::with(&[("one.pkp", ONE)]);
    // The first byte that is written raises SIGXFSZ, which ends the process.
    let script = "ln one.pkp twin; ulimit -c 0; ulimit -f 0; pka record one.pkp; exit $?";
    assert!(shell(&folder, script) > 128);
    assert_eq!(folder.read("twin"), ONE);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn record_keeps_the_comments_inside_a_justification() {
    let text = "theorem step : (a & b);c = b;c & a;c
proof
  = b;c & a;c by amp_seq, # one
    # two
    amp_comm qed
theorem whole : (a & b);d = b;d & a;d by amp_seq, # three
  amp_comm # four
theorem premise : a*;b = fix x. b & a;x by unique( # five
  auto)
theorem inner : a*;c = fix x. c & a;x by unique(proof
  = (skip & a;a*);c by unfold # six
  = c & a;a*;c # seven
qed)
";
    let folder = Folder::with(&[("t.pkp", text)]);
    assert_eq!(folder.run(&["record", "t.pkp"]).0, 0);
    let recorded = folder.read("t.pkp");
    assert_replays(&recorded);
    let comments = |text: &str| {
        let parts = text.lines().filter_map(|line| line.split_once('#'));
        Vec::from_iter(parts.map(|(_, comment)| comment.to_owned()))
    };
    assert_eq!(comments(&recorded), comments(text));
    insta::assert_snapshot!(recorded);
}
