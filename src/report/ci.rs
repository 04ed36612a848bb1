//! GitHub annotations and JUnit XML.

use super::diagnostic::column;
use super::escape::{commands, controls, is_control};
use super::text::{Paint, evidence};
use crate::check::{Status, Verdict};
use crate::session::{Checked, Finding};
use crate::syntax::{Diagnostic, Severity};

/// What went wrong with a statement, a diagnostic for each place, and then its warnings.
pub fn diagnostics(finding: &Finding) -> Vec<Diagnostic> {
    match finding {
        Finding::Error(error) => error.errors.clone(),
        Finding::Claim(checked) => [errors(checked), checked.warnings()].concat(),
    }
}

/// The faults of the written proof; or if a claim does not hold and has none, its verdict at its equation.
fn errors(checked: &Checked) -> Vec<Diagnostic> {
    if !checked.outcome.faults.is_empty() || checked.status() == Status::Holds {
        return checked.outcome.faults.clone();
    }
    let claim = &checked.claim;
    let message = format!("{}: {}", claim.name, Paint::PLAIN.headline(checked));
    let verdict = Diagnostic::new(claim.equation_span, message);
    match evidence(checked).trim_end() {
        "" => vec![verdict],
        evidence => vec![verdict.note(evidence)],
    }
}

/// Whether an editor should show this diagnostic of `finding` as less than an error.
pub fn is_warning(finding: &Finding, diagnostic: &Diagnostic) -> bool {
    match finding {
        _ if diagnostic.severity == Severity::Warning => true,
        _ if finding.status() == Status::Undecided => true,
        Finding::Claim(checked) => matches!(checked.outcome.verdict, Verdict::Unfinished(..)),
        Finding::Error(_) => false,
    }
}

/// A GitHub workflow command for each diagnostic of `finding`, which shows it beside its line.
pub fn annotations(finding: &Finding) -> String {
    let data = |text: &str| {
        let text = controls(text).replace('%', "%25");
        text.replace('\r', "%0D").replace('\n', "%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let source = finding.source();
    let file = property(&source.name);
    let title = property(finding.name().map_or("pka", |name| name));
    let mut text = String::new();
    for diagnostic in diagnostics(finding) {
        let level = match (diagnostic.severity, finding.status()) {
            (Severity::Warning, _) | (_, Status::Undecided) => "warning",
            (Severity::Error, _) => "error",
        };
        let line = source.line(diagnostic.span.start);
        let column = column(source, diagnostic.span.start);
        let message = data(&diagnostic.full_message());
        let place = format!("file={file},line={line},col={column},title={title}");
        text += "::";
        text += &commands(&format!("{level} {place}::{message}\n"));
    }
    text
}

/// A JUnit report with a suite for each file. It has no timings, so that it is the same on every run.
pub fn junit(findings: &[Finding]) -> String {
    let mut xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
    xml += &format!("<testsuites name=\"pka\" {}>\n", counts(findings));
    for suite in findings.chunk_by(|a, b| a.source().name == b.source().name) {
        let file = escape(&suite[0].source().name).replace('\n', "&#10;");
        xml += &format!("  <testsuite name=\"{file}\" {}>\n", counts(suite));
        xml.extend(suite.iter().map(|finding| test_case(finding, &file)));
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn counts(findings: &[Finding]) -> String {
    let count = |status| findings.iter().filter(|f| f.status() == status).count();
    let tests = findings.len();
    let failures = count(Status::Fails) + count(Status::Undecided);
    let errors = count(Status::BadInput);
    format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#)
}

fn test_case(finding: &Finding, file: &str) -> String {
    let line = finding.line();
    let name = match finding.name() {
        Some(name) => escape(name),
        None => format!("line {line}"),
    };
    let open =
        format!(r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{line}""#);
    let diagnostics = diagnostics(finding);
    let messages = diagnostics.iter().map(Diagnostic::full_message);
    let text = escape(&Vec::from_iter(messages).join("\n"));
    let (tag, kind) = match finding.status() {
        Status::Holds if diagnostics.is_empty() => return format!("{open}/>\n"),
        Status::Holds => {
            return format!("{open}>\n      <system-err>{text}</system-err>\n    </testcase>\n");
        }
        Status::Undecided => ("failure", "unknown"),
        Status::Fails => ("failure", "failed"),
        Status::BadInput => ("error", "input"),
    };
    let message = text.lines().next().unwrap_or("not checked");
    let cause = format!(r#"<{tag} type="{kind}" message="{message}">{text}</{tag}>"#);
    format!("{open}>\n      {cause}\n    </testcase>\n")
}

/// `text` escaped for XML. XML has no way to write most control characters, so they become U+FFFD.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(c),
            '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ if is_control(c) => escaped.push('\u{fffd}'),
            _ => escaped.push(c),
        }
    }
    escaped
}
