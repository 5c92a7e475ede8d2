//! Expressions in named operators, such as `C' * C + gamma * M` or `inv(diag(A) + lower(A))`. Parts without an operator
//! are formulas.

use std::cell::Cell as Counter;
use std::collections::HashMap;

use num_complex::Complex64;

use super::blocks;
use super::context::{Context, checked};
use crate::case::description::Operator;
use crate::case::document::{Named, Shape};
use crate::error::Keyed;
use crate::formula::{Formula, dependency_order};
use crate::method::{Expression, Folded, Part, Stencil};
use crate::spelling::{excerpt, unknown};
use crate::{Error, Result};

const MAX_LENGTH: usize = 2000;
const MAX_DEPTH: usize = 32;
/// The most factors that are read for one expression, counting each use of a name that stands for an inverse.
const MAX_FACTORS: usize = 4000;
/// The most operations that may be left once the stencils are multiplied out.
const MAX_NODES: usize = 200;

enum Operand {
    Number(Complex64),
    Operator(Expression),
}

struct Parser<'a> {
    context: &'a Context<'a>,
    /// Those of `I`.
    fields: &'a [usize],
    factors: Counter<usize>,
}

pub(in crate::case) fn is_name_character(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && c != 'ᵀ'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_character(c))
}

impl<'a> Context<'a> {
    /// Evaluates named operators, each after those that it uses.
    pub fn define_operators(&mut self, named: &'a Named<Operator>) -> Result<()> {
        named.iter().try_for_each(|(name, _)| self.check_name(name).key(name))?;
        let index: HashMap<&str, usize> = named.iter().map(|(name, _)| name.as_str()).zip(0..).collect();
        let uses = named.iter().map(|(_, operator)| {
            let text = match &operator.0 {
                Shape::Scalar(text) => text.clone(),
                Shape::List(rows) => blocks::texts(rows).unwrap_or_default().concat().join(" "),
                Shape::Object(_) => String::new(),
            };
            words(&text).filter_map(|word| index.get(word).copied()).collect()
        });
        let order = dependency_order(&uses.collect::<Vec<Vec<usize>>>(), |k| &named[k].0)?;
        for (name, operator) in order.into_iter().map(|k| &named[k]) {
            let stencil = match &operator.0 {
                Shape::Scalar(text) => match self.expression(text, &self.unknowns).key(name)? {
                    Expression::Stencil(stencil) => checked(stencil),
                    _ => {
                        self.deferred.push((name, text));
                        continue;
                    }
                },
                _ => self.operator(operator),
            };
            self.operators.push((name.clone(), stencil.key(name)?));
        }
        Ok(())
    }

    fn check_name(&self, name: &str) -> Result<()> {
        let is_name = name.chars().all(is_name_character) && name.starts_with(char::is_alphabetic);
        match name {
            _ if !is_name => Err(Error::input("an operator's name is a letter, then letters, digits and `_`")),
            "I" | "T" => Err(Error::input("`I` is the identity and `T` the transpose; choose another name")),
            _ if self.operators.iter().any(|(known, _)| known == name) => {
                Err(Error::input("the `scheme` has an operator of this name"))
            }
            _ if self.scope.defines(name) => Err(Error::input("a parameter has this name too")),
            _ => Ok(()),
        }
    }

    /// An expression that must come to a stencil.
    pub fn stencil(&self, text: &str) -> Result<Stencil> {
        match self.expression(text, &self.unknowns)? {
            Expression::Stencil(stencil) => Ok(stencil),
            _ => Err(Error::input(format!(
                "`{}` is no stencil. `A`, an inverse that reaches past a cell, and a product of two operators that vary \
                 in space can stand only in a smoother's `preconditioner`",
                excerpt(text)
            ))),
        }
    }

    /// An operator in which `A` is the block for `fields` of the one that is being smoothed.
    pub fn preconditioner(&self, operator: &Operator, fields: &[usize]) -> Result<Expression> {
        match &operator.0 {
            Shape::Scalar(text) => self.expression(text, fields),
            _ => self.operator(operator).map(Expression::Stencil),
        }
    }

    fn expression(&self, text: &str, fields: &[usize]) -> Result<Expression> {
        Parser { context: self, fields, factors: Counter::new(0) }.whole(text, 0)
    }

    /// `A` is built in unless the case uses that name for a parameter.
    fn names(&self) -> impl Iterator<Item = &str> + Clone {
        let named =
            self.operators.iter().map(|(name, _)| name.as_str()).chain(self.deferred.iter().map(|named| named.0));
        named.chain(["I"]).chain(Some("A").filter(|name| !self.scope.defines(name)))
    }

    pub fn mentions_operator(&self, text: &str) -> bool {
        words(text).any(|word| self.names().any(|name| name == word))
    }

    /// The same for an entry of a table, where a name is a parameter's, in any spelling, if it can be.
    pub fn is_block(&self, text: &str) -> bool {
        words(text).any(|word| self.names().any(|name| name == word) && self.scope.find_name(word).is_none())
    }
}

