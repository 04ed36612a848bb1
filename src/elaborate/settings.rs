//! `--set`: values for parameters, tests, constants and variables.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::base::Name;
use crate::term::{
    Assignment, Condition, Connective, Form, Substitution, Symbols, Target, Term, Value, Variable,
};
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
    #[error("`--set` gives a value to `{0}`, but the array has no such cell")]
    NoSuchCell(Name),
    #[error("with the values of `--set`, a weight is undefined")]
    Undefined,
}

/// The values that `--set` gives to names, wherever those occur.
///
/// The settings also note which names were met, so that a misspelt one is an error and is not ignored. All clones share
/// that record, so a constant that only an import has counts as met.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    numbers: BTreeMap<Name, Weight>,
    truths: BTreeMap<Name, bool>,
    /// Whether these are the settings of an import, which keeps its parameters and tests so that its lemmas stay
    /// general.
    only_constants: bool,
    used: Arc<Mutex<BTreeSet<Name>>>,
}

impl Settings {
    /// Gives `name` a number, as `--set r=1/3` does.
    pub fn set_number(&mut self, name: Name, value: Weight) {
        self.numbers.insert(name, value);
    }

    /// Gives `name` a truth, as `--set t=true` does.
    pub fn set_truth(&mut self, name: Name, value: bool) {
        self.truths.insert(name, value);
    }

    /// The settings for an imported file, which leave its parameters and its tests as they are.
    pub fn for_imports(&self) -> Self {
        Self {
            only_constants: true,
            ..self.clone()
        }
    }

    /// Whether no name has been given a value.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.truths.is_empty()
    }

    /// The names that have been given values.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.numbers.keys().chain(self.truths.keys())
    }

    /// Whether `name` has been given a value.
    pub fn gives(&self, name: &Name) -> bool {
        self.numbers.contains_key(name) || self.truths.contains_key(name)
    }

    fn used(&self) -> MutexGuard<'_, BTreeSet<Name>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Checks that each name with a value has been met in some text.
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
    pub fn note(&self, name: &Name) {
        if !self.only_constants {
            self.value(name);
        }
    }

    /// The value of `name`, if it has been given one. That counts as a use.
    pub fn value(&self, name: &Name) -> Option<Value> {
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

    /// The value of `param`, if it has been given one, and otherwise `param` itself.
    pub fn param(&self, param: &Param) -> Result<Weight, SettingsError> {
        if self.is_empty() || self.only_constants {
            return Ok(param.weight());
        }
        let mut values = self.family(param)?.into_iter();
        let own = values.find(|(member, _)| member == param);
        Ok(own.map_or_else(|| param.weight(), |(_, value)| value))
    }

    /// The values that have been given to `variable`: to all of it, or to some of its cells, as by `A[2]=true`.
    pub fn assignment(&self, variable: &Variable) -> Result<Assignment, SettingsError> {
        let whole = self.value(&variable.name);
        let mut cells = BTreeMap::new();
        for name in self.names() {
            if name.stem() == variable.name && !name.indices().is_empty() {
                let fits = name.indices().len() == variable.dimensions.len();
                let cell = variable.cell(name.indices()).filter(|_| fits);
                cells.insert(
                    cell.ok_or(SettingsError::NoSuchCell(name.clone()))?,
                    self.value(name),
                );
            }
        }
        if cells.is_empty() {
            let (variable, indices) = (variable.clone(), Vec::new());
            return Ok(Vec::from_iter(
                whole.map(|value| (Target { variable, indices }, value)),
            ));
        }
        let pair = |cell| {
            Some((
                Target::cell(variable, cell),
                cells.get(&cell).unwrap_or(&whole).clone()?,
            ))
        };
        Ok((0..variable.cells()).filter_map(pair).collect())
    }

    /// `term` with the values of its tests put in, and of the parameters that an import has brought along.
    pub fn apply(&self, term: Term) -> Result<Term, SettingsError> {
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
