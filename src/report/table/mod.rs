//! Tables, and their forms for the terminal, Markdown and HTML.

mod csv;
mod latex;

use std::io::Write;

use super::error::{Result, require};
use super::markup::{self, inert_json};
use super::number::{Exact, rounded, typeset};

const SIGNIFICANT_DIGITS: usize = 5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    /// One cell for each column. Any other length is refused.
    pub rows: Vec<Vec<Cell>>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    Number(f64),
    Integer(i64),
    /// A number that is to be used as it stands, and so keeps all its digits.
    Unrounded(f64),
    Text(String),
    #[default]
    Empty,
}

impl Cell {
    /// A value that was given and not computed, so that a whole one needs no decimals.
    pub fn exact(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() < 1e9 { Self::Integer(value as i64) } else { Self::Number(value) }
    }

    /// The cell as label markup, with numbers passed through `style`.
    fn label(&self, style: fn(&str) -> String) -> String {
        match self {
            Self::Number(value) => style(&rounded(*value, SIGNIFICANT_DIGITS)),
            Self::Integer(value) => style(&value.to_string()),
            Self::Unrounded(value) => style(Exact(*value).to_string().trim_end_matches(".0")),
            Self::Text(text) => text.clone(),
            Self::Empty => String::new(),
        }
    }
}

impl Table {
    /// Aligned plain text.
    pub fn write_text(&self, mut out: impl Write) -> Result<()> {
        self.check()?;
        if !self.title.is_empty() {
            writeln!(out, "{}", markup::plain(&self.title))?;
        }
        let (mut lines, widths) = self.padded(markup::plain);
        lines.insert(1, widths.iter().map(|&width| "─".repeat(width)).collect());
        lines.iter().try_for_each(|line| writeln!(out, "{}", line.join("  ").trim_end()))?;
        Ok(self.notes.iter().try_for_each(|note| writeln!(out, "{}", markup::plain(note)))?)
    }

    /// The table, and after it a comment with the provenance.
    pub fn write_markdown(&self, mut out: impl Write, provenance: &str) -> Result<()> {
        self.check()?;
        let markdown = |label: &str| markup::tagged(label.trim(), escape_markdown);
        if !self.title.trim().is_empty() {
            writeln!(out, "**{}**\n", markdown(&self.title))?;
        }
        let (mut lines, widths) = self.padded(markdown);
        let rule = |(width, numeric): (usize, bool)| "-".repeat(width.max(2) - 1) + if numeric { ":" } else { "-" };
        lines.insert(1, widths.into_iter().zip(self.numeric_columns()).map(rule).collect());
        lines.iter().try_for_each(|line| writeln!(out, "| {} |", line.join(" | ")))?;
        self.notes.iter().try_for_each(|note| writeln!(out, "\n{}", markdown(note)))?;
        Ok(writeln!(out, "\n<!-- {} -->", inert_json(provenance))?)
    }

    /// A `<table>` element and its notes, not a whole page.
    pub fn write_html(&self, mut out: impl Write) -> Result<()> {
        self.check()?;
        let numeric = self.numeric_columns();
        let row = |tag: &str, labels: &[String]| -> String {
            let cell = |(label, &numeric): (&String, &bool)| {
                format!("<{tag}{}>{}</{tag}>", if numeric { " class=\"number\"" } else { "" }, markup::html(label))
            };
            labels.iter().zip(&numeric).map(cell).collect()
        };
        writeln!(out, "<table>")?;
        if !self.title.is_empty() {
            writeln!(out, "<caption>{}</caption>", markup::html(&self.title))?;
        }
        writeln!(out, "<thead><tr>{}</tr></thead>\n<tbody>", row("th", &self.columns))?;
        self.labels(typeset).try_for_each(|labels| writeln!(out, "<tr>{}</tr>", row("td", &labels)))?;
        writeln!(out, "</tbody>\n</table>")?;
        Ok(self.notes.iter().try_for_each(|note| writeln!(out, "<p class=\"note\">{}</p>", markup::html(note)))?)
    }

    fn check(&self) -> Result<()> {
        let columns = self.columns.len();
        require(columns > 0, || "a table needs a column".into())?;
        self.rows.iter().zip(1_usize..).try_for_each(|(row, number)| {
            require(row.len() == columns, || format!("table row {number} has {} cells, not {columns}", row.len()))
        })
    }

