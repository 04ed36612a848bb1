//! GitHub annotations and JUnit XML.

use super::diagnostic::column;
use super::escape;
use super::text::{Paint, counterexample};
use crate::syntax::{Diagnostic, Source};
use crate::theory::{Item, Status, Verdict};

/// What went wrong with a statement, a diagnostic for each place; none if it holds.
pub fn findings(item: &Item) -> Vec<Diagnostic> {
    match item {
        Item::Error(problem) => problem.errors.clone(),
        Item::Claim(claim) => {
            let outcome = claim.outcome();
            if !outcome.faults.is_empty() || claim.status(&outcome) == Status::Holds {
                return outcome.faults;
            }
            let finding = Diagnostic::new(
                claim.equation_span,
                format!("{}: {}", claim.name, Paint(false).headline(claim, &outcome)),
            );
            let Verdict::Refuted(found) = &outcome.verdict else {
                return vec![finding];
            };
            vec![finding.note(counterexample(found, &claim.notation()).trim_end())]
        }
    }
}

/// A workflow command for each finding.
pub fn annotations(item: &Item) -> String {
    let data = |text: &str| {
        text.replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let (source, level): (&Source, _) = (
        item.source(),
        if item.status() == Status::Undecided {
            "warning"
        } else {
            "error"
        },
    );
    let annotation = |finding: &Diagnostic| {
        let (file, title, at) = (
            property(&source.name),
            property(item.name().map_or("pka", |name| name)),
            finding.span.start,
        );
        format!(
            "::{level} file={file},line={},col={},title={title}::{}\n",
            source.line(at),
            column(source, at),
            data(&finding.full_message())
        )
    };
    findings(item).iter().map(annotation).collect()
}

/// A report with a suite for each file. It has no timings, so that it is the same on every run.
pub fn junit(items: &[Item]) -> String {
    let counts = |items: &[Item]| {
        let count = |wanted: &[Status]| {
            items
                .iter()
                .filter(|item| wanted.contains(&item.status()))
                .count()
        };
        format!(
            r#"tests="{}" failures="{}" errors="{}""#,
            items.len(),
            count(&[Status::Fails, Status::Undecided]),
            count(&[Status::BadInput])
        )
    };
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"pka\" {}>\n",
        counts(items)
    );
    for suite in items.chunk_by(|a, b| a.source().name == b.source().name) {
        let file = escape(&suite[0].source().name);
        xml += &format!("  <testsuite name=\"{file}\" {}>\n", counts(suite));
        for item in suite {
            let name = item
                .name()
                .map_or_else(|| format!("line {}", item.line()), |name| escape(name));
            let open = format!(
                r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{}""#,
                item.line()
            );
            let text = findings(item)
                .iter()
                .map(Diagnostic::full_message)
                .collect::<Vec<_>>()
                .join("\n");
            let (tag, kind) = match item.status() {
                Status::Holds => {
                    xml += &format!("{open}/>\n");
                    continue;
                }
                Status::Undecided => ("failure", "unknown"),
                Status::Fails => ("failure", "failed"),
                Status::BadInput => ("error", "input"),
            };
            let (message, text) = (
                escape(text.lines().next().unwrap_or("not checked")),
                escape(&text),
            );
            xml += &format!(
                "{open}>\n      <{tag} type=\"{kind}\" message=\"{message}\">{text}</{tag}>\n    </testcase>\n"
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}
