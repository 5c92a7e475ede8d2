//! The operations of a formula on complex numbers. Real operands take the real path.

use std::f64::consts::{LN_2, LN_10};

use num_complex::Complex64;

use super::arithmetic::{Binary, Computed, Fault, Scalar, Unary, as_real, finite};

impl Scalar for Complex64 {
    fn from_constant(value: Complex64) -> Self {
        value
    }

    fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    fn unary(self, operation: Unary) -> Computed<Self> {
        use Unary::*;
        if self.im == 0.0 {
            return self.re.unary(operation).map(Self::from);
        }
        finite(match operation {
            Negate => Self::ZERO - self,
            Sin => self.sin(),
            Cos => self.cos(),
            Tan => -Self::I * tanh(Self::I * self),
            Asin => asin(self),
            Acos => acos(self),
            Atan => atan(self),
            Sinh => self.sinh(),
            Cosh => self.cosh(),
            Tanh => tanh(self),
            Asinh => -Self::I * asin(Self::I * self),
            Acosh => self.im.signum() * Self::I * acos(self),
            Atanh => -Self::I * atan(Self::I * self),
            Exp => self.exp(),
            // eᵃ cos b − 1 = (eᵃ − 1) cos b − 2 sin²(b/2), which does not cancel near 0.
            Expm1 => Self::new(
                self.re.exp_m1() * self.im.cos() - 2.0 * (self.im / 2.0).sin().powi(2),
                self.re.exp() * self.im.sin(),
            ),
            Ln => self.ln(),
            // |1 + z|² = 1 + 2 Re z + |z|²
            Log1p => Self::new((2.0 * self.re + self.norm_sqr()).ln_1p() / 2.0, (1.0 + self).arg()),
            Log10 => self.ln() / LN_10,
            Log2 => self.ln() / LN_2,
            Sqrt => self.sqrt(),
            Abs => self.norm().into(),
            Sign => self / self.norm(),
            Re => self.re.into(),
            Im => self.im.into(),
            Conj => self.conj(),
            Cbrt | Floor | Ceil | Round | Trunc => as_real(self).ok_or(Fault::NeedsReal)?.unary(operation)?.into(),
        })
    }

    fn binary(self, operation: Binary, right: Self) -> Computed<Self> {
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

fn divide(dividend: Complex64, divisor: Complex64) -> Computed<Complex64> {
    // Scaling keeps the squared modulus of the divisor in range.
    let scale = divisor.re.abs().max(divisor.im.abs());
    if scale == 0.0 { Err(Fault::DivisionByZero) } else { Ok((dividend / scale) / (divisor / scale)) }
}

fn power(base: Complex64, exponent: Complex64) -> Computed<Complex64> {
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

/// By the addition theorem, which unlike sinh/cosh cannot overflow.
fn tanh(z: Complex64) -> Complex64 {
    let (a, b) = (z.re.tanh(), z.im.tan());
    Complex64::new(a, b) / Complex64::new(1.0, a * b)
}

/// From √(1 − z) and √(1 + z), since the usual logarithm cancels for small and for large z.
fn asin(z: Complex64) -> Complex64 {
    let (minus, plus) = ((1.0 - z).sqrt(), (1.0 + z).sqrt());
    Complex64::new(z.re.atan2((minus * plus).re), (minus.conj() * plus).im.asinh())
}

fn acos(z: Complex64) -> Complex64 {
    Complex64::new(2.0 * (1.0 - z).sqrt().re.atan2((1.0 + z).sqrt().re), -asin(z).im)
}

/// The parts of (i/2) ln((i + z)/(i − z)), arranged not to cancel for small z.
fn atan(z: Complex64) -> Complex64 {
    let (x, y) = (z.re, z.im.abs());
    let im = (4.0 * y / (x * x + (1.0 - y).powi(2))).ln_1p() / 4.0;
    Complex64::new((2.0 * x).atan2((1.0 - y) * (1.0 + y) - x * x) / 2.0, im.copysign(z.im))
}
