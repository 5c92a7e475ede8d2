//! Fits a table to the page: by smaller type, then by wrapped cells, then by blocks of columns, on as many pages as
//! it takes. Lengths are in TeX's points.

use std::collections::HashSet;

use super::text::width;
use crate::report::markup::wrap;
use crate::report::number::typeset;
use crate::report::table::Table;

/// The least that LaTeX's standard classes offer: the width of the text, and of one of two columns.
const TEXT_WIDTH: f64 = 345.0;
const COLUMN_WIDTH: f64 = 221.0;
/// Their least height of 541, less a line for "continued".
const TEXT_HEIGHT: f64 = 520.0;
/// The distance between lines, in font sizes. It keeps a superscript clear of the rule above.
pub const LEADING: f64 = 1.3;
/// The skips and rules that come with a caption, a tabular or a note.
const PART_GAP: f64 = 12.0;
/// The width of a wrapped cell, in ems. Two of them fit side by side.
const WRAPPED_WIDTH: f64 = 18.0;
/// The most lines of a header, a row or a note that stay together. A page holds a caption and two such runs.
const MAX_LINES: usize = 12;
const MAX_CAPTION_LINES: usize = 6;

#[derive(Clone, Copy)]
pub struct Size {
    /// `None` is the document's own size, which may be up to 12 points.
    pub points: Option<f64>,
    /// On each side of a cell.
    pub padding: f64,
    /// Computer Modern is relatively wider in its small sizes.
    em: f64,
}

const OWN: Size = Size { points: None, padding: 6.0, em: 11.75 };
const NOTE: Size = Size { points: Some(10.0), padding: 5.0, em: 10.0 };
const SMALLEST: Size = Size { points: Some(8.0), padding: 3.0, em: 8.5 };
const SIZES: [Size; 4] = [OWN, NOTE, Size { points: Some(9.0), padding: 4.0, em: 9.25 }, SMALLEST];

impl Size {
    /// Accents and scripts stretch some lines a little.
    fn height(self, lines: usize) -> f64 {
        (LEADING + 0.05) * self.points.unwrap_or(12.0) * lines as f64
    }

    fn width(self, columns: &[&Column]) -> f64 {
        columns.iter().map(|column| column.width * self.em + 2.0 * self.padding).sum()
    }
}

/// One label for each column.
pub type Line = Vec<String>;

pub enum Part {
    Tabular { alignment: String, header: Vec<Line>, body: Vec<Line> },
    Note(Vec<String>),
}

pub struct Layout {
    pub size: Size,
    /// Whether it needs both columns of a page that has two.
    pub spans_columns: bool,
    pub caption: Vec<String>,
    pub floats: Vec<Vec<Part>>,
}

impl Layout {
    pub fn new(table: &Table) -> Self {
        let mut columns = Column::all(table, f64::INFINITY);
        let fitting = SIZES.into_iter().find(|size| size.width(&Vec::from_iter(&columns)) <= TEXT_WIDTH);
        if fitting.is_none() {
            columns = Column::all(table, WRAPPED_WIDTH);
        }
        let (size, columns) = (fitting.unwrap_or(SMALLEST), Vec::from_iter(&columns));
        let spans_columns = size.width(&columns) > COLUMN_WIDTH;
        let room = if spans_columns { TEXT_WIDTH } else { COLUMN_WIDTH };

        // A title that is too long for a caption is given in full as a note.
        let caption = wrap(&table.title, room / OWN.em, MAX_CAPTION_LINES, width);
        let cut_title = caption.get(MAX_CAPTION_LINES - 1).filter(|line| line.ends_with('…')).map(|_| &table.title);
        let mut pages = Pages { floats: vec![Vec::new()], room: TEXT_HEIGHT - OWN.height(caption.len()) - PART_GAP };
        let numbers = Column::new("row", (1..=table.rows.len()).map(|row| row.to_string()), 'r', f64::INFINITY);
        blocks(&columns, &numbers, size).iter().for_each(|block| pages.add_block(block, size));
        for note in cut_title.into_iter().chain(&table.notes) {
            for lines in wrap(note, room / NOTE.em, usize::MAX, width).chunks(MAX_LINES) {
                pages.add(Part::Note(lines.to_vec()), PART_GAP + NOTE.height(lines.len()));
            }
        }
        Self { size, spans_columns, caption, floats: pages.floats }
    }
}

