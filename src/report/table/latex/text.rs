//! Labels as LaTeX that needs no package, and the room that they take.

use crate::report::markup::symbols::{ACCENTS, Accent, MATH, TEXT};
use crate::report::markup::{SCRIPT_BASES, SUBSCRIPTS, SUPERSCRIPTS, Script, Variant, styled, translate};

/// A character at its height, with its accent taken off.
#[derive(Clone, Copy)]
struct Letter {
    base: char,
    accent: Option<&'static Accent>,
    script: Script,
    /// Whether it is a variable of a formula.
    italic: bool,
}

enum Form {
    Text(String),
    Math(String),
    /// What plain LaTeX cannot set is shown by its code point.
    Lacking(String),
}

impl Letter {
    fn new(character: char, Variant { script, italic, .. }: Variant) -> Self {
        let plain = Self { base: character, accent: None, script, italic };
        if character.is_ascii() {
            return plain;
        }
        let shifted =
            |forms, script| translate(character, forms, SCRIPT_BASES).map(|base| Self { base, script, ..plain });
        let accented = |accent: &'static Accent| {
            let base = translate(character, accent.letters.0, accent.letters.1)?;
            Some(Self { base, accent: Some(accent), ..plain })
        };
        shifted(SUPERSCRIPTS, Script::Super)
            .or_else(|| shifted(SUBSCRIPTS, Script::Sub))
            .or_else(|| ACCENTS.iter().find_map(accented))
            .unwrap_or(plain)
    }

    /// Whether it can carry this accent as well.
    fn takes(self, accent: &Accent) -> bool {
        let is_able = match self.form() {
            Form::Text(_) => true,
            Form::Math(_) => accent.in_math.is_some(),
            Form::Lacking(_) => false,
        };
        is_able && self.base.is_alphabetic() && self.accent.is_none()
    }

    fn is_bare_latin(&self) -> bool {
        self.base.is_ascii_alphabetic() && self.accent.is_none() && !self.italic
    }

    fn form(self) -> Form {
        let under =
            |command: Option<&str>, base: &str| command.map_or(base.into(), |name| format!("\\{name}{{{base}}}"));
        if let Some(symbol) = MATH.get(&self.base) {
            return Form::Math(under(self.accent.and_then(|accent| accent.in_math), symbol));
        } else if self.italic && self.base.is_ascii_alphabetic() {
            return Form::Math(under(self.accent.and_then(|accent| accent.in_math), &format!("{{{}}}", self.base)));
        }
        let base = match TEXT.get(&self.base).copied() {
            // An accent must see its letter, not a group.
            Some(symbol) if self.accent.is_some() => symbol.trim_matches(['{', '}']).into(),
            Some(symbol) => symbol.into(),
            None if self.base.is_ascii() => self.base.to_string(),
            None if self.base.is_whitespace() => " ".into(),
            None => return Form::Lacking(format!("(U+{:04X})", u32::from(self.base))),
        };
        Form::Text(under(self.accent.map(|accent| accent.in_text), &base))
    }

    /// In ems of Computer Modern, rounded up to the widest of its kind.
    fn width(self) -> f64 {
        let width = match self.base {
            '0'..='9' | '/' | '*' | '$' | '–' => 0.5,
            '.' | ',' | 'i' | 'l' | 'ı' | '[' | ']' | '|' | '\'' | ':' | ';' | '!' => 0.28,
            '(' | ')' | '-' | 'f' | 'j' | 'r' | 's' | 't' => 0.4,
            // As wide as after a comma.
            ' ' => 0.42,
            'm' | 'w' | '#' | '%' => 0.84,
            'M' | 'W' => 1.03,
            'a'..='z' => 0.56,
            'α'..='ω' => 0.69,
            '!'..='~' | '−' | '×' | 'Α'..='Ω' => 0.79,
            _ => match self.form() {
                Form::Lacking(code) => 0.62 * code.len() as f64,
                _ => 1.2,
            },
        };
        // Scripts are smaller, but of a wider cut.
        if self.script == Script::Normal { width } else { 0.85 * width + 0.05 }
    }
}

fn letters(label: &str) -> Vec<Letter> {
    let mut letters: Vec<Letter> = Vec::new();
    for (character, variant) in styled(label) {
        match (ACCENTS.iter().find(|accent| accent.mark == character), letters.last_mut()) {
            (Some(accent), Some(last)) if last.takes(accent) => last.accent = Some(accent),
            _ => letters.push(Letter::new(character, variant)),
        }
    }
    letters
}

