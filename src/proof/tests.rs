//! Each enclosure holds the true value, which is computed in higher precision, and no false bound is proved.

use fastrand::Rng;
use nalgebra::DMatrix;
use num_complex::Complex64;

use super::leaves::{Leaves, SharedFactors};
use super::polynomial::TrigPolynomial;
use super::taylor::{Accumulator, Taylor, cis};
use super::*;
use crate::case::{Case, Depth};
use crate::fourier::{Measure, Quantity, ROOT_ERROR, TracedSymbol, supremum};
use crate::linalg::{Ball, Coefficient, Wide, eigenvalues};

/// A sum of floats without any rounding, as a list of parts that do not overlap.
#[derive(Clone, Default)]
struct Exact(Vec<f64>);

impl Exact {
    fn plus(mut self, term: f64) -> Self {
        let mut carry = term;
        for part in &mut self.0 {
            let sum = carry + *part;
            let (large, small) = if carry.abs() >= part.abs() { (carry, *part) } else { (*part, carry) };
            (carry, *part) = (sum, small - (sum - large));
        }
        self.0.push(carry);
        self
    }

    fn plus_product(self, a: Wide, b: Wide) -> Self {
        let pairs = [a.high, a.low].into_iter().flat_map(|x| [(x, b.high), (x, b.low)]);
        pairs.fold(self, |sum, (x, y)| sum.plus(x * y).plus(x.mul_add(y, -(x * y))))
    }

    fn size(&self) -> f64 {
        self.0.iter().sum::<f64>().abs()
    }
}

/// |Σ a b − result|, exactly but for its last digits.
fn distance(products: &[(Coefficient, Coefficient)], result: Coefficient) -> f64 {
    let terms = products.iter().copied().chain([(result, (-1.0).into())]);
    let (re, im) = terms.fold((Exact::default(), Exact::default()), |(re, im), (a, b)| {
        (re.plus_product(a.re, b.re).plus_product(-a.im, b.im), im.plus_product(a.re, b.im).plus_product(a.im, b.re))
    });
    re.size().hypot(im.size())
}

fn complex(rng: &mut Rng) -> Complex64 {
    Complex64::new(2.0 * rng.f64() - 1.0, 2.0 * rng.f64() - 1.0)
}

fn wide(rng: &mut Rng) -> Coefficient {
    Coefficient::from(complex(rng) * 10_f64.powi(rng.i32(-3..3))) * Coefficient::from(complex(rng))
}

fn gap(a: Coefficient, b: Coefficient) -> f64 {
    (a - b).rounded().norm()
}

/// exp(ix) as the 2¹⁰th power of a short series.
fn precise_cis(x: Wide) -> Coefficient {
    let small = Coefficient { re: 0.0.into(), im: x * (1.0 / 1024.0).into() };
    let start = (1..14).rev().fold(Coefficient::from(1.0), |sum, k| {
        Coefficient::from(1.0) + (sum * small).scaled(Wide::ratio(1.0, f64::from(k)))
    });
    (0..10).fold(start, |z, _| z * z)
}

#[test]
fn a_ball_holds_the_exact_result_and_knows_when_it_is_exact() {
    let (mut rng, one) = (Rng::with_seed(1), Coefficient::from(1.0));
    for _ in 0..2000 {
        let (a, b) = (wide(&mut rng), wide(&mut rng));
        let (x, y) = (Ball::from(a), Ball::from(b));
        assert!(distance(&[(a, one), (b, one)], (x + y).centre) <= (x + y).radius);
        assert!(distance(&[(a, b)], (x * y).centre) <= (x * y).radius && (x * y).radius < 1e-29 * (x * y).size());
        let inverse = x.reciprocal().unwrap();
        assert!(distance(&[(a, inverse.centre)], one) <= inverse.radius * x.size());

        let (spread, moved) = (Ball { radius: 1e-9, ..x }, a + (Complex64::cis(7.0 * rng.f64()) * 0.999e-9).into());
        assert!(gap(moved * b, (spread * y).centre) <= (spread * y).radius);
        assert!(spread.reciprocal().is_none_or(|ball| gap(moved.reciprocal(), ball.centre) <= ball.radius));
        assert!((x * Ball::from(4.0) - x - x - x * Ball::from(2.0)).radius < 1e-29 * x.size() && (x - x).is_zero());
    }
    assert!(Ball { radius: 1.0, ..Ball::from(1.0) }.reciprocal().is_none());
}

