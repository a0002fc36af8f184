//! The rows of the table, and the runs that fill them.

use serde_json::Value;
use std::f64::consts::TAU;
use std::fmt;

/// The results of one model.
pub struct Run {
    name: String,
    result: Value,
}

impl Run {
    /// Runs a shipped model, named by its path under `models/` without the extension.
    pub fn of(name: &str) -> Self {
        let path = format!("{}/../models/{name}.json", env!("CARGO_MANIFEST_DIR"));
        Self::finish(name, shaftline::Model::load(path))
    }

    /// Runs a model made for the occasion.
    pub fn generated(model: &Value) -> Self {
        Self::finish("generated", model.to_string().parse())
    }

    fn finish(name: &str, model: shaftline::Result<shaftline::Model>) -> Self {
        let results = model.and_then(|model| model.run()).unwrap_or_else(|error| panic!("{error}"));
        Self { name: name.to_owned(), result: results.to_json() }
    }

    /// The numbers under a path into the analyses, in which `*` maps over a list.
    pub fn all(&self, path: &str) -> Vec<f64> {
        fn walk(value: &Value, path: &str) -> Vec<f64> {
            let (step, rest) = path.split_once('/').unwrap_or((path, ""));
            match (value, step) {
                (Value::Array(list), "" | "*") => {
                    list.iter().flat_map(|item| walk(item, rest)).collect()
                }
                (_, "") => vec![value.as_f64().unwrap_or(f64::NAN)],
                _ => walk(step.parse().map_or(&value[step], |index: usize| &value[index]), rest),
            }
        }
        walk(&self.result["analyses"], path)
    }

    /// The number at a path, or NaN, which fails its row.
    pub fn get(&self, path: &str) -> f64 {
        self.all(path).first().copied().unwrap_or(f64::NAN)
    }

    /// A frequency in Hz at a path, as rad/s.
    pub fn rad_s(&self, path: &str) -> f64 {
        TAU * self.get(path)
    }
}

pub struct Row {
    source: String,
    model: String,
    quantity: String,
    printed: String,
    exact: f64,
    ours: f64,
    tolerance: f64,
}

impl Row {
    /// The value as the source prints it.
    pub fn printed(&mut self, value: &str) {
        value.clone_into(&mut self.printed);
    }

    /// A value that the source prints wrongly.
    pub fn misprinted(&mut self, value: &str) {
        self.printed = format!("{value} (**misprint**)");
    }

    fn error(&self) -> f64 {
        (self.ours - self.exact).abs() / if self.exact == 0.0 { 1.0 } else { self.exact.abs() }
    }

    fn passes(&self) -> bool {
        self.error() <= self.tolerance
    }
}

pub struct Section {
    title: &'static str,
    source: String,
    model: String,
    rows: Vec<Row>,
}

impl Section {
    pub fn new(title: &'static str) -> Self {
        Self { title, source: String::new(), model: String::new(), rows: Vec::new() }
    }

    /// Runs a shipped model, and names it and the source for the rows that follow.
    pub fn run(&mut self, source: &str, model: &str) -> Run {
        let run = Run::of(model);
        self.model.clone_from(&run.name);
        self.cite(source);
        run
    }

    /// Names the source for the rows that follow.
    pub fn cite(&mut self, source: &str) {
        source.clone_into(&mut self.source);
    }

    pub fn add(&mut self, quantity: &str, exact: f64, ours: f64, tolerance: f64) -> &mut Row {
        let (source, model, index) = (self.source.clone(), self.model.clone(), self.rows.len());
        self.rows.push(Row {
            source,
            model,
            quantity: quantity.to_owned(),
            printed: String::new(),
            exact,
            ours,
            tolerance,
        });
        &mut self.rows[index]
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn misses(&self) -> usize {
        self.rows.iter().filter(|row| !row.passes()).count()
    }
}

/// Seven significant digits.
fn digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "## {}\n", self.title)?;
        writeln!(
            f,
            "| Source | Model | Quantity | Printed | Exact | Ours | Error | Tolerance |\n|---|---|---|---|---|---|---|---|"
        )?;
        let mut previous = ("", "");
        for row in &self.rows {
            let is_new = std::mem::replace(&mut previous, (&row.source, &row.model))
                != (&row.source, &row.model);
            let (source, model) = if is_new { previous } else { ("", "") };
            let error = if row.error() < 1e-10 {
                "< 1e-10".to_owned()
            } else {
                format!("{:.0e}", row.error())
            };
            let (exact, ours, verdict) =
                (digits(row.exact), digits(row.ours), if row.passes() { "" } else { " **MISS**" });
            writeln!(
                f,
                "| {source} | {model} | {} | {} | {exact} | {ours} | {error}{verdict} | {:.0e} |",
                row.quantity, row.printed, row.tolerance
            )?;
        }
        Ok(())
    }
}

/// The root of `f` between two points at which its signs differ.
pub fn bisect(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let sign = f(low).signum();
    for _ in 0..100 {
        let middle = (low + high) / 2.0;
        *(if f(middle).signum() == sign { &mut low } else { &mut high }) = middle;
    }
    low
}
