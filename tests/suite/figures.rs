//! Figures and tables for a paper, read back from their files.

use std::f64::consts::PI;
use std::fs::{read, read_to_string, write};

use lfakit::command::Map;
use lfakit::{Contours, FigureStyle, Font, Study};
use serde_json::{Value, json};
use tempfile::tempdir;

use crate::common::*;
use crate::picture_reader::*;

const MM: f64 = 72.0 / 25.4;

/// One figure of each kind.
const KINDS: [&str; 8] = [
    "map poisson-2d --of smoother --resolution 32 --each smoother=jacobi,gauss-seidel --contours both",
    "map poisson-1d --resolution 32",
    "sweep anisotropic --vary eps=1e-4..1 --log --points 3 --resolution 8 --curves smoother=red-black,zebra",
    "eigenvalues poisson-2d --of smoother --resolution 8",
    "tune poisson-1d --vary omega=0.2..1 --objective smoothing",
    "validate poisson-1d --cells 16",
    "solve poisson-2d --level 3",
    "show poisson-2d",
];

/// The figure of a command line, and of further arguments that may hold spaces.
#[track_caller]
fn drawn(line: &str, more: &[&str]) -> Svg {
    let folder = tempdir().unwrap();
    let words: Vec<&str> = line.split_whitespace().chain(more.iter().copied()).chain(["-o", "a.svg"]).collect();
    let ran = lfa_with(folder.path(), &words);
    assert_eq!(ran.status, 0, "{line}: {}", ran.stderr);
    Svg::read(&read_to_string(folder.path().join("a.svg")).unwrap())
}

#[track_caller]
fn assert_nothing_collides(svg: &Svg, what: &str) {
    for (index, label) in svg.labels.iter().enumerate() {
        let is_on_page = |&(x, y): &Point| (0.0..svg.size.0).contains(&x) && (0.0..svg.size.1).contains(&y);
        assert!(label.corners.iter().all(is_on_page), "{what}: `{}` leaves the page", label.text);
        for other in &svg.labels[..index] {
            assert!(!label.meets(&other.corners), "{what}: `{}` meets `{}`", label.text, other.text);
        }
        // The pale lines of a grid pass behind legends and notes.
        let lines = svg.lines.iter().filter(|line| !["#e2e2e2", "#aaaaaa"].contains(&line.0.as_str()));
        let mut segments = lines.flat_map(|line| line.1.windows(2));
        assert!(!segments.any(|segment| label.meets(segment)), "{what}: a line crosses `{}`", label.text);
    }
}

#[test]
fn every_kind_of_figure_has_the_size_and_the_font_size_asked_for_in_every_format() {
    let folder = tempdir().unwrap();
    let bytes = |name: &str| read(folder.path().join(name)).unwrap();
    for kind in KINDS {
        let look = "--size 120x90mm --dpi 100 --font serif --font-size 9 --letters -o a.pdf a.svg a.png";
        let ran = lfa(folder.path(), &format!("{kind} {look}"));
        assert!(ran.status == 0 && !ran.stderr.contains("warning"), "{kind}: {}", ran.stderr);
        let (pdf, svg) = (Pdf::read(&bytes("a.pdf")), Svg::read(&String::from_utf8(bytes("a.svg")).unwrap()));
        for (width, height) in [pdf.size(), svg.size] {
            assert_close(width, 120.0 * MM, 0.01, kind);
            assert_close(height, 90.0 * MM, 0.01, kind);
        }
        assert_eq!(png_size(&bytes("a.png")), [472, 354, 3937], "{kind}");
        // Scripts have 72% of the size.
        assert!([&[9.0][..], &[6.48, 9.0]].contains(&&pdf.font_sizes()[..]), "{kind}: {:?}", pdf.font_sizes());
        svg.labels.iter().for_each(|label| assert_close(label.size, 9.0, 0.01, &label.text));
        assert!(svg.texts().iter().any(|text| text.starts_with("(a)")), "{kind}");
        assert_nothing_collides(&svg, kind);
    }
}

#[test]
fn a_size_may_be_given_in_any_unit_or_as_a_width_alone() {
    let line = "map poisson-1d --resolution 8 --size";
    for (size, width) in [("85mm", 85.0 * MM), ("8.5cm", 85.0 * MM), ("3.4in", 244.8), ("600 --dpi 144", 300.0)] {
        assert_close(drawn(&format!("{line} {size}"), &[]).size.0, width, 0.01, size);
    }
    assert_eq!(drawn(&format!("{line} 3inx200PT"), &[]).size, (216.0, 200.0));
    // Text for a poster.
    let poster = drawn(&format!("{line} 60cm --font-size 40"), &[]);
    poster.labels.iter().for_each(|label| assert_close(label.size, 40.0, 0.01, &label.text));
}

