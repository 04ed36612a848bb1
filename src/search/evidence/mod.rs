//! Guesses linear relations among products of states, from their values on samples.
//!
//! A sample gives each state a number modulo a prime: the value of its generating function. So each product of states
//! has a vector of values, with an entry for each sample, and a true relation is a linear dependence among those
//! vectors. The converse is only likely, so whatever is guessed here is checked afterwards.
//!
//! Say that the state u equals `s +[1/3] t`. Then `u = s/3 + 2t/3` on every sample. [`Evidence::circuits`] finds that
//! dependence modulo the prime, and [`Evidence::lift`] recovers the fractions 1/3 and 2/3.

mod exits;

use std::collections::BTreeSet;

use self::exits::Exits;
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};
use crate::kernel::{Combination, State, States};
use crate::semantics::{self, Expansion, Id, Pool, Probe, Sample};
use crate::term::{Equation, Features, Node, Substitution, Symbols, Term, subterms};
use crate::weight::{Field, Monomial, Polynomial, Primes, Probability, Rational, Residue, Weight};

/// How many random samples are used to tell two terms apart. They meet most cases of three or four tests.
const SIFTING_SAMPLES: usize = 32;
/// The most random samples that are drawn beyond one for each monomial.
const MOST_SPARE: usize = 96;
/// The length of the words that a fingerprint sees.
const FINGERPRINT_HEIGHT: u32 = 4;
/// Moments are tried up to this power of two.
const MOMENT_DOUBLINGS: u32 = 8;

/// A minimal set of monomials that is dependent on the samples, with the coefficients that show it.
/// The last has the coefficient 1.
pub type Circuit = Vec<(Monomial<State>, Residue)>;

/// Whether an `expr` stands left of a `;`. Anywhere else it behaves like a fresh action.
pub fn has_leading_expr(goal: &Equation) -> bool {
    let leads =
        |term: &&Term| matches!(term.node(), Node::Seq(first, _) if first.has(Features::EXPR));
    goal.has(Features::EXPR) && subterms(goal.sides()).iter().any(leads)
}

/// An expression with no special property, in two actions of its own, to stand for `expr`.
pub fn generic_instance(expr: &Term, number: usize, [a, b]: [Term; 2]) -> Term {
    let mut branches = vec![a.clone(), a.amp(&a).amp(&b), b, Term::fail()];
    if expr.is_nullable() {
        let skips = Term::all(std::iter::repeat_n(Term::skip(), 2 + number % 5));
        branches.extend([Term::skip(), skips, Term::skip().amp(&a)]);
    }
    let weighted = |(index, branch): (usize, Term)| {
        let share = Rational::new(1, (index * index + number + 2) as i64)?;
        Some((branch, Probability::new(share.into()).ok()?))
    };
    Term::mixture(branches.into_iter().enumerate().filter_map(weighted))
}

/// Samples, and the values of terms on them.
pub struct Evidence {
    /// The automaton of the terms so far, and their values on samples.
    pub pool: Pool,
    primes: Primes,
    /// A generic instance for each `expr`, if one stands left of a `;`, where a sample could not run it.
    instance: Substitution,
    /// The state of the pool for each term that has been added.
    ids: Map<Term, Id>,
    /// Samples that were made to show a guess wrong.
    steered: Vec<Sample>,
    exits: Exits,
    /// How many more random samples are drawn than there are monomials to tell apart.
    spare: usize,
    /// The height of the random samples.
    pub height: u32,
}

impl Evidence {
    /// Evidence with no sample yet, for terms made of the names in `goal`.
    pub fn new(goal: &Equation) -> Self {
        let mut instance = Substitution::default();
        if has_leading_expr(goal) {
            let action = |number: usize, side| {
                Term::new(Node::Action(Name::new(&format!("?{side}{number}"))))
            };
            for (number, expr) in Symbols::of(goal.sides()).exprs.into_iter().enumerate() {
                instance.terms.insert(
                    expr.clone(),
                    generic_instance(&expr, number, ['a', 'b'].map(|side| action(number, side))),
                );
            }
        }
        Self {
            pool: Pool::default(),
            primes: Primes::of(goal),
            instance,
            ids: Map::default(),
            steered: Vec::new(),
            exits: Exits::default(),
            spare: 3,
            height: 6,
        }
    }

    /// Runs `job` modulo a prime drawn from the goal, and again with another after a coincidence. Every use of
    /// the values of states belongs inside such a job.
    pub fn attempt<T>(&mut self, mut job: impl FnMut(&mut Self) -> T) -> T {
        let height = self.height;
        self.primes.attempt(|| {
            self.height = height;
            job(self)
        })
    }

