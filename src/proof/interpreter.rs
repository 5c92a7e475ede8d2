//! Runs a circuit on a box, in Taylor models.
//!
//! A value is sᵛ times a model. ProductTable add v, reciprocals negate it, and sums take the least. So θ²/θ² is enclosed
//! down to s = 0.

use num_complex::Complex64;

use super::circuit::{Circuit, Gate, Summand};
use super::elimination;
use super::leaves::{Leaf, Leaves, SharedFactors};
use super::pyramid::FrequencyBox;
use super::radius::{RadiusBound, radius};
use super::taylor::{Accumulator, Bound, Taylor};

pub(super) struct Interpreter {
    circuit: Circuit,
    shared: SharedFactors,
    /// Those of the circuit's polynomials, in their order.
    leaves: Vec<Leaf>,
    dimension: usize,
}

/// The values of the nodes so far.
struct Evaluation<'a, const N: usize> {
    leaves: Leaves<'a, N>,
    values: Vec<(i32, Taylor<N>)>,
}

impl Interpreter {
    pub fn new(circuit: Circuit, dimension: usize) -> Self {
        let mut shared = SharedFactors::new();
        let leaf =
            |node: &Gate| if let Gate::Polynomial(own) = node { Some(shared.leaf(own, dimension)) } else { None };
        let leaves = circuit.nodes.iter().filter_map(leaf).collect();
        Self { circuit, shared, leaves, dimension }
    }

    /// Roughly the complex multiplications for one box.
    pub fn cost(&self) -> usize {
        self.circuit.cost() * [30, 100, 260][self.dimension - 1]
    }

    /// A bound on the spectral radius over `cell`, where the harmonics are `high` or low throughout.
    pub fn radius(&self, cell: &FrequencyBox, high: &[bool]) -> RadiusBound {
        let run = [Self::run::<5>, Self::run::<15>, Self::run::<35>][self.dimension - 1];
        run(self, cell, high).unwrap_or_else(RadiusBound::unknown)
    }

    /// Fails with the variation of a divisor that may vanish.
    fn run<const N: usize>(&self, cell: &FrequencyBox, high: &[bool]) -> Result<RadiusBound, Bound> {
        let mut run = Evaluation::<N> {
            leaves: Leaves::new(&self.shared, cell),
            values: Vec::with_capacity(self.circuit.nodes.len()),
        };
        let mut leaves = self.leaves.iter();
        for node in &self.circuit.nodes {
            let value = match node {
                Gate::Polynomial(_) => run.leaves.enclose(leaves.next().expect("each polynomial has a leaf")),
                Gate::Sum(terms) => run.sum(terms)?,
                &Gate::Conjugate(operand) => (run.values[operand].0, run.values[operand].1.conj()),
                &Gate::Reciprocal(operand) => (-run.values[operand].0, run.values[operand].1.reciprocal()?),
                &Gate::Indicator(harmonic) => (0, Taylor::constant(f64::from(high[harmonic]).into(), 0.0)),
                Gate::FurtherEntry => continue,
                Gate::Inverse(entries) => {
                    let inverse = elimination::inverse(run.matrix(entries)?)?;
                    run.values.extend(inverse.into_iter().map(|entry| (0, entry)));
                    continue;
                }
            };
            run.values.push(value);
        }
        self.circuit
            .blocks
            .iter()
            .try_fold(RadiusBound::default(), |worst, block| Ok(worst.max(radius(&run.matrix(block)?))))
    }
}

impl<const N: usize> Evaluation<'_, N> {
    /// sᵖ `model`
    fn raised(&self, model: Taylor<N>, power: i32) -> Result<Taylor<N>, Bound> {
        let factor = if power < 0 { self.leaves.radius.reciprocal()? } else { self.leaves.radius };
        Ok((0..power.abs()).fold(model, |model, _| model.times(&factor)))
    }

    fn matrix(&self, entries: &[usize]) -> Result<Vec<Taylor<N>>, Bound> {
        entries.iter().map(|&node| self.raised(self.values[node].1, self.values[node].0)).collect()
    }

    fn sum(&self, terms: &[Summand]) -> Result<(i32, Taylor<N>), Bound> {
        let order = |term: &Summand| self.values[term.left].0 + term.right.map_or(0, |right| self.values[right].0);
        let (least, mut sum) = (terms.iter().map(order).min().unwrap_or(0), Accumulator::default());
        for term in terms {
            let raised;
            let mut left = &self.values[term.left].1;
            if order(term) > least {
                raised = self.raised(*left, order(term) - least)?;
                left = &raised;
            }
            match term.right {
                Some(right) => sum.add_product(term.subtract, left, &self.values[right].1),
                None => sum.add_multiple(if term.subtract { -Complex64::ONE } else { Complex64::ONE }, 0.0, left),
            }
        }
        Ok((least, sum.total()))
    }
}
