//! The `^{...}` and `_{...}` markup of labels, and keeping users' text inert.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Normal,
    Super,
    Sub,
}

/// A stretch of text at one height.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub script: Script,
}

/// Unicode's raised and lowered forms of [`SCRIPT_BASES`], in the same order.
pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾";
pub const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎";
pub const SCRIPT_BASES: &str = "0123456789+−=()";

/// The character of `to` at the place where `from` has `character`.
pub fn translate(character: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == character).map(|pair| pair.1)
}

/// The text on one line: breaks and tabs become spaces; other controls, and what XML forbids, are dropped.
pub fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter_map(|character| match character {
        '\n' | '\t' | '\u{2028}' | '\u{2029}' => Some(' '),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => None,
        _ => (!character.is_control()).then_some(character),
    })
}

/// Splits a label at its scripts. They do not nest, and one that is never closed is literal text.
pub fn spans(label: &str) -> Vec<Span> {
    let label: String = printable(label).collect();
    let mut spans = Vec::new();
    let mut push = |text: &str, script| spans.extend((!text.is_empty()).then(|| Span { text: text.into(), script }));
    let mut rest = label.as_str();
    while let Some(start) = rest.as_bytes().windows(2).position(|pair| pair == b"^{" || pair == b"_{") {
        let Some((inner, after)) = rest[start + 2..].split_once('}') else { break };
        push(&rest[..start], Script::Normal);
        push(inner, if rest[start..].starts_with('^') { Script::Super } else { Script::Sub });
        rest = after;
    }
    push(rest, Script::Normal);
    spans
}

/// Each character of a label with its height.
pub fn styled(label: &str) -> Vec<(char, Script)> {
    spans(label).iter().flat_map(|span| span.text.chars().map(|character| (character, span.script))).collect()
}

/// The reverse of [`styled`].
fn to_markup(characters: &[(char, Script)]) -> String {
    let markup = |run: &[(char, Script)]| {
        let text: String = run.iter().map(|styled| styled.0).collect();
        match run[0].1 {
            Script::Normal => text,
            Script::Super => format!("^{{{text}}}"),
            Script::Sub => format!("_{{{text}}}"),
        }
    };
    characters.chunk_by(|a, b| a.1 == b.1).map(markup).collect()
}

/// Breaks a label into lines whose `width` is within `room`, at spaces where it can.
/// It ends in an ellipsis if `max_lines` are too few.
pub fn wrap(label: &str, room: f64, max_lines: usize, width: impl Fn(&str) -> f64) -> Vec<String> {
    // More than any page holds. It keeps the time linear in the label's length.
    const MAX_LINE: usize = 1000;
    let (characters, mut lines) = (styled(label), Vec::new());
    let mut rest = &characters[..];
    while let Some(start) = rest.iter().position(|styled| styled.0 != ' ') {
        rest = &rest[start..];
        let fits = |count: usize, end: &str| width(&(to_markup(&rest[..count]) + end)) <= room;
        if rest.len() <= MAX_LINE && fits(rest.len(), "") {
            lines.push(to_markup(rest));
            break;
        }
        let is_last = lines.len() + 1 == max_lines;
        let end = if is_last { "…" } else { "" };
        let count = Vec::from_iter(1..rest.len().min(MAX_LINE)).partition_point(|&count| fits(count, end)).max(1);
        let space = rest.iter().take(count + 1).rposition(|&styled| styled == (' ', Script::Normal));
        let (line, after) = rest.split_at(space.filter(|_| !is_last).unwrap_or(count));
        lines.push(to_markup(line) + end);
        rest = if is_last { &[] } else { after };
    }
    lines
}

/// Text that is safe in XML and HTML, both between tags and in a double-quoted attribute.
pub fn escape_xml(text: &str) -> String {
    let text: String = printable(text).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The label with `<sup>` and `<sub>` tags around its scripts, and its text passed through `escape`.
pub fn tagged(label: &str, escape: fn(&str) -> String) -> String {
    let tag = |span: &Span| match span.script {
        Script::Normal => escape(&span.text),
        Script::Super => format!("<sup>{}</sup>", escape(&span.text)),
        Script::Sub => format!("<sub>{}</sub>", escape(&span.text)),
    };
    spans(label).iter().map(tag).collect()
}

pub fn html(label: &str) -> String {
    tagged(label, escape_xml)
}

/// The label without markup: θ₁ where Unicode has the forms, ρ^mg where it has not.
pub fn plain(label: &str) -> String {
    let flatten = |Span { text, script }| {
        let (sign, forms) = match script {
            Script::Normal => return text,
            Script::Super => ('^', SUPERSCRIPTS),
            Script::Sub => ('_', SUBSCRIPTS),
        };
        let shifted: Option<String> =
            text.replace('-', "−").chars().map(|c| translate(c, SCRIPT_BASES, forms)).collect();
        let is_word = text.chars().all(char::is_alphanumeric);
        shifted.unwrap_or_else(|| if is_word { format!("{sign}{text}") } else { format!("{sign}({text})") })
    };
    spans(label).into_iter().map(flatten).collect()
}

/// The same JSON in printable ASCII, without `<`, `>`, `&`, `^` or `--`, so that no comment or tag can end in it.
///
/// Valid JSON has these only inside strings, where a `\u` escape means the same.
pub fn inert_json(json: &str) -> String {
    let mut inert = String::with_capacity(json.len());
    for character in json.chars() {
        match character {
            '\n' | '\r' | '\t' => inert.push(' '),
            '-' if inert.ends_with('-') => inert.push_str("\\u002d"),
            ' '..='~' if !"<>&^".contains(character) => inert.push(character),
            _ => inert.extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}"))),
        }
    }
    inert
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_are_marked_and_everything_else_is_text() {
        assert_eq!(html("S^{dw}_{Ψ} <b>\u{1b}&"), "S<sup>dw</sup><sub>Ψ</sub> &lt;b&gt;&amp;");
        assert_eq!(html("a_b^{open"), "a_b^{open");
        assert_eq!(plain("θ_{1}\n10^{-8} ρ^{mg} e^{i+1}"), "θ₁ 10⁻⁸ ρ^mg e^(i+1)");
    }

    #[test]
    fn lines_break_at_spaces_then_within_words_and_keep_their_scripts() {
        let count = |line: &str| styled(line).len() as f64;
        assert_eq!(wrap("ab cd efg^{hijk}", 5.0, 9, count), ["ab cd", "efg^{hi}", "^{jk}"]);
        assert_eq!(wrap("ab cd efg^{hijk}", 5.0, 2, count), ["ab cd", "efg^{h}…"]);
    }

    #[test]
    fn inert_json_means_the_same() {
        let value = serde_json::json!({ "command": "lfa --out --> </metadata> ^^M θ 𝜌\n", "x": -1e-9 });
        let inert = inert_json(&format!("{value:#}"));
        assert!(inert.is_ascii() && !inert.contains("--") && !inert.contains(['<', '>', '^', '\n']));
        assert_eq!(serde_json::from_str::<serde_json::Value>(&inert).unwrap(), value);
    }
}
