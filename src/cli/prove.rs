//! `pka prove`

use std::sync::Arc;

use super::args::{ProofFormat, Prove};
use super::console::{CommandError, Console};
use super::files;
use crate::base::Name;
use crate::base::budget::Stop;
use crate::report::{bounded, html, json, latex, script, text};
use crate::search::script::Reason;
use crate::syntax::Source;
use crate::theory::wording::clip;
use crate::theory::{Claim, Item, Theory, Verdict};

/// A longer proof is cut short, unless every step was asked for.
const MOST_LINES: usize = 60;
const WIDEST_LINE: usize = 600;

/// Settles one equation, prints the result, and gives it as a claim.
pub fn run(
    args: &Prove,
    theory: &Theory,
    console: &mut Console,
) -> Result<Arc<Claim>, CommandError> {
    let text = args.by.as_ref().map_or_else(
        || args.equation.clone(),
        |by| format!("{}\nby {by}", args.equation),
    );
    let claim = theory.goal(
        &Source::new("equation", &text).into(),
        0,
        &theory.fresh_name("goal"),
    )?;
    theory.options.settings.check_used()?;
    let outcome = console.working(&theory.options.limits.watch, |_| claim.outcome());
    let reason = match &outcome.verdict {
        Verdict::Proved(_, reason) if args.expand => Some(claim.expand(reason).map_err(too_long)?),
        Verdict::Proved(_, reason) => Some(reason.clone()),
        _ => None,
    };
    let written = |write: fn(&Claim, &Reason) -> String| {
        reason
            .as_ref()
            .map(|reason| bounded(|| write(&claim, reason)))
    };
    if console.json {
        let mut object = json::claim(&claim, &outcome);
        object["reading"] = claim
            .implicit
            .iter()
            .map(|(name, meaning): &(Name, _)| (name.to_string(), meaning.kind()))
            .collect();
        let latex = (args.format == ProofFormat::Latex)
            .then(|| written(latex::proof))
            .flatten();
        for (key, text) in [("script", written(script::file)), ("latex", latex)] {
            text.into_iter()
                .flatten()
                .for_each(|text| object[key] = text.into());
        }
        console.print(&format!("{object}\n"));
    } else if args.format != ProofFormat::Text && reason.is_some() {
        console.warn(&text::reading(&claim));
        let write = if args.format == ProofFormat::Pkp {
            script::file
        } else {
            latex::proof
        };
        console.print(
            &written(write)
                .transpose()
                .map_err(too_long)?
                .unwrap_or_default(),
        );
    } else {
        let details = match (
            &outcome.verdict,
            written(|claim, reason| script::theorem(claim, reason, &claim.notation())),
        ) {
            (Verdict::Refuted(found), _) => text::counterexample(found, &claim.notation()),
            (_, Some(Ok(theorem))) => format!(
                "\n{}",
                if args.expand {
                    theorem
                } else {
                    shortened(&theorem)
                }
            ),
            (_, Some(Err(stop))) => format!("  the proof is not shown: {stop}\n"),
            _ => String::new(),
        };
        let (headline, faults) = (
            console.paint.headline(&claim, &outcome),
            console.paint.faults(&claim, &outcome),
        );
        console.print(&format!(
            "{}{headline}\n{details}{faults}",
            text::reading(&claim)
        ));
    }
    if let Some(path) = &args.report {
        files::write(path, html::page(&[Item::Claim(claim.clone())]).as_bytes())?;
    }
    Ok(claim)
}

fn too_long(stop: Stop) -> CommandError {
    match stop {
        Stop::Timeout | Stop::Interrupted => {
            CommandError::Undecided(format!("proved, but {stop} while writing the proof out"))
        }
        _ => CommandError::Usage(format!(
            "proved, but too large to write out in this way: {stop}; try without `--expand` or `--format`"
        )),
    }
}

fn shortened(theorem: &str) -> String {
    let shown: String = theorem
        .lines()
        .take(MOST_LINES)
        .map(|line| clip(line, WIDEST_LINE) + "\n")
        .collect();
    if shown == theorem {
        shown
    } else {
        shown + "# cut short: `--format pkp` prints all of it\n"
    }
}
