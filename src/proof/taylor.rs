//! Complex Taylor models of order 4 on [−1, 1]ᵈ: a polynomial, and a bound on its distance from the true function.
//!
//! With nₖ the sum of the moduli of the coefficients of degree k, and n₅ the remainder, a product has the remainder
//! Σ nᵢ(a) nⱼ(b) over i + j > 4. Every operation also adds a bound on its own rounding errors.
//! `N` is the number of monomials: 5, 15 or 35 in one, two or three variables.

use std::ops::{Add, AddAssign, Mul};

use num_complex::Complex64;

use crate::linalg::{Ball, Coefficient, Wide};

const ORDER: usize = 4;
/// A coefficient of one product of models sums at most 12 complex products, so its error is below this share of their
/// moduli. It also covers the rounding of the sums of moduli.
pub(super) const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// What underflow can hide from a sum of moduli, each of which is the root of a square.
const UNDERFLOW: f64 = 1e-150;

/// A bound, with its derivative by the logarithm of the box's width along each axis. Only the bound enters a proof: the
/// derivatives tell which axis to split.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bound {
    pub value: f64,
    pub by_axis: [f64; 3],
}

impl From<f64> for Bound {
    fn from(value: f64) -> Self {
        Self { value, by_axis: [0.0; 3] }
    }
}

impl Add for Bound {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, by_axis: std::array::from_fn(|a| self.by_axis[a] + other.by_axis[a]) }
    }
}

impl AddAssign for Bound {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Bound {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let product_rule = self * other.value + other * self.value;
        Self { value: self.value * other.value, ..product_rule }
    }
}

impl Mul<f64> for Bound {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, by_axis: self.by_axis.map(|slope| slope * factor) }
    }
}

/// The monomials by rising degree: 1, then the variables, and so on.
struct Monomials<const N: usize> {
    exponents: [[usize; 3]; N],
    degrees: [usize; N],
    /// How many have at most each degree.
    up_to: [usize; ORDER + 1],
    /// The index of the product of two, where that is within the order.
    products: [[u8; N]; N],
}

