//! A proof as a whole file: declarations, abbreviations, the lemmas that it uses, and the theorem.
//!
//! The lemmas may come from several files, in which one name meant different things. Whatever would
//! clash in one file gets a prime.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::script::{LemmaNames, Statement, Writer, joined};
use crate::base::{Name, Set};
use crate::claim::Renaming;
use crate::proof::script::{Claimed, Home, Lemma, Reason, Rule};
use crate::syntax::format::format;
use crate::syntax::{Abbreviation, Notation, Style};
use crate::term::{Node, Symbols, Term, subterms};
use crate::theory::Claim;
use crate::weight::Range;

/// The size of a statement past which the parts that recur get new names. A `let` with arguments is not written back,
/// and what it expands to may be exponentially long.
const LARGEST_STATEMENT: u32 = 100_000;

/// A whole file that proves `claim` by `reason`.
pub fn file(claim: &Claim, reason: &Reason) -> String {
    let mut lemmas = Lemmas::default();
    lemmas.gather(reason);
    let lemma_names = lemmas.names(claim, reason);
    let mut theorems = Vec::new();
    for (lemma, own) in &lemmas.needed {
        let mut statement = Statement::of(&**lemma);
        statement.name = lemma_names.of(lemma).clone();
        theorems.push((statement, Reason::clone(own)));
    }
    theorems.push((Statement::of(claim), reason.clone()));

    let symbols = |theorem| Symbols::of(terms(std::slice::from_ref(theorem)));
    let renaming = Renaming::apart(&Vec::from_iter(theorems.iter().rev().map(symbols)));
    for (statement, reason) in &mut theorems {
        statement.equation = renaming.equation(&statement.equation);
        for (_, hypothesis) in &mut statement.given {
            *hypothesis = renaming.equation(hypothesis);
        }
        *reason = renaming.reason(reason);
    }

    let symbols = Symbols::of(terms(&theorems));
    let mut notation = renaming.notation(claim.notation());
    let free_names = symbols.names();
    let abbreviations = &mut notation.abbreviations;
    abbreviations.retain(|_, name| !free_names.contains(name));
    notation.reserved.extend(free_names);
    let definitions = definitions(&theorems, &mut notation);

    let mut writer = Writer::plain(notation);
    writer.lemma_names = lemma_names;
    let mut head = String::new();
    if !lemmas.standard.is_empty() {
        head += "import std\n";
    }
    head += &declarations(&symbols);
    head.extend(definitions.iter().map(|one| writer.definition(one)));
    let mut text = format(&head);
    for (statement, reason) in &theorems {
        text += "\n";
        text += &writer.theorem(statement, reason);
    }
    text.trim_start().to_owned()
}

fn terms(theorems: &[(Statement, Reason)]) -> Vec<&Term> {
    let written = theorems.iter().flat_map(|(_, reason)| reason.terms());
    let stated = theorems.iter().flat_map(|(statement, _)| statement.sides());
    written.chain(stated).collect()
}

/// The lemmas that a proof rests on, directly or through other lemmas.
#[derive(Default)]
struct Lemmas {
    /// The lemmas that must be written out, with their proofs, each after those that it needs itself.
    needed: Vec<(Arc<dyn Lemma>, Arc<Reason>)>,
    /// The names of the lemmas that `import std` brings.
    standard: Set<Name>,
    seen: Set<usize>,
}

impl Lemmas {
    fn gather(&mut self, reason: &Reason) {
        for rule in reason.rules() {
            let Rule::Lemma(lemma, _) = rule else {
                continue;
            };
            if lemma.home() == Home::Standard {
                self.standard.insert(lemma.name().clone());
            } else if self.seen.insert(Arc::as_ptr(lemma).addr())
                && let Some(own) = lemma.reason()
            {
                self.gather(&own);
                self.needed.push((lemma.clone(), own));
            }
        }
    }

