//! JSON laid out as a person would write a model.

use serde_json::Value;

const WIDTH: usize = 116;

fn inline(value: &Value) -> String {
    match value {
        Value::Array(list) => {
            format!("[{}]", list.iter().map(inline).collect::<Vec<_>>().join(", "))
        }
        Value::Object(keys) => {
            let entries = keys
                .iter()
                .map(|(key, value)| format!("{}: {}", Value::from(key.as_str()), inline(value)));
            format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}

fn nested(value: &Value, indent: usize) -> String {
    let (line, pad) = (inline(value), " ".repeat(indent));
    let (items, [open, close]): (Vec<String>, _) = match value {
        _ if indent > 0 && indent + line.len() <= WIDTH => return line,
        Value::Array(list) if list.iter().any(|item| item.is_array() || item.is_object()) => {
            (list.iter().map(|item| nested(item, indent + 2)).collect(), ['[', ']'])
        }
        Value::Object(keys) => (
            keys.iter()
                .map(|(key, value)| {
                    format!("{}: {}", Value::from(key.as_str()), nested(value, indent + 2))
                })
                .collect(),
            ['{', '}'],
        ),
        _ => return line,
    };
    format!("{open}\n{pad}  {}\n{pad}{close}", items.join(&format!(",\n{pad}  ")))
}

/// Whatever fits on a line stays on one.
pub(crate) fn laid_out(value: &Value) -> String {
    nested(value, 0) + "\n"
}
