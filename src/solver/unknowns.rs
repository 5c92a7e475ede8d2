//! The unknowns of some fields on a grid. They are numbered field after field, x fastest.

use std::ops::Range;
use std::sync::Arc;

use super::grid::{LevelGrid, Turns};
use super::tally::Tally;
use crate::Progress;
use crate::method::{Cell, along, cells, minus, plus};

#[derive(Clone)]
pub(crate) struct Unknowns {
    pub mesh: Arc<LevelGrid>,
    /// A field's place in this list is its slot in a vector.
    pub fields: Arc<[usize]>,
    /// The places of the unknowns, line by line.
    lines: Arc<[Range<usize>]>,
}

impl Unknowns {
    pub fn new(mesh: &Arc<LevelGrid>, fields: &[usize]) -> Self {
        let mut lines = Vec::new();
        for (slot, &field) in fields.iter().enumerate() {
            let [first, end] = mesh.bounds[field];
            let [length, ny, nz] = minus(end, first);
            for line in cells([1, ny, nz]).map(|line| plus(line, first)) {
                // The domain is convex, so the unknowns on a line are neighbours.
                let cells = (0..length).map(|x| plus(line, along(0, x)));
                let is_unknown = |&cell: &Cell| mesh.locate(field, cell) == Some(cell);
                if let (Some(start), Some(last)) = (cells.clone().find(is_unknown), cells.rev().find(is_unknown)) {
                    lines.push(mesh.index(slot, start)..mesh.index(slot, last) + 1);
                }
            }
        }
        Self { mesh: Arc::clone(mesh), fields: fields.into(), lines: lines.into() }
    }

    pub fn count(&self) -> usize {
        self.lines.iter().map(Range::len).sum()
    }

    pub fn progress(&self) -> &Progress {
        &self.mesh.domain.progress
    }

    /// For a loop over its unknowns.
    pub fn tally(&self) -> Tally<'_> {
        Tally::new(self.progress(), self.count())
    }

    /// The length of a vector, with its margins.
    pub(super) fn length(&self) -> usize {
        self.fields.len() * self.mesh.field_length()
    }

    pub fn zeros<T: Clone + Default>(&self) -> Vec<T> {
        self.mesh.zeros(self.fields.len())
    }

    pub(super) fn slot(&self, field: usize) -> Option<usize> {
        self.fields.iter().position(|&known| known == field)
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        self.lines.iter().cloned()
    }

    /// The place, the field and the cell of each unknown.
    pub fn unknowns(&self) -> impl Iterator<Item = (usize, usize, Cell)> {
        self.lines().flat_map(|line| {
            let (field, first) = self.unknown(line.start);
            line.zip(0..).map(move |(place, x)| (place, field, plus(first, along(0, x))))
        })
    }

    /// The field and the cell of a place.
    pub(super) fn unknown(&self, place: usize) -> (usize, Cell) {
        let (slot, cell) = self.mesh.unknown(place);
        (self.fields[slot], cell)
    }

    /// The place of the unknown that a cell stands for, if there is one, and how often the cell has wrapped around.
    pub(super) fn place(&self, field: usize, cell: Cell) -> Option<(usize, Turns)> {
        let (slot, (cell, turns)) = (self.slot(field)?, self.mesh.locate_with_turns(field, cell)?);
        Some((self.mesh.index(slot, cell), turns))
    }

    /// For each place in a vector, the number of its unknown.
    pub(super) fn numbering(&self) -> Vec<usize> {
        let mut numbers = self.zeros();
        self.lines().flatten().enumerate().for_each(|(number, place)| numbers[place] = number);
        numbers
    }

    /// The unknowns of a vector, without margins.
    pub fn gather<T: Copy>(&self, vector: &[T]) -> Vec<T> {
        let mut unknowns = Vec::with_capacity(self.count());
        self.lines().for_each(|line| unknowns.extend_from_slice(&vector[line]));
        unknowns
    }

    pub fn scatter<T: Copy + Default>(&self, unknowns: &[T]) -> Vec<T> {
        let mut vector = self.zeros();
        self.scatter_into(unknowns, &mut vector);
        vector
    }

    pub(super) fn scatter_into<T: Copy>(&self, mut unknowns: &[T], vector: &mut [T]) {
        for line in self.lines() {
            let part;
            (part, unknowns) = unknowns.split_at(line.len());
            vector[line].copy_from_slice(part);
        }
    }
}