impl Parser<'_> {
    fn whole(&self, text: &str, depth: usize) -> Result<Expression> {
        if text.len() > MAX_LENGTH {
            return Err(Error::input(format!("an operator expression has at most {MAX_LENGTH} characters")));
        }
        let plain = text.replace("**", "^").replace(['−', '–'], "-").replace(['×', '·'], "*").replace(['’', 'ᵀ'], "'");
        match self.sum(&plain, depth)? {
            Operand::Operator(expression) => Ok(expression),
            Operand::Number(_) => {
                Err(Error::input(format!("`{}` is a number; multiply it by `I` for an operator", excerpt(text))))
            }
        }
    }

    fn named(&self, name: &str, depth: usize) -> Result<Option<Expression>> {
        let context = self.context;
        if let Some((_, stencil)) = context.operators.iter().find(|(known, _)| known == name) {
            Ok(Some(Expression::Stencil(stencil.clone())))
        } else if let Some((_, text)) = context.deferred.iter().find(|(known, _)| *known == name) {
            self.whole(text, depth + 1).map(Some)
        } else if name == "I" {
            Ok(Some(Expression::identity(self.fields)))
        } else {
            Ok((name == "A" && context.mentions_operator(name)).then(|| Expression::block(self.fields, self.fields)))
        }
    }

    fn number(&self, text: &str) -> Result<Operand> {
        let (formula, scope) = (Formula::parse(text)?, &self.context.scope);
        if let Some(name) = formula.names().find(|&name| name != "i" && scope.resolve_name(name).is_err()) {
            let names = self.context.names().chain(scope.iter().map(|(name, _)| name));
            return Err(unknown("operator or parameter", name, names.collect::<Vec<&str>>()));
        }
        Ok(Operand::Number(scope.value(&formula)?))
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
                (Some(Operand::Operator(a)), Operand::Operator(b)) => folded(a.plus(b))?,
                _ => return Err(Error::input("a number cannot be added to an operator; multiply it by `I`")),
            });
        }
        total.ok_or_else(|| Error::input("the expression is empty"))
    }

    fn factor(&self, text: &str, depth: usize) -> Result<Operand> {
        if self.factors.replace(self.factors.get() + 1) > MAX_FACTORS {
            return Err(too_long());
        }
        let inner = |text: &str| self.sum(text, depth + 1);
        let bracketed = |name: &str| {
            text.strip_prefix(name)?
                .trim_start()
                .strip_prefix('(')?
                .strip_suffix(')')
                .filter(|inner| is_balanced(inner))
        };
        let parts =
            [("diag", Some(Part::Diagonal)), ("lower", Some(Part::Lower)), ("upper", Some(Part::Upper)), ("inv", None)];
        if let Some(expression) = self.named(text, depth)? {
            Ok(Operand::Operator(expression))
        } else if let Some(operand) = text.strip_suffix('\'').or(text.strip_suffix("^T")).or(bracketed("transpose")) {
            match inner(operand)? {
                Operand::Operator(expression) => folded(Expression::Transposed(Box::new(expression))),
                number => Ok(number),
            }
        } else if let Some((operand, part)) = parts.into_iter().find_map(|(name, part)| Some((bracketed(name)?, part)))
        {
            let operand = self.whole(operand, depth + 1)?;
            folded(if let Some(part) = part { operand.part(part) } else { operand.inverse() })
        } else if !self.context.mentions_operator(text) {
            self.number(text)
        } else if let Some(operand) = text.strip_prefix('-') {
            multiply(Operand::Number(-Complex64::ONE), false, inner(operand)?)
        } else if let Some(operand) = bracketed("") {
            inner(operand)
        } else if let Some((base, exponent @ 1..=8)) =
            text.rsplit_once('^').and_then(|(b, e)| Some((b, e.trim().parse::<usize>().ok()?)))
        {
            let Operand::Operator(base) = inner(base)? else { return self.number(text) };
            let base = || Operand::Operator(base.clone());
            (1..exponent).try_fold(base(), |power, _| multiply(power, false, base()))
        } else {
            Err(Error::input(format!(
                "cannot read `{}`: operators allow + - * / ( ), a transpose `'`, powers from 1 to 8, `inv`, `diag`, `lower` \
                 and `upper`",
                excerpt(text)
            )))
        }
    }
}

/// As a stencil, if its last operation makes one of stencils.
fn folded(expression: Expression) -> Result<Operand> {
    let nodes = expression.nodes();
    let stencils: Vec<&Stencil> = nodes
        .iter()
        .filter_map(|node| if let Expression::Stencil(stencil) = node { Some(stencil) } else { None })
        .collect();
    let is_nonlinear = matches!(expression, Expression::Product(_) | Expression::Inverse(_));
    if nodes.len() > MAX_NODES {
        return Err(too_long());
    } else if stencils.len() + 1 == nodes.len()
        && !(is_nonlinear && stencils.iter().all(|stencil| stencil.varies()))
        && let Folded::Stencil(stencil) = Folded::new(&expression, stencils[0])?
    {
        return Ok(Operand::Operator(Expression::Stencil(if is_nonlinear { checked(stencil)? } else { stencil })));
    }
    Ok(Operand::Operator(expression))
}

fn multiply(left: Operand, divide: bool, right: Operand) -> Result<Operand> {
    let right = match right {
        Operand::Number(number) if divide && number != Complex64::ZERO => Operand::Number(number.finv()),
        _ if divide => return Err(Error::input("cannot divide by zero or by an operator")),
        right => right,
    };
    match (left, right) {
        (Operand::Number(a), Operand::Number(b)) => Ok(Operand::Number(a * b)),
        (Operand::Number(Complex64::ONE), operator) => Ok(operator),
        (Operand::Number(factor), Operand::Operator(expression))
        | (Operand::Operator(expression), Operand::Number(factor)) => folded(expression.scaled(factor)),
        (Operand::Operator(a), Operand::Operator(b)) => {
            if let (Expression::Stencil(a), Expression::Stencil(b)) = (&a, &b) {
                let (read, written) = (a.column_fields(), b.row_fields());
                if !read.is_empty() && !written.is_empty() && !read.iter().any(|field| written.contains(field)) {
                    return Err(Error::input(
                        "in a product, the left operator reads none of the fields that the right one gives",
                    ));
                }
            }
            folded(a.times(b))
        }
    }
}

fn too_long() -> Error {
    Error::input(format!(
        "with its names written out, the expression has more than the limit of {MAX_NODES} operations"
    ))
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