    /// New names for the lemmas whose own are taken, in a file that ends with `claim`.
    fn names(&self, claim: &Claim, reason: &Reason) -> LemmaNames {
        // A new name must not be hidden by a hypothesis or a `have`, or take a lemma's own.
        let mut avoided = local_names(claim, reason);
        for (lemma, own) in &self.needed {
            avoided.insert(lemma.name().clone());
            avoided.extend(local_names(&**lemma, own));
        }
        let mut taken = self.standard.clone();
        taken.insert(claim.name.clone());
        let mut names = LemmaNames::default();
        for (lemma, _) in &self.needed {
            if !taken.insert(lemma.name().clone()) {
                let is_free = |name: &Name| !avoided.contains(name) && taken.insert(name.clone());
                names.insert(lemma, lemma.name().primed(is_free));
            }
        }
        names
    }
}

fn local_names(lemma: &dyn Lemma, reason: &Reason) -> Set<Name> {
    let mut names = Set::from_iter(lemma.given().iter().map(|(name, _)| name.clone()));
    reason.walk(&mut |reason| {
        let Reason::Chain(lines) = reason else { return };
        for line in lines {
            if let Claimed::Have(name, _) = &line.claim {
                names.insert(name.clone());
            }
        }
    });
    names
}

/// The abbreviations that `theorems` are written with, each after those that it uses.
fn definitions(theorems: &[(Statement, Reason)], notation: &mut Notation) -> Vec<Abbreviation> {
    let stated = Vec::from_iter(theorems.iter().flat_map(|(statement, _)| statement.sides()));
    if stated.iter().any(|side| side.size() > LARGEST_STATEMENT) {
        notation.abbreviations.clear();
        return notation.abbreviate(&stated);
    }
    let is_named = |term: &Term| notation.abbreviations.contains_key(term);
    let mut definitions = Vec::new();
    let mut systems = Set::default();
    for part in subterms(terms(theorems)) {
        let Some(name) = notation.abbreviations.get(part) else {
            continue;
        };
        match part.node() {
            Node::Rec(system, _) if systems.contains(system) => {}
            Node::Rec(system, _)
                if system.bodies().len() > 1 && system.solution().iter().all(is_named) =>
            {
                systems.insert(system);
                definitions.push(Abbreviation::System(system.clone()));
            }
            _ => definitions.push(Abbreviation::Let(name.clone(), part.clone())),
        }
    }
    definitions
}

/// The `action`, `param`, `test`, `expr`, `dist` and `var` statements that declare `symbols`.
fn declarations(symbols: &Symbols) -> String {
    // Names are grouped by what follows them in a declaration, such as a range.
    let mut params: BTreeMap<String, Vec<&Name>> = BTreeMap::new();
    let mut exprs: BTreeMap<&str, Vec<&Name>> = BTreeMap::new();
    let mut dists = BTreeSet::new();
    for param in &symbols.params {
        let suffix = match param.range() {
            Range::Dist(names) => {
                dists.insert(format!("dist {}\n", joined(names.iter())));
                continue;
            }
            range if *range == Range::default() => String::new(),
            range => format!(" in {range}"),
        };
        params.entry(suffix).or_default().push(param.name());
    }
    for expr in &symbols.exprs {
        if let Node::Expr { name, productive } = expr.node() {
            let suffix = if *productive { " : productive" } else { "" };
            exprs.entry(suffix).or_default().push(name);
        }
    }

    let mut text = String::new();
    let mut declare = |keyword: &str, names: Vec<&Name>, suffix: &str| {
        if !names.is_empty() {
            text += &format!("{keyword} {}{suffix}\n", joined(names));
        }
    };
    let stems = symbols
        .actions
        .iter()
        .chain(&symbols.indexed)
        .map(Name::stem);
    let actions = BTreeSet::from_iter(stems);
    declare("action", actions.iter().collect(), "");
    for (suffix, names) in params {
        declare("param", names, &suffix);
    }
    declare("test", symbols.tests.iter().collect(), "");
    for (suffix, names) in exprs {
        declare("expr", names, suffix);
    }
    text.extend(dists);
    for variable in symbols
        .variables
        .iter()
        .filter(|variable| !variable.is_local())
    {
        text += &format!("var {}\n", Style::Plain.declaration(variable));
    }
    text
}
