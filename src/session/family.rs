//! One written proof for all the claims of a family.
//!
//! A family has one text, but a search finds a proof for each member. `a^n;skip = a^n` is proved `by seq_skip` at every
//! `n`, so that is what is written. Where the proofs differ, or have terms in them, a fixed procedure such as `decide`
//! may still prove every member. The last resort is `each(J1)(J2)…`, with a justification for each.

use crate::check::Verdict;
use crate::kernel::Grade;
use crate::proof::script::{Claimed, Line, Reason, Rule};
use crate::term::Equation;
use crate::theory::Claim;

/// One step of the proof of one claim.
struct MemberStep<'a> {
    claim: &'a Claim,
    grade: Grade,
    goal: Equation,
    written: &'a Reason,
    found: &'a Reason,
}

/// A proof that each claim of `family` can read, if each has a proof. It has the shape of the written one.
pub fn shared_proof(family: &Claim) -> Option<Reason> {
    let outcomes: Vec<_> = family
        .members
        .iter()
        .map(|member| member.outcome())
        .collect();
    let mut steps = Vec::new();
    for (claim, outcome) in family.members.iter().zip(&outcomes) {
        let (Verdict::Proved(theorem, found) | Verdict::Unfinished(theorem, found)) =
            &outcome.verdict
        else {
            return None;
        };
        steps.push(MemberStep {
            claim,
            grade: theorem.grade(),
            goal: claim.equation.clone(),
            written: &claim.proof().reason,
            found,
        });
    }
    Some(shared(&steps))
}

/// One justification for the same step of every member. A written chain is shared line by line. Any other step gets the
/// same words for all, if there are any, or else `each(…)`.
fn shared(steps: &[MemberStep]) -> Reason {
    if let Some(lines) = shared_lines(steps) {
        return Reason::Chain(lines);
    }
    let first = steps[0].found;
    if steps.iter().all(|step| reads_alike(step.found, first)) {
        return first.clone();
    }
    let proves_all = |reason: &Reason| {
        steps
            .iter()
            .all(|step| step.claim.is_proved_by(&step.goal, reason, step.grade))
    };
    let fixed = [Reason::Algebra, Reason::Decide, Reason::Stores]
        .into_iter()
        .find(proves_all);
    fixed.unwrap_or_else(|| Reason::Each(steps.iter().map(|step| step.found.clone()).collect()))
}

/// The lines that all the members share, if each of `steps` is the same written chain.
fn shared_lines(steps: &[MemberStep]) -> Option<Vec<Line>> {
    let Reason::Chain(first) = steps[0].found else {
        return None;
    };
    let mut columns: Vec<Vec<MemberStep>> = first.iter().map(|_| Vec::new()).collect();
    for step in steps {
        let (Reason::Chain(written), Reason::Chain(found)) = (step.written, step.found) else {
            return None;
        };
        // The chains of an `each(…)` are different texts.
        if !written
            .iter()
            .map(|line| line.spans)
            .eq(first.iter().map(|line| line.spans))
        {
            return None;
        }
        let mut reached = &step.goal.left;
        for ((written, found), column) in written.iter().zip(found).zip(&mut columns) {
            let goal = match &written.claim {
                Claimed::Have(_, equation) => equation.clone(),
                Claimed::Step(term) => Equation::new(std::mem::replace(&mut reached, term), term),
            };
            column.push(MemberStep {
                goal,
                written: &written.by,
                found: &found.by,
                ..*step
            });
        }
    }
    let line = |(line, column): (&Line, Vec<MemberStep>)| Line {
        by: shared(&column),
        ..line.clone()
    };
    Some(first.iter().zip(columns).map(line).collect())
}

/// Whether two reasons have no term in them, and are the same.
fn reads_alike(first: &Reason, second: &Reason) -> bool {
    use Reason::{Algebra, Decide, Def, Never, Premises, Sorry, Stores, Subst, Unique};
    match (first, second) {
        (Def, Def) | (Algebra, Algebra) | (Decide, Decide) | (Stores, Stores) | (Sorry, Sorry) => {
            true
        }
        (Subst(these), Subst(those)) | (Premises(these), Premises(those)) => these == those,
        (Unique(this), Unique(that)) | (Never(this), Never(that)) => reads_alike(this, that),
        (Reason::Rule(Rule::Lemma(this, these)), Reason::Rule(Rule::Lemma(that, those))) => {
            let mut proofs = these.iter().zip(those);
            this.name() == that.name()
                && these.len() == those.len()
                && proofs.all(|(a, b)| reads_alike(a, b))
        }
        (Reason::Rule(this), Reason::Rule(that)) => this.name() == that.name(),
        _ => false,
    }
}
