//! Double-double arithmetic: a number is the unevaluated sum of two floats, good to about 32 digits.
//!
//! The error-free sum is Knuth's, and the error-free product a fused multiply-add or Dekker's.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// Real arithmetic, on one number or on a vector of them.
pub(crate) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    /// self + a b
    #[cfg_attr(not(unoptimised), inline(always))]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }
}

/// A hardware float, or a vector of them.
pub(crate) trait Float: Real {
    /// a b − p with a single rounding.
    fn product_error(a: Self, b: Self, p: Self) -> Self;

    /// Does one double-double operation on numbers like this one, in place or as a call.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn compute<T>(self, operation: impl FnOnce() -> T) -> T {
        operation()
    }
}

impl Real for f64 {}

impl Float for f64 {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn product_error(a: f64, b: f64, p: f64) -> f64 {
        a.mul_add(b, -p)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Double<F> {
    pub high: F,
    pub low: F,
}

/// One real number in double-double precision.
pub(crate) type Wide = Double<f64>;

impl From<f64> for Wide {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Wide {
    pub fn ratio(numerator: f64, denominator: f64) -> Self {
        Self::from(numerator) / Self::from(denominator)
    }
}

impl<F: Float> Double<F> {
    #[cfg_attr(not(unoptimised), inline(always))]
    pub fn exact_sum(a: F, b: F) -> Self {
        let high = a + b;
        let b_part = high - a;
        Self { high, low: (a - (high - b_part)) + (b - b_part) }
    }

    /// The exact sum where |large| ≥ |small|.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn ordered_sum(large: F, small: F) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }
}

impl<F: Float> Real for Double<F> {}

impl<F: Float> Add for Double<F> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn add(self, other: Self) -> Self {
        self.high.compute(
            #[cfg_attr(not(unoptimised), inline(always))]
            || {
                let sum = Self::exact_sum(self.high, other.high);
                Self::ordered_sum(sum.high, sum.low + (self.low + other.low))
            },
        )
    }
}

impl<F: Float> Neg for Double<F> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl<F: Float> Sub for Double<F> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<F: Float> Mul for Double<F> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn mul(self, other: Self) -> Self {
        self.high.compute(
            #[cfg_attr(not(unoptimised), inline(always))]
            || {
                let high = self.high * other.high;
                let error = F::product_error(self.high, other.high, high);
                Self::ordered_sum(high, error.plus_product(self.high, other.low).plus_product(self.low, other.high))
            },
        )
    }
}

impl<F: Float> Div for Double<F> {
    type Output = Self;
    #[cfg_attr(not(unoptimised), inline(always))]
    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let remainder = self.low - F::product_error(quotient, other.high, self.high) - quotient * other.low;
        Self::ordered_sum(quotient, remainder / other.high)
    }
}
