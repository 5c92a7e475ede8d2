//! The two-dimensional symbols as closed forms, in the basis Φ of horizontal and vertical edges.
//!
//! Throughout, sₖ = sin(θₖ/2), cₖ = cos(θₖ/2) and bₖ = βₖh. Equation numbers are those of arXiv:2405.11203v1.

use std::f64::consts::PI;

use nalgebra::{Matrix2, RowVector2, SMatrix, Vector2};
use num_complex::Complex64;

use super::medium::{MAX_COEFFICIENT, checked};
use super::weights::{BernoulliPair, least_weight};
use crate::method::{ORTHANTS, Sweeps, orthants_of, snapped};
use crate::{Error, Result};

type Theta = [f64; 2];
type Block = Matrix2<Complex64>;

const I: Complex64 = Complex64::I;
/// The harmonics θ + (a, b)π, in the order of the 8×8 basis.
const ALIASES: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];

/// The paper's smoother and its two ablations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoother {
    /// Downwind sweeps, the kernel correction, and downwind sweeps again.
    #[default]
    Hybrid,
    /// The downwind sweeps alone.
    Downwind,
    /// The hybrid smoother with the gradient G in place of the fitted flux J.
    Hiptmair,
}

/// The symbols of the method with constant coefficients. They use true positions, so θ + 2π may change signs.
///
/// ```
/// use lfakit::safe::Symbols;
///
/// let symbols = Symbols::new(1e-4, [0.5, 0.75_f64.sqrt()], 1.0, 1.0 / 32.0)?;
/// let theta = [0.7, -1.1];
/// assert!((symbols.stiffness(theta) * symbols.flux(theta)).norm() < 1e-14);
/// # Ok::<(), lfakit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Symbols {
    eps: f64,
    beta: [f64; 2],
    gamma: f64,
    h: f64,
    smoother: Smoother,
    /// Indices into `ORTHANTS`.
    quadrants: Vec<usize>,
}

fn diagonal(first: f64, second: f64) -> Block {
    Block::from_diagonal(&Vector2::new(first.into(), second.into()))
}

fn adjugate(a: Block) -> Block {
    Block::new(a.m22, -a.m12, -a.m21, a.m11)
}

fn alias(theta: Theta, [a, b]: [f64; 2]) -> Theta {
    [theta[0] + a * PI, theta[1] + b * PI]
}

impl Symbols {
    /// The paper's method for ε ≥ 0, γ > 0 and h > 0.
    pub fn new(eps: f64, beta: [f64; 2], gamma: f64, h: f64) -> Result<Self> {
        let speed = |name: &str, value: f64| checked(name, value, -MAX_COEFFICIENT, String::new);
        let [beta1, beta2, _] = snapped([speed("beta1", beta[0])?, speed("beta2", beta[1])?, 0.0]);
        Ok(Self {
            eps: checked("eps", eps, 0.0, String::new)?,
            beta: [beta1, beta2],
            gamma: checked("gamma", gamma, 1e-20, String::new)?,
            h: checked("h", h, 1e-12, String::new)?,
            smoother: Smoother::Hybrid,
            quadrants: vec![0, 1, 2, 3],
        })
    }

    /// The same with another smoother.
    pub fn with_smoother(self, smoother: Smoother) -> Self {
        Self { smoother, ..self }
    }

    /// The same with other sweeps: quadrants in order, as in `"1234"`, or `"aligned:K"`.
    pub fn with_sweeps(self, sweeps: &str) -> Result<Self> {
        let quadrants = Sweeps::parse(sweeps, 2)?.orthants(orthants_of([self.beta[0], self.beta[1], 0.0], 2));
        Ok(Self { quadrants, ..self })
    }

    /// [B_ε(bₖ), B_ε(−bₖ)] for both directions.
    fn weights(&self) -> [[f64; 2]; 2] {
        let b = self.beta.map(|beta| beta * self.h);
        let floor = least_weight([b[0], b[1], 0.0]);
        b.map(|b| BernoulliPair::new(self.eps, b, floor)).map(|weights| [weights.behind.high, weights.ahead.high])
    }

