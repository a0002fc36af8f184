//! One comparison of an expected file: a path into the result JSON, the values there, and a tolerance.

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Check {
    /// Steps are parted by "/", and "*" maps over a list.
    pub path: String,
    pub value: Value,
    #[serde(default)]
    pub rtol: f64,
    #[serde(default)]
    pub atol: f64,
    #[serde(rename = "match")]
    matching: Option<Matching>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Matching {
    /// Each expected item pairs with a different item of the result, in any order.
    Among,
}

/// An expected number with ours, which is NaN if the result has none for it.
#[derive(Clone, Copy)]
pub struct Pair {
    pub expected: f64,
    pub ours: f64,
    pub allowed: f64,
}

fn select(node: &Value, steps: &[&str]) -> Option<Value> {
    let Some((&step, rest)) = steps.split_first() else { return Some(node.clone()) };
    match node {
        Value::Array(list) if step == "*" => list.iter().map(|item| select(item, rest)).collect(),
        Value::Array(list) => {
            // A negative index counts from the end.
            let index: isize = step.parse().ok()?;
            let start = if index < 0 { list.len() } else { 0 };
            select(list.get(start.checked_add_signed(index)?)?, rest)
        }
        _ => select(node.get(step)?, rest),
    }
}

impl Check {
    fn allowed(&self, expected: f64) -> f64 {
        self.atol + self.rtol * expected.abs()
    }

    fn agrees(&self, ours: &Value, expected: &Value) -> bool {
        match (ours, expected) {
            (Value::Array(ours), Value::Array(expected)) => {
                ours.len() == expected.len()
                    && ours.iter().zip(expected).all(|(a, b)| self.agrees(a, b))
            }
            _ => match (ours.as_f64(), expected.as_f64()) {
                (Some(ours), Some(expected)) => (ours - expected).abs() <= self.allowed(expected),
                _ => ours == expected,
            },
        }
    }

    /// What the result has for the expected value. Among a list, an item with no partner is a null.
    fn counterpart(&self, found: &Value) -> Value {
        let (Some(Matching::Among), Some(expected), Some(found)) =
            (&self.matching, self.value.as_array(), found.as_array())
        else {
            return found.clone();
        };
        let mut unused = found.clone();
        let partner = |item: &Value| {
            let index = unused.iter().position(|ours| self.agrees(ours, item));
            index.map_or(Value::Null, |index| unused.remove(index))
        };
        expected.iter().map(partner).collect()
    }

    fn find(&self, result: &Value) -> Option<Value> {
        select(result, &self.path.split('/').collect::<Vec<_>>())
    }

    /// How the result misses, if it does.
    #[cfg(test)]
    pub fn fault(&self, result: &Value) -> Option<String> {
        let Some(found) = self.find(result) else {
            return Some(format!("{}: not in the result", self.path));
        };
        // A null that is expected among a list must be there, and not stand for a missing partner.
        let nulls = |list: &Value| {
            list.as_array().map_or(0, |own| own.iter().filter(|item| item.is_null()).count())
        };
        let agrees = self.agrees(&self.counterpart(&found), &self.value)
            && nulls(&found) >= nulls(&self.value);
        (!agrees).then(|| {
            format!(
                "{}: got {:.400}, expected {:.400}",
                self.path,
                found.to_string(),
                self.value.to_string()
            )
        })
    }

    /// Every expected number, with ours.
    pub fn pairs(&self, result: &Value) -> Vec<Pair> {
        let ours = self.find(result).map_or(Value::Null, |found| self.counterpart(&found));
        self.pair_up(&ours, &self.value)
    }

    fn pair_up(&self, ours: &Value, expected: &Value) -> Vec<Pair> {
        let Some(list) = expected.as_array() else {
            let [ours, expected] = [ours, expected].map(|own| own.as_f64().unwrap_or(f64::NAN));
            return vec![Pair { expected, ours, allowed: self.allowed(expected) }];
        };
        let ours = ours.as_array().filter(|ours| ours.len() == list.len());
        let item = |(index, expected)| {
            self.pair_up(ours.map_or(&Value::Null, |own| &own[index]), expected)
        };
        list.iter().enumerate().flat_map(item).collect()
    }
}

#[test]
fn a_check_misses_a_wrong_value_length_path_or_partner() {
    use serde_json::json;
    let result = json!({"modes": [{"hz": 10.0}, {"hz": 20.0}], "stable": true});
    for (check, holds) in [
        (json!({"path": "modes/*/hz", "value": [10.1, 20], "rtol": 0.02}), true),
        (json!({"path": "modes/*/hz", "value": [10.1, 20], "atol": 0.02}), false),
        (json!({"path": "modes/*/hz", "value": [10]}), false),
        (json!({"path": "modes/*/hz", "value": [20, 10], "match": "among"}), true),
        (json!({"path": "modes/*/hz", "value": [20, 20], "match": "among"}), false),
        (json!({"path": "modes/*/hz", "value": [null], "match": "among"}), false),
        (json!({"path": "modes/-1/hz", "value": 20}), true),
        (json!({"path": "modes/2/hz", "value": null}), false),
        (json!({"path": "stable", "value": false}), false),
    ] {
        assert_eq!(Check::deserialize(&check).unwrap().fault(&result).is_none(), holds, "{check}");
    }
}
