//! Weak forms, such as `inner(grad(u), grad(v)) + k*u*v`, with the operators of UFL.
//!
//! A form is multiplied out as it is parsed. What remains is a sum of terms c(x) · ∂ᵅvᵢ · ∂ᵝuⱼ with |α|, |β| ≤ 1.

mod calculus;
mod expansion;
mod tensor;

use super::arithmetic::Binary;
use super::lexer::{Token, TokenKind, error_at};
use super::name::{continues_name, is_pi, starts_name};
use super::parser::{parse, tokens_of};
use super::{Formula, Scope};
use crate::Result;
use expansion::Expansion;

/// The trial and the test function of one space.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Argument {
    pub trial: String,
    pub test: String,
    /// 1 for a scalar.
    pub components: usize,
    pub has_derivatives: bool,
}

/// One component of a trial or test function, or its derivative along an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Jet {
    pub space: usize,
    pub component: usize,
    pub derivative: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct FormTerm {
    pub test: Jet,
    pub trial: Jet,
    /// Its text is the whole form's.
    pub coefficient: Formula,
}

/// Whether a formula can refer to something by this text.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && !is_pi(text)
}

impl Scope {
    /// The terms of a bilinear form. The name of a function hides a parameter.
    pub(crate) fn form(&self, text: &str, arguments: &[Argument], dimension: usize) -> Result<Vec<FormTerm>> {
        let mut expansion = Expansion::new(self, arguments, dimension);
        let mut tokens = tokens_of(text, &expansion)?;
        if self.find_name("dx").is_none() && arguments.iter().all(|pair| pair.trial != "dx" && pair.test != "dx") {
            tokens = without_measure(&tokens);
        }
        let form = parse(text, &tokens, &mut expansion)?;
        let terms = form.into_bilinear().map_err(|cause| error_at(text, tokens[0].offset, cause))?;
        let term =
            |(test, trial, value)| FormTerm { test, trial, coefficient: expansion.scalars.formula(text, &value) };
        Ok(terms.into_iter().map(term).collect())
    }
}

/// Leaves out the `*dx` with which UFL ends each integral.
fn without_measure<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut kept: Vec<Token> = Vec::new();
    let mut depth = 0;
    for &token in tokens {
        match (token.kind, &kept[..]) {
            (TokenKind::Open | TokenKind::OpenList, _) => depth += 1,
            (TokenKind::Close | TokenKind::CloseList, _) => depth -= 1,
            (
                TokenKind::End | TokenKind::Operator(Binary::Add | Binary::Subtract),
                [.., _, Token { kind: TokenKind::Operator(Binary::Multiply), .. }, Token { text: "dx", .. }],
            ) if depth == 0 => kept.truncate(kept.len() - 2),
            _ => {}
        }
        kept.push(token);
    }
    kept
}
