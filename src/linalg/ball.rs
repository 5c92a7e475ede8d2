//! A complex number in double-double, with a bound on its error.
//!
//! An operation adds the rounding error that it has really made, and not the most that it could. So a result that is
//! exact has the radius 0, which is how a row sum is known to vanish.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::complex::Coefficient;
use super::double::Wide;

/// Covers the rounding of the few operations that a radius is computed with.
const UPWARDS: f64 = 1.0 + 32.0 * f64::EPSILON;
/// The error of a smaller product may underflow.
const TINY: f64 = 1e-270;

/// The numbers within `radius` of `centre`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ball {
    pub centre: Coefficient,
    pub radius: f64,
}

impl<T: Into<Coefficient>> From<T> for Ball {
    fn from(centre: T) -> Self {
        Self { centre: centre.into(), radius: 0.0 }
    }
}

impl Ball {
    pub fn is_zero(self) -> bool {
        self.radius == 0.0 && self.centre.magnitude() == 0.0
    }

    /// At least the modulus of every number in it.
    pub fn size(self) -> f64 {
        (self.centre.rounded().norm() + self.radius) * UPWARDS
    }

    /// The nearest float, and a bound on its distance from every number in the ball.
    pub fn rounded(self) -> (Complex64, f64) {
        (self.centre.rounded(), (self.centre.re.low.abs() + self.centre.im.low.abs() + self.radius) * UPWARDS)
    }

    pub fn conj(self) -> Self {
        Self { centre: self.centre.conj(), ..self }
    }

    /// For an approximation y, |1/x − y| ≤ |y| d/(1 − d) with d = |1 − xy|. There is none near zero.
    pub fn reciprocal(self) -> Option<Self> {
        let guess = Self::from(self.centre.reciprocal());
        let defect = (Self::from(1.0) - self * guess).size();
        (defect < 0.5).then(|| Self { radius: 2.0 * guess.size() * defect, ..guess })
    }
}

/// a + b, and a bound on its error.
fn sum(a: Wide, b: Wide) -> (Wide, f64) {
    let (highs, lows) = (Wide::exact_sum(a.high, b.high), Wide::exact_sum(a.low, b.low));
    let middle = Wide::exact_sum(highs.low, lows.high);
    let (leading, rest) = (Wide::exact_sum(highs.high, middle.high), Wide::exact_sum(middle.low, lows.low));
    let trailing = Wide::exact_sum(leading.low, rest.high);
    (Wide::exact_sum(leading.high, trailing.high), trailing.low.abs() + rest.low.abs())
}

/// a b, and a bound on its error.
fn product(a: Wide, b: Wide) -> (Wide, f64) {
    let pairs = [(a.high, b.high), (a.high, b.low), (a.low, b.high), (a.low, b.low)];
    pairs.into_iter().filter(|&(x, y)| x != 0.0 && y != 0.0).fold((Wide::default(), 0.0), |(total, error), (x, y)| {
        let high = x * y;
        let (total, own) = sum(total, Wide { high, low: x.mul_add(y, -high) });
        (total, error + own + if high.abs() < TINY { TINY } else { 0.0 })
    })
}

impl Add for Ball {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let ((re, re_error), (im, im_error)) =
            (sum(self.centre.re, other.centre.re), sum(self.centre.im, other.centre.im));
        Self { centre: Coefficient { re, im }, radius: (self.radius + other.radius + re_error + im_error) * UPWARDS }
    }
}

impl Neg for Ball {
    type Output = Self;
    fn neg(self) -> Self {
        Self { centre: -self.centre, ..self }
    }
}

impl Sub for Ball {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.centre, other.centre);
        let [rr, ii, ri, ir] = [(a.re, b.re), (a.im, b.im), (a.re, b.im), (a.im, b.re)].map(|(x, y)| product(x, y));
        let ((re, re_error), (im, im_error)) = (sum(rr.0, -ii.0), sum(ri.0, ir.0));
        let rounding = rr.1 + ii.1 + ri.1 + ir.1 + re_error + im_error;
        let is_spread = (self.radius > 0.0 && !other.is_zero()) || (other.radius > 0.0 && !self.is_zero());
        let spread = if is_spread { self.radius * other.size() + other.radius * self.size() + TINY } else { 0.0 };
        Self { centre: Coefficient { re, im }, radius: (rounding + spread) * UPWARDS }
    }
}
