//! `theorem`, `refute` and `measure` as written, to claims that are ready to be checked.

use std::sync::Mutex;

use super::claim::{Claim, Kind, Member};
use super::declare::Theory;
use super::elaborate::Elaborator;
use super::justification::METHODS;
use super::layers::Layer;
use crate::base::Name;
use crate::base::clock::Countdown;
use crate::search::script::Reason;
use crate::syntax::ast::{self, Ident};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Equation, Symbols};

/// What a claim says, before its proof.
pub(super) struct Statement {
    pub equation: Equation,
    pub equation_span: Span,
    pub given: Vec<(Name, Equation)>,
}

impl Theory {
    /// The claim that `read` gives; or if `heading` has loops, one that stands for a claim at each turn.
    pub(super) fn family(
        &self,
        elaborator: &mut Elaborator,
        heading: &ast::Heading,
        mut read: impl FnMut(&mut Elaborator, &Name) -> Claim,
    ) -> Option<Claim> {
        let name = &heading.name;
        if let Some(entry) = self
            .scope
            .claims
            .get(&name.value)
            .filter(|entry| entry.is_own())
        {
            elaborator.already(name, &entry.place, "the name of a claim");
        }
        if heading.loops.is_empty() {
            return Some(read(elaborator, &name.value));
        }
        let mut members = Vec::new();
        elaborator.turns(&heading.loops, &mut |elaborator| {
            elaborator.member = Some(members.len());
            members.push((elaborator.loop_indices(), read(elaborator, &name.value)));
            Some(())
        })?;
        let count = members.len();
        let numbered = |(indices, claim)| {
            let member = Some(Member { indices, count });
            Claim { member, ..claim }.shared()
        };
        Claim::of_family(members.into_iter().map(numbered).collect()).or_else(|| {
            let ranges = heading.loops.iter().map(|header| header.range.span());
            elaborator.error(Diagnostic::new(
                ranges.reduce(Span::to)?,
                "this family has no member",
            ))
        })
    }

    pub(super) fn theorem(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        goal: &ast::Goal,
        span: Span,
    ) -> Claim {
        let statement = elaborator.statement(&goal.equation, &goal.given);
        let given = statement.given.iter().map(|(_, hypothesis)| hypothesis);
        let sides = given.chain([&statement.equation]).flat_map(Equation::sides);
        let aliases = elaborator.aliases(&Symbols::of(sides), &goal.proof);
        elaborator.enter_proof(&aliases, statement.equation_span);
        let written = elaborator.reason(&goal.proof);
        elaborator.leave_proof(&aliases);
        Claim {
            written,
            aliases,
            proof_span: goal.proof_span(),
            ..self.claim(elaborator, name, statement, span)
        }
    }

    pub(super) fn refutation(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        denial: &ast::Denial,
        span: Span,
    ) -> Claim {
        let statement = elaborator.statement(&denial.equation, &denial.given);
        let depth = denial
            .depth
            .as_ref()
            .and_then(|(word, depth)| elaborator.least_depth(word, depth));
        Claim {
            kind: Kind::Refute(depth),
            ..self.claim(elaborator, name, statement, span)
        }
    }

    pub(super) fn measurement(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        written: &ast::Measure,
        span: Span,
    ) -> Claim {
        let measure = elaborator.measure(written);
        let [left, right] = measure.sides.each_ref().map(|side| side.0.program());
        let statement = Statement {
            equation: Equation { left, right },
            equation_span: measure.span(),
            given: Vec::new(),
        };
        Claim {
            kind: Kind::Measure,
            measure: Some(measure.into()),
            ..self.claim(elaborator, name, statement, span)
        }
    }

