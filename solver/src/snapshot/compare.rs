//! Finds what moved between a stored result and a new one.

use serde_json::{Map, Value};

use super::{NOT_STORED, Scales, shapes};

/// Modes this close in frequency may swap places or mix their shapes by rounding alone.
const NEIGHBOURS: f64 = 1e-5;

#[derive(Clone, Copy)]
pub(crate) struct Tolerances {
    pub relative: f64,
    pub absolute: f64,
    pub shape: f64,
}

/// One line for each difference. Keys that only `new` has are passed over.
pub(crate) fn compare(stored: &Value, new: &Value, tolerances: Tolerances) -> Vec<String> {
    let mut comparison =
        Comparison { tolerances, scales: Scales::default(), differences: Vec::new() };
    for key in ["model", "analyses"].into_iter().filter(|key| stored.get(key).is_some()) {
        comparison.value(key, key, &stored[key], &new[key], None);
    }
    comparison.differences
}

struct Comparison {
    tolerances: Tolerances,
    scales: Scales,
    differences: Vec<String>,
}

fn brief(value: &Value) -> String {
    match value {
        Value::Array(_) => "a list".to_owned(),
        Value::Object(_) => "an object".to_owned(),
        _ => value.to_string(),
    }
}

/// The amplitude that goes with a phase: `x_amplitude_m` for `x_phase_deg`.
fn amplitude_of<'a>(key: &str, map: &'a Map<String, Value>) -> Option<(&'a str, &'a Value)> {
    let stem = key.strip_suffix("phase_deg")?;
    let is_amplitude = |name: &str| {
        name.strip_prefix(stem).is_some_and(|rest| {
            ["amplitude_", "amount_", "torque_"].iter().any(|word| rest.starts_with(word))
        })
    };
    map.iter().find(|(name, _)| is_amplitude(name)).map(|(name, value)| (name.as_str(), value))
}

impl Comparison {
    fn value(
        &mut self,
        path: &str,
        key: &str,
        stored: &Value,
        new: &Value,
        amplitude: Option<(&str, &Value)>,
    ) {
        match (stored, new) {
            (Value::Object(stored), Value::Object(new)) => self.object(path, stored, new),
            (Value::Array(stored), Value::Array(new)) if stored.len() != new.len() => {
                self.differences.push(format!(
                    "{path}: {} items became {}",
                    stored.len(),
                    new.len()
                ));
            }
            (Value::Array(stored), Value::Array(new))
                if stored.first().is_some_and(|item| item.get("shape").is_some()) =>
            {
                self.modes(path, stored, new);
            }
            (Value::Array(stored), Value::Array(new)) => {
                for (index, (stored, new)) in stored.iter().zip(new).enumerate() {
                    if path == "analyses" {
                        self.scales = Scales::of(stored);
                    }
                    self.value(
                        &format!("{path}/{index}"),
                        key,
                        stored,
                        new,
                        amplitude.map(|(key, list)| (key, &list[index])),
                    );
                }
            }
            (Value::Number(was), Value::Number(now)) => {
                self.number(
                    path,
                    key,
                    [was, now].map(|number| number.as_f64().unwrap_or_default()),
                    amplitude,
                );
            }
            _ if stored == new => {}
            _ => self.differences.push(format!("{path}: {} became {}", brief(stored), brief(new))),
        }
    }

    fn object(&mut self, path: &str, stored: &Map<String, Value>, new: &Map<String, Value>) {
        let is_compared =
            |key: &str| !NOT_STORED.contains(&key) && key != "shape" && key != "multiplicity";
        for (key, item) in stored.iter().filter(|(key, _)| is_compared(key)) {
            match new.get(key) {
                Some(new) => {
                    self.value(&format!("{path}/{key}"), key, item, new, amplitude_of(key, stored))
                }
                None => self.differences.push(format!("{path}/{key}: no longer in the result")),
            }
        }
    }

    fn number(
        &mut self,
        path: &str,
        key: &str,
        [was, now]: [f64; 2],
        amplitude: Option<(&str, &Value)>,
    ) {
        let Tolerances { relative, absolute, .. } = self.tolerances;
        let mut change = now - was;
        let allowed = if key.ends_with("phase_deg") {
            // A phase goes round, and means less as its amplitude sinks toward the noise.
            change = (change + 180.0).rem_euclid(360.0) - 180.0;
            let noise = amplitude.and_then(|(key, value)| {
                Some((self.scales.floor(key) + f64::MIN_POSITIVE) / value.as_f64()?.abs())
            });
            (relative + noise.unwrap_or(0.0) + 1e-9).to_degrees()
        } else {
            (relative + 1e-10) * was.abs() + self.scales.floor(key)
        };
        if change.abs() > allowed + absolute {
            let share = if was == 0.0 {
                String::new()
            } else {
                format!(", {:+.2e} relative", change / was.abs())
            };
            self.differences
                .push(format!("{path}: {was:.8e} became {now:.8e} ({change:+.2e}{share})"));
        }
    }

