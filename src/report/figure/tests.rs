//! Whole figures, checked by their pixels and their text.

use std::io::Cursor;

use proptest::prelude::*;

use super::*;

const VIRIDIS_LOW: [u8; 3] = [68, 1, 84];
const VIRIDIS_HIGH: [u8; 3] = [253, 231, 37];
const FIRST_SERIES: [u8; 3] = [0, 114, 178];

fn map(value: impl Fn(usize, usize) -> f64) -> Map {
    let values = (0..81).map(|index| value(index % 9, index / 9)).collect();
    Map { nx: 9, ny: 9, x_range: (0.0, 1.0), y_range: (0.0, 1.0), values, ..Map::default() }
}

fn figure(panel: Panel) -> Figure {
    Figure { size: Some(Size::Pixels(600.0, Some(500.0))), panels: vec![panel], ..Figure::default() }
}

/// The rows of the PNG.
fn pixels(figure: &Figure) -> Vec<Vec<[u8; 3]>> {
    let mut reader = png::Decoder::new(Cursor::new(figure.to_png("{}").unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let line_size = reader.next_frame(&mut bytes).unwrap().line_size;
    bytes.chunks(line_size).map(|row| row.as_chunks().0.to_vec()).collect()
}

fn count(figure: &Figure, colour: [u8; 3]) -> usize {
    pixels(figure).concat().into_iter().filter(|&pixel| pixel == colour).count()
}

#[test]
fn values_land_where_they_belong_and_nan_stays_white() {
    let quadrants = map(|i, j| if j > 4 && i < 4 { f64::NAN } else { f64::from(j > 4) });
    let rows = pixels(&figure(Panel::Map(quadrants.clone())));
    assert_eq!([rows[100][380], rows[380][380], rows[100][150]], [VIRIDIS_HIGH, VIRIDIS_LOW, [255; 3]]);
    let flipped = pixels(&figure(Panel::Map(Map { y_range: (1.0, 0.0), ..quadrants })));
    assert_eq!(flipped[380][380], VIRIDIS_HIGH);
}

#[test]
fn a_shared_scale_gives_the_top_colour_to_the_top_map_only() {
    let panels = [1.0, 10.0].map(|top| Panel::Map(map(|i, _| if i > 2 { top } else { 0.0 }))).to_vec();
    let separate = Figure { panels, ..Figure::default() };
    let shared = Figure { shared_scale: Sharing::All, ..separate.clone() };
    assert!((count(&shared, VIRIDIS_HIGH) as f64 / count(&separate, VIRIDIS_HIGH) as f64 - 0.5).abs() < 0.02);
}

#[test]
fn a_curve_outside_the_range_is_not_drawn_on_its_edge() {
    let series = vec![Series { points: vec![(0.0, 1.3), (1.0, 1.3)], ..Series::default() }];
    let plot =
        |top| figure(Panel::Curves(Curves { series: series.clone(), y_range: Some((0.0, top)), ..Curves::default() }));
    assert_eq!(count(&plot(1.0), FIRST_SERIES), 0);
    assert!(count(&plot(2.0), FIRST_SERIES) > 400);
}

#[test]
fn long_text_stays_on_the_page() {
    let text = "a very long label ρ^{mg} ".repeat(30);
    let axis = Axis { label: text.clone(), scale: Scale::Linear };
    let series = vec![Series { label: text.clone(), points: vec![(0.0, 0.0), (1e-9, 1e9)], ..Series::default() }; 9];
    let curves = Curves { title: text.clone(), x: axis.clone(), y: axis, series, ..Curves::default() };
    let rows = pixels(&Figure { title: Some(text), size: None, ..figure(Panel::Curves(curves)) });
    let sides = rows.iter().flat_map(|row| [&row[0], &row[row.len() - 1]]);
    assert!(sides.chain(&rows[0]).chain(&rows[rows.len() - 1]).all(|&pixel| pixel == [255; 3]));
}

#[test]
fn files_are_repeatable_and_carry_provenance_and_titles_as_text() {
    let figure = Figure { title: Some("<a>&\u{0}".into()), ..figure(Panel::Map(map(|i, j| (i * j) as f64))) };
    let svg = String::from_utf8(figure.to_svg(r#"{"a":"<"}"#).unwrap()).unwrap();
    assert!(svg.contains(">&lt;a&gt;&amp;</title>") && svg.contains(r#"<metadata>{"a":"\u003c"}</metadata>"#));
    let png = figure.to_png(r#"{"a":1}"#).unwrap();
    assert_eq!(png, figure.to_png(r#"{"a":1}"#).unwrap());
    let reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
    assert_eq!(reader.info().uncompressed_latin1_text[0].text, r#"{"a":1}"#);
}

#[test]
fn an_svg_needs_no_font() {
    let svg = String::from_utf8(
        Figure { title: Some("θ_{1} x".into()), ..figure(Panel::Map(map(|_, _| 1.0))) }.to_svg("{}").unwrap(),
    )
    .unwrap();
    assert!(!svg.contains("<text") && !svg.contains("font"));
    let title = svg.lines().find(|line| line.contains("<title>θ₁ x</title>")).unwrap();
    assert_eq!(title.matches("<use").count(), 3);
    for reference in svg.split("href=\"#").skip(1) {
        assert!(svg.contains(&format!("<path id=\"{}\" d=\"M", reference.split('"').next().unwrap())));
    }
}

/// The width and the height of what has this colour in the first `columns`, and its share of that box.
fn spread(figure: &Figure, columns: usize, colour: [u8; 3]) -> (f64, f64, f64) {
    let mut points = Vec::new();
    for (y, row) in pixels(figure).into_iter().enumerate() {
        points.extend((0..columns).filter(|&x| row[x] == colour).map(|x| (x as f64, y as f64)));
    }
    let around = geometry::Rect::around(&points).unwrap().grown(0.5);
    (around.width(), around.height(), points.len() as f64 / (around.width() * around.height()))
}

fn hexagon(radius: f64) -> Vec<(f64, f64)> {
    (0..6)
        .map(|k| (f64::from(k) * std::f64::consts::FRAC_PI_3).sin_cos())
        .map(|(sin, cos)| (radius * cos, radius * sin))
        .collect()
}

#[test]
fn a_region_is_all_that_shows_and_keeps_its_shape_either_way_round() {
    // The first map of two that share a scale has no bar. It is 0 in the hexagon, and 100 in the far corners.
    let values = map(|i, j| if i % 8 == 0 && j % 8 == 0 { 100.0 } else { 0.0 });
    for region in [hexagon(1.0), hexagon(1.0).into_iter().rev().collect()] {
        let zone = Map {
            x_range: (-1.5, 1.5),
            y_range: (-1.2, 1.2),
            equal_aspect: true,
            region: Some(region),
            ..values.clone()
        };
        assert!(zone.shown_values().all(|value| value == 0.0) && zone.shown_values().count() == 3 + 5 + 5 + 5 + 3);
        let panels = vec![Panel::Map(zone), Panel::Map(map(|_, _| 1.0))];
        let both = Figure { panels, shared_scale: Sharing::All, ..Figure::default() };
        let left = pixels(&both)[0].len() / 2;
        let (width, height, share) = spread(&both, left, VIRIDIS_LOW);
        assert!(
            (height / width - 0.75_f64.sqrt()).abs() < 0.01 && (share - 0.75).abs() < 0.01,
            "{width} {height} {share}"
        );
    }
}

#[test]
fn an_outline_is_drawn_as_the_bold_box_is() {
    let boxed = Map { bold_box: Some(Window { x: (0.2, 0.6), y: (0.1, 2.0) }), ..map(|_, _| 1.0) };
    let outlined = Map { outlines: vec![vec![(0.2, 0.1), (0.6, 0.1), (0.6, 2.0), (0.2, 2.0)]], ..map(|_, _| 1.0) };
    let [boxed, outlined, bare] = [boxed, outlined, map(|_, _| 1.0)].map(|map| pixels(&figure(Panel::Map(map))));
    assert!(outlined == boxed && outlined != bare);
}

fn diagram(marks: Marks) -> Diagram {
    Diagram { layers: vec![Layer { label: String::new(), ink: Ink::Colour(0), marks }], ..Diagram::default() }
}

#[test]
fn a_diagram_has_one_scale_and_shades_overlaps_twice() {
    let square = |x: f64| vec![(x, 0.0), (x + 2.0, 0.0), (x + 2.0, 2.0), (x, 2.0)];
    let squares = figure(Panel::Diagram(diagram(Marks::Polygons(vec![square(0.0), square(1.0)]))));
    let rows = pixels(&squares);
    let (once, twice) = (rows[250][150], rows[250][300]);
    assert!(twice[0] < once[0] && once[0] < 255 && once == rows[250][450]);
    let (width, height, _) = spread(&squares, 600, twice);
    assert!((height / width - 2.0).abs() < 0.03, "{width} {height}");
    assert_eq!(String::from_utf8(squares.to_svg("{}").unwrap()).unwrap().matches("fill-opacity").count(), 2);
}

#[test]
fn markers_differ_and_a_ring_hides_nothing() {
    let marks = |shape, is_ring| Marks::Points { points: vec![(0.0, 0.0)], shape, is_ring };
    let shapes = [Shape::Circle, Shape::Square, Shape::Diamond, Shape::Up, Shape::Down, Shape::Right, Shape::Left];
    let pictures = shapes.map(|shape| pixels(&figure(Panel::Diagram(diagram(marks(shape, false))))));
    assert_eq!(std::collections::HashSet::from(pictures).len(), shapes.len());
    let mut ringed = diagram(marks(Shape::Square, false));
    let bare = count(&figure(Panel::Diagram(ringed.clone())), FIRST_SERIES);
    ringed.layers.push(Layer { label: String::new(), ink: Ink::Black, marks: marks(Shape::Circle, true) });
    assert!(bare > 20 && count(&figure(Panel::Diagram(ringed)), FIRST_SERIES) == bare);
}

#[test]
fn letters_that_the_font_lacks_are_named_wherever_they_stand() {
    let series = vec![Series { label: "a_{中}".into(), ..Series::default() }];
    let curves = Curves {
        title: "È θ √ 中".into(),
        y: Axis { label: "한".into(), ..Axis::default() },
        series,
        ..Curves::default()
    };
    let lacking = Figure { title: Some("あ\n".into()), ..figure(Panel::Curves(curves)) }.doubts().unwrap();
    assert!(lacking.len() == 1 && lacking[0].ends_with("boxes: あ中한"));
    let starred = Map { extremum: Some(Extremum::default()), ..map(|i, _| -1e-9 * i as f64) };
    assert!(figure(Panel::Map(starred)).doubts().unwrap().is_empty());
}

#[test]
fn gaps_are_cells_of_their_own_and_the_key_names_those_that_occur() {
    let [unbounded, failed] = [[253, 219, 199], [235, 235, 235]];
    let with_gaps = |second: f64| {
        let values = map(|i, j| {
            if j < 2 {
                f64::INFINITY
            } else if j > 5 && i < 4 {
                second
            } else {
                i as f64
            }
        });
        figure(Panel::Map(Map { marks_gaps: true, isoline: Some(1.0), ..values }))
    };
    // The width and the height of the first block of rows with a colour, which lies above the key.
    let rows = pixels(&with_gaps(f64::NAN));
    let [(wide, low), (narrow, high)] = [unbounded, failed].map(|colour| {
        let block = rows.iter().skip_while(|row| !row.contains(&colour)).take_while(|row| row.contains(&colour));
        let columns = block.clone().flat_map(|row| (0..row.len()).filter(|&x| row[x] == colour));
        ((columns.clone().max().unwrap() - columns.min().unwrap()) as f64, block.count() as f64)
    });
    // Samples on the edge have half a cell: 8 × 1.5 cells against 3.5 × 2.5.
    assert!((narrow / wide - 3.5 / 8.0).abs() < 0.02 && (low / high - 1.5 / 2.5).abs() < 0.03);
    let svg = |second| String::from_utf8(with_gaps(second).to_svg("{}").unwrap()).unwrap();
    assert!(svg(f64::NAN).contains(">failed<") && svg(0.0).contains(">unbounded<") && !svg(0.0).contains(">failed<"));
}

#[test]
fn bad_requests_are_refused() {
    let good = map(|_, _| 1.0);
    let log = Axis { scale: Scale::Log, ..Axis::default() };
    for bad in [
        Figure::default(),
        Figure { size: Some(Size::Pixels(199.0, Some(500.0))), ..figure(Panel::Map(good.clone())) },
        figure(Panel::Map(Map { nx: usize::MAX, ..good.clone() })),
        figure(Panel::Map(Map { region: Some(hexagon(1.0)), ..good.clone() })),
        figure(Panel::Map(Map { x_range: (0.0, 100.0), equal_aspect: true, ..good.clone() })),
        figure(Panel::Diagram(diagram(Marks::Polygons(vec![hexagon(f64::NAN)])))),
        figure(Panel::Map(Map { x: log, ..good })),
        figure(Panel::Curves(Curves { y_range: Some((0.0, f64::INFINITY)), ..Curves::default() })),
    ] {
        assert_eq!(bad.to_png("").unwrap_err().exit_status(), 2);
    }
}

fn awkward_number() -> impl Strategy<Value = f64> {
    let edges =
        vec![0.0, 1.0, 1.0 + 1e-11, 1.0 + 1e-9, 5e-324, 1e-300, 1e300, -1e300, f64::MAX, f64::INFINITY, f64::NAN];
    prop_oneof![prop::sample::select(edges), -2.0..2.0, prop::num::f64::ANY]
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_numbers_make_drawing_panic(
        pool in prop::collection::vec(awkward_number(), 1..8),
        scale in prop::sample::select(vec![Scale::Linear, Scale::Integer, Scale::Pi, Scale::Log]),
        [log, has_range, equal_aspect, marks_gaps] in any::<[bool; 4]>(),
        contours in prop::sample::select(vec![Contours::Filled, Contours::Lines, Contours::Both]),
        size in prop::sample::select(vec![Size::Pixels(200.0, Some(200.0)), Size::Points(130.0, Some(90.0))]),
    ) {
        let pair = |k: usize| (pool[k % pool.len()], pool[(k + 1) % pool.len()]);
        let (axis, range) = (Axis { scale, ..Axis::default() }, has_range.then(|| pair(0)));
        let map = Map {
            x: axis.clone(),
            x_range: range.unwrap_or((1.0, 2.0)),
            colour: ColourBar { log, range, ..ColourBar::default() },
            dashed_box: Some(Window { x: pair(1), y: pair(2) }),
            extremum: Some(Extremum { at: pair(3), value: pair(4).0, ..Extremum::default() }),
            isoline: Some(pair(2).0),
            marks_gaps,
            levels_crests: true,
            equal_aspect,
            outlines: vec![(0..4).map(pair).collect()],
            ..map(|i, j| pair(i * j).0)
        };
        let curves = Curves {
            x: axis.clone(),
            y: axis,
            y_range: range,
            series: vec![Series { points: (0..8).map(pair).collect(), style: Style::Dashed, label: "a".into() }],
            shaded_x: Some(pair(2)),
            circle: log.then(|| Circle { label: "a".into(), radius: pair(3).0 }),
            equal_aspect,
            ..Curves::default()
        };
        let mut diagram = diagram(Marks::Lines(vec![(0..3).map(pair).collect()]));
        diagram.notes.push(Note { text: "a".into(), at: pair(3) });
        for panel in [Panel::Map(map), Panel::Curves(curves), Panel::Diagram(diagram)] {
            let drawn = Figure { size: Some(size), contours, ..figure(panel) }.to_png("");
            prop_assert!(drawn.is_ok() || drawn.is_err_and(|error| error.exit_status() == 2));
        }
    }
}
