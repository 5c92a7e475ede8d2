//! A method's grid, stencil and smoother as diagrams.

use num_complex::Complex64;

use crate::command::{Place, Scene};
use crate::report::figure::{Diagram, Ink, Layer, Marks, Note, Panel, Shape};
use crate::report::number::{trimmed, typeset};

type Point = (f64, f64);

const SHAPES: [Shape; 7] =
    [Shape::Circle, Shape::Square, Shape::Diamond, Shape::Up, Shape::Down, Shape::Right, Shape::Left];
/// The rows that get a panel, and the coefficients of a row that still have room for their values.
const MAX_ROWS: usize = 4;
const MAX_LABELS: usize = 30;
/// The smoother's turns in one panel, and the panels.
const MAX_TURNS: usize = 7;
const MAX_SMOOTHER_PANELS: usize = 4;
/// How far the outline of a patch stands off from its unknowns, in units of h.
const MARGIN: f64 = 0.17;

/// Depth runs up and to the right.
fn seen([x, y, z]: Place) -> Point {
    (x + 0.42 * z, y + 0.27 * z)
}

fn all_seen(places: &[Place]) -> Vec<Point> {
    places.iter().copied().map(seen).collect()
}

fn layer(label: impl Into<String>, ink: Ink, marks: Marks) -> Layer {
    Layer { label: label.into(), ink, marks }
}

fn points(places: &[Place], shape: Shape, is_ring: bool) -> Marks {
    Marks::Points { points: all_seen(places), shape, is_ring }
}

/// The convex hull of small circles about the points, by gift wrapping.
fn outline(places: &[Place]) -> Vec<Point> {
    let circle = |(x, y): Point| {
        (0..16).map(move |k| {
            Complex64::new(x, y) + Complex64::from_polar(MARGIN, f64::from(k) * std::f64::consts::PI / 8.0)
        })
    };
    let points: Vec<Complex64> = all_seen(places).into_iter().flat_map(circle).collect();
    let mut hull: Vec<Complex64> =
        points.iter().copied().min_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im))).into_iter().collect();
    while let Some(&last) = hull.last().filter(|_| hull.len() <= points.len()) {
        let is_wider = |best: Complex64, other: Complex64| {
            let turn = ((best - last).conj() * (other - last)).im;
            turn < -1e-9 || (turn < 1e-9 && (other - last).norm() > (best - last).norm())
        };
        let next = points.iter().fold(last, |best, &other| if is_wider(best, other) { other } else { best });
        if (next - hull[0]).norm() < 1e-9 {
            break;
        }
        hull.push(next);
    }
    hull.into_iter().map(|z| (z.re, z.im)).collect()
}

impl Scene {
    /// The grid lines, then `beneath`, then the unknowns. They have their names and colours if they are the subject.
    fn diagram(&self, title: String, beneath: Vec<Layer>, are_subject: bool) -> Diagram {
        let lines = self.lines.iter().map(|line| all_seen(line)).collect();
        let mut layers = vec![layer("", Ink::Grey, Marks::Lines(lines))];
        layers.extend(beneath);
        if self.fields.len() > SHAPES.len() {
            let all: Vec<Place> = self.fields.iter().flat_map(|field| field.1.clone()).collect();
            let (label, ink) = if are_subject {
                (format!("{} fields", self.fields.len()), Ink::Colour(0))
            } else {
                (String::new(), Ink::Grey)
            };
            layers.push(layer(label, ink, points(&all, Shape::Circle, false)));
        } else {
            layers.extend(self.fields.iter().zip(SHAPES).enumerate().map(|(k, ((name, places), shape))| {
                let (label, ink) = if are_subject { (name.as_str(), Ink::Colour(k)) } else { ("", Ink::Grey) };
                layer(label, ink, points(places, shape, false))
            }));
        }
        Diagram { title, layers, notes: Vec::new() }
    }

    /// The unknowns among `places` in one ink, each with its field's marker. Only the first layer has the label.
    fn marked(&self, label: String, ink: Ink, places: &[Place]) -> Vec<Layer> {
        let shape_at = |place: &Place| {
            let field = self
                .fields
                .iter()
                .position(|field| field.1.contains(place))
                .filter(|_| self.fields.len() <= SHAPES.len());
            SHAPES[field.unwrap_or(0)]
        };
        let by_shape = SHAPES.map(|shape| {
            (shape, places.iter().copied().filter(|place| shape_at(place) == shape).collect::<Vec<Place>>())
        });
        let mut label = Some(label);
        let used = by_shape.into_iter().filter(|(_, places)| !places.is_empty());
        used.map(|(shape, places)| layer(label.take().unwrap_or_default(), ink, points(&places, shape, false)))
            .collect()
    }

