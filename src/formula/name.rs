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

pub(super) fn is_pi(text: &str) -> bool {
    text == "π" || text.eq_ignore_ascii_case("pi")
}
