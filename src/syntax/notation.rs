//! The user's own names for things, which terms do not hold.

use super::sugar::is_sugared;
use crate::base::{Map, Name, Set};
use crate::term::{Command, Node, Store, Symbols, System, Term, subterms};

/// The least size at which a `fix` with many uses gets a name, if it is not written with `*` or `while`.
const NAMED_FIX: u32 = 6;
/// The least size at which any loop that recurs gets a name.
const NAMED_LOOP: u32 = 16;
/// The least size at which any other part that recurs gets a name.
const NAMED_TERM: u32 = 48;
/// From so many uses on, even a small `fix` gets a name.
const MANY_USES: u32 = 4;

/// What the printer needs to write terms as their user did: names, and the choice between equal forms.
///
/// Terms hold no such thing. `fix x. a;x` and `fix y. a;y` are one term, and after `let coin = a +[1/2] b` the name
/// `coin` is just that choice. The notation remembers the `y` and the `coin`. With an empty one, a term is written in
/// full, with names that the printer picks.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    /// Closed terms that have a name.
    pub abbreviations: Map<Term, Name>,
    /// The names of the variables of a system.
    pub binders: Map<System, Vec<Name>>,
    /// The names of the variables that a `local` declares. Each is also listed with `skip` for its body, so that
    /// it keeps its names when a proof rewrites the body.
    pub locals: Map<Term, Vec<Name>>,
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
    /// Adds what the earlier notation `other` knows. Where both name one thing, or this one has reserved the name of an
    /// abbreviation, this one wins.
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
        for (local, names) in &other.locals {
            let own = self.locals.entry(local.clone());
            own.or_insert_with(|| names.clone());
        }
        self.many_way.extend(other.many_way.iter().cloned());
        self.reserved.extend(other.reserved.iter().cloned());
    }

    /// Whether the notation holds nothing at all.
    pub fn is_empty(&self) -> bool {
        self.abbreviations.is_empty()
            && self.binders.is_empty()
            && self.locals.is_empty()
            && self.many_way.is_empty()
            && self.reserved.is_empty()
            && self.final_stores.is_empty()
    }

    /// Makes `new` print as `old` does. The two differ only in their variables, as when locals have been closed.
    pub fn carry_over(&mut self, old: &Term, new: &Term) {
        match (old.node(), new.node()) {
            (Node::Rec(old, _), Node::Rec(new, _)) => {
                if let Some(names) = self.binders.get(old).cloned() {
                    self.binders.entry(new.clone()).or_insert(names);
                }
            }
            (Node::Store(command @ Command::Local(..)), _) => {
                let declared = command.assigned().into_iter().filter(|it| it.is_local());
                let names = self.local_names(old).cloned();
                let names = names.unwrap_or_else(|| declared.map(|it| it.name.clone()).collect());
                for key in [new.clone(), without_body(new)] {
                    self.locals.entry(key).or_insert_with(|| names.clone());
                }
            }
            _ if self.many_way.contains(old) => self.many_way.extend([new.clone()]),
            _ => {}
        }
    }

    /// The names that the user gave to the variables which `local` declares.
    pub(super) fn local_names(&self, local: &Term) -> Option<&Vec<Name>> {
        let own = self.locals.get(local);
        own.or_else(|| self.locals.get(&without_body(local)))
    }

    /// Makes each action of `stores` print as the assignment that gives its final store.
    pub fn write_as_assignments(&mut self, stores: &Map<Name, Store>) {
        for (action, store) in stores {
            let assignment = Term::new(Node::Store(Command::Assign(store.assignment())));
            self.reserve([&assignment]);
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
    ///
    /// If `e` is large and closed, `e & a;e` gets the abbreviation `let s1 = e`, and is then written `s1 & a;s1`.
    pub fn abbreviate(&mut self, terms: &[&Term]) -> Vec<Abbreviation> {
        let parts = subterms(terms.iter().copied());
        let uses = self.count_uses(terms, &parts);
        self.reserve(terms.iter().copied());
        let mut named = Vec::new();
        let mut numbers = Numbers::default();
        // The size of each part as it will be written.
        let mut sizes: Map<&Term, u32> = Map::default();
        for part in parts {
            let size = match part.operands() {
                Some((e, f)) => sizes[e].saturating_add(sizes[f]).saturating_add(1),
                None => part.size(),
            };
            if part.is_closed() && !self.abbreviations.contains_key(part) {
                named.extend(self.name_if_it_pays(part, size, &uses, &mut numbers));
            }
            let is_named = self.abbreviations.contains_key(part);
            sizes.insert(part, if is_named { 1 } else { size });
        }
        named
    }

    /// How often each of `parts` would be written. It counts from the outside in, so that what only a named term uses
    /// is not counted.
    fn count_uses<'a>(&self, terms: &[&'a Term], parts: &[&'a Term]) -> Uses<'a> {
        let mut uses = Uses::default();
        for term in terms {
            *uses.terms.entry(term).or_default() += 1;
        }
        for &part in parts.iter().rev() {
            let count = uses.of(part);
            if count == 0 || self.abbreviations.contains_key(part) {
                continue;
            }
            let mut inside = Vec::new();
            if let Some((e, f)) = part.operands() {
                inside = vec![e, f];
            } else if let Node::Rec(system, _) = part.node() {
                let total = uses.systems.entry(system).or_default();
                if *total == 0 {
                    inside.extend(system.bodies());
                }
                *total += count;
            }
            // What is inside a part that will have no name is written each time that the part is.
            let is_loop = matches!(part.node(), Node::Rec(..));
            let may_be_named = part.is_closed() && (is_loop || part.size() >= NAMED_TERM);
            let times = if may_be_named {
                1
            } else {
                count.min(MANY_USES)
            };
            for term in inside {
                *uses.terms.entry(term).or_default() += times;
            }
        }
        uses
    }

    /// Names the closed `part`, which takes `size` nodes to write, if it is large and recurs.
    fn name_if_it_pays(
        &mut self,
        part: &Term,
        size: u32,
        uses: &Uses,
        numbers: &mut Numbers,
    ) -> Option<Abbreviation> {
        let (least_size, stem, last) = match part.node() {
            Node::Rec(system, _) if system.bodies().len() > 1 => {
                if uses.systems.get(system).is_none_or(|&count| count < 2) {
                    return None;
                }
                for component in system.solution() {
                    let name = self.fresh("s", &mut numbers.terms);
                    self.abbreviations.insert(component, name);
                }
                return Some(Abbreviation::System(system.clone()));
            }
            Node::Rec(system, _) if !is_sugared(system) && uses.of(part) >= MANY_USES => {
                (NAMED_FIX, "loop", &mut numbers.loops)
            }
            Node::Rec(..) => (NAMED_LOOP, "loop", &mut numbers.loops),
            _ => (NAMED_TERM, "s", &mut numbers.terms),
        };
        if size < least_size || uses.of(part) < 2 {
            return None;
        }
        let name = self.fresh(stem, last);
        self.abbreviations.insert(part.clone(), name.clone());
        Some(Abbreviation::Let(name, part.clone()))
    }
}

/// `local` with `skip` for its body: the key under which its names outlast a change to the body.
fn without_body(local: &Term) -> Term {
    match local.node() {
        Node::Store(command) => Term::new(Node::Store(command.map_terms(|_| Term::skip()))),
        _ => local.clone(),
    }
}

/// How often each term, and the components of each system, would be written.
#[derive(Default)]
struct Uses<'a> {
    terms: Map<&'a Term, u32>,
    systems: Map<&'a System, u32>,
}

impl Uses<'_> {
    fn of(&self, term: &Term) -> u32 {
        self.terms.get(term).copied().unwrap_or(0)
    }
}

/// The last number in the name of a loop, and in any other name.
#[derive(Default)]
struct Numbers {
    loops: usize,
    terms: usize,
}
