//! Pieces of the JSON Schema of a model file.

use schemars::{Schema, json_schema};
use serde_json::{Value, json};

/// An object whose `type` chooses its keys. `usual` is the type that may be left out.
pub(crate) fn tagged(usual: Option<&str>, variants: Vec<(&str, Schema)>, common: &Value) -> Schema {
    let kinds: Vec<&str> = variants.iter().map(|(kind, _)| *kind).collect();
    let case = |(kind, mut keys): (&str, Schema)| {
        if let Some(own) = keys.get_mut("properties").and_then(Value::as_object_mut) {
            own.insert("type".to_owned(), json!({"const": kind}));
            own.extend(
                common
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(|(key, schema)| (key.clone(), schema.clone())),
            );
        }
        let required: &[&str] = if usual == Some(kind) { &[] } else { &["type"] };
        json!({"if": {"properties": {"type": {"const": kind}}, "required": required}, "then": keys})
    };
    let (cases, required): (Vec<Value>, &[&str]) =
        (variants.into_iter().map(case).collect(), if usual.is_some() { &[] } else { &["type"] });
    json_schema!({"type": "object", "properties": {"type": {"enum": kinds}}, "required": required, "allOf": cases})
}

/// A [`tagged`] object, each type with the struct of its keys.
macro_rules! tagged_object {
    ($generator:expr, $usual:expr, $common:expr; $($kind:literal => $keys:ty),* $(,)?) => {{
        let variants = vec![$(($kind, <$keys as schemars::JsonSchema>::json_schema($generator))),*];
        $crate::input::schema::tagged($usual, variants, $common)
    }};
}
pub(crate) use tagged_object;

/// A list of those.
macro_rules! tagged_list {
    ($($arguments:tt)*) => {
        schemars::json_schema!({"type": "array", "items": $crate::input::schema::tagged_object!($($arguments)*)})
    };
}
pub(crate) use tagged_list;

/// Describes a type that reads itself from several shapes of JSON.
macro_rules! described {
    ($type:ty $(where $parameter:ident)?, $name:expr, |$generator:pat_param| $schema:tt) => {
        impl$(<$parameter: schemars::JsonSchema>)? schemars::JsonSchema for $type {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                $name.into()
            }

            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!($schema)
            }
        }
    };
}
pub(crate) use described;

/// Makes a schema as strict as the reader, which takes no `null` and no unknown key.
pub(crate) fn tighten(schema: &mut Value) {
    let null = json!({"type": "null"});
    if let Some(keys) = schema.as_object_mut() {
        if keys.get("properties").is_some()
            && keys.get("type").is_some()
            && keys.get("allOf").is_none()
        {
            keys.entry("additionalProperties").or_insert(false.into());
        }
        keys.retain(|key, value| {
            !(key == "default" && value.is_null() || key == "format" && value.is_string())
        });
    }
    match schema {
        Value::Array(list) => {
            list.retain(|item| *item != null && *item != "null" && !item.is_null());
            list.iter_mut().for_each(tighten);
        }
        Value::Object(keys) => keys.values_mut().for_each(tighten),
        _ => {}
    }
}
