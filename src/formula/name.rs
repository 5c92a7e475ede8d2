//! Parameter names, and which spellings of them are the same name.

/// The Greek alphabet in the order of its code points, which has the final sigma before the usual one.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Name {
    pub(super) text: String,
    /// Equal for `β₁`, `beta_1` and `beta1`. It keeps letter case, so that `h` and `H` can both be defined.
    pub(super) key: String,
}

impl Name {
    pub(super) fn new(text: &str) -> Self {
        let mut key = String::new();
        for c in text.chars().map(usual_form).filter(|&c| c != '_') {
            match c {
                'α'..='ω' => key.push_str(GREEK[c as usize - 'α' as usize]),
                'Α'..='Ω' => {
                    let (initial, rest) = GREEK[c as usize - 'Α' as usize].split_at(1);
                    key.extend([&initial.to_uppercase(), rest]);
                }
                '₀'..='₉' => key.extend(char::from_digit(c as u32 - '₀' as u32, 10)),
                _ => key.push(c),
            }
        }
        Self { text: text.to_owned(), key: key.replace("epsilon", "eps") }
    }

    pub(super) fn caseless_key(&self) -> String {
        self.key.to_lowercase().replace("epsilon", "eps")
    }
}

/// Maps the variant glyphs that typesetting and keyboards produce to the usual letter.
fn usual_form(c: char) -> char {
    match c {
        'ϵ' | 'ɛ' => 'ε',
        'ϐ' => 'β',
        'ϑ' => 'θ',
        'ϰ' => 'κ',
        '\u{b5}' => 'μ',
        'ϱ' => 'ρ',
        'ϕ' => 'φ',
        '\u{2126}' => 'Ω',
        'ₓ' => 'x',
        _ => c,
    }
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn continues_name(c: char) -> bool {
    starts_name(c) || matches!(c, '0'..='9' | '₀'..='₉')
}

/// What the name of an operator may hold. That is more than a parameter's may, such as the `²` of `L²`.
pub(crate) fn is_word_character(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && c != 'ᵀ'
}

/// The name that `text` starts with: its whole first word if that `is_defined`, and else the part that could be a
/// parameter's name.
pub(super) fn leading_name<'a>(text: &'a str, is_defined: &dyn Fn(&str) -> bool) -> &'a str {
    let while_holds = |test: fn(char) -> bool| &text[..text.len() - text.trim_start_matches(test).len()];
    Some(while_holds(is_word_character)).filter(|word| is_defined(word)).unwrap_or_else(|| while_holds(continues_name))
}

/// The names in a text that need not parse.
pub(crate) fn names_in<'a>(text: &'a str, is_defined: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let words = text.split(|c| !is_word_character(c)).filter(|word| word.starts_with(starts_name));
    words.map(|word| leading_name(word, is_defined)).collect()
}

pub(super) fn is_pi(text: &str) -> bool {
    text == "π" || text.eq_ignore_ascii_case("pi")
}
