//! Taylor models of trigonometric polynomials on a box.
//!
//! Away from θ = 0 they are sums of the models of exp(ik·θ). Near it, a polynomial with a zero of order v is sᵛ times
//! its power series from the degree v on, Σ sⁿ⁻ᵛ Σ iⁿ (Σ cₖ kᵅ) wᵅ/α! over |α| = n, so that nothing cancels.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::polynomial::{TrigPolynomial, Wave, exponents};
use super::pyramid::FrequencyBox;
use super::taylor::{Accumulator, Bound, ROUNDING, Taylor};

/// Up to this s the power series is used.
pub(super) const NEAR_ZERO: f64 = 1.0 / 32.0;
/// The degrees of a series that are kept beyond its first. It is cut off before that where the rest is this share of
/// s⁴: in a valley a symbol is only s², and its inverse meets others that are as large.
const FURTHER_DEGREES: usize = 8;
const NEGLIGIBLE: f64 = 1e-4;
/// A polynomial whose value at θ = 0 is below this share of its terms gets a series too.
const NEARLY_ZERO: f64 = 1e-3;

/// Where a model is among the shared ones, and the number that it is multiplied by, with its error.
type Multiple = (usize, Complex64, f64);

/// The products of some generators, each made from an earlier one. The first is 1.
struct ProductTable<K> {
    /// The earlier product and the generator, for all but the first.
    steps: Vec<(usize, usize)>,
    indices: BTreeMap<K, usize>,
}

/// The waves exp(ik·θ) and the monomials wᵅ that the polynomials of a circuit share.
pub(super) struct SharedFactors {
    /// Generator a is exp(iθₐ), and 3 + a its conjugate.
    waves: ProductTable<Wave>,
    monomials: ProductTable<[usize; 3]>,
}

/// A polynomial, ready to be enclosed.
pub(super) struct Leaf {
    waves: Vec<Multiple>,
    order: usize,
    /// The terms of each degree from `order` on. There are none unless it is about zero at θ = 0.
    series: Vec<Vec<Multiple>>,
    /// Σ |cₖ| |k|₁ⁿ/n! for those degrees and the next, and the greatest |k|₁.
    sizes: Vec<f64>,
    reach: f64,
}

impl<K: Ord + Default> ProductTable<K> {
    fn new() -> Self {
        Self { steps: Vec::new(), indices: BTreeMap::from([(K::default(), 0)]) }
    }

    fn insert(&mut self, key: K, step: (usize, usize)) -> usize {
        self.steps.push(step);
        self.indices.insert(key, self.steps.len());
        self.steps.len()
    }

    /// Makes sure that `models` has the one with this index.
    fn extend<const N: usize>(&self, models: &mut Vec<Option<Taylor<N>>>, generators: &[Taylor<N>], index: usize) {
        if models[index].is_none() {
            let (earlier, generator) = self.steps[index - 1];
            self.extend(models, generators, earlier);
            let generator = &generators[generator];
            models[index] = models[earlier].map(|model| if earlier == 0 { *generator } else { model.times(generator) });
        }
    }

    fn none_but_one<const N: usize>(&self) -> Vec<Option<Taylor<N>>> {
        let mut models = vec![None; self.steps.len() + 1];
        models[0] = Some(Taylor::constant(Complex64::ONE, 0.0));
        models
    }
}

impl SharedFactors {
    pub fn new() -> Self {
        Self { waves: ProductTable::new(), monomials: ProductTable::new() }
    }

    fn wave(&mut self, wave: Wave) -> usize {
        if let Some(&index) = self.waves.indices.get(&wave) {
            return index;
        }
        let (axis, mut earlier) =
            ((0..3).fold(0, |longest, a| if wave[a].abs() > wave[longest].abs() { a } else { longest }), wave);
        earlier[axis] -= wave[axis].signum();
        let earlier = self.wave(earlier);
        self.waves.insert(wave, (earlier, if wave[axis] > 0 { axis } else { 3 + axis }))
    }

    fn monomial(&mut self, alpha: [usize; 3]) -> usize {
        if let Some(&index) = self.monomials.indices.get(&alpha) {
            return index;
        }
        let (axis, mut earlier) = (alpha.iter().position(|&n| n > 0).unwrap_or(0), alpha);
        earlier[axis] -= 1;
        let earlier = self.monomial(earlier);
        self.monomials.insert(alpha, (earlier, axis))
    }

