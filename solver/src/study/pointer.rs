//! JSON pointers into a model and into its result.

use serde_json::Value;

use crate::diagnostic::{Code, Error, Result, Step, suggest};

/// A JSON pointer, such as `/elements/0/kxx`.
#[derive(Clone, Debug)]
pub(super) struct Pointer {
    pub text: String,
    /// Its keys and indices, with `~1` read as a slash and `~0` as a tilde.
    pub steps: Vec<String>,
}

/// Why a pointer leads to nothing.
pub(super) struct NotFound {
    /// It names a key that an object lacks. That is not so of an item past the end of a list or under a
    /// null, nor of a `verdict`, which modes have only where one of them grows.
    pub is_misspelt: bool,
    pub error: Error,
}

impl Pointer {
    pub fn new(text: &str) -> Result<Self> {
        let Some(steps) = text.strip_prefix('/') else {
            let remedy = "put / before each key or index, from 0, as in \"/elements/0/kxx\"";
            return Err(Error::new(
                Code::Syntax,
                format!("{text:?} is not a JSON pointer"),
                remedy,
            ));
        };
        let steps = steps.split('/').map(|step| step.replace("~1", "/").replace("~0", "~"));
        Ok(Self { text: text.to_owned(), steps: steps.collect() })
    }

    /// Whether one of the two lies within the other.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.steps.iter().zip(&other.steps).all(|(step, other_step)| step == other_step)
    }

    /// Whether it overlaps the shape of some mode in a result, or the stations at which shapes are listed.
    pub fn may_read_a_shape(&self) -> bool {
        let patterns =
            [&["analyses", "*", "modes", "*", "shape"][..], &["analyses", "*", "stations"]];
        patterns.into_iter().any(|pattern| {
            pattern.iter().zip(&self.steps).all(|(&wanted, step)| wanted == "*" || wanted == step)
        })
    }

    /// Whether it leads to the same value as the path of an error.
    pub fn is_path(&self, path: &[Step]) -> bool {
        let as_text = |step: &Step| match step {
            Step::Key(key) => key.clone(),
            Step::Index(index) => index.to_string(),
        };
        path.iter().map(as_text).eq(self.steps.iter().cloned())
    }

    pub fn find_in_result<'v>(&self, result: &'v Value) -> Result<&'v Value, NotFound> {
        self.follow(&self.steps, result, "result")
    }

    /// Refuses a pointer that cannot be set. Its last step may be a new key if it `may_add_key`.
    pub fn check_in_model(&self, model: &Value, may_add_key: bool) -> Result<()> {
        let follow = |steps| self.follow(steps, model, "model").map_err(|missing| missing.error);
        let parent = follow(&self.steps[..self.steps.len() - 1])?;
        if !(may_add_key && parent.is_object()) {
            follow(&self.steps)?;
        }
        Ok(())
    }

    /// The value that a checked pointer leads to. A new key is added, with a null.
    pub fn target<'v>(&self, model: &'v mut Value) -> &'v mut Value {
        self.steps.iter().fold(model, |value, step| match step.parse::<usize>() {
            Ok(index) if value.is_array() => &mut value[index],
            _ => &mut value[step],
        })
    }

    /// Follows some steps from `root`, which messages call `root_name`.
    fn follow<'v>(
        &self,
        steps: &[String],
        root: &'v Value,
        root_name: &str,
    ) -> Result<&'v Value, NotFound> {
        let mut value = root;
        for step in steps {
            let child = match value {
                Value::Object(keys) => keys.get(step),
                _ => value.pointer(&format!("/{step}")),
            };
            value = child.ok_or_else(|| self.not_found(value, step, root_name))?;
        }
        Ok(value)
    }

    fn not_found(&self, parent: &Value, step: &str, root_name: &str) -> NotFound {
        let remedy = match parent {
            Value::Object(keys) => suggest(step, keys.keys().map(String::as_str)),
            Value::Array(list) => {
                format!("the list before {step:?} has {} items, counted from 0", list.len())
            }
            _ => format!("nothing lies under the step before {step:?}"),
        };
        let message = format!("the {root_name} has nothing at {}", self.text);
        NotFound {
            is_misspelt: parent.is_object() && step != "verdict",
            error: Error::new(Code::UnknownName, message, remedy),
        }
    }
}
