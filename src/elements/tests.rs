//! Element matrices against tables, closed forms and the identities that nested spaces obey.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::quadrature::{gauss, lobatto};
use super::*;
use crate::formula::{Formula, Scope};
use crate::linalg::Coefficient;
use crate::method::{Cell, Lattice, Period, Stencil};

const SQUARE: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const LAPLACE: &str = "inner(grad(u), grad(v))";

fn lagrange(degree: usize) -> Family {
    Family::Lagrange { degree, nodes: Nodes::Lobatto }
}

/// Spaces named u, v and p, q.
fn spaces(mesh: Mesh, dimension: usize, families: &[(Family, usize)]) -> Spaces {
    let space = |(&(family, copies), [trial, test]): (_, [&str; 2])| FunctionSpace {
        trial: trial.into(),
        test: test.into(),
        family,
        copies,
    };
    Spaces::new(mesh, dimension, families.iter().zip([["u", "v"], ["p", "q"]]).map(space).collect()).unwrap()
}

struct Constant;

impl Material for Constant {
    fn period(&self) -> Period {
        Period::UNIT
    }

    fn sample(&self, coefficient: &Formula, _: [f64; 3]) -> Result<Vec<(Layer, Complex64)>> {
        Ok(vec![(([0; 3], None), Scope::default().value(coefficient)?)])
    }
}

fn stencil(spaces: &Spaces, form: &str, sides: [[f64; 3]; 3]) -> Stencil {
    let terms = Scope::default().form(form, &spaces.arguments(), spaces.dimension).unwrap();
    spaces.assemble(&terms, &Geometry::new(sides), &Constant, &Default::default()).unwrap()
}

/// Sheared, with unequal sides.
fn oblique(dimension: usize) -> [[f64; 3]; 3] {
    let sides = [[0.5, 0.25, -0.125], [-0.25, 0.75, 0.0], [0.125, 0.25, 1.5]];
    std::array::from_fn(|i| std::array::from_fn(|j| if i.max(j) < dimension { sides[i][j] } else { SQUARE[i][j] }))
}

#[track_caller]
fn assert_row(stencil: &Stencil, row: usize, expected: &[(usize, Cell, f64)]) {
    let entries = stencil.row(row, [0; 3]);
    assert_eq!(entries.len(), expected.len(), "{entries:?}");
    for &(column, shift, value) in expected {
        let found = entries.iter().find(|(c, _)| (c.column, c.shift) == (column, shift)).unwrap();
        assert!((found.1.rounded() - value).norm() < 1e-14, "{found:?} is not {value}");
    }
}

#[test]
fn gauss_rules_are_exact_to_double_double_precision() {
    for n in 1..=36 {
        for power in [0, n, 2 * n - 1] {
            let term = |&(x, weight): &(Wide, Wide)| (0..power).fold(weight, |product, _| product * x);
            let integral = gauss(n).iter().map(term).fold(ZERO, |sum, term| sum + term);
            assert!((integral * whole(power + 1) - ONE).high.abs() < 1e-28, "{n} points, power {power}");
        }
    }
}

#[test]
fn lobatto_points_are_the_known_ones() {
    // On [−1, 1] the inner points of degree 3 are ±√(1/5), and those of degree 4 are 0 and ±√(3/7).
    for (degree, square) in [(3, Wide::ratio(1.0, 5.0)), (4, Wide::ratio(3.0, 7.0))] {
        let x = whole(2) * lobatto(degree)[1] - ONE;
        assert!(x.high < 0.0 && (x * x - square).high.abs() < 1e-30);
    }
    for degree in 1..=32 {
        let points = lobatto(degree);
        assert!(points.windows(2).all(|pair| pair[1].high - pair[0].high > 1e-3));
        assert!(points.iter().zip(points.iter().rev()).all(|(&a, &b)| (a + b - ONE).high.abs() < 1e-30));
    }
}

#[test]
fn linear_simplices_give_the_finite_difference_laplacian() {
    let star = |dimension: usize| {
        let neighbours =
            (0..dimension).flat_map(|axis| [-1, 1].map(|step| (0, crate::method::along(axis, step), -1.0)));
        neighbours.chain([(0, [0; 3], 2.0 * dimension as f64)]).collect::<Vec<_>>()
    };
    for dimension in 2..=3 {
        assert_row(
            &stencil(&spaces(Mesh::Simplices, dimension, &[(lagrange(1), 1)]), LAPLACE, SQUARE),
            0,
            &star(dimension),
        );
    }
    let (triangles, equilateral) =
        (spaces(Mesh::Simplices, 2, &[(lagrange(1), 1)]), [SQUARE[0], [-0.5, (PI / 3.0).sin(), 0.0], SQUARE[2]]);
    let ring = [[1, 0, 0], [1, 1, 0], [0, 1, 0], [-1, 0, 0], [-1, -1, 0], [0, -1, 0]];
    let hexagon = |centre: f64, other: f64| [&ring.map(|shift| (0, shift, other))[..], &[(0, [0; 3], centre)]].concat();
    assert_row(&stencil(&triangles, LAPLACE, equilateral), 0, &hexagon(2.0 * 3_f64.sqrt(), -1.0 / 3_f64.sqrt()));
    assert_row(&stencil(&triangles, "u*v", SQUARE), 0, &hexagon(0.5, 1.0 / 12.0));
}

