//! The clock of the operating system.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::base::clock::{Clock, Timeout};

#[derive(Debug)]
struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }
}

/// A time limit of `length`, on the clock of the operating system.
pub fn timeout(length: Duration) -> Timeout {
    let clock = &SystemClock;
    Timeout { length, clock }
}
