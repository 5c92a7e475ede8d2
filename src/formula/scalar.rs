//! What the grammar means in an ordinary formula, where every value is a number.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::arithmetic::{Binary, Unary};
use super::expression::Expression;
use super::name::Name;
use super::parser::{Meaning, Meant};

const NO_LISTS: &str = "unexpected `[`; use round brackets";
pub(super) const NO_COMPONENTS: &str =
    "a scalar has no components; the coordinates are `x`, `y` and `z`, and to multiply, write `*`";

#[derive(Clone, Copy)]
pub(super) enum Function {
    OfOne(Unary),
    /// One over a function.
    Reciprocal(Unary),
    OfTwo(Binary),
    OfTwoOrMore(Binary),
    If,
}

const FUNCTIONS: [(&str, Function); 52] = {
    use {Binary::*, Function::*, Unary::*};
    [
        ("if", If),
        ("sin", OfOne(Sin)),
        ("cos", OfOne(Cos)),
        ("tan", OfOne(Tan)),
        ("cot", Reciprocal(Tan)),
        ("sec", Reciprocal(Cos)),
        ("csc", Reciprocal(Sin)),
        ("asin", OfOne(Asin)),
        ("acos", OfOne(Acos)),
        ("atan", OfOne(Atan)),
        ("atan2", OfTwo(Atan2)),
        ("sinh", OfOne(Sinh)),
        ("cosh", OfOne(Cosh)),
        ("tanh", OfOne(Tanh)),
        ("coth", Reciprocal(Tanh)),
        ("sech", Reciprocal(Cosh)),
        ("csch", Reciprocal(Sinh)),
        ("asinh", OfOne(Asinh)),
        ("acosh", OfOne(Acosh)),
        ("atanh", OfOne(Atanh)),
        ("exp", OfOne(Exp)),
        ("expm1", OfOne(Expm1)),
        ("log", OfOne(Ln)),
        ("ln", OfOne(Ln)),
        ("log1p", OfOne(Log1p)),
        ("log10", OfOne(Log10)),
        ("log2", OfOne(Log2)),
        ("sqrt", OfOne(Sqrt)),
        ("cbrt", OfOne(Cbrt)),
        ("pow", OfTwo(Power)),
        ("abs", OfOne(Abs)),
        ("sign", OfOne(Sign)),
        ("floor", OfOne(Floor)),
        ("ceil", OfOne(Ceil)),
        ("round", OfOne(Round)),
        ("trunc", OfOne(Trunc)),
        ("mod", OfTwo(Mod)),
        ("min", OfTwoOrMore(Min)),
        ("max", OfTwoOrMore(Max)),
        ("hypot", OfTwoOrMore(Hypot)),
        ("re", OfOne(Re)),
        ("im", OfOne(Im)),
        ("conj", OfOne(Conj)),
        ("bernoulli", OfTwo(Bernoulli)),
        ("lt", OfTwo(Less)),
        ("le", OfTwo(LessOrEqual)),
        ("gt", OfTwo(Greater)),
        ("ge", OfTwo(GreaterOrEqual)),
        ("eq", OfTwo(Equal)),
        ("ne", OfTwo(NotEqual)),
        ("and", OfTwo(And)),
        ("or", OfTwo(Or)),
    ]
};

/// Builds [`Expression`]s, and numbers their variables.
#[derive(Default)]
pub(super) struct Scalars {
    pub(super) names: Vec<Name>,
    /// The index of each name in `names`.
    variables: HashMap<String, usize>,
}

impl Meaning for Scalars {
    type Value = Expression;
    type Function = Function;

    fn functions() -> impl Iterator<Item = (&'static str, Function)> {
        FUNCTIONS.into_iter()
    }

    fn argument_count(function: Function) -> RangeInclusive<usize> {
        match function {
            Function::OfOne(_) | Function::Reciprocal(_) => 1..=1,
            Function::OfTwo(_) => 2..=2,
            Function::OfTwoOrMore(_) => 2..=usize::MAX,
            Function::If => 3..=3,
        }
    }

    fn number(&mut self, value: Complex64) -> Expression {
        Expression::Constant(value)
    }

    fn name(&mut self, name: &str) -> Meant<Expression> {
        let index = *self.variables.entry(name.to_owned()).or_insert(self.names.len());
        if index == self.names.len() {
            self.names.push(Name::new(name));
        }
        Ok(Expression::Variable(index))
    }

    fn unary(&mut self, operation: Unary, operand: Expression) -> Meant<Expression> {
        Ok(Expression::unary(operation, operand))
    }

    fn binary(&mut self, operation: Binary, left: Expression, right: Expression) -> Meant<Expression> {
        Ok(Expression::binary(operation, left, right))
    }

    fn call(&mut self, function: Function, first: Expression, mut rest: Vec<Expression>) -> Meant<Expression> {
        Ok(match function {
            Function::OfOne(operation) => Expression::unary(operation, first),
            Function::Reciprocal(operation) => {
                let one = Expression::Constant(Complex64::ONE);
                Expression::binary(Binary::Divide, one, Expression::unary(operation, first))
            }
            Function::OfTwo(operation) | Function::OfTwoOrMore(operation) => {
                rest.into_iter().fold(first, |left, right| Expression::binary(operation, left, right))
            }
            Function::If => Expression::If(Box::new([first, rest.remove(0), rest.remove(0)])),
        })
    }

    fn list(&mut self, _: Expression, _: Vec<Expression>) -> Meant<Expression> {
        Err(NO_LISTS.into())
    }

    fn component(&mut self, _: Expression, _: Expression) -> Meant<Expression> {
        Err(NO_COMPONENTS.into())
    }
}
