//! The products and derivatives of tensors, with the conventions of UFL: grad(u)ᵢⱼ = ∂ⱼuᵢ, and `div` takes rows.

use std::cell::Cell;
use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::tensor::{MAX_EXTENT, Monomial, Sum, Tensor, add};
use super::{Argument, Jet};
use crate::formula::arithmetic::{Binary, Unary};
use crate::formula::parser::Meant;
use crate::formula::tree::Tree;

/// The nodes of coefficients that one form may copy. Products of matrices could otherwise take exponential space.
const MAX_COPIED: usize = 200_000;

const ONE: Tree = Tree::Constant(Complex64::ONE);

#[derive(Clone, Copy)]
pub(super) enum TensorOperation {
    OfOne(fn(&Calculus, &Tensor) -> Meant<Tensor>),
    OfTwo(fn(&Calculus, &Tensor, &Tensor) -> Meant<Tensor>),
}

pub(super) const OPERATORS: [(&str, TensorOperation); 18] = {
    use TensorOperation::*;
    [
        ("grad", OfOne(|calculus, a| calculus.grad(a))),
        ("div", OfOne(|calculus, a| calculus.div(a))),
        ("nabla_grad", OfOne(|calculus, a| calculus.indices_reversed(&calculus.grad(a)?))),
        ("nabla_div", OfOne(|calculus, a| calculus.div(&calculus.indices_reversed(a)?))),
        ("curl", OfOne(|calculus, a| calculus.curl(a))),
        ("Dx", OfTwo(|calculus, a, axis| calculus.partial(a, axis))),
        ("sym", OfOne(|calculus, a| calculus.part(a, "sym", Sign::Plus))),
        ("skew", OfOne(|calculus, a| calculus.part(a, "skew", Sign::Minus))),
        ("dev", OfOne(|calculus, a| calculus.deviator(a))),
        ("perp", OfOne(|calculus, a| calculus.perpendicular(a))),
        ("tr", OfOne(|calculus, a| calculus.trace(a))),
        ("transpose", OfOne(|calculus, a| calculus.transpose(a))),
        ("Identity", OfOne(|_, order| identity(whole_number(order, "the order", 1..=MAX_EXTENT)?))),
        ("Constant", OfOne(|_, a| Ok(a.clone()))),
        ("inner", OfTwo(|calculus, a, b| calculus.inner(a, b))),
        ("dot", OfTwo(|calculus, a, b| calculus.dot(a, b))),
        ("outer", OfTwo(|calculus, a, b| calculus.outer(&conjugate(a), b))),
        ("cross", OfTwo(|calculus, a, b| calculus.cross(a, b))),
    ]
};

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

/// The entry of a tensor that goes into an entry of the result, with its sign.
type Pick = (Sign, usize);

pub(super) struct Calculus<'a> {
    pub arguments: &'a [Argument],
    /// The variables that vary in space.
    pub varying: Vec<Tree>,
    dimension: usize,
    copied: Cell<usize>,
}

impl<'a> Calculus<'a> {
    pub fn new(arguments: &'a [Argument], dimension: usize) -> Self {
        Self { arguments, varying: Vec::new(), dimension, copied: Cell::new(0) }
    }

    fn copy(&self, coefficient: &Tree) -> Meant<Tree> {
        self.copied.set(self.copied.get() + coefficient.node_count());
        if self.copied.get() > MAX_COPIED {
            return Err(format!("multiplied out, the form has more than the limit of {MAX_COPIED} operations"));
        }
        Ok(coefficient.clone())
    }

    /// The tensor whose entry k is the sum of `picks(k)` from `source`.
    fn gather(&self, source: &[Sum], shape: Vec<usize>, picks: impl Fn(usize) -> Vec<Pick>) -> Meant<Tensor> {
        let mut entries = vec![Sum::new(); shape.iter().product()];
        for (k, sum) in entries.iter_mut().enumerate() {
            for (sign, monomial) in
                picks(k).into_iter().flat_map(|(sign, at)| source[at].iter().map(move |m| (sign, m)))
            {
                let copy = self.copy(&monomial.coefficient)?;
                let coefficient = if sign == Sign::Plus { copy } else { Tree::unary(Unary::Negate, copy) };
                add(sum, Monomial { coefficient, ..*monomial });
            }
        }
        Tensor::new(shape, entries)
    }

    /// The tensor whose entry k is the sum of aᵢ bⱼ over the `pairs(k)`.
    fn contract(
        &self,
        [a, b]: [&Tensor; 2],
        shape: Vec<usize>,
        pairs: impl Fn(usize) -> Vec<(usize, usize)>,
    ) -> Meant<Tensor> {
        if (a.has_trial() && b.has_trial()) || (a.has_test() && b.has_test()) {
            let role = if a.has_trial() && b.has_trial() { "trial" } else { "test" };
            return Err(format!("the form is not bilinear: this is a product of two {role} functions"));
        }
        let mut result = Tensor::new(shape, Vec::new())?;
        for k in 0..result.shape.iter().product() {
            let mut sum = Sum::new();
            for (i, j) in pairs(k) {
                for (left, right) in a.entries[i].iter().flat_map(|left| b.entries[j].iter().map(move |r| (left, r))) {
                    let coefficient = match (self.copy(&left.coefficient)?, self.copy(&right.coefficient)?) {
                        (one, other) | (other, one) if one == ONE => other,
                        (left, right) => Tree::binary(Binary::Multiply, left, right),
                    };
                    add(
                        &mut sum,
                        Monomial { test: left.test.or(right.test), trial: left.trial.or(right.trial), coefficient },
                    );
                }
            }
            result.entries.push(sum);
        }
        Ok(result)
    }

