//! Ordered sweeps on a Dirichlet grid, line by line along x, with up to three unknowns to a node.
//!
//! A sweep solves P δ = f − A x. For each line, all that does not depend on the line's own δ is summed in vectors,
//! and a short recurrence along it does the rest. x takes its δ only once no later line reads it, so a coupling
//! that P leaves out always sees the old value.

use std::ops::Range;
use std::sync::Arc;

use super::grid::LevelGrid;
use super::matrix::GridMatrix;
use super::recurrence::{PIECE, Recurrence};
use super::scalar::Scalar;
use super::terms::{Term, accumulate};
use crate::linalg::Level;
use crate::method::{Cell, Colour, Coupling, ORIGIN, Order, Relaxation, UNIT, along, cells, minus, plus};

const MAX_FIELDS: usize = 3;

/// The equation of one field at a node.
struct Equation<T> {
    field: usize,
    slot: usize,
    /// From its cell to the node that owns it.
    owner: Cell,
    /// −A
    residual: Vec<Term<T>>,
    /// −P towards earlier lines.
    earlier: Vec<Term<T>>,
    /// P towards each field of the same node, and −P towards each of the node before it.
    own: [Vec<Term<T>>; MAX_FIELDS],
    previous: [Vec<Term<T>>; MAX_FIELDS],
}

/// Neighbouring nodes on one line that have something to relax.
struct Stretch {
    /// The line's turn in the sweep.
    turn: usize,
    line: Cell,
    nodes: Range<i32>,
    /// Whether it follows on from the run before it.
    continues: bool,
}

pub(super) struct LineSweep<T> {
    mesh: Arc<LevelGrid>,
    rows: Vec<Equation<T>>,
    runs: Vec<Stretch>,
    /// The turns after which a line is no longer read.
    lag: usize,
    rising: bool,
    weight: T,
    flow: Option<u8>,
}

impl<T: Scalar> LineSweep<T> {
    /// The sweep, if the relaxation is of this kind.
    pub fn new(relaxation: &Relaxation, operator: &GridMatrix<T>, splitting: &GridMatrix<T>) -> Option<Self> {
        let (space, mesh) = (&operator.target, &operator.target.mesh);
        let (operator, splitting) = operator.stencil.as_ref().zip(splitting.stencil.as_ref())?;
        let (axes, signs) = relaxation.order.traversal();
        let is_pointwise = (relaxation.block, relaxation.colour) == (UNIT, Colour::All) && operator.period() == UNIT;
        if mesh.domain.periodic.contains(&true)
            || !is_pointwise
            || relaxation.order == Order::Simultaneous
            || axes != [0, 1, 2]
            || relaxation.fields.len() > MAX_FIELDS
        {
            return None;
        }
        let owner = |field: usize| relaxation.owner_shift(&mesh.domain.fields[field]);
        let rank = |field: usize| relaxation.fields.iter().take_while(|&&other| other != field).count();
        let term = |c: &Coupling, value| Some(Term::new(mesh, space.slot(c.column)?, c, value));
        let mut rows = Vec::new();
        for &field in &relaxation.fields {
            let residual = operator.row(field, ORIGIN).iter().filter_map(|(c, value)| term(c, -*value));
            let (own, previous) = Default::default();
            let slot = space.slot(field)?;
            let mut row = Equation {
                field,
                slot,
                owner: owner(field),
                residual: residual.collect(),
                earlier: Vec::new(),
                own,
                previous,
            };
            for &(ref c, value) in splitting.row(field, ORIGIN) {
                let (list, value) = match minus(plus(c.shift, owner(c.column)), row.owner) {
                    ORIGIN => (&mut row.own[rank(c.column)], value),
                    apart if apart == along(0, -signs[0]) => (&mut row.previous[rank(c.column)], -value),
                    [_, 0, 0] => return None,
                    _ => (&mut row.earlier, -value),
                };
                list.extend(term(c, value));
            }
            rows.push(row);
        }
        let nodes: Cell = std::array::from_fn(|axis| mesh.end[axis] + i32::from(axis < mesh.domain.dimension));
        let [_, reach_y, reach_z] = operator.reach().map(|reach| reach as usize + 1);
        let lag = reach_y + if mesh.domain.dimension == 3 { reach_z * nodes[1] as usize } else { 0 };
        let (weight, flow) = (T::from_complex(relaxation.weight), relaxation.flow);
        let mut sweep =
            Self { mesh: Arc::clone(mesh), rows, runs: Vec::new(), lag, rising: signs[0] > 0, weight, flow };
        for (turn, line) in cells([1, nodes[1], nodes[2]]).enumerate() {
            let line = std::array::from_fn(|axis| {
                if axis > 0 && signs[axis] < 0 { nodes[axis] - 1 - line[axis] } else { line[axis] }
            });
            sweep.add_runs(Stretch { turn, line, nodes: 0..nodes[0], continues: false });
        }
        Some(sweep)
    }

