//! What the grammar means in a weak form.

use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::calculus::{Calculus, OPERATORS, TensorOperation, whole_number};
use super::tensor::{Monomial, Tensor};
use super::{Argument, Jet};
use crate::formula::Scope;
use crate::formula::arithmetic::{Binary, Unary};
use crate::formula::parser::{Meaning, Meant, NO_COMPONENTS};
use crate::formula::scalar::{ScalarFunction, Scalars};
use crate::formula::tree::Tree;
use crate::spelling::unknown;

#[derive(Clone, Copy)]
pub(super) enum FormFunction {
    OfTensors(TensorOperation),
    OfScalars(ScalarFunction),
}

pub(super) struct Expansion<'a> {
    scope: &'a Scope,
    /// Builds the coefficients.
    pub scalars: Scalars,
    calculus: Calculus<'a>,
}

impl<'a> Expansion<'a> {
    pub fn new(scope: &'a Scope, arguments: &'a [Argument], dimension: usize) -> Self {
        Self { scope, scalars: Scalars::default(), calculus: Calculus::new(arguments, dimension) }
    }

    fn function(&self, name: &str) -> Option<Tensor> {
        let arguments = self.calculus.arguments;
        let space = arguments.iter().position(|pair| pair.trial == name || pair.test == name)?;
        let (components, is_trial) = (arguments[space].components, arguments[space].trial == name);
        let entry = |component| {
            let jet = Jet { space, component, derivative: None };
            let coefficient = Tree::Constant(Complex64::ONE);
            vec![Monomial { test: (!is_trial).then_some(jet), trial: is_trial.then_some(jet), coefficient }]
        };
        let shape = if components == 1 { Vec::new() } else { vec![components] };
        Some(Tensor { shape, entries: (0..components).map(entry).collect() })
    }

    fn unknown_name(&self, name: &str) -> String {
        let functions = self.calculus.arguments.iter().flat_map(|pair| [pair.trial.as_str(), &pair.test]);
        let known: Vec<&str> = functions.chain(self.scope.iter().map(|(name, _)| name)).collect();
        let advice = match name {
            "I" => "the unit matrix is `Identity(n)`",
            "ds" | "dS" => "a form has no integrals over faces",
            "dx" => "the measure `*dx` can only end a term",
            _ => return unknown("function or parameter", name, known).to_string(),
        };
        format!("unknown function or parameter `{name}`; {advice}")
    }
}

impl Meaning for Expansion<'_> {
    type Value = Tensor;
    type Function = FormFunction;

    const HAS_TUPLES: bool = true;

    fn functions() -> impl Iterator<Item = (&'static str, FormFunction)> {
        let of_scalars = Scalars::functions().map(|(name, function)| (name, FormFunction::OfScalars(function)));
        OPERATORS.into_iter().map(|(name, operator)| (name, FormFunction::OfTensors(operator))).chain(of_scalars)
    }

    fn argument_count(function: FormFunction) -> RangeInclusive<usize> {
        match function {
            FormFunction::OfTensors(TensorOperation::OfOne(_)) => 1..=1,
            FormFunction::OfTensors(TensorOperation::OfTwo(_)) => 2..=2,
            FormFunction::OfScalars(function) => Scalars::argument_count(function),
        }
    }

    fn number(&mut self, value: Complex64) -> Tensor {
        Tensor::coefficient(Tree::Constant(value))
    }

    fn name(&mut self, name: &str) -> Meant<Tensor> {
        if let Some(function) = self.function(name) {
            return Ok(function);
        }
        let varies = self.scope.name_varies(name).map_err(|_| self.unknown_name(name))?;
        let variable = self.scalars.name(name)?;
        if varies && !self.calculus.varying.contains(&variable) {
            self.calculus.varying.push(variable.clone());
        }
        Ok(Tensor::coefficient(variable))
    }

    fn unary(&mut self, operation: Unary, operand: Tensor) -> Meant<Tensor> {
        // The basis functions are real, and a sesquilinear form conjugates the test function.
        if operation == Unary::Negate || (operation == Unary::Conj && !operand.has_trial()) {
            return Ok(operand.map(|coefficient| Tree::unary(operation, coefficient)));
        }
        Ok(Tensor::coefficient(Tree::unary(operation, operand.into_coefficient()?)))
    }

    fn binary(&mut self, operation: Binary, left: Tensor, right: Tensor) -> Meant<Tensor> {
        match operation {
            Binary::Add => left.plus(right),
            Binary::Subtract => left.plus(self.unary(Unary::Negate, right)?),
            Binary::Multiply => self.calculus.times(&left, &right),
            Binary::Divide => self.calculus.divided(left, &right.into_coefficient()?),
            _ => Ok(Tensor::coefficient(Tree::binary(operation, left.into_coefficient()?, right.into_coefficient()?))),
        }
    }

    fn call(&mut self, function: FormFunction, first: Tensor, rest: Vec<Tensor>) -> Meant<Tensor> {
        match function {
            FormFunction::OfTensors(TensorOperation::OfOne(apply)) => apply(&self.calculus, &first),
            FormFunction::OfTensors(TensorOperation::OfTwo(apply)) => apply(&self.calculus, &first, &rest[0]),
            FormFunction::OfScalars(ScalarFunction::OfOne(operation)) => self.unary(operation, first),
            FormFunction::OfScalars(function) => {
                let rest = rest.into_iter().map(Tensor::into_coefficient).collect::<Meant<_>>()?;
                Ok(Tensor::coefficient(self.scalars.call(function, first.into_coefficient()?, rest)?))
            }
        }
    }

    fn list(&mut self, first: Tensor, rest: Vec<Tensor>) -> Meant<Tensor> {
        Tensor::stack(first, rest)
    }

    fn component(&mut self, whole: Tensor, index: Tensor) -> Meant<Tensor> {
        let Some((&count, shape)) = whole.shape.split_first() else {
            return Err(NO_COMPONENTS.into());
        };
        let (index, length) = (whole_number(&index, "an index", 0..=count - 1)?, whole.entries.len() / count);
        Tensor::new(shape.to_vec(), whole.entries.into_iter().skip(index * length).take(length).collect())
    }
}
