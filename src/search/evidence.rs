//! Guesses linear relations among products of states, from their values on samples.

use std::collections::BTreeSet;

use super::exits::Exits;
use crate::base::budget::{Stop, spend, stop};
use crate::base::{Map, Name};
use crate::kernel::{Combination, State, States};
use crate::semantics::{self, Expansion, Id, Pool, Sample};
use crate::term::{Equation, Features, Node, Substitution, Symbols, Term, subterms};
use crate::weight::{Field, Monomial, Polynomial, Probability, Residue, Weight};

const MOST_SPARE: usize = 96;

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
    let skips = Term::all(std::iter::repeat_n(Term::skip(), 2 + number % 5));
    let idle = [Term::skip(), skips, Term::skip().amp(&a)]
        .into_iter()
        .filter(|_| expr.is_nullable());
    let branches = [a.clone(), a.amp(&a).amp(&b), b, Term::fail()]
        .into_iter()
        .chain(idle);
    let share =
        |index| Probability::new(Weight::one().over(&((index + number + 2) as i64).into())?).ok();
    Term::mixture(
        branches
            .enumerate()
            .filter_map(|(index, branch)| Some((branch, share(index * index)?))),
    )
}

/// Samples, and the values of terms on them.
pub struct Evidence {
    pub pool: Pool,
    instance: Substitution,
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
    /// For terms made of the names in `goal`.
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
            instance,
            ids: Map::default(),
            steered: Vec::new(),
            exits: Exits::default(),
            spare: 3,
            height: 6,
        }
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
        [0, 1].map(|number| self.pool.value(id, Sample::random(4, number)))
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

    /// From now on, the monomials that are asked about are in these states.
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
        let random = Vec::from_iter(
            (0..monomials.len() + self.spare)
                .map(|number| Sample::random(self.height.min(depth), number)),
        );
        let states: BTreeSet<_> = monomials
            .flat_map(Monomial::factors)
            .map(|factor| factor.0)
            .collect();
        let mut aimed: Vec<_> = states
            .into_iter()
            .flat_map(|state| self.exits.samples(state, &mut self.pool))
            .collect();
        aimed.extend(&self.steered);
        aimed.retain(|&sample| self.pool.height(sample) <= Some(depth));
        [Sample::Ones]
            .into_iter()
            .chain(random)
            .chain(aimed)
            .collect()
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
                circuits.push(
                    monomials
                        .iter()
                        .cloned()
                        .zip(coefficients)
                        .filter(|term| !term.1.is_zero())
                        .collect(),
                );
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
        // Long or symbolic coefficients: solve for them exactly, from the moments of a few small witnesses.
        let monomials: Vec<_> = circuit
            .iter()
            .map(|(monomial, _)| self.monomial(states, monomial))
            .collect();
        let mut columns = vec![vec![Weight::one()]; circuit.len()];
        for _ in 0..circuit.len() {
            let mut echelon = Echelon::default();
            let Some(coefficients) = columns
                .iter()
                .find_map(|column| echelon.insert(column.clone()))
            else {
                break;
            };
            let guess: Polynomial<_, _> = monomials
                .iter()
                .cloned()
                .zip(coefficients.clone())
                .collect();
            let Some(sample) = self
                .samples(circuit.iter().map(|term| &term.0), depth)
                .into_iter()
                .find(|&s| self.pool.refutes(&guess, s))
            else {
                return Some(
                    circuit
                        .iter()
                        .map(|term| term.0.clone())
                        .zip(coefficients)
                        .collect(),
                );
            };
            let probe = semantics::shrink(&mut self.pool, &guess, sample, 0);
            let row = (0..8).find_map(|log| {
                let mut expander =
                    probe.expand(self.pool.automaton(), Expansion::Moments(1 << log));
                let series: Vec<_> = monomials
                    .iter()
                    .map(|monomial| expander.product(monomial))
                    .collect();
                let total = series
                    .iter()
                    .zip(&coefficients)
                    .fold(Polynomial::zero(), |sum, (s, c)| sum.plus(&s.scaled(c)));
                let (moment, _) = total.terms().last()?;
                Some(
                    series
                        .iter()
                        .map(|series| series.coefficient(moment))
                        .collect::<Vec<_>>(),
                )
            });
            let row = row.unwrap_or_else(|| {
                stop(Stop::TooLarge(
                    "the coefficients of an invariant are too long",
                ))
            });
            columns
                .iter_mut()
                .zip(row)
                .for_each(|(column, entry)| column.push(entry));
        }
        // Too few samples reached the path on which these differ.
        self.spare = MOST_SPARE.min(2 * self.spare);
        None
    }
}

/// Gaussian elimination, one vector at a time.
struct Echelon<F> {
    /// A pivot, a vector that is 1 there, and that vector as a combination of those inserted.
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
            let factor = vector[*pivot].clone();
            if !factor.is_zero() {
                spend((row.len() + origin.len()) as u64 / 2);
                let pairs = vector
                    .iter_mut()
                    .zip(row)
                    .chain(combination.iter_mut().zip(origin));
                pairs.for_each(|(entry, other)| *entry = entry.minus(&other.times(&factor)));
            }
        }
        let Some((pivot, scale)) = vector
            .iter()
            .enumerate()
            .find_map(|(at, entry)| Some((at, entry.inverse()?)))
        else {
            return Some(combination);
        };
        vector
            .iter_mut()
            .chain(&mut combination)
            .for_each(|entry| *entry = entry.times(&scale));
        self.rows.push((pivot, vector, combination));
        None
    }
}
