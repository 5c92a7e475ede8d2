//! Scalars, vectors and matrices whose entries are linear in the trial and in the test functions.

use num_complex::Complex64;

use super::Jet;
use crate::formula::arithmetic::Binary;
use crate::formula::parser::Meant;
use crate::formula::tree::Tree;

/// The entries of a vector, or the rows or columns of a matrix.
pub(super) const MAX_EXTENT: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Monomial {
    pub test: Option<Jet>,
    pub trial: Option<Jet>,
    pub coefficient: Tree,
}

/// Monomials with different jets. A typed 0 has none, so it fits into any sum or list.
pub(super) type Sum = Vec<Monomial>;

#[derive(Clone, Debug)]
pub(super) struct Tensor {
    /// Empty for a scalar.
    pub shape: Vec<usize>,
    /// The last index runs fastest. All monomials hold the same kinds of function.
    pub entries: Vec<Sum>,
}

/// Adds `monomial` to `sum`.
pub(super) fn add(sum: &mut Sum, monomial: Monomial) {
    match sum.iter().position(|known| (known.test, known.trial) == (monomial.test, monomial.trial)) {
        Some(index) => {
            let earlier = sum.swap_remove(index).coefficient;
            sum.push(Monomial { coefficient: Tree::binary(Binary::Add, earlier, monomial.coefficient), ..monomial });
        }
        None => sum.push(monomial),
    }
}

impl Tensor {
    pub fn new(shape: Vec<usize>, entries: Vec<Sum>) -> Meant<Self> {
        if shape.len() > 2 {
            Err("the result has more than two indices, but a form holds only scalars, vectors and matrices".into())
        } else if shape.iter().any(|&extent| extent > MAX_EXTENT) {
            Err(format!("a vector or a row has more than the limit of {MAX_EXTENT} entries"))
        } else {
            Ok(Self { shape, entries })
        }
    }

    pub fn coefficient(coefficient: Tree) -> Self {
        let is_zero = coefficient == Tree::Constant(Complex64::ZERO);
        let sum = if is_zero { Vec::new() } else { vec![Monomial { test: None, trial: None, coefficient }] };
        Self { shape: Vec::new(), entries: vec![sum] }
    }

    /// The tensors as the entries or rows of one.
    pub fn stack(first: Self, rest: Vec<Self>) -> Meant<Self> {
        let mut whole = first;
        let count = 1 + rest.len();
        for item in rest {
            whole.check_alike(&item, "list")?;
            whole.entries.extend(item.entries);
        }
        Self::new([&[count], &whole.shape[..]].concat(), whole.entries)
    }

    pub fn plus(mut self, other: Self) -> Meant<Self> {
        self.check_alike(&other, "sum")?;
        for (sum, addend) in self.entries.iter_mut().zip(other.entries) {
            addend.into_iter().for_each(|monomial| add(sum, monomial));
        }
        Ok(self)
    }

    fn check_alike(&self, other: &Self, whole: &str) -> Meant<()> {
        match (self.functions(), other.functions()) {
            _ if self.shape != other.shape => Err(format!("this {whole} mixes {} and {}", self.kind(), other.kind())),
            (Some(one), Some(other)) if one != other => {
                Err(format!("the form is not bilinear: this {whole} mixes a term with {one} and a term with {other}"))
            }
            _ => Ok(()),
        }
    }

    /// Changes every coefficient.
    pub fn map(mut self, change: impl Fn(Tree) -> Tree) -> Self {
        let changed = |monomial: Monomial| Monomial { coefficient: change(monomial.coefficient), ..monomial };
        self.entries = self.entries.into_iter().map(|sum| sum.into_iter().map(changed).collect()).collect();
        self
    }

    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.entries.iter().flatten()
    }

    pub fn has_trial(&self) -> bool {
        self.monomials().any(|monomial| monomial.trial.is_some())
    }

    pub fn has_test(&self) -> bool {
        self.monomials().any(|monomial| monomial.test.is_some())
    }

    /// The kinds of function in it, in words; nothing if it is zero.
    fn functions(&self) -> Option<&'static str> {
        self.monomials().next().map(|monomial| match (monomial.trial, monomial.test) {
            (None, None) => "no trial or test function",
            (Some(_), None) => "only a trial function",
            (None, Some(_)) => "only a test function",
            (Some(_), Some(_)) => "a trial and a test function",
        })
    }

    /// Its shape in words.
    pub fn kind(&self) -> String {
        match self.shape[..] {
            [] => "a scalar".into(),
            [length] => format!("a vector of length {length}"),
            [rows, columns, ..] => format!("a {rows}×{columns} matrix"),
        }
    }

    /// It as an operand of something that is not linear.
    pub fn into_coefficient(self) -> Meant<Tree> {
        if self.has_trial() || self.has_test() {
            let role = if self.has_trial() { "trial" } else { "test" };
            return Err(format!("the form is not bilinear: this operation is not linear in the {role} function"));
        }
        if !self.shape.is_empty() {
            return Err(format!("this operation needs a scalar, not {}", self.kind()));
        }
        let only = self.entries.into_iter().flatten().next();
        Ok(only.map_or(Tree::Constant(Complex64::ZERO), |monomial| monomial.coefficient))
    }

    /// It as a whole form: the test jet, the trial jet and the coefficient of each term.
    pub fn into_bilinear(self) -> Meant<Vec<(Jet, Jet, Tree)>> {
        if !self.shape.is_empty() {
            return Err(format!("a form is a scalar, but this is {}; use `inner` or `dot`", self.kind()));
        }
        let functions = self.functions().unwrap_or_default();
        let terms = self.entries.into_iter().flatten().map(|term| Some((term.test?, term.trial?, term.coefficient)));
        terms.collect::<Option<_>>().ok_or_else(|| format!("the form is not bilinear: it has {functions}"))
    }
}
