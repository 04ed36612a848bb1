//! The phrases that verdicts and error messages share.

use crate::base::Name;
use crate::quantity::Stratum;
use crate::semantics::{Counterexample, Kind};
use crate::syntax::Notation;
use crate::syntax::wording::{clip, listed, values};
use crate::term::{Node, Term};
use crate::weight::{Field, Monomial, Rational, Weight};

/// The equations that define a part of the range of the parameters, such as `q = 1, r-s = 0`.
pub fn stratum(stratum: &Stratum) -> String {
    let mut equations = Vec::new();
    if !stratum.point.is_empty() {
        equations.push(values(&stratum.point));
    }
    for zero in &stratum.zeros {
        // The sign does not matter, so take the one that needs no minus in front.
        let lowest = zero.terms().iter().rev().min_by_key(|term| term.0.degree());
        let factor = lowest
            .and_then(|term| term.1.inverse())
            .unwrap_or_else(Rational::one);
        equations.push(format!("{} = 0", Weight::from(zero.scaled(&factor))));
    }
    equations.join(", ")
}

/// The message that the event after `given` cannot happen on `place`.
pub fn impossible_condition(place: &Stratum) -> String {
    let message = "the event after `given` has probability 0";
    if *place == Stratum::default() {
        return message.to_owned();
    }
    format!("{message} where {}", stratum(place))
}

/// The phrase that `weight` is positive: `r < 1/2` where that is all it says, and else `1-r-r*s > 0`.
pub fn positive(weight: &Weight) -> String {
    let (top, bottom) = weight.parts();
    match (
        Vec::from_iter(top.variables()).as_slice(),
        top.coefficient(&Monomial::one())
            .negated()
            .over(&top.leading()),
    ) {
        ([param], Some(root)) if top.degree() == 1 && bottom.degree() == 0 => {
            format!(
                "{} {} {root}",
                param.name(),
                if top.leading() > Rational::zero() {
                    '>'
                } else {
                    '<'
                }
            )
        }
        _ => format!("{weight} > 0"),
    }
}

/// A word as an expression: `skip`, `a;b`, `a^5;b`.
pub fn word(word: &[Name]) -> String {
    let run = |run: &[Name]| match run.len() {
        ..=3 => run
            .iter()
            .map(Name::to_string)
            .collect::<Vec<_>>()
            .join(";"),
        length => format!("{}^{length}", run[0]),
    };
    if word.is_empty() {
        "skip".to_owned()
    } else {
        word.chunk_by(Name::eq)
            .map(run)
            .collect::<Vec<_>>()
            .join(";")
    }
}

/// A multiset of words: `{2× a, a;b}`.
pub fn outcome(words: &[(Vec<Name>, Rational)]) -> String {
    let entry = |(w, count): &(Vec<Name>, Rational)| {
        if *count == 1.into() {
            word(w)
        } else {
            format!("{count}× {}", word(w))
        }
    };
    format!(
        "{{{}}}",
        words.iter().map(entry).collect::<Vec<_>>().join(", ")
    )
}

/// The phrase for what a counterexample measures, such as "the expected value of count(a)".
pub fn witness(counterexample: &Counterexample) -> String {
    let mut parts = Vec::new();
    for (plain, count) in counterexample.words() {
        let (actions, store) = match counterexample.ends().and_then(|ends| ends.split(plain)) {
            Some((actions, store)) if !store.0.is_empty() => {
                (actions, format!(" with {}", clip(&store.to_string(), 300)))
            }
            _ => (plain.as_slice(), String::new()),
        };
        let actions = clip(&word(actions), 300);
        parts.push(match (counterexample.kind(), count.small().map(|n| n.0)) {
            (Kind::Event, Some(0)) => format!("`{actions}` is not output{store}"),
            (Kind::Event, Some(1)) => format!("`{actions}` is output exactly once{store}"),
            (Kind::Event, _) => format!("`{actions}` is output exactly {count} times{store}"),
            (Kind::Moment, Some(1)) => format!("count({actions}{store})"),
            (Kind::Moment, _) => format!("C(count({actions}{store}), {count})"),
        });
    }
    match counterexample.kind() {
        Kind::Event => format!("the probability that {}", listed(parts)),
        Kind::Moment => format!("the expected value of {}", parts.join(" × ")),
    }
}

