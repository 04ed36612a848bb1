//! The edits that might make a term smaller at its outermost operator. Most are not equal to it.
//!
//! For `a;b & a;g` they include each operand alone, which the judge will reject, and `a;(b & g)`, which it will accept.

use super::list::{Joint, List};
use super::shape::{Shape, condition};
use crate::proof::modulo::Tidier;
use crate::semantics::bekic;
use crate::term::{Condition, Connective, Node, Term, Var};
use crate::weight::Field;

/// Offers another term for a piece of a term.
pub type Replace<'a> = &'a mut dyn FnMut(&Term) -> Option<Term>;

/// `term` without the units, zeros and repeated branches of its outermost operator. Unlike the other edits, this always
/// equals `term`.
pub fn tidied(term: &Term) -> Term {
    let Some(mut list) = List::at_the_top(term) else {
        return term.clone();
    };
    if list.joint == Joint::Sequence && list.items.iter().any(|item| item.0.is_fail()) {
        return Term::fail();
    }
    if list.joint == Joint::Choice {
        list.items.retain(|item| !item.1.is_zero());
        let mut tidier = Tidier::default();
        if let Some((_, group)) = list.sharing(|term| vec![tidier.tidy(term)]).pop() {
            return list.replacing(&group, Some(list.items[group[0]].0.clone()));
        }
    }
    list.join(list.items.clone())
}

/// `term` with itself, or some of its operands together, replaced as `replace` offers.
pub fn with_a_piece_replaced(term: &Term, replace: Replace) -> Vec<Term> {
    let mut results = Vec::from_iter(replace(term));
    if let Some(list) = List::at_the_top(term) {
        for group in list.groups() {
            let other = replace(&list.piece(&group));
            results.extend(other.map(|other| list.replacing(&group, Some(other))));
        }
    }
    results
}

/// All the edits of `term`. `known` offers what has been seen to behave like a piece.
pub fn edits(term: &Term, known: Replace) -> Vec<Term> {
    let mut edits = with_a_piece_replaced(term, known);
    let (shape, operands) = Shape::of(term);
    match (shape, term.node()) {
        (Shape::Fixpoint(_), _) => edits.extend(loops(term)),
        (_, Node::Test(condition)) => edits.extend(conditions(condition).iter().map(Term::test)),
        (Shape::If, _) => {
            let swapped = condition(&operands[0]).map(Condition::opposite);
            edits.extend(swapped.map(|c| Term::branch(&c, &operands[2], &operands[1])));
            edits.extend(operands);
        }
        (Shape::While, _) => {
            let once =
                condition(&operands[0]).map(|c| Term::branch(c, &operands[1], &Term::skip()));
            edits.extend(once);
            edits.extend(condition(&operands[0]).map(|c| Term::test(&c.opposite())));
            edits.extend(operands);
        }
        _ => edits.extend(operands),
    }
    if let Some(list) = List::at_the_top(term) {
        edits.extend((0..list.items.len()).map(|at| list.replacing(&[at], None)));
        match list.joint {
            Joint::Sequence => {
                edits.extend(list.groups().iter().map(|run| list.replacing(run, None)))
            }
            Joint::Fork => edits.extend([list.factored(), conditionals(&list)].concat()),
            Joint::Choice => edits.extend(list.factored()),
        }
    }
    edits
}

/// Other spellings of `condition`, and its operands.
fn conditions(condition: &Condition) -> Vec<Condition> {
    let meaning = condition.meaning();
    let mut all = vec![
        Condition::meaning_of(meaning),
        Condition::meaning_of(&meaning.not()).not(),
    ];
    match condition.connective() {
        Connective::And(c, d) | Connective::Or(c, d) => all.extend([c.clone(), d.clone()]),
        Connective::Not(c) => all.push(c.opposite()),
        _ => {}
    }
    all
}

/// The test that `term` starts with, and the rest of it.
fn guarded(term: &Term) -> Option<(Condition, Term)> {
    let mut factors = List::of(term, Joint::Sequence).terms().into_iter();
    Some((
        condition(&factors.next()?)?.clone(),
        Term::sequence(factors),
    ))
}

/// The fork `list` with two guarded agents written as an `if`, or as one agent.
fn conditionals(list: &List) -> Vec<Term> {
    let mut results = Vec::new();
    for pair in list.groups().iter().filter(|group| group.len() == 2) {
        let [Some((c, e)), Some((d, f))] = [0, 1].map(|at| guarded(&list.items[pair[at]].0)) else {
            continue;
        };
        let mut ways = vec![Term::branch(&c, &e, &f), Term::branch(&d, &f, &e)];
        if e == f {
            ways.push(tidied(&Term::test(&c.or(&d)).seq(&e)));
        }
        results.extend(ways.into_iter().map(|way| list.replacing(pair, Some(way))));
    }
    results
}

/// The fixpoint `term` with no binder, or as a `*` or a `while` and what follows it.
fn loops(term: &Term) -> Vec<Term> {
    let Node::Rec(system, _) = term.node() else {
        return Vec::new();
    };
    let [body] = system.bodies() else {
        return vec![bekic::solve(term)];
    };
    let outside = |part: &Term| part.open(|_| Term::fail());
    let own = Node::Var(Var {
        binder: 0,
        index: 0,
    });
    let (mut rounds, mut exits) = (Vec::new(), Vec::new());
    for agent in List::of(body, Joint::Fork).terms() {
        let mut factors = List::of(&agent, Joint::Sequence).terms();
        match factors.pop_if(|last| *last.node() == own) {
            Some(_) => rounds.push(Term::sequence(factors.into_iter())),
            None => exits.push(outside(&agent)),
        }
    }
    let (round, exit) = (Term::all(rounds.into_iter()), Term::all(exits.into_iter()));
    let mut results = vec![outside(body), tidied(&round.star().seq(&exit))];
    if let (Some((c, round)), Some((_, exit))) = (guarded(&round), guarded(&exit)) {
        results.push(tidied(&round.repeat_while(&c).seq(&exit)));
    }
    results
}
