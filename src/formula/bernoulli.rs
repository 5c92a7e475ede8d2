//! The Bernoulli function of exponential fitting.

/// Past this s/ε the value is below 1e-301·ε, and the exponential is about to overflow.
const VANISHING_RATIO: f64 = 700.0;
/// Below this s/ε, exp(s/ε) − 1 rounds to −1.
const UPWIND_RATIO: f64 = -40.0;
/// Below this |s/ε| the first term left out of the series, (s/ε)⁴/720, is under round-off.
const SERIES_RATIO: f64 = 1e-4;

/// B_ε(s) = s / (exp(s/ε) − 1) for ε ≥ 0, with its limits B_ε(0) = ε and B₀(s) = max(−s, 0).
pub(crate) fn bernoulli(eps: f64, s: f64) -> f64 {
    if eps == 0.0 {
        return if s >= 0.0 { 0.0 } else { -s };
    }
    let ratio = s / eps;
    if ratio > VANISHING_RATIO {
        0.0
    } else if ratio < UPWIND_RATIO {
        -s
    } else if ratio.abs() < SERIES_RATIO {
        eps * (1.0 - ratio * (0.5 - ratio / 12.0))
    } else if ratio < 1.0 {
        s / ratio.exp_m1()
    } else {
        // The exponential magnifies the rounding of the ratio up to 700 times, so put back what was lost.
        let lost = (-ratio).mul_add(eps, s) / eps;
        let growth = ratio.exp_m1();
        s / (growth + (growth + 1.0) * lost)
    }
}
