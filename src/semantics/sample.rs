//! The operational view of section 3.1 of the paper: agents that fork, flip their own coins, and output.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::oracle::Outcome;
use super::{Automaton, Environment, Id, State, Word};
use crate::base::budget::{Stop, spend, stop};
use crate::base::scramble;
use crate::term::Term;
use crate::weight::Rational;

const MAX_AGENTS: usize = 1_000_000;

/// Random bits that depend only on the seed.
struct Coins {
    seed: u64,
    drawn: u64,
}

impl Coins {
    /// The next 64 random bits.
    fn word(&mut self) -> u64 {
        self.drawn += 1;
        scramble(self.seed, self.drawn)
    }

    /// Gives `true` with exactly this probability. A uniform number in `[0, 1)` is compared with it, 64 bits at a time.
    fn flip(&mut self, probability: &Rational) -> bool {
        let (mut n, d): (BigUint, BigUint) = match probability.small() {
            Some((n, d)) => {
                let scaled = u128::from(n.unsigned_abs()) << 64;
                let d = u128::from(d.unsigned_abs());
                let word = u128::from(self.word());
                if word != scaled / d {
                    return word < scaled / d;
                }
                ((scaled % d).into(), d.into())
            }
            None => (
                probability.parts().0.into_parts().1,
                probability.parts().1.into_parts().1,
            ),
        };
        loop {
            n <<= 64;
            let (digit, word) = (&n / &d, BigUint::from(self.word()));
            if word != digit {
                return word < digit;
            }
            n %= &d;
        }
    }
}

/// Runs `term`, which has no parameter, `runs` times, and counts how often each outcome is seen, commonest first.
pub fn sample(
    term: &Term,
    depth: u64,
    environment: &Environment,
    seed: u64,
    runs: u64,
) -> Vec<(Outcome, u64)> {
    let mut automaton = Automaton::default();
    let root = automaton.add(term);
    let mut coins = Coins {
        seed: scramble(0, seed),
        drawn: 0,
    };
    let mut seen = BTreeMap::new();
    for _ in 0..runs {
        let outcome = run(&automaton, root, depth, environment, &mut coins);
        *seen.entry(outcome).or_insert(0) += 1;
    }
    let mut seen: Vec<_> = seen.into_iter().collect();
    seen.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    seen
}

/// The outcome of one run from `root`: the words of at most `depth` actions that its agents output.
fn run(
    automaton: &Automaton,
    root: Id,
    depth: u64,
    environment: &Environment,
    coins: &mut Coins,
) -> Outcome {
    let (mut outcome, mut alive, mut visits) = (Vec::new(), 1, 0);
    // The agents, by the word that they have seen, shortest first.
    let mut waiting = std::collections::VecDeque::from([(Word::new(), vec![root])]);
    while let Some((word, mut agents)) = waiting.pop_front() {
        spend(20 + word.len() as u64);
        let (mut outputs, mut moved) = (0, BTreeMap::<_, Vec<_>>::new());
        while let Some(agent) = agents.pop() {
            spend(2);
            match &automaton.states()[agent] {
                State::Skip => outputs += 1,
                State::Action(action, next) if (word.len() as u64) < depth => {
                    moved.entry(action).or_default().push(*next)
                }
                State::Test(c, next)
                    if c.meaning().value(|test| environment.holds(&word, test)) =>
                {
                    agents.push(*next)
                }
                State::Choice(r, e, f) => {
                    let heads = r.constant().is_some_and(|r| coins.flip(r));
                    agents.push(if heads { *e } else { *f });
                }
                State::Amp(e, f) => {
                    agents.extend([*f, *e]);
                    alive += 1;
                }
                State::Action(..) | State::Test(..) | State::Fail => {}
            }
            if alive > MAX_AGENTS {
                stop(Stop::TooLarge("a run makes more than 1,000,000 agents"));
            }
        }
        visits += word.len();
        if visits > 50 * MAX_AGENTS {
            stop(Stop::TooLarge(
                "the words of a run have more than 50,000,000 actions in all",
            ));
        }
        for (action, agents) in moved {
            let mut longer = word.clone();
            longer.push(action.clone());
            waiting.push_back((longer, agents));
        }
        if outputs > 0 {
            outcome.push((word, Rational::from(outputs)));
        }
    }
    outcome
}