    /// A theorem with no proof.
    pub(super) fn claim(
        &self,
        elaborator: &mut Elaborator,
        name: &Name,
        statement: Statement,
        span: Span,
    ) -> Claim {
        let mut layers = self.scope.layers.clone();
        let layer = Layer {
            notation: std::mem::take(&mut elaborator.notation),
            actions: Vec::new(),
        };
        layers.0.push(layer.into());
        let implicit = elaborator.implicit_names().into_iter();
        Claim {
            name: name.clone(),
            kind: Kind::Theorem,
            equation: statement.equation,
            given: statement.given,
            written: Reason::Auto,
            measure: None,
            source: elaborator.source.clone(),
            span,
            equation_span: statement.equation_span,
            proof_span: Span::new(span.end, span.end),
            implicit: implicit
                .map(|(name, (meaning, _))| (name, meaning))
                .collect(),
            local_names: std::mem::take(&mut elaborator.local_names),
            aliases: Default::default(),
            warnings: std::mem::take(&mut elaborator.warnings),
            member: None,
            members: Vec::new(),
            this: Default::default(),
            home: self.home,
            lemmas: self.scope.lemmas.clone(),
            layers,
            options: self.options.clone(),
            time_left: elaborator.countdown.map(Countdown::left),
            outcome: Mutex::default(),
        }
    }
}

impl Elaborator<'_> {
    /// An equation and its hypotheses, which come into scope.
    fn statement(&mut self, equation: &ast::Equation, hypotheses: &[ast::Hypothesis]) -> Statement {
        let sides = self.claimed(equation);
        self.under_hypotheses(sides, equation.span(), hypotheses)
    }

    /// The statement that an expression equals itself, under its hypotheses.
    pub(super) fn assuming(&mut self, written: &ast::Assuming) -> Statement {
        let (term, span) = (self.subject(&written.expr), written.expr.span);
        let sides = Equation::new(&term, &term);
        self.check_runs(&sides, [span, span]);
        self.under_hypotheses(sides, span, &written.given)
    }

    fn under_hypotheses(
        &mut self,
        sides: Equation,
        span: Span,
        hypotheses: &[ast::Hypothesis],
    ) -> Statement {
        let mut given: Vec<(Name, Equation)> = Vec::new();
        self.facts.clear();
        for (index, hypothesis) in hypotheses.iter().enumerate() {
            let name = match &hypothesis.name {
                Some(name) => name.clone(),
                None => self.name_by_place(index, hypotheses),
            };
            let is_method = METHODS.iter().any(|method| method.0 == &*name.value);
            if is_method || given.iter().any(|(other, _)| *other == name.value) {
                let message = format!("the name `{}` is taken", name.value);
                self.errors.push(Diagnostic::new(name.span, message));
            }
            given.push((name.value.clone(), self.equation(&hypothesis.equation)));
            self.facts.push(name);
        }
        let terms = given.iter().flat_map(|(_, equation)| equation.sides());
        let last = hypotheses.last().map_or(span, |last| last.equation.span());
        self.warn_of_lookalikes(terms.chain(sides.sides()), span.to(last));
        Statement {
            equation: sides,
            equation_span: span,
            given,
        }
    }

    /// `h1` for the first hypothesis, and so on; with primes, if that would hide a claim or another hypothesis.
    fn name_by_place(&self, index: usize, hypotheses: &[ast::Hypothesis]) -> Ident {
        let is_taken = |name: &Name| {
            let mut written = hypotheses.iter().filter_map(|other| other.name.as_ref());
            self.scope.claims.contains_key(name) || written.any(|other| other.value == *name)
        };
        let mut name = Name::new(&format!("h{}", index + 1));
        if is_taken(&name) {
            name = name.primed(|other| !is_taken(other));
        }
        Ident {
            value: name,
            span: hypotheses[index].equation.span(),
        }
    }

    fn least_depth(&mut self, word: &Ident, written: &ast::Value) -> Option<u32> {
        if &*word.value != "depth" {
            return self.error(Diagnostic::new(
                word.span,
                "expected `depth`, as in `at depth 3`",
            ));
        }
        let depth = self.whole(written, "a depth")?;
        let too_large =
            || Diagnostic::new(written.span, "a depth must be a whole number below 2^32");
        u32::try_from(depth)
            .ok()
            .or_else(|| self.error(too_large()))
    }
}
