//! `--set`: values for parameters and tests.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use super::elaborate::Elaborator;
use super::{Options, Scope};
use crate::base::Name;
use crate::base::budget::{self, Limits};
use crate::syntax::lexer::normal_name;
use crate::syntax::{Source, ast, parse};
use crate::term::{Condition, Connective, Substitution, Symbols, Term};
use crate::weight::{Field, Param, Range, Weight};

/// Values to put for names, wherever they occur.
#[derive(Debug, Default)]
pub struct Settings {
    params: BTreeMap<Name, Weight>,
    tests: BTreeMap<Name, bool>,
    used: Mutex<BTreeSet<Name>>,
}

fn number(text: &str) -> Option<Weight> {
    let parsed = parse::phrase::<ast::Weight>(text, 0).ok()?;
    let (scope, source, options) = (
        Scope::default(),
        Source::new("", text).into(),
        Options::default(),
    );
    let mut elaborator = Elaborator::new(&scope, &source, &parsed.tests, &options);
    budget::run(&Limits::default(), || elaborator.weight(&parsed.value))
        .ok()?
        .filter(|weight| weight.constant().is_some())
}

impl Settings {
    /// Reads `name=value` pairs, several to a string if commas part them.
    pub fn parse(pairs: &[String]) -> Result<Self, String> {
        let mut settings = Self::default();
        for pair in pairs.iter().flat_map(|pairs| pairs.split(',')) {
            let wrong = || {
                format!("`--set` takes pairs such as `r=1/3`, `r=0.25` or `t=true`, not `{pair}`")
            };
            let (name, value) = pair.split_once('=').ok_or_else(wrong)?;
            let name = Name::new(&normal_name(name.trim()));
            match value.trim().parse() {
                Ok(truth) => settings.tests.extend([(name, truth)]),
                Err(_) => settings
                    .params
                    .extend([(name, number(value).ok_or_else(wrong)?)]),
            }
        }
        Ok(settings)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.params.is_empty() && self.tests.is_empty()
    }

    /// An error if a name was set that nothing has.
    pub fn check_used(&self) -> Result<(), String> {
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let unused = self
            .params
            .keys()
            .map(|name| (name, "parameter"))
            .chain(self.tests.keys().map(|name| (name, "test")));
        let unused = unused.into_iter().find(|(name, _)| !used.contains(name));
        unused.map_or(Ok(()), |(name, kind)| {
            Err(format!(
                "`--set` gives a value to `{name}`, but there is no {kind} of that name"
            ))
        })
    }

    /// Counts `name` as one that may be set.
    pub(super) fn note(&self, name: &Name) {
        if self.params.contains_key(name) || self.tests.contains_key(name) {
            self.used
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(name.clone());
        }
    }

    /// The values of the family of `param`. One member of a `dist` may be left to make up the sum.
    fn family(&self, param: &Param) -> Result<Vec<(Param, Weight)>, String> {
        let (set, unset): (Vec<_>, Vec<_>) = param
            .family()
            .into_iter()
            .partition(|member| self.params.contains_key(member.name()));
        set.iter().for_each(|member| self.note(member.name()));
        let mut values: Vec<_> = set
            .into_iter()
            .map(|member| (self.params[member.name()].clone(), member))
            .collect();
        if matches!(param.range(), Range::Dist(_)) && !values.is_empty() {
            let rest =
                Weight::one().minus(&Weight::sum(values.iter().map(|value| value.0.clone())));
            match unset.as_slice() {
                [] if rest.is_zero() => {}
                [last] => values.push((rest, last.clone())),
                _ => {
                    return Err(format!(
                        "`--set` must give all or all but one of the `dist` of `{}`, with a sum of 1",
                        param.name()
                    ));
                }
            }
        }
        let check = |(value, member): (Weight, Param)| match value.lies_in(member.range()) {
            true => Ok((member, value)),
            false => Err(format!(
                "`--set` makes `{}` {value}, outside its range {}",
                member.name(),
                member.range()
            )),
        };
        values.into_iter().map(check).collect()
    }

    /// `term` with the values put in.
    pub(super) fn apply(&self, term: Term) -> Result<Term, String> {
        if self.is_empty() {
            return Ok(term);
        }
        let (symbols, mut substitution) = (Symbols::of([&term]), Substitution::default());
        for param in &symbols.params {
            substitution.params.extend(self.family(param)?);
        }
        for (test, &value) in self
            .tests
            .iter()
            .filter(|(test, _)| symbols.tests.contains(test))
        {
            self.note(test);
            substitution
                .tests
                .insert(test.clone(), Condition::new(Connective::Constant(value)));
        }
        substitution
            .apply(&term)
            .ok_or_else(|| "with the values of `--set`, a weight is undefined".to_owned())
    }
}
