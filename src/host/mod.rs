//! The machine that pka runs on: its files, threads and terminal, and what the front ends share
//! because of them.

pub mod clock;
pub mod disk;

#[cfg(feature = "cli")]
pub mod args;
#[cfg(feature = "cli")]
pub mod console;
#[cfg(feature = "cli")]
pub mod cores;
#[cfg(feature = "cli")]
pub mod output;
#[cfg(feature = "cli")]
pub mod requests;
#[cfg(feature = "cli")]
pub mod signals;
