//! How small a number must be to count as rounding noise.

use serde_json::Value;
use std::collections::HashMap;

/// A number below this share of the largest in the same unit, within one analysis, is noise.
const NOISE: f64 = 1e-9;

/// The largest magnitude in each unit of one analysis.
#[derive(Default)]
pub(super) struct Scales(HashMap<String, f64>);

/// The unit that a key ends in, or the key itself. Positions are left apart from displacements.
fn family(key: &str) -> &str {
    const UNITS: [&str; 7] = ["m", "n", "nm", "rad", "pa", "hz", "kgm"];
    match key.split_once("_per_") {
        Some((head, _)) => &key[head.rfind('_').map_or(0, |mark| mark + 1)..],
        None => key
            .rsplit_once('_')
            .filter(|(name, unit)| UNITS.contains(unit) && *name != "position")
            .map_or(key, |(_, unit)| unit),
    }
}

impl Scales {
    pub fn of(analysis: &Value) -> Self {
        let mut scales = Self::default();
        scales.gather(analysis, "");
        scales
    }

    fn gather(&mut self, value: &Value, key: &str) {
        match value {
            Value::Object(map) => map
                .iter()
                .filter(|(key, _)| *key != "shape")
                .for_each(|(key, item)| self.gather(item, key)),
            Value::Array(list) => list.iter().for_each(|item| self.gather(item, key)),
            Value::Number(number) => {
                let largest = self.0.entry(family(key).to_owned()).or_default();
                *largest = largest.max(number.as_f64().unwrap_or_default().abs());
            }
            _ => {}
        }
    }

    /// The change in a number under `key` that rounding could make.
    pub fn floor(&self, key: &str) -> f64 {
        // Springs in one train may differ by many decades, and none of their values is noise.
        let is_exact = key.ends_with("_per_rad") || key.ends_with("_per_nm");
        let largest = self.0.get(family(key)).copied().filter(|_| !is_exact).unwrap_or(0.0);
        // A share of something is uncertain by a fixed amount, however small it is.
        let is_share = ["damping_ratio", "log_dec", "relative_error", "_share"]
            .iter()
            .any(|end| key.ends_with(end));
        if is_share { 1e-7 } else { NOISE * largest }
    }
}
