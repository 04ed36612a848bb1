//! The search for a counterexample at the least depth.
//!
//! It finds a sample on which the sides differ, lowers it until the sides are seen to agree one level higher,
//! and shrinks it to a few words. Each `expr` first gets a generic instance, and then the simplest that will do.
//!
//! The sides of `a +[1/2] b = (a & b) +[1/2] fail` have the generating functions `(x + y)/2` and `(x*y + 1)/2`, where x
//! and y mark the words `a` and `b`. A random sample of height 1 tells them apart, and none of height 0 does. They
//! agree if either mark is 1, so the witness keeps both words: the probability that each is output once is 0 on the
//! left and 1/2 on the right.

use crate::base::budget::{announce, within};
use crate::base::{Name, Set};
use crate::proof::bulk;
use crate::search::evidence::{Evidence, generic_instance};
use crate::search::invariant;
use crate::search::means::Means;
use crate::semantics::{self, Counterexample, Id, Instance, Probe, Sample};
use crate::term::{Equation, Features, Node, Symbols, Term};
use crate::weight::{Field, Param, Point, Polynomial, Primes, Probability, Weight, coincidence};

/// The work for a first look.
const QUICK: u64 = 2_000_000;
/// The work for each stage of turning a sample into a witness.
const THOROUGH: u64 = 100_000_000;
/// The work for showing that no smaller depth will do.
const CONFIRM: u64 = 20_000_000;
/// How many values of the parameters are tried for a witness.
const POINTS: u64 = 200;
/// In how many orders the words of a witness are dropped, to find the fewest.
const SHRINKINGS: u64 = 6;

/// How hard to look, and with how much work.
#[derive(Clone, Copy)]
pub enum Effort {
    /// Only random samples are tried.
    Quick(u64),
    /// Random samples to the depth bound, and samples steered down rare paths.
    Thorough(u64),
}

impl Effort {
    /// The work for a quick look at `goal`: a few milliseconds, and more for a large goal.
    pub fn quick_work(goal: &Equation) -> u64 {
        QUICK + 200 * bulk(goal).min(100_000)
    }
}

/// What a search that found no counterexample did.
#[derive(Clone, Copy, Debug, Default)]
pub struct Missed {
    /// The greatest depth that was tried in full.
    pub depth: Option<u32>,
    /// Whether more work might have found one.
    pub out_of_work: bool,
}

impl Missed {
    fn out_of_work(depth: Option<u32>) -> Self {
        Self {
            depth,
            out_of_work: true,
        }
    }

    fn finished(depth: Option<u32>) -> Self {
        Self {
            depth,
            out_of_work: false,
        }
    }
}

/// A counterexample no deeper than `most`.
/// Instances of `expr`s use no action whose name is in `taken`.
pub fn refute(
    goal: &Equation,
    most: Option<u32>,
    effort: Effort,
    taken: &Set<Name>,
) -> Result<Counterexample, Missed> {
    announce("looking for a counterexample");
    Primes::of(goal).attempt(|| refute_once(goal, most, effort, taken))
}

fn refute_once(
    goal: &Equation,
    most: Option<u32>,
    effort: Effort,
    taken: &Set<Name>,
) -> Result<Counterexample, Missed> {
    let exprs = exprs_with_actions(goal, taken);
    let (mut generic, mut plain) = (Instance::default(), Instance::default());
    for (number, (expr, actions)) in exprs.iter().enumerate() {
        let value = generic_instance(expr, number, actions.clone());
        generic.exprs.insert(expr.clone(), value);
        plain.exprs.insert(expr.clone(), actions[0].clone());
    }
    let mut found = match Found::new(goal, generic, most, effort) {
        Ok(found) => found,
        Err(missed) if exprs.is_empty() => return Err(missed),
        // Plain actions are cheaper, and may reach further. Only a generic instance shows the least depth.
        Err(missed) => {
            let mut found = Found::new(goal, plain, most, effort).map_err(|_| missed)?;
            found.least = false;
            found
        }
    };
    for (expr, actions) in &exprs {
        found = found.with_simplest(goal, expr, actions, effort);
    }
    let witness = found.search.witness(goal, found.instance, found.sample);
    let mut counterexample = witness.ok_or(Missed::out_of_work(None))?;
    counterexample.least = found.least || counterexample.depth() == 0;
    Ok(counterexample)
}

/// Each `expr` of `goal`, with two actions that occur nowhere else.
fn exprs_with_actions(goal: &Equation, taken: &Set<Name>) -> Vec<(Term, [Term; 2])> {
    if !goal.has(Features::EXPR) {
        return Vec::new();
    }
    let symbols = Symbols::of(goal.sides());
    let used = symbols.names();
    let letters = ('a'..='z').map(String::from);
    let numbered = (1..).flat_map(|round| ('a'..='z').map(move |c| format!("{c}{round}")));
    let names = letters.chain(numbered).map(|text| Name::new(&text));
    let mut fresh = names.filter(|name| !used.contains(name) && !taken.contains(name));
    let mut action = || Term::new(fresh.next().map_or(Node::Fail, Node::Action));
    let exprs = symbols.exprs.into_iter();
    exprs.map(|expr| (expr, [action(), action()])).collect()
}

