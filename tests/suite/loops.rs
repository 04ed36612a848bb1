//! Silent loops, and claims with hypotheses.

use crate::support::{Folder, assert_holds, assert_replays, check_each, json, show, show_check};

#[test]
fn every_case_holds_with_no_warning_and_its_recorded_proof_replays() {
    let cases = [
        include_str!("../cases/silent.pkp"),
        include_str!("../cases/hypotheses.pkp"),
        include_str!("../cases/assumptions.pkp"),
    ];
    for text in cases {
        let folder = Folder::with(&[("t.pkp", text)]);
        let replay = ["check", "--no-search", "--deny-warnings", "t.pkp"];
        for command in [&["record", "t.pkp"][..], &replay] {
            let (code, output) = folder.run(command);
            assert_eq!(code, 0, "{output}");
        }
    }
}

#[test]
fn bad_files_are_rejected_for_the_right_reason() {
    let shown = check_each(include_str!("../cases/reject_loops.txt"));
    insta::assert_snapshot!(shown);
}

#[test]
fn the_new_rules_can_be_written_by_hand() {
    assert_replays(
        "param r  test t, c  expr e, f
         theorem leaves : a = fix x. x +[r] a by unique(choice_idem)
         theorem stuck : !t;a = fix x. if t then x else a by unique(algebra)
         theorem inside : fix x. x +[r] a;skip = fix x. x +[r] a by seq_skip
         theorem solved : fix x. x +[r] e = e by silent
         theorem told : f = fix x. if t then x else a
           given round : f = if t then f else a  given never_leaves : t;f = fail  by unique(round)
         theorem ensured : e = e;!c given h : e;c = fail by never(h)
         theorem twice : a;(a & b)* = b;(b & b)* given h : a = b by subst[h]",
    );
}

#[test]
fn the_new_words_are_names_where_a_file_has_defined_them() {
    assert_replays(
        "theorem silent : a & b = b & a by amp_comm
         theorem never : a;b = c;b given subst : a = c by subst
         theorem t : b & c = c & b by silent
         theorem u : a;d = d;d given h : a = d by never(h)",
    );
}

#[test]
fn a_proof_names_the_rules_that_the_paper_does_not_have() {
    let rules = |equation: &str| json(&["prove", equation])["rests_on"]["rules"].to_string();
    assert_eq!(rules("a*;a = a;a*"), "null");
    assert_eq!(rules("fix x. x = fail by silent"), r#"["silent"]"#);
    assert_eq!(
        rules("a = fix x. x +[r] a by unique(choice_idem)"),
        r#"["unique_silent"]"#
    );
    assert_eq!(rules("a* = b* given h : a = b by h"), r#"["under_fix"]"#);
    assert_eq!(
        rules("a = a;!t given h : a;t = fail by never(h)"),
        r#"["never"]"#
    );
}

/// True, since `p` does nothing only where the loop has ended; but this proof does not show that.
const ASSUMES_PROGRESS: &str = "
test t
theorem l : (while t do p);q = q;(while t do p)
  given commute : p;q = q;p  given keeps : t;q = q;t  given idle : !t;p = !t
proof
  have round : q;(while t do p) = t;p;q;(while t do p) & !t;q
  = fix x. t;p;x & !t;q
  = q;(while t do p) by unique(round)
qed
theorem m : ((while t do a);b);c = (b;(while t do a));c
  given a;b = b;a  given t;b = b;t  given !t;a = !t  by l
";

#[test]
fn a_written_proof_that_assumes_progress_passes_with_a_warning() {
    let shown =
        [&[][..], &["--deny-warnings", "--json"]].map(|flags| show_check(ASSUMES_PROGRESS, flags));
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn a_model_is_shown_in_words_and_in_json() {
    insta::assert_snapshot!(show(&[
        &["prove", "while B do p = skip given B;p = B"],
        &["prove", "--json", "a;b = b;a given c;d = d;c"],
        &[
            "prove",
            "assert(B);p = assert(A);p given assert(A and !B) = fail"
        ],
    ]));
}

#[test]
fn an_earlier_lemma_makes_no_claim_harder() {
    let claim = "theorem t : (a & b);c = d;c & e;c given a & b = d & e";
    let lemmas: String = (1..40)
        .map(|n| format!("theorem l{n} : x^{n};(y & z) = x^{n};(z & y)\n"))
        .collect();
    assert_holds(&format!("{lemmas}{claim}"), &pka::Options::default());
}
