//! `pka check`: reads files, checks their claims on several threads, and prints the results in order.

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::args::{Check, CheckFormat, Shard};
use super::error::UsageError;
use crate::check::Status;
use crate::host::args::Common;
use crate::host::console::{CommandError, Console};
use crate::host::cores::Cores;
use crate::host::disk::{self, Disk, FileError};
use crate::host::{output, requests};
use crate::report::ci;
use crate::report::data::Report;
use crate::report::text::{Paint, summary};
use crate::session::threads::in_order;
use crate::session::{Detail, Finding, Session, Tally};
use crate::syntax::{Diagnostic, Source, Span};
use crate::theory::{InputError, Item};

/// Checks every claim, and prints the results in file order.
pub fn run(args: &Check, common: &Common, console: &mut Console) -> Result<Status, CommandError> {
    console.json |= args.format == CheckFormat::Json;
    let disk = Disk::default();
    let mut options = common.options(&args.rules)?;
    options.readable = args.report.is_some();
    options.limits.second_core = args.jobs.is_none_or(|jobs| jobs.get() > 1);
    let mut session = common.session_with(&disk, options)?;
    let mut items = read(&args.paths, &disk, &mut session);
    admit_outputs(args, &disk)?;
    if items.is_empty() {
        return Err(UsageError::NothingToCheck.into());
    }
    if items.iter().all(|item| matches!(item, Item::Claim(_))) {
        session.check_settings()?;
    }
    if let Some(Shard { share, of }) = args.shard {
        // Claims are dealt out in turn. Every share reports the errors that belong to no claim.
        let mut turns = (1..=of).cycle();
        items.retain(|item| item.name().is_none() || turns.next() == Some(share));
    }

    let findings = check(&items, args, &session, console);
    let tally = Tally::of(&findings);
    if findings.len() < items.len() {
        return Ok(tally.status().max(Status::Undecided));
    }
    match args.format {
        _ if console.json => {}
        CheckFormat::Junit => console.print(&ci::junit(&findings)),
        _ => console.print(&(console.paint.status(tally.status(), &summary(&tally)) + "\n")),
    }
    if let Some(path) = &args.junit {
        output::write(&disk, path, &ci::junit(&findings), console)?;
    }
    if let Some(path) = &args.report {
        requests::write_page(&findings, &disk, path, console)?;
    }
    console.release((items, findings, session));
    Ok(tally.status())
}

fn read(paths: &[PathBuf], disk: &Disk, session: &mut Session) -> Vec<Item> {
    let mut items = Vec::new();
    for found in disk::find(paths) {
        let name = found.as_ref().map(|path| path.display().to_string());
        let name = name.unwrap_or_default();
        match found.and_then(|path| disk.file(&path)) {
            Ok(file) => items.extend_from_slice(&session.read(file).items),
            Err(error) => items.push(unreadable(name, &error)),
        }
    }
    items
}

/// A file that cannot be read, as a statement with an error, so that every kind of report has it.
fn unreadable(name: String, error: &FileError) -> Item {
    Item::Error(InputError {
        source: Source::new(name, "").into(),
        span: Span::default(),
        errors: vec![Diagnostic::new(Span::default(), error.to_string())],
        claim: None,
    })
}

fn admit_outputs(args: &Check, disk: &Disk) -> Result<(), CommandError> {
    for path in args.junit.iter().chain(&args.report) {
        output::admit_report(disk, path)?;
    }
    if let (Some(junit), Some(report)) = (&args.junit, &args.report)
        && output::would_replace_each_other(junit, report)
    {
        return Err(UsageError::SameOutput.into());
    }
    Ok(())
}

/// Prints what becomes of each item as soon as its turn comes. Stops early if nobody is reading.
fn check(items: &[Item], args: &Check, session: &Session, console: &mut Console) -> Vec<Finding> {
    let detail = match args.junit {
        Some(_) => Detail::Outcomes,
        None => console.detail(),
    };
    let (as_json, paint) = (console.json, console.paint);
    let work = |item: &Item| {
        let finding = Finding::of(item, detail);
        (render(&finding, args, as_json, paint), finding)
    };
    let watch = &session.limits().watch;
    let mut findings = Vec::new();
    console.working(watch, |console| {
        in_order(&Cores(args.jobs), items, work, |batch| {
            // One write for many short entries saves most of the time of a large easy file.
            let mut unprinted = String::new();
            for (entry, finding) in batch {
                if !entry.annotations.is_empty() || !entry.err.is_empty() {
                    console.print(&std::mem::take(&mut unprinted));
                    console.warn(&entry.err);
                    console.print_exactly(&entry.annotations);
                }
                unprinted += &entry.out;
                findings.push(finding);
            }
            console.print(&unprinted);
            console.reached(|| format!("{}/{} ", findings.len(), items.len()));
            if console.is_closed() {
                watch.interrupt(true);
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
    });
    findings
}

/// What is printed for one statement, on standard output and on standard error.
#[derive(Default)]
struct Listing {
    /// The workflow commands for GitHub. They are meant to be obeyed, so they must not be escaped with the rest.
    annotations: String,
    out: String,
    err: String,
}

fn render(finding: &Finding, args: &Check, as_json: bool, paint: Paint) -> Listing {
    let mut entry = Listing::default();
    if as_json {
        entry.out = Report::of(finding).to_json() + "\n";
        return entry;
    }
    if args.format == CheckFormat::Junit || (args.quiet && finding.status() == Status::Holds) {
        return entry;
    }
    if args.format == CheckFormat::Github {
        entry.annotations = ci::annotations(finding);
    }
    match finding {
        Finding::Claim(checked) => entry.out += &paint.entry(checked),
        Finding::Error(error) if error.status() == Status::Undecided => {
            entry.out += &paint.input_error(error);
        }
        Finding::Error(error) => entry.err = paint.input_error(error),
    }
    entry
}
