//! The operations of a formula on real and on complex numbers.
//!
//! No operation returns NaN, which a comparison would swallow. Real overflow may pass through, so that a
//! layer such as `1/(1 + exp(x/eps))` is 0; whoever takes the final value checks that it is finite.

use std::f64::consts::{LN_2, LN_10};
use std::fmt;

use num_complex::Complex64;

use super::bernoulli;

/// An imaginary part this small beside the real part is round-off, as in `exp(i*pi)`.
const ROUND_OFF: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Expm1,
    Ln,
    Log10,
    Log2,
    Sqrt,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Re,
    Im,
    Conj,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Atan2,
    Mod,
    Min,
    Max,
    Hypot,
    Bernoulli,
}

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    DivisionByZero,
    NegativeRoot,
    NonPositiveLogarithm,
    ArcOutOfRange,
    NegativeDiffusion,
    NeedsReal,
    NotFinite,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DivisionByZero => "divides by zero",
            Self::NegativeRoot => "takes a square root or a fractional power of a negative number",
            Self::NonPositiveLogarithm => "takes the logarithm of zero or of a negative number",
            Self::ArcOutOfRange => "takes asin or acos of a number outside [-1, 1]",
            Self::NegativeDiffusion => "calls bernoulli(eps, s) with a negative eps",
            Self::NeedsReal => "has a complex number where only a real one makes sense",
            Self::NotFinite => "is not a finite number",
        })
    }
}

pub(super) type Outcome<T> = Result<T, Fault>;

/// A type in which formulas can be evaluated.
pub(super) trait Scalar: Copy + From<f64> {
    fn from_constant(value: Complex64) -> Self;
    fn is_zero(self) -> bool;
    fn unary(self, operation: Unary) -> Outcome<Self>;
    fn binary(self, operation: Binary, right: Self) -> Outcome<Self>;
}

/// The real part, if the imaginary part is no more than round-off.
pub(super) fn as_real(value: Complex64) -> Option<f64> {
    (value.im.abs() <= ROUND_OFF * value.re.abs()).then_some(value.re)
}

pub(super) fn finite(value: Complex64) -> Outcome<Complex64> {
    if value.is_finite() { Ok(value) } else { Err(Fault::NotFinite) }
}

impl Scalar for f64 {
    fn from_constant(value: Complex64) -> Self {
        value.re
    }

    fn is_zero(self) -> bool {
        self == 0.0
    }

    #[inline]
    fn unary(self, operation: Unary) -> Outcome<Self> {
        use Unary::*;
        let value = match operation {
            Sqrt if self < 0.0 => return Err(Fault::NegativeRoot),
            Ln | Log10 | Log2 if self <= 0.0 => return Err(Fault::NonPositiveLogarithm),
            Asin | Acos if self.abs() > 1.0 => return Err(Fault::ArcOutOfRange),
            // Unlike `-self` this gives no negative zero, which would flip atan2 and print oddly.
            Negate => 0.0 - self,
            Sin => self.sin(),
            Cos => self.cos(),
            Tan => self.tan(),
            Asin => self.asin(),
            Acos => self.acos(),
            Atan => self.atan(),
            Sinh => self.sinh(),
            Cosh => self.cosh(),
            Tanh => self.tanh(),
            Exp => self.exp(),
            Expm1 => self.exp_m1(),
            Ln => self.ln(),
            Log10 => self.log10(),
            Log2 => self.log2(),
            Sqrt => self.sqrt(),
            Abs => self.abs(),
            Sign if self == 0.0 => 0.0,
            Sign => self.signum(),
            Floor => self.floor(),
            Ceil => self.ceil(),
            Round => self.round(),
            Re | Conj => self,
            Im => 0.0,
        };
        if value.is_nan() { Err(Fault::NotFinite) } else { Ok(value) }
    }

