//! A proved bound, which is always printed rounded upwards.

use crate::report::table::Cell;
use crate::results::labels::word;
use crate::results::sheet::{Column, own};
use crate::spelling::point;
use crate::{Factor, Proof, ProofStatus};

/// The least number of so many significant digits that is not below `bound`.
fn rounded_up(bound: f64, digits: usize) -> f64 {
    let nearest = |value: f64| format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let unit = 10_f64.powi(bound.log10().floor() as i32 + 1 - digits as i32);
    // A decimal that reads back as a greater float is itself greater.
    [bound, bound + unit].map(nearest).into_iter().find(|&value| value > bound).unwrap_or(bound.next_up())
}

/// With six digits, or as many as its distance from the factor needs.
fn printed(factor: &Factor, proof: &Proof) -> Option<f64> {
    let digits = |upper: f64| (3.0 - (upper / factor.factor - 1.0).log10()).ceil().clamp(6.0, 14.0) as usize;
    proof.upper.map(|upper| rounded_up(upper, digits(upper).max(6)))
}

fn in_words(bound: f64) -> String {
    if (1e-3..1e7).contains(&bound) { bound.to_string() } else { format!("{bound:e}") }
}

pub(super) fn sentence(factor: &Factor) -> Option<String> {
    let proof = factor.proof.as_ref()?;
    let frequencies = match proof.excluded {
        0.0 => "at every frequency where the method is defined".into(),
        width => format!("at every frequency outside the box |Δθₖ| < {width:e} about a singular one"),
    };
    let claim = |bound: f64| format!("it is at most {} {frequencies}, given {}", in_words(bound), proof.given);
    Some(match (&proof.open_at, printed(factor, proof).map(claim)) {
        (None, claim) => format!("  proved: {}", claim?),
        (Some(theta), None) => format!("  open: no upper bound was found near θ = {}", point(theta)),
        (Some(theta), Some(claim)) => {
            format!("  open: the boxes did not close near θ = {}, and show only that {claim}", point(theta))
        }
    })
}

/// For a table of headline figures.
pub(super) fn headline(proof: &Proof) -> String {
    match (proof.status, proof.upper) {
        (ProofStatus::Proved, Some(upper)) => format!("≤ {}", in_words(rounded_up(upper, 4))),
        _ => "open".into(),
    }
}

pub(super) fn proof_cells(factor: &Factor) -> impl Iterator<Item = (Column, Cell)> {
    factor.proof.iter().flat_map(|proof| {
        [
            (own("upper"), Cell::exact(printed(factor, proof).unwrap_or(f64::INFINITY))),
            (own("proof"), Cell::Text(word(proof.status))),
            (own("excluded"), Cell::exact(proof.excluded)),
        ]
    })
}
