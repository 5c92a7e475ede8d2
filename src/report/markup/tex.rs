//! The TeX between dollar signs: symbols, scripts, accents and alphabets. Fractions and roots are written on the line.

use super::letter::{Script, Styled, Variant, is_accent, text_of};
use super::symbols::{ACCENTS, named};

const MAX_DEPTH: usize = 32;
const THIN_SPACE: char = '\u{2009}';
const RELATIONS: &str = "=<>≤≥≠≈≡∼≪≫∝∈∉⊂→←↔⇒≲≳≃↦";
const BINARY_OPERATORS: &str = "+−±∓×·⋅∘⊗÷";
const FUNCTIONS: [&str; 22] = [
    "arg", "cos", "cosh", "cot", "coth", "deg", "det", "dim", "exp", "inf", "ker", "lg", "lim", "ln", "log", "max",
    "min", "sin", "sinh", "sup", "tan", "tanh",
];

type Parsed = Result<Vec<Styled>, String>;

#[derive(Clone, Copy, PartialEq)]
enum Alphabet {
    /// Latin and small Greek letters are italic.
    Math,
    /// Letters are as the variant says.
    Fixed,
    /// Besides, spaces count, and `^`, `_` and `-` are themselves.
    Text,
}

#[derive(Clone, Copy)]
struct Mode {
    variant: Variant,
    alphabet: Alphabet,
}

impl Mode {
    fn letter(self, character: char) -> Styled {
        let is_letter = character.is_ascii_alphabetic() || matches!(character, 'α'..='ω' | 'ϵ' | 'ϑ' | 'ϕ' | 'ϱ');
        let italic = self.variant.italic || (self.alphabet == Alphabet::Math && is_letter);
        (character, Variant { italic, ..self.variant })
    }

    fn upright(self, text: &str) -> Vec<Styled> {
        text.chars().map(|character| (character, self.variant)).collect()
    }

    /// The letters, in brackets unless they are one number or one symbol.
    fn bracketed(self, letters: Vec<Styled>) -> Vec<Styled> {
        let mut bases = letters.iter().filter(|l| l.1.script == self.variant.script && !is_accent(l.0) && l.0 != '√');
        let is_single = bases.clone().count() == 1 || bases.all(|l| l.0.is_ascii_digit() || l.0 == '.');
        if is_single { letters } else { [self.upright("("), letters, self.upright(")")].concat() }
    }
}

