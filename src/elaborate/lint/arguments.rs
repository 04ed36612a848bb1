//! An argument that is read after the body has changed it by another way.
//!
//! Arguments go by name, so in `let f[v] = x := 0; out[v]` the use `f[x + 1]` outputs 1 whatever `x` was. In the
//! expanded term nothing shows which `x` came from the argument. So the abbreviation is expanded once more, with
//! a *marker* variable for each argument, and that term is followed in the order in which it runs.

use super::linter::Linter;
use super::warning::Warning;
use crate::base::budget::spend;
use crate::base::{Map, Name};
use crate::elaborate::expand::{Call, Expander};
use crate::elaborate::resolve::Resolution;
use crate::term::{
    Binder, Command, Declaration, Domain, Features, Form, Node, Target, Term, Value, Variable,
};

/// An argument that reads the store.
struct Argument {
    name: Name,
    value: Value,
    marker: Variable,
}

/// The arguments that have been changed by another way, with a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Stale {
    /// The arguments whose reading gives another value than it would have given at the start.
    values: u64,
    /// The arguments that are another cell than they were at the start, since an index has changed.
    places: u64,
}

impl Stale {
    fn or(self, other: Self) -> Self {
        Self {
            values: self.values | other.values,
            places: self.places | other.places,
        }
    }
}

/// Looks at each use of an abbreviation whose arguments read the store.
pub fn read_too_late(linter: &mut Linter) {
    let resolution = Resolution::default();
    let mut expander = Expander::new(linter.context, &resolution);
    for call in &linter.sightings.calls {
        let (arguments, marked) = with_markers(call);
        let Some(term) = expander.probe(marked) else {
            continue;
        };
        let mut tracker = Tracker {
            arguments: &arguments,
            loops: Vec::new(),
            done: Map::default(),
            late: None,
        };
        tracker.after(&term, Stale::default());
        if let Some(late) = tracker.late {
            let (abbreviation, argument) = (
                call.abbreviation.definition.name.value.clone(),
                late.name.clone(),
            );
            linter.warn(
                call.span,
                Warning::ReadTooLate {
                    abbreviation,
                    argument,
                },
            );
        }
    }
}

/// The arguments of `call` that read the store, and `call` with a marker in the place of each.
fn with_markers(call: &Call) -> (Vec<Argument>, Call) {
    let (mut arguments, mut values) = (Vec::new(), call.values.clone());
    let named = call.abbreviation.definition.weights.iter().zip(&mut values);
    let reading = named.filter(|(_, value)| !reads(value).is_empty());
    for ((name, value), number) in reading.zip(1..=u64::BITS) {
        let (dimensions, domain) = match value.form() {
            Form::Read(Target { variable, indices }) if indices.is_empty() => {
                (variable.dimensions.clone(), variable.domain)
            }
            Form::Read(cell) => (Vec::new(), cell.variable.domain),
            _ => (Vec::new(), Domain::Bool),
        };
        let (name, binder) = (name.value.clone(), Binder::Open(u32::MAX - number));
        let marker = Variable::new(Declaration {
            name: name.clone(),
            dimensions,
            domain,
            binder,
        });
        let read = Value::new(Form::Read(Target {
            variable: marker.clone(),
            indices: Vec::new(),
        }));
        arguments.push(Argument {
            name,
            value: std::mem::replace(value, read),
            marker,
        });
    }
    let (abbreviation, exprs) = (call.abbreviation.clone(), call.exprs.clone());
    (
        arguments,
        Call {
            abbreviation,
            values,
            exprs,
            span: call.span,
        },
    )
}

/// The variables and the cells that `value` reads.
fn reads(value: &Value) -> Vec<&Target> {
    let forms = value.forms().into_iter();
    forms
        .filter_map(|form| {
            if let Form::Read(target) = form {
                Some(target)
            } else {
                None
            }
        })
        .collect()
}

/// Follows one marked term.
struct Tracker<'a> {
    arguments: &'a [Argument],
    /// For each fixpoint around the present place, what may be stale where it starts a round.
    loops: Vec<Stale>,
    done: Map<(Term, Stale), Stale>,
    late: Option<&'a Argument>,
}