#[test]
fn sines_and_roots_of_unity_are_as_accurate_as_is_assumed() {
    let mut rng = Rng::with_seed(2);
    for x in (0..500).map(|_| 8.0 * rng.f64() - 4.0) {
        assert!(
            gap(cis(x).into(), precise_cis(x.into())) <= f64::EPSILON && (cis(x) - Complex64::cis(x)).norm() < 1e-15
        );
    }
    // |zⁿ − 1| is n times the distance from the nearest root.
    for (k, n) in (2..=64).flat_map(|n| (0..n).map(move |k| (k, n))) {
        let root = Ball::from(Coefficient::root_of_unity(k, n));
        let defect = (1..n).fold(root, |power, _| power * root) - Ball::from(1.0);
        assert!(defect.size() < 0.1 * ROOT_ERROR * n as f64, "{k}/{n}");
    }
}

/// The monomials of a model at a point, in its own order.
fn monomials<const N: usize>(t: [f64; 3]) -> Vec<Wide> {
    let all = (0..=4).flat_map(|degree| super::polynomial::exponents(degree, Taylor::<N>::DIMENSION));
    all.map(|alpha| (0..3).flat_map(|a| vec![t[a]; alpha[a]]).fold(Wide::from(1.0), |product, x| product * x.into()))
        .collect()
}

fn value_at<const N: usize>(model: &Taylor<N>, t: [f64; 3]) -> Coefficient {
    let terms = model.coefficients.iter().zip(monomials::<N>(t));
    terms.fold(Coefficient::default(), |sum, (&coefficient, power)| sum + Coefficient::from(coefficient).scaled(power))
}

#[track_caller]
fn assert_encloses<const N: usize>(model: &Taylor<N>, t: [f64; 3], truth: Coefficient, what: &str) {
    // Double-double is itself off by less than this.
    let error = gap(value_at(model, t), truth) - 1e-30 * truth.magnitude();
    assert!(
        error <= model.remainder().value,
        "{what}: off by {error:e} at {t:?}, but {:e} is allowed",
        model.remainder().value
    );
    assert!(truth.rounded().norm() <= model.greatest().value, "{what}");
}

/// A vertex half of the time, as that is where bounds are tight.
fn point(rng: &mut Rng) -> [f64; 3] {
    let is_vertex = rng.bool();
    [(); 3].map(|()| 2.0 * rng.f64() - 1.0).map(|t| if is_vertex { t.signum() } else { t })
}

/// A model whose terms fall like powers of `width`, and a value that it stands for at `t`.
fn model<const N: usize>(rng: &mut Rng, width: f64, t: [f64; 3], is_real: bool) -> (Taylor<N>, Coefficient) {
    let number = |rng: &mut Rng| if is_real { complex(rng).re.into() } else { complex(rng) };
    let sizes = monomials::<N>([width; 3]);
    let remainder = if rng.bool() { 0.0 } else { width.powi(5) };
    let model = Taylor::new(std::array::from_fn(|k| number(rng) * sizes[k].high), remainder.into());
    let direction = number(rng);
    (model, value_at(&model, t) + (direction / direction.norm() * 0.999_999 * remainder).into())
}

fn check_operations<const N: usize>(rng: &mut Rng) {
    let mut reciprocals = 0;
    for _ in 0..1500 {
        let (width, t) = (10_f64.powf(-0.3 - 6.0 * rng.f64().powi(2)), point(rng));
        let [(a, x), (b, y)] = [(); 2].map(|()| model::<N>(rng, width, t, false));
        assert_encloses(&a.times(&b), t, x * y, "product");
        assert_encloses(&a.conj(), t, x.conj(), "conjugate");
        let (factor, mut sum) = (complex(rng), Accumulator::default());
        sum.add_multiple(factor, 1e-12, &a);
        sum.add_product(true, &b, &b);
        sum.add_constant(factor, 0.0);
        let truth = (Coefficient::from(factor) + 0.999e-12.into()) * x - y * y + factor.into();
        assert_encloses(&sum.total(), t, truth, "sum");
        if let Ok(reciprocal) = a.reciprocal() {
            assert_encloses(&reciprocal, t, x.reciprocal(), "reciprocal");
            reciprocals += 1;
        }
        let (angle, theta) = model::<N>(rng, width, t, true);
        assert_encloses(&angle.scaled(3.0.into()).phase(), t, precise_cis(theta.re * 3.0.into()), "phase");
    }
    assert!(reciprocals > 1000);
    assert!(Taylor::<N>::spanning(0, [-1e-9, 1.0]).reciprocal().is_err());
}

