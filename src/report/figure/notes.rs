//! Sets notes beside their points, where they cover least.

use std::f64::consts::TAU;

use plotters::style::Color;

use super::canvas::{Canvas, Drawn, PAPER};
use super::font::Font;
use super::geometry::{Point, Polyline, Rect, distance};

/// The opacity of the paper behind a note, which fades the lines that cross it.
const BACKING: f64 = 0.75;
const DIRECTIONS: u32 = 12;
/// From a marker to its note: close by, or further out between the lines that meet there.
const GAPS: [f64; 2] = [1.0, 5.0];
/// What a place costs, in square points of covered marker: for each point of covered line, for each point of gap, and
/// for facing the middle of all notes rather than away from it.
const LINE_COST: f64 = 3.0;
const GAP_COST: f64 = 1.0;
const INWARD_COST: f64 = 1.0;

/// What notes should leave in view, on the page.
#[derive(Default)]
pub struct Obstacles {
    /// Centres and radii.
    pub markers: Vec<(Point, f64)>,
    pub lines: Vec<Polyline>,
}

impl Obstacles {
    /// The notes stay within `room`.
    pub fn draw_notes(&self, canvas: &Canvas, notes: &[(&str, Point)], font: Font, room: Rect) -> Drawn {
        let middle = Rect::around(&Vec::from_iter(notes.iter().map(|note| note.1))).unwrap_or_default().centre();
        let mut taken = Vec::new();
        for &(text, at) in notes {
            let (place, _) = self.best_place(at, size_of_note(text, font), middle, &taken, room);
            draw_note(canvas, text, place, font)?;
            taken.push(place);
        }
        Ok(())
    }

    /// One note, beside whichever of the points has the best place for it.
    pub fn draw_note_at_one_of(&self, canvas: &Canvas, text: &str, points: &[Point], font: Font, room: Rect) -> Drawn {
        let places = points.iter().map(|&at| self.best_place(at, size_of_note(text, font), room.centre(), &[], room));
        draw_note(canvas, text, places.min_by_key(|place| place.1).unwrap_or_default().0, font)
    }

    /// The place, with how much of it lies off the page and what else it costs.
    fn best_place(
        &self,
        at: Point,
        (width, height): Point,
        middle: Point,
        taken: &[Rect],
        page: Rect,
    ) -> (Rect, [i64; 2]) {
        let (own, others): (Vec<_>, Vec<_>) = self.markers.iter().partition(|marker| distance(marker.0, at) < 0.5);
        let radius = own.iter().map(|marker: &&(Point, f64)| marker.1).fold(0.0, f64::max);
        let candidate = |step: u32, gap: f64| {
            let (sin, cos) = (TAU * f64::from(step) / f64::from(DIRECTIONS)).sin_cos();
            // The side or the corner that faces the point touches the circle about it.
            let reach =
                |along: f64, length: f64| (radius + gap) * along + 0.5 * length * (4.0 * along).clamp(-1.0, 1.0);
            let (x, y) = (at.0 + reach(sin, width), at.1 - reach(cos, height));
            let place = Rect::new((x - 0.5 * width, y - 0.5 * height), (width, height));

            let markers = others.iter().map(|&&(centre, radius)| Rect::new(centre, (0.0, 0.0)).grown(radius));
            let covered: f64 = markers.chain(taken.iter().copied()).map(|other| place.overlap(other)).sum();
            let segments = self.lines.iter().flat_map(|line| line.windows(2));
            let crossed = segments.filter_map(|pair| place.clip_segment(pair[0], pair[1])).map(|(a, b)| distance(a, b));
            let outward = (sin * (at.0 - middle.0) - cos * (at.1 - middle.1)) / distance(at, middle).max(1.0);
            let cost = covered + LINE_COST * crossed.sum::<f64>() + GAP_COST * gap - INWARD_COST * outward;
            // Rounding lets the first of equally good places win, which is the one above.
            (place, [width * height - place.overlap(page), cost].map(|cost| (100.0 * cost).round() as i64))
        };
        let candidates = GAPS.into_iter().flat_map(|gap| (0..DIRECTIONS).map(move |step| (step, gap)));
        candidates.map(|(step, gap)| candidate(step, gap)).min_by_key(|candidate| candidate.1).unwrap_or_default()
    }
}

fn size_of_note(text: &str, font: Font) -> Point {
    (font.width(text) + 1.0, font.size)
}

fn draw_note(canvas: &Canvas, text: &str, place: Rect, font: Font) -> Drawn {
    canvas.fill(&[place.outline()], PAPER.mix(BACKING))?;
    canvas.label(text, place.centre(), font)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_keeps_off_markers_lines_other_notes_and_the_edge() {
        let (page, at) = (Rect::new((0.0, 0.0), (100.0, 100.0)), (50.0, 50.0));
        let place =
            |obstacles: &Obstacles, at, taken: &[Rect]| obstacles.best_place(at, (12.0, 7.0), at, taken, page).0;
        let mut obstacles = Obstacles { markers: vec![(at, 5.0)], ..Obstacles::default() };
        let above = place(&obstacles, at, &[]);
        assert_eq!((above.centre().0, above.bottom), (50.0, 44.0));
        assert_eq!(place(&obstacles, at, &[above]).overlap(above), 0.0);

        obstacles.lines.push(vec![(50.0, 0.0), (50.0, 100.0)]);
        obstacles.markers.push(((62.0, 50.0), 11.0));
        assert!(place(&obstacles, at, &[]).right < 50.0);
        assert!(place(&obstacles, (99.0, 1.0), &[]).outline().into_iter().all(|corner| page.contains(corner)));
    }
}
