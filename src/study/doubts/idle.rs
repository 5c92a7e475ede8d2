//! Input that has no effect on a result.
//!
//! A parameter that was set is nudged, and the method is built again: if nothing that the result depends on has
//! changed, it is idle. That needs no knowledge of where parameters may stand.

use serde_json::{Value, json};

use super::Concern;
use crate::case::{Case, Depth, read_value};
use crate::formula::Formula;
use crate::fourier::{Quantity, Symbol};
use crate::method::{Method, Step};

/// Factors and then shifts that a value is tried at. Some parameters take only whole numbers, and some are thresholds.
const NUDGES: [(f64, f64); 5] = [(1.0625, 0.0), (1.0, 1.0), (1.0, -1.0), (16.0, 0.0), (0.0625, 0.0)];

pub(super) fn warnings(case: &Case, concern: Concern) -> Vec<String> {
    let mut warnings = own_warnings(case, concern);
    for (name, value) in &case.alternatives {
        if let (false, Ok(other)) = (warnings.is_empty(), case.with_setting(name, value.as_str())) {
            let others = own_warnings(&other, concern);
            warnings.retain(|warning| others.contains(warning));
        }
    }
    warnings
}

fn own_warnings(case: &Case, concern: Concern) -> Vec<String> {
    let is_consulted = |name: &str| case.consulted.iter().any(|word| case.scope().find_name(word) == Some(name));
    let unused = case.unused_parameters();
    let mut warnings = Vec::new();
    for name in unused.iter().filter(|name| !is_consulted(name)) {
        warnings.push(format!("nothing in the case uses the parameter `{name}`{}", advice(case, name, concern)));
    }
    let given =
        case.given_parameters().filter(|&name| !is_consulted(name) && !unused.iter().any(|other| other == name));
    let given: Vec<&str> = given.collect();
    if let Some(method) = (!given.is_empty()).then(|| relevant_method(case, concern)).flatten() {
        for name in given.into_iter().filter(|name| is_idle(case, name, concern, &method)) {
            warnings.push(match name {
                "h" | "h1" if matches!(concern, Concern::Solve | Concern::Matrices) => {
                    format!("the level or the number of cells sets {name}, in place of the value given")
                }
                _ => format!("the parameter `{name}` has no effect on this result{}", advice(case, name, concern)),
            });
        }
    }
    let options = case.choices.options.iter().filter(|option| !case.consulted.contains(*option));
    warnings.extend(options.filter_map(|option| idle_option(case, option, concern)));
    if has_smoother(concern) {
        warnings.extend(idle_smoother_keys(case, concern));
    }
    warnings
}

fn has_smoother(concern: Concern) -> bool {
    matches!(concern, Concern::Smoother | Concern::Smoothing | Concern::Cycle | Concern::Solve)
}

fn advice(case: &Case, name: &str, concern: Concern) -> &'static str {
    match has_smoother(concern) && case.scope().find_name("omega") == Some(name) {
        true => r#"; to weight a smoother with it, give that "weight": "omega""#,
        false => "",
    }
}

fn relevant_method(case: &Case, concern: Concern) -> Option<Method> {
    match concern {
        Concern::Operator | Concern::Ellipticity | Concern::Smoothing => case.method(Depth::Finest),
        Concern::Smoother => case.method(Depth::Named),
        Concern::Transfer => case.method(Depth::Levels(2)),
        Concern::CoarseCorrection | Concern::Cycle => case.method(Depth::Cycle),
        Concern::Solve | Concern::Matrices => case.on_unit_domain(64).and_then(|case| case.method(Depth::Cycle)),
    }
    .ok()
}

fn is_idle(case: &Case, name: &str, concern: Concern, method: &Method) -> bool {
    let Some((_, formula)) = case.scope().iter().find(|(known, _)| *known == name) else { return false };
    // Varying coefficients are not part of the stencils, so a change in them would go unseen.
    let is_width = ["h", "h1", "h2", "h3"].contains(&name);
    if method.finest().medium.is_some() && !is_width {
        return false;
    }
    NUDGES.iter().all(|(factor, shift)| {
        let nudged =
            case.with_formulas(vec![(name.into(), Formula::from(format!("({formula}) * {factor} + {shift}")))]);
        match nudged.ok().and_then(|case| relevant_method(&case, concern)) {
            Some(other) => are_alike(method, &other, concern),
            // A value that is refused has had an effect, but a width must be positive even where it is replaced.
            None => is_width,
        }
    })
}

