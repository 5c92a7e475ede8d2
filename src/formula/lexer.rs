//! Cuts a formula into tokens, taking typeset symbols for their plain forms.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::arithmetic::Binary;
use super::name::{continues_name, is_pi, leading_name, starts_name};
use crate::spelling::excerpt;
use crate::{Error, Result};

const SUPERSCRIPT_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const MINUS_SIGNS: [char; 5] = ['-', '−', '–', '‐', '‑'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TokenKind {
    Number(Complex64),
    Name,
    Operator(Binary),
    Superscript(f64),
    Root,
    /// `'`, `ᵀ` or `.T`
    Transpose,
    /// `.dx`
    Partial,
    Open,
    Close,
    OpenList,
    CloseList,
    Comma,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: TokenKind,
    pub(super) text: &'a str,
    /// In bytes from the start of the formula.
    pub(super) offset: usize,
}

/// An error that quotes the formula, or of a long one the part around `offset`, and gives the column.
pub(super) fn error_at(formula: &str, offset: usize, cause: impl std::fmt::Display) -> Error {
    const LEAD: usize = 50;
    let before = formula[..offset].chars().count();
    let shown = match formula.char_indices().nth(before.saturating_sub(LEAD)) {
        Some((start, _)) if start > 0 => format!("…{}", excerpt(&formula[start..])),
        _ => excerpt(formula),
    };
    Error::input(format!("in `{shown}` at column {}: {cause}", before + 1))
}

/// The tokens of `formula`, closed by [`TokenKind::End`]. A word that `is_defined` is a name, also if it is `Pi` or `L²`.
pub(super) fn tokenize<'a>(formula: &'a str, is_defined: &dyn Fn(&str) -> bool) -> Result<Vec<Token<'a>>> {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}');
    let mut tokens = Vec::new();
    let mut rest = formula;
    loop {
        rest = rest.trim_start_matches(is_blank);
        let offset = formula.len() - rest.len();
        let (kind, after) = first_token(rest, is_defined).map_err(|cause| error_at(formula, offset, cause))?;
        tokens.push(Token { kind, text: &rest[..rest.len() - after.len()], offset });
        if kind == TokenKind::End {
            return Ok(tokens);
        }
        rest = after;
    }
}

/// A token and the text after it, or the reason why there is none.
type Scanned<'a> = std::result::Result<(TokenKind, &'a str), String>;

fn first_token<'a>(text: &'a str, is_defined: &dyn Fn(&str) -> bool) -> Scanned<'a> {
    use Binary::*;
    const PAIRS: [(&str, Binary); 7] = [
        ("**", Power),
        ("<=", LessOrEqual),
        (">=", GreaterOrEqual),
        ("==", Equal),
        ("!=", NotEqual),
        ("&&", And),
        ("||", Or),
    ];
    for (symbol, operation) in PAIRS {
        if let Some(after) = text.strip_prefix(symbol) {
            return Ok((TokenKind::Operator(operation), after));
        }
    }
    let mut characters = text.chars();
    let Some(first) = characters.next() else { return Ok((TokenKind::End, text)) };
    let kind = match first {
        '.' if !text[1..].starts_with(|c: char| c.is_ascii_digit()) => return after_dot(&text[1..]),
        '0'..='9' | '.' => return number(text),
        '\'' | '’' | 'ᵀ' => TokenKind::Transpose,
        c if starts_name(c) => {
            let name = leading_name(text, is_defined);
            let kind = if is_pi(name) && !is_defined(name) { TokenKind::Number(PI.into()) } else { TokenKind::Name };
            return Ok((kind, &text[name.len()..]));
        }
        c if SUPERSCRIPT_DIGITS.contains(&c) || matches!(c, '⁻' | '⁺') => return superscript(text),
        c if MINUS_SIGNS.contains(&c) => TokenKind::Operator(Subtract),
        '+' => TokenKind::Operator(Add),
        '*' | '×' | '·' | '⋅' | '∙' | '∗' => TokenKind::Operator(Multiply),
        '/' | '÷' | '∕' | '⁄' => TokenKind::Operator(Divide),
        '^' => TokenKind::Operator(Power),
        '<' => TokenKind::Operator(Less),
        '>' => TokenKind::Operator(Greater),
        '≤' | '⩽' => TokenKind::Operator(LessOrEqual),
        '≥' | '⩾' => TokenKind::Operator(GreaterOrEqual),
        '≠' => TokenKind::Operator(NotEqual),
        '√' => TokenKind::Root,
        '(' => TokenKind::Open,
        ')' => TokenKind::Close,
        '[' => TokenKind::OpenList,
        ']' => TokenKind::CloseList,
        ',' => TokenKind::Comma,
        other => return Err(unexpected_character(other)),
    };
    Ok((kind, characters.as_str()))
}

