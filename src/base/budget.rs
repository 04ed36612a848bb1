//! Bounded computation.
//!
//! Long-running code calls [`spend`]. When the work, the stack or the time runs out, `spend` unwinds to
//! the nearest [`run`] or [`within`], so no function in between has to pass the failure on. Work is
//! counted, not timed, so a result is the same on every machine. One unit is roughly ten nanoseconds.
//!
//! A job gets its work in one of three ways:
//!
//! - [`run`], [`bounded`] and [`afresh`] give it a whole budget of its own;
//! - [`limited`], [`within`] and [`at_most`] give it a share of the present budget, which pays for it;
//! - [`uncharged`] gives it an allowance beside the present budget.
//!
//! So `within(1000, cheap).unwrap_or_else(thorough)` tries `cheap` for 1,000 units and then falls back on `thorough`.
//! Any `spend` may unwind, so whatever outlives a job must be valid at each one.

use std::cell::{Cell, RefCell};
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::available_parallelism;
use std::time::Duration;

use super::clock::{Countdown, Timeout};
use super::deep_stack;
pub use super::deep_stack::on_deep_stack;

#[cfg(panic = "abort")]
compile_error!("the work budget unwinds, so pka cannot be built with `panic = \"abort\"`");

/// The work that one statement, claim or question may take.
pub const WORK: u64 = 1_000_000_000;
/// How much work passes between two looks at the clock and at Ctrl-C.
const POLL_EVERY: u64 = 20_000;
/// The least work for which [`both`] starts a thread. Starting one costs about a tenth of this.
const WORTH_A_THREAD: u64 = 400_000;

/// Why a computation ended early.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the work budget ran out")]
    Work,
    #[error("the time limit ran out")]
    Timeout,
    #[error("interrupted")]
    Interrupted,
    /// A limit on size or depth was passed, and the text says which.
    #[error("{0}")]
    TooLarge(&'static str),
    /// A search handed the kernel a wrong step.
    #[error("the kernel rejected a step of the search, which is a bug in pka: {0}")]
    Rejected(String),
    /// The code panicked, with this message.
    #[error("pka has a bug, which this claim ran into: {0}")]
    Bug(String),
    /// Arithmetic modulo a prime has misled a search, which should start again with another.
    #[error("every prime that was tried divides a number that matters")]
    Coincidence,
}

/// A handle by which another thread can interrupt a computation, or ask what it is doing.
#[derive(Debug, Default)]
pub struct Watch {
    interrupted: AtomicBool,
    activity: Mutex<&'static str>,
}

impl Watch {
    /// Asks the computation to stop, or withdraws the request.
    pub fn interrupt(&self, on: bool) {
        self.interrupted.store(on, Ordering::Relaxed);
    }

    /// Whether a stop has been asked for.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// What the computation last said it was doing.
    pub fn activity(&self) -> &'static str {
        *lock(&self.activity)
    }
}

/// The limits that come from outside: the clock, Ctrl-C, `--effort` and `--jobs`.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// The time limit, if there is one.
    pub timeout: Option<Timeout>,
    /// The handle that can interrupt the computation.
    pub watch: Arc<Watch>,
    /// The factor that multiplies the budget and every share of it.
    pub effort: Option<NonZeroU32>,
    /// Whether [`both`] may start a thread.
    pub second_core: bool,
}

/// The account of work on one thread.
#[derive(Clone, Copy)]
struct Meter {
    spent: u64,
    limit: u64,
    /// Once `spent` passes this amount, [`spend`] checks the limits again.
    next_poll: u64,
    /// What every amount of work is multiplied by.
    effort: u64,
}

/// When the time runs out. It is `None` while a nested [`run`] has the clock stopped.
type Deadline = Arc<Mutex<Option<Countdown>>>;

/// The [`Limits`] of a computation that has started.
#[derive(Clone)]
struct Outside {
    deadline: Option<Deadline>,
    watch: Arc<Watch>,
    effort: u64,
    second_core: bool,
}