#[test]
fn the_cubic_stiffness_matrix_is_the_tabulated_one() {
    // The second row of [148 −189 54 −13; −189 432 −297 54; …]/40.
    let cubic = spaces(Mesh::Boxes, 1, &[(Family::Lagrange { degree: 3, nodes: Nodes::Uniform }, 1)]);
    let row = [(0, [0; 3], -189.0), (1, [0; 3], 432.0), (2, [0; 3], -297.0), (0, [1, 0, 0], 54.0)];
    assert_row(
        &stencil(&cubic, &format!("40*{LAPLACE}"), SQUARE).scaled(1.0 / 8.0),
        1,
        &row.map(|(f, s, v)| (f, s, v / 8.0)),
    );
}

#[test]
fn what_cancels_leaves_no_entry() {
    let trilinear = stencil(&spaces(Mesh::Boxes, 3, &[(lagrange(1), 1)]), LAPLACE, SQUARE);
    assert_eq!(trilinear.entries().len(), 27 - 6);
    for (mesh, degree) in [(Mesh::Boxes, 7), (Mesh::Simplices, 4)] {
        let convection = stencil(&spaces(mesh, 2, &[(lagrange(degree), 1)]), "dot([1, 3], grad(u))*v", SQUARE);
        assert!(convection.entries().iter().all(|(c, _)| c.row != c.column || c.shift != [0; 3]));
    }
}

#[test]
fn constants_are_in_the_kernel_at_the_highest_degrees() {
    let uniform = Family::Lagrange { degree: 32, nodes: Nodes::Uniform };
    for (mesh, dimension, family) in
        [(Mesh::Boxes, 1, lagrange(32)), (Mesh::Boxes, 1, uniform), (Mesh::Simplices, 2, lagrange(6))]
    {
        let spaces = spaces(mesh, dimension, &[(family, 1)]);
        let laplacian = stencil(&spaces, LAPLACE, oblique(dimension));
        for field in 0..spaces.fields().len() {
            let sum = laplacian.row(field, [0; 3]).iter().fold(Coefficient::default(), |sum, entry| sum + entry.1);
            assert!(sum.magnitude() < 1e-26 * laplacian.magnitude(), "{family:?}: {sum:?}");
        }
    }
}

/// A row of the stencil, applied to the interpolant of the function with these components.
fn apply(
    spaces: &Spaces,
    stencil: &Stencil,
    sides: [[f64; 3]; 3],
    row: usize,
    function: fn([f64; 3]) -> Vec<f64>,
) -> f64 {
    let (fields, components) = (spaces.fields(), spaces.components(&Geometry::new(sides)));
    let term = |(c, value): &(crate::method::Coupling, Coefficient)| {
        let cells = std::array::from_fn(|axis| f64::from(c.shift[axis]) + fields[c.column].position[axis]);
        let values = function(Lattice::new(sides).unwrap().point(cells));
        value.rounded().re
            * components.iter().zip(values).map(|(part, value)| part.weights[c.column] * value).sum::<f64>()
    };
    stencil.row(row, [0; 3]).iter().map(term).sum()
}

/// A piecewise constant test function integrates over its element, which shows the derivatives that a space forms.
#[test]
fn derivatives_of_functions_in_a_space_are_exact() {
    type Function = fn([f64; 3]) -> Vec<f64>;
    let cases: [(usize, _, &str, Function, f64); 7] = [
        (2, (lagrange(3), 2), "(div(u) + 10*curl(u))*q", |[x, y, _]| vec![2.0 * x - y, 3.0 * x + 5.0 * y], 47.0),
        (2, (Family::Nedelec, 1), "curl(u)*q", |[x, y, _]| vec![1.0 - y, 2.0 + x], 2.0),
        (
            3,
            (Family::Nedelec, 1),
            "dot(curl(u), [1, 10, 100])*q",
            |[x, y, z]| vec![2.0 * z - 3.0 * y, 3.0 * x - z, y - 2.0 * x],
            642.0,
        ),
        (2, (Family::RaviartThomas, 1), "div(u)*q", |[x, y, _]| vec![1.0 + x, 2.0 + y], 2.0),
        (3, (Family::RaviartThomas, 1), "div(u)*q", |[x, y, z]| vec![x, 1.0 + y, z], 3.0),
        (3, (Family::RaviartThomas, 1), "dot(u, [1, 10, 100])*q", |_| vec![1.0, 2.0, 3.0], 321.0),
        (3, (Family::Nedelec, 1), "dot(u, [1, 10, 100])*q", |_| vec![1.0, 2.0, 3.0], 321.0),
    ];
    for ((dimension, family, form, function, expected), mesh) in
        cases.into_iter().flat_map(|case| [(case, Mesh::Boxes), (case, Mesh::Simplices)])
    {
        let (spaces, geometry) =
            (spaces(mesh, dimension, &[family, (lagrange(0), 1)]), Geometry::new(oblique(dimension)));
        let (stencil, size) =
            (stencil(&spaces, form, oblique(dimension)), geometry.volume.high / spaces.shapes.len() as f64);
        for row in spaces.parts[1].fields() {
            let mean = apply(&spaces, &stencil, oblique(dimension), row, function) / size;
            assert!((mean - expected).abs() < 1e-11, "{form} with {family:?} on {mesh:?}: {mean}");
        }
    }
}

