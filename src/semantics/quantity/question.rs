//! The quantities that can be asked for, and the value of each on one stratum.

use std::collections::{BTreeMap, BTreeSet};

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

/// Bounds are at most 10 to the minus this apart, unless more is asked for.
pub const DIGITS: u32 = 15;
/// The most digits that can be asked for, and that a claim tries.
pub const MOST_DIGITS: u32 = 2_000;

/// What each action costs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    pub named: BTreeMap<Name, Weight>,
    /// The cost of an action that is not named, if it has one.
    pub others: Option<Weight>,
}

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

/// A number about a program, or one that is given.
pub struct Quantity(Kind);

enum Kind {
    Probability {
        process: Process,
        event: Event,
        given: Option<Event>,
    },
    /// The mean of the first process, and of each further one times a cost that may be negative.
    Mean(Process, Vec<(Weight, Process)>),
    Given(Weight),
    Infinite,
}

impl Quantity {
    /// What `question` asks of `graph`.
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
        let cost = |action: &Name| costs.named.get(action).or(costs.others.as_ref());
        let process = |charge: &dyn Fn(&Name) -> Option<Weight>| {
            Process::new(graph, &Patterns::everything(), environment, Some(charge))
        };
        // A least solution needs weights that are not negative, so the actions of each other cost are counted.
        let mut signed = BTreeSet::from_iter(costs.named.values().chain(&costs.others));
        signed.retain(|weight| weight.check_nonnegative().is_err());
        let plain = process(&|action| cost(action).filter(|own| !signed.contains(own)).cloned());
        let counting = |&weight: &&Weight| {
            let count = process(&|action| (cost(action) == Some(weight)).then(Weight::one));
            (weight.clone(), count)
        };
        Self(Kind::Mean(plain, signed.iter().map(counting).collect()))
    }

    /// A weight that is defined on the whole range.
    pub fn given(weight: Weight) -> Self {
        Self(Kind::Given(weight))
    }

    /// `inf`.
    pub fn infinite() -> Self {
        Self(Kind::Infinite)
    }

    /// The parameters that it may depend on.
    pub fn params(&self) -> BTreeSet<Param> {
        let mut weights = Vec::new();
        match &self.0 {
            Kind::Probability { process, .. } => weights.extend(process.weights.iter().flatten()),
            Kind::Mean(process, signed) => {
                weights.extend(process.weights.iter().flatten());
                weights.extend(signed.iter().map(|(cost, _)| cost));
            }
            Kind::Given(weight) => weights.push(weight),
            Kind::Infinite => {}
        }
        weights.into_iter().flat_map(Weight::params).collect()
    }

    /// Its value on `stratum`. Bounds are at most 10^-`digits` apart.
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
            Kind::Mean(process, signed) => {
                let mut total = mean_on(process, stratum);
                for (cost, count) in signed {
                    let cost = stratum.weight(cost).unwrap_or_else(Weight::zero);
                    add_signed(&mut total, &cost, mean_on(count, stratum))?;
                }
                Ok(total)
            }
            Kind::Given(weight) => Ok(regular(
                stratum
                    .weight(weight)
                    .map_or(Value::Undefined, Value::Exact),
            )),
            Kind::Infinite => Ok(regular(Value::Infinite)),
        }
    }
}

fn mean_on(process: &Process, stratum: &Stratum) -> Generic {
    let weights = stratum.weights(&process.weights);
    let matched = Vec::from_iter(process.kinds.iter().map(|matches| !matches.is_empty()));
    mean(&System::new(process, &weights, &matched), &weights)
}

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
