//! Each mistake gets a message with its place and its remedy.

use serde_json::{Value, json};
use shaftline::{ErrorKind, Model};

use crate::common::*;

#[test]
fn messages_name_the_place_and_the_remedy() {
    let element = |element: Value| ("/elements/-", element);
    let mistakes = [
        ("/format", json!(2)),
        ("/shaft", json!([])),
        ("/materials/steel/poisson", json!(0.3)),
        ("/shafts/0/material", json!("stel")),
        ("/shafts/0/theory", json!("euler-bernoulli")),
        ("/shafts/0/sections/0", json!([2, 0.05])),
        ("/shafts/0/sections/0/length", json!("-2 m")),
        ("/shafts/0/sections/0/diameter", json!("50 kg")),
        ("/shafts/0/sections/0/diameter", json!(["50 mm", "40 mn"])),
        ("/shafts/0/sections/0/bore", json!("60 mm")),
        ("/shafts/0/sections/0/elements", json!(1e12)),
        ("/shafts/0/sections/0/elements", json!(2.5)),
        element(json!({"type": "baering", "at": 0})),
        element(json!({"type": "bearing", "at": 1, "kyyy": 1e6})),
        element(json!({"type": "bearing", "at": 1, "kxx": null})),
        element(json!({"type": "bearing", "at": 1, "kxx": "4e5 lb/in"})),
        element(json!({"type": "bearing", "name": "outboard", "at": 15})),
        element(json!({"type": "bearing", "at": 1, "to": "1000 mm"})),
        element(json!({"type": "bearing", "at": 1, "kxx": [1, 2]})),
        element(
            json!({"type": "bearing", "at": 1, "speeds": ["0 rpm", "9 rpm"], "kxx": [1, 2, 3]}),
        ),
        element(json!({"type": "bearing", "at": 1, "speeds": ["9 rpm", "0 rpm"], "kxx": [1, 2]})),
        element(json!({"type": "disk", "at": 1, "mass": 1, "width": 0.1})),
        element(json!({"type": "disk", "at": {"shaft": "main", "at": 1}, "mass": 1})),
        element(json!({"type": "mass", "name": "self", "at": "self", "mass": 1})),
        element(json!({"type": "gear_mesh", "between": [0, 1], "teeth": [20, 20]})),
        element(json!({"type": "torsion_spring", "between": [0, 1, 2], "stiffness": 1})),
        ("/analyses/0/speed", json!(3000)),
        ("/analyses/0/speed", json!("1,500 rpm")),
        ("/analyses/0/count", json!(0)),
        ("/analyses/0/count", json!(100_000)),
        ("/analyses/0/type", json!("mode")),
    ];
    let message = |(pointer, value): (&str, Value)| {
        format!(
            "{pointer} = {value}\n{}\n",
            refusal(&with(&pinned("timoshenko"), pointer, value.clone()))
        )
    };
    insta::assert_snapshot!(mistakes.map(message).join("\n"));
}

#[test]
fn faults_in_the_text_give_their_line() {
    let texts = [
        "",
        "[]",
        "{\"name\": \"a\",\n\"name\": \"b\"}",
        "{\n\n\"name\": 50 mm}",
        &"[".repeat(100_000),
        "{/* open",
    ];
    insta::assert_snapshot!(
        texts.map(|text| text.parse::<Model>().unwrap_err().to_string()).join("\n")
    );
}

#[test]
fn slips_of_unit_are_warned_of() {
    let slips = [
        ("/materials/steel/young", 210.0),
        ("/materials/steel/density", 7.81),
        ("/shafts/0/sections/0/diameter", 50.0),
    ];
    for (pointer, value) in slips {
        let model =
            with(&with(&pinned("timoshenko"), pointer, json!(value)), "/analyses", json!([]));
        let key = pointer.rsplit('/').next().unwrap();
        assert!(
            run(&model)["warnings"][0].as_str().unwrap().contains(&format!("{key}: {value} ")),
            "{pointer}"
        );
    }
    assert_eq!(run(&pinned("timoshenko"))["warnings"], json!([]));
}

#[test]
fn too_few_elements_are_warned_of() {
    let coarse = with(&pinned("timoshenko"), "/shafts/0/sections/0/elements", json!(2));
    assert!(run(&coarse)["warnings"][0].as_str().unwrap().contains("too coarse"));
}

#[test]
fn a_model_beyond_extended_precision_gives_no_number() {
    assert_eq!(try_run(&chain(&[1.0; 3], &[1e-3, 1e35])).unwrap_err().kind(), ErrorKind::Accuracy);
}

/// Every number of a model in turn takes extreme values. The run may fail, but not by a panic.
#[test]
fn extreme_values_end_in_a_result_or_an_error() {
    fn pointers(value: &Value, path: String, found: &mut Vec<String>) {
        match value {
            Value::Object(map) => {
                map.iter().for_each(|(key, item)| pointers(item, format!("{path}/{key}"), found))
            }
            Value::Array(list) => list
                .iter()
                .enumerate()
                .for_each(|(i, item)| pointers(item, format!("{path}/{i}"), found)),
            _ => found.push(path),
        }
    }
    let model = with(&rigid_rotor(500.0), "/materials/rigid/young", json!(2e11));
    let model = with(
        &model,
        "/analyses",
        json!([{"type": "modes", "speed": "100 rpm", "count": 2}, {"type": "torsional_modes"}]),
    );
    let mut found = Vec::new();
    pointers(&model, String::new(), &mut found);
    for pointer in found {
        for value in [
            json!(0),
            json!(-1),
            json!(1e-39),
            json!(1e39),
            json!(1e300),
            json!(null),
            json!("x"),
            json!([]),
            json!({}),
        ] {
            if let Err(error) = try_run(&with(&model, &pointer, value)) {
                assert!(error.to_string().contains("remedy: "), "{error}");
            }
        }
    }
}