#[test]
fn a_pdf_has_its_text_in_embedded_subsets_and_records_its_inputs() {
    let folder = tempdir().unwrap();
    let style = FigureStyle::default().font(Font::Serif).contours(Contours::Lines).x_label(r"$\xi_1$ (µ)");
    let results = Study::new(Map::default().resolution(16)).figure(style).run(&builtin("poisson-2d")).unwrap();
    results.save(folder.path().join("a.pdf")).unwrap();
    let bytes = read(folder.path().join("a.pdf")).unwrap();
    let pdf = Pdf::read(&bytes);
    assert!("two-grid ξθπ−µ☆".chars().all(|letter| pdf.characters().contains(letter)), "{}", pdf.characters());
    let names: Vec<&str> = between(&pdf.objects, "/FontName /", "\n").map(|name| &name[6..]).collect();
    assert_eq!(names, ["+DejaVuSans", "+DejaVuSerifCondensed", "+DejaVuSerifCondensed-Italic"]);
    // Each of the whole fonts has more than 300 kB.
    assert!(pdf.objects.matches("/FontFile2").count() == 3 && bytes.len() < 30_000 && !pdf.objects.contains("/Image"));

    let recorded = between(&pdf.objects, "/Provenance (", ")\n").next().unwrap().replace(r"\\", r"\");
    assert_eq!(serde_json::from_str::<Value>(&recorded).unwrap(), results.json().unwrap()["inputs"]);
}

#[test]
fn contour_lines_and_their_labels_lie_where_the_closed_form_has_those_values() {
    let svg = drawn(
        "map poisson-2d h=1 --of A --window -1.5..1.5 --contours lines --contour-levels 2.5,1/2,1,2",
        &["--bare"],
    );
    let [((left, top), (right, bottom))] = svg.frames()[..] else { panic!("one plot is expected") };
    let symbol = |(x, y): Point| {
        let theta = [(x - left) / (right - left), (bottom - y) / (bottom - top)].map(|share| 3.0 * share - 1.5);
        4.0 - 2.0 * theta[0].cos() - 2.0 * theta[1].cos()
    };
    let is_inside = |&(x, y): &Point| left + 1.0 < x && x < right - 1.0 && top + 1.0 < y && y < bottom - 1.0;
    let mut values = Vec::new();
    for label in svg.labels.iter().filter(|label| is_inside(&label.centre())) {
        values.push(label.text.parse::<f64>().unwrap());
        assert_close(symbol(label.centre()), label.text.parse().unwrap(), 0.03, "a label");
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    assert_eq!(values, [0.5, 1.0, 2.0, 2.5]);
    let points: Vec<Point> = svg.lines.iter().flat_map(|line| line.1.clone()).filter(is_inside).collect();
    assert!(points.len() > 100);
    assert!(points.into_iter().all(|point| values.iter().any(|value| (symbol(point) - value).abs() < 0.005)));
    // It reads in black and white.
    assert!(svg.lines.iter().all(|line| line.0 == "#000000") && svg.fills.is_empty());
}

#[test]
fn given_levels_part_the_colours() {
    let mut fills = drawn("map poisson-2d h=1 --of A --resolution 16 --contour-levels 1,4 --bare", &[]).fills;
    fills.sort();
    fills.dedup();
    assert_eq!(fills.len(), 3);
}

#[test]
fn the_paper_s_six_maps_fit_a_column_and_a_page_with_labelled_lines() {
    let maps =
        "map safe h=1/32 beta1=1/2 beta2=sqrt(3)/2 --each of=downwind,hybrid --each eps=1,1e-2,1e-4 --resolution 48";
    for look in ["85mm --contours lines", "85mm --contours both --columns 3", "170mm --contours both"] {
        let svg = drawn(&format!("{maps} --font serif --font-size 8 --bare --letters --size {look}"), &[]);
        assert_nothing_collides(&svg, look);
        assert_eq!(svg.frames().len(), 6);
        for (low, high) in svg.frames().into_iter().filter(|_| !look.contains("columns")) {
            let is_inside = |(x, y): Point| (low.0..high.0).contains(&x) && (low.1..high.1).contains(&y);
            assert!(svg.labels.iter().any(|label| is_inside(label.centre())), "{look}: a map has no label");
        }
    }
}

#[test]
fn a_bare_figure_has_only_its_axes_and_letters_and_labels_take_tex() {
    let line = "map poisson-2d --resolution 8 --each pre=1,2 --share all --letters --bare";
    let svg = drawn(line, &["--x-label", r"$\theta_x \le \frac{\pi}{2}$", "--y-label", r"$\hat\varepsilon=10^{-4}$"]);
    let is_number = |text: &&str| text.chars().all(|c| "0123456789.−π/".contains(c));
    let mut words: Vec<&str> = svg.texts().into_iter().filter(|text| !is_number(text)).collect();
    words.sort();
    words.dedup();
    assert_eq!(words, ["(a)", "(b)", "ε\u{302} = 10⁻⁴", "θ_x ≤ π/2", "ρ(θ)"]);
    // A star has ten corners.
    assert!(svg.lines.iter().all(|line| line.1.len() != 11));
    assert!(drawn("map poisson-2d --resolution 8", &[]).lines.iter().any(|line| line.1.len() == 11));
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause_and_leaves_no_file() {
    let folder = tempdir().unwrap();
    for (options, cause) in [
        ("--size 85furlongs", "size: `85furlongs` is not"),
        ("--size 85mmx70", "size: `85mmx70` is not"),
        ("--size -85mm", "size: takes 10 to 5000 mm"),
        ("--size nanmm", "size: takes 10 to 5000 mm"),
        ("--size 20x20mm --font-size 12", "20 × 20 mm leaves no room"),
        ("--size 1000mm --dpi 600", "the limit is 8000"),
        ("--dpi 0", "dpi: takes 30 to 2400"),
        ("--font comic", "serif"),
        ("--font-size 0", "font-size: takes 3 to 72"),
        ("--font-size 500", "font-size: takes 3 to 72"),
        ("--contours dotted", "lines"),
        ("--contour-levels 0.01,high", "contour-levels"),
        ("--contour-levels 0.01,1/100", "0.01 is given twice"),
        ("--contour-levels 5", "no map crosses 5"),
        ("--contour-levels 0,0.01 --log", "no level 0"),
        (r"--x-label $\thetta$", r"`\thetta` is not known"),
        (r"--y-label $x^{2$", "y-label: in `$x^{2$`, a `{` is not closed"),
    ] {
        let ran = lfa(folder.path(), &format!("map poisson-2d --resolution 8 {options} -o a.pdf a.png"));
        assert!(ran.status == 2 && ran.stderr.contains(cause), "{options}: {}", ran.stderr);
        assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{options}");
    }
}

#[test]
fn what_is_not_drawn_as_asked_gets_a_warning() {
    let folder = tempdir().unwrap();
    for (line, warning) in [
        ("map poisson-2d --contour-levels 0.03,5", "no map crosses 5;"),
        ("map poisson-2d --dpi 600", "`dpi` has no effect"),
        ("map poisson-2d --bare --title A", "`title` has no effect"),
        ("map poisson-2d --contours lines --palette gray", "`palette` has no effect"),
        ("map poisson-1d --contours lines", "`contours` has no effect"),
        (r"map poisson-1d --title $\foo$", r"`\foo` is not known"),
        (&format!("map poisson-1d --x-label {}", "word,".repeat(40)), "is cut short"),
    ] {
        let ran = lfa(folder.path(), &format!("{line} --resolution 8 -o a.pdf"));
        assert!(ran.status == 0 && ran.stderr.contains(warning), "{line}: {}", ran.stderr);
    }
}

#[test]
fn headings_have_one_size_and_say_what_is_true_of_the_peak() {
    let svg = drawn("map safe h=1/32 beta1=1/2 beta2=sqrt(3)/2 --of hybrid --each eps=1,1e-4 --resolution 16", &[]);
    let text = svg.texts().join(" ");
    assert!(text.contains("sup = 0.9922 near (0, 0)") && text.contains("☆ unbounded near (0, 0)"), "{text}");

    let folder = tempdir().unwrap();
    let parts = json!([{ "title": "short" }, { "title": "a heading that is only just too long for it" }]);
    let study = json!({ "map": { "resolution": 4 }, "parts": parts, "figure": { "columns": 1 } });
    let results = Study::from_json(&study.to_string()).unwrap().run(&builtin("poisson-2d")).unwrap();
    results.save(folder.path().join("a.svg")).unwrap();
    let svg = Svg::read(&read_to_string(folder.path().join("a.svg")).unwrap());
    let size = |start: &str| svg.labels.iter().find(|label| label.text.starts_with(start)).unwrap().size;
    assert!(size("short") == size("a heading") && size("short") < 9.0);
}

#[test]
fn of_mirrored_maxima_every_map_marks_the_same() {
    let folder = tempdir().unwrap();
    // This method has all the symmetries of the square, so each maximum has an image with θ₁ ≥ θ₂ ≥ 0.
    let line = "map poisson-2d --resolution 7 --each omega=1,1.2 --each pre=1,2,3";
    for map in lfa_json(folder.path(), line).as_array().unwrap() {
        let [x, y] = [0, 1].map(|axis| number(&map["theta"][axis]));
        assert!(x >= y - 1e-3 && y >= -1e-3, "{}", map["theta"]);
    }
    // This one has only θ → −θ, which leaves the maxima at ±(0.212π, −0.125π).
    let line = "map safe h=1/32 eps=1e-4 beta1=1/2 beta2=sqrt(3)/2 --of downwind --resolution 8";
    assert_close(number(&lfa_json(folder.path(), line)["theta"][0]), 0.212 * PI, 0.01, "θ₁");
}

#[test]
fn a_spectrum_has_a_labelled_unit_circle() {
    // The eigenvalues of this Jacobi step run from 1 − 2ω = −1.4 to 1.
    let svg = drawn("eigenvalues poisson-1d omega=1.2 --of smoother --resolution 8", &[]);
    // The numbers of the x axis are drawn after those of the y axis.
    let tick = |text: &str| svg.labels.iter().rfind(|label| label.text == text).map(Label::centre);
    let unit = tick("1.0").unwrap().0 - tick("0.0").unwrap().0;
    let [(_, circle)] = Vec::from_iter(svg.lines.iter().filter(|line| line.0 == "#5a5a5a"))[..] else { panic!() };
    let (left, right) = circle.iter().fold((f64::MAX, f64::MIN), |(low, high), p| (low.min(p.0), high.max(p.0)));
    assert_close(0.5 * (right - left) / unit, 1.0, 0.01, "the radius");
    assert!(svg.texts().contains(&"|λ| = 1"));
}

#[test]
fn released_figures_keep_their_pixels() {
    let folder = tempdir().unwrap();
    for (line, pixels) in [
        ("map poisson-2d", [1098, 962]),
        ("map poisson-smoothers --of smoother --each smoother=ilu-7,overlapping,fourth-kind --share all", [2100, 697]),
        ("tune stokes-smoothers --vary alpha=0.8..2 --objective smoothing", [1179, 864]),
        ("show safe eps=1 --columns 4", [2100, 1177]),
    ] {
        lfa(folder.path(), &format!("{line} -o a.png"));
        assert_eq!(png_size(&read(folder.path().join("a.png")).unwrap())[..2], pixels, "{line}");
    }
}

/// The inputs of each result, from a comment that states what they share once.
fn unfolded(comment: &Value) -> Vec<Value> {
    fn merged(shared: &Value, mut own: Value) -> Value {
        for (key, value) in shared.as_object().unwrap() {
            own[key] = own.get(key).map_or(value.clone(), |part| merged(value, part.clone()));
        }
        own
    }
    let Some(each) = comment["each"].as_array() else { return vec![comment.clone()] };
    each.iter().flat_map(unfolded).map(|own| merged(&comment["shared"], own)).collect()
}

#[test]
fn a_table_comes_first_and_its_rows_inputs_follow_without_repeats() {
    let folder = tempdir().unwrap();
    let parts =
        json!([{ "title": r"$\mu$", "smoothing": {} }, { "title": r"$\rho_h$", "two-grid": { "resolution": 8 } }]);
    let study =
        json!({ "name": "t", "across": "omega", "each": { "omega": [0.3, 0.4, 0.5, 0.6, 0.7] }, "parts": parts });
    write(folder.path().join("c.json"), json!({ "version": 1, "model": "poisson-1d", "studies": [study] }).to_string())
        .unwrap();
    assert_eq!(lfa(folder.path(), "run c.json").status, 0);
    let text = |ending: &str| read_to_string(folder.path().join(format!("output/c/t.{ending}"))).unwrap();
    let records: Vec<Value> = serde_json::from_str(&text("json")).unwrap();
    let inputs: Vec<Value> = records.iter().map(|record| record["inputs"].clone()).collect();

    let (markdown, latex) = (text("md"), text("tex"));
    assert!(markdown.starts_with("| ω") && markdown.contains("| ρ<sub>h</sub>"), "{markdown}");
    assert!(latex.starts_with(r"\begin{table") && latex.contains(r"$\rho_{{{h}}}$"), "{latex}");
    let in_latex: String = latex.lines().filter_map(|line| line.strip_prefix("% ")).collect();
    for comment in [between(&markdown, "<!-- ", " -->").next().unwrap(), &in_latex] {
        assert_eq!(unfolded(&serde_json::from_str(comment).unwrap()), inputs);
        assert_eq!(comment.matches("\"stencil\"").count(), inputs[0].to_string().matches("\"stencil\"").count());
    }
}
