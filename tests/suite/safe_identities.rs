//! The paper's identities, and its closed forms against the general engine, at seeded random parameters.

use std::f64::consts::PI;

use lfakit::nalgebra::{Dim, Matrix, Matrix1, Matrix2, Storage};
use lfakit::num_complex::Complex64;
use lfakit::safe::{Smoother, Symbols, bernoulli};
use lfakit::{Basis, Case};
use serde_json::json;

use crate::common::*;

struct Sample {
    eps: f64,
    beta: [f64; 2],
    gamma: f64,
    h: f64,
    theta: [f64; 2],
    forms: Symbols,
}

fn samples(count: u64) -> impl Iterator<Item = Sample> {
    (0..count).map(|seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
        let (eps, gamma, h) = (10f64.powf(between(-6.0, 0.0)), between(0.5, 3.0), 2f64.powf(between(-6.0, -2.0)));
        let (beta, theta) = ([(); 2].map(|()| between(-1.0, 1.0)), [(); 2].map(|()| between(-PI / 2.0, 1.5 * PI)));
        Sample { eps, beta, gamma, h, theta, forms: Symbols::new(eps, beta, gamma, h).unwrap() }
    })
}

impl Sample {
    fn case(&self, model: &str) -> Case {
        let parameters =
            json!({ "eps": self.eps, "beta1": self.beta[0], "beta2": self.beta[1], "gamma": self.gamma, "h": self.h });
        variant(model, json!({ "parameters": parameters }))
    }

    #[track_caller]
    fn assert_symbol<R: Dim, C: Dim>(
        &self,
        case: &Case,
        name: &str,
        expected: Matrix<Complex64, R, C, impl Storage<Complex64, R, C>>,
    ) {
        let found = symbol(case, name, &self.theta, Basis::Phi);
        assert_eq!(found.shape(), expected.shape(), "{name}");
        let error = found.iter().zip(expected.iter()).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
        assert!(error <= 1e-10 * found.norm().max(1.0), "{name} is off by {error} at {:?}", self.forms);
    }
}

#[test]
fn the_bernoulli_function_has_its_identity_and_limits() {
    for (eps, s) in
        [0.0, 1e-300, 1e-8, 1e-2, 1.0, 1e6].into_iter().flat_map(|eps| [0.0, 1e-9, 0.3, 50.0].map(|s| (eps, s)))
    {
        assert_close(bernoulli(eps, -s) - bernoulli(eps, s), s, 1e-15 * (eps + s), format!("{eps} {s}"));
    }
    assert_eq!([bernoulli(0.3, 0.0), bernoulli(0.0, 2.0), bernoulli(0.0, -2.0)], [0.3, 0.0, 2.0]);
    assert_close(bernoulli(2.0, 2.0), 2.0 / (1f64.exp() - 1.0), 1e-15, "B");
}

#[test]
fn the_splitting_diagonalises_the_stiffness() {
    for Sample { forms, theta, beta, eps, h, .. } in samples(300) {
        for theta in [theta, [0.0; 2]] {
            assert!(forms.basis_change(theta).determinant().re > 0.0, "H must be invertible");
        }
        let (k, noise) = (forms.stiffness(theta), 1e-12 * forms.stiffness(theta).norm());
        assert!((forms.gradient_transpose(theta) * k).norm() <= noise && (k * forms.flux(theta)).norm() <= noise);
        let part = |k: usize| {
            let b = beta[k] * h;
            Complex64::new(
                2.0 * (theta[k] / 2.0).sin().powi(2) * (bernoulli(eps, b) + bernoulli(eps, -b)),
                -theta[k].sin() * b,
            )
        };
        let expected = Matrix2::new(Complex64::ZERO, Complex64::ZERO, Complex64::ZERO, (part(0) + part(1)) / (h * h));
        assert!((forms.in_psi(k, theta).unwrap() - expected).norm() <= 1e3 * noise);
    }
}