#[test]
fn every_operation_on_models_encloses_the_true_value() {
    let rng = &mut Rng::with_seed(3);
    check_operations::<5>(rng);
    check_operations::<15>(rng);
    check_operations::<35>(rng);
}

#[test]
fn elimination_encloses_the_inverse_and_the_bound_holds_the_radius() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..300 {
        let (n, width, t) = (rng.usize(2..7), 10_f64.powf(-2.0 - 4.0 * rng.f64()), point(rng));
        let (mut models, mut values): (Vec<_>, Vec<_>) = (0..n * n).map(|_| model::<15>(rng, width, t, false)).unzip();
        if let (Ok(inverse), Ok(truth)) = (
            elimination::inverse(models.clone()),
            elimination::inverse(values.iter().map(|&x| Ball::from(x)).collect()),
        ) {
            inverse.iter().zip(&truth).for_each(|(entry, truth)| assert_encloses(entry, t, truth.centre, "inverse"));
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                let products: Vec<_> = (0..n).map(|k| (values[i * n + k], truth[k * n + j].centre)).collect();
                assert!(distance(&products, f64::from(i == j).into()) < 1e-24);
            }
        }
        // Every other matrix is nilpotent at the centre, where eigenvalues move fastest.
        for k in (0..n * n).filter(|k| round % 2 == 1 && k / n >= k % n) {
            let mut coefficients = models[k].coefficients;
            values[k] = values[k] - std::mem::take(&mut coefficients[0]).into();
            models[k] = Taylor::new(coefficients, models[k].remainder());
        }
        let spectrum = eigenvalues(&DMatrix::from_fn(n, n, |i, j| values[i * n + j].rounded())).unwrap();
        let (truth, bound) =
            (spectrum.iter().fold(0.0, |most, value| value.norm().max(most)), radius::radius(&models).bound.value);
        assert!(
            truth <= bound && (round % 2 == 1 || bound < truth + 300.0 * width),
            "{truth} and {bound} at the width {width}"
        );
    }
}

#[test]
fn a_polynomial_is_enclosed_far_from_zero_and_over_its_power_of_s_near_it() {
    let rng = &mut Rng::with_seed(5);
    let method = Case::builtin("poisson-2d").unwrap().uniform_method(Depth::Finest).unwrap();
    let domain = TracedSymbol::new(&method, Quantity::Operator(&method.finest().operator)).unwrap().entries().domain;
    for _ in 0..600 {
        let wave = |rng: &mut Rng| [rng.i32(-2..3), rng.i32(1..3), 0];
        let (mut polynomial, order) = (TrigPolynomial::term(wave(rng), wide(rng).into()), rng.usize(..4));
        for _ in 0..order {
            let mut difference = TrigPolynomial::constant(1.0);
            difference.add_product(true, &TrigPolynomial::constant(1.0), &TrigPolynomial::term(wave(rng), 1.0.into()));
            polynomial = polynomial.times(&difference.with_order(2));
        }
        assert_eq!(polynomial.order(), order);
        let mut cell =
            FrequencyBox::pyramids(&domain)[rng.usize(..2)].shell([0.0, 10_f64.powf(0.4 - 4.0 * rng.f64())]).unwrap();
        for _ in 0..rng.usize(..16) {
            cell = cell.halves(rng.usize(..2))[rng.usize(..2)];
        }
        let mut shared = SharedFactors::new();
        let leaf = shared.leaf(&polynomial, 2);
        let ((power, model), t) = (Leaves::<15>::new(&shared, &cell).enclose(&leaf), point(rng).map(|t| 0.999 * t));
        let (s, directions) = cell.models::<15>();
        let s = value_at(&s, t).re;
        let theta: Vec<Wide> = directions.iter().map(|w| value_at(w, t).re * s).collect();
        let term = |(k, c): (&[i32; 3], &Ball)| {
            c.centre * precise_cis(theta[0] * f64::from(k[0]).into() + theta[1] * f64::from(k[1]).into())
        };
        let truth = polynomial.terms.iter().map(term).fold(Coefficient::default(), |sum, term| sum + term);
        // Below that, double-double cannot resolve the true value.
        if s.high.powi(power) > 1e-14 {
            assert_encloses(
                &model,
                t,
                (0..power).fold(truth, |value, _| value.scaled(Wide::from(1.0) / s)),
                "polynomial",
            );
        }
    }
}

