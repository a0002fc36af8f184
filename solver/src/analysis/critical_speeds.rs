//! `critical_speeds`: where a damped frequency equals a multiple of the speed.

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::modal::{self, Whirl};
use super::table::{Table, row};
use super::tracking::{Camera, Frame, Seen, pair};
use super::{Findings, Job};
use crate::analysis::chart::{Axis, Chart, Mark, Series};
use crate::element::{Motion, Place};
use crate::error::{Error, Result, not_negative, positive};
use crate::input::even;
use crate::linalg::roots::bracketed;
use crate::system::{Outline, reach, resolve};
use crate::units::{Speed, hz, rpm, short};

const INTERVALS: usize = 40;
const MOST_HALVINGS: usize = 14;
/// Roots up to this many times the highest excitation are followed: damping ratios up to 0.97 there.
const REACH: f64 = 4.0;

#[derive(Deserialize, JsonSchema)]
pub(super) struct Options {
    #[serde(default)]
    from: Speed,
    to: Speed,
    order: Option<f64>,
    reference: Option<Place>,
    #[serde(default)]
    coupled: bool,
}

#[derive(Debug, Serialize)]
pub(super) struct CriticalSpeeds {
    order: f64,
    critical_speeds: Vec<Critical>,
    /// Half the first critical speed that unbalance excites. Order 1 only.
    secondary_critical_rpm: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Critical {
    speed_rpm: f64,
    damped_hz: f64,
    log_dec: f64,
    whirl: Option<Whirl>,
}

/// Refuses a range of speeds that is empty or negative.
pub(super) fn speed_range(from: Speed, to: Speed) -> Result<[f64; 2]> {
    if to.0 <= not_negative("from", from.0)? {
        return Err(
            Error::input("this must be above \"from\"", "give the top of the range").at("to")
        );
    }
    Ok([from.0, to.0])
}

struct Search<'a> {
    camera: Camera<'a>,
    order: f64,
}

impl Search<'_> {
    /// How far a mode lies above the line of the excitation.
    fn height(&self, mode: &Seen, speed: f64) -> f64 {
        mode.s.im - self.order * speed
    }

    /// The crossings between two frames. The interval is halved until its modes pair up without doubt.
    fn between(&self, left: &Frame, right: &Frame, depth: usize) -> Result<Vec<(f64, Seen)>> {
        let pairs = pair(&left.modes.iter().collect::<Vec<_>>(), &right.modes);
        let (width, is_last) = (self.order * (right.speed - left.speed), depth == MOST_HALVINGS);
        // A mode is born below the line and leaves at the edge of the search; any other is in doubt.
        let is_stray = |mode: &Seen, speed: f64| {
            self.height(mode, speed) > 0.0 && mode.s.norm() < 0.8 * self.camera.want.radius
        };
        let mut in_doubt =
            left.modes.iter().enumerate().any(|(i, mode)| {
                is_stray(mode, left.speed) && pairs.iter().all(|pair| pair.old != i)
            }) || right.modes.iter().enumerate().any(|(j, mode)| {
                is_stray(mode, right.speed) && pairs.iter().all(|pair| pair.new != j)
            });
        let mut crossing = Vec::new();
        for found in &pairs {
            let heights = [
                self.height(&left.modes[found.old], left.speed),
                self.height(&right.modes[found.new], right.speed),
            ];
            if (heights[0] < 0.0) != (heights[1] < 0.0) {
                in_doubt |= found.likeness < 0.9;
                crossing.push((found, heights));
            } else {
                // A mode this near the line could cross it twice.
                in_doubt |= depth < 2
                    && heights.iter().all(|height| height.abs() < 0.5 * width)
                    && left.speed > 0.0;
            }
        }
        if !in_doubt || is_last {
            let refine = |(found, heights): &(&super::tracking::Pair, [f64; 2])| {
                self.refine(
                    &right.modes[found.new],
                    [left.speed, heights[0]],
                    [right.speed, heights[1]],
                )
            };
            match crossing.iter().map(refine).collect::<Result<Option<Vec<_>>>>()? {
                Some(found) => return Ok(found),
                None if is_last => {
                    let message = format!(
                        "the critical speed near {:.0} rpm did not converge",
                        rpm(right.speed)
                    );
                    return Err(Error::accuracy(
                        message,
                        "look at the Campbell diagram there, and smooth any step in a bearing's table",
                    ));
                }
                None => {}
            }
        }
        let middle = self.camera.frame((left.speed + right.speed) / 2.0)?;
        Ok([self.between(left, &middle, depth + 1)?, self.between(&middle, right, depth + 1)?]
            .concat())
    }

    /// Follows one mode to its crossing. `None` if its shape jumps to another root on the way.
    fn refine(&self, mode: &Seen, left: [f64; 2], right: [f64; 2]) -> Result<Option<(f64, Seen)>> {
        let mut best = (right[1].abs(), right[0], mode.clone());
        bracketed(left, right, 1e-9, |speed| {
            let frame = self.camera.frame(speed)?;
            let Some(found) =
                pair(&[mode], &frame.modes).first().map(|pair| &frame.modes[pair.new])
            else {
                return Ok(0.0);
            };
            let height = self.height(found, speed);
            if height.abs() < best.0 {
                best = (height.abs(), speed, found.clone());
            }
            Ok(if height.abs() <= 1e-11 * found.s.im { 0.0 } else { height })
        })?;
        Ok((best.0 <= 1e-6 * best.2.s.norm()).then_some((best.1, best.2)))
    }
}

