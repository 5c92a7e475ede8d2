//! From the terms of a weak form to element matrices, and from those to a stencil.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::basis::Functional;
use super::geometry::Geometry;
use super::spaces::Spaces;
use super::{BLURRED, ONE, Point, ZERO, check_entries, unit_vector};
use crate::formula::{FormTerm, Formula, Jet};
use crate::linalg::{Coefficient, Wide};
use crate::method::{Cell, Coupling, ORIGIN, Period, Stencil, Varying, minus, plus};
use crate::{Progress, Result};

/// Where the values of a form's coefficients come from.
pub(crate) trait Material {
    fn period(&self) -> Period;

    /// The least degree of the functions whose products the quadrature must integrate, if the elements have `degree`.
    fn quadrature_degree(&self, degree: usize) -> usize {
        degree
    }

    /// The coefficient at one `position` within the cells, as a sum of these.
    fn sample(&self, coefficient: &Formula, position: [f64; 3]) -> Result<Vec<(Layer, Complex64)>>;
}

/// A cell of the period, and the coefficient of the level's medium, if any, that is a factor there.
pub(crate) type Layer = (Cell, Option<usize>);

/// For each pair of a test and a trial jet, its coefficient times the weight, at the points that have one.
type Weights = BTreeMap<[LatticeJet; 2], BTreeMap<usize, Coefficient>>;

/// A component of a trial or test function, or its derivative, in the coordinates of the lattice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LatticeJet {
    space: usize,
    copy: usize,
    component: usize,
    derivative: Option<usize>,
}

/// The integrals over the elements of one shape.
struct Integrator<'a> {
    spaces: &'a Spaces,
    geometry: &'a Geometry,
    shape: usize,
    rule: Vec<(Point, Wide)>,
    /// By space, component and derivative: the values of each basis function at the points of the rule.
    tables: BTreeMap<(usize, usize, Option<usize>), Vec<Vec<Wide>>>,
}

/// A sum that knows the size of its terms.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: Coefficient,
    size: f64,
}

impl Tally {
    fn plus(self, term: Coefficient) -> Self {
        Self { sum: self.sum + term, size: self.size + term.magnitude() }
    }

    fn cancels(self) -> bool {
        self.size.is_finite() && self.sum.magnitude() <= BLURRED * self.size
    }
}

impl Spaces {
    /// The stencil of a form. Its rows are the test functions.
    pub fn assemble(
        &self,
        terms: &[FormTerm],
        geometry: &Geometry,
        material: &impl Material,
        progress: &Progress,
    ) -> Result<Stencil> {
        let (count, period) = (self.unknowns(0).count(), material.period());
        check_entries(&[count, count, self.shapes.len(), period.volume()])?;
        let degree = material.quadrature_degree(self.degree());
        let mut entries = Vec::new();
        for shape in 0..self.shapes.len() {
            let (rule, tables) = (self.shapes[shape].quadrature(degree), BTreeMap::new());
            let mut integrator = Integrator { spaces: self, geometry, shape, rule, tables };
            let unknowns: Vec<(usize, Cell)> = self.unknowns(shape).collect();
            let layers = integrator.weights(terms, material)?;
            let progress = progress.substage(layers.values().map(Weights::len).sum());
            for ((cell, factor), weights) in layers {
                let matrix = integrator.element_matrix(&weights, &progress)?;
                for (k, entry) in matrix.into_iter().enumerate().filter(|(_, entry)| !entry.cancels()) {
                    let [(row, from), (column, to)] = [unknowns[k / count], unknowns[k % count]];
                    let element = Varying { index: factor.map_or(0, |index| index + 1), shift: minus(ORIGIN, from) };
                    let (cell, shift) = (period.reduce(plus(cell, from)), minus(to, from));
                    entries.push((Coupling { row, cell, column, shift, varying: Some(element) }, entry.sum));
                }
                check_entries(&[entries.len()])?;
            }
        }
        cancel_exactly(&mut entries);
        Ok(Stencil::from_elements(period, entries))
    }

    /// The sum of the inner products in all the spaces.
    pub fn mass_form(&self) -> Vec<FormTerm> {
        let jets = self.arguments().into_iter().enumerate().flat_map(|(space, argument)| {
            (0..argument.components).map(move |component| Jet { space, component, derivative: None })
        });
        jets.map(|jet| FormTerm { test: jet, trial: jet, coefficient: 1.into() }).collect()
    }
}

/// Where the parts of neighbouring elements cancel, leaves no rounding error that could pass for a coupling.
fn cancel_exactly(entries: &mut [(Coupling, Coefficient)]) {
    let place =
        |entry: &(Coupling, Coefficient)| Coupling { varying: entry.0.varying.filter(|tag| tag.index > 0), ..entry.0 };
    entries.sort_by_key(|entry| entry.0);
    for parts in entries.chunk_by_mut(|a, b| place(a) == place(b)) {
        let total = parts.iter().fold(Tally::default(), |total, part| total.plus(part.1));
        if total.cancels() {
            parts[0].1 = parts[0].1 - total.sum;
        }
    }
}