    /// J: bₖcₖ + i sₖ (B_ε(bₖ) + B_ε(−bₖ)), from nodes to edges. It is the first column of H in (4.5).
    pub fn flux(&self, theta: Theta) -> Vector2<Complex64> {
        let weights = self.weights();
        Vector2::from_fn(|k, _| {
            let (s, c) = (theta[k] / 2.0).sin_cos();
            Complex64::new(self.beta[k] * self.h * c, s * (weights[k][0] + weights[k][1]))
        })
    }

    /// Gᵀ = −2i (s₁, s₂), from edges to nodes. Times H it is (4.11).
    pub fn gradient_transpose(&self, theta: Theta) -> RowVector2<Complex64> {
        RowVector2::from_fn(|_, k| -2.0 * I * (theta[k] / 2.0).sin())
    }

    /// Cᵀ = 2i (s₂, −s₁), from cells to edges. It is the second column of H in (4.5).
    fn curl_transpose(theta: Theta) -> Vector2<Complex64> {
        Vector2::new(2.0 * I * (theta[1] / 2.0).sin(), -2.0 * I * (theta[0] / 2.0).sin())
    }

    /// K_Φ = Cᵀ (−J₂, J₁)/h², (4.7).
    pub fn stiffness(&self, theta: Theta) -> Block {
        let flux = self.flux(theta);
        (Self::curl_transpose(theta) * RowVector2::new(-flux[1], flux[0])).unscale(self.h * self.h)
    }

    /// M_Φ = diag(2 + cos θ₂, 2 + cos θ₁)/3, (4.9).
    pub fn mass(&self, theta: Theta) -> Block {
        diagonal(2.0 + theta[1].cos(), 2.0 + theta[0].cos()).unscale(3.0)
    }

    /// A_Φ = K_Φ + γM_Φ, from (4.7) and (4.9).
    pub fn operator(&self, theta: Theta) -> Block {
        self.stiffness(theta) + self.mass(theta).scale(self.gamma)
    }

    /// H = (J, Cᵀ), the basis Ψ in terms of Φ, (4.5). At θ = 0, where Cᵀ vanishes, it is H(π, π).
    pub fn basis_change(&self, theta: Theta) -> Block {
        let vanishes = theta.iter().all(|&t| t % (2.0 * PI) == 0.0);
        let theta = if vanishes { [PI; 2] } else { theta };
        Block::from_columns(&[self.flux(theta), Self::curl_transpose(theta)])
    }

    /// H⁻¹, unless H is singular to rounding.
    pub(crate) fn inverse_basis_change(&self, theta: Theta) -> Option<Block> {
        let h = self.basis_change(theta);
        let (determinant, size) = (h.determinant(), (h.m11 * h.m22).norm() + (h.m12 * h.m21).norm());
        (determinant.norm() > 1e-14 * size).then(|| adjugate(h).map(|entry| entry.fdiv(determinant)))
    }

    /// H⁻¹ X H: an edge operator's symbol in the basis Ψ, by (4.6). For K it is (4.8).
    pub fn in_psi(&self, symbol: Block, theta: Theta) -> Result<Block> {
        let inverse =
            self.inverse_basis_change(theta).ok_or_else(|| Error::input("H is singular at this frequency"))?;
        Ok(inverse * symbol * self.basis_change(theta))
    }

    /// What the kernel correction prolongs with: J, or G for Hiptmair's smoother.
    fn kernel_basis(&self, theta: Theta) -> Vector2<Complex64> {
        if self.smoother == Smoother::Hiptmair { self.gradient_transpose(theta).adjoint() } else { self.flux(theta) }
    }

