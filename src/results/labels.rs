//! Names and values as papers write them.

use crate::command::Setting;
use crate::study::plan::Job;
use crate::{Case, Objective};

/// A parameter's name as papers write it.
pub(super) fn typeset_name(name: &str) -> String {
    const GREEK: [(&str, &str); 9] = [
        ("eps", "ε"),
        ("epsilon", "ε"),
        ("gamma", "γ"),
        ("beta", "β"),
        ("omega", "ω"),
        ("alpha", "α"),
        ("sigma", "σ"),
        ("theta", "θ"),
        ("lambda", "λ"),
    ];
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match (GREEK.iter().find(|(latin, _)| *latin == stem), &name[stem.len()..]) {
        (Some((_, greek)), "") => (*greek).into(),
        (Some((_, greek)), index) => format!("{greek}_{{{index}}}"),
        (None, _) => name.into(),
    }
}

/// A typed value as papers write it: small powers of ten get their exponent.
pub(super) fn typeset_value(value: &str) -> String {
    let exponent = value.parse::<f64>().map_or(f64::NAN, f64::log10);
    if exponent < -1.5 && (exponent - exponent.round()).abs() < 1e-12 {
        format!("10^{{−{}}}", -exponent.round())
    } else {
        value.into()
    }
}

pub(super) fn typeset_setting(setting: &Setting) -> String {
    format!("{} = {}", typeset_name(&setting.name), typeset_value(&setting.text))
}

/// What tells a job's panel from the others.
#[cfg(feature = "draw")]
pub(super) fn label(job: &Job) -> String {
    let part = Some(job.part.clone()).filter(|part| !part.is_empty());
    part.into_iter().chain(job.settings.iter().map(typeset_setting)).collect::<Vec<String>>().join(", ")
}

/// A factor for a table's cell.
pub(super) fn rounded(factor: f64) -> String {
    if (1e-3..1e3).contains(&factor) { format!("{factor:.4}") } else { format!("{factor:.1e}") }
}

/// The name of the factor that a job asks for, on the levels of `case`.
pub(super) fn factor_name(job: &Job, case: &Case) -> String {
    let cycle = match case.levels() {
        Ok(2) | Err(_) => "two-grid".into(),
        Ok(3) => "three-grid".into(),
        Ok(levels) => format!("{levels}-grid"),
    };
    match job.command.objective() {
        Objective::Smoothing => "smoothing factor".into(),
        Objective::TwoGrid => format!("{cycle} factor"),
        Objective::Norm => format!("{cycle} norm"),
    }
}

/// The word for a choice, as in JSON.
pub(super) fn word(choice: impl serde::Serialize) -> String {
    serde_json::json!(choice).as_str().unwrap_or_default().into()
}

pub(super) const THETA: [&str; 3] = ["theta1", "theta2", "theta3"];
