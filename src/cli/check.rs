//! `pka check`

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;

use super::args::{Check, CheckFormat, Common};
use super::console::{CommandError, Console};
use super::files::{self, Disk};
use crate::base::budget;
use crate::report::text::{Paint, Tally};
use crate::report::{ci, html, json};
use crate::syntax::{Diagnostic, Source, Span};
use crate::theory::{InputError, Item, Loader, Options, Status};

/// Does `work` on every item, on `jobs` threads, and hands the results to `take` in order, some at a time,
/// until that says to stop.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(Vec<R>) -> bool,
) {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), channel());
    let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
    std::thread::scope(|scope| {
        // If no thread is worth starting, or none can be, this one does the work below.
        for _ in 0..if jobs.min(items.len()) > 1 {
            jobs.min(items.len())
        } else {
            0
        } {
            let (sender, work, claim) = (sender.clone(), &work, &claim);
            let worker = move || {
                budget::on_deep_stack(|| {
                    std::iter::from_fn(claim)
                        .try_for_each(|index| sender.send((index, work(&items[index]))).ok())
                })
            };
            std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        }
        drop(sender);
        let (mut ready, mut taken) = (BTreeMap::new(), 0);
        while let Some(first) = receiver
            .recv()
            .ok()
            .or_else(|| claim().map(|index| (index, work(&items[index]))))
        {
            ready.extend([first].into_iter().chain(receiver.try_iter()));
            let batch: Vec<_> = (taken..).map_while(|index| ready.remove(&index)).collect();
            taken += batch.len();
            if !take(batch) {
                next.store(items.len(), Ordering::Relaxed);
                return;
            }
        }
    });
}

/// The number of cores.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, Into::into)
}

/// A file that cannot be read, as a statement with an error, so that every kind of report has it.
fn unreadable(name: String, message: String) -> Item {
    let errors = vec![Diagnostic::new(Span::default(), message)];
    Item::Error(InputError {
        source: Source::new(name, "").into(),
        span: Span::default(),
        errors,
        claim: None,
    })
}

fn render(item: &Item, args: &Check, as_json: bool, paint: Paint) -> (String, String) {
    let annotations = if args.format == CheckFormat::Github {
        ci::annotations(item)
    } else {
        String::new()
    };
    let holds = item.status() == Status::Holds;
    match item {
        Item::Claim(claim) if as_json => (
            format!("{}\n", json::claim(claim, &claim.outcome())),
            String::new(),
        ),
        Item::Error(problem) if as_json => (format!("{}\n", json::problem(problem)), String::new()),
        _ if args.format == CheckFormat::Junit || (args.quiet && holds) => Default::default(),
        Item::Claim(claim) => (
            annotations + &paint.entry(claim, &claim.outcome()),
            String::new(),
        ),
        Item::Error(problem) if problem.status() == Status::Undecided => {
            (annotations + &paint.problem(problem), String::new())
        }
        Item::Error(problem) => (annotations, paint.problem(problem)),
    }
}

/// Checks every claim, and prints the results in file order.
pub fn run(args: &Check, common: &Common, console: &mut Console) -> Result<Status, CommandError> {
    console.json |= args.format == CheckFormat::Json;
    let mut loader = Loader::new(
        &Disk,
        Options {
            readable: args.report.is_some(),
            ..common.options(&args.rules)?
        },
    );
    let (start, mut items) = (common.theory(&mut loader)?, Vec::new());
    for path in files::find(&args.paths) {
        match path.map(|path| (files::read(&path), path)) {
            Ok((Ok((text, _)), path)) => items.extend(
                loader
                    .load(files::file(&path, &text), start.clone())
                    .items
                    .iter()
                    .cloned(),
            ),
            Ok((Err(message), path)) => items.push(unreadable(path.display().to_string(), message)),
            Err(message) => items.push(unreadable(String::new(), message)),
        }
    }
    if items.is_empty() {
        return Err(CommandError::Usage(
            "nothing to check: there is no `theorem` or `refute` in any `.pkp` file there".into(),
        ));
    }
    if items.iter().all(|item| matches!(item, Item::Claim(_))) {
        loader.options.settings.check_used()?;
    }
    if let Some((share, of)) = args.shard {
        // Claims are dealt out in turn. Every share reports the errors that belong to no claim.
        let mut turns = (1..=of).cycle();
        items.retain(|item| item.name().is_none() || turns.next() == Some(share));
    }
    let (watch, as_json, paint, mut done) =
        (&loader.options.limits.watch, console.json, console.paint, 0);
    console.working(watch, |console| {
        let show = |batch: Vec<(String, String)>| {
            done += batch.len();
            console.reached(|| format!("{done}/{} ", items.len()));
            for run in batch.chunk_by(|_, next| next.1.is_empty()) {
                console.warn(&run[0].1);
                console.print(&run.iter().map(|texts| texts.0.as_str()).collect::<String>());
            }
            watch.interrupt(console.is_closed());
            !console.is_closed()
        };
        in_order(
            &items,
            args.jobs.map_or_else(cores, Into::into),
            |item| render(item, args, as_json, paint),
            show,
        );
    });
    let mut tally = Tally::default();
    items[..done].iter().for_each(|item| tally.add(item));
    if done < items.len() {
        return Ok(tally.status().max(Status::Undecided));
    }
    match args.format {
        _ if as_json => {}
        CheckFormat::Junit => console.print(&ci::junit(&items)),
        _ => console.print(&format!(
            "{}\n",
            paint.status(tally.status(), &tally.summary())
        )),
    }
    for (path, write) in [
        (&args.junit, ci::junit as fn(&[Item]) -> String),
        (&args.report, html::page),
    ] {
        path.as_ref()
            .map_or(Ok(()), |path| files::write(path, write(&items).as_bytes()))?;
    }
    Ok(tally.status())
}
