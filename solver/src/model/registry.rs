//! The element types that a model file may name.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::collections::BTreeMap;

use super::{Member, type_and_name};
use crate::element::{self, Context, Element};
use crate::error::{Error, Result, suggest};
use crate::input::read;

type Builder = Box<dyn Fn(&Value, &mut Context) -> Result<Box<dyn Element>> + Send + Sync>;

/// Element types by name. See [`element`](crate::element) for an example of adding one.
pub struct Registry {
    builders: BTreeMap<String, Builder>,
    schemas: BTreeMap<&'static str, fn(&mut SchemaGenerator) -> Schema>,
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl Registry {
    /// The built-in types.
    pub fn new() -> Self {
        let mut registry = Self { builders: BTreeMap::new(), schemas: BTreeMap::new() };
        element::register_built_in(&mut registry);
        registry
    }

    /// Adds a type, in place of any other of that name.
    ///
    /// The keys of the element, other than `type` and `name`, are read as a `Keys`, with unknown ones
    /// refused. `build` checks them and makes the element.
    pub fn register<Keys, E>(
        &mut self,
        name: &str,
        build: impl Fn(Keys, &mut Context) -> Result<E> + Send + Sync + 'static,
    ) where
        Keys: DeserializeOwned,
        E: Element + 'static,
    {
        let builder: Builder = Box::new(move |item, context| {
            Ok(Box::new(build(read(item, &["type", "name"])?, context)?))
        });
        self.builders.insert(name.to_owned(), builder);
        self.schemas.remove(name);
    }

    /// Adds a type whose keys the schema lists.
    pub(crate) fn add<Keys: DeserializeOwned + JsonSchema + 'static, E: Element + 'static>(
        &mut self,
        name: &'static str,
        build: fn(Keys, &mut Context) -> Result<E>,
    ) {
        self.register(name, build);
        self.schemas.insert(name, Keys::json_schema);
    }

    /// The keys of each type. One from another crate may have any.
    pub(crate) fn schemas(&self, generator: &mut SchemaGenerator) -> Vec<(&str, Schema)> {
        let mut schema = |name: &str| {
            self.schemas.get(name).map_or_else(Schema::default, |schema| schema(generator))
        };
        self.builders.keys().map(|name| (name.as_str(), schema(name))).collect()
    }

    pub(super) fn build(&self, item: &Value, context: &mut Context) -> Result<Member> {
        let (kind, name) = type_and_name(item)?;
        let builder = self.builders.get(&kind).ok_or_else(|| {
            Error::input(
                format!("unknown element type {kind:?}"),
                suggest(&kind, self.builders.keys().map(String::as_str)),
            )
            .at("type")
        })?;
        Ok(Member { name, kind, element: builder(item, context)?, sites: Vec::new() })
    }
}