/// UFL's `.T` and `.dx`, and MATLAB's `.'`.
fn after_dot(text: &str) -> Scanned<'_> {
    let after = text.trim_start_matches(continues_name);
    match &text[..text.len() - after.len()] {
        "T" => Ok((TokenKind::Transpose, after)),
        "dx" => Ok((TokenKind::Partial, after)),
        "" if text.starts_with('\'') => Ok((TokenKind::Transpose, &text[1..])),
        "" if text.starts_with(['*', '/', '^']) => Err(format!("write `{}` without the dot", &text[..1])),
        "" => Err("unexpected `.`".into()),
        name => Err(format!("unexpected `.`; write `{}` by itself, without a module or an object", excerpt(name))),
    }
}

fn unexpected_character(c: char) -> String {
    let advice = match c {
        '=' => "; to compare, write `==`, `<=` or `>=`",
        '&' => "; write `&&`",
        '|' => "; write `abs(a)` or `||`",
        '%' => "; write `mod(a, b)`",
        '?' | ':' => "; write `if(condition, a, b)`",
        '{' | '}' => "; use round brackets",
        '\\' => "; write names without a backslash",
        '"' | '“' | '”' | '‘' => "; leave out the quotes",
        _ => "",
    };
    if c.is_ascii_graphic() {
        format!("unexpected `{c}`{advice}")
    } else {
        format!("unexpected character `{}` (U+{:04X}){advice}", c.escape_debug(), c as u32)
    }
}

fn number(text: &str) -> Scanned<'_> {
    let mut after = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let mut plain = text[..text.len() - after.len()].to_owned();
    if let Some(signed) = after.strip_prefix(['e', 'E', 'd', 'D']) {
        let (sign, digits) = match signed.strip_prefix(MINUS_SIGNS) {
            Some(digits) => ("-", digits),
            None => ("", signed.strip_prefix('+').unwrap_or(signed)),
        };
        let count = digits.bytes().take_while(u8::is_ascii_digit).count();
        if count > 0 {
            plain.extend(["e", sign, &digits[..count]]);
            after = &digits[count..];
        }
    }
    let typed = || excerpt(&text[..text.len() - after.len()]);
    let value: f64 = plain.parse().map_err(|_| format!("`{}` is not a number", typed()))?;
    if value.is_infinite() {
        return Err(format!("`{}` is too large; numbers end at about 1e308", typed()));
    }
    let after_unit = after.trim_start_matches(continues_name);
    Ok(match &after[..after.len() - after_unit.len()] {
        "i" | "j" | "im" => (TokenKind::Number(Complex64::new(0.0, value)), after_unit),
        _ => (TokenKind::Number(value.into()), after),
    })
}

/// The first imaginary number in `formula` that is written with `unit`, such as `0.5j`.
pub(super) fn imaginary_number<'a>(formula: &'a str, unit: &str) -> Option<&'a str> {
    let has_unit = |token: &Token| matches!(token.kind, TokenKind::Number(_)) && token.text.ends_with(unit);
    tokenize(formula, &|_| false).ok()?.into_iter().find(has_unit).map(|token| token.text)
}

fn superscript(text: &str) -> Scanned<'_> {
    let sign = if text.starts_with('⁻') { -1.0 } else { 1.0 };
    let digits = text.strip_prefix(['⁻', '⁺']).unwrap_or(text);
    let values = digits.chars().map_while(|c| SUPERSCRIPT_DIGITS.iter().position(|&digit| digit == c));
    let exponent = values.map(|digit| digit as f64).reduce(|sum, digit| 10.0 * sum + digit);
    let exponent = exponent.ok_or("a raised sign needs raised digits after it")?;
    Ok((TokenKind::Superscript(sign * exponent), digits.trim_start_matches(SUPERSCRIPT_DIGITS)))
}
