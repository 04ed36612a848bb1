//! The stack that computations run on, which is what lets the code recurse on terms.

use std::cell::Cell;

/// The usual size of the stack, enough for the deepest term allowed. Only the part that is touched takes memory.
const LARGEST: usize = 256 << 20;
/// The least size of the stack, however little address space there is.
const SMALLEST: usize = 8 << 20;

thread_local! {
    /// The lowest address that the stack may reach; 0 outside [`on_deep_stack`].
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

/// The approximate address of the top of the stack.
fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

/// Whether a deeper call might overflow the stack.
#[inline]
pub fn is_used_up() -> bool {
    position() < FLOOR.get()
}

#[cfg(unix)]
fn address_space() -> Option<usize> {
    let (limit, _) = rlimit::Resource::AS.get().ok()?;
    limit.try_into().ok()
}

#[cfg(not(unix))]
fn address_space() -> Option<usize> {
    None
}

/// The size of a new stack. Under `ulimit -v`, those of all threads together take at most a quarter of the limit.
fn size() -> usize {
    let Some(limit) = address_space().filter(|&limit| limit != usize::MAX) else {
        return LARGEST;
    };
    // Each core has a worker, and with a time limit each worker has a second thread.
    let threads = 1 + 2 * std::thread::available_parallelism().map_or(1, usize::from);
    (limit / 4 / threads).clamp(SMALLEST, LARGEST)
}

/// Runs `job` on a new stack, and tells it the size.
#[cfg(not(target_family = "wasm"))]
fn on_new_stack<T>(job: impl FnOnce(usize) -> T) -> T {
    let size = size();
    stacker::grow(size, || job(size))
}

/// A browser keeps the calls on a stack of its own, of 500 kB in a worker of Chromium, and a module
/// cannot recover from overflowing that. The stack in memory grows about as fast, so using only this
/// much of what `web/build-engine` reserves stops a method in time for the next to be tried.
#[cfg(target_family = "wasm")]
fn on_new_stack<T>(job: impl FnOnce(usize) -> T) -> T {
    job(512 << 10)
}

/// Drops a value that may own a very deep tree, on a new stack segment if need be.
#[cfg(not(target_family = "wasm"))]
pub fn drop_deep<T>(value: T) {
    stacker::maybe_grow(32 << 10, 1 << 20, || drop(value));
}

/// A browser's stack cannot grow, so what lies deep is put off until the outermost drop is done.
#[cfg(target_family = "wasm")]
pub fn drop_deep<T: 'static>(value: T) {
    use std::any::Any;
    use std::cell::RefCell;

    const DEEPEST: u32 = 64;
    thread_local! {
        static DEPTH: Cell<u32> = const { Cell::new(0) };
        static PUT_OFF: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
    }
    let depth = DEPTH.get();
    if depth == DEEPEST {
        return PUT_OFF.with_borrow_mut(|later| later.push(Box::new(value)));
    }
    DEPTH.set(depth + 1);
    drop(value);
    while depth == 0
        && let Some(next) = PUT_OFF.with_borrow_mut(Vec::pop)
    {
        drop(next);
    }
    DEPTH.set(depth);
}

/// Runs `job` on a deep stack. Nested calls share it, so a thread with many jobs should call this once.
pub fn on_deep_stack<T>(job: impl FnOnce() -> T) -> T {
    struct Leave;
    impl Drop for Leave {
        fn drop(&mut self) {
            FLOOR.set(0);
        }
    }
    if FLOOR.get() != 0 {
        return job();
    }
    on_new_stack(|size| {
        // The last eighth is for the code between two checks, and for unwinding.
        FLOOR.set(position() - (size - size / 8));
        let _leave = Leave;
        job()
    })
}
