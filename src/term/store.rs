//! Stores: what the cells of some variables hold.

use std::fmt;

use super::arithmetic::Operator;
use super::condition::Condition;
use super::value::{Form, Target, Value};
use super::variable::{Domain, Variable};
use crate::base::{Name, Set};

/// What one cell of a variable holds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Content {
    /// The variable that the cell belongs to.
    pub variable: Variable,
    /// The number of the cell in its array, or 0 for a plain variable.
    pub cell: usize,
    /// The value in the cell, with 0 for `false` and 1 for `true`.
    pub value: i64,
}

impl Content {
    /// The name of the cell, such as `x` or `deck[2]`.
    pub fn name(&self) -> Name {
        self.variable
            .name
            .indexed(&self.variable.indices(self.cell))
    }

    /// The value as it is written, such as `3` or `true`.
    pub fn shown(&self) -> String {
        self.variable.domain.show(self.value)
    }

    fn as_pair(&self) -> (Target, Value) {
        let target = Target::cell(&self.variable, self.cell);
        match self.variable.domain {
            Domain::Bool => (target, Value::new(Form::Truth(self.value != 0))),
            Domain::Range(_) => (target, Value::number(self.value)),
        }
    }
}

/// The contents of those cells that matter, in the order of their variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Store(pub Vec<Content>);

impl Store {
    /// This store after the cells of `later` have been written.
    pub fn updated(&self, later: &Self) -> Self {
        let mut contents = [later.0.as_slice(), &self.0].concat();
        contents.sort_by(|a, b| (&a.variable, a.cell).cmp(&(&b.variable, b.cell)));
        contents.dedup_by(|a, b| (&a.variable, a.cell) == (&b.variable, b.cell));
        Self(contents)
    }

    /// The assignment that gives each cell of this store its value.
    pub fn assignment(&self) -> Vec<(Target, Value)> {
        self.0.iter().map(Content::as_pair).collect()
    }

    /// The condition that each cell has its value in this store, such as `x == 1 and !b`; `None` if there is no cell.
    pub fn condition(&self) -> Option<Condition> {
        let holds = |(target, value): (Target, Value)| {
            let cell = Value::new(Form::Read(target));
            match value.form() {
                Form::Truth(true) => Condition::holding(&cell),
                Form::Truth(false) => Condition::holding(&cell).not(),
                _ => Condition::holding(
                    &cell.binary(Operator::Compare([false, true, false]), &value),
                ),
            }
        };
        let cells = self.assignment().into_iter().map(holds);
        cells.rev().reduce(|rest, cell| cell.and(&rest))
    }

    /// All the stores on the same cells, unless they are more than `most`.
    pub fn all_on_its_cells(&self, most: usize) -> Option<Vec<Self>> {
        let mut stores = vec![Self::default()];
        for content in &self.0 {
            let bounds = content.variable.domain.bounds();
            if bounds.count().saturating_mul(stores.len() as u64) > most as u64 {
                return None;
            }
            let longer = |store: &Self, value| {
                Self(
                    [
                        store.0.as_slice(),
                        &[Content {
                            value,
                            ..content.clone()
                        }],
                    ]
                    .concat(),
                )
            };
            let values = || bounds.low..=bounds.high;
            stores = stores
                .iter()
                .flat_map(|store| values().map(|value| longer(store, value)))
                .collect();
        }
        Some(stores)
    }
}

/// Writes a store as `x = 1, deck[2] = 3`. Of two variables with one spelling, the second is written `x'`.
impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut taken = Set::from_iter(self.0.iter().map(|content| content.variable.name.clone()));
        let mut written = Set::default();
        let mut comma = "";
        for cells in self.0.chunk_by(|a, b| a.variable == b.variable) {
            let variable = &cells[0].variable;
            let name = match written.insert(&variable.name) {
                true => variable.name.clone(),
                false => variable.name.primed(|other| taken.insert(other.clone())),
            };
            for content in cells {
                let cell = name.indexed(&variable.indices(content.cell));
                write!(f, "{comma}{cell} = {}", content.shown())?;
                comma = ", ";
            }
        }
        Ok(())
    }
}
