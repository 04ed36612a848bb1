//! One self-contained page for any number of claims.

use std::ops::Range;

use super::script::{Writer, lines};
use super::text::{Paint, Tally, UNCONFIRMED, reading};
use super::{Comparison, bounded, escape, picture};
use crate::base::budget::within;
use crate::search::script::{Claimed, Reason};
use crate::semantics::{Counterexample, Diagram};
use crate::syntax::{Printed, Style};
use crate::term::{Equation, Node, Term};
use crate::theory::wording::{self, clip, counted};
use crate::theory::{Claim, Item, Status, Verdict};
use crate::weight::Rational;

const MOST_DETAILED: usize = 300;
const MOST_DEPTHS: u32 = 12;
const MOST_ROWS: usize = 12;
const MOST_STATES: usize = 90;
const MOST_LINES: usize = 200;
const LONGEST_TERM: usize = 2_000;

fn class(status: Status) -> &'static str {
    match status {
        Status::Holds => "holds",
        Status::Undecided => "undecided",
        Status::Fails | Status::BadInput => "fails",
    }
}

/// Text in which `backquotes` mark code.
fn prose(text: &str) -> String {
    let piece = |(index, piece): (usize, &str)| {
        if index % 2 == 1 {
            format!("<code>{}</code>", escape(piece))
        } else {
            escape(piece)
        }
    };
    text.split('`').enumerate().map(piece).collect()
}

fn aside(text: &str) -> String {
    format!("<p class=\"soft\">{}</p>\n", prose(text))
}

fn headline(item: &Item) -> String {
    let text = match item {
        Item::Claim(claim) => Paint(false).headline(claim, &claim.outcome()),
        Item::Error(problem) => if problem.status() == Status::Undecided {
            "unknown"
        } else {
            "error"
        }
        .to_owned(),
    };
    format!(
        "<span class=\"{}\">{}</span>",
        class(item.status()),
        prose(&text)
    )
}

fn title(item: &Item) -> String {
    item.name()
        .map_or_else(|| format!("line {}", item.line()), |name| escape(name))
}

/// The page for these statements, which have been checked.
pub fn page(items: &[Item]) -> String {
    let mut tally = Tally::default();
    items.iter().for_each(|item| tally.add(item));
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by_key(|&index| items[index].status() == Status::Holds);
    let detailed: crate::base::Set<_> = order.into_iter().take(MOST_DETAILED).collect();
    let mut body = String::new();
    if items.len() != 1 {
        body += &format!(
            "<h1>pka report</h1>\n<p class=\"{}\">{}</p>\n",
            class(tally.status()),
            tally.summary()
        );
        body.extend((items.len() > MOST_DETAILED).then(|| aside(&format!("Details are given for {MOST_DETAILED} claims, those that fail first; the rest have only their statements."))));
        body += "<table>\n<tr><th>claim</th><th>place</th><th>verdict</th></tr>\n";
        for (index, item) in items.iter().enumerate() {
            let place = format!("{}:{}", escape(&item.source().name), item.line());
            body += &format!(
                "<tr><td><a href=\"#claim-{index}\">{}</a></td><td class=\"soft\">{place}</td><td>{}</td></tr>\n",
                title(item),
                headline(item)
            );
        }
        body += "</table>\n";
    }
    for (index, item) in items.iter().enumerate() {
        let details = match item {
            Item::Error(problem) => {
                format!("<pre>{}</pre>\n", escape(&Paint(false).problem(problem)))
            }
            Item::Claim(claim) => section(claim, detailed.contains(&index)),
        };
        body += &format!(
            "<section id=\"claim-{index}\">\n<h2>{}: {}</h2>\n{details}</section>\n",
            title(item),
            headline(item)
        );
    }
    let head = "<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>pka report</title>";
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n{head}\n<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        include_str!("page.css")
    )
}

/// The comment lines just above a claim.
fn comment(claim: &Claim) -> String {
    let above = claim.source.text()[..claim.span.start as usize].trim_end_matches([' ', '\t']);
    let mut lines: Vec<_> = above
        .lines()
        .rev()
        .map_while(|line| line.trim().strip_prefix('#'))
        .map(str::trim)
        .take(40)
        .collect();
    lines.reverse();
    lines.join(" ")
}

fn section(claim: &Claim, detailed: bool) -> String {
    let outcome = claim.outcome();
    let mut html = Some(comment(claim))
        .filter(|text| !text.is_empty())
        .map(|text| format!("<p>{}</p>\n", prose(&text)))
        .unwrap_or_default();
    html += &format!(
        "<pre>{}</pre>\n",
        escape(&clip(claim.statement(), LONGEST_TERM))
    );
    html.extend(
        Some(reading(claim))
            .filter(|text| !text.is_empty())
            .map(|text| aside(&text)),
    );
    html.extend((!outcome.faults.is_empty()).then(|| {
        format!(
            "<pre>{}</pre>\n",
            escape(&Paint(false).faults(claim, &outcome))
        )
    }));
    let details = || match &outcome.verdict {
        Verdict::Proved(_, reason) | Verdict::Unfinished(_, reason) => proof(claim, reason),
        Verdict::Refuted(found) => refutation(claim, found),
        Verdict::Unknown(_) | Verdict::Wrong => String::new(),
    };
    html.extend(detailed.then(|| {
        bounded(details).unwrap_or_else(|stop| aside(&format!("The details are left out: {stop}.")))
    }));
    html
}

