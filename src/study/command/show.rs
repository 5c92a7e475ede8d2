//! `show`: the method itself, as points in space.

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use super::options;
use crate::case::Depth;
use crate::method::{Cell, Colour, Method, ORIGIN, Patches, Step, WHOLE_LINE, along, cells, minus, plus};
use crate::study::doubts::Fingerprint;
use crate::{Case, Objective, Result};

options! {
    /// `lfa show` has no options of its own.
    #[schemars(rename = "ShowOptions")]
    pub struct Show {}
}

/// A place in space, in units of h.
pub(crate) type Place = [f64; 3];

/// What a method looks like near the origin.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Sketch {
    /// The lattice's basis vectors, in units of h.
    pub lattice: Vec<Vec<f64>>,
    /// The operator's rows in the cell at the origin.
    pub entries: Vec<Entry>,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
    #[serde(skip)]
    #[cfg_attr(not(feature = "draw"), expect(dead_code))]
    pub(crate) scene: Scene,
}

/// One coefficient of an operator.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Entry {
    /// The field of the equation.
    pub row: String,
    /// The field that is read.
    pub column: String,
    /// From the one's unknown to the other's, in cells.
    pub offset: Vec<f64>,
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "draw"), expect(dead_code))]
pub(crate) struct Scene {
    pub h: Option<f64>,
    pub lines: Vec<[Place; 2]>,
    /// Each field's name and unknowns.
    pub fields: Vec<(String, Vec<Place>)>,
    pub coarse: Vec<Place>,
    /// For each field, its unknown at the origin and the coefficients around it.
    pub rows: Vec<(Place, Vec<(Place, Complex64)>)>,
    /// The smoother's turns, each with the groups of unknowns that are solved for together.
    pub turns: Vec<Vec<Vec<Place>>>,
}

/// The part of the grid that is shown: `reach` cells each way from the origin.
struct View<'a> {
    method: &'a Method,
    reach: Cell,
}

impl View<'_> {
    fn place(&self, cells: [f64; 3]) -> Place {
        self.method.lattice.point(cells).map(|x| x / self.method.mesh.map_or(1.0, |mesh| mesh[0]))
    }

    fn in_cells(&self, (field, cell): (usize, Cell)) -> [f64; 3] {
        std::array::from_fn(|axis| f64::from(cell[axis]) + self.method.fields[field].position[axis])
    }

    fn holds(&self, point: [f64; 3]) -> bool {
        (0..3).all(|axis| point[axis].abs() <= f64::from(self.reach[axis]) + 1e-9)
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        cells(self.reach.map(|reach| 2 * reach + 1)).map(|cell| minus(cell, self.reach))
    }

    /// The places of those unknowns that are in view.
    fn places(&self, unknowns: impl IntoIterator<Item = (usize, Cell)>) -> Vec<Place> {
        let points = unknowns.into_iter().map(|unknown| self.in_cells(unknown));
        points.filter(|&point| self.holds(point)).map(|point| self.place(point)).collect()
    }

    fn lines(&self) -> Vec<[Place; 2]> {
        let across = |axis: usize| {
            let starts = self.cells().filter(move |cell| cell[axis] == -self.reach[axis]);
            starts.map(move |start| {
                [start, plus(start, along(axis, 2 * self.reach[axis]))].map(|end| self.place(end.map(f64::from)))
            })
        };
        (0..self.method.dimension).flat_map(across).collect()
    }

    fn coarse(&self) -> Vec<Place> {
        let coarsening = self.method.transfers[0].coarsening;
        let around = self.reach.map(|reach| 3 * reach);
        let starts = cells(around.map(|reach| 2 * reach + 1)).map(|cell| minus(cell, around));
        let unknowns = starts.flat_map(|cell| self.method.levels[1].unknowns.iter().map(move |&field| (field, cell)));
        let points = unknowns.map(|unknown| coarsening.fine_point(self.in_cells(unknown)));
        points.filter(|&point| self.holds(point)).map(|point| self.place(point)).collect()
    }

    /// The patches that lie wholly in view. Of those that overlap without colours, two neighbours tell enough.
    fn patches(&self, patches: &Patches) -> Vec<Vec<Place>> {
        let members = |anchor: Cell| patches.members.iter().map(move |&(field, shift)| (field, plus(anchor, shift)));
        let next = along(0, patches.stride[0]);
        let overlap =
            patches.colour == Colour::All && members(ORIGIN).any(|one| members(next).any(|other| one == other));
        let anchors = self
            .cells()
            .filter(|&cell| patches.is_anchor(cell) && (!overlap || [ORIGIN, minus(ORIGIN, next)].contains(&cell)));
        anchors
            .map(|anchor| self.places(members(anchor)))
            .filter(|places| places.len() == patches.members.len())
            .collect()
    }

    fn turn(&self, step: &Step) -> Option<Vec<Vec<Place>>> {
        let relaxation = match step {
            Step::Patches(patches) => return Some(self.patches(patches)),
            Step::Schwarz(schwarz) => return Some(self.patches(&schwarz.patches)),
            Step::Relaxation(relaxation) => relaxation,
            _ => return None,
        };
        let fields = &self.method.fields;
        let mut groups = std::collections::BTreeMap::<_, Vec<(usize, Cell)>>::new();
        for (field, cell) in self.cells().flat_map(|cell| relaxation.fields.iter().map(move |&field| (field, cell))) {
            if relaxation.relaxes(fields, field, cell) {
                let group = (relaxation.block_of(&fields[field], cell), (!relaxation.collective).then_some(field));
                groups.entry(group).or_default().push((field, cell));
            }
        }
        let groups: Vec<Vec<Place>> =
            groups.into_values().map(|group| self.places(group)).filter(|group| !group.is_empty()).collect();
        let is_plain = relaxation.colour == Colour::All
            && !relaxation.block.contains(&WHOLE_LINE)
            && groups.iter().all(|group| group.len() == 1);
        (!is_plain).then_some(groups)
    }
}

