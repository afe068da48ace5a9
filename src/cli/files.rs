//! Opening inputs, and replacing outputs whole or not at all.

use super::failure::{Failure, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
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
        File::open(path)
            .map_err(|error| Failure::usage(format!("cannot open the file: {error}")))?,
    ))
}

/// An output file that is ready to be written. Until then, what is at its path stays as it is.
pub struct Destination {
    path: PathBuf,
    /// Whether it is a device or a pipe, which is written to directly.
    direct: bool,
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("cannot write `{}`: {cause}", path.display()))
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
            return Ok(Self { path: path.to_owned(), direct: true });
        } else if in_use.iter().any(|other| resolved(other).is_ok_and(|other| other == target)) {
            return Err(cannot_write(path, "this command already reads or writes that file"));
        }
        in_use.push(target.clone());
        let destination = Self { path: target, direct: false };
        // A file with no name shows that the folder can be written, and leaves nothing behind.
        tempfile::tempfile_in(destination.folder()).map_err(|e| cannot_write(path, e.kind()))?;
        Ok(destination)
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("."))
    }

    /// The content in a temporary file beside the destination, with the same permissions.
    fn draft(&self, content: &[u8]) -> io::Result<NamedTempFile> {
        let mut draft =
            tempfile::Builder::new().make_in(self.folder(), |at| File::create_new(at))?;
        if let Ok(existing) = fs::metadata(&self.path) {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.write_all(content)?;
        draft.as_file().sync_all().map(|()| draft)
    }
}

/// Runs `work` to its end, and only then obeys a Ctrl-C or a request to terminate.
fn uninterrupted<R>(work: impl FnOnce() -> R) -> R {
    let received = Arc::new(AtomicUsize::new(0));
    let finished = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Where a handler cannot be set, the work still runs.
        flag::register_conditional_default(signal, finished.clone()).ok();
        flag::register_usize(signal, received.clone(), signal as usize).ok();
    }
    let result = work();
    finished.store(true, SeqCst);
    if let signal @ 1.. = received.load(SeqCst) {
        signal_hook::low_level::emulate_default_handler(signal as i32).ok();
    }
    result
}

/// Writes every draft in full before any file is replaced. Drafts exist only within this call.
pub fn commit(outputs: &[(Destination, Vec<u8>)]) -> Result<()> {
    let (direct, replaced): (Vec<_>, Vec<_>) = outputs.iter().partition(|(to, _)| to.direct);
    for (to, content) in direct {
        fs::write(&to.path, content).map_err(|error| cannot_write(&to.path, error.kind()))?;
    }
    if replaced.is_empty() {
        return Ok(());
    }
    uninterrupted(|| {
        let mut drafts = Vec::new();
        for (to, content) in replaced {
            drafts.push((to, to.draft(content).map_err(|e| cannot_write(&to.path, e.kind()))?));
        }
        for (to, draft) in drafts {
            draft.persist(&to.path).map_err(|error| cannot_write(&to.path, error.error))?;
        }
        Ok(())
    })
}