impl<const N: usize> Monomials<N> {
    const fn new(dimension: usize) -> Self {
        let mut table = Self { exponents: [[0; 3]; N], degrees: [0; N], up_to: [0; ORDER + 1], products: [[0; N]; N] };
        // The digits of `code` to the base 5 are the three exponents and the degree.
        let (mut count, mut code, mut index_of) = (0, 0, [0; 125]);
        while code < 625 {
            let (exponents, degree) = ([code % 5, code / 5 % 5, code / 25 % 5], code / 125);
            let is_used = (dimension > 1 || exponents[1] == 0) && (dimension > 2 || exponents[2] == 0);
            if is_used && exponents[0] + exponents[1] + exponents[2] == degree {
                (table.exponents[count], table.degrees[count], index_of[code % 125]) = (exponents, degree, count as u8);
                count += 1;
                table.up_to[degree] = count;
            }
            code += 1;
        }
        let mut pair = 0;
        while pair < N * N {
            let (a, b) = (table.exponents[pair / N], table.exponents[pair % N]);
            if table.degrees[pair / N] + table.degrees[pair % N] <= ORDER {
                table.products[pair / N][pair % N] = index_of[a[0] + b[0] + 5 * (a[1] + b[1]) + 25 * (a[2] + b[2])];
            }
            pair += 1;
        }
        table
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Taylor<const N: usize> {
    pub coefficients: [Complex64; N],
    /// n₀ to n₄, and the remainder.
    norms: [Bound; ORDER + 2],
}

pub(super) fn modulus(z: Complex64) -> f64 {
    z.norm_sqr().sqrt()
}

impl<const N: usize> Taylor<N> {
    pub const DIMENSION: usize = match N {
        5 => 1,
        15 => 2,
        _ => 3,
    };
    const MONOMIALS: Monomials<N> = Monomials::new(Self::DIMENSION);

    pub fn new(coefficients: [Complex64; N], remainder: Bound) -> Self {
        let (mut norms, monomials) = ([Bound::default(); ORDER + 2], &Self::MONOMIALS);
        for (k, &coefficient) in coefficients.iter().enumerate() {
            let value = modulus(coefficient);
            norms[monomials.degrees[k]] += Bound { value, by_axis: monomials.exponents[k].map(|n| n as f64 * value) };
        }
        norms[ORDER + 1] = remainder + UNDERFLOW.into();
        Self { coefficients, norms }
    }

    /// A number that is within `error` of `value`.
    pub fn constant(value: Complex64, error: f64) -> Self {
        let mut coefficients = [Complex64::ZERO; N];
        coefficients[0] = value;
        Self::new(coefficients, error.into())
    }

    /// A function that takes every value from `low` to `high` as the variable `axis` runs from −1 to 1.
    pub fn spanning(axis: usize, [low, high]: [f64; 2]) -> Self {
        let (centre, mut coefficients) = (0.5 * (low + high), [Complex64::ZERO; N]);
        (coefficients[0], coefficients[1 + axis]) = (centre.into(), (high - centre).max(centre - low).next_up().into());
        Self::new(coefficients, Bound::default())
    }

    pub fn centre(&self) -> Complex64 {
        self.coefficients[0]
    }

    pub fn remainder(&self) -> Bound {
        self.norms[ORDER + 1]
    }

    /// The sum of the norms from this degree on, with the remainder.
    pub fn tail(&self, degree: usize) -> Bound {
        self.norms[degree..].iter().fold(Bound::default(), |sum, &norm| sum + norm)
    }

    pub fn conj(&self) -> Self {
        Self { coefficients: self.coefficients.map(|coefficient| coefficient.conj()), ..*self }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut sum = Accumulator::default();
        sum.add_product(false, self, other);
        sum.total()
    }

    pub fn scaled(&self, factor: Complex64) -> Self {
        let mut sum = Accumulator::default();
        sum.add_multiple(factor, 0.0, self);
        sum.total()
    }

    /// Σ series[k] (self − centre)ᵏ, by Horner's rule.
    fn series(&self, series: [Complex64; ORDER + 1]) -> Self {
        let mut offset = *self;
        (offset.coefficients[0], offset.norms[0]) = (Complex64::ZERO, Bound::default());
        let mut sum = Accumulator::default();
        sum.add_multiple(series[ORDER], 0.0, &offset);
        for &term in series[1..ORDER].iter().rev() {
            sum.add_constant(term, 0.0);
            let inner = std::mem::take(&mut sum).total();
            sum.add_product(false, &inner, &offset);
        }
        sum.add_constant(series[0], 0.0);
        sum.total()
    }

    /// For any polynomial y, |1/a − y| ≤ |1 − ay|/|a|. If a may vanish, the error has the size of its variation.
    pub fn reciprocal(&self) -> Result<Self, Bound> {
        let (size, variation) = (self.norms[0].value, self.tail(1));
        let least = size * (1.0 - ROUNDING) - variation.value * (1.0 + ROUNDING);
        if least <= 0.0 || !least.is_finite() {
            return Err(variation);
        }
        // The series is taken for a/a₀, whose powers neither overflow nor underflow.
        let scale = self.centre().finv();
        let geometric = self.scaled(scale).series([1.0, -1.0, 1.0, -1.0, 1.0].map(Complex64::from));
        let guess = Self::new(geometric.coefficients.map(|coefficient| coefficient * scale), Bound::default());
        let mut defect = Accumulator::default();
        defect.add_constant(Complex64::ONE, 0.0);
        defect.add_product(true, self, &guess);
        let inverse = Bound { value: least.recip(), by_axis: variation.by_axis.map(|slope| slope / (least * least)) };
        Ok(guess.with_remainder(defect.total().tail(0) * inverse * (1.0 + ROUNDING)))
    }

    /// exp(i self), for a real function whose centre is within ±4.
    pub fn phase(&self) -> Self {
        // The term of order 5 bounds the rest of the series on the real line. 1/6 and 1/24 are rounded.
        let variation = self.tail(1);
        let fifth = (0..4).fold(variation, |power, _| power * variation) * ((1.0 + 8.0 * ROUNDING) / 120.0);
        let rounded = f64::EPSILON * (1.0 + variation.value).powi(4);
        let i = Complex64::I;
        let about_zero = self.series([1.0.into(), i, (-0.5).into(), -i / 6.0, (1.0 / 24.0).into()]);
        let mut sum = Accumulator::default();
        sum.add_multiple(cis(self.centre().re), f64::EPSILON, &about_zero.with_remainder(fifth + rounded.into()));
        sum.total()
    }

    /// The same with a remainder that is greater by `extra`.
    pub fn with_remainder(mut self, extra: Bound) -> Self {
        self.norms[ORDER + 1] = (self.norms[ORDER + 1] + extra) * (1.0 + 2.0 * f64::EPSILON);
        self
    }

    /// The greatest modulus on the box. That of the affine part is taken at a vertex, as it is convex.
    pub fn greatest(&self) -> Bound {
        let linear = &self.coefficients[1..=Self::DIMENSION];
        let sign = |vertex: usize, axis: usize| if vertex >> axis & 1 == 1 { -1.0 } else { 1.0 };
        let at = |vertex: usize| {
            (0..).zip(linear).fold(self.centre(), |sum, (axis, slope)| sum + slope * sign(vertex, axis))
        };
        let farther = |best: (usize, Complex64), next: (usize, Complex64)| {
            if next.1.norm_sqr() > best.1.norm_sqr() { next } else { best }
        };
        let (vertex, point) = (1..1 << Self::DIMENSION).map(|vertex| (vertex, at(vertex))).fold((0, at(0)), farther);
        let (value, mut by_axis) = (modulus(point), [0.0; 3]);
        for (axis, slope) in linear.iter().enumerate() {
            by_axis[axis] = (point.conj() * slope).re * sign(vertex, axis) / (value + UNDERFLOW);
        }
        (Bound { value, by_axis } + self.tail(2)) * (1.0 + ROUNDING) + (ROUNDING * self.tail(0).value).into()
    }
}

/// exp(ix) for |x| ≤ 4, within one unit of rounding. Its series is summed in double-double to below 1e-23, so that
/// nothing rests on the system's sine.
pub(super) fn cis(x: f64) -> Complex64 {
    let step = |sum: Coefficient, k: u32| {
        Coefficient::from(1.0) + Coefficient { re: -sum.im, im: sum.re }.scaled(Wide::ratio(x, f64::from(k)))
    };
    (1..=40).rev().fold(1.0.into(), step).rounded()
}

/// A sum of models, while its terms are being added.
pub(super) struct Accumulator<const N: usize> {
    coefficients: [Complex64; N],
    remainder: Bound,
    /// The sum of the sizes of the terms, and their number.
    size: f64,
    terms: usize,
}

impl<const N: usize> Default for Accumulator<N> {
    fn default() -> Self {
        Self { coefficients: [Complex64::ZERO; N], remainder: Bound::default(), size: 0.0, terms: 0 }
    }
}

impl<const N: usize> Accumulator<N> {
    /// Adds a number that is within `error` of `value`.
    pub fn add_constant(&mut self, value: Complex64, error: f64) {
        self.coefficients[0] += value;
        self.remainder += error.into();
        (self.size, self.terms) = (self.size + value.l1_norm(), self.terms + 1);
    }

    /// Adds `model` times a number that is within `error` of `factor`.
    pub fn add_multiple(&mut self, factor: Complex64, error: f64, model: &Taylor<N>) {
        let pairs = self.coefficients.iter_mut().zip(&model.coefficients);
        if factor.im == 0.0 {
            pairs.for_each(|(sum, term)| *sum += term * factor.re);
        } else {
            pairs.for_each(|(sum, term)| *sum += term * factor);
        }
        let size: f64 = model.norms.iter().map(|norm| norm.value).sum();
        self.remainder += model.remainder() * (modulus(factor) + UNDERFLOW) + (error * size).into();
        (self.size, self.terms) = (self.size + factor.l1_norm() * size, self.terms + 1);
    }

    pub fn add_product(&mut self, subtract: bool, a: &Taylor<N>, b: &Taylor<N>) {
        let left = if subtract { &a.coefficients.map(|coefficient| -coefficient) } else { &a.coefficients };
        // With the degree as a constant, the loops are unrolled and every index is known.
        self.add_terms::<0>(left, &b.coefficients);
        self.add_terms::<1>(left, &b.coefficients);
        self.add_terms::<2>(left, &b.coefficients);
        self.add_terms::<3>(left, &b.coefficients);
        self.add_terms::<4>(left, &b.coefficients);
        let (mut tail, mut size) = (Bound::default(), 0.0);
        for (&own, &other) in a.norms.iter().zip(b.norms.iter().rev()) {
            tail += other;
            self.remainder += own * tail;
            size += own.value;
        }
        (self.size, self.terms) = (self.size + size * tail.value, self.terms + 12);
    }

    /// Adds the terms of `a` of one degree times those of `b`, as far as they are within the order.
    #[inline]
    fn add_terms<const DEGREE: usize>(&mut self, a: &[Complex64; N], b: &[Complex64; N]) {
        let monomials = &Taylor::<N>::MONOMIALS;
        let first = DEGREE.checked_sub(1).map_or(0, |lower| monomials.up_to[lower]);
        let own = first..monomials.up_to[DEGREE];
        for (indices, &left) in monomials.products[own.clone()].iter().zip(&a[own]) {
            for j in 0..monomials.up_to[ORDER - DEGREE] {
                self.coefficients[usize::from(indices[j])] += left * b[j];
            }
        }
    }

    pub fn total(self) -> Taylor<N> {
        // A sum of n complex products is off by less than (n + 4) ε times the sum of their moduli.
        let share = (self.terms + 4) as f64 * f64::EPSILON;
        Taylor::new(self.coefficients, (self.remainder + (share * self.size).into()) * (1.0 + share + 2.0 * ROUNDING))
    }
}

impl<const N: usize> From<Ball> for Taylor<N> {
    fn from(ball: Ball) -> Self {
        let (value, error) = ball.rounded();
        Self::constant(value, error)
    }
}
