//! What each panel shares with the others in a grid: scales, axes, colour bars and legends.

use std::ops::Range;

use super::colour_bar::BarPlace;
use super::colour_scale::ColourScale;
use super::curves::{self, CurvesPlot};
use super::diagram::DiagramPlot;
use super::frame::{Gauge, Plot, Side};
use super::legend::Entry;
use super::map::{self, Colouring, MapPlot};
use super::page::{Contours, Figure, Sharing};
use super::panel::{Curves, Panel, Scale};

/// The panels in rows of a given length, with all that does not depend on their size.
pub struct Subjects<'a> {
    pub figure: &'a Figure,
    pub per_row: usize,
    /// The legend that all panels have in common, and leave to the figure.
    pub common_entries: Vec<Entry<'a>>,
    /// Whether room is short, so that neighbours do not repeat each other's labels.
    is_tight: bool,
    all: Vec<Subject<'a>>,
}

#[derive(Default)]
struct Subject<'a> {
    /// A diagram has none.
    sides: Option<[Side<'a>; 2]>,
    entries: Vec<Entry<'a>>,
    colours: Option<ColourScale>,
    /// The label of its colour bar, if it has one.
    bar: Option<&'a str>,
}

impl<'a> Subjects<'a> {
    pub fn new(figure: &'a Figure, per_row: usize, is_tight: bool) -> Self {
        let mut subjects = Self { figure, per_row, common_entries: Vec::new(), is_tight, all: Vec::new() };
        for index in 0..figure.panels.len() {
            subjects.all.push(subjects.subject(index));
        }
        if is_tight {
            subjects.share_labels();
        }
        subjects
    }

    /// Whether the colour bars could go beneath the maps: each has its own.
    pub fn has_a_bar_for_each_map(&self) -> bool {
        let mut maps = self.all.iter().filter(|subject| subject.colours.is_some()).peekable();
        maps.peek().is_some() && maps.all(|subject| subject.bar.is_some())
    }

    pub fn measure(&self, gauge: Gauge, bar_place: BarPlace) -> Vec<Box<dyn Plot + 'a>> {
        let figure = self.figure;
        let plot = |(index, subject): (usize, &Subject)| -> Box<dyn Plot + 'a> {
            match (&figure.panels[index], subject.sides) {
                (Panel::Map(map), Some(sides)) => {
                    let neighbour =
                        if bar_place == BarPlace::Beneath { self.beneath(index) } else { self.right_of(index) };
                    let is_repeated =
                        self.is_tight && neighbour.is_some_and(|other| self.all[other].bar == subject.bar);
                    let bar = subject.bar.map(|label| (bar_place, if is_repeated { "" } else { label }));
                    // About two lines of text between two contour lines.
                    let intervals = (0.5 * gauge.cell.1 / gauge.fonts.note.size).clamp(5.0, 10.0);
                    let scale = subject.colours.clone().map(|scale| scale.with_levels(figure, intervals));
                    let colouring = Colouring { contours: figure.contours, scale, bar };
                    Box::new(MapPlot::new(map, sides, colouring, &subject.entries, gauge))
                }
                (Panel::Curves(curves), Some(sides)) => {
                    Box::new(CurvesPlot::new(curves, sides, &subject.entries, gauge))
                }
                (Panel::Diagram(diagram), _) => Box::new(DiagramPlot::new(diagram, gauge)),
                (_, None) => unreachable!("maps and curves are given their sides"),
            }
        };
        self.all.iter().enumerate().map(plot).collect()
    }

    /// The earlier subjects must be there.
    fn subject(&self, index: usize) -> Subject<'a> {
        let figure = self.figure;
        let side = |ruler, label| Side { ruler, label, is_numbered: true };
        match &figure.panels[index] {
            Panel::Map(map) => {
                let peers = self.group(figure.shared_scale, index);
                let earlier = self.all[peers.start..index].iter().find_map(|peer| peer.colours.clone());
                let maps = Vec::from_iter(figure.panels[peers.clone()].iter().filter_map(Panel::as_map));
                let next = self.right_of(index).filter(|next| peers.contains(next));
                let next = next.and_then(|next| figure.panels[next].as_map());
                let has_bar = next.is_none_or(|next| next.colour.label != map.colour.label);
                let [x, y] = map::rulers(map);
                Subject {
                    sides: Some([side(x, &map.x.label), side(y, &map.y.label)]),
                    entries: map::entries(map),
                    colours: earlier.or_else(|| ColourScale::new(&maps)),
                    bar: (has_bar && figure.contours != Contours::Lines).then_some(&map.colour.label),
                }
            }
            Panel::Curves(curves) => {
                let is_alike = |peer: &&Curves| (peer.y.scale == Scale::Log) == (curves.y.scale == Scale::Log);
                let peers = figure.panels[self.group(figure.shared_y, index)].iter().filter_map(Panel::as_curves);
                let [x, y] = curves::rulers(curves, &Vec::from_iter(peers.filter(is_alike)));
                let sides = Some([side(x, &curves.x.label), side(y, &curves.y.label)]);
                Subject { sides, entries: curves::entries(curves, [x, y]), ..Subject::default() }
            }
            Panel::Diagram(_) => Subject::default(),
        }
    }

    /// Leaves an x axis to the panel beneath and a y axis to the one at the left, if it is the same there, and a legend
    /// that all have to the figure.
    fn share_labels(&mut self) {
        let own: Vec<Option<[Side; 2]>> = self.all.iter().map(|subject| subject.sides).collect();
        for index in 0..own.len() {
            let left = (index % self.per_row > 0).then(|| index - 1);
            for (axis, neighbour) in [self.beneath(index), left].into_iter().enumerate() {
                let (Some(sides), Some(others)) = (&mut self.all[index].sides, neighbour.and_then(|other| own[other]))
                else {
                    continue;
                };
                if sides[axis].label == others[axis].label {
                    sides[axis].label = "";
                    sides[axis].is_numbered = sides[axis].ruler != others[axis].ruler;
                }
            }
        }
        let fullest = self.all.iter().map(|subject| &subject.entries).max_by_key(|entries| entries.len());
        let fullest = fullest.cloned().unwrap_or_default();
        let is_covered = |subject: &Subject| {
            !subject.entries.is_empty() && subject.entries.iter().all(|entry| fullest.contains(entry))
        };
        if self.all.len() > 1 && self.all.iter().all(is_covered) {
            self.all.iter_mut().for_each(|subject| subject.entries.clear());
            self.common_entries = fullest;
        }
    }

    /// The panels that share something with this one, itself included.
    fn group(&self, sharing: Sharing, index: usize) -> Range<usize> {
        let (count, row_start) = (self.figure.panels.len(), index - index % self.per_row);
        match sharing {
            Sharing::None => index..index + 1,
            Sharing::EachRow => row_start..count.min(row_start + self.per_row),
            Sharing::All => 0..count,
        }
    }

    fn right_of(&self, index: usize) -> Option<usize> {
        Some(index + 1).filter(|next| self.group(Sharing::EachRow, index).contains(next))
    }

    fn beneath(&self, index: usize) -> Option<usize> {
        Some(index + self.per_row).filter(|&next| next < self.figure.panels.len())
    }
}
