//! Expressions in named operators, such as `C' * C + gamma * M`. Parts without an operator are formulas.

use std::collections::HashMap;

use num_complex::Complex64;

use super::context::Context;
use super::custom::defines;
use super::operators::checked;
use crate::case::description::Operator;
use crate::case::document::{Named, Shape};
use crate::error::Keyed;
use crate::formula::{Formula, dependency_order};
use crate::method::Stencil;
use crate::spelling::{excerpt, unknown};
use crate::{Error, Result};

const MAX_LENGTH: usize = 2000;
const MAX_DEPTH: usize = 32;

enum Operand {
    Number(Complex64),
    Operator(Stencil),
}

pub(in crate::case) fn is_name_character(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && c != 'ᵀ'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_character(c))
}

impl Context<'_> {
    /// Evaluates named operators, each after those that it uses.
    pub fn define_operators(&mut self, named: &Named<Operator>) -> Result<()> {
        named.iter().try_for_each(|(name, _)| self.check_name(name).key(name))?;
        let index: HashMap<&str, usize> = named.iter().map(|(name, _)| name.as_str()).zip(0..).collect();
        let uses = named.iter().map(|(_, operator)| match &operator.0 {
            Shape::Scalar(text) => words(text).filter_map(|word| index.get(word).copied()).collect(),
            _ => Vec::new(),
        });
        let order = dependency_order(&uses.collect::<Vec<Vec<usize>>>(), |k| &named[k].0)?;
        for (name, operator) in order.into_iter().map(|k| &named[k]) {
            let stencil = self.operator(operator).key(name)?;
            self.operators.push((name.clone(), stencil));
        }
        Ok(())
    }

    fn check_name(&self, name: &str) -> Result<()> {
        let is_name = name.chars().all(is_name_character) && name.starts_with(char::is_alphabetic);
        match name {
            _ if !is_name => Err(Error::input("an operator's name is a letter, then letters, digits and `_`")),
            "I" | "T" => Err(Error::input("`I` is the identity and `T` the transpose; choose another name")),
            _ if defines(&self.scope, name) => Err(Error::input("a parameter has this name too")),
            _ => Ok(()),
        }
    }

    pub fn expression(&self, text: &str) -> Result<Stencil> {
        if text.len() > MAX_LENGTH {
            return Err(Error::input(format!("an operator expression has at most {MAX_LENGTH} characters")));
        }
        let plain = text.replace("**", "^").replace(['−', '–'], "-").replace(['×', '·'], "*").replace(['’', 'ᵀ'], "'");
        match self.sum(&plain, 0)? {
            Operand::Operator(stencil) => Ok(stencil),
            Operand::Number(_) => {
                Err(Error::input(format!("`{}` is a number; multiply it by `I` for an operator", excerpt(text))))
            }
        }
    }

    fn named(&self, name: &str) -> Option<Stencil> {
        let known = self.operators.iter().find(|(known, _)| known == name).map(|(_, stencil)| stencil.clone());
        known.or_else(|| (name == "I").then(|| Stencil::identity(self.unknowns)))
    }

    fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.operators.iter().map(|(name, _)| name.as_str()).chain(["I"])
    }

    fn number(&self, text: &str) -> Result<Operand> {
        let formula = Formula::parse(text)?;
        if let Some(name) = formula.names().find(|&name| name != "i" && self.scope.resolve_name(name).is_err()) {
            let parameters = self.scope.iter().map(|(name, _)| name);
            return Err(unknown("operator or parameter", name, self.names().chain(parameters).collect::<Vec<&str>>()));
        }
        Ok(Operand::Number(self.scope.value(&formula)?))
    }

    fn mentions_operator(&self, text: &str) -> bool {
        words(text).any(|word| self.names().any(|name| name == word))
    }

    fn sum(&self, text: &str, depth: usize) -> Result<Operand> {
        if depth > MAX_DEPTH {
            return Err(Error::input(format!("the expression is nested more than {MAX_DEPTH} deep")));
        }
        let mut total: Option<Operand> = None;
        for (sign, term) in split(text, ['+', '-']) {
            let mut product = Operand::Number(if sign == '-' { -Complex64::ONE } else { Complex64::ONE });
            for (operation, factor) in split(term, ['*', '/']) {
                product = multiply(product, operation == '/', self.factor(factor.trim(), depth)?)?;
            }
            total = Some(match (total, product) {
                (None, first) => first,
                (Some(Operand::Number(a)), Operand::Number(b)) => Operand::Number(a + b),
                (Some(Operand::Operator(a)), Operand::Operator(b)) => Operand::Operator(a.plus(&b)?),
                _ => return Err(Error::input("a number cannot be added to an operator; multiply it by `I`")),
            });
        }
        total.ok_or_else(|| Error::input("the expression is empty"))
    }

    fn factor(&self, text: &str, depth: usize) -> Result<Operand> {
        let inner = |text: &str| self.sum(text, depth + 1);
        let bracketed = |start: &str| text.strip_prefix(start)?.strip_suffix(')').filter(|inner| is_balanced(inner));
        if let Some(stencil) = self.named(text) {
            Ok(Operand::Operator(stencil))
        } else if let Some(operand) = text.strip_suffix('\'').or(text.strip_suffix("^T")).or(bracketed("transpose(")) {
            Ok(match inner(operand)? {
                Operand::Operator(stencil) => Operand::Operator(stencil.transposed()),
                number => number,
            })
        } else if !self.mentions_operator(text) {
            self.number(text)
        } else if let Some(operand) = text.strip_prefix('-') {
            multiply(Operand::Number(-Complex64::ONE), false, inner(operand)?)
        } else if let Some(operand) = bracketed("(") {
            inner(operand)
        } else if let Some((base, exponent @ 1..=8)) =
            text.rsplit_once('^').and_then(|(b, e)| Some((b, e.trim().parse::<usize>().ok()?)))
        {
            let Operand::Operator(base) = inner(base)? else { return self.number(text) };
            Ok(Operand::Operator((1..exponent).try_fold(base.clone(), |power, _| checked(power.times(&base)?))?))
        } else {
            Err(Error::input(format!(
                "cannot read `{}`: operators allow + - * / ( ), a transpose `'` and powers from 1 to 8",
                excerpt(text)
            )))
        }
    }
}

