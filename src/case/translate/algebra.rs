//! Expressions in named operators, such as `C' * C + gamma * M` or `inv(diag(A) + lower(A))`. Parts without an operator
//! are formulas.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::blocks;
use super::context::{Context, checked};
use crate::case::description::Operator;
use crate::case::document::{Named, Shape};
use crate::error::Keyed;
use crate::formula::{
    self, Binary, Meaning, Meant, ScalarFunction, Scalars, Tree, Unary, dependency_order, is_word_character, names_in,
};
use crate::method::{Expression, Folded, Part, Stencil};
use crate::spelling::{excerpt, unknown};
use crate::{Error, Result};

const MAX_LENGTH: usize = 2000;
/// Of names that stand for expressions with an inverse or with `A`, within each other.
const MAX_DEPTH: usize = 32;
/// The most operations that may be left once the stencils are multiplied out.
const MAX_NODES: usize = 300;
const MAX_POWER: i32 = 8;

const ALLOWED: &str =
    "operators allow + - * /, a transpose `'`, whole powers up to 8, `inv`, `diag`, `lower` and `upper`";

enum Operand {
    /// It is evaluated when it meets an operator, so that a branch of `if` that is not taken does no harm.
    Number(Tree),
    Operator(Expression),
}

#[derive(Clone, Copy)]
enum OperatorFunction {
    Transpose,
    OfOperator(fn(Expression) -> Expression),
    OfNumbers(ScalarFunction),
}

/// What the grammar of formulas means in an operator expression.
struct OperatorAlgebra<'a> {
    context: &'a Context<'a>,
    text: &'a str,
    /// Those of `I` and `A`.
    fields: &'a [usize],
    /// What the text's names for other expressions come to on those fields.
    written_out: Vec<(&'a str, Expression)>,
    scalars: Scalars,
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
            names_in(&text, &|word| index.contains_key(word))
                .into_iter()
                .filter_map(|name| index.get(name).copied())
                .collect()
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
        let is_name = name.chars().all(is_word_character) && name.starts_with(char::is_alphabetic);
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
        self.nested_expression(text, fields, 0)
    }

    fn nested_expression(&self, text: &str, fields: &[usize], depth: usize) -> Result<Expression> {
        if text.len() > MAX_LENGTH {
            return Err(Error::input(format!("an operator expression has at most {MAX_LENGTH} characters")));
        } else if depth > MAX_DEPTH {
            return Err(Error::input(format!("the expression is nested more than {MAX_DEPTH} deep")));
        }
        let mentioned = self.operators_in(text);
        let deferred = self.deferred.iter().filter(|(name, _)| mentioned.contains(name));
        let written_out = deferred.map(|&(name, text)| Ok((name, self.nested_expression(text, fields, depth + 1)?)));
        let written_out = written_out.collect::<Result<_>>()?;
        match formula::read(
            text,
            &mut OperatorAlgebra { context: self, text, fields, written_out, scalars: Scalars::default() },
        )? {
            Operand::Operator(expression) => Ok(expression),
            Operand::Number(_) => {
                Err(Error::input(format!("`{}` is a number; multiply it by `I` for an operator", excerpt(text))))
            }
        }
    }

    /// `A` is built in unless the case uses that name for a parameter.
    fn names(&self) -> impl Iterator<Item = &str> + Clone {
        let named =
            self.operators.iter().map(|(name, _)| name.as_str()).chain(self.deferred.iter().map(|named| named.0));
        named.chain(["I"]).chain(Some("A").filter(|name| !self.scope.defines(name)))
    }

    fn has_operator(&self, name: &str) -> bool {
        self.names().any(|known| known == name)
    }

    /// The names of operators in a text.
    pub fn operators_in<'t>(&self, text: &'t str) -> Vec<&'t str> {
        names_in(text, &|word| self.has_operator(word)).into_iter().filter(|name| self.has_operator(name)).collect()
    }

    /// Whether an entry of a table names an operator. There a name is a parameter's, in any spelling, if it can be.
    pub fn is_block(&self, text: &str) -> bool {
        self.operators_in(text).iter().any(|name| self.scope.find_name(name).is_none())
    }
}

