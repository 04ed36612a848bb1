//! The commands of a guided proof.

use std::sync::Arc;

use crate::base::Name;
use crate::cli::console::{CommandError, Console};
use crate::report::{bounded, script, text};
use crate::search::script::Reason;
use crate::syntax::lexer::{Token, normal_name, tokens};
use crate::syntax::{Notation, Source};
use crate::term::Term;
use crate::theory::guided::{Guided, Offer, Side};
use crate::theory::wording::{clip, counted};
use crate::theory::{Status, Theory};

/// An open goal, with every state that it has been in.
pub struct Guide {
    states: Vec<Guided>,
    /// The place of the present state; those after it can be redone.
    at: usize,
    notation: Notation,
}

fn side(word: &str) -> Option<Side> {
    [("left", Side::Left), ("right", Side::Right)]
        .into_iter()
        .find(|side| side.0 == word)
        .map(|side| side.1)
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
            [(Token::Name, name), (Token::Colon, colon), ..] => (
                Name::new(&normal_name(name.of(rest))),
                from + colon.end as usize,
            ),
            _ => (theory.fresh_name("goal"), from),
        };
        if theory.has_own_claim(&name) {
            return Err(format!("`{name}` is already the name of a claim").into());
        }
        let claim = theory.goal(source, from, &name)?;
        console.print(&text::reading(&claim));
        let guide = Self {
            notation: claim.notation(),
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
        let write = || script::theorem(&**claim, &self.state().reason(), &self.notation);
        bounded(write)
            .unwrap_or_else(|_| format!("theorem {} : {}\n", claim.name, claim.statement()))
    }

    fn term(&self, term: &Term) -> String {
        bounded(|| clip(&self.notation.term(term), 1_000)).unwrap_or_else(|_| "…".to_owned())
    }

    fn show(&self, console: &mut Console) {
        let (state, gap) = (self.state(), self.state().gap());
        if state.is_done() {
            return console.print("the two sides have met: `qed` records the proof\n");
        }
        let given = state.claim.given.iter().map(|(name, h)| {
            format!(
                "  given  {name} : {} = {}\n",
                self.term(&h.left),
                self.term(&h.right)
            )
        });
        let title = format!(
            "{}{}",
            "the premise of `unique` in ".repeat(state.nesting().min(3)),
            state.claim.name
        );
        console.print(&format!(
            "{title}\n{}  left   {}\n  right  {}\n",
            given.collect::<String>(),
            self.term(&gap.left),
            self.term(&gap.right)
        ));
    }

    fn advance(&mut self, next: Guided) {
        self.states.truncate(self.at + 1);
        self.states.push(next);
        self.at += 1;
    }

    fn offers(&self) -> Result<Vec<Offer>, CommandError> {
        self.state()
            .offers()
            .map_err(|stop| CommandError::Undecided(stop.to_string()))
    }

    /// Takes a step, or says why it is wrong and stays put.
    fn step(
        &mut self,
        side: Side,
        term: &Term,
        by: &Reason,
        theory: &Theory,
        console: &mut Console,
    ) -> Status {
        match console.working(&theory.options.limits.watch, |_| {
            self.state().step(side, term, by)
        }) {
            Ok((next, found)) => {
                let writer = script::Writer {
                    notation: self.notation.clone(),
                    abbreviations: Vec::new(),
                };
                let how = match &found {
                    Reason::Chain(lines) => format!("a chain of {}", counted(lines.len(), "line")),
                    Reason::Common(_) => "unique, on a common system".to_owned(),
                    Reason::Invariant(_) => "an invariant".to_owned(),
                    _ => bounded(|| clip(&writer.reason(&found), 200)).unwrap_or_default(),
                };
                console.print(&format!("by {how}\n"));
                self.advance(next);
                self.show(console);
                Status::Holds
            }
            Err(fault) => {
                let status = if fault.timed_out {
                    Status::Undecided
                } else {
                    Status::Fails
                };
                let notes: String = fault
                    .notes
                    .iter()
                    .map(|note| format!("  {note}\n"))
                    .collect();
                console.print(&format!(
                    "{}\n{notes}the goal is as it was\n",
                    console.paint.status(status, &fault.message)
                ));
                status
            }
        }
    }

    /// Runs the command `word`, whose arguments start at the offset `end` of `source`.
    pub fn command(
        &mut self,
        theory: &Theory,
        source: &Arc<Source>,
        word: &str,
        end: usize,
        console: &mut Console,
    ) -> Result<Status, CommandError> {
        let rest = source.text()[end..]
            .split('#')
            .next()
            .unwrap_or_default()
            .trim();
        let number = |default| {
            rest.parse::<usize>()
                .ok()
                .or(rest.is_empty().then_some(default))
                .ok_or(format!("`{word}` takes a number"))
        };
        let gap = self.state().gap();
        match word {
            "undo" if self.at == 0 => console.print("there is nothing to undo\n"),
            "redo" if self.at + 1 == self.states.len() => {
                console.print("there is nothing to redo\n")
            }
            "undo" => self.at = self.at.saturating_sub(number(1)?),
            "redo" => {
                self.at = self
                    .at
                    .saturating_add(number(1)?)
                    .min(self.states.len() - 1)
            }
            "show" => {}
            "qed" => {
                console.print("the two sides have not met yet; `auto` may close the gap, and `abort` gives up\n");
                self.show(console);
                return Ok(Status::Fails);
            }
            _ if self.is_done() => {}
            "rewrites" => {
                let row = |(index, offer): (usize, Offer)| {
                    let name = if offer.side == Side::Left {
                        "left"
                    } else {
                        "right"
                    };
                    side(rest).is_none_or(|side| side == offer.side).then(|| {
                        vec![
                            (index + 1).to_string(),
                            name.to_owned(),
                            offer.rule.name().to_owned(),
                            self.term(&offer.result),
                        ]
                    })
                };
                let rows: Vec<_> = self
                    .offers()?
                    .into_iter()
                    .enumerate()
                    .filter_map(row)
                    .collect();
                console.print(&if rows.is_empty() {
                    "no rewrite applies; state the next term with `= term`\n".to_owned()
                } else {
                    text::table(&rows)
                });
                return Ok(Status::Holds);
            }
            "apply" => {
                let offer = self.offers()?.into_iter().nth(number(0)?.wrapping_sub(1));
                let Offer { side, rule, result } = offer.ok_or(
                    "`apply` takes a number from the list that `rewrites` prints".to_owned(),
                )?;
                return Ok(self.step(side, &result, &Reason::Rule(rule), theory, console));
            }
            "unique" if rest.is_empty() || side(rest).is_some() => {
                let next = self.state().unique(side(rest)).ok_or(
                    "`unique` needs one side to be a `fix`, a `*` or a `while`".to_owned(),
                )?;
                self.advance(next);
            }
            "auto" | "unique" | "by" => {
                let by = self.state().read_reason(
                    theory,
                    source,
                    if word == "by" { end } else { end - word.len() },
                )?;
                return Ok(self.step(Side::Left, &gap.right, &by, theory, console));
            }
            _ => {
                let (term, by) = self.state().read_step(theory, source, end)?;
                return Ok(self.step(
                    side(word).unwrap_or(Side::Left),
                    &term,
                    &by,
                    theory,
                    console,
                ));
            }
        }
        self.show(console);
        Ok(Status::Holds)
    }
}
