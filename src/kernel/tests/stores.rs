//! The rules for programs with variables.

use super::*;
use crate::compile::Compiled;

/// `text`, which must compile to a plain equation between equal terms.
fn by_compiling(text: &str) -> Theorem {
    let compiled = Compiled::new(&equation(text)).unwrap();
    Theorem::compiled(&compiled, &Theorem::reflexivity(&Term::skip()).unwrap()).unwrap()
}

#[test]
fn compiling_needs_a_proof_of_the_plain_equation() {
    let theorem = by_compiling("x := 1; x := 2 == x := 2");
    assert_eq!(*theorem.equation(), equation("x := 1; x := 2 == x := 2"));
    assert!(theorem.uses(Extension::Compile));

    let compiled = Compiled::new(&equation("x := 1; a == b; x := 1")).unwrap();
    let theorem = Theorem::compiled(&compiled, &assume("a == b")).unwrap();
    assert_eq!(theorem.hypotheses(), [equation("a == b")]);
    for wrong in ["a == c", "c == b", "b == a", "skip == skip"] {
        let refused = Theorem::compiled(&compiled, &assume(wrong));
        assert!(matches!(refused, Err(Error::Mismatch { .. })), "{wrong}");
    }
}

#[test]
fn a_hypothesis_cannot_speak_of_a_final_store_or_a_case() {
    for text in ["x := 1 == x := 2", "local y := 0 in out[x] == b"] {
        let compiled = Compiled::new(&equation(text)).unwrap();
        let assumed = Theorem::assume(compiled.plain()).unwrap();
        assert_eq!(
            Theorem::compiled(&compiled, &assumed).err(),
            Some(Error::Marker),
            "{text}"
        );
    }
}

#[test]
fn what_was_compiled_has_no_instance_that_touches_the_store() {
    let compiled = by_compiling("x := 1; t; e; out[x]; a == t; e; out[1]; a; x := 1");
    let uncompiled = Theorem::reflexivity(&term("t; e; out[1]; a")).unwrap();
    let for_term = |atom, value| Substitution {
        terms: [(term(atom), term(value))].into(),
        ..Substitution::default()
    };
    let for_test = |value| Substitution {
        tests: [(Name::new("t"), condition(value))].into(),
        ..Substitution::default()
    };
    let harmless = [
        for_term("e", "b & c"),
        for_term("a", "out[2]"),
        for_term("out[1]", "out[1]"),
        for_test("!w"),
    ];
    for substitution in harmless {
        assert!(compiled.instantiate(&substitution).is_ok());
    }
    let touching = [
        for_term("e", "x := 2"),
        for_term("e", "assert(x = 1)"),
        for_term("out[1]", "b"),
        for_test("w or x = 1"),
    ];
    for substitution in touching {
        assert!(matches!(
            compiled.instantiate(&substitution),
            Err(Error::TouchesStore(_))
        ));
        assert!(uncompiled.instantiate(&substitution).is_ok());
    }
}

#[test]
fn a_command_is_a_context() {
    let inside = |text, premises: &[&str]| {
        let premises = Vec::from_iter(premises.iter().map(|text| assume(text)));
        let theorem = Theorem::inside_command(&term(text), &Vec::from_iter(&premises))?;
        assert_eq!(theorem.hypotheses().len(), premises.len());
        Ok::<_, Error>(theorem.equation().right.clone())
    };
    assert_eq!(
        inside("local x := 1 in e", &["e == f"]),
        Ok(term("local x := 1 in f"))
    );
    assert_eq!(
        inside("a +[x/3] b", &["a == c", "b == d"]),
        Ok(term("c +[x/3] d"))
    );
    assert!(inside("a +[x/3] b", &["b == d", "a == c"]).is_err());
    assert!(inside("a +[x/3] b", &["a == c"]).is_err());
    assert!(inside("a +[1/3] b", &["a == c", "b == d"]).is_err());
}

#[test]
fn no_other_rule_looks_inside_a_command() {
    let goal = equation("x := 1 & a == a & x := 1");
    assert_eq!(Theorem::invariant(&goal, &[]).err(), Some(Error::Store));
    for (axiom, text) in [
        (ActionChoice, "x := flip(1/2); (a +[r] b)"),
        (ActionAmp, "x := flip(1/2); (a & b)"),
        (Silent, "while x > 0 do x := x - 1"),
    ] {
        assert!(Theorem::axiom(axiom, &term(text)).is_err(), "{text}");
    }
    assert!(Theorem::boolean(&condition("x = 1 and t"), &condition("t and x = 1")).is_ok());
    assert!(Theorem::boolean(&condition("x = 1"), &condition("y = 1")).is_err());
}
