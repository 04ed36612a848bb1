//! What a `measure` says, and how it is checked.

use super::elaborate::Elaborator;
use super::outcome::{Outcome, Status, Verdict};
use super::running::Measured;
use super::wording;
use crate::semantics::Environment;
use crate::semantics::quantity::{
    Compared, Comparison, Curve, Finding, Plot, Quantity, Question, Relation,
};
use crate::syntax::ast::{self, QuantityKind, ValueKind};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Features, Symbols, Term};
use crate::weight::Weight;

/// A claim that compares two numbers.
pub struct Measure {
    /// The left and the right side, each with where it is written.
    pub sides: [(Amount, Span); 2],
    pub relation: Relation,
}

/// A side of a `measure`.
#[derive(PartialEq)]
pub enum Amount {
    Asked(Measured, Question),
    Given(Weight),
    Infinite,
}

impl Amount {
    /// The program that it is about; `fail` if there is none.
    pub(super) fn program(&self) -> Term {
        match self {
            Self::Asked(program, _) => program.term.clone(),
            Self::Given(_) | Self::Infinite => Term::fail(),
        }
    }

    fn quantity(&self) -> Quantity {
        match self {
            Self::Asked(program, question) => {
                Quantity::new(&program.graph(), &Environment::default(), question)
            }
            Self::Given(weight) => Quantity::given(weight.clone()),
            Self::Infinite => Quantity::infinite(),
        }
    }
}

impl Measure {
    fn comparison(&self) -> Comparison {
        let [left, right] = self.sides.each_ref().map(|(amount, _)| amount.quantity());
        Comparison {
            left,
            relation: self.relation,
            right,
        }
    }

    /// Both sides, and the sign between them.
    pub(super) fn span(&self) -> Span {
        self.sides[0].1.to(self.sides[1].1)
    }

    /// Computes both sides, and compares them.
    pub(super) fn check(&self, digits: u32) -> Outcome {
        let compared = self.comparison().check(digits);
        let mut faults = Vec::new();
        if let Finding::Undefined(stratum) = &compared.finding {
            faults.push(Diagnostic::new(
                self.span(),
                wording::impossible_condition(stratum),
            ));
        }
        Outcome {
            verdict: Verdict::Computed(compared.into()),
            faults,
            attempts: Vec::new(),
            progress: Default::default(),
        }
    }

    /// Whether its names mean what those of `other` do.
    pub fn means_the_same(&self, other: &Self) -> bool {
        let mut pairs = self.sides.iter().zip(&other.sides);
        self.relation == other.relation && pairs.all(|(own, other)| own.0 == other.0)
    }

    /// Whether the right side is written out, and so needs no reporting.
    pub fn is_against_a_value(&self) -> bool {
        !matches!(self.sides[1].0, Amount::Asked(..))
    }

    /// Both sides against their parameter, if they have just one. `source` has the text of the claim.
    pub fn plot(&self, compared: &Compared, source: &Source) -> Option<Plot> {
        let Comparison { left, right, .. } = self.comparison();
        let [param] = Vec::from_iter(&left.params() | &right.params())
            .try_into()
            .ok()?;
        let mut curves = Vec::new();
        for (side, quantity) in [left, right].iter().enumerate() {
            let words = self.sides[side].1.of(source.text()).split_whitespace();
            let curve = Curve::new(quantity, compared.answers[side].as_ref(), &param);
            curves.push((Vec::from_iter(words).join(" "), curve));
        }
        Some(Plot { param, curves })
    }
}

/// How a `measure` has fared.
pub(super) fn status(compared: &Compared) -> Status {
    match compared.finding {
        Finding::Holds => Status::Holds,
        Finding::FailsAt(..) | Finding::FailsBetween(..) => Status::Fails,
        Finding::Undefined(_) => Status::BadInput,
        Finding::Unknown(_) => Status::Undecided,
    }
}

impl Elaborator<'_> {
    pub(super) fn measure(&mut self, written: &ast::Measure) -> Measure {
        let left = (self.asked(&written.left), written.left.span);
        let right = match &written.right {
            ast::Amount::Quantity(quantity) => (self.asked(quantity), quantity.span),
            ast::Amount::Value(value) => (self.given(value), value.span),
        };
        Measure {
            sides: [left, right],
            relation: written.comparison.into(),
        }
    }

    fn asked(&mut self, written: &ast::Quantity) -> Amount {
        let (QuantityKind::Prob(expr, _)
        | QuantityKind::Expect(expr, _)
        | QuantityKind::Cost(expr, _)) = written.kind();
        let program = self.measured(expr);
        self.check_concrete(&program.term, expr.span);
        let question = match written.kind() {
            QuantityKind::Prob(_, query) => self.probability(query),
            QuantityKind::Expect(_, pattern) => self.expectation(pattern),
            QuantityKind::Cost(_, costs) => self.cost(costs),
        };
        Amount::Asked(program, question)
    }

    /// A number is about one behaviour, so nothing in the program may be left open.
    fn check_concrete(&mut self, program: &Term, span: Span) {
        if program.has(Features::EXPR) {
            let error = Diagnostic::new(span, "an `expr` has no one behaviour to measure");
            self.errors
                .push(error.note("put an expression in its place"));
        }
        if program.has(Features::TEST)
            && let Some(test) = Symbols::of([program]).tests.first()
        {
            let warning = Diagnostic::warning(
                span,
                format!("the test `{test}` has no value, so it is taken to be false"),
            );
            self.warnings
                .push(warning.note(format!("use a `bool` variable, or `--set {test}=true`")));
        }
    }

    fn given(&mut self, written: &ast::Value) -> Amount {
        if let ValueKind::Name(name) = written.kind()
            && &**name == "inf"
            && self.declared(name).is_none()
        {
            return Amount::Infinite;
        }
        self.amount(written).map_or(Amount::Infinite, Amount::Given)
    }
}