    fn row(&self, name: &str, centre: Place, entries: &[(Place, Complex64)]) -> Diagram {
        // The power of h that brings the largest coefficient nearest to a one-digit number.
        let largest = entries.iter().fold(0.0_f64, |largest, entry| largest.max(entry.1.norm()));
        let power =
            self.h.filter(|h| *h < 0.5).map_or(0, |h| (-(largest / 2.0).ln() / h.ln()).round().clamp(-4.0, 4.0) as i32);
        let factor = self.h.unwrap_or(1.0).powi(power);
        let times = match power {
            0 => String::new(),
            1 => ", times h".into(),
            _ => format!(", times h^{{{}}}", typeset(&power.to_string())),
        };
        let lines = entries.iter().map(|entry| all_seen(&[centre, entry.0])).collect();
        let spokes = layer("", Ink::Colour(0), Marks::Lines(lines));
        let mut diagram = self.diagram(format!("the row of {name}{times}"), vec![spokes], false);
        diagram.layers.extend(self.marked(
            String::new(),
            Ink::Colour(0),
            &entries.iter().map(|entry| entry.0).collect::<Vec<Place>>(),
        ));
        diagram.layers.push(layer("", Ink::Black, points(&[centre], Shape::Circle, true)));
        let number = |x: f64| typeset(&trimmed(x * factor, 3));
        for &(place, value) in entries.iter().filter(|_| entries.len() <= MAX_LABELS) {
            let text = match value.im {
                0.0 => number(value.re),
                im => format!("{}{}{}i", number(value.re), if im < 0.0 { "" } else { "+" }, number(im)),
            };
            // Fields that share a place share a label.
            match diagram.notes.iter_mut().find(|note| note.at == seen(place)) {
                Some(note) => note.text += &format!(", {text}"),
                None => diagram.notes.push(Note { text, at: seen(place) }),
            }
        }
        diagram
    }

    /// `turns` are numbered from `first`.
    fn smoother(&self, first: usize, turns: &[Vec<Vec<Place>>]) -> Diagram {
        let (mut patches, mut marks) = (Vec::new(), Vec::new());
        for (k, groups) in turns.iter().enumerate() {
            let label = match (turns.len(), self.turns.len()) {
                (1, 1) => "solved together".into(),
                (1, _) => String::new(),
                _ => format!("turn {}", first + k),
            };
            match groups.iter().all(|group| group.len() == 1) {
                true => marks.extend(self.marked(label, Ink::Colour(k), &groups.concat())),
                false => patches.push(layer(
                    label,
                    Ink::Colour(k),
                    Marks::Polygons(groups.iter().map(|group| outline(group)).collect()),
                )),
            }
        }
        let which = if turns.len() == 1 && self.turns.len() > 1 { format!(", turn {first}") } else { String::new() };
        let mut diagram = self.diagram(format!("the smoother{which}"), patches, false);
        diagram.layers.extend(marks);
        diagram
    }

    pub(super) fn panels(&self) -> Vec<Panel> {
        let mut grid = self.diagram("the unknowns".into(), Vec::new(), true);
        grid.layers.push(layer("coarse", Ink::Black, points(&self.coarse, Shape::Circle, true)));
        let rows = self
            .fields
            .iter()
            .zip(&self.rows)
            .take(MAX_ROWS)
            .map(|(field, (centre, entries))| self.row(&field.0, *centre, entries));
        // Turns that cover the same unknowns would hide each other.
        let mut shown: Vec<Vec<Vec<Vec<Place>>>> = Vec::new();
        for turn in &self.turns {
            let covers = |other: &Vec<Vec<Place>>| {
                let (own, others) = (turn.concat(), other.concat());
                2 * own.iter().filter(|place| others.contains(place)).count() > own.len()
            };
            match shown.last_mut() {
                Some(panel) if panel.len() < MAX_TURNS && !panel.iter().any(covers) => panel.push(turn.clone()),
                _ => shown.push(vec![turn.clone()]),
            }
        }
        let smoothers = shown.iter().take(MAX_SMOOTHER_PANELS).scan(1, |first, turns| {
            *first += turns.len();
            Some(self.smoother(*first - turns.len(), turns))
        });
        [grid].into_iter().chain(rows).chain(smoothers).map(Panel::Diagram).collect()
    }
}
