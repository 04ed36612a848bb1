//! The commands of a guided proof.

use std::sync::Arc;

use super::command::{Input, Tactic};
use super::error::ReplError;
use crate::base::Name;
use crate::base::budget::bounded;
use crate::check::Status;
use crate::host::console::{CommandError, Console};
use crate::proof::script::Reason;
use crate::report::text;
use crate::session::SessionError;
use crate::session::script::{self, Writer};
use crate::syntax::lexer::{Token, normal_name, tokens};
use crate::syntax::wording::{clip, counted};
use crate::syntax::{Diagnostic, Notation, Source};
use crate::term::Term;
use crate::theory::Theory;
use crate::theory::guided::{Guided, Offer, Side};

const LONGEST_TERM: usize = 1_000;
const LONGEST_REASON: usize = 200;
/// The most levels of premises that the title of a goal names. Deeper premises have the same title.
const DEEPEST_TITLE: usize = 3;

/// An open goal, with every state that it has been in.
pub struct Guide {
    states: Vec<Guided>,
    /// The index of the present state in `states`. The states after it can be redone.
    at: usize,
    notation: Notation,
}

fn side(word: &str) -> Option<Side> {
    match word {
        "left" => Some(Side::Left),
        "right" => Some(Side::Right),
        _ => None,
    }
}

/// The number after `undo`, `redo` or `apply`, if there is one.
fn number(argument: &str, command: &'static str) -> Result<Option<usize>, ReplError> {
    if argument.is_empty() {
        return Ok(None);
    }
    let number = argument.parse();
    Ok(Some(number.map_err(|_| ReplError::NeedsNumber(command))?))
}

impl Guide {
    /// Reads `[name :] e1 = e2 [given …]` from the offset `from`, and shows the goal.
    pub fn open(
        theory: &Theory,
        source: &Arc<Source>,
        from: usize,
        console: &mut Console,
    ) -> Result<Self, CommandError> {
        let rest = &source.text()[from..];
        let (name, from) = match tokens(rest).as_slice() {
            [(Token::Name, name), (Token::Colon, colon), ..] => {
                let name = Name::new(&normal_name(name.of(rest)));
                (name, from + colon.end as usize)
            }
            _ => (theory.fresh_name("goal"), from),
        };
        if theory.has_own_claim(&name) {
            return Err(ReplError::NameTaken(name.to_string()).into());
        }
        let claim = theory.goal(source, from, &name)?;
        console.print(&text::reading(&claim));
        let guide = Self {
            notation: script::notation(&claim),
            states: vec![Guided::new(claim)],
            at: 0,
        };
        guide.show(console);
        Ok(guide)
    }

    fn state(&self) -> &Guided {
        &self.states[self.at]
    }

    /// Whether the two sides have met.
    pub fn is_done(&self) -> bool {
        self.state().is_done()
    }

    /// The proof so far, as a `theorem` statement.
    pub fn theorem(&self) -> String {
        let claim = &self.state().claim;
        let write = || script::theorem(claim, claim.statement(), &self.state().reason());
        bounded(write)
            .unwrap_or_else(|_| format!("theorem {} : {}\n", claim.name, claim.statement()))
    }

    /// Runs `tactic`, which is the command of `input`. `source` has the text of that input.
    pub fn run(
        &mut self,
        tactic: Tactic,
        input: &Input,
        source: &Arc<Source>,
        theory: &Theory,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let argument = input.rest().split('#').next().unwrap_or_default().trim();
        let last = self.states.len() - 1;
        let state = self.state();
        let (side, term, by) = match tactic {
            Tactic::Undo if self.at == 0 => return Ok(self.stay("undo", console)),
            Tactic::Redo if self.at == last => return Ok(self.stay("redo", console)),
            Tactic::Undo => {
                let steps = number(argument, "undo")?.unwrap_or(1);
                self.at = self.at.saturating_sub(steps);
                return Ok(self.show(console));
            }
            Tactic::Redo => {
                let steps = number(argument, "redo")?.unwrap_or(1);
                self.at = self.at.saturating_add(steps).min(last);
                return Ok(self.show(console));
            }
            Tactic::Qed => {
                console.print("the two sides have not met yet; ");
                console.print("`auto` may close the gap, and `abort` gives up\n");
                self.show(console);
                return Ok(Status::Fails);
            }
            Tactic::Show | Tactic::Abort => return Ok(self.show(console)),
            _ if self.is_done() => return Ok(self.show(console)),
            Tactic::Rewrites => return self.list_rewrites(side(argument), console),
            Tactic::Unique if argument.is_empty() || side(argument).is_some() => {
                let next = state.unique(side(argument)).ok_or(ReplError::NoLoop)?;
                self.advance(next);
                return Ok(self.show(console));
            }
            Tactic::Apply => {
                let index = number(argument, "apply")?.unwrap_or(0).wrapping_sub(1);
                let offer = self.offers()?.into_iter().nth(index);
                let offer = offer.ok_or(ReplError::NoSuchRewrite)?;
                (offer.side, offer.result, Reason::Rule(offer.rule))
            }
            Tactic::Auto | Tactic::Unique | Tactic::By => {
                // `auto` and `unique` are the first word of their own justification.
                let own_word = if tactic == Tactic::By { "" } else { input.word };
                let by = state.read_reason(theory, source, input.end - own_word.len())?;
                (Side::Left, state.gap().right, by)
            }
            Tactic::Left | Tactic::Right => {
                let (term, by) = state.read_step(theory, source, input.end)?;
                (side(input.word).unwrap_or(Side::Left), term, by)
            }
        };
        let watch = &theory.options.limits.watch;
        match console.working(watch, |_| state.step(side, &term, &by)) {
            Ok((next, found)) => {
                console.print(&format!("by {}\n", self.summary(&found)));
                self.advance(next);
                Ok(self.show(console))
            }
            Err(fault) => Ok(refuse(&fault, console)),
        }
    }

