//! The kinds of text that can be read, and the surroundings in which one is read.

use std::sync::Arc;

use super::settings::Settings;
use crate::base::budget::Limits;
use crate::claim::{Gloss, Measured, Names, Scope, Stated, Symbol, Use};
use crate::syntax::{Source, ast};

/// Everything outside a text that bears on how it is read.
#[derive(Clone)]
pub struct Context<'a> {
    /// What earlier statements have declared.
    pub scope: &'a Scope,
    /// The file or the input that the text is in.
    pub source: &'a Arc<Source>,
    /// The values that `--set` gives.
    pub settings: &'a Settings,
    /// The limits on work and time.
    pub limits: Limits,
    /// The claim or the question that the text belongs to, if any.
    pub part_of: PartOf<'a>,
    /// Which extras to work out.
    pub wanted: Wanted,
}

/// What a text belongs to, if it is typed by itself.
#[derive(Clone, Copy, Default)]
pub enum PartOf<'a> {
    #[default]
    Nothing,
    /// The text is a step in the proof of this claim.
    Proof(&'a Stated),
    /// The text is the event, the pattern or the costs of a question about this program.
    Question(&'a Measured, &'a Arc<Gloss>),
}

/// The extras that reading can give. Each takes time.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// What each name means, for an editor.
    pub mentions: bool,
    /// The warnings of a claim. Those of a declaration are always found, since a later claim may use it.
    pub warnings: bool,
    /// The nearest known name to one that is misspelt.
    pub suggestions: bool,
}

/// A statement, or a phrase that is typed by itself.
#[derive(Clone, Copy)]
pub enum Text<'a> {
    Statement(&'a ast::StatementKind),
    Goal(&'a ast::Goal),
    Assuming(&'a ast::Assuming),
    Expr(&'a ast::Expr),
    Weight(&'a ast::Value),
    Query(&'a ast::Query),
    Pattern(&'a ast::Pattern),
    Costs(&'a ast::Costs),
    Step(&'a ast::Step),
    Justification(&'a ast::Justification),
}

/// Syntax that can be read by itself.
pub trait Readable {
    /// This syntax as a [`Text`] of its kind.
    fn text(&self) -> Text<'_>;
}

macro_rules! readable {
    ($($syntax:ty => $variant:ident,)*) => {$(
        impl Readable for $syntax {
            fn text(&self) -> Text<'_> {
                Text::$variant(self)
            }
        }
    )*};
}

readable! {
    ast::StatementKind => Statement,
    Box<ast::Goal> => Goal,
    Box<ast::Assuming> => Assuming,
    ast::Expr => Expr,
    ast::Value => Weight,
    ast::Query => Query,
    ast::Pattern => Pattern,
    ast::Costs => Costs,
    Box<ast::Step> => Step,
    ast::Justification => Justification,
}

impl Text<'_> {
    /// Whether another text builds on it. Later statements use a declaration, and the second part of a question
    /// is about the expression that is its first part.
    pub(super) fn is_used_later(self) -> bool {
        match self {
            Self::Statement(statement) => statement.heading().is_none(),
            other => matches!(other, Self::Expr(_)),
        }
    }

    /// The uses of symbols that stand before its proof, in order. Only those can get a warning: the kernel
    /// checks a proof, so a slip there can do no harm.
    pub(super) fn uses_before_the_proof(
        self,
        names: &Names,
    ) -> impl Iterator<Item = (Use, &Symbol)> + use<'_> {
        let proof_start = match self {
            Self::Statement(ast::StatementKind::Theorem(_, goal)) => goal.proof_span().start,
            Self::Goal(goal) => goal.proof_span().start,
            Self::Step(_) | Self::Justification(_) => 0,
            _ => u32::MAX,
        };
        let uses = names.uses_of_symbols();
        uses.take_while(move |(used, _)| used.span.start < proof_start)
    }
}