fn refutation(claim: &Claim, found: &Counterexample) -> String {
    let sentence = wording::sentence(found, &claim.notation());
    let (first, rest) = sentence.split_at(1);
    let mut html = format!(
        "<p class=\"witness\">{}{}.</p>\n",
        first.to_uppercase(),
        prose(rest)
    );
    html.extend((!found.least).then(|| aside(&format!("Note: {UNCONFIRMED}."))));
    html += "<h3>The two distributions <span class=\"soft\"><i class=\"key left\"></i>left<i class=\"key right\"></i>right</span></h3>\n";
    let (last, mut next) = (found.depth(), 0);
    while let Some(comparison) = (next <= last && (next < MOST_DEPTHS || next == last))
        .then(|| Comparison::at(found, next))
        .flatten()
    {
        html += &bars(
            &format!(
                "Depth {next}: {}",
                if next == last {
                    "the sides differ"
                } else {
                    "the sides agree"
                }
            ),
            &comparison,
        );
        next += 1;
        if next == MOST_DEPTHS && next < last {
            html += &aside(&format!(
                "Depths {next} to {}, where the sides agree, are left out.",
                last - 1
            ));
            next = last;
        }
    }
    if next <= last {
        html += &aside(&format!(
            "From depth {next} on there are too many outcomes to list, so they are left out."
        ));
        html.extend(Comparison::of_witness(found).map(|counts| {
            bars(
                &format!("Depth {last}, counting only the words of the witness"),
                &counts,
            )
        }));
    }
    let figures: String = found
        .sides
        .sides()
        .into_iter()
        .zip(["Left", "Right"])
        .map(|(side, name)| figure(side, name, found))
        .collect();
    html + &format!(
        "<h3>The two automata</h3>\n{}<div class=\"automata\">\n{figures}</div>\n",
        aside("The paths that output a word of the witness are in orange.")
    )
}

fn bars(title: &str, comparison: &Comparison) -> String {
    let bar = |side: &str, value: &Rational| {
        format!(
            "<div class=\"bar {side}\" title=\"{side}\"><i style=\"width:{:.1}%\"></i>{}</div>",
            55.0 * value.approximate(),
            clip(&value.to_string(), 24)
        )
    };
    let row = |(outcome, [left, right]): &(Vec<_>, [Rational; 2])| {
        let (class, outcome) = (
            if left == right {
                ""
            } else {
                " class=\"differs\""
            },
            escape(&clip(&wording::outcome(outcome), 200)),
        );
        format!(
            "<tr{class}><td class=\"term\">{outcome}</td><td>{}{}</td></tr>\n",
            bar("left", left),
            bar("right", right)
        )
    };
    let hidden = comparison.rows.len().saturating_sub(MOST_ROWS);
    let note = (hidden > 0).then(|| {
        aside(&format!(
            "Left out: {}, of which {} differ.",
            counted(hidden, "more outcome"),
            comparison.differing_after(MOST_ROWS)
        ))
    });
    format!(
        "<p>{title}</p>\n<table class=\"bars\">\n{}</table>\n{}",
        comparison
            .rows
            .iter()
            .take(MOST_ROWS)
            .map(row)
            .collect::<String>(),
        note.unwrap_or_default()
    )
}

fn figure(side: &Term, name: &str, found: &Counterexample) -> String {
    let draw = || {
        let diagram = Diagram::of(side);
        let marked = found
            .words()
            .iter()
            .flat_map(|(word, _)| diagram.paths(word, &found.environment))
            .collect();
        let (svg, cut) = picture::svg(&diagram, &marked, MOST_STATES);
        let note = if cut {
            "; those far from the start are left out, at “…”"
        } else {
            ""
        };
        // An inline picture needs no namespace, and the page is to name no address.
        let svg = svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
        format!(
            "<figcaption>{name}: {}{note}</figcaption><div>{svg}</div>",
            counted(diagram.vertices.len(), "state")
        )
    };
    format!(
        "<figure>{}</figure>\n",
        within(20_000_000, draw).unwrap_or_else(|| format!(
            "<figcaption>{name}: too large to draw, and left out</figcaption>"
        ))
    )
}

