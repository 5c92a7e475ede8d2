//! Complex numbers over any [`Real`], which `num_complex` cannot give for vectors.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::double::{Real, Wide};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Complex<R> {
    pub re: R,
    pub im: R,
}

/// A stencil coefficient. The extra digits let sums such as K + γM keep both parts, and GᵀK cancel exactly.
pub(crate) type Coefficient = Complex<Wide>;

impl<R: Real> Complex<R> {
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn norm_squared(self) -> R {
        (self.re * self.re).plus_product(self.im, self.im)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn scaled(self, factor: R) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// self + factor a
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn plus_scaled(self, factor: R, a: Self) -> Self {
        Self { re: self.re.plus_product(factor, a.re), im: self.im.plus_product(factor, a.im) }
    }

    /// self + a b
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.plus_product(a.re, b.re).plus_product(-a.im, b.im),
            im: self.im.plus_product(a.re, b.im).plus_product(a.im, b.re),
        }
    }
}

impl<R: Real> Add for Complex<R> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<R: Real> Sub for Complex<R> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<R: Real> Neg for Complex<R> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<R: Real> Mul for Complex<R> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn mul(self, other: Self) -> Self {
        Self {
            re: (self.re * other.re).plus_product(-self.im, other.im),
            im: (self.re * other.im).plus_product(self.im, other.re),
        }
    }
}

/// Σ a b, kept as Σ Re a · b and Σ Im a · b, so that no multiply-add waits for another of the same term.
pub(super) struct Products<R>(Complex<R>, Complex<R>);

impl<R: Real> Products<R> {
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn new(zero: Complex<R>) -> Self {
        Self(zero, zero)
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn add(&mut self, a: Complex<R>, b: Complex<R>) {
        *self = Self(self.0.plus_scaled(a.re, b), self.1.plus_scaled(a.im, b));
    }

    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn total(self) -> Complex<R> {
        Complex { re: self.0.re - self.1.im, im: self.0.im + self.1.re }
    }

    /// Σ ā b
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn total_of_conjugates(self) -> Complex<R> {
        Self(self.0, -self.1).total()
    }
}

impl From<Wide> for Coefficient {
    fn from(re: Wide) -> Self {
        Self { re, im: Wide::default() }
    }
}

impl From<f64> for Coefficient {
    fn from(re: f64) -> Self {
        Wide::from(re).into()
    }
}

impl From<Complex64> for Coefficient {
    fn from(value: Complex64) -> Self {
        Self { re: value.re.into(), im: value.im.into() }
    }
}

impl Coefficient {
    /// A sum this much smaller than its terms is an exact zero that double-double rounding has blurred.
    pub const CANCELLED: f64 = 1e-29;

    pub fn rounded(self) -> Complex64 {
        Complex64::new(self.re.high, self.im.high)
    }

    /// |re| + |im|
    pub fn magnitude(self) -> f64 {
        self.re.high.abs() + self.im.high.abs()
    }

    pub fn is_real(self) -> bool {
        self.im.high == 0.0
    }

    pub fn reciprocal(self) -> Self {
        self.conj().scaled(Wide::from(1.0) / self.norm_squared())
    }

    /// exp(2πi k/n), exact on the axes.
    pub fn root_of_unity(k: usize, n: usize) -> Self {
        let guess = Complex64::cis(TAU * k as f64 / n as f64);
        if (4 * k).is_multiple_of(n) {
            return Complex64::new(guess.re.round(), guess.im.round()).into();
        }
        // Newton's method on zⁿ = 1: z ← z − z (zⁿ − 1)/n.
        (0..2).fold(Self::from(guess), |z, _| {
            let defect = (1..n).fold(z, |power, _| power * z) - Self::from(1.0);
            z - (z * defect).scaled(Wide::ratio(1.0, n as f64))
        })
    }
}
