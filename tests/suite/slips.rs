//! Syntax errors: what they say, and which statements they cost a verdict.

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{Folder, assert_holds, show_check};

/// The reports on `text`, as JSON.
fn reports(text: &str) -> Vec<Value> {
    let reports = pka::check(text, &pka::Options::default());
    let json = |report: &pka::Report| serde_json::from_str(&report.to_json()).unwrap();
    reports.iter().map(json).collect()
}

/// The line and the verdict of each report on `text`.
fn verdicts(text: &str) -> String {
    let verdict =
        |report: &Value| format!("{} {}", report["line"], report["verdict"].as_str().unwrap());
    Vec::from_iter(reports(text).iter().map(verdict)).join(", ")
}

/// Each line of `slips` with a mark under the place of its error, and the message.
fn explained(slips: &str) -> String {
    let mut shown = String::new();
    for slip in slips.lines().map(str::trim) {
        let [report] = &reports(slip)[..] else {
            panic!("`{slip}` should have one report");
        };
        let column = report["errors"][0]["column"].as_u64().unwrap() as usize;
        let message = report["message"].as_str().unwrap();
        assert!(message.contains('\n'), "`{slip}` gets no advice: {message}");
        shown += &format!("{slip}\n{:>column$}\n{message}\n\n", "^");
    }
    shown
}

#[test]
fn a_keyword_as_a_name_says_so_in_every_place() {
    let places = [
        "var @ : 0..3",
        "var x, @, y : 0..3",
        "var @[0..2] : bool",
        "const @ = 3",
        "const N = 3, @ = 4",
        "param @",
        "action a, @",
        "let @ = a",
        "let @(e) = e",
        "let f[@] = a",
        "let f(e, @) = e",
        "system { @ = a }",
        "theorem @ : a = a",
        "measure @ : prob(a, true) = 1",
        "theorem t for @ in 1..3 : a = a",
        "theorem t : a = a given @ : a = b",
        "theorem t : a = a proof have @ : a = a qed",
        "theorem t : a = a by @",
        "let p = local @ : 0..1 := 0 in a",
        "let p = for @ in 1..3 do a",
        "let p = hide a, @ in a",
        "let p = fix @. a",
        "let p = a; @ := 1",
    ];
    let uses = [
        "let p = a; @",
        "let p = @; a",
        "let p = a +[1 - @] b",
        "let p = if @ then a",
    ];
    let declared = [
        "dist", "test", "let", "at", "in", "proof", "choice", "skip", "if", "true",
    ];
    let used = ["dist", "test", "action", "at", "by", "rec"];
    for (places, words) in [(&places[..], &declared[..]), (&uses, &used)] {
        for (place, word) in places
            .iter()
            .flat_map(|place| words.iter().map(move |word| (place, word)))
        {
            let text = format!(
                "measure above : prob(a, true) = 1\n{}",
                place.replace('@', word)
            );
            assert_eq!(verdicts(&text), "1 computed, 2 error", "{text}");
            let message = reports(&text)[1]["message"].to_string();
            assert!(
                message.contains(&format!("`{word}` is a keyword")),
                "{text}: {message}"
            );
        }
    }
}

#[test]
fn a_stray_line_has_its_error_to_itself() {
    let claims = [
        ("theorem above : a = a", "proved"),
        ("theorem above : a = a given a = b by def", "proved"),
        ("theorem above : a = a proof = a by def qed", "proved"),
        ("measure above : prob(a, true) = 1", "computed"),
    ];
    let strays = [
        "theorm t : a = b",
        "  lemma t for n in 0..1 : a = b",
        "Measure m : prob(a, true) = 0",
        "lett p = a",
        "const N := 3",
        "var x : 0..",
        "a = b",
        "(a & b) = c by def",
        "t : a = b",
        "// note",
        "// theorem old : a = b",
        "  // the test (of #1",
        "/* theorem old : a = b #1 */",
        "/* not closed",
        "(* note *)",
        "-- this theorem, at last",
        "% a note, at last",
    ];
    for (claim, verdict) in claims {
        for stray in strays {
            let text = format!("{claim}\n{stray}\ntheorem below : a = a");
            assert_eq!(
                verdicts(&text),
                format!("1 {verdict}, 2 error, 3 proved"),
                "{text}"
            );
        }
    }
}

#[test]
fn a_statement_is_read_on_past_a_foreign_comment() {
    for text in [
        "theorem t : a = b\n// why\n  given a = b",
        "theorem t : a;b = a\n/* and\nthen */ ;b",
        "theorem t : a = a proof\n  // step one\n  = a by def\nqed",
    ] {
        assert_eq!(verdicts(text), "1 proved, 2 error", "{text}");
    }
    assert_eq!(
        verdicts("theorem t : a = a\n// but\n  ;b"),
        "1 refuted, 2 error"
    );
}