    /// GᵀA = γGᵀM, as GᵀK = 0.
    fn restricted_operator(&self, theta: Theta) -> RowVector2<Complex64> {
        self.gradient_transpose(theta) * self.mass(theta).scale(self.gamma)
    }

    /// A^aux = GᵀAJ = γ GᵀMJ, the denominator in (4.12) up to a constant factor.
    pub fn auxiliary(&self, theta: Theta) -> Complex64 {
        (self.restricted_operator(theta) * self.kernel_basis(theta)).x
    }

    /// θ and the weights [old, new] by direction, mirrored so that `quadrant` becomes the first.
    fn mirrored(quadrant: usize, theta: Theta, weights: [[f64; 2]; 2]) -> (Theta, [[f64; 2]; 2]) {
        let flipped = [0, 1].map(|k| ORTHANTS[quadrant][k] < 0);
        let swapped = |k: usize| if flipped[k] { [weights[k][1], weights[k][0]] } else { weights[k] };
        ([0, 1].map(|k| if flipped[k] { -theta[k] } else { theta[k] }), [0, 1].map(swapped))
    }

    /// S = I − (A⁺)⁻¹A for the quadrant with this index.
    fn sweep_of(&self, quadrant: usize, theta: Theta) -> Block {
        let (t, [[old1, new1], [old2, new2]]) = Self::mirrored(quadrant, theta, self.weights());
        let sign = f64::from(ORTHANTS[quadrant][0] * ORTHANTS[quadrant][1]);
        let ([w1, w2], [s1, s2]) = (t.map(|t| Complex64::cis(t / 2.0)), t.map(|t| (t / 2.0).sin()));
        // aₖ = newₖ (1 − exp(iθₖ)), and mₖ is the new part of h²γM.
        let (a1, a2) = (-2.0 * I * s1 * w1 * new1, -2.0 * I * s2 * w2 * new2);
        let [m1, m2] = [w1, w2].map(|w| self.gamma * self.h * self.h * (4.0 + w * w) / 6.0);
        let (p1, p2) = (old1 + m1, old2 + m2);
        let new_part = Block::new(p2 + a2, sign * 2.0 * I * s2 * w1 * new1, sign * 2.0 * I * s1 * w2 * new2, p1 + a1);
        // The off-diagonal product is a₁a₂, which cancels by hand.
        let determinant = p1 * p2 + p1 * a2 + p2 * a1;
        Block::identity() - adjugate(new_part) * self.operator(theta).scale(self.h * self.h) / determinant
    }

    /// Sⁱ = −(A^{i,+})⁻¹ A^{i,−}, the sweep for quadrant i = 1, 2, 3 or 4. The first is (4.10).
    pub fn sweep(&self, quadrant: usize, theta: Theta) -> Result<Block> {
        match quadrant {
            1..=4 => Ok(self.sweep_of(quadrant - 1, theta)),
            _ => Err(Error::input(format!("the quadrants are 1 to 4, not {quadrant}"))),
        }
    }

    /// S^dw: the sweeps (4.10) in turn, by default S⁴S³S²S¹.
    pub fn downwind(&self, theta: Theta) -> Block {
        self.quadrants.iter().fold(Block::identity(), |so_far, &quadrant| self.sweep_of(quadrant, theta) * so_far)
    }

    /// The couplings of A^aux to the offsets (0,0), (1,0), (0,1) and (1,1), mirrored into the quadrant.
    fn auxiliary_new_part(&self, quadrant: usize, theta: Theta) -> Complex64 {
        let weights = if self.smoother == Smoother::Hiptmair { [[1.0; 2]; 2] } else { self.weights() };
        let (t, weights) = Self::mirrored(quadrant, theta, weights);
        let along =
            |k: usize| weights[k][0] - 2.0 * I * (t[k] / 2.0).sin() * Complex64::cis(t[k] / 2.0) * weights[k][1];
        let across = |k: usize| (4.0 + Complex64::cis(t[k])) / 6.0;
        self.gamma * (along(0) * across(1) + along(1) * across(0))
    }

