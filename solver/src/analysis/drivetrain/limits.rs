//! Permissible vibratory stress, and the ranges of speed in which something is exceeded.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::element::StressSection;
use crate::error::{Result, needed, positive, unused};
use crate::linalg::roots::bracketed;
use crate::units::{Pressure, Speed, rpm, short};

#[derive(Deserialize, JsonSchema)]
pub(super) struct LimitKeys {
    stress: Option<Pressure>,
    tensile_strength: Option<Pressure>,
    rated_speed: Option<Speed>,
    form_factor: Option<f64>,
}

pub(super) enum Limit {
    Fixed(f64),
    /// IACS M68, for continuous running.
    Marine {
        strength: f64,
        rated: f64,
        form: f64,
    },
}

#[derive(Debug, Serialize)]
pub(super) struct Range {
    pub name: String,
    pub from_rpm: f64,
    pub to_rpm: f64,
}

impl LimitKeys {
    pub fn read(&self) -> Result<Limit> {
        if let Some(stress) = self.stress {
            let others = [
                ("tensile_strength", self.tensile_strength.is_some()),
                ("rated_speed", self.rated_speed.is_some()),
                ("form_factor", self.form_factor.is_some()),
            ];
            return unused(&others, "beside \"stress\"")
                .and_then(|()| positive("stress", stress.0))
                .map(Limit::Fixed);
        }
        let reason =
            "a limit is a \"stress\", or follows from \"tensile_strength\" and \"rated_speed\"";
        Ok(Limit::Marine {
            strength: positive(
                "tensile_strength",
                needed("tensile_strength", self.tensile_strength, reason)?.0,
            )?,
            rated: positive("rated_speed", needed("rated_speed", self.rated_speed, reason)?.0)?,
            form: positive("form_factor", self.form_factor.unwrap_or(1.0))?,
        })
    }
}

impl Limit {
    /// The shear stress that a section may have, zero-to-peak, at a speed of the reference.
    pub fn at(&self, section: StressSection, speed: f64) -> f64 {
        match *self {
            Self::Fixed(stress) => stress,
            Self::Marine { strength, rated, form } => {
                let size = 0.35 + 0.93 * (1e3 * section.diameter).powf(-0.2);
                (strength + 160e6) / 18.0
                    * form
                    * size
                    * (3.0 - 2.0 * (speed / rated).min(0.9).powi(2))
            }
        }
    }

    pub fn rule(&self) -> String {
        match *self {
            Self::Fixed(stress) => format!("at most {} MPa", short(1e-6 * stress)),
            Self::Marine { strength, rated, form } => format!(
                "IACS M68, continuous: ({} + 160)/18 x {form} x (0.35 + 0.93 d^-0.2) (3 - 2 r^2) MPa, with d in mm and r the speed over {} rpm, at most 0.9",
                short(1e-6 * strength),
                short(rpm(rated))
            ),
        }
    }
}

/// The ranges in which `excess` is positive, given its values on a grid that has a point in each.
pub(super) fn ranges(
    name: &str,
    grid: &[[f64; 2]],
    excess: impl Fn(f64) -> Result<f64>,
) -> Result<Vec<Range>> {
    let mut edges: Vec<f64> =
        grid.first().filter(|first| first[1] > 0.0).map(|first| first[0]).into_iter().collect();
    for pair in grid.windows(2).filter(|pair| (pair[0][1] > 0.0) != (pair[1][1] > 0.0)) {
        edges.push(bracketed(
            [pair[0][0], -pair[0][1]],
            [pair[1][0], -pair[1][1]],
            1e-9,
            |speed| excess(speed).map(|excess| -excess),
        )?);
    }
    edges.extend(grid.last().filter(|last| last[1] > 0.0).map(|last| last[0]));
    Ok(edges
        .chunks_exact(2)
        .map(|ends| Range { name: name.to_owned(), from_rpm: rpm(ends[0]), to_rpm: rpm(ends[1]) })
        .collect())
}