impl Integrator<'_> {
    fn weights(&self, terms: &[FormTerm], material: &impl Material) -> Result<BTreeMap<Layer, Weights>> {
        let mut layers: BTreeMap<Layer, Weights> = BTreeMap::new();
        let is_first = |&k: &usize| terms[..k].iter().all(|earlier| earlier.coefficient != terms[k].coefficient);
        for coefficient in (0..terms.len()).filter(is_first).map(|k| &terms[k].coefficient) {
            let pairs: Vec<([LatticeJet; 2], Wide)> = terms
                .iter()
                .filter(|term| term.coefficient == *coefficient)
                .flat_map(|term| self.pairs(term))
                .collect();
            for (index, &(point, weight)) in self.rule.iter().enumerate() {
                for (layer, value) in material.sample(coefficient, point.map(|x| x.high))? {
                    for &(jets, factor) in &pairs {
                        let sum = layers.entry(layer).or_default().entry(jets).or_default().entry(index).or_default();
                        *sum = sum.plus_scaled(factor * weight, value.into());
                    }
                }
            }
        }
        Ok(layers)
    }

    /// By rows, in the order of the element's unknowns.
    fn element_matrix(&mut self, weights: &Weights, progress: &Progress) -> Result<Vec<Tally>> {
        let count = self.spaces.unknowns(self.shape).count();
        let mut matrix = vec![Tally::default(); count * count];
        for (&[test, trial], weights) in weights {
            let corner = self.first_unknown(test) * count + self.first_unknown(trial);
            let [tests, trials] = [test, trial].map(|jet| self.tabulate(jet)).map(|key| &self.tables[&key]);
            for is_real in [true, false] {
                let parts = weights.iter().map(|(&point, weight)| (point, if is_real { weight.re } else { weight.im }));
                let parts: Vec<(usize, Wide)> = parts.filter(|part| part.1 != ZERO).collect();
                for (i, j, value) in integrals(tests, trials, &parts, progress)? {
                    let entry = &mut matrix[corner + i * count + j];
                    *entry = entry.plus(if is_real { value.into() } else { Coefficient { re: ZERO, im: value } });
                }
            }
            progress.advance(1);
        }
        Ok(matrix)
    }

    /// The product of the term's jets and the volume of a cell, as a sum of products on the lattice.
    fn pairs(&self, term: &FormTerm) -> Vec<([LatticeJet; 2], Wide)> {
        let (tests, trials, volume) = (self.on_lattice(term.test), self.on_lattice(term.trial), self.geometry.volume);
        tests
            .iter()
            .flat_map(|&(test, a)| trials.iter().map(move |&(trial, b)| ([test, trial], a * b * volume)))
            .collect()
    }

    /// The jet as a sum of those on the lattice.
    fn on_lattice(&self, Jet { space, component, derivative }: Jet) -> Vec<(LatticeJet, Wide)> {
        let part = &self.spaces.parts[space];
        let copy = component % part.space.copies;
        let derivatives: Vec<(Option<usize>, Wide)> = match derivative {
            None => vec![(None, ONE)],
            Some(axis) => (0..3).map(Some).zip(self.geometry.derivative(axis)).collect(),
        };
        let components = self.geometry.component(part.space.family, component).into_iter().enumerate();
        let jets = components.flat_map(|(component, weight)| {
            let jet = move |&(derivative, slope)| (LatticeJet { space, copy, component, derivative }, weight * slope);
            derivatives.iter().map(jet)
        });
        jets.filter(|term| term.1.high != 0.0).collect()
    }

    fn first_unknown(&self, jet: LatticeJet) -> usize {
        let parts = &self.spaces.parts;
        let before: usize = parts[..jet.space].iter().map(|part| part.unknowns(self.shape).count()).sum();
        before + jet.copy * parts[jet.space].elements[self.shape].nodes.len()
    }

    /// Makes sure of the jet's table, and gives its key.
    fn tabulate(
        &mut self,
        LatticeJet { space, component, derivative, .. }: LatticeJet,
    ) -> (usize, usize, Option<usize>) {
        let basis = &self.spaces.parts[space].elements[self.shape].basis;
        self.tables.entry((space, component, derivative)).or_insert_with(|| {
            let at = |&(point, _): &(Point, Wide)| {
                basis.values(Functional { point, direction: unit_vector(component) }, derivative)
            };
            let by_point: Vec<Vec<Wide>> = self.rule.iter().map(at).collect();
            (0..basis.functionals.len()).map(|k| by_point.iter().map(|values| values[k]).collect()).collect()
        });
        (space, component, derivative)
    }
}

/// The sums over the points of weight · test · trial that are not zero, with the indices of the two functions.
fn integrals(
    tests: &[Vec<Wide>],
    trials: &[Vec<Wide>],
    weights: &[(usize, Wide)],
    progress: &Progress,
) -> Result<Vec<(usize, usize, Wide)>> {
    let mut sums = Vec::new();
    for (i, test) in tests.iter().enumerate() {
        progress.check()?;
        let weighted: Vec<(usize, Wide)> =
            weights.iter().map(|&(point, weight)| (point, test[point] * weight)).collect();
        for (j, trial) in trials.iter().enumerate() {
            let products = weighted.iter().map(|&(point, value)| value * trial[point]);
            let (sum, size) = products.fold((ZERO, 0.0), |(sum, size), term| (sum + term, size + term.high.abs()));
            if sum.high.abs() > BLURRED * size || !size.is_finite() {
                sums.push((i, j, sum));
            }
        }
    }
    Ok(sums)
}