    /// Within each run of neighbours, a stored mode pairs with the new one that fits it best.
    fn modes(&mut self, path: &str, stored: &[Value], new: &[Value]) {
        let frequency = |mode: &Value| mode["natural_hz"].as_f64().unwrap_or(f64::NAN);
        let mut first = 0;
        for run in
            stored.chunk_by(|a, b| (frequency(a) - frequency(b)).abs() <= NEIGHBOURS * frequency(a))
        {
            let group = &new[first..first + run.len()];
            let mut unused: Vec<&Value> = group.iter().collect();
            for (index, mode) in (first..).zip(run) {
                let (path, earlier) =
                    (format!("{path}/{index}"), std::mem::take(&mut self.differences));
                let trials = unused.iter().enumerate().map(|(choice, candidate)| {
                    self.value(&path, "", mode, candidate, None);
                    (choice, std::mem::take(&mut self.differences))
                });
                let (choice, found) =
                    trials.min_by_key(|(_, found)| found.len()).unwrap_or_default();
                unused.remove(choice);
                self.differences = earlier;
                self.differences.extend(found);
                // Where the count cuts a repeated root short, the copies that are listed are arbitrary.
                if mode["multiplicity"].as_u64().unwrap_or(1) <= run.len() as u64 {
                    self.shape(&path, &mode["shape"], group);
                }
            }
            first += run.len();
        }
    }

    fn shape(&mut self, path: &str, stored: &Value, group: &[Value]) {
        match shapes::distance(stored, group.iter().map(|mode| &mode["shape"])) {
            Some(distance) if distance <= self.tolerances.shape + 1e-7 => {}
            Some(distance) => {
                self.differences.push(format!("{path}/shape: turned by {distance:.2e} rad"))
            }
            None => self.differences.push(format!("{path}/shape: its stations changed")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn differences(stored: Value, new: Value) -> Vec<String> {
        compare(
            &json!({"analyses": [stored]}),
            &json!({"analyses": [new]}),
            Tolerances { relative: 1e-6, absolute: 0.0, shape: 1e-4 },
        )
    }

    fn mode(hz: f64, whirl: &str, re: [f64; 3], im: [f64; 3]) -> Value {
        json!({"natural_hz": hz, "whirl": whirl, "residual": re[0], "shape": {"x": {"re": re, "im": im}}})
    }

    #[test]
    fn sign_phase_basis_order_and_new_keys_do_not_count() {
        let none = [0.0; 3];
        let stored = [
            mode(5.0, "a", [1.0, 0.0, 0.0], none),
            mode(5.0, "b", [0.0, 1.0, 0.0], none),
            mode(9.0, "a", [1.0, 2.0, 3.0], none),
        ];
        let mut new = [
            mode(5.0, "b", [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]),
            mode(5.0, "a", [1.0, 1.0, 0.0], none),
            mode(9.0, "a", none, [-2.0, -4.0, -6.0]),
        ];
        assert_eq!(
            differences(json!({"modes": stored}), json!({"modes": new, "added": 1})),
            [""; 0]
        );
        new[1] = mode(5.0, "a", [1.0, 1.0, 0.1], none);
        assert!(
            differences(json!({"modes": stored}), json!({"modes": new}))[0]
                .contains("shape: turned")
        );
    }

    #[test]
    fn a_phase_wraps_and_is_free_where_nothing_moves() {
        let probe =
            |phases: [f64; 3]| json!({"x_amplitude_m": [1e-5, 1e-22, 1e-5], "x_phase_deg": phases});
        assert_eq!(
            differences(probe([180.0, 10.0, 0.0]), probe([-179.999_999, -70.0, 1e-9])),
            [""; 0]
        );
        assert_eq!(differences(probe([180.0, 10.0, 0.0]), probe([180.0, 10.0, 0.01])).len(), 1);
    }

    #[test]
    fn a_small_displacement_is_not_lost_beside_a_position() {
        let point = |y: f64| json!({"position_m": 10.0, "y_m": y, "x_m": 0.0});
        assert_eq!(differences(point(1e-9), point(1.01e-9)).len(), 1);
        assert_eq!(differences(point(1e-9), json!({"position_m": 10.0, "y_m": null})).len(), 2);
    }
}