impl Options {
    pub fn run(&self, job: &mut Job<'_>) -> Result<CriticalSpeeds> {
        let ([from, to], order) =
            (speed_range(self.from, self.to)?, positive("order", self.order.unwrap_or(1.0))?);
        let outline = Outline::new(job.machine, &[]);
        let system = resolve(
            &outline,
            job.setup(Motion::lateral(self.coupled), self.reference.as_ref())?,
            &[from, to],
            reach(&outline, order * to, 1.2),
        )?;
        let search =
            Search { camera: Camera::new(&system, reach(&outline, order * to, REACH)), order };
        if search.camera.want.radius < order * to {
            let limit = format!(
                "search up to {:.0} rpm, or lower internal_damping",
                rpm(search.camera.want.radius / order)
            );
            return Err(Error::input(
                "this reaches the crowd of roots that internal damping makes",
                limit,
            )
            .at("to"));
        }
        // The margins find a critical speed that lies exactly on an end.
        let frames =
            search.camera.frames(&even(from * (1.0 - 1e-10), to * (1.0 + 1e-10), INTERVALS + 1))?;
        let found: Vec<Result<_>> =
            frames.par_windows(2).map(|ends| search.between(&ends[0], &ends[1], 0)).collect();
        let mut found = found.into_iter().collect::<Result<Vec<_>>>()?.concat();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        for copies in found.chunk_by_mut(|a, b| b.0 - a.0 <= 1e-8 * b.0) {
            copies.sort_by_key(|(_, mode)| mode.whirl != Some(Whirl::Backward));
        }
        job.heed(&system, order * to);
        let critical = |(speed, mode): &(f64, Seen)| Critical {
            speed_rpm: rpm(*speed),
            damped_hz: hz(mode.s.im),
            log_dec: modal::log_dec(mode.s),
            whirl: mode.whirl,
        };
        let first = found.iter().find(|(_, mode)| {
            order == 1.0
                && mode.whirl != Some(Whirl::Backward)
                && modal::damping_ratio(mode.s) < 0.5
        });
        Ok(CriticalSpeeds {
            order,
            critical_speeds: found.iter().map(critical).collect(),
            secondary_critical_rpm: first.map(|(speed, _)| rpm(*speed) / 2.0),
        })
    }
}

impl Findings for CriticalSpeeds {
    fn tables(&self) -> Vec<Table> {
        let rows =
            self.critical_speeds.iter().map(|c| row![c.speed_rpm, c.damped_hz, c.log_dec, c.whirl]);
        let mut table = Table::new(
            format!("Critical speeds of order {}", self.order),
            &["rpm", "damped Hz", "log dec", "whirl"],
            rows,
        )
        .note("At each, a damped frequency equals the order times the speed.");
        table.notes.extend(self.secondary_critical_rpm.map(|speed| {
            format!("A horizontal shaft may also show a secondary critical speed at {} rpm, half the first forward one in this range.", short(speed))
        }));
        vec![table]
    }

    fn charts(&self) -> Vec<Chart> {
        let kinds = [
            (Whirl::Forward, Mark::Triangle),
            (Whirl::Backward, Mark::Circle),
            (Whirl::Mixed, Mark::Diamond),
        ];
        let series = kinds.map(|(whirl, mark)| {
            let own = self
                .critical_speeds
                .iter()
                .filter(|critical| critical.whirl.unwrap_or(Whirl::Mixed) == whirl);
            Series::marks(
                whirl.word(),
                mark,
                own.map(|critical| [critical.speed_rpm, critical.log_dec]),
            )
        });
        vec![Chart::new(
            "Critical speeds and their damping",
            [Axis::speed(), Axis::new("log dec", "")],
            series,
        )]
    }
}
