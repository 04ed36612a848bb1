//! `--set`: values for parameters, tests, constants and variables.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::Name;
use crate::term::{Condition, Connective, Form, Substitution, Symbols, Term, Value};
use crate::weight::{Field, Param, Range, Weight};

/// Why the values of `--set` cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingsError {
    #[error("`--set` takes pairs such as `r=1/3`, `r=0.25` or `t=true`, not `{0}`")]
    Malformed(String),
    #[error("`--set` gives a value to `{0}`, but there is no parameter of that name")]
    UnusedNumber(Name),
    #[error("`--set` gives a value to `{0}`, but there is no test of that name")]
    UnusedTruth(Name),
    #[error("`--set` must give all or all but one of the `dist` of `{0}`, with a sum of 1")]
    PartOfDist(Name),
    #[error("`--set` makes `{}` {value}, outside its range {}", .param.name(), .param.range())]
    OutsideRange { param: Param, value: Weight },
    #[error("with the values of `--set`, a weight is undefined")]
    Undefined,
}

/// Values to put for names, wherever they occur.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    numbers: BTreeMap<Name, Weight>,
    truths: BTreeMap<Name, bool>,
    /// An import keeps its parameters and tests, so that its lemmas stay general.
    only_constants: bool,
    used: Arc<Mutex<BTreeSet<Name>>>,
}

impl Settings {
    pub(super) fn set_number(&mut self, name: Name, value: Weight) {
        self.numbers.insert(name, value);
    }

    pub(super) fn set_truth(&mut self, name: Name, value: bool) {
        self.truths.insert(name, value);
    }

    pub(super) fn for_imports(&self) -> Self {
        Self {
            only_constants: true,
            ..self.clone()
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.truths.is_empty()
    }

    fn used(&self) -> MutexGuard<'_, BTreeSet<Name>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An error if a name was set that nothing has.
    pub fn check_used(&self) -> Result<(), SettingsError> {
        let used = self.used();
        if let Some(name) = self.numbers.keys().find(|name| !used.contains(name)) {
            return Err(SettingsError::UnusedNumber(name.clone()));
        }
        match self.truths.keys().find(|name| !used.contains(name)) {
            Some(name) => Err(SettingsError::UnusedTruth(name.clone())),
            None => Ok(()),
        }
    }

    /// Counts the parameter or test `name` as one that may be set.
    pub(super) fn note(&self, name: &Name) {
        if !self.only_constants {
            self.value(name);
        }
    }

    /// The value of `name`, if it has been given one. That counts as a use.
    pub(super) fn value(&self, name: &Name) -> Option<Value> {
        let value = match self.numbers.get(name) {
            Some(number) => Value::number(number.clone()),
            None => Value::new(Form::Truth(*self.truths.get(name)?)),
        };
        self.used().insert(name.clone());
        Some(value)
    }

    /// The values of the family of `param`. One member of a `dist` may be left to make up the sum.
    fn family(&self, param: &Param) -> Result<Vec<(Param, Weight)>, SettingsError> {
        let mut values = Vec::new();
        let mut unset = Vec::new();
        for member in param.family() {
            self.note(member.name());
            match self.numbers.get(member.name()) {
                Some(value) => values.push((member, value.clone())),
                None => unset.push(member),
            }
        }
        if matches!(param.range(), Range::Dist(_)) && !values.is_empty() {
            let total = Weight::sum(values.iter().map(|(_, value)| value.clone()));
            let rest = Weight::one().minus(&total);
            match unset.as_slice() {
                [] if rest.is_zero() => {}
                [last] => values.push((last.clone(), rest)),
                _ => return Err(SettingsError::PartOfDist(param.name().clone())),
            }
        }
        match values
            .iter()
            .find(|(param, value)| !value.lies_in(param.range()))
            .cloned()
        {
            Some((param, value)) => Err(SettingsError::OutsideRange { param, value }),
            None => Ok(values),
        }
    }

    /// `weight` with the values of its parameters put in.
    pub(super) fn apply_to_weight(&self, weight: &Weight) -> Result<Weight, SettingsError> {
        if self.only_constants {
            return Ok(weight.clone());
        }
        let mut values = BTreeMap::new();
        for param in &weight.params() {
            values.extend(self.family(param)?);
        }
        let settled = weight.substitute(|param| values.get(param).cloned());
        settled.ok_or(SettingsError::Undefined)
    }

    /// `term` with the values of its parameters and tests put in.
    pub(super) fn apply(&self, term: Term) -> Result<Term, SettingsError> {
        if self.is_empty() || self.only_constants {
            return Ok(term);
        }
        let symbols = Symbols::of([&term]);
        let mut substitution = Substitution::default();
        for param in &symbols.params {
            substitution.params.extend(self.family(param)?);
        }
        for (test, &value) in self
            .truths
            .iter()
            .filter(|(test, _)| symbols.tests.contains(test))
        {
            self.note(test);
            let constant = Condition::new(Connective::Constant(value));
            substitution.tests.insert(test.clone(), constant);
        }
        substitution.apply(&term).ok_or(SettingsError::Undefined)
    }
}