    /// Which columns hold a number, and so are set flush right.
    fn numeric_columns(&self) -> Vec<bool> {
        let is_numeric = |column: usize| {
            self.rows.iter().any(|row| matches!(row[column], Cell::Number(_) | Cell::Integer(_) | Cell::Unrounded(_)))
        };
        (0..self.columns.len()).map(is_numeric).collect()
    }

    fn labels(&self, number_style: fn(&str) -> String) -> impl Iterator<Item = Vec<String>> {
        self.rows.iter().map(move |row| row.iter().map(|cell| cell.label(number_style)).collect())
    }

    /// The header and the rows with each column padded to one width, and those widths.
    fn padded(&self, render: impl Fn(&str) -> String) -> (Vec<Vec<String>>, Vec<usize>) {
        let labels = std::iter::once(self.columns.clone()).chain(self.labels(str::to_owned));
        let mut lines: Vec<Vec<String>> = labels.map(|line| line.iter().map(|label| render(label)).collect()).collect();
        let mut widths = Vec::new();
        for (column, numeric) in self.numeric_columns().into_iter().enumerate() {
            let width = lines.iter().map(|line| terminal_width(&line[column])).max().unwrap_or(0);
            for text in lines.iter_mut().map(|line| &mut line[column]) {
                let padding = " ".repeat(width - terminal_width(text));
                text.insert_str(if numeric { 0 } else { text.len() }, &padding);
            }
            widths.push(width);
        }
        (lines, widths)
    }
}

/// Combining accents, such as the hat of a symbol, take no column.
fn terminal_width(text: &str) -> usize {
    text.chars().filter(|character| !('\u{300}'..='\u{36f}').contains(character)).count()
}

fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table() -> Table {
        Table {
            title: "<b>50% & more".into(),
            columns: vec!["name".into(), "ρ^{mg}".into()],
            rows: vec![
                vec![Cell::Text("a|b".into()), Cell::Number(-1.25e-7)],
                vec![Cell::Text("=1+1".into()), Cell::Number(f64::NAN)],
                vec![Cell::Empty, Cell::Integer(-3)],
            ],
            notes: vec!["θ_{1} ≤ π".into()],
        }
    }

    fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> String {
        let mut out = Vec::new();
        write(&mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn text_is_aligned() {
        let text = written(|out| table().write_text(out));
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(lines[1..5], ["name        ρ^mg", "────  ──────────", "a|b   -1.2500e-7", "=1+1         nan"]);
        assert_eq!(lines.last(), Some(&"θ₁ ≤ π"));
    }

    #[test]
    fn markdown_and_html_keep_text_as_text() {
        let markdown = written(|out| table().write_markdown(out, r#"{"a":"-->"}"#));
        assert_eq!(markdown.matches("-->").count(), 1);
        assert!(markdown.contains("**&lt;b&gt;50% &amp; more**") && markdown.contains(r"| a\|b |"));
        let html = written(|out| table().write_html(out));
        assert!(html.contains("<caption>&lt;b&gt;50% &amp; more<") && html.contains("−1.2500×10<sup>−7</sup>"));
    }

    #[test]
    fn csv_neutralises_formulas_but_not_numbers() {
        assert_eq!(written(|out| table().write_csv(out)), "name,ρ^{mg}\na|b,-1.25e-7\n'=1+1,nan\n,-3\n");
    }

    #[test]
    fn latex_is_ascii_with_the_provenance_in_one_comment() {
        let latex = written(|out| table().write_latex(out, "{\n\"a\": \"θ\"}"));
        assert!(latex.is_ascii() && latex.ends_with("\\end{table}\n% { \"a\": \"\\u03b8\"}\n"));
        assert!(latex.contains(r"50\% \& more") && latex.contains(r"$-$1.2500$\times$10$^{-7}$ \\"));
    }

    #[test]
    fn ragged_rows_are_refused() {
        let ragged = Table { rows: vec![vec![Cell::Empty]], ..table() };
        assert_eq!(ragged.write_text(Vec::new()).unwrap_err().exit_status(), 2);
    }
}