/// Runs `task` with the prover of a case's cycle, and the peak that the search finds.
fn with_prover<T>(name: &str, settings: &[(&str, &str)], task: impl FnOnce(&Prover, Peak) -> T) -> T {
    let (case, progress) =
        (Case::builtin(name).unwrap().with_settings(settings.to_vec()).unwrap(), Progress::default());
    let method = case.uniform_method(Depth::Cycle).unwrap();
    let function = TracedSymbol::new(&method, Quantity::Cycle).unwrap().measured(Measure::Radius, 1);
    let recording = TracedSymbol::rigorous(&method, Quantity::Cycle).unwrap().recording(Measure::Radius);
    let peak = supremum(&function, &method, None, &progress).unwrap().unwrap();
    task(&Prover::new(recording, &function, &[], &progress).unwrap(), peak)
}

const CASES: [(&str, &[(&str, &str)]); 5] = [
    ("poisson-1d", &[("omega", "0.6")]),
    ("poisson-2d", &[]),
    ("poisson-2d", &[("smoother", "gauss-seidel"), ("coarsening", "3")]),
    ("convection-diffusion", &[]),
    ("safe", &[]),
];

#[test]
fn a_target_just_under_the_supremum_is_never_proved() {
    for (name, settings) in CASES {
        with_prover(name, settings, |prover, peak| {
            for gap in [-1e-3, -1e-7] {
                let limits = Limits { boxes: 1500, depth: 100, raises_peak: false };
                let cover =
                    prover.cover(&[[1e-7, NEAR_ZERO], [NEAR_ZERO, 4.0]], &mut peak.clone(), gap, limits).unwrap();
                assert!(cover.worst(peak.value * (1.0 + gap)).is_some() && cover.bound() >= peak.value, "{name}");
            }
        });
    }
}

#[test]
fn the_boxes_find_the_supremum_that_a_search_has_missed() {
    for (name, settings) in CASES {
        with_prover(name, settings, |prover, peak| {
            let mut missed = Peak { value: 0.5 * peak.value, ..peak.clone() };
            let enclosed = prover.run(&mut missed, 1e-3).unwrap();
            assert!(enclosed.open_at.is_none() && enclosed.upper >= peak.value, "{name}: {enclosed:?}");
            assert!(
                (missed.value / peak.value - 1.0).abs() < 1e-3 && missed.value <= peak.value * (1.0 + 1e-6),
                "{name}"
            );
        });
    }
}

#[test]
fn no_pole_is_proved_away() {
    let poles: [(&str, &[(&str, &str)]); 3] = [
        ("shifted-helmholtz", &[("shift", "0")]),
        ("shifted-helmholtz", &[("shift", "0"), ("k", "2"), ("h", "1/1024")]),
        ("convection-diffusion", &[("eps", "1e-4"), ("omega", "1.2")]),
    ];
    for (name, settings) in poles {
        with_prover(name, settings, |prover, peak| {
            assert!(peak.unbounded);
            let limits = Limits { boxes: 3000, depth: 100, raises_peak: false };
            let cover = prover.cover(&[[1e-5, 4.0]], &mut Peak { value: 1e30, ..peak }, 0.0, limits).unwrap();
            assert_eq!(cover.bound(), f64::INFINITY, "{name}");
        });
    }
}