/// The phrases that set the scene for a counterexample: what its model makes of each name, then the values of the
/// parameters, `expr`s and tests, and last its initial store.
pub fn setting(counterexample: &Counterexample, notation: &Notation) -> Vec<String> {
    let mut phrases = Vec::new();
    if let Some(model) = counterexample.model() {
        for (atom, value) in model.terms() {
            phrases.push(format!(
                "let {} {}",
                notation.term(atom),
                behaviour(atom, value, notation)
            ));
        }
        for (test, value) in model.tests() {
            phrases.push(match value.meaning().decision() {
                None if value.meaning().is(true) => format!("let {test} always hold"),
                None => format!("let {test} never hold"),
                Some(_) => format!("let {test} mean `{}`", notation.condition(value)),
            });
        }
        phrases.push(match phrases.len() {
            0 => "the hypotheses hold as they stand".to_owned(),
            _ => "then the hypotheses hold".to_owned(),
        });
    }
    let values = instance(counterexample, notation).into_iter();
    phrases.extend(values.map(|phrase| format!("with {phrase}")));
    if let Some(store) = counterexample.store().filter(|store| !store.0.is_empty()) {
        phrases.push(format!("from the store {}", clip(&store.to_string(), 300)));
    }
    phrases
}

/// What a model makes `atom` do.
fn behaviour(atom: &Term, value: &Term, notation: &Notation) -> String {
    if let Node::Amp(yes, no) = value.node()
        && let Some((condition, Some(idle))) = yes.guarded()
        && idle.is_skip()
        && *no == Term::test(&condition.not()).seq(atom)
    {
        return format!("do nothing where `{}` holds", notation.condition(condition));
    }
    match value.node() {
        Node::Skip => "do nothing".to_owned(),
        Node::Fail => "always fail".to_owned(),
        Node::Action(other) => format!("be the same as {other}"),
        _ => format!("be `{}`", clip(&notation.term(value), 200)),
    }
}

/// The phrases for the values that a counterexample gives to the parameters, to the `expr`s and to the tests.
fn instance(counterexample: &Counterexample, notation: &Notation) -> Vec<String> {
    let instance = &counterexample.instance;
    let exprs = instance
        .exprs
        .iter()
        .map(|(expr, value)| format!("{} = {}", notation.term(expr), notation.term(value)));
    let mut phrases = vec![
        values(&instance.params),
        exprs.collect::<Vec<_>>().join(", "),
    ];
    if counterexample.sides.has(crate::term::Features::TEST) {
        let holds = |(after, tests): (&Vec<Name>, &std::collections::BTreeSet<Name>)| {
            let when = if after.is_empty() {
                "at the start".to_owned()
            } else {
                format!("after {}", clip(&word(after), 80))
            };
            format!("{} true {when}", listed(tests.iter().map(Name::to_string)))
        };
        let some = counterexample.environment.after.iter().map(holds);
        let rest = if some.len() == 0 {
            "every test false"
        } else {
            "every test false otherwise"
        };
        phrases.push(some.chain([rest.to_owned()]).collect::<Vec<_>>().join(", "));
    }
    phrases.retain(|phrase| !phrase.is_empty());
    phrases
}

/// A whole counterexample in one sentence.
pub fn sentence(counterexample: &Counterexample, notation: &Notation) -> String {
    let [left, right] = counterexample
        .values()
        .each_ref()
        .map(|value| clip(&value.to_string(), 120));
    let mut instance = String::new();
    for phrase in setting(counterexample, notation) {
        instance += &format!("{phrase}; ");
    }
    format!(
        "{instance}{} is {left} on the left and {right} on the right",
        witness(counterexample)
    )
}