    pub fn leaf(&mut self, polynomial: &TrigPolynomial, dimension: usize) -> Leaf {
        let terms: Vec<(Wave, Complex64, f64)> =
            polynomial.terms.iter().map(|(&wave, ball)| (wave, ball.rounded().0, ball.rounded().1)).collect();
        let length = |wave: &Wave| f64::from(wave.iter().map(|k| k.abs()).sum::<i32>());
        let order = polynomial.order();
        let size: f64 = terms.iter().map(|term| term.1.l1_norm()).sum();
        let degrees = if polynomial.moment([0; 3]).size() < NEARLY_ZERO * size {
            order..order + FURTHER_DEGREES + 1
        } else {
            0..0
        };
        let mut of_degree = |degree: usize| -> Vec<Multiple> {
            let (mut multiples, mut vanishing) = (Vec::new(), 0.0);
            for alpha in exponents(degree, dimension) {
                let (moment, error) = if degree <= order + 1 {
                    polynomial.moment(alpha).rounded()
                } else {
                    rounded_moment(&terms, alpha)
                };
                let divisor: f64 = alpha.into_iter().map(factorial).product();
                let error = (error + 2.0 * f64::EPSILON * moment.l1_norm()) / divisor * (1.0 + ROUNDING);
                let factor = moment * Complex64::I.powi(degree as i32) / divisor;
                // Most moments of a symmetric stencil vanish. As |w| ≤ 1, their errors are those of a constant.
                if factor.l1_norm() <= error {
                    vanishing += 2.0 * error * (1.0 + ROUNDING);
                } else {
                    multiples.push((self.monomial(alpha), factor, error));
                }
            }
            multiples.push((0, Complex64::ZERO, vanishing));
            multiples
        };
        let series = degrees.clone().map(&mut of_degree).collect();
        let size = |degree: usize| {
            let sum: f64 = terms
                .iter()
                .map(|(wave, value, error)| (value.l1_norm() + error) * length(wave).powi(degree as i32))
                .sum();
            sum / factorial(degree)
        };
        Leaf {
            waves: terms.iter().map(|&(wave, value, error)| (self.wave(wave), value, error)).collect(),
            sizes: (degrees.start..=degrees.end).map(size).collect(),
            reach: terms.iter().fold(0.0, |reach, term| length(&term.0).max(reach)),
            order,
            series,
        }
    }
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

/// Σ cₖ kᵅ in floats, and a bound on its error.
fn rounded_moment(terms: &[(Wave, Complex64, f64)], alpha: [usize; 3]) -> (Complex64, f64) {
    let share = ROUNDING + terms.len() as f64 * f64::EPSILON;
    terms.iter().fold((Complex64::ZERO, 0.0), |(sum, total), &(wave, value, error)| {
        let power: f64 = (0..3).map(|axis| f64::from(wave[axis]).powi(alpha[axis] as i32)).product();
        (sum + value * power, total + (error + share * value.l1_norm()) * power.abs() * (1.0 + share))
    })
}

/// The shared models on one box, each made when it is first needed.
pub(super) struct Leaves<'a, const N: usize> {
    shared: &'a SharedFactors,
    pub radius: Taylor<N>,
    greatest_radius: f64,
    directions: Vec<Taylor<N>>,
    phases: [Taylor<N>; 6],
    waves: Vec<Option<Taylor<N>>>,
    monomials: Vec<Option<Taylor<N>>>,
}

impl<'a, const N: usize> Leaves<'a, N> {
    pub fn new(shared: &'a SharedFactors, cell: &FrequencyBox) -> Self {
        let (radius, directions) = cell.models();
        let mut phases = [radius; 6];
        for (axis, direction) in directions.iter().enumerate() {
            phases[axis] = radius.times(direction).phase();
            phases[3 + axis] = phases[axis].conj();
        }
        let (waves, monomials) = (shared.waves.none_but_one(), shared.monomials.none_but_one());
        Self { shared, radius, greatest_radius: cell.ranges[0][1], directions, phases, waves, monomials }
    }

    /// v and a model m, where the polynomial is sᵛ m.
    pub fn enclose(&mut self, leaf: &Leaf) -> (i32, Taylor<N>) {
        let (s, mut sum) = (self.greatest_radius, Accumulator::default());
        if leaf.series.is_empty() || s > NEAR_ZERO || leaf.reach * s > 1.0 {
            add_multiples(&mut sum, &leaf.waves, &self.shared.waves, &mut self.waves, &self.phases);
            return (0, sum.total());
        }
        // As |w| ≤ 1, the terms after a degree are at most the next size times exp(s |k|₁) ≤ e.
        let rest = |kept: usize| leaf.sizes[kept] * s.powi(kept as i32);
        let kept = (1..leaf.series.len())
            .find(|&kept| rest(kept) <= NEGLIGIBLE * s.powi(4 - leaf.order.min(2) as i32) * leaf.sizes[0])
            .unwrap_or(leaf.series.len());
        for (rank, terms) in leaf.series[..kept].iter().rev().enumerate() {
            if rank > 0 {
                let higher = std::mem::take(&mut sum).total();
                sum.add_product(false, &higher, &self.radius);
            }
            add_multiples(&mut sum, terms, &self.shared.monomials, &mut self.monomials, &self.directions);
        }
        let cut = 3.0 * rest(kept);
        (leaf.order as i32, sum.total().with_remainder(Bound { value: cut, by_axis: [kept as f64 * cut, 0.0, 0.0] }))
    }
}

fn add_multiples<K: Ord + Default, const N: usize>(
    sum: &mut Accumulator<N>,
    terms: &[Multiple],
    products: &ProductTable<K>,
    models: &mut Vec<Option<Taylor<N>>>,
    generators: &[Taylor<N>],
) {
    for &(index, factor, error) in terms {
        products.extend(models, generators, index);
        if let Some(model) = &models[index] {
            sum.add_multiple(factor, error, model);
        }
    }
}
