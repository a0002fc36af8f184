//! Stored results, and their numerical comparison with new ones.

mod compare;
mod scales;
mod shapes;

pub(crate) use compare::{Tolerances, compare};

use serde_json::{Value, json};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::input::Document;
use scales::Scales;

/// The version of the snapshot format, and the key that holds it.
const FORMAT: u64 = 1;
const FORMAT_KEY: &str = "snapshot_format";
pub(crate) const SUFFIX: &str = ".snapshot.json";
/// The significant digits that are stored.
const DIGITS: usize = 11;

/// Keys that describe the solve or are prose. They may change while the answer does not.
const NOT_STORED: [&str; 5] = ["residual", "mesh_error", "solver", "warnings", "rule"];

/// Where the snapshot of a model lies.
pub(crate) fn path_for(model: &Path) -> PathBuf {
    let is_json = model.extension().is_some_and(|extension| extension == "json");
    let mut name =
        if is_json { model.file_stem() } else { model.file_name() }.unwrap_or_default().to_owned();
    name.push(SUFFIX);
    model.with_file_name(name)
}

/// The text of a snapshot: rounded, with noise set to zero, and one value on each line.
pub(crate) fn to_text(result: &Value) -> String {
    let mut stored = result.clone();
    tidy(&mut stored, "", &Scales::default());
    format!("{:#}\n", json!({FORMAT_KEY: FORMAT, "result": stored}))
}

fn tidy(value: &mut Value, key: &str, scales: &Scales) {
    match value {
        Value::Object(map) => {
            map.retain(|key, _| !NOT_STORED.contains(&key.as_str()));
            map.iter_mut().for_each(|(key, item)| tidy(item, key, scales));
        }
        Value::Array(list) if key == "analyses" => {
            list.iter_mut().for_each(|item| tidy(item, "", &Scales::of(item)))
        }
        Value::Array(list) => list.iter_mut().for_each(|item| tidy(item, key, scales)),
        Value::Number(number) if number.is_f64() => {
            let number = number.as_f64().unwrap_or_default();
            let text = if key == "re" || key == "im" {
                format!("{number:.8}")
            } else {
                format!("{number:.*e}", DIGITS - 1)
            };
            let is_noise = number.abs() < 1e-3 * scales.floor(key);
            *value = json!(if is_noise { 0.0 } else { text.parse().unwrap_or(number) + 0.0 });
        }
        _ => {}
    }
}

/// The result that a snapshot file holds.
pub(crate) fn read(path: &Path) -> Result<Value> {
    let mut document = Document::load(path)?;
    document.check_format(FORMAT_KEY, FORMAT)?;
    if document.root.get(FORMAT_KEY).is_none() || !document.root["result"]["analyses"].is_array() {
        return Err(document.locate(Error::input(
            "this is not a snapshot",
            "restore it, or store it again with `shaftline snapshot`",
        )));
    }
    Ok(document.root["result"].take())
}