/// Whether two methods agree in all that `concern` depends on.
fn are_alike(a: &Method, b: &Method, concern: Concern) -> bool {
    let levels = || a.levels.iter().zip(&b.levels);
    let operators = a.levels.len() == b.levels.len() && levels().all(|(a, b)| a.operator == b.operator);
    let smoothers = levels().all(|(a, b)| (&a.pre, &a.post) == (&b.pre, &b.post));
    let grids = a.fields == b.fields && a.transfers == b.transfers;
    let (cycle, mesh) =
        (a.cycle == b.cycle && levels().all(|(a, b)| a.counts == b.counts), (a.mesh, a.lattice) == (b.mesh, b.lattice));
    operators
        && grids
        && match concern {
            Concern::Operator => a.operators == b.operators,
            Concern::Ellipticity => a.cycle.coarsening == b.cycle.coarsening,
            Concern::Smoother => smoothers && a.smoothers == b.smoothers,
            Concern::Transfer => true,
            Concern::CoarseCorrection => levels().skip(1).all(|(a, b)| (&a.pre, &a.post) == (&b.pre, &b.post)),
            Concern::Smoothing | Concern::Cycle => smoothers && cycle && mesh,
            Concern::Solve => smoothers && cycle && mesh && a.load == b.load,
            Concern::Matrices => mesh && a.load == b.load && a.operators == b.operators,
        }
}

fn idle_option(case: &Case, option: &str, concern: Concern) -> Option<String> {
    use Concern::*;
    let levels = case.options().ok()?.get("levels")?.as_u64()?;
    let is_deep = matches!(concern, CoarseCorrection | Cycle) && levels > 2
        || concern == Solve && (levels > 2 || !case.choices.has_option("levels"));
    let has_effect = match option {
        "smoother" | "post-smoother" | "sweeps" => is_deep || has_smoother(concern),
        "pre" | "post" => is_deep || matches!(concern, Smoothing | Cycle | Solve),
        "shape" => is_deep,
        "levels" => matches!(concern, CoarseCorrection | Cycle | Solve),
        "coarsening" => !matches!(concern, Operator | Smoother),
        "low" => matches!(concern, Ellipticity | Smoothing),
        _ => matches!(concern, Transfer | CoarseCorrection | Cycle | Solve | Matrices),
    };
    let advice = if option == "shape" && levels == 2 { "; cycles differ only from three `levels` on" } else { "" };
    (!has_effect).then(|| format!("the option `{option}` has no effect on this result{advice}"))
}

/// The keys of the smoothers that make a choice where there is none, as `owner` does without staggered fields.
fn idle_smoother_keys(case: &Case, concern: Concern) -> Vec<String> {
    let (file, mut warnings) = (case.resolved(), Vec::new());
    if let (Ok(cycle), Some(_), true) = (case.cycle(), &file.post_smoother, concern != Concern::Smoother) {
        let unused = [("smoother", "pre", cycle.pre), ("post-smoother", "post", cycle.post)]
            .into_iter()
            .filter(|key| key.2 == 0);
        warnings.extend(unused.map(|(key, count, _)| format!("the `{key}` has no effect, as `{count}` is 0")));
    }
    let typed = json!(file.smoother);
    let steps = typed.as_array().cloned().unwrap_or(vec![typed]);
    let symbol = |steps: &[Value]| {
        let smoother = read_value(&json!(steps).to_string()).ok();
        let file = crate::description::Description { smoother, ..file.clone() };
        let method = Case::new("", file).and_then(|case| case.uniform_method(Depth::Finest)).ok()?;
        let pre: &[Step] = &method.finest().pre;
        let function =
            Symbol::new(&method, Quantity::Smoother(pre)).ok().filter(|symbol| symbol.check_dense().is_ok())?.entries();
        function.entries_at(function.domain.generic_point())
    };
    for (index, step) in steps.iter().enumerate() {
        let choices = [
            ("collective", [json!(true), json!(false)]),
            ("order", [json!("lexicographic"), json!("wavefront")]),
            ("owner", [json!(0), json!(1)]),
            ("direction", [json!("forward"), json!("backward")]),
            ("local", [json!("full"), json!("diagonal")]),
            ("sigma", [json!(0.5), json!(1)]),
            ("fill", [json!([]), step["fill"].clone()]),
        ];
        // A direction, and what ILU drops, show at a boundary even where they do not in a symbol.
        let is_probed = |key: &str, values: &[Value]| match step.get(key) {
            Some(value) if key == "direction" => values.contains(value) && concern != Concern::Solve,
            Some(_) if ["sigma", "fill"].contains(&key) => concern != Concern::Solve,
            value => value.is_some(),
        };
        for (key, values) in choices.into_iter().filter(|(key, values)| is_probed(key, values)) {
            let symbols = values.map(|value| {
                let mut steps = steps.clone();
                steps[index][key] = value;
                symbol(&steps)
            });
            if let [Some(a), Some(b)] = symbols
                && a.len() == b.len()
                && a.iter().zip(&b).all(|(a, b)| (a - b).norm() <= 1e-12)
            {
                warnings.push(format!("the smoother's key `{key}` has no effect on this result"));
            }
        }
    }
    warnings
}
