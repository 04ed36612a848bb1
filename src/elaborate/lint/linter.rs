//! What the checks look at, and the warnings that they have found.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::warning::Warning;
use crate::base::budget::spend;
use crate::base::{Name, Set};
use crate::claim::{Gloss, Meaning, Names, Origin, Position, Symbol, Use};
use crate::elaborate::expand::Sightings;
use crate::elaborate::text::{Context, PartOf, Text};
use crate::syntax::ast::{self, StatementKind};
use crate::syntax::lexer::ends_line;
use crate::syntax::visit::{Part, Parts};
use crate::syntax::wording::clip;
use crate::syntax::{Diagnostic, Span};
use crate::term::Domain;

/// How many characters of the user's text a warning quotes in one piece.
const MOST_QUOTED: usize = 40;

/// One text that is being linted.
pub struct Linter<'a> {
    /// The scope, the source and the settings that the text is read in.
    pub context: &'a Context<'a>,
    /// The syntax of the text.
    pub text: Text<'a>,
    /// What each name in the text refers to.
    pub names: &'a Names,
    /// What `expand` noted, for the checks that need terms.
    pub sightings: &'a Sightings,
    /// The first warning at each place. A second one there would only say the same in other words.
    found: BTreeMap<Span, Warning>,
}

impl<'a> Linter<'a> {
    /// A linter for `text` that has found nothing yet.
    pub fn new(
        context: &'a Context<'a>,
        text: Text<'a>,
        names: &'a Names,
        sightings: &'a Sightings,
    ) -> Self {
        let found = BTreeMap::new();
        Self {
            context,
            text,
            names,
            sightings,
            found,
        }
    }

    /// Notes `warning` at `span`, unless that place has one already.
    pub fn warn(&mut self, span: Span, warning: Warning) {
        self.found.entry(span).or_insert(warning);
    }

    /// The warnings that were found, in the order of the text.
    pub fn finish(self) -> Vec<Diagnostic> {
        let found = self.found.into_iter();
        found.map(|(span, warning)| warning.at(span)).collect()
    }

    /// All the text of the file.
    pub fn source(&self) -> &'a str {
        self.context.source.text()
    }

    /// The text at `span`, on one line and not too long.
    pub fn quote(&self, span: Span) -> String {
        spend(span.range().len() as u64);
        let lines = span.of(self.source()).split(ends_line);
        let code = lines
            .map(|line| line.split('#').next().unwrap_or_default().trim())
            .filter(|line| !line.is_empty());
        clip(&Vec::from_iter(code).join(" "), MOST_QUOTED)
    }

    /// The text between two pieces of syntax.
    pub fn between(&self, before: Span, after: Span) -> &'a str {
        let between = self.source().get(before.end as usize..after.start as usize);
        between.unwrap_or_default()
    }

    /// The uses of symbols outside the proof, in the order of the text.
    pub fn uses(&self) -> impl Iterator<Item = (Use, &'a Symbol)> + use<'a> {
        self.text
            .uses_before_the_proof(self.names)
            .inspect(|_| spend(5))
    }

    /// The `measure` that the text is, if it is one.
    pub fn measure(&self) -> Option<&'a ast::Measure> {
        match self.text {
            Text::Statement(StatementKind::Measure(_, measure)) => Some(measure),
            _ => None,
        }
    }

    /// The names that the text at `spans` mentions, itself or through the declarations that it uses.
    pub fn mentioned_at(&self, spans: &[Span]) -> Set<(Name, Position)> {
        let inside = |used: &Use| spans.iter().any(|span| span.contains(used.span));
        let mut glosses: Vec<&Arc<Gloss>> = Vec::new();
        let mut mentioned = Set::default();
        for (used, symbol) in self.uses().filter(|it| inside(&it.0) && !it.1.is_bound()) {
            mentioned.insert((symbol.spelling.clone(), used.position));
            glosses.extend(symbol.gloss());
        }
        if let PartOf::Question(_, gloss) = self.context.part_of {
            glosses.push(gloss);
        }
        for gloss in Gloss::reached(glosses) {
            mentioned.extend(gloss.spellings.iter().cloned());
        }
        mentioned
    }

    /// Whether the name at `span` is a test or a Boolean variable, or an argument, which may be one.
    pub fn may_be_boolean(&self, span: Span) -> bool {
        self.names
            .symbol_at(span)
            .is_some_and(|symbol| match &symbol.origin {
                Origin::Scope(entry) => match &entry.value {
                    Meaning::Variable(variable) => variable.domain == Domain::Bool,
                    other => matches!(other, Meaning::Test),
                },
                Origin::Local { is_bool } => *is_bool,
                Origin::Undeclared { is_test } | Origin::ExprArgument { is_test } => *is_test,
                Origin::ValueArgument => true,
                Origin::Index | Origin::Constant | Origin::Definition { .. } => false,
            })
    }

    /// The outermost pieces of syntax in the text, but for its proof.
    pub fn parts(&self) -> Vec<Part<'a>> {
        let mut parts = Parts::default();
        match self.text {
            Text::Statement(statement) => add_statement(statement, &mut parts),
            Text::Goal(goal) => add_claim(&goal.equation, &goal.from, &goal.given, &mut parts),
            Text::Assuming(assuming) => {
                parts.exprs([&assuming.expr]);
                add_hypotheses(&assuming.given, &mut parts);
            }
            Text::Expr(expr) => parts.exprs([expr]),
            Text::Weight(weight) => parts.values([weight]),
            Text::Query(query) => parts.query(query),
            Text::Pattern(pattern) => parts.0.push(Part::Pattern(pattern)),
            Text::Costs(costs) => parts.costs(costs),
            Text::Step(_) | Text::Justification(_) => {}
        }
        parts.0
    }
}

fn add_statement<'a>(statement: &'a StatementKind, parts: &mut Parts<'a>) {
    let loops = statement
        .heading()
        .into_iter()
        .flat_map(|heading| &heading.loops);
    parts.0.extend(loops.map(Part::Loop));
    match statement {
        StatementKind::Params(_, interval) => {
            parts.values(interval.iter().flatten().map(|(end, _)| end))
        }
        StatementKind::Constants(constants) => {
            parts.values(constants.iter().map(|(_, value)| value))
        }
        StatementKind::Definition(ast::Definition::Let(written)) => parts.exprs([&written.body]),
        StatementKind::Definition(ast::Definition::System(equations)) => {
            parts.exprs(equations.iter().map(|(_, body)| body));
        }
        StatementKind::Theorem(_, goal) => {
            add_claim(&goal.equation, &goal.from, &goal.given, parts)
        }
        StatementKind::Refute(_, denial) => {
            add_claim(&denial.equation, &denial.from, &denial.given, parts)
        }
        StatementKind::Measure(_, measure) => {
            parts.0.push(Part::Quantity(&measure.left));
            parts.0.push(match &measure.right {
                ast::Amount::Quantity(quantity) => Part::Quantity(quantity),
                ast::Amount::Value(value) => Part::Value(value),
            });
        }
        _ => {}
    }
}

fn add_claim<'a>(
    equation: &'a ast::Equation,
    from: &'a Option<ast::Value>,
    given: &'a [ast::Hypothesis],
    parts: &mut Parts<'a>,
) {
    parts.exprs([&equation.left, &equation.right]);
    parts.values(from);
    add_hypotheses(given, parts);
}

fn add_hypotheses<'a>(given: &'a [ast::Hypothesis], parts: &mut Parts<'a>) {
    parts.exprs(
        given
            .iter()
            .flat_map(|it| [&it.equation.left, &it.equation.right]),
    );
}
