//! The units in which tables and figures are shown.

use crate::analysis::{Cell, Table};
use crate::units::factor;

/// The units of tables and figures. Result JSON is in SI whatever these are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Units {
    /// Metres, kilograms and newtons
    #[default]
    Si,
    /// Inches, pounds and pounds-force
    Us,
}

/// The units that tables and charts use, each with its US counterpart. Any other is the same in both.
const PAIRS: [(&str, &str); 26] = [
    ("um", "mil"),
    ("mm", "in"),
    ("m", "in"),
    ("mm^2", "in^2"),
    ("mm^4", "in^4"),
    ("mm^3", "in^3"),
    ("kg", "lb"),
    ("kg m^2", "lb in^2"),
    ("g mm", "oz in"),
    ("N", "lbf"),
    ("N m", "lbf in"),
    ("N/m", "lbf/in"),
    ("N s/m", "lbf s/in"),
    ("N m/rad", "lbf in/rad"),
    ("N m s/rad", "lbf in s/rad"),
    ("rad/(N m)", "rad/(lbf in)"),
    ("MPa", "ksi"),
    ("m/s", "ft/s"),
    ("m/s^2", "ft/s^2"),
    ("deg/m", "deg/ft"),
    ("rad/m", "rad/in"),
    ("N m/m", "lbf in/in"),
    ("m^2/Hz", "in^2/Hz"),
    ("N^2/Hz", "lbf^2/Hz"),
    ("N^2 m^2/Hz", "lbf^2 in^2/Hz"),
    ("m^2/(s^4 Hz)", "ft^2/(s^4 Hz)"),
];

/// The US counterpart of a unit, and what multiplies a value in it.
pub(super) fn in_us(unit: &str) -> Option<(&'static str, f64)> {
    let (si, us) = PAIRS.into_iter().find(|(si, _)| *si == unit)?;
    Some((us, factor(si)? / factor(us)?))
}

/// A heading that ends in its unit, with that unit replaced.
fn heading_in_us(heading: &str) -> Option<(String, f64)> {
    let (head, tail) =
        heading.split_at(heading.strip_suffix(" zero-to-peak").unwrap_or(heading).len());
    let starts = std::iter::once(0).chain(head.match_indices(' ').map(|(space, _)| space + 1));
    // The longest ending that is a unit at all, so that "kN m" is never taken for a length.
    let start = starts.into_iter().find(|&start| factor(&head[start..]).is_some())?;
    let (us, factor) = in_us(&head[start..])?;
    Some((format!("{}{us}{tail}", &head[..start]), factor))
}

impl Units {
    /// Converts the columns of a table. Notes state their own units, and stay as they are.
    pub(crate) fn convert(self, mut table: Table) -> Table {
        if self == Self::Si {
            return table;
        }
        let parts = table.unit.and_then(|unit| Some((unit, in_us(unit)?)));
        if let Some((si, (us, _))) = parts
            && let Some(start) = table.title.rfind(&format!(" in {si}"))
        {
            table.title.replace_range(start + 4..start + 4 + si.len(), us);
        }
        for (index, heading) in table.columns.iter_mut().enumerate() {
            let converted = match table.unit {
                Some(_) if index > 0 => parts.map(|(_, (_, factor))| (heading.clone(), factor)),
                _ => heading_in_us(heading),
            };
            let Some((words, factor)) = converted else { continue };
            *heading = words;
            for row in &mut table.rows {
                if let Cell::Number(value) = &mut row[index] {
                    *value *= factor;
                }
            }
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_change_by_their_whole_unit() {
        assert!(PAIRS.iter().all(|(si, _)| in_us(si).is_some()));
        // The factors are those of NIST's guide to the SI, appendix B.
        for (si, us, expected) in [
            ("moment x N m", "moment x lbf in", 0.112_984_8),
            ("its um zero-to-peak", "its mil zero-to-peak", 25.4),
            ("kxx N/m", "kxx lbf/in", 175.126_8),
            ("polar inertia kg m^2", "polar inertia lb in^2", 2.926_397e-4),
        ] {
            let (heading, factor) = heading_in_us(si).unwrap();
            assert!(heading == us && (factor * expected - 1.0).abs() < 1e-6, "{heading} {factor}");
        }
        assert!(
            ["torque kN m", "damped Hz", "mode"].map(heading_in_us).iter().all(Option::is_none)
        );
    }
}
