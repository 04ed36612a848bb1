//! Merge sort by the axioms, on lists `e1 & (e2 & …)` and `e1 +[r] (e2 +[s] …)`. Below, `∘` is either operator.
//!
//! Each move of the sort is an axiom: commutativity brings the list with the smaller head to the left, and
//! associativity takes that head off. No weight in a list may be 0 or 1, since `choice_assoc` divides.
//!
//! ```text
//! (a & c) & (b & d)  =  a & (c & (b & d))    by amp_assoc
//!                    =  a & ((b & d) & c)    by amp_comm
//!                    =  a & (b & (d & c))    by amp_assoc
//!                    =  a & (b & (c & d))    by amp_comm
//! ```

use std::cmp::Ordering;
use std::mem::discriminant;

use crate::base::budget::spend;
use crate::kernel::Axiom::{self, *};
use crate::proof::rewrite;
use crate::proof::trace::Proof;
use crate::term::{Node, Term};

/// Whether `term` and `like` have the same operator, whatever its weight.
pub fn alike(term: &Term, like: &Term) -> bool {
    discriminant(term.node()) == discriminant(like.node())
}

/// The elements of a list whose operator is that of `like`.
pub fn elements<'a>(list: &'a Term, like: &'a Term) -> impl Iterator<Item = &'a Term> {
    let split = move |list: &'a Term| list.operands().filter(|_| alike(list, like));
    std::iter::successors(Some(list), move |list| Some(split(list)?.1)).map(move |list| {
        spend(1);
        split(list).map_or(list, |(first, _)| first)
    })
}

fn is_amp(term: &Term) -> bool {
    matches!(term.node(), Node::Amp(..))
}

/// Rewrites `term` by `axiom`, read from right to left.
fn undone(axiom: Axiom, term: &Term) -> Proof {
    Proof::start(term).back(
        axiom,
        &rewrite::undo(axiom, term).unwrap_or_else(|| term.clone()),
    )
}

/// Proves `(e ∘ f) ∘ g = e ∘ (f ∘ g)`, where `term` is the left side.
pub fn lean_right(term: &Term) -> Proof {
    if is_amp(term) {
        undone(AmpAssoc, term)
    } else {
        Proof::axiom(ChoiceAssoc, term)
    }
}

/// Proves `e ∘ (f ∘ g) = (e ∘ f) ∘ g`, where `term` is the left side.
fn lean_left(term: &Term) -> Proof {
    if is_amp(term) {
        Proof::axiom(AmpAssoc, term)
    } else {
        undone(ChoiceAssoc, term)
    }
}

/// Combines the first `count` of the `length` elements of `list` into one, by pairs. `halve` says how many
/// of them go into the first of a pair.
pub fn gather(
    list: &Term,
    count: usize,
    length: usize,
    halve: &dyn Fn(usize) -> usize,
    combine: &mut dyn FnMut(&Term) -> Proof,
) -> Proof {
    spend(2);
    if count == 1 {
        return Proof::start(list);
    }
    let half = halve(count);
    let pair = gather(list, half, length, halve, combine)
        .second(|rest| gather(rest, count - half, length - half, halve, combine));
    if count == length {
        pair.next(combine)
    } else {
        pair.next(lean_left).first(combine)
    }
}

/// A step that makes one element of two whose keys are equal, or `None` if both are to stay.
pub type Fuse<'a, 'b> = Option<&'a mut (dyn FnMut(&Term) -> Proof + 'b)>;

/// Merges the two lists that are the operands of `term`, each sorted by `key`.
pub fn merge(term: &Term, key: fn(&Term) -> &Term, mut fuse: Fuse) -> Proof {
    let Some((e, f)) = term.operands() else {
        return Proof::start(term);
    };
    let head = |list| elements(list, term).next().map(key);
    let order = head(e).cmp(&head(f));
    // On a tie, a single element goes first: then there is nothing more to merge.
    if order == Ordering::Greater || (order == Ordering::Equal && alike(e, term) && !alike(f, term))
    {
        return Proof::axiom(if is_amp(term) { AmpComm } else { ChoiceComm }, term)
            .next(|term| merge(term, key, fuse));
    }
    let merged = match alike(e, term) {
        true => lean_right(term).second(|rest| merge(rest, key, fuse.as_deref_mut())),
        false => Proof::start(term),
    };
    match fuse.filter(|_| order == Ordering::Equal) {
        Some(fuse)
            if merged
                .end()
                .operands()
                .is_some_and(|(_, rest)| alike(rest, term)) =>
        {
            merged.next(lean_left).first(fuse)
        }
        Some(fuse) => merged.next(fuse),
        None => merged,
    }
}
