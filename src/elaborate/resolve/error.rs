//! The ways in which a name can fail to resolve, with what to do about each.

use super::methods::METHODS;
use crate::base::Name;
use crate::base::budget::spend;
use crate::claim::{Meaning, Names, Origin, Position, Symbol};
use crate::elaborate::text::Context;
use crate::kernel::Axiom;
use crate::syntax::{Diagnostic, Span, foreign_word, nearest};

/// Why a name refers to nothing, or cannot be bound. A span is that of the earlier name in a clash.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ResolveError {
    #[error("`{name}` is not declared")]
    Undeclared { name: Name, advice: Vec<String> },
    #[error("there is no rule, lemma or hypothesis `{name}` here")]
    NoSuchRule { name: Name, nearest: Option<String> },
    #[error("this system has no variable `{0}`")]
    NoSuchVariable(Name),
    #[error("`{0}` has two equations")]
    TwoEquations(Name, Span),
    #[error("two arguments are named `{0}`")]
    TwoArguments(Name, Span),
    #[error("`{0}` is listed twice")]
    ListedTwice(Name),
    #[error("the name `{0}` is taken")]
    NameTaken(Name),
    #[error("a list takes only the names of rules, lemmas and hypotheses")]
    NotInAList(Name),
}

impl ResolveError {
    /// The error as the user sees it, for the name at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        let error = Diagnostic::new(span, self.to_string());
        match self {
            Self::Undeclared { advice, .. } => error.notes(advice),
            Self::NoSuchRule { nearest, .. } => error
                .note(nearest.unwrap_or("a theorem can be used only after its own proof".into())),
            Self::TwoEquations(_, first) => error.label(first, "the first is here"),
            Self::TwoArguments(_, first) => error.label(first, "the first"),
            Self::NotInAList(name) => error.note(format!("give `{name}` a step of its own")),
            Self::NoSuchVariable(_) | Self::ListedTwice(_) | Self::NameTaken(_) => error,
        }
    }

    /// The error that `symbol` needs a declaration where it stands, in `position`.
    pub fn undeclared(
        context: &Context,
        names: &Names,
        symbol: &Symbol,
        position: Position,
    ) -> Self {
        let name = symbol.spelling.clone();
        if let Some(hint) = foreign_word(&name).filter(|_| position == Position::Value) {
            let advice = vec![hint.to_string()];
            return Self::Undeclared { name, advice };
        }
        let strictly = |keyword| {
            format!(
                "this file declares its actions, so it must declare every name: `{keyword} {name}`"
            )
        };
        let is_test = matches!(symbol.origin, Origin::Undeclared { is_test: true });
        let declaration = match position {
            Position::Weight => strictly("param"),
            _ if is_test && context.scope.strict => strictly("test"),
            Position::Expression => strictly("action"),
            Position::Value => format!(
                "declare it first, as in `var {name} : 0..9`, `var {name} : bool` or `const {name} = 3`"
            ),
        };
        let hint = context.wanted.suggestions.then(|| {
            out_of_scope(names, &name)
                .or_else(|| as_product(context, &name))
                .or_else(|| nearest_name(context, names, &name))
        });
        let advice = hint.flatten().into_iter().chain([declaration]).collect();
        Self::Undeclared { name, advice }
    }

    /// The error that `name` cites nothing, in a proof that states `facts`.
    pub fn no_such_rule(context: &Context, facts: &[Name], name: &Name) -> Self {
        let mut known = vec!["boolean", "bisimulation", "decide", "stores"];
        known.extend(Axiom::TABLE.map(|row| row.1));
        known.extend(METHODS.map(|method| method.0));
        if context.wanted.suggestions {
            known.extend(context.scope.claims.keys().map(|name| &**name));
            known.extend(facts.iter().map(|fact| &**fact));
        }
        known.retain(|known| *known != &**name);
        Self::NoSuchRule {
            name: name.clone(),
            nearest: nearest(name, known),
        }
    }
}

/// A note for a name that the statement binds, but somewhere else.
fn out_of_scope(names: &Names, name: &Name) -> Option<String> {
    let mut alike = names
        .symbols()
        .filter(|(_, symbol)| symbol.spelling == *name);
    alike.find_map(|(_, symbol)| match symbol.origin {
        Origin::Index => Some(format!(
            "the index `{name}` ends with the body of its `for`; a body of several steps needs brackets"
        )),
        Origin::Local { .. } => Some(format!("the local `{name}` ends with the body of its `local`")),
        _ => None,
    })
}

/// A note for `rs`, where `r` and `s` are parameters.
fn as_product(context: &Context, name: &Name) -> Option<String> {
    let letters = Vec::from_iter(name.chars().map(String::from));
    let is_param = |letter: &String| {
        let entry = context.scope.names.get(&Name::new(letter));
        entry.is_some_and(|entry| matches!(entry.value, Meaning::Param(_)))
    };
    let product = letters.join("*");
    let note = format!("`{name}` is one name; for a product write `{product}`");
    letters.iter().all(is_param).then_some(note)
}

fn nearest_name(context: &Context, names: &Names, name: &Name) -> Option<String> {
    spend(20 * context.scope.names.len() as u64);
    let bound = names.symbols().filter(|(_, symbol)| symbol.is_bound());
    let bound = bound.map(|(_, symbol)| &symbol.spelling);
    let known = context
        .scope
        .names
        .keys()
        .chain(bound)
        .chain(names.fixpoint_variables());
    nearest(name, known.map(|name| &**name).chain(["skip", "fail"]))
}
