//! `pka record` and `pka fmt`: the commands that change files.

use std::path::{Path, PathBuf};

use super::args::{Common, Rules};
use super::check::{cores, in_order};
use super::console::{CommandError, Console};
use super::files::{self, Disk};
use crate::report::{edit, json};
use crate::syntax::encoding::line_end;
use crate::syntax::format::format;
use crate::theory::wording::counted;
use crate::theory::{Item, Kind, Loader, Module, Options, Status, Theory};

/// What a command makes of a file: its new text, a phrase that says what changed, and how its claims fared.
struct Change(String, String, Status);

/// Applies `change` to each file that has no error, and saves the result in the file's own encoding.
fn each_file(
    paths: &[PathBuf],
    (common, options): (&Common, Options),
    dry_run: bool,
    console: &mut Console,
    change: impl Fn(
        &str,
        &Module,
        &mut dyn FnMut(&str) -> std::sync::Arc<Module>,
        &mut Console,
    ) -> Result<Change, String>,
) -> Result<Status, CommandError> {
    if !common.set.is_empty() {
        return Err(CommandError::Usage(
            "`--set` cannot be used with a command that writes to the file".into(),
        ));
    }
    let (mut loader, found) = (Loader::new(&Disk, options), files::find(paths));
    let start: Theory = common.theory(&mut loader)?;
    if found.is_empty() {
        return Err(CommandError::Usage("there is no `.pkp` file there".into()));
    }
    let mut one = |path: &Path, console: &mut Console| -> Result<Status, CommandError> {
        let (text, encoding) = files::read(path)?;
        let mut load = |text: &str| loader.load(files::file(path, text), start.clone());
        let module = load(&text);
        let problems = module.items.iter().filter_map(|item| {
            if let Item::Error(problem) = item {
                Some(problem.clone())
            } else {
                None
            }
        });
        if let Some(status) = problems
            .map(|problem| console.complain(problem.into()))
            .max()
        {
            console.warn(&format!(
                "{}: left as it is, because of its errors\n",
                path.display()
            ));
            return Ok(status);
        }
        let Change(new, what, status) = change(&text, &module, &mut load, console)?;
        if path == Path::new("-") && !dry_run {
            console.print(&new);
            return Ok(status);
        }
        if new != text && !dry_run {
            // A search takes time, and an editor may have saved the file meanwhile.
            if files::read(path)?.0 != text {
                return Err(format!(
                    "`{}` changed while pka was working on it, and is left as it is now",
                    path.display()
                )
                .into());
            }
            files::write(path, &encoding.encode(&new)?)?;
        }
        match console.json {
            true => console.print(&format!(
                "{}\n",
                serde_json::json!({"file": path.display().to_string(), "changed": new != text})
            )),
            false if what.is_empty() => {}
            false => console.print(&format!("{}: {what}\n", path.display())),
        }
        Ok(if dry_run && new != text {
            Status::Fails
        } else {
            status
        })
    };
    let statuses = found.into_iter().map(|path| {
        path.map_err(CommandError::from)
            .and_then(|path| one(&path, console))
            .unwrap_or_else(|error| console.complain(error))
    });
    Ok(statuses.max().unwrap_or(Status::Holds))
}

/// Lays files out in the standard way; with `check`, only says which would change.
pub fn fmt(
    paths: &[PathBuf],
    check: bool,
    common: &Common,
    console: &mut Console,
) -> Result<Status, CommandError> {
    each_file(
        paths,
        (common, common.options(&Rules::default())?),
        check,
        console,
        |text, module, _, _| {
            let new = format(module.source.text()).replace('\n', line_end(text));
            let what = if new == text {
                ""
            } else if check {
                "would be reformatted"
            } else {
                "reformatted"
            };
            Ok(Change(new, what.to_owned(), Status::Holds))
        },
    )
}

/// Replaces each search by the proof that it finds.
pub fn record(
    paths: &[PathBuf],
    axioms_only: bool,
    common: &Common,
    console: &mut Console,
) -> Result<Status, CommandError> {
    let options = Options {
        readable: true,
        ..common.options(&Rules {
            axioms_only,
            ..Rules::default()
        })?
    };
    let watch = options.limits.watch.clone();
    each_file(
        paths,
        (common, options),
        false,
        console,
        |text, module, load, console| {
            let (claims, mut all) = (Vec::from_iter(module.claims()), Vec::new());
            console.working(&watch, |_| {
                in_order(
                    &claims,
                    cores(),
                    |claim| edit::for_claim(claim),
                    |batch| {
                        all.extend(batch.into_iter().flatten());
                        true
                    },
                );
            });
            for item in module
                .items
                .iter()
                .filter(|item| item.status() != Status::Holds)
            {
                let Item::Claim(claim) = item else { continue };
                let outcome = claim.outcome();
                console.print(&if console.json {
                    format!("{}\n", json::claim(claim, &outcome))
                } else {
                    console.paint.entry(claim, &outcome)
                });
            }
            let new = edit::apply(text, &all, line_end(text));
            // What is written must read back and hold, or the file is better left alone.
            let again = if all.is_empty() {
                Vec::new()
            } else {
                load(&new).items.clone()
            };
            let is_theorem =
                |item: &Item| matches!(item, Item::Claim(claim) if claim.kind == Kind::Theorem);
            let broken = |(old, new): &(&Item, &Item)| {
                is_theorem(old) && old.status() == Status::Holds && new.status() >= Status::Fails
            };
            if let Some((old, _)) = module.items.iter().zip(&again).find(broken) {
                return Err(format!(
                    "the proof found for line {} does not read back, so `{}` is left as it is",
                    old.line(),
                    module.source.name
                ));
            }
            let status = module
                .items
                .iter()
                .map(Item::status)
                .max()
                .unwrap_or(Status::Holds);
            Ok(Change(
                new,
                format!("recorded {}", counted(all.len(), "proof")),
                status,
            ))
        },
    )
}