    /// S^kc = I − J N GᵀA, which is (4.12) in the basis Ψ. The sweeps build N = (1 − S^aux)/A^aux up from zero, so that
    /// A^aux(0) = 0 does no harm.
    pub fn kernel_correction(&self, theta: Theta) -> Block {
        let auxiliary = self.auxiliary(theta);
        let relax =
            |n: Complex64, &quadrant: &usize| n + (1.0 - auxiliary * n) / self.auxiliary_new_part(quadrant, theta);
        let n = self.quadrants.iter().fold(Complex64::ZERO, relax);
        Block::identity() - self.kernel_basis(theta) * n * self.restricted_operator(theta)
    }

    /// S^hybrid = S^dw S^kc S^dw, (4.13), or S^dw alone for the downwind smoother.
    pub fn smoother(&self, theta: Theta) -> Block {
        let downwind = self.downwind(theta);
        if self.smoother == Smoother::Downwind { downwind } else { downwind * self.kernel_correction(theta) * downwind }
    }

    /// R on the four harmonics, (4.17): diag(2c₁c₂²(−1)ᵃ, 2c₁²c₂(−1)ᵇ) at θ + (a, b)π. The paper prints c₁²c₂² in both.
    pub fn restriction(&self, theta: Theta) -> SMatrix<Complex64, 2, 8> {
        let mut restriction = SMatrix::<Complex64, 2, 8>::zeros();
        for (k, [a, b]) in ALIASES.into_iter().enumerate() {
            let [c1, c2] = alias(theta, [a, b]).map(|t| (t / 2.0).cos());
            let block = diagonal(2.0 * c1 * c2 * c2 * (1.0 - 2.0 * a), 2.0 * c1 * c1 * c2 * (1.0 - 2.0 * b));
            restriction.fixed_columns_mut::<2>(2 * k).copy_from(&block);
        }
        restriction
    }

    /// P = Rᵀ/4, (4.17).
    pub fn prolongation(&self, theta: Theta) -> SMatrix<Complex64, 8, 2> {
        self.restriction(theta).transpose().unscale(4.0)
    }

    pub(crate) fn coarser(&self) -> Self {
        Self { h: 2.0 * self.h, ..self.clone() }
    }

    /// A_c: the operator for 2h, at 2θ, (4.18).
    pub fn coarse_operator(&self, theta: Theta) -> Block {
        self.coarser().operator(theta.map(|t| 2.0 * t))
    }

    /// C = S^post (I − P A_c⁻¹ R A) S^pre on the four harmonics, (4.19), with S and A as in (4.16).
    pub fn two_grid(&self, theta: Theta, pre: u32, post: u32) -> SMatrix<Complex64, 8, 8> {
        let on_harmonics = |symbol: fn(&Self, Theta) -> Block| {
            let mut matrix = SMatrix::<Complex64, 8, 8>::zeros();
            for (k, shift) in ALIASES.into_iter().enumerate() {
                matrix.fixed_view_mut::<2, 2>(2 * k, 2 * k).copy_from(&symbol(self, alias(theta, shift)));
            }
            matrix
        };
        let (coarse, coarse_theta) = (self.coarser(), theta.map(|t| 2.0 * t));
        let (k, m) = (coarse.stiffness(coarse_theta), coarse.mass(coarse_theta));
        // det K_c = 0 and adj(K_c) R K = 0. Leaving those terms out keeps the digits when diffusion dominates.
        let determinant = (adjugate(m) * k).trace() + self.gamma * m.determinant();
        let restriction = self.restriction(theta);
        let numerator = adjugate(k) * restriction * on_harmonics(Self::mass)
            + adjugate(m) * restriction * on_harmonics(Self::operator);
        let correction = SMatrix::identity() - self.prolongation(theta) * numerator / determinant;
        let smoother = on_harmonics(Self::smoother);
        smoother.pow(post) * correction * smoother.pow(pre)
    }
}
