//! Running, checking and assembling a model.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::json;

use super::support::{choose, detached, document};
use super::watch::run_watched;
use crate::api::{Model, Movement, Registry, Results, check_document};
use crate::diagnostic::{Error, Result};
use crate::element::Term;
use crate::report::Units;

fn units(word: &str) -> Result<Units> {
    choose("units", word, &[("si", Units::Si), ("us", Units::Us)])
}

/// A model with its results.
#[pyclass(frozen, module = "shaftline._native")]
pub(super) struct Run {
    model: Arc<Model>,
    results: Results,
}

#[pymethods]
impl Run {
    #[new]
    #[pyo3(signature = (path, text, threads, progress=None))]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        text: Option<&str>,
        threads: usize,
        progress: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let read = || Ok(Model::from_document(document(&path, text)?, &Registry::new())?);
        let model = Arc::new(detached(py, 1, read)?);
        Ok(Self { results: run_watched(py, &model, threads, progress)?, model })
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, 1, || {
            let mut text = Vec::new();
            self.results.write_json(&mut text)?;
            Ok(String::from_utf8_lossy(&text).into_owned())
        })
    }

    fn passed(&self) -> bool {
        self.results.passed()
    }

    fn tables(&self, py: Python<'_>, word: &str) -> PyResult<String> {
        py.detach(|| Ok(self.results.text(units(word)?).to_string()))
    }

    fn report(&self, py: Python<'_>, word: &str) -> PyResult<String> {
        detached(py, 1, || Ok(self.model.report(&self.results, units(word)?)))
    }
}

/// Every error and warning of a model.
#[pyfunction]
pub(super) fn check(py: Python<'_>, path: PathBuf, text: Option<&str>) -> PyResult<String> {
    detached(py, 1, || {
        let found = match document(&path, text) {
            Ok(document) => check_document(&document, &Registry::new()).0,
            Err(error) => error.into(),
        };
        Ok(json!(found).to_string())
    })
}

/// The size, the entries of M, C, G, K and H, the shares of the unknowns, and the warnings.
#[pyfunction]
pub(super) fn assemble(
    py: Python<'_>,
    path: PathBuf,
    text: Option<&str>,
    motion: &str,
    speed: &str,
    count: usize,
) -> PyResult<String> {
    const MOVEMENTS: [(&str, Movement); 3] = [
        ("lateral", Movement::Lateral),
        ("torsional", Movement::Torsional),
        ("coupled", Movement::Coupled),
    ];
    const TERMS: [Term; 5] =
        [Term::Mass, Term::Damping, Term::Gyroscopic, Term::Stiffness, Term::Circulatory];
    detached(py, 0, || {
        let movement = choose("motion", motion, &MOVEMENTS)?;
        let speed = speed.parse().map_err(|error: Error| error.at("speed"))?;
        let model = Model::from_document(document(&path, text)?, &Registry::new())?;
        let assembly = model.assemble(movement, speed, count)?;
        let entries = TERMS.map(|term| assembly.entries(term));
        Ok(json!([assembly.size(), entries, assembly.freedoms(), assembly.warnings()]).to_string())
    })
}