/// An instance of the goal, and a sample on which its sides differ.
struct Found {
    instance: Instance,
    search: Refuter,
    sample: Sample,
    /// Whether it is confirmed that no lower sample shows a difference.
    least: bool,
}

impl Found {
    fn new(
        goal: &Equation,
        instance: Instance,
        most: Option<u32>,
        effort: Effort,
    ) -> Result<Self, Missed> {
        let mut search = Refuter::new(instance.of(goal).ok_or(Missed::finished(None))?);
        let sample = search.find(most, effort)?;
        let (sample, least) = search.lower(sample);
        Ok(Self {
            instance,
            search,
            sample,
            least,
        })
    }

    /// This finding with the first small instance of `expr` on which the sides differ no deeper, if there is one.
    fn with_simplest(
        self,
        goal: &Equation,
        expr: &Term,
        actions: &[Term; 2],
        effort: Effort,
    ) -> Self {
        let depth = self.search.evidence.pool.height(self.sample);
        for small in small_instances(actions) {
            if small.is_nullable() && !expr.is_nullable() {
                continue;
            }
            let mut instance = self.instance.clone();
            instance.exprs.insert(expr.clone(), small);
            if let Ok(mut simpler) = Self::new(goal, instance, depth, effort) {
                // That a special instance agrees above this depth says nothing of the others.
                simpler.least &= self.least;
                return simpler;
            }
        }
        self
    }
}

/// The instances that are tried for an `expr` which has these two actions, the simplest first.
fn small_instances([a, b]: &[Term; 2]) -> Vec<Term> {
    let (skip, fail) = (Term::skip(), Term::fail());
    let mut instances = vec![fail.clone(), skip.clone(), a.clone()];
    instances.extend([skip.amp(&skip), a.amp(a), a.amp(b), skip.amp(a)]);
    if let Some(half) = Weight::from(2).inverse()
        && let Ok(half) = Probability::new(half)
    {
        let coins = [(a, b), (&skip, &fail), (a, &fail)];
        instances.extend(coins.map(|(e, f)| e.choice(&half, f)));
    }
    instances
}

/// The search on one equation with no `expr`.
struct Refuter {
    goal: Equation,
    evidence: Evidence,
    /// The left side less the right, in the states of the pool. [`Self::prepare`] sets it.
    difference: Polynomial<Id, Weight>,
}

impl Refuter {
    fn new(goal: Equation) -> Self {
        Self {
            evidence: Evidence::new(&goal),
            difference: Polynomial::zero(),
            goal,
        }
    }

    /// The first of `tries` random samples of this `height` on which the sides differ.
    fn at(&mut self, height: u32, tries: usize) -> Option<Sample> {
        (0..tries)
            .map(|number| Sample::random(height, number))
            .find(|&sample| self.evidence.pool.refutes(&self.difference, sample))
    }

    /// A sample on which the sides differ. It tries random samples of doubling heights, then the means if those ran out
    /// of work, and last, if it is to be thorough, the search for an invariant.
    fn find(&mut self, most: Option<u32>, effort: Effort) -> Result<Sample, Missed> {
        let mut tried = None;
        let work = match effort {
            // Random samples seldom pass the tests, so the work is better spent on steering them.
            Effort::Thorough(_) if self.goal.has(Features::TEST) => QUICK,
            Effort::Quick(work) | Effort::Thorough(work) => work,
        };
        let mut scan = || {
            let bound = self.prepare(most);
            let heights = std::iter::successors(Some(0), |&height| {
                (height < bound).then(|| bound.min(2 * height + 1))
            });
            for height in heights {
                if let Some(sample) = self.at(height, 4) {
                    return Some(sample);
                }
                tried = Some(height);
            }
            None
        };
        let scanned = within(work, &mut scan);
        if let Some(Some(sample)) = scanned {
            return Ok(self.bisect(sample, tried.map_or(0, |height| height + 1)));
        }
        self.evidence.pool.forget();
        // Means alone are much cheaper to follow, so they reach further.
        if scanned.is_none() && !self.goal.has(Features::TEST) {
            let by_means = within(work.max(5 * QUICK), || self.by_means(most));
            if let Some(Some(sample)) = by_means {
                return Ok(sample);
            }
        }
        let Effort::Thorough(work) = effort else {
            return Err(Missed {
                depth: tried,
                out_of_work: scanned.is_none(),
            });
        };
        match within(work, || self.decide(most)) {
            Some(Some(sample)) => Ok(sample),
            Some(None) => Err(Missed::finished(most.or(tried))),
            None => Err(Missed::out_of_work(tried)),
        }
    }