    /// `a * b`
    pub fn times(&self, a: &Tensor, b: &Tensor) -> Meant<Tensor> {
        match (a.shape.len(), b.shape.len()) {
            (0, _) | (_, 0) => self.outer(a, b),
            (2, _) => self.dot(a, b),
            _ => Err(format!("`*` cannot multiply {} by {}; use `dot` or `inner`", a.kind(), b.kind())),
        }
    }

    pub fn divided(&self, dividend: Tensor, divisor: &Tree) -> Meant<Tensor> {
        dividend.monomials().try_for_each(|_| self.copy(divisor).map(drop))?;
        Ok(dividend.map(|coefficient| Tree::binary(Binary::Divide, coefficient, divisor.clone())))
    }

    fn outer(&self, a: &Tensor, b: &Tensor) -> Meant<Tensor> {
        let length = b.entries.len();
        self.contract([a, b], [&a.shape[..], &b.shape].concat(), |k| vec![(k / length, k % length)])
    }

    /// Sums over the last index of `a` and the first of `b`.
    fn dot(&self, a: &Tensor, b: &Tensor) -> Meant<Tensor> {
        match (a.shape.split_last(), b.shape.split_first()) {
            (None, None) => self.outer(a, b),
            (Some((&n, rows)), Some((&m, columns))) if n == m => {
                let width = b.entries.len() / n;
                let pairs = |k: usize| (0..n).map(|l| (k / width * n + l, l * width + k % width)).collect();
                self.contract([a, b], [rows, columns].concat(), pairs)
            }
            _ => Err(format!("this product mixes {} and {}", a.kind(), b.kind())),
        }
    }

    fn inner(&self, a: &Tensor, b: &Tensor) -> Meant<Tensor> {
        if a.shape != b.shape {
            return Err(format!("`inner` needs equal shapes, but mixes {} and {}", a.kind(), b.kind()));
        }
        self.contract([a, &conjugate(b)], Vec::new(), |_| (0..a.entries.len()).map(|k| (k, k)).collect())
    }

    fn cross(&self, a: &Tensor, b: &Tensor) -> Meant<Tensor> {
        if a.shape != b.shape || !matches!(a.shape[..], [2 | 3]) {
            return Err(format!("`cross` needs two vectors of length 2 or 3, not {} and {}", a.kind(), b.kind()));
        }
        self.axial(&self.outer(b, a)?)
    }

    /// εₖⱼᵢ mᵢⱼ: a vector in three dimensions, and its last component in two.
    fn axial(&self, matrix: &Tensor) -> Meant<Tensor> {
        let n = matrix.shape[0];
        let picks = |k: usize| {
            let (j, i) = if n == 2 { (0, 1) } else { ((k + 1) % 3, (k + 2) % 3) };
            vec![(Sign::Plus, i * n + j), (Sign::Minus, j * n + i)]
        };
        self.gather(&matrix.entries, if n == 2 { Vec::new() } else { vec![3] }, picks)
    }

    fn transpose(&self, a: &Tensor) -> Meant<Tensor> {
        let [rows, columns] = a.shape[..] else { return Err(format!("`transpose` needs a matrix, not {}", a.kind())) };
        self.gather(&a.entries, vec![columns, rows], |k| vec![(Sign::Plus, k % rows * columns + k / rows)])
    }

    /// The transpose of a matrix; a scalar or a vector stays as it is.
    fn indices_reversed(&self, a: &Tensor) -> Meant<Tensor> {
        if a.shape.len() == 2 { self.transpose(a) } else { Ok(a.clone()) }
    }

    /// (−a₁, a₀)
    fn perpendicular(&self, a: &Tensor) -> Meant<Tensor> {
        if a.shape != [2] {
            return Err(format!("`perp` needs a vector of length 2, not {}", a.kind()));
        }
        self.gather(&a.entries, vec![2], |k| vec![[(Sign::Minus, 1), (Sign::Plus, 0)][k]])
    }

    /// a − tr(a) I/n
    fn deviator(&self, a: &Tensor) -> Meant<Tensor> {
        let n = order(a, "dev")?;
        let trace = self.outer(&self.trace(a)?, &identity(n)?)?;
        a.clone().plus(self.divided(trace, &Tree::Constant((-(n as f64)).into()))?)
    }

