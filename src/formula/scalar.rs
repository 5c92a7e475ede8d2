//! What the grammar means in an ordinary formula, where every value is a number.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::Formula;
use super::arithmetic::{Binary, Unary};
use super::name::Name;
use super::parser::{Meaning, Meant};
use super::tree::Tree;

#[derive(Clone, Copy)]
pub(crate) enum ScalarFunction {
    OfOne(Unary),
    /// One over a function.
    Reciprocal(Unary),
    OfTwo(Binary),
    OfTwoOrMore(Binary),
    If,
}

const FUNCTIONS: [(&str, ScalarFunction); 52] = {
    use {Binary::*, ScalarFunction::*, Unary::*};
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

/// Builds [`Tree`]s, and numbers their variables.
#[derive(Default)]
pub(crate) struct Scalars {
    pub(super) names: Vec<Name>,
    /// The index of each name in `names`.
    variables: HashMap<String, usize>,
}

impl Scalars {
    /// A part of `text` that it has built, as a formula.
    pub fn formula(&self, text: &str, part: &Tree) -> Formula {
        Formula::with_own_names(text, part, &self.names)
    }
}

impl Meaning for Scalars {
    type Value = Tree;
    type Function = ScalarFunction;

    fn functions() -> impl Iterator<Item = (&'static str, ScalarFunction)> {
        FUNCTIONS.into_iter()
    }

    fn argument_count(function: ScalarFunction) -> RangeInclusive<usize> {
        match function {
            ScalarFunction::OfOne(_) | ScalarFunction::Reciprocal(_) => 1..=1,
            ScalarFunction::OfTwo(_) => 2..=2,
            ScalarFunction::OfTwoOrMore(_) => 2..=usize::MAX,
            ScalarFunction::If => 3..=3,
        }
    }

    fn number(&mut self, value: Complex64) -> Tree {
        Tree::Constant(value)
    }

    fn name(&mut self, name: &str) -> Meant<Tree> {
        let index = *self.variables.entry(name.to_owned()).or_insert(self.names.len());
        if index == self.names.len() {
            self.names.push(Name::new(name));
        }
        Ok(Tree::Variable(index))
    }

    fn unary(&mut self, operation: Unary, operand: Tree) -> Meant<Tree> {
        Ok(Tree::unary(operation, operand))
    }

    fn binary(&mut self, operation: Binary, left: Tree, right: Tree) -> Meant<Tree> {
        Ok(Tree::binary(operation, left, right))
    }

    fn call(&mut self, function: ScalarFunction, first: Tree, mut rest: Vec<Tree>) -> Meant<Tree> {
        Ok(match function {
            ScalarFunction::OfOne(operation) => Tree::unary(operation, first),
            ScalarFunction::Reciprocal(operation) => {
                let one = Tree::Constant(Complex64::ONE);
                Tree::binary(Binary::Divide, one, Tree::unary(operation, first))
            }
            ScalarFunction::OfTwo(operation) | ScalarFunction::OfTwoOrMore(operation) => {
                rest.into_iter().fold(first, |left, right| Tree::binary(operation, left, right))
            }
            ScalarFunction::If => Tree::If(Box::new([first, rest.remove(0), rest.remove(0)])),
        })
    }
}
