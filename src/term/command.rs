//! The forms of a term that read or write the store.

use super::value::{Target, Value};
use super::{Assignment, Command, Term, Variable};
use crate::base::Set;

impl Command {
    /// The terms directly inside.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Assign(_) | Self::Act(..) => Vec::new(),
            Self::Local(_, body) => vec![body],
            Self::Choose(branches) => branches.iter().map(|branch| &branch.0).collect(),
        }
    }

    /// The targets that the command sets, each with its value. Only an assignment and a `local` have any.
    pub fn assignment(&self) -> &[(Target, Value)] {
        match self {
            Self::Assign(assignment) | Self::Local(assignment, _) => assignment,
            Self::Act(..) | Self::Choose(_) => &[],
        }
    }

    /// The variables that the command sets, each once.
    pub fn assigned(&self) -> Vec<&Variable> {
        let targets = self.assignment().iter().map(|(target, _)| &target.variable);
        let mut seen = Set::default();
        targets.filter(|variable| seen.insert(*variable)).collect()
    }

    /// The values directly inside, the indices of its targets among them.
    pub fn values(&self) -> Vec<&Value> {
        match self {
            Self::Assign(assignment) | Self::Local(assignment, _) => assignment
                .iter()
                .flat_map(|(target, value)| target.indices.iter().chain([value]))
                .collect(),
            Self::Act(_, indices) => indices.iter().collect(),
            Self::Choose(branches) => branches.iter().map(|branch| &branch.1).collect(),
        }
    }

    /// The same command on other terms, which are made in the order of [`Self::terms`].
    pub fn map_terms(&self, mut image: impl FnMut(&Term) -> Term) -> Self {
        match self {
            Self::Assign(_) | Self::Act(..) => self.clone(),
            Self::Local(assignment, body) => Self::Local(assignment.clone(), image(body)),
            Self::Choose(branches) => Self::Choose(
                branches
                    .iter()
                    .map(|(e, w)| (image(e), w.clone()))
                    .collect(),
            ),
        }
    }

    /// Whether the two commands are the same but for the terms inside them.
    pub fn same_frame(&self, other: &Self) -> bool {
        let frame = |command: &Self| command.map_terms(|_| Term::skip());
        frame(self) == frame(other)
    }

    /// The same command on other values.
    pub fn map_values(&self, mut image: impl FnMut(&Value) -> Value) -> Self {
        let mut assigning = |assignment: &Assignment| -> Assignment {
            let pairs = assignment.iter();
            pairs
                .map(|(target, value)| (target.map(&mut image), image(value)))
                .collect()
        };
        match self {
            Self::Assign(assignment) => Self::Assign(assigning(assignment)),
            Self::Local(assignment, body) => Self::Local(assigning(assignment), body.clone()),
            Self::Act(name, indices) => {
                Self::Act(name.clone(), indices.iter().map(image).collect())
            }
            Self::Choose(branches) => Self::Choose(
                branches
                    .iter()
                    .map(|(e, w)| (e.clone(), image(w)))
                    .collect(),
            ),
        }
    }
}
