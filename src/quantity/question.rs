//! The quantities that can be asked for, and the value of each on one stratum.

use std::collections::BTreeSet;

use super::actions::{Cost, Costs};
use super::bound::Bound;
use super::event::Event;
use super::mean::mean;
use super::pattern::Patterns;
use super::probability::Probability;
use super::process::Process;
use super::strata::Stratum;
use super::system::System;
use super::value::{Generic, QuantityError, Value};
use crate::base::Name;
use crate::semantics::{Environment, Graph};
use crate::weight::{Field, Param, Weight};

/// The digits to which bounds are computed, unless more are asked for.
pub const DIGITS: u32 = 15;
/// The most digits that can be asked for, and that a claim tries.
pub const MOST_DIGITS: u32 = 2_000;

/// What can be asked of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// The probability of an event on the counts of the patterns, perhaps given another.
    Probability {
        patterns: Patterns,
        event: Event,
        given: Option<Event>,
    },
    /// The expected number of outputs that match.
    Expectation(Patterns),
    /// The expected total, over all outputs, of the costs of their actions.
    Cost(Costs),
}

/// A side of a `measure`: a question about a program, or a number that is written out.
///
/// The program is turned into processes once. The quantity can then be solved on each stratum, or at each point, by
/// putting other values for their weights.
pub struct Quantity(Kind);

enum Kind {
    Probability {
        process: Process,
        event: Event,
        given: Option<Event>,
    },
    /// The mean of the first process, plus that of each further one times its cost. Those are the costs that may be
    /// negative or are infinite, and their processes count the actions that have them.
    Mean(Process, Vec<(Cost, Process)>),
    Given(Bound),
}

impl Quantity {
    /// The quantity that `question` asks of `graph`, where the tests hold as `environment` says.
    pub fn new(graph: &Graph, environment: &Environment, question: &Question) -> Self {
        let process = |patterns| Process::new(graph, patterns, environment, None);
        match question {
            Question::Probability {
                patterns,
                event,
                given,
            } => Self(Kind::Probability {
                process: process(patterns),
                event: event.clone(),
                given: given.clone(),
            }),
            Question::Expectation(patterns) => Self(Kind::Mean(process(patterns), Vec::new())),
            Question::Cost(costs) => Self::cost(graph, environment, costs),
        }
    }

    fn cost(graph: &Graph, environment: &Environment, costs: &Costs) -> Self {
        let process = |charge: &dyn Fn(&Name) -> Option<Weight>| {
            Process::new(graph, &Patterns::everything(), environment, Some(charge))
        };
        // A least solution needs finite weights that are not negative, so the actions of each other cost are counted.
        let mut counted = BTreeSet::from_iter(costs.0.values());
        counted.retain(|cost| !matches!(cost, Cost::Finite(w) if w.check_nonnegative().is_ok()));
        let plain = process(&|action| match costs.of(action)? {
            cost @ Cost::Finite(weight) if !counted.contains(cost) => Some(weight.clone()),
            _ => None,
        });
        let counting = |&cost: &&Cost| {
            let count = process(&|action| (costs.of(action) == Some(cost)).then(Weight::one));
            (cost.clone(), count)
        };
        Self(Kind::Mean(plain, counted.iter().map(counting).collect()))
    }

    /// A number that is written out.
    pub fn given(bound: Bound) -> Self {
        Self(Kind::Given(bound))
    }

    /// The parameters that the quantity may depend on.
    pub fn params(&self) -> BTreeSet<Param> {
        let mut weights = Vec::new();
        match &self.0 {
            Kind::Probability { process, .. } => weights.extend(process.weights.iter().flatten()),
            Kind::Mean(process, counted) => {
                weights.extend(process.weights.iter().flatten());
                weights.extend(counted.iter().filter_map(|(cost, _)| match cost {
                    Cost::Finite(weight) => Some(weight),
                    Cost::Infinite => None,
                }));
            }
            Kind::Given(Bound::Finite(weight)) => weights.push(weight),
            Kind::Given(Bound::Surd(_) | Bound::Infinite | Bound::MinusInfinite) => {}
        }
        weights.into_iter().flat_map(Weight::params).collect()
    }

    /// The value of the quantity on `stratum`, with its suspects. Bounds are at most 10^-`digits` apart.
    pub(super) fn on(&self, stratum: &Stratum, digits: u32) -> Result<Generic, QuantityError> {
        let regular = |value| Generic {
            value,
            suspects: Vec::new(),
        };
        match &self.0 {
            Kind::Probability {
                process,
                event,
                given,
            } => {
                let probability = Probability {
                    process,
                    weights: &stratum.weights(&process.weights),
                    event,
                    given: given.as_ref(),
                };
                probability.value(digits)
            }
            Kind::Mean(process, counted) => {
                let mut total = mean_on(process, stratum);
                for (cost, count) in counted {
                    let count = mean_on(count, stratum);
                    match cost {
                        Cost::Finite(cost) => {
                            let cost = stratum.weight(cost).unwrap_or_else(Weight::zero);
                            add_signed(&mut total, &cost, count)?;
                        }
                        Cost::Infinite => add_infinite(&mut total, count),
                    }
                }
                Ok(total)
            }
            Kind::Given(Bound::Finite(weight)) => Ok(regular(
                stratum
                    .weight(weight)
                    .map_or(Value::Undefined, Value::Exact),
            )),
            Kind::Given(Bound::Surd(surd)) => surd.value(digits).map(regular),
            Kind::Given(Bound::Infinite) => Ok(regular(Value::Infinite)),
            Kind::Given(Bound::MinusInfinite) => Ok(regular(Value::MinusInfinite)),
        }
    }
}

/// The expected number of outputs of `process` that match a pattern, on `stratum`.
fn mean_on(process: &Process, stratum: &Stratum) -> Generic {
    let weights = stratum.weights(&process.weights);
    let matched = Vec::from_iter(process.kinds.iter().map(|matches| !matches.is_empty()));
    mean(&System::new(process, &weights, &matched), &weights)
}

/// Adds `cost`, which may be negative, for each of `count` actions. It is an error if their number may be infinite.
fn add_signed(total: &mut Generic, cost: &Weight, count: Generic) -> Result<(), QuantityError> {
    let Value::Exact(times) = count.value else {
        return Err(QuantityError::NegativeAndInfinite);
    };
    if let Value::Exact(sum) | Value::Converging(sum, _) = &mut total.value {
        *sum = sum.plus(&cost.times(&times));
    }
    total.suspects.extend(count.suspects);
    Ok(())
}

/// Adds an infinite cost for each of `count` actions. An action that is never done costs nothing.
fn add_infinite(total: &mut Generic, count: Generic) {
    total.suspects.extend(count.suspects);
    match count.value {
        Value::Exact(times) if times.is_zero() => return,
        Value::Exact(times) => total.suspects.push(times),
        // A count that may diverge has every weight among its suspects already.
        _ => {}
    }
    total.value = Value::Infinite;
}