    #[inline]
    fn binary(self, operation: Binary, right: Self) -> Outcome<Self> {
        use Binary::*;
        let value = match operation {
            Add => self + right,
            Subtract => self - right,
            Multiply => self * right,
            Divide | Mod if right == 0.0 => return Err(Fault::DivisionByZero),
            Divide => self / right,
            Power if right == 2.0 => self * self,
            Power if self == 0.0 && right < 0.0 => return Err(Fault::DivisionByZero),
            Power if self < 0.0 && right.fract() != 0.0 => return Err(Fault::NegativeRoot),
            Power => self.powf(right),
            Less => (self < right).into(),
            LessOrEqual => (self <= right).into(),
            Greater => (self > right).into(),
            GreaterOrEqual => (self >= right).into(),
            Equal => (self == right).into(),
            NotEqual => (self != right).into(),
            And => (self != 0.0 && right != 0.0).into(),
            Or => (self != 0.0 || right != 0.0).into(),
            Atan2 => self.atan2(right),
            Mod => self.rem_euclid(right),
            Min => self.min(right),
            Max => self.max(right),
            Hypot => self.hypot(right),
            Bernoulli if self < 0.0 => return Err(Fault::NegativeDiffusion),
            Bernoulli => bernoulli(self, right),
        };
        if value.is_nan() { Err(Fault::NotFinite) } else { Ok(value) }
    }
}

impl Scalar for Complex64 {
    fn from_constant(value: Complex64) -> Self {
        value
    }

    fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    fn unary(self, operation: Unary) -> Outcome<Self> {
        use Unary::*;
        if self.im == 0.0 {
            return self.re.unary(operation).map(Self::from);
        }
        finite(match operation {
            Negate => Self::ZERO - self,
            Sin => self.sin(),
            Cos => self.cos(),
            Tan => self.tan(),
            Asin => self.asin(),
            Acos => self.acos(),
            Atan => self.atan(),
            Sinh => self.sinh(),
            Cosh => self.cosh(),
            Tanh => self.tanh(),
            Exp => self.exp(),
            // eᵃ cos b − 1 = (eᵃ − 1) cos b − 2 sin²(b/2), which does not cancel near 0.
            Expm1 => Self::new(
                self.re.exp_m1() * self.im.cos() - 2.0 * (self.im / 2.0).sin().powi(2),
                self.re.exp() * self.im.sin(),
            ),
            Ln => self.ln(),
            Log10 => self.ln() / LN_10,
            Log2 => self.ln() / LN_2,
            Sqrt => self.sqrt(),
            Abs => self.norm().into(),
            Sign => self / self.norm(),
            Re => self.re.into(),
            Im => self.im.into(),
            Conj => self.conj(),
            Floor | Ceil | Round => as_real(self).ok_or(Fault::NeedsReal)?.unary(operation)?.into(),
        })
    }

    fn binary(self, operation: Binary, right: Self) -> Outcome<Self> {
        use Binary::*;
        if self.im == 0.0 && right.im == 0.0 {
            return self.re.binary(operation, right.re).map(Self::from);
        }
        let truth = |holds: bool| Self::from(f64::from(holds));
        finite(match operation {
            Add => self + right,
            Subtract => self - right,
            Multiply => self * right,
            Divide => divide(self, right)?,
            Power => power(self, right)?,
            Equal => truth(self == right),
            NotEqual => truth(self != right),
            And => truth(!self.is_zero() && !right.is_zero()),
            Or => truth(!self.is_zero() || !right.is_zero()),
            Less | LessOrEqual | Greater | GreaterOrEqual | Atan2 | Mod | Min | Max | Hypot | Bernoulli => {
                let (left, right) = as_real(self).zip(as_real(right)).ok_or(Fault::NeedsReal)?;
                left.binary(operation, right)?.into()
            }
        })
    }
}

fn divide(dividend: Complex64, divisor: Complex64) -> Outcome<Complex64> {
    // Scaling keeps the squared modulus of the divisor in range.
    let scale = divisor.re.abs().max(divisor.im.abs());
    if scale == 0.0 { Err(Fault::DivisionByZero) } else { Ok((dividend / scale) / (divisor / scale)) }
}

fn power(base: Complex64, exponent: Complex64) -> Outcome<Complex64> {
    if base.is_zero() {
        return if exponent.re > 0.0 { Ok(base) } else { Err(Fault::DivisionByZero) };
    }
    // Repeated multiplication makes i^2 exactly −1.
    if exponent.im == 0.0 && exponent.re.fract() == 0.0 && exponent.re.abs() <= f64::from(u32::MAX) {
        let factor = if exponent.re < 0.0 { divide(Complex64::ONE, base)? } else { base };
        return Ok(factor.powu(exponent.re.abs() as u32));
    }
    Ok(base.powc(exponent))
}
