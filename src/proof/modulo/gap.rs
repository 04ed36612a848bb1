//! One step of a chain, and the exact rewrite that it stands for.

use super::patterns::sides;
use super::sites::{Site, sites};
use super::tidy::{BOOKKEEPING, Tidier, is_bookkeeping};
use crate::base::budget::within;
use crate::kernel::Axiom;
use crate::proof::algebra::{Form, Normaliser, equate};
use crate::proof::frame::{Frame, surrounded};
use crate::proof::matching::Matcher;
use crate::proof::rewrite;
use crate::proof::trace::Proof;
use crate::term::{Equation, Node, Symbols, Term};

/// The work in each round for matching one side of a rule with one side of a step. A short round comes first, since it
/// is often only one of those four pairs that has exponentially many matches.
const ROUNDS: [u64; 2] = [100_000, 10_000_000];

/// The proof of `goal`, whose sides differ only in bookkeeping.
pub fn bookkeeping(goal: &Equation) -> Option<Proof> {
    equate(&mut Normaliser::new(Form::Tidy), goal)
}

/// One direction of a rule.
struct Direction<'a> {
    /// The side of the rule that is matched.
    pattern: Term,
    /// What is fixed before matching starts.
    matcher: Matcher,
    /// What the rule makes of the instance of `pattern`.
    result: &'a dyn Fn(&Matcher, &Term) -> Option<Term>,
}

/// A step whose rule is not known yet.
///
/// Where the sides differ is worked out once, and then any number of rules can be tried. Each method `by_…` gives the
/// *exact step* for one kind of rule: an equation that one exact rewrite proves, and whose sides differ from those of
/// this step only in bookkeeping. A match counts only if the rule's result tidies to the other side of its site.
pub struct Gap<'a> {
    step: Equation,
    tidier: &'a mut Tidier,
    /// The sites for a rewrite of the left side to the right, and those for a rewrite of the right side to the left.
    sites: [Vec<Site>; 2],
}

impl<'a> Gap<'a> {
    /// Finds where the sides of `step` differ.
    pub fn new(step: &Equation, tidier: &'a mut Tidier) -> Self {
        let [left, right] = step.sides().map(|side| tidier.tidy(side));
        let tidy = Equation { left, right };
        let mut all = [Vec::new(), Vec::new()];
        if tidy.left != tidy.right {
            all = [sites(&tidy, tidier), sites(&tidy.flipped(), tidier)];
        }
        Self {
            step: step.clone(),
            tidier,
            sites: all,
        }
    }

    /// The step as it was given.
    pub fn step(&self) -> &Equation {
        &self.step
    }

    /// The bookkeeping before and after `exact`, which stands for this step.
    pub fn around(&self, exact: &Equation) -> Option<[Proof; 2]> {
        let before = bookkeeping(&Equation::new(&self.step.left, &exact.left))?;
        let after = bookkeeping(&Equation::new(&exact.right, &self.step.right))?;
        Some([before, after])
    }

    /// Whether the sides differ only in bookkeeping.
    pub fn is_bookkeeping(&self) -> bool {
        self.sites[0].is_empty()
    }

    /// Whether the sides differ only in bookkeeping, and that bookkeeping cannot be done without `axiom`.
    pub fn needs(&self, axiom: Axiom) -> bool {
        let mut tidier = Tidier::without(axiom);
        self.is_bookkeeping()
            && is_bookkeeping(axiom)
            && tidier.tidy(&self.step.left) != tidier.tidy(&self.step.right)
    }

    /// The axiom to name a step of bookkeeping after.
    pub fn needed(&self) -> Option<Axiom> {
        BOOKKEEPING.into_iter().find(|&axiom| self.needs(axiom))
    }

    /// The exact step for one rewrite by `axiom`, in either direction.
    pub fn by_axiom(&mut self, axiom: Axiom) -> Option<Equation> {
        let (left, right) = sides(axiom);
        let forwards = |_: &Matcher, redex: &Term| axiom.apply(redex).ok();
        let backwards = |_: &Matcher, redex: &Term| {
            rewrite::undo(axiom, redex).filter(|term| axiom.apply(term).as_ref() == Ok(redex))
        };
        let mut directions = vec![Direction {
            pattern: left,
            matcher: Matcher::default(),
            result: &forwards,
        }];
        if let Some(pattern) = right {
            directions.push(Direction {
                pattern,
                matcher: Matcher::default(),
                result: &backwards,
            });
        }
        self.find(&directions)
    }

