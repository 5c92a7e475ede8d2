//! Input that is valid, but is easily taken for another method. It is mentioned if that other method is better.

use serde_json::{Value, json};

use super::cure::Yardstick;
use super::fingerprint::Observer;
use crate::case::Case;
use crate::case::description::kinds::{Grouping, Schedule, SmootherKind};
use crate::method::Method;
use crate::spelling::{canonical, short};

/// What may have been meant.
struct NearMiss {
    /// What the input says.
    remark: String,
    /// What to write in its place.
    change: String,
    changed: Case,
}

pub(super) fn warnings(case: &Case, method: &Method, observe: Observer) -> Vec<String> {
    let file = json!(case.resolved());
    let near_misses = [borrowed_weight(case, &file), star_of_nodes(case, &file), one_way_chebyshev(case, &file)];
    let warning = |NearMiss { remark, change, changed }| {
        if observe(&changed).ok()?.is_like(&observe(case).ok()?) {
            return None;
        }
        let yardstick = Yardstick::for_result(case, method)?;
        let (better, name, own) = (yardstick.improved_by(&changed)?, yardstick.name(), yardstick.value());
        Some(format!("{remark}; with {change} the {name} is {better} in place of {own}"))
    };
    near_misses.into_iter().flatten().filter_map(warning).collect()
}

/// A kind that is chosen as an option takes the case's `omega`, which was set for the case's own smoother.
fn borrowed_weight(case: &Case, file: &Value) -> Option<NearMiss> {
    let (kind, omega) = (case.choices.smoother.as_ref()?, case.scope().find_name("omega")?);
    let value = case.scope().get(omega).ok()?;
    let is_borrowed = file["smoother"]["kind"] == **kind && file["smoother"]["weight"] == omega;
    if !is_borrowed
        || !case.was_written_with(omega)
        || value == 1.0
        || case.given_parameters().any(|name| name == omega)
    {
        return None;
    }
    Some(NearMiss {
        remark: format!("`{kind}` takes the case's `{omega}` = {} as its weight", short(value)),
        change: format!("{omega} = 1"),
        changed: case.with(omega, 1).ok()?,
    })
}

fn star_of_nodes(case: &Case, file: &Value) -> Option<NearMiss> {
    file.get("spaces")?;
    let changed = edited(file, &mut |keys| {
        if keys["patch"] == "star" {
            keys["patch"] = "vertex-star".into();
        }
    })?;
    Some(NearMiss {
        remark:
            "the patch `star` is a node with its nearest neighbours, and not the unknowns inside the elements around \
                 a vertex, which PETSc and Firedrake call a star"
                .into(),
        change: "`vertex-star`".into(),
        changed: case.with_keys(&changed).ok()?,
    })
}

fn one_way_chebyshev(case: &Case, file: &Value) -> Option<NearMiss> {
    let mut swept = None;
    let changed = edited(file, &mut |keys| {
        let name = |value: &Value| value.as_str().map(String::from);
        let Some(inner) =
            keys.get("smoother").filter(|_| name(&keys["kind"]).is_some_and(|kind| canonical(&kind) == "chebyshev"))
        else {
            return;
        };
        let mut inner = if inner.is_string() { json!({ "kind": inner }) } else { inner.clone() };
        let Some((name, Ok(kind))) = name(&inner["kind"]).map(|name| (name.clone(), SmootherKind::named(&name))) else {
            return;
        };
        let is_one_way = matches!(
            kind,
            SmootherKind::Schwarz
                | SmootherKind::Relaxation(_, Schedule::InOrder | Schedule::RedBlack | Schedule::Colours)
        );
        if is_one_way && inner["direction"] != "symmetric" && file["smoothers"].get(&name).is_none() {
            inner["direction"] = "symmetric".into();
            (keys["smoother"], swept) = (inner, Some((name, kind)));
        }
    })?;
    let (name, kind) = swept?;
    let is_pointwise = kind == SmootherKind::Relaxation(Grouping::Point, Schedule::InOrder);
    Some(NearMiss {
        remark: format!(
            "`chebyshev` is made for real eigenvalues, but its `{name}` sweeps one way and is not symmetric"
        ),
        change: if is_pointwise { "`ssor`, which is PETSc's `sor`," } else { r#""direction": "symmetric""# }.into(),
        changed: case.with_keys(&changed).ok()?,
    })
}

/// The file after `edit` has seen each object in it, if that has changed anything.
fn edited(file: &Value, edit: &mut impl FnMut(&mut Value)) -> Option<Value> {
    fn visit(value: &mut Value, edit: &mut impl FnMut(&mut Value)) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| visit(item, edit)),
            Value::Object(members) => {
                members.values_mut().for_each(|member| visit(member, edit));
                if members.contains_key("kind") {
                    edit(value);
                }
            }
            _ => {}
        }
    }
    let mut changed = file.clone();
    visit(&mut changed, edit);
    (changed != *file).then_some(changed)
}