/// The label's characters that are shown by their code points.
pub fn missing(label: &str) -> impl Iterator<Item = char> + use<> {
    letters(label).into_iter().filter(|letter| matches!(letter.form(), Form::Lacking(_))).map(|letter| letter.base)
}

/// An upper estimate, in ems.
pub fn width(label: &str) -> f64 {
    let letters = letters(label);
    // Within a formula, TeX puts space between an operator and its neighbour, and after a full stop a wider one.
    let gap = |pair: &[Letter]| match (pair[0].base, pair[1].base) {
        ('.' | ':' | ';' | '!' | '?', ' ') => 0.12,
        _ if pair.iter().all(|letter| MATH.contains_key(&letter.base)) => 0.28,
        _ => 0.0,
    };
    letters.iter().map(|letter| letter.width()).chain(letters.windows(2).map(gap)).sum()
}

pub fn latex(label: &str) -> String {
    let mut latex = String::new();
    // A base takes one script of each kind, so every third in a row needs an empty base of its own.
    let mut scripts_in_a_row = 0;
    for run in letters(label).chunk_by(|a, b| a.script == b.script) {
        let script = run[0].script;
        if script == Script::Normal {
            for letter in run {
                match letter.form() {
                    Form::Math(symbol) => push_math(&mut latex, &symbol),
                    Form::Text(text) | Form::Lacking(text) => latex.push_str(&text),
                }
            }
            scripts_in_a_row = 0;
            continue;
        }
        let inner: String = run.chunk_by(|a, b| a.is_bare_latin() && b.is_bare_latin()).map(script_form).collect();
        let sign = if script == Script::Super { '^' } else { '_' };
        let base = if scripts_in_a_row > 0 && scripts_in_a_row % 2 == 0 { "{}" } else { "" };
        push_math(&mut latex, &format!("{base}{sign}{{{inner}}}"));
        scripts_in_a_row += 1;
    }
    latex
}

/// Appends a formula, joining it to one that has just ended, since `$$` would open a display.
fn push_math(latex: &mut String, formula: &str) {
    if latex.ends_with('$') && !latex.ends_with(r"\$") {
        latex.pop();
    } else {
        latex.push('$');
    }
    latex.push_str(formula);
    latex.push('$');
}

/// A run of letters, or any other single character, inside a script.
fn script_form(word: &[Letter]) -> String {
    let first = word[0];
    match first.form() {
        _ if first.is_bare_latin() => {
            format!("\\mathrm{{{}}}", String::from_iter(word.iter().map(|letter| letter.base)))
        }
        Form::Math(symbol) if symbol == "-" => symbol,
        Form::Math(symbol) => format!("{{{symbol}}}"),
        Form::Text(text) if first.base.is_ascii_digit() || "+-=(),./*".contains(first.base) => text,
        Form::Text(text) | Form::Lacking(text) => {
            format!("\\mbox{{\\fontsize{{\\csname sf@size\\endcsname}}{{0}}\\selectfont {text}}}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_and_scripts_become_formulas() {
        assert_eq!(latex("θ₁ ≤ π√2, 10⁻⁸"), r"$\theta_{1}$ $\leq$ $\pi\surd$2, 10$^{-8}$");
        assert_eq!(latex("S^{w}_{Ψ}^{2}"), r"S$^{\mathrm{w}}_{{\Psi}}{}^{2}$");
    }

    #[test]
    fn accents_are_set_whether_they_come_with_their_letter_or_after_it() {
        assert_eq!(latex("È E\u{300} í Ő ș θ\u{302}"), r"\`{E} \`{E} \'{\i} \H{O} \textcommabelow{s} $\hat{\theta}$");
        assert!(ACCENTS.iter().all(|accent| accent.letters.0.chars().count() == accent.letters.1.chars().count()));
    }

    #[test]
    fn widths_are_a_little_above_those_that_tex_measures() {
        // `\settowidth` in the 10-point `article` class.
        let measured = [
            ("−1.2500×10^{−7}", 64.07),
            ("0.0194 (0.0193)", 66.67),
            ("resolution 200, β = (−1/2, √3/2)", 147.93),
            ("wavelength", 48.33),
            ("ρ^{mg}", 16.33),
            ("π≤θ", 24.36),
            ("ÈWM", 26.25),
        ];
        for (label, points) in measured {
            assert!((1.0..1.3).contains(&(10.0 * width(label) / points)), "{label}: {}", width(label));
        }
    }

    #[test]
    fn commands_stay_text() {
        assert_eq!(latex(r"\input{x} $π_é中"), r"$\backslash$input$\{$x$\}$ \$$\pi$\_\'{e}(U+4E2D)");
    }
}
