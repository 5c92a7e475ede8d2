//! The operations of a formula, and their real arithmetic.
//!
//! No operation returns NaN, which a comparison would swallow. Real overflow may pass through, so that a
//! layer such as `1/(1 + exp(x/eps))` is 0; whoever takes the final value checks that it is finite.

use std::fmt;

use num_complex::Complex64;

use super::bernoulli;

/// An imaginary part this small beside the real part is round-off, as in `exp(i*pi)`.
const ROUND_OFF: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unary {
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
    Asinh,
    Acosh,
    Atanh,
    Exp,
    Expm1,
    Ln,
    Log1p,
    Log10,
    Log2,
    Sqrt,
    Cbrt,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Trunc,
    Re,
    Im,
    Conj,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binary {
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
pub(crate) enum Fault {
    DivisionByZero,
    NegativeRoot,
    NonPositiveLogarithm,
    ArcOutOfRange,
    AreaOutOfRange,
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
            Self::AreaOutOfRange => "takes acosh of a number below 1, or atanh of one outside (-1, 1)",
            Self::NegativeDiffusion => "calls bernoulli(eps, s) with a negative eps",
            Self::NeedsReal => "has a complex number where only a real one makes sense",
            Self::NotFinite => "is not a finite number",
        })
    }
}

pub(super) type Computed<T> = Result<T, Fault>;

/// A type in which formulas can be evaluated.
pub(super) trait Scalar: Copy + From<f64> {
    fn from_constant(value: Complex64) -> Self;
    fn is_zero(self) -> bool;
    fn unary(self, operation: Unary) -> Computed<Self>;
    fn binary(self, operation: Binary, right: Self) -> Computed<Self>;
}

/// The real part, if the imaginary part is no more than round-off.
pub(super) fn as_real(value: Complex64) -> Option<f64> {
    (value.im.abs() <= ROUND_OFF * value.re.abs()).then_some(value.re)
}

pub(super) fn finite(value: Complex64) -> Computed<Complex64> {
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
    fn unary(self, operation: Unary) -> Computed<Self> {
        use Unary::*;
        let value = match operation {
            Sqrt if self < 0.0 => return Err(Fault::NegativeRoot),
            Ln | Log10 | Log2 if self <= 0.0 => return Err(Fault::NonPositiveLogarithm),
            Log1p if self <= -1.0 => return Err(Fault::NonPositiveLogarithm),
            Acosh if self < 1.0 => return Err(Fault::AreaOutOfRange),
            Atanh if self.abs() >= 1.0 => return Err(Fault::AreaOutOfRange),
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
            Asinh => self.asinh(),
            Acosh => self.acosh(),
            Atanh => self.atanh(),
            Exp => self.exp(),
            Expm1 => self.exp_m1(),
            Ln => self.ln(),
            Log1p => self.ln_1p(),
            Log10 => self.log10(),
            Log2 => self.log2(),
            Sqrt => self.sqrt(),
            Cbrt => self.cbrt(),
            Abs => self.abs(),
            Sign if self == 0.0 => 0.0,
            Sign => self.signum(),
            Floor => self.floor(),
            Ceil => self.ceil(),
            Round => self.round(),
            Trunc => self.trunc(),
            Re | Conj => self,
            Im => 0.0,
        };
        if value.is_nan() { Err(Fault::NotFinite) } else { Ok(value) }
    }

    #[inline]
    fn binary(self, operation: Binary, right: Self) -> Computed<Self> {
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
            // The remainder of a tiny negative number rounds up to the modulus itself.
            Mod => self.rem_euclid(right).clamp(0.0, right.abs().next_down().max(0.0)),
            Min => self.min(right),
            Max => self.max(right),
            Hypot => self.hypot(right),
            Bernoulli if self < 0.0 => return Err(Fault::NegativeDiffusion),
            Bernoulli => bernoulli(self, right),
        };
        if value.is_nan() { Err(Fault::NotFinite) } else { Ok(value) }
    }
}
