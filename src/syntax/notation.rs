//! The user's own names for things, which terms do not hold.

use super::sugar::is_sugared;
use crate::base::{Map, Name, Set};
use crate::term::{Command, Node, Store, Symbols, System, Term, subterms};

/// The least size at which a part that recurs gets a name: a `fix`, a `*` or a `while`, and anything else.
const NAMED_FIX: u32 = 6;
const NAMED_LOOP: u32 = 16;
const NAMED_TERM: u32 = 48;

/// How to write terms.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    /// Closed terms that have a name.
    pub abbreviations: Map<Term, Name>,
    /// The names of the variables of a system.
    pub binders: Map<System, Vec<Name>>,
    /// Choices to write as `choice(…)`.
    pub many_way: Set<Term>,
    /// Names that mean something already, and so cannot be given to anything else.
    pub reserved: Set<Name>,
    /// Actions that stand for a final store, each with the assignment to write for it.
    pub final_stores: Map<Name, Term>,
}

/// A name for a part of some terms.
#[derive(Clone, Debug)]
pub enum Abbreviation {
    Let(Name, Term),
    System(System),
}

impl Notation {
    /// Adds what the earlier notation `other` knows, except where this hides it.
    pub fn learn(&mut self, other: &Self) {
        for (term, name) in other
            .abbreviations
            .iter()
            .filter(|(_, name)| !self.reserved.contains(name))
        {
            self.abbreviations
                .entry(term.clone())
                .or_insert_with(|| name.clone());
        }
        for (system, names) in &other.binders {
            self.binders
                .entry(system.clone())
                .or_insert_with(|| names.clone());
        }
        self.many_way.extend(other.many_way.iter().cloned());
        self.reserved.extend(other.reserved.iter().cloned());
    }

    /// Has each of these actions written as the assignment that makes its store.
    pub fn write_as_assignments(&mut self, stores: &Map<Name, Store>) {
        for (action, store) in stores {
            let assignment = Term::new(Node::Store(Command::Assign(store.assignment())));
            self.final_stores.insert(action.clone(), assignment);
        }
    }

    /// Keeps the free names of `terms` from being used for anything else.
    pub fn reserve<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) {
        self.reserved.extend(Symbols::of(terms).names());
    }

    /// Reserves the first free name that is `stem` and a number after `last`.
    pub fn fresh(&mut self, stem: &str, last: &mut usize) -> Name {
        loop {
            *last += 1;
            let name = Name::new(&format!("{stem}{last}"));
            if self.reserved.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Names the large parts that recur in `terms`, which could otherwise take exponential space.
    /// Each abbreviation uses only earlier ones.
    pub fn abbreviate(&mut self, terms: &[&Term]) -> Vec<Abbreviation> {
        let parts = subterms(terms.iter().copied());
        let (mut uses, mut systems): (Map<&Term, u32>, Map<&System, u32>) = Default::default();
        for term in terms {
            *uses.entry(term).or_default() += 1;
        }
        // From the outside in, so that what only a named term uses is not counted.
        for &part in parts.iter().rev() {
            let Some(&count) = uses
                .get(part)
                .filter(|_| !self.abbreviations.contains_key(part))
            else {
                continue;
            };
            let inside: Vec<_> = match part.node() {
                Node::Rec(system, _) => {
                    let total = systems.entry(system).or_default();
                    *total += count;
                    system.bodies().iter().filter(|_| *total == count).collect()
                }
                _ => part
                    .operands()
                    .into_iter()
                    .flat_map(|(e, f)| [e, f])
                    .collect(),
            };
            // What is inside a part that will have no name is written each time that the part is.
            let may_be_named = part.is_closed()
                && (part.size() >= NAMED_TERM || matches!(part.node(), Node::Rec(..)));
            let times = if may_be_named { 1 } else { count.min(4) };
            inside
                .into_iter()
                .for_each(|term| *uses.entry(term).or_default() += times);
        }
        self.reserve(terms.iter().copied());
        let (mut named, mut sizes, mut last, mut last_loop) =
            (Vec::new(), Map::<&Term, u32>::default(), 0, 0);
        for part in parts {
            let operands = part
                .operands()
                .map(|(e, f)| sizes[e].saturating_add(sizes[f]).saturating_add(1));
            let size = operands.unwrap_or(part.size());
            let open_to_naming = part.is_closed() && !self.abbreviations.contains_key(part);
            match part.node() {
                Node::Rec(system, _) if system.bodies().len() > 1 => {
                    if open_to_naming && systems.get(system).is_some_and(|&count| count > 1) {
                        for component in system.solution() {
                            let name = self.fresh("s", &mut last);
                            self.abbreviations.insert(component, name);
                        }
                        named.push(Abbreviation::System(system.clone()));
                    }
                }
                node => {
                    let least = match node {
                        Node::Rec(system, _)
                            if !is_sugared(system) && uses.get(part) > Some(&3) =>
                        {
                            NAMED_FIX
                        }
                        Node::Rec(..) => NAMED_LOOP,
                        _ => NAMED_TERM,
                    };
                    if open_to_naming
                        && size >= least
                        && uses.get(part).is_some_and(|&count| count > 1)
                    {
                        let name = if least < NAMED_TERM {
                            self.fresh("loop", &mut last_loop)
                        } else {
                            self.fresh("s", &mut last)
                        };
                        self.abbreviations.insert(part.clone(), name.clone());
                        named.push(Abbreviation::Let(name, part.clone()));
                    }
                }
            }
            sizes.insert(
                part,
                if self.abbreviations.contains_key(part) {
                    1
                } else {
                    size
                },
            );
        }
        named
    }
}
