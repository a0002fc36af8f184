//! Places at which a lateral motion is read.

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _};
use serde_json::Value;

use crate::analysis::{each, modal::circles};
use crate::element::{Freedom, Place};
use crate::error::{Error, Result};
use crate::input::{read, schema::described};
use crate::linalg::{Complex, Scalar};
use crate::model::{Machine, Site};
use crate::system::{Layout, Terms, evaluate};
use crate::units::{Angle, Length, short};

/// A place, or `{"at", "angle"}` for a sensor that looks along one direction.
#[derive(Clone)]
pub(crate) struct ProbeKeys(Keys);

#[derive(Clone, Deserialize, JsonSchema)]
struct Keys {
    at: Place,
    angle: Option<Angle>,
}

impl<'de> Deserialize<'de> for ProbeKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut value = Value::deserialize(deserializer)?;
        if value.get("shaft").is_some() || !value.is_object() {
            let angle = value.as_object_mut().and_then(|map| map.remove("angle"));
            value = [("at", Some(value)), ("angle", angle)]
                .into_iter()
                .filter_map(|(key, value)| Some((key.to_owned(), value?)))
                .collect();
        }
        read(&value, &[]).map(Self).map_err(|error: Error| D::Error::custom(error.to_serde_text()))
    }
}

described!(ProbeKeys, "Probe", |generator| {
    "anyOf": [generator.subschema_for::<Place>(), Keys::json_schema(generator), {
        "type": "object",
        "properties": {"shaft": {"type": "string"}, "at": generator.subschema_for::<Length>(), "angle": generator.subschema_for::<Angle>()}
    }]
});

#[derive(Clone)]
pub(crate) struct Probe {
    pub name: String,
    pub site: Site,
    /// From x toward y.
    pub angle: Option<f64>,
}

impl Probe {
    pub fn list(machine: &Machine, keys: &[ProbeKeys]) -> Result<Vec<Self>> {
        if keys.is_empty() {
            return Err(Error::input("with no probe there is nothing to report", "list a place")
                .at("probes"));
        }
        each("probes", keys, |ProbeKeys(Keys { at, angle })| {
            let site = machine.moving_site(at, Freedom::Y)?;
            let direction = angle
                .map_or(String::new(), |angle| format!(" at {} deg", short(angle.0.to_degrees())));
            Ok(Self {
                name: machine.describe_place(at, site) + &direction,
                site,
                angle: angle.map(f64::from),
            })
        })
    }

    pub fn sensor(&self, layout: &Layout<'_>) -> Sensor {
        let node = layout.mesh.node_at(self.site);
        Sensor {
            terms: Freedom::SHIFTS.map(|freedom| layout.terms(node, freedom)),
            angle: self.angle,
        }
    }
}

/// A probe on a numbered system.
pub(crate) struct Sensor {
    pub terms: [Terms; 2],
    angle: Option<f64>,
}

impl Sensor {
    pub fn orbit(&self, motion: &[Complex]) -> [Complex; 2] {
        [evaluate(&self.terms[0], motion), evaluate(&self.terms[1], motion)]
    }

    /// The motion along the probe's angle, or along x if it has none.
    pub fn along<T: Scalar>(&self, [x, y]: [T; 2]) -> T {
        let (sine, cosine) = self.angle.unwrap_or(0.0).sin_cos();
        x * T::real(cosine) + y * T::real(sine)
    }

    /// The amplitude along the probe's angle, or the major semi-axis if it has none.
    pub fn amplitude(&self, orbit: [Complex; 2]) -> f64 {
        if self.angle.is_some() { self.along(orbit).norm() } else { circles(orbit).iter().sum() }
    }
}
