//! The words of the language, for help and completion.

use std::collections::BTreeMap;

use crate::claim::{Kind, Mention};
use crate::elaborate::METHODS;
use crate::kernel::Axiom;
use crate::syntax::lexer::KEYWORDS;
use crate::syntax::wording::clip;
use crate::theory::Module;

/// The words that are keywords only in their place.
const KEYWORDS_IN_PLACE: &[&str] = &[
    "have",
    "productive",
    "depth",
    "std",
    "var",
    "bool",
    "const",
    "local",
    "hide",
    "for",
    "from",
    "xor",
    "uniform",
    "flip",
    "min",
    "max",
    "sum",
    "abs",
    "floor",
    "sqrt",
    "inf",
];

/// The justifications whose names a lemma or a hypothesis may have too, with what each means.
const OTHER_JUSTIFICATIONS: [(&str, &str); 6] = [
    ("never", "`e = e;!c`, where `e;c = fail`"),
    (
        "subst",
        "rewrites by the hypotheses in brackets, at any number of places",
    ),
    (
        "each",
        "in a family, one justification for each of its claims",
    ),
    ("bisimulation", "the flow graphs of the sides behave alike"),
    (
        "decide",
        "equal by a fixed list of methods, where no agent forks",
    ),
    ("stores", "equal from every store, where agents may fork"),
];

/// Each rule with its law, and each method with what it does.
pub fn justifications() -> impl Iterator<Item = (&'static str, &'static str)> {
    let axioms = Axiom::TABLE.into_iter().map(|(_, name, law)| (name, law));
    let boolean = ("boolean", "any equation of Boolean algebra");
    axioms
        .chain([boolean])
        .chain(METHODS)
        .chain(OTHER_JUSTIFICATIONS)
}

/// The use of a name at an offset.
pub fn mention(module: &Module, at: u32) -> Option<&Mention> {
    let mentions = module.mentions.iter();
    let around = mentions.filter(|mention| mention.span.start <= at && at <= mention.span.end);
    around.max_by_key(|mention| mention.span.start)
}

/// What kind of thing a word is.
#[derive(Clone, Copy)]
pub enum WordKind {
    Keyword,
    /// A rule, a method or a lemma.
    Justification,
    Name,
}

/// Every word that an editor can offer in `module`, with its kind and a few words about it.
pub fn completions(module: &Module) -> BTreeMap<&str, (WordKind, String)> {
    // A later entry knows more than an earlier one, and replaces it.
    let mut words = BTreeMap::new();
    for mention in &module.mentions {
        let name = mention.span.of(module.source.text());
        words.insert(name, (WordKind::Name, String::new()));
    }
    let reserved = KEYWORDS.iter().copied();
    for word in reserved.chain(KEYWORDS_IN_PLACE.iter().copied()) {
        words.insert(word, (WordKind::Keyword, "keyword".to_owned()));
    }
    for (name, law) in justifications() {
        words.insert(name, (WordKind::Justification, law.to_owned()));
    }
    for (name, entry) in &module.scope.names {
        words.insert(name, (WordKind::Name, entry.value.describe()));
    }
    for (name, entry) in &module.scope.claims {
        if let Some(claim) = entry.value.as_ref().map(|claim| claim.stated())
            && claim.kind() == Kind::Theorem
        {
            let equation = claim.equation_span.of(claim.source.text());
            words.insert(name, (WordKind::Justification, clip(equation, 200)));
        }
    }
    words
}
