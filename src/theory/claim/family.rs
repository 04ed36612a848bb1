//! How the outcome of a family comes of those of its members.
//!
//! `theorem t for n in 1..5 : a^n = a^(n*n)` holds at `n = 1` and is refuted at `n = 2`. That member decides the
//! family, and the other three are never checked.

use std::sync::Arc;

use super::Claim;
use crate::base::budget::{self, Stop};
use crate::check::{Outcome, Status, Verdict};

impl Claim {
    /// Checks the members of a family in turn, up to the first that fails. Each has a budget of its own, and they
    /// share the clock.
    pub(super) fn check_members(&self) -> Outcome {
        for member in &self.members {
            let known = member.known_outcome();
            let outcome = known.unwrap_or_else(|| member.check_as_a_member());
            let mut kept = member.lock_outcome();
            if member.status_of(&kept.get_or_insert(outcome).verdict) == Status::Fails {
                break;
            }
        }
        self.outcome_of_family()
            .unwrap_or_else(|| Outcome::stopped(Stop::Interrupted))
    }

    /// Checks one member with a budget of its own. The clock and an interrupt stop the whole family. Any other limit
    /// costs only this member its verdict.
    fn check_as_a_member(&self) -> Outcome {
        match budget::afresh(|| self.check()) {
            Err(Stop::Timeout) => budget::stop(Stop::Timeout),
            _ if self.options().limits.watch.is_interrupted() => budget::stop(Stop::Interrupted),
            checked => checked.unwrap_or_else(Outcome::stopped),
        }
    }

    /// The outcome when the check has been stopped. The members of a family that it did not come to share that fate.
    pub(super) fn cut_short(&self, stop: Stop) -> Outcome {
        let stopped = Outcome::stopped(stop);
        for member in &self.members {
            member.lock_outcome().get_or_insert_with(|| stopped.clone());
        }
        self.outcome_of_family().unwrap_or(stopped)
    }

    /// The outcome of the member that decides a family, with the assumptions of progress of them all.
    fn outcome_of_family(&self) -> Option<Outcome> {
        let mut outcome = self.deciding_member()?.lock_outcome().clone()?;
        for member in &self.members {
            outcome.progress.extend(
                member
                    .lock_outcome()
                    .iter()
                    .flat_map(|it| it.progress.iter().cloned()),
            );
        }
        Some(outcome)
    }

    /// The member whose verdict is that of the family: the first that fails, or else the first that is undecided,
    /// or else one whose proof needs the most. `None` if it is no family, or has not been checked.
    pub fn deciding_member(&self) -> Option<&Arc<Self>> {
        let mut worst = None;
        for member in &self.members {
            let known = member.lock_outcome();
            let verdict = &known.as_ref()?.verdict;
            let grade = match verdict {
                Verdict::Proved(theorem, _) => Some(theorem.grade()),
                _ => None,
            };
            let rank = (member.status_of(verdict), grade);
            if rank.0 == Status::Fails {
                return Some(member);
            }
            if worst.is_none_or(|(known, _)| rank > known) {
                worst = Some((rank, member));
            }
        }
        Some(worst?.1)
    }
}