impl Outside {
    fn new(limits: &Limits) -> Self {
        let deadline = limits
            .timeout
            .map(|timeout| Arc::new(Mutex::new(Some(timeout.start()))));
        Self {
            deadline,
            watch: limits.watch.clone(),
            effort: limits.effort.map_or(1, |effort| effort.get().into()),
            second_core: limits.second_core,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn has_passed(deadline: &Deadline) -> bool {
    lock(deadline).is_some_and(Countdown::is_over)
}

thread_local! {
    static METER: Cell<Meter> =
        const { Cell::new(Meter { spent: 0, limit: u64::MAX, next_poll: u64::MAX, effort: 1 }) };
    static OUTSIDE: RefCell<Option<Outside>> = const { RefCell::new(None) };
}

/// Counts `work`, and stops the computation if any limit has been passed.
#[inline]
pub fn spend(work: u64) {
    let mut meter = METER.get();
    meter.spent = meter.spent.saturating_add(work);
    METER.set(meter);
    if meter.spent > meter.next_poll || deep_stack::is_used_up() {
        poll(meter);
    }
}

/// Stops the computation if it has passed a limit, and otherwise sets when to check again.
#[cold]
fn poll(meter: Meter) {
    let reason = OUTSIDE.with_borrow(|outside| match outside {
        Some(outside) if outside.watch.is_interrupted() => Some(Stop::Interrupted),
        Some(Outside {
            deadline: Some(deadline),
            ..
        }) if has_passed(deadline) => Some(Stop::Timeout),
        _ => None,
    });
    if let Some(reason) = reason {
        stop(reason);
    }
    if deep_stack::is_used_up() {
        stop(Stop::TooLarge("the computation nests too deeply"));
    }
    if meter.spent > meter.limit {
        stop(Stop::Work);
    }
    METER.set(Meter {
        next_poll: meter.limit.min(meter.spent + POLL_EVERY),
        ..meter
    });
}

/// Ends the present computation.
pub fn stop(reason: Stop) -> ! {
    // Unlike `panic!`, this prints nothing.
    resume_unwind(Box::new(reason))
}

/// Runs `job`, and gives the reason if it is ended early. A panic is such a reason, so that a bug costs
/// only the computation that meets it.
pub fn catch<T>(job: impl FnOnce() -> T) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|payload| {
        if let Some(reason) = payload.downcast_ref::<Stop>() {
            return reason.clone();
        }
        let fixed = payload.downcast_ref::<&str>().copied();
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        Stop::Bug(fixed.or(formatted).unwrap_or_default().to_owned())
    })
}

/// Runs `job` with a budget and a clock of its own. An enclosing computation is not charged for it.
pub fn run<T>(limits: &Limits, job: impl FnOnce() -> T) -> Result<T, Stop> {
    run_on(Outside::new(limits), job)
}

/// Runs a job that no user waits on with a clock, such as writing a result out, with a budget of its
/// own.
pub fn bounded<T>(job: impl FnOnce() -> T) -> Result<T, Stop> {
    run(&Limits::default(), job)
}

/// Runs `job` as [`run`] does, but returns on time whatever the job is doing. Unwinding a large computation and freeing
/// what it made can take a good part of the time that it ran, so that is left to a thread of its own.
pub fn run_punctually<T: Send + 'static>(
    limits: &Limits,
    job: impl Fn() -> T + Send + Sync + 'static,
) -> Result<T, Stop> {
    let (outside, job, (sender, receiver)) = (Outside::new(limits), Arc::new(job), channel());
    let Some(deadline) = outside.deadline.clone() else {
        return run_on(outside, &*job);
    };
    let shared = job.clone();
    std::thread::Builder::new()
        .spawn(move || sender.send(run_on(outside, &*shared)).ok())
        .ok();
    loop {
        match receiver.recv_timeout(Duration::from_millis(5)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) if has_passed(&deadline) => return Err(Stop::Timeout),
            Err(RecvTimeoutError::Timeout) => {}
            // No thread could be started.
            Err(RecvTimeoutError::Disconnected) => return run(limits, &*job),
        }
    }
}

/// Runs `job` on a deep stack with a new meter, while the clock of any enclosing computation is paused.
fn run_on<T>(outside: Outside, job: impl FnOnce() -> T) -> Result<T, Stop> {
    on_deep_stack(|| {
        let outer = METER.replace(Meter {
            spent: 0,
            limit: WORK.saturating_mul(outside.effort),
            next_poll: 0,
            effort: outside.effort,
        });
        let enclosing = OUTSIDE.replace(Some(outside));
        let outer_deadline = enclosing
            .as_ref()
            .and_then(|outside| outside.deadline.as_ref());
        let time_left = outer_deadline.and_then(pause);
        let result = catch(job);
        if let Some((deadline, left)) = outer_deadline.zip(time_left) {
            *lock(deadline) = Some(left.start());
        }
        METER.set(outer);
        OUTSIDE.set(enclosing);
        result
    })
}

