//! `prove`, `simplify` and the questions, from their arguments to the console.

use std::path::Path;

use super::args::{self, ProofFormat, Prove, Simplify};
use super::console::{CommandError, Console};
use super::disk::{Disk, FileError};
use super::output;
use crate::check::Status;
use crate::report::data::Report;
use crate::report::{answer, html, latex, text};
use crate::session::illustration::illustrate;
use crate::session::question::Answer;
use crate::session::{Checked, Finding, Goal, Session, SessionError, Settled};

/// Settles one equation, and prints the result.
pub fn prove(
    args: &Prove,
    session: &Session,
    disk: &Disk,
    console: &mut Console,
) -> Result<Checked, CommandError> {
    if let Some(path) = &args.report {
        output::admit_report(disk, path)?;
    }
    let goal = Goal {
        equation: &args.equation,
        by: args.by.as_deref(),
        expand: args.expand,
    };
    let detail = console.detail();
    let settled = console.working(&session.limits().watch, |_| session.prove(&goal, detail))?;
    show(args, &settled, console)?;
    if let Some(path) = &args.report {
        let findings = [Finding::Claim(settled.checked.clone())];
        write_page(&findings, disk, path, console)?;
    }
    Ok(settled.checked)
}

fn show(args: &Prove, settled: &Settled, console: &mut Console) -> Result<(), SessionError> {
    let written = match args.format {
        ProofFormat::Latex => settled.written(latex::proof),
        ProofFormat::Pkp if !console.json => settled.file(),
        ProofFormat::Pkp | ProofFormat::Text => None,
    };
    if console.json {
        let latex = written.and_then(Result::ok);
        console.report(&Report::of_goal(settled, latex));
    } else if let Some(written) = written {
        console.warn(&text::reading(&settled.checked.claim));
        console.warn(&text::attempts(&settled.checked));
        console.print(&written.map_err(SessionError::Unwritten)?);
    } else {
        console.print(&console.paint.settled(settled, args.expand));
    }
    Ok(())
}

/// Simplifies one expression, and prints the result.
pub fn simplify(
    args: &Simplify,
    session: &Session,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let work = |_: &mut Console| session.simplify(&args.expression);
    let simplified = console.working(&session.limits().watch, work)?;
    let settled = &simplified.settled;
    if console.json {
        console.report(&Report::of_simplified(&simplified));
    } else if let Some(file) = settled.file().filter(|_| args.proof) {
        console.print(&file.map_err(SessionError::Unwritten)?);
    } else {
        console.warn(&text::reading(&settled.checked.claim));
        console.print(&format!("{}\n", simplified.expression));
    }
    Ok(settled.checked.status())
}

/// Writes the HTML report of `findings`.
pub fn write_page(
    findings: &[Finding],
    disk: &Disk,
    path: &Path,
    console: &mut Console,
) -> Result<(), FileError> {
    let page = html::page(findings, &illustrate(findings));
    output::write(disk, path, &page, console)
}

/// Answers one question, and prints the answer.
pub fn ask(
    args: args::Question,
    session: &Session,
    disk: &Disk,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let (drawing, plot_path) = (args.drawing(), args.plot());
    if let Some(path) = &plot_path {
        output::admit_report(disk, path)?;
    }
    let write = if console.json {
        answer::json
    } else {
        answer::text
    };
    let color = console.paint.0;
    let show = move |found: &Answer| {
        (
            answer::note(found, color),
            write(found, drawing),
            answer::plot(found),
        )
    };
    let question = args.request();
    let (note, text, plot) =
        console.working(&session.limits().watch, |_| session.ask(&question, show))?;
    console.warn(&note);
    console.print(&text);
    if let (Some(path), Some(plot)) = (plot_path, plot) {
        output::write(disk, &path, &plot, console)?;
    }
    Ok(Status::Holds)
}
