//! Every proof that is found can be written, by `record`, `prove` and `:save`, and then checks.

use crate::support::equations::{Features, Generator, Instance};
use crate::support::property::for_all;
use crate::support::random::Random;
use crate::support::{Folder, assert_replays};

/// Names of rules and methods, words that are keywords only in their place, and names that pka
/// makes up itself.
const HOSTILE: &str = "amp_comm amp_assoc choice_comm choice_idem seq_assoc skip_seq amp_seq unfold
    boolean test_seq algebra def auto unique invariant sorry egraph decide never subst depth
    productive std count hide local var for min flip uniform cost inf goal round1 round1' loop1 s1
    s2 x y z x' x0 a' r' t' é α₁";

/// Asserts that each way of writing the proof of `goal` gives something that needs no search. In
/// `context`, which may import `lib.pkp`, it is claimed under `name`.
fn assert_written(lib: &str, context: &str, name: &str, goal: &str) {
    let text = format!("{context}\ntheorem {name} : {goal}\n");
    let folder = Folder::with(&[("lib.pkp", lib), ("context.pkp", context), ("t.pkp", &text)]);
    let assert_passes = |args: &[&str], input: &str| {
        let (code, output) = folder.pipe(args, input);
        let written = folder.read("t.pkp");
        assert_eq!(code, 0, "{args:?}\n{lib}\n---\n{written}\n{output}");
    };
    assert_passes(&["record", "lib.pkp", "context.pkp", "t.pkp"], "");
    assert_passes(&["check", "--no-search", "t.pkp"], "");
    assert_passes(
        &[],
        &format!(":load context.pkp\nprove {goal}\n:save t.pkp"),
    );
    assert_passes(&["check", "--no-search", "t.pkp"], "");
    for flags in [&[][..], &["--expand"]] {
        let args = [&["prove", "--json", "--load", "context.pkp", goal], flags].concat();
        let (_, output) = folder.run(&args);
        let result: serde_json::Value = serde_json::from_str(&output).unwrap();
        match result["script"].as_str() {
            Some(script) => assert_replays(script),
            None => assert!(output.contains("single steps"), "{text}{output}"),
        }
    }
}

#[test]
fn a_claim_or_a_hypothesis_may_have_the_name_of_a_rule() {
    let goal = "(a & b);c = (b & a);c";
    assert_written("", "theorem amp_comm : a;skip = a", "t", goal);
    assert_written("", "refute amp_comm : a = b", "t", goal);
    assert_written("", "", "amp_comm", goal);
    assert_written("", "", "t", "(a & b);c = (b & a);d given amp_comm : c = d");
    let sliding = "(a;b)*;a = a;(b;a)*";
    for name in ["sorry", "auto", "def", "unfold", "goal"] {
        assert_written("", &format!("theorem {name} : {sliding}"), "t", sliding);
    }
    assert_replays(
        "theorem amp_comm : a & b = b & a by amp_comm
         theorem t : c;d & e = e & c;d by amp_comm",
    );
}

#[test]
fn a_proof_can_speak_of_names_that_are_hidden() {
    let import = "import \"lib.pkp\"\n";
    let lib = "action a, b let both = a & b";
    let context = format!("{import}let a = b;b");
    assert_written(lib, &context, "t", "both*;both = both;both*");
    let hidden = [
        ("action a, b, c", "a & b", "b;c & a;c", "param a test b"),
        (
            "param r",
            "a +[r] b",
            "b;c +[1-r] a;c",
            "param r in [0, 1/2]",
        ),
        ("dist p, q", "a +[p] b", "b;c +[q] a;c", "let p = c"),
        ("test t", "t;a & b", "b;c & t;a;c", "let t = c"),
        ("expr e", "e & b", "b;c & e;c", "action e, c"),
    ];
    for (declared, first, spread, hiding) in hidden {
        let lib = format!("{declared} let first = {first} let spread = {spread}");
        assert_written(&lib, &format!("{import}{hiding}"), "t", "first;c = spread");
    }
    let inside = "let both = a & b
theorem t : both*;both = both;both* proof let a = b;b = both;both* qed";
    assert_written("", inside, "u", "a = a");
}

