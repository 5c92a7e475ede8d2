//! Numbers that hold one value for each frequency of a batch.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use fearless_simd::{f64x8, mask64x8, prelude::*};
use num_complex::Complex64;

use super::complex::{Coefficient, Complex};
use super::double::{Double, Float, Real, Wide};
use super::instructions::has_fused_multiply_add;

/// The frequencies evaluated together.
pub(crate) const LANES: usize = 8;

/// One value for each lane.
pub(crate) type Batch<T> = [T; LANES];

pub(super) type Vector<S> = f64x8<S>;
pub(super) type Mask<S> = mask64x8<S>;

impl<S: Simd> Real for Vector<S> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn plus_product(self, a: Self, b: Self) -> Self {
        a.mul_add(b, self)
    }
}

impl<S: Simd> Float for Vector<S> {
    #[cfg_attr(not(unoptimised), inline(always))]
    fn product_error(a: Self, b: Self, p: Self) -> Self {
        if has_fused_multiply_add(a.token().level()) {
            return a.mul_sub(b, p);
        }
        // Dekker's product: halves of 26 bits multiply exactly.
        let (a_spread, b_spread) = (a * 134_217_729.0, b * 134_217_729.0);
        let (a_high, b_high) = (a_spread - (a_spread - a), b_spread - (b_spread - b));
        let (a_low, b_low) = (a - a_high, b - b_high);
        (a_high * b_high - p + a_high * b_low + a_low * b_high) + a_low * b_low
    }

    /// Without wide vectors and fused products an operation is some hundred instructions. Copied to every use, they
    /// would be half of the kernels' code and of their build time.
    #[cfg_attr(not(unoptimised), inline(always))]
    fn compute<T>(self, operation: impl FnOnce() -> T) -> T {
        #[inline(never)]
        fn call<T>(operation: impl FnOnce() -> T) -> T {
            operation()
        }
        if has_fused_multiply_add(self.token().level()) { operation() } else { call(operation) }
    }
}

/// A real number in each lane, in either precision.
pub(super) trait Lanes<S: Simd>: Real + Send + 'static {
    const ROUNDOFF: f64;

    fn constant(simd: S, value: Wide) -> Self;
    fn widened(value: Vector<S>) -> Self;
    fn leading(self) -> Vector<S>;
    fn choose(mask: Mask<S>, yes: Self, no: Self) -> Self;
    /// 1/√self
    fn inverse_root(self) -> Self;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn number(simd: S, value: f64) -> Self {
        Self::widened(Vector::splat(simd, value))
    }
}

impl<S: Simd> Lanes<S> for Vector<S> {
    const ROUNDOFF: f64 = f64::EPSILON;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn constant(simd: S, value: Wide) -> Self {
        Self::splat(simd, value.high)
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn widened(value: Self) -> Self {
        value
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn leading(self) -> Self {
        self
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn choose(mask: Mask<S>, yes: Self, no: Self) -> Self {
        mask.select(yes, no)
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn inverse_root(self) -> Self {
        // The root and the division overlap in time.
        self.sqrt() * self.recip()
    }
}

impl<S: Simd> Lanes<S> for Double<Vector<S>> {
    const ROUNDOFF: f64 = 1e-30;

    #[cfg_attr(not(unoptimised), inline(always))]
    fn constant(simd: S, value: Wide) -> Self {
        Self { high: Vector::splat(simd, value.high), low: Vector::splat(simd, value.low) }
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn widened(high: Vector<S>) -> Self {
        Self { high, low: Vector::splat(high.token(), 0.0) }
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn leading(self) -> Vector<S> {
        self.high
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn choose(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self { high: mask.select(yes.high, no.high), low: mask.select(yes.low, no.low) }
    }
    #[cfg_attr(not(unoptimised), inline(always))]
    fn inverse_root(self) -> Self {
        // One Newton step: y ← y + y (1 − x y²)/2.
        let y = Self::widened(self.high.inverse_root());
        let defect = Self::number(self.high.token(), 1.0) - self * y * y;
        y + Self::widened(y.high * defect.high * 0.5)
    }
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn real<S: Simd, R: Lanes<S>>(simd: S, value: f64) -> Complex<R> {
    Complex { re: R::number(simd, value), im: R::number(simd, 0.0) }
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn constant<S: Simd, R: Lanes<S>>(simd: S, value: Coefficient) -> Complex<R> {
    Complex { re: R::constant(simd, value.re), im: R::constant(simd, value.im) }
}

/// |re| + |im|
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn magnitude<S: Simd, R: Lanes<S>>(z: Complex<R>) -> Vector<S> {
    z.re.leading().abs() + z.im.leading().abs()
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn choose<S: Simd, R: Lanes<S>>(mask: Mask<S>, yes: Complex<R>, no: Complex<R>) -> Complex<R> {
    Complex { re: R::choose(mask, yes.re, no.re), im: R::choose(mask, yes.im, no.im) }
}

#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn reciprocal<S: Simd, R: Lanes<S>>(simd: S, z: Complex<R>) -> Complex<R> {
    z.conj().scaled(R::number(simd, 1.0) / z.norm_squared())
}

pub(super) fn lane_of<S: Simd, R: Lanes<S>>(z: &Complex<R>, lane: usize) -> Complex64 {
    Complex64::new(z.re.leading().as_slice()[lane], z.im.leading().as_slice()[lane])
}

/// exp(iθ) for |θ| of a few turns at most. Multiples of the float π/2 give exactly ±1 and ±i.
#[cfg_attr(not(unoptimised), inline(always))]
pub(super) fn phase<S: Simd, R: Lanes<S>>(simd: S, theta: Vector<S>) -> Complex<R> {
    let quarters = (theta * FRAC_2_PI).round_ties_even();
    let angle = theta - quarters * FRAC_PI_2;
    // Taylor series by Horner's rule; for |angle| ≤ π/4 the first term left out is below 1e-17.
    let (square, one) = (angle * angle, Vector::splat(simd, 1.0));
    let (mut sin, mut cos) = (one, one);
    for k in [16.0, 14.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0] {
        sin = sin.mul_add(square * (-1.0 / (k * (k + 1.0))), one);
        cos = cos.mul_add(square * (-1.0 / (k * (k - 1.0))), one);
    }
    let mut z = Complex { re: cos, im: sin * angle };
    let turn = quarters - (quarters * 0.25).floor() * 4.0;
    z = choose(turn.simd_eq(1.0) | turn.simd_eq(3.0), Complex { re: -z.im, im: z.re }, z);
    z = choose(turn.simd_ge(2.0), -z, z);
    let z = Complex { re: R::widened(z.re), im: R::widened(z.im) };
    // On the unit circle to the last digit, 1 − cos θ is as accurate as the precision allows.
    if R::ROUNDOFF < f64::EPSILON { z.scaled(z.norm_squared().inverse_root()) } else { z }
}
