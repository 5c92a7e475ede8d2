//! Trigonometric polynomials Σ cₖ exp(ik·θ), multiplied out in double-double so that what cancels does so before it is
//! enclosed.

use std::collections::BTreeMap;

use crate::linalg::Ball;

/// The highest order of a zero at θ = 0 that is looked for.
const MAX_ORDER: usize = 12;

pub(super) type Wave = [i32; 3];

#[derive(Clone, Debug, Default)]
pub(super) struct TrigPolynomial {
    /// None is exactly zero.
    pub terms: BTreeMap<Wave, Ball>,
    /// It vanishes at θ = 0 at least to this order, as its factors and terms do.
    least_order: usize,
}

/// The exponents of the monomials of one degree.
pub(super) fn exponents(degree: usize, dimension: usize) -> impl Iterator<Item = [usize; 3]> {
    let most = move |axis: usize| if axis < dimension { degree } else { 0 };
    (0..=most(2)).flat_map(move |z| (0..=most(1).min(degree - z)).map(move |y| [degree - y - z, y, z]))
}

impl TrigPolynomial {
    pub fn term(wave: Wave, coefficient: Ball) -> Self {
        let terms = (!coefficient.is_zero()).then_some((wave, coefficient)).into_iter().collect();
        Self { terms, least_order: if coefficient.is_zero() { MAX_ORDER } else { 0 } }
    }

    pub fn constant(value: impl Into<Ball>) -> Self {
        Self::term([0; 3], value.into())
    }

    pub fn as_constant(&self) -> Option<Ball> {
        self.terms.keys().all(|&wave| wave == [0; 3]).then(|| self.terms.get(&[0; 3]).copied().unwrap_or_default())
    }

    pub fn conj(&self) -> Self {
        let terms = self.terms.iter().map(|(wave, coefficient)| (wave.map(|k| -k), coefficient.conj())).collect();
        Self { terms, ..*self }
    }

    /// self ← self ± a b
    pub fn add_product(&mut self, subtract: bool, a: &Self, b: &Self) {
        for (first, &left) in &a.terms {
            for (second, &right) in &b.terms {
                let sum = self.terms.entry(std::array::from_fn(|axis| first[axis] + second[axis])).or_default();
                *sum = if subtract { *sum - left * right } else { *sum + left * right };
            }
        }
        self.terms.retain(|_, coefficient| !coefficient.is_zero());
        self.least_order = self.least_order.min(a.least_order + b.least_order);
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::constant(0.0);
        product.add_product(false, self, other);
        product
    }

    /// Σ cₖ kᵅ
    pub fn moment(&self, exponents: [usize; 3]) -> Ball {
        let power = |wave: &Wave| {
            (0..3).fold(Ball::from(1.0), |power, axis| {
                (0..exponents[axis]).fold(power, |power, _| power * Ball::from(f64::from(wave[axis])))
            })
        };
        self.terms.iter().fold(Ball::default(), |sum, (wave, &coefficient)| sum + coefficient * power(wave))
    }

    /// The same, knowing the order of its zero as far as its moments vanish exactly.
    pub fn with_order(mut self, dimension: usize) -> Self {
        while self.least_order < MAX_ORDER
            && exponents(self.least_order, dimension).all(|alpha| self.moment(alpha).is_zero())
        {
            self.least_order += 1;
        }
        self
    }

    /// It vanishes at θ = 0 at least to this order.
    pub fn order(&self) -> usize {
        self.least_order
    }
}
