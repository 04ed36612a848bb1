//! Programs with variables, and families, in every command.

use crate::support::{Folder, assert_holds, assert_replays, check_each, json, show, show_check};

const CASES: &str = include_str!("../cases/variables.pkp");

/// `text` after `record`, which must then pass with no search.
fn recorded(text: &str) -> String {
    let folder = Folder::with(&[("t.pkp", text)]);
    let (code, output) = folder.run(&["record", "t.pkp"]);
    assert_eq!(code, 0, "{output}");
    let text = folder.read("t.pkp");
    assert_replays(&text);
    text
}

#[test]
fn every_case_holds_and_its_recorded_proof_replays() {
    recorded(CASES);
}

#[test]
fn bad_files_are_rejected_for_the_right_reason() {
    let shown = check_each(include_str!("../cases/reject_variables.txt"));
    insta::assert_snapshot!(shown);
}

#[test]
fn a_counterexample_names_its_stores() {
    let text =
        "var x, y : 0..3\nvar untouched : 0..1000000000\ntheorem t : x := y; a; y := x = y := x; a";
    insta::assert_snapshot!(show_check(text, &[]) + &show_check(text, &["--json"]));
}

#[test]
fn a_family_names_its_first_false_member() {
    let text = "theorem t for n in 1..9 for k in 1..2 if k <= n : a^(n % 4) = a^n";
    insta::assert_snapshot!(show_check(text, &[]) + &show_check(text, &["--json"]));
}

