//! How plain LaTeX spells symbols and accents.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// Words of one character followed by its form in math mode.
const MATH_SYMBOLS: &str = r"
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda
    μ\mu µ\mu ν\nu ξ\xi ο{o} π\pi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi
    ω\omega Α{A} Β{B} Γ\Gamma Δ\Delta Ε{E} Ζ{Z} Η{H} Θ\Theta Ι{I} Κ{K} Λ\Lambda Μ{M} Ν{N} Ξ\Xi Ο{O} Π\Pi Ρ{P}
    Σ\Sigma Τ{T} Υ\Upsilon Φ\Phi Χ{X} Ψ\Psi Ω\Omega −- ±\pm ∓\mp ×\times ÷\div ·\cdot ⋅\cdot ∘\circ ⊗\otimes ≤\leq
    ≥\geq ≠\neq ≈\approx ≡\equiv ∼\sim ≪\ll ≫\gg ∝\propto √\surd ∞\infty ∂\partial ∇\nabla ∆\Delta ∑\sum ∏\prod
    ∫\int ∈\in ∉\notin ⊂\subset →\rightarrow ←\leftarrow ↔\leftrightarrow ⇒\Rightarrow ‖\| ⟨\langle ⟩\rangle ⊥\perp
    ⊤\top ∗\ast ℓ\ell …\ldots °{^\circ} ′{^\prime} ᵀ{^T} ⁿ{^n} ½{\frac12} ¼{\frac14} ¾{\frac34} ✓\surd << >> || \\backslash
    ~\sim ^\hat{} {\{ }\}";

/// Further commands that are read, but not written.
const OTHER_NAMES: &str = r"
    ≤\le ≥\ge ≠\ne →\to …\dots ⋯\cdots |\vert |\lvert |\rvert |\mid ‖\Vert ‖\lVert ‖\rVert ′\prime ⋆\star
    †\dagger ≲\lesssim ≳\gtrsim ≃\simeq ↦\mapsto ∪\cup ∩\cap ∖\setminus ∀\forall ⊕\oplus ∥\parallel ⌊\lfloor ⌋\rfloor
    ⌈\lceil ⌉\rceil ϖ\varpi";

/// Words of one character followed by its form in text mode.
const TEXT_SYMBOLS: &str = r#"
    #\# $\$ %\% &\& _\_ "'' `{`} –{--} —{---} ‘{`} ’' “{``} ”'' ß{\ss} ø{\o} Ø{\O} æ{\ae} Æ{\AE} œ{\oe} Œ{\OE}
    ł{\l} Ł{\L} ı{\i} ȷ{\j} §{\S} ¶{\P} †{\dag} ‡{\ddag} ¡{!`} ¿{?`} ‐- ‑-"#;

pub struct Accent {
    /// Unicode's combining form.
    pub mark: char,
    pub in_text: &'static str,
    pub in_math: Option<&'static str>,
    /// The letters that come with this accent, and the letters beneath.
    pub letters: (&'static str, &'static str),
}

const fn accent(
    mark: char,
    in_text: &'static str,
    in_math: &'static str,
    letters: (&'static str, &'static str),
) -> Accent {
    Accent { mark, in_text, in_math: if in_math.is_empty() { None } else { Some(in_math) }, letters }
}

pub const ACCENTS: [Accent; 13] = [
    accent('\u{300}', "`", "grave", ("ÀÈÌÒÙàèìòù", "AEIOUaeıou")),
    accent('\u{301}', "'", "acute", ("ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹź", "AEIOUYaeıouyCcLlNnRrSsZz")),
    accent('\u{302}', "^", "hat", ("ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ", "AEIOUaeıouCcGgHhJȷSsWwYy")),
    accent('\u{303}', "~", "tilde", ("ÃÑÕãñõĨĩŨũ", "ANOanoIıUu")),
    accent('\u{304}', "=", "bar", ("ĀāĒēĪīŌōŪū", "AaEeIıOoUu")),
    accent('\u{306}', "u", "breve", ("ĂăĔĕĞğĬĭŎŏŬŭ", "AaEeGgIıOoUu")),
    accent('\u{307}', ".", "dot", ("ĊċĖėĠġİŻż", "CcEeGgIZz")),
    accent('\u{308}', "\"", "ddot", ("ÄËÏÖÜäëïöüÿŸ", "AEIOUaeıouyY")),
    accent('\u{30a}', "r", "mathring", ("ÅåŮů", "AaUu")),
    accent('\u{30b}', "H", "", ("ŐőŰű", "OoUu")),
    accent('\u{30c}', "v", "check", ("ČčĎďĚěĽľŇňŘřŠšŤťŽž", "CcDdEeLlNnRrSsTtZz")),
    accent('\u{326}', "textcommabelow", "", ("ȘșȚț", "SsTt")),
    accent('\u{327}', "c", "", ("ÇçĢģĶķĻļŅņŖŗŞşŢţ", "CcGgKkLlNnRrSsTt")),
];

pub static MATH: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| by_character(MATH_SYMBOLS));
pub static TEXT: LazyLock<BTreeMap<char, &str>> = LazyLock::new(|| by_character(TEXT_SYMBOLS));

/// The character that the command `\name` stands for.
pub fn named(name: &str) -> Option<char> {
    let words = MATH_SYMBOLS.split_ascii_whitespace().chain(OTHER_NAMES.split_ascii_whitespace());
    words.filter_map(entry).find(|(_, form)| form.strip_prefix('\\') == Some(name)).map(|(character, _)| character)
}

fn by_character(words: &str) -> BTreeMap<char, &str> {
    words.split_ascii_whitespace().filter_map(entry).collect()
}

fn entry(word: &str) -> Option<(char, &str)> {
    let mut characters = word.chars();
    Some((characters.next()?, characters.as_str()))
}
