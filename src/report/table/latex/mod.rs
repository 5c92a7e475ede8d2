//! Tables as LaTeX in pure ASCII, which compiles without any package and fits the page.

mod fit;
mod text;

use std::collections::BTreeSet;
use std::io::Write;

use self::fit::{LEADING, Layout, Line, Part};
use self::text::{latex, width};
use super::Table;
use crate::report::Result;
use crate::report::markup::inert_json;

/// TeX gives up on a line of 200,000 bytes.
const MAX_COMMENT_LINE: usize = 10_000;
/// LaTeX can hold back only 18 floats, or 52 since 2015, so a long table sends them out now and then.
const MAX_WAITING_FLOATS: usize = 8;
/// In ems. TeX cannot stretch a line enough to make up for a longer word.
const MAX_JUSTIFIED_WORD: f64 = 12.0;

impl Table {
    /// The letters that plain LaTeX cannot set, and that are therefore written as `(U+4E2D)`.
    pub fn letters_missing_in_latex(&self) -> BTreeSet<char> {
        let around = self.columns.iter().chain(&self.notes).chain([&self.title]).cloned();
        around.chain(self.labels(str::to_owned).flatten()).flat_map(|label| text::missing(&label)).collect()
    }

    /// One float or more, ready for `\input`, and then comment lines that together hold the provenance.
    pub fn write_latex(&self, mut out: impl Write, provenance: &str) -> Result<()> {
        self.check()?;
        let Layout { size, spans_columns, caption, floats } = Layout::new(self);
        let environment = if spans_columns { "table*" } else { "table" };
        for (index, parts) in floats.iter().enumerate() {
            writeln!(out, "\\begin{{{environment}}}[htbp]\n  \\centering")?;
            if index > 0 {
                let number = if caption.is_empty() { "" } else { "\\tablename~\\thetable{} " };
                writeln!(out, "  {number}(continued)\\par")?;
            } else if !caption.is_empty() {
                let is_ragged = self.title.split(' ').any(|word| width(word) > MAX_JUSTIFIED_WORD);
                let style = if is_ragged { "\\protect\\raggedright " } else { "" };
                writeln!(out, "  \\caption{{{style}{}}}", paragraph(&caption))?;
            }
            if let Some(points) = size.points {
                let (leading, padding) = (LEADING * points, size.padding);
                writeln!(out, "  \\fontsize{{{points}}}{{{leading:.1}}}\\selectfont\\tabcolsep={padding}pt")?;
            }
            parts.iter().try_for_each(|part| write_part(&mut out, part))?;
            writeln!(out, "\\end{{{environment}}}")?;
            if (index + 1) % MAX_WAITING_FLOATS == 0 {
                writeln!(out, "\\clearpage")?;
            }
        }
        for line in inert_json(provenance).as_bytes().chunks(MAX_COMMENT_LINE) {
            writeln!(out, "% {}", String::from_utf8_lossy(line))?;
        }
        Ok(())
    }
}

fn write_part(out: &mut impl Write, part: &Part) -> Result<()> {
    match part {
        Part::Tabular { alignment, header, body } => {
            writeln!(out, "  \\par\\medskip\n  \\begin{{tabular}}{{{alignment}}}\n    \\hline")?;
            for lines in [header, body] {
                lines.iter().try_for_each(|line| writeln!(out, "    {} \\\\", row(line)))?;
                writeln!(out, "    \\hline")?;
            }
            Ok(writeln!(out, "  \\end{{tabular}}")?)
        }
        Part::Note(lines) => Ok(writeln!(out, "  \\par\\smallskip{{\\footnotesize {}\\par}}", paragraph(lines))?),
    }
}

fn row(line: &Line) -> String {
    let cells = line.iter().map(|label| latex(label)).collect::<Vec<_>>().join(" & ");
    // The braces keep the `\\` above from reading a leading `[` or `*` as its own.
    if cells.trim_start().starts_with(['[', '*']) { format!("{{}}{cells}") } else { cells }
}