    /// Adds both sides to the pool, and gives the greatest depth that is worth trying.
    fn prepare(&mut self, most: Option<u32>) -> u32 {
        let [left, right] = self
            .goal
            .sides()
            .map(|side| Polynomial::variable(self.evidence.id(side)));
        self.difference = left.minus(&right);
        // Two expressions with N states that agree to depth N-1 are equal.
        (self.evidence.pool.automaton().targets() as u32 + 1).min(most.unwrap_or(u32::MAX))
    }

    /// A sample along a shortest word whose mean differs between the sides.
    fn by_means(&mut self, most: Option<u32>) -> Option<Sample> {
        let (bound, pool) = (self.prepare(most), &mut self.evidence.pool);
        let roots = self.goal.sides().map(|side| pool.add(side));
        let probe = Means::of_pool(pool, roots).differing_word(0..=bound as usize)?;
        Some(pool.along(&probe.words[0]))
    }

    /// A sample no higher than `depth` on which the sides differ, from the search for an invariant; `None` if they
    /// agree to that depth.
    fn decide(&mut self, depth: Option<u32>) -> Option<Sample> {
        self.prepare(depth);
        invariant::difference(&self.goal, depth, &mut self.evidence)
    }

    /// The lowest random sample that shows a difference, of a height from `low` to that of `sample`.
    fn bisect(&mut self, mut sample: Sample, mut low: u32) -> Sample {
        while let Some(high) = self.evidence.pool.height(sample)
            && high > low
        {
            let middle = low.midpoint(high - 1);
            match self.at(middle, 4) {
                Some(lower) => sample = lower,
                None => low = middle + 1,
            }
        }
        sample
    }

    /// A sample as low as can be found, and whether it is certain that none is lower.
    fn lower(&mut self, mut sample: Sample) -> (Sample, bool) {
        announce("confirming the least depth");
        while let Some(high @ 1..) = self.evidence.pool.height(sample) {
            let height = high - 1;
            match self.exhaust(height) {
                Some(None) => break,
                Some(Some(lower)) => sample = lower,
                None => match within(CONFIRM, || self.at(height, 40)).flatten() {
                    Some(lower) => sample = self.bisect(lower, 0),
                    None => return (sample, false),
                },
            }
        }
        (sample, true)
    }

    /// A difference no deeper than `height`, or `Some(None)` if there is none; `None` if that is too hard to tell.
    fn exhaust(&mut self, height: u32) -> Option<Option<Sample>> {
        if !self.goal.has(Features::TEST) {
            let tree = Sample::Tree { height, seed: 0 };
            let pool = &mut self.evidence.pool;
            if let Some(differs) = within(QUICK, || pool.refutes(&self.difference, tree)) {
                return Some(differs.then_some(tree));
            }
        }
        within(CONFIRM, || self.decide(Some(height)))
    }

    /// The counterexample that `sample` shows, with values for the parameters and with few words.
    fn witness(
        &mut self,
        goal: &Equation,
        mut instance: Instance,
        sample: Sample,
    ) -> Option<Counterexample> {
        announce("computing the witness");
        instance.params = self.telling_point(goal, sample)?;
        let probe = self.fewest_words(sample)?;
        Counterexample::new(goal, instance, probe)
    }

    /// Gives the parameters simple values at which `sample` still shows the difference.
    fn telling_point(&mut self, goal: &Equation, sample: Sample) -> Option<Point> {
        let sides = goal.sides().into_iter();
        let params = Symbols::of(sides.filter(|side| side.has(Features::PARAM))).params;
        let pool = &mut self.evidence.pool;
        for attempt in 0..POINTS {
            let point = Param::inner_point(&params, attempt);
            pool.set_point(point.clone());
            if within(THOROUGH, || pool.refutes(&self.difference, sample))? {
                return Some(point);
            }
        }
        // The sample was steered to a difference that the prime hides.
        coincidence()
    }

    /// A few words that show a difference at the height of `sample`: one word if its mean differs, and else what is
    /// left when the sample is shrunk.
    fn fewest_words(&mut self, sample: Sample) -> Option<Probe> {
        let pool = &mut self.evidence.pool;
        let roots = self.goal.sides().map(|side| pool.add(side));
        let length = pool.height(sample)? as usize;
        let by_mean = || Means::of_pool(pool, roots).differing_word(length..=length);
        if let Some(Some(probe)) = within(THOROUGH, by_mean) {
            return Some(probe);
        }
        let mut shrink = |work, seed| {
            within(work, || {
                semantics::shrink(pool, &self.difference, sample, seed)
            })
        };
        let mut probe = shrink(THOROUGH, 0)?;
        for seed in 1..SHRINKINGS {
            if probe.words.len() > 1
                && let Some(other) = shrink(QUICK, seed)
                && other.words.len() < probe.words.len()
            {
                probe = other;
            }
        }
        Some(probe)
    }
}