/// The smallest subterm of `new` outside which it is the same as `old`.
fn changed<'a>(old: &'a Term, new: &'a Term) -> &'a Term {
    let parts = |term: &'a Term| match term.node() {
        Node::Rec(system, _) => system.bodies().iter().collect(),
        _ => Vec::from_iter(term.operands().into_iter().flat_map(<[_; 2]>::from)),
    };
    let (olds, news) = (parts(old), parts(new));
    let alike = olds.len() == news.len()
        && (old.same_operator(new) || (old.operands(), new.operands()) == (None, None));
    match olds
        .into_iter()
        .zip(news)
        .filter(|(old, new)| old != new)
        .collect::<Vec<_>>()[..]
    {
        [(old, new)] if alike => changed(old, new),
        _ => new,
    }
}

/// Where `part` is in the text of `new`: of its copies, the one at which that text departs from `old`. If a
/// short form hides it, the smallest subterm that covers the change.
fn place(part: &Term, old: &str, new: &Printed) -> Range<usize> {
    let same = |pair: &(u8, u8)| pair.0 == pair.1;
    let start = old.bytes().zip(new.text.bytes()).take_while(same).count();
    let end = new.text.len()
        - old
            .bytes()
            .skip(start)
            .rev()
            .zip(new.text.bytes().skip(start).rev())
            .take_while(same)
            .count();
    let own = new
        .parts
        .iter()
        .find(|(term, range)| term == part && range.start <= start && start <= range.end);
    let covering = || {
        new.parts
            .iter()
            .filter(|(_, range)| range.start <= start && end <= range.end)
            .min_by_key(|(_, range)| range.len())
    };
    own.or_else(covering)
        .map_or(0..new.text.len(), |(_, range)| range.clone())
}

fn highlighted(text: &str, part: Range<usize>) -> String {
    let [before, inside, after] = [&text[..part.start], &text[part.clone()], &text[part.end..]]
        .map(|piece| escape(&clip(piece, LONGEST_TERM / 3)));
    format!("{before}<mark>{inside}</mark>{after}")
}

fn proof(claim: &Claim, reason: &Reason) -> String {
    let writer = Writer::new(claim.notation(), &claim.equation, reason);
    let definitions: String = writer
        .abbreviations
        .iter()
        .map(|abbreviation| writer.definition(abbreviation))
        .collect();
    let definitions = if definitions.is_empty() {
        definitions
    } else {
        format!(
            "<pre>{}</pre>\n",
            escape(&clip(&definitions, 10 * LONGEST_TERM))
        )
    };
    format!(
        "<h3>Proof</h3>\n{definitions}{}",
        chain(&writer, &claim.equation, reason)
    )
}

fn chain(writer: &Writer, goal: &Equation, reason: &Reason) -> String {
    let (lines, mut reached, mut text) = (
        lines(reason, &goal.right),
        &goal.left,
        writer.notation.term(&goal.left),
    );
    let inset = |title: String, inside: String| {
        format!("<tr><td></td><td colspan=\"2\">{title}{inside}</td></tr>\n")
    };
    let (mut haves, mut rows) = (
        String::new(),
        format!(
            "<tr><td></td><td class=\"term\">{}</td><td></td></tr>\n",
            escape(&clip(&text, LONGEST_TERM))
        ),
    );
    for line in lines.iter().take(MOST_LINES) {
        let term = match &line.claim {
            Claimed::Step(term) => term,
            Claimed::Have(name, equation) => {
                haves += &inset(
                    format!("<code>{}</code>:", escape(name)),
                    chain(writer, equation, &line.by),
                );
                continue;
            }
        };
        let (printed, by) = (
            writer.notation.print(term, Style::Plain),
            writer.reason(&line.by),
        );
        let (rule, more) = match (&line.by, line.by.premise(&Equation::new(reached, term))) {
            (Reason::Unique(premise), Some(goal)) if matches!(**premise, Reason::Chain(_)) => (
                "unique",
                inset("since".into(), chain(writer, &goal, premise)),
            ),
            _ => match by.split_once(" {").filter(|(_, list)| list.len() > 2) {
                Some((rule, list)) => (
                    rule,
                    inset(
                        String::new(),
                        format!(
                            "<pre>{}</pre>",
                            escape(&clip(list.trim_end_matches('}').trim(), 10 * LONGEST_TERM))
                        ),
                    ),
                ),
                None => (by.as_str(), String::new()),
            },
        };
        let shown = highlighted(
            &printed.text,
            place(changed(reached, term), &text, &printed),
        );
        rows += &format!(
            "<tr><td>=</td><td class=\"term\">{shown}</td><td class=\"rule\"><code>{}</code></td></tr>\n{more}",
            escape(&clip(rule, 200))
        );
        (reached, text) = (term, printed.text);
    }
    let note = (lines.len() > MOST_LINES).then(|| {
        aside(&format!(
            "Left out: {}.",
            counted(lines.len() - MOST_LINES, "more line")
        ))
    });
    format!(
        "<table class=\"chain\">\n{haves}{rows}</table>\n{}",
        note.unwrap_or_default()
    )
}
