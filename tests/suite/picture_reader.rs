//! Reads figures back from their files, with nothing of the code that wrote them.

use std::collections::HashMap;

pub type Point = (f64, f64);

/// The pieces of `text` between each `opening` and the next `closing`.
pub fn between<'a>(text: &'a str, opening: &'a str, closing: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(opening).skip(1).filter_map(move |rest| Some(rest.split_once(closing)?.0))
}

fn numbers(text: &str) -> Vec<f64> {
    let spaced = text.replace('-', " -");
    spaced.split(|c: char| !c.is_ascii_digit() && !".-".contains(c)).filter_map(|word| word.parse().ok()).collect()
}

fn attribute(tag: &str, name: &str) -> Vec<f64> {
    between(tag, &format!(" {name}=\""), "\"").next().map(numbers).unwrap_or_default()
}

/// One line of text. Lengths are in points on the page.
pub struct Label {
    pub text: String,
    pub size: f64,
    /// The corners of the box about its ink, in turn.
    pub corners: [Point; 4],
}

impl Label {
    pub fn centre(&self) -> Point {
        let [a, _, c, _] = self.corners;
        (0.5 * (a.0 + c.0), 0.5 * (a.1 + c.1))
    }

    /// Whether a convex polygon or a segment meets the box: no side of either parts them.
    pub fn meets(&self, other: &[Point]) -> bool {
        let sides = self.corners.windows(2).chain(other.windows(2));
        sides.map(|side| (side[1].1 - side[0].1, side[0].0 - side[1].0)).all(|normal| {
            let span = |points: &[Point]| {
                let along = points.iter().map(|point| point.0 * normal.0 + point.1 * normal.1);
                along.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)))
            };
            let (own, others) = (span(&self.corners), span(other));
            own.0 <= others.1 && others.0 <= own.1
        })
    }
}

pub struct Svg {
    pub size: Point,
    pub labels: Vec<Label>,
    /// Each stroked line, with its colour.
    pub lines: Vec<(String, Vec<Point>)>,
    pub fills: Vec<String>,
}

impl Svg {
    pub fn read(text: &str) -> Self {
        let size = (attribute(text, "width")[0], attribute(text, "height")[0]);
        let unit = size.0 / attribute(text, "viewBox")[2];
        let outlines: HashMap<&str, Vec<f64>> = between(text, "<path id=\"", "/>")
            .map(|tag| (tag.split('"').next().unwrap(), attribute(tag, "d")))
            .collect();
        let label = |group: &str| {
            let (mut low, mut high) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
            for glyph in between(group, "<use", "/>") {
                let place = match (&attribute(glyph, "x")[..], &attribute(glyph, "transform")[..]) {
                    (&[x], _) => [x, 0.0, 1.0],
                    (_, moved) => moved.try_into().unwrap(),
                };
                for point in outlines[between(glyph, "\"#", "\"").next().unwrap()].chunks(2) {
                    let (x, y) = (place[0] + place[2] * point[0], place[1] + place[2] * point[1]);
                    (low, high) = ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)));
                }
            }
            let matrix = between(group, "matrix(", ")").next().unwrap().split(' ').map(|entry| entry.parse().unwrap());
            let [a, b, c, d, e, f]: [f64; 6] = Vec::from_iter(matrix).try_into().unwrap();
            let corners = [low, (high.0, low.1), high, (low.0, high.1)];
            Label {
                text: between(group, "<title>", "<").next().unwrap().replace(['\u{a0}', '\u{2009}'], " "),
                // The outlines of DejaVu have 2048 units to the font size.
                size: 2048.0 * a.hypot(b) * unit,
                corners: corners.map(|(x, y)| (unit * (a * x + c * y + e), unit * (b * x + d * y + f))),
            }
        };
        let mut lines = Vec::new();
        for tag in between(text, "<path fill=\"none\"", "/>") {
            let colour = between(tag, "stroke=\"", "\"").next().unwrap();
            for steps in between(tag, " d=\"", "\"").next().unwrap().split('M').skip(1).map(numbers) {
                let (mut points, mut at) = (Vec::new(), (0.0, 0.0));
                for step in steps.chunks(2) {
                    at = (at.0 + unit * step[0], at.1 + unit * step[1]);
                    points.push(at);
                }
                lines.push((colour.to_owned(), points));
            }
        }
        let fills = between(text, "<path fill=\"#", "\"").map(String::from).collect();
        Self { size, labels: between(text, "<g role", "</g>").map(label).collect(), lines, fills }
    }

    pub fn texts(&self) -> Vec<&str> {
        self.labels.iter().map(|label| label.text.as_str()).collect()
    }

    /// The top left and the bottom right corner of each plot: the black rectangles with ticks at their left.
    pub fn frames(&self) -> Vec<(Point, Point)> {
        let black = || self.lines.iter().filter(|line| line.0 == "#000000").map(|line| &line.1);
        let is_axis = |axis: &[Point], top: Point, bottom: Point| {
            let is_near = |a: Point, b: Point| (a.0 - b.0).hypot(a.1 - b.1) < 0.2;
            axis.len() == 2 && is_near(axis[0], top) && is_near(axis[1], bottom)
        };
        let frames = black().filter(|ring| ring.len() == 5 && black().any(|axis| is_axis(axis, ring[0], ring[3])));
        frames.map(|ring| (ring[0], ring[2])).collect()
    }
}

pub struct Pdf {
    /// The file, as far as it is text.
    pub objects: String,
    /// Those that are text, unpacked.
    pub streams: String,
}

impl Pdf {
    pub fn read(bytes: &[u8]) -> Self {
        let starts = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"\nstream\n"));
        let unpacked = starts.map(|at| miniz_oxide::inflate::decompress_to_vec_zlib(&bytes[at + 8..]).unwrap());
        let streams = unpacked.filter_map(|stream| String::from_utf8(stream).ok()).collect();
        Self { objects: String::from_utf8_lossy(bytes).into_owned(), streams }
    }

    pub fn size(&self) -> Point {
        let corners = numbers(between(&self.objects, "/MediaBox [", "]").next().unwrap());
        (corners[2], corners[3])
    }

    /// The sizes that text is set in, rising.
    pub fn font_sizes(&self) -> Vec<f64> {
        let settings = self.streams.lines().filter_map(|line| line.strip_suffix(" Tf"));
        let mut sizes: Vec<f64> = settings.map(|line| numbers(line)[1]).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        sizes
    }

    /// The characters that its fonts map their glyphs to.
    pub fn characters(&self) -> String {
        let pairs = between(&self.streams, "beginbfchar", "endbfchar").flat_map(|table| between(table, "> <", ">"));
        pairs.map(|code| char::from_u32(u32::from_str_radix(code, 16).unwrap()).unwrap()).collect()
    }
}

/// The width and the height in pixels, and the pixels to the metre.
pub fn png_size(bytes: &[u8]) -> [u32; 3] {
    let density = bytes.windows(4).position(|name| name == b"pHYs").unwrap() + 4;
    [16, 20, density].map(|at| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()))
}