    /// Adds the parts of a whole line in which the flow calls for this sweep.
    fn add_runs(&mut self, whole: Stretch) {
        let Some(orthant) = self.flow else { return self.add_pieces(whole) };
        let mut wanted = vec![false; whole.nodes.len()];
        for row in &self.rows {
            let (part, start) = self.part(row, &whole);
            let flow = &self.mesh.flow[start + row.field * self.mesh.field_length()..];
            wanted[part].iter_mut().zip(flow).for_each(|(wanted, flow)| *wanted |= flow >> orthant & 1 == 1);
        }
        let mut start = 0;
        for piece in wanted.chunk_by(|a, b| a == b) {
            let end = start + piece.len() as i32;
            if piece[0] {
                self.add_pieces(Stretch { nodes: start..end, ..whole });
            }
            start = end;
        }
    }

    fn add_pieces(&mut self, run: Stretch) {
        let count = run.nodes.len().div_ceil(PIECE);
        let edge = |piece: usize| run.nodes.start + (piece * run.nodes.len() / count) as i32;
        for rank in 0..count {
            let piece = if self.rising { rank } else { count - 1 - rank };
            self.runs.push(Stretch { nodes: edge(piece)..edge(piece + 1), continues: rank > 0, ..run });
        }
    }

    /// The nodes of a run, counted from its first, at which a row has an unknown, and the place of the first one.
    fn part(&self, row: &Equation<T>, run: &Stretch) -> (Range<usize>, usize) {
        let mut cell = minus(run.line, row.owner);
        cell[0] = (run.nodes.start - row.owner[0]).max(self.mesh.bounds[row.field][0][0]);
        let length = (run.nodes.end - row.owner[0]).min(self.mesh.end[0]) - cell[0];
        if length <= 0 || !self.mesh.has_unknown(row.field, cell) {
            return (0..0, 0);
        }
        let first = (cell[0] + row.owner[0] - run.nodes.start) as usize;
        (first..first + length as usize, self.mesh.index(0, cell))
    }

    /// One sweep. `delta` is zero before and after.
    pub fn relax(&self, x: &mut [T], f: &[T], delta: &mut [T]) {
        match self.rows.len() {
            1 => self.relax_with::<1>(x, f, delta),
            2 => self.relax_with::<2>(x, f, delta),
            _ => self.relax_with::<3>(x, f, delta),
        }
    }

    fn relax_with<const F: usize>(&self, x: &mut [T], f: &[T], delta: &mut [T]) {
        let (mesh, level) = (&*self.mesh, Level::new());
        let mut line = Recurrence::<T, F>::new();
        let mut pending = self.runs.iter().peekable();
        for run in &self.runs {
            let length = run.nodes.len();
            for (i, row) in self.rows.iter().enumerate() {
                let (part, start) = self.part(row, run);
                let sum = |target: &mut [T], terms: &[Term<T>], source: Option<&[T]>| {
                    accumulate(level, &mut target[part.clone()], terms, start, &mesh.coefficients, source);
                };
                line.right[i][part.clone()].copy_from_slice(&f[start + row.slot * mesh.field_length()..][..part.len()]);
                sum(&mut line.right[i], &row.residual, Some(x));
                sum(&mut line.right[i], &row.earlier, Some(delta));
                for j in 0..F {
                    for (target, terms) in
                        [(&mut line.own[i][j], &row.own[j]), (&mut line.previous[i][j], &row.previous[j])]
                    {
                        target[..length].fill(T::default());
                        sum(target, terms, None);
                    }
                }
                (0..part.start).chain(part.end..length).for_each(|node| line.skip(i, node));
                if let Some(orthant) = self.flow {
                    let flow = &mesh.flow[start + row.field * mesh.field_length()..];
                    part.zip(flow)
                        .filter(|&(_, flow)| flow >> orthant & 1 == 0)
                        .for_each(|(node, _)| line.skip(i, node));
                }
            }
            (line.length, line.carried) = (length, if run.continues { line.carried } else { [T::default(); F] });
            line.solve(level, self.rising);
            for (row, values) in self.rows.iter().zip(&line.right) {
                let (part, start) = self.part(row, run);
                delta[start + row.slot * mesh.field_length()..][..part.len()].copy_from_slice(&values[part]);
            }
            while let Some(done) = pending.next_if(|done| done.turn + self.lag < run.turn) {
                self.commit(done, x, delta);
            }
        }
        pending.for_each(|done| self.commit(done, x, delta));
    }

    fn commit(&self, run: &Stretch, x: &mut [T], delta: &mut [T]) {
        for row in &self.rows {
            let (part, start) = self.part(row, run);
            let start = start + row.slot * self.mesh.field_length();
            for (x, delta) in x[start..][..part.len()].iter_mut().zip(&mut delta[start..]) {
                *x += self.weight * std::mem::take(delta);
            }
        }
    }
}
