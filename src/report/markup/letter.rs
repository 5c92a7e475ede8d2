//! The characters of a label, each with its height and its cut.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Script {
    #[default]
    Normal,
    Super,
    Sub,
}

/// How a character is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variant {
    pub script: Script,
    pub italic: bool,
    pub bold: bool,
}

pub type Styled = (char, Variant);

/// Unicode's raised and lowered forms of [`SCRIPT_BASES`], in the same order.
pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾";
pub const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎";
pub const SCRIPT_BASES: &str = "0123456789+−=()";

/// The character of `to` at the place where `from` has `character`.
pub fn translate(character: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == character).map(|pair| pair.1)
}

pub fn text_of(letters: &[Styled]) -> String {
    letters.iter().map(|letter| letter.0).collect()
}

/// Whether it is an accent that goes above the character before it.
pub fn is_accent(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{314}' | '\u{20d7}')
}

impl Script {
    /// What TeX writes before it.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Normal => "",
            Self::Super => "^",
            Self::Sub => "_",
        }
    }

    /// Text at this height, written on the line: ₁ where Unicode has the forms, and ^mg where it has not.
    pub fn flatten(self, text: &str) -> String {
        let forms = match self {
            Self::Normal => return text.into(),
            Self::Super => SUPERSCRIPTS,
            Self::Sub => SUBSCRIPTS,
        };
        let shifted: Option<String> =
            text.replace('-', "−").chars().map(|c| translate(c, SCRIPT_BASES, forms)).collect();
        let (sign, is_word) = (self.sign(), text.chars().all(char::is_alphanumeric));
        shifted.unwrap_or_else(|| if is_word { format!("{sign}{text}") } else { format!("{sign}({text})") })
    }
}
