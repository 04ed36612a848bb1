//! Time, which only a time limit needs. It comes from outside, because not every host has a clock.

use std::fmt::Debug;
use std::time::Duration;

/// Tells the time.
pub trait Clock: Debug + Send + Sync {
    /// How long it is since some fixed moment.
    fn now(&self) -> Duration;
}

/// A length of time, and the clock to measure it on.
#[derive(Clone, Copy, Debug)]
pub struct Timeout {
    pub length: Duration,
    pub clock: &'static dyn Clock,
}

impl Timeout {
    /// Starts it running.
    pub fn start(self) -> Countdown {
        Countdown {
            end: self.clock.now().saturating_add(self.length),
            clock: self.clock,
        }
    }
}

/// A [`Timeout`] that is running.
#[derive(Clone, Copy, Debug)]
pub struct Countdown {
    end: Duration,
    clock: &'static dyn Clock,
}

impl Countdown {
    /// What is left of it.
    pub fn left(self) -> Timeout {
        Timeout {
            length: self.end.saturating_sub(self.clock.now()),
            clock: self.clock,
        }
    }

    /// Whether nothing is left.
    pub fn is_over(self) -> bool {
        self.left().length.is_zero()
    }
}
