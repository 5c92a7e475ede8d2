//! The page that shows everything that runs wrote to a folder. It has no scripts and loads nothing from a network.

use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use super::error::{ReportError, Result, require};
use super::markup::{escape_xml, html, plain};
use super::table::Table;

pub const FILE_NAME: &str = "index.html";

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 62rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
h3 { margin: 1.8rem 0 0.3rem; }
p { margin: 0.4rem 0; }
a { color: #005a9c; }
sub, sup { line-height: 0; }
img { max-width: 100%; max-height: 40rem; }
table { border-collapse: collapse; margin: 0.6rem 0; border-block: 2px solid; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-style: italic; }
thead { border-bottom: 1px solid; }
th, td { padding: 0.15rem 0.8rem; text-align: left; }
tbody tr:nth-child(even) { background: #f5f5f5; }
.number { text-align: right; white-space: nowrap; }
.table { overflow-x: auto; }
.note, .files { font-size: 0.9rem; color: #555; }
.warning { background: #fff8e1; border-left: 4px solid #b57600; padding: 0.4rem 1rem; }
#failures { background: #fdf1ee; border-left: 4px solid #b3300b; padding: 0.4rem 1rem; }
#failures h2 { margin: 0; border: 0; }
</style>"#;

#[derive(Clone, Debug, Default)]
pub struct Index {
    pub title: String,
    pub description: String,
    pub sections: Vec<Section>,
    pub failures: Vec<Failure>,
}

#[derive(Clone, Debug, Default)]
pub struct Section {
    /// Where its files are, within the page's folder.
    pub folder: String,
    pub title: String,
    pub description: String,
    pub items: Vec<Item>,
}

/// One result. Its paths are relative to the page's folder.
#[derive(Clone, Debug, Default)]
pub struct Item {
    pub title: String,
    pub description: String,
    /// Plain text, shown before the result.
    pub warnings: Vec<String>,
    pub image: Option<PathBuf>,
    pub table: Option<Table>,
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Failure {
    pub name: String,
    pub message: String,
}

/// A section as it stands on a page.
struct Listed {
    /// As in a link.
    folder: String,
    /// Both in HTML.
    title: String,
    body: String,
}

impl Index {
    /// Writes the page for `folder`. What an earlier page there says of other subfolders stays, while they exist.
    pub fn write_html(&self, mut out: impl Write, folder: &Path) -> Result<()> {
        let earlier = read_page(&folder.join(FILE_NAME));
        let (sections, failures) = (self.sections_after(&earlier, folder)?, self.failures_after(&earlier));
        writeln!(out, "{HEAD}\n<title>{}</title>\n</head>\n<body>", escape_xml(&plain(&self.title)))?;
        write_heading(&mut out, "h1", &self.title, &self.description)?;
        if !failures.is_empty() {
            writeln!(out, "<section id=\"failures\">\n<h2>Failures</h2>\n<ul>")?;
            failures.iter().try_for_each(|failure| writeln!(out, "<li><b>{failure}</li>"))?;
            writeln!(out, "</ul>\n</section>")?;
        }
        writeln!(out, "<nav>\n<h2>Contents</h2>\n<ol>")?;
        for (section, number) in sections.iter().zip(1..) {
            writeln!(out, "<li><a href=\"#section-{number}\">{}</a></li>", section.title)?;
        }
        writeln!(out, "</ol>\n</nav>")?;
        for (section, number) in sections.iter().zip(1..) {
            writeln!(out, "<section id=\"section-{number}\">\n{}</section>", section.body)?;
        }
        Ok(writeln!(out, "</body>\n</html>")?)
    }

    /// The earlier sections in their order, of which its own replace some and follow the rest.
    fn sections_after(&self, earlier: &str, folder: &Path) -> Result<Vec<Listed>> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let present: Vec<String> = entries.filter_map(|entry| relative_url(entry.file_name().as_ref()).ok()).collect();
        let read = |section: &str| {
            let body = section.split_once(">\n")?.1;
            let folder = between(body, "<p class=\"files\">Files: <a href=\"", "/").next()?.into();
            Some(Listed {
                folder,
                title: between(body, "<h2>", "</h2>").next().unwrap_or("").into(),
                body: body.into(),
            })
        };
        let mut sections: Vec<Listed> =
            between(earlier, "<section id=\"section-", "</section>").filter_map(read).collect();
        sections.retain(|section| present.contains(&section.folder));
        for section in &self.sections {
            let listed = section.listed()?;
            match sections.iter_mut().find(|known| known.folder == listed.folder) {
                Some(known) => *known = listed,
                None => sections.push(listed),
            }
        }
        Ok(sections)
    }

    /// The earlier failures of other cases, and then its own. Each is HTML that starts within the bold name.
    fn failures_after(&self, earlier: &str) -> Vec<String> {
        let names = self.sections.iter().map(|section| &section.folder).chain(self.failures.iter().map(|f| &f.name));
        let own: Vec<String> = names.map(|name| html(name)).collect();
        let is_own = |failure: &str| {
            own.iter().filter_map(|name| failure.strip_prefix(name)).any(|rest| rest.starts_with(['/', '<']))
        };
        let kept = between(earlier, "<li><b>", "</li>").filter(|failure| !is_own(failure)).map(String::from);
        let new = self
            .failures
            .iter()
            .map(|Failure { name, message }| format!("{}</b>: {}", html(name), escape_xml(message)));
        kept.chain(new).collect()
    }
}

/// The text of a page that was written here; nothing for any other file. All text on such a page is escaped, so its
/// tags can be searched for.
fn read_page(path: &Path) -> String {
    let page = path.is_file().then(|| fs::read_to_string(path).ok()).flatten();
    page.filter(|page| page.contains("\n#failures h2 {")).unwrap_or_default()
}

/// Each piece of `text` from an `opening` to the next `closing`.
fn between<'a>(text: &'a str, opening: &'a str, closing: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(opening).skip(1).filter_map(move |rest| Some(rest.split_once(closing)?.0))
}

impl Section {
    fn listed(&self) -> Result<Listed> {
        let mut body = Vec::new();
        write_heading(&mut body, "h2", &self.title, &self.description)?;
        self.items.iter().try_for_each(|item| item.write_html(&mut body))?;
        let folder = relative_url(self.folder.as_ref())?;
        Ok(Listed { folder, title: html(&self.title), body: String::from_utf8_lossy(&body).into_owned() })
    }
}

impl Item {
    fn write_html(&self, out: &mut impl Write) -> Result<()> {
        write_heading(out, "h3", &self.title, &self.description)?;
        for warning in &self.warnings {
            writeln!(out, "<p class=\"warning\"><b>Warning:</b> {}</p>", escape_xml(warning))?;
        }
        if let Some(image) = &self.image {
            let (url, alternative) = (relative_url(image)?, escape_xml(&plain(&self.title)));
            writeln!(out, "<a href=\"{url}\"><img src=\"{url}\" alt=\"{alternative}\"></a>")?;
        }
        if let Some(table) = &self.table {
            writeln!(out, "<div class=\"table\">")?;
            table.write_html(&mut *out)?;
            writeln!(out, "</div>")?;
        }
        let link = |path: &PathBuf| {
            let name = escape_xml(&path.file_name().unwrap_or_default().to_string_lossy());
            Ok(format!("<a href=\"{}\">{name}</a>", relative_url(path)?))
        };
        let links = self.files.iter().map(link).collect::<Result<Vec<_>>>()?;
        if !links.is_empty() {
            writeln!(out, "<p class=\"files\">Files: {}</p>", links.join(" · "))?;
        }
        Ok(())
    }
}

fn write_heading(out: &mut impl Write, tag: &str, title: &str, description: &str) -> Result<()> {
    for (tag, text) in [(tag, title), ("p", description)].into_iter().filter(|(_, text)| !text.is_empty()) {
        writeln!(out, "<{tag}>{}</{tag}>", html(text))?;
    }
    Ok(())
}

/// Encodes all but the unreserved bytes, so that no name can pass for a scheme, a query or a fragment.
fn relative_url(path: &Path) -> Result<String> {
    let encode = |&byte: &u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let segment = |component| match component {
        Component::Prefix(_) | Component::RootDir => {
            Err(ReportError::Input(format!("{}: the index links only to relative paths", path.display())))
        }
        _ => Ok(component.as_os_str().as_encoded_bytes().iter().map(encode).collect()),
    };
    let segments = path.components().map(segment).collect::<Result<Vec<String>>>()?;
    require(!segments.is_empty(), || "the index cannot link to an empty path".into())?;
    Ok(segments.join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_are_encoded_and_relative() {
        assert_eq!(relative_url(Path::new("x:a b/θ#?\".png")).unwrap(), "x%3Aa%20b/%CE%B8%23%3F%22.png");
        assert!(relative_url(Path::new("/plot.png")).is_err());
    }

    #[test]
    fn no_text_becomes_a_tag() {
        let text = || String::from("\"><script>");
        let item = Item {
            title: text(),
            description: text(),
            warnings: vec![text()],
            image: Some(text().into()),
            ..Item::default()
        };
        let index = Index {
            title: text(),
            description: text(),
            sections: vec![Section { folder: text(), title: text(), description: text(), items: vec![item] }],
            failures: vec![Failure { name: text(), message: text() }],
        };
        let mut out = Vec::new();
        index.write_html(&mut out, tempfile::tempdir().unwrap().path()).unwrap();
        let page = String::from_utf8(out).unwrap();
        assert!(!page.contains("<script") && page.contains("alt=\"&quot;&gt;&lt;script&gt;\""));
        assert!(page.contains("Warning:</b> &quot;&gt;&lt;script&gt;</p>"));
    }
}