fn multiply(left: Operand, divide: bool, right: Operand) -> Result<Operand> {
    let right = match right {
        Operand::Number(number) if divide && number != Complex64::ZERO => Operand::Number(number.finv()),
        _ if divide => return Err(Error::input("cannot divide by zero or by an operator")),
        right => right,
    };
    Ok(match (left, right) {
        (Operand::Number(a), Operand::Number(b)) => Operand::Number(a * b),
        (Operand::Number(factor), Operand::Operator(stencil))
        | (Operand::Operator(stencil), Operand::Number(factor)) => Operand::Operator(stencil.scaled(factor)),
        (Operand::Operator(a), Operand::Operator(b)) => {
            let (read, written) = (a.column_fields(), b.row_fields());
            if !read.is_empty() && !written.is_empty() && !read.iter().any(|field| written.contains(field)) {
                return Err(Error::input(
                    "in a product, the left operator reads none of the fields that the right one gives",
                ));
            }
            Operand::Operator(checked(a.times(&b)?)?)
        }
    })
}

fn is_balanced(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth >= 0
    }) && depth == 0
}

/// The pieces between the binary `operators` outside brackets, each with the operator before it.
fn split(text: &str, operators: [char; 2]) -> Vec<(char, &str)> {
    let (mut pieces, mut start, mut before, mut depth) = (Vec::new(), 0, operators[0], 0);
    for (place, c) in text.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        let piece = &text[start..place];
        let last_word = piece.rsplit(|c| !is_name_character(c) && c != '.').next().unwrap_or("");
        let in_exponent = last_word.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            && last_word.ends_with(['e', 'E', 'd', 'D']);
        let is_unary = piece.trim().is_empty() || piece.trim_end().ends_with(['*', '/', '^']);
        if depth == 0 && operators.contains(&c) && !in_exponent && !is_unary {
            pieces.push((before, piece));
            (before, start) = (c, place + 1);
        }
    }
    pieces.push((before, &text[start..]));
    pieces
}
