//! The threads of the operating system.

use std::num::NonZeroUsize;

use crate::session::Threads;
use crate::session::threads::Worker;

/// A source of threads: as many as the number says, or with `None` one for each core.
pub struct Cores(pub Option<NonZeroUsize>);

impl Threads for Cores {
    fn count(&self) -> usize {
        let count = self.0.or_else(|| std::thread::available_parallelism().ok());
        count.map_or(1, usize::from)
    }

    fn run(&self, workers: Vec<Worker>, main: &mut dyn FnMut()) {
        std::thread::scope(|scope| {
            for worker in workers {
                std::thread::Builder::new().spawn_scoped(scope, worker).ok();
            }
            main();
        });
    }
}
