//! Why the coarse grid holds another equation than the fine one, and what helps.
//!
//! A cause is named if undoing it makes the cycle remove smooth modes, and a cure is offered if it lowers the factor.

use num_complex::Complex64;
use serde_json::json;

use super::cure::Yardstick;
use super::mismatch::{Mismatch, removes_smooth_modes, two_grids};
use crate::case::Case;
use crate::formula::Formula;
use crate::method::{Coupling, Method, ORIGIN, Stencil};
use crate::spelling::short;

/// A row sum in this range, relative to the largest entry, is too small to be meant and too large for a float's error.
const STRAY: std::ops::Range<f64> = 1e-14..1e-3;

/// Something to write, and the method on two grids that comes of it.
type Cure = (String, Method);

struct Diagnosis {
    cause: String,
    cures: Vec<Cure>,
}

pub(super) fn warning(case: &Case) -> Option<String> {
    let method = (!case.is_galerkin()).then(|| two_grids(case))??;
    let mismatch = Mismatch::of(case, &method)?;
    let diagnosis = Examination { case, method: &method, mismatch: &mismatch }.diagnosis();
    let galerkin = case.with_option("coarse", "galerkin").ok()?;
    let is_explained = diagnosis.is_some() || removes_smooth_modes(&galerkin, &two_grids(&galerkin)?);
    let (cause, mut cures) =
        diagnosis.map_or((String::new(), Vec::new()), |found| (format!(" {}.", found.cause), found.cures));
    cures.push((r#"use the Galerkin coarse operator, "coarse": "galerkin""#.into(), two_grids(&galerkin)?));

    let advice = match Yardstick::on_two_grids(case) {
        Some(yardstick) => {
            let offer =
                |(cure, method): Cure| Some(format!("{cure} (which gives {})", yardstick.improved_by_method(method)?));
            let offers: Vec<String> = cures.into_iter().filter_map(offer).collect();
            if offers.is_empty() {
                // Then the coarse operator is not what limits the cycle. But without any h, it is a slip to rediscretize.
                (is_explained && method.mesh.is_none()).then(String::new)
            } else {
                Some(format!(" The two-grid factor is {}: {}.", yardstick.value(), offers.join(", or ")))
            }
        }
        None => is_explained.then(String::new),
    };
    advice.map(|advice| {
        format!(
            "the coarse grid holds another equation: on smooth modes its operator is {} times R A P.{cause}{advice}",
            in_words(mismatch.ratio),
        )
    })
}

fn in_words(ratio: Complex64) -> String {
    let [re, im] = [ratio.re, ratio.im].map(|part| short(format!("{part:.2e}").parse().unwrap_or(part)));
    if ratio.im.abs() < 0.01 * ratio.norm() { re } else { format!("({re} + {im}i)").replace("+ -", "- ") }
}

/// The method of a changed case, if its cycle removes smooth modes.
fn sound(changed: crate::Result<Case>) -> Option<Method> {
    let case = changed.ok()?;
    two_grids(&case).filter(|method| removes_smooth_modes(&case, method))
}

fn diagnosed(cause: impl Into<String>, cure: impl Into<String>, method: Method) -> Diagnosis {
    Diagnosis { cause: cause.into(), cures: vec![(cure.into(), method)] }
}

struct Examination<'a> {
    case: &'a Case,
    method: &'a Method,
    mismatch: &'a Mismatch,
}

impl Examination<'_> {
    fn diagnosis(&self) -> Option<Diagnosis> {
        self.unfit_transfers()
            .or_else(|| self.turned_stencil())
            .or_else(|| self.misplaced_parameter())
            .or_else(|| self.stray_row_sum())
            .or_else(|| self.missing_power())
            .or_else(|| self.growing_pattern())
    }

    fn unfit_transfers(&self) -> Option<Diagnosis> {
        self.method.groups.first()?;
        let cured = sound(self.case.with_settings([("prolongation", "embedding"), ("restriction", "transpose")]))?;
        Some(diagnosed("The transfers do not fit the elements", "use their `embedding` and its `transpose`", cured))
    }

    fn turned_stencil(&self) -> Option<Diagnosis> {
        let cause = "The stencil turns with the coarse basis, and this operator depends on the direction";
        let is_cause =
            self.method.cycle.coarsening.factors().is_none() && sound(self.case.with_option("coarsening", 2)).is_some();
        is_cause.then(|| Diagnosis { cause: cause.into(), cures: Vec::new() })
    }

    /// A parameter that follows h and should not, or the other way round.
    fn misplaced_parameter(&self) -> Option<Diagnosis> {
        let (case, scope) = (self.case, self.case.scope());
        let width = ["h", "h1"].into_iter().find(|name| scope.defines(name))?;
        let (h, coarser) = (self.method.mesh?[0], case.with(width, 2.0 * scope.get(width).ok()?).ok()?);
        let mut names = scope.iter().filter(|(name, _)| !["h", "h1", "h2", "h3"].contains(name));
        names.find_map(|(name, formula)| {
            let value = scope.get(name).ok()?;
            let (cause, cure) = if coarser.scope().get(name).ok()? != value {
                (
                    format!("The parameter `{name}` = {formula} follows h, so it changes on the coarse grid"),
                    short(value),
                )
            } else {
                let cure = if value == h { width.into() } else { format!("{}*{width}", short(value / h)) };
                (format!("The parameter `{name}` does not follow h"), cure)
            };
            let cured = sound(case.with_formulas(vec![(name.into(), Formula::from(cure.as_str()))]))?;
            Some(diagnosed(cause, format!("write {name} = {cure}"), cured))
        })
    }

    fn stray_row_sum(&self) -> Option<Diagnosis> {
        let is_stray = |operator: &Stencil, sum: f64| STRAY.contains(&(sum / operator.magnitude()));
        let finest = &self.method.finest().operator;
        let sum = finest
            .row_sums()
            .map(|(_, sum)| sum.magnitude())
            .find(|&sum| self.mismatch.is_late && is_stray(finest, sum))?;
        let mut cured = two_grids(self.case)?;
        for level in &mut cured.levels {
            let strays = level.operator.row_sums().filter(|(_, sum)| is_stray(&level.operator, sum.magnitude()));
            let undone =
                Stencil::new(level.operator.period(), strays.map(|(c, sum)| (Coupling { shift: ORIGIN, ..c }, -sum)));
            level.operator = level.operator.plus(&undone).ok()?;
        }
        let cause = format!(
            "A row sums to {:.0e} of its largest entry and not to 0, as after rounding",
            sum / finest.magnitude()
        );
        removes_smooth_modes(self.case, &cured)
            .then(|| diagnosed(cause, r#"write fractions such as "8/3" in place of decimals"#, cured))
    }

    /// The correction falls short by cᵐ, where the coarse mesh width is c h.
    fn missing_power(&self) -> Option<Diagnosis> {
        let (method, mut file) = (self.method, json!(self.case.resolved()));
        let growth = (method.cycle.coarsening.volume() as f64).powf((method.dimension as f64).recip());
        let power = self.mismatch.shortfall.ln() / growth.ln();
        let power = ((power - power.re.round()).norm() < 0.05).then_some(power.re.round() as i32)?;
        let has_width = self.case.scope().defines("h");
        if !has_width {
            file["parameters"]["h"] = json!(method.mesh.map_or(1.0, |mesh| mesh[0]));
        }
        file["operators"]["unscaled_operator"] = file.get("operator")?.clone();
        file["operator"] = json!(format!("h^({}) * unscaled_operator", -power));
        let cured = sound(self.case.with_keys(&file))?;

        let factor = if power.abs() == 1 { "h".into() } else { format!("h^{}", power.abs()) };
        let parameter = if has_width { "" } else { "give the case a parameter h and " };
        let cure = format!("{parameter}{} the operator by {factor}", if power > 0 { "divide" } else { "multiply" });
        let is_same = method.levels[0].operator == method.levels[1].operator;
        let mut diagnosis = diagnosed(
            if is_same { "The operator does not depend on h" } else { "A power of h is missing" },
            cure,
            cured,
        );
        let transposed = sound(self.case.with_option("restriction", "transpose"));
        diagnosis.cures.extend(
            transposed.map(|cured| (r#"use "restriction": "transpose", as for a stiffness matrix"#.into(), cured)),
        );
        Some(diagnosis)
    }

    fn growing_pattern(&self) -> Option<Diagnosis> {
        let cause = "The coefficients repeat after as many cells on every grid, so their pattern grows with h";
        let [fine, coarse] = [0, 1].map(|index| self.method.levels[index].operator.period());
        (fine.volume() > 1 && fine == coarse).then(|| Diagnosis { cause: cause.into(), cures: Vec::new() })
    }
}
