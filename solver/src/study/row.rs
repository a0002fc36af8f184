//! One row of a study. It depends on its number alone, and names no path, so it is the same everywhere.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;
use serde_json::Value;

use super::Study;
use super::columns::{text_cell, value_cell};
use super::pointer::NotFound;
use crate::api::{Model, Registry};
use crate::diagnostic::{Code, Error, Result};
use crate::input::Document;
use crate::modal::ModalCase;
use crate::numerics::parallel::LongTasks;
use crate::report::csv;

/// What a run gives for its row.
#[derive(Default)]
pub(super) struct Measurements {
    /// The cells of the measured columns. A run that failed lacks some.
    pub cells: Vec<String>,
    pub warnings: Vec<String>,
    error: Option<Error>,
    /// A fault of the study file, which every row would repeat.
    study_fault: Option<Error>,
}

impl Study {
    /// The rows of a range, computed in parallel, as lines of CSV.
    pub fn lines(&self, rows: Range<u64>, registry: &Registry) -> Result<String> {
        let rows: Vec<u64> = (rows.start..rows.end.min(self.row_count)).collect();
        // Its solves use the thread pool, so they must be over before any row could wait for them.
        self.unvaried_model(registry);
        let lines: Vec<Result<String>> =
            rows.into_par_iter().one_by_one().map(|row| self.line(row, registry)).collect();
        lines.into_iter().collect()
    }

    /// A run that fails is a row with its error. Only a fault of the study file, which the first row
    /// shows, is an error here.
    fn line(&self, row: u64, registry: &Registry) -> Result<String> {
        let outcome =
            catch_unwind(AssertUnwindSafe(|| self.run(row, registry))).unwrap_or_else(|_| {
                let remedy = "run this model by itself, and report it";
                Err(Error::new(Code::Inaccurate, "the run crashed", remedy))
            });
        let mut measurements = outcome.unwrap_or_else(|error| Measurements {
            study_fault: self.misspelt_path(&error, row, registry),
            error: Some(error),
            ..Measurements::default()
        });
        if let Some(fault) = measurements.study_fault.filter(|_| row == 0) {
            return Err(self.document.locate(fault));
        }
        measurements.cells.resize(self.measured_columns().len(), String::new());
        let error = measurements.error.map_or(String::new(), |error| error.unlocated().to_string());

        let mut cells = self.leading_cells(row);
        cells.extend(measurements.cells);
        cells.push(text_cell(&measurements.warnings.join(" | ")));
        cells.push(text_cell(&error));
        Ok(csv::line(cells))
    }

    /// The first cells of a row: its number, from 1, and its parameters.
    pub(super) fn leading_cells(&self, row: u64) -> Vec<String> {
        let mut cells = vec![(row + 1).to_string()];
        for (parameter, value) in self.parameters.iter().zip(self.parameter_values(row)) {
            if parameter.varies() {
                cells.push(value_cell(&value));
            }
        }
        cells
    }

    /// The value of each parameter. The last of the grid changes fastest, and the samples faster still.
    fn parameter_values(&self, row: u64) -> Vec<Value> {
        let sample = row % self.sampling.samples;
        // This is a number with one digit for each parameter of the grid, in the base of its points.
        let mut grid_index = row / self.sampling.samples;
        let mut values = vec![Value::Null; self.parameters.len()];
        for (index, parameter) in self.parameters.iter().enumerate().rev() {
            if let Some(points) = parameter.grid_points() {
                values[index] = parameter.value_at_point(grid_index % points);
                grid_index /= points;
            } else {
                values[index] = parameter.quantile(self.sampling.probability(index, sample));
            }
        }
        values
    }

    /// The JSON of the model, with the parameters of a row.
    fn varied_model(&self, row: u64) -> Result<Value> {
        let mut root = self.model.root.clone();
        for (parameter, value) in self.parameters.iter().zip(self.parameter_values(row)) {
            parameter.apply(&value, &mut root)?;
        }
        Ok(root)
    }

    /// The model with no parameter applied, if it can be read. It is prepared for the rows to start from.
    fn unvaried_model(&self, registry: &Registry) -> Option<&Model> {
        let prepare = || {
            let document = Document::made(&self.model.file, self.model.root.clone());
            let model = Model::from_document(document, registry).ok()?;
            let analyses = model.analyses.iter();
            let cases: Vec<ModalCase> =
                analyses.filter_map(|analysis| analysis.modal_case(&model.machine).ok()).collect();
            ModalCase::leave_warm_starts(&cases, &model.machine);
            Some(model)
        };
        // A model that crashes does so again in each row, which reports it.
        let guarded = || catch_unwind(AssertUnwindSafe(prepare)).unwrap_or_default();
        self.unvaried_model.get_or_init(guarded).as_ref()
    }

    pub(super) fn build_model(&self, root: Value, registry: &Registry) -> Result<Model> {
        match self.unvaried_model(registry) {
            Some(unvaried) => unvaried.revised(root, registry),
            None => Model::from_document(Document::made(&self.model.file, root), registry),
        }
    }

    fn run(&self, row: u64, registry: &Registry) -> Result<Measurements> {
        let model = self.build_model(self.varied_model(row)?, registry)?;
        let mut results = model.run()?;
        // Turning these into JSON would take a fifth of the time of a row.
        if !self.recorded.iter().any(|column| column.pointer.may_read_a_shape()) {
            results.forget_shapes();
        }
        let result = results.to_json();
        let warnings = [results.warnings(), &results.unmet()].concat();
        let mut measurements = Measurements { warnings, ..Measurements::default() };
        for column in &self.recorded {
            match column.pointer.find_in_result(&result) {
                Ok(value) => measurements.cells.push(value_cell(value)),
                Err(NotFound { is_misspelt, error }) => {
                    let error = error.at(&column.name).at("record");
                    if is_misspelt {
                        measurements.study_fault.get_or_insert_with(|| error.clone());
                    }
                    measurements.error.get_or_insert(error);
                    measurements.cells.push(String::new());
                }
            }
        }
        if measurements.error.is_none() && !self.frequencies.is_empty() {
            self.add_sensitivities(&model, registry, &mut measurements);
        }
        Ok(measurements)
    }

    /// If the model refuses the last key of a parameter's path, the same error at that parameter.
    fn misspelt_path(&self, error: &Error, row: u64, registry: &Registry) -> Option<Error> {
        if error.code() != Code::UnknownKey {
            return None;
        }
        let (index, path) = self.parameters.iter().enumerate().find_map(|(index, parameter)| {
            Some((index, parameter.paths.iter().find(|path| path.is_path(error.path()))?))
        })?;
        // An unknown key within a sweep or a place is also reported at the key that holds it. That is a
        // fault of this row's value, and it goes away with the value.
        let mut without_value = self.varied_model(row).ok()?;
        *path.target(&mut without_value) = Value::Null;
        let refusal = self.build_model(without_value, registry).err()?;
        let is_key_unknown = refusal.code() == Code::UnknownKey && path.is_path(refusal.path());
        is_key_unknown
            .then(|| error.clone().within_file(&self.model.file).at("path").at_item("vary", index))
    }
}
