//! Tables as LaTeX in pure ASCII, which pdflatex compiles without any package.

use std::io::Write;

use super::Table;
use crate::report::Result;
use crate::report::markup::{SCRIPT_BASES, SUBSCRIPTS, SUPERSCRIPTS, Script, inert_json, spans, translate};
use crate::report::number::typeset;

/// Words of one character followed by its form in math mode.
const MATH_SYMBOLS: &str = r"
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda
    μ\mu µ\mu ν\nu ξ\xi ο{o} π\pi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi
    ω\omega Α{A} Β{B} Γ\Gamma Δ\Delta Ε{E} Ζ{Z} Η{H} Θ\Theta Ι{I} Κ{K} Λ\Lambda Μ{M} Ν{N} Ξ\Xi Ο{O} Π\Pi Ρ{P}
    Σ\Sigma Τ{T} Υ\Upsilon Φ\Phi Χ{X} Ψ\Psi Ω\Omega −- ±\pm ∓\mp ×\times ÷\div ·\cdot ⋅\cdot ∘\circ ⊗\otimes ≤\leq
    ≥\geq ≠\neq ≈\approx ≡\equiv ∼\sim ≪\ll ≫\gg ∝\propto √\surd ∞\infty ∂\partial ∇\nabla ∆\Delta ∑\sum ∏\prod
    ∫\int ∈\in ∉\notin ⊂\subset →\rightarrow ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ‖\| ⟨\langle ⟩\rangle ⊥\perp
    ℓ\ell …\ldots °{^\circ} ′{^\prime} ᵀ{^T} ⁿ{^n} ½{\frac12} ¼{\frac14} ¾{\frac34} ✓\surd << >> || \\backslash
    ~\sim ^\hat{} {\{ }\}";

/// Words of one character followed by its form in text mode.
const TEXT_SYMBOLS: &str = r#"
    #\# $\$ %\% &\& _\_ "'' `{`} –{--} —{---} ‘{`} ’' “{``} ”'' ß{\ss} ø{\o} Ø{\O} å{\aa} Å{\AA} æ{\ae} ł{\l} §{\S}
    ç\c{c} ı{\i}"#;

/// An accent's command, the accented letters, and the letters beneath.
const ACCENTS: [(&str, &str, &str); 6] = [
    ("\"", "äëïöüÄÖÜ", "aeiouAOU"),
    ("'", "áéíóúýćńśÁÉ", "aeiouycnsAE"),
    ("`", "àèìòù", "aeiou"),
    ("^", "âêîôûÂŜ", "aeiouAS"),
    ("~", "ãñõÃ", "anoA"),
    ("v", "čěřšžČŠŽ", "cerszCSZ"),
];

impl Table {
    /// A `table` float, ready for `\input`.
    pub fn write_latex(&self, mut out: impl Write, provenance: &str) -> Result<()> {
        self.check()?;
        // The braces keep the `\\` above from reading a leading `[` or `*` as its own.
        let row = |labels: &[String]| {
            let cells = labels.iter().map(|label| latex(label)).collect::<Vec<_>>().join(" & ");
            format!("    {}{cells} \\\\", if cells.trim_start().starts_with(['[', '*']) { "{}" } else { "" })
        };
        let alignment: String = self.numeric_columns().iter().map(|&numeric| if numeric { 'r' } else { 'l' }).collect();
        writeln!(out, "% {}\n\\begin{{table}}[htbp]\n  \\centering", inert_json(provenance))?;
        if !self.title.is_empty() {
            writeln!(out, "  \\caption{{{}}}", latex(&self.title))?;
        }
        writeln!(out, "  \\begin{{tabular}}{{{alignment}}}\n    \\hline\n{}\n    \\hline", row(&self.columns))?;
        self.labels(typeset).try_for_each(|labels| writeln!(out, "{}", row(&labels)))?;
        writeln!(out, "    \\hline\n  \\end{{tabular}}")?;
        for note in &self.notes {
            writeln!(out, "  \\par\\smallskip{{\\footnotesize {}\\par}}", latex(note))?;
        }
        Ok(writeln!(out, "\\end{{table}}")?)
    }
}

fn latex(label: &str) -> String {
    let mut characters = Vec::new();
    for span in spans(label) {
        characters.extend(span.text.chars().map(|character| {
            let shifted = |forms, script| translate(character, forms, SCRIPT_BASES).map(|base| (base, script));
            shifted(SUPERSCRIPTS, Script::Super)
                .or(shifted(SUBSCRIPTS, Script::Sub))
                .unwrap_or((character, span.script))
        }));
    }
    let mut latex = String::new();
    // A base takes one script of each kind, so every third in a row needs an empty base of its own.
    let mut scripts_in_a_row = 0;
    for run in characters.chunk_by(|a, b| a.1 == b.1) {
        let script = run[0].1;
        if script == Script::Normal {
            for &(character, _) in run {
                match lookup(MATH_SYMBOLS, character) {
                    Some(symbol) => push_math(&mut latex, symbol),
                    None => latex.push_str(&text_form(character)),
                }
            }
            scripts_in_a_row = 0;
            continue;
        }
        let words = run.chunk_by(|a, b| a.0.is_ascii_alphabetic() && b.0.is_ascii_alphabetic());
        let inner: String = words.map(math_form).collect();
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

fn lookup(symbols: &'static str, character: char) -> Option<&'static str> {
    if character.is_ascii_alphanumeric() {
        return None;
    }
    symbols.split_ascii_whitespace().find_map(|word| word.strip_prefix(character))
}

/// A run of letters, or any other single character, inside a script.
fn math_form(word: &[(char, Script)]) -> String {
    let character = word[0].0;
    match lookup(MATH_SYMBOLS, character) {
        Some("-") => "-".into(),
        Some(symbol) => format!("{{{symbol}}}"),
        None if character.is_ascii_digit() || "+-=(),./*".contains(character) => character.into(),
        None if character.is_ascii_alphabetic() => {
            format!("\\mathrm{{{}}}", String::from_iter(word.iter().map(|c| c.0)))
        }
        None => format!("\\mbox{{\\scriptsize {}}}", text_form(character)),
    }
}

/// A character that plain LaTeX cannot set is shown by its code point.
fn text_form(character: char) -> String {
    let accented = |(accent, letters, bases): &(&str, &str, &str)| {
        translate(character, letters, bases).map(|base| format!("\\{accent}{{{base}}}"))
    };
    match lookup(TEXT_SYMBOLS, character) {
        Some(symbol) => symbol.into(),
        None if character.is_ascii() => character.into(),
        None if character.is_whitespace() => " ".into(),
        None => ACCENTS.iter().find_map(accented).unwrap_or_else(|| format!("(U+{:04X})", u32::from(character))),
    }
}

#[cfg(test)]
mod tests {
    use super::latex;

    #[test]
    fn symbols_and_scripts_become_formulas() {
        assert_eq!(latex("θ₁ ≤ π√2, 10⁻⁸"), r"$\theta_{1}$ $\leq$ $\pi\surd$2, 10$^{-8}$");
        assert_eq!(latex("S^{w}_{Ψ}^{2}"), r"S$^{\mathrm{w}}_{{\Psi}}{}^{2}$");
    }

    #[test]
    fn commands_stay_text() {
        assert_eq!(latex(r"\input{x} $π_é中"), r"$\backslash$input$\{$x$\}$ \$$\pi$\_\'{e}(U+4E2D)");
    }
}
