//! A proof as a table of steps, each with the part that it changes marked.

use std::ops::Range;

use maud::{Markup, html};

use super::prose::{LONGEST_TERM, aside};
use crate::proof::script::{Claimed, Reason};
use crate::session::script::{Writer, lines};
use crate::syntax::wording::{clip, counted};
use crate::syntax::{Printed, Style};
use crate::term::{Equation, Node, Term};
use crate::theory::Claim;

const MOST_LINES: usize = 200;
const LONGEST_LIST: usize = 10 * LONGEST_TERM;

/// The proof of `claim` by `reason`, under a heading and the definitions that it needs.
pub fn proof(claim: &Claim, reason: &Reason) -> Markup {
    let writer = Writer::new(claim.notation(), &claim.equation, reason);
    let definitions = writer.abbreviations.iter().map(|a| writer.definition(a));
    let definitions = String::from_iter(definitions);
    html! {
        h3 { "Proof" @if let Some(member) = &claim.member { ", for " (member.to_string()) } }
        @if !definitions.is_empty() { pre { (clip(&definitions, LONGEST_LIST)) } }
        (chain(&writer, &claim.equation, reason))
    }
}

/// The table of the steps by which `reason` proves `goal`, with the proof of each `have` set in above them.
fn chain(writer: &Writer, goal: &Equation, reason: &Reason) -> Markup {
    let lines = lines(reason, &goal.right);
    let start = writer.notation.term(&goal.left);
    let mut haves = Vec::new();
    let mut steps = Vec::new();
    let mut reached = &goal.left;
    let mut reached_text = start.clone();
    let mut hidden = 0;
    for (index, line) in lines.iter().enumerate() {
        // However long the proof, the reader must see where it is unfinished.
        if index >= MOST_LINES && !line.by.has_sorry() {
            hidden += 1;
            if let Claimed::Step(term) = &line.claim {
                reached = term;
            }
            continue;
        }
        if index >= MOST_LINES {
            reached_text = writer.notation.term(reached);
            let from =
                html! { span.soft { "Later, from " } code { (clip(&reached_text, LONGEST_TERM)) } };
            steps.push(inset(&from));
        }
        match &line.claim {
            Claimed::Have(name, equation) => {
                let proof = chain(writer, equation, &line.by);
                haves.push(inset(&html! { code { (name) } ":" (proof) }));
            }
            Claimed::Step(term) => {
                let printed = writer.notation.print(term, Style::Plain);
                let part = place(changed(reached, term), &reached_text, &printed);
                let shown = highlighted(&printed.text, part);
                steps.push(step(
                    writer,
                    &Equation::new(reached, term),
                    &shown,
                    &line.by,
                ));
                reached = term;
                reached_text = printed.text;
            }
        }
    }
    html! {
        table.chain {
            @for have in haves { (have) }
            tr { td {} td.term { (clip(&start, LONGEST_TERM)) } td {} }
            @for step in steps { (step) }
        }
        @if hidden > 0 { (aside(&format!("Left out: {}.", counted(hidden, "more line")))) }
    }
}

/// The row of a step, and under it whatever is too long to stand beside it.
fn step(writer: &Writer, step: &Equation, shown: &Markup, by: &Reason) -> Markup {
    let equations = |list: &[Equation]| {
        let written = Vec::from_iter(list.iter().map(|equation| writer.equation(equation)));
        Some(html! { pre { (clip(&written.join(",\n"), LONGEST_LIST)) } })
    };
    let (rule, below) = match (by, by.premise(step)) {
        (Reason::Unique(premise), Some(goal)) if matches!(**premise, Reason::Chain(_)) => {
            let since = html! { "since" (chain(writer, &goal, premise)) };
            ("unique".to_owned(), Some(since))
        }
        (Reason::Common(list), _) if !list.is_empty() => ("unique".to_owned(), equations(list)),
        (Reason::Invariant(Some(list)), _) if !list.is_empty() => {
            ("invariant".to_owned(), equations(list))
        }
        _ => (writer.reason(by), None),
    };
    html! {
        tr { td { "=" } td.term { (shown) } td.rule { code { (clip(&rule, 200)) } } }
        @if let Some(below) = below { (inset(&below)) }
    }
}

fn inset(inside: &Markup) -> Markup {
    html! { tr { td {} td colspan="2" { (inside) } } }
}

fn children(term: &Term) -> Vec<&Term> {
    if let Node::Rec(system, _) = term.node() {
        return system.bodies().iter().collect();
    }
    term.operands().map_or(Vec::new(), |(e, f)| vec![e, f])
}

/// The smallest subterm of `new` outside which it is the same as `old`.
///
/// From `c;(a & b)` to `c;(b & a)` it is `b & a`: only the second operands of `;` differ, but both operands of `&` do.
fn changed<'a>(old: &'a Term, new: &'a Term) -> &'a Term {
    let (olds, news) = (children(old), children(new));
    let are_loops = old.operands().is_none() && new.operands().is_none();
    if olds.len() != news.len() || !(are_loops || old.same_operator(new)) {
        return new;
    }
    let pairs = olds.into_iter().zip(news);
    match Vec::from_iter(pairs.filter(|(old, new)| old != new))[..] {
        [(old, new)] => changed(old, new),
        _ => new,
    }
}

/// Where `part` is in the text of `new`: of its copies, the one at which that text departs from
/// `old`. If a short form hides it, the smallest subterm that covers the change.
fn place(part: &Term, old: &str, new: &Printed) -> Range<usize> {
    let (old_bytes, new_bytes) = (old.as_bytes(), new.text.as_bytes());
    let same = |(a, b): &(&u8, &u8)| a == b;
    let start = old_bytes.iter().zip(new_bytes).take_while(same).count();
    let from_the_end = old_bytes[start..].iter().rev();
    let from_the_end = from_the_end.zip(new_bytes[start..].iter().rev());
    let end = new_bytes.len() - from_the_end.take_while(same).count();

    let reaching = new.parts.iter().filter(|(_, range)| range.start <= start);
    let mut copies = reaching.clone().filter(|(term, _)| term == part);
    if let Some((_, own)) = copies.find(|(_, range)| start <= range.end) {
        return own.clone();
    }
    let covering = reaching.filter(|(_, range)| end <= range.end);
    match covering.min_by_key(|(_, range)| range.len()) {
        Some((_, smallest)) => smallest.clone(),
        None => 0..new_bytes.len(),
    }
}

fn highlighted(text: &str, part: Range<usize>) -> Markup {
    let pieces = [&text[..part.start], &text[part.clone()], &text[part.end..]];
    let [before, inside, after] = pieces.map(|piece| clip(piece, LONGEST_TERM / 3));
    html! { (before) mark { (inside) } (after) }
}