    /// The exact step for one rewrite by an instance of `rule`, or by `rule` as it stands if it is `fixed`.
    pub fn by_equation(&mut self, rule: &Equation, fixed: bool) -> Option<Equation> {
        let instance = |side: &Term, matcher: &Matcher| {
            let substitution = matcher.clone().finish();
            let is_determined = fixed || substitution.covers(&Symbols::of([side]));
            is_determined.then(|| substitution.apply(side))?
        };
        let forwards = |matcher: &Matcher, _: &Term| instance(&rule.right, matcher);
        let backwards = |matcher: &Matcher, _: &Term| instance(&rule.left, matcher);
        let matcher = if fixed {
            Matcher::fixed()
        } else {
            Matcher::default()
        };
        let mut directions = vec![
            Direction {
                pattern: rule.left.clone(),
                matcher: matcher.clone(),
                result: &forwards,
            },
            Direction {
                pattern: rule.right.clone(),
                matcher,
                result: &backwards,
            },
        ];
        // A lone `expr` fits anywhere, and the other side finds whatever it would.
        directions.retain(|way| fixed || !matches!(way.pattern.node(), Node::Expr { .. }));
        self.find(&directions)
    }

    /// The exact step that replaces a condition by one that is equal in Boolean algebra.
    pub fn by_boolean(&self) -> Option<Equation> {
        let site = self.sites[0].first()?;
        let (Node::Test(c), Node::Test(d)) = (site.parts.left.node(), site.parts.right.node())
        else {
            return None;
        };
        (c.meaning() == d.meaning()).then(|| exact(&site.frames, &site.parts))?
    }

    /// The exact step for each run `e` of factors that `never` could turn into `e;c`, the longest run first.
    pub fn by_never(&self) -> Vec<Equation> {
        let forwards = self.sites[0].iter().flat_map(Site::postconditions);
        let backwards = self.sites[1].iter().flat_map(Site::postconditions);
        forwards
            .chain(backwards.map(|step| step.flipped()))
            .collect()
    }

    /// The exact step for the first of `directions` that fits either side of the step.
    fn find(&mut self, directions: &[Direction]) -> Option<Equation> {
        let mut open = Vec::from_iter(directions.iter().flat_map(|way| [(way, 0), (way, 1)]));
        for work in ROUNDS {
            for (direction, side) in std::mem::take(&mut open) {
                match within(work, || self.at_some_site(direction, side)) {
                    Some(Some(step)) if side == 0 => return Some(step),
                    Some(Some(step)) => return Some(step.flipped()),
                    Some(None) => {}
                    None => open.push((direction, side)),
                }
            }
        }
        None
    }

    /// The exact step for the first match of `direction` that turns this `side` of the step into the other.
    fn at_some_site(&mut self, direction: &Direction, side: usize) -> Option<Equation> {
        let pattern = self.tidier.tidy(&direction.pattern);
        let mut step = None;
        for site in &self.sites[side] {
            let mut is_right = |matcher: Matcher, frames: &[Frame]| {
                step = rewritten(direction, &matcher, frames)
                    .filter(|step| {
                        step.sides()
                            .map(|side| self.tidier.tidy(side))
                            .iter()
                            .eq(site.parts.sides())
                    })
                    .and_then(|step| exact(&site.frames, &step));
                step.is_some()
            };
            if site.redexes(&pattern, &direction.matcher, &mut is_right) {
                break;
            }
        }
        step
    }
}

/// The rewrite that a match stands for, within `frames`.
fn rewritten(direction: &Direction, matcher: &Matcher, frames: &[Frame]) -> Option<Equation> {
    let left = matcher.clone().finish().apply(&direction.pattern)?;
    if !left.is_closed() || !left.is_well_formed() {
        return None;
    }
    let right = (direction.result)(matcher, &left)?;
    exact(frames, &Equation { left, right })
}

/// Both sides of `step` within `frames`, if they are well-formed there.
fn exact(frames: &[Frame], step: &Equation) -> Option<Equation> {
    let left = surrounded(frames, &step.left)?;
    let right = surrounded(frames, &step.right)?;
    Some(Equation { left, right })
}
