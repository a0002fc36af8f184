//! Textbook machines against ROSS and openTorsion. `peers.json` holds the peers' values.

use serde_json::Value;

use crate::row::Section;

fn flatten(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap_or(f64::NAN)],
        |list| list.iter().flat_map(flatten).collect(),
    )
}

pub fn section() -> Section {
    let mut section = Section::new("Textbook machines against the peers");
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../peers.json")).expect("peers.json is valid");
    for case in &cases {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let run = section.run(&text(&case["source"]), &text(&case["model"]));
        for check in case["checks"].as_array().into_iter().flatten() {
            let path = text(&check["path"]).replacen("analyses/", "", 1);
            let (expected, ours) = (flatten(&check["value"]), run.all(&path));
            let [relative, absolute] =
                ["rtol", "atol"].map(|key| check[key].as_f64().unwrap_or(0.0));
            let tolerance = |index: usize| relative + absolute / expected[index].abs();
            let ours =
                |index: usize| if ours.len() == expected.len() { ours[index] } else { f64::NAN };
            // Every value is checked. The row shows the last, unless another misses.
            let passes =
                |index: &usize| (ours(*index) / expected[*index] - 1.0).abs() <= tolerance(*index);
            let shown =
                (0..expected.len()).find(|index| !passes(index)).unwrap_or(expected.len() - 1);
            section.add(
                &format!("`{path}`, {} of {}", shown + 1, expected.len()),
                expected[shown],
                ours(shown),
                tolerance(shown),
            );
        }
    }
    section
}