    /// Makes `next` the present state, and forgets the states that could have been redone.
    fn advance(&mut self, next: Guided) {
        self.states.truncate(self.at + 1);
        self.states.push(next);
        self.at += 1;
    }

    fn stay(&self, verb: &str, console: &mut Console) -> Status {
        console.print(&format!("there is nothing to {verb}\n"));
        self.show(console)
    }

    fn term(&self, term: &Term) -> String {
        let write = || {
            self.notation
                .term(&self.state().claim.proof().aliases.term(term))
        };
        clip(&bounded(write).unwrap_or("…".to_owned()), LONGEST_TERM)
    }

    /// Prints the goal. The status is always `Holds`, for a tactic to return.
    fn show(&self, console: &mut Console) -> Status {
        let state = self.state();
        if state.is_done() {
            console.print("the two sides have met: `qed` records the proof\n");
            return Status::Holds;
        }
        let mut text = "the premise of `unique` in ".repeat(state.nesting().min(DEEPEST_TITLE));
        text += &format!("{}\n", state.claim.name);
        for (name, given) in &state.claim.given {
            let [left, right] = given.sides().map(|side| self.term(side));
            text += &format!("  given  {name} : {left} = {right}\n");
        }
        let gap = state.gap();
        let [left, right] = gap.sides().map(|side| self.term(side));
        console.print(&format!("{text}  left   {left}\n  right  {right}\n"));
        Status::Holds
    }

    fn offers(&self) -> Result<Vec<Offer>, SessionError> {
        let advice = "state the next term with `= term`";
        let offers = self.state().offers();
        offers.map_err(|stop| SessionError::Unanswered { stop, advice })
    }

    fn list_rewrites(
        &self,
        only: Option<Side>,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let mut rows = Vec::new();
        for (number, offer) in (1usize..).zip(self.offers()?) {
            if only.is_some_and(|side| side != offer.side) {
                continue;
            }
            let side = match offer.side {
                Side::Left => "left",
                Side::Right => "right",
            };
            let rule = offer.rule.name().to_owned();
            let result = self.term(&offer.result);
            rows.push(vec![number.to_string(), side.to_owned(), rule, result]);
        }
        if rows.is_empty() {
            console.print("no rewrite applies; state the next term with `= term`\n");
        }
        console.print(&text::table(&rows));
        Ok(Status::Holds)
    }

    /// How a step was justified, in a line.
    fn summary(&self, found: &Reason) -> String {
        match found {
            Reason::Chain(lines) => format!("a chain of {}", counted(lines.len(), "line")),
            Reason::Common(_) => "unique, on a common system".to_owned(),
            Reason::Invariant(_) => "an invariant".to_owned(),
            _ => {
                let writer = Writer::plain(self.notation.clone());
                bounded(|| clip(&writer.reason(found), LONGEST_REASON)).unwrap_or_default()
            }
        }
    }
}

/// Says why a step is wrong.
fn refuse(fault: &Diagnostic, console: &mut Console) -> Status {
    let status = if fault.timed_out {
        Status::Undecided
    } else {
        Status::Fails
    };
    let mut text = console.paint.status(status, &fault.message) + "\n";
    for note in &fault.notes {
        text += &format!("  {note}\n");
    }
    console.print(&(text + "the goal is as it was\n"));
    status
}