impl OperatorAlgebra<'_> {
    fn operator_named(&self, name: &str) -> Option<Expression> {
        if let Some((_, stencil)) = self.context.operators.iter().find(|(known, _)| known == name) {
            return Some(Expression::Stencil(stencil.clone()));
        }
        match self.written_out.iter().find(|(known, _)| *known == name) {
            Some((_, expression)) => Some(expression.clone()),
            None if name == "I" => Some(Expression::identity(self.fields)),
            None => self.context.has_operator(name).then(|| Expression::block(self.fields, self.fields)),
        }
    }

    fn value(&self, number: &Tree) -> Result<Complex64> {
        self.context.scope.value(&self.scalars.formula(self.text, number))
    }

    fn is_letter_t(&self, number: &Tree) -> bool {
        matches!(number, Tree::Variable(_)) && self.scalars.formula(self.text, number).names().eq(["T"])
    }

    /// An operation with an operator on at least one side.
    fn combine(&self, operation: Binary, left: Operand, right: Operand) -> Result<Expression> {
        use {Binary::*, Operand::*};
        match (operation, left, right) {
            (Add, Operator(a), Operator(b)) => folded(a.plus(b)),
            (Subtract, Operator(a), Operator(b)) => folded(a.plus(scaled(b, -Complex64::ONE)?)),
            (Add | Subtract, ..) => Err(Error::input("a number cannot be added to an operator; multiply it by `I`")),
            (Multiply, Operator(a), Operator(b)) => product(a, b),
            (Multiply, Operator(a), Number(b)) | (Multiply, Number(b), Operator(a)) => scaled(a, self.value(&b)?),
            (Divide, Operator(a), Number(b)) => match self.value(&b)? {
                Complex64::ZERO => Err(Error::input("cannot divide by zero")),
                divisor => scaled(a, divisor.finv()),
            },
            (Divide, ..) => Err(Error::input("cannot divide by an operator; multiply by its `inv`")),
            (Power, Operator(a), Number(b)) if self.is_letter_t(&b) => transposed(a),
            (Power, Operator(a), Number(b)) => power(a, self.value(&b)?),
            _ => Err(Error::input(ALLOWED)),
        }
    }
}

/// The parser adds the place to the cause.
fn meant(result: Result<Expression>) -> Meant<Operand> {
    result.map(Operand::Operator).map_err(|error| error.to_string())
}

impl Meaning for OperatorAlgebra<'_> {
    type Value = Operand;
    type Function = OperatorFunction;

    fn functions() -> impl Iterator<Item = (&'static str, OperatorFunction)> {
        let own = [
            ("inv", OperatorFunction::OfOperator(Expression::inverse)),
            ("diag", OperatorFunction::OfOperator(|operator| operator.part(Part::Diagonal))),
            ("lower", OperatorFunction::OfOperator(|operator| operator.part(Part::Lower))),
            ("upper", OperatorFunction::OfOperator(|operator| operator.part(Part::Upper))),
            ("transpose", OperatorFunction::Transpose),
        ];
        own.into_iter()
            .chain(Scalars::functions().map(|(name, function)| (name, OperatorFunction::OfNumbers(function))))
    }

    fn argument_count(function: OperatorFunction) -> RangeInclusive<usize> {
        if let OperatorFunction::OfNumbers(function) = function { Scalars::argument_count(function) } else { 1..=1 }
    }

    fn defines(&self, word: &str) -> bool {
        word == "T" || self.context.has_operator(word) || self.context.scope.find_name(word).is_some()
    }

    fn is_operator(value: &Operand) -> bool {
        matches!(value, Operand::Operator(_))
    }

    fn number(&mut self, value: Complex64) -> Operand {
        Operand::Number(self.scalars.number(value))
    }

    fn name(&mut self, name: &str) -> Meant<Operand> {
        let context = self.context;
        if let Some(operator) = self.operator_named(name) {
            Ok(Operand::Operator(operator))
        } else if ["i", "T"].contains(&name) || context.scope.find_name(name).is_some() {
            self.scalars.name(name).map(Operand::Number)
        } else {
            let known = context.names().chain(context.scope.iter().map(|(name, _)| name));
            Err(unknown("operator or parameter", name, known).to_string())
        }
    }

    fn unary(&mut self, operation: Unary, operand: Operand) -> Meant<Operand> {
        match operand {
            Operand::Number(number) => self.scalars.unary(operation, number).map(Operand::Number),
            Operand::Operator(operator) if operation == Unary::Negate => meant(scaled(operator, -Complex64::ONE)),
            Operand::Operator(_) => Err(ALLOWED.into()),
        }
    }

    fn binary(&mut self, operation: Binary, left: Operand, right: Operand) -> Meant<Operand> {
        match (left, right) {
            // A number is its own transpose.
            (left @ Operand::Number(_), Operand::Number(b))
                if operation == Binary::Power
                    && self.is_letter_t(&b)
                    && self.context.scope.find_name("T").is_none() =>
            {
                Ok(left)
            }
            (Operand::Number(a), Operand::Number(b)) => self.scalars.binary(operation, a, b).map(Operand::Number),
            (left, right) => meant(self.combine(operation, left, right)),
        }
    }

    fn call(&mut self, function: OperatorFunction, first: Operand, rest: Vec<Operand>) -> Meant<Operand> {
        let number = |operand| if let Operand::Number(number) = operand { Ok(number) } else { Err(ALLOWED.to_owned()) };
        match (function, first) {
            (OperatorFunction::Transpose, Operand::Operator(operator)) => meant(transposed(operator)),
            (OperatorFunction::Transpose, number) => Ok(number),
            (OperatorFunction::OfOperator(apply), Operand::Operator(operator)) => meant(folded(apply(operator))),
            (OperatorFunction::OfOperator(_), _) => Err("this is a number; multiply it by `I` for an operator".into()),
            (OperatorFunction::OfNumbers(function), first) => {
                let rest = rest.into_iter().map(number).collect::<Meant<_>>()?;
                self.scalars.call(function, number(first)?, rest).map(Operand::Number)
            }
        }
    }

    fn component(&mut self, _: Operand, _: Operand) -> Meant<Operand> {
        Err(format!("unexpected `[`; {ALLOWED}"))
    }
}