#[test]
fn lemmas_from_several_files_fit_in_one() {
    let lib = "param a test r theorem slide : (if r then b else c)*;(b +[a] c) = \
               (skip & (if r then b else c)*;(if r then b else c));(b +[a] c)";
    let goal = "(if s then a else r)*;(a +[b] r) = \
                (skip & (if s then a else r)*;(if s then a else r));(a +[b] r) by slide";
    let context = "import \"lib.pkp\" action a, r param b test s";
    assert_written(lib, context, "slide", goal);
}

#[test]
fn a_weight_in_a_proof_may_be_undefined_at_a_closed_end() {
    let ranges = "param p, q in [0, 1]";
    assert_written("", ranges, "t", "(a +[p] b) +[q] b = a +[p*q] b");
    let stated = format!("{ranges} theorem t : a +[q(1-p)/(1-p*q)] a = a");
    let reports = pka::check(&stated, &pka::Options::default());
    assert!(reports[0].message().unwrap().contains("division by zero"));
    let outside = format!("{ranges} theorem t : a = a proof = a +[p/q] a by algebra = a qed");
    let reports = pka::check(&outside, &pka::Options::default());
    assert!(reports[0].message().unwrap().contains("outside [0,1]"));
}

#[test]
fn the_hypothesis_of_a_lemma_is_recorded_if_it_took_a_search() {
    let lemma = "expr e, f theorem same : e;c = f;c given h : e = f";
    assert_written("", lemma, "t", "(a*;a);c = (a;a*);c by same");
}

#[test]
fn what_is_settled_under_set_is_saved_as_that_instance() {
    let script = "prove a +[r] b = b +[1/2] a --set r=1/2
prove (if s then assert(t) else a);assert(t) = assert(t) --set s=true
prove a +[r] b = a --set r=1/3
:save s.pkp
";
    let folder = Folder::with(&[]);
    folder.pipe(&[], script);
    assert_replays(&folder.read("s.pkp"));
    assert_eq!(
        pka::check(&folder.read("s.pkp"), &Default::default()).len(),
        3
    );
}

/// `text`, with each word in `from` replaced by the one at the same place in `to`.
fn renamed(text: &str, from: &[&str], to: &[&str]) -> String {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut result = String::new();
    for piece in text.split_inclusive(|c| !is_letter(c)) {
        let word = piece.trim_end_matches(|c| !is_letter(c));
        let place = from.iter().position(|name| *name == word);
        result.extend([place.map_or(word, |place| to[place]), &piece[word.len()..]]);
    }
    result
}

/// So many hostile names, all different.
fn hostile(count: usize, random: &mut Random) -> Vec<&'static str> {
    let mut left = Vec::from_iter(HOSTILE.split_whitespace());
    Vec::from_iter((0..count).map(|_| left.remove(random.below(left.len()))))
}

#[test]
fn any_proof_can_be_written_whatever_the_names() {
    for_all(24, |_, mut random| {
        let own = ["a", "b", "c", "r", "s", "t", "w"];
        let symbols = hostile(own.len(), &mut random);
        let [lemma, refuted, claim] = hostile(3, &mut random)[..] else {
            unreachable!()
        };
        let hidden = random.pick(&symbols);
        let hiding = random.pick(&["let ? = 2 skip", "param ? in [0, 1/2]", "test ?", "expr ?"]);
        let ranges = random.pick(&["", "in [0, 1]"]);
        let features = Features {
            params: random.one_in(2),
            tests: random.one_in(2),
            exprs: false,
        };
        let sides = Generator::with(random, features).truth();
        let [left, right] = sides.map(|side| side.text(&Instance::new()));
        let lib = |ranges| {
            let head = format!("action a, b, c param r, s {ranges} test t, w");
            let lib = format!("{head}\nlet left = {left}\nlet right = {right}\n");
            renamed(&lib, &own, &symbols)
        };
        // The generator's own weights may be undefined at a closed end.
        let is_read = |lib: &String| pka::check(lib, &Default::default()).is_empty();
        let lib = Some(lib(ranges)).filter(is_read).unwrap_or_else(|| lib(""));
        let context = format!(
            "import \"lib.pkp\"\n{}\ntheorem {lemma} : left & right = right & left\n\
             refute {refuted} : skip = fail",
            hiding.replace('?', hidden)
        );
        assert_written(&lib, &context, claim, "left = right");
    });
}
