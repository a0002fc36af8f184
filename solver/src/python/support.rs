//! Errors, threads and arguments, as they cross between Python and Rust.

use std::path::Path;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::diagnostic::{Code, Error, ErrorKind, Result, suggest};
use crate::input::Document;

pyo3::import_exception!(shaftline, InputError);
pyo3::import_exception!(shaftline, AccuracyError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Input => InputError::new_err(error.to_string()),
            ErrorKind::Accuracy => AccuracyError::new_err(error.to_string()),
        }
    }
}

/// Works without the GIL.
pub(super) fn detached<T: Send>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| on_threads(threads, work))
}

/// Works on threads that end with the work: a lasting pool would hang a forked process.
pub(super) fn on_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| PyOSError::new_err(error.to_string()))?.install(work)
}

/// A file, or JSON text that stands for a file of that name.
pub(super) fn document(path: &Path, text: Option<&str>) -> Result<Document> {
    match text {
        Some(text) => Ok(Document::parse(&path.display().to_string(), text)?.without_lines()),
        None => Document::load(path),
    }
}

/// The choice that `word` names, for the argument `key`.
pub(super) fn choose<T: Copy>(key: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    if let Some((_, choice)) = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
        return Ok(*choice);
    }
    let remedy = suggest(word, choices.iter().map(|(name, _)| *name));
    Err(Error::new(Code::UnknownName, format!("unknown value {word:?}"), remedy).at(key))
}