    /// The state of the pool for `term`.
    pub fn id(&mut self, term: &Term) -> Id {
        if let Some(&id) = self.ids.get(term) {
            return id;
        }
        let id = self
            .pool
            .add(&self.instance.apply(term).unwrap_or_else(|| term.clone()));
        self.ids.insert(term.clone(), id);
        id
    }

    /// Two numbers that equal terms share, and that different terms seldom do.
    pub fn fingerprint(&mut self, term: &Term) -> [Residue; 2] {
        let id = self.id(term);
        let samples = [0, 1].map(|number| Sample::random(FINGERPRINT_HEIGHT, number));
        self.attempt(|this| samples.map(|sample| this.pool.value(id, sample)))
    }

    /// A longer fingerprint, for terms with tests, which most samples do not get past.
    pub fn signature(&mut self, term: &Term) -> Vec<Residue> {
        let id = self.id(term);
        let samples = (0..2 * SIFTING_SAMPLES).map(|number| Sample::random(self.height, number));
        let samples: Vec<_> = samples.collect();
        self.attempt(|this| {
            samples
                .iter()
                .map(|&sample| this.pool.value(id, sample))
                .collect()
        })
    }

    /// Whether a few random samples show that `equation` is false.
    pub fn tells_apart(&mut self, equation: &Equation) -> bool {
        let [left, right] = equation.sides().map(|side| self.id(side));
        let samples = (0..SIFTING_SAMPLES).map(|number| Sample::random(self.height, number));
        let samples: Vec<_> = samples.collect();
        self.attempt(|Self { pool, .. }| {
            let differs = |&sample: &Sample| pool.value(left, sample) != pool.value(right, sample);
            left != right && samples.iter().any(differs)
        })
    }

    fn monomial(&mut self, states: &States, monomial: &Monomial<State>) -> Monomial<Id> {
        monomial
            .factors()
            .iter()
            .map(|&(state, n)| (self.id(&states.terms()[state]), n))
            .collect()
    }

    /// The value of a product of states.
    pub fn value(
        &mut self,
        states: &States,
        monomial: &Monomial<State>,
        sample: Sample,
    ) -> Residue {
        let monomial = self.monomial(states, monomial);
        self.pool.product(&monomial, sample)
    }

    /// Keeps a sample for all later guesses.
    pub fn keep(&mut self, sample: Sample) {
        self.steered.push(sample);
    }

    /// How many samples have been kept.
    pub fn kept(&self) -> usize {
        self.steered.len()
    }

    /// Prepares samples that lead each of `states` to an output, if `goal` has tests. Later calls must ask only about
    /// products of these states.
    pub fn aim_at(&mut self, goal: &Equation, states: &mut States) {
        self.exits = if goal.has(Features::TEST) {
            Exits::new(states)
        } else {
            Exits::default()
        };
    }

