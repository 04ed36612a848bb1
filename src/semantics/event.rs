//! The probability of an event on the counts of a few words, from their generating function.

use super::{Automaton, Expansion, Probe};
use crate::base::budget::spend;
use crate::term::Term;
use crate::weight::{Field, Monomial, Weight};

/// A condition on how often the words of a probe are output.
pub enum Event {
    Certain,
    /// `passes` says whether a count below, at and above `number` will do.
    Count {
        word: usize,
        passes: [bool; 3],
        number: u64,
    },
    Not(Box<Event>),
    And(Box<Event>, Box<Event>),
    Or(Box<Event>, Box<Event>),
}

impl Event {
    fn holds(&self, counts: &Monomial<usize>) -> bool {
        spend(2);
        match self {
            Self::Certain => true,
            Self::Count {
                word,
                passes,
                number,
            } => passes[(counts.exponent(word).cmp(number) as i8 + 1) as usize],
            Self::Not(event) => !event.holds(counts),
            Self::And(first, second) => first.holds(counts) && second.holds(counts),
            Self::Or(first, second) => first.holds(counts) || second.holds(counts),
        }
    }

    /// Raises each cap to the least count from which on the event cannot tell counts apart.
    fn raise(&self, caps: &mut [u64]) {
        match self {
            Self::Certain => {}
            Self::Count {
                word,
                passes,
                number,
            } => caps[*word] = caps[*word].max(number + u64::from(passes[1] != passes[2])),
            Self::Not(event) => event.raise(caps),
            Self::And(first, second) | Self::Or(first, second) => [first, second]
                .into_iter()
                .for_each(|event| event.raise(caps)),
        }
    }

    /// Its probability among the outputs of `term`.
    pub fn probability(&self, term: &Term, probe: &Probe) -> Weight {
        let (mut automaton, mut caps) = (Automaton::default(), vec![0; probe.words.len()]);
        let root = automaton.add(term);
        self.raise(&mut caps);
        let series = probe
            .expand(&automaton, Expansion::Events(caps))
            .series(root);
        Weight::sum(
            series
                .terms()
                .iter()
                .filter(|(counts, _)| self.holds(counts))
                .map(|term| term.1.clone()),
        )
    }
}
