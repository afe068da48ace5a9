//! Opening inputs, and replacing outputs whole or not at all.

use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(
        File::open(path).map_err(|error| Error::input(format!("cannot open the file: {error}")))?,
    ))
}

/// An output file that is ready to be written. Until then, what is at its path stays as it is.
pub struct Destination {
    path: PathBuf,
    /// `None` for a device or a pipe, which is written to directly.
    draft: Option<NamedTempFile>,
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot write `{}`: {cause}", path.display()))
}

impl Destination {
    /// Fails early if `path` cannot be written, or is one of the files already `in_use`.
    pub fn new(path: &Path, in_use: &mut Vec<PathBuf>) -> Result<Self> {
        let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        let target = resolved(path).map_err(|error| cannot_write(path, error))?;
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(cannot_write(path, "it is a folder"));
        } else if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Self { path: path.to_owned(), draft: None });
        } else if in_use.iter().any(|other| resolved(other).is_ok_and(|other| other == target)) {
            return Err(cannot_write(path, "this command already reads or writes that file"));
        }
        in_use.push(target.clone());
        let create = |draft: &Path| {
            let file = File::create_new(draft)?;
            existing
                .iter()
                .try_for_each(|existing| file.set_permissions(existing.permissions()))
                .map(|()| file)
        };
        let draft =
            tempfile::Builder::new().make_in(target.parent().unwrap_or(Path::new(".")), create);
        Ok(Self {
            draft: Some(draft.map_err(|error| cannot_write(path, error.kind()))?),
            path: target,
        })
    }
}

/// Writes every draft in full before any file is replaced.
pub fn commit(mut outputs: Vec<(Destination, Vec<u8>)>) -> Result<()> {
    for (Destination { path, draft }, content) in &mut outputs {
        let written = match draft {
            Some(draft) => draft.write_all(content).and_then(|()| draft.as_file().sync_all()),
            None => fs::write(&*path, content),
        };
        written.map_err(|error| cannot_write(path, error.kind()))?;
    }
    for (Destination { path, draft }, _) in outputs {
        draft
            .map(|draft| draft.persist(&path))
            .transpose()
            .map_err(|error| cannot_write(&path, error.error))?;
    }
    Ok(())
}
