//! The markup of labels, `^{...}`, `_{...}` and TeX between dollar signs, and keeping users' text inert.

mod letter;
pub mod symbols;
mod tex;

pub use letter::*;

/// The text on one line: breaks and tabs become spaces; other controls, and what XML forbids, are dropped.
pub fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter_map(|character| match character {
        '\n' | '\t' | '\u{2028}' | '\u{2029}' => Some(' '),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => None,
        _ => (!character.is_control()).then_some(character),
    })
}

/// The label in pieces, each either text or a formula with its dollar signs. A dollar without a partner is text.
fn pieces(label: &str) -> Vec<(&str, bool)> {
    let dollars = label.match_indices('$').map(|(at, _)| at).filter(|&at| !label[..at].ends_with('\\'));
    let (mut pieces, mut done) = (Vec::new(), 0);
    for &[opening, closing] in Vec::from_iter(dollars).as_chunks().0 {
        pieces.extend([(&label[done..opening], false), (&label[opening..=closing], true)]);
        done = closing + 1;
    }
    pieces.push((&label[done..], false));
    pieces
}

/// Each character of a label, and how it is set. A formula that cannot be read is kept as it was typed.
pub fn styled(label: &str) -> Vec<Styled> {
    let (label, mut letters) = (String::from_iter(printable(label)), Vec::new());
    for (piece, is_formula) in pieces(&label) {
        letters.extend(match is_formula {
            true => tex::formula(&piece[1..piece.len() - 1]).unwrap_or_else(|_| at_height(piece, Script::Normal)),
            false => with_scripts(&piece.replace("\\$", "$")),
        });
    }
    letters
}

/// What is wrong with the first formula of a label that cannot be read.
pub fn tex_fault(label: &str) -> Option<String> {
    let fault = |(piece, is_formula): (&str, bool)| match is_formula {
        true => tex::formula(&piece[1..piece.len() - 1]).err().map(|fault| format!("in `{piece}`, {fault}")),
        false => piece.replace("\\$", "").contains("$\\").then(|| format!("in `{piece}`, a `$` is not closed")),
    };
    pieces(&String::from_iter(printable(label))).into_iter().find_map(fault)
}

fn at_height(text: &str, script: Script) -> Vec<Styled> {
    text.chars().map(|character| (character, Variant { script, ..Variant::default() })).collect()
}

/// Text outside formulas. Its scripts do not nest, and one that is never closed is literal text.
fn with_scripts(mut rest: &str) -> Vec<Styled> {
    let mut letters = Vec::new();
    while let Some(start) = rest.as_bytes().windows(2).position(|pair| pair == b"^{" || pair == b"_{") {
        let Some((inner, after)) = rest[start + 2..].split_once('}') else { break };
        letters.extend(at_height(&rest[..start], Script::Normal));
        letters.extend(at_height(inner, if rest[start..].starts_with('^') { Script::Super } else { Script::Sub }));
        rest = after;
    }
    letters.extend(at_height(rest, Script::Normal));
    letters
}

/// The stretches of a label that have one height.
fn spans(label: &str) -> Vec<(String, Script)> {
    styled(label).chunk_by(|a, b| a.1.script == b.1.script).map(|run| (text_of(run), run[0].1.script)).collect()
}

/// The reverse of [`styled`].
fn to_markup(letters: &[Styled]) -> String {
    let markup = |run: &[Styled]| {
        let (text, Variant { script, italic, bold }) = (text_of(run), run[0].1);
        if !italic && !bold && !text.contains(['$', '\\', '{', '}']) {
            return if script == Script::Normal { text } else { format!("{}{{{text}}}", script.sign()) };
        }
        let escape = |character: char| match character {
            '\\' => "\\backslash{}".into(),
            '$' | '{' | '}' => format!("\\{character}"),
            _ => character.to_string(),
        };
        let (slant, weight) = (if italic { "\\textit" } else { "\\text" }, if bold { "\\textbf" } else { "" });
        format!("${}{{{slant}{{{weight}{{{}}}}}}}$", script.sign(), String::from_iter(text.chars().map(escape)))
    };
    letters.chunk_by(|a, b| a.1 == b.1).map(markup).collect()
}

