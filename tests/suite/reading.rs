//! What people type, what released files meant, and what imports bring in.

use crate::support::{Folder, assert_holds, json, show_check};

fn holds(text: &str) {
    assert_holds(text, &pka::Options::default());
}

#[test]
fn numbers_units_and_conditions_are_read_as_people_type_them() {
    holds(
        "param q in [1e-3, 1]
        const BIG = 1e3
        theorem small : a +[1e-3] b = a +[1/1000] b by def
        theorem capital : choice(a: 2.5E-1, b: 0.075e+1) = a +[1/4] b by def
        theorem inside : a +[1 - 1e-2*q] b = a +[1 - q/100] b by def
        theorem constant : a +[1/BIG] b = a +[0.001] b by def
        theorem zero : a;0 & 1;b +[1/2] 1 = a;fail & skip;b +[1/2] skip by def
        theorem copies : 1 a & 0 b & 2e3 = a & fail & e3 & e3 by def
        theorem grouped : (s and t);p & (s or !t);p = assert(s and t);p & assert(s or !t);p by def
        theorem lone : if s then a;b = (if s then a else skip);b by def
        theorem nearest : if s then if t then a else b = if s then (if t then a else b) by def
        theorem coins : while flip(1/3) do a = fix x. a;x +[1/3] skip by def",
    );
    assert_eq!(
        json(&["prob", "a +[r] b", "count(a) = 1", "--set", "r=2.5e-1"])["value"],
        "1/4"
    );
}

#[test]
fn a_file_of_format_1_keeps_its_meaning() {
    holds(
        "param e in [1/2, 1]
        param floor, xor, min
        theorem scale : a +[2e-1] b = a +[2*e - 1] b by def
        theorem name : a +[0.5e1] b = a +[e1/2] b by def
        theorem product : a +[floor(1-min)^2] b = a +[floor*(1-min)*(1-min)] b by def
        theorem infix : a +[min xor floor] b = a +[min*xor*floor] b by def
        theorem many_way : 1 &(a, b) = a & b by def",
    );
    let words = "var const local hide for measure uniform flip bool xor min max floor cost decide stores each prob sum";
    for word in words.split(' ') {
        holds(&format!(
            "action {word}, a\nlet f = {word}\ntheorem t : {word};a & 2 {word} = f;a & f & {word}"
        ));
        holds(&format!(
            "param {word}, r\nlet f[x, y] = a +[x] b +[y] a
            theorem t : choice(a ⊕_{word} b : {word} r, f[{word} r, {word}(1-r)] : 1 - r {word}) = \
              (a +[{word}] b) +[{word}*r] f[r*{word}, {word} - r*{word}] by def"
        ));
        holds(&format!(
            "test {word}\ntheorem t : if {word} and !{word} then a else {word} = {word}"
        ));
        holds(&format!(
            "let {word}(x, y) = x;y\ntheorem {word} : {word}(a, b) & c = c & a;b
            theorem t : d;(a;b & c) = d;(c & a;b)\nproof\n  have h : a = a by def\n  = d;(c & a;b) by {word}\nqed"
        ));
    }
}

#[test]
fn hiding_and_hypotheses_without_names() {
    holds(
        "theorem h2 : a;skip = a
        theorem hidden : hide c, say in c;a;say[1];say[2] = skip;a;skip;skip by def
        theorem one_index : hide say[1] in say[1];say[2] = skip;say[2] by def
        theorem cited : a;skip;b = c;d given a = c given b = d
        proof
          = (a;skip);b by seq_assoc
          = a;b by h2
          = c;b by h1
          = c;d by h2'
        qed",
    );
}

#[test]
fn names_that_look_alike_get_a_warning() {
    let text =
        "param α\ntheorem t : a +[α] \u{430} = \u{430} +[1-α] a\ntheorem spaced : 1 & (b) = b";
    let flags: [&[&str]; 4] = [
        &[],
        &["--deny-warnings"],
        &["--json"],
        &["--format", "github"],
    ];
    insta::assert_snapshot!(flags.map(|flags| show_check(text, flags)).join("\n"));
}

#[test]
fn an_importer_may_define_a_name_that_the_import_never_declared() {
    let main = "import \"lib.pkp\"\nlet twice = step;step\nlet step = b;c\ntheorem t : step;step = (b;c);b;c by def\nrefute r : once = step";
    let folder = Folder::with(&[("lib.pkp", "let once = step"), ("main.pkp", main)]);
    let (code, output) = folder.run(&["check", "main.pkp"]);
    assert_eq!(code, 0, "{output}");
}

/// Checks `claims` after the two imports, in both orders.
fn holds_in_both_orders(folder: &Folder, [first, second]: [&str; 2], claims: &str) {
    for [first, second] in [[first, second], [second, first]] {
        let text = format!("import \"{first}\"\nimport \"{second}\"\n{claims}");
        folder.write("main.pkp", text.as_bytes());
        let (code, output) = folder.run(&["check", "main.pkp"]);
        assert_eq!(code, 0, "{text}\n{output}");
    }
}

#[test]
fn a_diamond_of_imports_means_the_same_in_any_order() {
    let folder = Folder::with(&[
        (
            "base.pkp",
            "let n = a\nlet uses = m\ntheorem law : a & b = b & a",
        ),
        (
            "left.pkp",
            "import \"base.pkp\"\nlet n = b\nlet m = c\ntheorem law : a;skip = a",
        ),
        ("right.pkp", "import \"base.pkp\""),
    ]);
    let claims = "theorem t : n;m = b;c by def\ntheorem u : d;skip = d by law";
    holds_in_both_orders(&folder, ["left.pkp", "right.pkp"], claims);
}

#[cfg(unix)]
#[test]
fn a_file_means_the_same_through_a_symbolic_link() {
    let folder = Folder::with(&[
        ("real/lib.pkp", "import \"base.pkp\"\nlet used = n"),
        ("real/base.pkp", "let n = a"),
        ("base.pkp", "let n = b"),
    ]);
    std::os::unix::fs::symlink("real/lib.pkp", folder.path("link.pkp")).unwrap();
    holds_in_both_orders(
        &folder,
        ["link.pkp", "real/lib.pkp"],
        "theorem t : used = a by def",
    );
}