/// Runs `job` with a whole budget of its own, on the clock of the present computation.
pub fn afresh<T>(job: impl FnOnce() -> T) -> Result<T, Stop> {
    let outer = METER.get();
    METER.set(Meter {
        spent: 0,
        limit: WORK.saturating_mul(outer.effort),
        next_poll: 0,
        ..outer
    });
    let result = catch(job);
    METER.set(outer);
    result
}

/// Stops a clock, and gives the time that is left on it.
fn pause(deadline: &Deadline) -> Option<Timeout> {
    Some(lock(deadline).take()?.left())
}

/// The work that the present computation has taken so far.
pub fn spent() -> u64 {
    METER.get().spent
}

/// `amount` multiplied by `--effort`.
pub fn scaled(amount: u64) -> u64 {
    amount.saturating_mul(METER.get().effort)
}

/// Tries `job` with at most `work`, out of the present budget.
pub fn limited<T>(work: u64, job: impl FnOnce() -> T) -> Result<T, Stop> {
    let outer = METER.get();
    let limit = outer.limit.min(outer.spent.saturating_add(scaled(work)));
    METER.set(Meter {
        limit,
        next_poll: outer.next_poll.min(limit),
        ..outer
    });
    let result = catch(job);
    // Work is paid for before it is done, so what went past the limit was never done.
    let meter = METER.get();
    METER.set(Meter {
        spent: meter.spent.min(limit.saturating_add(1).max(outer.spent)),
        limit: outer.limit,
        ..meter
    });
    result
}

/// Runs `job`, and ends the present computation if it needs more than `work`.
pub fn at_most<T>(work: u64, job: impl FnOnce() -> T) -> T {
    limited(work, job).unwrap_or_else(|reason| stop(reason))
}

/// Runs `job` with `work` of its own, beside the present budget. If it needs more, that much is charged, and the
/// present computation ends.
pub fn uncharged<T>(work: u64, job: impl FnOnce() -> T) -> T {
    let outer = METER.get();
    let limit = outer.spent.saturating_add(scaled(work));
    METER.set(Meter { limit, ..outer });
    let result = catch(job);
    let spent = if result.is_ok() { outer.spent } else { spent() };
    // The clock is looked at as often as if the work were charged.
    let next_poll = outer
        .next_poll
        .saturating_sub(METER.get().spent - outer.spent);
    METER.set(Meter {
        spent,
        next_poll,
        ..outer
    });
    result.unwrap_or_else(|reason| stop(reason))
}

/// Tries `job` with at most `work`, out of the present budget. `None` if it needs more, or is too large.
pub fn within<T>(work: u64, job: impl FnOnce() -> T) -> Option<T> {
    match limited(work, job) {
        Ok(value) => Some(value),
        Err(Stop::Work | Stop::TooLarge(_)) => None,
        Err(reason) => stop(reason),
    }
}

/// Runs two jobs that should take about `work` in all, on two cores if that is allowed and would pay.
///
/// Either way each starts from the present budget, and the second is charged after the first, so the outcome and
/// the work are the same. The second must use nothing else of this thread, such as its prime.
pub fn both<A, B: Send>(
    work: u64,
    first: impl FnOnce() -> A,
    second: impl Fn() -> B + Sync,
) -> (A, B) {
    let (start, outside) = (METER.get(), OUTSIDE.with_borrow(Clone::clone));
    let apart = || {
        let (own_meter, own_outside) = (METER.replace(start), OUTSIDE.replace(outside.clone()));
        let result = on_deep_stack(|| catch(&second));
        OUTSIDE.set(own_outside);
        (result, METER.replace(own_meter).spent - start.spent)
    };
    let wants_thread = work >= WORTH_A_THREAD && outside.as_ref().is_some_and(|it| it.second_core);
    let (value, finished) = if wants_thread && available_parallelism().is_ok_and(|n| n.get() > 1) {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, apart);
            (first(), thread.ok().and_then(|thread| thread.join().ok()))
        })
    } else {
        (first(), None)
    };
    let (result, spent) = finished.unwrap_or_else(apart);
    spend(spent);
    (value, result.unwrap_or_else(|reason| stop(reason)))
}

/// Says what the computation is doing, for a progress display.
pub fn announce(activity: &'static str) {
    OUTSIDE.with_borrow(|outside| {
        if let Some(outside) = outside {
            *lock(&outside.watch.activity) = activity;
        }
    });
}
