//! Time, which only a time limit needs. It comes from outside, because not every host has a clock.

use std::fmt::Debug;
use std::time::Duration;

/// A source of the time, which the host supplies.
pub trait Clock: Debug + Send + Sync {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}

/// A length of time, and the clock to measure it on.
#[derive(Clone, Copy, Debug)]
pub struct Timeout {
    /// How long a computation may take.
    pub length: Duration,
    /// The clock that measures it.
    pub clock: &'static dyn Clock,
}

impl Timeout {
    /// Starts counting down from the present moment.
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
    /// The time that is left, as a timeout that can be started again.
    pub fn left(self) -> Timeout {
        Timeout {
            length: self.end.saturating_sub(self.clock.now()),
            clock: self.clock,
        }
    }

    /// Whether the time has run out.
    pub fn is_over(self) -> bool {
        self.left().length.is_zero()
    }
}
