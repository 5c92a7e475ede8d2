//! Output files: their format, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{self, Path};

use super::error::{ReportError, Result, require};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Svg,
    Pdf,
    Csv,
    Json,
    Markdown,
    Latex,
    Vtk,
}

impl Format {
    const ALL: [Self; 8] =
        [Self::Png, Self::Svg, Self::Pdf, Self::Csv, Self::Json, Self::Markdown, Self::Latex, Self::Vtk];

    pub fn from_path(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension())).ok_or_else(|| {
            let known = Self::ALL.map(Self::extension).join(", .");
            ReportError::Input(format!("{}: unknown format; end the name in one of .{known}", path.display()))
        })
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Csv => "csv",
            Self::Json => "json",
            Self::Markdown => "md",
            Self::Latex => "tex",
            Self::Vtk => "vtk",
        }
    }
}

/// Writes a temporary file beside `path` and renames it, so that a failure leaves the earlier file whole.
///
/// A symbolic link is replaced, not followed. Any other target that is not a regular file is refused.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    Draft::new(path, write)?.publish()
}

/// A file that has been written but still has a temporary name. If it is dropped, it is deleted.
pub struct Draft<'a> {
    path: &'a Path,
    temporary: tempfile::TempPath,
}

impl<'a> Draft<'a> {
    pub fn new(path: &'a Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Self> {
        let temporary = write_beside(path, write).map_err(|error| naming(path, error))?;
        Ok(Self { path, temporary })
    }

    /// Gives it its name, in place of any earlier file.
    pub fn publish(self) -> Result<()> {
        // Writing may have taken long enough for the target to change.
        require_replaceable(self.path)
            .and_then(|()| Ok(self.temporary.persist(self.path).map_err(|failure| failure.error)?))
            .map_err(|error| naming(self.path, error))
    }
}

fn naming(path: &Path, error: ReportError) -> ReportError {
    match error {
        ReportError::Input(cause) => ReportError::Input(format!("{}: {cause}", path.display())),
        ReportError::Stream(cause) => ReportError::File { path: path.to_owned(), cause },
        named @ ReportError::File { .. } => named,
    }
}

fn write_beside(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<tempfile::TempPath> {
    require_replaceable(path)?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Opening the file ourselves gives it the umask's permissions instead of tempfile's 0600.
    let mut temporary = tempfile::Builder::new().prefix(".lfa-").make_in(folder, |name| File::create_new(name))?;
    let mut buffered = BufWriter::with_capacity(1 << 16, temporary.as_file_mut());
    write(&mut buffered)?;
    buffered.into_inner().map_err(io::Error::from)?.sync_all()?;
    Ok(temporary.into_temp_path())
}

fn require_replaceable(path: &Path) -> Result<()> {
    let names_folder = path.file_name().is_none() || path.to_string_lossy().ends_with(path::is_separator);
    let is_special = fs::symlink_metadata(path).is_ok_and(|target| !target.is_file() && !target.is_symlink());
    require(!names_folder && !is_special, || "not a regular file, so it is left alone".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write_text(path: &Path, text: &str) -> Result<()> {
        write_atomically(path, |out| Ok(out.write_all(text.as_bytes())?))
    }

    #[test]
    fn format_follows_the_extension_in_any_case() {
        assert_eq!(Format::from_path(Path::new("a.b/c.PnG")).unwrap(), Format::Png);
        for name in ["plot.eps", "png", ""] {
            assert_eq!(Format::from_path(Path::new(name)).unwrap_err().exit_status(), 2);
        }
    }

    #[test]
    fn failure_keeps_the_earlier_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/table.csv");
        write_text(&path, "earlier").unwrap();
        let error = write_atomically(&path, |out| {
            out.write_all(&[0; 100_000])?;
            Err(io::Error::other("disk full").into())
        })
        .unwrap_err();
        assert_eq!(error.exit_status(), 1);
        assert!(error.to_string().ends_with("table.csv: disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_replaced_and_special_files_refused() {
        let folder = tempfile::tempdir().unwrap();
        let [original, link, socket] = ["original", "link", "socket"].map(|name| folder.path().join(name));
        fs::write(&original, "kept").unwrap();
        std::os::unix::fs::symlink(&original, &link).unwrap();
        write_text(&link, "new").unwrap();
        assert_eq!(fs::read_to_string(&original).unwrap(), "kept");
        assert!(!link.is_symlink());
        assert_eq!(link.metadata().unwrap().permissions(), original.metadata().unwrap().permissions());

        let _listener = std::os::unix::net::UnixListener::bind(&socket).unwrap();
        for target in [&socket, folder.path(), &folder.path().join("absent/")] {
            assert_eq!(write_text(target, "new").unwrap_err().exit_status(), 2);
        }
    }
}