impl Case {
    /// The lattice, the fields, the stencil, the smoother's colours or patches, and the coarse points.
    pub(super) fn sketch(&self) -> Result<Sketch> {
        let method = &self.uniform_method(Depth::Levels(2))?;
        let (dimension, level) = (method.dimension, method.finest());
        // Elements have many unknowns in a cell, and space is crowded in any case.
        let usual = if dimension == 3 || method.unknowns.len() > 6 {
            1
        } else if method.unknowns.len() > 1 {
            2
        } else {
            3
        };
        let coarse = method.transfers[0].coarsening.period().extent();
        let least = |axis: usize| level.operator.reach()[axis].max((coarse[axis] + 1) / 2);
        let view = View {
            method,
            reach: std::array::from_fn(|axis| if axis < dimension { least(axis).max(usual) } else { 0 }),
        };

        let name = |field: usize| method.fields[field].name.clone();
        let mut scene = Scene {
            h: method.mesh.map(|mesh| mesh[0]),
            lines: view.lines(),
            coarse: view.coarse(),
            ..Scene::default()
        };
        let mut entries = Vec::new();
        for &field in &method.unknowns {
            let (centre, mut row) = (view.in_cells((field, ORIGIN)), Vec::new());
            for (coupling, value) in level.operator.row(field, ORIGIN) {
                let (point, value) = (view.in_cells((coupling.column, coupling.shift)), value.rounded());
                let offset = (0..dimension).map(|axis| point[axis] - centre[axis]).collect();
                entries.push(Entry {
                    row: name(field),
                    column: name(coupling.column),
                    offset,
                    re: value.re,
                    im: value.im,
                });
                row.push((view.place(point), value));
            }
            scene.rows.push((view.place(centre), row));
            scene.fields.push((name(field), view.places(view.cells().map(|cell| (field, cell)))));
        }
        for turn in level.steps().flat_map(Step::nested).filter_map(|step| view.turn(step)) {
            if !turn.is_empty() && !scene.turns.contains(&turn) {
                scene.turns.push(turn);
            }
        }
        let vector = |axis: usize| view.place(along(axis, 1).map(f64::from))[..dimension].to_vec();
        Ok(Sketch {
            lattice: (0..dimension).map(vector).collect(),
            entries,
            warnings: self.doubts(method, &|case| {
                let method = case.uniform_method(Depth::Levels(2))?;
                let cycle = Objective::TwoGrid.symbol(&method)?;
                Ok(Fingerprint::of(&method).with_stencil(&method.finest().operator).with_symbol(cycle))
            })?,
            scene,
        })
    }
}