    /// Enough samples to tell `monomials` apart, none seeing words longer than `depth`.
    pub fn samples<'a>(
        &mut self,
        monomials: impl ExactSizeIterator<Item = &'a Monomial<State>>,
        depth: Option<u32>,
    ) -> Vec<Sample> {
        spend(self.steered.len() as u64);
        let depth = depth.unwrap_or(u32::MAX);
        let random = 0..monomials.len() + self.spare;
        let mut samples = vec![Sample::Ones];
        samples.extend(random.map(|number| Sample::random(self.height.min(depth), number)));
        let factors = monomials.flat_map(Monomial::factors);
        let states: BTreeSet<_> = factors.map(|factor| factor.0).collect();
        for state in states {
            samples.extend(self.exits.samples(state, &mut self.pool));
        }
        samples.extend(&self.steered);
        samples.retain(|&sample| self.pool.height(sample) <= Some(depth));
        samples
    }

    /// For each monomial that depends on those before it, the circuit that shows how.
    pub fn circuits(
        &mut self,
        states: &States,
        monomials: &[Monomial<State>],
        depth: Option<u32>,
    ) -> Vec<Circuit> {
        let samples = self.samples(monomials.iter(), depth);
        let (mut echelon, mut circuits) = (Echelon::default(), Vec::new());
        for monomial in monomials {
            let in_pool = self.monomial(states, monomial);
            let values = samples
                .iter()
                .map(|&sample| self.pool.product(&in_pool, sample))
                .collect();
            if let Some(coefficients) = echelon.insert(values) {
                let terms = monomials.iter().cloned().zip(coefficients);
                circuits.push(terms.filter(|term| !term.1.is_zero()).collect());
            }
        }
        circuits
    }

    /// The circuit with exact coefficients; `None` if it was a coincidence of the samples.
    pub fn lift(
        &mut self,
        states: &States,
        circuit: &Circuit,
        depth: Option<u32>,
    ) -> Option<Combination> {
        let short = |(monomial, residue): &(Monomial<State>, Residue)| {
            Some((monomial.clone(), residue.reconstruct()?.into()))
        };
        if let Some(relation) = circuit.iter().map(short).collect() {
            return Some(relation);
        }
        self.solve_exactly(states, circuit, depth)
    }

    /// Finds long or symbolic coefficients. Each guess that a sample refutes gives a small witness, whose exact
    /// moments are one more linear condition on the next guess.
    fn solve_exactly(
        &mut self,
        states: &States,
        circuit: &Circuit,
        depth: Option<u32>,
    ) -> Option<Combination> {
        let in_states = || circuit.iter().map(|term| &term.0);
        let in_pool: Vec<_> = in_states().map(|m| self.monomial(states, m)).collect();
        let mut columns = vec![vec![Weight::one()]; circuit.len()];
        for _ in 0..circuit.len() {
            let mut echelon = Echelon::default();
            let dependent = |column: &Vec<Weight>| echelon.insert(column.clone());
            let Some(coefficients) = columns.iter().find_map(dependent) else {
                break;
            };
            let guess = Polynomial::from_iter(in_pool.iter().cloned().zip(coefficients.clone()));
            let mut samples = self.samples(in_states(), depth).into_iter();
            let Some(sample) = samples.find(|&sample| self.pool.refutes(&guess, sample)) else {
                return Some(in_states().cloned().zip(coefficients).collect());
            };
            let probe = semantics::shrink(&mut self.pool, &guess, sample, 0);
            let row = self.telling_moments(&probe, &in_pool, &coefficients);
            for (column, entry) in columns.iter_mut().zip(row) {
                column.push(entry);
            }
        }
        // Too few samples reached the path on which these differ.
        self.spare = MOST_SPARE.min(2 * self.spare);
        None
    }

    /// One moment of each monomial on the words of `probe`, whose combination by `coefficients` is not 0.
    fn telling_moments(
        &self,
        probe: &Probe,
        monomials: &[Monomial<Id>],
        coefficients: &[Weight],
    ) -> Vec<Weight> {
        for log in 0..MOMENT_DOUBLINGS {
            let mut expander = probe.expand(self.pool.automaton(), Expansion::Moments(1 << log));
            let all: Vec<_> = monomials.iter().map(|m| expander.product(m)).collect();
            let mut total = Polynomial::zero();
            for (series, coefficient) in all.iter().zip(coefficients) {
                total = total.plus(&series.scaled(coefficient));
            }
            if let Some((moment, _)) = total.terms().last() {
                return all.iter().map(|s| s.coefficient(moment)).collect();
            }
        }
        stop(Stop::TooLarge(
            "the coefficients of an invariant are too long",
        ))
    }
}

/// Gaussian elimination, one vector at a time.
struct Echelon<F> {
    /// For each independent vector: its pivot, the reduced vector, which is 1 there, and that as a combination of the
    /// vectors that were inserted.
    rows: Vec<(usize, Vec<F>, Vec<F>)>,
    inserted: usize,
}

impl<F> Default for Echelon<F> {
    fn default() -> Self {
        Self {
            rows: Vec::new(),
            inserted: 0,
        }
    }
}

impl<F: Field> Echelon<F> {
    /// If `vector` depends on the earlier ones, coefficients for them and for it, whose combination is 0.
    fn insert(&mut self, mut vector: Vec<F>) -> Option<Vec<F>> {
        let mut combination = vec![F::zero(); self.inserted];
        combination.push(F::one());
        self.inserted += 1;
        for (pivot, row, origin) in &self.rows {
            let factor = vector[*pivot].negated();
            if !factor.is_zero() {
                spend((row.len() + origin.len()) as u64 / 2);
                factor.add_multiple(row, &mut vector);
                factor.add_multiple(origin, &mut combination);
            }
        }
        let Some(pivot) = vector.iter().position(|entry| !entry.is_zero()) else {
            return Some(combination);
        };
        let scale = vector[pivot].inverse()?;
        for entry in vector.iter_mut().chain(&mut combination) {
            *entry = entry.times(&scale);
        }
        self.rows.push((pivot, vector, combination));
        None
    }
}