/// TeX breaks it anew. Our breaks only cut the words that are longer than a line.
fn paragraph(lines: &[String]) -> String {
    lines.iter().map(|line| latex(line)).collect::<Vec<_>>().join("\n    ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::table::Cell;

    fn written(table: &Table, provenance: &str) -> String {
        let mut out = Vec::new();
        table.write_latex(&mut out, provenance).unwrap();
        String::from_utf8(out).unwrap()
    }

    fn table(rows: i64, columns: i64, cell: impl Fn(i64, i64) -> Cell) -> Table {
        Table {
            title: "Title".into(),
            columns: (0..columns).map(|column| format!("c{column}")).collect(),
            rows: (0..rows).map(|row| (0..columns).map(|column| cell(row, column)).collect()).collect(),
            notes: vec!["Note".into()],
        }
    }

    /// The cells of each line of each tabular, its header included.
    fn tabulars(latex: &str) -> Vec<Vec<Vec<&str>>> {
        let lines = |tabular| str::lines(tabular).filter_map(|line| line.strip_suffix(r"\\"));
        let cells = |line| str::split(line, '&').map(str::trim).collect();
        latex.split(r"\begin{tabular}").skip(1).map(|tabular| lines(tabular).map(cells).collect()).collect()
    }

    #[test]
    fn letters_without_a_spelling_are_named() {
        let table = Table { title: "È θ\u{302} ą".into(), ..table(2, 2, |_, _| Cell::Text("x^{中}".into())) };
        assert_eq!(String::from_iter(table.letters_missing_in_latex()), "ą中");
    }

    #[test]
    fn a_long_provenance_is_whole_in_short_lines() {
        let provenance = serde_json::json!(vec!["a b"; 40_000]).to_string();
        let latex = written(&table(1, 1, |_, _| Cell::Empty), &provenance);
        assert!(latex.lines().all(|line| line.len() < 20_000));
        assert_eq!(latex.lines().filter_map(|line| line.strip_prefix("% ")).collect::<String>(), provenance);
    }

    #[test]
    fn a_long_table_goes_on_under_one_caption_with_every_row_once() {
        let latex = written(&table(625, 2, |row, _| Cell::Integer(row)), "{}");
        let pages = tabulars(&latex);
        // 541 points hold 37 lines of 12-point type.
        assert!(pages.iter().all(|page| page.len() <= 35 && page[0] == ["c0", "c1"]));
        assert!(pages.iter().flat_map(|page| &page[1..]).map(|line| line[0].parse::<i64>().unwrap()).eq(0..625));
        let counts = [r"\begin{table}", r"\caption", "(continued)", "Note", r"\clearpage"]
            .map(|word| latex.matches(word).count());
        assert_eq!(counts, [pages.len(), 1, pages.len() - 1, 1, 2]);
    }

    #[test]
    fn a_wide_table_comes_in_blocks_that_each_name_their_rows() {
        let value = |row, column| Cell::Integer(if column == 0 { row / 2 } else { 1_000_000 + 100 * column + row % 2 });
        let latex = written(&table(4, 30, value), "{}");
        let blocks = tabulars(&latex);
        // Seven digits of 8-point type and their padding take 35.75 of 345 points.
        assert!(blocks.iter().all(|block| block[0].len() <= 10 && block[4][..2] == ["1", "1000101"]));
        let shown = blocks.iter().flat_map(|block| &block[4][2..]).map(|cell| cell.parse::<i64>().unwrap());
        assert!(shown.eq((2..30).map(|column| 1_000_001 + 100 * column)) && latex.contains(r"\begin{table*}"));

        let alike = written(&table(2, 30, |_, _| Cell::Number(0.5)), "{}");
        assert!(tabulars(&alike).iter().all(|block| block.iter().map(|line| line[0]).eq(["row", "1", "2"])));
    }

    #[test]
    fn long_text_wraps_and_loses_nothing() {
        let latex =
            written(&Table { title: "Q".repeat(900), ..table(1, 2, |_, _| Cell::Text("W".repeat(2000))) }, "{}");
        assert_eq!(latex.matches('W').count(), 4000);
        assert!(latex.split(r"\footnotesize").skip(1).collect::<String>().matches('Q').count() == 900);
        // Half of 345 points holds 19 Ws of 8-point type, and all of it 44 Qs of 10-point type.
        assert!(!latex.contains(&"W".repeat(20)) && !latex.contains(&"Q".repeat(45)));
    }
}