/// Each cell as its lines.
struct Column {
    header: Vec<String>,
    cells: Vec<Vec<String>>,
    alignment: char,
    /// In ems.
    width: f64,
}

impl Column {
    fn new(name: &str, labels: impl Iterator<Item = String>, alignment: char, room: f64) -> Self {
        let header = wrap(name, room, MAX_LINES, width);
        let cells: Vec<_> = labels.map(|label| wrap(&label, room, usize::MAX, width)).collect();
        let width = cells.iter().flatten().chain(&header).map(|line| width(line)).fold(0.0, f64::max);
        Self { header, cells, alignment, width }
    }

    fn all(table: &Table, room: f64) -> Vec<Self> {
        let column = |(index, numeric): (usize, bool)| {
            let labels = table.rows.iter().map(|row| row[index].label(typeset));
            Self::new(&table.columns[index], labels, if numeric { 'r' } else { 'l' }, room)
        };
        table.numeric_columns().into_iter().enumerate().map(column).collect()
    }
}

/// The columns in groups that fit side by side. If there are several, each starts with what names a row: the first
/// columns if they tell the rows apart in half of the width, or else the row's number.
fn blocks<'a>(columns: &[&'a Column], numbers: &'a Column, size: Size) -> Vec<Vec<&'a Column>> {
    if size.width(columns) <= TEXT_WIDTH {
        return vec![columns.to_vec()];
    }
    let tell_apart = |keys: &[&Column]| {
        let mut seen = HashSet::new();
        (0..numbers.cells.len()).all(|row| seen.insert(Vec::from_iter(keys.iter().map(|key| &key.cells[row]))))
    };
    let fits = |block: &[&Column], next: &Column| size.width(block) + size.width(&[next]) <= TEXT_WIDTH;
    let (keys, others) = (1..columns.len())
        .map(|count| columns.split_at(count))
        .take_while(|(keys, _)| size.width(keys) <= 0.5 * TEXT_WIDTH)
        .find(|(keys, _)| tell_apart(keys))
        .map_or((vec![numbers], columns), |(keys, others)| (keys.to_vec(), others));
    let mut blocks: Vec<Vec<&Column>> = Vec::new();
    for &column in others {
        match blocks.last_mut().filter(|block| fits(block, column)) {
            Some(block) => block.push(column),
            None => blocks.push([&keys[..], &[column]].concat()),
        }
    }
    blocks
}

struct Pages {
    floats: Vec<Vec<Part>>,
    /// The height that the last float has left.
    room: f64,
}

impl Pages {
    fn make_room(&mut self, height: f64) {
        if height > self.room {
            self.floats.push(Vec::new());
            self.room = TEXT_HEIGHT;
        }
    }

    fn add(&mut self, part: Part, height: f64) {
        self.make_room(height);
        self.floats.last_mut().expect("there is a first float").push(part);
        self.room -= height;
    }

    /// The header is repeated on every page.
    fn add_block(&mut self, block: &[&Column], size: Size) {
        let alignment: String = block.iter().map(|column| column.alignment).collect();
        let header = side_by_side(block.iter().map(|column| &column.header));
        let row = |row: usize| side_by_side(block.iter().map(|column| &column.cells[row]));
        let rows: Vec<_> = (0..block[0].cells.len()).map(row).collect();
        let mut runs = rows.iter().flat_map(|lines| lines.chunks(MAX_LINES)).peekable();
        let height = |lines: usize| PART_GAP + size.height(header.len() + lines);
        loop {
            let mut body = runs.next().unwrap_or_default().to_vec();
            self.make_room(height(body.len()));
            while let Some(run) = runs.next_if(|run| height(body.len() + run.len()) <= self.room) {
                body.extend_from_slice(run);
            }
            let height = height(body.len());
            self.add(Part::Tabular { alignment: alignment.clone(), header: header.clone(), body }, height);
            if runs.peek().is_none() {
                return;
            }
        }
    }
}

/// The lines of one row, from those of its cells.
fn side_by_side<'a>(cells: impl Iterator<Item = &'a Vec<String>> + Clone) -> Vec<Line> {
    let count = cells.clone().map(Vec::len).fold(1, usize::max);
    (0..count).map(|line| cells.clone().map(|cell| cell.get(line).cloned().unwrap_or_default()).collect()).collect()
}
