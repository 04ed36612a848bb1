//! Work on several threads, with the results in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;

use crate::base::budget;

/// Something to do on another thread.
pub type Worker<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Where other threads come from.
pub trait Threads {
    /// How many threads are worth starting.
    fn count(&self) -> usize;

    /// Runs `main` on this thread while each of `workers` runs on its own, and waits for them all.
    /// A worker that cannot be started is dropped before `main` begins.
    fn run(&self, workers: Vec<Worker>, main: &mut dyn FnMut());
}

/// Does `work` on every item, and hands the results to `take` in order, some at a time, until that
/// says to stop.
///
/// Each worker takes the next item that nobody has, and a result waits until all before it are done. If items 1 and 2
/// finish before item 0, `take` gets nothing until then, and next gets all three. So the order of the results does not
/// depend on the number of threads.
pub fn in_order<T: Sync, R: Send>(
    threads: &dyn Threads,
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(Vec<R>) -> ControlFlow<()>,
) {
    let next = AtomicUsize::new(0);
    let do_next = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        Some((index, work(items.get(index)?)))
    };

    let (sender, receiver) = channel();
    let worker = |_| -> Worker {
        let sender = sender.clone();
        let do_next = &do_next;
        let do_all = move || std::iter::from_fn(do_next).try_for_each(|done| sender.send(done));
        Box::new(move || drop(budget::on_deep_stack(do_all)))
    };
    let wanted = match items.len() {
        // Counting the cores reads several files, which an easy claim would notice.
        0 | 1 => 0,
        many => threads.count().min(many),
    };
    let workers = match wanted {
        0 | 1 => Vec::new(),
        _ => (0..wanted).map(worker).collect(),
    };
    drop(sender);

    threads.run(workers, &mut || {
        let mut ready = BTreeMap::new();
        let mut taken = 0;
        // If there is no worker, this thread does the work itself.
        while let Some((index, result)) = receiver.recv().ok().or_else(do_next) {
            ready.insert(index, result);
            ready.extend(receiver.try_iter());
            let batch: Vec<_> = (taken..).map_while(|index| ready.remove(&index)).collect();
            taken += batch.len();
            if take(batch).is_break() {
                next.store(items.len(), Ordering::Relaxed);
                return;
            }
        }
    });
}
