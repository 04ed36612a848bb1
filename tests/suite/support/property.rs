//! Property tests that shrink.
//!
//! A generator reads all its choices from a tape of numbers, which proptest makes. After a failure,
//! proptest cuts the tape short and lowers its numbers for as long as the failure stays. Any tape
//! gives a valid case, so an equation that was made true is still true when it has shrunk.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::num::usize::BinarySearch;
use proptest::prelude::*;
use proptest::strategy::NewTree;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use super::random::Random;
use super::seeds;

/// Enough choices for the largest case of any generator.
const TAPE: usize = 4_096;
const MOST_SHRINKS: u32 = 2_000;

/// How much of a tape is used: all of it, until that shrinks.
#[derive(Debug)]
struct Length;

impl Strategy for Length {
    type Tree = BinarySearch;
    type Value = usize;

    fn new_tree(&self, _: &mut TestRunner) -> NewTree<Self> {
        Ok(BinarySearch::new(TAPE))
    }
}

/// Runs `property`, which panics if it does not hold, for each of the [`seeds`]. It gets the seed,
/// and the choices to make its case from.
pub fn for_all(count: u64, property: impl FnMut(u64, Random)) {
    let property = RefCell::new(property);
    let tapes = (Length, vec(any::<u16>(), TAPE));
    for seed in seeds(count) {
        let mut runner = TestRunner::new(Config {
            cases: 1,
            rng_seed: RngSeed::Fixed(seed),
            max_shrink_iters: MOST_SHRINKS,
            failure_persistence: None,
            ..Config::default()
        });
        let result = runner.run(&tapes, |(length, mut tape)| {
            tape.truncate(length);
            property.borrow_mut()(seed, Random::Tape(tape.into_iter()));
            Ok(())
        });
        if let Err(TestError::Fail(why, _) | TestError::Abort(why)) = result {
            panic!("seed {seed} fails, and shrinks to this:\n{why}");
        }
    }
}

#[test]
fn a_failure_shrinks() {
    use super::equations::{Generator, equation};
    let failure = std::panic::catch_unwind(|| {
        for_all(50, |_, random| {
            let text = equation(&Generator::with_any_features(random).truth());
            assert!(!text.contains("fix"), "{text}");
        });
    });
    let message = failure.unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("fix") && message.len() < 200, "{message}");
}
