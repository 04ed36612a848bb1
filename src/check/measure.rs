//! Checks a `measure`. Its sides are quantities, which are computed and compared, so there is no proof to follow.

use super::outcome::{Outcome, Status, Verdict};
use super::wording;
use crate::claim::{Amount, Measure};
use crate::quantity::{Compared, Comparison, Curve, Finding, Plot, Quantity};
use crate::semantics::Environment;
use crate::syntax::{Diagnostic, Source};

fn quantity(amount: &Amount) -> Quantity {
    match amount {
        Amount::Asked(program, question) => {
            Quantity::new(&program.graph(), &Environment::default(), question)
        }
        Amount::Given(bound) => Quantity::given(bound.clone()),
    }
}

fn comparison(measure: &Measure) -> Comparison {
    let [left, right] = measure.sides.each_ref().map(|(amount, _)| quantity(amount));
    let relation = measure.relation;
    Comparison {
        left,
        relation,
        right,
    }
}

/// Computes both sides of `measure`, and compares them.
pub fn check(measure: &Measure, digits: u32) -> Outcome {
    let compared = comparison(measure).check(digits);
    let mut faults = Vec::new();
    if let Finding::Undefined(stratum) = &compared.finding {
        faults.push(Diagnostic::new(
            measure.span(),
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

/// A plot of both sides of `measure` against their parameter, if they have just one. `source` has the text of the
/// claim.
pub fn plot(measure: &Measure, compared: &Compared, source: &Source) -> Option<Plot> {
    let Comparison { left, right, .. } = comparison(measure);
    let [param] = Vec::from_iter(&left.params() | &right.params())
        .try_into()
        .ok()?;
    let mut curves = Vec::new();
    for (side, quantity) in [left, right].iter().enumerate() {
        let words = measure.sides[side].1.of(source.text()).split_whitespace();
        let curve = Curve::new(quantity, compared.answers[side].as_ref(), &param);
        curves.push((Vec::from_iter(words).join(" "), curve));
    }
    Some(Plot { param, curves })
}

/// How a `measure` has fared.
pub fn status(compared: &Compared) -> Status {
    match compared.finding {
        Finding::Holds => Status::Holds,
        Finding::FailsAt(..) | Finding::FailsBetween(..) => Status::Fails,
        Finding::Undefined(_) => Status::BadInput,
        Finding::Unknown(_) => Status::Undecided,
    }
}
