//! The tree of a formula, and its evaluation.

use num_complex::Complex64;

use super::arithmetic::{Binary, Computed, Fault, Scalar, Unary};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Tree {
    Constant(Complex64),
    /// A constant without a value. It does no harm in a branch that is not taken.
    Undefined(Fault),
    Variable(usize),
    Unary(Unary, Box<Tree>),
    /// Operations applied from left to right. A long sum is one node, so only nesting makes the tree deep.
    Chain(Box<Tree>, Vec<(Binary, Tree)>),
    /// The condition, the value if it holds, and the value if not.
    If(Box<[Tree; 3]>),
}

impl Tree {
    pub(super) fn unary(operation: Unary, operand: Self) -> Self {
        match (operation, operand) {
            (Unary::Negate, Self::Constant(value)) => Self::Constant(Complex64::ZERO - value),
            (_, operand) => Self::Unary(operation, Box::new(operand)),
        }
    }

    pub(super) fn binary(operation: Binary, left: Self, right: Self) -> Self {
        let (first, mut rest) = match left {
            Self::Chain(first, rest) => (first, rest),
            _ => (Box::new(left), Vec::new()),
        };
        rest.push((operation, right));
        Self::Chain(first, rest)
    }

    /// Leaves are handled here, inline, as they are half of all nodes.
    #[inline(always)]
    pub(super) fn evaluate<T: Scalar>(&self, variable: &impl Fn(usize) -> Computed<T>) -> Computed<T> {
        match self {
            Self::Constant(value) => Ok(T::from_constant(*value)),
            Self::Variable(index) => variable(*index),
            _ => self.evaluate_branch(variable),
        }
    }

    fn evaluate_branch<T: Scalar>(&self, variable: &impl Fn(usize) -> Computed<T>) -> Computed<T> {
        match self {
            Self::Constant(value) => Ok(T::from_constant(*value)),
            Self::Variable(index) => variable(*index),
            Self::Undefined(fault) => Err(*fault),
            Self::Unary(operation, operand) => operand.evaluate(variable)?.unary(*operation),
            Self::Chain(first, rest) => {
                let mut value = first.evaluate(variable)?;
                for (operation, operand) in rest {
                    value = match operation {
                        Binary::And if value.is_zero() => value,
                        Binary::Or if !value.is_zero() => T::from_constant(Complex64::ONE),
                        _ => value.binary(*operation, operand.evaluate(variable)?)?,
                    };
                }
                Ok(value)
            }
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                let taken = if condition.evaluate(variable)?.is_zero() { otherwise } else { then };
                taken.evaluate(variable)
            }
        }
    }

    /// Replaces the variables, and computes what is then constant. Nothing is reordered, so no value changes.
    pub(super) fn substitute(&self, replacements: &[Self]) -> Self {
        match self {
            Self::Constant(_) | Self::Undefined(_) => self.clone(),
            Self::Variable(index) => replacements[*index].clone(),
            Self::Unary(operation, operand) => {
                let operand = operand.substitute(replacements);
                let is_constant = operand.is_constant();
                Self::Unary(*operation, Box::new(operand)).computed_if(is_constant)
            }
            Self::Chain(first, rest) => {
                let mut head = first.substitute(replacements);
                let mut tail = Vec::new();
                for (operation, operand) in rest {
                    let operand = operand.substitute(replacements);
                    if tail.is_empty() && head.is_constant() && operand.is_constant() {
                        head = Self::binary(*operation, head, operand).computed_if(true);
                    } else {
                        tail.push((*operation, operand));
                    }
                }
                if tail.is_empty() { head } else { Self::Chain(Box::new(head), tail) }
            }
            Self::If(parts) => match parts.each_ref().map(|part| part.substitute(replacements)) {
                [Self::Constant(condition), _, otherwise] if condition.is_zero() => otherwise,
                [Self::Constant(_), then, _] => then,
                [undefined @ Self::Undefined(_), ..] => undefined,
                parts => Self::If(Box::new(parts)),
            },
        }
    }

    pub(super) fn is_constant(&self) -> bool {
        matches!(self, Self::Constant(_) | Self::Undefined(_))
    }

    fn computed_if(self, is_constant: bool) -> Self {
        if is_constant { self.evaluate(&|_| Err(Fault::NotFinite)).into() } else { self }
    }

    pub(super) fn node_count(&self) -> usize {
        1 + match self {
            Self::Constant(_) | Self::Undefined(_) | Self::Variable(_) => 0,
            Self::Unary(_, operand) => operand.node_count(),
            Self::Chain(first, rest) => rest.iter().fold(first.node_count(), |sum, (_, next)| sum + next.node_count()),
            Self::If(parts) => parts.iter().map(Self::node_count).sum(),
        }
    }

    /// Whether `test` holds for some constant or variable in the tree.
    pub(super) fn any_leaf(&self, test: &impl Fn(&Self) -> bool) -> bool {
        match self {
            Self::Constant(_) | Self::Undefined(_) | Self::Variable(_) => test(self),
            Self::Unary(_, operand) => operand.any_leaf(test),
            Self::Chain(first, rest) => first.any_leaf(test) || rest.iter().any(|(_, operand)| operand.any_leaf(test)),
            Self::If(parts) => parts.iter().any(|part| part.any_leaf(test)),
        }
    }
}

impl From<Computed<Complex64>> for Tree {
    fn from(outcome: Computed<Complex64>) -> Self {
        outcome.map_or_else(Self::Undefined, Self::Constant)
    }
}