    /// (a ± aᵀ)/2
    fn part(&self, a: &Tensor, name: &str, sign: Sign) -> Meant<Tensor> {
        let n = order(a, name)?;
        let twice = self.gather(&a.entries, a.shape.clone(), |k| vec![(Sign::Plus, k), (sign, k % n * n + k / n)])?;
        self.divided(twice, &Tree::Constant(2.0.into()))
    }

    fn trace(&self, a: &Tensor) -> Meant<Tensor> {
        let n = order(a, "tr")?;
        self.gather(&a.entries, Vec::new(), |_| (0..n).map(|i| (Sign::Plus, i * n + i)).collect())
    }

    /// The derivatives of every entry along every axis, the axis running fastest.
    fn derivatives(&self, a: &Tensor) -> Meant<Vec<Sum>> {
        let varies = |monomial: &Monomial| monomial.coefficient.any_leaf(&|leaf| self.varying.contains(leaf));
        if a.monomials().any(varies) {
            return Err("a coefficient that varies in space cannot be differentiated; apply the product rule".into());
        }
        if a.monomials().any(|monomial| monomial.trial.or(monomial.test).is_none()) {
            return Err("there is no trial or test function to differentiate".into());
        }
        let along = |sum: &Sum, axis: usize| {
            let mut derivative = Sum::new();
            for monomial in sum {
                let Monomial { test, trial, .. } = *monomial;
                let of_test = test.map(|jet| self.raised(jet, axis).map(|jet| (Some(jet), trial)));
                let of_trial = trial.map(|jet| self.raised(jet, axis).map(|jet| (test, Some(jet))));
                for jets in of_test.into_iter().chain(of_trial) {
                    let (test, trial) = jets?;
                    add(&mut derivative, Monomial { test, trial, coefficient: self.copy(&monomial.coefficient)? });
                }
            }
            Ok(derivative)
        };
        a.entries.iter().flat_map(|sum| (0..self.dimension).map(move |axis| along(sum, axis))).collect()
    }

    fn raised(&self, jet: Jet, axis: usize) -> Meant<Jet> {
        match &self.arguments[jet.space] {
            Argument { has_derivatives: false, trial, .. } => {
                Err(format!("the space of `{trial}` is piecewise constant, and has no derivatives; integrate by parts"))
            }
            _ if jet.derivative.is_some() => {
                Err("these elements have no second derivatives; integrate by parts".into())
            }
            _ => Ok(Jet { derivative: Some(axis), ..jet }),
        }
    }

    fn grad(&self, a: &Tensor) -> Meant<Tensor> {
        Tensor::new([&a.shape[..], &[self.dimension]].concat(), self.derivatives(a)?)
    }

    fn partial(&self, a: &Tensor, axis: &Tensor) -> Meant<Tensor> {
        let axis = whole_number(axis, "the axis", 0..=self.dimension - 1)?;
        self.gather(&self.derivatives(a)?, a.shape.clone(), |k| vec![(Sign::Plus, k * self.dimension + axis)])
    }

    fn div(&self, a: &Tensor) -> Meant<Tensor> {
        let (d, (&length, rows)) = (self.dimension, a.shape.split_last().unwrap_or((&1, &[])));
        if length != d {
            return Err(format!("`div` needs a vector, or a matrix with rows, of length {d}, not {}", a.kind()));
        }
        self.gather(&self.derivatives(a)?, rows.to_vec(), |k| {
            (0..d).map(|j| (Sign::Plus, (k * d + j) * d + j)).collect()
        })
    }

    fn curl(&self, a: &Tensor) -> Meant<Tensor> {
        match (self.dimension, &a.shape[..]) {
            (2, []) => self.gather(&self.derivatives(a)?, vec![2], |k| vec![[(Sign::Plus, 1), (Sign::Minus, 0)][k]]),
            (2, [2]) | (3, [3]) => self.axial(&self.grad(a)?),
            (dimension, _) => Err(format!("{} has no `curl` in {dimension} dimension(s)", a.kind())),
        }
    }
}

/// The conjugate of the coefficients, unless they go with the trial function, in which a form is linear.
fn conjugate(a: &Tensor) -> Tensor {
    let keeps = a.has_trial();
    a.clone().map(|value| if keeps || value == ONE { value } else { Tree::unary(Unary::Conj, value) })
}

fn order(a: &Tensor, name: &str) -> Meant<usize> {
    match a.shape[..] {
        [rows, columns] if rows == columns => Ok(rows),
        _ => Err(format!("`{name}` needs a square matrix, not {}", a.kind())),
    }
}

fn identity(n: usize) -> Meant<Tensor> {
    let entry = |k: usize| Tensor::coefficient(Tree::Constant(f64::from(k / n == k % n).into())).entries;
    Tensor::new(vec![n, n], (0..n * n).flat_map(entry).collect())
}

pub(super) fn whole_number(value: &Tensor, what: &str, range: RangeInclusive<usize>) -> Meant<usize> {
    let typed = value.clone().into_coefficient().ok();
    let found = range.clone().find(|&number| typed == Some(Tree::Constant((number as f64).into())));
    found.ok_or_else(|| format!("{what} must be typed as a whole number from {} to {}", range.start(), range.end()))
}