#[test]
fn the_galerkin_product_is_the_coarse_stencil() {
    let elastic = "inner(sym(grad(u)), grad(v)) + (1 + 2i)*inner(grad(u)*[1, 2], v)";
    let (scalar, curl, div) = (
        "inner(grad(u), grad(v)) + Dx(u, 0)*v + u*v",
        "inner(curl(u), curl(v)) + inner(u, v)",
        "div(u)*div(v) + inner(u, v)",
    );
    for (mesh, dimension, [fine, coarse], copies, factors, form) in [
        (Mesh::Boxes, 1, [16, 5].map(lagrange), 1, [3, 1, 1], scalar),
        (Mesh::Boxes, 2, [3, 2].map(lagrange), 2, [1, 2, 1], elastic),
        (Mesh::Boxes, 3, [2, 1].map(lagrange), 1, [1, 1, 1], scalar),
        (Mesh::Simplices, 2, [4, 3].map(lagrange), 1, [2, 2, 1], scalar),
        (Mesh::Simplices, 2, [0, 0].map(lagrange), 1, [3, 3, 1], "u*v"),
        (Mesh::Simplices, 3, [3, 2].map(lagrange), 1, [1, 1, 1], scalar),
        (Mesh::Boxes, 3, [Family::Nedelec; 2], 1, [2, 1, 3], curl),
        (Mesh::Boxes, 3, [Family::RaviartThomas; 2], 1, [2, 3, 1], div),
        (Mesh::Simplices, 2, [Family::Nedelec; 2], 1, [3, 3, 1], curl),
        (Mesh::Simplices, 2, [Family::RaviartThomas; 2], 1, [2, 2, 1], div),
        (Mesh::Simplices, 3, [Family::Nedelec; 2], 1, [2, 2, 2], curl),
        (Mesh::Simplices, 3, [Family::RaviartThomas; 2], 1, [2, 2, 2], div),
    ] {
        let [fine, coarse] = [fine, coarse].map(|family| spaces(mesh, dimension, &[(family, copies)]));
        let restriction = coarse.embedding(&fine, factors).unwrap();
        let restricted = restriction.times(&stencil(&fine, form, oblique(dimension))).unwrap();
        let galerkin = restricted.times(&restriction.transposed()).unwrap().coarsened(factors.into());
        let sides = std::array::from_fn(|axis| oblique(dimension)[axis].map(|x| x * f64::from(factors[axis])));
        let difference = stencil(&coarse, form, sides).plus(&galerkin.scaled(-1.0)).unwrap();
        assert!(difference.magnitude() < 1e-25 * galerkin.magnitude(), "{:?} on {mesh:?}", fine.parts[0].space);
    }
}

#[test]
fn patches_have_the_sizes_that_counting_gives() {
    use Neighbourhood::*;
    let taylor_hood = [(lagrange(2), 2), (lagrange(1), 1)];
    for (mesh, families, neighbourhood, sizes) in [
        (Mesh::Boxes, &[(lagrange(3), 1)][..], Element, &[16][..]),
        (Mesh::Boxes, &[(lagrange(3), 1)], VertexStar, &[25]),
        (Mesh::Boxes, &[(Family::Nedelec, 1)], VertexStar, &[4]),
        (Mesh::Boxes, &taylor_hood, VankaStar, &[51]),
        (Mesh::Simplices, &[(lagrange(3), 1)], Element, &[10, 10]),
        (Mesh::Simplices, &[(lagrange(3), 1)], VertexStar, &[1 + 6 * 2 + 6]),
        (Mesh::Simplices, &taylor_hood, VankaStar, &[39]),
    ] {
        assert_eq!(spaces(mesh, 2, families).patches(neighbourhood).iter().map(Vec::len).collect::<Vec<_>>(), sizes);
    }
}