/// The letters of a formula, or what is wrong with it.
pub fn formula(source: &str) -> Parsed {
    let mut parser = Parser { rest: source, depth: 0 };
    let letters = parser.list(Mode { variant: Variant::default(), alphabet: Alphabet::Math })?;
    if parser.rest.is_empty() { Ok(letters) } else { Err("a `}` closes nothing".into()) }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Atoms up to a closing brace, with the spaces that TeX puts between them.
    fn list(&mut self, mode: Mode) -> Parsed {
        let is_spaced = mode.alphabet != Alphabet::Text && mode.variant.script == Script::Normal;
        let (mut letters, mut due) = (Vec::<Styled>::new(), None);
        loop {
            if mode.alphabet != Alphabet::Text {
                self.rest = self.rest.trim_start();
            }
            if self.rest.is_empty() || self.rest.starts_with('}') {
                return Ok(letters);
            }
            let is_script = self.rest.starts_with(['^', '_']);
            let is_function = FUNCTIONS.contains(&self.rest.strip_prefix('\\').map_or("", command_name));
            let atom = self.atom(mode)?;
            if let Some(&(first, _)) = atom.first().filter(|_| is_spaced && !is_script) {
                let last = letters.last().map(|last| last.0);
                let follows_operand =
                    last.is_some_and(|c| c.is_alphanumeric() || is_accent(c) || ")]}|‖′∞".contains(c));
                let (before, after) = match first {
                    _ if is_function => (follows_operand.then_some(THIN_SPACE), Some(THIN_SPACE)),
                    _ if atom.len() > 1 => (None, None),
                    _ if RELATIONS.contains(first) => (last.map(|_| ' '), Some(' ')),
                    _ if BINARY_OPERATORS.contains(first) && follows_operand => (Some(THIN_SPACE), Some(THIN_SPACE)),
                    ',' | ';' => (None, Some(' ')),
                    _ => (None, None),
                };
                let is_argument = first == '(' && last.is_some_and(char::is_alphanumeric);
                let space = before.or(due.filter(|_| !is_argument && !first.is_whitespace()));
                letters.extend(space.map(|space| (space, mode.variant)));
                due = after;
            }
            letters.extend(atom);
        }
    }

    /// A character, a command with its arguments, a script or a group.
    fn atom(&mut self, mode: Mode) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!("it is nested more than {MAX_DEPTH} deep"));
        }
        let mut characters = self.rest.chars();
        let first = characters.next().filter(|&first| first != '}').ok_or("an argument is missing")?;
        self.rest = characters.as_str();
        let letters = match first {
            '{' => {
                let letters = self.list(mode)?;
                self.rest = self.rest.strip_prefix('}').ok_or("a `{` is not closed")?;
                letters
            }
            '\\' => self.command(mode)?,
            _ if mode.alphabet == Alphabet::Text => vec![mode.letter(first)],
            '^' => self.script(Script::Super, mode)?,
            '_' => self.script(Script::Sub, mode)?,
            '-' => mode.upright("−"),
            '\'' => mode.upright("′"),
            '~' => mode.upright(" "),
            _ => vec![mode.letter(first)],
        };
        self.depth -= 1;
        Ok(letters)
    }

    fn argument(&mut self, mode: Mode) -> Parsed {
        self.rest = self.rest.trim_start();
        self.atom(mode)
    }

    /// There are two heights beside the line, so a script of a script is written out.
    fn script(&mut self, script: Script, mode: Mode) -> Parsed {
        if mode.variant.script == Script::Normal {
            self.argument(Mode { variant: Variant { script, ..mode.variant }, ..mode })
        } else {
            Ok(mode.upright(&script.flatten(&text_of(&self.argument(mode)?))))
        }
    }

    fn command(&mut self, mode: Mode) -> Parsed {
        let name: &'a str = command_name(self.rest);
        self.rest = &self.rest[name.len()..];
        let set_in = |alphabet, variant| Mode { variant, alphabet };
        let [upright, italic] = [false, true].map(|italic| Variant { italic, ..mode.variant });
        let bold = Variant { bold: true, ..mode.variant };
        let accent = match name {
            "vec" => Some('\u{20d7}'),
            "overline" => Some('\u{304}'),
            _ => ACCENTS.iter().find(|accent| accent.in_math == Some(name.trim_start_matches("wide"))).map(|a| a.mark),
        };
        Ok(match name {
            "mathrm" | "operatorname" => self.argument(set_in(Alphabet::Fixed, upright))?,
            "mathit" => self.argument(set_in(Alphabet::Fixed, italic))?,
            "mathbf" => self.argument(set_in(Alphabet::Fixed, bold))?,
            "boldsymbol" | "bm" => self.argument(set_in(mode.alphabet, bold))?,
            "text" | "textrm" | "mbox" => self.argument(set_in(Alphabet::Text, upright))?,
            "textit" => self.argument(set_in(Alphabet::Text, italic))?,
            "textbf" => self.argument(set_in(Alphabet::Text, bold))?,
            "rm" => self.list(set_in(Alphabet::Fixed, upright))?,
            "mathbb" => {
                let letter = text_of(&self.argument(mode)?);
                let sets = [("C", "ℂ"), ("N", "ℕ"), ("Q", "ℚ"), ("R", "ℝ"), ("Z", "ℤ")];
                let set = sets.iter().find(|set| set.0 == letter).ok_or("`\\mathbb` takes C, N, Q, R or Z")?;
                mode.upright(set.1)
            }
            "frac" | "tfrac" | "dfrac" => {
                let (numerator, denominator) = (self.argument(mode)?, self.argument(mode)?);
                let is_product = numerator.iter().all(|letter| letter.0.is_alphanumeric());
                let numerator = if is_product { numerator } else { mode.bracketed(numerator) };
                [numerator, mode.upright("/"), mode.bracketed(denominator)].concat()
            }
            "sqrt" if self.rest.starts_with('[') => return Err("`\\sqrt` takes no index".into()),
            "sqrt" => [mode.upright("√"), mode.bracketed(self.argument(mode)?)].concat(),
            "left" | "right" => {
                self.rest = self.rest.strip_prefix('.').unwrap_or(self.rest);
                Vec::new()
            }
            "!" | "big" | "Big" | "bigl" | "bigr" | "displaystyle" | "textstyle" => Vec::new(),
            "," | ":" | ";" => vec![(THIN_SPACE, mode.variant)],
            " " => mode.upright(" "),
            "quad" => mode.upright("\u{2003}"),
            "qquad" => mode.upright("\u{2003}\u{2003}"),
            "$" | "%" | "&" | "#" | "_" => mode.upright(name),
            _ if FUNCTIONS.contains(&name) || name == "Re" || name == "Im" => mode.upright(name),
            _ if let Some(mark) = accent => {
                let mut letters = self.argument(mode)?;
                match letters[..] {
                    [(_, variant)] => letters.push((mark, variant)),
                    _ => return Err(format!("`\\{name}` goes on one letter")),
                }
                letters
            }
            _ => vec![mode.letter(named(name).ok_or_else(|| format!("the TeX command `\\{name}` is not known"))?)],
        })
    }
}

/// What follows a backslash: a run of letters, or one other character.
fn command_name(text: &str) -> &str {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    &text[..if letters > 0 { letters } else { text.chars().next().map_or(0, char::len_utf8) }]
}
