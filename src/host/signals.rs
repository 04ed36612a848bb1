//! Putting off signals, for work that must not stop halfway.

/// Runs `job`. A signal that comes meanwhile, such as Ctrl-C or `kill`, takes effect after it.
///
/// A signal goes to any thread that will take it, so a thread that lives beside such a job must be
/// started inside one too. It then never takes a signal.
#[cfg(unix)]
pub fn deferred<T>(job: impl FnOnce() -> T) -> T {
    use nix::sys::signal::{SigSet, SigmaskHow};

    let before = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let result = job();
    before.and_then(|mask| mask.thread_set_mask()).ok();
    result
}

/// Runs `job`. Only Unix has signals to put off.
#[cfg(not(unix))]
pub fn deferred<T>(job: impl FnOnce() -> T) -> T {
    job()
}