/// As a stencil, if its last operation makes one of stencils.
fn folded(expression: Expression) -> Result<Expression> {
    let nodes = expression.nodes();
    let stencils: Vec<&Stencil> = nodes
        .iter()
        .filter_map(|node| if let Expression::Stencil(stencil) = node { Some(stencil) } else { None })
        .collect();
    let is_nonlinear = matches!(expression, Expression::Product(_) | Expression::Inverse(_));
    if nodes.len() > MAX_NODES {
        return Err(Error::input(format!(
            "with its names written out, the expression has more than the limit of {MAX_NODES} operations"
        )));
    } else if stencils.len() + 1 == nodes.len()
        && !(is_nonlinear && stencils.iter().all(|stencil| stencil.varies()))
        && let Folded::Stencil(stencil) = Folded::new(&expression, stencils[0])?
    {
        return Ok(Expression::Stencil(if is_nonlinear { checked(stencil)? } else { stencil }));
    }
    Ok(expression)
}

fn scaled(operator: Expression, factor: Complex64) -> Result<Expression> {
    if factor == Complex64::ONE { Ok(operator) } else { folded(operator.scaled(factor)) }
}

fn transposed(operator: Expression) -> Result<Expression> {
    folded(Expression::Transposed(Box::new(operator)))
}

fn product(left: Expression, right: Expression) -> Result<Expression> {
    if let (Expression::Stencil(left), Expression::Stencil(right)) = (&left, &right) {
        let (read, written) = (left.column_fields(), right.row_fields());
        if !read.is_empty() && !written.is_empty() && !read.iter().any(|field| written.contains(field)) {
            return Err(Error::input(
                "in a product, the left operator reads none of the fields that the right one gives",
            ));
        }
    }
    folded(left.times(right))
}

/// A negative power is that of the inverse.
fn power(base: Expression, exponent: Complex64) -> Result<Expression> {
    let whole = (-MAX_POWER..=MAX_POWER).find(|&whole| whole != 0 && exponent == f64::from(whole).into());
    let whole = whole.ok_or_else(|| Error::input(format!("the power of an operator is one of ±1 to ±{MAX_POWER}")))?;
    let power = (1..whole.abs()).try_fold(base.clone(), |power, _| product(power, base.clone()))?;
    if whole < 0 { folded(power.inverse()) } else { Ok(power) }
}