/// Breaks a label into lines whose `width` is within `room`, at spaces where it can, and not beside `=`.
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
        let spaces =
            || (0..rest.len().min(count + 1)).rev().filter(|&k| rest[k].0 == ' ' && rest[k].1.script == Script::Normal);
        let parts_setting = |k: usize| rest[k - 1].0 == '=' || rest.get(k + 1).is_some_and(|next| next.0 == '=');
        let space = spaces().find(|&k| !parts_setting(k)).or(spaces().next());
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
    let tag = |(text, script): (String, Script)| match script {
        Script::Normal => escape(&text),
        Script::Super => format!("<sup>{}</sup>", escape(&text)),
        Script::Sub => format!("<sub>{}</sub>", escape(&text)),
    };
    spans(label).into_iter().map(tag).collect()
}

pub fn html(label: &str) -> String {
    tagged(label, escape_xml)
}

/// The label without markup: θ₁ where Unicode has the forms, ρ^mg where it has not.
pub fn plain(label: &str) -> String {
    spans(label).into_iter().map(|(text, script)| script.flatten(&text)).collect()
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
        assert_eq!(wrap("a, b = 10", 7.0, 9, count), ["a,", "b = 10"]);
    }

    #[test]
    fn formulas_are_set_as_tex_sets_them() {
        let set = |label| plain(label).replace('\u{2009}', "˽");
        assert_eq!(set(r"$\varepsilon=10^{-4}$, $\theta_1\le\frac{\pi}{2}$"), "ε = 10⁻⁴, θ₁ ≤ π/2");
        assert_eq!(set(r"$\sup_\theta\rho(\hat S)$ $-a-b$"), "sup_θ˽ρ(S\u{302}) −a˽−˽b");
        assert_eq!(set(r"$\frac{\sqrt3}{2h}$ $\frac{1+x}{10}$ $e^{i\theta_2}$"), "√3/(2h) (1˽+˽x)/10 e^iθ₂");
        assert_eq!(set(r"$\left|\text{a-b c}\right|$ \$1 and $2"), "|a-b c| $1 and $2");
        let leaning = styled(r"x $y\mathrm{z}\Psi\alpha2$").into_iter().filter(|letter| letter.1.italic);
        assert_eq!(text_of(&Vec::from_iter(leaning)), "yα");
    }

    #[test]
    fn a_formula_that_cannot_be_read_is_named_and_kept() {
        let deep = format!("${}$", "{".repeat(10_000));
        for label in [r"$\foo$", "$x^$", "${x$", "$x}$", r"$\hat{xy}$", r"$\theta", &deep] {
            assert!(tex_fault(label).is_some() && plain(label) == label, "{label}");
        }
        assert_eq!(tex_fault(r"$5, \alpha"), None);
    }

    #[test]
    fn markup_is_written_back_without_loss() {
        for label in [r"a\ $\bm{\beta}_{x\{}\backslash y$ \$^{2} {b}", r"$\foo$ $\mathbf{A}^\top$"] {
            assert_eq!(styled(&to_markup(&styled(label))), styled(label));
        }
    }

    #[test]
    fn inert_json_means_the_same() {
        let value = serde_json::json!({ "command": "lfa --out --> </metadata> ^^M θ 𝜌\n", "x": -1e-9 });
        let inert = inert_json(&format!("{value:#}"));
        assert!(inert.is_ascii() && !inert.contains("--") && !inert.contains(['<', '>', '^', '\n']));
        assert_eq!(serde_json::from_str::<serde_json::Value>(&inert).unwrap(), value);
    }
}