#[test]
fn questions_run_programs() {
    let folder = Folder::with(&[(
        "m.pkp",
        "const N = 3\nvar x : 0..N\nlet climb = while x < N do (a; (x := x + 1 +[1/2] skip))",
    )]);
    let commands: [&[&str]; 10] = [
        &["cost", "climb", "a: 1"],
        &["cost", "climb", "a: 1", "--set", "x=1"],
        &["cost", "local x := 0 in climb", "a: 1", "--set", "N=10"],
        &[
            "prob",
            "x := uniform(0..N); out[x % 2]",
            "count(out[1]) = 1",
        ],
        &["eval", "x := uniform(1..2); (out[x] & x := 0)"],
        &["eval", "x := flip(1/3); a", "--json"],
        &["sample", "x := 2; climb", "--runs", "1", "--depth", "50"],
        &["derive", "x := uniform(1..2); out[x]"],
        &["automaton", "x := uniform(0..1); a"],
        &["solve", "x := 2; climb"],
    ];
    let shown = commands.map(|command| folder.show(&[command, &["--load", "m.pkp"]].concat()));
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn chains_and_lemmas_work_on_the_users_text() {
    assert_replays(
        "import std
        var x, y : 0..3
        expr e, f
        test t
        theorem overwrite : x := 1; x := 2 = x := 2 by decide
        theorem general : if t then e else f = if !t then f else e by algebra
        theorem say_it for n in 0..3 : local x := n in out[x] = out[n] by decide
        theorem chain : a; (x := 1; x := 2); (local y := 0 in x := 1; x := 2) = a; x := 2
        proof
          = a; x := 2; (local y := 0 in x := 1; x := 2) by overwrite
          = a; x := 2; (local y := 0 in x := 2) by overwrite
          = a; x := 2 by decide
        qed
        theorem instance : if x < 2 then y := 1 else out[x] = if !(x < 2) then out[x] else y := 1 by general
        theorem toss : local b : bool := flip(r) in out[b, t] = if t then (out[1, 1] +[r] out[0, 1]) else (out[1, 0] +[r] out[0, 0]) by decide
        theorem at_a_third : local b : bool := flip(1/3) in out[b, u] = if u then (out[1, 1] +[1/3] out[0, 1]) else (out[1, 0] +[1/3] out[0, 0]) by toss
        theorem member : a; (local x := 2 in out[x]) = a; out[2] by say_it
        theorem axioms : (x := 1 & y := 2); a = y := 2; a & x := 1; a by algebra
        theorem unrolled : while x > 0 do x := x - 1 = assert(x > 0); x := x - 1; (while x > 0 do x := x - 1) & !(x > 0) by unfold
        theorem in_a_coin : (x := 1; x := 2) +[y/3] a = x := 2 +[y/3] a by overwrite
        theorem solves : x := 1; a* = fix z. x := 1 & a; z by unique(stores)",
    );
}

#[test]
fn hypotheses_work_with_variables() {
    insta::assert_snapshot!(recorded(
        "var x : 0..2
var b : bool
theorem as_written : b := true; p; q = q; b := true given b := true; p = b := true given b := true; q = q; b := true
theorem commute : x := 1; a; c = c; x := 1; a given a;c = c;a
theorem indexed : (if b then a else c); d = d; (if b then a else c) given a;d = d;a given c;d = d;c
theorem counted : local x := 2 in while x > 0 do (a; x := x - 1) = a given a;a = a
theorem from_a_store : local x := 0 in put[x]; put[x + 1] = put[1] given put[x]; put[1] = put[1]
theorem two_ends : a; c; b := flip(1/2) = b := flip(1/2); c; a given a;c = c;a
refute no_help : x := 1; a; c = c; a; x := 2 given a;c = c;a
"
    ));
}

#[test]
fn record_writes_one_proof_for_a_family() {
    insta::assert_snapshot!(recorded(
        "theorem alike for n in 2..4 : a^n;skip = a^n
theorem loops for n in 1..3 : (a^n)*;a^n = a^n;(a^n)*
theorem assuming for n in 2..3 : a^n = a given a;a = a
"
    ));
}

#[test]
fn record_writes_decide_for_a_long_proof_with_no_fork() {
    let claim = |n: usize| {
        let equations = (0..n).map(|i| format!("x{i} = a;x{} +[1/2] b", (i + 1) % n));
        let cycle = Vec::from_iter(equations).join(", ");
        format!("theorem t : rec {{ {cycle} }} = fix y. a;y +[1/2] b")
    };
    assert!(!recorded(&claim(4)).contains("decide"));
    assert!(recorded(&claim(250)).ends_with(" by decide"));
}

#[test]
fn the_repl_takes_programs_and_saves_them() {
    let input = "var x, y : 0..3
let reset = if x > 0 then x := 0
  else skip
prove reset = x := 0
prob local x := 1, y := 2 in out[x + y], count(out[3]) = 1
theorem all for n in 1..3 : x := n; out[x] = out[n]; x := n
goal mine : x := 1; a; x := 2 = a; x := 2
= a; x := 1; x := 2
= a; x := 2 by decide
qed
:save saved.pkp
";
    let folder = Folder::with(&[]);
    let (code, output) = folder.pipe(&[], input);
    assert_eq!(code, 0, "{output}");
    assert_replays(&folder.read("saved.pkp"));
    insta::assert_snapshot!(output + &folder.read("saved.pkp"));
}

#[test]
fn a_local_captures_no_variable_of_an_argument() {
    assert_holds(
        "var k : 0..3
        let twice(e) = local k : 0..3 := 0 in while k < 2 do (e; k := k + 1)
        let bump[v] = v := (v + 1) % 4
        theorem global : twice(out[k]) = out[k]; out[k]
        theorem nested : local k : 0..3 := 3 in twice(out[k]) = out[3]^2
        theorem by_reference : twice(bump[k]) = k := (k + 2) % 4
        theorem read_outside : local k := 1 in local k := k + 1 in out[k] = out[2]",
        &pka::Options::default(),
    );
}

#[test]
fn programs_are_read_as_papers_print_them() {
    assert_holds(
        "var x : 0..9
        var q[1..3] : 1..3
        theorem in_turn : local i : 0..3 := 1, k : 0..3 := i + 1 in out[k] = out[2]
        theorem listed : local r[1..3] : 1..3 := [3, 1, 2] in out[r[1], r[3]] = out[3, 2]
        theorem sorted : q := [i for i in 1..3] = for i in 3 downto 1 do q[i] := i
        theorem table : local m[0..1, 0..2] : 0..5 := [[3 * i + j for j in 0..2] for i in 0..1] in out[m[1, 1]] = out[4]
        theorem odd : x := uniform(1, 3, 5) = x := 2 * uniform(0..2) + 1
        theorem chosen : x := choice(1: 1/3, 2: 2/3) = x := 1 +[1/3] x := 2
        theorem picked : x := if x < 5 then x + 1 else 0 = if x < 5 then x := x + 1 else x := 0
        theorem pad : x := x % 8; x := x xor uniform(0..7) = x := uniform(0..7)
        theorem negative : local w : -2..2 := -2 in out[w % 3, floor(w / 3), abs(w)] = out[1, -1, 2]
        theorem mixed : if x > 0 and flip(1/x) then a else b = if x = 0 then b else (a +[1/x] b)",
        &pka::Options::default(),
    );
}

#[test]
fn a_variable_that_does_not_matter_costs_nothing() {
    assert_holds(
        "var big[1..200] : 0..1000000
        var x : 0..1000000000000
        theorem overwritten : (for i in 1..200 do big[i] := i); x := 5 = x := 5; for i in 1..200 do big[201 - i] := 201 - i
        theorem dead : local big := 0 in for i in 1..200 do (big[i] := uniform(0..9); a) = a^200",
        &pka::Options::default(),
    );
}

#[test]
fn programs_are_formatted_and_written_in_latex() {
    let text = "const N=3\nvar x,y:0..N\nvar deck[1..N] : bool\n\
        theorem t for n in 1 .. N:(x,y):=(y,x);x:=(2*x + 1) % 4;deck[x%N+1]:=(x=y) xor !deck[1]=skip\n\
        proof = if x=1 then a else(while y>0 do y:=y - 1) by sorry = choice(local k:0..1:=0 in a:1/2,b:1/2) qed\n\
        measure m:prob(a,count(a)=1 given count(_*)>=1)>1e-3\n";
    let folder = Folder::with(&[("t.pkp", text)]);
    folder.run(&["fmt", "t.pkp"]);
    assert_eq!(folder.run(&["fmt", "--check", "t.pkp"]).0, 0);
    let goal = "local k : 0..3 := 1 in k := k^2 % 3; (out[k] +[k/3] assert(k <= 2 xor k != 1)) = out[1] +[1/3] skip";
    insta::assert_snapshot!(folder.read("t.pkp") + &show(&[&["prove", goal, "--format", "latex"]]));
    assert_replays(json(&["prove", goal])["script"].as_str().unwrap());
}