#[test]
fn a_faulty_continuation_leaves_no_verdict_on_what_is_before_it() {
    for text in [
        "theorem t : a = a\nb",
        "theorem t : a = a\n  b = c",
        "theorem t : a = a\n= b",
        "theorem t : a = a\n+ b",
        "theorem t : a = a\n[] b",
        "theorem t : a = a\n&(b) = c",
        "theorem t : a = a\ntest; b",
        "theorem t : a = a\n  test",
        "theorem t : a = a test",
        "theorem t : a = a\nbye def",
        "theorem t : a = a // b",
        "theorem t : a = a given a = c\nc = b",
        "refute r : a = b\ngivn h : a = b",
        "refute r : a = b\nassume h : a = b",
        "refute r : a = b\nh : a = b",
        "refute r : a = b\natt depth 3",
        "theorem t : skip = local x : 0..1 := 0 in x := 1\nx = 0",
        "measure m : prob(a, true) = 1\n// 2",
        "measure m : prob(a, true) = 1\n  // n",
        "measure m : prob(a, true) = 1 // 2 # half of it",
    ] {
        assert_eq!(verdicts(text), "1 error", "{text}");
    }
    for definition in ["let p = a\n  b", "let p = a\nx = 1", "const p = 1\nq = 2"] {
        let text = format!("{definition}\nrefute r : p = b");
        assert_eq!(verdicts(&text), "1 error, 3 unknown", "{text}");
    }
}

#[test]
fn what_only_looks_like_a_slip_is_read_as_it_stands() {
    let text = "const N = 7\n% 4, M = 1\n--N
        theorem t : a^N = a^3 theorem u : a^M = a^4
        theorem v : a;lemma = a;
        lemma
        theorem w :
        a = a";
    assert_holds(text, &pka::Options::default());
    let beside_an_error = verdicts(&format!("{text}\n// note"));
    assert_eq!(
        beside_an_error,
        "4 proved, 4 proved, 5 proved, 7 proved, 9 error"
    );
}

#[test]
fn xor_before_a_minus_is_the_operator_unless_it_is_a_name() {
    for text in [
        "var x : 0..3\ntheorem t : out[x xor -1] = out[-x - 1]",
        "var x : 0..3\ntheorem xor : x := 1; out[(x + 1) xor - x] = x := 1; out[-3]",
        "var x, xor : 0..3\ntheorem t : out[x xor -1] = out[x * xor - 1]",
        "let f[xor] = out[2 xor -1]\ntheorem t : f[3] = out[5]",
        "theorem t : a +[2 xor - xor^2] b = b +[(1 - xor)^2] a",
        "theorem t for n in 1..2 : a^n +[r xor - 0] b = a^n +[xor * r] b",
    ] {
        assert_holds(text, &pka::Options::default());
    }
}

#[test]
fn slips_from_other_languages_get_their_fix() {
    assert_snapshot!(explained(
        "theorem t for n >= 1 : a^n = a^n
        theorem t : forall n. a^n = a
        theorem t for n in 1 to 3 : a = a
        let p = for i in range(3): a
        let p = for (i = 0; i < 3; i++) a
        const N := 3
        const int N = 3
        const N = 3;
        var x : [0..3]
        var x : 0..3 init 0
        int x = 0
        let p = x += 1
        let p = x--
        let p = x = 1
        theorem t : x = 1; a = a
        let p = x, y := 1, 2
        let p = x := x ** 2
        let p = x := x // 2
        let p = x := y < 2
        let p = local x = 0 in a
        let p = local x : 0..3 in a
        let p = assert(x <> 1)
        let p = if x := 1 then a
        let p = if x => 1 then a
        let p = if c && d then a
        let p = if 0 < x < 3 then a
        let p = if (c) { a }
        let p = if c then { a }
        let p = if c then a elif d then b
        let p = if c then a; else b
        let p = if c then a fi
        let p = if then a
        let p = while c: a
        let p = do c -> a od
        let p = a [] b
        let p = a ⊓ b
        let p = a |~| b
        let p = out[]
        let p = a [1/2] b
        let p = a + b
        let p = a | b
        let p = x := 1 + x := 2
        let p = A[i][j] := 1
        let p = (a
        theorem t : a == a
        theorem t : a != b
        theorem t a = a
        theorem t : a = a proof = a by def end
        measure m : prob(a) = 1
        import 'other.pkp'"
    ));
}

#[test]
fn check_fmt_and_the_repl_give_the_same_errors() {
    let text = "var dist : 0..3\nlet p = x += 1\nconst N := 3\n";
    let folder = Folder::with(&[("t.pkp", text)]);
    let causes = |(code, output): (i32, String)| {
        assert_eq!(code, 2, "{output}");
        let lines = output
            .lines()
            .filter(|line| line.starts_with("error") || line.starts_with("  = "));
        Vec::from_iter(lines.map(str::to_owned))
    };
    let checked = causes(folder.run(&["check", "t.pkp"]));
    assert_eq!(checked.len(), 6);
    assert_eq!(causes(folder.run(&["fmt", "t.pkp"])), checked);
    assert_eq!(causes(folder.pipe(&[], text)), checked);
    assert_eq!(folder.read("t.pkp"), text);
}

#[test]
fn stray_lines_are_shown_where_they_stand() {
    assert_snapshot!(show_check(
        "theorem unit : a;skip = a\n// the next one\nlemma swap : a & b = b & a\ntheorem used : b & a = a & b by swap\na = a\n",
        &[]
    ));
}
