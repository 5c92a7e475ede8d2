//! Words and numbers between users and us: forgiving comparison, suggestions, and short forms for messages.

use std::borrow::Cow;

use crate::Error;

/// Characters of a user's text that a message repeats.
const MAX_QUOTED: usize = 80;
/// Valid names that a message lists.
const MAX_LISTED: usize = 50;

const BRITISH_TO_AMERICAN: [(&str, &str); 6] = [
    ("isation", "ization"),
    ("colour", "color"),
    ("centred", "centered"),
    ("centre", "center"),
    ("grey", "gray"),
    ("neighbour", "neighbor"),
];

/// The form in which names are compared: lower case, American, words joined by `-`.
pub(crate) fn canonical(name: &str) -> String {
    let respell = |name: String, &(from, to): &(&str, &str)| name.replace(from, to);
    let name = BRITISH_TO_AMERICAN.iter().fold(name.trim().to_lowercase(), respell);
    let is_separator = |c: char| c.is_whitespace() || matches!(c, '-' | '_' | '‐' | '‑' | '–');
    name.split(is_separator).map(ise_to_ize).collect::<Vec<_>>().join("-")
}

fn ise_to_ize(word: &str) -> Cow<'_, str> {
    for ending in ["e", "ed", "es", "er", "ing"] {
        // The conditions spare "rise", "noise", "precise" and "pointwise".
        if let Some(stem) = word.strip_suffix(ending).and_then(|rest| rest.strip_suffix("is"))
            && stem.len() >= 4
            && !stem.ends_with(['c', 'w'])
        {
            return format!("{stem}iz{ending}").into();
        }
    }
    word.into()
}

/// The candidate that `name` most likely stands for, if any is close.
pub(crate) fn nearest<'a, S>(name: &str, candidates: impl IntoIterator<Item = &'a S>) -> Option<&'a str>
where
    S: AsRef<str> + ?Sized + 'a,
{
    // The distance takes quadratic time, and nothing this long is a slip of the finger.
    let comparable = |text: &str| (text.len() <= MAX_QUOTED).then(|| canonical(text));
    let name = comparable(name)?;
    let length = name.chars().count();
    let distance_if_close = |candidate: &'a str| {
        let known = comparable(candidate)?;
        let distance = strsim::osa_distance(&name, &known);
        let longer = length.max(known.chars().count());
        let is_typo = distance <= (longer / 3).max(1) && distance < longer;
        let is_part = length.min(known.len()) >= 3 && (known.starts_with(&name) || name.starts_with(&known));
        (is_typo || is_part).then_some((distance, candidate))
    };
    let close = candidates.into_iter().map(AsRef::as_ref).filter_map(distance_if_close);
    close.min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}

/// The error for a `what` (a "key", a "parameter") that is none of the candidates.
pub(crate) fn unknown<'a, S>(what: &str, name: &str, candidates: impl IntoIterator<Item = &'a S>) -> Error
where
    S: AsRef<str> + ?Sized + 'a,
{
    let candidates: Vec<&str> = candidates.into_iter().map(AsRef::as_ref).collect();
    let suggestion = nearest(name, &candidates).map_or(".".to_owned(), |near| format!("; did you mean `{near}`?"));
    let mut listed: Vec<String> = candidates.iter().take(MAX_LISTED).map(|name| excerpt(name)).collect();
    if candidates.len() > MAX_LISTED {
        listed.push("…".to_owned());
    }
    let valid = if listed.is_empty() { "There are none".to_owned() } else { format!("Valid: {}", listed.join(", ")) };
    Error::input(format!("unknown {what} `{}`{suggestion} {valid}", excerpt(name)))
}

/// The value that goes with `name` in a table, in any spelling.
pub(crate) fn choose<'a, T>(what: &str, name: &str, table: &'a [(impl AsRef<str>, T)]) -> Result<&'a T, Error> {
    let exact = table.iter().find(|(known, _)| known.as_ref() == name);
    let found = exact.or_else(|| table.iter().find(|(known, _)| canonical(known.as_ref()) == canonical(name)));
    found.map(|(_, value)| value).ok_or_else(|| unknown(what, name, table.iter().map(|(known, _)| known.as_ref())))
}

/// A user's text made fit for a message: short, and on one line.
pub(crate) fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut shown: String = characters.by_ref().take(MAX_QUOTED).collect();
    if characters.next().is_some() {
        shown.push('…');
    }
    shown
}

/// A number to six significant digits, without trailing zeros.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A number with all its digits, for one that is to be typed again.
pub(crate) fn in_full(value: f64) -> String {
    format!("{:?}", value + 0.0).trim_end_matches(".0").into()
}

/// A vector in brackets.
pub(crate) fn point(components: &[f64]) -> String {
    format!("({})", components.iter().map(|&x| short(x)).collect::<Vec<String>>().join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variants_of_a_name_share_one_form() {
        for (typed, expected) in [
            ("Gauss_Seidel", "gauss-seidel"),
            (" Gauss–Seidel", "gauss-seidel"),
            ("Red Black", "red-black"),
            ("rediscretise", "rediscretize"),
            ("Rediscretised", "rediscretized"),
            ("discretisation", "discretization"),
            ("four_colour", "four-color"),
            ("cell centred", "cell-centered"),
            ("grey-neighbours", "gray-neighbors"),
            ("pointwise-noise", "pointwise-noise"),
        ] {
            assert_eq!(canonical(typed), expected);
        }
    }

    #[test]
    fn only_close_names_are_suggested() {
        let keys = ["kind", "weight", "h", "coarsening"];
        assert_eq!(nearest("coarse", keys), Some("coarsening"));
        assert_eq!(nearest("q", keys), None);
        assert_eq!(nearest("banana", keys), None);
        assert_eq!(
            unknown("key", "wieght", keys).to_string(),
            "unknown key `wieght`; did you mean `weight`? Valid: kind, weight, h, coarsening"
        );
    }
}
