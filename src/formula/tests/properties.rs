use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formula::bernoulli;

const POINT: [f64; 3] = [0.75, -1.5, 2.0];

/// How tightly the outermost operator of a text binds.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Level {
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// A text with as few brackets as possible, and its value at `POINT` by plain arithmetic.
#[derive(Clone, Debug)]
struct Sample {
    text: String,
    level: Level,
    value: f64,
}

impl Sample {
    fn at_least(&self, level: Level) -> String {
        if self.level >= level { self.text.clone() } else { format!("({})", self.text) }
    }
}

fn combine(choice: u8, a: &Sample, b: &Sample, c: &Sample) -> Sample {
    use Level::*;
    let infix = |left, symbol: &str, right| format!("{}{symbol}{}", a.at_least(left), b.at_least(right));
    let (text, level, value) = match choice {
        0 => (infix(Sum, " + ", Product), Sum, a.value + b.value),
        1 => (infix(Sum, "-", Product), Sum, a.value - b.value),
        2 => (infix(Product, "*", Sign), Product, a.value * b.value),
        3 => (infix(Product, "/", Sign), Product, a.value / b.value),
        4 => (infix(Atom, "^", Sign), Power, if b.value == 2.0 { a.value * a.value } else { a.value.powf(b.value) }),
        5 => (infix(Sum, "<", Sum), Comparison, f64::from(a.value < b.value)),
        6 => (format!("-{}", a.at_least(Sign)), Sign, -a.value),
        7 => (format!("sin({})", a.text), Atom, a.value.sin()),
        8 => (format!("max({},{})", a.text, b.text), Atom, a.value.max(b.value)),
        _ => (format!("if({},{},{})", a.text, b.text, c.text), Atom, if a.value != 0.0 { b.value } else { c.value }),
    };
    Sample { text, level, value }
}

fn samples() -> impl Strategy<Value = Sample> {
    let leaves = vec![("0", 0.0), ("2", 2.0), ("3", 3.0), ("0.1", 0.1), ("x", POINT[0]), ("y", POINT[1]), ("xz", 1.5)];
    let leaf = prop::sample::select(leaves);
    let leaf = leaf.prop_map(|(text, value)| Sample { text: text.to_owned(), level: Level::Atom, value });
    leaf.prop_recursive(5, 60, 3, |inner| {
        let combined = (0..10_u8, inner.clone(), inner.clone(), inner);
        combined
            .prop_map(|(choice, a, b, c)| combine(choice, &a, &b, &c))
            .prop_filter("finite", |s| s.value.is_finite())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_evaluations_match_plain_arithmetic(sample in samples()) {
        let parsed = formula(&sample.text);
        let fixed = scope(&[("x", "0.75"), ("y", "-1.5"), ("xz", "2*x")]).unwrap();
        prop_assert_eq!(fixed.value(&parsed), Ok(sample.value.into()));
        let varying = scope(&[("xz", "x*z")]).unwrap();
        prop_assert_eq!(varying.function(&parsed).unwrap().real_at(POINT), sample.value);
    }

    #[test]
    fn numbers_survive_their_text(number in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL) {
        prop_assert_eq!(value(&Formula::from(-number).to_string()), Ok((-number).into()));
    }

    /// B(−s) − B(s) = s.
    #[test]
    fn bernoulli_has_its_symmetry(eps_exponent in -300.0..6.0, ratio_exponent in -20.0..4.0) {
        let eps = 10_f64.powf(eps_exponent);
        let s = eps * 10_f64.powf(ratio_exponent);
        let upwind = bernoulli(eps, -s);
        prop_assert!((upwind - bernoulli(eps, s) - s).abs() <= 4.0 * f64::EPSILON * upwind);
    }
}