impl<'a> Tracker<'a> {
    /// What may be stale where `term` ends, if `stale` may be so where it starts.
    fn after(&mut self, term: &Term, stale: Stale) -> Stale {
        spend(5);
        if term.is_closed() && !term.has(Features::STORE) {
            return stale;
        }
        if let Some(&after) = self.done.get(&(term.clone(), stale)) {
            return after;
        }
        let after = match term.node() {
            Node::Seq(e, f) => {
                let between = self.after(e, stale);
                self.after(f, between)
            }
            Node::Amp(e, f) | Node::Choice(_, e, f) => {
                self.after(e, stale).or(self.after(f, stale))
            }
            Node::Rec(system, _) => self.after_rounds(system.bodies(), stale),
            Node::Var(variable) => {
                let level = self.loops.len().checked_sub(1 + variable.binder as usize);
                level
                    .into_iter()
                    .for_each(|level| self.loops[level] = self.loops[level].or(stale));
                Stale::default()
            }
            Node::Test(condition) => {
                self.read(&condition.value(), stale);
                stale
            }
            Node::Store(command) => self.after_command(command, stale),
            _ => stale,
        };
        if term.is_closed() {
            self.done.insert((term.clone(), stale), after);
        }
        after
    }

    /// Goes round a fixpoint until a round makes nothing more stale.
    fn after_rounds(&mut self, bodies: &[Term], mut start: Stale) -> Stale {
        loop {
            self.loops.push(start);
            let after = bodies.iter().fold(Stale::default(), |after, body| {
                after.or(self.after(body, start))
            });
            let next = self.loops.pop().unwrap_or(start);
            if next == start {
                return after;
            }
            start = next;
        }
    }

    fn after_command(&mut self, command: &Command, stale: Stale) -> Stale {
        command
            .values()
            .into_iter()
            .for_each(|value| self.read(value, stale));
        let mut changed = Stale::default();
        for (target, _) in command.assignment() {
            self.used(&target.variable, stale.places);
            changed = changed.or(self.changed_by(target));
        }
        match command {
            Command::Assign(_) | Command::Act(..) => stale.or(changed),
            Command::Choose(_) => {
                let branches = command.terms().into_iter();
                branches.fold(Stale::default(), |after, branch| {
                    after.or(self.after(branch, stale))
                })
            }
            // What the `local` has changed is put back at its end.
            Command::Local(_, body) => {
                let inside = self.after(body, stale.or(changed));
                let (values, places) = (
                    inside.values & !changed.values,
                    inside.places & !changed.places,
                );
                stale.or(Stale { values, places })
            }
        }
    }

    fn read(&mut self, value: &Value, stale: Stale) {
        if stale != Stale::default() {
            reads(value)
                .into_iter()
                .for_each(|read| self.used(&read.variable, stale.values));
        }
    }

    /// Notes a use of `variable`, if it is the marker of one of the `stale` arguments.
    fn used(&mut self, variable: &Variable, stale: u64) {
        let mut arguments = self.arguments.iter().zip(0..);
        let late =
            arguments.find(|(argument, bit)| argument.marker == *variable && stale >> bit & 1 == 1);
        self.late = self.late.or(late.map(|(argument, _)| argument));
    }

    /// The arguments that an assignment to `target` changes, but for the one whose marker that is.
    fn changed_by(&self, target: &Target) -> Stale {
        let through = self
            .arguments
            .iter()
            .find(|argument| argument.marker == target.variable);
        let mut assigned = match through.map(|argument| argument.value.form()) {
            Some(Form::Read(real)) => real.clone(),
            _ => Target {
                indices: Vec::new(),
                ..target.clone()
            },
        };
        assigned.indices.extend(target.indices.iter().cloned());
        // Two arguments such as `A[i]` and `A[j]` are meant as two cells.
        let is_hit = |read: &Target| {
            let is_whole = read.indices.is_empty() || assigned.indices.is_empty();
            let mut indices = read.indices.iter().zip(&assigned.indices);
            let may_meet = |(v, w): (&Value, &Value)| {
                v == w || (through.is_none() && (v.known().is_none() || w.known().is_none()))
            };
            read.variable == assigned.variable && (is_whole || indices.all(may_meet))
        };
        let hits = |value: &Value| u64::from(reads(value).into_iter().any(is_hit));
        let mut changed = Stale::default();
        for (argument, bit) in self
            .arguments
            .iter()
            .zip(0..)
            .filter(|it| it.0.marker != target.variable)
        {
            changed.values |= hits(&argument.value) << bit;
            if let Form::Read(place) = argument.value.form() {
                place
                    .indices
                    .iter()
                    .for_each(|index| changed.places |= hits(index) << bit);
            }
        }
        changed
    }
}