#[test]
fn the_auxiliary_operator_is_the_nodal_scheme() {
    for sample in samples(50) {
        let [[lo1, hi1], [lo2, hi2]] =
            sample.beta.map(|beta| [1.0, -1.0].map(|sign| bernoulli(sample.eps, sign * beta * sample.h)));
        let stencil = [
            [-lo1 - hi2, lo1 + hi1 - 4.0 * hi2, -hi1 - hi2],
            [lo2 + hi2 - 4.0 * lo1, 4.0 * (lo1 + hi1 + lo2 + hi2), lo2 + hi2 - 4.0 * hi1],
            [-lo1 - lo2, lo1 + hi1 - 4.0 * lo2, -hi1 - lo2],
        ];
        let term = |k: usize| {
            stencil[k / 3][k % 3] / 6.0
                * Complex64::cis(sample.theta[0] * ((k % 3) as f64 - 1.0) + sample.theta[1] * (1.0 - (k / 3) as f64))
        };
        let nodal: Complex64 = (0..9).map(term).sum();
        assert!((sample.forms.auxiliary(sample.theta) - sample.gamma * nodal).norm() < 1e-13);
        sample.assert_symbol(&sample.case("safe-nodal"), "K", Matrix1::new(nodal));
    }
}

#[test]
fn the_kernel_correction_is_triangular_in_the_split_basis() {
    for sample in samples(50) {
        let correction = sample.forms.in_psi(sample.forms.kernel_correction(sample.theta), sample.theta).unwrap();
        assert!(correction.m21.norm() < 1e-11 && (correction.m22 - 1.0).norm() < 1e-11, "{correction}");
        let engine = symbol(&sample.case("safe"), "kernel-correction", &sample.theta, Basis::Psi);
        assert!((engine - correction).norm() < 1e-9 * correction.norm());
    }
}

#[test]
fn each_closed_form_is_the_symbol_of_its_stencil() {
    for sample in samples(25) {
        let (forms, theta) = (&sample.forms, sample.theta);
        for case in ["safe", "safe-stencils"].map(|model| sample.case(model)) {
            sample.assert_symbol(&case, "K", forms.stiffness(theta));
            sample.assert_symbol(&case, "M", forms.mass(theta));
            sample.assert_symbol(&case, "A", forms.operator(theta));
            sample.assert_symbol(&case, "J", forms.flux(theta));
            sample.assert_symbol(&case, "downwind", forms.downwind(theta));
            sample.assert_symbol(&case, "kernel-correction", forms.kernel_correction(theta));
            sample.assert_symbol(&case, "hybrid", forms.smoother(theta));
            sample.assert_symbol(&case, "restriction", forms.restriction(theta));
            sample.assert_symbol(&case, "prolongation", forms.prolongation(theta));
            sample.assert_symbol(&case, "coarse", forms.coarse_operator(theta));
            sample.assert_symbol(&case, "two-grid", forms.two_grid(theta, 1, 1));
        }
        let case = sample.case("safe");
        sample.assert_symbol(&case, "Gt", forms.gradient_transpose(theta));
        sample.assert_symbol(&case, "aux", Matrix1::new(forms.auxiliary(theta)));
        (1..=4).for_each(|quadrant| {
            sample.assert_symbol(&case, &format!("sweep-{quadrant}"), forms.sweep(quadrant, theta).unwrap())
        });
        for (name, smoother, sweeps) in
            [("downwind", Smoother::Downwind, "aligned:2"), ("hiptmair", Smoother::Hiptmair, "3142")]
        {
            let options = [("smoother", name), ("sweeps", sweeps), ("pre", "2"), ("post", "0")];
            let case = options
                .into_iter()
                .fold(case.clone(), |case, (option, value)| case.with_option(option, value).unwrap());
            sample.assert_symbol(
                &case,
                "two-grid",
                forms.clone().with_smoother(smoother).with_sweeps(sweeps).unwrap().two_grid(theta, 2, 0),
            );
        }
    }
}

/// The closed forms avoid the cancellation by algebra and the engine by extra digits, so each checks the other.
#[test]
fn both_keep_their_digits_when_diffusion_dominates() {
    for sample in samples(10) {
        let (eps, h) = (1e6, 1.0 / 4096.0);
        let sample = Sample { eps, h, forms: Symbols::new(eps, sample.beta, sample.gamma, h).unwrap(), ..sample };
        sample.assert_symbol(&sample.case("safe"), "two-grid", sample.forms.two_grid(sample.theta, 1, 1));
    }
}
